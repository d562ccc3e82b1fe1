//! A polygon mesh under construction.

use glam::{DAffine3, DVec2, DVec3};

use crate::base::srgb;
use crate::scene::{Geometry, Placement, normals};
use crate::{Material, Result, Scene};

/// A point of a surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Vertex {
    pub position: DVec3,
    /// Of unit length, on the outside.
    pub normal: DVec3,
    pub uv: Option<DVec2>,
    /// sRGB, from 0 to 1.
    pub colour: Option<DVec3>,
}

impl Vertex {
    /// `normal` may have any length.
    pub fn new(position: DVec3, normal: DVec3) -> Self {
        Self {
            position,
            normal: normal.normalize_or(DVec3::Y),
            uv: None,
            colour: None,
        }
    }
}

/// A convex polygon, counter-clockwise seen from outside.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Face {
    pub corners: Vec<u32>,
    /// An index into [`Shape::materials`]; 0 where there are none.
    pub material: u32,
}

/// A mesh that can become a [`Scene`] or an OBJ file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shape {
    pub vertices: Vec<Vertex>,
    pub faces: Vec<Face>,
    /// Empty if the shape leaves its looks to the renderer.
    pub materials: Vec<Material>,
}

impl Shape {
    /// Flat polygons, each with its own vertices so that the edges stay sharp.
    pub fn faceted<const N: usize>(polygons: impl IntoIterator<Item = [DVec3; N]>) -> Self {
        let mut shape = Self::default();
        for polygon in polygons {
            let normal = (polygon[1] - polygon[0]).cross(polygon[2] - polygon[0]);
            let first = shape.vertices.len() as u32;
            let vertices = polygon.map(|position| Vertex::new(position, normal));
            shape.vertices.extend(vertices);
            shape.faces.push(Face {
                corners: (first..first + N as u32).collect(),
                material: 0,
            });
        }
        shape
    }

    /// The parts as one shape. Either every part has a material, or none has.
    pub fn joined(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut whole = Self::default();
        for part in parts {
            let first_vertex = whole.vertices.len() as u32;
            let first_material = whole.materials.len() as u32;
            whole.faces.extend(part.faces.iter().map(|face| Face {
                corners: face.corners.iter().map(|v| v + first_vertex).collect(),
                material: face.material + first_material,
            }));
            whole.vertices.extend(part.vertices);
            whole.materials.extend(part.materials);
        }
        whole
    }

    /// The shape, all in one material.
    pub fn made_of(mut self, material: Material) -> Self {
        self.faces.iter_mut().for_each(|face| face.material = 0);
        self.materials = vec![material];
        self
    }

    /// The shape moved by a transform that does not mirror.
    pub fn moved(mut self, transform: DAffine3) -> Self {
        let for_normals = transform.matrix3.inverse().transpose();
        for vertex in &mut self.vertices {
            vertex.position = transform.transform_point3(vertex.position);
            vertex.normal = (for_normals * vertex.normal).normalize();
        }
        self
    }

    /// The lowest and the highest corner of the box around the shape.
    pub fn bounds(&self) -> [DVec3; 2] {
        let positions = self.vertices.iter().map(|vertex| vertex.position);
        let nothing = [DVec3::INFINITY, DVec3::NEG_INFINITY];
        positions.fold(nothing, |[min, max], p| [min.min(p), max.max(p)])
    }

    pub fn to_scene(&self) -> Result<Scene> {
        let [min, max] = self.bounds();
        let placement = Placement::of_bounds(min, max);
        let vertices = || self.vertices.iter();
        let to_linear = |colour: DVec3| colour.as_vec3().map(srgb::decode);
        let mut geometry = Geometry {
            placement,
            positions: vertices().map(|v| placement.to_scene(v.position)).collect(),
            normals: (vertices().map(|v| normals::unit(v.normal.as_vec3()))).collect(),
            uvs: (vertices().filter_map(|v| Some(v.uv?.as_vec2()))).collect(),
            colours: vertices().filter_map(|v| v.colour.map(to_linear)).collect(),
            materials: self.materials.clone(),
            ..Geometry::default()
        };
        if geometry.materials.is_empty() {
            geometry.materials.push(Material::default());
        }
        for Face { corners, material } in &self.faces {
            let last = corners.len() - 2;
            for k in 1..=last {
                let fan_triangle = [corners[0], corners[k], corners[k + 1]];
                let outer_edges = u8::from(k == 1) | 0b010 | u8::from(k == last) << 2;
                geometry.triangles.push(fan_triangle);
                geometry.polygon_edges.push(outer_edges);
                geometry.triangle_materials.push(*material);
            }
        }
        Scene::new(geometry)
    }
}
