//! A [`View`] laid out as `shaders/view.wgsl` declares it.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, UVec2, Vec2, Vec3, Vec4};

use super::Gpu;
use crate::Material;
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
    to_world: Mat4,
    background: Vec4,
    edge_colour: Vec3,
    has_edge_colour: u32,
    projector: Vec3,
    is_parallel: u32,
    axis_signs: Vec3,
    unit: f32,
    ray_grid: [Vec2; 3],
    guard: Vec2,
    depth_ramp: [f32; 2],
    depth_terms: [f32; 2],
    raster_size: UVec2,
    supersampling: u32,
    point_radius: i32,
    ambient: f32,
    stroke_pull: [f32; 2],
    alpha_cutoff: f32,
    culls_front: u32,
    culls_back: u32,
    paint_limit: u32,
    empty_depth: f32,
    provoking_corner: u32,
    first_tap: i32,
    tap_count: u32,
    exposure: f32,
    skips_glass: u32,
    padding: [u32; 3],
    tap_weights: [f32; 8],
    lights: [LightUniform; MAX_LIGHTS],
}

impl ViewUniform {
    pub fn of(gpu: &Gpu, view: &View) -> Self {
        let (settings, taps) = (view.settings, view.filter_taps());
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
            to_world: view.to_world,
            background: view.background,
            edge_colour: settings.edges.map_or(Vec3::ZERO, srgb::decode_rgb),
            has_edge_colour: settings.edges.is_some().into(),
            projector: view.projector.unwrap_or(Vec3::Z),
            is_parallel: view.projector.is_some().into(),
            axis_signs: view.axis_signs,
            unit: view.unit as f32,
            ray_grid: view.ray_grid,
            guard: view.guard,
            depth_ramp: view.depth_ramp,
            depth_terms: view.depth_terms,
            raster_size: view.raster_size,
            supersampling: view.supersampling,
            point_radius: (settings.point_size * half_pixel as f32).round_ties_even() as i32,
            ambient: view.ambient,
            stroke_pull: view.stroke_pull,
            alpha_cutoff: view.alpha_cutoff(&Material::default()),
            culls_front: view.culls(true, false).into(),
            culls_back: view.culls(false, false).into(),
            paint_limit: (settings.paint_limit.and_then(|limit| limit.try_into().ok()))
                .unwrap_or(u32::MAX),
            empty_depth: settings.empty_depth,
            provoking_corner: if gpu.is_opengl() { 2 } else { 0 },
            first_tap: taps.first().map_or(0, |&(offset, _)| offset),
            tap_count: taps.len() as u32,
            exposure: view.exposure,
            skips_glass: view.skips_glass.into(),
            padding: [0; 3],
            tap_weights: std::array::from_fn(|k| taps.get(k).map_or(0.0, |&(_, weight)| weight)),
            lights: std::array::from_fn(|k| light(k).unwrap_or_default()),
        }
    }
}
