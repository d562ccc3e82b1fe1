//! `rasterlab` with no command: the window or, where there can be none, a comparison sheet.

use std::ffi::OsStr;
use std::path::Path;

use super::compare;
use super::destination::Destinations;
use crate::Result;
use crate::cli::model::LoadFlags;
use crate::cli::picture::PictureFlags;
use crate::report::terminal;
use crate::shapes::BUILTIN_NAMES;
use crate::shot::model::ModelSource;

const SHEET: &str = "rasterlab-compare.png";
/// Side by side, squarer pictures than the usual show a model larger.
const SIZE: [u32; 2] = [1024, 768];

/// Whether a first argument that is not a command's name is a model or a flag, and not a
/// mistyped command.
pub(super) fn can_start_with(argument: &OsStr) -> bool {
    let text = argument.to_string_lossy();
    let is_about_rasterlab = ["-h", "--help", "-V", "--version"].contains(&&*text);
    let is_word = text.starts_with(char::is_alphabetic)
        && text
            .chars()
            .all(|letter| letter.is_alphabetic() || letter == '-');
    let is_model = Path::new(argument).exists() || BUILTIN_NAMES.contains(&&*text);
    !is_about_rasterlab && (!is_word || is_model)
}

/// With no display: compare the back ends on a model, and write rasterlab-compare.png
#[derive(clap::Parser, Debug)]
#[command(name = "rasterlab", max_term_width = 100, args_override_self = true)]
pub(super) struct Args {
    /// A model file, - for standard input, or builtin:NAME
    #[arg(value_name = "MODEL")]
    models: Vec<ModelSource>,
    #[command(flatten)]
    picture: PictureFlags,
    #[command(flatten)]
    loading: LoadFlags,
}

pub(super) fn run_without_window(args: Args) -> Result<()> {
    let model = args.models.first().cloned().unwrap_or_default();
    let cause = if cfg!(feature = "viewer") {
        "There is no display to open a window on"
    } else {
        "This build has no window"
    };
    terminal::note(format_args!(
        "{cause}, so this runs `rasterlab compare` instead."
    ));
    if args.models.len() > 1 {
        terminal::warn("only the first model is compared; `rasterlab render` takes many");
    }
    let sheet = Path::new(SHEET);
    Destinations::new([sheet])?.spare_models(&args.models)?;
    compare::run(compare::Args::writing(
        sheet,
        model,
        args.picture,
        args.loading,
        SIZE,
    ))?;
    terminal::note(format_args!(
        "\nWrote {SHEET}. `rasterlab --help` lists the commands."
    ));
    Ok(())
}
