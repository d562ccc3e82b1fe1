//! Shade: the colour of each surface that shows, and of the pixel that they make together.

use glam::{IVec2, Vec2, Vec3, Vec4};

use super::light::{self, LightTerms, LitPoint};
use super::raster::samples_in;
use super::texture;
use super::visibility::{Buffers, Hit};
use crate::base::srgb;
use crate::render::rules::interpolate::{Barycentrics, Linear, Varying};
use crate::render::rules::screen::ScreenTriangle;
use crate::render::rules::strokes::{Kind, Primitive};
use crate::render::{View, resize};
use crate::scene::normals::area_vector;
use crate::{Material, Result, Shading};

/// For each pixel of the buffers' rectangle, linear light with premultiplied alpha.
pub(crate) fn pixels(
    view: &View,
    triangles: &[ScreenTriangle],
    buffers: &Buffers,
) -> Result<Vec<Vec4>> {
    let mut colours = Vec::new();
    resize(
        &mut colours,
        buffers.index(buffers.rect.max) + 1,
        Vec4::ZERO,
    )?;
    for (pixel, colour) in buffers.rect.pixels().zip(&mut colours) {
        let shade =
            |triangle: u32| Surface::at(view, &triangles[triangle as usize], pixel).colour();

        // Each sample starts from its opaque surface...
        let mut samples = [Vec4::ZERO; 4];
        let mut last = (Hit::NONE.triangle, view.background);
        for (sample, hit) in samples.iter_mut().zip(buffers.opaque(pixel)) {
            if *hit == Hit::NONE {
                last = (hit.triangle, view.background);
            } else if hit.triangle != last.0 {
                last = (hit.triangle, shade(hit.triangle));
            }
            *sample = last.1;
        }
        // ...and the transparent ones go over it, back to front.
        for fragment in buffers.list(pixel) {
            let over = shade(fragment.triangle);
            for sample in samples_in(fragment.coverage) {
                samples[sample] = over + samples[sample] * (1.0 - over.w);
            }
        }
        *colour = samples.iter().sum::<Vec4>() / view.samples.len() as f32;
    }
    Ok(colours)
}

/// The parts of a lit colour, which is their sum, clamped to 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terms {
    pub emissive: Vec3,
    pub ambient: Vec3,
    pub diffuse: Vec3,
    pub specular: Vec3,
}

/// A triangle at the centre of one pixel.
pub(crate) struct Surface<'a> {
    view: &'a View<'a>,
    triangle: &'a ScreenTriangle,
    pixel: IVec2,
    barycentrics: Barycentrics,
    pub primitive: Primitive,
    pub material: &'a Material,
}

impl<'a> Surface<'a> {
    pub fn at(view: &'a View, triangle: &'a ScreenTriangle, pixel: IVec2) -> Self {
        let primitive = Primitive::of(view.geometry, triangle.primitive);
        let material = &view.geometry.materials[primitive.material as usize];
        let barycentrics = Barycentrics::of(triangle, pixel);
        Self {
            view,
            triangle,
            pixel,
            barycentrics,
            primitive,
            material,
        }
    }

    /// Linear light with premultiplied alpha.
    pub fn colour(&self) -> Vec4 {
        let (view, texels) = (self.view, self.texels());
        let base = self.base(texels);
        let colour = match (self.primitive.kind, view.settings.shading) {
            (Kind::Triangle, Shading::Phong | Shading::Gouraud | Shading::Flat) => {
                let Terms {
                    emissive,
                    ambient,
                    diffuse,
                    specular,
                } = self.terms(base);
                emissive + ambient + diffuse + specular
            }
            // The surfaces are there only to hide the lines behind them.
            (Kind::Triangle, Shading::Wireframe) => return view.background,
            (Kind::Triangle, Shading::Normals) => (self.normal() * 0.5 + 0.5).map(srgb::decode),
            (Kind::Triangle, Shading::Depth) => {
                let [white, black] = view.depth_ramp;
                Vec3::splat(srgb::decode((black - self.distance()) / (black - white)))
            }
            (Kind::Edge { .. }, _) => view.settings.edges.map_or(base, srgb::decode_rgb),
            (Kind::Triangle, Shading::Unlit) | (Kind::Line | Kind::Point, _) => base,
        };
        let is_blended = view.blends() && self.primitive.kind == Kind::Triangle;
        let opacity = if is_blended {
            self.material.opacity * texels.w
        } else {
            1.0
        };
        // Not `clamp`, which would let a NaN through.
        colour
            .map(|c| if c > 0.0 { c.min(1.0) } else { 0.0 })
            .extend(1.0)
            * opacity
    }

    /// Any attribute of the primitive's vertices, at this pixel.
    pub fn interpolate<T: Linear>(&self, at_vertices: [T; 3]) -> T {
        Varying::of(self.triangle, at_vertices).at(&self.barycentrics)
    }

    /// The colour map's colour, and the product of both maps' alphas.
    pub fn texels(&self) -> Vec4 {
        let sample = |map| {
            let uv = Varying::of(
                self.triangle,
                self.primitive.vertices.map(|v| self.view.geometry.uv(v)),
            );
            let steps = [self.barycentrics.per_x, self.barycentrics.per_y];
            texture::sample(
                map,
                uv.at(&self.barycentrics),
                steps.map(|step| uv.change(step)),
            )
        };
        let [colour, opacity] = [&self.material.colour_map, &self.material.opacity_map]
            .map(|map| map.as_ref().map_or(Vec4::ONE, sample));
        colour.with_w(colour.w * opacity.w)
    }

    /// `Kd` times the texture times the vertex colour.
    pub fn base(&self, texels: Vec4) -> Vec3 {
        let tint = self.interpolate(
            self.primitive
                .vertices
                .map(|v| self.view.geometry.colour(v)),
        );
        Vec3::from(self.material.diffuse) * texels.truncate() * tint
    }

    pub fn terms(&self, base: Vec3) -> Terms {
        let (material, settings, sums) = (self.material, self.view.settings, self.light_sums());
        Terms {
            emissive: material.emissive.into(),
            ambient: settings.ambient
                * if settings.use_ka {
                    material.ambient.into()
                } else {
                    base
                },
            diffuse: base * sums.diffuse,
            specular: Vec3::from(material.specular) * sums.specular,
        }
    }

    /// The three shadings differ only in where the lights are evaluated.
    fn light_sums(&self) -> LightTerms {
        let (view, geometry) = (self.view, self.view.geometry);
        let positions = self
            .primitive
            .vertices
            .map(|v| geometry.positions[v as usize]);
        let light_at = |position: Vec3, normal: Vec3| {
            let position = view.to_view.transform_point3(position);
            let to_viewer = view.projector.unwrap_or(-position.normalize_or_zero());
            self.light(position, self.seen_side(normal), to_viewer)
        };
        match view.settings.shading {
            Shading::Flat => light_at(positions.iter().sum::<Vec3>() / 3.0, area_vector(positions)),
            Shading::Gouraud => {
                let normals = self.vertex_normals();
                let sums = [0, 1, 2].map(|k| light_at(positions[k], normals[k]));
                LightTerms {
                    diffuse: self.interpolate(sums.map(|at_vertex| at_vertex.diffuse)),
                    specular: self.interpolate(sums.map(|at_vertex| at_vertex.specular)),
                }
            }
            _ => {
                let (origin, direction) = view.ray(self.pixel.as_vec2() + Vec2::splat(0.5));
                self.light(
                    origin + direction * self.distance(),
                    self.normal(),
                    -direction.normalize(),
                )
            }
        }
    }

    fn light(&self, position: Vec3, normal: Vec3, to_viewer: Vec3) -> LightTerms {
        let shininess = self.material.shininess;
        light::from_all(
            self.view,
            &LitPoint {
                position,
                normal,
                to_viewer,
                shininess,
            },
        )
    }

    fn vertex_normals(&self) -> [Vec3; 3] {
        self.primitive
            .vertices
            .map(|v| self.view.geometry.normals[v as usize])
    }

    /// The interpolated unit normal, in view space.
    pub fn normal(&self) -> Vec3 {
        self.seen_side(self.interpolate(self.vertex_normals()))
    }

    /// A scene-space normal as a unit vector in view space, reversed on a back face.
    fn seen_side(&self, normal: Vec3) -> Vec3 {
        let normal = (self.view.normal_to_view * normal).normalize_or_zero();
        if self.triangle.is_front(self.view) {
            normal
        } else {
            -normal
        }
    }

    /// How far in front of the eye the surface is, in view space.
    fn distance(&self) -> f32 {
        let position = |v: u32| self.view.geometry.positions[v as usize];
        self.interpolate(
            self.primitive
                .vertices
                .map(|v| -self.view.to_view.transform_point3(position(v)).z),
        )
    }
}
