//! `rasterlab generate`: surfaces, fractals and the built-in models as OBJ files.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::{ArgMatches, Command, FromArgMatches, Subcommand};
use glam::DVec2;

use super::destination::Destinations;
use crate::base::atomic_file::resolve;
use crate::base::choice::Choice;
use crate::base::error::require;
use crate::load;
use crate::report::progress::Progress;
use crate::report::terminal;
use crate::shapes::net_file::{self, NetKind};
use crate::shapes::obj_writer::{SIGNATURE, SideFile};
use crate::shapes::patch::{self, ProfileCurve};
use crate::shapes::{self, BUILTIN_NAMES, MAX_COORDINATE, MAX_FACES, Segments, Shape};
use crate::shapes::{fractal, quadric, solid};
use crate::shot::values::{number, numbers};
use crate::{Error, Result};

/// Write a surface, a fractal or a built-in model as an OBJ file
#[derive(clap::Args, Debug)]
#[command(
    subcommand_value_name = "NAME",
    subcommand_help_heading = "Names",
    disable_help_subcommand = true,
    subcommand_required = true,
    arg_required_else_help = true,
    after_help = "Examples:
  rasterlab generate torus --tube 0.25 -o torus.obj
  rasterlab generate terrain --seed 7 -o island.obj
  rasterlab generate bezier examples/generate/sail.toml -o sail.obj"
)]
pub(super) struct Args {
    /// The OBJ file, with any MTL file and texture beside it; or - for the OBJ alone on standard
    /// output
    #[arg(short, long, value_name = "FILE", global = true)]
    output: Option<PathBuf>,
    #[command(subcommand)]
    name: Name,
}

#[derive(Subcommand, Debug)]
enum Name {
    /// A sphere
    Sphere {
        #[arg(long, default_value = "1", value_parser = length)]
        radius: f64,
        #[command(flatten)]
        detail: Detail,
    },
    /// A sphere stretched along the axes
    Ellipsoid {
        #[arg(long, value_name = "X,Y,Z", default_value = "1,0.6,0.4", value_parser = lengths)]
        radii: [f64; 3],
        #[command(flatten)]
        detail: Detail,
    },
    /// A closed cylinder
    Cylinder(Upright),
    /// A closed cone
    Cone(Upright),
    /// A parabolic bowl
    Paraboloid(Upright),
    /// A hyperboloid of one sheet, half as wide at its waist as at its rims
    Hyperboloid(Upright),
    /// A hyperbolic paraboloid
    Saddle(Upright),
    /// A ring
    Torus {
        /// From the centre to the middle of the tube
        #[arg(long, default_value = "1", value_parser = length)]
        radius: f64,
        /// The tube's radius
        #[arg(long, value_name = "RADIUS", default_value = "0.4", value_parser = length)]
        tube: f64,
        #[command(flatten)]
        detail: Detail,
    },
    /// Bezier patches from control nets
    Bezier(Net),
    /// B-spline patches from control nets
    Bspline(Net),
    /// A profile turned about the y axis
    Revolution {
        /// The radius and the height of each point
        #[arg(long, value_name = "\"R,Y R,Y ...\"", value_parser = points, allow_hyphen_values = true)]
        profile: Points,
        /// How the points make a curve
        #[arg(long, default_value_t, value_parser = Choice(ProfileCurve::ALL, ProfileCurve::name))]
        curve: ProfileCurve,
        #[command(flatten)]
        detail: Detail,
    },
    /// The Sierpinski tetrahedron
    Sierpinski {
        /// How often each tetrahedron becomes four, up to 9
        #[arg(long, value_name = "N", default_value_t = 4)]
        depth: u32,
    },
    /// An island, by midpoint displacement
    Terrain {
        /// The same seed gives the same landscape
        #[arg(long, value_name = "N", default_value_t = 1)]
        seed: u64,
        /// How often the grid is halved, up to 10
        #[arg(long, value_name = "N", default_value_t = 8)]
        depth: u32,
        /// From 0 to 1: how much of the displacement each halving keeps
        #[arg(long, value_name = "SHARE", default_value = "0.5", value_parser = number)]
        roughness: f64,
    },
    #[command(flatten)]
    Builtin(Builtin),
}

#[derive(clap::Args, Debug)]
struct Detail {
    /// Faces around and along the surface, or one number for both
    #[arg(long, value_name = "U,V", default_value = "64,32", value_parser = segments)]
    segments: Segments,
}

impl Detail {
    /// The segments, if there is the memory for a surface that is made of this many bands.
    fn checked(&self, bands: usize) -> Result<Segments> {
        let [columns, rows] = self.segments.map(u64::from);
        shapes::check_room((columns + 1) * (rows.max(bands as u64) + bands as u64))?;
        Ok(self.segments)
    }
}

#[derive(clap::Args, Debug)]
struct Upright {
    /// At the widest
    #[arg(long, default_value = "1", value_parser = length)]
    radius: f64,
    /// Along the y axis
    #[arg(long, default_value = "2", value_parser = length)]
    height: f64,
    #[command(flatten)]
    detail: Detail,
}

#[derive(clap::Args, Debug)]
struct Net {
    /// A TOML file of control nets
    net: PathBuf,
    /// Faces along each patch's rows and across them, or one number for both
    #[arg(long, value_name = "U,V", default_value = "48", value_parser = segments)]
    segments: Segments,
}

/// A subcommand for each built-in model.
#[derive(Debug)]
struct Builtin(String);

impl Subcommand for Builtin {
    fn augment_subcommands(command: Command) -> Command {
        let about = |name| Command::new(name).about(format!("The model builtin:{name}"));
        command.subcommands(BUILTIN_NAMES.iter().map(about))
    }

    fn augment_subcommands_for_update(command: Command) -> Command {
        Self::augment_subcommands(command)
    }

    fn has_subcommand(name: &str) -> bool {
        BUILTIN_NAMES.contains(&name)
    }
}

impl FromArgMatches for Builtin {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(matches.subcommand_name().unwrap_or_default().into()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|updated| *self = updated)
    }
}

pub(super) fn run(args: Args) -> Result<()> {
    let path = args.output.ok_or_else(|| {
        Error::Invalid("name the output with -o FILE.obj, or -o - for standard output".into())
    })?;
    let is_to_stdout = path == Path::new("-");
    require!(
        is_to_stdout
            || path
                .extension()
                .is_some_and(|e| e.eq_ignore_ascii_case("obj")),
        "{}: `generate` writes OBJ files; end the name with .obj",
        path.display()
    );
    let progress = Progress::steps("generating", 2);
    if let Name::Bezier(Net { net, .. }) | Name::Bspline(Net { net, .. }) = &args.name {
        Destinations::new([&path])?.spare([net])?;
    }
    let shape = args.name.shape()?;
    require!(
        !shape.faces.is_empty(),
        "the surface has no faces: its points lie on one line, or it has too few segments"
    );
    progress.advance();
    if !is_to_stdout {
        let side_files = shape.side_files(&path)?;
        require_own(&path, &side_files)?;
        return shape.save(&path, &side_files);
    }
    let mut text = Vec::new();
    (shape.write_obj(&mut text, None)).map_err(Error::io(&path))?;
    drop(progress);
    terminal::bytes(&text)
}

/// The user named only the OBJ file. A file beside it is replaced only if it is as it would be
/// written, or if it belongs to the generated model that is being replaced.
fn require_own(obj: &Path, side_files: &[SideFile]) -> Result<()> {
    let starts_with = |path: &Path, bytes: &[u8], more: u64| {
        let mut start = Vec::new();
        let read = |file: File| file.take(bytes.len() as u64 + more).read_to_end(&mut start);
        path.is_file() && File::open(path).and_then(read).is_ok() && start == bytes
    };
    let own = match starts_with(obj, SIGNATURE.as_bytes(), 0) {
        true => load::named_files(obj),
        false => Vec::new(),
    };
    for (name, bytes) in side_files {
        let path = obj.with_file_name(name);
        let is_own = own.iter().any(|own| resolve(own) == resolve(&path));
        require!(
            !path.exists() || is_own || starts_with(&path, bytes, 1),
            "{} would be overwritten by this model's materials; move it, or choose another name",
            path.display()
        );
    }
    Ok(())
}

impl Name {
    fn shape(self) -> Result<Shape> {
        let upright = |make: fn(f64, f64, Segments) -> Shape, size: Upright| {
            Ok(make(size.radius, size.height, size.detail.checked(3)?))
        };
        match self {
            Self::Sphere { radius, detail } => Ok(solid::sphere(radius, detail.checked(1)?)),
            Self::Ellipsoid { radii, detail } => {
                Ok(quadric::ellipsoid(radii.into(), detail.checked(1)?))
            }
            Self::Cylinder(size) => upright(quadric::cylinder, size),
            Self::Cone(size) => upright(quadric::cone, size),
            Self::Paraboloid(size) => upright(quadric::paraboloid, size),
            Self::Hyperboloid(size) => upright(quadric::hyperboloid, size),
            Self::Saddle(size) => upright(quadric::saddle, size),
            Self::Torus {
                radius,
                tube,
                detail,
            } => {
                require!(
                    tube <= radius,
                    "a tube of radius {tube} would pass through itself on a ring of radius {radius}"
                );
                Ok(solid::torus(radius, tube, detail.checked(1)?))
            }
            Self::Bezier(Net { net, segments }) => {
                net_file::patches(&net, NetKind::Bezier, segments)
            }
            Self::Bspline(Net { net, segments }) => {
                net_file::patches(&net, NetKind::BSpline, segments)
            }
            Self::Revolution {
                profile,
                curve,
                detail,
            } => {
                let bands = if curve == ProfileCurve::Polyline {
                    profile.len()
                } else {
                    1
                };
                patch::revolution(&profile, curve, detail.checked(bands)?)
            }
            Self::Sierpinski { depth } => fractal::sierpinski(depth),
            Self::Terrain {
                seed,
                depth,
                roughness,
            } => fractal::terrain(seed, depth, roughness),
            Self::Builtin(Builtin(name)) => shapes::builtin(&name),
        }
    }
}

/// Under this name, clap takes the list for one value.
type Points = Vec<DVec2>;

/// Reads `X,Y X,Y ...`.
pub(super) fn points(text: &str) -> Result<Points> {
    let point = |word| {
        let point = DVec2::from(numbers(word)?);
        require!(
            point.abs().max_element() <= MAX_COORDINATE,
            "{word} is over the limit of {MAX_COORDINATE:e}"
        );
        Ok(point)
    };
    text.split_whitespace().map(point).collect()
}

fn length(text: &str) -> Result<f64> {
    let length = number(text)?;
    require!(
        (1.0 / MAX_COORDINATE..=MAX_COORDINATE).contains(&length),
        "a length must be from {:e} to {MAX_COORDINATE:e}",
        1.0 / MAX_COORDINATE
    );
    Ok(length)
}

fn lengths(text: &str) -> Result<[f64; 3]> {
    (text.split(',').try_for_each(|part| length(part).map(drop))).and_then(|()| numbers(text))
}

fn segments(text: &str) -> Result<Segments> {
    let count = |text: &str| text.trim().parse().ok().filter(|&count: &u32| count > 0);
    let (u, v) = text.split_once(',').unwrap_or((text, text));
    let (u, v) = count(u).zip(count(v)).ok_or_else(|| {
        Error::Invalid("write one or two whole numbers above 0, such as 64,32".into())
    })?;
    require!(
        u64::from(u) * u64::from(v) <= MAX_FACES,
        "{u} by {v} faces are over the limit of {MAX_FACES}"
    );
    Ok([u, v])
}
