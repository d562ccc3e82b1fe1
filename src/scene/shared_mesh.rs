//! A checked mesh, which any number of objects, scenes and frames share.

use std::ops::{Deref, Range};
use std::sync::{Arc, OnceLock};

use glam::{DVec3, Vec2, Vec3, Vec3A, Vec4};

use super::extremes::BoxTree;
use super::parts::Excerpt;
use super::{Geometry, Line, MapSlot, Material, Placement, Point, Prepared, normals};
use crate::base::memory::{self, OutOfMemory};
use crate::{Error, Result};

/// Where a mesh's vertices are. It dereferences to the rest of the mesh, its [`Topology`].
pub(crate) struct SharedMesh {
    pub placement: Placement,
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    /// See [`Geometry::tangents`]. They are dropped when the vertices are replaced.
    pub given_tangents: Vec<Vec4>,
    /// What `geometry::tangents` has worked out.
    pub tangents: Prepared,
    /// The corners of the box around `positions`.
    pub bounds: [Vec3; 2],
    pub topology: Arc<Topology>,
    /// What `cpu` has made of these vertices.
    pub prepared: Prepared,
    pub(super) box_tree: OnceLock<Option<BoxTree>>,
    pub(super) excerpts: OnceLock<Result<Vec<Excerpt>, OutOfMemory>>,
}

/// What stays when a mesh's vertices are replaced. [`Geometry`] describes the lists.
///
/// A *primitive index* counts through the triangles, then the lines, then the points.
#[derive(Default)]
pub(crate) struct Topology {
    pub uvs: Vec<Vec2>,
    pub colours: Vec<Vec3>,
    pub triangles: Vec<[u32; 3]>,
    pub triangle_materials: Vec<u32>,
    pub polygon_edges: Vec<u8>,
    pub lines: Vec<Line>,
    pub points: Vec<Point>,
    pub materials: Vec<Material>,
    /// Whether any triangle's material is transparent.
    pub has_transparency: bool,
    /// Whether any material has a normal map, and whether any is lit as metallic-roughness.
    pub has_normal_maps: bool,
    pub has_metallic_roughness: bool,
    /// The parts that it holds; by primitive index, which one, or empty if there is just one.
    pub parts: Range<u32>,
    pub part_of: Vec<u32>,
    /// In an excerpt: by primitive index, its place among the whole mesh's of its kind.
    pub numbers: Vec<u32>,
    /// What `cpu` has made of these lists.
    pub prepared: Prepared,
}

impl SharedMesh {
    /// Checks the geometry, so that no back end has to. Also returns its parts' names.
    pub(super) fn new(mut geometry: Geometry) -> Result<(Self, Vec<String>)> {
        if let Some(fault) = geometry.fault() {
            return Err(Error::Data(format!("the mesh {fault}")));
        }
        for material in &mut geometry.materials {
            material.normalise().map_err(OutOfMemory::error)?;
        }
        let (parts, mut part_of) = (geometry.parts, Vec::new());
        if parts.names.len() > 1 {
            part_of = parts.of_triangles;
            part_of
                .try_reserve_exact(parts.of_lines.len() + parts.of_points.len())
                .map_err(|_| OutOfMemory.error())?;
            part_of.extend(parts.of_lines.into_iter().chain(parts.of_points));
        }
        let mut topology = Topology {
            uvs: geometry.uvs,
            colours: geometry.colours,
            triangles: geometry.triangles,
            triangle_materials: geometry.triangle_materials,
            polygon_edges: geometry.polygon_edges,
            lines: geometry.lines,
            points: geometry.points,
            materials: geometry.materials,
            parts: 0..parts.names.len().max(1) as u32,
            part_of,
            ..Topology::default()
        };
        topology.survey_materials();
        let mut mesh = Self::of(
            topology.into(),
            geometry.placement,
            geometry.positions,
            geometry.normals,
        );
        mesh.given_tangents = geometry.tangents;
        Ok((mesh, parts.names))
    }

    pub(super) fn of(
        topology: Arc<Topology>,
        placement: Placement,
        positions: Vec<Vec3>,
        normals: Vec<Vec3>,
    ) -> Self {
        Self {
            placement,
            bounds: box_around(&positions),
            positions,
            normals,
            given_tangents: Vec::new(),
            tangents: Prepared::default(),
            topology,
            prepared: Prepared::default(),
            box_tree: OnceLock::new(),
            excerpts: OnceLock::new(),
        }
    }

    /// The same mesh with other vertices. With no normals given, it is smooth.
    pub(super) fn with_vertices<T: Copy + Into<f64>>(
        &self,
        positions: &[[T; 3]],
        normals: Option<&[[f32; 3]]>,
    ) -> Result<Self> {
        let needed = self.positions.len();
        let counts = [
            ("vertices", positions.len()),
            ("normals", normals.map_or(needed, <[_]>::len)),
        ];
        if let Some((what, found)) = counts.into_iter().find(|&(_, found)| found != needed) {
            return Err(Error::Data(format!(
                "the mesh has {needed} {what}, so {found} cannot replace them"
            )));
        }
        let (placement, positions) = place(positions)?;
        let normals = normals::given_or_smooth(normals, &positions, &self.triangles)
            .map_err(OutOfMemory::error)?;
        Ok(Self::of(
            self.topology.clone(),
            placement,
            positions,
            normals,
        ))
    }

    pub fn corners(&self, triangle: u32) -> [Vec3; 3] {
        self.triangles[triangle as usize].map(|vertex| self.positions[vertex as usize])
    }

    /// How far most vertices are from their middle, in mesh space. Unlike the bounds, this takes
    /// no notice of a few strays.
    pub fn typical_size(&self) -> f32 {
        let median = |mut values: Vec<f32>| {
            let middle = values.len() / 2;
            *values.select_nth_unstable_by(middle, f32::total_cmp).1
        };
        let sample = || {
            self.positions
                .iter()
                .step_by(self.positions.len().div_ceil(64))
        };
        let middle = Vec3::from([0, 1, 2].map(|axis| median(sample().map(|p| p[axis]).collect())));
        let size = median(
            sample()
                .map(|&p| (p - middle).abs().max_element())
                .collect(),
        );
        if size > 0.0 { size } else { 1.0 }
    }
}

impl Deref for SharedMesh {
    type Target = Topology;

    fn deref(&self) -> &Topology {
        &self.topology
    }
}

impl Topology {
    pub fn uv(&self, vertex: u32) -> Vec2 {
        self.uvs.get(vertex as usize).copied().unwrap_or(Vec2::ZERO)
    }

    pub fn colour(&self, vertex: u32) -> Vec3 {
        self.colours
            .get(vertex as usize)
            .copied()
            .unwrap_or(Vec3::ONE)
    }

    pub fn material_of(&self, triangle: u32) -> &Material {
        &self.materials[self.triangle_materials[triangle as usize] as usize]
    }

    /// How many triangles, lines and points it has.
    pub fn counts(&self) -> [usize; 3] {
        [self.triangles.len(), self.lines.len(), self.points.len()]
    }

    /// A primitive's kind, as an index into [`counts`](Self::counts), and its place among those.
    pub fn kind_and_place(&self, primitive: u32) -> (usize, u32) {
        let [triangles, lines, _] = self.counts().map(|count| count as u32);
        match primitive.checked_sub(triangles) {
            None => (0, primitive),
            Some(place) if place < lines => (1, place),
            Some(place) => (2, place - lines),
        }
    }

    pub(super) fn survey_materials(&mut self) {
        let lit = || self.materials.iter().filter(|material| !material.unlit);
        self.has_normal_maps = lit().any(|material| material.map(MapSlot::Normal).is_some());
        self.has_metallic_roughness = lit().any(|material| material.metallic_roughness.is_some());
        let is_transparent: Vec<bool> = self
            .materials
            .iter()
            .map(Material::is_transparent)
            .collect();
        self.has_transparency = is_transparent.contains(&true)
            && self
                .triangle_materials
                .iter()
                .any(|&m| is_transparent[m as usize]);
    }
}

pub(super) fn box_around(points: &[Vec3]) -> [Vec3; 2] {
    let nothing = [Vec3A::INFINITY, Vec3A::NEG_INFINITY];
    let grow = |[min, max]: [Vec3A; 2], &p: &Vec3| [min.min(p.into()), max.max(p.into())];
    points.iter().fold(nothing, grow).map(Vec3::from)
}

/// Takes positions to mesh space.
pub(super) fn place<T: Copy + Into<f64>>(positions: &[[T; 3]]) -> Result<(Placement, Vec<Vec3>)> {
    let widened = || positions.iter().map(|p| DVec3::from(p.map(T::into)));
    let (mut min, mut max) = (DVec3::INFINITY, DVec3::NEG_INFINITY);
    for (index, p) in widened().enumerate() {
        if !p.is_finite() {
            return Err(Error::Data(format!(
                "the mesh has a position that is not finite, at index {index}"
            )));
        }
        (min, max) = (min.min(p), max.max(p));
    }
    let placement = Placement::of_bounds(min, max);
    let placed = memory::collect(widened().map(|p| placement.to_scene(p)));
    Ok((placement, placed.map_err(OutOfMemory::error)?))
}
