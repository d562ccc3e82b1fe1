//! Line types. Dashes are measured along the path, so they are as long on a diagonal as on the
//! level, and carry on round corners.

use super::path::Path;
use super::{Cap, Pen, Style};
use crate::course::textbook::clip_line::liang_barsky;
use crate::course::textbook::{Point, Untraced, Window};

/// A dash that is all caps still needs a direction.
const SHORTEST_DASH: f64 = 1e-3;

/// One period of a line type, in samples.
pub(super) struct Dashes {
    /// Where each dash starts and ends.
    spans: Vec<[f64; 2]>,
    period: f64,
}

impl Dashes {
    /// `None` for a solid line.
    pub fn of(style: &Style, scale: i32) -> Option<Self> {
        let unit = style.width.max(1.0) * f64::from(scale);
        let (mut spans, mut period) = (Vec::new(), 0.0);
        for &[dash, gap] in style.dash_lengths().as_chunks().0 {
            spans.push([period, period + dash * unit]);
            period += (dash + gap) * unit;
        }
        (!spans.is_empty()).then_some(Self { spans, period })
    }

    /// Shortens each dash by what its caps will add, so that a dot with round caps is a disc.
    pub fn less_caps(mut self, style: &Style, scale: i32) -> Self {
        if style.cap != Cap::Butt || matches!(style.pen, Pen::Round | Pen::Square) {
            for [start, end] in &mut self.spans {
                *end = (*end - style.width * f64::from(scale)).max(*start + SHORTEST_DASH);
            }
        }
        self
    }

    /// Whether a step along the path ends on a dash, or passes over a whole one.
    pub fn marks(&self, [before, now]: [f64; 2]) -> bool {
        let phase = now.rem_euclid(self.period);
        self.spans.iter().any(|&[start, end]| {
            let since_start = (phase - start).rem_euclid(self.period);
            since_start < (end - start).max(now - before)
        })
    }

    /// Calls `draw` with each dash of a path, as far as it is within `bounds`.
    pub fn cut(&self, path: &Path, bounds: &Window, mut draw: impl FnMut(&Path)) {
        let mut dash = Path {
            points: Vec::new(),
            is_closed: false,
            is_curved: path.is_curved,
        };
        let mut travelled = 0.0;
        for [from, to] in path.segments() {
            let length = (to - from).length();
            let visible = liang_barsky([from, to], bounds, &mut Untraced);
            let reach = visible.map(|ends| ends.map(|end| travelled + (end - from).length()));
            for span in reach.into_iter().flat_map(|reach| self.within(reach)) {
                let [start, end] = span.map(|at| from.lerp(to, (at - travelled) / length));
                if dash.points.last().is_none_or(|&last| is_apart(last, start)) {
                    draw(&dash);
                    dash.points = vec![start];
                }
                if is_apart(start, end) {
                    dash.points.push(end);
                } else if dash.points.len() == 1 {
                    dash.points.clear();
                }
            }
            travelled += length;
        }
        draw(&dash);
    }

    /// The parts of dashes between two distances along the path.
    fn within(&self, [near, far]: [f64; 2]) -> impl Iterator<Item = [f64; 2]> {
        let periods = (near / self.period) as u64..=(far / self.period) as u64;
        periods.flat_map(move |count| {
            let offset = count as f64 * self.period;
            (self.spans.iter())
                .map(move |[start, end]| [(offset + start).max(near), (offset + end).min(far)])
                .filter(|[start, end]| start < end)
        })
    }
}

fn is_apart(a: Point, b: Point) -> bool {
    (a - b).length() > SHORTEST_DASH / 100.0
}
