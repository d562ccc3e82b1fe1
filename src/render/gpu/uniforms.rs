//! A [`View`] laid out as `shaders/view.wgsl` declares it.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, UVec2, Vec2, Vec3, Vec4};

use crate::base::srgb;
use crate::render::{SUBPIXELS, View};
use crate::scene::MAX_LIGHTS;

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct LightUniform {
    vector: Vec3,
    is_point: u32,
    intensity: Vec4,
    attenuation: Vec4,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct ViewUniform {
    to_clip: Mat4,
    to_view: Mat4,
    normal_to_view: [Vec4; 3],
    background: Vec4,
    edge_colour: Vec3,
    has_edge_colour: u32,
    projector: Vec3,
    is_parallel: u32,
    ray_grid: [Vec2; 2],
    guard: Vec2,
    depth_ramp: [f32; 2],
    raster_size: UVec2,
    supersampling: u32,
    point_reach: i32,
    ambient: f32,
    stroke_factor: f32,
    first_edge: u32,
    is_mirrored: u32,
    culls_front: u32,
    culls_back: u32,
    paint_limit: u32,
    first_tap: i32,
    tap_count: u32,
    probe_offset: u32,
    stroke_lift: f32,
    padding: u32,
    tap_weights: [f32; 8],
    lights: [LightUniform; MAX_LIGHTS],
}

impl ViewUniform {
    pub fn of(view: &View) -> Self {
        let (geometry, settings, taps) =
            (view.instances[0].mesh, view.settings, view.filter_taps());
        let half_pixel = SUBPIXELS / 2 * view.supersampling as i32;
        let light = |k: usize| {
            view.lights.get(k).map(|light| LightUniform {
                vector: light.vector,
                is_point: light.is_point.into(),
                intensity: light.intensity.extend(0.0),
                attenuation: light.attenuation.extend(0.0),
            })
        };
        Self {
            to_clip: view.instances[0].to_clip,
            to_view: view.instances[0].to_view,
            normal_to_view: [0, 1, 2].map(|k| view.instances[0].normal_to_view.col(k).extend(0.0)),
            background: view.background,
            edge_colour: settings.edges.map_or(Vec3::ZERO, srgb::decode_rgb),
            has_edge_colour: settings.edges.is_some().into(),
            projector: view.projector.unwrap_or(Vec3::Z),
            is_parallel: view.projector.is_some().into(),
            ray_grid: [
                view.ray_grid[0],
                Vec2::new(view.ray_grid[1].x, view.ray_grid[2].y),
            ],
            guard: view.guard,
            depth_ramp: view.depth_ramp,
            raster_size: view.raster_size,
            supersampling: view.supersampling,
            point_reach: (settings.point_size * half_pixel as f32).round_ties_even() as i32,
            ambient: settings.ambient,
            stroke_factor: view.stroke_pull[0],
            first_edge: (geometry.triangles.len() + geometry.lines.len() + geometry.points.len())
                as u32,
            is_mirrored: view.instances[0].is_mirrored.into(),
            culls_front: view.culls(true, false).into(),
            culls_back: view.culls(false, false).into(),
            paint_limit: (settings.paint_limit.and_then(|limit| limit.try_into().ok()))
                .unwrap_or(u32::MAX),
            first_tap: taps.first().map_or(0, |&(offset, _)| offset),
            tap_count: taps.len() as u32,
            probe_offset: view.supersampling / 2,
            stroke_lift: view.stroke_pull[1],
            padding: 0,
            tap_weights: std::array::from_fn(|k| taps.get(k).map_or(0.0, |&(_, weight)| weight)),
            lights: std::array::from_fn(|k| light(k).unwrap_or_default()),
        }
    }
}
