//! What is drawn and from where: plain, validated data that no back end changes.
//!
//! A [`SharedMesh`] is checked and prepared once. A [`Scene`] is a list of [`Object`]s that pose
//! such meshes, and is cheap to change from frame to frame. Back ends draw its [`DrawList`].

mod camera;
mod draw_list;
pub(crate) mod environment;
mod explode;
mod extremes;
mod geometry;
mod light;
mod maps;
mod material;
mod mesh;
mod mesh_data;
mod metallic_roughness;
pub(crate) mod normals;
mod object;
mod parts;
mod prepared;
mod remesh;
mod section;
mod shared_mesh;
mod snapshot;
mod texture;
mod transform;

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DVec3};

pub use camera::{Camera, CameraAxes, Intrinsics, Projection};
pub(crate) use draw_list::{DrawList, Instance, moved_box, stretch};
pub use environment::{Environment, EnvironmentMap};
pub(crate) use geometry::{Geometry, Line, MAX_TRIANGLES, Parts, Placement, Point};
pub(crate) use light::MAX_LIGHTS;
pub use light::{Light, LightSource};
pub use maps::{MapSlot, TextureFilter, TextureMap, Wrap};
pub use material::Material;
pub use mesh::Mesh;
pub use mesh_data::MeshData;
pub use metallic_roughness::MetallicRoughness;
pub(crate) use metallic_roughness::{DIELECTRIC, LEAST_ROUGHNESS};
pub use object::Object;
use object::{Content, first_numbers};
pub(crate) use prepared::Prepared;
pub(crate) use shared_mesh::{SharedMesh, Topology};
pub use snapshot::Snapshot;
pub use texture::Texture;
pub(crate) use texture::{Bitmap, Encoding, MAX_TEXTURE_SIDE, MipLevel, SQUARED_WHITE, Texels};
pub use transform::Transform;

use crate::base::memory::{self, OutOfMemory};
use crate::{Error, Result};

/// The most objects that a scene may hold.
pub(crate) const MAX_OBJECTS: usize = 1_000_000;

/// Objects, ready to draw. A clone shares everything with its original until one of them is
/// changed, and their meshes even then.
///
/// ```
/// use rasterlab::{Object, Scene};
///
/// let (cube, mut scene) = (Scene::builtin("cube")?, Scene::default());
/// for id in 0..3 {
///     let mut object = Object::new(&cube);
///     object.id = id;
///     let x = 3.0 * f64::from(id);
///     object.set_pose([[1.0, 0.0, 0.0, x], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]])?;
///     scene.add(object)?;
/// }
/// scene.objects_mut()[1].visible = false;
/// assert_eq!(scene.triangle_count(), 2 * cube.triangle_count());
/// # Ok::<(), rasterlab::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Scene(Arc<Contents>);

#[derive(Default)]
struct Contents {
    objects: Vec<Object>,
    /// Worked out from the objects when first asked for, as are the materials.
    draw_list: OnceLock<DrawList>,
    materials: OnceLock<Vec<Material>>,
}

impl Clone for Contents {
    fn clone(&self) -> Self {
        Self {
            objects: self.objects.clone(),
            ..Self::default()
        }
    }
}

impl Scene {
    /// Checks the geometry, and makes an object of each of its parts.
    pub(crate) fn new(geometry: Geometry) -> Result<Self> {
        let count = geometry.parts.names.len().max(1);
        if count > MAX_OBJECTS {
            return Err(Error::Data(too_many_objects().to_string()));
        }
        let mut objects = memory::with_capacity(count).map_err(OutOfMemory::error)?;
        let (mesh, names) = SharedMesh::new(geometry)?;
        let (mesh, mut names) = (Arc::new(mesh), names.into_iter());
        objects.extend((0..count as u32).map(|id| Object {
            name: names.next().unwrap_or_default(),
            id,
            ..Object::of(match count {
                1 => Content::Mesh(mesh.clone()),
                _ => Content::Part(mesh.clone(), id),
            })
        }));
        Ok(Self::of(objects))
    }

    fn of(objects: Vec<Object>) -> Self {
        Self(Arc::new(Contents {
            objects,
            ..Contents::default()
        }))
    }

    /// The objects of several scenes in one, each where it was. Ids and triangle numbers count on
    /// from one scene to the next.
    ///
    /// # Errors
    /// If that makes over a million objects, or 2,000 million triangles.
    pub fn together(scenes: &[Self]) -> Result<Self> {
        let count = scenes.iter().map(|scene| scene.objects().len()).sum();
        if count > MAX_OBJECTS {
            return Err(too_many_objects());
        }
        let mut objects = memory::with_capacity(count).map_err(OutOfMemory::error)?;
        let counts: Vec<_> = scenes.iter().map(Self::counts_with_hidden).collect();
        let totals = [0, 1, 2].map(|kind| counts.iter().map(|own| own[kind]).sum());
        let (mut next_numbers, mut next_id) = (first_numbers(totals), 0u32);
        for (scene, counts) in scenes.iter().zip(counts) {
            let shift =
                [0, 1, 2].map(|kind| next_numbers[kind].wrapping_sub(first_numbers(counts)[kind]));
            objects.extend(scene.objects().iter().map(|object| Object {
                id: object.id.saturating_add(next_id),
                number_offsets:
                    [0, 1, 2].map(|kind| object.number_offsets[kind].wrapping_add(shift[kind])),
                ..object.clone()
            }));
            let ids = scene
                .objects()
                .iter()
                .map(|object| object.id.saturating_add(1));
            next_id = next_id.saturating_add(ids.max().unwrap_or(0));
            next_numbers =
                [0, 1, 2].map(|kind| next_numbers[kind].wrapping_add(counts[kind] as u32));
        }
        let scene = Self::of(objects);
        scene.draw_list().check().map(|()| scene)
    }

    /// How many triangles, lines and points have numbers, which hiding does not change.
    fn counts_with_hidden(&self) -> [usize; 3] {
        // A mesh's parts stand together and in order, and are counted as one, even if some are gone.
        let meshes = self.objects().chunk_by(|a, b| {
            matches!((&a.content, &b.content), (Content::Part(ours, part), Content::Part(theirs, later))
                if Arc::ptr_eq(ours, theirs) && part < later)
        });
        let each = meshes.map(|objects| match &objects[0].content {
            Content::Mesh(mesh) | Content::Part(mesh, _) => mesh.counts(),
            Content::Scene(scene) => scene.counts_with_hidden(),
        });
        each.fold([0; 3], |sum, own| {
            [0, 1, 2].map(|kind| sum[kind] + own[kind])
        })
    }

    /// Of two equal depths, the earlier object is in front; between the groups of an OBJ file that
    /// are still together, the earlier triangle.
    pub fn objects(&self) -> &[Object] {
        &self.0.objects
    }

    /// To move or hide them. A [`Renderer`](crate::Renderer) sees the change when it is
    /// [given the scene again](crate::Renderer::set_scene).
    pub fn objects_mut(&mut self) -> &mut [Object] {
        self.edit()
    }

    /// Adds an object at the end.
    ///
    /// # Errors
    /// If the scene already has a million, or the id is 2^31 or more.
    pub fn add(&mut self, object: Object) -> Result<()> {
        draw_list::check_id(object.id)?;
        if self.objects().len() >= MAX_OBJECTS {
            return Err(too_many_objects());
        }
        memory::push(self.edit(), object).map_err(OutOfMemory::error)
    }

    /// Takes out the object at an index of [`objects`](Self::objects), if there is one.
    pub fn remove(&mut self, index: usize) -> Option<Object> {
        (index < self.objects().len()).then(|| self.edit().remove(index))
    }

    fn edit(&mut self) -> &mut Vec<Object> {
        let contents = Arc::make_mut(&mut self.0);
        contents.draw_list.take();
        contents.materials.take();
        &mut contents.objects
    }

    /// The same scene with its one mesh's vertices replaced, as for a body model or a cloth. They
    /// are `f32` or `f64`, in the order that [`mesh_data`](Self::mesh_data) gives. With no normals
    /// the mesh is smooth. What was prepared for the mesh is refitted, not made again.
    ///
    /// # Errors
    /// If the scene was not made of one mesh, a count differs, or a position is not finite.
    pub fn with_vertices<T: Copy + Into<f64>>(
        &self,
        positions: &[[T; 3]],
        normals: Option<&[[f32; 3]]>,
    ) -> Result<Self> {
        let moved = Arc::new(self.only_mesh()?.with_vertices(positions, normals)?);
        let mut scene = self.clone();
        for object in scene.edit() {
            if let Content::Mesh(mesh) | Content::Part(mesh, _) = &mut object.content {
                *mesh = moved.clone();
            }
        }
        Ok(scene)
    }

    /// The mesh of a scene that was made of one, hidden parts and all.
    pub(crate) fn only_mesh(&self) -> Result<&SharedMesh> {
        let mut meshes = self.objects().iter().map(|object| match &object.content {
            Content::Mesh(mesh) | Content::Part(mesh, _) => Some(mesh),
            Content::Scene(_) => None,
        });
        let first = meshes.next().flatten();
        let first = first
            .filter(|first| meshes.all(|mesh| mesh.is_some_and(|mesh| Arc::ptr_eq(mesh, first))));
        first.map(|mesh| &**mesh).ok_or_else(|| {
            Error::Invalid(
                "this needs a scene that was made of one mesh; take one from `Object::scene`"
                    .into(),
            )
        })
    }

    pub(crate) fn draw_list(&self) -> &DrawList {
        self.0
            .draw_list
            .get_or_init(|| DrawList::of(self.objects()))
    }

    /// Whether the two are clones, and neither has been changed since.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// How many triangles the visible objects have, after polygons are split.
    pub fn triangle_count(&self) -> usize {
        self.draw_list().counts[0]
    }

    #[cfg(feature = "cli")]
    pub(crate) fn vertex_count(&self) -> usize {
        let list = self.draw_list();
        list.instances
            .iter()
            .map(|one| list.mesh_of(one).positions.len())
            .sum()
    }

    /// How many line segments they have.
    pub fn line_count(&self) -> usize {
        self.draw_list().counts[1]
    }

    /// How many points they have.
    pub fn point_count(&self) -> usize {
        self.draw_list().counts[2]
    }

    /// Their materials. One that several meshes have is listed once.
    pub fn materials(&self) -> &[Material] {
        let meshes = &self.draw_list().meshes;
        if let [only] = &meshes[..] {
            return &only.materials;
        }
        self.0.materials.get_or_init(|| {
            let mut by_name = HashMap::<&str, Vec<&Material>>::new();
            let all = meshes.iter().flat_map(|mesh| &mesh.materials);
            let distinct = all.filter(|material| {
                let namesakes = by_name.entry(&material.name).or_default();
                // Bounded, since a file may give thousands of materials no name.
                let is_new = !namesakes.iter().take(256).any(|other| other == material);
                namesakes.extend(is_new.then_some(*material));
                is_new
            });
            distinct.cloned().collect()
        })
    }

    /// The lowest and the highest corner of the box around the visible objects.
    pub fn bounds(&self) -> [[f64; 3]; 2] {
        let list = self.draw_list();
        let is_upright = |one: &Instance| {
            let zeros = |row: usize| one.to_scene.matrix3.row(row).cmpeq(DVec3::ZERO).bitmask();
            (0..3).all(|row| zeros(row).count_ones() >= 2)
        };
        if list.instances.iter().all(is_upright) {
            return list.bounds(DAffine3::IDENTITY).map(Into::into);
        }
        // The box around a turned box is too large.
        [-1.0, 1.0]
            .map(|sign| [0, 1, 2].map(|axis| list.farthest_along(DVec3::AXES[axis] * sign)[axis]))
    }
}

impl std::fmt::Debug for Scene {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Scene")
            .field("objects", &self.objects().len())
            .field("triangles", &self.triangle_count())
            .finish_non_exhaustive()
    }
}

fn too_many_objects() -> Error {
    Error::Invalid("the scene is over the limit of 1,000,000 objects".into())
}
