//! The classic algorithms of a graphics course, each able to report its steps.
//!
//! Here y points up, pixels sit on integer coordinates, angles are degrees counter-clockwise and
//! vectors are columns. Every algorithm takes a [`Trace`]: pass [`Untraced`] to run at full speed,
//! or [`Steps`] to get the table that a student would write. Geometry works on any [`Scalar`]:
//! `f64` for drawing, [`Number`] for exact fractions.
//!
//! ```
//! use rasterlab::textbook::line::{self, Tie};
//! use rasterlab::textbook::{Pixel, Steps};
//!
//! let (mut steps, mut pixels) = (Steps::new(), Vec::new());
//! let (from, to) = (Pixel::new(1, 1), Pixel::new(5, 3));
//! line::bresenham(from, to, Tie::Diagonal, &mut steps, |pixel| pixels.push(pixel));
//!
//! let decisions: Vec<String> = steps.column("decision").map(|p| p.to_string()).collect();
//! assert_eq!(decisions, ["0", "-4", "0", "-4"]);
//! assert_eq!(pixels[1], Pixel::new(2, 2));
//! ```

pub mod circle;
pub mod clip_line;
pub mod clip_polygon;
pub mod curve;
pub mod display;
pub mod ellipse;
pub mod fill;
pub mod hidden;
pub mod light;
pub mod line;
pub mod projection;
pub mod transform;

mod number;
mod plane;
mod point;
mod region;
mod scalar;
mod source;
mod steps;
mod value;

pub use number::Number;
pub use plane::Plane;
pub use point::{Pixel, Point, Point3};
pub use region::{Polygon, Volume, Window};
pub use scalar::Scalar;
pub use source::Source;
pub use steps::{Steps, Table, Trace, Untraced};
pub use value::Value;

pub(crate) use point::Vector;
pub(crate) use region::{edges, encloses};
pub(crate) use scalar::{order, sin_cos};
pub(crate) use steps::{note, step, table};
pub(crate) use value::{Cell, sum_of_terms};
