//! Seed fills. The textbook's algorithms find the region, and it is painted afterwards, so that a
//! pattern or a colour that is already there cannot stop them early.

use super::colour::ColourTable;
use super::paint::{Paint, Surface};
use super::path::{nearest_sample, place};
use super::{Canvas, Colour, check_room};
use crate::Result;
use crate::base::error::require;
use crate::course::textbook::fill::{self, Connect};
use crate::course::textbook::{Pixel, Point, Untraced};

impl Canvas {
    /// Fills all that has the seed's colour and is connected to it within the clip region. A
    /// hollow style fills solid. Fails if the seed is outside the picture.
    pub fn flood_fill(&mut self, seed: Point, connect: Connect) -> Result<()> {
        self.seed_fill(seed, |search, seed| {
            fill::flood(search, seed, Seen::Reached, connect, &mut Untraced);
        })
    }

    /// As [`flood_fill`](Self::flood_fill), but spreads over every colour except `boundary`.
    pub fn boundary_fill(&mut self, seed: Point, boundary: Colour, connect: Connect) -> Result<()> {
        self.table.check(boundary)?;
        let boundary = Seen::Colour(self.table.look_up(boundary));
        self.seed_fill(seed, |search, seed| {
            fill::boundary(
                search,
                seed,
                Seen::Reached,
                boundary,
                connect,
                &mut Untraced,
            );
        })
    }

    fn seed_fill(&mut self, seed: Point, spread: impl FnOnce(&mut Search, Pixel)) -> Result<()> {
        let (size, style) = (self.raster.size, &self.state.style);
        let start = nearest_sample(place(seed, &self.to_raster())?);
        require!(
            (0..size.x).contains(&start.x) && (0..size.y).contains(&start.y),
            "the seed {seed} is outside the picture"
        );
        let paint = Paint::of(style, self.raster.scale);
        let paint = paint.unwrap_or(Paint::Solid(style.area_colour()));
        let mut search = Search {
            surface: Surface {
                raster: &mut self.raster,
                clip: &self.state.clip,
            },
            table: &self.table,
            reached: vec![Vec::new(); size.y as usize],
            count: 0,
            room: Ok(()),
        };
        search.check_room();
        spread(&mut search, start);
        search.room?;

        for (y, row) in (0..).zip(&search.reached) {
            let mut x = 0;
            for run in row.chunk_by(|a, b| a == b) {
                let end = x + run.len() as i32;
                if run[0] {
                    search.surface.span(y, x..end, &paint);
                }
                x = end;
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Seen {
    Reached,
    Colour(Option<[u8; 3]>),
}

/// The picture as a seed fill sees it.
struct Search<'a> {
    surface: Surface<'a>,
    table: &'a ColourTable,
    /// A row stays empty until the fill gets to it.
    reached: Vec<Vec<bool>>,
    count: usize,
    /// Once this has failed, every sample is closed to the fill.
    room: Result<()>,
}

impl Search<'_> {
    /// For all the rows, and for the fill's stack until as many samples again have been reached.
    fn check_room(&mut self) {
        let size = self.surface.raster.size.map(|side| side as usize);
        let empty = self.reached.iter().filter(|row| row.is_empty()).count();
        let stack = size_of::<Pixel>() * (2 * self.count).max(FIRST_CHECK);
        self.room = check_room(size.x * empty + stack);
    }
}

const FIRST_CHECK: usize = 1 << 16;

impl fill::Canvas for Search<'_> {
    type Colour = Seen;

    fn get(&self, sample: Pixel) -> Option<Seen> {
        let raster = &self.surface.raster;
        (self.room.is_ok() && self.surface.clip.contains(sample)).then(|| {
            if self.reached[sample.y as usize].get(sample.x as usize) == Some(&true) {
                Seen::Reached
            } else {
                Seen::Colour(self.table.look_up(raster.nearest(sample)))
            }
        })
    }

    fn set(&mut self, sample: Pixel, _: Seen) {
        let row = &mut self.reached[sample.y as usize];
        row.resize(self.surface.raster.size.x as usize, false);
        row[sample.x as usize] = true;
        self.count += 1;
        if self.count >= FIRST_CHECK && self.count.is_power_of_two() {
            self.check_room();
        }
    }
}
