//! `trace light`.

use super::{Topic, scan_line_light};
use crate::Result;
use crate::base::choice::Choice;
use crate::base::error::require;
use crate::course::lessons::input::{self, Exact3, Numbers, Points};
use crate::course::lessons::plot::{Ink, Paper, Plot, Shape};
use crate::course::lessons::run::{Run, rows};
use crate::course::textbook::light::{Highlight, Lighting};
use crate::course::textbook::{Number, Point, Point3, Scalar, Source, Steps, Untraced};

/// The lighting terms at a point, or Gouraud beside Phong along a scan line
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct Args {
    /// The point of the surface, or the vertices where a scan line crosses its edges
    #[arg(
        long,
        alias = "points",
        value_name = "X,Y,Z ...",
        default_value = "0,0,0"
    )]
    point: Points<Exact3>,
    /// The normal at each point, of any length
    #[arg(long, alias = "normals", value_name = "X,Y,Z ...")]
    normal: Points<Exact3>,
    /// Where a light is; repeat it for more
    #[arg(long, value_name = "X,Y,Z", required_unless_present_any = ["to_light", "exercise"], value_parser = input::point3)]
    light: Vec<Exact3>,
    /// The direction to a light that is infinitely far away; repeat it for more
    #[arg(long, value_name = "X,Y,Z", value_parser = input::point3)]
    to_light: Vec<Exact3>,
    /// One intensity for all lights, or one for each, those of --light first
    #[arg(long, value_name = "I,...", default_value = "1")]
    intensity: Numbers,
    /// Dims a --light at a distance d by 1/(A0 + A1·d + A2·d²)
    #[arg(long, value_name = "A0,A1,A2", default_value = "1,0,0", value_parser = input::point3)]
    attenuation: Exact3,
    /// Where the eye is
    #[arg(long, value_name = "X,Y,Z", value_parser = input::point3)]
    eye: Option<Exact3>,
    /// The direction to an eye that is infinitely far away
    #[arg(long, value_name = "X,Y,Z", default_value = "0,0,1", conflicts_with = "eye", value_parser = input::point3)]
    to_eye: Exact3,
    /// The ambient intensity
    #[arg(long, value_name = "I", default_value = "1", value_parser = input::number)]
    ambient: Number,
    /// The ambient coefficient
    #[arg(long, value_name = "K", default_value = "0.1", value_parser = input::number)]
    ka: Number,
    /// The diffuse coefficient
    #[arg(long, value_name = "K", default_value = "0.5", value_parser = input::number)]
    kd: Number,
    /// The specular coefficient
    #[arg(long, value_name = "K", default_value = "0.4", value_parser = input::number)]
    ks: Number,
    /// The specular exponent
    #[arg(long, value_name = "N", default_value = "10", value_parser = input::number)]
    shininess: Number,
    /// Make the highlight from R·V or from N·H
    #[arg(long, default_value_t, value_parser = Choice(Highlight::ALL, Highlight::name))]
    highlight: Highlight,
    /// The pixels in each span of a scan line
    #[arg(long, value_name = "N", default_value_t = 8)]
    pixels: usize,
}

impl Topic for Args {
    fn runs(&self) -> Result<Vec<Run>> {
        let (points, normals) = (&self.point.0, &self.normal.0);
        require!(
            !self.light.is_empty() || self.attenuation == [1, 0, 0].map(Number::from).into(),
            "--attenuation means nothing to --to-light, which has no distance; it is for --light"
        );
        require!(
            points.len() == normals.len(),
            "there are {} point(s) but {} normal(s); give a normal for each point",
            points.len(),
            normals.len()
        );
        let vertices: Vec<_> = points
            .iter()
            .copied()
            .zip(normals.iter().copied())
            .collect();
        Ok(vec![match vertices[..] {
            [(point, normal)] => at_a_point(&self.lighting()?, point, normal)?,
            _ => scan_line_light::run(&self.lighting()?, &vertices, self.pixels)?,
        }])
    }
}

impl Args {
    fn lighting(&self) -> Result<Lighting<Number>> {
        let (count, intensities) = (self.light.len() + self.to_light.len(), &self.intensity.0);
        require!(
            [1, count].contains(&intensities.len()),
            "there are {count} light(s) but {} intensities; give one, or one for each",
            intensities.len()
        );
        let near = self.light.iter().copied().map(Source::At);
        let sources = near.chain(self.to_light.iter().copied().map(Source::Toward));
        Ok(Lighting {
            eye: self.eye.map_or(Source::Toward(self.to_eye), Source::At),
            lights: sources.zip(intensities.iter().copied().cycle()).collect(),
            ambient: self.ambient,
            ka: self.ka,
            kd: self.kd,
            ks: self.ks,
            shininess: self.shininess,
            highlight: self.highlight,
            attenuation: self.attenuation.to_array(),
        })
    }
}

fn at_a_point(lighting: &Lighting<Number>, point: Exact3, normal: Exact3) -> Result<Run> {
    let mut steps = Steps::new();
    let terms = lighting.at(point, normal, &mut steps)?;
    let mut run = Run::new("light", format!("Lighting at {point}"), steps);
    run.answer("ambient", terms.ambient);
    run.answer("diffuse", terms.diffuse);
    run.answer("specular", terms.specular);
    run.answer("intensity", terms.total());
    run.plots.push(plot(lighting, point, normal, &run.steps)?);
    Ok(run)
}

/// The plane of N and the first L, with N up. Each vector stands at its true angle from N, and
/// the lobe is the intensity that an eye in each direction would see.
fn plot(lighting: &Lighting<Number>, point: Exact3, normal: Exact3, steps: &Steps) -> Result<Plot> {
    let vectors: Vec<_> = rows(steps)
        .filter_map(|row| {
            Some((
                row.number,
                row.text("quantity")?,
                *row.points(&["value"]).first()?,
            ))
        })
        .collect();
    let n = normal.map(Scalar::to_f64).unit().unwrap_or(Point3::ZERO);
    let away_from = |vector: Point3| {
        Some(n * n.dot(vector) - vector)
            .filter(|flat| flat.length() > 1e-6)?
            .unit()
    };
    let lights = vectors
        .iter()
        .filter(|(_, name, _)| *name == "L")
        .map(|&(_, _, l)| l);
    let axes = [Point3::new(-1.0, 0.0, 0.0), Point3::new(0.0, -1.0, 0.0)];
    let right = lights
        .chain(axes)
        .find_map(away_from)
        .unwrap_or(Point3::ZERO);

    let mut seen = lighting.clone();
    let mut lobe = Vec::new();
    for half_degrees in 0..=360 {
        let (sin, cos) = libm::sincos((f64::from(half_degrees) / 2.0).to_radians());
        seen.eye = Source::Toward((right * cos + n * sin).map(Number::from));
        lobe.push(Point::new(cos, sin) * seen.at(point, normal, &mut Untraced)?.total().to_f64());
    }
    let brightest = lobe
        .iter()
        .map(|at| at.length())
        .fold(f64::MIN_POSITIVE, f64::max);

    let (mut plot, mut tips) = (Plot::new(Paper::Blank), std::collections::HashMap::new());
    plot.add(
        Ink::Output,
        Shape::Area(vec![lobe.iter().map(|&at| at / brightest * 0.85).collect()]),
    )
    .from(steps.count());
    plot.add(
        Ink::Reference,
        Shape::Line(vec![Point::new(-1.1, 0.0), Point::new(1.1, 0.0)]),
    );
    for (step, name, vector) in vectors
        .into_iter()
        .filter(|&(_, _, vector)| vector != Point3::ZERO)
    {
        let angle = libm::acos(n.dot(vector).clamp(-1.0, 1.0));
        let tip = Point::new(
            libm::sin(angle).copysign(right.dot(vector)),
            libm::cos(angle),
        );
        let (ink, label) = match name {
            "N" => (Ink::Reference, name.into()),
            _ => (
                if name == "V" {
                    Ink::Series(2)
                } else {
                    Ink::Input
                },
                format!("{name}, {:.1}°", angle.to_degrees()),
            ),
        };
        plot.add(ink, Shape::Arrow([Point::ZERO, tip])).from(step);
        plot.add(ink, Shape::Label(tip, label)).from(step);
        plot.at_step(step, Ink::Current, Shape::Arrow([Point::ZERO, tip]));
        tips.insert(name, tip);
        // A dot product that follows is the cosine of the angle between two of these.
        for row in rows(steps)
            .skip(step)
            .take_while(|row| row.points(&["value"]).is_empty())
        {
            let words = [row.text("quantity"), row.text("formula")];
            let pair = words.into_iter().flatten().find_map(|text| {
                let (a, b) = text.split_once('·')?;
                Some([*tips.get(a)?, *tips.get(b)?])
            });
            if let Some([a, b]) = pair {
                plot.at_step(
                    row.number,
                    Ink::Current,
                    Shape::Area(vec![vec![
                        Point::ZERO,
                        a * 0.4,
                        (a + b).unit().unwrap_or(a) * 0.4,
                        b * 0.4,
                    ]]),
                );
            }
        }
    }
    for row in rows(steps).filter(|row| row.number("value").is_some()) {
        let words = format!(
            "{} = {}",
            row.text("quantity").unwrap_or_default(),
            row.printed("value")
        );
        plot.at_step(
            row.number,
            Ink::Current,
            Shape::Text(Point::new(0.0, -0.12), words),
        );
    }
    plot.key(Ink::Input, "light");
    plot.key(Ink::Series(2), "eye");
    plot.key(Ink::Output, "intensity seen from each direction");
    Ok(plot)
}
