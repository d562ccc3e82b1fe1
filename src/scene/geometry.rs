//! What a loader or a generator fills in, before it is checked.

use glam::{DAffine3, DVec3, Vec2, Vec3, Vec4};

use super::Material;

/// The most triangles that one mesh may hold.
pub(crate) const MAX_TRIANGLES: usize = 100_000_000;

/// A line segment between two vertices.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Line {
    pub ends: [u32; 2],
    pub material: u32,
}

/// A vertex drawn as a square.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Point {
    pub vertex: u32,
    pub material: u32,
}

/// Maps a file's coordinates to *mesh space*, where the model is near the origin and about one
/// unit in size, so that f32 serves a microbe and a survey alike.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Placement {
    pub origin: DVec3,
    /// File units in one unit of mesh space: a power of two, so scaling loses nothing.
    pub unit: f64,
}

impl Placement {
    /// The placement for a model with these bounds.
    pub fn of_bounds(min: DVec3, max: DVec3) -> Self {
        let centre = min / 2.0 + max / 2.0;
        let reach = (max / 2.0 - min / 2.0).max_element();
        // Recentring rounds every coordinate, so it is done only where it gains precision.
        let is_far = centre.abs().max_element() > 4.0 * reach;
        Self {
            origin: if is_far { centre } else { DVec3::ZERO },
            unit: if reach.is_normal() {
                libm::ldexp(1.0, libm::ilogb(reach))
            } else {
                1.0
            },
        }
    }

    pub fn to_scene(self, position: DVec3) -> Vec3 {
        ((position - self.origin) / self.unit).as_vec3()
    }

    /// [`to_file`](Self::to_file), as a matrix.
    pub fn matrix(self) -> DAffine3 {
        DAffine3::from_translation(self.origin) * DAffine3::from_scale(DVec3::splat(self.unit))
    }

    pub fn to_file(self, position: Vec3) -> DVec3 {
        position.as_dvec3() * self.unit + self.origin
    }
}

impl Default for Placement {
    fn default() -> Self {
        Self {
            origin: DVec3::ZERO,
            unit: 1.0,
        }
    }
}

/// The named parts of a mesh, such as an OBJ file's groups. Each becomes an object.
#[derive(Clone, Debug, Default)]
pub(crate) struct Parts {
    /// With no names the mesh is one nameless object; with one, the lists below may be empty.
    pub names: Vec<String>,
    /// For each triangle, line and point, an index into `names`.
    pub of_triangles: Vec<u32>,
    pub of_lines: Vec<u32>,
    pub of_points: Vec<u32>,
}

/// A mesh as plain lists. [`Scene::new`](super::Scene::new) checks what the comments promise.
#[derive(Clone, Default)]
pub(crate) struct Geometry {
    pub placement: Placement,
    /// In mesh space, all finite.
    pub positions: Vec<Vec3>,
    /// One for each position; of unit length where a triangle uses it.
    pub normals: Vec<Vec3>,
    /// The file's own, with the handedness in w. It may stop short: a vertex that has none, or one
    /// with a w of 0, gets MikkTSpace's.
    pub tangents: Vec<Vec4>,
    /// One for each position, or empty: then every vertex has (0, 0).
    pub uvs: Vec<Vec2>,
    /// Linear light. One for each position, or empty: then every vertex is white.
    pub colours: Vec<Vec3>,
    /// In file order: a triangle's index is its *number*.
    pub triangles: Vec<[u32; 3]>,
    /// One for each triangle.
    pub triangle_materials: Vec<u32>,
    /// One for each triangle. Bit k is set if the edge from corner k to the next belongs to the
    /// file's own polygon, and clear if triangulation made it.
    pub polygon_edges: Vec<u8>,
    pub lines: Vec<Line>,
    pub points: Vec<Point>,
    pub materials: Vec<Material>,
    pub parts: Parts,
}

impl Geometry {
    pub fn corners(&self, triangle: u32) -> [Vec3; 3] {
        self.triangles[triangle as usize].map(|vertex| self.positions[vertex as usize])
    }

    fn used_materials(&self) -> impl Iterator<Item = u32> {
        let lines = self.lines.iter().map(|line| line.material);
        let points = self.points.iter().map(|point| point.material);
        self.triangle_materials
            .iter()
            .copied()
            .chain(lines)
            .chain(points)
    }

    fn used_vertices(&self) -> impl Iterator<Item = u32> {
        let lines = self.lines.iter().flat_map(|line| line.ends);
        let points = self.points.iter().map(|point| point.vertex);
        self.triangles
            .as_flattened()
            .iter()
            .copied()
            .chain(lines)
            .chain(points)
    }

    /// What is wrong with it, to follow "the mesh".
    pub(super) fn fault(&self) -> Option<String> {
        let (vertices, triangles) = (self.positions.len(), self.triangles.len());
        let (parts, is_one_part) = (&self.parts, self.parts.names.len() < 2);
        let lengths = [
            (
                "part numbers",
                parts.of_triangles.len(),
                triangles,
                is_one_part,
            ),
            (
                "part numbers",
                parts.of_lines.len(),
                self.lines.len(),
                is_one_part,
            ),
            (
                "part numbers",
                parts.of_points.len(),
                self.points.len(),
                is_one_part,
            ),
            ("normals", self.normals.len(), vertices, false),
            ("texture coordinates", self.uvs.len(), vertices, true),
            ("colours", self.colours.len(), vertices, true),
            (
                "material numbers",
                self.triangle_materials.len(),
                triangles,
                false,
            ),
            ("edge flags", self.polygon_edges.len(), triangles, false),
        ];
        for (what, found, needed, is_optional) in lengths {
            if found != needed && !(is_optional && found == 0) {
                return Some(format!("has {found} {what} where {needed} are needed"));
            }
        }
        if triangles + self.lines.len() + self.points.len() == 0 {
            return Some("has nothing to draw".into());
        }
        if triangles.max(self.lines.len()).max(self.points.len()) > MAX_TRIANGLES {
            return Some("has over 100 million triangles, lines or points".into());
        }
        if let Some(vertex) = self.used_vertices().find(|&v| v as usize >= vertices) {
            return Some(format!("cites vertex {vertex} but has only {vertices}"));
        }
        let materials = self.materials.len();
        if let Some(material) = self.used_materials().find(|&m| m as usize >= materials) {
            return Some(format!(
                "cites material {material} but has only {materials}"
            ));
        }
        let mut part_numbers = parts
            .of_triangles
            .iter()
            .chain(&parts.of_lines)
            .chain(&parts.of_points);
        if let Some(part) = part_numbers.find(|&&part| part as usize >= parts.names.len()) {
            return Some(format!("cites part {part}, which has no name"));
        }
        let not_finite = [
            (
                "position",
                self.positions.iter().position(|p| !p.is_finite()),
            ),
            ("normal", self.normals.iter().position(|n| !n.is_finite())),
            (
                "texture coordinate",
                self.uvs.iter().position(|uv| !uv.is_finite()),
            ),
            ("colour", self.colours.iter().position(|c| !c.is_finite())),
            (
                "material",
                self.materials.iter().position(|m| !m.is_finite()),
            ),
        ];
        not_finite.into_iter().find_map(|(what, index)| {
            Some(format!(
                "has a {what} that is not finite, at index {}",
                index?
            ))
        })
    }
}
