//! Elements to a scene's triangles, lines and points, on vertices shared wherever corners agree.

use glam::{DVec3, Vec3};

use super::feed::Kind;
use super::parse::{Attributes, Elements};
use crate::base::memory::{self, OutOfMemory};
use crate::geometry::area_vector;
use crate::geometry::triangulate::{Triangulator, polygon_edges};
use crate::scene::{Geometry, Line, Point};

/// All of a scene but its materials, and for each of its vertices the file's vertex behind it.
/// `computed_normals` serve the corners that have none.
pub(super) fn assemble(
    elements: &Elements,
    computed_normals: Vec<Vec3>,
) -> Result<(Geometry, Vec<u32>), OutOfMemory> {
    let mut geometry = Geometry {
        placement: elements.placement,
        ..Geometry::default()
    };
    let (vertices, of_corners) = share_vertices(elements, computed_normals)?;
    let sources = || vertices.iter().map(|vertex| vertex.source as usize);
    geometry.positions = memory::collect(sources().map(|source| elements.positions[source]))?;
    geometry.normals = memory::collect(vertices.iter().map(|vertex| vertex.attributes.normal))?;
    if elements.has_uvs {
        geometry.uvs = memory::collect(vertices.iter().map(|vertex| vertex.attributes.uv))?;
    }
    if !elements.colours.is_empty() {
        geometry.colours = memory::collect(sources().map(|source| elements.colours[source]))?;
    }
    let file_vertices = memory::collect(vertices.iter().map(|vertex| vertex.source))?;
    drop(vertices);
    add_triangles(&mut geometry, elements, &of_corners)?;
    add_lines_and_points(&mut geometry, elements, &of_corners)?;
    Ok((geometry, file_vertices))
}

/// Whether any picture could show something.
pub(super) fn covers_anything(geometry: &Geometry) -> bool {
    let has_area = |triangle| area_vector(geometry.corners(triangle).into_iter()) != DVec3::ZERO;
    !geometry.lines.is_empty()
        || !geometry.points.is_empty()
        || (0..geometry.triangles.len() as u32).any(has_area)
}

/// A vertex of the scene: one of the file's, with one set of attributes.
struct Vertex {
    source: u32,
    attributes: Attributes,
    /// The vertex made before this one from the same source, or [`NONE`].
    sibling: u32,
}

const NONE: u32 = u32::MAX;

/// The scene's vertices in the order of first use, and for each corner the index of its own.
fn share_vertices(
    elements: &Elements,
    computed_normals: Vec<Vec3>,
) -> Result<(Vec<Vertex>, Vec<u32>), OutOfMemory> {
    // The tip of a faceted cone has a vertex for each face: searching them all would be quadratic.
    const LONGEST_SEARCH: usize = 64;
    let mut vertices: Vec<Vertex> = memory::with_capacity(elements.attributes.len())?;
    let mut of_corners = memory::with_capacity(elements.corner_vertices.len())?;
    let mut latest = memory::filled(NONE, elements.positions.len())?;
    for (corner, &source) in elements.corner_vertices.iter().enumerate() {
        let mut attributes = elements.attributes(corner);
        if attributes.normal == Vec3::ZERO {
            attributes.normal = computed_normals.get(corner).copied().unwrap_or_default();
        }
        let sibling = latest[source as usize];
        let some = |index: u32| (index != NONE).then_some(index);
        let twin = std::iter::successors(some(sibling), |&index| {
            some(vertices[index as usize].sibling)
        })
        .take(LONGEST_SEARCH)
        .find(|&index| vertices[index as usize].attributes == attributes);
        of_corners.push(twin.unwrap_or(vertices.len() as u32));
        if twin.is_none() {
            latest[source as usize] = vertices.len() as u32;
            memory::push(
                &mut vertices,
                Vertex {
                    source,
                    attributes,
                    sibling,
                },
            )?;
        }
    }
    Ok((vertices, of_corners))
}

fn add_triangles(
    geometry: &mut Geometry,
    elements: &Elements,
    of_corners: &[u32],
) -> Result<(), OutOfMemory> {
    let faces = || elements.of_kind(Kind::Face);
    let count = faces()
        .map(|(face, _)| elements.corners_of(face).len() - 2)
        .sum();
    geometry.triangles = memory::with_capacity(count)?;
    geometry.triangle_materials = memory::with_capacity(count)?;
    geometry.polygon_edges = memory::with_capacity(count)?;
    let mut triangulator = Triangulator::default();
    for (face, style) in faces() {
        let corners = elements.corners_of(face);
        let vertices = &of_corners[corners.clone()];
        for &triangle in triangulator.split(corners.map(|corner| elements.position(corner))) {
            geometry
                .triangles
                .push(triangle.map(|corner| vertices[corner]));
            geometry.triangle_materials.push(style.material);
            geometry
                .polygon_edges
                .push(polygon_edges(triangle, vertices.len()));
        }
    }
    Ok(())
}

fn add_lines_and_points(
    geometry: &mut Geometry,
    elements: &Elements,
    of_corners: &[u32],
) -> Result<(), OutOfMemory> {
    for (polyline, style) in elements.of_kind(Kind::Polyline) {
        let material = style.material;
        for &ends in of_corners[elements.corners_of(polyline)].array_windows() {
            memory::push(&mut geometry.lines, Line { ends, material })?;
        }
    }
    for (points, style) in elements.of_kind(Kind::Points) {
        let material = style.material;
        for &vertex in &of_corners[elements.corners_of(points)] {
            memory::push(&mut geometry.points, Point { vertex, material })?;
        }
    }
    geometry.lines.shrink_to_fit();
    geometry.points.shrink_to_fit();
    Ok(())
}
