//! All the scene's materials in one table, and their textures in an atlas for each encoding.

use super::atlas::Atlas;
use crate::render::View;
use crate::render::gpu::Gpu;
use crate::render::gpu::material::{MaterialRecord, Slots};
use crate::render::gpu::recorder::Recorder;
use crate::render::gpu::scene::{GpuTopology, Materials};
use crate::render::gpu::variant::{ShadingOptions, Variant};
use crate::scene::Encoding;
use crate::{Error, MapSlot, Material, Result, TextureFilter, TextureMap};

pub(crate) struct MaterialTable {
    table: wgpu::TextureView,
    /// By `Encoding`.
    atlases: [Atlas; 2],
    /// One shader serves all materials, so it can read a kind of map if any of them has one.
    maps: Slots,
    has_metallic_roughness: bool,
    has_nearest_filter: bool,
}

impl Materials for MaterialTable {
    fn new(gpu: &Gpu) -> Self {
        Self {
            table: gpu.upload_table::<MaterialRecord>(&[]),
            atlases: [Encoding::Srgb, Encoding::Linear].map(|encoding| Atlas::empty(gpu, encoding)),
            maps: Slots::default(),
            has_metallic_roughness: false,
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
        let mut warnings = Vec::new();
        for atlas in &mut self.atlases {
            warnings = atlas.update(gpu, topologies)?;
        }
        let place = |map: &TextureMap| self.atlases[map.texture.encoding() as usize].record(map);
        let record = |material| MaterialRecord::of(material, place);
        self.table = gpu.upload_table(&all().map(record).collect::<Vec<_>>());
        self.maps = Slots::such_that(|slot| all().any(|material| material.map(slot).is_some()));
        self.has_metallic_roughness = all().any(|material| material.metallic_roughness.is_some());
        self.has_nearest_filter =
            (all().flat_map(Material::maps)).any(|map| map.filter == TextureFilter::Nearest);
        Ok(warnings)
    }
}

impl MaterialTable {
    pub(super) fn variant(&self, view: &View) -> Variant {
        let variant = Variant::of(view);
        let texture_filter = view.settings.texture_filter;
        let options = ShadingOptions {
            texture_filter,
            has_nearest_filter: texture_filter.map_or(self.has_nearest_filter, |filter| {
                filter == TextureFilter::Nearest
            }),
            ..(variant.options).for_materials(self.maps, self.has_metallic_roughness)
        };
        Variant { options, ..variant }
    }

    pub(super) fn bind(&self, recorder: &mut Recorder) {
        recorder.bind("materials", &self.table);
        self.atlases.iter().for_each(|atlas| atlas.bind(recorder));
    }
}

/// The two WGSL functions that go through the slots.
pub(super) fn map_functions(maps: Slots) -> String {
    let load = |slot: MapSlot| format!("load_map(first + {}u)", 2 * slot as u32);
    let sample = |slot: MapSlot| {
        let [pages, levels] = Atlas::names(slot.encoding());
        format!(
            "sample_map({pages}, {levels}, maps[{}], footprint)",
            slot as u32
        )
    };
    format!(
        "fn load_maps(first: u32) -> array<Map, MAP_SLOTS> {{ return {}; }}\n\
         fn sample_maps(maps: array<Map, MAP_SLOTS>, footprint: Footprint) -> array<vec4f, MAP_SLOTS> {{ return {}; }}\n",
        maps.array(load, "Map()"),
        maps.array(sample, "vec4f(1.0)")
    )
}
