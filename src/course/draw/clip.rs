//! The clip region. Every shape reaches the raster as horizontal spans, so each scan line is
//! clipped once, by Cyrus-Beck, and spans are cut to what is left of it. Wide lines, fills and
//! text then all stop exactly at the region's edge, and dashes do not shift.

use std::ops::Range;

use super::check_room;
use super::path::snap;
use crate::Result;
use crate::course::textbook::clip_line::cyrus_beck_concave;
use crate::course::textbook::clip_polygon::Keep;
use crate::course::textbook::{Pixel, Point, Polygon, Untraced, edges};

type Span = Range<i32>;

/// The samples that may be painted: for each row, spans from left to right that do not touch.
#[derive(Debug)]
pub(super) struct Clip {
    width: i32,
    rows: Vec<Vec<Span>>,
}

impl Clip {
    pub fn whole(size: Pixel) -> Result<Self> {
        check_room(64 * size.y as usize)?;
        Ok(Self {
            width: size.x,
            rows: vec![std::iter::once(0..size.x).collect(); size.y as usize],
        })
    }

    /// What is left on one side of a window, whose edges count as inside.
    pub fn narrowed(&self, window: &Polygon, keep: Keep) -> Result<Self> {
        // Two crossings of a row make a span.
        let rows = self.rows.len();
        let crossings =
            edges(window.corners()).map(|[a, b]| ((a.y - b.y).abs() as usize + 1).min(rows));
        let spans = crossings.sum::<usize>() + self.rows.iter().map(Vec::len).sum::<usize>();
        check_room(80 * rows + 2 * size_of::<Span>() * spans)?;
        let heights = window.corners().iter().map(|corner| corner.y);
        let reach = heights.clone().fold(f64::MAX, f64::min)..=heights.fold(f64::MIN, f64::max);
        let row = |y: i32| {
            let mut kept = Vec::new();
            if reach.contains(&f64::from(y)) {
                kept = self.spans_inside(window, y);
            }
            if keep == Keep::Outside {
                kept = self.complement(&kept);
            }
            let parts = kept.into_iter().flat_map(|span| self.cut(y, span));
            parts.collect()
        };
        Ok(Self {
            width: self.width,
            rows: (0..rows as i32).map(row).collect(),
        })
    }

    fn spans_inside(&self, window: &Polygon, y: i32) -> Vec<Span> {
        let scan_line = [-1, self.width].map(|x| Point::new(x, y).map(f64::from));
        let mut spans: Vec<Span> = Vec::new();
        for [from, to] in cyrus_beck_concave(scan_line, window, &mut Untraced) {
            let span = snap(from.x).ceil() as i32..snap(to.x).floor() as i32 + 1;
            match spans.last_mut() {
                Some(last) if span.start <= last.end => last.end = span.end,
                _ if span.is_empty() => {}
                _ => spans.push(span),
            }
        }
        spans
    }

    fn complement(&self, spans: &[Span]) -> Vec<Span> {
        let starts = [0].into_iter().chain(spans.iter().map(|span| span.end));
        let ends = spans.iter().map(|span| span.start).chain([self.width]);
        starts.zip(ends).map(|(start, end)| start..end).collect()
    }

    /// The parts of a span that may be painted.
    pub fn cut(&self, y: i32, span: Span) -> impl Iterator<Item = Span> {
        let row = usize::try_from(y).ok().and_then(|y| self.rows.get(y));
        (row.into_iter().flatten())
            .map(move |open| open.start.max(span.start)..open.end.min(span.end))
            .filter(|part| !part.is_empty())
    }

    pub fn contains(&self, Pixel { x, y }: Pixel) -> bool {
        self.cut(y, x..x.saturating_add(1)).next().is_some()
    }

    /// Whether a span of one of the raster's rows loses nothing, unless to the raster's own ends.
    pub fn spares(&self, y: i32, span: Span) -> bool {
        let span = span.start.max(0)..span.end.min(self.width);
        span.is_empty() || self.cut(y, span.clone()).next() == Some(span)
    }
}
