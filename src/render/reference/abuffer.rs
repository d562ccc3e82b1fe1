//! The A-buffer: each pixel keeps a list of its transparent fragments, sorts it and composites it.

use std::cmp::Reverse;

use glam::{IVec2, Vec4};

use super::raster::{self, Sample};
use super::samples::Samples;
use super::shade::Shader;
use super::surface::is_hole;
use super::zbuffer::{self, Hit, ZBuffer};
use crate::Result;
use crate::base::memory::{self, OutOfMemory};
use crate::render::rules::screen::{DepthPlane, PixelRect, ScreenTriangle};
use crate::render::{SUBPIXELS, View};

/// The part of a transparent triangle that lies in one pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fragment {
    /// Its index among the screen triangles.
    pub triangle: u32,
    /// Bit k is set if it covers the pixel's sample k.
    pub coverage: u8,
}

impl Fragment {
    /// The indices of the samples that it covers.
    pub fn samples(self) -> impl Iterator<Item = usize> {
        (0..4).filter(move |sample| self.coverage >> sample & 1 == 1)
    }
}

/// One list for each pixel.
pub(crate) struct Lists(Samples<Vec<Fragment>>);

impl Lists {
    pub(super) fn new(rect: PixelRect) -> Result<Self> {
        Samples::new(rect, 1, Vec::new()).map(Self)
    }

    /// Once sorted, back to front.
    pub fn of(&self, pixel: IVec2) -> &[Fragment] {
        &self.0[pixel][0]
    }

    pub(super) fn of_mut(&mut self, pixel: IVec2) -> &mut Vec<Fragment> {
        &mut self.0[pixel][0]
    }

    /// Adds a sample to the triangle's fragment in that pixel, starting one if there is none.
    pub(super) fn add(&mut self, triangle: u32, sample: Sample) -> Result<()> {
        let (list, coverage) = (self.of_mut(sample.pixel), 1 << sample.index);
        match list.last_mut() {
            Some(last) if last.triangle == triangle => last.coverage |= coverage,
            _ => memory::push(list, Fragment { triangle, coverage }).map_err(OutOfMemory::error)?,
        }
        Ok(())
    }
}

/// Whether what is behind the triangle shows through it.
pub(crate) fn is_blended(view: &View, triangle: &ScreenTriangle) -> bool {
    view.blends() && !triangle.is_stroke(view) && view.material(triangle.primitive).is_transparent()
}

/// Opaque surfaces go first, into a Z-buffer, so that nothing behind them enters a list.
pub(super) fn fill(
    view: &View,
    triangles: &[ScreenTriangle],
    rect: PixelRect,
) -> Result<(ZBuffer, Lists)> {
    let those = |blended: bool| {
        (0..)
            .zip(triangles)
            .filter(move |(_, triangle)| is_blended(view, triangle) == blended)
    };
    let zbuffer = zbuffer::fill(view, those(false), rect)?;
    let mut lists = Lists::new(rect)?;
    for (index, triangle) in those(true) {
        for sample in raster::samples(view, triangle, rect) {
            let hit = Hit {
                depth: sample.depth,
                primitive: triangle.primitive,
                triangle: index,
            };
            if hit.is_in_front_of(zbuffer[sample.pixel][sample.index])
                && !is_hole(view, triangle, sample.pixel)
            {
                lists.add(index, sample)?;
            }
        }
    }
    Ok((zbuffer, lists))
}

/// Sort: puts each list in order, back to front.
pub(super) fn sort(view: &View, triangles: &[ScreenTriangle], lists: &mut Lists) {
    for pixel in lists.0.rect.pixels() {
        let list = lists.of_mut(pixel);
        if list.len() > 1 {
            *list = sorted(view, triangles, pixel, list);
        }
    }
}

/// Surfaces that cross inside a pixel have a different order at each sample. So fragments are
/// taken apart into samples and sorted, and joined again where they end up side by side.
fn sorted(
    view: &View,
    triangles: &[ScreenTriangle],
    pixel: IVec2,
    list: &[Fragment],
) -> Vec<Fragment> {
    let mut parts = Vec::new();
    for &fragment in list {
        let triangle = &triangles[fragment.triangle as usize];
        let plane = DepthPlane::of(triangle);
        for sample in fragment.samples() {
            let depth = plane.at(pixel * SUBPIXELS + view.samples[sample]);
            let part = Fragment {
                coverage: 1 << sample,
                ..fragment
            };
            parts.push((depth, Reverse(triangle.primitive), part));
        }
    }
    parts.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));

    let mut joined: Vec<Fragment> = Vec::with_capacity(list.len());
    for (_, _, part) in parts {
        match joined.last_mut() {
            Some(last) if last.triangle == part.triangle => last.coverage |= part.coverage,
            _ => joined.push(part),
        }
    }
    joined
}

/// Lays each pixel's fragments over the colours of its samples, back to front.
pub(super) fn composite(shader: &Shader, lists: &Lists, colours: &mut Samples<Vec4>) {
    for pixel in colours.rect.pixels() {
        for fragment in lists.of(pixel) {
            let over = shader.colour(fragment.triangle, pixel);
            for sample in fragment.samples() {
                let under = &mut colours[pixel][sample];
                *under = over + *under * (1.0 - over.w);
            }
        }
    }
}
