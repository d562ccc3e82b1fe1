//! The order of painting. Each piece carries its rank, and the highest rank on a sample shows, so
//! the pieces can be rasterized all at once and still look as if painted one after another.

use wgpu::BufferUsages;

use super::scene::Kinds;
use crate::Result;
use crate::render::gpu::Scratch;
use crate::render::gpu::mesh::{Chunk, GpuMesh, PieceRecord, max_items};
use crate::render::gpu::recorder::{Groups, Recorder};
use crate::render::gpu::variant::Variant;
use crate::render::{View, painter};

const KEY_BYTES: u64 = 8;
const PIECE_BYTES: u64 = size_of::<PieceRecord>() as u64;

pub(super) struct Pieces {
    pub buffer: wgpu::Buffer,
    pub count: u32,
}

/// What the depth sort keeps for one chunk.
#[derive(Default)]
struct SortMemory {
    keys: [Scratch; 2],
    pieces: Scratch,
}

#[derive(Default)]
pub(super) struct PaintOrder {
    /// For each chunk of triangles.
    pieces: Vec<Vec<Pieces>>,
    memory: Vec<SortMemory>,
    placeholder: Scratch,
}

impl PaintOrder {
    pub fn of_chunk(&self, index: usize) -> &[Pieces] {
        self.pieces.get(index).map_or(&[], Vec::as_slice)
    }

    /// For the methods that do not paint.
    pub fn none(&mut self, recorder: &mut Recorder) {
        self.pieces.clear();
        recorder.bind(
            "pieces",
            &self.placeholder.at_least(&recorder.gpu, PIECE_BYTES),
        );
    }

    /// Uploads the order that the CPU works out.
    pub fn by_newell(
        &mut self,
        recorder: &mut Recorder,
        mesh: &GpuMesh<Kinds>,
        view: &View,
    ) -> Result<()> {
        let mut records = vec![Vec::new(); mesh.triangles.len()];
        for (place, piece) in painter::order(view, &mut recorder.stats)?
            .iter()
            .enumerate()
        {
            let index = mesh.chunk_of(piece.triangle.index);
            records[index].push(PieceRecord::of(piece, place, &mesh.triangles[index].0));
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
    pub fn by_depth(&mut self, recorder: &mut Recorder, mesh: &GpuMesh<Kinds>) -> Result<()> {
        let chunks = || mesh.triangles.iter().map(|(chunk, _)| chunk);
        self.memory.resize_with(chunks().len(), SortMemory::default);
        let sorted = (chunks().zip(&mut self.memory))
            .map(|(chunk, memory)| sort_chunk(recorder, chunk, memory))
            .collect::<Result<Vec<_>>>()?;

        for (chunk, (keys, pieces)) in chunks().zip(&sorted) {
            chunk.bind(recorder);
            recorder.bind("keys", keys);
            recorder.bind("new_pieces", &pieces.buffer);
            for (other_keys, Pieces { count, .. }) in &sorted {
                recorder.bind("other_keys", other_keys);
                recorder.bind_numbers("sort_round", [*count, *count]);
                dispatch(recorder, "add_ranks", chunk)?;
            }
        }
        self.pieces = sorted.into_iter().map(|(_, pieces)| vec![pieces]).collect();
        Ok(())
    }
}

fn dispatch(recorder: &mut Recorder, entry: &'static str, chunk: &Chunk) -> Result<()> {
    recorder.dispatch(
        "sort",
        entry,
        Variant::default(),
        Groups::Along(chunk.count),
    )
}

/// The chunk's keys in order, and its triangles as pieces that have yet to be ranked.
fn sort_chunk(
    recorder: &mut Recorder,
    chunk: &Chunk,
    memory: &mut SortMemory,
) -> Result<(wgpu::Buffer, Pieces)> {
    let (gpu, count) = (recorder.gpu.clone(), chunk.count);
    let buffer = memory.pieces.at_least(&gpu, u64::from(count) * PIECE_BYTES);
    let [mut keys, mut spare] =
        (memory.keys.each_mut()).map(|keys| keys.at_least(&gpu, u64::from(count) * KEY_BYTES));

    chunk.bind(recorder);
    recorder.bind("new_keys", &keys);
    recorder.bind("new_pieces", &buffer);
    dispatch(recorder, "make_keys", chunk)?;
    for run in (0..).map(|round| 1 << round).take_while(|&run| run < count) {
        recorder.bind("other_keys", &keys);
        recorder.bind("new_keys", &spare);
        recorder.bind_numbers("sort_round", [run, count]);
        dispatch(recorder, "merge_runs", chunk)?;
        std::mem::swap(&mut keys, &mut spare);
    }
    Ok((keys, Pieces { buffer, count }))
}
