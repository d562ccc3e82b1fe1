//! A bind group for each material, and a texture for each image.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, UVec3};
use wgpu::{AddressMode, FilterMode, TextureFormat, TextureUsages};

use crate::render::gpu::material::{FittedTexture, MapRecord, MaterialRecord, fit_textures};
use crate::render::gpu::programs::buffer_binding;
use crate::render::gpu::recorder::Resource;
use crate::render::gpu::scene::{GpuTopology, Materials, address};
use crate::render::gpu::{Gpu, texture_view};
use crate::scene::{MipLevel, Topology};
use crate::{Material, Result, TextureFilter, TextureMap, Wrap};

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
    layout: wgpu::BindGroupLayout,
    /// By topology, then by material; `None` for one that nothing uses.
    groups: HashMap<usize, Vec<Option<wgpu::BindGroup>>>,
    /// By identity.
    textures: HashMap<usize, wgpu::TextureView>,
    /// Bound, and never read, where a material has no map.
    blank: wgpu::TextureView,
    samplers: HashMap<([Wrap; 2], TextureFilter), wgpu::Sampler>,
}

impl Materials for MaterialGroups {
    fn new(gpu: &Gpu) -> Self {
        let blank = MipLevel {
            width: 1,
            height: 1,
            texels: vec![[255; 4]],
        };
        Self {
            layout: material_layout(gpu),
            groups: HashMap::new(),
            textures: HashMap::new(),
            blank: upload_levels(gpu, &[blank]),
            samplers: HashMap::new(),
        }
    }

    fn update(&mut self, gpu: &Gpu, topologies: &[&GpuTopology]) -> Result<Vec<String>> {
        let (fitted, warnings) = fit_textures(topologies, |side| side <= gpu.max_texture_side());
        let mut old_textures = std::mem::take(&mut self.textures);
        for FittedTexture { texture, levels } in fitted {
            let uploaded = match old_textures.remove(&texture.identity()) {
                Some(kept) => kept,
                None => {
                    let new = upload_levels(gpu, levels);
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
                .map(|(material, &first)| Some(self.bind_group(gpu, material, first?)))
                .collect()
            });
            self.groups.insert(key, groups);
        }
        Ok(warnings)
    }
}

impl MaterialGroups {
    pub(super) fn get(&self, mesh: &Topology, material: u32) -> Option<wgpu::BindGroup> {
        self.groups[&address(mesh)][material as usize].clone()
    }

    fn bind_group(
        &mut self,
        gpu: &Gpu,
        material: &Material,
        first_primitive: u32,
    ) -> wgpu::BindGroup {
        let record = MaterialRecord::of(material, MapRecord::of);
        let uniform = gpu.uniform(MaterialUniform {
            record,
            first_primitive,
            padding: [0; 3],
        });
        let mut resources = vec![Resource::Buffer(uniform)];
        for map in [&material.colour_map, &material.opacity_map] {
            resources.extend(self.texture_and_sampler(gpu, map.as_ref()));
        }
        gpu.bind_group(&self.layout, &(0..).zip(resources).collect::<Vec<_>>())
    }

    fn texture_and_sampler(&mut self, gpu: &Gpu, map: Option<&TextureMap>) -> [Resource; 2] {
        let texture = map.and_then(|map| self.textures.get(&map.texture.identity()));
        let (wraps, filter) = map.map_or_else(Default::default, |map| (map.wraps(), map.filter));
        let sampler = self
            .samplers
            .entry((wraps, filter))
            .or_insert_with(|| sampler(gpu, wraps, filter));
        [texture.unwrap_or(&self.blank).into(), (&*sampler).into()]
    }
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
    let entries: Vec<_> = ([uniform, texture, sampler, texture, sampler]
        .into_iter()
        .zip(0..))
    .map(|(ty, binding)| wgpu::BindGroupLayoutEntry {
        binding,
        visibility: wgpu::ShaderStages::VERTEX_FRAGMENT,
        ty,
        count: None,
    })
    .collect();
    gpu.device
        .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &entries,
        })
}

fn upload_levels(gpu: &Gpu, levels: &[MipLevel]) -> wgpu::TextureView {
    let size = UVec2::new(levels[0].width, levels[0].height);
    let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
    let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
        mip_level_count: levels.len() as u32,
        ..Gpu::describe_texture(size, TextureFormat::Rgba8UnormSrgb, usage)
    });
    for (level, index) in levels.iter().zip(0..) {
        gpu.write_texels(&texture, index, UVec3::ZERO, level.width, &level.texels);
    }
    texture_view(&texture)
}
