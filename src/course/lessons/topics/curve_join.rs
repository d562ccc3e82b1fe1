//! The part of `trace curve` about joins: how smooth one is, and the points that make one smooth.

use crate::Result;
use crate::course::lessons::input::{self, Exact, Points};
use crate::course::lessons::plot::{self, Ink, Shape};
use crate::course::lessons::run::Run;
use crate::course::textbook::{Number, Point, Trace, Untraced, curve, step, table};

#[derive(clap::Args, Clone, Debug)]
pub(super) struct JoinArgs {
    /// The Bezier points of a curve that follows: which of C0-C2 and G0-G2 does the join have?
    #[arg(long, value_name = "X,Y X,Y ...")]
    join: Option<Points>,
    /// Find the first points of a Bezier curve that follows smoothly
    #[arg(long = "continue")]
    continues: bool,
    /// How many times as fast that curve starts; other than 1, the join is G2 and not C2
    #[arg(long, value_name = "RATIO", default_value = "1", requires = "continues", value_parser = input::number)]
    speed: Number,
}

impl JoinArgs {
    pub fn is_wanted(&self) -> bool {
        self.continues || self.join.is_some()
    }

    /// Adds to the steps, the result and the plot of the Bezier curve with these points.
    pub fn add_to(&self, run: &mut Run, first: &[Exact]) -> Result<()> {
        if let Some(Points(second)) = &self.join {
            table!(run.steps, "The join");
            let found = curve::continuity(first, second, &mut run.steps)?;
            run.answer(
                "parametric",
                found.parametric.map(|order| format!("C{order}")),
            );
            run.answer(
                "geometric",
                found.geometric.map(|order| format!("G{order}")),
            );

            let (plot, controls) = (&mut run.plots[0], plot::outline(second));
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
            let degree = self
                .join
                .as_ref()
                .map_or(first.len(), |second| second.0.len())
                .max(3)
                - 1;
            let points = curve::continuation(first, degree, self.speed)?;
            let kind = if self.speed == Number::from(1) {
                "C"
            } else {
                "G"
            };
            table!(run.steps, "A continuation of degree {degree}");
            for (order, &point) in points.iter().enumerate() {
                step!(run.steps, "control" => order, "point" => point, "gives" => format!("{kind}{order}"));
                let label = format!("{} for {kind}{order}", plot::caption(point));
                run.plots[0].point(Ink::Series(3), plot::at(point), label, run.steps.count());
            }
            run.plots[0]
                .add(Ink::Series(3), Shape::Dashes(plot::outline(&points)))
                .from(run.steps.count());
            run.plots[0].key(Ink::Series(3), "a smooth continuation");
            run.answer("continuation", points);
        }
        Ok(())
    }
}

/// Enough points of a curve with so many controls to draw it, as its t goes from 0 to 1.
pub(super) fn path(controls: usize, at: impl Fn(f64) -> Point) -> Vec<Point> {
    let count = (24 * controls).clamp(96, 2048);
    (0..=count).map(|k| at(k as f64 / count as f64)).collect()
}
