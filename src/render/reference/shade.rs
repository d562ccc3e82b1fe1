//! Shade: the colour of each surface that shows.

use glam::{IVec2, Vec3, Vec4};

use super::abuffer::is_blended;
use super::light::{self, LightTerms, LitPoint};
use super::material::MaterialPoint;
use super::samples::Samples;
use super::surface::Surface;
use super::zbuffer::ZBuffer;
use super::{environment, metallic_roughness, other_shadings, tone_map, vertex_light};
use crate::Result;
use crate::render::View;
use crate::render::rules::screen::ScreenTriangle;

pub(crate) struct Shader<'a> {
    view: &'a View<'a>,
    triangles: &'a [ScreenTriangle],
    /// For Gouraud and flat shading, the light at each triangle's corners; otherwise empty.
    corner_light: Vec<[LightTerms; 3]>,
}

/// The parts of a lit colour, which is their sum, tone-mapped and clamped to 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terms {
    pub emissive: Vec3,
    pub ambient: Vec3,
    /// What it mirrors of the environment.
    pub reflection: Vec3,
    pub diffuse: Vec3,
    pub specular: Vec3,
}

impl<'a> Shader<'a> {
    pub fn new(view: &'a View, triangles: &'a [ScreenTriangle]) -> Result<Self> {
        let corner_light = vertex_light::of_corners(view, triangles)?;
        Ok(Self {
            view,
            triangles,
            corner_light,
        })
    }

    /// The colour of what the Z-buffer holds at each sample.
    pub fn shade(&self, zbuffer: &ZBuffer) -> Result<Samples<Vec4>> {
        let mut colours =
            Samples::new(zbuffer.rect, self.view.samples.len(), self.view.background)?;
        for pixel in zbuffer.rect.pixels() {
            let triangle_on = |sample: usize| zbuffer[pixel][sample].map(|hit| hit.triangle);
            for sample in 0..self.view.samples.len() {
                let Some(triangle) = triangle_on(sample) else {
                    continue;
                };
                // Under `msaa4`, a triangle is shaded once for all the samples that it covers.
                colours[pixel][sample] =
                    match (0..sample).find(|&k| triangle_on(k) == Some(triangle)) {
                        Some(earlier) => colours[pixel][earlier],
                        None => self.colour(triangle, pixel),
                    };
            }
        }
        Ok(colours)
    }

    /// Linear light with premultiplied alpha.
    pub fn colour(&self, triangle: u32, pixel: IVec2) -> Vec4 {
        let surface = Surface::at(self.view, &self.triangles[triangle as usize], pixel);
        let texels = surface.texels();
        let base = surface.base(texels);
        let colour = other_shadings::unlit(&surface, base).unwrap_or_else(|| {
            let terms = self.terms(triangle, &surface, &MaterialPoint::of(&surface, base));
            let light = terms.emissive + terms.ambient + terms.diffuse + terms.specular;
            tone_map::apply(self.view, light + terms.reflection).extend(1.0)
        });
        let opacity = if is_blended(self.view, surface.triangle) {
            surface.material.opacity * texels.w
        } else {
            1.0
        };
        // Not `clamp`, which would let a NaN through.
        colour.map(|c| if c > 0.0 { c.min(1.0) } else { 0.0 }) * opacity
    }

    pub fn terms(&self, triangle: u32, surface: &Surface, here: &MaterialPoint) -> Terms {
        let (view, material, point) = (self.view, surface.material, lit_point(surface, here));
        let direct = match here.metallic_roughness {
            Some(model) => metallic_roughness::from_all(view, &point, here.base, model),
            None => {
                let light = match self.corner_light.get(triangle as usize) {
                    Some(&corners) => vertex_light::at_pixel(surface, corners, &point.factors),
                    None => light::from_all(view, &point),
                };
                LightTerms {
                    diffuse: here.base * light.diffuse,
                    specular: here.specular * light.specular,
                }
            }
        };
        let ambient_colour = match view.settings.use_ka && material.metallic_roughness.is_none() {
            true => material.ambient.into(),
            false => here.base,
        };
        let ambient = match &view.environment {
            Some(around) => environment::light(around, &point, (material, here), ambient_colour),
            None => LightTerms {
                diffuse: view.ambient * ambient_colour,
                specular: Vec3::ZERO,
            },
        };
        let occlusion = here.occlusion * point.factors.ambient;
        Terms {
            emissive: here.emissive,
            ambient: ambient.diffuse * occlusion,
            reflection: ambient.specular * occlusion,
            diffuse: direct.diffuse,
            specular: direct.specular,
        }
    }
}

/// Under Phong shading the lights are evaluated at the pixel, with the interpolated normal.
fn lit_point(surface: &Surface, here: &MaterialPoint) -> LitPoint {
    let (origin, direction) = surface.view.ray(surface.pixel.as_vec2() + 0.5);
    LitPoint {
        position: origin + direction * surface.distance(),
        normal: here.normal,
        to_viewer: -direction.normalize(),
        shininess: surface.material.shininess,
        factors: surface.light_factors(),
    }
}
