//! The window that both kinds of clipping take.

use crate::base::error::require;
use crate::course::lessons::input::{Numbers, Points};
use crate::course::lessons::plot::{self, Ink, Paper, Plot, Shape};
use crate::course::textbook::{Number, Point, Point3, Polygon, Volume, Window, edges};
use crate::{Error, Result};

#[derive(clap::Args, Clone, Debug)]
#[group(multiple = false)]
pub(super) struct WindowArgs {
    /// An upright window: its bottom left corner, then its top right
    #[arg(long, value_name = "X0,Y0,X1,Y1", required_unless_present_any = ["window_polygon", "exercise"])]
    window: Option<Numbers>,
    /// A window of any shape: its corners in order
    #[arg(long, value_name = "X,Y X,Y ...")]
    window_polygon: Option<Points>,
}

impl WindowArgs {
    fn numbers(&self) -> &[Number] {
        self.window.as_ref().map_or(&[], |numbers| &numbers.0)
    }

    pub fn polygon(&self) -> Result<Polygon<Number>> {
        match (&self.window_polygon, self.numbers()) {
            (Some(corners), _) => Polygon::new(corners.0.clone())
                .map_err(|cause| Error::Invalid(format!("--window-polygon: {cause}"))),
            (None, &[x0, y0, x1, y1]) => {
                Window::new(Point::new(x0, y0), Point::new(x1, y1)).map(Polygon::from)
            }
            (None, numbers) => Err(Error::Invalid(format!(
                "--window has {} number(s), but for points in the plane it takes 4: X0,Y0,X1,Y1",
                numbers.len()
            ))),
        }
    }

    /// The box, and its least and greatest corners.
    pub fn volume(&self) -> Result<(Volume<Number>, [Point3<Number>; 2])> {
        let numbers = self.numbers();
        require!(
            numbers.len() == 6,
            "points in space need a --window of 6 numbers: X0,Y0,Z0,X1,Y1,Z1"
        );
        let [min, max] =
            [0, 3].map(|at| Point3::new(numbers[at], numbers[at + 1], numbers[at + 2]));
        Ok((Volume::new(min, max)?, [min, max]))
    }

    /// A plot with the window on it, and its corners as the first handles.
    pub fn plot(&self) -> Result<Plot> {
        let corners = plot::outline(self.polygon()?.corners());
        let mut plot = Plot::new(Paper::Plane);
        plot.handles = match &self.window_polygon {
            Some(typed) => plot::outline(&typed.0),
            None => vec![corners[0], corners[2]],
        };
        plot.add(Ink::Reference, Shape::Line(plot::closed(corners)));
        plot.key(Ink::Reference, "window");
        Ok(plot)
    }

    /// Moves a handle that is the window's. Of any other, gives the number among the rest.
    #[cfg(feature = "viewer")]
    pub fn drag(&mut self, handle: usize, to: Point<Number>) -> Option<usize> {
        let count = self
            .window_polygon
            .as_ref()
            .map_or(2, |corners| corners.0.len());
        match (&mut self.window, &mut self.window_polygon) {
            _ if handle >= count => return Some(handle - count),
            (_, Some(corners)) => corners.0[handle] = to,
            (Some(numbers), _) => numbers.0[2 * handle..][..2].copy_from_slice(&to.to_array()),
            (None, None) => {}
        }
        None
    }
}

/// The polygon as a rectangle, if it is an upright one.
pub(super) fn upright(polygon: &Polygon<Number>) -> Option<Window<Number>> {
    let corners = polygon.corners();
    if corners.len() != 4 || !edges(corners).all(|[a, b]| a.x == b.x || a.y == b.y) {
        return None;
    }
    (0..4).find_map(|first| Window::new(corners[first], corners[(first + 2) % 4]).ok())
}
