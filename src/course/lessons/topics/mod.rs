//! A file for each topic: its flags, how it calls `textbook`, and what its plot marks.

mod abuffer;
mod antialias;
mod back_face;
mod clip_circle;
mod clip_line;
mod clip_marks;
mod clip_polygon;
mod conic;
mod conic_marks;
mod conic_tables;
mod curve;
mod curve_equation;
mod curve_join;
mod curve_kinds;
mod depth_sort;
mod display;
mod faces;
mod fill;
mod foci;
mod fractal;
mod in_between;
mod light;
mod line;
mod operations;
mod pixels;
mod project;
mod project_plot;
mod scan_line_light;
mod transform;
mod viewport;
mod window;
mod wording;
mod zbuffer;

use super::run::{Row, Run};
use crate::Result;

#[derive(clap::Subcommand, Clone, Debug)]
pub(crate) enum TopicArgs {
    #[command(after_help = "Examples:
  rasterlab trace line --from 20,10 --to 30,18
  rasterlab trace line --from 1,1 --to 5,3 -a bresenham,midpoint --plot lines.svg")]
    Line(line::Args),
    #[command(after_help = "Examples:
  rasterlab trace circle --radius 10 -a bresenham
  rasterlab trace circle --radius 5 --centre 2,3 --start right --symmetry")]
    Circle(conic::CircleArgs),
    #[command(after_help = r#"Examples:
  rasterlab trace ellipse --radii 8,6 --centre 2,3
  rasterlab trace ellipse --foci "-4,0 4,0" --through 0,3"#)]
    Ellipse(conic::EllipseArgs),
    #[command(after_help = "Example:
  rasterlab trace clip-line --from -2,-2 --to 11,7 --window 1,3,8,8 -a liang-barsky")]
    ClipLine(clip_line::Args),
    #[command(after_help = r#"Example:
  rasterlab trace clip-polygon --polygon "1,1 7,1 7,7 4,2 1,7" --window 0,4,8,8 --split"#)]
    ClipPolygon(clip_polygon::Args),
    #[command(after_help = "Example:
  rasterlab trace clip-circle --radius 6 --window 1,-3,9,9")]
    ClipCircle(clip_circle::Args),
    #[command(after_help = r#"Examples:
  rasterlab trace fill --polygon "1,1 8,2 7,6 4,3 2,5"
  rasterlab trace fill --polygon "0,0 5,0 5,4 0,4" -a flood --seed 2,2"#)]
    Fill(fill::Args),
    Transform(transform::Args),
    #[command(after_help = "Example:
  rasterlab trace viewport --window 0,0,8,6 --viewport 0,0,1/2,1/2 --points 4,3 --device 640x480")]
    Viewport(viewport::Args),
    #[command(after_help = r#"Examples:
  rasterlab trace project -a isometric
  rasterlab trace project --centre 0,0,0 --plane x+z=4 --points "1,2,7 3,0,5""#)]
    Project(Box<project::Args>),
    #[command(after_help = r#"Example:
  rasterlab trace back-face --polygon "1,1,1 3,1,1 2,2,2" --eye 2,3,4"#)]
    BackFace(back_face::Args),
    #[command(after_help = r#"Example:
  rasterlab trace zbuffer --polygon "0,0,1 6,0,1 0,6,1" --polygon "0,0,0 6,0,3 6,4,3""#)]
    Zbuffer(zbuffer::Args),
    #[command(after_help = r#"Example:
  rasterlab trace depth-sort --polygon "0,7,5 6,7,5 0,1,5" --polygon "0,6,7 0,1,2 5,1,7""#)]
    DepthSort(depth_sort::Args),
    #[command(after_help = r#"Example:
  rasterlab trace abuffer --polygon "-1,-1,1 1,1,1 -1,1,1" --polygon "0,-1,2 1,0,2 0,1,2" --opacities 1,1/2"#)]
    Abuffer(abuffer::Args),
    #[command(after_help = r#"Examples:
  rasterlab trace antialias --values "0,0,1 0,1,1 1,1,1"
  rasterlab trace antialias --polygon "-2,-1 2,1 -2,2" --mask tent"#)]
    Antialias(antialias::Args),
    #[command(after_help = r#"Examples:
  rasterlab trace light --normal 0,0,1 --light 3,0,4 --attenuation 1,1/5,0
  rasterlab trace light --points "0,0,0 1,0,0" --normals "-1,0,2 1,0,2" --to-light 0,0,1"#)]
    Light(Box<light::Args>),
    #[command(after_help = r#"Examples:
  rasterlab trace curve --points "20,20 40,80 80,80 90,50" --at 1/2 --continue
  rasterlab trace curve --points "0,0 0,6 6,6 6,0" --knots 0,0,0,1,4,4,4
  rasterlab trace curve --points "0,0,1 1,2,0 3,2,0 4,0,1" --equation
  rasterlab trace curve --polynomial "t^2-2t, t" --polynomial "t^2-1, t+1""#)]
    Curve(Box<curve::Args>),
    #[command(after_help = r#"Example:
  rasterlab trace in-between --from "0,0 4,0" --to "6,2 8,6 10,2" --frames 3 -a accelerate"#)]
    InBetween(in_between::Args),
    #[command(after_help = "Examples:
  rasterlab trace fractal --figure snowflake
  rasterlab trace fractal --copies 8 --scale 1/3")]
    Fractal(fractal::Args),
    #[command(after_help = "Examples:
  rasterlab trace display --resolution 1280x1024 --bits 24 --refresh 60
  rasterlab trace display --screen 8x10 --ppi 100 --bits 8")]
    Display(Box<display::Args>),
}

/// The algorithms that use one of a topic's flags, unless all do.
pub(super) fn flag_users(topic: &str, flag: &str) -> Option<&'static [&'static str]> {
    Some(match (topic, flag) {
        ("line", "tie") => &["bresenham", "midpoint", "parallel"],
        ("line", "partitions") => &["parallel"],
        ("clip-line", "tolerance" | "whole-pixels") => &["midpoint"],
        ("clip-line", "outcode-bits") => &["cohen-sutherland", "midpoint"],
        ("clip-line", "clip-order") => &["cohen-sutherland"],
        ("clip-line", "normals" | "unit-normals") => &["cyrus-beck"],
        ("clip-polygon", "split" | "pipeline") => &["sutherland-hodgman"],
        ("fill", "by") => &["scanline"],
        ("fill", "seed" | "connect") => &["boundary", "flood"],
        ("project", "view") => &["orthographic"],
        ("project", "ratio") => &["dimetric"],
        ("project", "turn" | "tilt") => &["trimetric"],
        ("project", "angle") => &["cavalier", "cabinet"],
        ("project", "direction") => &["oblique"],
        ("project", "centre" | "vanishing") => &["perspective"],
        ("light", "pixels") => &["gouraud-phong"],
        ("curve", "tangents") => &["hermite"],
        ("curve", "degree" | "order") => &["b-spline", "bezier"],
        ("curve", "knots" | "closed") => &["b-spline"],
        _ => return None,
    })
}

pub(crate) trait Topic {
    /// At least one run. A title is the input, and after any `: ` the algorithm.
    fn runs(&self) -> Result<Vec<Run>>;

    /// The usual ways to misread the problem, each in words and with what comes of it.
    fn misreadings(&self) -> Vec<(&'static str, Result<Vec<Run>>)> {
        Vec::new()
    }

    /// The usual wrong values of a row's decision, each with its cause, given the rows before it.
    fn slips(&self, _run: &Run, _before: &[Row], _row: Row) -> Vec<(f64, &'static str)> {
        Vec::new()
    }

    /// Changes the input so that one of the first plot's handles is at `to`.
    #[cfg(feature = "viewer")]
    fn drag(&mut self, _handle: usize, _to: super::input::Exact) -> Result<()> {
        Ok(())
    }
}

impl TopicArgs {
    pub fn get(&mut self) -> &mut dyn Topic {
        match self {
            Self::Line(args) => args,
            Self::Circle(args) => args,
            Self::Ellipse(args) => args,
            Self::ClipLine(args) => args,
            Self::ClipPolygon(args) => args,
            Self::Fill(args) => args,
            Self::Transform(args) => args,
            Self::Viewport(args) => args,
            Self::Project(args) => &mut **args,
            Self::BackFace(args) => args,
            Self::Zbuffer(args) => args,
            Self::DepthSort(args) => args,
            Self::Light(args) => &mut **args,
            Self::Curve(args) => &mut **args,
            Self::ClipCircle(args) => args,
            Self::Abuffer(args) => args,
            Self::Antialias(args) => args,
            Self::InBetween(args) => args,
            Self::Fractal(args) => args,
            Self::Display(args) => &mut **args,
        }
    }
}
