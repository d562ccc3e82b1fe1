//! Runs the `reference` stages on the raster pixels under one pixel, and watches each triangle.

use std::collections::{BTreeMap, HashSet};

use glam::{IVec2, UVec2, Vec3};

use super::history::{Fragment, History, Lighting, Outcome, ReachedBy};
use crate::base::error::require;
use crate::render::reference::abuffer::{Lists, is_blended};
use crate::render::reference::material::MaterialPoint;
use crate::render::reference::shade::Shader;
use crate::render::reference::shadows::floor_loss;
use crate::render::reference::surface::{Surface, is_hole};
use crate::render::reference::zbuffer::ZBuffer;
use crate::render::reference::{self, Reference, raster, resolve, screen_triangles};
use crate::render::rules::screen::{PixelRect, ScreenTriangle};
use crate::render::rules::strokes::{Kind, Primitive};
use crate::render::{Pipeline, PrimitiveId, Stats, View, ViewInstance, Waiter};
use crate::{Camera, Cull, MapSlot, Result, Scene, Settings, Shading, ToneMap, Visibility};

/// The history of the pixel `[x, y]`, counted from the top left.
pub(crate) fn explain(
    scene: &Scene,
    camera: &Camera,
    settings: &Settings,
    pixel: [u32; 2],
) -> Result<History> {
    let mut view = View::new(scene, camera, settings)?;
    let ([x, y], Settings { width, height, .. }) = (pixel, settings);
    require!(
        x < *width && y < *height,
        "pixel {x},{y} is outside the {width}x{height} picture; pixels count from 0,0 at the top left"
    );
    let (mut back_end, mut stats) = (Reference::default(), Stats::default());
    let shadows = Waiter::default().finish(back_end.shadows(scene, &view, &mut stats))?;
    view.shadows = shadows.into();
    let footprint = Footprint::of(&view, UVec2::from(pixel).as_ivec2());

    let triangles = footprint.triangles(&view)?;
    let (zbuffer, lists) =
        reference::visible(&view, &triangles, footprint.rect, &mut Stats::default())?;
    let colours = reference::colours(&view, &triangles, &zbuffer, lists.as_ref())?;
    let colour = resolve::pixel(&view, &footprint.taps, &colours, footprint.pixel);
    let shown = Shown {
        triangles: &triangles,
        zbuffer,
        lists,
    };

    let (shares, background_share) = shares(&view, &shown, &footprint)?;
    let covers = footprint.covers(&view, &triangles);
    let mut fragments = Vec::new();
    for (primitive, cover) in &covers {
        let share = shares.get(primitive).copied();
        let verdict = judge(&view, &shown, cover, share.is_some());
        fragments.push(describe(&view, cover, verdict, share.unwrap_or(0.0))?);
    }

    // What never reached the raster is found by drawing again with nothing culled or cut off.
    let has_one_sided = scene.materials().iter().any(|material| material.one_sided);
    if settings.cull != Cull::None || has_one_sided || camera.near.or(camera.far).is_some() {
        let (camera, settings) = uncut(camera, settings);
        let mut open = View::new(scene, &camera, &settings)?;
        open.ignores_sides = true;
        // The two views may hold different instances, so their ids cannot be compared.
        let key =
            |view: &View, id: PrimitiveId| (std::ptr::from_ref(view.instance(id).source), id.index);
        let known: HashSet<_> = covers.keys().map(|&id| key(&view, id)).collect();
        for (primitive, cover) in footprint.covers(&open, &footprint.triangles(&open)?) {
            if !known.contains(&key(&open, primitive))
                && let Some(verdict) = why_dropped(&view, &open, &cover)
            {
                fragments.push(describe(&open, &cover, verdict, 0.0)?);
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
        floor_shadow: view.shadows.floor.as_ref().map(|losses| {
            let pixels = footprint.weighted_pixels();
            (pixels.map(|(pixel, weight)| floor_loss(&view, losses, pixel) * weight)).sum()
        }),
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
#[derive(Clone, Copy)]
struct Cover {
    /// How many samples it covers.
    samples: u32,
    /// The sample that speaks for it, the nearest to the middle, and its part on that sample.
    pixel: IVec2,
    sample: usize,
    triangle: ScreenTriangle,
    depth: f32,
    /// In world units.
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
    fn triangles(&self, view: &View) -> Result<Vec<ScreenTriangle>> {
        let mut triangles = screen_triangles(view, &mut Stats::default())?;
        triangles.retain(|triangle| !triangle.bounds(view).intersection(self.rect).is_empty());
        Ok(triangles)
    }

    fn covers(&self, view: &View, triangles: &[ScreenTriangle]) -> BTreeMap<PrimitiveId, Cover> {
        let middle = self.first + view.supersampling as i32 / 2;
        let mut covers = BTreeMap::new();
        for &triangle in triangles {
            for raster::Sample {
                pixel,
                index,
                depth,
            } in raster::samples(view, &triangle, self.rect)
            {
                let unpulled = if triangle.is_stroke(view) {
                    view.unpulled(depth)
                } else {
                    depth
                };
                let distance = view.distance(unpulled) * view.unit as f32;
                let here = Cover {
                    samples: 0,
                    pixel,
                    sample: index,
                    triangle,
                    depth,
                    distance,
                };
                let cover = covers.entry(triangle.primitive).or_insert(here);
                if pixel.distance_squared(middle) < cover.pixel.distance_squared(middle) {
                    *cover = Cover {
                        samples: cover.samples,
                        ..here
                    };
                }
                cover.samples += 1;
            }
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

/// What the visibility method left in the footprint.
struct Shown<'a> {
    triangles: &'a [ScreenTriangle],
    zbuffer: ZBuffer,
    lists: Option<Lists>,
}

impl Shown<'_> {
    fn front_to_back(&self, pixel: IVec2) -> impl Iterator<Item = &reference::abuffer::Fragment> {
        self.lists
            .iter()
            .flat_map(move |lists| lists.of(pixel).iter().rev())
    }
}

/// How much of the pixel each primitive that shows makes up, and how much the background does.
fn shares(
    view: &View,
    shown: &Shown,
    footprint: &Footprint,
) -> Result<(BTreeMap<PrimitiveId, f32>, f32)> {
    let shader = Shader::new(view, shown.triangles)?;
    let (mut shares, mut background) = (BTreeMap::new(), 0.0);
    for (pixel, weight) in footprint.weighted_pixels() {
        // Each layer takes its part of what the layers before it let through.
        let mut left = [weight / view.samples.len() as f32; 4];
        for fragment in shown.front_to_back(pixel) {
            let primitive = shown.triangles[fragment.triangle as usize].primitive;
            let opacity = shader.colour(fragment.triangle, pixel).w;
            for sample in fragment.samples() {
                *shares.entry(primitive).or_default() += left[sample] * opacity;
                left[sample] *= 1.0 - opacity;
            }
        }
        for (hit, left) in shown.zbuffer[pixel].iter().zip(left) {
            match hit {
                Some(hit) => *shares.entry(hit.primitive).or_default() += left,
                None => background += left,
            }
        }
    }
    Ok((shares, background))
}

type Verdict = (Outcome, String);

/// What the visibility method did with a primitive that reached the raster.
fn judge(view: &View, shown: &Shown, cover: &Cover, shows: bool) -> Verdict {
    let triangle = &cover.triangle;
    let is_surface = !triangle.is_stroke(view);
    let (outcome, reason) = if !shows && is_hole(view, triangle, cover.pixel) {
        (Outcome::CutOut, "its texture has a hole here")
    } else if !shows {
        return (Outcome::Hidden, why_hidden(view, shown, cover));
    } else if is_blended(view, triangle) {
        let reason = "transparent, and laid over what is behind it";
        (Outcome::Blended, reason)
    } else if is_surface && view.settings.shading == Shading::Wireframe {
        let reason = "drawn in the background's colour, to hide lines";
        (Outcome::Visible, reason)
    } else if is_surface && view.paints() {
        (Outcome::Visible, "the last opaque surface to be painted")
    } else if is_surface
        && view.material(triangle.primitive).opacity < 1.0
        && view.visibility == Visibility::ZBuffer
    {
        let reason = "nearest, and the Z-buffer ignores its opacity";
        (Outcome::Visible, reason)
    } else {
        (Outcome::Visible, "the nearest opaque surface")
    };
    (outcome, reason.into())
}

fn why_hidden(view: &View, shown: &Shown, cover: &Cover) -> String {
    let opaque = shown.zbuffer[cover.pixel][cover.sample];
    let transparent = shown.front_to_back(cover.pixel).next();
    let transparent =
        transparent.map(|fragment| shown.triangles[fragment.triangle as usize].primitive);
    let Some(winner) = opaque.map(|hit| hit.primitive).or(transparent) else {
        return "behind another surface".into();
    };
    let (kind, _, number) = identify(view, winner);
    let winner_name = match kind {
        Kind::Edge { .. } => format!("an edge of triangle {number}"),
        _ => format!("{} {number}", kind_name(kind)),
    };
    if view.paints() && !cover.triangle.is_stroke(view) {
        format!("painted over by {winner_name}")
    } else if opaque.is_some_and(|hit| hit.depth == cover.depth) {
        format!("as near as {winner_name}, which is earlier in the file")
    } else {
        format!("behind {winner_name}")
    }
}

/// A primitive's kind, its object and its number. An edge has its triangle's.
fn identify(view: &View, id: PrimitiveId) -> (Kind, u32, u32) {
    let ViewInstance { mesh, source, .. } = view.instance(id);
    let kind = Primitive::of(mesh, id.index).kind;
    let index = if let Kind::Edge { triangle, .. } = kind {
        triangle
    } else {
        id.index
    };
    (
        kind,
        source.object_of(mesh, index),
        source.number_of(mesh, index),
    )
}

/// Why `view` never rasterized a triangle that `open` found on the pixel.
fn why_dropped(view: &View, open: &View, cover: &Cover) -> Option<Verdict> {
    let (is_front, is_surface) = (
        cover.triangle.is_front(open),
        !cover.triangle.is_stroke(open),
    );
    let distance = f64::from(cover.distance) / view.unit;
    let (outcome, reason) = if is_surface && view.culls(is_front, false) {
        let reason = if is_front {
            "it faces the eye, and front faces are culled"
        } else {
            "it faces away, and back faces are culled"
        };
        (Outcome::Culled, reason)
    } else if is_surface && view.culls(is_front, open.material(cover.triangle.primitive).one_sided)
    {
        (Outcome::Culled, "it faces away, and is one-sided")
    } else if distance < view.near {
        (Outcome::Clipped, "in front of the near plane")
    } else if distance > view.far {
        (Outcome::Clipped, "beyond the far plane")
    } else {
        return None;
    };
    Some((outcome, reason.into()))
}

fn describe(
    view: &View,
    cover: &Cover,
    (outcome, reason): Verdict,
    share: f32,
) -> Result<Fragment> {
    let shader = Shader::new(view, std::slice::from_ref(&cover.triangle))?;
    let (surface, colour) = (
        Surface::at(view, &cover.triangle, cover.pixel),
        shader.colour(0, cover.pixel),
    );
    let (kind, object, number) = identify(view, cover.triangle.primitive);
    let ViewInstance { mesh, source, .. } = surface.instance;
    let corners = surface
        .primitive
        .vertices
        .map(|vertex| mesh.positions[vertex as usize]);
    let to_world = view.settings.transform.matrix() * source.to_scene;
    let is_lit = kind == Kind::Triangle
        && !surface.material.unlit
        && [Shading::Phong, Shading::Gouraud, Shading::Flat].contains(&view.settings.shading);
    let light = if colour.w > 0.0 {
        colour.truncate() / colour.w
    } else {
        Vec3::ZERO
    };
    Ok(Fragment {
        triangle: number,
        object,
        kind: kind_name(kind),
        depth: cover.distance,
        outcome,
        reason,
        samples: cover.samples,
        share,
        barycentrics: surface.interpolate(Vec3::AXES).into(),
        position: to_world
            .transform_point3(surface.interpolate(corners).into())
            .into(),
        front_facing: cover.triangle.is_stroke(view) || cover.triangle.is_front(view),
        material: surface.material.name.clone(),
        opacity: colour.w,
        light: light.into(),
        lighting: is_lit.then(|| lighting(&shader, &surface)),
        reached_by: (is_lit && view.shadows.mask.is_some()).then(|| {
            let factors = surface.light_factors();
            ReachedBy {
                ambient: factors.ambient,
                lights: factors.lights[..view.lights.len()].into(),
            }
        }),
    })
}

fn lighting(shader: &Shader, surface: &Surface) -> Lighting {
    let here = MaterialPoint::of(surface, surface.base(surface.texels()));
    let terms = shader.terms(0, surface, &here);
    let has = |slot| surface.material.map(slot).is_some();
    let (view, model) = (surface.view, here.metallic_roughness);
    Lighting {
        base: here.base.into(),
        normal: here.normal.into(),
        metallic: model.map(|model| model.metallic),
        roughness: model.map(|model| model.roughness),
        occlusion: has(MapSlot::Occlusion).then_some(here.occlusion),
        reflection: view
            .environment
            .is_some()
            .then_some(terms.reflection.into()),
        is_tone_mapped: view.exposure != 1.0 || view.settings.tone_map != ToneMap::None,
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
