//! The output of `animate` and `morph`.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::animate::film::{self, Film, FrameRange, Layout, PLACEHOLDER, Pixels};
use crate::animate::{Moment, Timing};
use crate::base::error::require;
use crate::base::{atomic_file, memory};
use crate::cli::channels::ChannelFlags;
use crate::cli::destination::{self, Destinations};
use crate::measure::shortfalls::Shortfalls;
use crate::report::progress::Progress;
use crate::report::terminal;
use crate::shot::Shot;
use crate::shot::empty::is_nearly_uniform;
use crate::{Result, Settings};

#[derive(clap::Args, Clone, Debug)]
pub(crate) struct FilmFlags {
    /// A gif, an animated png or apng, or a picture for each frame if the name holds {frame}
    #[arg(
        short,
        long,
        value_name = "FILE",
        required_unless_present = "ChannelFlags"
    )]
    output: Option<PathBuf>,
    /// Write only frames A to B - 1, counting from 0; also A..=B, A.., ..B or one number
    #[arg(long, value_name = "A..B")]
    frame_range: Option<FrameRange>,
}

/// The frames that a run draws, and the files that they go to.
pub(in crate::cli) struct Recording<'a> {
    pub frames: Range<u32>,
    timing: Timing,
    film: Option<Film>,
    channels: &'a ChannelFlags,
}

impl<'a> Recording<'a> {
    /// Checks the files' names, and makes the shot compute just what will be written.
    pub fn new(
        flags: &FilmFlags,
        channels: &'a ChannelFlags,
        timing: Timing,
        shot: &mut Shot,
    ) -> Result<Self> {
        let frames = flags
            .frame_range
            .unwrap_or_default()
            .within(timing.frames())?;
        let film = |path: &Path| {
            let film = Film::new(path, timing, frames.clone())?;
            if film.is_one_file() {
                destination::require_place_for(path)?;
            }
            Result::<_>::Ok(film)
        };
        let film = flags.output.as_deref().map(film).transpose()?;
        channels.select_outputs(shot, film.is_some())?;
        for (_, path) in channels.given() {
            require!(
                path.to_string_lossy().contains(PLACEHOLDER),
                "{}: each frame's data has a file of its own; put {PLACEHOLDER} in the name",
                path.display()
            );
        }
        Ok(Self {
            frames,
            timing,
            film,
            channels,
        })
    }

    /// Fails if a file that will be written is one of these, or is named twice.
    pub fn spare(&self, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
        let data = self.channels.given().flat_map(|(_, pattern)| {
            (self.frames.clone()).map(|frame| film::numbered(pattern, frame, self.timing))
        });
        Destinations::new(self.film.iter().flat_map(Film::files).chain(data))?.spare(inputs)
    }

    /// Asks `draw` for each frame in turn and writes the film, with a progress bar.
    pub fn record(
        &self,
        layout: Layout,
        mut draw: impl FnMut(u32) -> Result<Pixels>,
    ) -> Result<()> {
        let progress = Progress::steps("frames", self.frames.len() as u64);
        let mut draw = |frame| draw(frame).inspect(|_| progress.advance());
        match &self.film {
            Some(film) => film.write(layout, draw),
            None => self
                .frames
                .clone()
                .try_for_each(|frame| draw(frame).map(drop)),
        }
    }

    /// Records each frame's moment, drawn by one renderer with the shot's size and stereo.
    pub fn record_scenes(&self, shot: &Shot, at: impl Fn(u32) -> Result<Moment>) -> Result<()> {
        let layout = layout_of(&shot.settings);
        let mut renderer = shot.renderer(&at(self.frames.start)?.scene)?;
        let mut shortfalls = Shortfalls::default();
        // Things may well leave the view for a while, so only a film that is all empty is reported.
        let mut emptiness = None;
        self.record(layout, |number| {
            let Moment {
                scene,
                camera,
                settings,
            } = at(number)?;
            let (width, outputs) = (shot.settings.width, shot.settings.outputs);
            let settings = Settings {
                width,
                outputs,
                ..settings
            };
            let shot = Shot {
                camera,
                settings,
                ..shot.clone()
            };
            renderer.set_scene(&scene)?;
            shortfalls.add_renderer(&renderer);
            let frame = shot.render(&mut renderer, &scene)?;
            shortfalls.add_frame(frame.stats());
            if number == self.frames.start {
                emptiness = shot.emptiness_warning(&scene, &frame);
            }
            emptiness.take_if(|_| !is_nearly_uniform(&frame));
            for (channel, pattern) in self.channels.given() {
                let path = film::numbered(pattern, number, self.timing);
                atomic_file::create_folder_for(&path)?;
                channel.save(&frame, &path)?;
            }
            memory::copy(frame.pixels()).map_err(|_| layout.no_room())
        })?;
        shortfalls
            .warnings()
            .into_iter()
            .chain(emptiness)
            .for_each(terminal::warn);
        Ok(())
    }
}

pub(crate) fn layout_of(settings: &Settings) -> Layout {
    Layout {
        width: settings.width,
        height: settings.height,
        has_alpha: settings.background.is_none(),
    }
}
