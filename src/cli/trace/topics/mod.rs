//! A file for each topic: its flags, how it calls `textbook`, and what its plot marks.

mod back_face;
mod clip_line;
mod clip_polygon;
mod conic;
mod curve;
mod curve_join;
mod depth_sort;
mod display;
mod faces;
mod fill;
mod light;
mod line;
mod operations;
mod pixels;
mod project;
mod scan_line_light;
mod transform;
mod viewport;
mod window;
mod zbuffer;

use super::run::Run;
use crate::Result;

#[derive(clap::Subcommand, Clone, Debug)]
pub(super) enum TopicArgs {
    Line(line::Args),
    Circle(conic::CircleArgs),
    Ellipse(conic::EllipseArgs),
    ClipLine(clip_line::Args),
    ClipPolygon(clip_polygon::Args),
    Fill(fill::Args),
    Transform(transform::Args),
    Viewport(viewport::Args),
    Project(Box<project::Args>),
    BackFace(back_face::Args),
    Zbuffer(zbuffer::Args),
    DepthSort(depth_sort::Args),
    Light(Box<light::Args>),
    Curve(curve::Args),
    Display(Box<display::Args>),
}

pub(super) trait Topic {
    /// At least one run. A title is the input, and after any `: ` the algorithm.
    fn runs(&self) -> Result<Vec<Run>>;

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
            Self::Curve(args) => args,
            Self::Display(args) => &mut **args,
        }
    }
}
