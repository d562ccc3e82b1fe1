//! The finished picture and data outputs on the GPU, and reading them back.

use glam::UVec2;
use wgpu::{TextureFormat, TextureUsages};

use super::batch::Batches;
use super::readback::Readback;
use super::recorder::{Groups, Recorder};
use super::region::{Rectangle, Region};
use super::variant::Variant;
use super::{Gpu, memory, texture_view};
use crate::render::{Buffers, Frame, Outputs, View};
use crate::{Error, Result};

/// The most bytes that are read back in one step.
const MAX_STRIP_BYTES: u64 = 64 << 20;

/// One of the arrays in [`Outputs`].
#[derive(Clone, Copy, PartialEq, Eq)]
enum Layer {
    Colour,
    Depth,
    Object,
    Triangle,
    Normal,
    Position,
    Barycentric,
}

impl Layer {
    fn among(outputs: Outputs) -> impl Iterator<Item = Self> {
        let all = [
            (outputs.colour, Self::Colour),
            (outputs.depth, Self::Depth),
            (outputs.object, Self::Object),
            (outputs.triangle, Self::Triangle),
            (outputs.normal, Self::Normal),
            (outputs.position, Self::Position),
            (outputs.barycentric, Self::Barycentric),
        ];
        all.into_iter()
            .filter_map(|(is_wanted, layer)| is_wanted.then_some(layer))
    }

    /// Its texture's format, and the shaders' name for it.
    fn format_and_variable(self) -> (TextureFormat, &'static str) {
        match self {
            Self::Colour => (TextureFormat::Rgba8Unorm, "picture"),
            Self::Depth | Self::Object | Self::Triangle => {
                (TextureFormat::R32Uint, "scalar_output")
            }
            _ => (TextureFormat::Rgba32Uint, "vector_output"),
        }
    }

    /// In `shaders/outputs.wgsl`.
    fn entry_point(self) -> Option<&'static str> {
        Some(match self {
            Self::Colour => return None,
            Self::Depth => "output_depth",
            Self::Object => "output_object",
            Self::Triangle => "output_triangle",
            Self::Normal => "output_normal",
            Self::Position => "output_position",
            Self::Barycentric => "output_barycentric",
        })
    }

    fn bytes_in<'a>(self, buffers: &'a mut Buffers) -> &'a mut [u8] {
        match self {
            Self::Colour => bytemuck::cast_slice_mut(buffers.pixels),
            Self::Depth => bytemuck::cast_slice_mut(buffers.depths),
            Self::Object => bytemuck::cast_slice_mut(buffers.objects),
            Self::Triangle => bytemuck::cast_slice_mut(buffers.triangle_numbers),
            Self::Normal => bytemuck::cast_slice_mut(buffers.normals),
            Self::Position => bytemuck::cast_slice_mut(buffers.positions),
            Self::Barycentric => bytemuck::cast_slice_mut(buffers.barycentrics),
        }
    }
}

/// As much of the picture as one texture can hold: usually all of it.
pub(super) struct Page {
    pub area: Rectangle,
    /// Each is made when it is first asked for.
    layers: Vec<(Layer, wgpu::TextureView)>,
}

impl Page {
    fn layer(&self, wanted: Layer) -> Option<&wgpu::TextureView> {
        self.layers
            .iter()
            .find_map(|(layer, texture)| (*layer == wanted).then_some(texture))
    }

    pub fn colours(&self) -> Option<&wgpu::TextureView> {
        self.layer(Layer::Colour)
    }

    pub fn depths(&self) -> Option<&wgpu::TextureView> {
        self.layer(Layer::Depth)
    }

    fn add(&mut self, gpu: &Gpu, layer: Layer) {
        let mut usage = TextureUsages::STORAGE_BINDING
            | TextureUsages::TEXTURE_BINDING
            | TextureUsages::COPY_SRC;
        if layer == Layer::Colour {
            usage |= TextureUsages::RENDER_ATTACHMENT;
        }
        let descriptor =
            Gpu::describe_texture(self.area.size, layer.format_and_variable().0, usage);
        self.layers
            .push((layer, texture_view(&gpu.device.create_texture(&descriptor))));
    }

    /// Works out the view's data outputs for a region that has just been drawn.
    pub fn write_data(
        &self,
        recorder: &mut Recorder,
        view: &View,
        batches: &Batches,
        region: &Region,
    ) -> Result<()> {
        let (variant, groups) = (
            Variant::of(view).without_shading(),
            Groups::over(region.pixels.size),
        );
        for layer in Layer::among(view.outputs) {
            if let Some((entry_point, texture)) = layer.entry_point().zip(self.layer(layer)) {
                recorder.bind(layer.format_and_variable().1, texture);
                for batch in batches.all() {
                    batch.bind(recorder);
                    recorder.dispatch("resolve", entry_point, variant, groups)?;
                }
            }
        }
        Ok(())
    }
}

#[derive(Default)]
pub(super) struct Picture {
    pub pages: Vec<Page>,
    size: UVec2,
    staging: Option<Readback>,
}

impl Picture {
    /// Makes textures for the view's outputs, unless the last frame's will do.
    pub fn prepare(&mut self, gpu: &Gpu, view: &View) {
        let size = UVec2::new(view.settings.width, view.settings.height);
        if self.size != size {
            let whole = Rectangle {
                corner: UVec2::ZERO,
                size,
            };
            let areas = whole.cut(UVec2::splat(gpu.max_texture_side())).into_iter();
            let pages = areas
                .map(|area| Page {
                    area,
                    layers: Vec::new(),
                })
                .collect();
            *self = Self {
                pages,
                size,
                staging: None,
            };
        }
        for page in &mut self.pages {
            for layer in Layer::among(view.outputs) {
                if page.layer(layer).is_none() {
                    page.add(gpu, layer);
                }
            }
        }
    }

    pub async fn read_back(
        &mut self,
        gpu: &Gpu,
        view: &View<'_>,
        mut to: Buffers<'_>,
    ) -> Result<()> {
        let missing = || Error::Device("the GPU has no picture to read".into());
        let mut outputs = view.outputs;
        if view.instances.is_empty() {
            // With no batch, no shader has written the data.
            fill_with_nothing(view, &mut to);
            outputs = Outputs {
                colour: outputs.colour,
                ..Outputs::NONE
            };
        }
        let largest = self.pages.first().ok_or_else(missing)?.area.size;
        for layer in Layer::among(outputs) {
            let pitch = row_pitch(largest.x, layer.format_and_variable().0);
            let size = (u64::from(pitch) * u64::from(largest.y))
                .min(MAX_STRIP_BYTES)
                .min(gpu.max_binding());
            // It is put back only once it has been read, in case the frame is abandoned.
            let kept = self.staging.take().filter(|staging| staging.size >= size);
            let mut staging = kept.unwrap_or_else(|| Readback::new(gpu, size));

            let bytes = layer.bytes_in(&mut to);
            let row_bytes = bytes.len() / self.size.y as usize;
            let pixel_bytes = row_bytes / self.size.x as usize;
            for page in &self.pages {
                let Rectangle { corner, size } = page.area;
                let columns =
                    corner.x as usize * pixel_bytes..(corner.x + size.x) as usize * pixel_bytes;
                let rows = bytes.chunks_mut(row_bytes).skip(corner.y as usize);
                let texture = page.layer(layer).ok_or_else(missing)?.texture();
                let rows = rows.map(|row| &mut row[columns.clone()]);
                read_texture(gpu, texture, &mut staging, rows).await?;
            }
            self.staging = Some(staging);
        }
        Ok(())
    }
}

fn fill_with_nothing(view: &View, to: &mut Buffers) {
    to.depths.fill(view.settings.empty_depth);
    to.objects.fill(Frame::NO_OBJECT);
    to.triangle_numbers.fill(Frame::NO_TRIANGLE);
    for vectors in [&mut to.normals, &mut to.positions, &mut to.barycentrics] {
        vectors.fill([0.0; 3]);
    }
}

/// The bytes from one row of a copied texture to the next.
fn row_pitch(width: u32, format: TextureFormat) -> u32 {
    let texel_bytes = if format == TextureFormat::Rgba32Uint {
        16
    } else {
        4
    };
    (texel_bytes * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
}

/// Copies a texture to `rows`, a strip at a time. Vectors lose their fourth component.
async fn read_texture<'a>(
    gpu: &Gpu,
    texture: &wgpu::Texture,
    staging: &mut Readback,
    mut rows: impl Iterator<Item = &'a mut [u8]>,
) -> Result<()> {
    let (width, pitch) = (
        texture.width(),
        row_pitch(texture.width(), texture.format()),
    );
    let strip_height = (staging.size / u64::from(pitch)) as u32;
    for y in (0..texture.height()).step_by(strip_height as usize) {
        let height = strip_height.min(texture.height() - y);
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            wgpu::TexelCopyTextureInfo {
                origin: wgpu::Origin3d { x: 0, y, z: 0 },
                ..texture.as_image_copy()
            },
            wgpu::TexelCopyBufferInfo {
                buffer: &staging.buffer,
                layout: wgpu::TexelCopyBufferLayout {
                    bytes_per_row: Some(pitch),
                    ..Default::default()
                },
            },
            memory::extent(UVec2::new(width, height)),
        );
        let mapping = staging.submit(gpu, encoder);
        let copy_rows = |bytes: &[u8]| {
            for (source, row) in (bytes.chunks(pitch as usize).take(height as usize)).zip(&mut rows)
            {
                if texture.format() == TextureFormat::Rgba32Uint {
                    for (vector, texel) in row.chunks_exact_mut(12).zip(source.chunks_exact(16)) {
                        vector.copy_from_slice(&texel[..12]);
                    }
                } else {
                    row.copy_from_slice(&source[..row.len()]);
                }
            }
        };
        staging.read(gpu, mapping, copy_rows).await?;
    }
    Ok(())
}
