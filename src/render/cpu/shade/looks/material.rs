//! A material's numbers times its maps, as in `reference::material`.

use fearless_simd::prelude::*;
use glam::Mat3;

use super::{fused, is_lit};
use crate::render::cpu::batch::Batch;
use crate::render::cpu::lanes::{Floats, Lanes, MultiplyAdd, Vectors, each};
use crate::render::cpu::shade::batch_record::Kind;
use crate::render::cpu::shade::job::Job;
use crate::render::cpu::shade::texture::FastMap;
use crate::render::cpu::{Context, shuffle};
use crate::render::{PhongGloss, ViewInstance};
use crate::scene::LEAST_ROUGHNESS;
use crate::{MapSlot, Material, MetallicRoughness, TextureMap};

/// All the slots but colour and opacity.
pub(in crate::render::cpu::shade) const MOST_MAPS: usize = MapSlot::COUNT - 2;

/// What this pass needs of a material.
pub(in crate::render::cpu::shade) struct Looks {
    /// The maps for lighting. One that fills several slots is here once, and so is filtered once.
    maps: Vec<FastMap>,
    /// By slot: its place in `maps`, and so in a job's.
    places: [Option<u8>; MapSlot::COUNT],
    model: Option<MetallicRoughness>,
    tilt: [f32; 2],
    occlusion_strength: f32,
    pub(super) gloss: PhongGloss,
}

impl Looks {
    pub fn of(material: &Material) -> Self {
        let (mut maps, mut places) = (Vec::new(), [None; MapSlot::COUNT]);
        for (slot, map) in material.slots().filter(|(slot, _)| slot.is_for_lighting()) {
            let map = FastMap::of(map);
            let known = maps.iter().position(|other| *other == map);
            places[slot as usize] = Some(known.unwrap_or(maps.len()) as u8);
            maps.extend(known.is_none().then_some(map));
        }
        Self {
            maps,
            places,
            model: material.metallic_roughness,
            tilt: (material.map(MapSlot::Normal)).map_or([0.0; 2], TextureMap::tilt),
            occlusion_strength: (material.map(MapSlot::Occlusion)).map_or(0.0, |map| map.strength),
            gloss: PhongGloss::of(material),
        }
    }

    pub(super) fn is_plain(&self) -> bool {
        self.maps.is_empty() && self.model.is_none()
    }

    /// Whether it shows any reflection of an environment.
    pub(super) fn mirrors(&self) -> bool {
        self.model.is_some() || self.gloss.edge_on > 0.0
    }

    pub fn has_normal_map(&self) -> bool {
        self.places[MapSlot::Normal as usize].is_some()
    }

    /// The maps that the texture pass is to put in the `maps` of jobs of this kind.
    pub fn maps_for(&self, context: &Context, kind: Kind) -> impl Iterator<Item = &FastMap> {
        let count = self.maps.len() * usize::from(is_lit(context, kind));
        self.maps[..count].iter()
    }

    #[inline(always)]
    fn texels<'a>(&self, job: &'a Job, slot: MapSlot) -> Option<&'a [Lanes<f32>; 3]> {
        job.maps.get(usize::from(self.places[slot as usize]?))
    }

    #[inline(always)]
    pub(super) fn colour<S: Simd>(
        &self,
        simd: S,
        job: &Job,
        slot: MapSlot,
        factor: [f32; 3],
    ) -> Vectors<S> {
        match self.texels(job, slot) {
            Some(texels) => Vectors::get(simd, texels) * Vectors::splat(simd, factor),
            None => Vectors::splat(simd, factor),
        }
    }

    /// One channel of a map, or 1.
    #[inline(always)]
    pub(super) fn number<S: Simd>(
        &self,
        simd: S,
        job: &Job,
        slot: MapSlot,
        channel: usize,
    ) -> Floats<S> {
        match self.texels(job, slot) {
            Some(texels) => texels[channel].get(simd),
            None => Floats::splat(simd, 1.0),
        }
    }

    #[inline(always)]
    pub(super) fn roughness<S: Simd>(&self, simd: S, job: &Job) -> Floats<S> {
        match self.model {
            Some(model) => (self.number(simd, job, MapSlot::Roughness, 1) * model.roughness)
                .max(LEAST_ROUGHNESS),
            None => Floats::splat(simd, self.gloss.roughness),
        }
    }

    #[inline(always)]
    pub(super) fn occlusion<S: Simd>(&self, simd: S, job: &Job) -> Floats<S> {
        let strength = self.occlusion_strength;
        (self.number(simd, job, MapSlot::Occlusion, 0)).times_plus(strength, 1.0 - strength)
    }

    /// The unit normal, from an interpolated one of any length and the normal map.
    #[inline(always)]
    pub(super) fn normal<S: Simd>(&self, interpolated: Vectors<S>, job: &Job) -> Vectors<S> {
        let (simd, normal) = (interpolated.0[0].simd, interpolated.normalised());
        let Some(texels) = self.texels(job, MapSlot::Normal) else {
            return normal;
        };
        let [x, y] =
            each!(k < 2 => texels[k].get(simd).times_plus(2.0 * self.tilt[k], -self.tilt[k]));
        let z = texels[2].get(simd).times_plus(2.0, -1.0).max(0.01);
        let (tangent, y) = (
            Vectors::get(simd, &job.tangent),
            y * job.handedness.get(simd),
        );
        let in_plane = fused(normal.cross(tangent), Vectors([y; 3]), tangent * x);
        fused(normal, Vectors([z; 3]), in_plane).normalised()
    }
}

/// The tangents at the corners of a batch's triangles, in view space, and each triangle's
/// handedness. `side` is -1 for a back face.
#[inline(always)]
pub(in crate::render::cpu::shade) fn tangents<S: Simd>(
    instance: &ViewInstance,
    batch: &Batch,
    side: Floats<S>,
) -> ([Vectors<S>; 3], Floats<S>) {
    let (numbers, to_view) = (
        bytemuck::cast_slice(instance.tangents),
        Mat3::from_mat4(instance.to_view),
    );
    let corners = shuffle::gather_at::<S, 12, 3>(side.simd, numbers, &batch.primitives);
    let tangents = each!(k < 3 => {
        let [x, y, z, _] = corners[k];
        Vectors([x, y, z]).transformed(&to_view).normalised() * side
    });
    let mirror = if instance.is_mirrored { -1.0 } else { 1.0 };
    (tangents, corners[0][3] * side * mirror)
}
