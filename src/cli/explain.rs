//! `rasterlab explain`: the history of one pixel.

use crate::Result;
use crate::cli::model::LoadFlags;
use crate::cli::picture::PictureFlags;
use crate::measure::explain::explain;
use crate::report::terminal;
use crate::shot::model::ModelSource;

/// Say why a pixel has its colour: each triangle on it, its fate and its lighting
#[derive(clap::Args, Debug)]
#[command(
    after_help = "The answer comes from the reference stages, whatever --backend says.

Examples:
  rasterlab explain builtin:knot --pixel 640,200
  rasterlab explain builtin:glass --pixel 640,360 --cull back --json"
)]
pub(super) struct Args {
    /// A model file, - for standard input, or builtin:NAME
    #[arg(value_name = "MODEL")]
    model: ModelSource,
    /// Counted from 0,0 at the top left
    #[arg(long, value_name = "X,Y", value_parser = pixel, allow_hyphen_values = true)]
    pixel: [u32; 2],
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    picture: PictureFlags,
    #[command(flatten)]
    loading: LoadFlags,
}

fn pixel(text: &str) -> Result<[u32; 2], &'static str> {
    let whole = |part: &str| part.trim().parse().ok();
    (text.split_once(','))
        .and_then(|(x, y)| Some([whole(x)?, whole(y)?]))
        .ok_or("write two whole numbers of 0 or more, such as 640,360")
}

pub(super) fn run(mut args: Args) -> Result<()> {
    (args.picture).apply_view(std::slice::from_mut(&mut args.model), &mut args.loading)?;
    let mut shot = args.picture.shot()?;
    let model = args.loading.load(&args.model)?;
    let scene = shot.adapt_to(&model)?;
    let history = explain(&scene, &shot.camera, &shot.settings, args.pixel)?;
    if args.json {
        terminal::json(&history)
    } else {
        terminal::print(history)
    }
}
