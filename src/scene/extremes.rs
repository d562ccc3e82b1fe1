//! The vertex that lies farthest in a direction, found without looking at most of the others.
//! Framing a scene asks this some twenty times.

use glam::{DVec3, Vec3};

use super::shared_mesh::box_around;
use super::{DrawList, Instance, SharedMesh};
use crate::base::memory::{self, OutOfMemory};

const POINTS_IN_A_LEAF: usize = 64;
/// Vertices are sorted by their cell in a grid with this many bits to an axis.
const GRID_BITS: u32 = 5;

/// A bounding volume hierarchy over a mesh's vertices.
pub(super) struct BoxTree {
    points: Vec<Vec3>,
    /// The root is 1, and node n has the children 2n and 2n + 1. The second half are the leaves.
    boxes: Vec<[Vec3; 2]>,
}

/// The farthest point so far, and its dot product with the direction.
type Best = (f64, DVec3);

impl BoxTree {
    fn of(mesh: &SharedMesh) -> Result<Self, OutOfMemory> {
        // A counting sort along the Z-order curve, which keeps neighbours together.
        let [min, max] = mesh.bounds;
        let scale = ((1 << GRID_BITS) as f32 - 0.01)
            / (max - min).max_element().max(f32::MIN_POSITIVE * 64.0);
        let spread: [usize; 1 << GRID_BITS] =
            std::array::from_fn(|k| (0..GRID_BITS).map(|bit| (k >> bit & 1) << (3 * bit)).sum());
        let cell = |p: Vec3| {
            let [x, y, z] = ((p - min) * scale)
                .to_array()
                .map(|c| spread[c as usize % spread.len()]);
            x | y << 1 | z << 2
        };
        let mut starts = vec![0u32; (1 << (3 * GRID_BITS)) + 1];
        mesh.positions
            .iter()
            .for_each(|&p| starts[cell(p) + 1] += 1);
        (1..starts.len()).for_each(|k| starts[k] += starts[k - 1]);
        let mut points = memory::filled(Vec3::ZERO, mesh.positions.len())?;
        for &p in &mesh.positions {
            let next = &mut starts[cell(p)];
            points[*next as usize] = p;
            *next += 1;
        }

        let leaves = points.len().div_ceil(POINTS_IN_A_LEAF);
        let mut boxes = memory::filled([Vec3::ZERO; 2], 2 * leaves)?;
        for (leaf, points) in boxes[leaves..]
            .iter_mut()
            .zip(points.chunks(POINTS_IN_A_LEAF))
        {
            *leaf = box_around(points);
        }
        for node in (1..leaves).rev() {
            boxes[node] = box_around(boxes[2 * node..][..2].as_flattened());
        }
        Ok(Self { points, boxes })
    }

    fn search(&self, node: usize, direction: DVec3, best: &mut Best) {
        if let Some(leaf) = node.checked_sub(self.boxes.len() / 2) {
            let rest = &self.points[leaf * POINTS_IN_A_LEAF..];
            return scan(&rest[..rest.len().min(POINTS_IN_A_LEAF)], direction, best);
        }
        let [a, b] =
            [2 * node, 2 * node + 1].map(|child| (reach(self.boxes[child], direction), child));
        for (reach, child) in if a.0 > b.0 { [a, b] } else { [b, a] } {
            if reach > best.0 {
                self.search(child, direction, best);
            }
        }
    }
}

fn scan(points: &[Vec3], direction: DVec3, best: &mut Best) {
    for point in points.iter().map(|p| p.as_dvec3()) {
        if point.dot(direction) > best.0 {
            *best = (point.dot(direction), point);
        }
    }
}

/// The greatest dot product of a point in a box with the direction.
fn reach([min, max]: [Vec3; 2], direction: DVec3) -> f64 {
    (min.as_dvec3() * direction)
        .max(max.as_dvec3() * direction)
        .element_sum()
}

impl DrawList {
    /// The vertex with the greatest dot product with `direction`, both in the scene's coordinates.
    pub fn farthest_along(&self, direction: DVec3) -> DVec3 {
        let in_mesh = |instance: &Instance| instance.to_scene.matrix3.transpose() * direction;
        let offset = |instance: &Instance| instance.to_scene.translation.dot(direction);
        let bound = |one: &Instance| offset(one) + reach(self.mesh_of(one).bounds, in_mesh(one));
        let bounded = self.instances.iter().map(|one| (bound(one), one));
        // Starting with the likeliest instance rules out most of the others.
        let likeliest = bounded.clone().max_by(|a, b| a.0.total_cmp(&b.0));
        let mut best = (f64::NEG_INFINITY, DVec3::ZERO);
        for (bound, instance) in likeliest
            .into_iter()
            .chain(bounded.take_while(|_| self.instances.len() > 1))
        {
            if bound <= best.0 {
                continue;
            }
            let mesh = self.mesh_of(instance);
            let is_large = mesh.positions.len() > 16 * POINTS_IN_A_LEAF;
            let mut own = (f64::NEG_INFINITY, DVec3::ZERO);
            match mesh
                .box_tree
                .get_or_init(|| is_large.then(|| BoxTree::of(mesh).ok())?)
            {
                Some(tree) => tree.search(1, in_mesh(instance), &mut own),
                None => scan(&mesh.positions, in_mesh(instance), &mut own),
            }
            if own.0 + offset(instance) > best.0 {
                best = (
                    own.0 + offset(instance),
                    instance.to_scene.transform_point3(own.1),
                );
            }
        }
        best.1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tree_finds_what_a_scan_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut point = || [(); 3].map(|()| random.f32() * 2.0 - 1.0);
        let points: Vec<_> = (0..5001).map(|_| point()).collect();
        let scene = crate::Mesh::new(&points, &[[0, 1, 2]]).build().unwrap();
        for _ in 0..100 {
            let direction = Vec3::from(point()).as_dvec3();
            let along = points
                .iter()
                .map(|&p| Vec3::from(p).as_dvec3().dot(direction));
            let found = scene.draw_list().farthest_along(direction);
            assert_eq!(found.dot(direction), along.fold(f64::MIN, f64::max));
        }
    }
}
