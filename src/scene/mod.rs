//! What is drawn and from where: plain, validated data that no back end changes.

mod camera;
mod light;
mod material;
mod mesh;
pub(crate) mod normals;
mod texture;

use std::sync::Arc;

use glam::{DVec3, Vec2, Vec3};

pub(crate) use camera::Pose;
pub use camera::{Camera, Projection};
pub(crate) use light::MAX_LIGHTS;
pub use light::{Light, LightSource};
pub use material::{Material, TextureMap};
pub use mesh::Mesh;
pub use texture::Texture;
pub(crate) use texture::{MAX_TEXTURE_SIDE, MipLevel};

/// The most triangles that a scene may hold.
pub(crate) const MAX_TRIANGLES: usize = 100_000_000;

/// A model, ready to draw. Clones share their data.
#[derive(Clone)]
pub struct Scene(Arc<Geometry>);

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

/// Maps a file's coordinates to *scene space*, where the model is near the origin and about one
/// unit in size, so that f32 serves a microbe and a survey alike.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Placement {
    pub origin: DVec3,
    /// File units in one scene unit: a power of two, so scaling loses nothing.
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

/// A scene's contents. [`Scene::new`] checks what the comments here promise.
#[derive(Clone, Default)]
pub(crate) struct Geometry {
    pub placement: Placement,
    /// In scene space, all finite.
    pub positions: Vec<Vec3>,
    /// One for each position; of unit length where a triangle uses it.
    pub normals: Vec<Vec3>,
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
    /// The corners of the box around `positions`; [`Scene::new`] fills them in.
    pub bounds: [Vec3; 2],
    /// Whether any material in use is transparent; [`Scene::new`] fills it in.
    pub has_transparency: bool,
}

impl Geometry {
    pub fn uv(&self, vertex: u32) -> Vec2 {
        self.uvs.get(vertex as usize).copied().unwrap_or(Vec2::ZERO)
    }

    pub fn colour(&self, vertex: u32) -> Vec3 {
        self.colours
            .get(vertex as usize)
            .copied()
            .unwrap_or(Vec3::ONE)
    }

    pub fn corners(&self, triangle: u32) -> [Vec3; 3] {
        self.triangles[triangle as usize].map(|vertex| self.positions[vertex as usize])
    }

    pub fn material_of(&self, triangle: u32) -> &Material {
        &self.materials[self.triangle_materials[triangle as usize] as usize]
    }

    /// The eight corners of the bounds, in scene space.
    pub fn bounds_corners(&self) -> [Vec3; 8] {
        let corner = |k: usize, axis: usize| self.bounds[k >> axis & 1][axis];
        std::array::from_fn(|k| Vec3::new(corner(k, 0), corner(k, 1), corner(k, 2)))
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

    fn fault(&self) -> Option<String> {
        let (vertices, triangles) = (self.positions.len(), self.triangles.len());
        let lengths = [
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

impl Scene {
    /// Checks the geometry, so that no back end has to.
    pub(crate) fn new(mut geometry: Geometry) -> crate::Result<Self> {
        if let Some(fault) = geometry.fault() {
            return Err(crate::Error::Data(format!("the mesh {fault}")));
        }
        let everything = [Vec3::INFINITY, Vec3::NEG_INFINITY];
        geometry.bounds =
            (geometry.positions.iter()).fold(everything, |[min, max], &p| [min.min(p), max.max(p)]);
        for material in &mut geometry.materials {
            material.shininess = material.shininess.max(1.0);
            material.opacity = material.opacity.clamp(0.0, 1.0);
        }
        let transparent: Vec<bool> = geometry
            .materials
            .iter()
            .map(Material::is_transparent)
            .collect();
        geometry.has_transparency = geometry
            .triangle_materials
            .iter()
            .any(|&m| transparent[m as usize]);
        Ok(Self(Arc::new(geometry)))
    }

    pub(crate) fn geometry(&self) -> &Geometry {
        &self.0
    }

    /// How many triangles there are, after polygons are split.
    pub fn triangle_count(&self) -> usize {
        self.0.triangles.len()
    }

    /// How many line segments there are.
    pub fn line_count(&self) -> usize {
        self.0.lines.len()
    }

    /// How many points there are.
    pub fn point_count(&self) -> usize {
        self.0.points.len()
    }

    /// The materials.
    pub fn materials(&self) -> &[Material] {
        &self.0.materials
    }

    /// The lowest and the highest corner of the box around the model, in its own coordinates.
    pub fn bounds(&self) -> [[f64; 3]; 2] {
        self.0
            .bounds
            .map(|corner| self.0.placement.to_file(corner).to_array())
    }
}

impl std::fmt::Debug for Scene {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Scene")
            .field("triangles", &self.triangle_count())
            .field("bounds", &self.bounds())
            .finish_non_exhaustive()
    }
}
