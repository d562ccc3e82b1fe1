//! `rasterlab view`: the window.

use super::animate::MotionFlags;
use crate::Result;
use crate::cli::model::LoadFlags;
use crate::cli::picture::{PictureFlags, WITH_STEREO};
use crate::shot::Shot;
use crate::shot::model::ModelSource;

/// Open models in a window, where H lists the keys
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:
  rasterlab view builtin:glass
  rasterlab view models/*.obj --up +z --backend hardware
  rasterlab view builtin:vase --turntable --stereo anaglyph")]
pub(super) struct Args {
    /// Model files, folders of them, - for standard input, or builtin:NAME [default: builtin:knot]
    #[arg(value_name = "MODEL")]
    models: Vec<ModelSource>,
    /// Show all the models in one scene, each in its own coordinates
    #[arg(long)]
    together: bool,
    #[command(flatten)]
    picture: PictureFlags<WITH_STEREO>,
    #[command(flatten)]
    motion: MotionFlags,
    #[command(flatten)]
    loading: LoadFlags,
}

pub(super) fn run(args: Args) -> Result<()> {
    let shot = args.picture.shot()?;
    // A size that was asked for is the one that other defaults leave alone.
    let other_defaults = Shot {
        settings: crate::Settings::sized(1, 1),
        ..Shot::default()
    };
    let has_size = args.picture.shot_over(other_defaults)?.settings == shot.settings;
    crate::viewer::open(crate::viewer::Launch {
        models: args.models,
        together: args.together,
        loading: args.loading.options(),
        motion: Some(args.motion.motion(&args.loading)?).filter(|_| args.motion.are_given()),
        shot,
        has_size,
    })
}
