//! The order in which `painter` and `depth-sort` paint, worked out once for every back end.

use glam::Vec3;

use super::{Stats, View};

/// A triangle, or a triangular part of one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Piece {
    /// The number of the triangle that it is part of.
    pub triangle: u32,
    /// Each corner as weights of that triangle's corners, wound the same way.
    pub corners: [Vec3; 3],
}

impl Piece {
    pub fn whole(triangle: u32) -> Self {
        Self {
            triangle,
            corners: Vec3::AXES,
        }
    }

    pub fn is_whole(&self) -> bool {
        self.corners == Vec3::AXES
    }
}

/// The pieces to paint, farthest first. Those that cannot show may be left out; back ends still
/// cull and clip the rest as usual. Adds the `sort` stage and the painter's counts to `stats`.
pub(crate) fn order(view: &View, stats: &mut Stats) -> Vec<Piece> {
    stats.time("sort", || {
        let geometry = view.geometry;
        let z = |p: Vec3| view.to_view.transform_point3(p).z;
        let farthest = |t: u32| {
            geometry
                .corners(t)
                .map(z)
                .into_iter()
                .fold(f32::MAX, f32::min)
        };
        let mut keyed: Vec<_> = (0..geometry.triangles.len() as u32)
            .map(|t| (farthest(t), t))
            .collect();
        // Of two equal depths, the earlier triangle is in front, so it is painted later.
        keyed.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        keyed.truncate(view.settings.paint_limit.unwrap_or(usize::MAX));
        keyed
            .into_iter()
            .map(|(_, triangle)| Piece::whole(triangle))
            .collect()
    })
}
