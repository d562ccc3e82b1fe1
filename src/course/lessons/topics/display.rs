//! `trace display`.

use super::Topic;
use crate::course::lessons::input::{self, Exact};
use crate::course::lessons::plot::{self, Bounds, Ink, Paper, Plot, Shape};
use crate::course::lessons::run::Run;
use crate::course::textbook::display::{self, Raster, Timing};
use crate::course::textbook::{Number, Point, Scalar, Steps};
use crate::{Error, Result};

/// A raster display's memory, timing and shape
#[derive(clap::Args, Clone, Debug)]
#[command(group = clap::ArgGroup::new("timing"))]
pub(crate) struct Args {
    /// Columns and rows
    #[arg(long, value_name = "WxH", value_parser = resolution)]
    resolution: Exact,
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
        let Point {
            x: columns,
            y: rows,
        } = self.resolution;
        let mut raster = Raster::new(columns, rows)?;
        raster.horizontal_retrace = self.horizontal_retrace;
        raster.vertical_retrace = self.vertical_retrace;
        raster.is_interlaced = self.interlaced;

        let mut run = Run::new(
            "display",
            format!("A display of {columns} x {rows}"),
            Steps::new(),
        );
        let ratio = raster.aspect_ratio(&mut run.steps);
        run.answer("aspect_ratio", ratio);
        if let Some(screen) = self.screen {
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
        run.plots.push(self.plot(timing));
        Ok(vec![run])
    }
}

impl Args {
    /// The screen in its true shape, and the beam's path over a few rows that stand for all.
    fn plot(&self, timing: Option<Timing<Number>>) -> Plot {
        const ROWS: usize = 8;

        let size = plot::at(self.screen.unwrap_or(self.resolution));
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
                format!("{} columns", self.resolution.x),
            ),
        );
        plot.add(
            Ink::Reference,
            Shape::Label(
                Point::new(size.x, size.y / 2.0),
                format!("{} rows", self.resolution.y),
            ),
        );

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
