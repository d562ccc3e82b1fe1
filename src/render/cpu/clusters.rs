//! The mesh, regrouped once into small patches that can be culled whole.

use std::ops::Range;

use glam::{DVec3, Vec3};

use super::lanes::{LANES, Lanes};
use super::prefetch;
use super::shuffle::Quad;
use crate::base::pool;
use crate::scene::Geometry;

const MAX_TRIANGLES: usize = 128;
/// So that a corner's index in its cluster is one byte.
pub(super) const MAX_VERTICES: usize = 256;

/// Neighbouring triangles with one material.
#[derive(Clone, Debug)]
pub(super) struct Cluster {
    pub vertices: Range<u32>,
    /// Its entries in [`Clusters::groups`].
    pub groups: Range<u32>,
    pub triangles: u32,
    pub material: u32,
}

impl Cluster {
    /// Starts loading its part of one of the arrays of [`Vertices`], unless that is empty.
    #[inline(always)]
    pub fn prefetch(&self, attribute: &[Quad]) {
        let Range { start, end } = self.vertices;
        prefetch::all(
            attribute
                .get(start as usize..end as usize)
                .unwrap_or_default(),
        );
    }
}

/// Sixteen triangles of a cluster.
#[derive(Clone, Copy, Default)]
pub(super) struct Group {
    /// Counted from the cluster's first vertex.
    pub corners: [[u8; LANES]; 3],
    pub numbers: [i32; LANES],
}

/// Where sixteen clusters are and which way they face.
#[derive(Clone, Copy, Default)]
pub(super) struct Bounds {
    pub corners: [[Lanes<f32>; 3]; 2],
    /// Every normal is within the cone around this axis whose half angle has this cosine. A
    /// cosine of 0 stands for any wider cone.
    pub cone_axis: [Lanes<f32>; 3],
    pub cone_cosine: Lanes<f32>,
    /// The least radius of a triangle's inscribed circle: snapping can turn thin ones over.
    pub thinnest: Lanes<f32>,
}

/// Vertices in cluster order. One that several clusters use stands once for each.
#[derive(Default)]
pub(super) struct Vertices {
    /// Padded, so that sixteen can be loaded from any of them.
    pub positions: Vec<Quad>,
    pub normals: Vec<Quad>,
    /// Empty if the scene has none, as is `colours`.
    pub uvs: Vec<Quad>,
    pub colours: Vec<Quad>,
    /// For each of the scene's vertices, a place where it stands here.
    pub by_mesh_index: Vec<u32>,
}

pub(super) struct Clusters {
    pub list: Vec<Cluster>,
    pub bounds: Vec<Bounds>,
    pub groups: Vec<Group>,
    pub vertices: Vertices,
}

/// A triangle being sorted into a cluster.
#[derive(Clone, Copy)]
struct Item {
    centre: Vec3,
    number: u32,
}

/// A cluster on its own, before all are laid end to end.
struct Patch {
    material: u32,
    triangles: usize,
    /// The scene's indices.
    vertices: Vec<u32>,
    groups: Vec<Group>,
    shape: Shape,
}

/// One cluster's lane of [`Bounds`].
struct Shape {
    corners: [Vec3; 2],
    cone_axis: Vec3,
    cone_cosine: f32,
    thinnest: f32,
}

impl Clusters {
    pub fn build(geometry: &Geometry) -> Self {
        let item = |number| Item {
            centre: geometry.corners(number).iter().sum::<Vec3>() / 3.0,
            number,
        };
        let mut items: Vec<Item> = (0..geometry.triangles.len() as u32).map(item).collect();
        let material = |item: &Item| geometry.triangle_materials[item.number as usize];
        items.sort_unstable_by_key(|item| (material(item), item.number));
        let runs = items.chunk_by_mut(|a, b| material(a) == material(b));
        let patches = pool::map(runs, |same_material| divide(geometry, same_material));
        let patches: Vec<Patch> = patches.into_iter().flatten().collect();
        drop(items);

        let mut list = Vec::with_capacity(patches.len());
        let mut bounds = vec![Bounds::default(); patches.len().div_ceil(LANES)];
        let mut groups = Vec::with_capacity(patches.iter().map(|patch| patch.groups.len()).sum());
        let mut sources = Vec::new();
        for (index, patch) in patches.into_iter().enumerate() {
            let (first_vertex, first_group) = (sources.len() as u32, groups.len() as u32);
            sources.extend(patch.vertices);
            groups.extend(patch.groups);
            bounds[index / LANES].set(index % LANES, &patch.shape);
            list.push(Cluster {
                vertices: first_vertex..sources.len() as u32,
                groups: first_group..groups.len() as u32,
                triangles: patch.triangles as u32,
                material: patch.material,
            });
        }
        Self {
            list,
            bounds,
            groups,
            vertices: Vertices::copy(geometry, sources),
        }
    }
}

/// Halves the triangles until each part fits a cluster.
fn divide(geometry: &Geometry, items: &mut [Item]) -> Vec<Patch> {
    if items.len() <= MAX_TRIANGLES
        && let Some(patch) = Patch::of(geometry, items)
    {
        return vec![patch];
    }
    let unit = if items.len() > MAX_TRIANGLES {
        MAX_TRIANGLES
    } else {
        LANES
    };
    let (left, right) = halve(items, unit);
    let halves = pool::map([left, right].into_iter(), |half| divide(geometry, half));
    halves.into_iter().flatten().collect()
}

/// Splits across the longest side, leaving a multiple of `unit` on the left.
fn halve(items: &mut [Item], unit: usize) -> (&mut [Item], &mut [Item]) {
    let [min, max] = box_around(items.iter().map(|item| item.centre));
    let axis = (max - min).max_position();
    let middle = items.len().div_ceil(unit) / 2 * unit;
    items.select_nth_unstable_by(middle, |a, b| a.centre[axis].total_cmp(&b.centre[axis]));
    items.split_at_mut(middle)
}

/// Makes each run of sixteen a compact patch too, so that a block of pixels shows few groups.
fn order_groups(items: &mut [Item]) {
    if items.len() > LANES {
        let (left, right) = halve(items, LANES);
        order_groups(left);
        order_groups(right);
    }
}

fn box_around(points: impl Iterator<Item = Vec3>) -> [Vec3; 2] {
    points.fold([Vec3::INFINITY, Vec3::NEG_INFINITY], |[min, max], p| {
        [min.min(p), max.max(p)]
    })
}

impl Patch {
    /// `None` if the triangles have too many vertices.
    fn of(geometry: &Geometry, items: &mut [Item]) -> Option<Self> {
        order_groups(items);
        let mut vertices: Vec<u32> = Vec::new();
        let mut groups = vec![Group::default(); items.len().div_ceil(LANES)];
        for (index, item) in items.iter().enumerate() {
            let (group, lane) = (&mut groups[index / LANES], index % LANES);
            group.numbers[lane] = item.number as i32;
            for (corners, vertex) in group
                .corners
                .iter_mut()
                .zip(geometry.triangles[item.number as usize])
            {
                let local = vertices
                    .iter()
                    .rposition(|&known| known == vertex)
                    .unwrap_or_else(|| {
                        vertices.push(vertex);
                        vertices.len() - 1
                    });
                corners[lane] = u8::try_from(local).ok()?;
            }
        }
        Some(Self {
            material: geometry.triangle_materials[items[0].number as usize],
            triangles: items.len(),
            shape: Shape::of(geometry, items, &vertices),
            vertices,
            groups,
        })
    }
}

impl Shape {
    fn of(geometry: &Geometry, items: &[Item], vertices: &[u32]) -> Self {
        let mut thinnest = f64::INFINITY;
        let mut normals = Vec::with_capacity(items.len());
        for item in items {
            let [a, b, c] = geometry.corners(item.number).map(DVec3::from);
            // Two corners in one place snap to one place, so such a triangle is never drawn.
            if a != b && b != c && c != a {
                let area_vector = (b - a).cross(c - a);
                let perimeter = a.distance(b) + b.distance(c) + c.distance(a);
                thinnest = thinnest.min(area_vector.length() / perimeter);
                normals.push(area_vector.normalize_or_zero());
            }
        }
        let axis = normals.iter().sum::<DVec3>().normalize_or_zero();
        let cosine = normals
            .iter()
            .map(|normal| normal.dot(axis))
            .fold(1.0, f64::min);
        Self {
            corners: box_around(vertices.iter().map(|&v| geometry.positions[v as usize])),
            cone_axis: axis.as_vec3(),
            // A little wider, for the rounding in the test.
            cone_cosine: (cosine - 1e-5).max(0.0) as f32,
            thinnest: thinnest as f32,
        }
    }
}

impl Bounds {
    fn set(&mut self, lane: usize, shape: &Shape) {
        for axis in 0..3 {
            self.corners[0][axis].0[lane] = shape.corners[0][axis];
            self.corners[1][axis].0[lane] = shape.corners[1][axis];
            self.cone_axis[axis].0[lane] = shape.cone_axis[axis];
        }
        self.cone_cosine.0[lane] = shape.cone_cosine;
        self.thinnest.0[lane] = shape.thinnest;
    }
}

impl Vertices {
    /// `sources` are the scene's indices of the clusters' vertices.
    fn copy(geometry: &Geometry, mut sources: Vec<u32>) -> Self {
        let lines = geometry.lines.iter().flat_map(|line| line.ends);
        sources.extend(lines.chain(geometry.points.iter().map(|point| point.vertex)));
        sources.extend([0; LANES]);
        let mut by_mesh_index = vec![0; geometry.positions.len()];
        for (home, &source) in sources.iter().enumerate().rev() {
            by_mesh_index[source as usize] = home as u32;
        }
        let copy = |is_present: bool, attribute: &(dyn Fn(usize) -> Vec3 + Sync)| {
            let sources = if is_present { &sources[..] } else { &[] };
            let mut quads = vec![Quad::default(); sources.len()];
            pool::fill(&mut quads, |k| {
                attribute(sources[k] as usize).extend(0.0).to_array()
            });
            quads
        };
        Self {
            positions: copy(true, &|v| geometry.positions[v]),
            normals: copy(true, &|v| geometry.normals[v]),
            uvs: copy(!geometry.uvs.is_empty(), &|v| geometry.uvs[v].extend(0.0)),
            colours: copy(!geometry.colours.is_empty(), &|v| geometry.colours[v]),
            by_mesh_index,
        }
    }
}
