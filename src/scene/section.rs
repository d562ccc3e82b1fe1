//! Cutting a scene by a plane. The result is an ordinary scene, so every back end can draw it.
//!
//! A plane is four numbers. Their dot product with `(x, y, z, 1)` is a point's *height* above it,
//! and all that is above is cut away. Meshes that the plane does not cross stay shared.

use std::collections::HashMap;
use std::ops::{Add, Mul, Sub};
use std::sync::Arc;

use glam::{DAffine3, DMat4, DVec4, Vec3};

use super::object::Content;
use super::{Line, Point, Scene, SharedMesh, Topology, normals, parts};
use crate::Result;
use crate::base::memory::{self, OutOfMemory};

/// A vertex this near the plane, in mesh space, is on it. So rounding does not decide whether a
/// face that lies in the plane stays.
const TOLERANCE: f64 = 1e-6;
/// A mesh of several parts and more primitives than this is cut an excerpt at a time.
const MAX_CUT_WHOLE: usize = 4096;

/// What the plane leaves of something.
#[derive(Clone)]
enum Remainder<T> {
    All,
    Nothing,
    Part(T),
}

impl<T> Remainder<T> {
    fn map<U>(self, change: impl FnOnce(T) -> U) -> Remainder<U> {
        match self {
            Self::All => Remainder::All,
            Self::Nothing => Remainder::Nothing,
            Self::Part(part) => Remainder::Part(change(part)),
        }
    }
}

type Outcome<T> = Result<Remainder<T>, OutOfMemory>;

/// The meshes cut so far, by the arguments of [`cut_mesh`].
type Cuts = HashMap<(usize, bool, [u64; 4]), Remainder<Arc<SharedMesh>>>;

impl Scene {
    /// What lies on or below the plane. Objects keep their ids, and the pieces of a triangle keep
    /// its number. An object that is wholly above is hidden.
    pub(crate) fn cut_by(&self, plane: DVec4) -> Result<Self> {
        let cut = cut_scene(self, plane, &mut Cuts::new()).map_err(OutOfMemory::error)?;
        Ok(cut.unwrap_or_else(|| self.clone()))
    }
}

/// `None` if nothing is cut away.
fn cut_scene(scene: &Scene, plane: DVec4, cuts: &mut Cuts) -> Result<Option<Scene>, OutOfMemory> {
    let mut cut: Option<Scene> = None;
    for (index, object) in scene.objects().iter().enumerate() {
        if !object.visible {
            continue;
        }
        let plane = in_space_of(object.pose, plane);
        let remainder = match &object.content {
            Content::Mesh(mesh) => cut_mesh(mesh, false, plane, cuts)?.map(as_only_part),
            Content::Part(mesh, part) => {
                cut_part(mesh, *part, plane, cuts)?.map(|mesh| Content::Part(mesh, *part))
            }
            Content::Scene(inner) => match cut_scene(inner, plane, cuts)? {
                None => Remainder::All,
                Some(inner) if inner.objects().iter().any(|one| one.visible) => {
                    Remainder::Part(Content::Scene(inner))
                }
                Some(_) => Remainder::Nothing,
            },
        };
        let content = match remainder {
            Remainder::All => continue,
            Remainder::Nothing => None,
            Remainder::Part(content) => Some(content),
        };
        let object = &mut cut.get_or_insert_with(|| scene.clone()).objects_mut()[index];
        match content {
            Some(content) => object.content = content,
            None => object.visible = false,
        }
    }
    Ok(cut)
}

/// Only a part's triangles go by the numbers that their mesh lists.
fn as_only_part(mesh: Arc<SharedMesh>) -> Content {
    let part = mesh.parts.start;
    Content::Part(mesh, part)
}

/// The plane in the coordinates that `transform` starts from.
fn in_space_of(transform: DAffine3, plane: DVec4) -> DVec4 {
    DMat4::from(transform).transpose() * plane
}

/// What is left of the mesh, or of the excerpt of it that holds this part.
fn cut_part(
    mesh: &Arc<SharedMesh>,
    part: u32,
    plane: DVec4,
    cuts: &mut Cuts,
) -> Outcome<Arc<SharedMesh>> {
    let is_large = mesh.parts.len() > 1 && mesh.part_of.len() > MAX_CUT_WHOLE;
    if !is_large || Heights::of(mesh, plane).of_box(mesh).is_some() {
        return cut_mesh(mesh, true, plane, cuts);
    }
    let excerpts = parts::excerpts(mesh)?;
    match excerpts.get(excerpts.partition_point(|excerpt| excerpt.parts.end <= part)) {
        Some(excerpt) if excerpt.parts.contains(&part) => cut_part(excerpt, part, plane, cuts),
        _ => Ok(Remainder::Nothing),
    }
}

/// With `uses_numbers`, the mesh's primitives go by the numbers that it lists, and not by their places.
fn cut_mesh(
    mesh: &Arc<SharedMesh>,
    uses_numbers: bool,
    plane: DVec4,
    cuts: &mut Cuts,
) -> Outcome<Arc<SharedMesh>> {
    let heights = Heights::of(mesh, plane);
    if let Some(remainder) = heights.of_box(mesh) {
        return Ok(remainder);
    }
    let key = (
        Arc::as_ptr(mesh).addr(),
        uses_numbers,
        plane.to_array().map(f64::to_bits),
    );
    if let Some(known) = cuts.get(&key) {
        return Ok(known.clone());
    }
    let heights = memory::collect(mesh.positions.iter().map(|&position| heights.at(position)))?;
    let remainder = match heights.iter().any(|&height| height > 0.0) {
        true => Cutter::new(mesh, heights)?.cut(uses_numbers)?,
        false => Remainder::All,
    };
    cuts.try_reserve(1)?;
    Ok(cuts.entry(key).or_insert(remainder).clone())
}

/// A plane in mesh space.
struct Heights {
    plane: DVec4,
    tolerance: f64,
}

impl Heights {
    fn of(mesh: &SharedMesh, plane: DVec4) -> Self {
        let plane = in_space_of(mesh.placement.matrix(), plane);
        let tolerance = TOLERANCE * plane.truncate().abs().max_element();
        Self { plane, tolerance }
    }

    fn at(&self, position: Vec3) -> f64 {
        let height = self.plane.dot(position.as_dvec3().extend(1.0));
        if height.abs() <= self.tolerance {
            0.0
        } else {
            height
        }
    }

    /// What is left of the mesh, if its box is enough to tell.
    fn of_box(&self, mesh: &SharedMesh) -> Option<Remainder<Arc<SharedMesh>>> {
        let ([min, max], rises) = (mesh.bounds, self.plane.truncate().cmpgt(glam::DVec3::ZERO));
        if self.at(Vec3::select(rises, max, min)) <= 0.0 {
            Some(Remainder::All)
        } else {
            (self.at(Vec3::select(rises, min, max)) > 0.0).then_some(Remainder::Nothing)
        }
    }
}

/// Builds what is left of one mesh.
struct Cutter<'a> {
    mesh: &'a SharedMesh,
    /// For each of its vertices: the height, and the index in the new mesh once it has one.
    heights: Vec<f64>,
    kept: Vec<Option<u32>>,
    /// The new vertex on each edge that crosses the plane.
    crossings: HashMap<[u32; 2], u32>,
    /// Each new vertex is this share of the way from one old vertex to another.
    sources: Vec<([u32; 2], f32)>,
    new: Topology,
}

impl<'a> Cutter<'a> {
    fn new(mesh: &'a SharedMesh, heights: Vec<f64>) -> Result<Self, OutOfMemory> {
        Ok(Self {
            mesh,
            kept: memory::filled(None, heights.len())?,
            heights,
            crossings: HashMap::new(),
            sources: Vec::new(),
            new: Topology {
                materials: memory::collect(mesh.materials.iter().cloned())?,
                parts: mesh.parts.clone(),
                ..Topology::default()
            },
        })
    }

    fn cut(mut self, uses_numbers: bool) -> Outcome<Arc<SharedMesh>> {
        let mesh = self.mesh;
        for primitive in 0..mesh.counts().iter().sum::<usize>() {
            let (kind, place) = mesh.kind_and_place(primitive as u32);
            let before = self.new.counts()[kind];
            match kind {
                0 => self.triangle(place as usize)?,
                1 => self.line(mesh.lines[place as usize])?,
                _ => self.point(mesh.points[place as usize])?,
            }
            for _ in before..self.new.counts()[kind] {
                let listed = mesh.numbers.get(primitive).filter(|_| uses_numbers);
                memory::push(&mut self.new.numbers, listed.copied().unwrap_or(place))?;
                if let Some(&part) = mesh.part_of.get(primitive) {
                    memory::push(&mut self.new.part_of, part)?;
                }
            }
        }
        if self.sources.is_empty() {
            return Ok(Remainder::Nothing);
        }
        let [positions, normals] = self.vertex_lists()?;
        self.new.survey_materials();
        let tangents = self.interpolated(&mesh.given_tangents)?;
        let mut new = SharedMesh::of(self.new.into(), mesh.placement, positions, normals);
        new.given_tangents = tangents;
        Ok(Remainder::Part(Arc::new(new)))
    }

    /// One pass of Sutherland-Hodgman, which leaves nothing, a triangle or a quadrilateral.
    fn triangle(&mut self, place: usize) -> Result<(), OutOfMemory> {
        let (corners, edges) = (self.mesh.triangles[place], self.mesh.polygon_edges[place]);
        let heights = corners.map(|vertex| self.heights[vertex as usize]);
        if heights.iter().all(|&h| h >= 0.0) && heights.iter().any(|&h| h > 0.0) {
            return Ok(());
        }
        // Each corner, and whether a wireframe shows the edge from it to the next. The cut shows.
        let (mut polygon, mut count) = ([(0, false); 4], 0);
        let mut add = |corner| {
            polygon[count] = corner;
            count += 1;
        };
        for (k, next) in [(0, 1), (1, 2), (2, 0)] {
            let (from, to, is_shown) = (heights[k], heights[next], edges >> k & 1 == 1);
            if from <= 0.0 {
                add((
                    self.keep(corners[k])?,
                    is_shown || (from == 0.0 && to > 0.0),
                ));
            }
            if from < 0.0 && to > 0.0 {
                add((self.crossing([corners[k], corners[next]])?, true));
            } else if from > 0.0 && to < 0.0 {
                add((self.crossing([corners[next], corners[k]])?, is_shown));
            }
        }
        for last in 2..count {
            let [a, b, c] = [0, last - 1, last].map(|k| polygon[k]);
            let shown = [a.1 && last == 2, b.1, c.1 && last == count - 1].map(u8::from);
            let (new, material) = (&mut self.new, self.mesh.triangle_materials[place]);
            memory::push(&mut new.triangles, [a.0, b.0, c.0])?;
            memory::push(&mut new.triangle_materials, material)?;
            memory::push(
                &mut new.polygon_edges,
                shown[0] | shown[1] << 1 | shown[2] << 2,
            )?;
        }
        Ok(())
    }

    fn line(&mut self, Line { ends, material }: Line) -> Result<(), OutOfMemory> {
        let ([a, b], [from, to]) = (ends, ends.map(|vertex| self.heights[vertex as usize]));
        let ends = if from <= 0.0 && to <= 0.0 {
            [self.keep(a)?, self.keep(b)?]
        } else if from < 0.0 {
            [self.keep(a)?, self.crossing([a, b])?]
        } else if to < 0.0 {
            [self.crossing([b, a])?, self.keep(b)?]
        } else {
            return Ok(());
        };
        memory::push(&mut self.new.lines, Line { ends, material })
    }

    fn point(&mut self, point: Point) -> Result<(), OutOfMemory> {
        if self.heights[point.vertex as usize] <= 0.0 {
            let vertex = self.keep(point.vertex)?;
            memory::push(&mut self.new.points, Point { vertex, ..point })?;
        }
        Ok(())
    }

    /// An old vertex's index in the new mesh.
    fn keep(&mut self, vertex: u32) -> Result<u32, OutOfMemory> {
        let next = self.sources.len() as u32;
        let index = *self.kept[vertex as usize].get_or_insert(next);
        if index == next {
            memory::push(&mut self.sources, ([vertex; 2], 0.0))?;
        }
        Ok(index)
    }

    /// The vertex where an edge meets the plane. Always going from the lower end gives both
    /// triangles on the edge the same point, even if they have vertices of their own.
    fn crossing(&mut self, edge: [u32; 2]) -> Result<u32, OutOfMemory> {
        self.crossings.try_reserve(1)?;
        let next = self.sources.len() as u32;
        let index = *self.crossings.entry(edge).or_insert(next);
        if index == next {
            let [below, above] = edge.map(|vertex| self.heights[vertex as usize]);
            memory::push(&mut self.sources, (edge, (below / (below - above)) as f32))?;
        }
        Ok(index)
    }

    /// Fills the topology's lists that have an entry for each vertex, and returns the positions
    /// and the normals.
    fn vertex_lists(&mut self) -> Result<[Vec<Vec3>; 2], OutOfMemory> {
        let mesh = self.mesh;
        self.new.uvs = self.interpolated(&mesh.uvs)?;
        self.new.colours = self.interpolated(&mesh.colours)?;
        let mut unit_normals = self.interpolated(&mesh.normals)?;
        for &index in self.crossings.values() {
            unit_normals[index as usize] = normals::unit(unit_normals[index as usize]);
        }
        Ok([self.interpolated(&mesh.positions)?, unit_normals])
    }

    /// The new vertices' values. An empty list stays empty.
    fn interpolated<T>(&self, old: &[T]) -> Result<Vec<T>, OutOfMemory>
    where
        T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f32, Output = T>,
    {
        let sources = if old.is_empty() {
            &[][..]
        } else {
            &self.sources
        };
        memory::collect(sources.iter().map(|&(edge, share)| {
            let [from, to] = edge.map(|vertex| old[vertex as usize]);
            from + (to - from) * share
        }))
    }
}
