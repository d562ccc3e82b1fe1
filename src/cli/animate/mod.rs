//! `rasterlab animate`: turntables and keyframes to frames, a GIF or an APNG.

mod film;
mod motion;

pub(super) use self::film::{FilmFlags, layout_of, record};
pub(crate) use self::motion::MotionFlags;
use super::model::{LoadFlags, ModelSource};
use super::picture::{PictureFlags, StereoFlags};
use crate::animate::Animation;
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
    picture: PictureFlags,
    #[command(flatten)]
    stereo: StereoFlags,
    #[command(flatten)]
    loading: LoadFlags,
}

pub(super) fn run(args: Args) -> Result<()> {
    let mut shot = args.stereo.over(args.picture.shot()?)?;
    let motion = args.motion.motion(&args.loading)?.ok_or_else(|| {
        Error::Invalid("nothing moves; give --turntable or --keyframes FILE".into())
    })?;
    let film = args.film.film(motion.timing()?)?;
    let layout = layout_of(&shot.settings);

    let scene = args.loading.load(&args.model)?.scene;
    // In stereo the model must fit the view of one eye.
    let framing = match shot.stereo {
        Some(stereo) => stereo.eye_settings(&shot.settings)?,
        None => shot.settings.clone(),
    };
    let animation = Animation::new(motion, &scene, &shot.camera, &framing)?;
    film.frames().try_for_each(|frame| animation.check(frame))?;

    let mut renderer = shot.renderer(&animation.moment(film.frames().start)?.scene)?;
    record(&film, layout, |frame| {
        let moment = animation.moment(frame)?;
        if animation.moves_geometry() {
            renderer = shot.renderer(&moment.scene)?;
        }
        (shot.camera, shot.settings) = (moment.camera, moment.settings);
        shot.settings.width = layout.width;
        Ok(shot.render(&mut renderer, &moment.scene)?.pixels().to_vec())
    })
}
