//! A 2D canvas drawn by the classic algorithms of [`textbook`](crate::course::textbook).
//!
//! Coordinates are the textbook's: y points up, the bottom left pixel is centred on (0, 0), and
//! angles are degrees counter-clockwise. A [`Canvas`] has a current [`Style`], transform and clip
//! region, and paints each shape over what is already there.
//!
//! ```
//! use rasterlab::draw::{Canvas, Colour, Fill, Style};
//! use rasterlab::textbook::{Point, Untraced, transform};
//!
//! let mut canvas = Canvas::new(200, 100)?;
//! let mut red = Style::default();
//! (red.fill, red.fill_colour) = (Fill::Solid, Some(Colour::Rgb([200, 30, 30])));
//! canvas.group(|canvas| {
//!     canvas.set_style(red)?;
//!     canvas.transform(transform::translate(Point::new(50.0, 50.0), &mut Untraced));
//!     canvas.circle(Point::ZERO, 30.0)
//! })?;
//! canvas.text(Point::new(100.0, 45.0), "A circle")?;
//! assert_eq!(canvas.pixels()[50 * 200 + 50], [200, 30, 30, 255]);
//! # Ok::<(), rasterlab::Error>(())
//! ```

mod canvas;
mod clip;
mod colour;
mod curve;
mod dash;
mod file;
mod font;
mod fractal;
mod lines;
mod paint;
mod path;
mod pattern;
mod raster;
mod sampling;
mod seed;
mod shapes;
mod stroke;
mod style;
mod text;

pub use canvas::Canvas;
pub use colour::Colour;
pub use curve::Curve;
pub use file::Drawing;
pub use fractal::Fractal;
pub use pattern::Pattern;
pub use sampling::{Mask, Sampling};
pub use shapes::Closure;
pub use style::{
    Align, Cap, Fill, Join, LineType, Marker, Pen, Style, TextClip, TextPath, VerticalAlign,
};

/// Fails unless so many bytes can be had. A shape is many small allocations, any of which would
/// abort, so a large one first asks for the most that it takes.
fn check_room(bytes: usize) -> crate::Result<()> {
    crate::base::memory::check_room(bytes).map_err(|_| no_room())
}

fn no_room() -> crate::Error {
    crate::Error::Unavailable("there is not enough memory to draw this".into())
}
