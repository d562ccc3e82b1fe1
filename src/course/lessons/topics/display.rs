//! `trace display`.

use super::Topic;
use crate::base::error::require;
use crate::course::lessons::input::{self, Exact};
use crate::course::lessons::plot::{self, Bounds, Ink, Paper, Plot, Shape};
use crate::course::lessons::run::{Run, rows};
use crate::course::textbook::display::{self, Raster, Timing};
use crate::course::textbook::{Number, Point, Scalar, Steps, Trace, step};
use crate::{Error, Result};

/// A raster display's memory, timing and shape
#[derive(clap::Args, Clone, Debug)]
#[command(group = clap::ArgGroup::new("timing"))]
pub(crate) struct Args {
    /// Columns and rows
    #[arg(long, value_name = "WxH", required_unless_present_any = ["ppi", "exercise"], value_parser = resolution)]
    resolution: Option<Exact>,
    /// Pixels an inch: with --screen in inches for the resolution, or the other way round
    #[arg(long, value_name = "N", value_parser = input::number)]
    ppi: Option<Number>,
    /// Bits a pixel, for the size of the frame buffer
    #[arg(long, value_name = "N", value_parser = input::number)]
    bits: Option<Number>,
    /// Whole frames a second, for the time of a pixel and of a row
    #[arg(long, value_name = "HZ", group = "timing", value_parser = input::number)]
    refresh: Option<Number>,
    /// Nanoseconds a pixel, for the refresh rate
    #[arg(long, value_name = "NS", group = "timing", value_parser = input::number)]
    pixel_time: Option<Number>,
    /// Microseconds to return after each row
    #[arg(long, value_name = "US", default_value = "0", requires = "timing", value_parser = input::number)]
    horizontal_retrace: Number,
    /// Microseconds to return to the top, after each field
    #[arg(long, value_name = "US", default_value = "0", requires = "timing", value_parser = input::number)]
    vertical_retrace: Number,
    /// A frame is two fields, each of every other row
    #[arg(long, requires = "timing")]
    interlaced: bool,
    /// The screen's size in any unit, for the size and shape of a pixel
    #[arg(long, value_name = "WxH", value_parser = size)]
    screen: Option<Exact>,
    /// Bits a second, for the time to load the frame buffer
    #[arg(long, value_name = "RATE", requires = "bits", value_parser = input::number)]
    transfer: Option<Number>,
    /// The length of a video, for its memory
    #[arg(long, value_name = "S", requires_all = ["bits", "fps"], value_parser = input::number)]
    seconds: Option<Number>,
    /// The video's frames a second
    #[arg(long, value_name = "N", requires = "seconds", value_parser = input::number)]
    fps: Option<Number>,
}

fn size(text: &str) -> Result<Exact> {
    input::exactly(&text.replace(['x', 'X', '×'], ","), "WIDTHxHEIGHT").map(Point::from)
}

fn resolution(text: &str) -> Result<Exact> {
    let size = size(text)?;
    match size.map(Number::to_integer).to_array() {
        [Some(_), Some(_)] => Ok(size),
        _ => Err(Error::Invalid(
            "columns and rows come in whole numbers".into(),
        )),
    }
}

impl Topic for Args {
    fn runs(&self) -> Result<Vec<Run>> {
        let mut steps = Steps::new();
        let (resolution, screen) = self.sizes(&mut steps)?;
        let Point {
            x: columns,
            y: rows,
        } = resolution;
        let mut raster = Raster::new(columns, rows)?;
        raster.horizontal_retrace = self.horizontal_retrace;
        raster.vertical_retrace = self.vertical_retrace;
        raster.is_interlaced = self.interlaced;

        let mut run = Run::new("display", format!("A display of {columns} x {rows}"), steps);
        if self.ppi.is_some() {
            run.answer("resolution", resolution);
            run.answer("screen", screen);
        }
        let ratio = raster.aspect_ratio(&mut run.steps);
        run.answer("aspect_ratio", ratio);
        if let Some(screen) = screen {
            let size = raster.pixel_size(screen, &mut run.steps)?;
            run.answer("pixel_size", size);
        }
        if let Some(bits) = self.bits {
            let bytes = raster.bytes(bits, &mut run.steps)?;
            run.answer("bytes", bytes);
            if let Some(rate) = self.transfer {
                let seconds = display::load_time(bytes, rate, &mut run.steps)?;
                run.answer("load_seconds", seconds);
            }
            if let Some((rate, seconds)) = self.fps.zip(self.seconds) {
                let bytes = display::video_bytes(bytes, rate, seconds, &mut run.steps)?;
                run.answer("video_bytes", bytes);
            }
        }
        let timing = match (self.refresh, self.pixel_time) {
            (Some(hertz), _) => Some(raster.at_refresh_rate(hertz, &mut run.steps)?),
            (_, Some(nanoseconds)) => Some(raster.at_pixel_time(nanoseconds, &mut run.steps)?),
            _ => None,
        };
        if let Some(timing) = timing {
            run.answer("pixel_ns", timing.pixel_ns);
            run.answer("row_us", timing.row_us);
            run.answer("refresh_hz", timing.refresh_hz);
            run.answer("retrace_share", timing.retrace_share);
        }
        run.plots.push(self.plot(resolution, timing, &run.steps));
        Ok(vec![run])
    }
}

impl Args {
    /// The resolution and any screen size; with pixels an inch, one follows from the other.
    fn sizes(&self, steps: &mut Steps) -> Result<(Exact, Option<Exact>)> {
        require!(
            self.ppi.is_none_or(|ppi| ppi > Number::ZERO),
            "--ppi must be above 0"
        );
        let mut report = |words: [[&str; 2]; 2], size: Exact, unit: &str| {
            for ([quantity, formula], value) in words.into_iter().zip(size.to_array()) {
                step!(steps, "quantity" => quantity, "formula" => formula, "value" => value, "decimal" => value.to_f64(), "unit" => unit);
            }
            size
        };
        Ok(match (self.resolution, self.screen, self.ppi) {
            (Some(resolution), screen, None) => (resolution, screen),
            (Some(resolution), None, Some(ppi)) => {
                let words = [["width", "columns / ppi"], ["height", "rows / ppi"]];
                (resolution, Some(report(words, resolution / ppi, "inches")))
            }
            (None, Some(screen), Some(ppi)) => {
                let words = [
                    ["columns", "width × ppi, in whole pixels"],
                    ["rows", "height × ppi, in whole pixels"],
                ];
                let floor = |pixels: Number| pixels.to_integer().unwrap_or(pixels.to_f64() as i128);
                (
                    report(words, (screen * ppi).map(floor).map(Number::integer), ""),
                    Some(screen),
                )
            }
            _ => {
                return Err(Error::Invalid(
                    "with --ppi give one of --screen and --resolution".into(),
                ));
            }
        })
    }

    /// The screen in its true shape, and the beam's path over a few rows that stand for all.
    fn plot(&self, resolution: Exact, timing: Option<Timing<Number>>, steps: &Steps) -> Plot {
        const ROWS: usize = 8;

        let size = plot::at(self.screen.unwrap_or(resolution));
        let mut plot = Plot::new(Paper::Blank);
        plot.add(
            Ink::Reference,
            Shape::Line(plot::closed(
                Bounds {
                    min: Point::ZERO,
                    max: size,
                }
                .corners()
                .into(),
            )),
        );
        let ends = |row: usize| {
            [0.04, 0.96].map(|x| {
                Point::new(
                    x * size.x,
                    size.y * (1.0 - (row as f64 + 0.5) / ROWS as f64),
                )
            })
        };
        let fields = if self.interlaced { 2 } else { 1 };
        for row in 0..ROWS {
            let next = if row + fields < ROWS {
                row + fields
            } else {
                (row + 1) % fields
            };
            let ink = if next > row { Ink::Faint } else { Ink::Alert };
            plot.add(ink, Shape::Dashes(vec![ends(row)[1], ends(next)[0]]));
            plot.add(Ink::Series(2 * (row % fields)), Shape::Arrow(ends(row)));
        }
        plot.add(
            Ink::Reference,
            Shape::Label(
                Point::new(size.x / 2.0, size.y),
                format!("{} columns", resolution.x),
            ),
        );
        plot.add(
            Ink::Reference,
            Shape::Label(
                Point::new(size.x, size.y / 2.0),
                format!("{} rows", resolution.y),
            ),
        );

        // Each quantity, and the part of the screen that it is of.
        let (screen, [start, end]) = (
            Bounds {
                min: Point::ZERO,
                max: size,
            },
            ends(0),
        );
        for row in rows(steps) {
            let [quantity, unit] =
                ["quantity", "unit"].map(|column| row.text(column).unwrap_or_default());
            let part = match quantity {
                _ if quantity.starts_with("pixel ") => Bounds::centred(start, size / 24.0).border(),
                _ if quantity.starts_with("retrace") => Shape::Line(vec![end, ends(fields)[0]]),
                "row time" | "columns" | "width" => Shape::Line(vec![start, end]),
                "rows" | "height" => Shape::Line(vec![start, ends(ROWS - 1)[0]]),
                _ => screen.border(),
            };
            plot.at_step(row.number, Ink::Current, part);
            let words = format!("{quantity} = {} {unit}", row.printed("decimal"));
            plot.at_step(
                row.number,
                Ink::Current,
                Shape::Text(Point::new(size.x / 2.0, -0.07 * size.x.max(size.y)), words),
            );
        }

        let timed = |name: &str, microseconds: Number| match microseconds.to_f64() {
            0.0 => name.to_owned(),
            _ => format!("{name}, {microseconds:#} µs"),
        };
        let drawing = timing.map_or(Number::ZERO, |timing| {
            timing.row_us - self.horizontal_retrace
        });
        plot.key(Ink::Series(0), timed("a row", drawing));
        if self.interlaced {
            plot.key(Ink::Series(2), "second field");
        }
        plot.key(
            Ink::Faint,
            timed("horizontal retrace", self.horizontal_retrace),
        );
        plot.key(Ink::Alert, timed("vertical retrace", self.vertical_retrace));
        plot
    }
}
