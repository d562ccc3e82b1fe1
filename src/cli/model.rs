//! A model as an argument, and the flags for loading it.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use clap::Subcommand;
use clap::builder::{OsStringValueParser, TypedValueParser, ValueParser, ValueParserFactory};

use crate::base::srgb;
use crate::report::progress::Progress;
use crate::report::terminal;
use crate::shapes::BUILTIN_NAMES;
use crate::shot::model::ModelSource;
use crate::{LoadOptions, Model, Result};

impl ValueParserFactory for ModelSource {
    type Parser = ValueParser;

    fn value_parser() -> ValueParser {
        let parse = |argument: OsString| slip_in(&argument).map_or(Ok(Self::from(argument)), Err);
        OsStringValueParser::new().try_map(parse).into()
    }
}

/// What was probably meant by an argument that stands where a model does, but names no file.
fn slip_in(argument: &OsStr) -> Option<String> {
    let text = argument.to_str().filter(|text| !Path::new(text).exists())?;
    if text.is_empty() {
        Some("a model's name cannot be empty".into())
    } else if BUILTIN_NAMES.contains(&text) {
        Some(format!(
            "there is no such file; the built-in model is builtin:{text}"
        ))
    } else if text.starts_with('#') && srgb::parse_hex(text).is_ok() {
        Some(format!(
            "this is a colour; for edges, write '--edges={text}'"
        ))
    } else if super::Command::has_subcommand(text) {
        Some(format!(
            "there is no such file; a command comes first, as in `rasterlab {text} ...`"
        ))
    } else {
        None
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
    /// Pose a glTF model this far into its animation [default: at rest]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_hyphen_values = true)]
    pub time: Option<f64>,
    /// Which of a glTF model's animations to use [default: the first]
    #[arg(long, value_name = "NAME|INDEX")]
    animation: Option<String>,
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text.parse().ok();
    (seconds.filter(|seconds: &f64| seconds.is_finite())).ok_or("write a number of seconds")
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
            time: self.time,
            animation: self.animation.clone(),
        }
    }

    /// Takes from a saved view what the flags leave open.
    pub fn fill_in(&mut self, saved: &LoadOptions) {
        self.crease.get_or_insert(saved.crease);
        self.time = self.time.or(saved.time);
        self.animation = self.animation.take().or(saved.animation.clone());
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
