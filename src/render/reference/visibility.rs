//! The raster stage's second half: which of the triangles on a sample are kept?

use glam::IVec2;

use super::raster::{self, Coverage, sample_position, samples_in};
use super::shade;
use crate::Result;
use crate::render::rules::screen::{DepthPlane, PixelRect, ScreenTriangle};
use crate::render::{View, Visibility, resize};

/// A triangle on a sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Hit {
    pub depth: f32,
    pub primitive: u32,
    /// Its index among the screen triangles.
    pub triangle: u32,
}

impl Hit {
    /// The background, behind everything.
    pub const NONE: Self = Self {
        depth: f32::NEG_INFINITY,
        primitive: u32::MAX,
        triangle: u32::MAX,
    };

    /// Depth is reversed, so greater is nearer. Of two equal depths, the earlier in the file wins.
    pub fn is_in_front_of(&self, other: &Self) -> bool {
        self.depth > other.depth || (self.depth == other.depth && self.primitive < other.primitive)
    }
}

/// The part of a transparent triangle that lies in one pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fragment {
    /// Its index among the screen triangles.
    pub triangle: u32,
    pub coverage: Coverage,
}

/// What shows in each pixel of a rectangle.
pub(crate) struct Buffers {
    pub rect: PixelRect,
    samples: usize,
    /// The Z-buffer: for each sample, the opaque surface that shows.
    opaque: Vec<Hit>,
    /// For each sample, the frontmost surface of any kind.
    front: Vec<Hit>,
    /// The A-buffer: for each pixel, the transparent fragments in front of the opaque surfaces.
    /// Empty if nothing is transparent.
    pub lists: Vec<Vec<Fragment>>,
}

impl Buffers {
    /// Rasterizes the triangles by the view's visibility method.
    pub fn fill(view: &View, triangles: &[ScreenTriangle], rect: PixelRect) -> Result<Self> {
        let mut buffers = Self::cleared(view, rect)?;
        let mut order: Vec<u32> = (0..triangles.len() as u32).collect();
        if view.visibility == Visibility::ABuffer {
            // Opaque surfaces go first, so that nothing behind them enters a list.
            order.sort_by_key(|&index| is_blended(view, &triangles[index as usize]));
        }
        for index in order {
            buffers.draw(view, &triangles[index as usize], index);
        }
        Ok(buffers)
    }

    fn cleared(view: &View, rect: PixelRect) -> Result<Self> {
        let pixels = (rect.max - rect.min + 1).as_i64vec2().element_product() as usize;
        let samples = view.samples.len();
        let [mut opaque, mut front] = [Vec::new(), Vec::new()];
        let mut lists = Vec::new();
        resize(&mut opaque, pixels * samples, Hit::NONE)?;
        resize(&mut front, pixels * samples, Hit::NONE)?;
        resize(
            &mut lists,
            if view.blends() { pixels } else { 0 },
            Vec::new(),
        )?;
        Ok(Self {
            rect,
            samples,
            opaque,
            front,
            lists,
        })
    }

    fn draw(&mut self, view: &View, triangle: &ScreenTriangle, index: u32) {
        let plane = DepthPlane::of(triangle);
        let is_blended = is_blended(view, triangle);
        let is_painted = view.paints() && !triangle.is_stroke(view);

        raster::triangle(view, triangle, self.rect, |pixel, coverage| {
            if is_hole(view, triangle, pixel) {
                return;
            }
            let at = self.index(pixel);
            let mut shown = 0;
            for sample in samples_in(coverage) {
                let depth = plane.at(sample_position(view, pixel, sample));
                let hit = Hit {
                    depth,
                    primitive: triangle.primitive,
                    triangle: index,
                };
                let slot = at * self.samples + sample;
                // The painter has no depth test; its strokes are tested against the last coat.
                let rival = if view.paints() {
                    self.front[slot]
                } else {
                    self.opaque[slot]
                };
                if is_painted || hit.is_in_front_of(&rival) {
                    shown |= 1 << sample;
                    if is_painted || hit.is_in_front_of(&self.front[slot]) {
                        self.front[slot] = hit;
                    }
                    if !is_blended {
                        self.opaque[slot] = hit;
                    }
                }
            }
            match self.lists.get_mut(at) {
                Some(list) if is_blended && shown != 0 => {
                    list.push(Fragment {
                        triangle: index,
                        coverage: shown,
                    });
                }
                // Opaque paint covers the coats before it.
                Some(list) => list.retain_mut(|fragment| {
                    fragment.coverage &= !shown;
                    fragment.coverage != 0
                }),
                None => {}
            }
        });
    }

    /// A pixel's place in `lists`, and in any other row-by-row array over the rectangle.
    pub fn index(&self, pixel: IVec2) -> usize {
        let PixelRect { min, max } = self.rect;
        (pixel.y - min.y) as usize * (max.x - min.x + 1) as usize + (pixel.x - min.x) as usize
    }

    /// The opaque surface at each of a pixel's samples.
    pub fn opaque(&self, pixel: IVec2) -> &[Hit] {
        &self.opaque[self.index(pixel) * self.samples..][..self.samples]
    }

    /// The frontmost surface at each of a pixel's samples.
    pub fn front(&self, pixel: IVec2) -> &[Hit] {
        &self.front[self.index(pixel) * self.samples..][..self.samples]
    }

    /// A pixel's transparent fragments; once sorted, back to front.
    pub fn list(&self, pixel: IVec2) -> &[Fragment] {
        self.lists.get(self.index(pixel)).map_or(&[], Vec::as_slice)
    }
}

/// Whether what is behind the triangle shows through it.
pub(crate) fn is_blended(view: &View, triangle: &ScreenTriangle) -> bool {
    view.blends()
        && !triangle.is_stroke(view)
        && view
            .geometry
            .material_of(triangle.primitive)
            .is_transparent()
}

/// Whether a texture cuts the triangle away in this pixel.
pub(crate) fn is_hole(view: &View, triangle: &ScreenTriangle, pixel: IVec2) -> bool {
    if triangle.is_stroke(view) || !view.geometry.material_of(triangle.primitive).has_cutouts() {
        return false;
    }
    let alpha = shade::Surface::at(view, triangle, pixel).texels().w;
    if view.blends() {
        alpha == 0.0
    } else {
        alpha < 0.5
    }
}
