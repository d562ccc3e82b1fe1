//! Sixteen screen triangles, side by side: what the raster stage takes.

use std::ops::Range;

use super::Context;
use super::lanes::{Bits, Lanes};
use crate::render::rules::screen::ScreenTriangle;
use crate::render::rules::strokes::{Kind, Primitive};

/// How a batch's triangles are treated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    #[default]
    Surface,
    Line,
    Point,
    Edge,
}

impl Role {
    pub fn of(kind: Kind) -> Self {
        match kind {
            Kind::Triangle => Self::Surface,
            Kind::Line => Self::Line,
            Kind::Point => Self::Point,
            Kind::Edge { .. } => Self::Edge,
        }
    }
}

/// Arrays of three are by corner; see `ScreenCorner` for what the fields mean.
#[derive(Clone, Default)]
pub(super) struct Batch {
    /// The lanes that hold a triangle.
    pub live: Bits,
    pub role: Role,
    /// The instance that all its triangles belong to.
    pub instance: u32,
    /// If they are all of one cluster, its vertices; otherwise empty.
    pub cluster_vertices: Range<u32>,
    /// The index in `Context::materials` that all lanes share; if `None`, see `materials`.
    pub material: Option<u32>,
    /// Whether `weights` is filled in; if not, every lane is a whole triangle.
    pub has_weights: bool,

    pub x: [Lanes<i32>; 3],
    pub y: [Lanes<i32>; 3],
    pub depth: [Lanes<f32>; 3],
    pub inverse_w: [Lanes<f32>; 3],
    /// As `ScreenTriangle::signed_area`.
    pub area: Lanes<f32>,
    pub primitives: Lanes<i32>,
    /// The unclipped primitive's vertices, as indices in cluster order.
    pub vertices: [Lanes<i32>; 3],
    pub materials: Lanes<i32>,
    pub weights: [[Lanes<f32>; 3]; 3],
}

impl Batch {
    /// Empties the batch, to be filled by [`push`](Self::push).
    pub fn start(&mut self, role: Role, instance: u32) {
        (self.live, self.role, self.has_weights) = (0, role, true);
        (self.instance, self.cluster_vertices) = (instance, 0..0);
        self.vertices = Default::default();
    }

    pub fn is_full(&self) -> bool {
        self.live == Bits::MAX
    }

    pub fn push(&mut self, context: &Context, triangle: &ScreenTriangle) {
        let (instance, mesh) = context.instance(self.instance);
        let primitive = Primitive::of(instance.mesh, triangle.primitive.index);
        let material = mesh.first_material + primitive.material;
        let lane = self.live.trailing_ones() as usize;
        self.live |= 1 << lane;
        self.material = Some(material).filter(|&new| lane == 0 || self.material == Some(new));
        self.materials.0[lane] = material as i32;
        self.primitives.0[lane] = triangle.primitive.index as i32;
        self.area.0[lane] = triangle.signed_area() as f32;
        for (k, corner) in triangle.corners.iter().enumerate() {
            self.x[k].0[lane] = corner.at.x;
            self.y[k].0[lane] = corner.at.y;
            self.depth[k].0[lane] = corner.depth;
            self.inverse_w[k].0[lane] = corner.inverse_w;
            self.vertices[k].0[lane] =
                mesh.clusters.by_mesh_index[primitive.vertices[k] as usize] as i32;
            for vertex in 0..3 {
                self.weights[k][vertex].0[lane] = corner.weights[vertex];
            }
        }
    }

    #[inline(always)]
    pub fn material_of(&self, lane: usize) -> u32 {
        self.material.unwrap_or(self.materials.0[lane] as u32)
    }
}
