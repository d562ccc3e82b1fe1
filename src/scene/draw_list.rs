//! A scene's visible objects as a flat list of meshes and matrices: all that a back end sees.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};

use super::object::Content;
use super::{MAX_OBJECTS, Object, SharedMesh, parts};
use crate::base::error::require;
use crate::base::memory::{self, OutOfMemory};
use crate::{Error, Result};

/// Counting every instance. A frame numbers them in 31 bits.
const MAX_PRIMITIVES: usize = 2_000_000_000;

/// One drawing of a mesh.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    /// An index into [`DrawList::meshes`].
    pub mesh: u32,
    /// From mesh space to the scene's coordinates.
    pub to_scene: DAffine3,
    /// The object's id. With `adds_part_to_id`, the sum of this and a primitive's part.
    pub id: u32,
    pub adds_part_to_id: bool,
    /// Added to a triangle's, a line's and a point's place to give its number. Both sums wrap.
    pub number_offsets: [u32; 3],
    /// Whether that place is the one in the mesh's `numbers`, if it has any.
    pub uses_numbers: bool,
}

impl Instance {
    /// The id of the object that one of the mesh's primitives belongs to.
    pub fn object_of(&self, mesh: &SharedMesh, primitive: u32) -> u32 {
        let part = mesh
            .part_of
            .get(primitive as usize)
            .filter(|_| self.adds_part_to_id);
        self.id.wrapping_add(part.copied().unwrap_or(0))
    }

    /// What users know that primitive by.
    pub fn number_of(&self, mesh: &SharedMesh, primitive: u32) -> u32 {
        let (kind, place) = mesh.kind_and_place(primitive);
        let listed = mesh
            .numbers
            .get(primitive as usize)
            .filter(|_| self.uses_numbers);
        self.number_offsets[kind].wrapping_add(listed.copied().unwrap_or(place))
    }
}

#[derive(Default)]
pub(crate) struct DrawList {
    /// Each once, in order of first use.
    pub meshes: Vec<Arc<SharedMesh>>,
    /// In the objects' order.
    pub instances: Vec<Instance>,
    /// Triangles, lines and points, counting every instance.
    pub counts: [usize; 3],
    /// Why the list is cut short, if it is.
    fault: Option<Fault>,
}

#[derive(Clone, Copy)]
enum Fault {
    Memory,
    Objects,
    Primitives,
    Id(u32),
}

impl From<OutOfMemory> for Fault {
    fn from(_: OutOfMemory) -> Self {
        Self::Memory
    }
}

impl DrawList {
    pub(super) fn of(objects: &[Object]) -> Self {
        let mut builder = Builder::default();
        let runs = objects.chunk_by(are_one_run).filter(|run| run[0].visible);
        let fault = { runs }.try_for_each(|run| builder.add_run(run)).err();
        Self {
            fault,
            ..builder.list
        }
    }

    /// Fails if the scene is beyond a limit.
    pub fn check(&self) -> Result<()> {
        match self.fault {
            None => Ok(()),
            Some(Fault::Memory) => Err(OutOfMemory.error()),
            Some(Fault::Objects) => Err(super::too_many_objects()),
            Some(Fault::Primitives) => Err(Error::Invalid(
                "the scene is over the limit of 2,000 million triangles, lines and points, \
                 counting every instance"
                    .into(),
            )),
            Some(Fault::Id(id)) => check_id(id),
        }
    }

    pub fn mesh_of(&self, instance: &Instance) -> &SharedMesh {
        &self.meshes[instance.mesh as usize]
    }

    /// The box around the instances' boxes, once `outer` has moved the scene; a point at the origin
    /// if there are none.
    pub fn bounds(&self, outer: DAffine3) -> [DVec3; 2] {
        let boxes =
            (self.instances.iter()).map(|one| moved_box(self.mesh_of(one), outer * one.to_scene));
        let union = |a: [DVec3; 2], b: [DVec3; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        boxes.reduce(union).unwrap_or_default()
    }

    /// A power of two near the size of the largest instance.
    pub fn unit(&self) -> f64 {
        let largest = self
            .instances
            .iter()
            .map(|one| stretch(one.to_scene.matrix3))
            .fold(0.0, f64::max);
        if largest.is_normal() {
            libm::ldexp(1.0, libm::ilogb(largest))
        } else {
            1.0
        }
    }
}

/// Ids are written as 32-bit signed numbers, with -1 for the background.
pub(super) fn check_id(id: u32) -> Result<()> {
    require!(
        i32::try_from(id).is_ok(),
        "an object's id must be below 2,147,483,648, unlike {id}"
    );
    Ok(())
}

/// The box around a mesh's box after a transform.
pub(crate) fn moved_box(mesh: &SharedMesh, transform: DAffine3) -> [DVec3; 2] {
    let [min, max] = mesh.bounds.map(|corner| corner.as_dvec3());
    (0..3).fold([transform.translation; 2], |[low, high], axis| {
        let [a, b] = [min, max].map(|corner| transform.matrix3.col(axis) * corner[axis]);
        [low + a.min(b), high + a.max(b)]
    })
}

/// The largest entry: within a small factor, how much the matrix can lengthen a vector.
pub(crate) fn stretch(matrix: DMat3) -> f64 {
    let matrix = matrix.abs();
    matrix
        .x_axis
        .max(matrix.y_axis)
        .max(matrix.z_axis)
        .max_element()
}

/// Whether two neighbouring objects can be drawn as one: parts of a mesh that are still together.
fn are_one_run(a: &Object, b: &Object) -> bool {
    matches!((&a.content, &b.content), (Content::Part(ours, part), Content::Part(theirs, next))
        if Arc::ptr_eq(ours, theirs) && part + 1 == *next)
        && a.id.checked_add(1) == Some(b.id)
        && (a.visible, a.pose, a.number_offsets) == (b.visible, b.pose, b.number_offsets)
}

#[derive(Default)]
struct Builder {
    list: DrawList,
    /// Each mesh's index in the list, by its address.
    indices: HashMap<usize, u32>,
}

impl Builder {
    fn add_run(&mut self, run: &[Object]) -> Result<(), Fault> {
        let (object, last_id) = (&run[0], run[run.len() - 1].id);
        i32::try_from(last_id).map_err(|_| Fault::Id(last_id))?;
        let whole = |mesh: &SharedMesh| Instance {
            mesh: 0,
            to_scene: object.pose * mesh.placement.matrix(),
            id: object.id,
            adds_part_to_id: false,
            number_offsets: object.number_offsets,
            uses_numbers: false,
        };
        match &object.content {
            Content::Mesh(mesh) => self.add(mesh, whole(mesh)),
            Content::Part(mesh, first) => {
                let instance = Instance {
                    id: object.id.wrapping_sub(*first),
                    adds_part_to_id: true,
                    uses_numbers: true,
                    ..whole(mesh)
                };
                let mut outcome = Ok(());
                parts::for_each_excerpt(
                    mesh,
                    &(*first..first + run.len() as u32),
                    &mut |excerpt| {
                        outcome = outcome.and_then(|()| self.add(excerpt, instance.clone()));
                    },
                )?;
                outcome
            }
            Content::Scene(scene) => {
                let inner = scene.draw_list();
                inner.fault.map_or(Ok(()), Err)?;
                inner.instances.iter().try_for_each(|one| {
                    let offsets = [0, 1, 2].map(|kind| {
                        one.number_offsets[kind].wrapping_add(object.number_offsets[kind])
                    });
                    let instance = Instance {
                        to_scene: object.pose * one.to_scene,
                        id: object.id,
                        adds_part_to_id: false,
                        number_offsets: offsets,
                        ..*one
                    };
                    self.add(&inner.meshes[one.mesh as usize], instance)
                })
            }
        }
    }

    fn add(&mut self, mesh: &Arc<SharedMesh>, instance: Instance) -> Result<(), Fault> {
        let list = &mut self.list;
        list.counts = [0, 1, 2].map(|kind| list.counts[kind] + mesh.counts()[kind]);
        if list.counts.iter().sum::<usize>() > MAX_PRIMITIVES {
            return Err(Fault::Primitives);
        } else if list.instances.len() == MAX_OBJECTS {
            return Err(Fault::Objects);
        }
        self.indices.try_reserve(1).map_err(OutOfMemory::from)?;
        let index = *self
            .indices
            .entry(Arc::as_ptr(mesh).addr())
            .or_insert(list.meshes.len() as u32);
        if index as usize == list.meshes.len() {
            memory::push(&mut list.meshes, mesh.clone())?;
        }
        Ok(memory::push(
            &mut list.instances,
            Instance {
                mesh: index,
                ..instance
            },
        )?)
    }
}
