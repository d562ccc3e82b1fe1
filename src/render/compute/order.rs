//! The order of painting. Each piece carries its rank, and the highest rank on a sample shows, so
//! the pieces can be rasterized all at once and still look as if painted one after another.

use wgpu::BufferUsages;

use crate::render::gpu::Scratch;
use crate::render::gpu::batch::{Batch, BatchList, PieceRecord};
use crate::render::gpu::mesh::max_items;
use crate::render::gpu::recorder::{Groups, Recorder};
use crate::render::gpu::variant::Variant;
use crate::render::{View, painter};
use crate::{Error, Result};

/// The depth sort keeps 64 bytes for every triangle of every instance: this is 4 GiB of them.
const MAX_SORTED: usize = 1 << 26;

const KEY_BYTES: u64 = 8;
const PIECE_BYTES: u64 = size_of::<PieceRecord>() as u64;

pub(super) struct Pieces {
    pub buffer: wgpu::Buffer,
    pub count: u32,
}

/// What the depth sort keeps for one batch.
#[derive(Default)]
struct SortMemory {
    keys: [Scratch; 2],
    pieces: Scratch,
}

#[derive(Default)]
pub(super) struct PaintOrder {
    /// For each batch of triangles.
    pieces: Vec<Vec<Pieces>>,
    memory: Vec<SortMemory>,
    placeholder: Scratch,
}

impl PaintOrder {
    pub fn of_batch(&self, index: usize) -> &[Pieces] {
        self.pieces.get(index).map_or(&[], Vec::as_slice)
    }

    /// For the methods that do not paint.
    pub fn none(&mut self) {
        self.pieces.clear();
    }

    /// The shaders name `pieces` even where they read none.
    pub fn bind_placeholder(&mut self, recorder: &mut Recorder) {
        recorder.bind(
            "pieces",
            &self.placeholder.at_least(&recorder.gpu, PIECE_BYTES),
        );
    }

    /// Uploads the order that the CPU works out.
    pub fn by_newell(
        &mut self,
        recorder: &mut Recorder,
        view: &View,
        list: &BatchList,
    ) -> Result<()> {
        let mut records = vec![Vec::new(); list.batches.len()];
        for (place, piece) in painter::order(view, &mut recorder.stats)?
            .iter()
            .enumerate()
        {
            let member = list.member_of(piece.triangle);
            records[member.batch].push(PieceRecord::of(piece, place, member));
        }
        let gpu = &recorder.gpu;
        let upload = |records: &[PieceRecord]| Pieces {
            buffer: gpu.upload(records, BufferUsages::STORAGE),
            count: records.len() as u32,
        };
        self.pieces = (records.iter())
            .map(|records| records.chunks(max_items(gpu)).map(upload).collect())
            .collect();
        Ok(())
    }

    /// Ranks the triangles on the GPU: see `shaders/compute/depth_sort.wgsl`.
    pub fn by_depth(
        &mut self,
        recorder: &mut Recorder,
        variant: Variant,
        batches: &[Batch],
    ) -> Result<()> {
        let count: usize = batches
            .iter()
            .map(|batch| batch.primitive_count as usize)
            .sum();
        if count > MAX_SORTED {
            return Err(Error::Unavailable(format!(
                "{count} triangles are over the compute back end's limit of {MAX_SORTED} for a \
                 depth sort; use the Z-buffer"
            )));
        }
        self.memory.resize_with(batches.len(), SortMemory::default);
        let sorted = (batches.iter().zip(&mut self.memory))
            .map(|(batch, memory)| sort_batch(recorder, variant, batch, memory))
            .collect::<Result<Vec<_>>>()?;

        for (batch, (keys, pieces)) in batches.iter().zip(&sorted) {
            batch.bind(recorder);
            recorder.bind("keys", keys);
            recorder.bind("new_pieces", &pieces.buffer);
            for (other_keys, Pieces { count, .. }) in &sorted {
                recorder.bind("other_keys", other_keys);
                recorder.bind_numbers("sort_round", [*count, *count]);
                dispatch(recorder, "add_ranks", variant, batch)?;
            }
        }
        self.pieces = sorted.into_iter().map(|(_, pieces)| vec![pieces]).collect();
        Ok(())
    }
}

fn dispatch(
    recorder: &mut Recorder,
    entry: &'static str,
    variant: Variant,
    batch: &Batch,
) -> Result<()> {
    recorder.dispatch(
        "sort",
        entry,
        variant.only_instancing(),
        Groups::Along(batch.primitive_count),
    )
}

/// The batch's keys in order, and its triangles as pieces that have yet to be ranked.
fn sort_batch(
    recorder: &mut Recorder,
    variant: Variant,
    batch: &Batch,
    memory: &mut SortMemory,
) -> Result<(wgpu::Buffer, Pieces)> {
    let (gpu, count) = (recorder.gpu.clone(), batch.primitive_count);
    let buffer = memory.pieces.at_least(&gpu, u64::from(count) * PIECE_BYTES);
    let [mut keys, mut spare] =
        (memory.keys.each_mut()).map(|keys| keys.at_least(&gpu, u64::from(count) * KEY_BYTES));

    batch.bind(recorder);
    recorder.bind("new_keys", &keys);
    recorder.bind("new_pieces", &buffer);
    dispatch(recorder, "make_keys", variant, batch)?;
    for run in (0..).map(|round| 1 << round).take_while(|&run| run < count) {
        recorder.bind("other_keys", &keys);
        recorder.bind("new_keys", &spare);
        recorder.bind_numbers("sort_round", [run, count]);
        dispatch(recorder, "merge_runs", variant, batch)?;
        std::mem::swap(&mut keys, &mut spare);
    }
    Ok((keys, Pieces { buffer, count }))
}
