//! An exploded view: objects moved apart, so that each can be seen. Only poses change.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3};

use super::object::Content;
use super::{Scene, SharedMesh};
use crate::Result;
use crate::base::memory::{self, OutOfMemory};

impl Scene {
    /// The centre of the box around the visible objects.
    pub(crate) fn centre(&self) -> DVec3 {
        let [min, max] = self.draw_list().bounds(DAffine3::IDENTITY);
        min.midpoint(max)
    }

    /// Moves each object away from the centre of `whole`, by `amount` times its distance from it.
    /// `whole` is this scene before any of it was hidden or cut, so that neither moves an object.
    pub(crate) fn explode(&mut self, whole: &Self, amount: f64) -> Result<()> {
        let (middle, mut boxes) = (whole.centre(), HashMap::new());
        for (object, original) in self.objects_mut().iter_mut().zip(whole.objects()) {
            let centre_of = |mesh: &SharedMesh, [min, max]: [Vec3; 2]| {
                mesh.placement.to_file(min.midpoint(max))
            };
            let centre = match &original.content {
                Content::Scene(scene) => scene.centre(),
                Content::Mesh(mesh) => centre_of(mesh, mesh.bounds),
                Content::Part(mesh, part) => {
                    let boxes = match boxes.entry(Arc::as_ptr(mesh).addr()) {
                        Entry::Occupied(entry) => entry.into_mut(),
                        Entry::Vacant(entry) => {
                            entry.insert(boxes_of_parts(mesh).map_err(OutOfMemory::error)?)
                        }
                    };
                    centre_of(mesh, boxes[(part - mesh.parts.start) as usize])
                }
            };
            // A part with nothing in it has no centre.
            let shift = (original.pose.transform_point3(centre) - middle) * amount;
            if shift.is_finite() {
                object.pose.translation += shift;
            }
        }
        Ok(())
    }
}

/// In mesh space.
fn boxes_of_parts(mesh: &SharedMesh) -> Result<Vec<[Vec3; 2]>, OutOfMemory> {
    if mesh.part_of.is_empty() {
        return memory::filled(mesh.bounds, mesh.parts.len());
    }
    let mut boxes = memory::filled([Vec3::INFINITY, Vec3::NEG_INFINITY], mesh.parts.len())?;
    let vertices = (mesh.triangles.iter().map(|corners| &corners[..]))
        .chain(mesh.lines.iter().map(|line| &line.ends[..]))
        .chain((mesh.points.iter()).map(|point| std::slice::from_ref(&point.vertex)));
    for (vertices, part) in vertices.zip(&mesh.part_of) {
        let [min, max] = &mut boxes[(part - mesh.parts.start) as usize];
        for position in vertices
            .iter()
            .map(|&vertex| mesh.positions[vertex as usize])
        {
            (*min, *max) = (min.min(position), max.max(position));
        }
    }
    Ok(boxes)
}
