//! What `hardware` uploads once: index buffers grouped by material, and a bind group for each.

use std::collections::HashMap;
use std::ops::Range;

use glam::{UVec2, UVec3};
use wgpu::{BufferUsages, TextureFormat, TextureUsages};

use crate::render::gpu::material::{MapRecord, MaterialRecord, fit_textures};
use crate::render::gpu::mesh::{GpuMesh, PieceRecord, PrimitiveRecord, Records};
use crate::render::gpu::programs::buffer_binding;
use crate::render::gpu::recorder::Resource;
use crate::render::gpu::{Gpu, texture_view};
use crate::scene::{MipLevel, SharedMesh};
use crate::{Result, TextureMap};

/// A chunk's primitives, grouped by material. Groups come in the order of their first primitives,
/// and each keeps the file's order, so most ties in depth go to the earlier primitive.
pub(super) struct Groups {
    pub indices: wgpu::Buffer,
    /// The same order, as indices of primitives.
    pub by_material: wgpu::Buffer,
    /// Each material, and its primitives' places in that order.
    pub runs: Vec<(u32, Range<u32>)>,
}

impl Groups {
    fn upload(gpu: &Gpu, primitives: &[PrimitiveRecord], first_users: &[Option<u32>]) -> Self {
        let material = |index: u32| primitives[index as usize].material();
        let mut order: Vec<u32> = (0..primitives.len() as u32).collect();
        order.sort_by_key(|&index| first_users[material(index) as usize]);
        let indices: Vec<_> = (order
            .iter()
            .map(|&index| primitives[index as usize].vertices))
        .collect();

        let mut end = 0;
        let run = |same: &[u32]| {
            let start = end;
            end += same.len() as u32;
            (material(same[0]), start..end)
        };
        Self {
            indices: gpu.upload(&indices, BufferUsages::INDEX),
            by_material: gpu.upload(&order, BufferUsages::STORAGE),
            runs: (order.chunk_by(|&a, &b| material(a) == material(b)).map(run)).collect(),
        }
    }
}

pub(crate) struct HardwareScene {
    pub(super) mesh: GpuMesh<Groups>,
    pub(super) material_layout: wgpu::BindGroupLayout,
    /// `None` for a material that nothing uses.
    pub(super) materials: Vec<Option<wgpu::BindGroup>>,
    /// Stands in for the painter's pieces where there are none.
    pub(super) no_pieces: wgpu::Buffer,
}

impl HardwareScene {
    /// Also returns warnings.
    pub(super) fn upload(gpu: &Gpu, geometry: &SharedMesh) -> Result<(Self, Vec<String>)> {
        let mut first_users = vec![None; geometry.materials.len()];
        let mesh = GpuMesh::upload(gpu, geometry, Records::buffer, |first, primitives| {
            for (primitive, number) in primitives.iter().zip(first..) {
                first_users[primitive.material() as usize].get_or_insert(number);
            }
            Groups::upload(gpu, primitives, &first_users)
        })?;

        let (textures, warnings) = Textures::upload(gpu, geometry)?;
        let material_layout = material_layout(gpu);
        let bind_group = |material: &crate::Material, first_user| {
            let mut record = MaterialRecord::of(material, MapRecord::of);
            record.first_user = first_user;
            let uniform = gpu.uniform(record);
            let [colour, opacity] = [&material.colour_map, &material.opacity_map]
                .map(|map| textures.resources(map.as_ref()));
            let resources = [uniform.binding()].into_iter().chain(colour).chain(opacity);
            let entries: Vec<_> = (resources.zip(0..))
                .map(|(resource, binding)| wgpu::BindGroupEntry { binding, resource })
                .collect();
            gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &material_layout,
                entries: &entries,
            })
        };
        let materials = (geometry.materials.iter().zip(first_users))
            .map(|(material, first_user)| Some(bind_group(material, first_user?)))
            .collect();
        let scene = Self {
            mesh,
            material_layout,
            materials,
            no_pieces: gpu.upload::<PieceRecord>(&[], BufferUsages::STORAGE),
        };
        Ok((scene, warnings))
    }
}

/// Group 1 of `shaders/hardware/shade.wgsl`.
fn material_layout(gpu: &Gpu) -> wgpu::BindGroupLayout {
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

struct Textures {
    by_identity: HashMap<usize, wgpu::TextureView>,
    /// Bound, and never read, where a material has no map.
    blank: wgpu::TextureView,
    repeating: wgpu::Sampler,
    clamping: wgpu::Sampler,
}

impl Textures {
    fn upload(gpu: &Gpu, geometry: &SharedMesh) -> Result<(Self, Vec<String>)> {
        let (fitted, warnings) = fit_textures(geometry, |side| side <= gpu.max_texture_side());
        let mut by_identity = HashMap::new();
        for fitted in fitted {
            by_identity.insert(fitted.texture.identity(), upload_levels(gpu, fitted.levels));
            gpu.flush()?;
        }
        let trilinear = |address_mode| {
            gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u: address_mode,
                address_mode_v: address_mode,
                mag_filter: wgpu::FilterMode::Linear,
                min_filter: wgpu::FilterMode::Linear,
                mipmap_filter: wgpu::MipmapFilterMode::Linear,
                ..Default::default()
            })
        };
        let blank = MipLevel {
            width: 1,
            height: 1,
            texels: vec![[255; 4]],
        };
        let textures = Self {
            by_identity,
            blank: upload_levels(gpu, &[blank]),
            repeating: trilinear(wgpu::AddressMode::Repeat),
            clamping: trilinear(wgpu::AddressMode::ClampToEdge),
        };
        Ok((textures, warnings))
    }

    /// A map's texture and sampler.
    fn resources(&self, map: Option<&TextureMap>) -> [wgpu::BindingResource<'_>; 2] {
        let texture = map.and_then(|map| self.by_identity.get(&map.texture.identity()));
        let sampler = match map {
            Some(map) if map.clamp => &self.clamping,
            _ => &self.repeating,
        };
        [texture.unwrap_or(&self.blank).binding(), sampler.binding()]
    }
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
