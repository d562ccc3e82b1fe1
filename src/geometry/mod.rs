//! Work on meshes that no file format owns.

mod assemble;
mod buckets;
mod elements;
#[cfg(feature = "cli")]
mod health;
mod normals;
mod sets;
pub(crate) mod triangulate;

use std::ops::Range;

use glam::{DVec3, Vec3};

pub(crate) use assemble::Assembled;
pub(crate) use elements::{Attribute, Elements, Kind, NONE, Style};
#[cfg(feature = "cli")]
pub(crate) use health::Health;

use crate::base::memory::{self, OutOfMemory};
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
pub(crate) fn tabulate<T: Clone + Default + Send>(
    count: usize,
    value: impl Fn(usize) -> T + Sync,
) -> Result<Vec<T>, OutOfMemory> {
    let mut items = memory::filled(T::default(), count)?;
    pool::fill(&mut items, value);
    Ok(items)
}

/// The numbers below `count`, in ranges that are each worth handing to a thread.
fn batches(count: usize) -> impl Iterator<Item = Range<usize>> {
    const LENGTH: usize = 8192;
    (0..count)
        .step_by(LENGTH)
        .map(move |start| start..count.min(start + LENGTH))
}
