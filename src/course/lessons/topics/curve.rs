//! `trace curve`.

use std::str::FromStr;

use super::{Topic, curve_join};
use crate::base::error::require;
use crate::course::lessons::algorithms::{Algorithms, name_of};
use crate::course::lessons::input::{Exact, Numbers, Points};
use crate::course::lessons::plot::{self, Ink, Paper, Plot, Shape, caption};
use crate::course::lessons::run::{Run, check_step_count, rows};
use crate::course::textbook::curve::{self, Knots, NaturalSpline};
use crate::course::textbook::{Number, Point, Scalar, Steps, Trace, Untraced, note, step, table};
use crate::{Error, Result};

/// Points of a curve, its other forms, and how it joins another
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct Args {
    /// The control points; for hermite, the two ends
    #[arg(long, value_name = "X,Y X,Y ...")]
    points: Points,
    #[command(flatten)]
    algorithms: Algorithms<Algorithm>,
    /// The values of t; for these, the working is shown too
    #[arg(long, value_name = "T,...", conflicts_with = "samples")]
    at: Option<Numbers>,
    /// Cut the whole range of t into this many equal steps
    #[arg(long, value_name = "N", default_value = "4")]
    samples: std::num::NonZeroU32,
    /// hermite: the tangents at the two ends
    #[arg(long, value_name = "X,Y X,Y")]
    tangents: Option<Points>,
    /// b-spline: the degree [default: 3, or less with few points]
    #[arg(long, value_name = "N")]
    degree: Option<u8>,
    /// b-spline: uniform, open, or the knots themselves [default: open]
    #[arg(long, value_name = "KIND|T,...")]
    knots: Option<KnotChoice>,
    /// b-spline: join the end to the start, with uniform knots
    #[arg(long, conflicts_with = "knots")]
    closed: bool,
    #[command(flatten)]
    join: curve_join::JoinArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Algorithm {
    /// Of any degree (the default)
    Bezier,
    /// A cubic from its ends and their tangents (the default with --tangents)
    Hermite,
    /// The cubic through four points, at t = 0, 1/3, 2/3 and 1
    Interpolating,
    /// The natural spline through the points, at t = 0, 1, 2 and so on
    Natural,
    /// By the Cox-de Boor recurrence (the default with its flags)
    #[value(alias = "bspline")]
    BSpline,
}

#[derive(Clone, Debug)]
enum KnotChoice {
    Uniform,
    Open,
    Typed(Vec<Number>),
}

impl FromStr for KnotChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "uniform" => Ok(Self::Uniform),
            "open" => Ok(Self::Open),
            _ if text.starts_with(char::is_alphabetic) => Err(Error::Invalid(
                "write uniform, open, or numbers such as 0,0,0,1,2,2,2".into(),
            )),
            _ => text.parse().map(|Numbers(knots)| Self::Typed(knots)),
        }
    }
}

/// A curve of any kind, ready to give its point at a t.
enum Curve<T> {
    Bezier(Vec<Point<T>>),
    Hermite([Point<T>; 4]),
    Interpolating([Point<T>; 4]),
    Natural([NaturalSpline<T>; 2]),
    BSpline(Knots<T>, Vec<Point<T>>),
}

impl<T: Scalar> Curve<T> {
    /// The point, and the weights that make it if it has any.
    fn at(&self, t: T) -> (Point<T>, Option<Vec<T>>) {
        let (weights, points) = match self {
            Self::Bezier(points) => (curve::bezier_basis(points.len() - 1, t), &points[..]),
            Self::Hermite(points) => (curve::hermite_basis(t).into(), &points[..]),
            Self::Interpolating(points) => (curve::interpolating_basis(t).into(), &points[..]),
            Self::BSpline(knots, points) => (knots.basis(t, &mut Untraced), &points[..]),
            Self::Natural([x, y]) => return (Point::new(x.at(t), y.at(t)), None),
        };
        (curve::blend(&weights, points), Some(weights))
    }
}

impl Topic for Args {
    fn runs(&self) -> Result<Vec<Run>> {
        let count = self.points.0.len();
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
        let default = if self.tangents.is_some() {
            Algorithm::Hermite
        } else if self.degree.is_some() || self.knots.is_some() || self.closed {
            Algorithm::BSpline
        } else {
            Algorithm::Bezier
        };
        self.algorithms
            .run_each(default, |algorithm| self.run(algorithm))
    }

    #[cfg(feature = "viewer")]
    fn drag(&mut self, handle: usize, to: Exact) -> Result<()> {
        match (handle.checked_sub(self.points.0.len()), &mut self.tangents) {
            (None, _) => self.points.0[handle] = to,
            (Some(end), Some(tangents)) => tangents.0[end] = to - self.points.0[end],
            (Some(_), None) => {}
        }
        Ok(())
    }
}

impl Args {
    /// The curve and the range of its t, in exact numbers for the table or in `f64` for the plot.
    fn curve<T: Scalar>(
        &self,
        algorithm: Algorithm,
        convert: fn(Number) -> T,
        trace: &mut impl Trace,
    ) -> Result<(Curve<T>, [T; 2])> {
        let all = |points: &Points| {
            points
                .0
                .iter()
                .map(|point| point.map(convert))
                .collect::<Vec<_>>()
        };
        let (mut points, unit) = (all(&self.points), [T::ZERO, T::ONE]);
        let count = points.len();
        Ok(match algorithm {
            Algorithm::Bezier => (Curve::Bezier(points), unit),
            Algorithm::Hermite => {
                let tangents = self.tangents.as_ref().map(all).unwrap_or_default();
                let (&[start, end], &[leaving, arriving]) = (&points[..], &tangents[..]) else {
                    return Err(Error::Invalid(
                        "hermite needs 2 --points, its ends, and 2 --tangents".into(),
                    ));
                };
                (Curve::Hermite([start, end, leaving, arriving]), unit)
            }
            Algorithm::Interpolating => {
                let wrong = |_| {
                    Error::Invalid(format!(
                        "an interpolating cubic needs 4 points, not {count}; natural can take any number"
                    ))
                };
                (
                    Curve::Interpolating(points.try_into().map_err(wrong)?),
                    unit,
                )
            }
            Algorithm::Natural => {
                let times: Vec<_> = (0..).map(T::from).take(count).collect();
                let mut solve = |axis: usize| {
                    table!(trace, "Slopes of {}", ["x", "y"][axis]);
                    note!(
                        trace,
                        "The coefficients are those of the slopes at i - 1, i and i + 1"
                    );
                    let values: Vec<_> =
                        points.iter().map(|point| point.to_array()[axis]).collect();
                    NaturalSpline::new(&times, &values, trace)
                };
                (
                    Curve::Natural([solve(0)?, solve(1)?]),
                    [T::ZERO, times[count - 1]],
                )
            }
            Algorithm::BSpline => {
                let knots = self.knots(&mut points, convert)?;
                let domain = knots.domain();
                (Curve::BSpline(knots, points), domain)
            }
        })
    }

    /// For a closed curve, this also repeats the first points at the end.
    fn knots<T: Scalar>(
        &self,
        points: &mut Vec<Point<T>>,
        convert: fn(Number) -> T,
    ) -> Result<Knots<T>> {
        let count = points.len();
        let degree = self.degree.map(usize::from);
        let usual = degree.unwrap_or(3.min(count - 1));
        match &self.knots {
            _ if self.closed => {
                (0..usual).for_each(|index| points.push(points[index]));
                Knots::uniform(points.len(), usual)
            }
            Some(KnotChoice::Uniform) => Knots::uniform(count, usual),
            Some(KnotChoice::Open) | None => Knots::open(count, usual),
            Some(KnotChoice::Typed(knots)) => {
                let degree = degree.unwrap_or(knots.len().saturating_sub(count + 1).max(1));
                require!(
                    knots.len() == count + degree + 1,
                    "{count} points at degree {degree} need {} knots, but there are {}",
                    count + degree + 1,
                    knots.len()
                );
                Knots::new(knots.iter().copied().map(convert).collect(), degree)
            }
        }
    }

    fn run(&self, algorithm: Algorithm) -> Result<Run> {
        let mut steps = Steps::new();
        let (curve, [start, end]) = self.curve(algorithm, |number| number, &mut steps)?;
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
        let mut points = Vec::new();
        for t in times {
            match curve.at(t) {
                (point, Some(weights)) => {
                    step!(steps, "t" => t, "weights" => weights, "point" => point)
                }
                (point, None) => step!(steps, "t" => t, "point" => point),
            }
            points.push(curve.at(t).0);
        }

        let name = name_of(&algorithm);
        let mut run = Run::new(
            &name,
            format!("Curve on {} points: {name}", self.points.0.len()),
            steps,
        );
        run.answer("points", points.clone());
        let plot = self.plot(algorithm, &run, &points)?;
        run.plots.push(plot);
        match curve {
            Curve::Bezier(controls) => {
                if let Ok(cubic) = controls[..].try_into() {
                    let hermite = curve::bezier_to_hermite(cubic);
                    run.answer("hermite_ends", hermite[..2].to_vec());
                    run.answer("hermite_tangents", hermite[2..].to_vec());
                }
                self.join.add_to(&mut run, &controls)?;
            }
            Curve::Hermite(form) => {
                run.answer("bezier", curve::hermite_to_bezier(form));
                self.join
                    .add_to(&mut run, &curve::hermite_to_bezier(form))?;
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

    fn plot(&self, algorithm: Algorithm, run: &Run, points: &[Exact]) -> Result<Plot> {
        let mut plot = Plot::new(Paper::Plane);
        let controls = plot::outline(&self.points.0);
        plot.handles.clone_from(&controls);
        match (algorithm, &self.tangents) {
            (Algorithm::Hermite, Some(tangents)) => {
                for (&end, tangent) in controls.iter().zip(plot::outline(&tangents.0)) {
                    plot.add(Ink::Input, Shape::Arrow([end, end + tangent]));
                    plot.handles.push(end + tangent);
                }
            }
            (Algorithm::BSpline, _) if self.closed => {
                _ = plot.add(Ink::Input, Shape::Dashes(plot::closed(controls.clone())))
            }
            _ => _ = plot.add(Ink::Input, Shape::Dashes(controls.clone())),
        }
        for (index, &control) in controls.iter().enumerate() {
            plot.point(Ink::Input, control, format!("P{index}"), 0);
        }
        plot.key(Ink::Input, "control points");

        let (curve, [start, end]) = self.curve(algorithm, Scalar::to_f64, &mut Untraced)?;
        let path = curve_join::path(controls.len(), |share| {
            curve.at(start + (end - start) * share).0
        });
        plot.add(Ink::Output, Shape::Line(path));
        plot.key(Ink::Output, "curve");
        let mut points = points.iter();
        for row in rows(&run.steps) {
            let construction = row.flat_points(&["points"]);
            if construction.len() > 1 {
                plot.add(Ink::Faint, Shape::Line(construction.clone()))
                    .from(row.number);
                plot.key(Ink::Faint, "de Casteljau's construction");
            }
            plot.highlight(row.number, construction);
            if let Some((t, &point)) = row.get("t").and_then(|t| Some((t, points.next()?))) {
                let label = if self.at.is_some() {
                    caption(point)
                } else {
                    format!("t = {t}")
                };
                plot.point(Ink::Output, plot::at(point), label, row.number);
            }
        }
        Ok(plot)
    }
}

fn show_working(curve: &Curve<Number>, t: Number, steps: &mut Steps) {
    match curve {
        Curve::Bezier(controls) => {
            table!(steps, "De Casteljau at t = {t}");
            curve::de_casteljau(controls, t, steps);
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
