//! OBJ and MTL files to scenes.

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::{Error, Result, Scene};

/// How to read a model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Computed normals are smooth across edges that bend by up to this many degrees.
    pub crease: f32,
    /// Whether warnings are errors.
    pub strict: bool,
}

impl Default for LoadOptions {
    fn default() -> Self {
        Self {
            crease: 40.0,
            strict: false,
        }
    }
}

/// Something in a file that was left out or guessed at. It displays as `file:line: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(String);

impl std::fmt::Display for Warning {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

/// Told, now and then, how many bytes have been read and how many there are, if that is known.
pub(crate) type Progress<'a> = &'a (dyn Fn(u64, Option<u64>) + Sync);

/// A scene read from a file, with what was noticed on the way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Model {
    /// What to draw.
    pub scene: Scene,
    /// What was left out or guessed at.
    pub warnings: Vec<Warning>,
    /// The files that were read or looked for: a change to one of them changes the model.
    pub(crate) files: Vec<PathBuf>,
}

impl Model {
    /// Reads an OBJ file with its materials and textures.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(path, &LoadOptions::default())
    }

    /// [`load`](Self::load), with options.
    pub fn load_with(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self> {
        Self::load_reporting(path.as_ref(), options, &|_, _| {})
    }

    pub(crate) fn load_reporting(_: &Path, _: &LoadOptions, _: Progress) -> Result<Self> {
        Err(Error::Unavailable("loading is not built yet".into()))
    }

    /// Reads OBJ text from a stream as if it were the file `name`, which need not exist.
    pub(crate) fn read(
        _: &mut (dyn Read + Send),
        _name: &Path,
        _: &LoadOptions,
        _: Progress,
    ) -> Result<Self> {
        Err(Error::Unavailable("loading is not built yet".into()))
    }

    /// A model that no file holds.
    pub(crate) fn of_scene(scene: Scene) -> Self {
        Self {
            scene,
            warnings: Vec::new(),
            files: Vec::new(),
        }
    }
}
