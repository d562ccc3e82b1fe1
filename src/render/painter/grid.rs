//! The spatial index: a grid over the picture, with a list of polygons in each cell.
//!
//! A polygon is usually listed in the cells under its box. But the boxes of n slivers, as in a fan,
//! all overlap, and would bring up n^2 pairs that have no sample in common. Where it is cheaper,
//! each pixel is therefore a cell, and lists just the polygons that cover one of its samples.

use std::ops::Range;

use glam::IVec2;

use super::polygon::{Id, Polygon, Polygons};
use super::screen::Screen;
use super::{outline, pair};
use crate::base::{memory, pool};
use crate::render::rules::screen::PixelRect;

/// Cells grow until a polygon is in at most this many on average, which makes them about as large
/// as the polygons.
const CELLS_PER_POLYGON: usize = 4;
/// How many polygons are looked up to judge a grid of boxes.
const PROBES: usize = 64;
/// A grid of boxes is good enough if a look-up takes no more steps than this on average.
const USUAL_STEPS: f64 = 128.0;
/// About how many steps it costs to scan a polygon's row, or to list it in a pixel.
const STEPS_PER_SAMPLE: f64 = 4.0;
const MOST_SAMPLES: f64 = (1 << 26) as f64;
const POLYGONS_IN_A_TASK: usize = 256;

/// Lists only the polygons that it was built with; their halves are found through them.
pub(super) struct Grid {
    layout: Layout,
    /// Each cell's part of `entries`, which is sorted farthest first.
    cells: Vec<Range<u32>>,
    entries: Vec<Id>,
}

/// Which cells a polygon is in.
enum Layout {
    /// A cell is `1 << shift` pixels a side.
    Boxes { shift: u32, columns: usize },
    /// The raster is wrapped round so many cells, so that empty parts of it cost nothing.
    Samples {
        cells: usize,
        /// By polygon, the index in the raster of each pixel in which it covers a sample.
        covered: Vec<Vec<u32>>,
    },
}

fn cells_under(pixels: PixelRect, shift: u32) -> PixelRect {
    PixelRect {
        min: pixels.min >> shift,
        max: pixels.max >> shift,
    }
}

/// It may wrap round, as the cells do.
fn index_in_raster(screen: &Screen, pixel: IVec2) -> u32 {
    (pixel.y.wrapping_mul(screen.size.x).wrapping_add(pixel.x)) as u32
}

impl Layout {
    fn boxes(screen: &Screen, polygons: &Polygons) -> (Self, usize) {
        let boxes: Vec<_> = polygons.ids().map(|id| polygons[id].pixels).collect();
        let room = CELLS_PER_POLYGON * boxes.len().max(1);
        let count = |pixels, shift| cells_under(pixels, shift).pixel_count();
        let entries = |shift| {
            boxes
                .iter()
                .map(|&pixels| count(pixels, shift))
                .sum::<usize>()
        };
        let (raster, mut shift) = (PixelRect::whole(screen.view), 0);
        while count(raster, shift) > room || entries(shift) > room {
            shift += 1;
        }
        let columns = (raster.max.x >> shift) as usize + 1;
        (Self::Boxes { shift, columns }, count(raster, shift))
    }

    fn samples(screen: &Screen, polygons: &Polygons) -> (Self, usize) {
        let mut covered = vec![Vec::new(); polygons.ids().len()];
        let tasks = covered.chunks_mut(POLYGONS_IN_A_TASK).enumerate();
        pool::for_each(tasks, |(task, lists)| {
            for (id, list) in ((task * POLYGONS_IN_A_TASK) as Id..).zip(lists) {
                let (triangle, raster) =
                    (polygons[id].face.triangle, PixelRect::whole(screen.view));
                screen.scan(triangle, raster, |pixel, _| {
                    list.push(index_in_raster(screen, pixel))
                });
                list.sort_unstable();
                list.dedup();
            }
        });
        let entries: usize = covered.iter().map(Vec::len).sum();
        let cells = (2 * entries).next_power_of_two();
        (Self::Samples { cells, covered }, cells)
    }

    #[inline]
    fn for_each_cell(
        &self,
        screen: &Screen,
        polygons: &Polygons,
        id: Id,
        mut visit: impl FnMut(usize),
    ) {
        match self {
            &Self::Boxes { shift, columns } => {
                let PixelRect { min, max } = cells_under(polygons[id].pixels, shift);
                for y in min.y as usize..max.y as usize + 1 {
                    for x in min.x as usize..max.x as usize + 1 {
                        visit(y * columns + x);
                    }
                }
            }
            Self::Samples { cells, covered } => {
                let mut visit = |index: u32| visit(index as usize & (cells - 1));
                if let Some(indices) = covered.get(id as usize) {
                    return indices.iter().copied().for_each(visit);
                }
                for (y, columns) in screen.samples_in(polygons.outline(id)) {
                    columns.for_each(|x| visit(index_in_raster(screen, IVec2::new(x, y))));
                }
            }
        }
    }

    /// Whether Q is a rival of P that this cell should report. Two boxes may share many cells, and
    /// only the top left one reports them.
    #[inline]
    fn reports(&self, cell: usize, p: &Polygon, q: &Polygon) -> bool {
        let is_first = match *self {
            Self::Boxes { shift, columns } => {
                let first = p.pixels.min.max(q.pixels.min) >> shift;
                first.y as usize * columns + first.x as usize == cell
            }
            Self::Samples { .. } => true,
        };
        is_first & pair::extents_overlap(p, q)
    }

    /// Pixels do not know which of them is the first, so their reports from `first` on repeat.
    fn remove_repeats(&self, found: &mut Vec<Id>, first: usize) {
        if let Self::Samples { .. } = self {
            let mut own = found.split_off(first);
            own.sort_unstable();
            own.dedup();
            found.extend(own);
        }
    }
}

impl Grid {
    /// The polygons must be sorted by depth.
    pub fn new(screen: &Screen, polygons: &Polygons) -> Self {
        let grid = Self::fill(screen, polygons, Layout::boxes(screen, polygons));
        let count = polygons.ids().len();
        let probes = polygons.ids().step_by(count.div_ceil(PROBES).max(1));
        let probe = |id| grid.find_later(screen, polygons, id, u64::MAX, &mut Vec::new());
        let steps = probes.clone().map(probe).sum::<u64>() as f64 / probes.len().max(1) as f64;
        if steps <= USUAL_STEPS {
            return grid;
        }

        let (mut rows, mut samples) = (0.0, 0.0);
        for id in polygons.ids() {
            let PixelRect { min, max } = polygons[id].pixels;
            rows += f64::from(max.y - min.y + 1) * screen.samples.len() as f64;
            samples += outline::area(polygons.outline(id)) / 2.0 * screen.samples.len() as f64;
        }
        let layers = samples / screen.size.as_dvec2().element_product();
        let by_samples = STEPS_PER_SAMPLE * (rows + samples * (1.0 + layers));
        let has_room = || memory::check_room(48 * samples as usize + 64 * count).is_ok();
        if by_samples < steps * count as f64 && samples < MOST_SAMPLES && has_room() {
            drop(grid);
            return Self::fill(screen, polygons, Layout::samples(screen, polygons));
        }
        grid
    }

    /// A counting sort: measure the lists, lay them end to end, then fill them.
    fn fill(screen: &Screen, polygons: &Polygons, (layout, count): (Layout, usize)) -> Self {
        let mut cells = vec![0..0; count];
        for id in polygons.ids() {
            layout.for_each_cell(screen, polygons, id, |cell| cells[cell].end += 1);
        }
        let mut total = 0;
        for list in &mut cells {
            total += std::mem::replace(list, total..total).end;
        }
        let mut entries = vec![0; total as usize];
        for id in polygons.ids() {
            layout.for_each_cell(screen, polygons, id, |cell| {
                entries[cells[cell].end as usize] = id;
                cells[cell].end += 1;
            });
        }
        Self {
            layout,
            cells,
            entries,
        }
    }

    /// Sets `found` to the polygons after `id` in the order of depth whose extents overlap its own.
    /// Returns the number of cells and entries that it looked at, and gives up once past `most`.
    pub fn find_later(
        &self,
        screen: &Screen,
        polygons: &Polygons,
        id: Id,
        most: u64,
        found: &mut Vec<Id>,
    ) -> u64 {
        let (p, mut steps) = (&polygons[id], 0);
        found.clear();
        self.layout.for_each_cell(screen, polygons, id, |cell| {
            steps += 1;
            let Range { start, end } = self.cells[cell];
            let entries = &self.entries[start as usize..end as usize];
            for &other in &entries[entries.partition_point(|&other| other <= id)..] {
                let q = &polygons[other];
                if q.farthest > p.nearest || steps > most {
                    break;
                }
                steps += 1;
                // Taking it back is faster than a branch that goes either way as often.
                found.push(other);
                found.truncate(found.len() - usize::from(!self.layout.reports(cell, p, q)));
            }
        });
        self.layout.remove_repeats(found, 0);
        steps
    }

    /// Adds to `found` each polygon before `end` whose unpainted extents overlap those of `id`, and
    /// returns the number of cells and entries that it looked at.
    pub fn find(
        &mut self,
        screen: &Screen,
        polygons: &Polygons,
        id: Id,
        end: Id,
        found: &mut Vec<Id>,
    ) -> u64 {
        let (p, first, mut steps) = (&polygons[id], found.len(), 0);
        self.layout.for_each_cell(screen, polygons, id, |cell| {
            let list = &mut self.cells[cell];
            let entries = &mut self.entries[list.start as usize..list.end as usize];
            let is_in_reach = |&&other: &&Id| other < end && polygons[other].farthest <= p.nearest;
            let in_reach = entries.iter().take_while(is_in_reach).count();
            steps += 1 + in_reach as u64;

            // Going backward packs the entries still needed against the rest of the list.
            let mut first_kept = in_reach;
            for index in (0..in_reach).rev() {
                let other = entries[index];
                let q = &polygons[other];
                if q.farthest_left == f32::INFINITY {
                    continue;
                }
                first_kept -= 1;
                entries[first_kept] = other;
                if other != id
                    && self.layout.reports(cell, p, q)
                    && found[first..].last() != Some(&other)
                {
                    found.push(other);
                }
            }
            list.start += first_kept as u32;
        });
        self.layout.remove_repeats(found, first);
        steps
    }
}
