//! `rasterlab view`: the window.

use super::animate::MotionFlags;
use crate::Result;
use crate::cli::model::LoadFlags;
use crate::cli::picture::{PictureFlags, WITH_STEREO};
use crate::shot::model::ModelSource;

/// Open models in a window, where F1 lists the keys
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:
  rasterlab view builtin:glass
  rasterlab view models/*.obj --up +z --backend hardware
  rasterlab view glass-001.toml
  rasterlab view builtin:vase --turntable --stereo anaglyph")]
pub(super) struct Args {
    /// Model files, folders of them, a saved view, - for standard input, or builtin:NAME [default: builtin:knot]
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

pub(super) fn run(mut args: Args) -> Result<()> {
    let loading_flags = args.loading.options();
    let (views, mut models): (Vec<_>, Vec<_>) =
        (args.models.into_iter()).partition(|model| model.as_saved_view().is_some());
    for path in views.iter().filter_map(ModelSource::as_saved_view) {
        args.picture.use_view(path)?;
    }
    args.picture.apply_view(&mut [], &mut args.loading)?;
    let view = args.picture.saved_view()?.filter(|_| models.is_empty());
    models.extend(view.and_then(|view| view.model.clone()));
    let has_size = args.picture.sets("size");
    crate::viewer::open(crate::viewer::Launch {
        models,
        together: args.together,
        shot: args.picture.shot()?,
        loading: args.loading.options(),
        flags: (args.picture.shot_without_view(), loading_flags),
        view: view.cloned(),
        motion: Some(args.motion.motion(&args.loading)?).filter(|_| args.motion.are_given()),
        has_size,
        has_antialiasing: args.picture.sets("aa"),
        welcomes: !has_size,
    })
}
