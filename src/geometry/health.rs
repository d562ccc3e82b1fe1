//! How sound a mesh is: its area, its holes and its winding.

use glam::Vec3;

use super::area_vector;
use crate::base::memory::{self, OutOfMemory};
use crate::scene::Geometry;
use crate::{Error, Result};

/// Vertices at one position count as one, so a seam in the texture or the normals is not a hole.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
pub(crate) struct Health {
    /// In the file's units.
    pub area: f64,
    /// Triangles with no area.
    pub degenerate_triangles: usize,
    /// Edges with a triangle on one side only.
    pub open_edges: usize,
    /// Edges whose two triangles are wound opposite ways.
    pub inconsistent_edges: usize,
    /// Edges of more than two triangles.
    pub non_manifold_edges: usize,
}

impl Health {
    pub fn of(geometry: &Geometry) -> Result<Self> {
        let mut health = Self::default();
        for triangle in 0..geometry.triangles.len() as u32 {
            let area = area_vector(geometry.corners(triangle).into_iter()).length() / 2.0;
            health.area += area;
            health.degenerate_triangles += usize::from(area == 0.0);
        }
        health.area = health.area * geometry.placement.unit * geometry.placement.unit;

        let edges = sorted_edges(geometry).map_err(|OutOfMemory| {
            Error::Unavailable("there is not enough memory to check the model's edges".into())
        })?;
        for uses in edges.chunk_by(|a, b| a.ends() == b.ends()) {
            match uses {
                [_] => health.open_edges += 1,
                // Neighbours that are wound alike run along their edge in opposite directions.
                [one, other] => health.inconsistent_edges += usize::from(one == other),
                _ => health.non_manifold_edges += 1,
            }
        }
        Ok(health)
    }
}

/// The lower end, the higher end and, in the last bit, the direction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Edge(u64);

impl Edge {
    fn new(from: u32, to: u32) -> Self {
        Self(u64::from(from.min(to)) << 33 | u64::from(from.max(to)) << 1 | u64::from(from > to))
    }

    fn ends(self) -> u64 {
        self.0 >> 1
    }
}

fn sorted_edges(geometry: &Geometry) -> Result<Vec<Edge>, OutOfMemory> {
    let places = place_numbers(&geometry.positions)?;
    let mut edges = memory::with_capacity(3 * geometry.triangles.len())?;
    for triangle in &geometry.triangles {
        let [a, b, c] = triangle.map(|vertex| places[vertex as usize]);
        if a != b && b != c && c != a {
            edges.extend([Edge::new(a, b), Edge::new(b, c), Edge::new(c, a)]);
        }
    }
    edges.sort_unstable();
    Ok(edges)
}

/// For each vertex, a number that it shares with just those at the same position.
fn place_numbers(positions: &[Vec3]) -> Result<Vec<u32>, OutOfMemory> {
    // Adding zero turns -0 into 0.
    let key = |position: Vec3| (position + Vec3::ZERO).to_array().map(f32::to_bits);
    let keyed = positions
        .iter()
        .enumerate()
        .map(|(vertex, &position)| (key(position), vertex as u32));
    let mut keyed = memory::collect(keyed)?;
    keyed.sort_unstable();
    let mut places = memory::filled(0, positions.len())?;
    for (place, vertices) in (0..).zip(keyed.chunk_by(|a, b| a.0 == b.0)) {
        for &(_, vertex) in vertices {
            places[vertex as usize] = place;
        }
    }
    Ok(places)
}
