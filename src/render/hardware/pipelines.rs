//! Render pipelines, and draw calls made ready to record.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use glam::UVec2;
use wgpu::{CompareFunction, Face, FrontFace};

use super::HardwareStages;
use super::attachments::{DEPTH_FORMAT, ID_FORMAT, Layout};
use super::draws::{Draw, Vertices};
use super::materials::material_layout;
use crate::Result;
use crate::render::gpu::Gpu;
use crate::render::gpu::backend::Stages;
use crate::render::gpu::batch::Batches;
use crate::render::gpu::mesh::VertexRecord;
use crate::render::gpu::programs::{Cache, Interface};
use crate::render::gpu::recorder::Recorder;
use crate::render::gpu::variant::{Pass, Variant};

/// The position with u, the normal with v, and the packed rest.
const ATTRIBUTES: [wgpu::VertexAttribute; 3] =
    wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Uint32x4];

/// All that a render pipeline is made from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PipelineKey {
    variant: Variant,
    vertices: Vertices,
    layout: Layout,
    cull: Option<Face>,
    is_mirrored: bool,
}

struct Program {
    pipeline: wgpu::RenderPipeline,
    interface: Interface,
}

impl PipelineKey {
    fn new(layout: Layout, draw: &Draw) -> Self {
        let Draw {
            variant,
            vertices,
            cull,
            is_mirrored,
            ..
        } = *draw;
        Self {
            variant,
            vertices,
            layout,
            cull,
            is_mirrored,
        }
    }

    fn goes_to_abuffer(self) -> bool {
        self.variant.has_abuffer && self.variant.pass == Pass::Blended
    }

    fn entry_points(self) -> [&'static str; 2] {
        let vertex = match self.vertices {
            Vertices::Plain => "plain_vertex",
            Vertices::Full => "full_vertex",
            Vertices::Pulled => "pulled_vertex",
            Vertices::Strokes => "stroke_vertex",
        };
        let fragment = match self.vertices {
            _ if self.goes_to_abuffer() && self.layout.is_msaa => "abuffer_msaa_fragment",
            _ if self.goes_to_abuffer() => "abuffer_fragment",
            _ if !self.layout.has_colour => "id_fragment",
            _ if self.layout.keeps_ids => "full_fragment",
            Vertices::Plain => "plain_fragment",
            _ => "colour_fragment",
        };
        [vertex, fragment]
    }

    fn vertex_buffer(self) -> Option<wgpu::VertexBufferLayout<'static>> {
        self.vertices
            .are_indexed()
            .then(|| wgpu::VertexBufferLayout {
                array_stride: size_of::<VertexRecord>() as u64,
                step_mode: wgpu::VertexStepMode::Vertex,
                attributes: &ATTRIBUTES[..if self.vertices == Vertices::Plain {
                    2
                } else {
                    3
                }],
            })
    }

    fn primitive(self) -> wgpu::PrimitiveState {
        wgpu::PrimitiveState {
            front_face: if self.is_mirrored {
                FrontFace::Cw
            } else {
                FrontFace::Ccw
            },
            cull_mode: self.cull,
            ..Default::default()
        }
    }

    fn depth(self) -> wgpu::DepthStencilState {
        let is_painted = self.variant.paints && !self.variant.pass.is_stroke();
        wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(!self.goes_to_abuffer()),
            depth_compare: Some(match (is_painted, self.goes_to_abuffer()) {
                (true, _) => CompareFunction::Always,
                (false, true) => CompareFunction::GreaterEqual,
                (false, false) => CompareFunction::Greater,
            }),
            stencil: wgpu::StencilState::default(),
            bias: wgpu::DepthBiasState::default(),
        }
    }

    fn targets(self) -> Vec<Option<wgpu::ColorTargetState>> {
        if self.goes_to_abuffer() {
            return Vec::new();
        }
        let is_blended = self.variant.pass == Pass::Blended;
        let colour = self
            .layout
            .colour_format()
            .map(|format| wgpu::ColorTargetState {
                blend: is_blended.then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                ..format.into()
            });
        let ids = self.layout.keeps_ids.then(|| ID_FORMAT.into());
        colour.into_iter().chain(ids).map(Some).collect()
    }

    fn compile(self, gpu: &Gpu) -> Result<Program> {
        let module = gpu.module(HardwareStages::LIBRARY, self.variant)?;
        let [vertex, fragment] = self.entry_points();
        let interface = module.interface(gpu, &[vertex, fragment]);
        let buffers: Vec<_> = self.vertex_buffer().into_iter().map(Some).collect();
        let pipeline = gpu
            .device
            .create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some(vertex),
                layout: Some(
                    &gpu.pipeline_layout(&[Some(&interface.layout), Some(&material_layout(gpu))]),
                ),
                vertex: wgpu::VertexState {
                    module: &module.shader,
                    entry_point: Some(vertex),
                    compilation_options: Default::default(),
                    buffers: &buffers,
                },
                primitive: self.primitive(),
                depth_stencil: Some(self.depth()),
                multisample: wgpu::MultisampleState {
                    count: self.layout.samples(),
                    ..Default::default()
                },
                fragment: Some(wgpu::FragmentState {
                    module: &module.shader,
                    entry_point: Some(fragment),
                    compilation_options: Default::default(),
                    targets: &self.targets(),
                }),
                multiview_mask: None,
                cache: None,
            });
        gpu.check()?;
        Ok(Program {
            pipeline,
            interface,
        })
    }
}

#[derive(Default)]
pub(super) struct Pipelines(Cache<PipelineKey, Program>);

/// The state that many draw calls share.
struct State {
    program: Arc<Program>,
    bind_group: wgpu::BindGroup,
}

pub(super) struct Commands<'a>(Vec<(Arc<State>, &'a Draw)>);

impl Pipelines {
    /// Finds each draw call's pipeline and bindings.
    pub fn prepare<'a>(
        &self,
        recorder: &mut Recorder,
        batches: &Batches,
        layout: Layout,
        draws: &'a [Draw],
    ) -> Result<Commands<'a>> {
        let (mut states, mut calls) = (HashMap::new(), Vec::with_capacity(draws.len()));
        for draw in draws {
            let key = PipelineKey::new(layout, draw);
            let state = match states.entry((key, draw.batch, &draw.pieces)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let program = self.0.get_or_make(key, || key.compile(&recorder.gpu))?;
                    let list = if draw.variant.pass == Pass::Lines {
                        &batches.lines
                    } else {
                        &batches.triangles
                    };
                    list.batches[draw.batch].bind(recorder);
                    if let Some(pieces) = &draw.pieces {
                        recorder.bind("pieces", pieces);
                    }
                    let bind_group = recorder.bind_group(&program.interface)?;
                    new.insert(Arc::new(State {
                        program,
                        bind_group,
                    }))
                }
            };
            calls.push((state.clone(), draw));
        }
        Ok(Commands(calls))
    }
}

impl Commands<'_> {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Draws into a viewport of this size, at the attachments' corner.
    pub fn record(&self, pass: &mut wgpu::RenderPass, size: UVec2) {
        pass.set_viewport(0.0, 0.0, size.x as f32, size.y as f32, 0.0, 1.0);
        pass.set_scissor_rect(0, 0, size.x, size.y);
        let share_state = |a: &(Arc<State>, &Draw), b: &(Arc<State>, &Draw)| {
            Arc::ptr_eq(&a.0, &b.0) && a.1.indexed == b.1.indexed
        };
        for same in self.0.chunk_by(share_state) {
            let (state, first) = &same[0];
            pass.set_pipeline(&state.program.pipeline);
            pass.set_bind_group(0, &state.bind_group, &[]);
            if let Some(indexed) = &first.indexed {
                pass.set_vertex_buffer(0, indexed.vertices.slice(indexed.first_vertex..));
                pass.set_index_buffer(indexed.indices.slice(..), wgpu::IndexFormat::Uint32);
            }
            for (_, draw) in same {
                pass.set_bind_group(1, draw.material.as_ref(), &[]);
                match draw.indexed {
                    Some(_) => pass.draw_indexed(draw.range.clone(), 0, draw.instances.clone()),
                    None => pass.draw(draw.range.clone(), draw.instances.clone()),
                }
            }
        }
    }
}
