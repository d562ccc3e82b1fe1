//! `rasterlab animate`: turntables and keyframes to frames, a GIF or an APNG.

mod film;
mod motion;
mod shoot;

pub(super) use self::film::{FilmFlags, layout_of, record};
pub(crate) use self::motion::MotionFlags;
pub(super) use self::shoot::{framing_of, shoot};
use super::destination::Outputs;
use crate::animate::Animation;
use crate::cli::model::LoadFlags;
use crate::cli::picture::{PictureFlags, WITH_STEREO};
use crate::shot::model::ModelSource;
use crate::{Error, Result};

/// Write a turntable or keyframed animation of a model
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:
  rasterlab animate builtin:knot --turntable -o knot.gif --size 480x480 --aa msaa4
  rasterlab animate builtin:vase --keyframes examples/animate/tour.toml -o tour.png
  rasterlab animate builtin:knot --turntable --frames 100 --frame-range 0..50 -o 'frames/{frame}.png'")]
pub(super) struct Args {
    /// An OBJ file, - for standard input, or builtin:NAME
    model: ModelSource,
    #[command(flatten)]
    film: FilmFlags,
    #[command(flatten)]
    motion: MotionFlags,
    #[command(flatten)]
    picture: PictureFlags<WITH_STEREO>,
    #[command(flatten)]
    loading: LoadFlags,
}

pub(super) fn run(args: Args) -> Result<()> {
    let shot = args.picture.shot()?;
    let motion = args.motion.motion(&args.loading)?.ok_or_else(|| {
        Error::Invalid("nothing moves; give --turntable or --keyframes FILE".into())
    })?;
    let film = args.film.film(motion.timing()?)?;

    let model = args.loading.load(&args.model)?;
    Outputs::new(film.files())?.spare(model.files.iter().chain(&motion.keyframes.files))?;
    let animation = Animation::new(motion, &model.scene, &shot.camera, &framing_of(&shot)?)?;
    film.frames().try_for_each(|frame| animation.check(frame))?;
    shoot(&film, &shot, |frame| animation.moment(frame))
}
