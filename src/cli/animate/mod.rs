//! `rasterlab animate`: turntables and keyframes to frames, a GIF or an APNG.

mod film;
mod motion;

pub(super) use self::film::{FilmFlags, Recording, layout_of};
pub(crate) use self::motion::MotionFlags;
use super::channels::ChannelFlags;
use crate::Result;
use crate::animate::Animation;
use crate::base::error::require;
use crate::cli::model::LoadFlags;
use crate::cli::picture::{PictureFlags, WITH_STEREO};
use crate::shot::model::ModelSource;

/// Write a turntable, keyframes or a model's own animation as a film
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:
  rasterlab animate builtin:knot --turntable -o knot.gif --size 480x480 --aa msaa4
  rasterlab animate fox.glb --animation Run -o run.gif
  rasterlab animate builtin:vase --keyframes examples/animate/tour.toml -o tour.png
  rasterlab animate builtin:knot --turntable --frames 100 --frame-range 0..50 -o 'frames/{frame}.png'
  rasterlab animate builtin:knot --turntable --depth-output 'depth/{frame}.npy'")]
pub(super) struct Args {
    /// A model file, - for standard input, or builtin:NAME
    model: ModelSource,
    #[command(flatten)]
    film: FilmFlags,
    #[command(flatten)]
    motion: MotionFlags,
    #[command(flatten)]
    channels: ChannelFlags,
    #[command(flatten)]
    picture: PictureFlags<WITH_STEREO>,
    #[command(flatten)]
    loading: LoadFlags,
}

pub(super) fn run(mut args: Args) -> Result<()> {
    let time = args.loading.time;
    (args.picture).apply_view(std::slice::from_mut(&mut args.model), &mut args.loading)?;
    // The moment at which a view was saved should not stop the film.
    args.loading.time = time;
    let mut shot = args.picture.shot()?;
    let mut motion = args.motion.motion(&args.loading)?;
    let model = args.loading.load(&args.model)?;
    motion.clip = shot.clip_of(&model);
    require!(
        args.motion.are_given() || motion.clip.is_some(),
        "nothing moves; give --turntable or --keyframes FILE, or a model with an animation and no --time"
    );
    let recording = Recording::new(&args.film, &args.channels, motion.timing()?, &mut shot)?;
    recording.spare(model.files.iter().chain(&motion.keyframes.files))?;
    let scene = shot.adapt_to(&model)?;
    let animation = Animation::new(motion, &scene, &shot.camera, &shot.framing()?)?;
    (recording.frames.clone()).try_for_each(|frame| animation.check(frame))?;
    recording.record_scenes(&shot, |frame| animation.moment(frame))
}
