//! How sound a mesh is: what someone about to print it would ask.

use glam::{DMat3, DVec3, Vec3};

use super::buckets::Buckets;
use super::sets::Sets;
use super::{Welder, area_vector, bodies};
use crate::base::memory::{self, OutOfMemory};
use crate::scene::{Scene, SharedMesh};

/// Vertices at one position count as one, so a seam in the texture or the normals is not a hole.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
pub(crate) struct Health {
    pub area: f64,
    /// `None` unless every body is closed and wound consistently.
    pub volume: Option<f64>,
    /// Sets of triangles that edges join.
    pub bodies: usize,
    /// Closed bodies whose faces point inward, other than the cavities of a hollow one.
    pub inside_out_bodies: usize,
    /// Loops of open edges.
    pub holes: usize,
    /// Triangles with no area.
    pub degenerate_triangles: usize,
    pub open_edges: usize,
    pub inconsistent_edges: usize,
    pub non_manifold_edges: usize,
}

impl Health {
    /// Of every instance, as it is posed, in the scene's units.
    pub fn of(scene: &Scene) -> Result<Self, OutOfMemory> {
        let list = scene.draw_list();
        let mut of_meshes = memory::with_capacity(list.meshes.len())?;
        for mesh in &list.meshes {
            of_meshes.push(Survey::of(mesh)?.health);
        }
        let mut sum = Self {
            volume: Some(0.0),
            ..Self::default()
        };
        for instance in &list.instances {
            let (own, matrix) = (of_meshes[instance.mesh as usize], instance.to_scene.matrix3);
            sum.area += match uniform_scale(matrix) {
                Some(scale) => own.area * scale * scale,
                None => areas(list.mesh_of(instance), matrix).sum(),
            };
            sum.volume = (sum.volume.zip(own.volume))
                .map(|(sum, own)| sum + own * matrix.determinant().abs());
            sum.bodies += own.bodies;
            sum.inside_out_bodies += own.inside_out_bodies;
            sum.holes += own.holes;
            sum.degenerate_triangles += own.degenerate_triangles;
            sum.open_edges += own.open_edges;
            sum.inconsistent_edges += own.inconsistent_edges;
            sum.non_manifold_edges += own.non_manifold_edges;
        }
        sum.volume = sum.volume.filter(|_| sum.bodies > 0);
        Ok(sum)
    }
}

/// The factor by which a matrix scales, if it does so alike in every direction.
fn uniform_scale(matrix: DMat3) -> Option<f64> {
    let scale = matrix.x_axis.length();
    let turn = matrix / scale;
    (turn.transpose() * turn)
        .abs_diff_eq(DMat3::IDENTITY, 1e-6)
        .then_some(scale)
}

fn areas(mesh: &SharedMesh, matrix: DMat3) -> impl Iterator<Item = f64> {
    (0..mesh.triangles.len() as u32).map(move |triangle| {
        let [a, b, c] = mesh.corners(triangle).map(|corner| corner.as_dvec3());
        (matrix * (b - a)).cross(matrix * (c - a)).length() / 2.0
    })
}

/// What is wrong with an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum EdgeFault {
    /// It has a triangle on one side only.
    Open,
    /// Its two triangles are wound opposite ways.
    Inconsistent,
    /// It has more than two triangles.
    NonManifold,
}

/// One mesh's health, in mesh space, and where its faults are.
pub(super) struct Survey {
    pub health: Health,
    /// Each with one of the [sides](Side::number) that lie along it.
    pub faulty_edges: Vec<(u32, EdgeFault)>,
}

/// A triangle's side, as the lower of its two welded ends sees it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Side {
    higher_end: u32,
    /// Three times the triangle's index, plus the corner from which the side starts.
    number: u32,
}

impl Survey {
    pub fn of(mesh: &SharedMesh) -> Result<Self, OutOfMemory> {
        let welded = weld(&mesh.positions)?;
        let ends = |side: u32| {
            let triangle = mesh.triangles[side as usize / 3];
            [side % 3, (side + 1) % 3].map(|corner| welded[triangle[corner as usize] as usize])
        };
        // A triangle with two corners at one place is a sliver of an edge, and no part of a surface.
        let is_surface = |&triangle: &u32| {
            (0..3)
                .map(|k| ends(3 * triangle + k))
                .all(|[from, to]| from != to)
        };
        let triangles = || (0..mesh.triangles.len() as u32).filter(is_surface);
        let mut sides = Buckets::new(welded.len(), || {
            triangles()
                .flat_map(|triangle| 3 * triangle..3 * triangle + 3)
                .map(|number| {
                    let [from, to] = ends(number);
                    (
                        from.min(to),
                        Side {
                            higher_end: from.max(to),
                            number,
                        },
                    )
                })
        })?;

        let (mut health, mut faulty_edges) = (Health::default(), Vec::new());
        let (mut bodies, mut rims) = (Sets::default(), Sets::default());
        bodies.reset(mesh.triangles.len())?;
        rims.reset(welded.len())?;
        let mut leaks = memory::filled(false, mesh.triangles.len())?;
        for lower_end in 0..welded.len() {
            let range = sides.range(lower_end);
            sides.items[range.clone()].sort_unstable();
            for edge in sides.items[range].chunk_by(|a, b| a.higher_end == b.higher_end) {
                let Side { higher_end, number } = edge[0];
                (edge[1..].iter()).for_each(|other| bodies.join(number / 3, other.number / 3));
                // Neighbours that are wound alike run along their edge in opposite directions.
                let rising = edge
                    .iter()
                    .filter(|side| ends(side.number)[1] == higher_end);
                let is_balanced = 2 * rising.count() == edge.len();
                leaks[number as usize / 3] |= !is_balanced;
                let (fault, count) = match edge.len() {
                    1 => (EdgeFault::Open, &mut health.open_edges),
                    2 if is_balanced => continue,
                    2 => (EdgeFault::Inconsistent, &mut health.inconsistent_edges),
                    _ => (EdgeFault::NonManifold, &mut health.non_manifold_edges),
                };
                *count += 1;
                memory::push(&mut faulty_edges, (number, fault))?;
                if fault == EdgeFault::Open {
                    // An open edge closes a loop if other open edges join its ends already.
                    health.holes +=
                        usize::from(rims.leader(lower_end as u32) == rims.leader(higher_end));
                    rims.join(lower_end as u32, higher_end);
                }
            }
        }
        drop(sides);

        for triangle in 0..mesh.triangles.len() as u32 {
            let area = area_vector(mesh.corners(triangle).into_iter()).length() / 2.0;
            health.area += area;
            health.degenerate_triangles += usize::from(area == 0.0);
        }
        let leaders = triangles().map(|triangle| (triangle, bodies.leader(triangle)));
        bodies::measure(mesh, leaders, &leaks, &mut health)?;
        Ok(Self {
            health,
            faulty_edges,
        })
    }
}

/// For each vertex, a number that it shares with just those at the same position.
fn weld(positions: &[Vec3]) -> Result<Vec<u32>, OutOfMemory> {
    let (mut welder, mut numbers) = (Welder::default(), memory::with_capacity(positions.len())?);
    for &position in positions {
        numbers.push(welder.number(DVec3::from(position))?);
    }
    Ok(numbers)
}
