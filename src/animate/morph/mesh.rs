//! Two meshes with the same faces, in-betweened vertex by vertex.

use std::collections::HashMap;

use glam::{DVec3, Vec3};

use super::faces::{Faces, Partner};
use crate::animate::stage;
use crate::scene::{Geometry, Line, Placement, Point, normals};
use crate::{Material, Model, Result, Scene, Transform};

pub(crate) struct MeshMorph {
    /// What cannot be blended (textures, and how polygons are cut up) comes from the nearer end.
    halves: [Half; 2],
}

impl MeshMorph {
    pub fn new(models: &[Model; 2]) -> Result<Self> {
        let faces = models.each_ref().map(Faces::of);
        let half = |near: usize, far: usize| {
            let partners = faces[near].partners(&faces[far]);
            partners.map(|partners| Half::new(&models[near].scene, &models[far].scene, &partners))
        };
        Ok(Self {
            halves: [half(0, 1)?, half(1, 0)?],
        })
    }

    /// Both ends at once. Vertices move in straight lines, so a camera that sees this sees every
    /// in-between.
    pub fn both_ends(&self) -> Result<Scene> {
        let ends = self.halves.each_ref();
        stage::assemble(&ends.map(|half| (&half.near, Transform::default())))
    }

    pub fn scene(&self, share: f64) -> Result<Scene> {
        match share <= 0.5 {
            true => self.halves[0].scene(share),
            false => self.halves[1].scene(1.0 - share),
        }
    }
}

/// The way from one end toward the other.
struct Half {
    near: Scene,
    far: Scene,
    /// For each vertex of an in-between, its index in `near` and in `far`.
    vertices: Vec<[u32; 2]>,
    materials: Vec<[u32; 2]>,
    /// The triangles, lines and points of every in-between.
    elements: Geometry,
}

/// Numbers pairs in the order in which they first come.
#[derive(Default)]
struct Pairs {
    numbers: HashMap<[u32; 2], u32>,
    list: Vec<[u32; 2]>,
}

impl Pairs {
    fn number(&mut self, near: u32, far: u32) -> u32 {
        *self.numbers.entry([near, far]).or_insert_with(|| {
            self.list.push([near, far]);
            self.list.len() as u32 - 1
        })
    }
}

impl Half {
    fn new(near: &Scene, far: &Scene, partners: &[Partner]) -> Self {
        let (ours, theirs) = (&*near.draw_list().meshes[0], &*far.draw_list().meshes[0]);
        let (mut vertices, mut materials) = (Pairs::default(), Pairs::default());
        let mut elements = Geometry {
            polygon_edges: ours.polygon_edges.clone(),
            ..Geometry::default()
        };
        for (own, Partner { corners, material }) in partners.iter().enumerate() {
            let triangle = [0, 1, 2].map(|k| vertices.number(ours.triangles[own][k], corners[k]));
            elements.triangles.push(triangle);
            elements
                .triangle_materials
                .push(materials.number(ours.triangle_materials[own], *material));
        }
        for (own, partner) in ours.lines.iter().zip(&theirs.lines) {
            elements.lines.push(Line {
                ends: [0, 1].map(|k| vertices.number(own.ends[k], partner.ends[k])),
                material: materials.number(own.material, partner.material),
            });
        }
        for (own, partner) in ours.points.iter().zip(&theirs.points) {
            elements.points.push(Point {
                vertex: vertices.number(own.vertex, partner.vertex),
                material: materials.number(own.material, partner.material),
            });
        }
        Self {
            near: near.clone(),
            far: far.clone(),
            vertices: vertices.list,
            materials: materials.list,
            elements,
        }
    }

    fn scene(&self, share: f64) -> Result<Scene> {
        let (near, far) = (self.near.only_mesh()?, self.far.only_mesh()?);
        let position = |end: &crate::scene::SharedMesh, v: u32| {
            end.placement.to_file(end.positions[v as usize])
        };
        let blend = |a: Vec3, b: Vec3| a.lerp(b, share as f32);
        let pairs = || self.vertices.iter().copied();

        let positions = pairs().map(|[a, b]| position(near, a).lerp(position(far, b), share));
        let nothing = [DVec3::INFINITY, DVec3::NEG_INFINITY];
        let [min, max] =
            (positions.clone()).fold(nothing, |[min, max], p| [min.min(p), max.max(p)]);
        let placement = Placement::of_bounds(min, max);
        let normal = |[a, b]: [u32; 2]| blend(near.normals[a as usize], far.normals[b as usize]);
        let material = |&[a, b]: &[u32; 2]| {
            let (a, b) = (&near.materials[a as usize], &far.materials[b as usize]);
            blend_materials(a, b, share as f32)
        };
        let mut geometry = Geometry {
            placement,
            positions: positions.map(|p| placement.to_scene(p)).collect(),
            normals: pairs().map(normal).map(normals::unit).collect(),
            materials: self.materials.iter().map(material).collect(),
            ..self.elements.clone()
        };
        if !near.uvs.is_empty() {
            geometry.uvs = pairs().map(|[a, _]| near.uv(a)).collect();
        }
        if !(near.colours.is_empty() && far.colours.is_empty()) {
            let colour = |[a, b]: [u32; 2]| blend(near.colour(a), far.colour(b));
            geometry.colours = pairs().map(colour).collect();
        }
        Scene::new(geometry)
    }
}

fn blend_materials(near: &Material, far: &Material, share: f32) -> Material {
    // In this form equal ends give that very value, so that opaque stays opaque.
    let number = |a: f32, b: f32| a + (b - a) * share;
    let colour = |a: [f32; 3], b: [f32; 3]| [0, 1, 2].map(|k| number(a[k], b[k]));
    Material {
        ambient: colour(near.ambient, far.ambient),
        diffuse: colour(near.diffuse, far.diffuse),
        specular: colour(near.specular, far.specular),
        emissive: colour(near.emissive, far.emissive),
        shininess: number(near.shininess, far.shininess),
        opacity: number(near.opacity, far.opacity),
        ..near.clone()
    }
}
