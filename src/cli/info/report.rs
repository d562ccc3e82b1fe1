//! What `info` finds out about a model. The fields' names are the JSON keys.

use std::collections::HashMap;

use serde::Serialize;

use crate::base::memory::{self, OutOfMemory};
use crate::geometry::Health;
use crate::load::Reference;
use crate::shot::model::ModelSource;
use crate::{Error, Model, Result, Scene};

#[derive(Serialize)]
pub(super) struct Report {
    pub model: String,
    pub vertices: usize,
    pub faces: usize,
    pub triangles: usize,
    pub lines: usize,
    pub points: usize,
    pub bounds: Bounds,
    pub size: [f64; 3],
    #[serde(flatten)]
    pub health: Health,
    pub turned_faces: usize,
    pub objects: Vec<ObjectUse>,
    pub materials: Vec<MaterialUse>,
    pub libraries: Vec<FileUse>,
    pub textures: Vec<FileUse>,
    pub warnings: Vec<String>,
}

#[derive(Serialize)]
pub(super) struct Bounds {
    pub min: [f64; 3],
    pub max: [f64; 3],
}

#[derive(Serialize)]
pub(super) struct ObjectUse {
    pub id: u32,
    pub name: String,
    pub triangles: usize,
}

#[derive(Serialize)]
pub(super) struct MaterialUse {
    pub name: String,
    pub triangles: usize,
    pub diffuse: [f32; 3],
    pub opacity: f32,
    pub textured: bool,
}

#[derive(Serialize)]
pub(super) struct FileUse {
    pub name: String,
    pub path: Option<String>,
    pub loaded: bool,
}

impl Report {
    /// Totals count every instance, posed.
    pub fn new(name: &ModelSource, model: &Model) -> Result<Self> {
        let no_room = |OutOfMemory| {
            Error::Unavailable(format!(
                "{name}: there is not enough memory to examine this model"
            ))
        };
        let (scene, source) = (&model.scene, model.source.as_ref());
        scene.draw_list().check()?;
        let [min, max] = source.map_or_else(|| scene.bounds(), |source| source.bounds);
        Ok(Self {
            model: name.to_string(),
            vertices: model.vertex_count(),
            faces: source.map_or(scene.triangle_count(), |source| source.faces),
            triangles: scene.triangle_count(),
            lines: scene.line_count(),
            points: scene.point_count(),
            bounds: Bounds { min, max },
            size: [0, 1, 2].map(|axis| max[axis] - min[axis]),
            health: Health::of(scene).map_err(no_room)?,
            turned_faces: source.map_or(0, |source| source.faces_turned),
            objects: object_uses(scene).map_err(no_room)?,
            materials: material_uses(scene).map_err(no_room)?,
            libraries: file_uses(&model.libraries),
            textures: file_uses(&model.textures),
            warnings: model.warnings.iter().map(ToString::to_string).collect(),
        })
    }
}

fn object_uses(scene: &Scene) -> Result<Vec<ObjectUse>, OutOfMemory> {
    let (list, objects) = (scene.draw_list(), scene.objects());
    let mut triangles = HashMap::<u32, usize>::new();
    triangles.try_reserve(objects.len())?;
    for instance in &list.instances {
        let mesh = list.mesh_of(instance);
        let mut add = |first, count| {
            *triangles
                .entry(instance.object_of(mesh, first))
                .or_default() += count
        };
        match mesh.triangles.len() {
            count if mesh.part_of.is_empty() => add(0, count),
            count => (0..count as u32).for_each(|triangle| add(triangle, 1)),
        }
    }
    memory::check_room(objects.iter().map(|object| object.name.len() + 128).sum())?;
    memory::collect(objects.iter().map(|object| ObjectUse {
        id: object.id,
        name: object.name.clone(),
        triangles: triangles.get(&object.id).copied().unwrap_or(0),
    }))
}

/// Materials that would read the same, such as one and its one-sided copy, make one entry.
fn material_uses(scene: &Scene) -> Result<Vec<MaterialUse>, OutOfMemory> {
    let list = scene.draw_list();
    let mut instances = memory::filled(0, list.meshes.len())?;
    (list.instances.iter()).for_each(|one| instances[one.mesh as usize] += 1);
    let (mut uses, mut places) = (Vec::new(), HashMap::new());
    for (mesh, instances) in list.meshes.iter().zip(instances) {
        let mut triangles = memory::filled(0, mesh.materials.len())?;
        (mesh.triangle_materials.iter())
            .for_each(|&number| triangles[number as usize] += instances);
        uses.try_reserve(mesh.materials.len())?;
        places.try_reserve(mesh.materials.len())?;
        for (material, triangles) in mesh.materials.iter().zip(triangles) {
            let (diffuse, opacity) = (material.diffuse, material.opacity);
            let textured = material.maps().next().is_some();
            let key = (
                &material.name,
                diffuse.map(f32::to_bits),
                opacity.to_bits(),
                textured,
            );
            let place = *places.entry(key).or_insert(uses.len());
            if place == uses.len() {
                let name = material.name.clone();
                uses.push(MaterialUse {
                    name,
                    triangles: 0,
                    diffuse,
                    opacity,
                    textured,
                });
            }
            uses[place].triangles += triangles;
        }
    }
    Ok(uses)
}

fn file_uses(references: &[Reference]) -> Vec<FileUse> {
    (references.iter())
        .map(|reference| FileUse {
            name: reference.name.clone(),
            path: (reference.path.as_ref()).map(|path| path.display().to_string()),
            loaded: reference.is_loaded,
        })
        .collect()
}
