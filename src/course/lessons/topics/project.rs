//! `trace project`.

use super::Topic;
use super::faces::Named;
use super::project_plot::{Picture, axes};
use crate::base::choice::Choice;
use crate::base::error::require;
use crate::course::lessons::algorithms::{Algorithms, name_of};
use crate::course::lessons::input::{self, Equation, Exact3, Points};
use crate::course::lessons::run::{Run, rows};
use crate::course::textbook::projection::{Projection, View};
use crate::course::textbook::{Number, Plane, Point3, Scalar, Steps, Trace, step, table};
use crate::{Error, Result};

/// Project points onto a plane, and find vanishing points
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct Args {
    #[command(flatten)]
    algorithms: Algorithms<Algorithm>,
    /// The points to project; without any, the plot shows a cube
    #[arg(long, value_name = "X,Y,Z ...")]
    points: Option<Points<Exact3>>,
    /// Outlines to plot, by the points' names, such as ABC,ABD
    #[arg(
        long,
        value_name = "ABC,...",
        value_delimiter = ',',
        requires = "points"
    )]
    faces: Vec<Named>,
    /// orthographic: the side to look from
    #[arg(long, default_value_t, value_parser = Choice(View::ALL, View::name))]
    view: View,
    /// dimetric: the length of a unit of z
    #[arg(long, value_name = "LENGTH", default_value = "1/2", value_parser = input::number)]
    ratio: Number,
    /// trimetric: the rotation about y
    #[arg(long, value_name = "DEGREES", default_value = "30", value_parser = input::angle)]
    turn: Number,
    /// trimetric: the rotation about x that follows
    #[arg(long, value_name = "DEGREES", default_value = "45", value_parser = input::angle)]
    tilt: Number,
    /// cavalier, cabinet: the angle from the x axis to the image of z
    #[arg(long, value_name = "DEGREES", default_value = "45", value_parser = input::angle)]
    angle: Number,
    /// oblique: the direction of projection
    #[arg(long, value_name = "X,Y,Z", value_parser = input::point3)]
    direction: Option<Exact3>,
    /// perspective: the centre of projection
    #[arg(long, aliases = ["center", "eye"], value_name = "X,Y,Z", value_parser = input::point3)]
    centre: Option<Exact3>,
    /// oblique, perspective: the plane of the picture [default: z=0]
    #[arg(long, value_name = "EQUATION")]
    plane: Option<Equation>,
    /// perspective: more directions whose vanishing points to find, besides the axes
    #[arg(long, value_name = "X,Y,Z ...")]
    vanishing: Option<Points<Exact3>>,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Algorithm {
    /// Along an axis (the default)
    Orthographic,
    /// All axes shorten alike
    Isometric,
    /// x and y shorten alike
    Dimetric,
    /// Any turn and tilt
    Trimetric,
    /// Oblique, with z at full length
    Cavalier,
    /// Oblique, with z at half length
    Cabinet,
    /// Along any direction onto any plane (the default with --direction)
    Oblique,
    /// From any centre onto any plane (the default with --centre)
    Perspective,
}

impl Topic for Args {
    fn runs(&self) -> Result<Vec<Run>> {
        let default = match (self.centre, self.direction) {
            (Some(_), _) => Algorithm::Perspective,
            (_, Some(_)) => Algorithm::Oblique,
            _ => Algorithm::Orthographic,
        };
        self.algorithms
            .run_each(default, |algorithm| self.run(algorithm))
    }
}

impl Args {
    fn plane(&self) -> Result<Plane<Number>> {
        let equation = self.plane.map_or_else(|| "z=0".parse(), Ok)?;
        Plane::new(equation.normal, equation.intercept())
    }

    fn projection(&self, algorithm: Algorithm, trace: &mut Steps) -> Result<Projection<Number>> {
        let name = name_of(&algorithm);
        require!(
            self.plane.is_none()
                || matches!(algorithm, Algorithm::Oblique | Algorithm::Perspective),
            "{name} projects onto z = 0; oblique and perspective can take a --plane"
        );
        let needs = |value: Option<Exact3>, flag| {
            value.ok_or_else(|| Error::Invalid(format!("{name} needs {flag} X,Y,Z")))
        };
        Ok(match algorithm {
            Algorithm::Orthographic => Projection::orthographic(self.view, trace),
            Algorithm::Isometric => Projection::isometric(trace),
            Algorithm::Dimetric => Projection::dimetric(self.ratio, trace)?,
            Algorithm::Trimetric => Projection::axonometric(self.turn, self.tilt, trace),
            Algorithm::Cavalier => Projection::oblique(Number::ONE, self.angle, trace),
            Algorithm::Cabinet => Projection::oblique(Number::fraction(1, 2), self.angle, trace),
            Algorithm::Oblique => {
                Projection::parallel(needs(self.direction, "--direction")?, &self.plane()?, trace)?
            }
            Algorithm::Perspective => {
                Projection::perspective(needs(self.centre, "--centre")?, &self.plane()?, trace)?
            }
        })
    }

    fn run(&self, algorithm: Algorithm) -> Result<Run> {
        let mut steps = Steps::new();
        let projection = self.projection(algorithm, &mut steps)?;
        let points = self.points.as_ref().map_or(&[][..], |points| &points.0);
        if !points.is_empty() {
            table!(steps, "Points");
        }
        let images = points
            .iter()
            .map(|&point| projection.apply(point, &mut steps));
        let images = images.collect::<Result<Vec<_>>>()?;
        let vanishing = match algorithm {
            Algorithm::Perspective => Some(self.vanishing_points(&projection, &mut steps)?),
            _ => None,
        };

        let name = name_of(&algorithm);
        let mut run = Run::new(
            &name,
            format!("Projection onto {}: {name}", self.plane()?),
            steps,
        );
        if !images.is_empty() {
            run.answer("points", images.clone());
        }
        run.answer("matrix", projection.matrix());
        if let Some([turn, tilt]) = projection.angles() {
            run.answer("turn", turn);
            run.answer("tilt", tilt);
        }
        if let Some(lengths) = projection.foreshortening() {
            run.answer("foreshortening", lengths);
        }
        if let Some(vanishing) = &vanishing {
            run.answer("vanishing_points", vanishing.clone());
            let count = vanishing[..3].iter().flatten().count();
            run.remarks.push(format!(
                "This is a {}-point perspective",
                ["zero", "one", "two", "three"][count]
            ));
        }
        let behind = rows(&run.steps)
            .filter(|row| row.number("w").is_some_and(|w| w < 0.0))
            .count();
        if behind > 0 {
            run.remarks.push(format!(
                "{behind} point(s) have w < 0: they are behind the eye, and would be clipped"
            ));
        }
        run.remarks.extend(
            self.points
                .as_ref()
                .and_then(|points| points.name_images(&images)),
        );
        let picture = Picture::new(self.plane()?, self.centre.filter(|_| vanishing.is_some()));
        let subject = picture.subject(self.points.as_ref(), &self.faces)?;
        run.plots = vec![
            picture.plot(&run, &projection, &subject, &vanishing.unwrap_or_default())?,
            picture.in_space(&run, &projection, &subject)?,
        ];
        Ok(run)
    }

    fn vanishing_points(
        &self,
        projection: &Projection<Number>,
        steps: &mut Steps,
    ) -> Result<Vec<Option<Exact3>>> {
        table!(steps, "Vanishing points");
        let others = self
            .vanishing
            .iter()
            .flat_map(|directions| directions.0.iter().copied());
        let mut found = Vec::new();
        for direction in axes().into_iter().chain(others) {
            require!(
                direction != Point3::ZERO,
                "a --vanishing direction has no length"
            );
            let point = projection.vanishing_point(direction);
            step!(steps, "direction" => direction, "converges" => point.is_some(), "vanishing_point" => point);
            found.push(point);
        }
        Ok(found)
    }
}
