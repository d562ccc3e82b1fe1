//! The shadow, occlusion and floor stages on the GPU, with the shaders under `shaders/shadows/`.
//! `compute` and `hardware` differ only in who rasterizes the distances.

use bytemuck::{Pod, Zeroable};
use glam::{IVec2, Mat4, UVec2, UVec3, Vec2, Vec3, Vec4};
use wgpu::{TextureFormat, TextureUsages, TextureView};

use super::programs::{Library, shader_files};
use super::recorder::{Groups, Recorder};
use super::variant::Variant;
use super::{Gpu, texture_view};
use crate::render::View;
use crate::render::shadows::sampling::{self, MASK_TOLERANCE};
use crate::render::shadows::{
    Floor, Grid, NOTHING, ShadowMap, ShadowStages, Shadows, light_weights,
};
use crate::scene::MAX_LIGHTS;
use crate::{Error, Result};

pub(super) const LIBRARY: Library = Library {
    name: "shadows",
    is_back_end: false,
    source: |_, _| {
        sampling::wgsl()
            + shader_files![
                "shadows/surfaces",
                "shadows/shadow",
                "shadows/occlusion",
                "shadows/blur",
                "shadows/floor",
            ]
    },
};

/// How many images `mask.wgsl` expects side by side.
const IMAGES_ACROSS: i32 = 4;

/// A back end's rasterizer, as these stages use it.
pub(super) trait Rasterizer {
    /// The view's depth output.
    async fn distances(&mut self, view: &View<'_>) -> Result<TextureView>;
}

pub(super) struct GpuShadows<R> {
    rasterizer: R,
    recorder: Recorder,
}

pub(super) struct Surfaces {
    grid: Grid,
    distances: TextureView,
    normals_and_distances: TextureView,
}

/// What shade and resolve bind.
pub(super) struct GpuMask {
    layout: wgpu::Buffer,
    images: TextureView,
}

impl GpuMask {
    pub fn bind(&self, recorder: &mut Recorder) {
        recorder.bind("mask_layout", &self.layout);
        recorder.bind("mask_images", &self.images);
    }
}

// These are laid out as the shaders declare them.

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct GridUniform(IVec2, [Vec2; 4], f32, f32);

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Step {
    offset: IVec2,
    amount: f32,
    continues: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct MapUniform(Mat4, [f32; 8]);

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct FloorUniform(Vec3, f32, [Vec2; 2], [f32; 4]);

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct MaskLayout {
    floor_colour: Vec4,
    light_weights: [f32; MAX_LIGHTS],
    size: IVec2,
    floor_size: IVec2,
    cell_width: Vec2,
    ambient_image: i32,
    first_light_image: i32,
    floor_image: i32,
    tolerance: f32,
    padding: Vec2,
}

impl<R> GpuShadows<R> {
    pub fn new(gpu: &Gpu, rasterizer: R) -> Self {
        Self {
            rasterizer,
            recorder: Recorder::new(gpu, LIBRARY),
        }
    }

    /// Copies the results into one texture, since a shader may bind only a few.
    pub async fn pack(
        &mut self,
        view: &View<'_>,
        shadows: Shadows<TextureView>,
    ) -> Result<Option<GpuMask>> {
        let mut images = Vec::new();
        let mut add = |more: &[TextureView]| {
            images.extend_from_slice(more);
            if more.is_empty() {
                -1
            } else {
                (images.len() - more.len()) as i32
            }
        };
        let mut layout = MaskLayout {
            floor_colour: view
                .floor_colour
                .map_or(Vec4::ZERO, |colour| colour.extend(1.0)),
            light_weights: light_weights(view),
            floor_size: shadows.floor.as_ref().map_or(IVec2::ONE, size_of_image),
            ambient_image: -1,
            first_light_image: -1,
            tolerance: MASK_TOLERANCE,
            ..Zeroable::zeroed()
        };
        if let Some(mask) = &shadows.mask {
            let at_eye = mask.grid.cell_width(0.0);
            layout.cell_width = Vec2::new(mask.grid.cell_width(1.0) - at_eye, at_eye);
            add(std::slice::from_ref(&mask.distances));
            layout.ambient_image = add(mask.ambient.as_slice());
            layout.first_light_image = add(&mask.lights);
        }
        layout.floor_image = add(shadows.floor.as_slice());
        if images.is_empty() {
            return Ok(None);
        }

        // The floor's image is never larger than the mask's.
        layout.size = shadows
            .mask
            .map_or(layout.floor_size, |mask| mask.grid.size);
        let count = images.len() as i32;
        let tiles = IVec2::new(count.min(IMAGES_ACROSS), (count - 1) / IMAGES_ACROSS + 1);
        let packed = self.texture(tiles * layout.size, TextureFormat::R32Uint)?;
        for (k, image) in (0..).zip(&images) {
            let step = Step {
                offset: IVec2::new(k % IMAGES_ACROSS, k / IMAGES_ACROSS) * layout.size,
                ..Step::default()
            };
            self.recorder.bind("input", image);
            self.recorder.bind("output", &packed);
            self.dispatch("copy_image", layout.size, step)?;
        }
        self.recorder.finish().await?;
        Ok(Some(GpuMask {
            layout: self.recorder.gpu.uniform(layout),
            images: packed,
        }))
    }

    fn texture(&self, size: IVec2, format: TextureFormat) -> Result<TextureView> {
        let gpu = &self.recorder.gpu;
        check_size(gpu, size.as_uvec2())?;
        let usage = TextureUsages::STORAGE_BINDING
            | TextureUsages::TEXTURE_BINDING
            | TextureUsages::COPY_DST;
        let descriptor = Gpu::describe_texture(size.as_uvec2(), format, usage);
        Ok(texture_view(&gpu.device.create_texture(&descriptor)))
    }

    /// Binds a new image as the output.
    fn output(&mut self, size: IVec2) -> Result<TextureView> {
        let image = self.texture(size, TextureFormat::R32Uint)?;
        self.recorder.bind("output", &image);
        Ok(image)
    }

    fn dispatch(&mut self, entry: &'static str, size: IVec2, step: Step) -> Result<()> {
        self.recorder.bind_uniform("this_step", step);
        let groups = Groups::over(size.as_uvec2());
        (self.recorder).dispatch("shadow", entry, Variant::default(), groups)
    }

    /// A dispatch that makes a new image.
    fn image_of(&mut self, entry: &'static str, grid: &Grid, step: Step) -> Result<TextureView> {
        let image = self.output(grid.size)?;
        self.bind_grid(grid);
        self.dispatch(entry, grid.size, step)?;
        Ok(image)
    }

    fn bind_grid(&mut self, grid: &Grid) {
        let rays = [grid.first, grid.right, grid.down, grid.slant];
        (self.recorder).bind_uniform("grid", GridUniform(grid.size, rays, grid.perspective, 0.0));
    }

    fn bind_surfaces(&mut self, surfaces: &Surfaces, input: &TextureView) {
        (self.recorder).bind("surfaces", &surfaces.normals_and_distances);
        self.recorder.bind("input", input);
    }

    fn bind_map(&mut self, name: &'static str, map: &ShadowMap) {
        let numbers = [
            map.perspective,
            map.pitch,
            map.middle,
            map.extent,
            map.max_penumbra,
            map.max_bias,
            0.0,
            0.0,
        ];
        let to_map = Mat4::from_mat3_translation(map.rotation, map.shift);
        (self.recorder).bind_uniform(name, MapUniform(to_map, numbers));
    }

    fn bind_floor(&mut self, floor: &Floor) {
        let uniform = FloorUniform(floor.up, floor.eye_height, floor.fades, [floor.reach; 4]);
        self.recorder.bind_uniform("ground", uniform);
    }
}

fn size_of_image(image: &TextureView) -> IVec2 {
    UVec2::new(image.texture().width(), image.texture().height()).as_ivec2()
}

fn check_size(gpu: &Gpu, size: UVec2) -> Result<()> {
    let (needed, most) = (size.max_element(), gpu.max_texture_side());
    if needed <= most {
        return Ok(());
    }
    Err(Error::Unavailable(format!(
        "shadows and occlusion at this size need textures of {needed} pixels a side, but the GPU's \
         limit is {most}; try a smaller picture, or the cpu back end"
    )))
}

impl<R: Rasterizer> ShadowStages for GpuShadows<R> {
    type Image = TextureView;
    type Surfaces = Surfaces;

    async fn distances(&mut self, view: &View<'_>) -> Result<TextureView> {
        if view.instances.is_empty() {
            // No shader would write the image, and one texel serves for all.
            let image = self.texture(IVec2::ONE, TextureFormat::R32Uint)?;
            (self.recorder.gpu).write_texels(image.texture(), 0, UVec3::ZERO, 1, &[NOTHING]);
            return Ok(image);
        }
        check_size(&self.recorder.gpu, view.raster_size)?;
        self.rasterizer.distances(view).await
    }

    fn floor_distances(&mut self, grid: &Grid, floor: &Floor) -> Result<TextureView> {
        self.bind_floor(floor);
        self.image_of("floor_distances", grid, Step::default())
    }

    fn surfaces(&mut self, grid: &Grid, distances: TextureView) -> Result<Surfaces> {
        let found = self.texture(grid.size, TextureFormat::Rgba32Uint)?;
        self.bind_grid(grid);
        self.recorder.bind("input", &distances);
        self.recorder.bind("new_surfaces", &found);
        self.dispatch("find_surfaces", grid.size, Step::default())?;
        Ok(Surfaces {
            grid: *grid,
            distances,
            normals_and_distances: found,
        })
    }

    fn into_distances(surfaces: Surfaces) -> TextureView {
        surfaces.distances
    }

    fn shadow(
        &mut self,
        surfaces: &Surfaces,
        maps: &[(ShadowMap, &TextureView)],
    ) -> Result<TextureView> {
        let factors = self.output(surfaces.grid.size)?;
        self.bind_grid(&surfaces.grid);
        for (continues, (map, image)) in (0..).zip(maps) {
            self.bind_surfaces(surfaces, image);
            self.bind_map("map", map);
            let step = Step {
                continues,
                ..Step::default()
            };
            self.dispatch("shadow", surfaces.grid.size, step)?;
        }
        Ok(factors)
    }

    fn occlusion(&mut self, surfaces: &Surfaces, radius: f32) -> Result<TextureView> {
        self.bind_surfaces(surfaces, &surfaces.distances);
        let step = Step {
            amount: radius,
            ..Step::default()
        };
        self.image_of("occlusion", &surfaces.grid, step)
    }

    fn floor_occlusion(
        &mut self,
        surfaces: &Surfaces,
        floor: &Floor,
        maps: &[(ShadowMap, &TextureView)],
    ) -> Result<TextureView> {
        self.bind_floor(floor);
        self.bind_surfaces(surfaces, maps[0].1);
        self.recorder.bind("second_input", maps[1].1);
        self.bind_map("map", &maps[0].0);
        self.bind_map("map_from_below", &maps[1].0);
        self.image_of("floor_occlusion", &surfaces.grid, Step::default())
    }

    fn darken(
        &mut self,
        floor: &Floor,
        loss: Option<TextureView>,
        factors: TextureView,
        share: f32,
    ) -> Result<TextureView> {
        self.bind_floor(floor);
        self.recorder.bind("input", &factors);
        (self.recorder).bind("second_input", loss.as_ref().unwrap_or(&factors));
        let step = Step {
            amount: share,
            continues: loss.is_some().into(),
            ..Step::default()
        };
        self.image_of("darken", &floor.grid, step)
    }

    fn blur(
        &mut self,
        surfaces: &Surfaces,
        image: TextureView,
        axis: IVec2,
    ) -> Result<TextureView> {
        self.bind_surfaces(surfaces, &image);
        let step = Step {
            offset: axis,
            ..Step::default()
        };
        self.image_of("blur", &surfaces.grid, step)
    }

    async fn finish(&mut self) -> Result<()> {
        self.recorder.finish().await
    }
}
