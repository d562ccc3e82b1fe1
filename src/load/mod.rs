//! Model files to scenes.
//!
//! [`input`] gives a file's bytes and [`format`] says what they are. That format's reader then works
//! with a [`Loader`], which has all that formats share: [`side_files`], [`textures`], warnings,
//! refusals, and the way from [`Elements`](crate::geometry::Elements) to a scene.

mod colours;
mod encoding;
mod format;
#[cfg(feature = "gltf")]
mod gltf;
mod images;
mod input;
mod loader;
mod obj;
mod playback;
mod ply;
mod side_files;
mod slices;
mod stl;
mod textures;
mod warning;
mod words;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use format::Format;
#[cfg(feature = "cli")]
pub(crate) use images::read_picture;
use input::Input;
use loader::Loader;
pub use playback::Clip;
pub(crate) use playback::Playback;
use side_files::SideFiles;
pub use warning::Warning;

use crate::base::error::require;
use crate::{Error, Result, Scene};

/// Names are compared and shown by this many of their first bytes.
const LONGEST_NAME: usize = 4096;

/// How to read a model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Computed normals are smooth across edges that bend by up to this many degrees.
    pub crease: f32,
    /// Whether warnings are errors.
    pub strict: bool,
    /// Poses the model so many seconds into its animation. Without it, the model is at rest.
    pub time: Option<f64>,
    /// Which of the file's animations that is, by its name or else its index; by default the first.
    pub animation: Option<String>,
}

impl Default for LoadOptions {
    fn default() -> Self {
        Self {
            crease: 40.0,
            strict: false,
            time: None,
            animation: None,
        }
    }
}

/// Told, now and then, how many bytes have been read and how many there are, if that is known.
pub(crate) type Progress<'a> = &'a (dyn Fn(u64, Option<u64>) + Sync);

/// A scene read from a file, with what was noticed on the way.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[cfg_attr(
    not(feature = "cli"),
    allow(dead_code, reason = "only commands read some fields")
)]
pub struct Model {
    /// What to draw.
    pub scene: Scene,
    /// What was left out or guessed at.
    pub warnings: Vec<Warning>,
    /// Which way is up, if the file's format has a custom other than +y. STL's is +z.
    pub up: Option<[f64; 3]>,
    /// The model's own file and all that it names, read or not, found or not.
    pub(crate) files: Vec<PathBuf>,
    pub(crate) libraries: Vec<Reference>,
    /// Those of the materials in use.
    pub(crate) textures: Vec<Reference>,
    /// For each vertex of the scene, which of the file's it came from, counted from 0. Empty if
    /// each kept its number.
    pub(crate) file_vertices: Vec<u32>,
    /// `None` unless the model is a file's one mesh.
    pub(crate) source: Option<Source>,
    pub(crate) playback: Playback,
}

/// What a file held that its scene does not show.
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

impl Reference {
    fn new(name: &[u8], path: Option<PathBuf>, is_loaded: bool) -> Self {
        let name = encoding::to_text(&name[..name.len().min(LONGEST_NAME)]);
        Self {
            name,
            path,
            is_loaded,
        }
    }
}

impl Model {
    /// Reads a model file, which may be gzipped, with its materials and textures.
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
        let (file, size) = open(path)?;
        let loader = Loader::new(path, options, SideFiles::default());
        let mut model = read(file, size, loader, progress)?;
        model.files.insert(0, path.to_owned());
        Ok(model)
    }

    /// Reads a stream as if it were the file `name`, which need not exist: warnings cite it, and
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
        read(
            stream,
            None,
            Loader::new(name, options, SideFiles::default()),
            progress,
        )
    }

    /// Reads a model from memory, with no file system. For each file that the model names,
    /// `resolver` is given a path that starts from the folder of `name`, and returns the bytes if
    /// it has them. Where it has none, it is asked for the other places where the file may be.
    ///
    /// ```
    /// # use rasterlab::{LoadOptions, Model};
    /// let obj = b"mtllib red.mtl\nusemtl red\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    /// let model = Model::from_bytes(obj, "triangle.obj", &LoadOptions::default(), |path| {
    ///     path.ends_with("red.mtl").then(|| b"newmtl red\nKd 1 0 0\n".to_vec())
    /// })?;
    /// assert_eq!(model.scene.materials()[0].diffuse, [1.0, 0.0, 0.0]);
    /// # Ok::<(), rasterlab::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`load`](Self::load).
    pub fn from_bytes(
        bytes: &[u8],
        name: impl AsRef<Path>,
        options: &LoadOptions,
        resolver: impl Fn(&Path) -> Option<Vec<u8>> + Sync,
    ) -> Result<Self> {
        let loader = Loader::new(name.as_ref(), options, SideFiles::from_resolver(&resolver));
        read(bytes, Some(bytes.len() as u64), loader, &|_, _| {})
    }

    /// A model that no file holds.
    pub(crate) fn of_scene(scene: Scene) -> Self {
        Self {
            scene,
            warnings: Vec::new(),
            up: None,
            files: Vec::new(),
            libraries: Vec::new(),
            textures: Vec::new(),
            file_vertices: Vec::new(),
            source: None,
            playback: Playback::default(),
        }
    }
}

/// What [`Model::files`] would be, without reading the geometry or decoding an image. A model that
/// cannot be read names only itself, and so does a pipe, since looking into it would empty it.
pub(crate) fn named_files(path: &Path) -> Vec<PathBuf> {
    let options = LoadOptions::default();
    let mut loader = Loader::new(path, &options, SideFiles::default());
    if path.is_file()
        && let Ok((file, size)) = open(path)
        && let Ok(mut input) = Input::new(file, size, &|_, _| {})
        && let Ok(format) = Format::of(input.head(), input.size)
    {
        _ = match format {
            Format::Obj => obj::find_side_files(&mut input, &mut loader),
            Format::Ply => ply::find_side_files(&mut input, &mut loader),
            #[cfg(feature = "gltf")]
            Format::Gltf => gltf::find_side_files(&mut input, &mut loader),
            _ => Ok(()),
        };
    }
    [vec![path.to_owned()], loader.side_files.into_files()].concat()
}

/// A model's file, and its size unless it is a pipe.
fn open(path: &Path) -> Result<(File, Option<u64>)> {
    if path.is_dir() {
        return Err(loader::refusal(
            path,
            "this is a folder; name the model's file in it",
        ));
    }
    let file = File::open(path).map_err(Error::io(path))?;
    let metadata = file.metadata().map_err(Error::io(path))?;
    Ok((file, metadata.is_file().then_some(metadata.len())))
}

fn read(
    stream: impl Read + Send,
    size: Option<u64>,
    mut loader: Loader,
    progress: Progress,
) -> Result<Model> {
    let crease = loader.options.crease;
    require!(
        (0.0..=180.0).contains(&crease),
        "the crease angle must be from 0 to 180 degrees, not {crease}"
    );
    let mut input = Input::new(stream, size, progress).map_err(loader.cannot_read())?;
    let model = match Format::of(input.head(), input.size) {
        Ok(Format::Obj) => obj::read(&mut input, &mut loader),
        Ok(Format::Ply) => ply::read(&mut input, &mut loader),
        #[cfg(feature = "gltf")]
        Ok(Format::Gltf) => gltf::read(&mut input, &mut loader),
        #[cfg(not(feature = "gltf"))]
        Ok(Format::Gltf) => Err(loader
            .refusal("this is glTF or other JSON, and this build lacks the Cargo feature `gltf`")),
        Ok(Format::AsciiStl) => stl::read_ascii(&mut input, &mut loader),
        Ok(Format::BinaryStl) => stl::read_binary(&mut input, &mut loader),
        Err(cause) => Err(loader.refusal(&cause)),
    };
    if let Some(cause) = input.damage {
        let cause = format!("the gzip archive is cut off or damaged ({cause})");
        if model.is_err() {
            return Err(loader.refusal(&cause));
        }
        loader.warn(
            0,
            format!("{cause}, so only what could be unpacked is drawn"),
        );
    }
    let model = model?.posed(loader.options)?;
    loader.finish(model)
}
