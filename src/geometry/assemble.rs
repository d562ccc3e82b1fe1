//! Elements to a scene's triangles, lines and points, on vertices shared wherever corners agree.

use std::mem::take;

use glam::{DVec3, Vec3};

use super::elements::{Attribute, Elements, Kind, NONE, Style};
use super::triangulate::{Triangulator, polygon_edges};
use super::{normals, tabulate};
use crate::Material;
use crate::base::memory::{self, OutOfMemory};
use crate::scene::{Geometry, Line, Parts, Point};

/// What [`Elements::assemble`] makes.
pub(crate) struct Assembled {
    pub geometry: Geometry,
    /// For each vertex of the geometry, the one that it came from. Empty if each kept its number.
    pub source_vertices: Vec<u32>,
    /// How many faces were wound against their normals.
    pub faces_turned: usize,
    /// The box around the vertices in use, in the file's coordinates.
    pub bounds: [DVec3; 2],
    /// For each triangle, whether its face was one-sided; or empty if none was.
    one_sided: Vec<bool>,
}

impl Assembled {
    /// Gives the geometry its materials, with one-sided versions for the faces that need them.
    pub fn set_materials(&mut self, mut materials: Vec<Material>) -> Result<(), OutOfMemory> {
        let numbers = &mut self.geometry.triangle_materials;
        let mut is_two_sided = memory::filled(false, materials.len())?;
        for (&number, &one_sided) in numbers.iter().zip(&self.one_sided) {
            is_two_sided[number as usize] |= !one_sided;
        }
        let mut versions = memory::filled(NONE, materials.len())?;
        for (number, _) in numbers
            .iter_mut()
            .zip(&self.one_sided)
            .filter(|(_, one_sided)| **one_sided)
        {
            let (old, version) = (*number as usize, &mut versions[*number as usize]);
            if *version == NONE && is_two_sided[old] {
                *version = materials.len() as u32;
                let copy = materials[old].clone();
                memory::push(&mut materials, copy)?;
            }
            *number = if *version == NONE { *number } else { *version };
            materials[*number as usize].one_sided = true;
        }
        self.geometry.materials = materials;
        Ok(())
    }
}

impl Elements {
    /// Makes all of a geometry but its materials. Computed normals are smooth across edges that
    /// bend by up to `crease_degrees`.
    pub fn assemble(mut self, crease_degrees: f32) -> Result<Assembled, OutOfMemory> {
        let faces_turned = if self.keeps_winding {
            0
        } else {
            normals::turn_faces_to_their_normals(&mut self)?
        };
        normals::fill_in(&mut self, crease_degrees)?;
        let has_one_index = self.corner_lists().count() == 1;
        let source_vertices = if has_one_index && self.uses_every_vertex {
            Vec::new()
        } else {
            self.index_once()?
        };
        let vertices = self.positions.len();
        let mut geometry = Geometry {
            placement: self.placement,
            normals: padded(take(&mut self.normals.values), vertices, Vec3::ZERO)?,
            ..Geometry::default()
        };
        if !self.uvs.values.is_empty() {
            geometry.uvs = padded(take(&mut self.uvs.values), vertices, Default::default())?;
        }
        if !self.colours.values.is_empty() {
            geometry.colours = padded(take(&mut self.colours.values), vertices, Vec3::ONE)?;
        }
        geometry.parts = self.parts()?;
        let mut one_sided = Vec::new();
        if self.runs.iter().any(|run| run.style.one_sided) {
            one_sided = self.of_primitives(Kind::Face, |style| style.one_sided)?;
        }
        self.add_lines_and_points(&mut geometry)?;
        self.add_triangles(&mut geometry)?;
        geometry.positions = self.positions;
        Ok(Assembled {
            geometry,
            source_vertices,
            faces_turned,
            bounds: self.bounds,
            one_sided,
        })
    }

    /// Something of the style of each triangle, segment or point.
    fn of_primitives<T: Copy>(
        &self,
        kind: Kind,
        value: impl Fn(Style) -> T,
    ) -> Result<Vec<T>, OutOfMemory> {
        let mut values = memory::with_capacity(self.primitives(kind))?;
        for run in self.runs.iter().filter(|run| run.style.kind == kind) {
            values.resize(values.len() + self.primitives_of(run), value(run.style));
        }
        Ok(values)
    }

    fn parts(&mut self) -> Result<Parts, OutOfMemory> {
        let mut parts = Parts {
            names: take(&mut self.part_names),
            ..Parts::default()
        };
        if parts.names.len() > 1 {
            parts.of_triangles = self.of_primitives(Kind::Face, |style| style.part)?;
            parts.of_lines = self.of_primitives(Kind::Polyline, |style| style.part)?;
            parts.of_points = self.of_primitives(Kind::Points, |style| style.part)?;
        }
        Ok(parts)
    }

    /// Makes a vertex of each different set of attributes at each position, in the order of first
    /// use, so that a corner needs only one index. Returns the old vertex behind each new one.
    fn index_once(&mut self) -> Result<Vec<u32>, OutOfMemory> {
        // The tip of a faceted cone has a vertex for each face: searching them all would be quadratic.
        const LONGEST_SEARCH: usize = 64;
        let mut vertices: Vec<Vertex> = Vec::new();
        let mut latest = memory::filled(NONE, self.positions.len())?;
        for (corner, index) in self.corner_vertices.iter_mut().enumerate() {
            let (source, sibling) = (*index, latest[*index as usize]);
            let some = |index: u32| (index != NONE).then_some(index);
            let earlier = |&index: &u32| some(vertices[index as usize].sibling);
            let is_alike = |&index: &u32| {
                let corners = [corner, vertices[index as usize].corner as usize];
                agree(&self.normals, corners, source)
                    && agree(&self.uvs, corners, source)
                    && agree(&self.colours, corners, source)
            };
            let siblings = std::iter::successors(some(sibling), earlier);
            let known = siblings.take(LONGEST_SEARCH).find(is_alike);
            *index = known.unwrap_or(vertices.len() as u32);
            if known.is_none() {
                latest[source as usize] = *index;
                let corner = corner as u32;
                memory::push(
                    &mut vertices,
                    Vertex {
                        source,
                        corner,
                        sibling,
                    },
                )?;
            }
        }
        drop(latest);
        gather(&mut self.normals, &vertices, Vec3::ZERO)?;
        gather(&mut self.uvs, &vertices, Default::default())?;
        gather(&mut self.colours, &vertices, Vec3::ONE)?;
        let sources = memory::collect(vertices.iter().map(|vertex| vertex.source))?;
        drop(vertices);
        self.positions = tabulate(sources.len(), |k| self.positions[sources[k] as usize])?;
        Ok(sources)
    }

    fn add_triangles(&mut self, geometry: &mut Geometry) -> Result<(), OutOfMemory> {
        geometry.triangle_materials = self.of_primitives(Kind::Face, |style| style.material)?;
        let count = geometry.triangle_materials.len();
        if self.has_only_faces() && count == self.ends.len() {
            // The corners are the triangles already.
            self.corner_vertices.shrink_to_fit();
            match bytemuck::try_cast_vec(take(&mut self.corner_vertices)) {
                Ok(triangles) => {
                    geometry.triangles = triangles;
                    geometry.polygon_edges = memory::filled(0b111, count)?;
                    return Ok(());
                }
                Err((_, corners)) => self.corner_vertices = corners,
            }
        }
        geometry.triangles = memory::with_capacity(count)?;
        geometry.polygon_edges = memory::with_capacity(count)?;
        let mut triangulator = Triangulator::default();
        for (face, _) in self.of_kind(Kind::Face) {
            let corners = self.corners_of(face);
            let vertices = &self.corner_vertices[corners.clone()];
            for &triangle in triangulator.split(corners.map(|corner| self.position(corner))) {
                (geometry.triangles).push(triangle.map(|corner| vertices[corner]));
                (geometry.polygon_edges).push(polygon_edges(triangle, vertices.len()));
            }
        }
        Ok(())
    }

    fn add_lines_and_points(&self, geometry: &mut Geometry) -> Result<(), OutOfMemory> {
        let vertices = |element| &self.corner_vertices[self.corners_of(element)];
        geometry.lines = memory::with_capacity(self.primitives(Kind::Polyline))?;
        for (polyline, style) in self.of_kind(Kind::Polyline) {
            let material = style.material;
            let segments = vertices(polyline).array_windows();
            (geometry.lines).extend(segments.map(|&ends| Line { ends, material }));
        }
        geometry.points = memory::with_capacity(self.primitives(Kind::Points))?;
        for (points, style) in self.of_kind(Kind::Points) {
            let material = style.material;
            let points = vertices(points).iter();
            (geometry.points).extend(points.map(|&vertex| Point { vertex, material }));
        }
        Ok(())
    }
}

/// A vertex of the geometry: one of the file's, with the attributes of the first corner to use it.
struct Vertex {
    source: u32,
    corner: u32,
    /// The vertex made before this one from the same source, or [`NONE`].
    sibling: u32,
}

/// Whether two corners at one vertex have the same value.
fn agree<T: Copy + PartialEq>(attribute: &Attribute<T>, [a, b]: [usize; 2], vertex: u32) -> bool {
    attribute.of_corners.get(a) == attribute.of_corners.get(b)
        || attribute.get(a, vertex) == attribute.get(b, vertex)
}

/// Gives an attribute that is in use one value for each of `vertices`.
fn gather<T>(
    attribute: &mut Attribute<T>,
    vertices: &[Vertex],
    absent: T,
) -> Result<(), OutOfMemory>
where
    T: Copy + bytemuck::Zeroable + Send + Sync,
{
    let count = if attribute.values.is_empty() {
        0
    } else {
        vertices.len()
    };
    let value = |k: usize| attribute.get(vertices[k].corner as usize, vertices[k].source);
    *attribute = Attribute::of_vertices(tabulate(count, |k| value(k).unwrap_or(absent))?);
    Ok(())
}

/// The values, made just `length` long.
fn padded<T: Clone>(mut values: Vec<T>, length: usize, filler: T) -> Result<Vec<T>, OutOfMemory> {
    values.try_reserve_exact(length.saturating_sub(values.len()))?;
    values.resize(length, filler);
    values.shrink_to_fit();
    Ok(values)
}
