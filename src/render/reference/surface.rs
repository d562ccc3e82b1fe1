//! A triangle's attributes at the centre of one pixel, interpolated from its vertices.

use glam::{IVec2, Vec3, Vec4};

use super::texture;
use crate::render::rules::interpolate::{Barycentrics, Linear, Varying};
use crate::render::rules::screen::ScreenTriangle;
use crate::render::rules::strokes::Primitive;
use crate::render::{View, ViewInstance};
use crate::{MapSlot, Material};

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

    /// What one of the material's maps holds here; all 1 if it has none in that slot.
    pub fn sample(&self, slot: MapSlot) -> Vec4 {
        let Some(map) = self.material.map(slot) else {
            return Vec4::ONE;
        };
        let uvs = self.primitive.vertices.map(|v| self.instance.mesh.uv(v));
        let uv = Varying::of(self.triangle, uvs);
        let steps = [self.barycentrics.per_x, self.barycentrics.per_y].map(|step| uv.change(step));
        let filter = self.view.settings.texture_filter.unwrap_or(map.filter);
        texture::sample(map, filter, uv.at(&self.barycentrics), steps)
    }

    /// The colour map's colour, and the product of its alpha and the opacity map's.
    pub fn texels(&self) -> Vec4 {
        let colour = self.sample(MapSlot::Colour);
        colour.with_w(colour.w * self.sample(MapSlot::Opacity).w)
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

    /// The tangent in view space with its handedness, reversed on a back face. Only a mesh with a
    /// normal map has any.
    pub fn tangent(&self) -> Vec4 {
        let tangents = self.instance.tangents[self.triangle.primitive.index as usize];
        let tangent = self.interpolate(tangents.map(|one| self.instance.tangent_to_view(one)));
        if self.triangle.is_front(self.view) {
            tangent
        } else {
            -tangent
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
