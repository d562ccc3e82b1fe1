//! Finds triangles that a scene has many times over. Each copy overlaps every other in all
//! extents, so n of them would take n^2 tests. They are sorted as one polygon instead.

use super::polygon::Polygon;
use super::screen::Screen;
use crate::render::PrimitiveId;

/// Copies lie equally far. Among fewer polygons than this that do, they cost too little to look for.
const FEWEST: usize = 8;

/// Leaves the earliest of each triangle's copies in `polygons`, which are sorted by depth and then
/// latest first. Returns the list that their `copies` refer to.
pub(super) fn merge(screen: &Screen, polygons: &mut Vec<Polygon>) -> Vec<PrimitiveId> {
    let (mut copies, mut merged, mut start) = (Vec::new(), Vec::new(), 0);
    for run in polygons.chunk_by_mut(|a, b| a.farthest == b.farthest) {
        if run.len() >= FEWEST {
            let corners = |polygon: &Polygon| corners_in_any_order(screen, polygon.face.triangle);
            let mut hashes: Vec<_> = run.iter().map(|one| hash(corners(one))).zip(0..).collect();
            hashes.sort_unstable();
            for alike in hashes.chunk_by(|a, b| a.0 == b.0) {
                let [later @ .., (_, earliest)] = alike else {
                    continue;
                };
                let is_copy = |&(_, k): &(u64, usize)| corners(&run[k]) == corners(&run[*earliest]);
                if later.is_empty() || !later.iter().all(is_copy) {
                    continue;
                }
                let first = copies.len() as u32;
                copies.extend(alike.iter().rev().map(|&(_, k)| run[k].face.triangle));
                run[*earliest].copies = first..copies.len() as u32;
                merged.extend(later.iter().map(|&(_, k)| start + k));
            }
        }
        start += run.len();
    }
    if !merged.is_empty() {
        merged.sort_unstable();
        let (mut merged, mut indices) = (merged.into_iter().peekable(), 0..);
        polygons.retain(|_| indices.next().and_then(|k| merged.next_if_eq(&k)).is_none());
    }
    copies
}

/// The bits of a triangle's corners in clip space, whichever comes first and however it is wound.
fn corners_in_any_order(screen: &Screen, triangle: PrimitiveId) -> [[u32; 4]; 3] {
    let corners = screen.rounded_corners(triangle);
    let mut bits = corners.map(|corner| corner.position.to_array().map(f32::to_bits));
    bits.sort_unstable();
    bits
}

fn hash(corners: [[u32; 4]; 3]) -> u64 {
    let mix = |hash: u64, &bits: &u32| {
        (hash.rotate_left(23) ^ u64::from(bits)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    corners.as_flattened().iter().fold(0, mix)
}
