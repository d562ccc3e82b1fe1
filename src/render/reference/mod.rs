//! The `reference` back end: scalar, on one thread, a short file for each stage. Start here.

pub(crate) mod clip;
pub(crate) mod cull;
pub(crate) mod light;
pub(crate) mod raster;
pub(crate) mod resolve;
pub(crate) mod shade;
pub(crate) mod sort;
mod texture;
pub(crate) mod transform;
pub(crate) mod visibility;

use super::painter::{self, Piece};
use super::rules::screen::{PixelRect, ScreenTriangle};
use super::{Device, Frame, Pipeline, Stats, View, Visibility};
use crate::Result;
use visibility::Buffers;

pub(crate) struct Reference;

impl Pipeline for Reference {
    fn device(&self) -> Device {
        Device {
            label: "CPU, scalar, 1 thread".into(),
            is_software_adapter: false,
        }
    }

    fn draw(&mut self, view: &View, frame: &mut Frame) -> Result<()> {
        let mut stats = std::mem::take(&mut frame.stats);
        let rect = PixelRect::whole(view);

        let triangles = screen_triangles(view, &mut stats);
        let mut buffers = stats.time("raster", || Buffers::fill(view, &triangles, rect))?;
        if view.visibility == Visibility::ABuffer {
            stats.time("sort", || sort::lists(view, &triangles, &mut buffers));
        }
        let colours = stats.time("shade", || shade::pixels(view, &triangles, &buffers))?;
        stats.time("resolve", || {
            resolve::frame(view, &buffers, &colours, frame)
        });

        frame.stats = stats;
        Ok(())
    }
}

/// The stages before raster: everything that may cover a sample, in the order it is drawn.
pub(crate) fn screen_triangles(view: &View, stats: &mut Stats) -> Vec<ScreenTriangle> {
    let pieces = if view.paints() {
        painter::order(view, stats)
    } else if view.draws_surfaces() {
        (0..view.geometry.triangles.len() as u32)
            .map(Piece::whole)
            .collect()
    } else {
        Vec::new()
    };
    let mut pieces = stats.time("transform", || transform::pieces(view, &pieces));
    stats.time("cull", || {
        pieces.retain(|piece| cull::reason(view, piece).is_none())
    });
    let clipped = stats.time("clip", || clip::pieces(view, &pieces));
    stats.count(clipped.cut, clipped.drawn);
    clipped.triangles
}
