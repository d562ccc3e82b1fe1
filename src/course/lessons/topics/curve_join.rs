//! The part of `trace curve` about joins: how smooth one is, and the points that make one smooth.

use std::str::FromStr;

use crate::base::error::require;
use crate::course::lessons::input::{self, Exact, Exact3, Rows};
use crate::course::lessons::plot::{self, Ink, Paper, Plot, Shape, place, sketch};
use crate::course::lessons::polynomial::Polynomial;
use crate::course::lessons::run::Run;
use crate::course::textbook::{
    Number, Point, Scalar, Steps, Trace, Untraced, Vector, curve, note, step, table,
};
use crate::{Error, Result};

#[derive(clap::Args, Clone, Debug)]
#[command(group = clap::ArgGroup::new("joining").multiple(true).args(["join", "continues", "polynomial"]))]
pub(super) struct JoinArgs {
    /// The Bezier points of a curve that follows: which of C0-C2 and G0-G2 does the join have?
    #[arg(long, value_name = "X,Y X,Y ...")]
    join: Option<Rows>,
    /// Find the first points of a Bezier curve that follows smoothly
    #[arg(long = "continue")]
    continues: bool,
    /// How many times as fast that curve starts; other than 1, the join is G2 and not C2
    #[arg(long, value_name = "RATIO", default_value = "1", requires = "continues", value_parser = input::number)]
    speed: Number,
    /// The highest order to continue to or to test for, such as 3 or C3
    #[arg(long, value_name = "N", default_value = "2", requires = "joining", value_parser = |text: &str| text.trim_start_matches(['C', 'c']).parse::<u8>())]
    continuity: u8,
}

/// A polynomial for each axis: `t^2, 2t + 1`, `(t², t)` or `x = t^2, y = t`.
#[derive(Clone, Debug)]
pub(super) struct Polynomials(Vec<Polynomial>);

impl FromStr for Polynomials {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let read = |text: &str| {
            let parts = text
                .split([',', ';'])
                .map(|part| part.rsplit('=').next().unwrap_or(part).parse());
            parts.collect::<Result<Vec<_>>>()
        };
        let after_name = text.split_once('=').map_or(text, |(_, rest)| rest).trim();
        let inside = after_name
            .strip_prefix(['(', '['])
            .and_then(|rest| rest.strip_suffix([')', ']']));
        let axes = read(text).or_else(|fault| inside.map_or(Err(fault), read))?;
        require!(
            (2..=3).contains(&axes.len()),
            "a curve has 2 or 3 polynomials, with commas between them"
        );
        Ok(Self(axes))
    }
}

impl JoinArgs {
    pub fn is_wanted(&self) -> bool {
        self.continues || self.join.is_some()
    }

    /// The highest derivative to compare. Curvature needs the second.
    fn tested(&self) -> usize {
        self.continuity.max(2).into()
    }

    /// Adds to the steps, the result and the plot of the Bezier curve with these points.
    pub fn add_to<P: Vector<Number>>(&self, run: &mut Run, first: &[P]) -> Result<()> {
        if let Some(second) = &self.join {
            let second = second.points::<P>()?;
            let ([_, end], [start, _]) = (
                curve::derivatives(first, self.tested())?,
                curve::derivatives(&second, self.tested())?,
            );
            table!(run.steps, "The join");
            compare(run, &end, &start);

            let (plot, controls) = (
                &mut run.plots[0],
                Vec::from_iter(second.into_iter().map(place)),
            );
            let path = path(controls.len(), |t| {
                curve::de_casteljau(&controls, t, &mut Untraced)
            });
            plot.add(Ink::Series(2), Shape::Line(path));
            for (index, &control) in controls.iter().enumerate() {
                plot.point(Ink::Series(2), control, format!("Q{index}"), 0);
            }
            plot.add(Ink::Series(2), Shape::Dashes(controls));
            plot.key(Ink::Series(2), "the curve that follows");
        }
        if self.continues {
            let order = usize::from(self.continuity);
            let degree = (self
                .join
                .as_ref()
                .map_or(first.len(), |second| second.0.len())
                - 1)
            .max(order);
            let points =
                curve::continue_from(&curve::derivatives(first, order)?[1], degree, self.speed)?;
            let kind = if self.speed == Number::ONE { "C" } else { "G" };
            table!(run.steps, "A continuation of degree {degree}");
            let plot = &mut run.plots[0];
            for (order, &point) in points.iter().enumerate() {
                step!(run.steps, "control" => order, "point" => point, "gives" => format!("{kind}{order}"));
                let label = format!("{} for {kind}{order}", plot::caption(point));
                plot.point(Ink::Series(3), place(point), label, run.steps.count());
                plot.highlight(run.steps.count(), vec![place(point)]);
            }
            plot.add(
                Ink::Series(3),
                Shape::Dashes(points.iter().copied().map(place).collect()),
            )
            .from(run.steps.count());
            plot.key(Ink::Series(3), "a smooth continuation");
            run.answer("continuation", points);
        }
        Ok(())
    }

    /// Tests the join of two curves, the first at `at[0]` and the second at `at[1]`.
    pub fn of_polynomials(&self, curves: &[Polynomials], at: Option<&[Number]>) -> Result<Run> {
        let ([first, second], &[end, start]) = (curves, at.unwrap_or(&[Number::ONE, Number::ZERO]))
        else {
            return Err(Error::Invalid(
                "a join takes --polynomial twice, and in any --at a t for each curve".into(),
            ));
        };
        let curves = [(first, end), (second, start)];
        Ok(match [first, second].map(|curve| curve.0.len()) {
            [2, 2] => self.join_polynomials::<Exact>(curves),
            [3, 3] => self.join_polynomials::<Exact3>(curves),
            _ => {
                return Err(Error::Invalid(
                    "both curves must be in the plane, or both in space".into(),
                ));
            }
        })
    }

    fn join_polynomials<P: Vector<Number>>(&self, curves: [(&Polynomials, Number); 2]) -> Run {
        let mut run = Run::new("continuity", "The join of two curves".into(), Steps::new());
        let [end, start] = [("P", curves[0]), ("Q", curves[1])].map(|(name, (curve, t))| {
            let (mut axes, mut values) = (curve.0.clone(), Vec::new());
            for order in 0..=self.tested() {
                let spelt = Vec::from_iter(axes.iter().map(|axis| axis.spell('t'))).join(", ");
                note!(
                    run.steps,
                    "{name}{}(t) = ({spelt}), taken at t = {t}",
                    "'".repeat(order)
                );
                values.push(P::from_axes(|axis| axes[axis].at(t)));
                axes = axes.iter().map(Polynomial::derivative).collect();
            }
            values
        });
        let mut plot = paper(&[end[0], start[0]]);
        for (ink, name, (curve, t), offset) in [
            (Ink::Output, "P", curves[0], -1.0),
            (Ink::Series(2), "Q", curves[1], 0.0),
        ] {
            let at = |share: f64| {
                place(P::from_axes(|axis| {
                    curve.0[axis].at(t + (offset + share).into())
                }))
            };
            plot.add(ink, Shape::Line(path(4, at)));
            plot.key(ink, name);
        }
        run.plots.push(plot);
        compare(&mut run, &end, &start);
        run
    }
}

/// Adds the tests of a join to a run, and at each of them the two vectors that it compares.
fn compare<P: Vector<Number>>(run: &mut Run, end: &[P], start: &[P]) {
    let first_step = run.steps.count() + 1;
    let found = curve::compare(end, start, &mut run.steps);
    run.answer(
        "parametric",
        found.parametric.map(|order| format!("C{order}")),
    );
    run.answer(
        "geometric",
        found.geometric.map(|order| format!("G{order}")),
    );
    let plot = &mut run.plots[0];
    let room = 0.3 * plot::Bounds::around(plot.extent(false)).size().length();
    for (step, order) in (first_step..).zip((0..end.len()).chain(0..3)) {
        let longest = place(end[order]).length().max(place(start[order]).length());
        for (ink, name, curve) in [(Ink::Current, "P", end), (Ink::Alert, "Q", start)] {
            let foot = place(curve[0]);
            let tip = if order > 0 && longest > 0.0 {
                foot + place(curve[order]) * (room / longest)
            } else {
                foot
            };
            plot.add(ink, Shape::Arrow([foot, tip])).during(step, step);
            plot.point_at_step(step, ink, tip, format!("{name}{}", "'".repeat(order)));
        }
    }
}

/// An empty plot for these points: of the plane, or a sketch of space.
pub(super) fn paper<P: Vector<Number>>(points: &[P]) -> Plot {
    match P::AXES {
        2 => Plot::new(Paper::Plane),
        _ => sketch::with_axes(&Vec::from_iter(points.iter().map(|point| point.in_space()))),
    }
}

/// Enough points of a curve with so many controls to draw it, as its t goes from 0 to 1.
pub(super) fn path(controls: usize, at: impl Fn(f64) -> Point) -> Vec<Point> {
    let count = (24 * controls).clamp(96, 2048);
    (0..=count).map(|k| at(k as f64 / count as f64)).collect()
}
