//! The grid, and the numbers along its edges.

use super::Paper;
use super::frame::Frame;
use crate::course::textbook::Point;
use crate::report::chart::{Axes, FAINT, GRID, Surface, text_width};

/// Squares smaller than this many pixels get no lines between them.
const SMALLEST_RULED: f64 = 5.0;

pub(super) fn draw(surface: &mut dyn Surface, frame: &Frame) {
    if frame.paper == Paper::Blank {
        return;
    }
    let Frame {
        world, page, em, ..
    } = *frame;
    let (scale, size) = (frame.scale(), 0.85 * em);
    let widest = world.min.x.abs().max(world.max.x.abs()).round();
    let least_gap = match frame.paper {
        Paper::Pixels => (text_width(&format!("-{widest}"), size) + 0.1 * em).max(1.3 * em),
        _ => (text_width(&format!("-{widest}"), size) + em).max(2.6 * em),
    };
    let whole = if frame.paper == Paper::Pixels {
        1.0
    } else {
        0.0
    };
    let steps = scale.map(|scale| round_step((least_gap / scale).max(whole)));

    let is_ruled = frame.paper == Paper::Pixels && scale.x >= SMALLEST_RULED;
    let (spacing, shift) = if is_ruled {
        (Point::new(1.0, 1.0), 0.5)
    } else {
        (steps, 0.0)
    };
    let corners = [page.min, page.max].map(Point::to_array);
    let mut axes = Axes {
        surface,
        corners,
        em,
    };
    let [min, max, spacing, steps] = [world.min, world.max, spacing, steps].map(Point::to_array);
    let place = |axis: usize, value| frame.to_page(Point::new(value, value)).to_array()[axis];
    for axis in 0..2 {
        for value in multiples(spacing[axis], min[axis] - shift, max[axis] - shift) {
            let colour = if value + shift == 0.0 { FAINT } else { GRID };
            axes.rule(axis, place(axis, value + shift), None, colour);
        }
    }
    let border = [0, 1, 2, 3, 0].map(|corner| page.outline()[corner]);
    axes.surface.stroke(&border, em / 14.0, None, FAINT);
    for axis in 0..2 {
        for value in multiples(steps[axis], min[axis], max[axis]) {
            if axis == 0 || value >= 0.0 || !matches!(frame.paper, Paper::Graph(_)) {
                axes.number(axis, place(axis, value), &numeral(value, steps[axis]));
            }
        }
    }
    if let Paper::Graph([across, up]) = frame.paper {
        axes.name(0, across);
        axes.name(1, up);
    }
}

/// The least of 1, 2 or 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    let mut steps = [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power);
    steps.find(|&step| step >= least).unwrap_or(10.0 * power)
}

fn multiples(step: f64, low: f64, high: f64) -> impl Iterator<Item = f64> {
    /// More than a page has room for, in case the step is lost in rounding.
    const ENOUGH: u32 = 4096;

    let first = (low / step).ceil();
    let all = (0..ENOUGH).map(move |count| (first + f64::from(count)) * step);
    all.take_while(move |&value| value <= high)
}

fn numeral(value: f64, step: f64) -> String {
    let places = (-step.log10().floor()).max(0.0) as usize;
    if value == 0.0 {
        "0".into()
    } else if places > 6 || step >= 1e6 {
        format!("{:e}", value as f32)
    } else {
        format!("{value:.places$}")
    }
}
