//! A mesh's primitives, joined into one scene that its nodes share.

use std::collections::HashMap;
use std::mem::take;

use glam::{Vec2, Vec3, Vec4};
use gltf_json as json;

use super::data::Data;
use super::deform::Deformable;
use super::materials::Materials;
use super::primitive::Primitive;
use super::{Outcome, ensure};
use crate::base::memory::{self, OutOfMemory};
use crate::base::pool;
use crate::geometry::{Attribute, Elements, Kind, NONE, Style};
use crate::load::loader::covers_anything;
use crate::scene::MAX_TRIANGLES;
use crate::{Material, Scene, Texture, TextureFilter, TextureMap, Wrap};

pub(super) struct Mesh {
    /// One object, neither morphed nor skinned.
    pub scene: Scene,
    /// `None` if it has no morph targets and no joints.
    pub deformable: Option<Deformable>,
    /// Whether any picture could show it.
    pub can_be_seen: bool,
}

impl Mesh {
    /// `None` if it has nothing to draw.
    pub fn read(data: &Data, json: &json::Mesh, materials: &Materials) -> Outcome<Option<Self>> {
        let primitives = pool::map(json.primitives.iter(), |json| {
            Primitive::read(data, json, materials)
        });
        let mut primitives = primitives.into_iter().collect::<Outcome<Vec<_>>>()?;
        primitives.retain(|primitive| !primitive.corners.is_empty());
        let corners: usize = primitives
            .iter()
            .map(|primitive| primitive.corners.len())
            .sum();
        ensure!(
            corners <= 3 * MAX_TRIANGLES,
            "a mesh is over the limit of 100 million triangles; simplify or split it"
        );

        let (mut elements, mut used) = (Elements::default(), UsedMaterials::default());
        let mut first_vertex = 0;
        for primitive in &mut primitives {
            let material = used.add(primitive, materials, data)?;
            add_elements(&mut elements, primitive, first_vertex, material)?;
            first_vertex += primitive.positions.len() as u32;
        }
        let mut deformable = Deformable::of(&mut primitives, data)?;
        elements.normals =
            Attribute::of_vertices(joined(&mut primitives, |one| &mut one.normals, Vec3::ZERO)?);
        elements.uvs =
            Attribute::of_vertices(joined(&mut primitives, |one| &mut one.uvs, Vec2::ZERO)?);
        elements.colours =
            Attribute::of_vertices(joined(&mut primitives, |one| &mut one.colours, Vec3::ONE)?);
        let mut tangents = joined(&mut primitives, |one| &mut one.tangents, Vec4::ZERO)?;
        let positions = joined(&mut primitives, |one| &mut one.positions, Vec3::ZERO)?;
        elements.keeps_winding = true;
        elements.place(positions.len(), |k| positions[k].as_dvec3())?;
        if elements.corner_vertices.len() < corners {
            data.warn("whatever uses a vertex that is out of range or not finite is left out");
        }
        if elements.runs.is_empty() {
            return Ok(None);
        }
        let mut assembled = elements.assemble(0.0)?;
        assembled.geometry.materials = used.list;
        if !tangents.is_empty() && !assembled.source_vertices.is_empty() {
            let sources = assembled.source_vertices.iter();
            tangents = memory::collect(sources.map(|&source| tangents[source as usize]))?;
        }
        assembled.geometry.tangents = tangents;
        if let Some(deformable) = &mut deformable {
            (deformable.positions, deformable.source_vertices) =
                (positions, assembled.source_vertices);
        }
        Ok(Some(Self {
            can_be_seen: deformable.is_some() || covers_anything(&assembled.geometry),
            scene: Scene::new(assembled.geometry)?,
            deformable,
        }))
    }
}

fn add_elements(
    elements: &mut Elements,
    primitive: &mut Primitive,
    first_vertex: u32,
    material: u32,
) -> Result<(), OutOfMemory> {
    let (mut corners, kind) = (take(&mut primitive.corners), primitive.kind);
    let each = match kind {
        Kind::Face => 3,
        Kind::Polyline => 2,
        Kind::Points => corners.len(),
    };
    let (start, count) = (elements.corner_vertices.len(), corners.len() / each);
    elements.ends.try_reserve(count)?;
    elements
        .ends
        .extend((1..count + 1).map(|k| (start + k * each) as u32));
    if start == 0 {
        elements.corner_vertices = corners;
    } else {
        corners
            .iter_mut()
            .filter(|corner| **corner != NONE)
            .for_each(|corner| *corner += first_vertex);
        memory::extend(&mut elements.corner_vertices, &corners)?;
    }
    elements.end_run(Style {
        kind,
        material,
        ..Style::default()
    })
}

/// Takes one list from every primitive, with `filler` for the vertices of those that lack it. The
/// result is empty if all do.
pub(super) fn joined<T: Copy>(
    primitives: &mut [Primitive],
    list: impl Fn(&mut Primitive) -> &mut Vec<T>,
    filler: T,
) -> Result<Vec<T>, OutOfMemory> {
    let (mut all, mut end) = (Vec::new(), 0);
    for primitive in primitives {
        let start = end;
        end += primitive.positions.len();
        let own = take(list(primitive));
        if start == 0 {
            all = own;
        } else if !own.is_empty() {
            memory::resize(&mut all, start, filler)?;
            memory::extend(&mut all, &own)?;
        }
    }
    if !all.is_empty() {
        memory::resize(&mut all, end, filler)?;
    }
    Ok(all)
}

/// The materials of one mesh.
#[derive(Default)]
struct UsedMaterials {
    list: Vec<Material>,
    /// By the file's number.
    numbers: HashMap<Option<usize>, u32>,
}

impl UsedMaterials {
    fn add(
        &mut self,
        primitive: &mut Primitive,
        materials: &Materials,
        data: &Data,
    ) -> Outcome<u32> {
        let (mut material, next) = (
            materials.get(primitive.material).drawn.clone(),
            self.list.len() as u32,
        );
        let is_opaque = material.alpha_cutoff == Some(0.0);
        let number = if is_opaque || primitive.alphas.iter().all(|&alpha| alpha == 1.0) {
            *self.numbers.entry(primitive.material).or_insert(next)
        } else {
            apply_vertex_alpha(primitive, &mut material, data)?;
            next
        };
        if number == next {
            memory::push(&mut self.list, material)?;
        }
        Ok(number)
    }
}

/// A scene's vertices have no alpha. Where the UVs are free, they look it up in a ramp instead.
fn apply_vertex_alpha(
    primitive: &mut Primitive,
    material: &mut Material,
    data: &Data,
) -> Outcome<()> {
    let alphas = &primitive.alphas;
    if alphas.iter().all(|&alpha| alpha == alphas[0]) {
        material.opacity *= alphas[0];
    } else if material.maps().next().is_some() {
        data.warn("the alpha of vertex colours is averaged over each primitive that has a texture");
        material.opacity *= (alphas.iter().map(|&alpha| f64::from(alpha)).sum::<f64>()
            / alphas.len() as f64) as f32;
    } else {
        // From the centre of the clear texel to that of the opaque one.
        primitive.uvs = memory::collect(
            alphas
                .iter()
                .map(|alpha| Vec2::new(0.25 + alpha / 2.0, 0.5)),
        )?;
        let ramp = Texture::from_rgba(2, 1, &[255, 255, 255, 0, 255, 255, 255, 255])?;
        material.opacity_map = Some(TextureMap {
            wrap: [Wrap::Clamp; 2],
            filter: TextureFilter::Bilinear,
            ..ramp.into()
        });
    }
    Ok(())
}
