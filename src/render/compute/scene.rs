//! What `compute` uploads once.

use super::atlas::Atlas;
use crate::render::View;
use crate::render::gpu::Gpu;
use crate::render::gpu::material::MaterialRecord;
use crate::render::gpu::mesh::{GpuMesh, PrimitiveRecord, Records};
use crate::render::gpu::recorder::Recorder;
use crate::render::gpu::variant::{Pass, Variant};
use crate::scene::SharedMesh;
use crate::{Error, Result};

/// The materials in a chunk, so that it can skip the passes that would draw nothing of it.
pub(super) struct Kinds {
    /// One material of each kind that it has.
    examples: Vec<usize>,
}

impl Kinds {
    fn of(geometry: &SharedMesh, primitives: &[PrimitiveRecord]) -> Self {
        let kind = |index: usize| {
            let material = &geometry.materials[index];
            usize::from(material.is_transparent()) + usize::from(material.has_cutouts())
        };
        let mut examples = [None; 3];
        for run in primitives.chunk_by(|a, b| a.material() == b.material()) {
            let index = run[0].material() as usize;
            examples[kind(index)] = Some(index);
        }
        Self {
            examples: examples.into_iter().flatten().collect(),
        }
    }

    pub fn has(&self, pass: Pass, view: &View) -> bool {
        (self.examples.iter())
            .any(|&index| Pass::of(&view.instances[0].mesh.materials[index], view) == pass)
    }
}

pub(crate) struct ComputeScene {
    pub(super) mesh: GpuMesh<Kinds>,
    materials: wgpu::TextureView,
    atlas: Atlas,
}

impl ComputeScene {
    /// Also returns warnings.
    pub(super) fn upload(gpu: &Gpu, geometry: &SharedMesh) -> Result<(Self, Vec<String>)> {
        let most = gpu.max_table() as usize / size_of::<MaterialRecord>();
        if geometry.materials.len() > most {
            return Err(Error::Unavailable(format!(
                "{} materials are over the compute back end's limit of {most}",
                geometry.materials.len()
            )));
        }
        let (atlas, warnings) = Atlas::upload(gpu, geometry)?;
        let materials: Vec<_> = (geometry.materials.iter())
            .map(|material| MaterialRecord::of(material, |map| atlas.record(map)))
            .collect();
        let scene = Self {
            mesh: GpuMesh::upload(gpu, geometry, Records::table, |_, primitives| {
                Kinds::of(geometry, primitives)
            })?,
            materials: gpu.upload_table(&materials),
            atlas,
        };
        Ok((scene, warnings))
    }

    /// One shader serves all materials, so it reads a kind of map if any of them has one.
    pub(super) fn variant(&self, view: &View) -> Variant {
        let materials = || view.instances[0].mesh.materials.iter();
        let mut variant = Variant::of(view);
        variant.look.has_colour_map = materials().any(|material| material.colour_map.is_some());
        variant.look.has_opacity_map = materials().any(|material| material.opacity_map.is_some());
        variant
    }

    pub(super) fn bind(&self, recorder: &mut Recorder) {
        recorder.bind("materials", &self.materials);
        self.atlas.bind(recorder);
    }
}
