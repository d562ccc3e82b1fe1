//! False-colour pictures of what a stage did. The views that they take have no anti-aliasing.

use std::collections::{BTreeMap, HashSet};

use glam::{IVec2, Vec3};

use crate::Result;
use crate::base::srgb;
use crate::base::text::thousands;
use crate::render::reference::cull::{self, Culled};
use crate::render::reference::surface::Surface;
use crate::render::reference::{self, raster, screen_triangles, transform, zbuffer};
use crate::render::rules::clip;
use crate::render::rules::screen::{PixelRect, ScreenTriangle};
use crate::render::{PrimitiveId, Stats, View};

/// A picture, and how to read it.
pub(crate) struct Map {
    pub pixels: Vec<[u8; 4]>,
    pub legend: Legend,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Legend {
    pub summary: String,
    /// sRGB colours and what they stand for.
    pub keys: Vec<([u8; 3], String)>,
}

/// Where there is nothing.
const EMPTY: [u8; 3] = [0x14, 0x15, 0x1a];

/// From few to many; each is lighter than the last, so the order survives colour blindness.
const HEAT: [[u8; 3]; 5] = [
    [0x2c, 0x3e, 0x8f],
    [0x8a, 0x3d, 0xa8],
    [0xe0, 0x52, 0x63],
    [0xf9, 0xa0, 0x3c],
    [0xfc, 0xf4, 0xa3],
];

fn opaque([r, g, b]: [u8; 3]) -> [u8; 4] {
    [r, g, b, u8::MAX]
}

fn blend(from: [u8; 3], to: [u8; 3], fraction: f32) -> [u8; 3] {
    let [from, to] = [from, to].map(|colour| Vec3::from(colour.map(f32::from)));
    from.lerp(to, fraction).to_array().map(|c| c.round() as u8)
}

/// The nearest surface's distance, from a frame's depths: white is near.
pub(crate) fn depth(distances: &[f32]) -> Map {
    const NEAR: [u8; 3] = [0xff; 3];
    const FAR: [u8; 3] = [0x30; 3];
    let finite = || distances.iter().copied().filter(|d| d.is_finite());
    let Some((near, far)) = finite().reduce(f32::min).zip(finite().reduce(f32::max)) else {
        return heat(&vec![0; distances.len()], "surfaces");
    };
    let range = (far - near).max(f32::MIN_POSITIVE);
    let grey = |fraction| blend(NEAR, FAR, fraction);
    let pixel = |&distance: &f32| match distance.is_finite() {
        true => opaque(grey((distance - near) / range)),
        false => opaque(EMPTY),
    };
    let key = |fraction: f32| {
        let distance = near + fraction * range;
        let decimals = (3.0 - range.max(far.abs() * 1e-3).log10()).clamp(0.0, 9.0) as usize;
        (grey(fraction), format!("{distance:.decimals$}"))
    };
    Map {
        pixels: distances.iter().map(pixel).collect(),
        legend: Legend {
            summary: "Distance of the nearest surface, in the model's units".into(),
            keys: [0.0, 0.5, 1.0].map(key).into(),
        },
    }
}

/// How many triangles the raster stage finds on each pixel, before any depth test.
pub(crate) fn overdraw(view: &View) -> Result<Map> {
    let triangles = screen_triangles(view, &mut Stats::default())?;
    Ok(heat(
        &coverings(view, &triangles),
        "Triangles on a covered pixel",
    ))
}

fn coverings(view: &View, triangles: &[ScreenTriangle]) -> Vec<u32> {
    let rect = PixelRect::whole(view);
    let mut counts = vec![0; view.raster_size.element_product() as usize];
    for triangle in triangles {
        for raster::Sample { pixel, .. } in raster::samples(view, triangle, rect) {
            counts[(pixel.y * (rect.max.x + 1) + pixel.x) as usize] += 1;
        }
    }
    counts
}

/// How many fragments the A-buffer keeps in each pixel: the nearest opaque one, and the
/// transparent ones in front of it.
pub(crate) fn list_length(view: &View) -> Result<Map> {
    let triangles = screen_triangles(view, &mut Stats::default())?;
    let rect = PixelRect::whole(view);
    let (zbuffer, lists) = reference::visible(view, &triangles, rect, &mut Stats::default())?;
    let transparent = |pixel| {
        lists
            .as_ref()
            .map_or(0, |lists| lists.of(pixel).len() as u32)
    };
    let length = |pixel| transparent(pixel) + u32::from(zbuffer[pixel][0].is_some());
    let lengths: Vec<u32> = rect.pixels().map(length).collect();
    Ok(heat(&lengths, "Fragments in a pixel's list"))
}

/// How many triangles' boxes touch each tile of `side` pixels: the work that binning hands it.
pub(crate) fn tile_load(view: &View, side: IVec2) -> Result<Map> {
    let whole = PixelRect::whole(view);
    let tiles_of = |pixels: PixelRect| PixelRect {
        min: pixels.min / side,
        max: pixels.max / side,
    };
    let tiles = tiles_of(whole).max + 1;
    let index = |tile: IVec2| (tile.y * tiles.x + tile.x) as usize;
    let mut counts = vec![0; tiles.element_product() as usize];
    let triangles = screen_triangles(view, &mut Stats::default())?;
    for triangle in &triangles {
        for tile in tiles_of(triangle.bounds(view)).pixels() {
            counts[index(tile)] += 1;
        }
    }
    let Map { pixels, legend } = heat(
        &counts,
        &format!("Triangles in a {} x {} tile", side.x, side.y),
    );
    // The tiles' borders and the background are dimmed, so that the model's shape shows.
    let pixel = |(at, layers): (IVec2, u32)| {
        let [r, g, b, _] = pixels[index(at / side)];
        let is_border = (at % side).min_element() == 0;
        let dimming = 0.4 * f32::from(u8::from(is_border) + u8::from(layers == 0));
        opaque(blend([r, g, b], [0; 3], dimming))
    };
    Ok(Map {
        pixels: (whole.pixels().zip(coverings(view, &triangles)))
            .map(pixel)
            .collect(),
        legend,
    })
}

/// Counts on a logarithmic ramp, so that one crowded pixel does not flatten the rest.
fn heat(counts: &[u32], subject: &str) -> Map {
    let most = counts.iter().copied().max().unwrap_or(0);
    let top = most.max(HEAT.len() as u32) as f32;
    let colour = |count: u32| {
        if count == 0 {
            return EMPTY;
        }
        let along = (count as f32).log(top) * (HEAT.len() - 1) as f32;
        let stop = (along as usize).min(HEAT.len() - 2);
        blend(HEAT[stop], HEAT[stop + 1], along - stop as f32)
    };
    let total: u64 = counts.iter().copied().map(u64::from).sum();
    let summary = match counts.iter().filter(|&&count| count > 0).count() {
        0 => "Nothing is in view".into(),
        covered => {
            let mean = total as f64 / covered as f64;
            format!("{subject}: {mean:.2} on average, {most} at most")
        }
    };
    let mut marks: Vec<u32> = (0..=6)
        .map(|k| ((most as f32).powf(k as f32 / 6.0).round() as u32).min(most))
        .collect();
    marks.dedup();
    if most <= 12 {
        marks = (1..=most).collect();
    }
    let key = |count: u32| (colour(count), count.to_string());
    Map {
        pixels: counts.iter().map(|&count| opaque(colour(count))).collect(),
        legend: Legend {
            summary,
            keys: marks.into_iter().map(key).collect(),
        },
    }
}

/// What can become of a triangle before the raster stage, and its colour. The first two go on.
const FATES: [(&str, [u8; 3]); 5] = [
    ("drawn", [0xc8, 0xcc, 0xd2]),
    ("clipped", [0x6c, 0xd0, 0x8a]),
    ("culled by facing", [0xff, 0x4d, 0x4d]),
    ("out of view", [0x4f, 0x9d, 0xff]),
    ("between samples", [0xff, 0xc9, 0x3c]),
];

/// Names a triangle in any view of one scene: its instance's address in the scene, and its index.
fn key(view: &View, id: PrimitiveId) -> (usize, u32) {
    (
        std::ptr::from_ref(view.instance(id).source).addr(),
        id.index,
    )
}

/// For each triangle of the instances in view, an index into [`FATES`].
fn fates(view: &View) -> Result<BTreeMap<(usize, u32), usize>> {
    let drawn: HashSet<PrimitiveId> = (screen_triangles(view, &mut Stats::default())?.iter())
        .map(|triangle| triangle.primitive)
        .collect();
    let fate = |triangle: &transform::ClipTriangle| match cull::reason(view, triangle) {
        None if !clip::is_needed(view, &triangle.corners) => 0,
        None if drawn.contains(&triangle.id) => 1,
        // A triangle that needs clipping is judged afterwards, by its parts.
        None => {
            let mut fate = 3;
            clip::triangle(view, triangle.corners, |part| {
                let part = ScreenTriangle::project(view, triangle.id, part);
                if cull::reason_on_screen(view, &part) == Some(Culled::Facing) {
                    fate = 2;
                }
            });
            fate
        }
        Some(Culled::Facing) => 2,
        Some(Culled::OutOfView) => 3,
        Some(Culled::NoSamples) => 4,
    };
    let mut fates = BTreeMap::new();
    for instance in 0..view.instances.len() as u32 {
        let triangles = transform::triangles(view, instance)?;
        fates.extend(
            triangles
                .iter()
                .map(|triangle| (key(view, triangle.id), fate(triangle))),
        );
    }
    Ok(fates)
}

/// Each triangle in the colour of its fate under `culling`, as seen in `view`, which culls
/// nothing. Culled triangles show through the others as stripes.
pub(crate) fn culled_faces(view: &View, culling: &View) -> Result<Map> {
    let fates = fates(culling)?;
    let mut view = view.clone();
    view.ignores_sides = true;
    let view = &view;
    let fate_of = |id: PrimitiveId| fates.get(&key(view, id)).copied().unwrap_or(3);
    let mut triangles = screen_triangles(view, &mut Stats::default())?;
    triangles.retain(|triangle| !triangle.is_stroke(view));
    let (kept, culled): (Vec<_>, Vec<_>) =
        (triangles.iter()).partition(|triangle| fate_of(triangle.primitive) < 2);

    let rect = PixelRect::whole(view);
    let layer = |triangles: &[ScreenTriangle]| -> Result<Vec<_>> {
        let zbuffer = zbuffer::fill(view, (0..).zip(triangles), rect)?;
        let shade = |pixel| {
            let hit = zbuffer[pixel][0]?;
            let triangle = &triangles[hit.triangle as usize];
            let facing = Surface::at(view, triangle, pixel).normal().z.abs();
            let colour = FATES[fate_of(hit.primitive)].1;
            let brightness = srgb::encode(0.08 + 0.92 * facing * facing);
            Some((hit.depth, blend([0; 3], colour, brightness)))
        };
        Ok(rect.pixels().map(shade).collect())
    };
    let pixel = |(at, layers): (IVec2, _)| {
        let stripe = if (at.x + at.y) % 8 < 2 { 0.6 } else { 0.0 };
        opaque(match layers {
            (Some((near, kept)), Some((far, culled))) if near >= far => blend(kept, culled, stripe),
            (_, Some((_, colour))) | (Some((_, colour)), None) => colour,
            (None, None) => EMPTY,
        })
    };
    let legend_key = |(index, &(name, colour)): (usize, &(&str, [u8; 3]))| {
        let mut count = fates.values().filter(|&&fate| fate == index).count();
        if index == 3 {
            // Whole objects that are out of view.
            count += culling.scene.counts[0] - fates.len();
        }
        (colour, format!("{} {name}", thousands(count as u64)))
    };
    Ok(Map {
        pixels: (rect
            .pixels()
            .zip(std::iter::zip(layer(&kept)?, layer(&culled)?)))
        .map(pixel)
        .collect(),
        legend: Legend {
            summary: "Triangles by fate; culled ones behind show as stripes".into(),
            keys: FATES.iter().enumerate().map(legend_key).collect(),
        },
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::explain::tests::{camera, layers};
    use crate::{Camera, Cull, Settings};

    #[test]
    fn counts_are_those_of_the_scene() {
        let (scene, settings) = (layers(), Settings::sized(40, 20));
        let view = View::new(&scene, &camera(), &settings).unwrap();
        let ends = |map: Map, text: &str| {
            assert_eq!(map.pixels.len(), 800);
            assert!(map.legend.summary.ends_with(text), "{:?}", map.legend);
        };
        ends(overdraw(&view).unwrap(), "3.00 on average, 3 at most");
        ends(list_length(&view).unwrap(), "2.00 on average, 2 at most");
        ends(
            tile_load(&view, IVec2::splat(16)).unwrap(),
            "3.00 on average, 3 at most",
        );
    }

    #[test]
    fn the_face_turned_away_is_the_culled_one() {
        let (scene, open) = (layers(), Settings::sized(40, 20));
        let mut culling = open.clone();
        culling.cull = Cull::Back;
        let culling = View::new(&scene, &camera(), &culling).unwrap();
        assert_eq!(
            Vec::from_iter(fates(&culling).unwrap().into_values()),
            [0, 0, 2]
        );

        let behind = Camera::looking_at([0.0, 0.0, -5.0], [0.0; 3]);
        let map = culled_faces(&View::new(&scene, &behind, &open).unwrap(), &culling).unwrap();
        assert_eq!(map.pixels[0], opaque(FATES[2].1));
    }

    #[test]
    fn depth_runs_from_white_to_grey() {
        let map = depth(&[2.0, 4.0, f32::INFINITY]);
        assert_eq!(map.pixels, [[0xff; 3], [0x30; 3], EMPTY].map(opaque));
        assert_eq!(depth(&[f32::INFINITY]).legend.summary, "Nothing is in view");
    }
}
