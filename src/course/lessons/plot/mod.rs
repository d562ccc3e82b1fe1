//! Plots. A topic says what to mark, in its own coordinates and at which steps; a figure lays
//! plots out and draws them on a surface, which is an SVG file or a sheet of pixels.

mod axes;
mod figure;
mod file;
mod frame;
mod labels;
mod marks;
pub(super) mod sketch;

pub(super) use figure::{Figure, Panel};
pub(crate) use file::File;
pub(super) use frame::Bounds;

use crate::course::textbook::{Number, Pixel, Point, Scalar, Vector};
use crate::report::chart;
use crate::report::sheet::Rgba;

pub(crate) struct Plot {
    /// Stands above it where a run has several.
    pub heading: &'static str,
    pub marks: Vec<Mark>,
    /// The points that can be dragged, in the order that the topic knows them.
    pub handles: Vec<Point>,
    pub paper: Paper,
    /// It shows how the steps go, and is left out of the finished picture.
    pub is_for_steps: bool,
    legend: Vec<(Ink, String)>,
}

/// What is behind the marks.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Paper {
    /// A square around each whole coordinate.
    Pixels,
    /// Axes at one scale.
    Plane,
    /// Axes with these names, each at its own scale. Below y = 0 is room for other things.
    Graph([&'static str; 2]),
    /// No axes, at one scale.
    Blank,
}

pub(crate) struct Mark {
    pub shape: Shape,
    pub ink: Ink,
    when: When,
    /// Whether the plot is made large enough to hold it.
    is_framed: bool,
}

pub(crate) enum Shape {
    Cell(Pixel),
    /// Text inside a cell, left out if the cell is too small.
    CellText(Pixel, String),
    Dot(Point),
    /// Text beside a point, wherever there is room.
    Label(Point, String),
    /// Text centred on a point.
    Text(Point, String),
    Line(Vec<Point>),
    /// The whole line through two points, in dashes.
    Rule([Point; 2]),
    Dashes(Vec<Point>),
    Arrow([Point; 2]),
    /// A tinted polygon: its outline, and those of any holes.
    Area(Vec<Vec<Point>>),
    /// A polygon that hides what is under it.
    Solid(Vec<Point>),
    /// A rectangle between two corners, of a grey from 0 to 1.
    Shade([Point; 2], f64),
}

#[derive(Clone, Copy)]
enum When {
    From(usize),
    /// Only while the plot stands at one of these steps.
    During(usize, usize),
    Finished,
}

/// What a colour stands for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ink {
    /// The ideal shape, a window, the axes.
    Reference,
    /// Construction lines, and what is thrown away.
    Faint,
    Input,
    Output,
    /// The step being shown.
    Current,
    Alert,
    /// One of several things of the same kind.
    Series(usize),
}

impl Ink {
    fn colour(self) -> Rgba {
        match self {
            Self::Reference => chart::INK,
            Self::Faint => chart::FAINT,
            Self::Output => chart::series(0).0,
            Self::Input => chart::series(1).0,
            Self::Current => [0xd4, 0x14, 0x8c, 0xff],
            Self::Alert => [0xd5, 0x5e, 0x00, 0xff],
            Self::Series(index) => chart::series(index).0,
        }
    }
}

impl Plot {
    pub fn new(paper: Paper) -> Self {
        Self {
            heading: "",
            marks: Vec::new(),
            handles: Vec::new(),
            paper,
            is_for_steps: false,
            legend: Vec::new(),
        }
    }

    /// Adds a mark that is there from the start.
    pub fn add(&mut self, ink: Ink, shape: Shape) -> &mut Mark {
        self.marks.push_mut(Mark {
            shape,
            ink,
            when: When::From(0),
            is_framed: true,
        })
    }

    /// Adds a dot with a label, from a step on.
    pub fn point(&mut self, ink: Ink, at: Point, label: String, from: usize) {
        self.add(ink, Shape::Dot(at)).from(from);
        self.add(ink, Shape::Label(at, label)).from(from);
    }

    /// Adds a mark that is there at one step only, and may run off the plot.
    pub fn at_step(&mut self, step: usize, ink: Ink, shape: Shape) {
        self.add(ink, shape).during(step, step).unframed();
    }

    /// Adds a dot with a label, at one step only.
    pub fn point_at_step(&mut self, step: usize, ink: Ink, at: Point, label: String) {
        self.at_step(step, ink, Shape::Dot(at));
        self.at_step(step, ink, Shape::Label(at, label));
    }

    /// Marks the points that one step is about, and the line through them.
    pub fn highlight(&mut self, step: usize, points: Vec<Point>) {
        for &point in &points {
            self.at_step(step, Ink::Current, Shape::Dot(point));
        }
        self.at_step(step, Ink::Current, Shape::Line(points));
    }

    /// Adds to the legend.
    pub fn key(&mut self, ink: Ink, meaning: impl Into<String>) {
        let key = (ink, meaning.into());
        if !self.legend.contains(&key) {
            self.legend.push(key);
        }
    }

    /// The legend. That of the finished plot leaves out what only the steps show.
    fn keys(&self, shown: Option<usize>) -> impl Iterator<Item = &(Ink, String)> {
        self.legend.iter().filter(move |(ink, _)| {
            let mut marks = self.marks.iter().filter(|mark| mark.ink == *ink).peekable();
            shown.is_some() || marks.peek().is_none() || marks.any(|mark| mark.is_visible(None))
        })
    }

    /// The points that must be in view, at any step or else on the finished plot.
    pub fn extent(&self, is_stepping: bool) -> impl Iterator<Item = Point> {
        let is_shown = move |mark: &&Mark| is_stepping || mark.is_visible(None);
        let framed = self
            .marks
            .iter()
            .filter(|mark| mark.is_framed)
            .filter(is_shown);
        framed.flat_map(|mark| match &mark.shape {
            Shape::Cell(pixel) | Shape::CellText(pixel, _) => vec![pixel.map(f64::from)],
            Shape::Dot(at) | Shape::Label(at, _) | Shape::Text(at, _) => vec![*at],
            Shape::Rule(_) => Vec::new(),
            Shape::Arrow(ends) | Shape::Shade(ends, _) => ends.to_vec(),
            Shape::Line(points) | Shape::Dashes(points) | Shape::Solid(points) => points.clone(),
            Shape::Area(outlines) => outlines.concat(),
        })
    }
}

impl Mark {
    /// Shows it once this many steps are done.
    pub fn from(&mut self, step: usize) -> &mut Self {
        self.when = When::From(step);
        self
    }

    /// Shows it at these steps only, and not on the finished plot.
    pub fn during(&mut self, first: usize, last: usize) -> &mut Self {
        self.when = When::During(first, last);
        self
    }

    /// Shows it on the finished plot only.
    pub fn finished(&mut self) {
        self.when = When::Finished;
    }

    /// Lets it run off the plot.
    pub fn unframed(&mut self) -> &mut Self {
        self.is_framed = false;
        self
    }

    pub fn is_visible(&self, shown: Option<usize>) -> bool {
        match self.when {
            When::From(first) => shown.is_none_or(|shown| shown >= first),
            When::Finished => shown.is_none(),
            When::During(first, last) => shown.is_some_and(|shown| (first..=last).contains(&shown)),
        }
    }

    fn appears_at(&self, shown: Option<usize>) -> bool {
        matches!(self.when, When::From(first) if first > 0 && shown == Some(first))
    }
}

/// Where an exact point is drawn.
pub(super) fn at(point: Point<Number>) -> Point {
    point.map(Scalar::to_f64)
}

/// Where a point of the plane is drawn, or one of space in a [`sketch`].
pub(super) fn place<P: Vector<Number>>(point: P) -> Point {
    match P::AXES {
        2 => at(point.in_space().xy()),
        _ => sketch::at(point.in_space()),
    }
}

/// The edges of the pixel about a point.
pub(super) fn square(centre: Point) -> Shape {
    Bounds::centred(centre, Point::new(1.0, 1.0)).border()
}

pub(super) fn outline(points: &[Point<Number>]) -> Vec<Point> {
    points.iter().copied().map(at).collect()
}

/// The points with the first again at the end.
pub(super) fn closed(mut points: Vec<Point>) -> Vec<Point> {
    points.extend(points.first().copied());
    points
}

/// A point's coordinates for a label: exact if that is short.
pub(super) fn caption(point: impl std::fmt::Display) -> String {
    let exact = point.to_string();
    if exact.chars().count() <= 16 {
        exact
    } else {
        format!("{point:#}")
    }
}
