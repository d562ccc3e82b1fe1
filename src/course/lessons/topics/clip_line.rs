//! `trace clip-line`.

use super::window::{WindowArgs, upright};
use super::{Topic, clip_marks};
use crate::base::error::require;
use crate::course::lessons::algorithms::{Algorithms, name_of};
use crate::course::lessons::input::{self, Exact, Exact3, Numbers};
use crate::course::lessons::plot::{self, Ink, Plot, Shape, caption, place, sketch};
use crate::course::lessons::run::Run;
use crate::course::textbook::clip_line::{self, Normals, Outcodes};
use crate::course::textbook::{Number, Point, Point3, Polygon, Steps, Vector};
use crate::{Error, Result};

/// Clip a line to a window
#[derive(clap::Args, Clone, Debug)]
#[command(
    override_usage = "rasterlab trace clip-line [OPTIONS] --from <X,Y> --to <X,Y> <--window|--window-polygon>"
)]
pub(crate) struct Args {
    /// One end; with three numbers, and a --window of six, the clipping is in space
    #[arg(long, value_name = "X,Y")]
    from: Numbers,
    /// The other end
    #[arg(long, value_name = "X,Y")]
    to: Numbers,
    #[command(flatten)]
    window: WindowArgs,
    #[command(flatten)]
    algorithms: Algorithms<Algorithm>,
    /// Keep what is outside the window
    #[arg(long)]
    exterior: bool,
    /// How near `midpoint` must come to each end, along each axis
    #[arg(long, value_name = "DISTANCE", default_value = "0.001", value_parser = input::number)]
    tolerance: Number,
    /// Let `midpoint` round each midpoint to a pixel, in place of a tolerance
    #[arg(long, conflicts_with = "tolerance")]
    whole_pixels: bool,
    /// An outcode's bits from the left, by initials; in space also f (front) and k (back)
    /// [default: tbrl, or fktbrl]
    #[arg(long, value_name = "SIDES")]
    outcode_bits: Option<Sides>,
    /// The order in which `cohen-sutherland` tries the edges [default: lrbt, or lrbtkf]
    #[arg(long, value_name = "SIDES")]
    clip_order: Option<Sides>,
    /// Which way `cyrus-beck`'s normals point
    #[arg(long, value_enum, default_value_t)]
    normals: Facing,
    /// Give them the length 1, and not that of their edge
    #[arg(long)]
    unit_normals: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
enum Facing {
    #[default]
    Inward,
    Outward,
}

/// The sides of a rectangle or a box in some order, as their numbers.
#[derive(Clone, Debug)]
struct Sides(Vec<usize>);

impl std::str::FromStr for Sides {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let words = [
            ("back", "k"),
            ("front", "f"),
            ("bottom", "b"),
            ("below", "b"),
            ("above", "t"),
            ("top", "t"),
            ("left", "l"),
            ("right", "r"),
        ];
        let initials = words
            .iter()
            .fold(text.to_lowercase(), |text, (word, initial)| {
                text.replace(word, initial)
            });
        let sides = initials.chars().filter(|letter| letter.is_alphabetic());
        let sides = Vec::from_iter(sides.map(|letter| "lrbtkf".find(letter).unwrap_or(usize::MAX)));
        require!(
            [4, 6].contains(&sides.len()) && (0..sides.len()).all(|side| sides.contains(&side)),
            "name each side once, as in tbrl or left,right,bottom,top; a box also has f and k, front and back"
        );
        Ok(Self(sides))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Algorithm {
    /// Outcodes, for a convex window or a box (the default for those)
    CohenSutherland,
    /// Inequalities in t, for a rectangle or a box
    LiangBarsky,
    /// Normals and t, for any window (the default for a concave one)
    CyrusBeck,
    /// Slopes to the corners, for a rectangle
    NichollLeeNicholl,
    /// Midpoint subdivision, for a rectangle
    Midpoint,
}

impl Topic for Args {
    fn runs(&self) -> Result<Vec<Run>> {
        match (&self.from.0[..], &self.to.0[..]) {
            (&[x0, y0], &[x1, y1]) => {
                let (segment, window) = (
                    [Point::new(x0, y0), Point::new(x1, y1)],
                    self.window.polygon()?,
                );
                let default = if window.is_convex() && window.corners().len() <= 64 {
                    Algorithm::CohenSutherland
                } else {
                    Algorithm::CyrusBeck
                };
                self.algorithms.run_each(default, |algorithm| {
                    self.in_plane(algorithm, segment, &window)
                })
            }
            (&[x0, y0, z0], &[x1, y1, z1]) => {
                let segment = [Point3::new(x0, y0, z0), Point3::new(x1, y1, z1)];
                self.algorithms
                    .run_each(Algorithm::CohenSutherland, |algorithm| {
                        self.in_space(algorithm, segment)
                    })
            }
            _ => Err(Error::Invalid(
                "--from and --to must both be X,Y or both be X,Y,Z".into(),
            )),
        }
    }

    #[cfg(feature = "viewer")]
    fn drag(&mut self, handle: usize, to: Exact) -> Result<()> {
        if let Some(end) = self.window.drag(handle, to) {
            *[&mut self.from, &mut self.to][end] = Numbers(to.to_array().into());
        }
        Ok(())
    }
}

impl Args {
    /// The convention for outcodes with so many bits; 0 for a window that has no named sides.
    fn outcodes(&self, count: usize) -> Result<Outcodes<'_>> {
        let [bits, order] = [&self.outcode_bits, &self.clip_order]
            .map(|sides| sides.as_ref().map_or(&[][..], |sides| &sides.0));
        require!(
            [bits, order]
                .iter()
                .all(|sides| [0, count].contains(&sides.len())),
            "--outcode-bits and --clip-order take the 4 sides of an upright rectangle, or the 6 of a box"
        );
        Ok(Outcodes { bits, order })
    }

    fn in_plane(
        &self,
        algorithm: Algorithm,
        segment: [Exact; 2],
        window: &Polygon<Number>,
    ) -> Result<Run> {
        let (mut steps, rectangle) = (Steps::new(), upright(window));
        let (trace, codes) = (&mut steps, self.outcodes(rectangle.map_or(0, |_| 4))?);
        let inside = match (algorithm, rectangle) {
            (Algorithm::CyrusBeck, _) => {
                let are_outward = self.normals == Facing::Outward;
                Normals {
                    are_outward,
                    are_unit: self.unit_normals,
                }
                .clip(segment, window, trace)
            }
            (Algorithm::CohenSutherland, None) => {
                Vec::from_iter(clip_line::cohen_sutherland_convex(segment, window, trace)?)
            }
            (Algorithm::CohenSutherland, Some(window)) => {
                Vec::from_iter(codes.clip(segment, &window, trace))
            }
            (Algorithm::LiangBarsky, Some(window)) => {
                Vec::from_iter(clip_line::liang_barsky(segment, &window, trace))
            }
            (Algorithm::NichollLeeNicholl, Some(window)) => {
                Vec::from_iter(clip_line::nicholl_lee_nicholl(segment, &window, trace))
            }
            (Algorithm::Midpoint, Some(window)) => {
                if self.whole_pixels {
                    segment
                        .iter()
                        .chain(&window.corners())
                        .try_for_each(|&point| input::to_pixel(point).map(drop))?;
                }
                let tolerance = (!self.whole_pixels).then_some(self.tolerance);
                Vec::from_iter(clip_line::subdivide(
                    segment, &window, tolerance, codes, trace,
                )?)
            }
            (_, None) => {
                return Err(Error::Invalid(format!(
                    "{} needs an upright rectangle; cyrus-beck can take any window",
                    name_of(&algorithm)
                )));
            }
        };

        let mut plot = self.window.plot()?;
        plot.handles.extend(segment.map(plot::at));
        let mut run = self.finish(algorithm, segment, &inside, steps, plot);
        if let Some(rectangle) = rectangle {
            let has_codes = matches!(algorithm, Algorithm::CohenSutherland | Algorithm::Midpoint);
            clip_marks::regions(&mut run.plots[0], &rectangle, has_codes.then_some(codes));
        }
        clip_marks::line_in_plane(&mut run, segment, window);
        if algorithm == Algorithm::Midpoint && !self.whole_pixels {
            run.answer("tolerance", self.tolerance);
        }
        Ok(run)
    }

    fn in_space(&self, algorithm: Algorithm, segment: [Exact3; 2]) -> Result<Run> {
        let ((volume, corners), mut steps) = (self.window.volume()?, Steps::new());
        let inside = match algorithm {
            Algorithm::CohenSutherland => self.outcodes(6)?.clip(segment, &volume, &mut steps),
            Algorithm::LiangBarsky => clip_line::liang_barsky_3d(segment, &volume, &mut steps),
            _ => {
                return Err(Error::Invalid(format!(
                    "{} clips in the plane only; liang-barsky and cohen-sutherland can take points in space",
                    name_of(&algorithm)
                )));
            }
        };
        let mut plot = sketch::with_axes(&[corners, segment].concat());
        for (_, edge) in sketch::box_edges(corners) {
            plot.add(Ink::Reference, Shape::Line(edge.map(sketch::at).into()));
        }
        plot.key(Ink::Reference, "window");
        let mut run = self.finish(algorithm, segment, inside.as_slice(), steps, plot);
        clip_marks::line_in_space(&mut run, segment, corners);
        Ok(run)
    }

    /// The result and its marks, which are the same in the plane and in space.
    fn finish<P: Vector<Number>>(
        &self,
        algorithm: Algorithm,
        segment: [P; 2],
        inside: &[[P; 2]],
        steps: Steps,
        mut plot: Plot,
    ) -> Run {
        let kept = if self.exterior {
            clip_line::exterior(segment, inside)
        } else {
            inside.to_vec()
        };
        let name = name_of(&algorithm);
        let title = format!(
            "Clip the line from {} to {}: {name}",
            segment[0], segment[1]
        );
        let mut run = Run::new(name, title, steps);
        let done = run.step_count();

        plot.add(Ink::Input, Shape::Line(segment.map(place).into()));
        plot.key(Ink::Input, "line");
        for end in segment {
            plot.point(Ink::Input, place(end), caption(end), 0);
        }
        for &part in &kept {
            plot.add(Ink::Output, Shape::Line(part.map(place).into()))
                .from(done);
        }
        let mut ends = kept.concat();
        ends.dedup();
        for end in ends {
            plot.add(Ink::Output, Shape::Dot(place(end))).from(done);
            if !segment.contains(&end) {
                plot.add(Ink::Output, Shape::Label(place(end), caption(end)))
                    .from(done);
            }
        }
        plot.key(Ink::Output, "what is kept");
        run.answer("segments", kept);
        run.remark_on_rounding();
        run.plots.push(plot);
        run
    }
}
