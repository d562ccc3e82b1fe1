//! Transform: from a mesh's own space to clip space.

use glam::Vec3;

use crate::Result;
use crate::base::memory::{self, OutOfMemory};
use crate::render::rules::clip::{Corner, to_clip};
use crate::render::{PrimitiveId, View};

#[derive(Clone, Copy, Debug)]
pub(crate) struct ClipTriangle {
    pub id: PrimitiveId,
    pub corners: [Corner; 3],
}

/// Transforms each of an instance's vertices once, then assembles them into triangles.
pub(crate) fn triangles(view: &View, instance: u32) -> Result<Vec<ClipTriangle>> {
    let posed = &view.instances[instance as usize];
    let positions = memory::collect(posed.mesh.positions.iter().map(|&p| to_clip(posed, p)))
        .map_err(OutOfMemory::error)?;
    let assemble = |(index, vertices): (usize, &[u32; 3])| ClipTriangle {
        id: PrimitiveId {
            instance,
            index: index as u32,
        },
        corners: [0, 1, 2].map(|k| Corner {
            position: positions[vertices[k] as usize],
            weights: Vec3::AXES[k],
        }),
    };
    memory::collect(posed.mesh.triangles.iter().enumerate().map(assemble))
        .map_err(OutOfMemory::error)
}
