//! The grid, and the numbers along its edges.

use super::frame::Frame;
use super::surface::{Surface, text_width};
use super::{Ink, Paper, closed};
use crate::course::textbook::Point;
use crate::report::sheet::{Anchor, Rgba};

const GRID: Rgba = [0xdd, 0xe1, 0xe6, 0xff];
const NUMBERS: Rgba = [0x4d, 0x55, 0x5e, 0xff];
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
    let mut rule = |ends: [Point; 2], is_axis: bool| {
        let colour = if is_axis { Ink::Faint.colour() } else { GRID };
        surface.stroke(&ends.map(|end| frame.to_page(end)), em / 18.0, None, colour);
    };
    for x in multiples(spacing.x, world.min.x - shift, world.max.x - shift).map(|x| x + shift) {
        rule(
            [world.min.y, world.max.y].map(|y| Point::new(x, y)),
            x == 0.0,
        );
    }
    for y in multiples(spacing.y, world.min.y - shift, world.max.y - shift).map(|y| y + shift) {
        rule(
            [world.min.x, world.max.x].map(|x| Point::new(x, y)),
            y == 0.0,
        );
    }
    surface.stroke(
        &closed(page.corners().into()),
        em / 14.0,
        None,
        Ink::Faint.colour(),
    );

    for x in multiples(steps.x, world.min.x, world.max.x) {
        let at = frame.to_page(Point::new(x, world.min.y)) + Point::new(0.0, 1.15 * em);
        surface.write(at, &numeral(x, steps.x), size, Anchor::Middle, NUMBERS);
    }
    let is_graph = matches!(frame.paper, Paper::Graph(_));
    for y in multiples(steps.y, world.min.y, world.max.y).filter(|&y| y >= 0.0 || !is_graph) {
        let at = frame.to_page(Point::new(world.min.x, y)) + Point::new(-0.4, 0.3) * em;
        surface.write(at, &numeral(y, steps.y), size, Anchor::End, NUMBERS);
    }
    if let Paper::Graph([across, up]) = frame.paper {
        let below = Point::new(page.centre().x, page.max.y + 2.3 * em);
        surface.write(below, across, em, Anchor::Middle, NUMBERS);
        surface.write(
            page.min + Point::new(-2.0, -0.4) * em,
            up,
            em,
            Anchor::Start,
            NUMBERS,
        );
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
