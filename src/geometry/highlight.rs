//! Shows where a mesh is unsound. The result is an ordinary scene, with other materials and some
//! more triangles and lines, so every back end can draw it.

use super::health::{EdgeFault, Survey};
use super::weld::position_hash;
use crate::base::memory::{self, OutOfMemory};
use crate::base::named::named_enum;
use crate::base::srgb;
use crate::scene::{Geometry, Line, SharedMesh};
use crate::{Material, Result, Scene};

named_enum! {
    /// What to mark in the picture.
    pub(crate) enum Highlight as "highlight" {
        /// Nothing.
        None = "none",
        /// On a grey model: faulty edges, and back faces.
        Problems = "problems",
        /// The sides from which faces are wound clockwise.
        BackFaces = "back-faces",
    }
}

/// In sRGB.
const BACK_FACE_COLOUR: [u8; 3] = [255, 150, 40];
/// By [`EdgeFault`].
const EDGE_COLOURS: [(&str, [u8; 3]); 3] = [
    ("open edge", [255, 0, 0]),
    ("inconsistent edge", [0, 80, 255]),
    ("non-manifold edge", [255, 0, 255]),
];

impl Highlight {
    pub fn apply(self, scene: &Scene) -> Result<Scene> {
        if self == Self::None {
            return Ok(scene.clone());
        }
        scene.with_meshes(&|mesh| {
            let mut geometry = mesh.to_geometry()?;
            if self == Self::Problems {
                paint_grey(&mut geometry);
                add_faulty_edges(&mut geometry, &Survey::of(mesh)?.faulty_edges)?;
            }
            add_back_faces(&mut geometry, mesh)?;
            Ok(geometry)
        })
    }
}

fn paint_grey(geometry: &mut Geometry) {
    geometry.colours = Vec::new();
    for material in &mut geometry.materials {
        let name = std::mem::take(&mut material.name);
        *material = Material {
            name,
            ..Material::default()
        };
    }
}

fn add_material(
    geometry: &mut Geometry,
    name: &str,
    colour: [u8; 3],
    unlit: bool,
) -> Result<u32, OutOfMemory> {
    let (name, diffuse) = (name.into(), srgb::decode_rgb(colour).into());
    let material = Material {
        name,
        diffuse,
        ambient: diffuse,
        unlit,
        one_sided: true,
        ..Material::default()
    };
    memory::push(&mut geometry.materials, material)?;
    Ok(geometry.materials.len() as u32 - 1)
}

fn add_faulty_edges(
    geometry: &mut Geometry,
    edges: &[(u32, EdgeFault)],
) -> Result<(), OutOfMemory> {
    let first_material = geometry.materials.len() as u32;
    for (name, colour) in EDGE_COLOURS {
        add_material(geometry, name, colour, true)?;
    }
    for &(side, fault) in edges {
        let (triangle, corner) = (side as usize / 3, side as usize % 3);
        let ends = [corner, (corner + 1) % 3].map(|k| geometry.triangles[triangle][k]);
        let material = first_material + fault as u32;
        memory::push(&mut geometry.lines, Line { ends, material })?;
        if let Some(&part) = geometry.parts.of_triangles.get(triangle) {
            memory::push(&mut geometry.parts.of_lines, part)?;
        }
    }
    Ok(())
}

/// Makes each triangle one-sided, and puts a tinted one back to back with it.
fn add_back_faces(geometry: &mut Geometry, mesh: &SharedMesh) -> Result<(), OutOfMemory> {
    geometry
        .materials
        .iter_mut()
        .for_each(|material| material.one_sided = true);
    let material = add_material(geometry, "back face", BACK_FACE_COLOUR, false)?;
    // The backs have vertices of their own, with no colour and with the normals reversed.
    let vertices = mesh.positions.len();
    memory::extend(&mut geometry.positions, &mesh.positions)?;
    memory::extend(&mut geometry.normals, &mesh.normals)?;
    geometry.normals[vertices..]
        .iter_mut()
        .for_each(|normal| *normal = -*normal);
    memory::extend(&mut geometry.uvs, &mesh.uvs)?;
    let colours = 2 * geometry.colours.len();
    memory::resize(&mut geometry.colours, colours, glam::Vec3::ONE)?;

    // A face that the file doubles has a back already.
    let triangles = 0..mesh.triangles.len() as u32;
    let hash = |triangle: u32| {
        let hashes = mesh
            .corners(triangle)
            .into_iter()
            .map(|corner| position_hash(corner.as_dvec3()));
        mesh.material_of(triangle)
            .one_sided
            .then(|| hashes.fold(0, u64::wrapping_add))
    };
    let mut hashes = memory::with_capacity(triangles.len())?;
    hashes.extend(triangles.clone().filter_map(hash));
    hashes.sort_unstable();
    let is_doubled =
        |hash: u64| hashes.get(hashes.partition_point(|&other| other < hash) + 1) == Some(&hash);
    for triangle in triangles.filter(|&triangle| !hash(triangle).is_some_and(is_doubled)) {
        let triangle = triangle as usize;
        let [a, b, c] = mesh.triangles[triangle].map(|vertex| vertex + vertices as u32);
        memory::push(&mut geometry.triangles, [a, c, b])?;
        memory::push(&mut geometry.triangle_materials, material)?;
        memory::push(
            &mut geometry.polygon_edges,
            mesh.polygon_edges[triangle].reverse_bits() >> 5,
        )?;
        if let Some(&part) = geometry.parts.of_triangles.get(triangle) {
            memory::push(&mut geometry.parts.of_triangles, part)?;
        }
    }
    Ok(())
}
