//! A view of a model: as a value, as a file and as a command.

use std::borrow::Cow;
use std::path::Path;

use serde_json::{Map, Value};

use super::Groups;
use crate::animate::stereo::Stereo;
use crate::base::atomic_file;
use crate::base::toml_file::TomlFile;
use crate::report::terminal;
use crate::shot::model::ModelSource;
use crate::{
    Backend, Camera, Error, Frame, LoadOptions, Renderer, RendererOptions, Result, Scene, Settings,
};

/// The newest version of the file that is understood, and the one that is written.
const VERSION: u32 = 1;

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

    /// For a command that draws for one eye only, and may have been given any saved view.
    pub fn warn_if_in_stereo(&self) {
        if self.stereo.is_some() {
            terminal::warn("the view is in stereo; this command draws it from between the eyes");
        }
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
        let file: Groups = TomlFile::open(path)?.parse(VERSION.into())?;
        (file.over(defaults)).map_err(|cause| Error::Data(format!("{}: {cause}", path.display())))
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
        let flags = groups.filter_map(Value::as_object).flatten();
        (flags.map(|(name, value)| (name.clone(), value.clone()))).collect()
    }

    /// The `rasterlab render` line that writes this very picture, quoted for a POSIX shell.
    #[cfg_attr(
        not(feature = "viewer"),
        allow(dead_code, reason = "only the window calls it")
    )]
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

#[cfg(test)]
mod tests {
    use clap::Parser;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::shot::model::LoadFlags;
    use crate::shot::{PictureFlags, StereoFlags};
    use crate::{Light, LightSource};

    #[derive(Parser)]
    struct Render {
        model: ModelSource,
        #[arg(long)]
        output: String,
        #[command(flatten)]
        picture: PictureFlags,
        #[command(flatten)]
        stereo: StereoFlags,
        #[command(flatten)]
        loading: LoadFlags,
    }

    /// Has every setting off its default.
    fn unusual() -> Shot {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/view-v1.toml");
        Shot::load_over(Path::new(path), Shot::default()).unwrap()
    }

    #[test]
    fn defaults_are_left_out() {
        let mut shot = Shot::default();
        shot.camera.eye = Some([-1.0, 0.5, 100.0]);
        shot.settings.background = Some([255; 3]);
        let line = shot.command_line(&ModelSource::Stdin, &LoadOptions::default(), "a b.png");
        let expected =
            "rasterlab render - --background='#ffffff' --eye=-1,0.5,100 --output='a b.png'";
        assert_eq!(line, expected);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 64,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_command_and_the_file_bring_back_the_same_shot(
            eye in prop::array::uniform3(prop::num::f64::NORMAL),
            amount in prop::num::f32::POSITIVE,
            lights in 0..3_usize,
            name in "[-a $'\"`;*\\\\é]{1,12}",
        ) {
            let mut shot = unusual();
            shot.camera.eye = Some(eye);
            shot.settings.ambient = amount;
            let light = Light { intensity: amount, ..Light::new(LightSource::Position(eye)) };
            shot.settings.lights = vec![light; lights];
            let folder = tempfile::tempdir().unwrap();
            let model = ModelSource::File(folder.path().join(format!("{name}.obj")));
            let loading = LoadOptions { crease: 12.3, strict: false };

            let line = shot.command_line(&model, &loading, &name);
            let parsed = Render::try_parse_from(&shlex::split(&line).unwrap()[1..]).unwrap();
            prop_assert_eq!(&parsed.stereo.over(parsed.picture.shot().unwrap()).unwrap(), &shot);
            prop_assert_eq!(parsed.loading.options(), loading);
            prop_assert_eq!((parsed.model, parsed.output), (model, name));

            let path = folder.path().join("view.toml");
            shot.save(&path).unwrap();
            prop_assert_eq!(Shot::load_over(&path, Shot::default()).unwrap(), shot);
        }
    }
}
