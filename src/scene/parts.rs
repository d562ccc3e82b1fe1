//! Drawing only some of a mesh's parts.
//!
//! A mesh is drawn whole while its parts stay together, however many they are. Once one is hidden
//! or moved, the mesh is cut into *excerpts* of consecutive parts, and those again as needed. The
//! excerpts are kept, so later frames only choose among them.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::{Line, Point, SharedMesh, Topology};
use crate::base::memory::{self, OutOfMemory};

/// The most excerpts that one cut makes. With 100,000 parts, hiding one leaves under 200 to draw.
const EXCERPTS_IN_A_CUT: u32 = 64;

pub(super) type Excerpt = Arc<SharedMesh>;

/// Calls `visit` with the fewest meshes that together hold just these parts.
pub(super) fn for_each_excerpt(
    mesh: &Arc<SharedMesh>,
    parts: &Range<u32>,
    visit: &mut impl FnMut(&Arc<SharedMesh>),
) -> Result<(), OutOfMemory> {
    if parts.start <= mesh.parts.start && mesh.parts.end <= parts.end {
        visit(mesh);
    } else if parts.start < mesh.parts.end && mesh.parts.start < parts.end {
        for excerpt in excerpts(mesh)? {
            for_each_excerpt(excerpt, parts, visit)?;
        }
    }
    Ok(())
}

/// The excerpts of a mesh that has several parts, in the parts' order.
pub(super) fn excerpts(mesh: &SharedMesh) -> Result<&[Excerpt], OutOfMemory> {
    let excerpts = mesh.excerpts.get_or_init(|| cut(mesh));
    excerpts.as_deref().map_err(|&cause| cause)
}

fn cut(mesh: &SharedMesh) -> Result<Vec<Excerpt>, OutOfMemory> {
    // About what the copies take; they are made of many small lists.
    memory::check_room(60 * mesh.part_of.len() + 100 * mesh.positions.len() + (1 << 20))?;
    let Range { start, end } = mesh.parts;
    let step = (end - start).div_ceil(EXCERPTS_IN_A_CUT);
    let mut primitives = vec![Vec::new(); (end - start).div_ceil(step) as usize];
    for (primitive, part) in (0..).zip(&mesh.part_of) {
        primitives[((part - start) / step) as usize].push(primitive);
    }
    let firsts = (start..end).step_by(step as usize);
    let runs = firsts
        .zip(primitives)
        .filter(|(_, primitives)| !primitives.is_empty());
    let excerpt = |(first, primitives): (u32, Vec<u32>)| {
        Arc::new(excerpt(mesh, first..end.min(first + step), &primitives))
    };
    Ok(runs.map(excerpt).collect())
}

/// Numbers things from 0 in order of first use.
#[derive(Default)]
struct Renumbering {
    old: Vec<u32>,
    new: HashMap<u32, u32>,
}

impl Renumbering {
    fn of(&mut self, old: u32) -> u32 {
        *self.new.entry(old).or_insert_with(|| {
            self.old.push(old);
            self.old.len() as u32 - 1
        })
    }

    /// The entries of a list that were used, in their new order. An empty list stays empty.
    fn pick<T: Clone>(&self, list: &[T]) -> Vec<T> {
        self.old
            .iter()
            .filter_map(|&old| list.get(old as usize).cloned())
            .collect()
    }
}

fn excerpt(mesh: &SharedMesh, parts: Range<u32>, primitives: &[u32]) -> SharedMesh {
    let [mut vertices, mut materials] = <[Renumbering; 2]>::default();
    let mut to = Topology {
        parts,
        ..Topology::default()
    };
    for &primitive in primitives {
        let (kind, place) = mesh.kind_and_place(primitive);
        to.part_of.push(mesh.part_of[primitive as usize]);
        to.numbers.push(
            mesh.numbers
                .get(primitive as usize)
                .copied()
                .unwrap_or(place),
        );
        let place = place as usize;
        if kind == 0 {
            to.triangles
                .push(mesh.triangles[place].map(|vertex| vertices.of(vertex)));
            to.triangle_materials
                .push(materials.of(mesh.triangle_materials[place]));
            to.polygon_edges.push(mesh.polygon_edges[place]);
        } else if kind == 1 {
            let Line { ends, material } = mesh.lines[place];
            to.lines.push(Line {
                ends: ends.map(|vertex| vertices.of(vertex)),
                material: materials.of(material),
            });
        } else {
            let Point { vertex, material } = mesh.points[place];
            to.points.push(Point {
                vertex: vertices.of(vertex),
                material: materials.of(material),
            });
        }
    }
    (to.uvs, to.colours) = (vertices.pick(&mesh.uvs), vertices.pick(&mesh.colours));
    to.materials = materials.pick(&mesh.materials);
    to.survey_materials();
    let [positions, normals] = [&mesh.positions, &mesh.normals].map(|list| vertices.pick(list));
    let mut excerpt = SharedMesh::of(to.into(), mesh.placement, positions, normals);
    if mesh.given_tangents.len() == mesh.positions.len() {
        excerpt.given_tangents = vertices.pick(&mesh.given_tangents);
    }
    excerpt
}
