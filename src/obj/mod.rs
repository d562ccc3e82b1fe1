//! OBJ and MTL files to scenes.
//!
//! tobj is the parser, but it refuses or misreads much that exporters write, so it never sees a
//! file's own text:
//!
//! 1. [`statements`] cuts the text into statements, whatever its [`encoding`] and line endings.
//! 2. [`clean`] mends each one, or counts it as a fault. It writes clean text and notes of what
//!    tobj discards to the [`feed`], and has [`materials`] start on the libraries and textures.
//! 3. [`parse`] runs tobj on that text as it arrives, on another thread.
//! 4. [`normals`], [`triangulate`] and [`assemble`] make the scene.

mod assemble;
mod clean;
mod encoding;
mod feed;
#[cfg(feature = "cli")]
mod health;
mod materials;
mod normals;
mod other_formats;
mod parse;
mod statements;
mod triangulate;
mod warning;
mod words;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::mpsc::sync_channel;
use std::thread;

use clean::Cleaned;
use feed::{Feed, Kind};
#[cfg(feature = "cli")]
pub(crate) use health::Health;
#[cfg(feature = "cli")]
pub(crate) use materials::read_picture;
use parse::Elements;
pub use warning::Warning;
#[cfg(feature = "cli")]
pub(crate) use warning::{is_command, printable};

use crate::error::require;
use crate::memory::{self, OutOfMemory};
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
        let mut model = load(input, path, options)?;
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
        load(input, name, options)
    }

    /// A model that no file holds.
    #[cfg(feature = "cli")]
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

fn load(input: Input, file: &Path, options: &LoadOptions) -> Result<Model> {
    require!(
        (0.0..=180.0).contains(&options.crease),
        "the crease angle must be from 0 to 180 degrees, not {}",
        options.crease
    );
    let (groups, cleaned) = clean_and_parse(input, file)?;
    let Cleaned {
        notes,
        materials,
        mut warnings,
    } = cleaned;
    let no_room = |OutOfMemory| out_of_memory(file);

    let mut elements = Elements::new(groups, notes).map_err(no_room)?;
    let faces_turned = normals::turn_faces_to_their_normals(&mut elements);
    let computed_normals = normals::compute(&elements, options.crease).map_err(no_room)?;
    let (mut geometry, file_vertices) =
        assemble::assemble(&elements, computed_normals).map_err(no_room)?;

    if !assemble::covers_anything(&geometry) {
        let cause = "there is nothing to draw: no face has any area";
        return Err(refusal_with(file, cause, &warnings));
    }

    let found = materials.finish(!geometry.colours.is_empty());
    geometry.materials = found.materials;
    warnings.extend(found.warnings);
    if options.strict && !warnings.is_empty() {
        return Err(refusal_with(
            file,
            "in strict mode, warnings are errors",
            &warnings,
        ));
    }
    Ok(Model {
        scene: Scene::new(geometry).map_err(|error| refusal(file, &error.to_string()))?,
        warnings,
        files: found.files,
        file_vertices,
        source: Some(Source {
            vertices: elements.positions.len(),
            faces: elements.of_kind(Kind::Face).count(),
            faces_turned,
            bounds: elements.bounds.map(|corner| corner.to_array()),
            libraries: found.libraries,
            textures: found.textures,
        }),
    })
}

/// Runs the cleaning pass and tobj side by side, with a few chunks of text between them.
fn clean_and_parse(mut input: Input, file: &Path) -> Result<(Vec<tobj::Model>, Cleaned)> {
    if input.size > Some(MAX_FILE_BYTES) {
        return Err(refusal(file, TOO_LARGE));
    }
    let head = encoding::read_head(&mut input).map_err(Error::io(file))?;
    if head.is_empty() {
        return Err(refusal(file, "there is nothing to draw: the file is empty"));
    } else if let Some((format, advice)) = other_formats::identify(&head, input.size) {
        return Err(refusal(
            file,
            &format!("this is {format}, not an OBJ model; {advice}"),
        ));
    }
    memory::start_threads().map_err(|_| out_of_memory(file))?;
    let (sender, receiver) = sync_channel(16);
    thread::scope(|scope| {
        let feed = Feed::new(sender);
        let clean = move || clean::clean(encoding::narrowed(head, input), file, feed);
        let cleaner =
            (thread::Builder::new().spawn_scoped(scope, clean)).map_err(|_| out_of_memory(file))?;
        let parsed = parse::parse(receiver);
        let cleaned = cleaner
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        match parsed {
            Ok(groups) => Ok((groups, cleaned)),
            Err(tobj::LoadError::ReadError) => Err(out_of_memory(file)),
            Err(cause) => Err(refusal(file, &format!("the parser failed: {cause}"))),
        }
    })
}

fn refusal(file: &Path, cause: &str) -> Error {
    refusal_with(file, cause, &[])
}

/// An error about a whole file, with the warnings that led to it.
fn refusal_with(file: &Path, cause: &str, warnings: &[Warning]) -> Error {
    let heading = warning::printable(&format!("{}: {cause}", file.display()));
    let reasons = warnings.iter().map(|warning| format!("\n  {warning}"));
    Error::Data(std::iter::once(heading).chain(reasons).collect())
}

fn out_of_memory(file: &Path) -> Error {
    let cause = "there is not enough memory for this model; allow more, or simplify the model";
    Error::Unavailable(refusal(file, cause).to_string())
}
