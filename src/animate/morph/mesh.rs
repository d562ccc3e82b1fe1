//! Two meshes with the same faces, in-betweened vertex by vertex.

use std::collections::HashMap;

use glam::{DVec3, Vec3};

use super::faces::{Faces, Partner};
use crate::base::memory::{self, OutOfMemory};
use crate::scene::{Geometry, Line, Parts, Placement, Point, SharedMesh, normals};
use crate::{Material, Model, Result, Scene};

/// The most that matching two meshes takes for each triangle, line, point and vertex of one.
const BYTES_TO_MATCH: usize = 160;

pub(crate) struct MeshMorph {
    /// What cannot be blended (textures, and how polygons are cut up) comes from the nearer end.
    halves: [Half; 2],
}

impl MeshMorph {
    pub fn new(models: &[Model; 2]) -> Result<Self> {
        let scenes = [
            as_one_mesh(&models[0].scene)?,
            as_one_mesh(&models[1].scene)?,
        ];
        let meshes = [scenes[0].only_mesh()?, scenes[1].only_mesh()?];
        let sizes = meshes.map(|mesh| mesh.positions.len() + mesh.counts().iter().sum::<usize>());
        memory::check_room(BYTES_TO_MATCH * sizes[0].max(sizes[1])).map_err(OutOfMemory::error)?;
        let faces = [0, 1].map(|end| Faces::of(meshes[end], &models[end].file_vertices));
        let half = |near: usize, far: usize| {
            Half::new(
                &scenes[near],
                &scenes[far],
                &faces[near].partners(&faces[far])?,
            )
        };
        Ok(Self {
            halves: [half(0, 1)?, half(1, 0)?],
        })
    }

    pub fn scene(&self, share: f64) -> Result<Scene> {
        match share <= 0.5 {
            true => self.halves[0].scene(share),
            false => self.halves[1].scene(1.0 - share),
        }
    }
}

/// The scene itself if it is one mesh that stands where it was made, or else its objects joined.
fn as_one_mesh(scene: &Scene) -> Result<Scene> {
    match (scene.only_mesh(), &scene.draw_list().instances[..]) {
        (Ok(mesh), [only]) if only.to_scene == mesh.placement.matrix() => Ok(scene.clone()),
        _ => Scene::new(scene.joined()?),
    }
}

/// The way from one end toward the other.
struct Half {
    near: Scene,
    far: Scene,
    /// For each vertex of an in-between, its index in `near` and in `far`.
    vertices: Vec<[u32; 2]>,
    materials: Vec<[u32; 2]>,
    /// The first in-between, which looks like `near`. The others have its faces.
    start: Scene,
    /// Whether the ends differ in their materials or their vertex colours.
    changes_looks: bool,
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
    fn new(near: &Scene, far: &Scene, partners: &[Partner]) -> Result<Self> {
        let (ours, theirs) = (near.only_mesh()?, far.only_mesh()?);
        let (mut vertices, mut materials) = (Pairs::default(), Pairs::default());
        let mut elements = Geometry::default();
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
        let (vertices, materials) = (vertices.list, materials.list);
        let differs = |&[a, b]: &[u32; 2]| {
            let (a, b) = (&ours.materials[a as usize], &theirs.materials[b as usize]);
            blend_materials(a, b, 1.0) != *a
        };
        let mut half = Self {
            near: near.clone(),
            far: far.clone(),
            changes_looks: materials.iter().any(differs)
                || vertices
                    .iter()
                    .any(|&[a, b]| ours.colour(a) != theirs.colour(b)),
            vertices,
            materials,
            start: Scene::default(),
        };
        half.start = half.new_mesh(elements, 0.0)?;
        Ok(half)
    }

    fn scene(&self, share: f64) -> Result<Scene> {
        if self.changes_looks {
            let start = self.start.only_mesh()?;
            let elements = Geometry {
                triangles: copy(&start.triangles)?,
                triangle_materials: copy(&start.triangle_materials)?,
                lines: copy(&start.lines)?,
                points: copy(&start.points)?,
                ..Geometry::default()
            };
            return self.new_mesh(elements, share);
        }
        let ends = [self.near.only_mesh()?, self.far.only_mesh()?];
        let positions = self.blended(|pair| position(ends, pair, share).to_array())?;
        let normals = self.blended(|pair| normal(ends, pair, share).to_array())?;
        self.start.with_vertices(&positions, Some(&normals))
    }

    fn blended<T>(&self, value: impl Fn([u32; 2]) -> T) -> Result<Vec<T>> {
        memory::collect(self.vertices.iter().copied().map(value)).map_err(OutOfMemory::error)
    }

    /// An in-between of these triangles, lines and points, with materials and colours of its own.
    fn new_mesh(&self, elements: Geometry, share: f64) -> Result<Scene> {
        let ends @ [near, far] = [self.near.only_mesh()?, self.far.only_mesh()?];
        let positions = self
            .vertices
            .iter()
            .map(|&pair| position(ends, pair, share));
        let nothing = [DVec3::INFINITY, DVec3::NEG_INFINITY];
        let [min, max] = positions.fold(nothing, |[min, max], p| [min.min(p), max.max(p)]);
        let placement = Placement::of_bounds(min, max);
        let material = |&[a, b]: &[u32; 2]| {
            let (a, b) = (&near.materials[a as usize], &far.materials[b as usize]);
            blend_materials(a, b, share as f32)
        };
        let mut geometry = Geometry {
            placement,
            positions: self.blended(|pair| placement.to_scene(position(ends, pair, share)))?,
            normals: self.blended(|pair| normal(ends, pair, share))?,
            materials: self.materials.iter().map(material).collect(),
            polygon_edges: copy(&near.polygon_edges)?,
            parts: parts_of(&self.near, near)?,
            ..elements
        };
        if !near.uvs.is_empty() {
            geometry.uvs = self.blended(|[a, _]| near.uv(a))?;
        }
        if !(near.colours.is_empty() && far.colours.is_empty()) {
            geometry.colours =
                self.blended(|[a, b]| near.colour(a).lerp(far.colour(b), share as f32))?;
        }
        Scene::new(geometry)
    }
}

fn copy<T: Copy>(items: &[T]) -> Result<Vec<T>> {
    memory::copy(items).map_err(OutOfMemory::error)
}

fn position(ends: [&SharedMesh; 2], pair: [u32; 2], share: f64) -> DVec3 {
    let [a, b] = [0, 1].map(|end| {
        ends[end]
            .placement
            .to_file(ends[end].positions[pair[end] as usize])
    });
    a.lerp(b, share)
}

fn normal(ends: [&SharedMesh; 2], pair: [u32; 2], share: f64) -> Vec3 {
    let [a, b] = [0, 1].map(|end| ends[end].normals[pair[end] as usize]);
    normals::unit(a.lerp(b, share as f32))
}

/// How a scene's one mesh is divided among its objects.
fn parts_of(scene: &Scene, mesh: &SharedMesh) -> Result<Parts> {
    let names = scene.objects().iter().map(|object| object.name.clone());
    let (of_triangles, rest) = mesh
        .part_of
        .split_at_checked(mesh.triangles.len())
        .unwrap_or_default();
    let (of_lines, of_points) = rest.split_at_checked(mesh.lines.len()).unwrap_or_default();
    Ok(Parts {
        names: memory::collect(names).map_err(OutOfMemory::error)?,
        of_triangles: copy(of_triangles)?,
        of_lines: copy(of_lines)?,
        of_points: copy(of_points)?,
    })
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
