//! A frame's draw calls, in order.

use std::ops::Range;

use super::scene::HardwareScene;
use crate::Shading;
use crate::render::gpu::mesh::{PieceRecord, max_items};
use crate::render::gpu::recorder::Recorder;
use crate::render::gpu::variant::{Pass, Variant};
use crate::render::{View, painter};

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
        let needs_numbers = view.outputs.has_data() || variant.pass == Pass::Blended;
        match variant.look.shading {
            _ if variant.paints || needs_numbers => Self::Pulled,
            Shading::Flat => Self::Pulled,
            Shading::Gouraud => Self::Full,
            _ if variant.look.has_tints => Self::Full,
            _ => Self::Plain,
        }
    }

    pub fn are_indexed(self) -> bool {
        matches!(self, Self::Plain | Self::Full)
    }
}

/// Primitives of one material, from one chunk.
pub(super) struct Draw {
    pub variant: Variant,
    pub vertices: Vertices,
    /// Among the chunks of lines for [`Pass::Lines`], and otherwise among those of triangles.
    pub chunk: usize,
    pub pieces: Option<wgpu::Buffer>,
    pub material: u32,
    /// Of vertices, or of indices.
    pub range: Range<u32>,
}

impl Draw {
    /// `None` for `stroke` means triangles.
    fn new(
        view: &View,
        variant: Variant,
        stroke: Option<Pass>,
        place: (usize, u32),
        primitives: Range<u32>,
    ) -> Self {
        let (chunk, material) = place;
        let own = &view.instances[0].mesh.materials[material as usize];
        let mut variant = variant.in_pass(stroke.unwrap_or(Pass::of(own, view)));
        variant.look.has_colour_map = own.colour_map.is_some();
        variant.look.has_opacity_map = own.opacity_map.is_some();
        let (vertices, each) = match variant.pass {
            Pass::Lines => (Vertices::Strokes, 6),
            Pass::Edges => (Vertices::Strokes, 18),
            _ => (Vertices::for_triangles(view, variant), 3),
        };
        Self {
            variant,
            vertices,
            chunk,
            pieces: None,
            material,
            range: each * primitives.start..each * primitives.end,
        }
    }
}

#[derive(Default)]
pub(super) struct Draws {
    /// Those that write the attachments.
    pub attached: Vec<Draw>,
    /// Those that go to the A-buffer, afterwards.
    pub listed: Vec<Draw>,
}

impl Draws {
    pub fn of(
        recorder: &mut Recorder,
        scene: &HardwareScene,
        view: &View,
        variant: Variant,
    ) -> Self {
        let by_material = |stroke: Option<Pass>| {
            let chunks = match stroke {
                Some(Pass::Lines) => &scene.mesh.lines,
                _ => &scene.mesh.triangles,
            };
            chunks
                .iter()
                .enumerate()
                .flat_map(move |(chunk, (_, groups))| {
                    groups.runs.iter().map(move |(material, run)| {
                        Draw::new(view, variant, stroke, (chunk, *material), run.clone())
                    })
                })
        };

        let mut draws = Vec::new();
        if view.paints() {
            draws = painted(recorder, scene, view, variant);
        } else if view.draws_surfaces() {
            draws.extend(by_material(None));
        }
        draws.extend(by_material(Some(Pass::Lines)));
        if view.draws_edges() {
            draws.extend(by_material(Some(Pass::Edges)));
        }
        let is_listed = |draw: &Draw| variant.has_lists && draw.variant.pass == Pass::Blended;
        let (listed, attached) = draws.into_iter().partition(is_listed);
        Self { attached, listed }
    }
}

/// The painter's pieces: a new call wherever the material or the chunk changes.
fn painted(
    recorder: &mut Recorder,
    scene: &HardwareScene,
    view: &View,
    variant: Variant,
) -> Vec<Draw> {
    let (order, mesh) = (
        painter::order(view, &mut recorder.stats).unwrap_or_default(),
        &scene.mesh,
    );
    let place = |piece: &painter::Piece| {
        let material = view.instances[0].mesh.triangle_materials[piece.triangle.index as usize];
        (mesh.chunk_of(piece.triangle.index), material)
    };
    let record = |(index, piece)| PieceRecord::of(piece, index, &mesh.triangles[place(piece).0].0);

    let mut draws = Vec::new();
    for pieces in order.chunks(max_items(&recorder.gpu)) {
        let records: Vec<_> = pieces.iter().enumerate().map(record).collect();
        let buffer = recorder.gpu.upload(&records, wgpu::BufferUsages::STORAGE);
        let mut start = 0;
        for run in pieces.chunk_by(|a, b| place(a) == place(b)) {
            let end = start + run.len() as u32;
            draws.push(Draw {
                pieces: Some(buffer.clone()),
                ..Draw::new(view, variant, None, place(&run[0]), start..end)
            });
            start = end;
        }
    }
    draws
}
