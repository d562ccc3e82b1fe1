//! Runs the `reference` stages on the raster pixels under one pixel, and watches each triangle.

use std::collections::BTreeMap;

use glam::{IVec2, UVec2, Vec3};

use super::history::{Fragment, History, Lighting, Outcome};
use crate::base::error::require;
use crate::render::reference::raster::{self, sample_position, samples_in};
use crate::render::reference::shade::{self, Surface};
use crate::render::reference::visibility::{Buffers, Hit, is_blended, is_hole};
use crate::render::reference::{resolve, screen_triangles, sort};
use crate::render::rules::screen::{DepthPlane, PixelRect, ScreenTriangle};
use crate::render::rules::strokes::{Kind, Primitive};
use crate::render::{Stats, View};
use crate::{Camera, Cull, Result, Scene, Settings, Shading, Visibility};

/// The history of the pixel `[x, y]`, counted from the top left.
pub(crate) fn explain(
    scene: &Scene,
    camera: &Camera,
    settings: &Settings,
    pixel: [u32; 2],
) -> Result<History> {
    let view = View::new(scene, camera, settings)?;
    let ([x, y], Settings { width, height, .. }) = (pixel, settings);
    require!(
        x < *width && y < *height,
        "pixel {x},{y} is outside the {width}x{height} picture; pixels count from 0,0 at the top left"
    );
    let footprint = Footprint::of(&view, UVec2::from(pixel).as_ivec2());

    let triangles = footprint.triangles(&view);
    let mut buffers = Buffers::fill(&view, &triangles, footprint.rect)?;
    if view.visibility == Visibility::ABuffer {
        sort::lists(&view, &triangles, &mut buffers);
    }
    let colours = shade::pixels(&view, &triangles, &buffers)?;
    let colour = resolve::pixel(&view, &footprint.taps, &buffers, &colours, footprint.pixel);

    let (shares, background_share) = shares(&view, &triangles, &buffers, &footprint);
    let mut covers = footprint.covers(&view, &triangles);
    let mut fragments: Vec<Fragment> = (covers.iter())
        .map(|(primitive, cover)| {
            let share = shares.get(primitive).copied();
            let verdict = judge(&view, &buffers, cover, share.is_some());
            describe(&view, cover, verdict, share.unwrap_or(0.0))
        })
        .collect();

    // What never reached the raster is found by drawing again with nothing culled or cut off.
    if settings.cull != Cull::None || camera.near.or(camera.far).is_some() {
        let (camera, settings) = uncut(camera, settings);
        let open = View::new(scene, &camera, &settings)?;
        for (primitive, cover) in footprint.covers(&open, &footprint.triangles(&open)) {
            if covers.remove(&primitive).is_none()
                && let Some(verdict) = why_dropped(&view, &cover)
            {
                fragments.push(describe(&open, &cover, verdict, 0.0));
            }
        }
    }
    fragments.sort_by(|a, b| a.depth.total_cmp(&b.depth));

    Ok(History {
        pixel,
        colour,
        visibility: view.visibility,
        samples: (footprint.rect.pixels().count() * view.samples.len()) as u32,
        background_share,
        fragments,
    })
}

fn uncut(camera: &Camera, settings: &Settings) -> (Camera, Settings) {
    let (mut camera, mut settings) = (*camera, settings.clone());
    (camera.near, camera.far, settings.cull) = (None, None, Cull::None);
    if !matches!(settings.visibility, Visibility::Auto | Visibility::ZBuffer) {
        // The order is of no interest here, and the painter's is costly.
        settings.visibility = Visibility::ABuffer;
    }
    (camera, settings)
}

/// The raster pixels that the resolve stage reads for one pixel of the picture.
struct Footprint {
    pixel: IVec2,
    /// The pixel's top left raster pixel.
    first: IVec2,
    taps: Vec<(i32, f32)>,
    rect: PixelRect,
}

/// A primitive in the footprint.
struct Cover {
    /// How many samples it covers.
    samples: u32,
    /// The sample that speaks for it, the nearest to the middle, and its part on that sample.
    pixel: IVec2,
    sample: usize,
    triangle: ScreenTriangle,
    distance: f32,
}

impl Footprint {
    fn of(view: &View, pixel: IVec2) -> Self {
        let (first, taps) = (pixel * view.supersampling as i32, view.filter_taps());
        let offsets = || taps.iter().map(|&(offset, _)| offset);
        let rect = PixelRect {
            min: first + offsets().min().unwrap_or(0),
            max: first + offsets().max().unwrap_or(0),
        };
        Self {
            pixel,
            first,
            rect: rect.intersection(PixelRect::whole(view)),
            taps,
        }
    }

    /// The screen triangles that may touch it, in the order they are drawn.
    fn triangles(&self, view: &View) -> Vec<ScreenTriangle> {
        let mut triangles = screen_triangles(view, &mut Stats::default());
        triangles.retain(|triangle| !triangle.bounds(view).intersection(self.rect).is_empty());
        triangles
    }

    /// By primitive number.
    fn covers(&self, view: &View, triangles: &[ScreenTriangle]) -> BTreeMap<u32, Cover> {
        let middle = self.first + view.probe_offset() as i32;
        let mut covers = BTreeMap::<u32, Cover>::new();
        for triangle in triangles {
            raster::triangle(view, triangle, self.rect, |pixel, coverage| {
                let sample = coverage.trailing_zeros() as usize;
                let depth = DepthPlane::of(triangle).at(sample_position(view, pixel, sample));
                let here = || Cover {
                    samples: 0,
                    pixel,
                    sample,
                    triangle: *triangle,
                    distance: view.distance(depth),
                };
                let cover = covers.entry(triangle.primitive).or_insert_with(here);
                let samples = cover.samples + coverage.count_ones();
                if pixel.distance_squared(middle) < cover.pixel.distance_squared(middle) {
                    *cover = here();
                }
                cover.samples = samples;
            });
        }
        covers
    }

    /// Each raster pixel with its weight in the resolve filter.
    fn weighted_pixels(&self) -> impl Iterator<Item = (IVec2, f32)> {
        self.taps.iter().flat_map(move |&(down, y_weight)| {
            self.taps.iter().map(move |&(right, x_weight)| {
                let tap = self.first + IVec2::new(right, down);
                let pixel = tap.clamp(self.rect.min, self.rect.max);
                (pixel, x_weight * y_weight)
            })
        })
    }
}

/// How much of the pixel each primitive that shows makes up, and how much the background does.
fn shares(
    view: &View,
    triangles: &[ScreenTriangle],
    buffers: &Buffers,
    footprint: &Footprint,
) -> (BTreeMap<u32, f32>, f32) {
    let (mut shares, mut background) = (BTreeMap::new(), 0.0);
    for (pixel, weight) in footprint.weighted_pixels() {
        // Front to back: each layer takes its part of what the layers before it let through.
        let mut left = [weight / view.samples.len() as f32; 4];
        for fragment in buffers.list(pixel).iter().rev() {
            let triangle = &triangles[fragment.triangle as usize];
            let opacity = Surface::at(view, triangle, pixel).colour().w;
            for sample in samples_in(fragment.coverage) {
                *shares.entry(triangle.primitive).or_default() += left[sample] * opacity;
                left[sample] *= 1.0 - opacity;
            }
        }
        for (hit, left) in buffers.opaque(pixel).iter().zip(left) {
            if *hit == Hit::NONE {
                background += left;
            } else {
                *shares.entry(hit.primitive).or_default() += left;
            }
        }
    }
    (shares, background)
}

type Verdict = (Outcome, String);

/// What the visibility method did with a primitive that reached the raster.
fn judge(view: &View, buffers: &Buffers, cover: &Cover, shows: bool) -> Verdict {
    let triangle = &cover.triangle;
    let is_surface = !triangle.is_stroke(view);
    let (outcome, reason) = if !shows && is_hole(view, triangle, cover.pixel) {
        (Outcome::CutOut, "its texture has a hole here")
    } else if !shows {
        return (Outcome::Hidden, why_hidden(view, buffers, cover));
    } else if is_blended(view, triangle) {
        let reason = "transparent, and laid over what is behind it";
        (Outcome::Blended, reason)
    } else if is_surface && view.settings.shading == Shading::Wireframe {
        let reason = "drawn in the background's colour, to hide lines";
        (Outcome::Visible, reason)
    } else if is_surface && view.paints() {
        (Outcome::Visible, "the last opaque coat of paint")
    } else if is_surface && view.geometry.material_of(triangle.primitive).opacity < 1.0 {
        let reason = "nearest, and the Z-buffer ignores its opacity";
        (Outcome::Visible, reason)
    } else {
        (Outcome::Visible, "the nearest opaque surface")
    };
    (outcome, reason.into())
}

fn why_hidden(view: &View, buffers: &Buffers, cover: &Cover) -> String {
    let winner = match buffers.opaque(cover.pixel)[cover.sample] {
        hit if hit == Hit::NONE => buffers.front(cover.pixel)[cover.sample],
        hit => hit,
    };
    let Primitive { kind, number, .. } = Primitive::of(view.geometry, winner.primitive);
    let winner_name = match kind {
        Kind::Edge { .. } => format!("an edge of triangle {number}"),
        _ => format!("{} {number}", kind_name(kind)),
    };
    if view.paints() && !cover.triangle.is_stroke(view) {
        format!("painted over by {winner_name}")
    } else if view.distance(winner.depth) == cover.distance {
        format!("as near as {winner_name}, which is earlier in the file")
    } else {
        format!("behind {winner_name}")
    }
}

/// Why `view` never rasterized a triangle that lies on the pixel.
fn why_dropped(view: &View, cover: &Cover) -> Option<Verdict> {
    let is_front = cover.triangle.is_front(view);
    let distance = f64::from(cover.distance) / view.unit;
    let (outcome, reason) = if !cover.triangle.is_stroke(view) && view.culls(is_front) {
        let reason = if is_front {
            "it faces the eye, and front faces are culled"
        } else {
            "it faces away, and back faces are culled"
        };
        (Outcome::Culled, reason)
    } else if distance < view.near {
        (Outcome::Clipped, "in front of the near plane")
    } else if distance > view.far {
        (Outcome::Clipped, "beyond the far plane")
    } else {
        return None;
    };
    Some((outcome, reason.into()))
}

fn describe(view: &View, cover: &Cover, (outcome, reason): Verdict, share: f32) -> Fragment {
    let surface = Surface::at(view, &cover.triangle, cover.pixel);
    let (primitive, colour) = (surface.primitive, surface.colour());
    let corners = (primitive.vertices).map(|vertex| view.geometry.positions[vertex as usize]);
    let to_world = view.settings.transform.to_world(view.geometry.placement);
    let position = to_world.transform_point3(surface.interpolate(corners).into());
    let is_lit = primitive.kind == Kind::Triangle
        && [Shading::Phong, Shading::Gouraud, Shading::Flat].contains(&view.settings.shading);
    let light = if colour.w > 0.0 {
        colour.truncate() / colour.w
    } else {
        Vec3::ZERO
    };
    Fragment {
        triangle: primitive.number,
        kind: kind_name(primitive.kind),
        depth: cover.distance,
        outcome,
        reason,
        samples: cover.samples,
        share,
        barycentrics: surface.interpolate(Vec3::AXES).into(),
        position: position.into(),
        front_facing: cover.triangle.is_stroke(view) || cover.triangle.is_front(view),
        material: surface.material.name.clone(),
        opacity: colour.w,
        light: light.into(),
        lighting: is_lit.then(|| lighting(&surface)),
    }
}

fn lighting(surface: &Surface) -> Lighting {
    let base = surface.base(surface.texels());
    let terms = surface.terms(base);
    Lighting {
        base: base.into(),
        emissive: terms.emissive.into(),
        ambient: terms.ambient.into(),
        diffuse: terms.diffuse.into(),
        specular: terms.specular.into(),
    }
}

fn kind_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Triangle => "triangle",
        Kind::Line => "line",
        Kind::Point => "point",
        Kind::Edge { .. } => "edge",
    }
}
