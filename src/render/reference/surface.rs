//! A triangle's attributes at the centre of one pixel, interpolated from its vertices.

use glam::{IVec2, Vec3, Vec4};

use super::texture;
use crate::Material;
use crate::render::rules::interpolate::{Barycentrics, Linear, Varying};
use crate::render::rules::screen::ScreenTriangle;
use crate::render::rules::strokes::Primitive;
use crate::render::{View, ViewInstance};

pub(crate) struct Surface<'a> {
    pub view: &'a View<'a>,
    pub instance: &'a ViewInstance<'a>,
    pub triangle: &'a ScreenTriangle,
    pub pixel: IVec2,
    pub primitive: Primitive,
    pub material: &'a Material,
    barycentrics: Barycentrics,
}

impl<'a> Surface<'a> {
    pub fn at(view: &'a View, triangle: &'a ScreenTriangle, pixel: IVec2) -> Self {
        let instance = view.instance(triangle.primitive);
        let primitive = Primitive::of(instance.mesh, triangle.primitive.index);
        let material = &instance.mesh.materials[primitive.material as usize];
        let barycentrics = Barycentrics::of(triangle, pixel);
        Self {
            view,
            instance,
            triangle,
            pixel,
            primitive,
            material,
            barycentrics,
        }
    }

    /// Any attribute of the three vertices, at this pixel.
    pub fn interpolate<T: Linear>(&self, at_vertices: [T; 3]) -> T {
        Varying::of(self.triangle, at_vertices).at(&self.barycentrics)
    }

    /// The colour map's colour, and the product of both maps' alphas.
    pub fn texels(&self) -> Vec4 {
        let sample = |map| {
            let uv = Varying::of(
                self.triangle,
                self.primitive.vertices.map(|v| self.instance.mesh.uv(v)),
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

    /// The base colour: the material's diffuse (`Kd`) times the texture times the vertex colour.
    pub fn base(&self, texels: Vec4) -> Vec3 {
        let colours = self
            .primitive
            .vertices
            .map(|v| self.instance.mesh.colour(v));
        Vec3::from(self.material.diffuse) * texels.truncate() * self.interpolate(colours)
    }

    /// The unit normal in view space, reversed on a back face.
    pub fn normal(&self) -> Vec3 {
        let normals = self.primitive.vertices.map(|v| self.instance.normal(v));
        let normal = (self.instance.normal_to_view * self.interpolate(normals)).normalize_or_zero();
        if self.triangle.is_front(self.view) {
            normal
        } else {
            -normal
        }
    }

    /// How far in front of the eye it is, in view space.
    pub fn distance(&self) -> f32 {
        let positions = self
            .primitive
            .vertices
            .map(|v| self.instance.mesh.positions[v as usize]);
        self.interpolate(positions.map(|p| -self.instance.to_view.transform_point3(p).z))
    }
}

/// The alpha test: whether a texture cuts the triangle away in this pixel.
pub(crate) fn is_hole(view: &View, triangle: &ScreenTriangle, pixel: IVec2) -> bool {
    !triangle.is_stroke(view) && {
        let material = view.material(triangle.primitive);
        material.has_cutouts()
            && Surface::at(view, triangle, pixel).texels().w < view.alpha_cutoff(material)
    }
}
