//! A bind group for each material, and a texture for each image.

use std::collections::HashMap;
use std::sync::OnceLock;

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, UVec3};
use wgpu::{AddressMode, FilterMode, TextureUsages};

use crate::render::gpu::material::{
    FittedTexture, MapRecord, MaterialRecord, Slots, fit_textures, texture_format,
};
use crate::render::gpu::programs::{Cache, buffer_binding};
use crate::render::gpu::recorder::Resource;
use crate::render::gpu::scene::{GpuTopology, Materials, address};
use crate::render::gpu::{Gpu, texture_view};
use crate::scene::{Encoding, MipLevel, Topology};
use crate::{MapSlot, Material, Result, TextureFilter, TextureMap, Wrap};

/// `DrawnMaterial` in `shaders/hardware/shade.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct MaterialUniform {
    record: MaterialRecord,
    first_primitive: u32,
    padding: [u32; 3],
}

/// Its keys are addresses. Each update drops those that have gone, and a scene's new meshes and
/// textures are made before its old ones go, so none is ever mistaken for another.
pub(crate) struct MaterialGroups {
    gpu: Gpu,
    layout: wgpu::BindGroupLayout,
    /// By topology, then by material; `None` for one that nothing uses.
    groups: HashMap<usize, Vec<Option<Groups>>>,
    /// By identity.
    textures: HashMap<usize, wgpu::TextureView>,
    /// Bound, and never read, where a material has no map.
    blank: wgpu::TextureView,
    samplers: Cache<([Wrap; 2], TextureFilter), wgpu::Sampler>,
}

/// One material's uniform, and its bind groups, each made when it is first drawn: with its maps' own
/// filters, and with each filter that the settings may ask for.
struct Groups {
    uniform: wgpu::Buffer,
    by_filter: [OnceLock<wgpu::BindGroup>; 1 + TextureFilter::ALL.len()],
}

impl Groups {
    fn new(gpu: &Gpu, material: &Material, first_primitive: u32) -> Self {
        Self {
            uniform: gpu.uniform(MaterialUniform {
                record: MaterialRecord::of(material, MapRecord::of),
                first_primitive,
                padding: [0; 3],
            }),
            by_filter: Default::default(),
        }
    }
}

impl Materials for MaterialGroups {
    fn new(gpu: &Gpu) -> Self {
        let (size, usage) = (
            UVec2::ONE,
            TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
        );
        let blank = Gpu::describe_texture(size, texture_format(Encoding::Srgb), usage);
        let blank = gpu.device.create_texture(&blank);
        gpu.write_texels(&blank, 0, UVec3::ZERO, 1, &[[u8::MAX; 4]]);
        Self {
            gpu: gpu.clone(),
            layout: material_layout(gpu),
            groups: HashMap::new(),
            textures: HashMap::new(),
            blank: texture_view(&blank),
            samplers: Cache::default(),
        }
    }

    fn update(&mut self, gpu: &Gpu, topologies: &[&GpuTopology]) -> Result<Vec<String>> {
        let (fitted, warnings) = fit_textures(topologies, |side| side <= gpu.max_texture_side());
        let mut old_textures = std::mem::take(&mut self.textures);
        for FittedTexture { texture, levels } in fitted {
            let uploaded = match old_textures.remove(&texture.identity()) {
                Some(kept) => kept,
                None => {
                    let new = upload_levels(gpu, levels, texture.encoding());
                    gpu.flush()?;
                    new
                }
            };
            self.textures.insert(texture.identity(), uploaded);
        }

        let mut old_groups = std::mem::take(&mut self.groups);
        for topology in topologies {
            let key = address(&*topology.source);
            let groups = old_groups.remove(&key).unwrap_or_else(|| {
                (topology
                    .source
                    .materials
                    .iter()
                    .zip(&topology.first_primitives))
                .map(|(material, &first)| Some(Groups::new(gpu, material, first?)))
                .collect()
            });
            self.groups.insert(key, groups);
        }
        Ok(warnings)
    }
}

impl MaterialGroups {
    pub(super) fn get(
        &self,
        mesh: &Topology,
        material: u32,
        filter: Option<TextureFilter>,
    ) -> Option<wgpu::BindGroup> {
        let groups = self.groups[&address(mesh)][material as usize].as_ref()?;
        let make = || {
            let material = mesh.materials[material as usize].filtered(filter);
            let maps = (MapSlot::ALL.iter())
                .flat_map(|&slot| self.texture_and_sampler(material.map(slot)));
            let resources = [Resource::from(&groups.uniform)].into_iter().chain(maps);
            (self.gpu).bind_group(&self.layout, &(0..).zip(resources).collect::<Vec<_>>())
        };
        let group = &groups.by_filter[filter.map_or(0, |filter| 1 + filter as usize)];
        Some(group.get_or_init(make).clone())
    }

    fn texture_and_sampler(&self, map: Option<&TextureMap>) -> [Resource; 2] {
        let texture = map.and_then(|map| self.textures.get(&map.texture.identity()));
        let (wraps, filter) = map.map_or_else(Default::default, |map| (map.wraps(), map.filter));
        let make = || Ok(sampler(&self.gpu, wraps, filter));
        let sampler =
            (self.samplers.get_or_make((wraps, filter), make)).expect("making one cannot fail");
        [texture.unwrap_or(&self.blank).into(), (&*sampler).into()]
    }
}

/// In WGSL: a texture and a sampler for each slot, and the function that reads them.
pub(super) fn map_declarations(maps: Slots) -> String {
    let declare = |&slot: &MapSlot| {
        let binding = 1 + 2 * slot as u32;
        format!(
            "@group(1) @binding({binding}) var {slot}_texture: texture_2d<f32>;\n\
             @group(1) @binding({}) var {slot}_sampler: sampler;\n",
            binding + 1
        )
    };
    let sample = |slot: MapSlot| {
        format!(
            "textureSample({slot}_texture, {slot}_sampler, place_in({}u, uv))",
            slot as u32
        )
    };
    let variables: String = MapSlot::ALL.iter().map(declare).collect();
    let samples = maps.array(sample, "vec4f(1.0)");
    format!(
        "{variables}fn sample_maps(uv: vec2f) -> array<vec4f, MAP_SLOTS> {{ return {samples}; }}\n"
    )
}

fn sampler(gpu: &Gpu, wraps: [Wrap; 2], filter: TextureFilter) -> wgpu::Sampler {
    let [address_mode_u, address_mode_v] = wraps.map(|wrap| match wrap {
        Wrap::Repeat => AddressMode::Repeat,
        Wrap::Clamp => AddressMode::ClampToEdge,
        Wrap::Mirror => AddressMode::MirrorRepeat,
    });
    let within_a_level = match filter {
        TextureFilter::Nearest => FilterMode::Nearest,
        TextureFilter::Bilinear | TextureFilter::Trilinear => FilterMode::Linear,
    };
    gpu.device.create_sampler(&wgpu::SamplerDescriptor {
        address_mode_u,
        address_mode_v,
        mag_filter: within_a_level,
        min_filter: within_a_level,
        mipmap_filter: wgpu::MipmapFilterMode::Linear,
        lod_max_clamp: if filter == TextureFilter::Trilinear {
            32.0
        } else {
            0.0
        },
        ..Default::default()
    })
}

/// Group 1 of `shaders/hardware/shade.wgsl`. wgpu takes equal layouts to be the same.
pub(super) fn material_layout(gpu: &Gpu) -> wgpu::BindGroupLayout {
    let uniform = buffer_binding(wgpu::BufferBindingType::Uniform);
    let texture = wgpu::BindingType::Texture {
        sample_type: wgpu::TextureSampleType::Float { filterable: true },
        view_dimension: wgpu::TextureViewDimension::D2,
        multisampled: false,
    };
    let sampler = wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
    let maps = MapSlot::ALL.iter().flat_map(|_| [texture, sampler]);
    let entry = |(ty, binding)| wgpu::BindGroupLayoutEntry {
        binding,
        visibility: match binding {
            0 => wgpu::ShaderStages::VERTEX_FRAGMENT,
            _ => wgpu::ShaderStages::FRAGMENT,
        },
        ty,
        count: None,
    };
    let entries: Vec<_> = [uniform]
        .into_iter()
        .chain(maps)
        .zip(0..)
        .map(entry)
        .collect();
    gpu.device
        .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &entries,
        })
}

fn upload_levels(gpu: &Gpu, levels: &[MipLevel], encoding: Encoding) -> wgpu::TextureView {
    const BAND: u32 = 256;
    let size = UVec2::new(levels[0].width, levels[0].height);
    let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
    let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
        mip_level_count: levels.len() as u32,
        ..Gpu::describe_texture(size, texture_format(encoding), usage)
    });
    for (level, index) in levels.iter().zip(0..) {
        // A band at a time, so that no whole level is unpacked at once.
        for top in (0..level.height).step_by(BAND as usize) {
            let band = (top..level.height.min(top + BAND)).flat_map(|y| level.row(y));
            let corner = UVec3::new(0, top, 0);
            gpu.write_texels(&texture, index, corner, level.width, &Vec::from_iter(band));
        }
    }
    texture_view(&texture)
}
