//! Two polygons, in-betweened vertex by vertex.

use glam::{DVec2, Vec4};

use crate::animate::film::Pixels;
use crate::base::error::require;
use crate::base::{memory, picture_file, srgb};
use crate::course::textbook::{Point, Untraced, fill};
use crate::{Result, Settings};

const MAX_VERTICES: usize = 10_000;
/// Samples along each side of a pixel.
const SAMPLES: i32 = 4;
/// The share of the picture that the polygons span.
const FILL: f64 = 0.9;

pub(crate) struct PolygonMorph {
    /// With equally many vertices, in the square from -1 to 1, which they touch.
    outlines: [Vec<DVec2>; 2],
    /// Half the size of the box around the outlines.
    reach: DVec2,
    colours: [[u8; 3]; 2],
}

impl PolygonMorph {
    /// The k-th vertex goes to the k-th, once the polygon with fewer has been given more.
    pub fn new(mut outlines: [Vec<DVec2>; 2], colours: [[u8; 3]; 2]) -> Result<Self> {
        for count in outlines.each_ref().map(Vec::len) {
            require!(
                (3..=MAX_VERTICES).contains(&count),
                "a polygon needs 3 to {MAX_VERTICES} vertices, but this has {count}"
            );
        }
        let nothing = [DVec2::INFINITY, DVec2::NEG_INFINITY];
        let [min, max] =
            (outlines.iter().flatten()).fold(nothing, |[min, max], &p| [min.min(p), max.max(p)]);
        let (centre, reach) = (min.midpoint(max), (max - min) / 2.0);
        require!(
            reach.min_element().is_normal(),
            "the polygons have no area: all their vertices lie on one line"
        );
        for vertex in outlines.iter_mut().flatten() {
            *vertex = (*vertex - centre) / reach.max_element();
        }
        let count = outlines[0].len().max(outlines[1].len());
        Ok(Self {
            outlines: outlines.map(|outline| subdivided(&outline, count)),
            reach: reach / reach.max_element(),
            colours,
        })
    }

    /// The in-between, filled by the even-odd rule, with y up.
    pub fn frame(&self, share: f64, settings: &Settings) -> Result<Pixels> {
        let opaque = |colour| srgb::decode_rgb(colour).extend(1.0);
        let ink = opaque(self.colours[0]).lerp(opaque(self.colours[1]), share as f32);
        let paper = settings.background.map_or(Vec4::ZERO, opaque);
        let all = SAMPLES * SAMPLES;
        let shade = |covered| paper.lerp(ink, covered as f32 / all as f32);
        let shades: Pixels = (0..=all)
            .map(shade)
            .map(srgb::encode_premultiplied)
            .collect();
        let (width, height) = (settings.width, settings.height);
        let coverage = self.coverage(share, width, height)?;
        let shade_of = |covered| shades[usize::from(covered)];
        memory::collect(coverage.into_iter().map(shade_of))
            .map_err(|_| picture_file::no_room(width, height))
    }

    /// How many of each pixel's samples are inside.
    fn coverage(&self, share: f64, width: u32, height: u32) -> Result<Vec<u8>> {
        let half = DVec2::new(width.into(), height.into()) * f64::from(SAMPLES) / 2.0;
        let scale = (half / self.reach).min_element() * FILL * DVec2::new(1.0, -1.0);
        let in_samples = |(first, second): (&DVec2, &DVec2)| {
            let at = first.lerp(*second, share) * scale + half - 0.5;
            Point::new(at.x, at.y)
        };
        let pairs = self.outlines[0].iter().zip(&self.outlines[1]);
        let outline: Vec<Point> = pairs.map(in_samples).collect();
        let mut coverage = picture_file::filled(0, width, height)?;
        let rows = 0..height as i32 * SAMPLES;
        fill::scanline(&[outline], rows, &mut Untraced, |y, run| {
            let row = (y / SAMPLES) as usize * width as usize;
            run.for_each(|x| coverage[row + (x / SAMPLES) as usize] += 1);
        });
        Ok(coverage)
    }
}

/// The same shape with `count` vertices. Each new one goes to the edge whose pieces are longest.
fn subdivided(outline: &[DVec2], count: usize) -> Vec<DVec2> {
    let ends = |edge: usize| (outline[edge], outline[(edge + 1) % outline.len()]);
    let edges = 0..outline.len();
    let lengths: Vec<f64> = (edges.clone().map(ends).map(|(a, b)| a.distance(b))).collect();
    let mut pieces = vec![1; outline.len()];
    for _ in outline.len()..count {
        let piece = |edge: &usize| lengths[*edge] / f64::from(pieces[*edge]);
        let longest = edges.clone().min_by(|a, b| piece(b).total_cmp(&piece(a)));
        pieces[longest.unwrap_or(0)] += 1;
    }
    let vertices = edges.map(ends).zip(pieces).flat_map(|((a, b), pieces)| {
        (0..pieces).map(move |k| a.lerp(b, f64::from(k) / f64::from(pieces)))
    });
    vertices.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn new_vertices_split_the_longest_edges_evenly() {
        let triangle = [[0.0, 0.0], [12.0, 0.0], [0.0, 5.0]].map(DVec2::from);
        let five = [[0.0, 0.0], [6.0, 0.0], [12.0, 0.0], [6.0, 2.5], [0.0, 5.0]];
        assert_eq!(subdivided(&triangle, 5), five.map(DVec2::from));
        assert_eq!(subdivided(&triangle, 3), triangle);
    }
}
