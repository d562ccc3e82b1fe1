//! All the scene's materials in one table, and their textures in one atlas.

use super::atlas::Atlas;
use crate::render::View;
use crate::render::gpu::Gpu;
use crate::render::gpu::material::MaterialRecord;
use crate::render::gpu::recorder::Recorder;
use crate::render::gpu::scene::{GpuTopology, Materials};
use crate::render::gpu::variant::{ShadingOptions, Variant};
use crate::{Error, Material, Result, TextureFilter};

pub(crate) struct MaterialTable {
    table: wgpu::TextureView,
    atlas: Atlas,
    /// One shader serves all materials, so it can read a kind of map if any of them has one.
    has_colour_map: bool,
    has_opacity_map: bool,
    has_nearest_filter: bool,
}

impl Materials for MaterialTable {
    fn new(gpu: &Gpu) -> Self {
        Self {
            table: gpu.upload_table::<MaterialRecord>(&[]),
            atlas: Atlas::empty(gpu),
            has_colour_map: false,
            has_opacity_map: false,
            has_nearest_filter: false,
        }
    }

    fn update(&mut self, gpu: &Gpu, topologies: &[&GpuTopology]) -> Result<Vec<String>> {
        let all = || {
            topologies
                .iter()
                .flat_map(|topology| &topology.source.materials)
        };
        let (count, most) = (
            all().count(),
            gpu.max_table() as usize / size_of::<MaterialRecord>(),
        );
        if count > most {
            return Err(Error::Unavailable(format!(
                "{count} materials are over the compute back end's limit of {most}"
            )));
        }
        let warnings = self.atlas.update(gpu, topologies)?;
        let record = |material| MaterialRecord::of(material, |map| self.atlas.record(map));
        self.table = gpu.upload_table(&all().map(record).collect::<Vec<_>>());
        self.has_colour_map = all().any(|material| material.colour_map.is_some());
        self.has_opacity_map = all().any(|material| material.opacity_map.is_some());
        self.has_nearest_filter =
            (all().flat_map(Material::maps)).any(|map| map.filter == TextureFilter::Nearest);
        Ok(warnings)
    }
}

impl MaterialTable {
    pub(super) fn variant(&self, view: &View) -> Variant {
        let variant = Variant::of(view);
        let options = ShadingOptions {
            has_colour_map: self.has_colour_map,
            has_opacity_map: self.has_opacity_map,
            has_nearest_filter: self.has_nearest_filter,
            ..variant.options
        };
        Variant { options, ..variant }
    }

    pub(super) fn bind(&self, recorder: &mut Recorder) {
        recorder.bind("materials", &self.table);
        self.atlas.bind(recorder);
    }
}
