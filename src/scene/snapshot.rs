//! A scene as plain data, so that it can be sent to another process and draw the same bytes there.

use std::collections::HashMap;
use std::sync::Arc;

use glam::DAffine3;
use serde::{Deserialize, Serialize};

use super::geometry::Parts;
use super::object::Content;
use super::{
    Geometry, Line, MapSlot, Material, MetallicRoughness, Object, Placement, Point, Scene,
    SharedMesh, Texture, TextureFilter, TextureMap, Wrap,
};
use crate::base::memory::{self, OutOfMemory};
use crate::{Error, Result};

/// What objects share is held once, and cited by its index.
#[derive(Default, Serialize, Deserialize)]
pub struct Snapshot {
    /// Each is a width, a height and RGBA bytes.
    textures: Vec<(u32, u32, Vec<u8>)>,
    meshes: Vec<PlainMesh>,
    /// A scene comes after those within it, so the last is the whole.
    scenes: Vec<Vec<PlainObject>>,
    /// The index of each texture, mesh and scene so far, by its address.
    #[serde(skip)]
    indices: HashMap<usize, usize>,
}

#[derive(Serialize, Deserialize)]
struct PlainObject {
    name: String,
    id: u32,
    visible: bool,
    pose: [f64; 12],
    content: PlainContent,
    number_offsets: [u32; 3],
}

#[derive(Serialize, Deserialize)]
enum PlainContent {
    Mesh(usize),
    Part(usize, u32),
    Scene(usize),
}

#[derive(Serialize, Deserialize)]
struct PlainMesh {
    origin: [f64; 3],
    unit: f64,
    positions: Vec<[f32; 3]>,
    normals: Vec<[f32; 3]>,
    tangents: Vec<[f32; 4]>,
    uvs: Vec<[f32; 2]>,
    colours: Vec<[f32; 3]>,
    triangles: Vec<[u32; 3]>,
    triangle_materials: Vec<u32>,
    polygon_edges: Vec<u8>,
    lines: Vec<([u32; 2], u32)>,
    points: Vec<(u32, u32)>,
    materials: Vec<PlainMaterial>,
    part_count: u32,
    part_of: Vec<u32>,
}

#[derive(Serialize, Deserialize)]
struct PlainMaterial {
    #[serde(with = "Untextured")]
    untextured: Material,
    maps: Vec<(MapSlot, PlainMap)>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Material")]
struct Untextured {
    name: String,
    ambient: [f32; 3],
    diffuse: [f32; 3],
    specular: [f32; 3],
    emissive: [f32; 3],
    shininess: f32,
    opacity: f32,
    #[serde(skip)]
    colour_map: Option<TextureMap>,
    #[serde(skip)]
    opacity_map: Option<TextureMap>,
    alpha_cutoff: Option<f32>,
    one_sided: bool,
    unlit: bool,
    metallic_roughness: Option<MetallicRoughness>,
    #[serde(skip)]
    other_maps: Vec<(MapSlot, TextureMap)>,
}

#[derive(Serialize, Deserialize)]
struct PlainMap {
    texture: usize,
    scale: [f32; 2],
    offset: [f32; 2],
    wrap: [Wrap; 2],
    filter: TextureFilter,
    strength: f32,
}

impl Snapshot {
    /// Copies all of a scene, but nothing that was prepared for it.
    pub fn of(scene: &Scene) -> Result<Self> {
        let mut snapshot = Self::default();
        snapshot.add_scene(scene).map_err(OutOfMemory::error)?;
        Ok(snapshot)
    }

    fn add_scene(&mut self, scene: &Scene) -> Result<usize, OutOfMemory> {
        let address = Arc::as_ptr(&scene.0).addr();
        if let Some(&index) = self.indices.get(&address) {
            return Ok(index);
        }
        let mut objects = memory::with_capacity(scene.objects().len())?;
        for object in scene.objects() {
            objects.push(PlainObject {
                name: object.name.clone(),
                id: object.id,
                visible: object.visible,
                pose: object.pose.to_cols_array(),
                content: match &object.content {
                    Content::Mesh(mesh) => PlainContent::Mesh(self.add_mesh(mesh)?),
                    Content::Part(mesh, part) => PlainContent::Part(self.add_mesh(mesh)?, *part),
                    Content::Scene(scene) => PlainContent::Scene(self.add_scene(scene)?),
                },
                number_offsets: object.number_offsets,
            });
        }
        self.scenes.push(objects);
        Ok(*self.indices.entry(address).or_insert(self.scenes.len() - 1))
    }

    fn add_mesh(&mut self, mesh: &Arc<SharedMesh>) -> Result<usize, OutOfMemory> {
        let address = Arc::as_ptr(mesh).addr();
        if let Some(&index) = self.indices.get(&address) {
            return Ok(index);
        }
        let mut materials = Vec::new();
        for material in &mesh.materials {
            let maps = (material.slots()).map(|(slot, map)| Ok((slot, self.add_map(map)?)));
            let (untextured, maps) = (material.clone(), maps.collect::<Result<_, OutOfMemory>>()?);
            materials.push(PlainMaterial { untextured, maps });
        }
        self.meshes.push(PlainMesh {
            origin: mesh.placement.origin.into(),
            unit: mesh.placement.unit,
            positions: memory::copy(bytemuck::cast_slice(&mesh.positions))?,
            normals: memory::copy(bytemuck::cast_slice(&mesh.normals))?,
            tangents: memory::copy(bytemuck::cast_slice(&mesh.given_tangents))?,
            uvs: memory::copy(bytemuck::cast_slice(&mesh.uvs))?,
            colours: memory::copy(bytemuck::cast_slice(&mesh.colours))?,
            triangles: memory::copy(&mesh.triangles)?,
            triangle_materials: memory::copy(&mesh.triangle_materials)?,
            polygon_edges: memory::copy(&mesh.polygon_edges)?,
            lines: memory::collect(mesh.lines.iter().map(|one| (one.ends, one.material)))?,
            points: memory::collect(mesh.points.iter().map(|one| (one.vertex, one.material)))?,
            materials,
            part_count: if mesh.part_of.is_empty() {
                0
            } else {
                mesh.parts.end
            },
            part_of: memory::copy(&mesh.part_of)?,
        });
        Ok(*self.indices.entry(address).or_insert(self.meshes.len() - 1))
    }

    fn add_map(&mut self, map: &TextureMap) -> Result<PlainMap, OutOfMemory> {
        let next = self.textures.len();
        let texture = *self.indices.entry(map.texture.identity()).or_insert(next);
        if texture == next {
            self.textures.push(map.texture.to_rgba()?);
        }
        Ok(PlainMap {
            texture,
            scale: map.scale,
            offset: map.offset,
            wrap: map.wraps(),
            filter: map.filter,
            strength: map.strength,
        })
    }

    /// The scene again, checked as a new one is.
    pub fn into_scene(self) -> Result<Scene> {
        let textures = (self.textures.into_iter())
            .map(|(width, height, rgba)| Texture::from_rgba(width, height, &rgba))
            .collect::<Result<Vec<_>>>()?;
        let meshes = (self.meshes.into_iter())
            .map(|mesh| mesh.restored(&textures))
            .collect::<Result<Vec<_>>>()?;
        let mut scenes = Vec::new();
        for objects in self.scenes {
            let objects = objects
                .into_iter()
                .map(|one| one.restored(&meshes, &scenes));
            scenes.push(Scene::of(objects.collect::<Result<_>>()?));
        }
        Ok(scenes.pop().unwrap_or_default())
    }
}

impl PlainObject {
    fn restored(self, meshes: &[Arc<SharedMesh>], scenes: &[Scene]) -> Result<Object> {
        Ok(Object {
            name: self.name,
            id: self.id,
            visible: self.visible,
            pose: DAffine3::from_cols_array(&self.pose),
            content: match self.content {
                PlainContent::Mesh(mesh) => Content::Mesh(cited(meshes, mesh)?),
                PlainContent::Part(mesh, part) => Content::Part(cited(meshes, mesh)?, part),
                PlainContent::Scene(scene) => Content::Scene(cited(scenes, scene)?),
            },
            number_offsets: self.number_offsets,
        })
    }
}

impl PlainMesh {
    fn restored(self, textures: &[Texture]) -> Result<Arc<SharedMesh>> {
        let mut part_of = self.part_of.into_iter();
        let mut parts_of_next = |count: usize| (&mut part_of).take(count).collect();
        let geometry = Geometry {
            parts: Parts {
                names: vec![String::new(); (self.part_count as usize).min(super::MAX_OBJECTS)],
                of_triangles: parts_of_next(self.triangles.len()),
                of_lines: parts_of_next(self.lines.len()),
                of_points: parts_of_next(self.points.len()),
            },
            placement: Placement {
                origin: self.origin.into(),
                unit: self.unit,
            },
            positions: bytemuck::cast_vec(self.positions),
            normals: bytemuck::cast_vec(self.normals),
            tangents: self.tangents.into_iter().map(Into::into).collect(),
            uvs: bytemuck::cast_vec(self.uvs),
            colours: bytemuck::cast_vec(self.colours),
            triangles: self.triangles,
            triangle_materials: self.triangle_materials,
            polygon_edges: self.polygon_edges,
            lines: (self.lines.into_iter())
                .map(|(ends, material)| Line { ends, material })
                .collect(),
            points: (self.points.into_iter())
                .map(|(vertex, material)| Point { vertex, material })
                .collect(),
            materials: (self.materials.into_iter())
                .map(|material| material.restored(textures))
                .collect::<Result<_>>()?,
        };
        Ok(Arc::new(SharedMesh::new(geometry)?.0))
    }
}

impl PlainMaterial {
    fn restored(self, textures: &[Texture]) -> Result<Material> {
        let mut material = self.untextured;
        for (slot, map) in self.maps {
            let restored = TextureMap {
                texture: cited(textures, map.texture)?,
                scale: map.scale,
                offset: map.offset,
                clamp: false,
                wrap: map.wrap,
                filter: map.filter,
                strength: map.strength,
            };
            material.set_map(slot, Some(restored));
        }
        Ok(material)
    }
}

fn cited<T: Clone>(list: &[T], index: usize) -> Result<T> {
    let damaged = || Error::Data("the stored scene is damaged".into());
    list.get(index).cloned().ok_or_else(damaged)
}
