//! `trace curve`.

use super::curve_join::{self, JoinArgs};
use super::curve_kinds::{Algorithm, Curve, KindArgs};
use super::{Topic, curve_equation};
use crate::Result;
use crate::base::error::require;
use crate::course::lessons::algorithms::{Algorithms, name_of};
use crate::course::lessons::input::{Exact, Exact3, Numbers, Rows};
use crate::course::lessons::plot::{self, Ink, Paper, Plot, Shape, caption, place, sketch};
use crate::course::lessons::run::{EARLY_ROWS, Run, check_step_count, rows};
use crate::course::textbook::{
    Number, Point, Scalar, Steps, Trace, Untraced, Vector, curve, note, step, table,
};

/// Points of a curve, its equation, its other forms, and how it joins another
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct Args {
    /// The control points, in the plane or in space; for hermite, the two ends
    #[arg(long, value_name = "X,Y[,Z] ...", required_unless_present_any = ["polynomial", "exercise"])]
    points: Option<Rows>,
    /// In place of points: each of two curves as polynomials in t, to test their join
    #[arg(long, value_name = "X(t),Y(t)", conflicts_with_all = ["points", "names", "samples", "equation", "join", "continues", "tangents", "degree", "order", "knots", "closed"])]
    polynomial: Vec<curve_join::Polynomials>,
    #[command(flatten)]
    algorithms: Algorithms<Algorithm>,
    /// The values of t, for which the working is shown too; with --polynomial, each curve's t at
    /// the join [default: 1,0]
    #[arg(long, value_name = "T,...", conflicts_with = "samples")]
    at: Option<Numbers>,
    /// Cut the whole range of t into this many equal steps
    #[arg(long, value_name = "N", default_value = "4")]
    samples: std::num::NonZeroU32,
    /// Find the equation: T·M·G with the basis matrix, and each coordinate's polynomial
    #[arg(long)]
    equation: bool,
    #[command(flatten)]
    kind: KindArgs,
    #[command(flatten)]
    join: JoinArgs,
}

impl Topic for Args {
    fn runs(&self) -> Result<Vec<Run>> {
        let Some(points) = &self.points else {
            let at = self.at.as_ref().map(|at| &at.0[..]);
            return Ok(vec![self.join.of_polynomials(&self.polynomial, at)?]);
        };
        let count = points.0.len();
        require!(
            count >= 2,
            "a curve needs at least 2 points, but this has {count}"
        );
        // Each point of the curve takes a triangle of blends.
        let wanted = self
            .at
            .as_ref()
            .map_or(f64::from(self.samples.get()), |at| at.0.len() as f64);
        check_step_count(wanted * (count * count / 2) as f64)?;
        self.algorithms
            .run_each(self.kind.default(), |algorithm| match points.0[0].len() {
                3 => self.run::<Exact3>(algorithm, points),
                _ => self.run::<Exact>(algorithm, points),
            })
    }

    #[cfg(feature = "viewer")]
    fn drag(&mut self, handle: usize, to: Exact) -> Result<()> {
        let Some(points) = &mut self.points else {
            return Ok(());
        };
        match (handle.checked_sub(points.0.len()), &mut self.kind.tangents) {
            (None, _) => points.0[handle] = to.to_array().into(),
            (Some(end), Some(tangents)) => {
                tangents.0[end] = (to - points.points::<Exact>()?[end]).to_array().into()
            }
            (Some(_), None) => {}
        }
        Ok(())
    }
}

impl Args {
    fn run<P: Vector<Number>>(&self, algorithm: Algorithm, named: &Rows) -> Result<Run> {
        let mut steps = Steps::new();
        let tangents = self
            .kind
            .tangents
            .as_ref()
            .map_or(Ok(Vec::new()), Rows::points)?;
        let given = [named.points::<P>()?, tangents];
        let (curve, range @ [start, end]) =
            self.kind
                .curve(algorithm, given.clone(), |number| number, &mut steps)?;
        let equation = self
            .equation
            .then(|| curve_equation::find(&curve, range, &mut steps))
            .transpose()?;
        let samples = i128::from(self.samples.get());
        let evenly = || {
            (0..=samples)
                .map(|k| start + (end - start) * Number::fraction(k, samples))
                .collect()
        };
        let times: Vec<Number> = self.at.as_ref().map_or_else(evenly, |at| at.0.clone());
        for &t in self.at.iter().flat_map(|at| &at.0) {
            require!(
                (start..=end).contains(&t),
                "t = {t} is off the curve, which runs from {start} to {end}"
            );
            show_working(&curve, t, &mut steps);
        }
        table!(steps, "Points");
        let points = Vec::from_iter(times.iter().map(|&t| curve.at(t)));
        for (&t, &point) in times.iter().zip(&points) {
            match curve {
                Curve::Natural(_) => step!(steps, "t" => t, "point" => point),
                _ => step!(steps, "t" => t, "weights" => curve.weights(t), "point" => point),
            }
        }

        let name = name_of(&algorithm);
        let mut run = Run::new(
            &name,
            format!("Curve on {} points: {name}", named.0.len()),
            steps,
        );
        run.answer("points", points.clone());
        equation
            .into_iter()
            .flatten()
            .for_each(|(name, value)| run.answer(name, value));
        run.plots = self.plots(algorithm, &run, named, &given, &points)?;
        match curve {
            Curve::Bezier(controls) => {
                if !self.algorithms.are_several() {
                    self.kind.check_bezier(controls.len())?;
                }
                if let Ok(cubic) = controls[..].try_into() {
                    let hermite = curve::as_hermite(cubic);
                    run.answer("hermite_ends", hermite[..2].to_vec());
                    run.answer("hermite_tangents", hermite[2..].to_vec());
                }
                self.join.add_to(&mut run, &controls)?;
            }
            Curve::Hermite(form) => {
                run.answer("bezier", curve::as_bezier(form));
                self.join.add_to(&mut run, &curve::as_bezier(form))?;
            }
            _ => {
                require!(
                    !self.join.is_wanted(),
                    "{name} cannot take --join or --continue; bezier and hermite can"
                );
                if let Curve::BSpline(knots, _) = curve {
                    run.answer("knots", knots.values().to_vec());
                }
            }
        }
        Ok(run)
    }

    /// The curve; and for the steps, its weights against t.
    fn plots<P: Vector<Number>>(
        &self,
        algorithm: Algorithm,
        run: &Run,
        named: &Rows,
        given: &[Vec<P>; 2],
        points: &[P],
    ) -> Result<Vec<Plot>> {
        // A sketch of space is linear, so the curve of the sketched points is the sketched curve.
        let placed = given
            .each_ref()
            .map(|points| Vec::from_iter(points.iter().copied().map(place)));
        let [controls, tangents] = placed.clone();
        let mut plot = curve_join::paper(&given[0]);
        let mut handles = controls.clone();
        match algorithm {
            Algorithm::Hermite => {
                for (&end, tangent) in controls.iter().zip(tangents) {
                    plot.add(Ink::Input, Shape::Arrow([end, end + tangent]));
                    handles.push(end + tangent);
                }
            }
            Algorithm::BSpline if self.kind.closed => {
                _ = plot.add(Ink::Input, Shape::Dashes(plot::closed(controls.clone())))
            }
            _ => _ = plot.add(Ink::Input, Shape::Dashes(controls.clone())),
        }
        plot.handles
            .extend(handles.into_iter().filter(|_| P::AXES == 2));
        let name = |index| named.given_name(index).unwrap_or(format!("P{index}"));
        for (index, &control) in controls.iter().enumerate() {
            plot.point(Ink::Input, control, name(index), 0);
        }
        plot.key(Ink::Input, "control points");

        let (curve, [start, end]) =
            self.kind
                .curve(algorithm, placed, Scalar::to_f64, &mut Untraced)?;
        let path = curve_join::path(controls.len(), |share| {
            curve.at(start + (end - start) * share)
        });
        plot.add(Ink::Faint, Shape::Dashes(path.clone()))
            .during(1, usize::MAX);
        plot.add(Ink::Output, Shape::Line(path))
            .from(run.step_count());
        plot.key(Ink::Output, "curve");

        let mut graph = Plot::new(Paper::Graph(["t", "weight"]));
        (graph.heading, graph.is_for_steps) = ("blending functions", true);
        let count = curve.geometry().len();
        let times = Vec::from_iter((0..=96).map(|k| start + (end - start) * f64::from(k) / 96.0));
        let weights = Vec::from_iter(times.iter().map(|&t| curve.weights(t)));
        for index in 0..count {
            let line = Vec::from_iter(
                times
                    .iter()
                    .zip(&weights)
                    .map(|(&t, all)| Point::new(t, all[index])),
            );
            let peak = line
                .iter()
                .copied()
                .max_by(|a, b| a.y.abs().total_cmp(&b.y.abs()))
                .unwrap_or_default();
            let tangent = index
                .checked_sub(2)
                .filter(|_| algorithm == Algorithm::Hermite);
            let label = tangent.map_or_else(|| name(index % controls.len()), |end| name(end) + "'");
            graph.add(Ink::Series(index), Shape::Line(line));
            graph.add(Ink::Series(index), Shape::Label(peak, label));
        }

        let mut points = points.iter();
        for row in rows(&run.steps) {
            let level = if P::AXES == 2 {
                row.flat_points(&["points"])
            } else {
                row.points(&["points"])
                    .into_iter()
                    .map(sketch::place)
                    .collect()
            };
            if level.len() > 1 {
                plot.add(Ink::Faint, Shape::Line(level.clone()))
                    .from(row.number);
                plot.key(Ink::Faint, "de Casteljau's construction");
            }
            plot.highlight(row.number, level);
            let control = row
                .number("i")
                .and_then(|index| controls.get(index as usize % controls.len()));
            plot.highlight(row.number, Vec::from_iter(control.copied()));
            if let Some((t, &point)) = row.number("t").and_then(|t| Some((t, points.next()?))) {
                let label = if self.at.is_some() {
                    caption(point)
                } else {
                    format!("t = {}", row.printed("t"))
                };
                plot.point(Ink::Output, place(point), label, row.number);
                plot.highlight(row.number, vec![place(point)]);
                if row.number <= EARLY_ROWS {
                    graph.highlight(
                        row.number,
                        curve
                            .weights(t)
                            .into_iter()
                            .chain([0.0])
                            .map(|weight| Point::new(t, weight))
                            .collect(),
                    );
                }
            }
        }
        Ok([plot]
            .into_iter()
            .chain((count > 0).then_some(graph))
            .collect())
    }
}

fn show_working<P: Vector<Number>>(curve: &Curve<Number, P>, t: Number, steps: &mut Steps) {
    match curve {
        Curve::Bezier(controls) => {
            table!(steps, "De Casteljau at t = {t}");
            curve::divide_sides(controls, t, steps);
        }
        Curve::BSpline(knots, _) => {
            table!(steps, "Cox-de Boor at t = {t}");
            note!(
                steps,
                "Weight i rises with weight i of the degree below, and falls with weight i + 1"
            );
            knots.basis(t, steps);
        }
        _ => {}
    }
}
