//! `rasterlab morph`: in-betweens of two pictures, polygons or meshes.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use image::ImageFormat;

use super::animate::{FilmFlags, Recording, layout_of};
use super::channels::ChannelFlags;
use super::generate::points;
use crate::animate::morph::{
    Easing, Features, Mapping, MeshMorph, Pace, PictureMorph, PolygonMorph,
};
use crate::animate::{DEFAULT_FPS, Moment, Timing};
use crate::base::choice::Choice;
use crate::base::error::require;
use crate::base::srgb;
use crate::cli::model::LoadFlags;
use crate::cli::picture::{PictureFlags, WITH_STEREO};
use crate::load;
use crate::shot::Shot;
use crate::shot::model::{ModelSource, is_model_name};
use crate::{Error, Result, Scene};

const POLYGON_COLOURS: [[u8; 3]; 2] = [[0xf9, 0x65, 0x50], [0xff, 0xc5, 0x4b]];

/// Turn one picture, polygon or mesh into another
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:
  rasterlab morph cat.png owl.png --lines faces.toml -o faces.gif
  rasterlab morph '0,0 4,0 2,3' '0,0 4,0 4,4 0,4' -o polygons.gif --size 320x320
  rasterlab morph smile.obj frown.obj -o face.gif --frames 50 --and-back")]
pub(super) struct Args {
    /// A picture, a model, or a polygon as "X,Y X,Y ..."
    #[arg(value_name = "A", allow_hyphen_values = true)]
    first: OsString,
    /// Another of the same kind: a picture of the same size, or a model with the same faces
    #[arg(value_name = "B", allow_hyphen_values = true)]
    second: OsString,
    #[command(flatten)]
    film: FilmFlags,
    /// How many frames there are, both ends included, up to 100,000
    #[arg(long, value_name = "N", default_value_t = 30)]
    frames: u64,
    /// Frames a second
    #[arg(long, value_name = "N", default_value_t = DEFAULT_FPS)]
    fps: f64,
    /// The pace from A to B
    #[arg(long, value_name = "NAME", default_value_t, value_parser = Choice(Easing::ALL, Easing::name))]
    easing: Easing,
    /// Reach B halfway and return, so that the film loops
    #[arg(long)]
    and_back: bool,
    /// For pictures: a TOML file of feature lines [default: only cross-dissolve]
    #[arg(long, value_name = "FILE")]
    lines: Option<PathBuf>,
    /// For pictures: forward leaves holes, in the background's colour [default: reverse]
    #[arg(long, value_name = "NAME", requires = "lines", value_parser = Choice(Mapping::ALL, Mapping::name))]
    mapping: Option<Mapping>,
    /// For polygons: their colours, or one for both [default: #f96550,#ffc54b]
    #[arg(long, alias = "colors", value_name = "#A,#B", value_parser = colours)]
    colours: Option<[[u8; 3]; 2]>,
    #[command(flatten)]
    channels: ChannelFlags,
    #[command(flatten)]
    picture: PictureFlags<WITH_STEREO>,
    #[command(flatten)]
    loading: LoadFlags,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Picture,
    Polygon,
    Model,
}

impl Kind {
    fn of(argument: &OsStr) -> Self {
        let is_list = |text: &str| {
            let is_numeric = |c: char| c.is_ascii_digit() || "+-.,".contains(c);
            text.contains(',') && text.trim_start().starts_with(is_numeric)
        };
        let path = Path::new(argument);
        if ImageFormat::from_path(path).is_ok() {
            Self::Picture
        } else if argument.to_str().is_some_and(is_list) && !is_model_name(path) && !path.exists() {
            Self::Polygon
        } else {
            Self::Model
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Picture => "picture",
            Self::Polygon => "polygon",
            Self::Model => "model",
        }
    }
}

pub(super) fn run(args: Args) -> Result<()> {
    let [kind, other] = args.ends().map(Kind::of);
    require!(
        kind == other,
        "A is a {} and B is a {}; give two of a kind",
        kind.name(),
        other.name()
    );
    let timing = Timing::new(args.frames, args.fps)?;
    let pace = Pace::new(timing, args.easing, args.and_back)?;
    let mut shot = args.picture.shot()?;
    let film = Recording::new(&args.film, &args.channels, timing, &mut shot)?;
    args.refuse_idle_flags(kind, &shot)?;
    match kind {
        Kind::Picture => args.pictures(&film, pace, &shot),
        Kind::Polygon => args.polygons(&film, pace, &shot),
        Kind::Model => args.models(&film, pace, &shot),
    }
}

impl Args {
    fn ends(&self) -> [&OsStr; 2] {
        [&self.first, &self.second]
    }

    /// A flag that would do nothing is a misunderstanding, which is better told.
    fn refuse_idle_flags(&self, kind: Kind, shot: &Shot) -> Result<()> {
        require!(
            kind == Kind::Model || self.channels.given().next().is_none(),
            "only a morph of two models has data outputs"
        );
        let mut given = shot.flags();
        given.extend(self.lines.as_ref().map(|_| "--lines".into()));
        given.extend(self.colours.map(|_| "--colours".into()));
        for name in given.iter().filter_map(|flag| flag.split('=').next()) {
            let is_used = match (name, kind) {
                ("--lines", _) => kind == Kind::Picture,
                ("--colours", _) => kind == Kind::Polygon,
                (_, Kind::Model) | ("--size" | "--background", Kind::Polygon) => true,
                ("--background", Kind::Picture) => self.mapping == Some(Mapping::Forward),
                _ => false,
            };
            require!(
                is_used,
                "{name} does nothing in this morph of two {}s; leave it out",
                kind.name()
            );
        }
        Ok(())
    }

    fn pictures(&self, film: &Recording, pace: Pace, shot: &Shot) -> Result<()> {
        let inputs = self
            .ends()
            .map(Path::new)
            .into_iter()
            .chain(self.lines.as_deref());
        film.spare(inputs)?;
        let features = self.lines.as_deref().map(Features::load).transpose()?;
        let [first, second] = self.ends().map(Path::new).map(|path| {
            load::read_picture(path)
                .map_err(|cause| Error::Data(format!("{}: {cause}", path.display())))
        });
        let morph = PictureMorph::new(
            [first?, second?],
            features.unwrap_or_default(),
            self.mapping.unwrap_or_default(),
            shot.settings.background,
        )?;
        film.record(morph.layout(), |frame| morph.frame(pace.share(frame)))
    }

    fn polygons(&self, film: &Recording, pace: Pace, shot: &Shot) -> Result<()> {
        let [first, second] = self.ends().map(|text| points(&text.to_string_lossy()));
        let morph = PolygonMorph::new([first?, second?], self.colours.unwrap_or(POLYGON_COLOURS))?;
        film.record(layout_of(&shot.settings), |frame| {
            morph.frame(pace.share(frame), &shot.settings)
        })
    }

    fn models(&self, film: &Recording, pace: Pace, shot: &Shot) -> Result<()> {
        let load = |name: &OsStr| self.loading.load(&ModelSource::from(name.to_owned()));
        let models = [load(&self.first)?, load(&self.second)?];
        film.spare(models.iter().flat_map(|model| &model.files))?;
        let mut shot = shot.clone();
        shot.adapt_to(&models[0])?;
        let morph = MeshMorph::new(&models)?;
        let scene_at = |share| shot.selection.apply(&morph.scene(share)?);
        // Vertices move in straight lines, so a camera that sees both ends sees every in-between.
        let both_ends = Scene::together(&[scene_at(0.0)?, scene_at(1.0)?])?;
        let camera = shot.camera.framed(&both_ends, &shot.framing()?)?;
        film.record_scenes(&shot, |frame| {
            Ok(Moment {
                scene: scene_at(pace.share(frame))?,
                camera,
                settings: shot.settings.clone(),
            })
        })
    }
}

fn colours(text: &str) -> Result<[[u8; 3]; 2]> {
    let (first, second) = text.split_once(',').unwrap_or((text, text));
    Ok([srgb::parse_hex(first)?, srgb::parse_hex(second)?])
}
