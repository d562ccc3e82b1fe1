//! Models as arguments: a path, `-` for standard input, or `builtin:NAME`.

use std::ffi::OsString;
use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use crate::load;
use crate::report::progress::Progress;
use crate::report::terminal;
use crate::shapes::BUILTIN_NAMES;
use crate::{LoadOptions, Model, Result, Scene};

/// Where a model comes from. It displays as it is typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ModelSource {
    File(PathBuf),
    Stdin,
    Builtin(String),
}

impl ModelSource {
    /// A short name for titles and for `{model}` in file names: no folder and no extension.
    pub fn name(&self) -> String {
        match self {
            Self::File(path) => {
                let stem = path.file_stem().unwrap_or("model".as_ref());
                stem.to_string_lossy().into_owned()
            }
            Self::Stdin => "stdin".into(),
            Self::Builtin(name) => name.clone(),
        }
    }

    /// Reads the model and prints nothing.
    pub fn read(&self, options: &LoadOptions, progress: load::Progress) -> Result<Model> {
        match self {
            Self::File(path) => Model::load_reporting(path, options, progress),
            Self::Stdin => {
                Model::read(&mut std::io::stdin(), Path::new("stdin"), options, progress)
            }
            Self::Builtin(name) => Scene::builtin(name).map(Model::of_scene),
        }
    }
}

/// The built-in model that a newcomer sees first.
impl Default for ModelSource {
    fn default() -> Self {
        Self::Builtin(BUILTIN_NAMES[0].into())
    }
}

impl From<OsString> for ModelSource {
    fn from(argument: OsString) -> Self {
        let text = argument.to_str().unwrap_or_default();
        match text.strip_prefix("builtin:") {
            Some(name) => Self::Builtin(name.into()),
            None if text == "-" => Self::Stdin,
            None => Self::File(argument.into()),
        }
    }
}

impl Display for ModelSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) => path.display().fmt(f),
            Self::Stdin => f.write_str("-"),
            Self::Builtin(name) => write!(f, "builtin:{name}"),
        }
    }
}

/// The flags of every command that reads a model.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Loading")]
pub(crate) struct LoadFlags {
    /// Treat warnings about a model as errors
    #[arg(long)]
    strict: bool,
    /// Computed normals are smooth across edges that bend up to this much [default: 40]
    #[arg(long, value_name = "DEGREES", value_parser = crease, allow_hyphen_values = true)]
    crease: Option<f32>,
}

fn crease(text: &str) -> Result<f32, &'static str> {
    let degrees = text.parse().ok();
    (degrees.filter(|degrees| (0.0..=180.0).contains(degrees)))
        .ok_or("write a number from 0 to 180")
}

impl LoadFlags {
    pub fn options(&self) -> LoadOptions {
        let defaults = LoadOptions::default();
        LoadOptions {
            crease: self.crease.unwrap_or(defaults.crease),
            strict: self.strict,
        }
    }

    /// Reads the model, with a progress bar if that is slow, and prints its warnings.
    pub fn load(&self, source: &ModelSource) -> Result<Model> {
        let model = self.load_without_warning(source)?;
        model.warnings.iter().for_each(terminal::warn);
        Ok(model)
    }

    /// [`load`](Self::load), for a command that reports the warnings itself.
    pub fn load_without_warning(&self, source: &ModelSource) -> Result<Model> {
        let progress = Progress::bytes(&format!("loading {}", source.name()));
        source.read(&self.options(), &|done, total| progress.set(done, total))
    }
}
