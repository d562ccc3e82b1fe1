//! Lines, circles, ellipses and fills, against their equations.

use std::collections::{BTreeSet, HashMap};
use std::num::NonZeroU32;

use geo::{Contains, Intersects};
use proptest::prelude::*;
use rasterlab::textbook::circle::Circle;
use rasterlab::textbook::ellipse::Ellipse;
use rasterlab::textbook::fill::{self, Canvas, Connect};
use rasterlab::textbook::line::{self, Tie};
use rasterlab::textbook::{Pixel, Point, Scalar, Steps, Trace, Untraced, Value};

use crate::clipping::{outline, to_geo};
use crate::{exact, seeded};

fn plotted(draw: impl FnOnce(&mut dyn FnMut(Pixel))) -> Vec<Pixel> {
    let mut pixels = Vec::new();
    draw(&mut |pixel| pixels.push(pixel));
    pixels
}

fn lines(from: Pixel, to: Pixel, tie: Tie, trace: &mut impl Trace) -> [Vec<Pixel>; 4] {
    let partitions = NonZeroU32::new(1 + to.x.unsigned_abs() % 7).unwrap();
    [
        plotted(|plot| line::dda(from, to, trace, plot)),
        plotted(|plot| line::bresenham(from, to, tie, trace, plot)),
        plotted(|plot| line::midpoint(from, to, tie, trace, plot)),
        plotted(|plot| line::parallel(from, to, tie, partitions, trace, plot)),
    ]
}

fn check_line(from: Pixel, to: Pixel) {
    let d = to.map(i64::from) - from.map(i64::from);
    let steps = d.x.abs().max(d.y.abs());
    for &tie in Tie::ALL {
        let all = lines(from, to, tie, &mut Untraced);
        assert!(all[1] == all[2] && all[1] == all[3], "{from} to {to}");
        for pixels in all {
            assert_eq!(pixels.len() as i64, steps + 1);
            for (k, pixel) in (0..).zip(pixels) {
                // The true line is at from + d·k/steps.
                let at = pixel.map(i64::from) - from.map(i64::from);
                let error = at.map(|at| at * steps.max(1)) - d.map(|d| d * k);
                assert!(
                    2 * error.x.abs().max(error.y.abs()) <= steps,
                    "{pixel} of {from} to {to}"
                );
            }
        }
    }
}

#[test]
fn every_short_line_is_within_half_a_pixel_in_all_octants() {
    for x in -17..=17 {
        (-17..=17).for_each(|y| check_line(Pixel::new(2, -3), Pixel::new(2 + x, y - 3)));
    }
    check_line(
        Pixel::new(i32::MAX, i32::MIN),
        Pixel::new(i32::MAX - 9, i32::MIN + 4),
    );
}

/// Fails the test if anything is reported to it.
struct Off;

impl Trace for Off {
    fn is_on(&self) -> bool {
        false
    }

    fn table(&mut self, title: String) {
        panic!("{title}");
    }

    fn note(&mut self, text: String) {
        panic!("{text}");
    }

    fn step(&mut self, cells: Vec<(&'static str, Value)>) {
        panic!("{cells:?}");
    }
}

#[test]
fn tracing_changes_no_pixel_and_is_not_done_when_off() {
    let (from, to) = (Pixel::new(3, 1), Pixel::new(-8, 20));
    assert_eq!(
        lines(from, to, Tie::Diagonal, &mut Off),
        lines(from, to, Tie::Diagonal, &mut Steps::new())
    );
    assert_eq!(circles(9, &mut Off), circles(9, &mut Steps::new()));
    assert_eq!(ellipses(9, 4, &mut Off), ellipses(9, 4, &mut Steps::new()));
}

fn circles(radius: i32, trace: &mut impl Trace) -> [Vec<Pixel>; 6] {
    let circle = Circle::new(Pixel::new(0, 0), radius).unwrap();
    [
        plotted(|plot| circle.midpoint(trace, plot)),
        plotted(|plot| circle.second_order(trace, plot)),
        plotted(|plot| circle.bresenham(trace, plot)),
        plotted(|plot| circle.bresenham_hdv(trace, plot)),
        plotted(|plot| circle.cartesian(trace, plot)),
        plotted(|plot| circle.polar(trace, plot)),
    ]
}

fn ellipses(a: i32, b: i32, trace: &mut impl Trace) -> [Vec<Pixel>; 5] {
    let ellipse = Ellipse::new(Pixel::new(0, 0), a, b).unwrap();
    [
        plotted(|plot| ellipse.midpoint(trace, plot)),
        plotted(|plot| ellipse.second_order(trace, plot)),
        plotted(|plot| ellipse.bresenham(trace, plot)),
        plotted(|plot| ellipse.cartesian(trace, plot)),
        plotted(|plot| ellipse.polar(trace, plot)),
    ]
}

/// Each pixel comes once, the ends of both axes are there, and there is no gap.
#[track_caller]
fn assert_closed_curve(pixels: &[Pixel], a: i32, b: i32, what: &str) {
    let mut unreached: BTreeSet<_> = pixels.iter().copied().collect();
    assert_eq!(unreached.len(), pixels.len(), "{what} repeats a pixel");
    for end in [[a, 0], [-a, 0], [0, b], [0, -b]] {
        assert!(unreached.contains(&end.into()), "{what} lacks {end:?}");
    }
    let mut reached = vec![pixels[0]];
    while let Some(pixel) = reached.pop() {
        let around = (0..9).map(|k| pixel + Pixel::new(k % 3 - 1, k / 3 - 1));
        reached.extend(around.filter(|next| unreached.remove(next)));
    }
    assert!(unreached.is_empty(), "{what} has a gap");
}

#[test]
fn circles_are_closed_and_near_the_true_one() {
    for radius in (0..=60).chain([257, 1000]) {
        let all = circles(radius, &mut Untraced);
        assert!(all[0] == all[1] && all[0] == all[2], "radius {radius}");
        for (index, pixels) in all.iter().enumerate() {
            let what = format!("circle {index} of radius {radius}");
            assert_closed_curve(pixels, radius, radius, &what);
            // The polar form rounds both coordinates; the others round one.
            let limit = if index == 5 { 0.5f64.sqrt() } else { 0.5 };
            let error = |pixel: &Pixel| (pixel.map(f64::from).length() - f64::from(radius)).abs();
            assert!(pixels.iter().all(|pixel| error(pixel) <= limit), "{what}");
        }
    }
}

#[test]
fn ellipses_are_closed_and_near_the_true_one_however_thin() {
    let small = (0..=16).flat_map(|a| (0..=16).map(move |b| (a, b)));
    for (a, b) in small.chain([(100, 1), (1, 100), (200, 3), (3, 200), (150, 70)]) {
        let all = ellipses(a, b, &mut Untraced);
        assert_eq!(all[0], all[1], "radii {a} and {b}");
        let count = 16 * a.max(b).max(1);
        let quadrant: Vec<Point> = (0..=count)
            .map(|k| (f64::from(k) / f64::from(count) * std::f64::consts::FRAC_PI_2).sin_cos())
            .map(|(sin, cos)| Point::new(f64::from(a) * cos, f64::from(b) * sin))
            .collect();
        for (index, pixels) in all.iter().enumerate() {
            let what = format!("ellipse {index} of radii {a} and {b}");
            assert_closed_curve(pixels, a, b, &what);
            for pixel in pixels.iter().filter(|pixel| pixel.x >= 0 && pixel.y >= 0) {
                let is_near = |&at: &Point| (at - pixel.map(f64::from)).length() <= 0.75;
                assert!(quadrant.iter().any(is_near), "{what} strays to {pixel}");
            }
        }
    }
}

fn filled<T: Scalar>(corners: &[Point<T>]) -> Vec<Pixel> {
    let mut pixels = Vec::new();
    fill::scanline(&[corners], -99..99, &mut Untraced, |y, span| {
        pixels.extend(span.map(|x| Pixel::new(x, y)))
    });
    pixels.sort();
    pixels
}

struct Letters(HashMap<Pixel, char>);

impl Canvas for Letters {
    type Colour = char;

    fn get(&self, pixel: Pixel) -> Option<char> {
        self.0.get(&pixel).copied()
    }

    fn set(&mut self, pixel: Pixel, colour: char) {
        self.0.insert(pixel, colour);
    }
}

#[test]
fn boundary_fill_crosses_other_colours_and_flood_fill_does_not() {
    let after = |fill: &dyn Fn(&mut Letters)| {
        let mut row = Letters(
            (0..)
                .map(|x| Pixel::new(x, 0))
                .zip("..o.#.".chars())
                .collect(),
        );
        fill(&mut row);
        (0..6).map(|x| row.0[&Pixel::new(x, 0)]).collect::<String>()
    };
    let seed = Pixel::new(0, 0);
    assert_eq!(
        after(&|row| fill::boundary(row, seed, 'x', '#', Connect::Four, &mut Off)),
        "xxxx#."
    );
    assert_eq!(
        after(&|row| fill::flood(row, seed, 'x', Connect::Four, &mut Off)),
        "xxo.#."
    );
    assert_eq!(
        after(&|row| fill::flood(row, seed, '.', Connect::Four, &mut Off)),
        "..o.#."
    );
}

#[test]
fn a_seed_fill_needs_no_deep_stack() {
    let mut row = Letters((0..200_000).map(|x| (Pixel::new(x, 0), '.')).collect());
    fill::flood(
        &mut row,
        Pixel::new(0, 0),
        'x',
        Connect::Four,
        &mut Untraced,
    );
    assert!(row.0.values().all(|&colour| colour == 'x'));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn long_lines_are_within_half_a_pixel(from in [-900..900, -900..900], to in [-900..900, -900..900]) {
        check_line(from.into(), to.into());
    }

    /// A square is cut into a fan of triangles about a point, which may be on its edge.
    #[test]
    fn neighbouring_polygons_fill_each_pixel_once(hub in [0..=24, 0..=24], cuts in [0..=24, 0..=24, 0..=24, 0..=24]) {
        let rim = [[0, 0], [cuts[0], 0], [24, 0], [24, cuts[1]], [24, 24], [cuts[2], 24], [0, 24], [0, cuts[3]]];
        let (mut by_fractions, mut by_floats) = (Vec::new(), Vec::new());
        for k in 0..rim.len() {
            let triangle = [hub, rim[k], rim[(k + 1) % rim.len()]];
            by_fractions.extend(filled(&triangle.map(|corner| exact(corner) / 3.into())));
            by_floats.extend(filled(&triangle.map(|corner| Point::from(corner).map(f64::from) / 2.0)));
        }
        for (mut pixels, side) in [(by_fractions, 8), (by_floats, 12)] {
            pixels.sort();
            let square: Vec<_> = (0..side * side).map(|k| Pixel::new(k / side, k % side)).collect();
            prop_assert_eq!(pixels, square);
        }
    }

    #[test]
    fn a_scan_fills_the_inside_by_rows_or_by_columns(corners in outline(9)) {
        let points: Vec<_> = corners.iter().copied().map(exact).collect();
        let pixels = filled(&points);
        let shape = to_geo(&points);
        for pixel in (0..100).map(|k| Pixel::new(k / 10, k % 10)) {
            let centre = geo::Point::new(f64::from(pixel.x), f64::from(pixel.y));
            if !shape.exterior().intersects(&centre) {
                prop_assert_eq!(pixels.contains(&pixel), shape.contains(&centre), "{}", pixel);
            }
        }
        let mut by_columns = Vec::new();
        fill::scanline_by_columns(&[points], -99..99, &mut Untraced, |x, span| by_columns.extend(span.map(|y| Pixel::new(x, y))));
        prop_assert_eq!(by_columns, pixels);
    }
}
