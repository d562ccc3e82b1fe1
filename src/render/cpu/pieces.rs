//! Bin, for the painter's pieces. They come in order of depth, so sixteen in a row lie in about as
//! many tiles. Each is therefore listed singly, and a tile packs its own into full batches.
//!
//! The fast raster path draws a batch's triangles all at once, not in turn. So that the last one
//! painted still ends on top, each takes its place in the order as its depth. Only strokes, which
//! are depth-tested afterwards, need the true depths, and with them the slower path.

use super::Context;
use super::bin::{Entry, Item};
use super::clip::{self, Packer};
use super::tasks::PIECES_IN_A_TASK;
use crate::base::memory::{self, OutOfMemory};
use crate::render::painter::Piece;
use crate::render::rules::screen::{PixelRect, ScreenTriangle};

/// As many as a cluster has, so that waves are of the usual size.
const MOST_IN_AN_ENTRY: u8 = 128;

/// What one thread has made of its share of the pieces.
#[derive(Default)]
pub(super) struct Pieces {
    triangles: Vec<ScreenTriangle>,
    /// By tile, indices into `triangles`. Each of the tile's entries names a run of them.
    tiles: Vec<Vec<u32>>,
}

impl Pieces {
    pub fn clear(&mut self, tiles: usize) {
        self.triangles.clear();
        self.tiles.resize_with(tiles, Vec::new);
        self.tiles.iter_mut().for_each(Vec::clear);
    }

    /// Lists a task's pieces in this thread's `entries`. Tasks are painted by their `sequence`.
    pub fn bin(
        &mut self,
        context: &Context,
        pieces: &[Piece],
        (thread, sequence): (u16, u32),
        entries: &mut [Vec<Entry>],
    ) -> Result<(), OutOfMemory> {
        let (view, grid, first) = (context.view, &context.grid, self.triangles.len());
        let mut has_room = true;
        for (place, piece) in (sequence * PIECES_IN_A_TASK as u32..).zip(pieces) {
            // Positive floats grow as their bits do.
            let rank = f32::from_bits(1f32.to_bits() + place);
            clip::piece(context, piece, |&(mut triangle)| {
                if !context.has_strokes {
                    triangle.corners.iter_mut().for_each(|one| one.depth = rank);
                }
                has_room &= memory::push(&mut self.triangles, triangle).is_ok();
            });
        }
        for (index, triangle) in self.triangles.iter().enumerate().skip(first) {
            for tile in grid.tiles_under(triangle.bounds(view)).pixels() {
                let (list, entries) = (
                    &mut self.tiles[grid.index(tile)],
                    &mut entries[grid.index(tile)],
                );
                match entries.last_mut() {
                    Some(Entry {
                        order,
                        item: Item::Pieces { count, .. },
                        ..
                    }) if *order == u64::from(sequence) && *count < MOST_IN_AN_ENTRY => *count += 1,
                    _ => {
                        let entry = Entry {
                            order: sequence.into(),
                            instance: 0,
                            item: Item::Pieces {
                                thread,
                                first: list.len() as u32,
                                count: 1,
                            },
                            rect: PixelRect::whole(view),
                            nearest: f32::INFINITY,
                        };
                        memory::push(entries, entry)?;
                    }
                }
                memory::push(list, index as u32)?;
            }
        }
        has_room.then_some(()).ok_or(OutOfMemory)
    }

    /// Packs the triangles of one of a tile's entries.
    pub fn pack(&self, tile: usize, first: u32, count: u8, mut packer: Packer) {
        for &index in &self.tiles[tile][first as usize..][..count.into()] {
            packer.surface(&self.triangles[index as usize]);
        }
    }
}
