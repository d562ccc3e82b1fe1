//! A frame's draw calls, in order.

use std::ops::Range;

use wgpu::{BufferUsages, Face};

use super::instancing::{self, Run};
use super::materials::MaterialGroups;
use crate::render::gpu::batch::{BatchList, Batches, Member, PieceRecord};
use crate::render::gpu::material::Slots;
use crate::render::gpu::mesh::{VertexRecord, max_items};
use crate::render::gpu::recorder::{Recorder, Resource};
use crate::render::gpu::variant::{Pass, Variant};
use crate::render::{View, painter};
use crate::{MapSlot, Result, Shading};

/// Where a draw call's vertices come from; each has an entry point in `transform.wgsl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Vertices {
    Plain,
    Full,
    Pulled,
    Strokes,
}

impl Vertices {
    /// The cheapest that gives triangles what they need.
    fn for_triangles(view: &View, variant: Variant) -> Self {
        let needs_ids = view.outputs.has_data() || variant.pass == Pass::Blended;
        match variant.options.shading {
            _ if variant.paints || needs_ids => Self::Pulled,
            Shading::Flat => Self::Pulled,
            Shading::Gouraud => Self::Full,
            _ if variant.options.has_vertex_colours || variant.has_abuffer => Self::Full,
            _ if variant.options.maps.has(MapSlot::Normal) => Self::Full,
            _ => Self::Plain,
        }
    }

    pub fn are_indexed(self) -> bool {
        matches!(self, Self::Plain | Self::Full)
    }
}

/// Primitives of one material, from one or more copies of a section.
pub(super) struct Draw {
    pub variant: Variant,
    pub vertices: Vertices,
    pub cull: Option<Face>,
    pub is_mirrored: bool,
    /// Among the batches of lines for [`Pass::Lines`], and otherwise among those of triangles.
    pub batch: usize,
    pub indexed: Option<Indexed>,
    pub pieces: Option<wgpu::Buffer>,
    pub material: Option<wgpu::BindGroup>,
    /// Of vertices, or of indices.
    pub range: Range<u32>,
    /// In the instance order.
    pub instances: Range<u32>,
}

#[derive(PartialEq, Eq)]
pub(super) struct Indexed {
    pub vertices: wgpu::Buffer,
    /// In bytes.
    pub first_vertex: u64,
    pub indices: wgpu::Buffer,
}

impl Indexed {
    fn of(member: &Member) -> Option<Self> {
        let Resource::Buffer(vertices) = &member.vertices.block else {
            return None;
        };
        Some(Self {
            vertices: vertices.clone(),
            first_vertex: u64::from(member.vertices.range.start) * size_of::<VertexRecord>() as u64,
            indices: member.section.indices.clone()?,
        })
    }
}

#[derive(Default)]
pub(super) struct Draws {
    /// Those that write the attachments.
    pub to_attachments: Vec<Draw>,
    /// Those that come afterwards.
    pub to_abuffer: Vec<Draw>,
}

impl Draws {
    /// Also binds the order of the instances.
    pub fn of(
        recorder: &mut Recorder,
        materials: &MaterialGroups,
        view: &View,
        variant: Variant,
        batches: &Batches,
    ) -> Result<Self> {
        let mut list = DrawBuilder {
            view,
            materials,
            variant,
            draws: Vec::new(),
            instance_order: Vec::new(),
        };
        let triangles = instancing::runs(&batches.triangles.members);
        if view.paints() {
            list.add_painted(recorder, &batches.triangles)?;
        } else if view.draws_surfaces() {
            list.add_runs(&triangles, None);
        }
        list.add_runs(&instancing::runs(&batches.lines.members), Some(Pass::Lines));
        if view.draws_edges() {
            list.add_runs(&triangles, Some(Pass::Edges));
        }
        let order =
            (recorder.reused).buffer(&recorder.gpu, &list.instance_order, BufferUsages::STORAGE);
        recorder.bind("instance_order", &order);

        let is_for_abuffer =
            |draw: &Draw| variant.has_abuffer && draw.variant.pass == Pass::Blended;
        let (to_abuffer, to_attachments) = list.draws.into_iter().partition(is_for_abuffer);
        Ok(Self {
            to_attachments,
            to_abuffer,
        })
    }
}

struct DrawBuilder<'a> {
    view: &'a View<'a>,
    materials: &'a MaterialGroups,
    variant: Variant,
    draws: Vec<Draw>,
    /// For each instance index that a draw call uses, a place in its batch.
    instance_order: Vec<u32>,
}

impl DrawBuilder<'_> {
    /// `None` for `stroke` means triangles.
    fn add_runs(&mut self, runs: &[Run], stroke: Option<Pass>) {
        for run in runs {
            let start = self.instance_order.len() as u32;
            self.instance_order.extend(&run.slots);
            let instances = start..self.instance_order.len() as u32;
            for (material, primitives) in &run.first.section.groups {
                let draw = self.draw(run.first, stroke, *material, primitives.clone());
                self.draws.extend(draw.map(|draw| Draw {
                    instances: instances.clone(),
                    ..draw
                }));
            }
        }
    }

    /// The painter's pieces: a new call wherever the material, the batch or the winding changes.
    fn add_painted(&mut self, recorder: &mut Recorder, list: &BatchList) -> Result<()> {
        let order = painter::order(self.view, &mut recorder.stats)?;
        let material_of = |piece: &painter::Piece| {
            self.view.instance(piece.triangle).mesh.triangle_materials
                [piece.triangle.index as usize]
        };
        let state = |piece: &painter::Piece| {
            let Member {
                instance, batch, ..
            } = list.member_of(piece.triangle);
            (
                std::ptr::from_ref(self.view.material(piece.triangle)),
                *batch,
                instance.is_mirrored,
            )
        };
        let record = |(place, piece)| PieceRecord::of(piece, place, list.member_of(piece.triangle));

        let mut draws = Vec::new();
        for pieces in order.chunks(max_items(&recorder.gpu)) {
            let records: Vec<_> = pieces.iter().enumerate().map(record).collect();
            let buffer = recorder.gpu.upload(&records, BufferUsages::STORAGE);
            let mut end = 0;
            for same in pieces.chunk_by(|a, b| state(a) == state(b)) {
                let start = end;
                end += same.len() as u32;
                let draw = self.draw(
                    list.member_of(same[0].triangle),
                    None,
                    material_of(&same[0]),
                    start..end,
                );
                draws.extend(draw.map(|draw| Draw {
                    pieces: Some(buffer.clone()),
                    ..draw
                }));
            }
        }
        self.draws.extend(draws);
        Ok(())
    }

    /// For one instance; `None` if it is left out.
    fn draw(
        &self,
        member: &Member,
        stroke: Option<Pass>,
        material: u32,
        primitives: Range<u32>,
    ) -> Option<Draw> {
        let (view, mesh) = (self.view, member.instance.mesh);
        let own = &mesh.materials[material as usize];
        if stroke.is_none() && view.skips(own) {
            return None;
        }
        let mut variant = self.variant.in_pass(stroke.unwrap_or(Pass::of(own, view)));
        let reads_maps = view.outputs.colour || variant.pass == Pass::Cutout;
        let maps = Slots::such_that(|slot| reads_maps && own.map(slot).is_some());
        variant.options = (variant.options).for_materials(maps, own.metallic_roughness.is_some());
        let (vertices, each) = match variant.pass {
            Pass::Lines => (Vertices::Strokes, 6),
            Pass::Edges => (Vertices::Strokes, 18),
            _ => (Vertices::for_triangles(view, variant), 3),
        };
        let cull = match [true, false]
            .map(|is_front| stroke.is_none() && view.culls(is_front, own.one_sided))
        {
            [true, true] => return None,
            [true, false] => Some(Face::Front),
            [false, true] => Some(Face::Back),
            [false, false] => None,
        };
        Some(Draw {
            variant,
            vertices,
            cull,
            is_mirrored: stroke.is_none() && member.instance.is_mirrored,
            batch: member.batch,
            indexed: Indexed::of(member).filter(|_| vertices.are_indexed()),
            pieces: None,
            material: self
                .materials
                .get(mesh, material, view.settings.texture_filter),
            range: each * primitives.start..each * primitives.end,
            instances: 0..1,
        })
    }
}
