//! A camera and settings, worked out into the numbers that every back end draws with.
//!
//! *View space* has the eye at the origin, x right, y up and z toward the viewer. In *clip space*
//! what can be seen has `|x| <= w`, `|y| <= w` (y up) and `0 <= z <= w`. *Depth* is `z / w`,
//! reversed: 1 at the near plane and 0 at the far one, which spreads f32's precision evenly.

use std::sync::Arc;

use glam::{DAffine3, DMat4, DVec2, DVec3, IVec2, Mat4, UVec2, Vec2, Vec3, Vec4};

use super::framing::Pose;
use super::instance::is_out_of_view;
use super::lens::Lens;
use super::shadows::Shadows;
use super::{
    AaFilter, Antialiasing, Cull, Outputs, PrimitiveId, Progress, Settings, Shading,
    ViewEnvironment, ViewInstance, Visibility, depth_range,
};
use crate::base::memory::{self, OutOfMemory};
use crate::base::srgb;
use crate::scene::DrawList;
use crate::{Camera, Light, LightSource, Material, Result, Scene};

/// Vertices snap to this many steps in a pixel.
pub(crate) const SUBPIXELS: i32 = 256;

/// The guard band: triangles are clipped only once they reach this many pixels off the picture...
const GUARD_PIXELS: u32 = 4096;
/// ...or this many from its centre, which keeps an edge function within a tile in 32 bits.
const MAX_GUARD_REACH: u32 = 33_000;

/// Depth bias: lines and points are drawn this many pixel widths nearer than they are. A line is
/// at most half a pixel off its surface, so this stops z-fighting on slopes of up to 80 degrees.
const STROKE_PULL_PIXELS: f64 = 3.0;

const CENTRE: [IVec2; 1] = [IVec2::new(128, 128)];
const MSAA4: [IVec2; 4] = [
    IVec2::new(96, 32),
    IVec2::new(224, 96),
    IVec2::new(32, 160),
    IVec2::new(160, 224),
];

/// A light in view space.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ViewLight {
    /// A point light's position, or the unit vector toward a directional light.
    pub vector: Vec3,
    pub is_point: bool,
    /// Colour times intensity, in linear light.
    pub intensity: Vec3,
    /// The constant, linear and quadratic terms, for distances in view space.
    pub attenuation: Vec3,
}

/// All that a back end needs to draw one frame.
#[derive(Clone)]
pub(crate) struct View<'a> {
    pub scene: &'a DrawList,
    /// Those of the scene's instances that may be in view, in its order.
    pub instances: Vec<ViewInstance<'a>>,
    pub settings: &'a Settings,
    /// What this pass writes; see [`select`](Self::select).
    pub outputs: Outputs,
    /// Never `Auto`. A wireframe always uses the Z-buffer.
    pub visibility: Visibility,
    /// Whether any triangle in the scene is transparent.
    has_transparency: bool,
    /// Draws one-sided materials from behind too, for `explain` to find what was culled.
    pub ignores_sides: bool,
    /// Leaves out what is mostly clear, so that it casts no shadow and hides none.
    pub skips_glass: bool,

    /// Raster pixels along one side of a picture pixel: N under `ssaaN`, else 1.
    pub supersampling: u32,
    /// The grid that triangles are rasterized and shaded on: the picture times `supersampling`.
    pub raster_size: UVec2,
    /// Where a raster pixel is sampled, in subpixels from its top left corner.
    pub samples: &'static [IVec2],
    /// The guard band is `|x| <= guard.x * w`, `|y| <= guard.y * w`.
    pub guard: Vec2,

    lens: Lens,
    /// From the world to view space, and from there to clip space.
    pub world_to_view: DAffine3,
    pub projection: DMat4,
    /// For positions as an output: the inverse of `world_to_view`.
    pub to_world: Mat4,
    /// For normals as an output: multiplying by this takes them to the camera's own axes.
    pub axis_signs: Vec3,
    /// In a parallel projection, the unit vector along the projectors toward the viewer.
    pub projector: Option<Vec3>,
    /// For [`ray`](Self::ray): see [`Lens::ray_grid`].
    pub ray_grid: [Vec2; 3],
    /// The clipping planes' distances, in view space.
    pub near: f64,
    pub far: f64,
    /// World units in one unit of view space.
    pub unit: f64,
    /// For [`distance`](Self::distance): the two numbers that undo the projection of depth.
    pub depth_terms: [f32; 2],
    /// The view-space distances that `Shading::Depth` shows as white and as black.
    pub depth_ramp: [f32; 2],
    /// For [`pulled`](Self::pulled): a factor, and what is added after it.
    pub stroke_pull: [f32; 2],

    pub lights: Vec<ViewLight>,
    /// Only Phong shading has the normal at each pixel that this needs.
    pub environment: Option<ViewEnvironment<'a>>,
    /// The settings' ambient light, or the environment's mean.
    pub ambient: f32,
    /// What multiplies a lit surface's light.
    pub exposure: f32,
    /// Linear light with premultiplied alpha. With a floor it is nothing, and the floor goes behind.
    pub background: Vec4,
    /// The floor where no shadow is on it, in linear light; `None` if that is transparent.
    pub floor_colour: Option<Vec3>,
    /// The world's up, as a unit vector in the world.
    pub up: DVec3,
    /// Empty until those stages have run, and where they leave their results on the GPU.
    pub shadows: Arc<Shadows>,
    pub progress: Option<&'a Progress>,
}

impl<'a> View<'a> {
    /// For drawing colours alone.
    pub fn new(scene: &'a Scene, camera: &Camera, settings: &'a Settings) -> Result<Self> {
        let pose = camera.pose(scene, settings)?;
        let (scene, mut lens) = (scene.draw_list(), Lens::of(camera, settings));

        // View space is scaled like mesh space, so that squared distances stay within f32.
        let scale = DVec3::from(settings.transform.scale).abs().max_element();
        let unit = scene.unit() * libm::ldexp(1.0, libm::ilogb(scale));
        lens.shear.x += camera.eye_offset / pose.distance();
        lens.focus = pose.distance() / unit;
        let offset = if lens.is_perspective {
            camera.eye_offset
        } else {
            0.0
        };
        let eye = pose.eye + pose.axes.x_axis * offset;
        let world_to_view = DAffine3::from_scale(DVec3::splat(1.0 / unit))
            * DAffine3::from_mat3(pose.axes.inverse())
            * DAffine3::from_translation(-eye);
        let scene_to_view = world_to_view * settings.transform.matrix();

        let [back, front] = scene.bounds(scene_to_view).map(|corner| -corner.z);
        let [near, far] =
            depth_range::near_and_far(camera, unit, [front, back], scene, scene_to_view)?;
        let projection = lens.projection([near, far]);
        let (white_at, range) = (front.max(near), far - near);
        let depth_terms = if lens.is_perspective {
            [near * far / range, near / range]
        } else {
            [far, range]
        };
        let to_light = |light| view_light(light, &pose, world_to_view, eye, unit);
        let environment = ViewEnvironment::of(settings, scene, pose.axes, camera.up.into())
            .map_err(OutOfMemory::error)?;

        let mut view = Self {
            scene,
            instances: instances_in_view(scene, scene_to_view, projection, settings)?,
            settings,
            has_transparency: scene.meshes.iter().any(|mesh| mesh.has_transparency),
            ignores_sides: false,
            skips_glass: false,
            lens,
            world_to_view,
            projection,
            to_world: DMat4::from(DAffine3::from_mat3_translation(pose.axes * unit, eye)).as_mat4(),
            axis_signs: camera.chosen_axes().signs().as_vec3(),
            projector: (!lens.is_perspective).then(|| lens.shear.extend(1.0).normalize().as_vec3()),
            near,
            far,
            unit,
            depth_terms: depth_terms.map(|term| term as f32),
            depth_ramp: [white_at as f32, back.min(far).max(white_at + 1e-3) as f32],
            stroke_pull: stroke_pull(&lens, settings, [near, far]),
            lights: settings.lights.iter().map(to_light).collect(),
            ambient: (environment.as_ref()).map_or(settings.ambient, ViewEnvironment::brightness),
            environment: environment.filter(|_| settings.shading == Shading::Phong),
            exposure: libm::exp2f(settings.exposure),
            background: settings
                .background
                .map_or(Vec4::ZERO, |c| srgb::decode_rgb(c).extend(1.0)),
            floor_colour: settings.background.map(srgb::decode_rgb),
            up: DVec3::from(camera.up).normalize(),
            shadows: Arc::default(),
            progress: None,
            // `select` sets the rest.
            outputs: Outputs::default(),
            visibility: Visibility::ZBuffer,
            supersampling: 1,
            raster_size: UVec2::ONE,
            samples: &CENTRE,
            guard: Vec2::ONE,
            ray_grid: Default::default(),
        };
        view.select(Outputs::default());
        if view.has_floor() {
            view.background = Vec4::ZERO;
        }
        Ok(view)
    }

    /// Whether the pass that finds the colours also finds the nearest surface at each pixel's
    /// centre, and so can write the data outputs.
    pub fn has_data_with_colours(&self) -> bool {
        let Settings {
            antialiasing,
            shading,
            edges,
            ..
        } = *self.settings;
        let is_nearest = match self.picture_visibility() {
            Visibility::ABuffer => !self.has_transparency,
            other => other == Visibility::ZBuffer,
        };
        is_nearest
            && antialiasing == Antialiasing::None
            && shading != Shading::Wireframe
            && edges.is_none()
    }

    /// Sets the view up for a pass that writes these outputs. One with no colours is a plain
    /// Z-buffer with one sample to a pixel and no edges, whatever the settings say.
    pub fn select(&mut self, outputs: Outputs) {
        let (visibility, antialiasing) = match outputs.colour {
            true => (self.picture_visibility(), self.settings.antialiasing),
            false => (Visibility::ZBuffer, Antialiasing::None),
        };
        (self.outputs, self.visibility) = (outputs, visibility);
        (self.supersampling, self.samples) = match antialiasing {
            Antialiasing::None => (1, &CENTRE[..]),
            Antialiasing::Msaa4 => (1, &MSAA4[..]),
            Antialiasing::Ssaa2 => (2, &CENTRE[..]),
            Antialiasing::Ssaa3 => (3, &CENTRE[..]),
            Antialiasing::Ssaa4 => (4, &CENTRE[..]),
        };
        self.raster_size =
            UVec2::new(self.settings.width, self.settings.height) * self.supersampling;
        let guard_reach = (self.raster_size / 2 + GUARD_PIXELS).min(UVec2::splat(MAX_GUARD_REACH));
        self.guard = 2.0 * guard_reach.as_vec2() / self.raster_size.as_vec2();
        self.ray_grid = self.lens.ray_grid(self.raster_size);
    }

    fn picture_visibility(&self) -> Visibility {
        match self.settings.visibility {
            _ if self.settings.shading == Shading::Wireframe => Visibility::ZBuffer,
            Visibility::Auto if self.has_transparency => Visibility::ABuffer,
            Visibility::Auto => Visibility::ZBuffer,
            chosen => chosen,
        }
    }

    pub fn instance(&self, id: PrimitiveId) -> &ViewInstance<'a> {
        &self.instances[id.instance as usize]
    }

    /// Every instance's triangles, in order.
    pub fn triangles(&self) -> impl Iterator<Item = PrimitiveId> {
        (0..).zip(&self.instances).flat_map(|(instance, one)| {
            (0..one.mesh.triangles.len() as u32).map(move |index| PrimitiveId { instance, index })
        })
    }

    /// A triangle's material.
    pub fn material(&self, triangle: PrimitiveId) -> &'a Material {
        self.instance(triangle).mesh.material_of(triangle.index)
    }

    /// Counts this many of the picture's pixels as finished.
    pub fn report_progress(&self, pixels: u64) {
        self.progress.inspect(|progress| progress.advance(pixels));
    }

    /// Whether faces that show this side are left out.
    pub fn culls(&self, is_front: bool, is_one_sided: bool) -> bool {
        match is_front {
            true => self.settings.cull == Cull::Front,
            false => self.settings.cull == Cull::Back || (is_one_sided && !self.ignores_sides),
        }
    }

    /// A surface with cut-outs has a hole where its textures' alpha is below this.
    pub fn alpha_cutoff(&self, material: &Material) -> f32 {
        match material.alpha_cutoff {
            Some(cutoff) => (cutoff / material.opacity).min(2.0),
            None if self.picture_visibility() == Visibility::ZBuffer => 0.5,
            None => f32::MIN_POSITIVE,
        }
    }

    /// Whether transparent materials are blended, not drawn as opaque ones with holes.
    pub fn blends(&self) -> bool {
        self.visibility != Visibility::ZBuffer && self.has_transparency
    }

    /// Whether the painter's algorithm is in use: back to front, with no depth test.
    pub fn paints(&self) -> bool {
        matches!(self.visibility, Visibility::Painter | Visibility::DepthSort)
    }

    /// The least and the greatest offset of a sample in its pixel, along either axis.
    pub fn sample_span(&self) -> [i32; 2] {
        let first = self
            .samples
            .iter()
            .fold(SUBPIXELS, |least, at| least.min(at.min_element()));
        [first, SUBPIXELS - first]
    }

    /// The view ray through a position on the raster, in view space: its origin, and its
    /// direction scaled to one unit of distance along -z.
    pub fn ray(&self, position: Vec2) -> (Vec3, Vec3) {
        let [corner, right, down] = self.ray_grid;
        let across = corner + right * position.x + down * position.y;
        match self.projector {
            Some(projector) => (across.extend(0.0), projector / -projector.z),
            None => (Vec3::ZERO, across.extend(-1.0)),
        }
    }

    /// Whether triangles are rasterized at all: a see-through wireframe has no use for them.
    pub fn draws_surfaces(&self) -> bool {
        !(self.outputs.colour
            && self.settings.shading == Shading::Wireframe
            && self.settings.show_hidden_lines)
    }

    /// Whether the polygons' edges are drawn as lines.
    pub fn draws_edges(&self) -> bool {
        self.outputs.colour
            && (self.settings.shading == Shading::Wireframe || self.settings.edges.is_some())
    }

    /// A stroke's depth with depth bias, so that a surface does not hide the lines that lie on it.
    pub fn pulled(&self, depth: f32) -> f32 {
        (depth * self.stroke_pull[0] + self.stroke_pull[1]).min(1.0)
    }

    /// The inverse of [`pulled`](Self::pulled).
    pub fn unpulled(&self, depth: f32) -> f32 {
        (depth - self.stroke_pull[1]) / self.stroke_pull[0]
    }

    /// The distance in front of the eye, in view space, that a depth stands for.
    pub fn distance(&self, depth: f32) -> f32 {
        let ([a, b], depth) = (self.depth_terms, depth.max(0.0));
        match self.projector {
            Some(_) => a - depth * b,
            None => a / (b + depth),
        }
    }

    /// The resolve filter along one axis: each tap's raster offset from a pixel's first raster
    /// pixel, and its weight. The weights sum to 1; taps off the raster take its edge.
    pub fn filter_taps(&self) -> Vec<(i32, f32)> {
        let n = self.supersampling as i32;
        let weight = |offset: i32| match self.settings.aa_filter {
            AaFilter::Box => i32::from((0..n).contains(&offset)),
            AaFilter::Tent => 2 * n - (2 * offset + 1 - n).abs(),
        };
        let taps = || (-n..2 * n).filter(|&offset| weight(offset) > 0);
        let total: i32 = taps().map(weight).sum();
        taps()
            .map(|offset| (offset, weight(offset) as f32 / total as f32))
            .collect()
    }
}

/// Frustum-culls whole instances, before any back end looks at their triangles.
fn instances_in_view<'a>(
    scene: &'a DrawList,
    scene_to_view: DAffine3,
    projection: DMat4,
    settings: &Settings,
) -> Result<Vec<ViewInstance<'a>>> {
    // A point or a line shows a little beyond its vertices.
    let size = UVec2::new(settings.width, settings.height).as_dvec2();
    let reach = DVec2::splat(f64::from(settings.point_size) + 2.0) / size + 1.001;
    let (mut instances, mut triangles) = (
        memory::with_capacity(scene.instances.len()).map_err(OutOfMemory::error)?,
        0,
    );
    for source in &scene.instances {
        let (mesh, to_view) = (scene.mesh_of(source), scene_to_view * source.to_scene);
        let to_clip = projection * DMat4::from(to_view);
        if scene.instances.len() == 1 || !is_out_of_view(mesh, &to_clip, reach) {
            instances.push(ViewInstance::new(
                mesh, source, to_view, to_clip, triangles,
            )?);
            triangles += mesh.triangles.len() as u32;
        }
    }
    Ok(instances)
}

fn stroke_pull(lens: &Lens, settings: &Settings, [near, far]: [f64; 2]) -> [f32; 2] {
    // The bias is a fraction of the distance, and never so small that rounding could undo it.
    let (share, least) = (
        STROKE_PULL_PIXELS * lens.pixel_size(settings),
        1.0 + 1.0 / 65_536.0,
    );
    let pull = match lens.is_perspective {
        true => [least + share, share * near / (far - near)],
        false => [least, share * lens.focus / (far - near)],
    };
    pull.map(|number| number as f32)
}

fn view_light(light: &Light, pose: &Pose, to_view: DAffine3, eye: DVec3, unit: f64) -> ViewLight {
    let (vector, is_point) = match (light.source, light.follows_camera) {
        (LightSource::Direction(toward), true) => (DVec3::from(toward).normalize(), false),
        (LightSource::Direction(toward), false) => {
            (pose.axes.inverse() * DVec3::from(toward).normalize(), false)
        }
        // The two eyes of a stereo pair share one light.
        (LightSource::Position(at), true) => (
            (DVec3::from(at) - DVec3::X * pose.axes.x_axis.dot(eye - pose.eye)) / unit,
            true,
        ),
        (LightSource::Position(at), false) => (to_view.transform_point3(at.into()), true),
    };
    let per_distance = DVec3::new(1.0, unit, unit * unit);
    ViewLight {
        vector: vector.as_vec3(),
        is_point,
        intensity: srgb::decode_rgb(light.colour) * light.intensity,
        attenuation: (Vec3::from(light.attenuation).as_dvec3() * per_distance).as_vec3(),
    }
}
