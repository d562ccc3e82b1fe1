//! Scenes from slices.

use glam::Vec2;

use super::shared_mesh::place;
use super::{Geometry, Line, Material, Point, Scene, normals};
use crate::Result;
use crate::base::memory::{self, OutOfMemory};
use crate::base::srgb;

/// A description of a mesh in borrowed slices. Indices count from 0.
///
/// ```
/// let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
/// let scene = rasterlab::Mesh::new(&corners, &[[0, 1, 2]]).build()?;
/// assert_eq!(scene.triangle_count(), 1);
/// # Ok::<(), rasterlab::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Mesh<'a> {
    positions: &'a [[f32; 3]],
    precise_positions: &'a [[f64; 3]],
    triangles: &'a [[u32; 3]],
    normals: &'a [[f32; 3]],
    uvs: &'a [[f32; 2]],
    colours: &'a [[f32; 3]],
    materials: &'a [Material],
    triangle_materials: &'a [u32],
    lines: &'a [[u32; 2]],
    points: &'a [u32],
}

impl<'a> Mesh<'a> {
    /// Triangles are counter-clockwise seen from the front.
    pub fn new(positions: &'a [[f32; 3]], triangles: &'a [[u32; 3]]) -> Self {
        Self {
            positions,
            triangles,
            ..Self::default()
        }
    }

    /// [`new`](Self::new), for positions that need 64 bits, such as a survey's.
    pub fn from_f64(positions: &'a [[f64; 3]], triangles: &'a [[u32; 3]]) -> Self {
        Self {
            precise_positions: positions,
            triangles,
            ..Self::default()
        }
    }

    /// A normal for each position. Without them, the surface is smooth across shared vertices.
    pub fn normals(self, normals: &'a [[f32; 3]]) -> Self {
        Self { normals, ..self }
    }

    /// A texture coordinate for each position; v = 0 is the bottom of the image.
    pub fn uvs(self, uvs: &'a [[f32; 2]]) -> Self {
        Self { uvs, ..self }
    }

    /// An sRGB colour, from 0 to 1, for each position.
    pub fn colours(self, colours: &'a [[f32; 3]]) -> Self {
        Self { colours, ..self }
    }

    /// The materials, and for each triangle the index of its own. If `of_triangles` is empty,
    /// every triangle takes the first material, as lines and points do.
    pub fn materials(self, materials: &'a [Material], of_triangles: &'a [u32]) -> Self {
        Self {
            materials,
            triangle_materials: of_triangles,
            ..self
        }
    }

    /// Line segments, as pairs of indices.
    pub fn lines(self, lines: &'a [[u32; 2]]) -> Self {
        Self { lines, ..self }
    }

    /// The indices of vertices to draw as points.
    pub fn points(self, points: &'a [u32]) -> Self {
        Self { points, ..self }
    }

    /// Copies the slices into a scene.
    ///
    /// # Errors
    /// If there is nothing to draw, a slice has the wrong length, an index is out of range or a
    /// number is not finite.
    pub fn build(self) -> Result<Scene> {
        let (placement, positions) = match self.precise_positions {
            [] => place(self.positions)?,
            precise => place(precise)?,
        };
        let given = Some(self.normals).filter(|normals| !normals.is_empty());
        let normals = normals::given_or_smooth(given, &positions, self.triangles)
            .map_err(OutOfMemory::error)?;
        let elements = self.triangles.len() + self.lines.len() + self.points.len();
        memory::check_room(20 * positions.len() + 17 * elements).map_err(OutOfMemory::error)?;
        let materials = match self.materials {
            [] if self.colours.is_empty() => vec![Material::default()],
            [] => vec![Material {
                diffuse: [1.0; 3],
                ..Material::default()
            }],
            given => given.to_vec(),
        };
        Scene::new(Geometry {
            placement,
            positions,
            normals,
            uvs: self.uvs.iter().copied().map(Vec2::from).collect(),
            colours: self
                .colours
                .iter()
                .map(|colour| colour.map(srgb::decode).into())
                .collect(),
            triangles: self.triangles.to_vec(),
            triangle_materials: match self.triangle_materials {
                [] => vec![0; self.triangles.len()],
                given => given.to_vec(),
            },
            polygon_edges: vec![0b111; self.triangles.len()],
            lines: self
                .lines
                .iter()
                .map(|&ends| Line { ends, material: 0 })
                .collect(),
            points: self
                .points
                .iter()
                .map(|&vertex| Point {
                    vertex,
                    material: 0,
                })
                .collect(),
            materials,
            ..Geometry::default()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CORNERS: [[f32; 3]; 3] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

    #[test]
    fn faults_are_named() {
        let message = |mesh: Mesh| mesh.build().unwrap_err().to_string();
        let triangle = Mesh::new(&CORNERS, &[[0, 1, 2]]);
        assert!(message(Mesh::new(&CORNERS, &[])).contains("nothing to draw"));
        assert!(message(Mesh::new(&CORNERS, &[[0, 1, 3]])).contains("vertex 3"));
        assert!(message(triangle.uvs(&[[0.0; 2]])).contains("1 texture coordinates"));
        assert!(message(triangle.materials(&[], &[4])).contains("material 4"));
        assert!(message(Mesh::new(&[[f32::NAN; 3]; 3], &[[0, 1, 2]])).contains("not finite"));
    }
}
