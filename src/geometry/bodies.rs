//! A mesh's separate bodies: their volume, and which are inside out.

use glam::{DVec3, Vec3};

use super::{Health, NONE};
use crate::base::memory::{self, OutOfMemory};
use crate::scene::SharedMesh;

/// Whether a body lies in another is asked only of this many of the largest.
const MOST_CONTAINERS: usize = 256;
/// How many triangles the exact tests of that may look at in all. After that, boxes decide.
const TEST_BUDGET: usize = 50_000_000;

struct Body {
    /// One of its vertices.
    anchor: DVec3,
    bounds: [Vec3; 2],
    /// Negative if its faces point inward.
    volume: f64,
    /// Whether it has a hole or faces that disagree, and so no volume.
    leaks: bool,
    /// Whether it, or the outermost body around it, has a negative volume.
    is_reversed: bool,
}

/// Fills in what `health` says of bodies. `leaders` gives, in order, each triangle and the first
/// of its body. `leaks` marks at least one triangle of each body that has no volume.
pub(super) fn measure(
    mesh: &SharedMesh,
    leaders: impl Iterator<Item = (u32, u32)>,
    leaks: &[bool],
    health: &mut Health,
) -> Result<(), OutOfMemory> {
    let mut bodies: Vec<Body> = Vec::new();
    let mut body_of = memory::filled(NONE, mesh.triangles.len())?;
    for (triangle, leader) in leaders {
        let corners = mesh.corners(triangle);
        if triangle == leader {
            body_of[triangle as usize] = bodies.len() as u32;
            let (anchor, bounds) = (corners[0].as_dvec3(), [corners[0]; 2]);
            memory::push(
                &mut bodies,
                Body {
                    anchor,
                    bounds,
                    volume: 0.0,
                    leaks: false,
                    is_reversed: false,
                },
            )?;
        }
        body_of[triangle as usize] = body_of[leader as usize];
        let body = &mut bodies[body_of[leader as usize] as usize];
        // The tetrahedra from any one point to the triangles add up, with their signs, to the body.
        let [a, b, c] = corners.map(|corner| corner.as_dvec3() - body.anchor);
        body.volume += a.dot(b.cross(c)) / 6.0;
        body.bounds = corners
            .iter()
            .fold(body.bounds, |[min, max], &p| [min.min(p), max.max(p)]);
        body.leaks |= leaks[triangle as usize];
    }
    find_reversed(mesh, &body_of, &mut bodies)?;

    let is_inside_out = |body: &Body| body.is_reversed && body.volume < 0.0;
    let volume = |body: &Body| {
        (!body.leaks).then_some(if body.is_reversed {
            -body.volume
        } else {
            body.volume
        })
    };
    health.bodies = bodies.len();
    health.inside_out_bodies = bodies.iter().filter(|body| is_inside_out(body)).count();
    health.volume = bodies.iter().map(volume).sum();
    Ok(())
}

/// A cavity's faces rightly point inward, so each body is judged by the outermost around it.
fn find_reversed(
    mesh: &SharedMesh,
    body_of: &[u32],
    bodies: &mut [Body],
) -> Result<(), OutOfMemory> {
    for body in &mut *bodies {
        // Faces back to back enclose nothing, but for rounding.
        let size = (body.bounds[1] - body.bounds[0]).as_dvec3().length();
        body.volume = if body.volume.abs() > 1e-12 * size.powi(3) {
            body.volume
        } else {
            0.0
        };
    }
    let mut by_size = memory::collect(0..bodies.len())?;
    by_size.retain(|&k| !bodies[k].leaks);
    by_size.sort_unstable_by(|&a, &b| bodies[b].volume.abs().total_cmp(&bodies[a].volume.abs()));
    let mut budget = TEST_BUDGET;
    for (rank, &inner) in by_size.iter().enumerate() {
        let (body, is_negative) = (&bodies[inner], bodies[inner].volume < 0.0);
        let overrules = |&outer: &usize| {
            let ([min, max], is_reversed) = (bodies[outer].bounds, bodies[outer].is_reversed);
            let may = is_reversed != is_negative
                && min.cmplt(body.bounds[0]).all()
                && max.cmpgt(body.bounds[1]).all();
            may && {
                budget = budget.saturating_sub(body_of.len());
                let triangles = (0..).zip(body_of).filter(|&(_, &of)| of as usize == outer);
                budget == 0 || surrounds(triangles.map(|(k, _)| mesh.corners(k)), body.anchor)
            }
        };
        let is_overruled = by_size[..rank.min(MOST_CONTAINERS)].iter().any(overrules);
        bodies[inner].is_reversed = is_negative != is_overruled;
    }
    Ok(())
}

/// Seen from inside, a closed surface fills the whole sphere of directions; from outside, its
/// fronts and backs cancel. The solid angles are by Van Oosterom and Strackee's formula.
fn surrounds(triangles: impl Iterator<Item = [Vec3; 3]>, point: DVec3) -> bool {
    let solid_angle = |corners: [Vec3; 3]| {
        let [a, b, c] = corners.map(|corner| (corner.as_dvec3() - point).normalize_or_zero());
        2.0 * libm::atan2(a.dot(b.cross(c)), 1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    triangles.map(solid_angle).sum::<f64>().abs() > std::f64::consts::TAU
}
