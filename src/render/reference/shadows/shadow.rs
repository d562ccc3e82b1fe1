//! Shadow: percentage-closer soft shadows (Fernando, 2005).
//!
//! A point is in shadow where the light's map holds something nearer: a *blocker*. The light has a
//! size, so the farther above the point its blockers are, the wider the disc of the map that counts.

use glam::{Vec2, Vec3};

use super::surfaces::Receiver;
use crate::render::shadows::sampling::{
    FILTER_TAPS, GOLDEN_TURN, LIGHT_RADIUS, MIN_PENUMBRA, Pattern, SEARCH_TAPS, SHADOW_BIAS,
    SHADOW_BIAS_SLOPE,
};
use crate::render::shadows::{Image, ShadowMap};

/// How much of a light reaches the receiver. Of a cube's maps, the last that has it decides.
pub(super) fn factor(receiver: &Receiver, maps: &[(ShadowMap, &Image)]) -> f32 {
    let mut maps = maps.iter().rev();
    let Some(lookup) = maps.find_map(|(map, image)| Lookup::of(receiver, map, image)) else {
        return 1.0;
    };
    let (pattern, max_penumbra) = (Pattern::of(receiver.cell), lookup.map.max_penumbra);
    let penumbra_of = |height: f32| height * (LIGHT_RADIUS / lookup.texel_width);

    // Find the blockers' mean height. Most taps are near the middle, so as not to miss thin ones.
    let (mut heights, mut blockers) = (0.0, 0.0);
    for (tap, direction) in (0..SEARCH_TAPS).zip(pattern.directions(GOLDEN_TURN)) {
        let along = pattern.along(tap, SEARCH_TAPS);
        let radius = along * along * max_penumbra;
        if let Some(height) = lookup.blocker(direction, radius)
            && radius < (penumbra_of(height) + MIN_PENUMBRA) * 2.0
        {
            (heights, blockers) = (heights + height, blockers + 1.0);
        }
    }
    if blockers == 0.0 {
        return 1.0;
    }

    // Count the taps that are lit, on a disc as wide as those blockers' penumbra.
    let penumbra = penumbra_of(heights / blockers).clamp(MIN_PENUMBRA, max_penumbra);
    let taps = (0..FILTER_TAPS).zip(pattern.directions(GOLDEN_TURN));
    let lit = taps.filter(|&(tap, direction)| {
        let radius = pattern.along(tap, FILTER_TAPS).sqrt() * penumbra;
        lookup.blocker(direction, radius).is_none()
    });
    lit.count() as f32 * (1.0 / FILTER_TAPS as f32)
}

/// A receiver as a light sees it.
struct Lookup<'a> {
    map: &'a ShadowMap,
    image: &'a Image,
    /// In texels.
    position: Vec2,
    distance: f32,
    texel_width: f32,
    normal: Vec3,
    /// How much nearer the light a point is for each texel that it is above the tangent plane.
    steepness: f32,
}

impl<'a> Lookup<'a> {
    /// `None` if it is outside the map.
    fn of(receiver: &Receiver, map: &'a ShadowMap, image: &'a Image) -> Option<Self> {
        let point = map.rotation * receiver.point + map.shift;
        let (normal, texel_width) = (map.rotation * receiver.normal, map.texel_width(-point.z));
        let from_middle = point.truncate() / texel_width;
        let facing = normal.z - normal.truncate().dot(from_middle) * (map.pitch * map.perspective);
        (point.truncate().abs().max_element() < texel_width * map.extent).then_some(Self {
            map,
            image,
            position: from_middle + map.middle,
            distance: -point.z,
            texel_width,
            normal,
            steepness: texel_width / facing.max(1e-3),
        })
    }

    /// How much nearer the light the map is at a tap, if a blocker is there. A blocker must rise
    /// above the receiver's tangent plane, so no surface shadows itself (that would be *acne*), and
    /// the bias can be too small to part a shadow from its caster.
    fn blocker(&self, direction: Vec2, radius: f32) -> Option<f32> {
        let texel = self.image.cell_at(self.position + direction * radius);
        let height = self.distance - self.image.at(texel);
        let offset = self.position - (texel.as_vec2() + 0.5);
        let plane = self.normal.truncate().dot(offset).max(0.0);
        let bias = (plane + (radius * SHADOW_BIAS_SLOPE + SHADOW_BIAS)) * self.steepness;
        (height > bias.min(self.map.max_bias)).then_some(height)
    }
}
