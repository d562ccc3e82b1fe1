//! `trace light` with several points: Gouraud beside Phong.

use crate::Result;
use crate::course::lessons::input::Exact3;
use crate::course::lessons::plot::{Ink, Paper, Plot, Shape};
use crate::course::lessons::run::{Run, check_step_count};
use crate::course::textbook::light::{Lighting, Shaded};
use crate::course::textbook::{Number, Point, Scalar, Steps, Untraced};

/// About how many samples make the plot's curves and strips look smooth.
const SMOOTH: usize = 240;
/// A peak of Phong's that is this share of the brightest above Gouraud counts as missed.
const NOTICEABLE: f64 = 0.05;

pub(super) fn run(
    lighting: &Lighting<Number>,
    vertices: &[(Exact3, Exact3)],
    pixels: usize,
) -> Result<Run> {
    let spans = vertices.len() - 1;
    check_step_count(pixels as f64 * spans as f64 * lighting.lights.len() as f64)?;
    let mut steps = Steps::new();
    let line = lighting.scan_line(vertices, pixels, &mut steps)?;
    let [gouraud, phong] = intensities(&line);
    let top = phong.iter().copied().fold(f64::MIN_POSITIVE, f64::max);

    // The eye sees a band wherever the slope of the intensity jumps.
    let bends = |&pixel: &usize| {
        (gouraud[pixel - 1] + gouraud[pixel + 1] - 2.0 * gouraud[pixel]).abs() > 1e-9 * top
    };
    let bands: Vec<usize> = (1..spans)
        .map(|vertex| vertex * pixels)
        .filter(bends)
        .collect();
    let shortfall = |pixel: usize| phong[pixel] - gouraud[pixel];
    let is_peak = |&pixel: &usize| phong[pixel] >= phong[pixel - 1].max(phong[pixel + 1]);
    let missed = (1..line.len() - 1)
        .filter(|pixel| is_peak(pixel) && shortfall(*pixel) > NOTICEABLE * top)
        .max_by(|&a, &b| shortfall(a).total_cmp(&shortfall(b)));

    let detail = SMOOTH.div_ceil(spans);
    let smooth = lighting
        .scan_line(vertices, detail, &mut Untraced)
        .unwrap_or(line);
    let mut plot = curves(&smooth, (spans * pixels) as f64, top, vertices.len() + 1);
    for vertex in 0..vertices.len() {
        let at = Point::new((vertex * pixels) as f64, gouraud[vertex * pixels]);
        plot.point_at_step(vertex + 1, Ink::Current, at, "lit at the vertex".into());
    }
    let done = steps.count();
    for (pixel, step) in (0..phong.len()).zip(vertices.len() + 1..) {
        plot.highlight(
            step,
            [&gouraud, &phong]
                .map(|values| Point::new(pixel as f64, values[pixel]))
                .into(),
        );
    }
    for &pixel in &bands {
        let at = Point::new(pixel as f64, gouraud[pixel]);
        plot.add(
            Ink::Faint,
            Shape::Dashes(vec![at, Point::new(at.x, -0.03 * top)]),
        )
        .from(done);
        plot.point(Ink::Input, at, "Mach band".into(), done);
    }
    if let Some(pixel) = missed {
        plot.point(
            Ink::Output,
            Point::new(pixel as f64, phong[pixel]),
            "highlight that Gouraud misses".into(),
            done,
        );
    }

    let mut run = Run::new(
        "gouraud-phong",
        "Gouraud beside Phong along a scan line".into(),
        steps,
    );
    run.answer(
        "brightest_gouraud",
        gouraud.iter().copied().fold(0.0, f64::max),
    );
    run.answer("brightest_phong", phong.iter().copied().fold(0.0, f64::max));
    run.answer("mach_bands", bands);
    run.answer("missed_highlight", missed);
    run.plots.push(plot);
    Ok(run)
}

fn intensities(line: &[Shaded<Number>]) -> [Vec<f64>; 2] {
    [
        line.iter().map(|shaded| shaded.gouraud.to_f64()).collect(),
        line.iter().map(|shaded| shaded.phong.to_f64()).collect(),
    ]
}

/// Both intensities as curves, and below them as strips of grey, as far as the steps have come.
fn curves(line: &[Shaded<Number>], length: f64, top: f64, first_step: usize) -> Plot {
    let width = length / (line.len() - 1) as f64;
    let mut plot = Plot::new(Paper::Graph(["pixel", "intensity"]));
    let ways = [
        ("Gouraud", Ink::Input, -0.03),
        ("Phong", Ink::Output, -0.24),
    ];
    for ((name, ink, level), values) in ways.into_iter().zip(intensities(line)) {
        let curve: Vec<_> = (0..)
            .zip(values)
            .map(|(index, value)| Point::new(f64::from(index) * width, value))
            .collect();
        let [upper, lower] = [level, level - 0.18].map(|share| share * top);
        for pair in curve.windows(2) {
            let step = first_step + (pair[1].x - 1e-9).ceil() as usize;
            let corners = [Point::new(pair[0].x, lower), Point::new(pair[1].x, upper)];
            plot.add(
                ink,
                Shape::Shade(corners, (pair[0].y + pair[1].y) / 2.0 / top),
            )
            .from(step);
            plot.add(ink, Shape::Line(pair.into()))
                .during(step, usize::MAX);
        }
        plot.add(ink, Shape::Line(curve)).finished();
        // A swatch beside each strip says which it is.
        let [near, far] = [1.01, 1.025].map(|share| share * length);
        let swatch = [[near, lower], [far, lower], [far, upper], [near, upper]];
        plot.add(ink, Shape::Solid(swatch.map(Point::from).into()));
        plot.key(ink, name);
    }
    plot
}
