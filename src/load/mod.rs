//! Model files to scenes.

mod encoding;
mod obj;
mod other_formats;
mod paths;
mod textures;
mod warning;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

#[cfg(feature = "cli")]
pub(crate) use textures::read_picture;
pub use warning::Warning;

use crate::base::text::printable;
use crate::{Error, Result, Scene};

const MAX_FILE_BYTES: u64 = 4 << 30;
const TOO_LARGE: &str = "the file is over the limit of 4 GiB; simplify or split the model";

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
    /// For each vertex of the scene, which `v` it came from, counted from 0. Empty if no file holds
    /// the model.
    #[cfg_attr(
        not(feature = "cli"),
        allow(dead_code, reason = "only commands read it")
    )]
    pub(crate) file_vertices: Vec<u32>,
    /// `None` if no file holds the model.
    #[cfg_attr(
        not(feature = "cli"),
        allow(dead_code, reason = "only commands read it")
    )]
    pub(crate) source: Option<Source>,
}

/// What an OBJ file held that its scene does not show.
#[derive(Clone, Debug)]
#[cfg_attr(
    not(feature = "cli"),
    allow(dead_code, reason = "only commands read it")
)]
pub(crate) struct Source {
    pub vertices: usize,
    pub faces: usize,
    /// How many faces were wound against their normals.
    pub faces_turned: usize,
    /// As [`Scene::bounds`], but never rounded to f32.
    pub bounds: [[f64; 3]; 2],
    pub libraries: Vec<Reference>,
    /// Those of the materials in use.
    pub textures: Vec<Reference>,
}

/// A file that another names.
#[derive(Clone, Debug)]
#[cfg_attr(
    not(feature = "cli"),
    allow(dead_code, reason = "only commands read it")
)]
pub(crate) struct Reference {
    pub name: String,
    /// Where it was found.
    pub path: Option<PathBuf>,
    pub is_loaded: bool,
}

impl Model {
    /// Reads an OBJ file with its materials and textures.
    ///
    /// # Errors
    /// If the file cannot be read, is in another format, has nothing to draw, or is beyond a limit.
    /// Lesser faults, such as a missing texture or a damaged line, become [`warnings`](Self::warnings).
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(path, &LoadOptions::default())
    }

    /// [`load`](Self::load), with options.
    pub fn load_with(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self> {
        Self::load_reporting(path.as_ref(), options, &|_, _| {})
    }

    pub(crate) fn load_reporting(
        path: &Path,
        options: &LoadOptions,
        progress: Progress,
    ) -> Result<Self> {
        if path.is_dir() {
            return Err(refusal(path, "this is a folder; name the .obj file in it"));
        }
        let mut file = File::open(path).map_err(Error::io(path))?;
        let metadata = file.metadata().map_err(Error::io(path))?;
        let input = Input {
            stream: &mut file,
            size: metadata.is_file().then_some(metadata.len()),
            bytes_read: 0,
            progress,
        };
        let mut model = obj::load(input, path, options)?;
        model.files.insert(0, path.to_owned());
        Ok(model)
    }

    /// Reads OBJ text as if it were the file `name`, which need not exist: warnings cite it, and
    /// materials and textures are looked for beside it.
    ///
    /// ```
    /// # use rasterlab::{LoadOptions, Model};
    /// let text = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    /// let model = Model::from_reader(text.as_bytes(), "triangle.obj", &LoadOptions::default())?;
    /// assert_eq!(model.scene.triangle_count(), 1);
    /// # Ok::<(), rasterlab::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`load`](Self::load).
    pub fn from_reader(
        mut reader: impl Read + Send,
        name: impl AsRef<Path>,
        options: &LoadOptions,
    ) -> Result<Self> {
        Self::read(&mut reader, name.as_ref(), options, &|_, _| {})
    }

    pub(crate) fn read(
        stream: &mut (dyn Read + Send),
        name: &Path,
        options: &LoadOptions,
        progress: Progress,
    ) -> Result<Self> {
        let input = Input {
            stream,
            size: None,
            bytes_read: 0,
            progress,
        };
        obj::load(input, name, options)
    }

    /// A model that no file holds.
    pub(crate) fn of_scene(scene: Scene) -> Self {
        Self {
            scene,
            warnings: Vec::new(),
            files: Vec::new(),
            file_vertices: Vec::new(),
            source: None,
        }
    }
}

/// A stream that reports its progress, and fails at the size limit.
struct Input<'a> {
    stream: &'a mut (dyn Read + Send),
    size: Option<u64>,
    bytes_read: u64,
    progress: Progress<'a>,
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let bytes = self.stream.read(buffer)?;
        self.bytes_read += bytes as u64;
        if self.bytes_read > MAX_FILE_BYTES {
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, TOO_LARGE));
        }
        (self.progress)(self.bytes_read, self.size);
        Ok(bytes)
    }
}

fn refusal(file: &Path, cause: &str) -> Error {
    refusal_with(file, cause, &[])
}

/// An error about a whole file, with the warnings that led to it.
fn refusal_with(file: &Path, cause: &str, warnings: &[Warning]) -> Error {
    let heading = printable(&format!("{}: {cause}", file.display()));
    let reasons = warnings.iter().map(|warning| format!("\n  {warning}"));
    Error::Data(std::iter::once(heading).chain(reasons).collect())
}

fn out_of_memory(file: &Path) -> Error {
    let cause = "there is not enough memory for this model; allow more, or simplify the model";
    Error::Unavailable(refusal(file, cause).to_string())
}
