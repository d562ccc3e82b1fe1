//! The finished picture on the GPU, and reading it back.

use glam::UVec2;
use wgpu::{TextureFormat, TextureUsages};

use super::recorder::Recorder;
use super::region::Rectangle;
use super::{Gpu, memory, texture_view};
use crate::render::{Buffers, View};
use crate::{Frame, Result};

/// The most bytes that are read back in one step.
const MAX_STRIP_BYTES: u64 = 64 << 20;

/// As much of the picture as one texture can hold: usually all of it.
pub(super) struct Page {
    pub area: Rectangle,
    pub colours: wgpu::Texture,
    depths_and_numbers: Option<[wgpu::Texture; 2]>,
}

impl Page {
    fn new(gpu: &Gpu, area: Rectangle, has_numbers: bool) -> Self {
        let texture = |format, usage| {
            let usage = usage | TextureUsages::STORAGE_BINDING | TextureUsages::COPY_SRC;
            (gpu.device).create_texture(&Gpu::describe_texture(area.size, format, usage))
        };
        let words = |()| texture(TextureFormat::R32Uint, TextureUsages::empty());
        Self {
            area,
            colours: texture(
                TextureFormat::Rgba8Unorm,
                TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING,
            ),
            depths_and_numbers: has_numbers.then(|| [(); 2].map(words)),
        }
    }

    pub fn bind(&self, recorder: &mut Recorder) {
        recorder.bind("picture", &texture_view(&self.colours));
        if let Some([depths, numbers]) = &self.depths_and_numbers {
            recorder.bind("picture_depths", &texture_view(depths));
            recorder.bind("picture_numbers", &texture_view(numbers));
        }
    }
}

#[derive(Default)]
pub(super) struct Picture {
    pub pages: Vec<Page>,
    /// The size that the pages were made for, and whether they have depths and numbers.
    shape: (UVec2, bool),
    staging: Option<wgpu::Buffer>,
}

impl Picture {
    /// Makes pages for the view, unless the last frame's will do.
    pub fn prepare(&mut self, gpu: &Gpu, view: &View) {
        let size = UVec2::new(view.settings.width, view.settings.height);
        let has_numbers = view.outputs.has_data();
        if self.shape != (size, has_numbers) {
            *self = Self::default();
            let whole = Rectangle {
                corner: UVec2::ZERO,
                size,
            };
            let areas = whole.cut(UVec2::splat(gpu.max_texture_side())).into_iter();
            self.pages = areas
                .map(|area| Page::new(gpu, area, has_numbers))
                .collect();
            self.shape = (size, has_numbers);
        }
    }

    pub fn read_back(&mut self, gpu: &Gpu, view: &View, to: Buffers) -> Result<()> {
        let Some(largest) = self.pages.first().map(|page| page.area.size) else {
            return Err(crate::Error::Device(
                "the GPU has no picture to read".into(),
            ));
        };
        let staging = self.staging.get_or_insert_with(|| {
            let bytes = u64::from(row_pitch(largest.x)) * u64::from(largest.y);
            let size = bytes.min(MAX_STRIP_BYTES).min(gpu.max_binding());
            gpu.buffer(size, wgpu::BufferUsages::MAP_READ)
        });
        let width = view.settings.width as usize;
        for page in &self.pages {
            let read = |texture, words: &mut [[u8; 4]]| {
                if words.is_empty() {
                    return Ok(());
                }
                let rows = words[page.area.corner.y as usize * width..].chunks_mut(width);
                read_texture(
                    gpu,
                    texture,
                    staging,
                    rows.map(|row| &mut row[page.area.corner.x as usize..]),
                )
            };
            read(&page.colours, to.pixels)?;
            if let Some([depths, numbers]) = &page.depths_and_numbers {
                read(depths, bytemuck::cast_slice_mut(to.depths))?;
                read(numbers, bytemuck::cast_slice_mut(to.triangle_numbers))?;
            }
        }
        for (depth, &number) in to.depths.iter_mut().zip(&*to.triangle_numbers) {
            *depth = match number {
                Frame::NO_TRIANGLE => view.settings.empty_depth,
                _ if number as usize >= view.scene.counts[0] => {
                    view.distance(view.unpulled(*depth)) * view.unit as f32
                }
                _ => view.distance(*depth) * view.unit as f32,
            };
        }
        Ok(())
    }
}

/// The bytes from one row of a copied texture to the next.
fn row_pitch(width: u32) -> u32 {
    (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
}

/// Copies a texture of 32-bit texels to the start of each of `rows`, a strip at a time.
fn read_texture<'a>(
    gpu: &Gpu,
    texture: &wgpu::Texture,
    staging: &wgpu::Buffer,
    mut rows: impl Iterator<Item = &'a mut [[u8; 4]]>,
) -> Result<()> {
    let (width, pitch) = (texture.width(), row_pitch(texture.width()));
    let strip_height = (staging.size() / u64::from(pitch)) as u32;
    for y in (0..texture.height()).step_by(strip_height as usize) {
        let height = strip_height.min(texture.height() - y);
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            wgpu::TexelCopyTextureInfo {
                origin: wgpu::Origin3d { x: 0, y, z: 0 },
                ..texture.as_image_copy()
            },
            wgpu::TexelCopyBufferInfo {
                buffer: staging,
                layout: wgpu::TexelCopyBufferLayout {
                    bytes_per_row: Some(pitch),
                    ..Default::default()
                },
            },
            memory::extent(UVec2::new(width, height)),
        );
        gpu.submit_and_read(encoder, staging, |bytes| {
            for (source, row) in (bytes.chunks(pitch as usize).take(height as usize)).zip(&mut rows)
            {
                let row: &mut [u8] = bytemuck::cast_slice_mut(&mut row[..width as usize]);
                row.copy_from_slice(&source[..row.len()]);
            }
        })?;
    }
    Ok(())
}
