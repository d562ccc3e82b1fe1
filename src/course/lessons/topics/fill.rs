//! `trace fill`.

use std::collections::HashMap;

use super::Topic;
use super::pixels::Pixels;
use crate::base::choice::Choice;
use crate::base::error::require;
use crate::course::lessons::algorithms::{Algorithms, name_of};
use crate::course::lessons::input::{self, Exact, Points};
use crate::course::lessons::plot::{self, Bounds, Ink, Shape};
use crate::course::lessons::run::{EARLY_ROWS, Run, check_step_count, early_rows};
use crate::course::textbook::fill::{self, Canvas, Connect};
use crate::course::textbook::line::{self, Tie};
use crate::course::textbook::{Number, Pixel, Point, Scalar, Untraced, Value, edges};
use crate::{Error, Result};

/// The pixels inside a polygon
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct Args {
    /// The corners; the outline may cross itself
    #[arg(long, value_name = "X,Y X,Y ...")]
    polygon: Points,
    #[command(flatten)]
    algorithms: Algorithms<Algorithm>,
    /// Which way `scanline` scans
    #[arg(long, value_enum, default_value_t)]
    by: Scan,
    /// Where `boundary` and `flood` start [default: a pixel inside]
    #[arg(long, value_name = "X,Y", value_parser = input::pixel)]
    seed: Option<Pixel>,
    /// How many neighbours a pixel has
    #[arg(long, default_value_t, value_parser = Choice(Connect::ALL, Connect::name))]
    connect: Connect,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Algorithm {
    /// An edge table and an active edge table (the default)
    Scanline,
    /// Spread from a seed, up to the outline's colour
    Boundary,
    /// Spread from a seed, over the seed's colour
    Flood,
}

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum)]
enum Scan {
    #[default]
    Rows,
    Columns,
}

const EVERYWHERE: std::ops::Range<i32> = i32::MIN..i32::MAX;

impl Topic for Args {
    fn runs(&self) -> Result<Vec<Run>> {
        let corners = &self.polygon.0;
        let count = edges(corners).filter(|[a, b]| a != b).count();
        require!(
            count >= 3,
            "a polygon needs at least 3 different corners, but this has {}",
            count.max(1)
        );
        count_pixels(corners)?;
        self.algorithms
            .run_each(Algorithm::Scanline, |algorithm| match algorithm {
                Algorithm::Scanline => self.scan(),
                Algorithm::Boundary | Algorithm::Flood => self.spread(algorithm),
            })
    }

    #[cfg(feature = "viewer")]
    fn drag(&mut self, handle: usize, to: Exact) -> Result<()> {
        match self.polygon.0.get_mut(handle) {
            Some(corner) => *corner = to,
            None => self.seed = Some(input::to_pixel(to)?),
        }
        Ok(())
    }
}

/// About how many pixels an outline holds. Fails if they are too many, or out of reach.
pub(super) fn count_pixels(corners: &[Exact]) -> Result<f64> {
    /// Leaves room for a margin within 32 bits.
    const REACH: f64 = 2e9;

    let outline = plot::outline(corners);
    if let Some(far) = outline
        .iter()
        .position(|at| at.x.abs().max(at.y.abs()) > REACH)
    {
        return Err(Error::Invalid(format!(
            "{} would overflow 32-bit pixel coordinates",
            corners[far]
        )));
    }
    // Every edge takes a step for each line that it crosses, whichever way the scan goes.
    let size = Bounds::around(outline.iter().copied()).size();
    check_step_count(size.x.max(size.y))?;
    check_step_count(edges(&outline).map(|[a, b]| (b - a).length()).sum::<f64>() / 4.0)?;
    let mut count = 0.0;
    fill::scanline(&[outline], EVERYWHERE, &mut Untraced, |_, span| {
        count += span.len() as f64
    });
    check_step_count(count)?;
    Ok(count)
}

impl Args {
    fn scan(&self) -> Result<Run> {
        let outlines = [&self.polygon.0];
        let pixels = Pixels::record(|trace, plot| match self.by {
            Scan::Rows => fill::scanline(&outlines, EVERYWHERE, trace, |y, span| {
                span.for_each(|x| plot(Pixel::new(x, y)))
            }),
            Scan::Columns => fill::scanline_by_columns(&outlines, EVERYWHERE, trace, |x, span| {
                span.for_each(|y| plot(Pixel::new(x, y)))
            }),
        })?;
        let mut plot = pixels.plot();
        self.add_outline(&mut plot);
        let mut ends = HashMap::new();
        for row in early_rows(&pixels.steps) {
            let step = row.number;
            let (level, place): (_, fn(f64, f64) -> Point) =
                match (row.number("y"), row.number("x")) {
                    (Some(y), _) => (y, Point::new),
                    (_, Some(x)) => (x, |y, x| Point::new(x, y)),
                    _ => {
                        ends.insert(row.printed("edge"), row.flat_points(&["ends"]));
                        plot.highlight(step, row.flat_points(&["ends"]));
                        continue;
                    }
                };
            plot.at_step(
                step,
                Ink::Current,
                Shape::Rule([place(0.0, level), place(1.0, level)]),
            );
            let (Some(Value::List(active)), Some(Value::List(crossings))) =
                (row.get("active_edges"), row.get("crossings"))
            else {
                continue;
            };
            for (edge, crossing) in active.iter().zip(crossings) {
                if let (Some(ends), Value::Number(at)) = (ends.get(&edge.to_string()), crossing) {
                    plot.at_step(step, Ink::Alert, Shape::Line(ends.clone()));
                    plot.point_at_step(
                        step,
                        Ink::Alert,
                        place(at.to_f64(), level),
                        plot::caption(at),
                    );
                }
            }
            plot.key(Ink::Alert, "active edges");
        }
        Ok(pixels.into_run(name_of(&Algorithm::Scanline), self.title(), plot))
    }

    fn spread(&self, algorithm: Algorithm) -> Result<Run> {
        let corners = self.polygon.0.iter().map(|&corner| input::to_pixel(corner));
        let corners = corners.collect::<Result<Vec<_>>>()?;
        let mut colours = HashMap::new();
        let mut outline = Vec::new();
        for [from, to] in edges(&corners) {
            line::bresenham(from, to, Tie::Diagonal, &mut Untraced, |pixel| {
                if colours.insert(pixel, Colour::Outline).is_none() {
                    outline.push(pixel);
                }
            });
        }
        let seed = self.choose_seed(|pixel| colours.contains_key(&pixel))?;
        let tight = Bounds::around(corners.iter().map(|corner| corner.map(f64::from)));
        let area = Bounds::centred(tight.centre(), tight.size() + Point::new(2.0, 2.0));

        let pixels = Pixels::record(|trace, plot| {
            let canvas = &mut Paper {
                area,
                colours,
                plot,
            };
            match algorithm {
                Algorithm::Boundary => fill::boundary(
                    canvas,
                    seed,
                    Colour::Fill,
                    Colour::Outline,
                    self.connect,
                    trace,
                ),
                _ => fill::flood(canvas, seed, Colour::Fill, self.connect, trace),
            }
        })?;
        let pixels = credit_to_next_step(pixels);
        let has_leaked = pixels
            .plotted
            .iter()
            .any(|(pixel, _)| !tight.contains(pixel.map(f64::from)));

        let mut plot = pixels.plot();
        for pixel in outline {
            plot.add(Ink::Faint, Shape::Cell(pixel));
        }
        plot.key(Ink::Faint, "outline");
        self.add_outline(&mut plot);
        plot.handles.push(seed.map(f64::from));
        plot.point(Ink::Reference, seed.map(f64::from), "seed".into(), 0);
        // Each pixel's mark, which stays from its push until its pop.
        let mut stack: Vec<(usize, usize)> = Vec::new();
        for row in early_rows(&pixels.steps) {
            if let Some((mark, pushed)) = stack.pop() {
                plot.marks[mark].during(pushed, row.number - 1);
            }
            plot.highlight(row.number, row.flat_points(&["pixel"]));
            for pushed in row.flat_points(&["pushed"]) {
                stack.push((plot.marks.len(), row.number));
                plot.add(Ink::Input, Shape::Dot(pushed))
                    .during(row.number, EARLY_ROWS);
                plot.key(Ink::Input, "on the stack");
            }
        }
        let mut run = pixels.into_run(name_of(&algorithm), self.title(), plot);
        run.answer("seed", seed);
        if has_leaked {
            run.remarks.push(
                "The fill slipped between diagonal pixels of the outline; --connect 4 stays inside"
                    .into(),
            );
        }
        Ok(run)
    }

    /// The seed that was given, if it is inside, or else the middle of the widest span.
    fn choose_seed(&self, is_outline: impl Fn(Pixel) -> bool) -> Result<Pixel> {
        let mut inside = Vec::new();
        fill::scanline::<Number>(&[&self.polygon.0], EVERYWHERE, &mut Untraced, |y, span| {
            let (start, end) = (span.start, span.end);
            let free = span
                .map(|x| Pixel::new(x, y))
                .filter(|&pixel| !is_outline(pixel));
            inside.extend(free.map(|pixel| (pixel, (pixel.x - start).min(end - pixel.x))));
        });
        let Some(seed) = self.seed else {
            let deepest = inside.iter().map(|&(_, depth)| depth).max();
            inside.retain(|&(_, depth)| Some(depth) == deepest);
            let middle = inside.get(inside.len() / 2).map(|&(pixel, _)| pixel);
            return middle.ok_or_else(|| {
                Error::Invalid("the outline leaves no pixel inside it to be the seed".into())
            });
        };
        require!(
            !is_outline(seed),
            "the seed {seed} is on the outline; choose a pixel inside it"
        );
        require!(
            inside.iter().any(|&(pixel, _)| pixel == seed),
            "the seed {seed} is outside the polygon"
        );
        Ok(seed)
    }

    fn add_outline(&self, plot: &mut plot::Plot) {
        plot.handles = self
            .polygon
            .0
            .iter()
            .map(|corner| corner.map(Scalar::to_f64))
            .collect();
        plot.add(
            Ink::Reference,
            Shape::Line(plot::closed(plot.handles.clone())),
        );
        plot.key(Ink::Reference, "polygon");
    }

    fn title(&self) -> String {
        format!("Fill a polygon of {} corners", self.polygon.0.len())
    }
}

/// A seed fill reports a step after it has filled that step's pixels. The seed comes before all.
fn credit_to_next_step(mut pixels: Pixels) -> Pixels {
    pixels
        .plotted
        .iter_mut()
        .skip(1)
        .for_each(|(_, step)| *step += 1);
    pixels
}

#[derive(Clone, Copy, PartialEq)]
enum Colour {
    Blank,
    Outline,
    Fill,
}

/// The outline with a pixel to spare all round, so that a leak shows.
struct Paper<'a> {
    area: Bounds,
    colours: HashMap<Pixel, Colour>,
    plot: &'a mut dyn FnMut(Pixel),
}

impl Canvas for Paper<'_> {
    type Colour = Colour;

    fn get(&self, pixel: Pixel) -> Option<Colour> {
        // A leak from a thin, slanting polygon could run on for 10¹² pixels.
        let is_open = self.colours.len() < 8 * crate::course::textbook::Steps::LIMIT;
        let colour = self.colours.get(&pixel).copied().unwrap_or(Colour::Blank);
        (is_open && self.area.contains(pixel.map(f64::from))).then_some(colour)
    }

    fn set(&mut self, pixel: Pixel, colour: Colour) {
        self.colours.insert(pixel, colour);
        (self.plot)(pixel);
    }
}
