//! Thins out a scene that is too tangled to sort whole. Ordinary models never come here.

use glam::{DVec2, IVec2};

use super::polygon::{Face, Polygons};
use super::screen::Screen;
use crate::render::SUBPIXELS;
use crate::render::reference::raster;
use crate::render::rules::clip;
use crate::render::rules::screen::{ScreenTriangle, Window};

/// The picture is examined in bands of about this many pixels, to bound the memory.
const BAND_PIXELS: i32 = 1 << 21;

/// The triangles that no opaque one hides at some sample, in file order.
pub(super) fn triangles_that_show(screen: &Screen, polygons: &Polygons) -> Vec<u32> {
    let geometry = screen.view.geometry;
    let (transparent, opaque): (Vec<&Face>, Vec<&Face>) = (polygons.ids())
        .map(|id| &polygons[id].face)
        .partition(|face| geometry.material_of(face.triangle).is_transparent());

    let mut shows = vec![false; geometry.triangles.len()];
    let height = (BAND_PIXELS / screen.size.x).min(screen.size.y);
    for top in (0..screen.size.y).step_by(height as usize) {
        let mut band = Band {
            screen,
            window: Window {
                min: IVec2::new(0, top),
                max: IVec2::new(screen.size.x, top + height) - 1,
            },
            nearest: vec![None; (screen.size.x * height) as usize * screen.samples.len()],
        };
        for &face in &opaque {
            band.contest(face, |holder| *holder = Some(face));
        }
        for face in &transparent {
            band.contest(face, |_| shows[face.triangle as usize] = true);
        }
        for face in band.nearest.into_iter().flatten() {
            shows[face.triangle as usize] = true;
        }
    }
    let numbers = 0..shows.len() as u32;
    numbers.filter(|&number| shows[number as usize]).collect()
}

/// Some rows of the picture, with the nearest opaque face at each sample.
struct Band<'a> {
    screen: &'a Screen<'a>,
    window: Window,
    nearest: Vec<Option<&'a Face>>,
}

impl<'a> Band<'a> {
    /// Calls `win` for each sample at which `face` is in front of the nearest so far.
    fn contest(&mut self, face: &Face, mut win: impl FnMut(&mut Option<&'a Face>)) {
        let (screen, view, window) = (self.screen, self.screen.view, self.window);
        let mut visit = |pixel: IVec2, coverage| {
            let index = ((pixel.y - window.min.y) * screen.size.x + pixel.x) as usize;
            for sample in raster::samples_in(coverage) {
                let at = raster::sample_position(view, pixel, sample).as_dvec2();
                let holder = &mut self.nearest[index * screen.samples.len() + sample];
                if holder.is_none_or(|other| is_in_front(face, other, at / f64::from(SUBPIXELS))) {
                    win(holder);
                }
            }
        };
        // Coverage must be the back ends' own, or a sample's only visible face might be dropped.
        clip::triangle(view, screen.rounded_corners(face.triangle), |part| {
            let part = ScreenTriangle::project(view, face.triangle, part);
            raster::triangle(view, &part, window, &mut visit);
        });
    }
}

fn is_in_front(face: &Face, other: &Face, sample: DVec2) -> bool {
    let slack = face.slack + other.slack;
    let wins_ties = face.triangle < other.triangle;
    let handicap = if wins_ties { 1.0 - slack } else { 1.0 + slack };
    face.nearness.at(sample) > other.nearness.at(sample) * handicap
}
