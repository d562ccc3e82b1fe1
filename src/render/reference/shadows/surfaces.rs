//! Points and normals, from nothing but distances.
//!
//! These are the triangles' own normals and not the interpolated ones, so a tangent plane is
//! exactly where the maps have it.

use glam::{IVec2, Vec3};

use crate::Result;
use crate::render::shadows::sampling::GAP;
use crate::render::shadows::{Grid, Image, NOTHING};

pub(crate) struct Surfaces {
    pub grid: Grid,
    pub distances: Image,
    normals: Image<Vec3>,
}

/// What one cell shows, in view space.
pub(super) struct Receiver {
    pub cell: IVec2,
    pub point: Vec3,
    pub normal: Vec3,
    pub cell_width: f32,
}

impl Surfaces {
    pub(super) fn of(grid: &Grid, distances: Image) -> Result<Self> {
        let normals = Image::from_fn(grid.size, |cell| {
            let [right, down] = IVec2::AXES.map(|axis| tangent(grid, &distances, cell, axis));
            let normal = down.cross(right);
            normal * (1.0 / normal.dot(normal).max(f32::MIN_POSITIVE).sqrt())
        })?;
        Ok(Self {
            grid: *grid,
            distances,
            normals,
        })
    }

    pub(super) fn receiver(&self, cell: IVec2) -> Option<Receiver> {
        let distance = self.distances.get(cell).filter(|&d| d < NOTHING)?;
        Some(Receiver {
            cell,
            point: self.grid.point(cell, distance),
            normal: self.normals.at(cell),
            cell_width: self.grid.cell_width(distance),
        })
    }

    /// Each receiver's factor, and 1 where there is none.
    pub(super) fn factors(&self, factor: impl Fn(&Receiver) -> f32) -> Result<Image> {
        Image::from_fn(self.grid.size, |cell| {
            self.receiver(cell).as_ref().map_or(1.0, &factor)
        })
    }
}

/// The step along the surface from one cell to the next, in cell widths. It is taken on the side
/// whose two neighbours best predict this cell, since the other side may be over an edge.
fn tangent(grid: &Grid, distances: &Image, cell: IVec2, axis: IVec2) -> Vec3 {
    let (distance, width) = (distances.at(cell), grid.cell_width(distances.at(cell)));
    let change = |steps: i32| distances.get(cell + axis * steps).unwrap_or(NOTHING) - distance;
    let error = |side: i32| (change(side) * 2.0 - change(2 * side)).abs();
    let side = if error(1) <= error(-1) { 1 } else { -1 };
    let is_alone = error(side) > width * GAP;
    let neighbour = distance + if is_alone { 0.0 } else { change(side) };
    (grid.point(cell + axis * side, neighbour) - grid.point(cell, distance)) * (side as f32 / width)
}
