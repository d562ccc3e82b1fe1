//! A camera and settings, worked out into the numbers that every back end draws with.
//!
//! *View space* has the eye at the origin, x right, y up and z toward the viewer. In *clip space*
//! what can be seen has `|x| <= w`, `|y| <= w` (y up) and `0 <= z <= w`. *Depth* is `z / w`,
//! reversed: 1 at the near plane and 0 at the far one, which spreads f32's precision evenly.

use glam::{DAffine3, DMat4, DVec2, DVec3, DVec4, IVec2, Mat3, Mat4, UVec2, Vec2, Vec3, Vec4};

use super::{AaFilter, Antialiasing, Cull, Settings, Shading, Visibility};
use crate::base::error::require;
use crate::base::srgb;
use crate::scene::{Geometry, Pose};
use crate::{Camera, Light, LightSource, Projection, Result, Scene};

/// Vertices snap to this many steps in a pixel.
pub(crate) const SUBPIXELS: i32 = 256;

/// Triangles are clipped only once they reach this many pixels beyond the picture...
const GUARD_PIXELS: u32 = 4096;
/// ...or this many from its centre, which keeps an edge function within a tile in 32 bits.
const MAX_GUARD_REACH: u32 = 33_000;

/// Strokes are drawn this many pixels' widths nearer than they are. A line is half a pixel off its
/// surface at most, so that keeps it whole on a slope of up to 80 degrees.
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
    /// For distances in view space.
    pub attenuation: Vec3,
}

/// All that a back end needs to draw one frame.
#[derive(Clone)]
pub(crate) struct View<'a> {
    pub geometry: &'a Geometry,
    pub settings: &'a Settings,
    /// Never `Auto`. A wireframe always uses the Z-buffer.
    pub visibility: Visibility,

    /// Raster pixels along one side of a picture pixel: N under `ssaaN`, else 1.
    pub supersampling: u32,
    /// The grid that triangles are rasterized and shaded on: the picture times `supersampling`.
    pub raster_size: UVec2,
    /// Where a raster pixel is sampled, in subpixels from its top left corner.
    pub samples: &'static [IVec2],
    /// The guard band is `|x| <= guard.x * w`, `|y| <= guard.y * w`.
    pub guard: Vec2,

    /// From scene space to view space.
    pub to_view: Mat4,
    /// From scene space to clip space.
    pub to_clip: Mat4,
    /// Takes normals from scene space to view space; the results need normalising.
    pub normal_to_view: Mat3,
    /// Whether the model is mirrored, so that its front faces are clockwise in the picture.
    pub is_mirrored: bool,
    /// In a parallel projection, the unit vector along the projectors toward the viewer.
    pub projector: Option<Vec3>,
    /// For [`ray`](Self::ray): the raster's top left corner, and the step for each raster pixel.
    pub ray_grid: [Vec2; 2],
    /// The clipping planes' distances, in view space.
    pub near: f64,
    pub far: f64,
    /// World units in one unit of view space.
    pub unit: f64,
    /// The view-space distances that `Shading::Depth` shows as white and as black.
    pub depth_ramp: [f32; 2],
    /// For [`pulled`](Self::pulled): a factor, and what is added after it.
    pub stroke_pull: [f32; 2],

    pub lights: Vec<ViewLight>,
    /// Linear light with premultiplied alpha.
    pub background: Vec4,
}

impl<'a> View<'a> {
    pub fn new(scene: &'a Scene, camera: &Camera, settings: &'a Settings) -> Result<Self> {
        let geometry = scene.geometry();
        let pose = camera.pose(scene, settings)?;
        let is_perspective = camera.projection == Projection::Perspective;

        // View space is scaled like scene space, so that squared distances stay within f32.
        let scale = DVec3::from(settings.transform.scale).abs().max_element();
        let unit = geometry.placement.unit * libm::ldexp(1.0, libm::ilogb(scale));
        let offset = if is_perspective {
            camera.eye_offset
        } else {
            0.0
        };
        let eye = pose.eye + pose.axes.x_axis * offset;
        let world_to_view = DAffine3::from_scale(DVec3::splat(1.0 / unit))
            * DAffine3::from_mat3(pose.axes.transpose())
            * DAffine3::from_translation(-eye);
        let to_view = world_to_view * settings.transform.to_world(geometry.placement);

        let distances = geometry
            .bounds_corners()
            .map(|p| -to_view.transform_point3(p.into()).z);
        let front = distances.into_iter().fold(f64::INFINITY, f64::min);
        let back = distances.into_iter().fold(f64::NEG_INFINITY, f64::max);
        let [near, far] = clipping_range(camera, unit, [front, back]);
        require!(
            !is_perspective || near > 1e-12,
            "near is too small for a model of this size; leave it out, or raise it"
        );
        let shear = camera.shear() + DVec2::X * camera.eye_offset / pose.distance();
        let focus = pose.distance() / unit;
        let to_clip =
            projection(camera, settings, shear, focus, [near, far]) * DMat4::from(to_view);
        require!(
            to_clip
                .to_cols_array()
                .iter()
                .all(|entry| entry.abs() < 1e18),
            "the camera's numbers are too extreme for a model of this size; bring them closer to it"
        );

        let supersampling = match settings.antialiasing {
            Antialiasing::None | Antialiasing::Msaa4 => 1,
            Antialiasing::Ssaa2 => 2,
            Antialiasing::Ssaa3 => 3,
            Antialiasing::Ssaa4 => 4,
        };
        let raster_size = UVec2::new(settings.width, settings.height) * supersampling;
        let guard_reach = (raster_size / 2 + GUARD_PIXELS).min(UVec2::splat(MAX_GUARD_REACH));
        let white_at = front.max(near);
        let to_light = |light| view_light(light, &pose, world_to_view, eye, unit);

        Ok(Self {
            geometry,
            settings,
            visibility: match settings.visibility {
                _ if settings.shading == Shading::Wireframe => Visibility::ZBuffer,
                Visibility::Auto if geometry.has_transparency => Visibility::ABuffer,
                Visibility::Auto => Visibility::ZBuffer,
                chosen => chosen,
            },
            supersampling,
            raster_size,
            samples: if settings.antialiasing == Antialiasing::Msaa4 {
                &MSAA4
            } else {
                &CENTRE
            },
            guard: 2.0 * guard_reach.as_vec2() / raster_size.as_vec2(),
            to_view: DMat4::from(to_view).as_mat4(),
            to_clip: to_clip.as_mat4(),
            normal_to_view: to_view.matrix3.inverse().transpose().as_mat3(),
            is_mirrored: to_view.matrix3.determinant() < 0.0,
            projector: (!is_perspective).then(|| shear.extend(1.0).normalize().as_vec3()),
            ray_grid: ray_grid(camera, shear, focus, raster_size),
            near,
            far,
            unit,
            depth_ramp: [white_at as f32, back.min(far).max(white_at + 1e-3) as f32],
            stroke_pull: stroke_pull(camera, settings, focus, [near, far]),
            lights: settings.lights.iter().map(to_light).collect(),
            background: settings
                .background
                .map_or(Vec4::ZERO, |c| srgb::decode_rgb(c).extend(1.0)),
        })
    }

    /// Whether faces that show this side are left out.
    pub fn culls(&self, is_front: bool) -> bool {
        self.settings.cull == if is_front { Cull::Front } else { Cull::Back }
    }

    /// Whether transparent materials are blended, not drawn as opaque ones with holes.
    pub fn blends(&self) -> bool {
        self.visibility != Visibility::ZBuffer && self.geometry.has_transparency
    }

    /// Whether surfaces are painted in order, with no depth test.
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

    /// The projector through a position on the raster, in view space: where it is at distance 0,
    /// and its step for each unit of distance.
    pub fn ray(&self, position: Vec2) -> (Vec3, Vec3) {
        let across = self.ray_grid[0] + self.ray_grid[1] * position;
        match self.projector {
            Some(projector) => (across.extend(0.0), projector / -projector.z),
            None => (Vec3::ZERO, across.extend(-1.0)),
        }
    }

    /// Whether triangles are rasterized at all: a see-through wireframe has no use for them.
    pub fn draws_surfaces(&self) -> bool {
        !(self.settings.shading == Shading::Wireframe && self.settings.show_hidden_lines)
    }

    /// Whether the polygons' edges are drawn as lines.
    pub fn draws_edges(&self) -> bool {
        self.settings.shading == Shading::Wireframe || self.settings.edges.is_some()
    }

    /// A stroke's depth, brought forward so that a surface does not hide the lines that lie on it.
    pub fn pulled(&self, depth: f32) -> f32 {
        (depth * self.stroke_pull[0] + self.stroke_pull[1]).min(1.0)
    }

    /// The distance in front of the eye, in world units, that a depth stands for.
    pub fn distance(&self, depth: f32) -> f32 {
        let (depth, range) = (f64::from(depth.max(0.0)), self.far - self.near);
        let distance = match self.projector {
            Some(_) => self.far - depth * range,
            None => self.near * self.far / (self.near + depth * range),
        };
        (distance * self.unit) as f32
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

    /// Of a pixel's raster pixels, the one this far right and down gives its depth and number,
    /// from its first sample.
    pub fn probe_offset(&self) -> u32 {
        self.supersampling / 2
    }
}

/// Near and far in view space: as given, or just around the distances that the model spans.
fn clipping_range(camera: &Camera, unit: f64, [front, back]: [f64; 2]) -> [f64; 2] {
    let margin = 0.01 * (back - front) + 1e-3 * back.abs().max(1.0);
    let (near, far) = (camera.near.map(|d| d / unit), camera.far.map(|d| d / unit));
    if camera.projection == Projection::Perspective {
        let far = far.unwrap_or((back.max(0.0) + margin).max(2.0 * near.unwrap_or(0.0)));
        [
            near.unwrap_or((front - margin).clamp(far * 1e-5, far * 0.5)),
            far,
        ]
    } else {
        let far = far.unwrap_or(back.max(near.unwrap_or(back)) + margin);
        [near.unwrap_or(front.min(far) - margin), far]
    }
}

/// From view space to clip space. The plane at distance `focus` is not moved by the shear.
fn projection(
    camera: &Camera,
    settings: &Settings,
    shear: DVec2,
    focus: f64,
    [near, far]: [f64; 2],
) -> DMat4 {
    let aspect = f64::from(settings.width) / f64::from(settings.height);
    let half = DVec2::new(aspect, 1.0) * camera.half_height();
    let rows = if camera.projection == Projection::Perspective {
        [
            DVec4::new(1.0, 0.0, -shear.x, 0.0) / half.x,
            DVec4::new(0.0, 1.0, -shear.y, 0.0) / half.y,
            DVec4::new(0.0, 0.0, near, near * far) / (far - near),
            DVec4::NEG_Z,
        ]
    } else {
        [
            DVec4::new(1.0, 0.0, -shear.x, -shear.x * focus) / (half.x * focus),
            DVec4::new(0.0, 1.0, -shear.y, -shear.y * focus) / (half.y * focus),
            DVec4::new(0.0, 0.0, 1.0, far) / (far - near),
            DVec4::W,
        ]
    };
    DMat4::from_cols(rows[0], rows[1], rows[2], rows[3]).transpose()
}

fn stroke_pull(
    camera: &Camera,
    settings: &Settings,
    focus: f64,
    [near, far]: [f64; 2],
) -> [f32; 2] {
    // As a share of the distance; never so little that rounding could undo it.
    let pixel = 2.0 * camera.half_height() / f64::from(settings.height);
    let (share, least) = (STROKE_PULL_PIXELS * pixel, 1.0 + 1.0 / 65_536.0);
    let pull = match camera.projection {
        Projection::Perspective => [least + share, share * near / (far - near)],
        _ => [least, share * focus / (far - near)],
    };
    pull.map(|number| number as f32)
}

fn ray_grid(camera: &Camera, shear: DVec2, focus: f64, raster_size: UVec2) -> [Vec2; 2] {
    let step = DVec2::new(2.0, -2.0) * camera.half_height() / f64::from(raster_size.y);
    let corner = -step * raster_size.as_dvec2() / 2.0;
    let grid = match camera.projection {
        Projection::Perspective => [corner - shear, step],
        _ => [(corner + shear) * focus, step * focus],
    };
    grid.map(|vector| vector.as_vec2())
}

fn view_light(light: &Light, pose: &Pose, to_view: DAffine3, eye: DVec3, unit: f64) -> ViewLight {
    let (vector, is_point) = match (light.source, light.follows_camera) {
        (LightSource::Direction(toward), true) => (DVec3::from(toward).normalize(), false),
        (LightSource::Direction(toward), false) => (
            pose.axes.transpose() * DVec3::from(toward).normalize(),
            false,
        ),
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
