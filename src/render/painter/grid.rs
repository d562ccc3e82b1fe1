//! The spatial index: a grid over the picture, with a list of polygons in each cell.

use std::ops::Range;

use glam::IVec2;

use super::pair;
use super::polygon::{Id, Polygons};
use crate::render::rules::screen::PixelRect;

/// Cells grow until a polygon is in at most this many on average, which makes them about as large
/// as the polygons.
const CELLS_PER_POLYGON: usize = 4;

/// Lists only the polygons that it was built with; their halves are found through them.
pub(super) struct Grid {
    /// A cell is `1 << shift` pixels a side.
    shift: u32,
    columns: usize,
    /// Each cell's part of `entries`, which is sorted farthest first.
    cells: Vec<Range<usize>>,
    entries: Vec<Id>,
}

fn cells_under(pixels: PixelRect, shift: u32) -> PixelRect {
    PixelRect {
        min: pixels.min >> shift,
        max: pixels.max >> shift,
    }
}

fn count(cells: PixelRect) -> usize {
    (cells.max - cells.min + 1).as_i64vec2().element_product() as usize
}

impl Grid {
    /// The polygons must be sorted by depth.
    pub fn new(raster: PixelRect, polygons: &Polygons) -> Self {
        let room = CELLS_PER_POLYGON * polygons.ids().len().max(1);
        let under = |id: Id, shift| cells_under(polygons[id].pixels, shift);
        let entry_count = |shift| -> usize {
            let counts = polygons.ids().map(|id| count(under(id, shift)));
            counts.sum()
        };
        let mut shift = 0;
        while count(cells_under(raster, shift)) > room || entry_count(shift) > room {
            shift += 1;
        }
        let all = cells_under(raster, shift);
        let mut grid = Self {
            shift,
            columns: all.max.x as usize + 1,
            cells: vec![0..0; count(all)],
            entries: Vec::new(),
        };

        // A counting sort: measure the lists, lay them end to end, then fill them.
        for cell in polygons.ids().flat_map(|id| under(id, shift).pixels()) {
            grid.list_mut(cell).end += 1;
        }
        let mut total = 0;
        for list in &mut grid.cells {
            total += std::mem::replace(list, total..total).end;
        }
        grid.entries = vec![0; total];
        for id in polygons.ids() {
            for cell in under(id, shift).pixels() {
                let slot = grid.list_mut(cell).end;
                grid.list_mut(cell).end += 1;
                grid.entries[slot] = id;
            }
        }
        grid
    }

    fn list_mut(&mut self, cell: IVec2) -> &mut Range<usize> {
        &mut self.cells[cell.y as usize * self.columns + cell.x as usize]
    }

    /// Adds to `found` each listed polygon whose extents overlap those of `id`, and returns the
    /// number of cells and entries that it looked at.
    pub fn find(&mut self, polygons: &Polygons, id: Id, found: &mut Vec<Id>) -> u64 {
        let p = &polygons[id];
        let mut steps = 0;
        for cell in cells_under(p.pixels, self.shift).pixels() {
            let list = self.list_mut(cell).clone();
            let entries = &mut self.entries[list];
            let is_in_reach = |&&other: &&Id| polygons[other].farthest <= p.nearest;
            let in_reach = entries.iter().take_while(is_in_reach).count();
            steps += 1 + in_reach as u64;

            // Going backward packs the entries still needed against the rest of the list.
            let mut first_kept = in_reach;
            for index in (0..in_reach).rev() {
                let other = entries[index];
                let q = &polygons[other];
                if q.farthest_left == f64::INFINITY {
                    continue;
                }
                first_kept -= 1;
                entries[first_kept] = other;
                // Two polygons may share many cells; only the top left one reports them.
                let reporter = p.pixels.min.max(q.pixels.min) >> self.shift;
                if cell == reporter && other != id && pair::extents_overlap(p, q) {
                    found.push(other);
                }
            }
            self.list_mut(cell).start += first_kept;
        }
        steps
    }
}
