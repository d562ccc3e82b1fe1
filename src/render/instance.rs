//! One drawing of a mesh in one frame.

use glam::{DAffine3, DMat3, DMat4, DVec2, DVec3, DVec4, Mat3, Mat4, Vec3, Vec4, Vec4Swizzles};

use crate::Result;
use crate::base::error::require;
use crate::base::memory::OutOfMemory;
use crate::geometry::tangents;
use crate::scene::{Instance, SharedMesh, normals};

/// Names a triangle, a line, a point or an edge in a frame. Of two equal depths, the lesser is in
/// front.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PrimitiveId {
    /// An index into the view's instances.
    pub instance: u32,
    /// Within that instance's mesh; see `rules::strokes`.
    pub index: u32,
}

/// An instance as the camera sees it. Its pose and the camera were multiplied in f64, so these
/// matrices are precise however far both are from the origin.
#[derive(Clone)]
pub(crate) struct ViewInstance<'a> {
    pub mesh: &'a SharedMesh,
    /// See [`tangents::of`].
    pub tangents: &'a [[Vec4; 3]],
    /// The scene's instance, which has the object id and triangle numbers for the data outputs.
    pub source: &'a Instance,
    /// How many triangles the instances before it have.
    pub first_triangle: u32,
    /// From mesh space to view space.
    pub to_view: Mat4,
    /// From mesh space to clip space.
    pub to_clip: Mat4,
    /// Takes normals from mesh space to view space; the results need normalising.
    pub normal_to_view: Mat3,
    /// Whether its scale is non-uniform, which lengthens some normals more than others. They must
    /// then be normalised before they are interpolated, as well as after.
    pub is_stretched: bool,
    /// Whether its front faces are clockwise in the picture.
    pub is_mirrored: bool,
}

impl<'a> ViewInstance<'a> {
    pub(super) fn new(
        mesh: &'a SharedMesh,
        source: &'a Instance,
        to_view: DAffine3,
        to_clip: DMat4,
        first_triangle: u32,
    ) -> Result<Self> {
        require!(
            to_clip
                .to_cols_array()
                .iter()
                .all(|entry| entry.abs() < 1e18),
            "the camera's numbers are too extreme for a model of this size; bring them closer to it"
        );
        let products = to_view.matrix3.transpose() * to_view.matrix3;
        let even = DMat3::from_diagonal(DVec3::splat(products.x_axis.x));
        Ok(Self {
            mesh,
            tangents: tangents::of(mesh).map_err(OutOfMemory::error)?,
            source,
            first_triangle,
            to_view: DMat4::from(to_view).as_mat4(),
            to_clip: to_clip.as_mat4(),
            normal_to_view: normals::matrix_for(to_view.matrix3),
            is_stretched: !products.abs_diff_eq(even, 1e-4 * products.x_axis.x),
            is_mirrored: normals::is_mirror(to_view.matrix3),
        })
    }

    /// A vertex's normal in mesh space, scaled so that all have one length after `normal_to_view`.
    pub fn normal(&self, vertex: u32) -> Vec3 {
        let normal = self.mesh.normals[vertex as usize];
        match self.is_stretched {
            true => normal / (self.normal_to_view * normal).length().max(1e-18),
            false => normal,
        }
    }

    /// A tangent in view space. A mirror changes its handedness.
    pub fn tangent_to_view(&self, tangent: Vec4) -> Vec4 {
        let along = self.to_view.transform_vector3(tangent.xyz());
        let handedness = if self.is_mirrored {
            -tangent.w
        } else {
            tangent.w
        };
        along.normalize_or_zero().extend(handedness)
    }
}

/// Whether a mesh's bounding box is wholly outside one plane of the view frustum, whose sides are
/// widened by the factor `reach`.
pub(super) fn is_out_of_view(mesh: &SharedMesh, to_clip: &DMat4, reach: DVec2) -> bool {
    let [x, y, z, w] = [0, 1, 2, 3].map(|k| to_clip.row(k));
    let [min, max] = mesh.bounds.map(Vec3::as_dvec3);
    let is_beyond =
        |plane: DVec4| (plane.xyz() * min).max(plane.xyz() * max).element_sum() + plane.w < 0.0;
    [
        z,
        w - z,
        w * reach.x - x,
        w * reach.x + x,
        w * reach.y - y,
        w * reach.y + y,
    ]
    .into_iter()
    .any(is_beyond)
}
