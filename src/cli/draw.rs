//! `rasterlab draw`: a 2D picture from a TOML file.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use image::ImageFormat;
use serde_json::json;

use super::destination::Destinations;
use crate::Result;
use crate::base::choice::Choice;
use crate::base::error::require;
use crate::base::picture_file;
use crate::base::toml_file::TomlFile;
use crate::course::draw::{Drawing, Mask, Sampling};
use crate::report::terminal;

/// Draw a 2D picture from a TOML file, with the classic algorithms
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:
  rasterlab draw examples/draw/harbour.toml -o harbour.png
  rasterlab draw examples/draw/harbour.toml -o jagged.png --supersample 1")]
pub(super) struct Args {
    /// The drawing, or - for standard input
    #[arg(value_name = "PICTURE.toml")]
    drawing: PathBuf,
    /// The picture: png, jpg, bmp, tiff, gif, webp, tga or ppm, or - for PNG on standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Samples along a pixel's side, from 1 to 8, in place of the file's samples and mask
    #[arg(long, value_name = "N")]
    supersample: Option<u32>,
    /// How those samples are weighed
    #[arg(long, requires = "supersample", default_value_t, value_parser = Choice(Mask::ALL, Mask::name))]
    mask: Mask,
    /// Print the picture's size and the dimensions of its fractals as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> Result<()> {
    let is_to_stdout = args.output == Path::new("-");
    if is_to_stdout {
        require!(
            !args.json,
            "standard output cannot take both the picture and --json; name a file with -o"
        );
        require!(
            !std::io::stdout().is_terminal(),
            "standard output is a terminal; pipe the picture somewhere, or name a file"
        );
    } else {
        picture_file::format_of(&args.output)?;
        Destinations::new([&args.output])?.spare([&args.drawing])?;
    }
    let sampling = args
        .supersample
        .map(|count| Sampling::new(count, args.mask));
    let sampling = sampling.transpose()?;
    let file = if args.drawing == Path::new("-") {
        TomlFile::read(Path::new("standard input"), std::io::stdin().lock())?
    } else {
        TomlFile::open(&args.drawing)?
    };

    let Drawing { canvas, fractals } = Drawing::read(&file, sampling)?;
    let (width, height) = (canvas.width(), canvas.height());
    if is_to_stdout {
        let png = picture_file::encode(ImageFormat::Png, width, height, &canvas.try_pixels()?)?;
        return terminal::bytes(&png);
    }
    canvas.save(&args.output)?;
    if args.json {
        let describe = |(shape, dimension)| json!({"shape": shape, "dimension": dimension});
        let fractals: Vec<_> = fractals.into_iter().map(describe).collect();
        return terminal::json(&json!({"width": width, "height": height, "fractals": fractals}));
    }
    let describe = |(shape, dimension)| format!("{shape}: dimension {dimension:.4}");
    let mut lines: Vec<String> = fractals.into_iter().map(describe).collect();
    lines.dedup();
    lines.iter().try_for_each(terminal::print)
}
