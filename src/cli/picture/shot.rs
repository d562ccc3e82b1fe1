//! A view of a model: as a value, as a file and as a command.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use serde_json::{Map, Value};

use super::Groups;
use crate::animate::stereo::Stereo;
use crate::cli::model::ModelSource;
use crate::{
    Backend, Camera, Error, Frame, LoadOptions, Renderer, RendererOptions, Result, Scene, Settings,
    atomic_file,
};

/// The newest version of the file that is understood, and the one that is written.
const VERSION: u32 = 1;
const MAX_FILE_BYTES: u64 = 1 << 20;

/// Everything that decides a picture but the model. Users know it as a *view*.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Shot {
    pub camera: Camera,
    pub settings: Settings,
    pub backend: Backend,
    pub stereo: Option<Stereo>,
    /// These belong to one machine, so they are not saved.
    pub options: RendererOptions,
}

impl Shot {
    /// Prepares the scene for this shot's back end.
    pub fn renderer(&self, scene: &Scene) -> Result<Renderer> {
        Renderer::with_options(self.backend, scene, &self.options)
    }

    /// Draws the picture, for one eye or both, with a renderer that was given this scene.
    pub fn render<'a>(&self, renderer: &'a mut Renderer, scene: &Scene) -> Result<Cow<'a, Frame>> {
        let (camera, settings) = (&self.camera, &self.settings);
        Ok(match self.stereo {
            Some(stereo) => Cow::Owned(stereo.render(renderer, scene, camera, settings)?),
            None => Cow::Borrowed(renderer.render(camera, settings)?),
        })
    }

    /// Writes a saved view, whole or not at all.
    pub fn save(&self, path: &Path) -> Result<()> {
        let file = Groups {
            version: Some(VERSION),
            ..Groups::of(self)
        };
        let text = toml::to_string(&file).map_err(|cause| Error::Data(cause.to_string()))?;
        let heading = "# A rasterlab view. Use it with --view FILE; each key is a flag.\n";
        atomic_file::write_bytes(path, format!("{heading}{text}").as_bytes())
    }

    /// Reads a saved view; what the file leaves out comes from `defaults`.
    pub fn load_over(path: &Path, defaults: Self) -> Result<Self> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
            .map_err(Error::io(path))?;
        let name = path.display();
        let text = (str::from_utf8(&bytes).ok())
            .filter(|text| text.len() as u64 <= MAX_FILE_BYTES)
            .ok_or_else(|| {
                Error::Data(format!("{name}: not a view, which is a short TOML file"))
            })?;
        let located = |cause: toml::de::Error| {
            let before = cause.span().and_then(|span| text.get(..span.start));
            let line = before.unwrap_or_default().matches('\n').count() + 1;
            Error::Data(format!("{name}:{line}: {}", cause.message()))
        };

        // A newer file may have keys that are unknown here, so its version is read first.
        let table: toml::Table = toml::from_str(text).map_err(located)?;
        match table.get("version").and_then(toml::Value::as_integer) {
            Some(version) if version > VERSION.into() => Err(Error::Data(format!(
                "{name}: this view is of version {version}, and this rasterlab reads up to \
                 version {VERSION}; update rasterlab"
            ))),
            Some(1..) => (toml::from_str::<Groups>(text).map_err(located)?)
                .over(defaults)
                .map_err(|cause| Error::Data(format!("{name}: {cause}"))),
            _ => Err(Error::Data(format!(
                "{name}: a view starts with `version = {VERSION}`"
            ))),
        }
    }

    /// The flags that ask for this shot, leaving out those that are at their defaults.
    pub fn flags(&self) -> Vec<String> {
        let defaults = Self::default().values_of_flags();
        let mut flags = Vec::new();
        for (name, value) in self.values_of_flags() {
            match &value {
                _ if defaults.get(&name) == Some(&value) => {}
                Value::Bool(true) => flags.push(format!("--{name}")),
                Value::Array(repeats) if repeats.iter().all(Value::is_string) => {
                    flags.extend(repeats.iter().map(|one| format!("--{name}={}", spell(one))));
                }
                _ => flags.push(format!("--{name}={}", spell(&value))),
            }
        }
        flags
    }

    fn values_of_flags(&self) -> Map<String, Value> {
        let file = serde_json::to_value(Groups::of(self)).unwrap_or_default();
        let groups = file.as_object().into_iter().flat_map(Map::values);
        (groups.filter_map(Value::as_object).cloned().flatten()).collect()
    }

    /// The `rasterlab render` line that writes this very picture, quoted for a POSIX shell.
    pub fn command_line(&self, model: &ModelSource, loading: &LoadOptions, output: &str) -> String {
        let model = match model {
            // The line may be run from another folder, and no absolute path looks like a flag.
            ModelSource::File(path) => {
                let whole = std::path::absolute(path).unwrap_or_else(|_| path.clone());
                whole.display().to_string()
            }
            other => other.to_string(),
        };
        let mut flags = self.flags();
        if loading.crease != LoadOptions::default().crease {
            flags.push(format!("--crease={}", loading.crease));
        }
        if let (Some(adapter), true) = (&self.options.adapter, self.backend.needs_adapter()) {
            flags.push(format!("--adapter={adapter}"));
        }
        flags.push(format!("--output={output}"));
        let mut line = format!("rasterlab render {}", quote(&model));
        for flag in flags {
            line.push(' ');
            line.push_str(&match flag.split_once('=') {
                Some((name, value)) => format!("{name}={}", quote(value)),
                None => flag,
            });
        }
        line
    }
}

/// A value as its flag takes it. A number gets just the digits that bring back the same f64.
fn spell(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(parts) => parts.iter().map(spell).collect::<Vec<_>>().join(","),
        other => other.to_string().trim_end_matches(".0").to_owned(),
    }
}

fn quote(word: &str) -> String {
    // `shlex` would quote every list of numbers, which only braces could make unsafe.
    let is_plain = |letter: char| letter.is_ascii_digit() || "+-.,e".contains(letter);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }
    let quoted = shlex::Quoter::new().allow_nul(true).quote(word);
    quoted.unwrap_or_default().into_owned()
}
