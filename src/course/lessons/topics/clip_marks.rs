//! What the plots of clipping show at each step.

use crate::course::lessons::input::{Exact, Exact3};
use crate::course::lessons::plot::{self, Bounds, Ink, Plot, Shape, sketch};
use crate::course::lessons::run::{Row, Run, rows};
use crate::course::textbook::clip_line::{Outcodes, Region};
use crate::course::textbook::{Number, Point, Polygon, Window, edges};

const SIDES: [&str; 6] = ["left", "right", "bottom", "top", "back", "front"];
const ACTIVE: Ink = Ink::Alert;

/// The edges' whole lines, which make nine regions; and each region's code, if there are codes.
pub(super) fn regions(plot: &mut Plot, window: &Window<Number>, codes: Option<Outcodes>) {
    let corners = window.corners().map(plot::at);
    for edge in edges(&corners) {
        plot.add(Ink::Faint, Shape::Rule(edge));
    }
    let Some(codes) = codes else { return };
    let inner = Bounds::around(corners);
    let margin = Bounds::around(plot.extent(false)).size().length() * 0.08;
    let places = |low: f64, high: f64| [low - margin, low.midpoint(high), high + margin];
    for x in places(inner.min.x, inner.max.x) {
        for y in places(inner.min.y, inner.max.y) {
            let code = window.outcode(Point::new(x, y).map(Number::from));
            plot.add(
                Ink::Series(2),
                Shape::Text(Point::new(x, y), codes.spell(window, code)),
            );
        }
    }
    plot.key(Ink::Series(2), "outcodes");
}

/// The side that a row is about, in its `edge` or at the end of its `action`.
fn side(row: Row) -> Option<usize> {
    let words = row.text("edge").or(row.text("action"))?;
    SIDES.iter().position(|side| words.ends_with(side))
}

/// The ends with their codes; or else where t falls, and the part that is not yet ruled out.
fn mark_line(
    plot: &mut Plot,
    row: Row,
    [from, to]: [Point; 2],
    place: impl Fn(&str) -> Option<Point>,
) {
    let step = row.number;
    for (point, code) in [
        ("from", "from_code"),
        ("to", "to_code"),
        ("midpoint", "code"),
    ] {
        if let Some((at, code)) = place(point).zip(row.text(code)) {
            plot.at_step(step, Ink::Current, Shape::Label(at, code.into()));
        }
    }
    plot.highlight(
        step,
        ["from", "to", "near", "midpoint", "far", "point"]
            .into_iter()
            .filter_map(place)
            .collect(),
    );
    if let Some(t) = row.number("t") {
        let label = format!(
            "t = {}, {}",
            row.printed("t"),
            row.text("kind").unwrap_or_default()
        );
        plot.point_at_step(step, ACTIVE, from.lerp(to, t), label);
    }
    let range = row.number("t_enter").zip(row.number("t_leave"));
    if let Some((enter, leave)) = range.filter(|(enter, leave)| enter <= leave) {
        plot.highlight(step, vec![from.lerp(to, enter), from.lerp(to, leave)]);
        plot.key(Ink::Current, "not yet ruled out");
    }
}

pub(super) fn line_in_plane(run: &mut Run, segment: [Exact; 2], window: &Polygon<Number>) {
    let (plot, ends, corners) = (
        &mut run.plots[0],
        segment.map(plot::at),
        plot::outline(window.corners()),
    );
    let bounds = Bounds::around(corners.iter().copied());
    for row in rows(&run.steps) {
        mark_line(plot, row, ends, |column| row.flat_points(&[column]).pop());
        let numbered = || {
            row.text("action")?
                .rsplit(' ')
                .next()?
                .parse::<usize>()
                .ok()
        };
        let edge = match side(row) {
            Some(side) => {
                Some([[3, 0], [1, 2], [0, 1], [2, 3]][side].map(|corner| bounds.corners()[corner]))
            }
            None => (row.flat_points(&["edge"]).try_into().ok())
                .or_else(|| edges(&corners).nth(numbered()? - 1)),
        };
        if let Some(edge @ [a, b]) = edge {
            mark_edge(plot, [row.number; 2], edge);
            if let Some(normal) = row.flat_points(&["n"]).pop().and_then(Point::unit) {
                let foot = a.lerp(b, 0.5);
                let tip = foot + normal * (0.15 * bounds.size().length());
                plot.at_step(row.number, ACTIVE, Shape::Arrow([foot, tip]));
                plot.at_step(row.number, ACTIVE, Shape::Label(tip, "n".into()));
            }
        }
        if let Some(corner) = row
            .flat_points(&["point"])
            .pop()
            .filter(|_| !row.printed("ray_slope").is_empty())
        {
            plot.at_step(row.number, Ink::Current, Shape::Rule([ends[0], corner]));
        }
    }
    if run.algorithm == "nicholl-lee-nicholl" {
        for corner in corners {
            plot.add(
                Ink::Series(2),
                Shape::Dashes(vec![ends[0], ends[0].lerp(corner, 100.0)]),
            )
            .during(0, usize::MAX)
            .unframed();
        }
        plot.key(Ink::Series(2), "rays through the corners");
    }
}

pub(super) fn line_in_space(run: &mut Run, segment: [Exact3; 2], corners: [Exact3; 2]) {
    let plot = &mut run.plots[0];
    for row in rows(&run.steps) {
        mark_line(plot, row, segment.map(sketch::at), |column| {
            row.points(&[column]).pop().map(sketch::place)
        });
        let Some(side) = side(row) else { continue };
        let level = |point: Exact3| point.to_array()[side / 2];
        for (_, edge) in sketch::box_edges(corners) {
            if edge.map(level) == [level(corners[side % 2]); 2] {
                plot.at_step(row.number, ACTIVE, Shape::Line(edge.map(sketch::at).into()));
            }
        }
        plot.key(ACTIVE, "active face");
    }
}

/// An edge of the window, extended.
fn mark_edge(plot: &mut Plot, [first, last]: [usize; 2], edge: [Point; 2]) {
    plot.add(ACTIVE, Shape::Rule(edge)).during(first, last);
    plot.add(ACTIVE, Shape::Line(edge.into()))
        .during(first, last);
    plot.key(ACTIVE, "active edge");
}

/// Each of Sutherland-Hodgman's passes: its edge, the polygon that it is given, and its output.
pub(super) fn passes(plot: &mut Plot, run: &Run, boundaries: &[[Exact; 2]]) {
    let all = Vec::from_iter(rows(&run.steps));
    for (pass, edge) in all
        .chunk_by(|a, b| a.last_in_table == b.last_in_table)
        .zip(boundaries)
    {
        let (first, last) = (pass[0].number, pass[0].last_in_table);
        let given = pass
            .iter()
            .flat_map(|row| row.flat_points(&["from"]))
            .collect();
        plot.add(Ink::Input, Shape::Area(vec![given]))
            .during(first, last);
        mark_edge(plot, [first, last], edge.map(plot::at));
        let mut previous = None;
        for row in pass {
            for output in row.flat_points(&["output"]) {
                plot.add(Ink::Output, Shape::Dot(output))
                    .during(row.number, last);
                let line = Vec::from_iter(previous.replace(output).into_iter().chain([output]));
                plot.add(Ink::Output, Shape::Line(line))
                    .during(row.number, last);
            }
        }
    }
}

/// The clipper of the pipeline that is at work, what it hands on, and what has left the last one.
pub(super) fn pipeline(plot: &mut Plot, run: &Run, boundaries: &[[Exact; 2]]) {
    for row in rows(&run.steps) {
        let clipper = row.number("clipper").unwrap_or(1.0) as usize;
        mark_edge(plot, [row.number; 2], boundaries[clipper - 1].map(plot::at));
        let until = if clipper == boundaries.len() {
            usize::MAX
        } else {
            row.number
        };
        for output in row.flat_points(&["output"]) {
            plot.add(Ink::Output, Shape::Dot(output))
                .during(row.number, until);
        }
    }
}
