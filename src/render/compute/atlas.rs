//! Every mip level of every texture, packed into the layers of one texture.

use std::collections::HashMap;

use glam::{UVec2, UVec3};
use wgpu::{TextureFormat, TextureUsages};

use crate::render::gpu::material::{MapRecord, fit_textures};
use crate::render::gpu::recorder::Recorder;
use crate::render::gpu::{Gpu, texture_view};
use crate::scene::{MipLevel, SharedMesh};
use crate::{Error, Result, TextureMap};

/// Pages are made large enough that about this many hold everything.
const PLANNED_PAGES: u64 = 32;

pub(super) struct Atlas {
    pages: wgpu::TextureView,
    sampler: wgpu::Sampler,
    table: wgpu::TextureView,
    /// By a texture's identity: its first row in the table, its number of levels, and its size.
    entries: HashMap<usize, [u32; 3]>,
}

fn size_of_level(level: &MipLevel) -> UVec2 {
    UVec2::new(level.width, level.height)
}

fn pack_pair(pair: UVec2) -> u32 {
    pair.x | pair.y << 16
}

/// A level has a border of one texel, so that it can be filtered across its seam. Along a side
/// that spans the largest page there is no room for one, and no need: the sampler wraps the page.
fn border(size: UVec2, max_side: u32) -> UVec2 {
    size.map(|side| u32::from(side < max_side))
}

impl Atlas {
    /// Also returns warnings.
    pub fn upload(gpu: &Gpu, geometry: &SharedMesh) -> Result<(Self, Vec<String>)> {
        let max_side = gpu.max_texture_side();
        let (textures, warnings) =
            fit_textures(geometry, |side| side + 2 <= max_side || side == max_side);
        let (mut levels, mut entries) = (Vec::new(), HashMap::new());
        for fitted in textures {
            let size = pack_pair(size_of_level(&fitted.levels[0]));
            let entry = [levels.len() as u32, fitted.levels.len() as u32, size];
            entries.insert(fitted.texture.identity(), entry);
            levels.extend(fitted.levels);
        }

        let borders: Vec<_> = (levels
            .iter()
            .map(|level| border(size_of_level(level), max_side)))
        .collect();
        let sizes: Vec<_> = (levels.iter().zip(&borders))
            .map(|(level, &border)| size_of_level(level) + 2 * border)
            .collect();
        let page_size = page_size(&sizes, max_side);
        let corners = pack(&sizes, page_size);
        let pages = create_pages(gpu, page_size, &corners)?;

        let mut table = Vec::new();
        for ((level, border), corner) in levels.into_iter().zip(borders).zip(corners) {
            let width = level.width + 2 * border.x;
            gpu.write_texels(&pages, 0, corner, width, &with_border(level, border));
            let (inside, size) = (corner.truncate() + border, size_of_level(level));
            table.push([pack_pair(inside), pack_pair(size), corner.z, 0]);
            if level.texels.len() >= 1 << 20 {
                gpu.flush()?;
            }
        }
        let atlas = Self {
            pages: texture_view(&pages),
            sampler: gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u: wgpu::AddressMode::Repeat,
                address_mode_v: wgpu::AddressMode::Repeat,
                mag_filter: wgpu::FilterMode::Linear,
                min_filter: wgpu::FilterMode::Linear,
                ..Default::default()
            }),
            table: gpu.upload_table(&table),
            entries,
        };
        Ok((atlas, warnings))
    }

    pub fn record(&self, map: &TextureMap) -> MapRecord {
        let mut record = MapRecord::of(map);
        if let Some(&entry) = self.entries.get(&map.texture.identity()) {
            [record.first_level, record.level_count, record.size] = entry;
        }
        record
    }

    pub fn bind(&self, recorder: &mut Recorder) {
        recorder.bind("atlas", &self.pages);
        recorder.bind("bilinear_sampler", &self.sampler);
        recorder.bind("atlas_levels", &self.table);
    }
}

/// Wide enough for the largest level and its next beside it.
fn page_size(sizes: &[UVec2], max_side: u32) -> UVec2 {
    let largest = sizes.iter().copied().fold(UVec2::ONE, UVec2::max);
    let area: u64 = sizes
        .iter()
        .map(|size| u64::from(size.element_product()))
        .sum();
    let side = (area / PLANNED_PAGES).isqrt().min(max_side.into()) as u32;
    let roomy = UVec2::new(largest.x + largest.x / 2 + 1, largest.y);
    roomy.clamp(UVec2::splat(side), UVec2::splat(max_side))
}

/// A corner and a page for each rectangle. They go tallest first into the first shelf with room.
fn pack(sizes: &[UVec2], page_size: UVec2) -> Vec<UVec3> {
    let mut order: Vec<usize> = (0..sizes.len()).collect();
    order.sort_by_key(|&index| std::cmp::Reverse((sizes[index].y, sizes[index].x)));

    // Where the next rectangle would go on each shelf, and the next shelf.
    let (mut shelves, mut next_shelf) = (Vec::<UVec3>::new(), UVec3::ZERO);
    let mut corners = vec![UVec3::ZERO; sizes.len()];
    for index in order {
        let size = sizes[index];
        let roomy = shelves
            .iter()
            .position(|shelf| shelf.x + size.x <= page_size.x);
        let shelf = roomy.unwrap_or_else(|| {
            if next_shelf.y + size.y > page_size.y {
                next_shelf = UVec3::new(0, 0, next_shelf.z + 1);
            }
            shelves.push(next_shelf);
            next_shelf.y += size.y;
            shelves.len() - 1
        });
        corners[index] = shelves[shelf];
        shelves[shelf].x += size.x;
    }
    corners
}

fn create_pages(gpu: &Gpu, size: UVec2, corners: &[UVec3]) -> Result<wgpu::Texture> {
    let needed = corners.iter().map(|corner| corner.z + 1).max().unwrap_or(0);
    // OpenGL would take one layer for a plain texture, and a multiple of six for cubes.
    let count = needed.max(2);
    let count = count + u32::from(count % 6 == 0 && size.x == size.y);
    if count > gpu.device.limits().max_texture_array_layers {
        return Err(Error::Unavailable(
            "the textures are too many for the compute back end; use cpu or hardware".into(),
        ));
    }
    let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
    let mut descriptor = Gpu::describe_texture(size, TextureFormat::Rgba8UnormSrgb, usage);
    descriptor.size.depth_or_array_layers = count;
    Ok(gpu.device.create_texture(&descriptor))
}

/// The level's texels, inside a border taken from its opposite sides.
fn with_border(level: &MipLevel, border: UVec2) -> Vec<[u8; 4]> {
    let [width, height, across, down] =
        [level.width, level.height, border.x, border.y].map(|length| length as usize);
    let mut texels = Vec::with_capacity((width + 2 * across) * (height + 2 * down));
    for y in 0..height + 2 * down {
        let row = &level.texels[(y + height - down) % height * width..][..width];
        for part in [&row[width - across..], row, &row[..across]] {
            texels.extend_from_slice(part);
        }
    }
    texels
}
