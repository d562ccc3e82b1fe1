//! The output of `animate` and `morph`.

use std::path::PathBuf;

use crate::animate::Timing;
use crate::animate::film::{Film, FrameRange, Layout, Pixels};
use crate::cli::destination;
use crate::report::progress::Progress;
use crate::{Result, Settings};

#[derive(clap::Args, Clone, Debug)]
pub(crate) struct FilmFlags {
    /// A gif, an animated png or apng, or a picture for each frame if the name holds {frame}
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Write only frames A to B - 1, counting from 0; also A..=B, A.., ..B or one number
    #[arg(long, value_name = "A..B")]
    frame_range: Option<FrameRange>,
}

impl FilmFlags {
    pub fn film(&self, timing: Timing) -> Result<Film> {
        let film = Film::new(&self.output, timing, self.frame_range.unwrap_or_default())?;
        if film.is_one_file() {
            destination::require_place_for(&self.output)?;
        }
        Ok(film)
    }
}

pub(crate) fn layout_of(settings: &Settings) -> Layout {
    Layout {
        width: settings.width,
        height: settings.height,
        has_alpha: settings.background.is_none(),
    }
}

/// Writes the film, with a progress bar.
pub(crate) fn record(
    film: &Film,
    layout: Layout,
    mut draw: impl FnMut(u32) -> Result<Pixels>,
) -> Result<()> {
    let progress = Progress::steps("frames", film.frames().len() as u64);
    film.write(layout, |frame| draw(frame).inspect(|_| progress.advance()))
}
