//! Polygons to triangles.

mod blockers;
mod ears;

use glam::{DVec2, Vec3};

use super::area_vector;

/// Keeps its buffers from one polygon to the next.
#[derive(Default)]
pub(crate) struct Triangulator {
    outline: Vec<DVec2>,
    triangles: Vec<[usize; 3]>,
}

impl Triangulator {
    /// Splits a polygon of n corners, at least 3, into n - 2 triangles that are wound as it is.
    pub fn split(&mut self, corners: impl ExactSizeIterator<Item = Vec3> + Clone) -> &[[usize; 3]] {
        let count = corners.len();
        self.triangles.clear();
        if count > 3 && self.flatten(corners) && !self.can_be_fanned() {
            ears::clip(&self.outline, &mut self.triangles);
        } else {
            self.triangles.extend((2..count).map(|k| [0, k - 1, k]));
        }
        &self.triangles
    }

    /// Lays the polygon, counter-clockwise, in `outline`; fails if it has no area.
    fn flatten(&mut self, corners: impl Iterator<Item = Vec3> + Clone) -> bool {
        // Dropping a coordinate rounds nothing, so corners in a row stay exactly in a row.
        let normal = area_vector(corners.clone());
        let axis = normal.abs().max_position();
        let (mut x, mut y) = ((axis + 1) % 3, (axis + 2) % 3);
        if normal[axis] < 0.0 {
            (x, y) = (y, x);
        }
        self.outline.clear();
        (self.outline).extend(corners.map(|corner| DVec2::new(corner[x].into(), corner[y].into())));
        normal[axis] != 0.0
    }

    /// Whether the first corner sees the whole polygon, as it does in any convex one.
    fn can_be_fanned(&self) -> bool {
        (self.outline[1..].array_windows()).all(|&[b, c]| turn([self.outline[0], b, c]) > 0.0)
    }
}

/// Bit k is set if the triangle's edge from corner k to the next is the polygon's own.
pub(crate) fn polygon_edges([a, b, c]: [usize; 3], polygon_corners: usize) -> u8 {
    let is_own = |from, to| u8::from(from + 1 == if to == 0 { polygon_corners } else { to });
    is_own(a, b) | is_own(b, c) << 1 | is_own(c, a) << 2
}

/// Twice the triangle's area; positive if it is counter-clockwise.
fn turn([a, b, c]: [DVec2; 3]) -> f64 {
    (b - a).perp_dot(c - a)
}

#[cfg(test)]
mod tests {
    use std::collections::{HashMap, HashSet};

    use glam::IVec2;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Checks that the triangles tile the polygon. Their signed areas always add up to its area,
    /// so they do if none is turned over.
    fn assert_tiles(outline: &[IVec2]) {
        let corners = outline.iter().map(|corner| corner.as_vec2().extend(0.0));
        let mut triangulator = Triangulator::default();
        let triangles = triangulator.split(corners.clone());
        assert_eq!(triangles.len(), outline.len() - 2);
        let area = |triangle: &[usize; 3]| turn(triangle.map(|k| outline[k].as_dvec2())).abs();
        assert_eq!(
            triangles.iter().map(area).sum::<f64>(),
            area_vector(corners).length()
        );
        let own_edges = triangles
            .iter()
            .map(|&t| polygon_edges(t, outline.len()).count_ones());
        assert_eq!(own_edges.sum::<u32>() as usize, outline.len());
    }

    /// Walks round squares that a random walk joins. Where two lie side by side but were not
    /// joined, the outline has a slit, as it has where an exporter bridges to a hole.
    fn maze(steps: &[usize]) -> Vec<IVec2> {
        let sides = [IVec2::NEG_Y, IVec2::X, IVec2::Y, IVec2::NEG_X];
        let starts = [IVec2::ZERO, IVec2::X, IVec2::ONE, IVec2::Y];
        let mut doors = HashMap::from([(IVec2::ZERO, HashSet::new())]);
        let mut square = IVec2::ZERO;
        for &side in steps {
            let next = square + sides[side];
            if !doors.contains_key(&next) {
                doors.entry(square).or_default().insert(side);
                doors.entry(next).or_default().insert((side + 2) % 4);
            }
            square = next;
        }
        let (mut outline, mut side) = (Vec::new(), 0);
        while outline.len() < 2 * doors.len() + 2 {
            if doors[&square].contains(&side) {
                (square, side) = (square + sides[side], (side + 3) % 4);
            } else {
                outline.push(square + starts[side]);
                side = (side + 1) % 4;
            }
        }
        outline
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 1000,
            rng_seed: RngSeed::Fixed(6),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn outlines_with_slits_holes_and_repeated_corners_are_tiled(
            steps in prop::collection::vec(0..4usize, 0..120),
            keeps_straight_corners: bool,
            repeats in prop::collection::vec(any::<prop::sample::Index>(), 0..3),
        ) {
            let all = maze(&steps);
            let corner = |k: usize| all[k % all.len()];
            let bends = |&k: &usize| corner(k) - corner(k - 1) != corner(k + 1) - corner(k);
            let kept = (1..=all.len()).filter(|k| keeps_straight_corners || bends(k));
            let mut outline: Vec<_> = kept.map(corner).collect();
            for place in repeats {
                let place = place.index(outline.len());
                outline.insert(place, outline[place]);
            }
            assert_tiles(&outline);
            outline.reverse();
            assert_tiles(&outline);
        }

        #[test]
        fn stars_are_tiled(radii in prop::collection::vec(1e3..1e5_f64, 4..200)) {
            let step = std::f64::consts::TAU / radii.len() as f64;
            let corner = |(k, radius): (usize, f64)| (DVec2::from_angle(k as f64 * step) * radius).as_ivec2();
            assert_tiles(&radii.into_iter().enumerate().map(corner).collect::<Vec<_>>());
        }

        #[test]
        fn a_tangle_still_gives_all_its_triangles(corners in prop::collection::vec([0..9u8, 0..9, 0..2], 3..300)) {
            let corners = corners.iter().map(|corner| Vec3::from(corner.map(f32::from)));
            assert_eq!(Triangulator::default().split(corners.clone()).len(), corners.len() - 2);
        }
    }
}
