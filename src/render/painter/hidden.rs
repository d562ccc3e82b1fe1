//! Thins out a scene that is too tangled to sort whole. Ordinary models never come here.

use std::ops::Range;

use glam::{DVec2, IVec2};

use super::polygon::{Face, Polygons};
use super::screen::Screen;
use crate::render::SUBPIXELS;
use crate::render::reference::raster;
use crate::render::rules::clip;
use crate::render::rules::screen::{PixelRect, ScreenTriangle};

/// The picture is examined in bands of about this many pixels, to bound the memory.
const BAND_PIXELS: i32 = 1 << 21;

/// For each triangle, the pixels in which no opaque one hides it, as sorted runs.
pub(super) struct Showing(Vec<Vec<Run>>);

struct Run {
    y: i32,
    columns: Range<i32>,
}

impl Showing {
    pub fn find(screen: &Screen, polygons: &Polygons) -> Self {
        let geometry = screen.view.geometry;
        let (transparent, opaque): (Vec<&Face>, Vec<&Face>) = (polygons.ids())
            .map(|id| &polygons[id].face)
            .partition(|face| geometry.material_of(face.triangle).is_transparent());

        let mut showing = Self(geometry.triangles.iter().map(|_| Vec::new()).collect());
        let height = (BAND_PIXELS / screen.size.x).min(screen.size.y);
        for top in (0..screen.size.y).step_by(height as usize) {
            let rect = PixelRect {
                min: IVec2::new(0, top),
                max: IVec2::new(screen.size.x, top + height).min(screen.size) - 1,
            };
            let samples = screen.samples.len();
            let mut band = Band {
                screen,
                rect,
                nearest: vec![None; (screen.size.x * height) as usize * samples],
            };
            for &face in &opaque {
                band.contest(face, |_, holder| *holder = Some(face));
            }
            for face in &transparent {
                band.contest(face, |pixel, _| showing.add(face, pixel));
            }
            for (pixel, holders) in rect.pixels().zip(band.nearest.chunks(samples)) {
                for face in holders.iter().flatten() {
                    showing.add(face, pixel);
                }
            }
        }
        for runs in &mut showing.0 {
            runs.sort_by_key(|run| run.y);
        }
        showing
    }

    fn add(&mut self, face: &Face, IVec2 { x, y }: IVec2) {
        let runs = &mut self.0[face.triangle as usize];
        match runs.last_mut() {
            Some(run) if run.y == y && (x..=x + 1).contains(&run.columns.end) => {
                run.columns.end = x + 1;
            }
            _ => runs.push(Run {
                y,
                columns: x..x + 1,
            }),
        }
    }

    /// Those that show anywhere, in file order.
    pub fn triangles(&self) -> impl Iterator<Item = u32> {
        let numbered = (0..).zip(&self.0);
        numbered.filter_map(|(number, runs)| (!runs.is_empty()).then_some(number))
    }

    /// Whether a triangle shows within an outline.
    pub fn is_within(&self, screen: &Screen, triangle: u32, outline: &[DVec2]) -> bool {
        let runs = &self.0[triangle as usize];
        screen.samples_in(outline).any(|(y, columns)| {
            let from_row = &runs[runs.partition_point(|run| run.y < y)..];
            let mut in_row = from_row.iter().take_while(|run| run.y == y);
            in_row.any(|run| run.columns.start < columns.end && columns.start < run.columns.end)
        })
    }
}

/// Some rows of the picture, with the nearest opaque face at each sample.
struct Band<'a> {
    screen: &'a Screen<'a>,
    rect: PixelRect,
    nearest: Vec<Option<&'a Face>>,
}

impl<'a> Band<'a> {
    /// Calls `win` for each sample at which `face` is in front of the nearest so far.
    fn contest(&mut self, face: &Face, mut win: impl FnMut(IVec2, &mut Option<&'a Face>)) {
        let (screen, view, rect) = (self.screen, self.screen.view, self.rect);
        let mut visit = |pixel: IVec2, coverage| {
            let index = ((pixel.y - rect.min.y) * screen.size.x + pixel.x) as usize;
            for sample in raster::samples_in(coverage) {
                let at = raster::sample_position(view, pixel, sample).as_dvec2();
                let holder = &mut self.nearest[index * screen.samples.len() + sample];
                if holder.is_none_or(|other| is_in_front(face, other, at / f64::from(SUBPIXELS))) {
                    win(pixel, holder);
                }
            }
        };
        // Coverage must be the back ends' own, or a sample's only visible face might be dropped.
        clip::triangle(view, screen.rounded_corners(face.triangle), |part| {
            let part = ScreenTriangle::project(view, face.triangle, part);
            raster::triangle(view, &part, rect, &mut visit);
        });
    }
}

fn is_in_front(face: &Face, other: &Face, sample: DVec2) -> bool {
    let slack = face.slack + other.slack;
    let wins_ties = face.triangle < other.triangle;
    let handicap = if wins_ties { 1.0 - slack } else { 1.0 + slack };
    face.nearness.at(sample) > other.nearness.at(sample) * handicap
}
