//! Every mip level of every texture of one encoding, packed into the layers of one texture.

use std::collections::HashMap;

use glam::{UVec2, UVec3};
use wgpu::TextureUsages;

use crate::render::gpu::material::{FittedTexture, MapRecord, fit_textures, texture_format};
use crate::render::gpu::recorder::Recorder;
use crate::render::gpu::scene::GpuTopology;
use crate::render::gpu::{Gpu, extent, texture_view};
use crate::scene::{Encoding, MipLevel};
use crate::{Error, Result, Texture, TextureMap};

/// Pages are made large enough that about this many hold everything.
const PLANNED_PAGES: u64 = 32;

pub(super) struct Atlas {
    encoding: Encoding,
    pages: wgpu::TextureView,
    sampler: wgpu::Sampler,
    table: wgpu::TextureView,
    /// By a texture's identity.
    entries: HashMap<usize, Entry>,
}

struct Entry {
    /// Held so that no other texture can take its identity.
    _texture: Texture,
    /// Its largest level's row in the table, and size.
    first_level: u32,
    size: UVec2,
    /// Each level's corner and page.
    corners: Vec<UVec3>,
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
    pub fn empty(gpu: &Gpu, encoding: Encoding) -> Self {
        Self {
            encoding,
            pages: texture_view(&create_pages(gpu, encoding, UVec2::ONE, 2)),
            sampler: gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u: wgpu::AddressMode::Repeat,
                address_mode_v: wgpu::AddressMode::Repeat,
                mag_filter: wgpu::FilterMode::Linear,
                min_filter: wgpu::FilterMode::Linear,
                ..Default::default()
            }),
            table: gpu.upload_table::<[u32; 4]>(&[]),
            entries: HashMap::new(),
        }
    }

    /// From now on it holds just these meshes' textures. Returns warnings, about any encoding.
    pub fn update(&mut self, gpu: &Gpu, topologies: &[&GpuTopology]) -> Result<Vec<String>> {
        let max_side = gpu.max_texture_side();
        let (mut textures, warnings) =
            fit_textures(topologies, |side| side + 2 <= max_side || side == max_side);
        textures.retain(|fitted| fitted.texture.encoding() == self.encoding);
        let is_held =
            |fitted: &FittedTexture| self.entries.contains_key(&fitted.texture.identity());
        if textures.len() != self.entries.len() || !textures.iter().all(is_held) {
            self.repack(gpu, &textures)?;
        }
        Ok(warnings)
    }

    /// Makes new pages. Textures that the old ones hold are copied on the GPU, not uploaded again.
    fn repack(&mut self, gpu: &Gpu, textures: &[FittedTexture]) -> Result<()> {
        let max_side = gpu.max_texture_side();
        let border_of = |level| border(size_of_level(level), max_side);
        let outer_size = |level| size_of_level(level) + 2 * border_of(level);
        let sizes: Vec<_> = textures
            .iter()
            .flat_map(|fitted| fitted.levels)
            .map(outer_size)
            .collect();
        let page_size = page_size(&sizes, max_side);
        let corners = pack(&sizes, page_size);
        let pages = create_pages(
            gpu,
            self.encoding,
            page_size,
            page_count(gpu, page_size, &corners)?,
        );

        let mut copies = gpu.device.create_command_encoder(&Default::default());
        let (mut table, mut entries) = (Vec::new(), HashMap::new());
        for &FittedTexture { texture, levels } in textures {
            let entry = Entry {
                _texture: texture.clone(),
                first_level: table.len() as u32,
                size: size_of_level(&levels[0]),
                corners: corners[table.len()..][..levels.len()].to_vec(),
            };
            let old = self.entries.get(&texture.identity());
            for (index, (level, &corner)) in levels.iter().zip(&entry.corners).enumerate() {
                let (border, size) = (border_of(level), outer_size(level));
                if let Some(old) = old {
                    let from = texel_at(self.pages.texture(), old.corners[index]);
                    copies.copy_texture_to_texture(from, texel_at(&pages, corner), extent(size));
                } else {
                    gpu.write_texels(&pages, 0, corner, size.x, &with_border(level, border));
                    if level.len() >= 1 << 20 {
                        gpu.flush()?;
                    }
                }
                let inside = corner.truncate() + border;
                table.push([
                    pack_pair(inside),
                    pack_pair(size_of_level(level)),
                    corner.z,
                    0,
                ]);
            }
            entries.insert(texture.identity(), entry);
        }
        gpu.queue.submit([copies.finish()]);
        (self.pages, self.table, self.entries) =
            (texture_view(&pages), gpu.upload_table(&table), entries);
        Ok(())
    }

    pub fn record(&self, map: &TextureMap) -> MapRecord {
        let mut record = MapRecord::of(map);
        if let Some(entry) = self.entries.get(&map.texture.identity()) {
            (record.first_level, record.size) = (entry.first_level, pack_pair(entry.size));
            record.level_count = entry.corners.len() as u32;
        }
        record
    }

    pub fn bind(&self, recorder: &mut Recorder) {
        let [pages, levels] = Self::names(self.encoding);
        recorder.bind(pages, &self.pages);
        recorder.bind("bilinear_sampler", &self.sampler);
        recorder.bind(levels, &self.table);
    }

    /// The shaders' names for the pages and for the table of levels.
    pub fn names(encoding: Encoding) -> [&'static str; 2] {
        match encoding {
            Encoding::Srgb => ["srgb_atlas", "srgb_levels"],
            Encoding::Linear => ["linear_atlas", "linear_levels"],
        }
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

fn page_count(gpu: &Gpu, size: UVec2, corners: &[UVec3]) -> Result<u32> {
    let needed = corners.iter().map(|corner| corner.z + 1).max().unwrap_or(0);
    // OpenGL would take one layer for a plain texture, and a multiple of six for cubes.
    let count = needed.max(2);
    let count = count + u32::from(count % 6 == 0 && size.x == size.y);
    if count > gpu.device.limits().max_texture_array_layers {
        return Err(Error::Unavailable(
            "the textures are too many for the compute back end; use cpu or hardware".into(),
        ));
    }
    Ok(count)
}

fn create_pages(gpu: &Gpu, encoding: Encoding, size: UVec2, count: u32) -> wgpu::Texture {
    let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST | TextureUsages::COPY_SRC;
    let mut descriptor = Gpu::describe_texture(size, texture_format(encoding), usage);
    descriptor.size.depth_or_array_layers = count;
    gpu.device.create_texture(&descriptor)
}

fn texel_at(pages: &wgpu::Texture, UVec3 { x, y, z }: UVec3) -> wgpu::TexelCopyTextureInfo<'_> {
    wgpu::TexelCopyTextureInfo {
        origin: wgpu::Origin3d { x, y, z },
        ..pages.as_image_copy()
    }
}

/// The level's texels, inside a border taken from its opposite sides.
fn with_border(level: &MipLevel, border: UVec2) -> Vec<[u8; 4]> {
    let [width, height, across, down] =
        [level.width, level.height, border.x, border.y].map(|length| length as usize);
    let mut texels = Vec::with_capacity((width + 2 * across) * (height + 2 * down));
    for y in 0..height + 2 * down {
        let row = Vec::from_iter(level.row(((y + height - down) % height) as u32));
        for part in [&row[width - across..], &row, &row[..across]] {
            texels.extend_from_slice(part);
        }
    }
    texels
}
