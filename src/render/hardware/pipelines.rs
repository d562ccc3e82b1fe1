//! Render pipelines, and draw calls made ready to record.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use glam::UVec2;
use wgpu::{CompareFunction, Face, FrontFace};

use super::HardwareStages;
use super::attachments::{CLAIM_FORMAT, DEPTH_FORMAT, Layout};
use super::draws::{Draw, Vertices};
use super::scene::HardwareScene;
use crate::render::View;
use crate::render::gpu::Gpu;
use crate::render::gpu::backend::Stages;
use crate::render::gpu::mesh::Records;
use crate::render::gpu::mesh::VertexRecord;
use crate::render::gpu::programs::{Cache, Interface};
use crate::render::gpu::recorder::Recorder;
use crate::render::gpu::variant::{Pass, Variant};
use crate::{Cull, Result};

/// The position with u, the normal with v, and the tint.
const ATTRIBUTES: [wgpu::VertexAttribute; 3] =
    wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Float32x3];

/// All that a render pipeline is made from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Recipe {
    variant: Variant,
    vertices: Vertices,
    layout: Layout,
    cull: Cull,
    is_mirrored: bool,
}

struct Program {
    pipeline: wgpu::RenderPipeline,
    interface: Interface,
}

impl Recipe {
    fn new(view: &View, layout: Layout, draw: &Draw) -> Self {
        let is_stroke = draw.variant.pass.is_stroke();
        Self {
            variant: draw.variant,
            vertices: draw.vertices,
            layout,
            cull: if is_stroke {
                Cull::None
            } else {
                view.settings.cull
            },
            is_mirrored: view.instances[0].is_mirrored,
        }
    }

    fn is_listed(self) -> bool {
        self.variant.has_lists && self.variant.pass == Pass::Blended
    }

    fn entry_points(self) -> [&'static str; 2] {
        let vertex = match self.vertices {
            Vertices::Plain => "plain_vertex",
            Vertices::Full => "full_vertex",
            Vertices::Pulled => "pulled_vertex",
            Vertices::Strokes => "stroke_vertex",
        };
        let fragment = match self.vertices {
            _ if self.is_listed() && self.layout.is_msaa => "listed_msaa_fragment",
            _ if self.is_listed() => "listed_fragment",
            Vertices::Plain => "plain_fragment",
            _ => "full_fragment",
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
            cull_mode: match self.cull {
                Cull::None => None,
                Cull::Back => Some(Face::Back),
                Cull::Front => Some(Face::Front),
            },
            ..Default::default()
        }
    }

    fn depth(self) -> wgpu::DepthStencilState {
        let is_painted = self.variant.paints && !self.variant.pass.is_stroke();
        wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(!self.is_listed()),
            depth_compare: Some(match (is_painted, self.is_listed()) {
                (true, _) => CompareFunction::Always,
                (false, true) => CompareFunction::GreaterEqual,
                (false, false) => CompareFunction::Greater,
            }),
            stencil: wgpu::StencilState::default(),
            bias: wgpu::DepthBiasState::default(),
        }
    }

    fn targets(self) -> Vec<Option<wgpu::ColorTargetState>> {
        if self.is_listed() {
            return Vec::new();
        }
        let is_blended = self.variant.pass == Pass::Blended;
        let colour = wgpu::ColorTargetState {
            blend: is_blended.then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
            ..self.layout.colour_format().into()
        };
        let claims = self.layout.is_unloaded.then(|| CLAIM_FORMAT.into());
        [colour].into_iter().chain(claims).map(Some).collect()
    }

    fn compile(self, gpu: &Gpu, scene: &HardwareScene) -> Result<Program> {
        let module = gpu.module(HardwareStages::LIBRARY, self.variant)?;
        let [vertex, fragment] = self.entry_points();
        let interface = module.interface(gpu, &[vertex, fragment]);
        let buffers: Vec<_> = self.vertex_buffer().into_iter().map(Some).collect();
        let pipeline = gpu
            .device
            .create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some(vertex),
                layout: Some(
                    &gpu.pipeline_layout(&[Some(&interface.layout), Some(&scene.material_layout)]),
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
pub(super) struct Pipelines(Cache<Recipe, Program>);

/// The state that many draw calls share: all but the material.
struct State<'a> {
    program: Arc<Program>,
    bind_group: wgpu::BindGroup,
    vertices_and_indices: Option<[&'a wgpu::Buffer; 2]>,
}

pub(super) struct Commands<'a> {
    scene: &'a HardwareScene,
    calls: Vec<(Arc<State<'a>>, &'a Draw)>,
}

impl Pipelines {
    /// Finds each draw call's pipeline and bindings.
    pub fn prepare<'a>(
        &self,
        recorder: &mut Recorder,
        scene: &'a HardwareScene,
        view: &View,
        layout: Layout,
        draws: &'a [Draw],
    ) -> Result<Commands<'a>> {
        let (mut states, mut calls) = (HashMap::new(), Vec::with_capacity(draws.len()));
        for draw in draws {
            let recipe = Recipe::new(view, layout, draw);
            let state = match states.entry((recipe, draw.chunk, &draw.pieces)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    new.insert(Arc::new(self.state(recorder, scene, recipe, draw)?))
                }
            };
            calls.push((state.clone(), draw));
        }
        Ok(Commands { scene, calls })
    }

    fn state<'a>(
        &self,
        recorder: &mut Recorder,
        scene: &'a HardwareScene,
        recipe: Recipe,
        draw: &Draw,
    ) -> Result<State<'a>> {
        let program = self
            .0
            .get_or_make(recipe, || recipe.compile(&recorder.gpu, scene))?;
        let (chunk, groups) = match draw.variant.pass {
            Pass::Lines => &scene.mesh.lines[draw.chunk],
            _ => &scene.mesh.triangles[draw.chunk],
        };
        chunk.bind(recorder);
        recorder.bind("by_material", &groups.by_material);
        recorder.bind("pieces", draw.pieces.as_ref().unwrap_or(&scene.no_pieces));
        Ok(State {
            bind_group: recorder.bind_group(&program.interface)?,
            program,
            vertices_and_indices: match &chunk.vertices {
                Records::Buffer(vertices) if draw.vertices.are_indexed() => {
                    Some([vertices, &groups.indices])
                }
                _ => None,
            },
        })
    }
}

impl Commands<'_> {
    /// Draws into a window of this size, at the attachments' corner.
    pub fn record(&self, pass: &mut wgpu::RenderPass, size: UVec2) {
        pass.set_viewport(0.0, 0.0, size.x as f32, size.y as f32, 0.0, 1.0);
        pass.set_scissor_rect(0, 0, size.x, size.y);
        for same in self.calls.chunk_by(|a, b| Arc::ptr_eq(&a.0, &b.0)) {
            let state = &same[0].0;
            pass.set_pipeline(&state.program.pipeline);
            pass.set_bind_group(0, &state.bind_group, &[]);
            if let Some([vertices, indices]) = state.vertices_and_indices {
                pass.set_vertex_buffer(0, vertices.slice(..));
                pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
            }
            for (_, draw) in same {
                pass.set_bind_group(
                    1,
                    self.scene.materials[draw.material as usize].as_ref(),
                    &[],
                );
                if draw.vertices.are_indexed() {
                    pass.draw_indexed(draw.range.clone(), 0, 0..1);
                } else {
                    pass.draw(draw.range.clone(), 0..1);
                }
            }
        }
    }
}
