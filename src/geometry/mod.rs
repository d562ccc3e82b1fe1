//! Work on meshes that no file format owns.

mod assemble;
mod bodies;
mod buckets;
mod doubled;
mod elements;
mod health;
mod highlight;
mod normals;
mod sets;
pub(crate) mod tangents;
pub(crate) mod triangulate;
mod weld;

use std::ops::Range;

use bytemuck::Zeroable;
use glam::{DVec3, Vec3};

pub(crate) use elements::{Attribute, Elements, Kind, NONE, Style};
pub(crate) use health::Health;
pub(crate) use highlight::Highlight;
pub(crate) use weld::Welder;

use crate::base::memory::OutOfMemory;
use crate::base::pool;

/// Perpendicular to a polygon, on its counter-clockwise side, and twice its area long. For one
/// that is not flat, this is Newell's normal.
pub(crate) fn area_vector(mut corners: impl Iterator<Item = Vec3>) -> DVec3 {
    let first = corners.next().unwrap_or_default().as_dvec3();
    let (mut sum, mut previous) = (DVec3::ZERO, DVec3::ZERO);
    for corner in corners {
        let spoke = corner.as_dvec3() - first;
        sum += previous.cross(spoke);
        previous = spoke;
    }
    sum
}

/// `value` of each index below `count`, worked out on every core.
pub(crate) fn tabulate<T: Zeroable + Send>(
    count: usize,
    value: impl Fn(usize) -> T + Sync,
) -> Result<Vec<T>, OutOfMemory> {
    // The system hands over zeroed pages as they are touched, so each core pays for its own.
    let mut items = bytemuck::allocation::try_zeroed_vec(count).map_err(|()| OutOfMemory)?;
    pool::fill(&mut items, value);
    Ok(items)
}

/// The numbers below `count`, in ranges that are each worth handing to a thread.
fn batches(count: usize) -> impl Iterator<Item = Range<usize>> {
    const LENGTH: usize = 512;
    (0..count)
        .step_by(LENGTH)
        .map(move |start| start..count.min(start + LENGTH))
}
