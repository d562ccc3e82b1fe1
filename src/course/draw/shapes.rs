//! The output primitives, but for text and seed fills.

use super::paint::Paint;
use super::path::{Path, check_room_for, direction, nearest_sample, place};
use super::{Canvas, Curve, Fill, Fractal, LineType, Marker, lines};
use crate::Result;
use crate::base::error::require;
use crate::base::named::named_enum;
use crate::course::textbook::circle::Circle;
use crate::course::textbook::ellipse::Ellipse;
use crate::course::textbook::transform::Transform;
use crate::course::textbook::{Pixel, Point, Untraced};

const WHOLE_TURN: [f64; 2] = [0.0, 360.0];
/// The midpoint algorithms cannot skip what is out of sight, so larger ellipses become lines.
const MAX_MIDPOINT_RADIUS: i32 = 1 << 16;

named_enum! {
    /// How the ends of an arc are joined.
    pub enum Closure as "closure" {
        /// Not at all: it is a line.
        Open = "open",
        /// To each other.
        Chord = "chord",
        /// To the centre.
        Pie = "pie",
    }
}

impl Canvas {
    /// One pixel at each point.
    pub fn points(&mut self, points: &[Point]) -> Result<()> {
        let (placed, scale) = (self.path(points)?, self.raster.scale);
        let to_corner = f64::from(scale - 1) / 2.0;
        let (mut surface, style) = self.surface();
        for point in placed.points {
            let corner = nearest_sample(point.map(|at| at - to_corner));
            surface.block(corner, scale, style.colour);
        }
        Ok(())
    }

    /// A straight line.
    pub fn line(&mut self, from: Point, to: Point) -> Result<()> {
        self.polyline(&[from, to])
    }

    /// Lines from each point to the next.
    pub fn polyline(&mut self, points: &[Point]) -> Result<()> {
        self.outline(&[self.path(points)?])
    }

    /// A polygon, filled by the even-odd rule and then outlined. Its edges may cross.
    pub fn polygon(&mut self, corners: &[Point]) -> Result<()> {
        self.polygons(&[corners])
    }

    /// Several outlines as one area, in which one inside another is a hole.
    pub fn polygons(&mut self, outlines: &[impl AsRef<[Point]>]) -> Result<()> {
        check_room_for(outlines.iter().map(|outline| outline.as_ref().len()).sum())?;
        let paths = outlines.iter().map(|o| Ok(self.path(o.as_ref())?.closed()));
        self.area(&paths.collect::<Result<Vec<_>>>()?)
    }

    /// A circle. Fails if the radius is negative.
    pub fn circle(&mut self, centre: Point, radius: f64) -> Result<()> {
        self.ellipse(centre, Point::new(radius, radius))
    }

    /// An ellipse with these radii along x and y. Fails if one is negative.
    pub fn ellipse(&mut self, centre: Point, radii: Point) -> Result<()> {
        check_radii(radii)?;
        self.ellipse_through(centre, radii, &self.to_raster())
    }

    /// Part of an ellipse, from one angle to the other: clockwise if the second is less. The
    /// angles are those of the circle that it is stretched from. Fails if they are over 360 apart.
    pub fn arc(
        &mut self,
        centre: Point,
        radii: Point,
        angles: [f64; 2],
        closure: Closure,
    ) -> Result<()> {
        check_radii(radii)?;
        let [from, to] = angles;
        require!(
            (to - from).abs() <= 360.0,
            "an arc turns through at most 360 degrees, but this runs from {from} to {to}"
        );
        let mut path = Path::arc(centre, radii, angles, &self.to_raster())?;
        if closure == Closure::Pie {
            path.points.push(place(centre, &self.to_raster())?);
            path.points.dedup();
        }
        match closure {
            Closure::Open => self.outline(&[path]),
            Closure::Chord | Closure::Pie => self.area(&[path.closed()]),
        }
    }

    /// A curve, as a line.
    pub fn curve(&mut self, curve: &Curve) -> Result<()> {
        self.outline(&[curve.flatten(&self.to_raster())?])
    }

    /// The area within a curve, whose ends are joined by a line if they do not meet.
    pub fn closed_curve(&mut self, curve: &Curve) -> Result<()> {
        self.area(&[curve.flatten(&self.to_raster())?.closed()])
    }

    /// A fractal: an area if it is closed, and otherwise a line.
    pub fn fractal(&mut self, fractal: &Fractal) -> Result<()> {
        check_room_for(fractal.parts())?;
        let outlines = fractal.outlines();
        if fractal.is_closed() {
            return self.polygons(&outlines);
        }
        outlines.iter().try_for_each(|line| self.polyline(line))
    }

    /// The current marker on each point. Markers stay upright, whatever the transform.
    pub fn markers(&mut self, points: &[Point]) -> Result<()> {
        let placed = self.path(points)?;
        self.group(|canvas| {
            let style = &mut canvas.state.style;
            *style = style.for_symbols();
            style.fill = Fill::Hollow;
            if style.marker == Marker::Dot {
                (style.fill, style.fill_colour) = (Fill::Solid, None);
            }
            (placed.points.iter()).try_for_each(|&centre| canvas.marker(centre))
        })
    }

    /// `centre` is in samples.
    fn marker(&mut self, centre: Point) -> Result<()> {
        let radius = self.style().marker_size * f64::from(self.raster.scale) / 2.0;
        let (round, as_is) = (Point::new(radius, radius), Transform::identity());
        let spokes: &[f64] = match self.style().marker {
            Marker::Dot => return self.ellipse_through(centre, round / 3.0, &as_is),
            Marker::Circle => return self.ellipse_through(centre, round, &as_is),
            Marker::Plus => &[0.0, 90.0],
            Marker::Cross => &[45.0, 135.0],
            Marker::Asterisk => &[0.0, 45.0, 90.0, 135.0],
        };
        // On whole samples, opposite arms come out equally long.
        let whole = |point| nearest_sample(point).map(f64::from);
        spokes.iter().try_for_each(|&angle| {
            let (centre, arm) = (whole(centre), (direction(angle) * radius).map(f64::round));
            self.outline(&[Path::open([centre - arm, centre + arm], &as_is)?])
        })
    }

    fn ellipse_through(
        &mut self,
        centre: Point,
        radii: Point,
        to_raster: &Transform,
    ) -> Result<()> {
        let path = Path::arc(centre, radii, WHOLE_TURN, to_raster)?;
        let style = self.style();
        let is_plain = style.line != LineType::None && style.dash_lengths().is_empty();
        match upright_radii(radii, to_raster) {
            Some(radii) if is_plain && lines::is_thin(style, self.raster.scale) => {
                self.midpoint_ellipse(nearest_sample(place(centre, to_raster)?), radii)
            }
            _ => self.area(&[path.closed()]),
        }
    }

    fn midpoint_ellipse(&mut self, centre: Pixel, radii: Pixel) -> Result<()> {
        let (middle, extent) = (centre.map(f64::from), radii.map(f64::from));
        self.fill(&[Path::arc(
            middle,
            extent,
            WHOLE_TURN,
            &Transform::identity(),
        )?]);
        let (mut surface, style) = self.surface();
        let plot = |sample| surface.block(sample, 1, style.colour);
        if radii.x == radii.y {
            Circle::new(centre, radii.x)?.midpoint(&mut Untraced, plot);
        } else {
            Ellipse::new(centre, radii.x, radii.y)?.midpoint(&mut Untraced, plot);
        }
        Ok(())
    }

    fn path(&self, points: &[Point]) -> Result<Path> {
        Path::open(points.iter().copied(), &self.to_raster())
    }

    fn area(&mut self, paths: &[Path]) -> Result<()> {
        self.fill(paths);
        self.outline(paths)
    }

    fn fill(&mut self, paths: &[Path]) {
        let (mut surface, style) = self.surface();
        if let Some(paint) = Paint::of(style, surface.raster.scale) {
            surface.fill(paths, &paint);
        }
    }

    fn outline(&mut self, paths: &[Path]) -> Result<()> {
        let (mut surface, style) = self.surface();
        (paths.iter()).try_for_each(|path| lines::draw(&mut surface, path, style))
    }
}

/// The radii in whole samples, if the midpoint algorithms can draw the transformed ellipse.
fn upright_radii(radii: Point, to_raster: &Transform) -> Option<Pixel> {
    let [[a, b, _], [c, d, _], _] = to_raster.rows;
    // How far x and y swing with the cosine and the sine; unrelated, if it is upright.
    let [x, y] = [[a, b], [c, d]].map(|[p, q]| Point::new(p * radii.x, q * radii.y));
    let is_upright = x.dot(y).abs() <= 1e-9 * x.length() * y.length();
    let whole = nearest_sample(Point::new(x.length(), y.length()));
    (is_upright && whole.x.max(whole.y) <= MAX_MIDPOINT_RADIUS).then_some(whole)
}

pub(super) fn check_radii(radii: Point) -> Result<()> {
    for radius in radii.to_array() {
        require!(radius >= 0.0, "a radius must be 0 or more, not {radius}");
    }
    Ok(())
}
