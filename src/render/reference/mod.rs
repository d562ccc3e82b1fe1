//! The `reference` back end: scalar, on one thread, a short file for each stage. Start here.
//!
//! The plain path is [`transform`], [`cull`], [`clip`], [`raster`], [`zbuffer`], [`surface`],
//! [`shade`], [`light`] and [`resolve`]. The other files can wait.

pub(crate) mod abuffer;
pub(crate) mod clip;
mod counts;
pub(crate) mod cull;
mod environment;
mod light;
pub(crate) mod material;
mod metallic_roughness;
mod other_shadings;
mod outputs;
mod painter;
pub(crate) mod raster;
pub(crate) mod resolve;
pub(crate) mod samples;
pub(crate) mod shade;
pub(crate) mod shadows;
mod strokes;
pub(crate) mod surface;
mod texture;
mod tone_map;
pub(crate) mod transform;
mod vertex_light;
pub(crate) mod zbuffer;

use glam::Vec4;

use super::rules::screen::{PixelRect, ScreenTriangle};
use super::shadows::{Image, KeptMaps, Shadows};
use super::{Buffers, Device, Pipeline, Stats, View, Visibility, Work};
use crate::base::memory::OutOfMemory;
use crate::{Result, Scene};
use abuffer::Lists;
use samples::Samples;
use shade::Shader;
use zbuffer::ZBuffer;

#[derive(Default)]
pub(crate) struct Reference {
    maps: KeptMaps<Image>,
}

impl Pipeline for Reference {
    fn device(&self) -> Device {
        Device {
            label: "CPU, scalar, 1 thread".into(),
            is_software_adapter: false,
        }
    }

    fn prepare(&mut self, _: &Scene) -> Result<()> {
        Ok(())
    }

    fn shadows<'a>(
        &'a mut self,
        scene: &'a Scene,
        view: &'a View,
        stats: &'a mut Stats,
    ) -> Work<'a, Shadows> {
        Box::pin(async move {
            let mut maps = std::mem::take(&mut self.maps);
            let shadows = super::shadows::draw(self, &mut maps, scene, view, stats).await;
            self.maps = maps;
            shadows
        })
    }

    fn draw(&mut self, view: &View, mut buffers: Buffers, stats: &mut Stats) -> Result<()> {
        let triangles = screen_triangles(view, stats)?;
        let (zbuffer, lists) = visible(view, &triangles, PixelRect::whole(view), stats)?;
        if view.outputs.colour {
            let colours = stats.time("shade", || {
                colours(view, &triangles, &zbuffer, lists.as_ref())
            })?;
            stats.time("resolve", || {
                resolve::picture(view, &colours, buffers.pixels)
            });
        }
        if view.outputs.has_data() {
            stats.time("resolve", || {
                outputs::write(view, &triangles, &zbuffer, &mut buffers)
            });
        }
        if let Some(work) = &mut stats.work {
            *work = counts::of(view, &triangles, &zbuffer, lists.as_ref());
        }
        Ok(())
    }
}

/// The stages before raster: everything that may cover a sample, in the order it is drawn.
pub(crate) fn screen_triangles(view: &View, stats: &mut Stats) -> Result<Vec<ScreenTriangle>> {
    let mut clipped = clip::Clipped::default();
    let mut cull_and_clip = |mut triangles: Vec<_>, stats: &mut Stats| {
        stats.time("cull", || {
            triangles.retain(|triangle| cull::reason(view, triangle).is_none())
        });
        stats.time("clip", || clipped.add(view, &triangles))
    };
    if view.paints() {
        cull_and_clip(painter::back_to_front(view, stats)?, stats).map_err(OutOfMemory::error)?;
    } else if view.draws_surfaces() {
        for instance in 0..view.instances.len() as u32 {
            cull_and_clip(
                stats.time("transform", || transform::triangles(view, instance))?,
                stats,
            )
            .map_err(OutOfMemory::error)?;
        }
    }
    let mut triangles = clipped.finish(stats)?;
    stats.time("clip", || strokes::add(view, &mut triangles))?;
    Ok(triangles)
}

/// Visibility: the opaque surface at each sample, and lists of the transparent fragments in front.
pub(crate) fn visible(
    view: &View,
    triangles: &[ScreenTriangle],
    rect: PixelRect,
    stats: &mut Stats,
) -> Result<(ZBuffer, Option<Lists>)> {
    if view.paints() {
        stats.time("raster", || painter::paint(view, triangles, rect))
    } else if view.visibility == Visibility::ABuffer {
        let (zbuffer, mut lists) = stats.time("raster", || abuffer::fill(view, triangles, rect))?;
        stats.time("sort", || abuffer::sort(view, triangles, &mut lists));
        Ok((zbuffer, Some(lists)))
    } else {
        let zbuffer = stats.time("raster", || zbuffer::fill(view, (0..).zip(triangles), rect))?;
        Ok((zbuffer, None))
    }
}

/// Each sample's colour, in linear light with premultiplied alpha.
pub(crate) fn colours(
    view: &View,
    triangles: &[ScreenTriangle],
    zbuffer: &ZBuffer,
    lists: Option<&Lists>,
) -> Result<Samples<Vec4>> {
    let shader = Shader::new(view, triangles)?;
    let mut colours = shader.shade(zbuffer)?;
    if let Some(lists) = lists {
        abuffer::composite(&shader, lists, &mut colours);
    }
    if let Some(losses) = &view.shadows.floor {
        shadows::put_floor_behind(view, losses, &mut colours);
    }
    Ok(colours)
}
