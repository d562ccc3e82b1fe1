//! The kinds of curve, and the flags that choose one.

use std::str::FromStr;

use crate::base::error::require;
use crate::course::lessons::input::{Numbers, Rows};
use crate::course::textbook::curve::{self, Knots, NaturalSpline};
use crate::course::textbook::{Number, Scalar, Trace, Untraced, Vector, note, table};
use crate::{Error, Result};

#[derive(clap::Args, Clone, Debug)]
pub(super) struct KindArgs {
    /// hermite: the tangents at the two ends
    #[arg(long, value_name = "X,Y X,Y")]
    pub tangents: Option<Rows>,
    /// b-spline: the degree [default: 3, or less with few points]
    #[arg(long, value_name = "N")]
    degree: Option<u8>,
    /// b-spline: the order, which is the degree plus 1
    #[arg(long, value_name = "K", conflicts_with = "degree", value_parser = clap::value_parser!(u8).range(1..))]
    order: Option<u8>,
    /// b-spline: uniform, open, or the knots themselves [default: open]
    #[arg(long, value_name = "KIND|T,...")]
    knots: Option<KnotChoice>,
    /// b-spline: join the end to the start, with uniform knots
    #[arg(long, conflicts_with = "knots")]
    pub closed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(super) enum Algorithm {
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

/// A curve of any kind, in the plane or in space, ready to give its point at a t.
pub(super) enum Curve<T, P> {
    Bezier(Vec<P>),
    Hermite([P; 4]),
    Interpolating([P; 4]),
    /// A spline for each axis.
    Natural(Vec<NaturalSpline<T>>),
    BSpline(Knots<T>, Vec<P>),
}

impl<T: Scalar, P: Vector<T>> Curve<T, P> {
    /// What the weights are of. A natural spline has neither.
    pub fn geometry(&self) -> &[P] {
        match self {
            Self::Bezier(points) | Self::BSpline(_, points) => points,
            Self::Hermite(points) | Self::Interpolating(points) => points,
            Self::Natural(_) => &[],
        }
    }

    pub fn weights(&self, t: T) -> Vec<T> {
        match self {
            Self::Bezier(points) => curve::bezier_basis(points.len() - 1, t),
            Self::Hermite(_) => curve::hermite_basis(t).into(),
            Self::Interpolating(_) => curve::interpolating_basis(t).into(),
            Self::BSpline(knots, _) => knots.basis(t, &mut Untraced),
            Self::Natural(_) => Vec::new(),
        }
    }

    pub fn at(&self, t: T) -> P {
        if let Self::Natural(axes) = self {
            return P::from_axes(|axis| axes[axis].at(t));
        }
        let terms = self.geometry().iter().zip(self.weights(t));
        terms.fold(P::from_axes(|_| T::ZERO), |sum, (&point, weight)| {
            sum + point * weight
        })
    }
}

impl KindArgs {
    /// The kind that these flags ask for.
    pub fn default(&self) -> Algorithm {
        if self.tangents.is_some() {
            Algorithm::Hermite
        } else if self.degree().is_some() || self.knots.is_some() || self.closed {
            Algorithm::BSpline
        } else {
            Algorithm::Bezier
        }
    }

    fn degree(&self) -> Option<usize> {
        self.degree
            .or(self.order.map(|order| order - 1))
            .map(usize::from)
    }

    /// The curve and the range of its t, in exact numbers for the table or in `f64` for the plot.
    pub fn curve<T: Scalar, P: Vector<T>>(
        &self,
        algorithm: Algorithm,
        [mut points, tangents]: [Vec<P>; 2],
        convert: fn(Number) -> T,
        trace: &mut impl Trace,
    ) -> Result<(Curve<T, P>, [T; 2])> {
        let (count, unit) = (points.len(), [T::ZERO, T::ONE]);
        Ok(match algorithm {
            Algorithm::Bezier => (Curve::Bezier(points), unit),
            Algorithm::Hermite => {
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
                let solve = |axis: usize| {
                    table!(trace, "Slopes of {}", ["x", "y", "z"][axis]);
                    note!(
                        trace,
                        "The coefficients are those of the slopes at i - 1, i and i + 1"
                    );
                    let values = points.iter().map(|point| point.in_space().to_array()[axis]);
                    NaturalSpline::new(&times, &Vec::from_iter(values), trace)
                };
                let axes = (0..P::AXES).map(solve).collect::<Result<_>>()?;
                (Curve::Natural(axes), [T::ZERO, times[count - 1]])
            }
            Algorithm::BSpline => {
                let knots = self.knots(&mut points, convert)?;
                let domain = knots.domain();
                (Curve::BSpline(knots, points), domain)
            }
        })
    }

    /// A Bezier curve's degree follows from its points, so any other would have no effect.
    pub fn check_bezier(&self, count: usize) -> Result<()> {
        require!(
            self.degree().is_none_or(|degree| degree + 1 == count),
            "a Bezier curve on {count} points has degree {} and order {count}; b-spline can take another",
            count - 1
        );
        Ok(())
    }

    /// For a closed curve, this also repeats the first points at the end.
    fn knots<T: Scalar, P: Copy>(
        &self,
        points: &mut Vec<P>,
        convert: fn(Number) -> T,
    ) -> Result<Knots<T>> {
        let count = points.len();
        let degree = self.degree();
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
}
