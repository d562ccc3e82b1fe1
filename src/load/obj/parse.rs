//! tobj reads the clean text, and its groups are joined into one list of elements.

use std::io::{self, BufRead, Read};
use std::ops::Range;
use std::sync::mpsc::Receiver;

use glam::{DVec2, DVec3, Vec2, Vec3};
use rayon::prelude::*;

use super::feed::{Chunk, Kind, Notes, Run, Style};
use crate::base::memory::{self, OutOfMemory};
use crate::base::srgb;
use crate::scene::Placement;

/// Parses the text as it arrives. It has been cleaned, so only a lack of memory can stop tobj.
pub(super) fn parse(chunks: Receiver<Chunk>) -> Result<Vec<tobj::Model>, tobj::LoadError> {
    let options = tobj::LoadOptions {
        single_index: true,
        triangulate: false,
        ignore_points: false,
        ignore_lines: false,
    };
    let mut text = Arriving {
        chunks,
        text: Vec::new(),
        consumed: 0,
    };
    let no_library = |_: &_| Err(tobj::LoadError::OpenFileFailed);
    Ok(tobj::load_obj_buf(&mut text, &options, no_library)?.0)
}

/// The chunks as one stream.
struct Arriving {
    chunks: Receiver<Chunk>,
    text: Vec<u8>,
    consumed: usize,
}

impl BufRead for Arriving {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.consumed == self.text.len()
            && let Ok(chunk) = self.chunks.recv()
        {
            memory::check_room(chunk.room_needed).map_err(|_| io::ErrorKind::OutOfMemory)?;
            (self.text, self.consumed) = (chunk.text, 0);
        }
        Ok(&self.text[self.consumed..])
    }

    fn consume(&mut self, bytes: usize) {
        self.consumed += bytes;
    }
}

impl Read for Arriving {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let bytes = self.fill_buf()?.read(buffer)?;
        self.consume(bytes);
        Ok(bytes)
    }
}

/// What a corner has besides its vertex.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Attributes {
    pub uv: Vec2,
    /// Of unit length, or zero if the file gives none that can be used.
    pub normal: Vec3,
}

/// A file's faces, polylines and points, in its order.
pub(super) struct Elements {
    /// The box around the vertices in use, in the file's coordinates.
    pub bounds: [DVec3; 2],
    pub placement: Placement,
    /// For each vertex of the file, in scene space.
    pub positions: Vec<Vec3>,
    /// For each vertex of the file, in linear light; or empty.
    pub colours: Vec<Vec3>,
    pub attributes: Vec<Attributes>,
    /// For each corner, an index into `positions`.
    pub corner_vertices: Vec<u32>,
    /// For each corner, an index into `attributes`.
    pub corner_attributes: Vec<u32>,
    /// The first corner of each element, and then the number of corners.
    pub starts: Vec<u32>,
    pub runs: Vec<Run>,
    pub has_uvs: bool,
    pub has_smoothing_groups: bool,
}

impl Elements {
    pub fn new(groups: Vec<tobj::Model>, notes: Notes) -> Result<Self, OutOfMemory> {
        let meshes = || groups.iter().map(|group| &group.mesh);
        let everything = [DVec3::INFINITY, DVec3::NEG_INFINITY];
        let bounds = (meshes().flat_map(|mesh| vectors(&mesh.positions)))
            .fold(everything, |[min, max], p| [min.min(p), max.max(p)]);
        let element_count = notes.runs.last().map_or(0, |run| run.elements.end);
        let mut elements = Self {
            bounds,
            placement: Placement::of_bounds(bounds[0], bounds[1]),
            positions: memory::filled(Vec3::ZERO, notes.vertex_count)?,
            colours: linear_colours(notes.colours, notes.vertex_count)?,
            attributes: memory::with_capacity(meshes().map(|m| m.positions.len() / 3).sum())?,
            corner_attributes: memory::with_capacity(notes.corner_vertices.len())?,
            corner_vertices: notes.corner_vertices,
            starts: memory::with_capacity(element_count + 1)?,
            runs: notes.runs,
            has_uvs: meshes().any(|mesh| !mesh.texcoords.is_empty()),
            has_smoothing_groups: notes.has_smoothing_groups,
        };
        elements.starts.push(0);
        for group in groups {
            elements.append(&group.mesh);
        }
        Ok(elements)
    }

    fn append(&mut self, mesh: &tobj::Mesh) {
        let first_corner = self.corner_attributes.len();
        let first_attributes = self.attributes.len() as u32;
        let positions = mesh.positions.as_chunks::<3>().0;
        // tobj numbers a group's vertices in the order in which corners first use them.
        let mut unseen = 0;
        for (&index, &vertex) in mesh
            .indices
            .iter()
            .zip(&self.corner_vertices[first_corner..])
        {
            if index == unseen {
                let position = positions[index as usize].into();
                self.positions[vertex as usize] = self.placement.to_scene(position);
                unseen += 1;
            }
            self.corner_attributes.push(first_attributes + index);
        }

        let mut uvs = mesh.texcoords.as_chunks::<2>().0.iter();
        let mut normals = vectors(&mesh.normals);
        self.attributes.extend(positions.iter().map(|_| {
            let uv = uvs.next().map(|&uv| DVec2::from(uv).as_vec2());
            Attributes {
                uv: uv.filter(|uv| uv.is_finite()).unwrap_or_default(),
                normal: (normals.next().unwrap_or_default().normalize_or_zero()).as_vec3(),
            }
        }));

        // tobj lists no sizes for a group of triangles.
        let triangles = match mesh.face_arities[..] {
            [] => mesh.indices.len() / 3,
            _ => 0,
        };
        let mut end = first_corner as u32;
        for &size in std::iter::repeat_n(&3, triangles).chain(&mesh.face_arities) {
            end += size;
            self.starts.push(end);
        }
    }

    pub fn corners_of(&self, element: usize) -> Range<usize> {
        self.starts[element] as usize..self.starts[element + 1] as usize
    }

    pub fn position(&self, corner: usize) -> Vec3 {
        self.positions[self.corner_vertices[corner] as usize]
    }

    pub fn attributes(&self, corner: usize) -> Attributes {
        self.attributes[self.corner_attributes[corner] as usize]
    }

    /// The number and the style of each element of this kind.
    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = (usize, Style)> {
        (self.runs.iter())
            .filter(move |run| run.style.kind == kind)
            .flat_map(|run| run.elements.clone().map(|element| (element, run.style)))
    }
}

fn vectors(numbers: &[f64]) -> impl Iterator<Item = DVec3> {
    numbers.as_chunks::<3>().0.iter().map(|&xyz| xyz.into())
}

/// Colours as written, from 0 to 1 or to 255, as linear light; white for vertices that have none.
fn linear_colours(mut colours: Vec<Vec3>, vertices: usize) -> Result<Vec<Vec3>, OutOfMemory> {
    if colours.is_empty() {
        return Ok(colours);
    }
    // Scanners overshoot 1 a little, so only a value well beyond it means bytes.
    let is_bytes = colours.iter().any(|colour| colour.max_element() > 2.0);
    let white = if is_bytes { 255.0 } else { 1.0 };
    colours.try_reserve_exact(vertices - colours.len())?;
    colours.resize(vertices, Vec3::NAN);
    colours
        .par_iter_mut()
        .with_min_len(1 << 14)
        .for_each(|colour| {
            *colour = if colour.is_nan() {
                Vec3::ONE
            } else {
                colour.map(|value| srgb::decode((value / white).clamp(0.0, 1.0)))
            };
        });
    Ok(colours)
}
