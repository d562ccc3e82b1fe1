//! The order in which `painter` and `depth-sort` paint, worked out once for every back end.
//!
//! [`newell`] is the algorithm and [`pair`] its tests; start with those. They work on the
//! [`polygon`]s that [`screen`] makes of the triangles, and find neighbours through a [`grid`].
//! A [`survey`] makes most of the tests beforehand, on all threads.

mod copies;
mod grid;
mod hidden;
mod newell;
mod outline;
mod pair;
mod polygon;
mod screen;
mod survey;
#[cfg(test)]
mod tests;

use std::time::Instant;

use glam::Vec3;

use super::rules::clip::{Corner, to_clip};
use super::rules::interpolate::mix;
use super::{PrimitiveId, Stats, View, Visibility};
use crate::Result;
use crate::base::memory::{self, OutOfMemory};
use hidden::Showing;
use newell::Limits;
use polygon::Polygons;
use screen::Screen;

/// Ample for ordinary models, and soon reached by a tangle.
const QUICK: Limits = Limits {
    steps: 1 << 26,
    splits: 1 << 17,
};
/// Some seconds, and some hundreds of megabytes.
const PATIENT: Limits = Limits {
    steps: 1 << 29,
    splits: 1 << 20,
};

/// About what ordering takes, which it cannot ask for piece by piece.
const BYTES_FOR_A_TRIANGLE: usize = 400;

/// A triangle, or a triangular part of one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Piece {
    /// The triangle that it is part of.
    pub triangle: PrimitiveId,
    /// Each corner as weights of that triangle's corners, wound the same way.
    pub corners: [Vec3; 3],
}

impl Piece {
    pub fn whole(triangle: PrimitiveId) -> Self {
        Self {
            triangle,
            corners: Vec3::AXES,
        }
    }

    pub fn in_clip_space(&self, view: &View) -> [Corner; 3] {
        let instance = view.instance(self.triangle);
        let whole = instance
            .mesh
            .corners(self.triangle.index)
            .map(|p| to_clip(instance, p));
        self.corners.map(|weights| Corner {
            position: mix(whole, weights),
            weights,
        })
    }
}

/// The pieces to paint, farthest first. Those that cannot show may be left out; back ends still
/// cull and clip the rest as usual. Adds the `sort` stage and the painter's counts to `stats`.
pub(crate) fn order(view: &View, stats: &mut Stats) -> Result<Vec<Piece>> {
    let start = Instant::now();
    let triangles = view.instances.iter().map(|one| one.mesh.triangles.len());
    memory::check_room(BYTES_FOR_A_TRIANGLE * triangles.sum::<usize>())
        .map_err(OutOfMemory::error)?;
    let mut pieces = match view.visibility {
        Visibility::DepthSort => by_depth_alone(view),
        _ => by_newell(view, stats, [QUICK, PATIENT]),
    };
    pieces.truncate(view.settings.paint_limit.unwrap_or(usize::MAX));
    stats.add("sort", start.elapsed());
    Ok(pieces)
}

/// The naive painter: whole triangles, by their farthest corners.
fn by_depth_alone(view: &View) -> Vec<Piece> {
    let farthest = |triangle: PrimitiveId| {
        let instance = view.instance(triangle);
        let corners = instance.mesh.corners(triangle.index);
        let [a, b, c] = corners.map(|p| instance.to_view.transform_point3(p).z);
        a.min(b).min(c)
    };
    let mut keyed: Vec<_> = view
        .triangles()
        .map(|triangle| (farthest(triangle), triangle))
        .collect();
    // Of two equal depths, the earlier triangle is in front, so it is painted later.
    keyed.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
    keyed
        .into_iter()
        .map(|(_, triangle)| Piece::whole(triangle))
        .collect()
}

/// Newell's algorithm. n triangles that all pierce each other make some n^3 pieces, so its work
/// has limits. A scene that passes the first is sorted again without its hidden pieces; of one
/// that passes the second too, what remains is painted by depth alone and counted as unordered.
fn by_newell(view: &View, stats: &mut Stats, [first, second]: [Limits; 2]) -> Vec<Piece> {
    let screen = Screen::new(view);
    let everything = || Polygons::by_depth(&screen, &view.triangles().collect::<Vec<_>>());
    let mut sort = |polygons, limits| {
        let sorted = newell::sort(&screen, polygons, limits);
        stats.order_tests += sorted.tests;
        (stats.splits, stats.unordered) = (sorted.splits, sorted.unordered);
        sorted
    };
    let mut sorted = sort(everything(), first);
    if sorted.unordered > 0 {
        drop(sorted);
        let showing = Showing::find(&screen, &everything());
        let mut polygons = Polygons::by_depth(&screen, &showing.triangles());
        polygons.showing = Some(showing);
        sorted = sort(polygons, second);
    }
    let mut pieces = Vec::with_capacity(sorted.order.len());
    for &id in &sorted.order {
        screen.add_pieces(&sorted.polygons, id, &mut pieces);
    }
    pieces
}
