//! Models as arguments: a path, `-` for standard input, or `builtin:NAME`.

use std::ffi::OsString;
use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use crate::load;
use crate::shapes::BUILTIN_NAMES;
use crate::{LoadOptions, Model, Result, Scene};

/// How the names of model files end. The loader itself goes by their contents.
pub(crate) const EXTENSIONS: [&str; 5] = ["obj", "ply", "stl", "gltf", "glb"];

/// Whether a name ends like a model file's, gzipped or not.
pub(crate) fn is_model_name(path: &Path) -> bool {
    let name = path.to_string_lossy().to_lowercase();
    let end = name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.');
    end.is_some_and(|(_, extension)| EXTENSIONS.contains(&extension))
}

/// Where a model comes from. It displays as it is typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ModelSource {
    File(PathBuf),
    Stdin,
    Builtin(String),
    /// Several in one scene, each in its own coordinates; never empty.
    Together(Vec<Self>),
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
            Self::Together(sources) => sources[0].name(),
        }
    }

    /// The model's file and every file that it names, found without loading it.
    pub fn files(&self) -> Vec<PathBuf> {
        match self {
            Self::File(path) => load::named_files(path),
            Self::Stdin | Self::Builtin(_) => Vec::new(),
            Self::Together(sources) => sources.iter().flat_map(Self::files).collect(),
        }
    }

    /// Whether it can be read only once.
    pub fn is_pipe(&self) -> bool {
        match self {
            Self::File(path) => path
                .metadata()
                .is_ok_and(|it| !it.is_file() && !it.is_dir()),
            Self::Together(sources) => sources.iter().any(Self::is_pipe),
            other => *other == Self::Stdin,
        }
    }

    pub fn read(&self, options: &LoadOptions, progress: load::Progress) -> Result<Model> {
        match self {
            Self::File(path) => Model::load_reporting(path, options, progress),
            Self::Stdin => {
                Model::read(&mut std::io::stdin(), Path::new("stdin"), options, progress)
            }
            Self::Builtin(name) => Model::of_scene(Scene::builtin(name)?).posed(options),
            Self::Together(sources) => read_together(sources, options, progress),
        }
    }
}

fn read_together(
    sources: &[ModelSource],
    options: &LoadOptions,
    progress: load::Progress,
) -> Result<Model> {
    let (mut all, mut scenes) = (Model::of_scene(Scene::default()), Vec::new());
    // Not every model need have the animation that is asked for.
    let at_rest = LoadOptions {
        time: None,
        animation: None,
        ..options.clone()
    };
    let mut objects = 0;
    for source in sources {
        let mut model = source.read(&at_rest, progress)?;
        // So that `--hide` can name it.
        for object in model
            .scene
            .objects_mut()
            .iter_mut()
            .filter(|one| one.name.is_empty())
        {
            object.name = source.name();
        }
        all.up = model.up.filter(|_| scenes.is_empty() || all.up == model.up);
        all.warnings.append(&mut model.warnings);
        all.files.append(&mut model.files);
        all.playback.append(model.playback, objects);
        objects += model.scene.objects().len();
        scenes.push(model.scene);
    }
    all.scene = Scene::together(&scenes)?;
    all.posed(options)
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
            Self::Together(sources) => {
                let each: Vec<_> = sources.iter().map(Self::to_string).collect();
                f.write_str(&each.join(" + "))
            }
        }
    }
}

impl Model {
    /// As the file counts them, before any are split at creases and seams.
    #[cfg(feature = "cli")]
    pub(crate) fn vertex_count(&self) -> usize {
        (self.source.as_ref()).map_or_else(|| self.scene.vertex_count(), |source| source.vertices)
    }
}
