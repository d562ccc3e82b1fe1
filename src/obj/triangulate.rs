//! Polygons to triangles.

use earcut::Earcut;
use glam::{DVec2, Vec3};

use super::normals::area_vector;

/// A triangle of a polygon.
pub(super) struct Piece {
    /// Which of the polygon's corners it has, wound as the polygon is.
    pub corners: [u32; 3],
    /// Bit k is set if the edge from corner k to the next is the polygon's own.
    pub polygon_edges: u8,
}

/// Keeps its buffers from one polygon to the next.
#[derive(Default)]
pub(super) struct Triangulator {
    earcut: Earcut<f64>,
    outline: Vec<DVec2>,
    triangles: Vec<u32>,
    edges: Vec<[u32; 2]>,
    pieces: Vec<Piece>,
}

impl Triangulator {
    /// Splits a polygon of three or more corners into at most two triangles fewer than that.
    pub fn split(&mut self, corners: impl ExactSizeIterator<Item = Vec3> + Clone) -> &[Piece] {
        let count = corners.len() as u32;
        self.pieces.clear();
        if count > 3 && self.flatten(corners) && !self.can_be_fanned() {
            self.clip_ears();
        }
        if self.pieces.is_empty() {
            self.pieces.extend((1..count - 1).map(|k| Piece {
                corners: [0, k, k + 1],
                polygon_edges: u8::from(k == 1) | 0b010 | u8::from(k + 2 == count) << 2,
            }));
        }
        &self.pieces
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
        (2..self.outline.len() as u32).all(|k| turn(&self.outline, [0, k - 1, k]) > 0.0)
    }

    fn clip_ears(&mut self) {
        let outline = self.outline.iter().map(DVec2::to_array);
        self.earcut.earcut(outline, &[], &mut self.triangles);
        let triangles = self.triangles.as_chunks_mut::<3>().0;
        if triangles
            .iter()
            .map(|&t| turn(&self.outline, t))
            .sum::<f64>()
            < 0.0
        {
            triangles.iter_mut().for_each(|triangle| triangle.reverse());
        }
        // Corners in a row may be passed over, so the polygon's own edges are known not by their
        // ends but by having a triangle on one side only.
        let edges = |[a, b, c]: [u32; 3]| [[a, b], [b, c], [c, a]];
        self.edges.clear();
        self.edges.extend(triangles.iter().copied().flat_map(edges));
        self.edges.sort_unstable();
        self.pieces.extend(triangles.iter().map(|&corners| {
            let [first, second, third] =
                edges(corners).map(|[a, b]| u8::from(self.edges.binary_search(&[b, a]).is_err()));
            Piece {
                corners,
                polygon_edges: first | second << 1 | third << 2,
            }
        }));
    }
}

/// Twice the triangle's area; positive if it is counter-clockwise.
fn turn(outline: &[DVec2], triangle: [u32; 3]) -> f64 {
    let [a, b, c] = triangle.map(|corner| outline[corner as usize]);
    (b - a).perp_dot(c - a)
}
