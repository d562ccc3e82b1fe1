//! `rasterlab render`: models to picture files.

use std::collections::HashMap;
use std::ffi::OsString;
use std::io::IsTerminal;
use std::path::{Component, Path, PathBuf};

use image::ImageFormat;

use super::channels::ChannelFlags;
use super::destination::{self, Destinations};
use crate::base::error::require;
use crate::base::{atomic_file, picture_file};
use crate::cli::model::LoadFlags;
use crate::cli::picture::{PictureFlags, WITH_STEREO};
use crate::measure::shortfalls::Shortfalls;
use crate::report::progress::Progress;
use crate::report::terminal;
use crate::shot::Shot;
use crate::shot::model::ModelSource;
use crate::{Error, Model, Result};

/// Write a picture of a model, with no window
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:
  rasterlab render builtin:knot -o knot.png --aa msaa4
  rasterlab render models/*.obj -o '{model}.png' --size 256x256 --background transparent
  rasterlab render builtin:cube builtin:ball --together --object-output mask.png --depth-output z.npy")]
pub(super) struct Args {
    /// Model files, - for standard input, or builtin:NAME
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<ModelSource>,
    /// The picture: png, jpg, bmp, tiff, gif, webp, tga or ppm, or - for PNG on standard output.
    /// {model} stands for each model's name, and {path} for its name with its folders
    #[arg(
        short,
        long,
        value_name = "FILE",
        required_unless_present = "ChannelFlags"
    )]
    output: Option<PathBuf>,
    /// Draw all the models in one picture, each in its own coordinates
    #[arg(long)]
    together: bool,
    /// Also write the model's path and these flags as a saved view, in toml
    #[arg(long, value_name = "FILE")]
    save_view: Option<PathBuf>,
    #[command(flatten)]
    channels: ChannelFlags,
    #[command(flatten)]
    picture: PictureFlags<WITH_STEREO>,
    #[command(flatten)]
    loading: LoadFlags,
}

pub(super) fn run(mut args: Args) -> Result<()> {
    args.picture
        .apply_view(&mut args.models, &mut args.loading)?;
    let mut shot = args.picture.shot()?;
    args.channels
        .select_outputs(&mut shot, args.output.is_some())?;
    if args.together {
        args.models = vec![ModelSource::Together(args.models)];
    }
    let outputs = args.check_outputs(&shot)?;
    if shot.options.adapter.is_some() && !shot.backend.needs_adapter() {
        terminal::warn(format_args!(
            "{} uses no adapter; add --backend compute or hardware",
            shot.backend
        ));
    }
    // What a pipe's model names is known only once it is read, which must be before any writing.
    let read_pipe = |model: &ModelSource| model.is_pipe().then(|| args.loading.load(model));
    let mut loaded: Vec<_> = args.models.iter().map(read_pipe).collect();
    let pipes = loaded.iter().flatten().flatten();
    outputs.spare(pipes.flat_map(|model| &model.files))?;
    match &args.models[..] {
        [model] => args.render(model, loaded.pop().flatten(), &shot)?,
        _ => args.render_all(loaded, &shot)?,
    }
    let model = args.models.first().filter(|_| args.models.len() == 1);
    (args.save_view).map_or(Ok(()), |path| {
        shot.save(&path, model, &args.loading.options())
    })
}

impl Args {
    /// The names of the files to write for each model.
    fn patterns(&self) -> impl Iterator<Item = &PathBuf> {
        self.channels
            .given()
            .map(|(_, path)| path)
            .chain(&self.output)
    }

    fn paths(&self, model: &ModelSource) -> impl Iterator<Item = PathBuf> {
        self.patterns().map(move |pattern| path_for(pattern, model))
    }

    fn is_to_stdout(&self) -> bool {
        self.output.as_deref() == Some(Path::new("-"))
    }

    /// Refuses, before any work is done, outputs that could not be written or would be lost.
    fn check_outputs(&self, shot: &Shot) -> Result<Destinations> {
        if self.is_to_stdout() {
            require!(
                self.models.len() == 1,
                "standard output takes one picture; for many models, write -o '{{model}}.png'"
            );
            require!(
                !std::io::stdout().is_terminal(),
                "standard output is a terminal; pipe the picture somewhere, or name a file"
            );
        } else if let Some(output) = &self.output {
            // One pixel of the background shows whether the format can hold it.
            let alpha = shot.settings.background.map_or(0, |_| u8::MAX);
            let format = picture_file::format_of(output)?;
            picture_file::encode(format, 1, 1, &[[0, 0, 0, alpha]])?;
        }
        if let Some(path) = &self.save_view {
            destination::require_extension("--save-view", path, &["toml"])?;
            destination::require_place_for(path)?;
        }
        let mut outputs = Destinations::new(&self.save_view)?;
        let mut writers = HashMap::new();
        for model in &self.models {
            Destinations::new(self.paths(model))?;
            for path in self.paths(model) {
                if let Some(earlier) = outputs.add(path.clone()) {
                    let other = writers
                        .get(&earlier)
                        .map_or("the view".into(), ModelSource::to_string);
                    return Err(Error::Invalid(format!(
                        "{other} and {model} would both be written to {}; put {{model}} in each \
                         output's name, or {{path}} if models in two folders have one name",
                        path.display()
                    )));
                }
                writers.insert(path, model.clone());
            }
        }
        outputs.spare_models(&self.models)?;
        Ok(outputs)
    }

    /// One bad model does not stop the rest.
    fn render_all(&self, loaded: Vec<Option<Result<Model>>>, shot: &Shot) -> Result<()> {
        let total = self.models.len();
        let progress = Progress::steps("rendering", total as u64);
        let mut failures = 0;
        for (model, loaded) in self.models.iter().zip(loaded) {
            progress.label(&model.name());
            if let Err(cause) = self.render(model, loaded, shot) {
                let (cause, name) = (cause.to_string(), model.to_string());
                terminal::error(&Error::Data(if cause.contains(&name) {
                    cause
                } else {
                    format!("{name}: {cause}")
                }));
                failures += 1;
            }
            progress.advance();
        }
        match failures {
            0 => Ok(()),
            _ => Err(Error::Data(format!("{failures} of {total} models failed"))),
        }
    }

    /// `loaded` is the model, if it has been read already.
    fn render(
        &self,
        model: &ModelSource,
        loaded: Option<Result<Model>>,
        shot: &Shot,
    ) -> Result<()> {
        let has_own_folders = |pattern: &&PathBuf| pattern.to_string_lossy().contains("{path}");
        let (nested, flat): (Vec<_>, Vec<_>) = self.patterns().partition(has_own_folders);
        for pattern in flat {
            destination::require_place_for(&path_for(pattern, model))?;
        }
        let mut shot = shot.clone();
        let scene = shot.adapt_to(&loaded.unwrap_or_else(|| self.loading.load(model))?)?;

        let mut renderer = shot.renderer(&scene)?;
        let mut shortfalls = Shortfalls::of(&renderer, []);
        let drawing = renderer.progress();
        let progress = Progress::following("drawing", move || drawing.share());
        let frame = shot.render(&mut renderer, &scene)?;
        shortfalls.add_frame(frame.stats());
        let emptiness = shot.emptiness_warning(&scene, &frame);
        for warning in shortfalls.warnings().into_iter().chain(emptiness) {
            terminal::warn(format_args!("{model}: {warning}"));
        }

        progress.label("writing");
        for pattern in nested {
            atomic_file::create_folder_for(&path_for(pattern, model))?;
        }
        for (channel, pattern) in self.channels.given() {
            channel.save(&frame, &path_for(pattern, model))?;
        }
        if self.is_to_stdout() {
            let (width, height) = (frame.width(), frame.height());
            let png = picture_file::encode(ImageFormat::Png, width, height, frame.pixels())?;
            drop(progress);
            return terminal::bytes(&png);
        }
        (self.output.iter()).try_for_each(|pattern| frame.save(path_for(pattern, model)))
    }
}

/// The pattern with `{model}` and `{path}` filled in.
fn path_for(pattern: &Path, model: &ModelSource) -> PathBuf {
    let Some(text) = pattern.to_str() else {
        return pattern.to_owned();
    };
    let name = model.name();
    let path = match model {
        ModelSource::File(path) if text.starts_with("{path}") => path.with_file_name(&name),
        // Inside another folder, a root or a `..` would lead out of it.
        ModelSource::File(path) => {
            let path = path.with_file_name(&name);
            let parts = path.components();
            parts
                .filter(|part| matches!(part, Component::Normal(_)))
                .collect()
        }
        _ => name.clone().into(),
    };
    let pieces = text
        .split("{path}")
        .map(|piece| piece.replace("{model}", &name));
    let pieces: Vec<OsString> = pieces.map(Into::into).collect();
    pieces.join(path.as_os_str()).into()
}
