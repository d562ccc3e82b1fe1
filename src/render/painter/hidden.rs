//! Thins out a scene that is too tangled to sort whole. Ordinary models never come here.

use std::collections::BTreeMap;
use std::ops::Range;

use glam::{DVec2, IVec2};

use super::polygon::{Face, Polygons};
use super::screen::Screen;
use crate::render::PrimitiveId;
use crate::render::rules::screen::PixelRect;

/// The picture is examined in bands of about this many pixels, to bound the memory.
const BAND_PIXELS: i32 = 1 << 21;

/// For each triangle, the pixels in which no opaque one hides it, as sorted runs.
pub(super) struct Showing(BTreeMap<PrimitiveId, Vec<Run>>);

struct Run {
    y: i32,
    columns: Range<i32>,
}

impl Showing {
    pub fn find(screen: &Screen, polygons: &Polygons) -> Self {
        let faces: Vec<Face> = polygons.ids().flat_map(|id| polygons.faces(id)).collect();
        let (transparent, opaque): (Vec<&Face>, Vec<&Face>) = faces.iter().partition(|face| {
            let material = screen.view.material(face.triangle);
            material.is_transparent() || material.has_cutouts()
        });

        let mut showing = Self(BTreeMap::new());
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
                band.depth_test(face, |_, nearest| *nearest = Some(face));
            }
            for face in &transparent {
                band.depth_test(face, |pixel, _| showing.add(face, pixel));
            }
            for (pixel, nearest) in rect.pixels().zip(band.nearest.chunks(samples)) {
                for face in nearest.iter().flatten() {
                    showing.add(face, pixel);
                }
            }
        }
        for runs in showing.0.values_mut() {
            runs.sort_by_key(|run| run.y);
        }
        showing
    }

    fn add(&mut self, face: &Face, IVec2 { x, y }: IVec2) {
        let runs = self.0.entry(face.triangle).or_default();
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
    pub fn triangles(&self) -> Vec<PrimitiveId> {
        self.0.keys().copied().collect()
    }

    /// Whether a triangle shows within an outline.
    pub fn is_within(&self, screen: &Screen, triangle: PrimitiveId, outline: &[DVec2]) -> bool {
        let runs = self.0.get(&triangle).map_or(&[][..], Vec::as_slice);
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
    /// Calls `pass` for each sample at which `face` is in front of the nearest so far.
    fn depth_test(&mut self, face: &Face, mut pass: impl FnMut(IVec2, &mut Option<&'a Face>)) {
        let (screen, rect) = (self.screen, self.rect);
        // Coverage must be the back ends' own, or a sample's only visible face might be dropped.
        screen.scan(face.triangle, rect, |pixel, sample| {
            let index = ((pixel.y - rect.min.y) * screen.size.x + pixel.x) as usize;
            let nearest = &mut self.nearest[index * screen.samples.len() + sample];
            let at = pixel.as_dvec2() + screen.samples[sample];
            if nearest.is_none_or(|other| is_in_front(face, other, at)) {
                pass(pixel, nearest);
            }
        });
    }
}

fn is_in_front(face: &Face, other: &Face, sample: DVec2) -> bool {
    let slack = face.slack + other.slack;
    let wins_ties = face.triangle < other.triangle;
    let tolerance = if wins_ties { 1.0 - slack } else { 1.0 + slack };
    face.nearness.at(sample) > other.nearness.at(sample) * tolerance
}
