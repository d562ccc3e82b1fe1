//! Floor: where it is, how much of the sky the scene hides from it, and how it is shown.

use glam::{FloatExt, IVec2, Vec2, Vec4};

use super::surfaces::Receiver;
use crate::render::View;
use crate::render::reference::samples::Samples;
use crate::render::shadows::sampling::{DIRECTION_TURN, DIRECTIONS, FLOOR_STEPS, Pattern};
use crate::render::shadows::{Floor, Grid, Image, NOTHING, ShadowMap, cells_per_pixel};

/// Where a cell's ray meets the floor from above.
pub(super) fn distance(grid: &Grid, floor: &Floor, cell: IVec2) -> f32 {
    let start = grid.point(cell, 0.0);
    let descent = floor.up.dot(start - grid.point(cell, 1.0));
    let distance = (floor.up.dot(start) + floor.eye_height) / descent;
    let is_ahead = distance > 0.0 || grid.perspective == 0.0;
    if descent > 1e-4 && is_ahead {
        distance
    } else {
        NOTHING
    }
}

/// How much ambient light reaches a point on the floor. The two maps give the scene's top and its
/// underside, so in each direction it hides the sky between a lowest and a highest elevation. By
/// Lambert's law, the sky below an elevation gives the square of its sine.
pub(super) fn ambient_factor(floor: &Floor, at: &Receiver, maps: &[(ShadowMap, &Image)]) -> f32 {
    let [(above, tops), (below, undersides)] = [&maps[0], &maps[1]];
    let [from_above, from_below] = [above, below].map(|map| map.rotation * at.point + map.shift);
    // Lengths are in texels from here on.
    let per_texel = 1.0 / above.pitch;
    let (from_middle, pattern) = (from_above.truncate() * per_texel, Pattern::of(at.cell));
    if from_middle.abs().max_element() >= above.middle + floor.reach {
        return 1.0;
    }

    let mut hidden = 0.0;
    for (_, direction) in (0..DIRECTIONS).zip(pattern.directions(DIRECTION_TURN)) {
        let (mut lowest, mut highest) = (1.0f32, 0.0f32);
        for step in 0..FLOOR_STEPS {
            let along = pattern.along(step, FLOOR_STEPS);
            let radius = along * along * floor.reach + 0.5;
            let texel = tops.cell_at(from_middle + above.middle + direction * radius);
            let mirrored = texel.with_x(tops.size.x - 1 - texel.x);
            let top = (-from_above.z - tops.at(texel)) * per_texel;
            let underside = ((undersides.at(mirrored) + from_below.z) * per_texel).min(top);
            if top > 0.0 {
                let sky_below = |height: f32| height * height / (height * height + radius * radius);
                // Occluders fade out toward the end of the reach.
                highest = highest.max(sky_below(top) * (1.0 - along * along * (along * along)));
                lowest = lowest.min(sky_below(underside));
            }
        }
        hidden += (highest - lowest).max(0.0);
    }
    1.0 - hidden * (1.0 / DIRECTIONS as f32)
}

/// From 1 in the middle of the picture, smoothly to 0 at its edges.
pub(super) fn fade(floor: &Floor, cell: IVec2) -> f32 {
    let centre = cell.as_vec2() + 0.5;
    let inside =
        (centre / floor.fades[0]).min((floor.grid.size.as_vec2() - centre) / floor.fades[1]);
    let t = inside.min(Vec2::ONE);
    (t * t * (3.0 - t * 2.0)).element_product()
}

/// How much of its light the floor has lost in a raster pixel.
pub(crate) fn floor_loss(view: &View, losses: &Image, pixel: IVec2) -> f32 {
    let position = (pixel.as_vec2() + 0.5) * cells_per_pixel(view, losses.size) - 0.5;
    let (cell, t) = (position.floor().as_ivec2(), position - position.floor());
    let row = |cell: IVec2| losses.at(cell).lerp(losses.at(cell + IVec2::X), t.x);
    row(cell).lerp(row(cell + IVec2::Y), t.y)
}

/// Lays the samples, which were drawn on nothing, over the shadowed background.
pub(crate) fn put_floor_behind(view: &View, losses: &Image, colours: &mut Samples<Vec4>) {
    for pixel in colours.rect.pixels() {
        let light = 1.0 - floor_loss(view, losses, pixel);
        let floor = match view.floor_colour {
            Some(colour) => (colour * light).extend(1.0),
            // Browsers and editors blend sRGB values, which are about the square roots of light.
            None => Vec4::W * (1.0 - light.sqrt()),
        };
        for colour in &mut colours[pixel] {
            *colour += floor * (1.0 - colour.w);
        }
    }
}
