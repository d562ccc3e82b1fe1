//! One thing in a scene.

use std::sync::Arc;

use glam::{DAffine3, DMat4, DVec4};

use super::{Scene, SharedMesh, parts};
use crate::Result;
use crate::base::error::require;
use crate::base::memory::OutOfMemory;

/// A mesh, or a whole model, with a pose. Objects share their meshes, so a copy costs about 200
/// bytes however many triangles it has.
#[derive(Clone)]
pub struct Object {
    /// For people; nothing needs it to be unique.
    pub name: String,
    /// What [`Frame::objects`](crate::Frame::objects) holds where this shows; below 2^31.
    pub id: u32,
    /// Whether it is drawn.
    pub visible: bool,
    pub(super) pose: DAffine3,
    pub(super) content: Content,
    /// Added to the numbers of its triangles, its lines and its points, wrapping round.
    pub(super) number_offsets: [u32; 3],
}

#[derive(Clone)]
pub(super) enum Content {
    Mesh(Arc<SharedMesh>),
    /// One of the parts of a mesh that has several.
    Part(Arc<SharedMesh>, u32),
    Scene(Scene),
}

impl Object {
    /// All of a scene as one object, with id 0, where it stands. Its triangles keep the numbers
    /// that they have in that scene.
    pub fn new(scene: &Scene) -> Self {
        Self::of(Content::Scene(scene.clone()))
    }

    pub(super) fn of(content: Content) -> Self {
        let mut object = Self {
            name: String::new(),
            id: 0,
            visible: true,
            pose: DAffine3::IDENTITY,
            content,
            number_offsets: [0; 3],
        };
        if let Content::Mesh(mesh) | Content::Part(mesh, _) = &object.content {
            object.number_offsets = first_numbers(mesh.counts());
        }
        object
    }

    /// The matrix from its own coordinates to the scene's, by rows.
    pub fn pose(&self) -> [[f64; 4]; 4] {
        DMat4::from(self.pose).transpose().to_cols_array_2d()
    }

    /// Moves it. Any affine matrix will do: a mirrored object keeps its outside as its front, and
    /// a flattened one draws what is left.
    ///
    /// # Errors
    /// If a number is not finite, or the last row is not 0, 0, 0, 1.
    pub fn set_pose(&mut self, rows: [[f64; 4]; 4]) -> Result<()> {
        self.pose = affine("a pose", rows)?;
        Ok(())
    }

    /// What it shows, alone and in its own coordinates.
    ///
    /// # Errors
    /// If there is not enough memory to cut it out of the mesh that it is part of.
    pub fn scene(&self) -> Result<Scene> {
        let mut objects = Vec::new();
        let mut add = |mesh: &Arc<SharedMesh>| {
            objects.push(Self {
                name: self.name.clone(),
                ..Self::of(Content::Mesh(mesh.clone()))
            });
        };
        match &self.content {
            Content::Scene(scene) => return Ok(scene.clone()),
            Content::Mesh(mesh) => add(mesh),
            Content::Part(mesh, part) => {
                parts::for_each_excerpt(mesh, &(*part..part + 1), &mut add)
                    .map_err(OutOfMemory::error)?;
            }
        }
        Ok(Scene::of(objects))
    }

    /// Shows something else in its place, such as [the same mesh with new
    /// vertices](Scene::with_vertices). Its triangles are numbered on from the first of the mesh
    /// that it showed.
    pub fn set_scene(&mut self, scene: &Scene) {
        if let Content::Mesh(mesh) | Content::Part(mesh, _) = &self.content {
            // The new content numbers its lines and points on from its own triangles.
            let own = first_numbers(mesh.counts());
            self.number_offsets =
                [0, 1, 2].map(|kind| self.number_offsets[kind].wrapping_sub(own[kind]));
        }
        self.content = Content::Scene(scene.clone());
    }
}

impl std::fmt::Debug for Object {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Object({} {:?})", self.id, self.name)
    }
}

/// The numbers of the first triangle, line and point, when there are so many of each.
pub(super) fn first_numbers([triangles, lines, _]: [usize; 3]) -> [u32; 3] {
    [0, triangles as u32, (triangles + lines) as u32]
}

/// A matrix by rows, checked. `name` is what messages call it.
pub(super) fn affine(name: &str, rows: [[f64; 4]; 4]) -> Result<DAffine3> {
    let matrix = DMat4::from_cols_array_2d(&rows).transpose();
    require!(matrix.is_finite(), "{name} must be finite, unlike {rows:?}");
    // Inverting a matrix leaves some rounding in its last row.
    require!(
        matrix.row(3).abs_diff_eq(DVec4::W, 1e-6),
        "{name} must be affine, with a last row of 0, 0, 0, 1, not {:?}; is it transposed?",
        rows[3]
    );
    Ok(DAffine3::from_mat4(matrix))
}
