//! `trace clip-line`.

use super::Topic;
use super::window::{WindowArgs, upright};
use crate::base::error::require;
use crate::course::lessons::algorithms::{Algorithms, name_of};
use crate::course::lessons::input::{self, Exact, Exact3, Numbers};
use crate::course::lessons::plot::{self, Ink, Plot, Shape, caption, sketch};
use crate::course::lessons::run::{Run, rows};
use crate::course::textbook::{Cell, Number, Point, Point3, Polygon, Steps, clip_line};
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
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Algorithm {
    /// Outcodes, for a convex window or a box (the default for those)
    CohenSutherland,
    /// Four inequalities in t, for a rectangle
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
    fn in_plane(
        &self,
        algorithm: Algorithm,
        segment: [Exact; 2],
        window: &Polygon<Number>,
    ) -> Result<Run> {
        let mut steps = Steps::new();
        let trace = &mut steps;
        let inside = match (algorithm, upright(window)) {
            (Algorithm::CyrusBeck, _) if !window.is_convex() => {
                clip_line::cyrus_beck_concave(segment, window, trace)
            }
            (algorithm, rectangle) => Vec::from_iter(match (algorithm, rectangle) {
                (Algorithm::CyrusBeck, _) => clip_line::cyrus_beck(segment, window, trace)?,
                (Algorithm::CohenSutherland, None) => {
                    clip_line::cohen_sutherland_convex(segment, window, trace)?
                }
                (Algorithm::CohenSutherland, Some(window)) => {
                    clip_line::cohen_sutherland(segment, &window, trace)
                }
                (Algorithm::LiangBarsky, Some(window)) => {
                    clip_line::liang_barsky(segment, &window, trace)
                }
                (Algorithm::NichollLeeNicholl, Some(window)) => {
                    clip_line::nicholl_lee_nicholl(segment, &window, trace)
                }
                (Algorithm::Midpoint, Some(window)) => {
                    clip_line::midpoint(segment, &window, self.tolerance, trace)?
                }
                (_, None) => {
                    return Err(Error::Invalid(format!(
                        "{} needs an upright rectangle; cyrus-beck can take any window",
                        name_of(&algorithm)
                    )));
                }
            }),
        };

        let mut plot = self.window.plot()?;
        let [from, to] = segment.map(plot::at);
        plot.handles.extend([from, to]);
        // The edges' whole lines, which make the regions that the algorithms reason about.
        for [a, b] in upright(window)
            .iter()
            .flat_map(|_| crate::course::textbook::edges(window.corners()))
        {
            let [a, b] = [a, b].map(plot::at);
            let reach = 4.0 * (1.0 + ((from - a).length() + (to - a).length()) / (b - a).length());
            plot.add(
                Ink::Faint,
                Shape::Dashes(vec![a.lerp(b, -reach), a.lerp(b, reach)]),
            )
            .unframed();
        }
        let mut run = self.finish(algorithm, segment, &inside, steps, plot, plot::at);
        for row in rows(&run.steps) {
            let plot = &mut run.plots[0];
            plot.highlight(
                row.number,
                row.flat_points(&["from", "to", "edge", "near", "midpoint", "far", "point"]),
            );
            plot.highlight(
                row.number,
                Vec::from_iter(row.number("t").map(|t| from.lerp(to, t))),
            );
        }
        if algorithm == Algorithm::Midpoint {
            run.answer("tolerance", self.tolerance);
        }
        Ok(run)
    }

    fn in_space(&self, algorithm: Algorithm, segment: [Exact3; 2]) -> Result<Run> {
        require!(
            algorithm == Algorithm::CohenSutherland,
            "{} clips in the plane only; cohen-sutherland can take points in space",
            name_of(&algorithm)
        );
        let (volume, corners) = self.window.volume()?;
        let mut steps = Steps::new();
        let inside = clip_line::cohen_sutherland_3d(segment, &volume, &mut steps);

        let mut plot = sketch::with_axes(&[corners, segment].concat());
        for (_, edge) in sketch::box_edges(corners) {
            plot.add(Ink::Reference, Shape::Line(edge.map(sketch::at).into()));
        }
        plot.key(Ink::Reference, "window");
        let mut run = self.finish(
            algorithm,
            segment,
            inside.as_slice(),
            steps,
            plot,
            sketch::at,
        );
        for row in rows(&run.steps) {
            let ends = row.points(&["from", "to"]).into_iter().map(sketch::place);
            run.plots[0].highlight(row.number, ends.collect());
        }
        Ok(run)
    }

    /// The result and its marks, which are the same in the plane and in space.
    fn finish<P: Copy + PartialEq + Cell + std::fmt::Display>(
        &self,
        algorithm: Algorithm,
        segment: [P; 2],
        inside: &[[P; 2]],
        steps: Steps,
        mut plot: Plot,
        place: fn(P) -> Point,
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
