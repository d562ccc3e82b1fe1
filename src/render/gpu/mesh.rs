//! The scene's geometry in chunks that each fit a binding, as `shaders/mesh.wgsl` declares it.

use bytemuck::{Pod, Zeroable};
use glam::Vec3;
use wgpu::BufferUsages;

use super::Gpu;
use super::recorder::{Recorder, Resource};
use crate::Result;
use crate::render::painter::Piece;
use crate::render::rules::strokes::{Kind, Primitive};
use crate::scene::SharedMesh;

const HAS_CUTOUTS: u32 = 1 << 26;
const IS_TRANSPARENT: u32 = 1 << 27;
const IS_POINT: u32 = 1 << 28;
const IS_POLYGON_EDGE: u32 = 1 << 29;

/// The most primitives, vertices or pieces in one buffer, so that a dispatch can have an
/// invocation for each.
const MAX_ITEMS: u64 = 1 << 21;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct VertexRecord {
    position: Vec3,
    u: f32,
    normal: Vec3,
    v: f32,
    tint: Vec3,
    padding: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PrimitiveRecord {
    /// Indices among the chunk's vertices.
    pub vertices: [u32; 3],
    bits: u32,
}

impl PrimitiveRecord {
    pub fn material(&self) -> u32 {
        self.bits % HAS_CUTOUTS
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PieceRecord {
    a: Vec3,
    triangle: u32,
    b: Vec3,
    rank: u32,
    c: Vec3,
    padding: u32,
}

impl PieceRecord {
    /// The piece at this place in the painter's order, of a triangle in this chunk.
    pub fn of(piece: &Piece, place: usize, chunk: &Chunk) -> Self {
        let [a, b, c] = piece.corners;
        Self {
            a,
            triangle: piece.triangle.index - chunk.first,
            b,
            rank: place as u32 + 1,
            c,
            padding: 0,
        }
    }
}

/// How many vertices, primitives or pieces go in one buffer.
pub(crate) fn max_items(gpu: &Gpu) -> usize {
    let largest = size_of::<VertexRecord>().max(size_of::<PieceRecord>());
    (gpu.max_table() / largest as u64).min(MAX_ITEMS) as usize
}

/// A chunk's vertices or primitives, as its back end's shaders read them.
#[derive(Clone)]
pub(crate) enum Records {
    Buffer(wgpu::Buffer),
    Table(wgpu::TextureView),
}

/// One of the ways to make [`Records`], from their words.
type Keep = fn(&Gpu, &[[u32; 4]]) -> Records;

impl Records {
    pub fn buffer(gpu: &Gpu, words: &[[u32; 4]]) -> Self {
        Self::Buffer(gpu.upload(words, BufferUsages::STORAGE | BufferUsages::VERTEX))
    }

    pub fn table(gpu: &Gpu, words: &[[u32; 4]]) -> Self {
        Self::Table(gpu.upload_table(words))
    }
}

impl Resource for Records {
    fn binding(&self) -> wgpu::BindingResource<'_> {
        match self {
            Self::Buffer(buffer) => buffer.binding(),
            Self::Table(table) => table.binding(),
        }
    }
}

/// A run of the scene's triangles, or of its lines and points, with the vertices that they use.
pub(crate) struct Chunk {
    /// The number of its first primitive.
    pub first: u32,
    pub count: u32,
    pub vertex_count: u32,
    pub vertices: Records,
    primitives: Records,
    uniform: wgpu::Buffer,
}

impl Chunk {
    pub fn bind(&self, recorder: &mut Recorder) {
        recorder.bind("chunk", &self.uniform);
        recorder.bind("vertices", &self.vertices);
        recorder.bind("primitives", &self.primitives);
    }
}

/// The scene's chunks, each with what a back end keeps beside it.
pub(crate) struct GpuMesh<T> {
    pub triangles: Vec<(Chunk, T)>,
    /// The lines, then the points.
    pub lines: Vec<(Chunk, T)>,
}

impl<T> GpuMesh<T> {
    pub fn upload(
        gpu: &Gpu,
        geometry: &SharedMesh,
        keep: Keep,
        mut beside: impl FnMut(u32, &[PrimitiveRecord]) -> T,
    ) -> Result<Self> {
        let mut builder = ChunkBuilder::new(geometry, max_items(gpu));
        let mut chunks = |numbers: std::ops::Range<usize>| {
            let (mut first, end) = (numbers.start as u32, numbers.end as u32);
            let mut chunks = Vec::new();
            while first < end {
                builder.fill(first..end);
                chunks.push((
                    builder.upload(gpu, keep, first),
                    beside(first, &builder.primitives),
                ));
                first += builder.primitives.len() as u32;
                gpu.flush()?;
            }
            Result::<_>::Ok(chunks)
        };
        let triangles = geometry.triangles.len();
        let strokes = geometry.lines.len() + geometry.points.len();
        Ok(Self {
            triangles: chunks(0..triangles)?,
            lines: chunks(triangles..triangles + strokes)?,
        })
    }

    /// The index of the chunk that holds a triangle.
    pub fn chunk_of(&self, triangle: u32) -> usize {
        (self.triangles).partition_point(|(chunk, _)| chunk.first + chunk.count <= triangle)
    }
}

struct ChunkBuilder<'a> {
    geometry: &'a SharedMesh,
    max_items: usize,
    /// Each material's index, with its flags.
    material_bits: Vec<u32>,
    /// The scene's index for each of the chunk's vertices, in order of first use.
    vertices: Vec<u32>,
    /// The reverse of `vertices`, wherever the two agree; the rest is left from earlier chunks.
    places: Vec<u32>,
    primitives: Vec<PrimitiveRecord>,
}

impl<'a> ChunkBuilder<'a> {
    fn new(geometry: &'a SharedMesh, max_items: usize) -> Self {
        let bits = |(material, index): (&crate::Material, u32)| {
            index
                | (u32::from(material.has_cutouts()) * HAS_CUTOUTS)
                | (u32::from(material.is_transparent()) * IS_TRANSPARENT)
        };
        Self {
            geometry,
            max_items,
            material_bits: geometry.materials.iter().zip(0..).map(bits).collect(),
            vertices: Vec::new(),
            places: vec![0; geometry.positions.len()],
            primitives: Vec::new(),
        }
    }

    /// Starts again, and takes as many of these primitives as there is room for.
    fn fill(&mut self, numbers: std::ops::Range<u32>) {
        self.vertices.clear();
        self.primitives.clear();
        for number in numbers.take(self.max_items) {
            if self.vertices.len() + 3 > self.max_items {
                break;
            }
            let primitive = Primitive::of(self.geometry, number);
            let flags = match primitive.kind {
                Kind::Triangle => {
                    u32::from(self.geometry.polygon_edges[number as usize] & 7) * IS_POLYGON_EDGE
                }
                Kind::Point => IS_POINT,
                _ => 0,
            };
            let record = PrimitiveRecord {
                vertices: primitive.vertices.map(|vertex| self.place_of(vertex)),
                bits: self.material_bits[primitive.material as usize] | flags,
            };
            self.primitives.push(record);
        }
    }

    fn place_of(&mut self, vertex: u32) -> u32 {
        let place = &mut self.places[vertex as usize];
        if self.vertices.get(*place as usize) != Some(&vertex) {
            *place = self.vertices.len() as u32;
            self.vertices.push(vertex);
        }
        *place
    }

    fn upload(&self, gpu: &Gpu, keep: Keep, first: u32) -> Chunk {
        let geometry = self.geometry;
        let record = |&vertex: &u32| VertexRecord {
            position: geometry.positions[vertex as usize],
            u: geometry.uv(vertex).x,
            normal: geometry.normals[vertex as usize],
            v: geometry.uv(vertex).y,
            tint: geometry.colour(vertex),
            padding: 0,
        };
        let vertices: Vec<_> = self.vertices.iter().map(record).collect();
        let (count, vertex_count) = (self.primitives.len() as u32, vertices.len() as u32);
        Chunk {
            first,
            count,
            vertex_count,
            vertices: keep(gpu, bytemuck::cast_slice(&vertices)),
            primitives: keep(gpu, bytemuck::cast_slice(&self.primitives)),
            uniform: gpu.uniform([first, count, vertex_count, 0]),
        }
    }
}
