//! One primitive of a mesh: the vertices that it uses, and the corners that cite them.

use bytemuck::Zeroable;
use glam::{Vec2, Vec3, Vec4};
use gltf_json::mesh::{Mode, Semantic};
use gltf_json::validation::Checked;
use gltf_json::{self as json, Index};

use super::Outcome;
use super::accessor::Accessor;
use super::data::Data;
use super::deform::{Influences, Target};
use super::document::valid;
use super::maps::Uvs;
use super::materials::Materials;
use crate::MapSlot;
use crate::base::{memory, pool};
use crate::geometry::{Kind, NONE, tabulate};
use crate::scene::normals::{area_vector, unit};

/// Each list of vertices is as long as `positions`, or empty.
#[derive(Default)]
pub(super) struct Primitive {
    pub kind: Kind,
    /// Three to a triangle, two to a segment, or one to a point. [`NONE`] is out of range.
    pub corners: Vec<u32>,
    pub material: Option<usize>,
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    /// Whether the file gave no normals. Each corner of a triangle then has a vertex of its own.
    pub is_flat: bool,
    /// Those of its material, after its transform, with v = 0 at the bottom.
    pub uvs: Vec<Vec2>,
    /// Read only for a normal map.
    pub tangents: Vec<Vec4>,
    pub colours: Vec<Vec3>,
    pub alphas: Vec<f32>,
    pub influences: Vec<Vec<Influences>>,
    pub targets: Vec<Target>,
}

/// Which of the accessors' elements become vertices.
enum Chosen {
    All(usize),
    Listed(Vec<u32>),
}

impl Chosen {
    fn read<T: Zeroable + Send>(
        &self,
        accessor: &Accessor,
        value: impl Fn(usize) -> T + Sync,
    ) -> Outcome<Vec<T>> {
        match self {
            Self::All(count) => accessor.tabulate(*count, value),
            Self::Listed(elements) => {
                accessor.tabulate(elements.len(), |k| value(elements[k] as usize))
            }
        }
    }
}

/// Where a primitive's attributes and indices are.
struct Source<'a> {
    data: &'a Data,
    json: &'a json::mesh::Primitive,
    #[cfg(feature = "draco")]
    draco: Option<super::draco::Decoded>,
}

impl Source<'_> {
    fn attribute(&self, semantic: Semantic) -> Outcome<Option<Accessor<'_>>> {
        let Some(&index) = self.json.attributes.get(&Checked::Valid(semantic.clone())) else {
            return Ok(None);
        };
        #[cfg(feature = "draco")]
        if let Some(draco) = &self.draco {
            return self
                .data
                .accessor_over(index, draco.attribute(&semantic)?)
                .map(Some);
        }
        self.data.accessor(index).map(Some)
    }

    /// The mode, and the vertices in the order that it takes them.
    fn indices(&self, positions: &Accessor) -> Outcome<(Mode, Vec<u32>)> {
        let mode =
            valid(&self.json.mode).ok_or("a primitive has a mode that glTF does not define")?;
        let in_order = || positions.tabulate(positions.count(), |k| k as u32);
        #[cfg(feature = "draco")]
        if let Some(draco) = &self.draco {
            return Ok(match draco.indices()? {
                Some(indices) => (Mode::Triangles, indices),
                None => (Mode::Points, in_order()?),
            });
        }
        let indices = self
            .json
            .indices
            .map_or_else(in_order, |index| self.data.accessor(index)?.indices());
        Ok((mode, indices?))
    }
}

impl Primitive {
    /// One with no positions is empty.
    pub fn read(data: &Data, json: &json::mesh::Primitive, materials: &Materials) -> Outcome<Self> {
        let source = Source {
            data,
            json,
            #[cfg(feature = "draco")]
            draco: super::draco::Decoded::of(data, json)?,
        };
        let Some(positions) = source
            .attribute(Semantic::Positions)?
            .filter(|positions| positions.count() > 0)
        else {
            return Ok(Self::default());
        };
        let (mode, indices) = source.indices(&positions)?;
        let (kind, mut corners) = unrolled(mode, indices)?;
        let normals = source.attribute(Semantic::Normals)?;
        let is_flat = normals.is_none() && kind == Kind::Face;
        let chosen = choose_vertices(&mut corners, positions.count(), is_flat)?;
        let mut primitive = Self {
            kind,
            corners,
            material: json.material.map(|index| index.value()),
            positions: chosen.read(&positions, |k| Vec3::from(positions.get(k)))?,
            is_flat,
            ..Self::default()
        };
        if let Some(normals) = normals {
            primitive.normals =
                chosen.read(&normals, |k| Vec3::from(normals.get(k)).normalize_or_zero())?;
        } else if is_flat {
            let triangles = primitive.positions.as_chunks().0;
            let flat = |k: usize| [unit(area_vector(triangles[k])); 3];
            primitive.normals = tabulate(triangles.len(), flat)?.into_flattened();
        }
        let surface = materials.get(primitive.material);
        let Uvs { set, transform } = surface.uvs;
        // glTF says to ignore tangents that come without normals.
        if !is_flat
            && surface.drawn.map(MapSlot::Normal).is_some()
            && let Some(tangents) = source.attribute(Semantic::Tangents)?
        {
            primitive.tangents = chosen.read(&tangents, |k| Vec4::from(tangents.finite(k)))?;
        }
        if let Some(uvs) = source.attribute(Semantic::TexCoords(set))? {
            primitive.uvs = chosen.read(&uvs, |k| {
                let uv = transform.transform_point2(uvs.get(k).into());
                if uv.is_finite() {
                    Vec2::new(uv.x, 1.0 - uv.y)
                } else {
                    Vec2::ZERO
                }
            })?;
        }
        if let Some(colours) = source
            .attribute(Semantic::Colors(0))?
            .map(Accessor::normalised)
        {
            let colour = |k| Vec4::from(colours.finite(k)).clamp(Vec4::ZERO, Vec4::ONE);
            primitive.colours = chosen.read(&colours, |k| colour(k).truncate())?;
            if colours.width() == 4 {
                primitive.alphas = chosen.read(&colours, |k| colour(k).w)?;
            }
        }
        primitive.read_deformations(&source, &chosen)?;
        Ok(primitive)
    }

    fn read_deformations(&mut self, source: &Source, chosen: &Chosen) -> Outcome<()> {
        for set in 0.. {
            let (Some(joints), Some(weights)) = (
                source.attribute(Semantic::Joints(set))?,
                source.attribute(Semantic::Weights(set))?,
            ) else {
                break;
            };
            let influences = |k| Influences {
                joints: joints.get(k).map(|joint| joint as u16),
                weights: weights.finite(k),
            };
            self.influences.push(chosen.read(&joints, influences)?);
        }
        // Most targets move few vertices, so only those are kept.
        let displacements = |index: Option<Index<json::Accessor>>| -> Outcome<_> {
            let mut moved = Vec::new();
            if let Some(accessor) = index.map(|index| source.data.accessor(index)).transpose()? {
                let all = (0..).zip(chosen.read(&accessor, |k| Vec3::from(accessor.finite(k)))?);
                all.filter(|&(_, by)| by != Vec3::ZERO)
                    .try_for_each(|one| memory::push(&mut moved, one))?;
            }
            Ok(moved)
        };
        let targets = pool::map(source.json.targets.iter().flatten(), |target| {
            Ok(Target {
                positions: displacements(target.positions)?,
                normals: displacements(target.normals)?,
            })
        });
        self.targets = targets.into_iter().collect::<Outcome<_>>()?;
        Ok(())
    }
}

/// Strips, fans and loops as plain lists.
fn unrolled(mode: Mode, mut indices: Vec<u32>) -> Outcome<(Kind, Vec<u32>)> {
    let count = indices.len();
    let triangles = |corners: fn(usize) -> [usize; 3]| {
        tabulate(count.saturating_sub(2), |k| {
            corners(k).map(|at| indices[at])
        })
    };
    let segments = |segments: usize| tabulate(segments, |k| [indices[k], indices[(k + 1) % count]]);
    Ok(match mode {
        Mode::Points => (Kind::Points, indices),
        Mode::LineStrip => (
            Kind::Polyline,
            segments(count.saturating_sub(1))?.into_flattened(),
        ),
        Mode::LineLoop => (
            Kind::Polyline,
            segments(if count > 1 { count } else { 0 })?.into_flattened(),
        ),
        Mode::TriangleStrip => (
            Kind::Face,
            triangles(|k| [k, k + 1 + k % 2, k + 2 - k % 2])?.into_flattened(),
        ),
        Mode::TriangleFan => (
            Kind::Face,
            triangles(|k| [k + 1, k + 2, 0])?.into_flattened(),
        ),
        Mode::Lines => {
            indices.truncate(count - count % 2);
            (Kind::Polyline, indices)
        }
        Mode::Triangles => {
            indices.truncate(count - count % 3);
            (Kind::Face, indices)
        }
    })
}

/// Chooses among so many `elements`, and has the corners cite the choice.
fn choose_vertices(
    corners: &mut Vec<u32>,
    elements: usize,
    one_for_each_corner: bool,
) -> Outcome<Chosen> {
    for corner in corners.iter_mut() {
        *corner = if (*corner as usize) < elements {
            *corner
        } else {
            NONE
        };
    }
    if one_for_each_corner {
        let own = tabulate(corners.len(), |k| {
            if corners[k] == NONE { NONE } else { k as u32 }
        })?;
        return Ok(Chosen::Listed(std::mem::replace(corners, own)));
    } else if elements <= corners.len() {
        return Ok(Chosen::All(elements));
    }
    // Thousands of primitives may each use a little of one list, and must not each copy it all.
    let mut used = memory::copy(corners)?;
    used.sort_unstable();
    used.dedup();
    used.pop_if(|last| *last == NONE);
    for corner in corners {
        *corner = used
            .binary_search(corner)
            .map_or(NONE, |place| place as u32);
    }
    Ok(Chosen::Listed(used))
}
