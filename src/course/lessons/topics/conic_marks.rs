//! The plot of a circle or an ellipse.

use std::collections::HashSet;
use std::f64::consts::TAU;

use super::conic_tables::{IMAGES, Start};
use super::pixels::Pixels;
use crate::course::lessons::plot::{self, Ink, Plot, Shape};
use crate::course::lessons::run::{early_rows, rows};
use crate::course::textbook::{Pixel, Point};

/// The curve about a centre with these two half axes.
pub(super) fn add_curve(plot: &mut Plot, centre: Point, [first, second]: [Point; 2]) {
    const SIDES: u32 = 256;

    let around = (0..=SIDES).map(|side| {
        let (sin, cos) = libm::sincos(TAU * f64::from(side) / f64::from(SIDES));
        centre + first * cos + second * sin
    });
    plot.add(Ink::Reference, Shape::Line(around.collect()));
    plot.add(Ink::Reference, Shape::Dot(centre));
    plot.key(Ink::Reference, "true curve");
}

/// The pixels over the true curve, with those that the table works out set apart from their
/// mirror images. The handles are the centre and the ends of the radii.
pub(super) fn plot(
    pixels: &Pixels,
    centre: Pixel,
    radii: Pixel,
    start: Start,
    is_midpoint: bool,
) -> Plot {
    let first = pixels.plotted[0].0.map(f64::from);
    let worked: HashSet<Pixel> = (rows(&pixels.steps).flat_map(|row| row.flat_points(&["pixel"])))
        .chain([first])
        .map(|at| at.map(|coordinate| coordinate as i32))
        .collect();
    let mirrored = Ink::Series(4);
    let mut plot = pixels.plot();
    for mark in &mut plot.marks {
        if matches!(mark.shape, Shape::Cell(pixel) if !worked.contains(&pixel)) {
            mark.ink = mirrored;
        }
    }
    plot.key(mirrored, "their mirror images");

    let (centre, Point { x: a, y: b }) = (centre.map(f64::from), radii.map(f64::from));
    let axes = [Point::new(a, 0.0), Point::new(0.0, b)];
    add_curve(&mut plot, centre, axes);
    plot.handles = vec![centre, centre + axes[0], centre + axes[1]];
    // Beyond this line the curve is steeper than the diagonal.
    let turn = Shape::Rule([centre, centre + Point::new(a * a, b * b)]);
    plot.add(Ink::Faint, turn).during(0, usize::MAX);

    let [east, south] = [[1.0, 0.0], [0.0, -1.0]].map(|way| start.swap(Point::from(way)));
    let mut last = first;
    for row in early_rows(&pixels.steps) {
        for (name, ..) in IMAGES {
            for image in row.flat_points(&[name]) {
                plot.point_at_step(row.number, Ink::Current, image, row.printed(name));
            }
        }
        let Some(pixel) = row.flat_points(&["pixel"]).pop() else {
            continue;
        };
        let moves = match (row.get("error"), row.title()) {
            _ if row.get("decision").is_none() => vec![],
            (Some(_), _) => vec![east, east + south, south],
            (_, "Region 2") => vec![south, east + south],
            _ => vec![east, east + south],
        };
        for &way in &moves {
            plot.at_step(row.number, Ink::Input, plot::square(last + way));
            plot.key(
                Ink::Input,
                if is_midpoint {
                    "candidates"
                } else {
                    "candidates and their errors"
                },
            );
        }
        let f = |at: Point| {
            let Point { x, y } = at - centre;
            if a == b && !row.title().starts_with("Region") {
                x * x + y * y - a * a
            } else {
                (b * x).powi(2) + (a * y).powi(2) - (a * b).powi(2)
            }
        };
        if moves.is_empty() {
            let part = |exact, whole| row.number(exact).or(row.number(whole)).unwrap_or_default();
            let exact = centre + Point::new(part("exact_x", "x"), part("exact_y", "y"));
            plot.at_step(row.number, Ink::Alert, Shape::Dashes(vec![centre, exact]));
            plot.point_at_step(row.number, Ink::Alert, exact, format!("{exact:#}"));
            plot.key(Ink::Alert, "before rounding");
        } else if is_midpoint {
            let midpoint = last + (moves[0] + moves[1]) / 2.0;
            let side = if f(midpoint) < 0.0 {
                "inside"
            } else {
                "outside"
            };
            plot.point_at_step(row.number, Ink::Alert, midpoint, side.into());
            plot.key(Ink::Alert, "midpoint");
        } else {
            for way in moves {
                let error =
                    Shape::CellText((last + way).map(|at| at as i32), f(last + way).to_string());
                plot.at_step(row.number, Ink::Input, error);
            }
        }
        last = pixel;
    }
    plot
}
