//! *Strokes* are lines, points and polygon edges, each drawn as two triangles on the screen.
//!
//! Within a mesh, their primitive indices count on from the last triangle's: the lines, then the
//! points, then three edges for each triangle.

use std::ops::Range;

use glam::{IVec2, Vec3, Vec4Swizzles};

use super::clip::{self, Corner};
use super::screen::{ScreenCorner, ScreenTriangle};
use crate::render::{PrimitiveId, SUBPIXELS, View, ViewInstance};
use crate::scene::Topology;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Triangle,
    Line,
    Point,
    /// From corner `side` of the triangle to the next.
    Edge {
        triangle: u32,
        side: usize,
    },
}

/// What a primitive index stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Primitive {
    pub kind: Kind,
    /// A stroke runs from the first to the second. An edge's third is the opposite corner.
    pub vertices: [u32; 3],
    pub material: u32,
}

impl Primitive {
    #[inline]
    pub fn of(mesh: &Topology, primitive: u32) -> Self {
        let Topology {
            triangles,
            triangle_materials,
            lines,
            points,
            ..
        } = mesh;
        let primitive_of = |kind, vertices, material| Self {
            kind,
            vertices,
            material,
        };
        let index = primitive as usize;
        if let Some(&vertices) = triangles.get(index) {
            return primitive_of(Kind::Triangle, vertices, triangle_materials[index]);
        }
        let index = index - triangles.len();
        if let Some(line) = lines.get(index) {
            return primitive_of(
                Kind::Line,
                [line.ends[0], line.ends[1], line.ends[1]],
                line.material,
            );
        }
        let index = index - lines.len();
        if let Some(point) = points.get(index) {
            return primitive_of(Kind::Point, [point.vertex; 3], point.material);
        }
        let (triangle, side) = ((index - points.len()) / 3, (index - points.len()) % 3);
        Self {
            kind: Kind::Edge {
                triangle: triangle as u32,
                side,
            },
            vertices: [0, 1, 2].map(|k| triangles[triangle][(side + k) % 3]),
            material: triangle_materials[triangle],
        }
    }
}

/// The primitive indices of the strokes that the view may draw for a mesh.
pub(crate) fn all(view: &View, mesh: &Topology) -> Range<u32> {
    let with_edges = if view.draws_edges() {
        mesh.triangles.len()
    } else {
        0
    };
    lines_and_points(mesh).start..edges_of(mesh, with_edges as u32).start
}

fn lines_and_points(mesh: &Topology) -> Range<u32> {
    let first = mesh.triangles.len();
    first as u32..(first + mesh.lines.len() + mesh.points.len()) as u32
}

pub(crate) fn edges_of(mesh: &Topology, triangle: u32) -> Range<u32> {
    let first = lines_and_points(mesh).end + 3 * triangle;
    first..first + 3
}

/// Half a line's thickness, in subpixels.
pub(crate) fn line_radius(view: &View) -> i32 {
    SUBPIXELS / 2 * view.supersampling as i32
}

/// Half a point's side, in subpixels.
pub(crate) fn point_radius(view: &View) -> i32 {
    (view.settings.point_size * line_radius(view) as f32).round_ties_even() as i32
}

/// Whether a triangle shows its front, for culling its edges.
#[inline]
pub(crate) fn is_front(instance: &ViewInstance, corners: [Vec3; 3]) -> bool {
    let [a, b, c] = corners.map(|corner| clip::to_clip(instance, corner).xyw().as_dvec3());
    // This determinant has the sign of the projected area even behind the eye.
    (a.dot(b.cross(c)) > 0.0) != instance.is_mirrored
}

/// The two triangles that draw a stroke, if it is drawn. An edge is culled by its polygon's
/// facing, never by theirs. The first has the bounding box of both.
pub(crate) fn triangles(view: &View, primitive: PrimitiveId) -> Option<[ScreenTriangle; 2]> {
    let instance = view.instance(primitive);
    let mesh = instance.mesh;
    let Primitive { kind, vertices, .. } = Primitive::of(mesh, primitive.index);
    if let Kind::Edge { triangle, side } = kind
        && (mesh.polygon_edges[triangle as usize] >> side & 1 == 0
            || view.culls(
                is_front(instance, mesh.corners(triangle)),
                mesh.material_of(triangle).one_sided,
            ))
    {
        return None;
    }

    let mut ends = [0, 1].map(|k| Corner {
        position: clip::to_clip(instance, mesh.positions[vertices[k] as usize]),
        weights: Vec3::AXES[k],
    });
    if clip::is_needed(view, &ends) {
        ends = clip::segment(view, ends)?;
    }
    let mut ends = ends.map(|end| ScreenCorner::project(view, end));
    let run = (ends[1].at - ends[0].at).abs();
    let (major, minor) = if run.x >= run.y { (0, 1) } else { (1, 0) };
    // Two polygons draw the edge between them in opposite directions. Turned the same way, the
    // copies have the very same depths, so the earlier shows, and not whichever rounding favours.
    ends.sort_by_key(|end| end.at[major]);
    let [from, to] = ends;
    let (along, across) = if kind == Kind::Point {
        (IVec2::X * point_radius(view), IVec2::Y * point_radius(view))
    } else {
        // One pixel thick along the minor axis lights one pixel for each step along the major.
        let sign = if to.at[minor] < from.at[minor] { -1 } else { 1 };
        (IVec2::ZERO, IVec2::AXES[minor] * sign * line_radius(view))
    };
    let moved = |corner: ScreenCorner, by: IVec2| ScreenCorner {
        at: corner.at + by,
        depth: view.pulled(corner.depth),
        ..corner
    };
    let quad = [
        moved(from, -along - across),
        moved(to, along - across),
        moved(to, along + across),
        moved(from, -along + across),
    ];
    Some([[0, 1, 2], [0, 2, 3]].map(|half| ScreenTriangle {
        primitive,
        corners: half.map(|k| quad[k]),
    }))
}
