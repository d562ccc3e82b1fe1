//! The arithmetic of a raster display: memory, timing and shape.

use super::{Point, Scalar, Trace, step};
use crate::Result;
use crate::base::error::require;

/// A raster of pixels, and how the beam scans it. Make one with [`new`](Self::new), then set the
/// fields. Each method fails, naming the cause, if a quantity is not positive.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Raster<T = f64> {
    columns: T,
    rows: T,
    /// The microseconds that the beam takes to return after each row.
    pub horizontal_retrace: T,
    /// The microseconds that it takes to return to the top, after each field.
    pub vertical_retrace: T,
    /// Whether a frame is two fields, each of every other row.
    pub is_interlaced: bool,
}

/// How long the scanning takes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Timing<T = f64> {
    /// Nanoseconds for one pixel.
    pub pixel_ns: T,
    /// Microseconds for one row, with its retrace.
    pub row_us: T,
    /// Whole frames a second.
    pub refresh_hz: T,
    /// The share of a frame's time that goes on retraces.
    pub retrace_share: T,
}

const MICRO: i32 = 1_000_000;

/// Reports a quantity with its formula and its unit, and hands its value back.
macro_rules! work {
    ($trace:expr, $quantity:literal: $formula:literal = $value:expr $(, in $unit:literal)?) => {{
        let value = $value;
        step!($trace,
            "quantity" => $quantity, "formula" => $formula,
            "value" => value, "decimal" => value.to_f64(), "unit" => concat!($($unit)?),
        );
        value
    }};
}

impl<T: Scalar> Raster<T> {
    /// A raster that is not interlaced, and whose retraces take no time.
    pub fn new(columns: T, rows: T) -> Result<Self> {
        Ok(Self {
            columns: positive(columns, "the number of columns")?,
            rows: positive(rows, "the number of rows")?,
            horizontal_retrace: T::ZERO,
            vertical_retrace: T::ZERO,
            is_interlaced: false,
        })
    }

    /// The size of the frame buffer, with its pixels packed.
    pub fn bytes(&self, bits_per_pixel: T, trace: &mut impl Trace) -> Result<T> {
        let depth = positive(bits_per_pixel, "the number of bits a pixel")?;
        let pixels = work!(trace, "pixels": "columns × rows" = self.columns * self.rows);
        let bits =
            work!(trace, "frame buffer": "pixels × bits a pixel" = pixels * depth, in "bits");
        let bytes = work!(trace, "frame buffer": "bits / 8" = bits / T::from(8), in "bytes");
        work!(trace, "frame buffer": "bytes / 1024²" = bytes / T::from(1 << 20), in "MiB");
        Ok(bytes)
    }

    /// The timing for so many whole frames a second. Fails if the retraces leave no time.
    pub fn at_refresh_rate(&self, hertz: T, trace: &mut impl Trace) -> Result<Timing<T>> {
        let period = T::from(MICRO) / positive(hertz, "the refresh rate")?;
        let frame = work!(trace, "frame time": "1 / refresh rate" = period, in "µs");
        let retrace = self.retrace(trace)?;
        require!(
            retrace < frame,
            "the retraces take {retrace:#} µs, which leaves nothing of a frame's {frame:#} µs"
        );
        let pixel = (frame - retrace) / (self.columns * self.rows) * T::from(1000);
        work!(trace, "pixel time": "(frame time - retraces) / pixels" = pixel, in "ns");
        Ok(self.timing(pixel, frame, retrace, trace))
    }

    /// The timing when each pixel takes so many nanoseconds.
    pub fn at_pixel_time(&self, nanoseconds: T, trace: &mut impl Trace) -> Result<Timing<T>> {
        let pixel = positive(nanoseconds, "the pixel time")?;
        let retrace = self.retrace(trace)?;
        let frame = self.columns * self.rows * pixel / T::from(1000) + retrace;
        work!(trace, "frame time": "pixels × pixel time + retraces" = frame, in "µs");
        work!(trace, "refresh rate": "1 / frame time" = T::from(MICRO) / frame, in "Hz");
        Ok(self.timing(pixel, frame, retrace, trace))
    }

    fn fields(&self) -> T {
        T::from(if self.is_interlaced { 2 } else { 1 })
    }

    fn retrace(&self, trace: &mut impl Trace) -> Result<T> {
        let (across, up) = (self.horizontal_retrace, self.vertical_retrace);
        require!(
            across >= T::ZERO && up >= T::ZERO,
            "a retrace time cannot be negative"
        );
        let total = self.rows * across + self.fields() * up;
        if total > T::ZERO {
            work!(trace, "retraces": "rows × horizontal + fields × vertical" = total, in "µs");
        }
        Ok(total)
    }

    fn timing(&self, pixel_ns: T, frame_us: T, retrace_us: T, trace: &mut impl Trace) -> Timing<T> {
        let timing = Timing {
            pixel_ns,
            row_us: self.columns * pixel_ns / T::from(1000) + self.horizontal_retrace,
            refresh_hz: T::from(MICRO) / frame_us,
            retrace_share: retrace_us / frame_us,
        };
        work!(trace, "row time": "columns × pixel time + retrace" = timing.row_us, in "µs");
        work!(trace, "pixel rate": "1 / pixel time" = T::from(1000) / pixel_ns, in "MHz");
        if retrace_us > T::ZERO {
            work!(trace, "retrace share": "retraces / frame time" = timing.retrace_share);
        }
        if self.is_interlaced {
            work!(trace, "field rate": "2 × refresh rate" = timing.refresh_hz * self.fields(), in "Hz");
        }
        timing
    }

    /// Columns over rows: the picture's width over its height if the pixels are square.
    pub fn aspect_ratio(&self, trace: &mut impl Trace) -> T {
        work!(trace, "aspect ratio": "columns / rows" = self.columns / self.rows)
    }

    /// The width and height of a pixel on a screen of this size, in the same unit.
    pub fn pixel_size(&self, screen: Point<T>, trace: &mut impl Trace) -> Result<Point<T>> {
        let width = positive(screen.x, "the screen's width")?;
        let height = positive(screen.y, "the screen's height")?;
        work!(trace, "screen aspect ratio": "width / height" = width / height);
        let size = Point::new(
            work!(trace, "pixel width": "width / columns" = width / self.columns),
            work!(trace, "pixel height": "height / rows" = height / self.rows),
        );
        work!(trace, "pixel aspect ratio": "pixel width / pixel height" = size.x / size.y);
        Ok(size)
    }
}

/// The seconds that it takes to load a frame buffer.
pub fn load_time<T: Scalar>(bytes: T, bits_per_second: T, trace: &mut impl Trace) -> Result<T> {
    let seconds = bytes * T::from(8) / positive(bits_per_second, "the transfer rate")?;
    Ok(work!(trace, "load time": "bits / transfer rate" = seconds, in "s"))
}

/// The bytes of a video that is not compressed.
pub fn video_bytes<T: Scalar>(
    frame_bytes: T,
    frames_per_second: T,
    seconds: T,
    trace: &mut impl Trace,
) -> Result<T> {
    let frames =
        positive(frames_per_second, "the frame rate")? * positive(seconds, "the duration")?;
    work!(trace, "frames": "frame rate × seconds" = frames);
    let bytes = work!(trace, "video": "frames × frame buffer" = frames * frame_bytes, in "bytes");
    work!(trace, "video": "bytes / 1024³" = bytes / T::from(1 << 30), in "GiB");
    Ok(bytes)
}

fn positive<T: Scalar>(value: T, what: &str) -> Result<T> {
    require!(value > T::ZERO, "{what} must be above 0, but it is {value}");
    Ok(value)
}
