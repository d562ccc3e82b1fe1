//! Filling: by scan lines from a polygon's edges, or outward from a seed pixel.

use std::ops::Range;

use super::scalar::order;
use super::{Pixel, Point, Scalar, Trace, edges, note, step, table};
use crate::base::named::named_enum;

/// Fills outlines by the even-odd rule, with an edge table and an active edge table.
///
/// Calls `span` with a row and a run of its pixels, from the bottom up, for the `rows` asked for.
/// Pixels on left and bottom edges are inside and those on right and top edges are not, so
/// neighbouring polygons fill each pixel once. Outlines may cross, and one inside another is a hole.
pub fn scanline<T: Scalar>(
    outlines: &[impl AsRef<[Point<T>]>],
    rows: Range<i32>,
    trace: &mut impl Trace,
    span: impl FnMut(i32, Range<i32>),
) {
    let sides = outlines.iter().flat_map(|outline| edges(outline.as_ref()));
    scan(sides, rows, &BY_ROWS, trace, span);
}

/// [`scanline`] with x and y exchanged: the same pixels, as runs within columns.
pub fn scanline_by_columns<T: Scalar>(
    outlines: &[impl AsRef<[Point<T>]>],
    columns: Range<i32>,
    trace: &mut impl Trace,
    span: impl FnMut(i32, Range<i32>),
) {
    let sides = outlines.iter().flat_map(|outline| edges(outline.as_ref()));
    let exchanged = sides.map(|ends| ends.map(|end| Point::new(end.y, end.x)));
    scan(exchanged, columns, &BY_COLUMNS, trace, span);
}

/// What the tables call things, for one direction of scanning.
struct Wording {
    line: &'static str,
    low: &'static str,
    high: &'static str,
    start: &'static str,
    slope: &'static str,
    skipped: &'static str,
    exchanged: bool,
}

const BY_ROWS: Wording = Wording {
    line: "y",
    low: "y_min",
    high: "y_max",
    start: "first_x",
    slope: "dx_over_dy",
    skipped: "horizontal",
    exchanged: false,
};

const BY_COLUMNS: Wording = Wording {
    line: "x",
    low: "x_min",
    high: "x_max",
    start: "first_y",
    slope: "dy_over_dx",
    skipped: "vertical",
    exchanged: true,
};

impl Wording {
    fn real<T>(&self, point: Point<T>) -> Point<T> {
        if self.exchanged {
            Point::new(point.y, point.x)
        } else {
            point
        }
    }
}

struct Edge<T> {
    number: usize,
    ends: [Point<T>; 2],
    /// The scan lines that cross it.
    lines: Range<i32>,
    /// Where the current scan line crosses it.
    x: T,
    /// x × dy. Stepping this by dx is stepping x by 1/m, but no rounding error builds up in `f64`.
    scaled_x: T,
    delta: Point<T>,
}

impl<T: Scalar> Edge<T> {
    fn new(number: usize, [a, b]: [Point<T>; 2], rows: &Range<i32>) -> Option<Self> {
        let [low, high] = if a.y < b.y { [a, b] } else { [b, a] };
        let lines = low.y.ceiling().max(rows.start)..high.y.ceiling().min(rows.end);
        let delta = high - low;
        let scaled_x = low.x * delta.y + (T::from(lines.start) - low.y) * delta.x;
        (!lines.is_empty()).then(|| Self {
            number,
            ends: [low, high],
            lines,
            x: scaled_x / delta.y,
            scaled_x,
            delta,
        })
    }

    /// The first pixel of the scan line that is past the edge. A pixel that is on it goes with
    /// what is to its right, which in a column means below an edge that rises.
    fn first_pixel_past(&self, in_column: bool) -> i32 {
        let pixel = self.x.ceiling();
        let is_before = in_column && self.delta.x > T::ZERO && T::from(pixel) == self.x;
        pixel.saturating_add(is_before.into())
    }

    fn advance(&mut self) {
        self.scaled_x = self.scaled_x + self.delta.x;
        self.x = self.scaled_x / self.delta.y;
    }
}

fn scan<T: Scalar>(
    sides: impl Iterator<Item = [Point<T>; 2]>,
    rows: Range<i32>,
    words: &Wording,
    trace: &mut impl Trace,
    mut span: impl FnMut(i32, Range<i32>),
) {
    let numbered = (1..).zip(sides);
    let mut edge_table: Vec<_> = numbered
        .filter_map(|(n, ends)| Edge::new(n, ends, &rows))
        .collect();
    edge_table.sort_by_key(|edge| edge.lines.start);
    report_edge_table(&edge_table, words, trace);

    table!(trace, "Active edge table");
    note!(
        trace,
        "An edge is active from {0} min up to but not including {0} max; fill between pairs of crossings",
        words.line
    );
    let lines_end = edge_table
        .iter()
        .map(|edge| edge.lines.end)
        .max()
        .unwrap_or(0);
    let lines_start = edge_table.first().map_or(0, |edge| edge.lines.start);
    let mut waiting = edge_table.into_iter().peekable();
    let mut active: Vec<Edge<T>> = Vec::new();
    for y in lines_start..lines_end {
        // Edges that end here leave, edges that start here join, and all are sorted by x.
        active.retain(|edge| y < edge.lines.end);
        active.extend(std::iter::from_fn(|| {
            waiting.next_if(|edge| edge.lines.start == y)
        }));
        let past = |edge: &Edge<T>| edge.first_pixel_past(words.exchanged);
        active.sort_by(|a, b| order(a.x, b.x).then_with(|| past(a).cmp(&past(b))));

        let runs = active
            .chunks_exact(2)
            .map(|pair| past(&pair[0])..past(&pair[1]))
            .filter(|run| !run.is_empty());
        step!(trace,
            words.line => y,
            "active_edges" => active.iter().map(|edge| edge.number).collect::<Vec<_>>(),
            "crossings" => active.iter().map(|edge| edge.x).collect::<Vec<_>>(),
            "spans" => runs.clone()
                .map(|run| [run.start, run.end - 1].map(|x| words.real(Pixel::new(x, y))))
                .collect::<Vec<_>>(),
        );
        runs.for_each(|run| span(y, run));
        active.iter_mut().for_each(Edge::advance);
    }
}

fn report_edge_table<T: Scalar>(edge_table: &[Edge<T>], words: &Wording, trace: &mut impl Trace) {
    table!(trace, "Edge table");
    note!(
        trace,
        "Sorted by {} min; {} edges cross no scan line and are left out",
        words.line,
        words.skipped
    );
    for edge in edge_table {
        step!(trace,
            "edge" => edge.number,
            "ends" => edge.ends.map(|end| words.real(end)),
            words.low => edge.ends[0].y,
            words.high => edge.ends[1].y,
            words.start => edge.x,
            words.slope => edge.delta.x / edge.delta.y,
        );
    }
}

/// Pixels that a seed fill can read and write.
pub trait Canvas {
    /// What a pixel holds.
    type Colour: Copy + PartialEq;

    /// The pixel's colour, or `None` beyond the canvas.
    fn get(&self, pixel: Pixel) -> Option<Self::Colour>;
    /// Changes a pixel for which [`get`](Self::get) has a colour.
    fn set(&mut self, pixel: Pixel, colour: Self::Colour);
}

named_enum! {
    /// Which pixels count as neighbours.
    pub enum Connect as "connectivity" {
        /// Right, left, up and down.
        Four = "4",
        /// The diagonals too, so the fill slips through a diagonal outline one pixel thick.
        Eight = "8",
    }
}

impl Connect {
    fn neighbours(self, pixel: Pixel) -> impl Iterator<Item = Pixel> {
        const OFFSETS: [(i32, i32); 8] = [
            (1, 0),
            (-1, 0),
            (0, 1),
            (0, -1),
            (1, 1),
            (-1, 1),
            (1, -1),
            (-1, -1),
        ];
        let count = if self == Self::Four { 4 } else { 8 };
        OFFSETS[..count].iter().filter_map(move |&(dx, dy)| {
            Some(Pixel::new(
                pixel.x.checked_add(dx)?,
                pixel.y.checked_add(dy)?,
            ))
        })
    }
}

/// Boundary fill: spreads from the seed over every colour, up to pixels of the `boundary` colour.
///
/// Pixels that already have the `fill` colour stop it too, as in the classic algorithm.
pub fn boundary<C: Canvas>(
    canvas: &mut C,
    seed: Pixel,
    fill: C::Colour,
    boundary: C::Colour,
    connect: Connect,
    trace: &mut impl Trace,
) {
    note!(
        trace,
        "Pop a pixel; fill and push each neighbour that has neither the boundary colour nor the fill colour"
    );
    spread(canvas, seed, fill, connect, trace, |colour| {
        colour != boundary && colour != fill
    });
}

/// Flood fill: replaces the seed's colour wherever it is connected to the seed.
pub fn flood<C: Canvas>(
    canvas: &mut C,
    seed: Pixel,
    fill: C::Colour,
    connect: Connect,
    trace: &mut impl Trace,
) {
    note!(
        trace,
        "Pop a pixel; fill and push each neighbour that has the colour that the seed had"
    );
    if let Some(old) = canvas.get(seed).filter(|&old| old != fill) {
        spread(canvas, seed, fill, connect, trace, |colour| colour == old);
    }
}

/// Uses its own stack, as recursion would overflow on a large region. A pixel is filled as it is
/// pushed, so none is pushed twice.
fn spread<C: Canvas>(
    canvas: &mut C,
    seed: Pixel,
    fill: C::Colour,
    connect: Connect,
    trace: &mut impl Trace,
    is_open: impl Fn(C::Colour) -> bool,
) {
    let mut visit = |pixel: Pixel, stack: &mut Vec<Pixel>| {
        if canvas.get(pixel).is_some_and(&is_open) {
            canvas.set(pixel, fill);
            stack.push(pixel);
        }
    };
    let mut stack = Vec::new();
    visit(seed, &mut stack);
    while let Some(pixel) = stack.pop() {
        let below = stack.len();
        for neighbour in connect.neighbours(pixel) {
            visit(neighbour, &mut stack);
        }
        step!(trace, "pixel" => pixel, "pushed" => stack[below..], "stack_size" => stack.len());
    }
}
