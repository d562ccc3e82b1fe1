//! Checks on output files, made before work is spent on them or anything is overwritten.

use std::collections::HashMap;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::base::atomic_file;
use crate::base::error::require;
use crate::shot::model::ModelSource;
use crate::{Error, Result};

/// Fails if the file has no folder to go in, or is itself a folder.
pub(crate) fn require_place_for(path: &Path) -> Result<()> {
    let refuse = |kind, advice: &str| Err(Error::io(path)(io::Error::new(kind, advice)));
    match path.parent() {
        Some(folder) if folder != Path::new("") && !folder.is_dir() => {
            let advice = format!("there is no folder {}; create it first", folder.display());
            refuse(ErrorKind::NotFound, &advice)
        }
        _ if path.is_dir() => refuse(ErrorKind::IsADirectory, "this is a folder; name a file"),
        _ => Ok(()),
    }
}

/// A flag that was taken for a switch swallows the model after it: `bench --report a.obj`. The
/// extension shows that, before the model is overwritten.
pub(crate) fn require_extension(flag: &str, path: &Path, extensions: &[&str]) -> Result<()> {
    let extension = path.extension().unwrap_or_default();
    require!(
        (extensions.iter()).any(|known| extension.eq_ignore_ascii_case(known)),
        "{flag} takes the name of a .{} file to write, which {} is not",
        extensions[0],
        path.display()
    );
    Ok(())
}

/// The files that a run will write. None of them may replace another, or an input.
#[derive(Default)]
pub(crate) struct Destinations {
    names: HashMap<FileId, PathBuf>,
}

impl Destinations {
    /// Fails if two of the paths lead to one file.
    pub fn new(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Result<Self> {
        let mut outputs = Self::default();
        for path in paths.into_iter().map(Into::into) {
            if let Some(other) = outputs.add(path.clone()) {
                let (path, other) = (path.display(), other.display());
                return Err(Error::Invalid(
                    match path.to_string() == other.to_string() {
                        true => format!("{path} is named for two outputs"),
                        false => format!("{other} and {path} are one file, named for two outputs"),
                    },
                ));
            }
        }
        Ok(outputs)
    }

    /// Returns the path of the output that is already this file, if there is one.
    pub fn add(&mut self, path: PathBuf) -> Option<PathBuf> {
        self.names.insert(FileId::of(&path), path)
    }

    /// Fails if an output would replace one of these files.
    pub fn spare(&self, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
        let inputs = inputs.into_iter().filter(|input| input.as_ref().exists());
        match inputs
            .map(|input| FileId::of(input.as_ref()))
            .find_map(|id| self.names.get(&id))
        {
            None => Ok(()),
            Some(path) => Err(Error::Invalid(format!(
                "{} is an input, or a file that a model names, and would be overwritten; choose \
                 another name",
                path.display()
            ))),
        }
    }

    /// [`spare`](Self::spare), for every file that these models name. What a pipe's model names
    /// is not known until it has been read.
    pub fn spare_models<'a>(
        &self,
        models: impl IntoIterator<Item = &'a ModelSource>,
    ) -> Result<()> {
        // Looking into every model takes time, and only a file that exists can be lost.
        if !self.names.values().any(|path| path.exists()) {
            return Ok(());
        }
        models
            .into_iter()
            .try_for_each(|model| self.spare(model.files()))
    }
}

/// What all the spellings of a file, and all links to it, have in common.
#[derive(PartialEq, Eq, Hash)]
enum FileId {
    #[cfg(unix)]
    Inode([u64; 2]),
    Path(PathBuf),
}

impl FileId {
    fn of(path: &Path) -> Self {
        let path = atomic_file::resolve(path);
        #[cfg(unix)]
        if let Ok(file) = path.metadata() {
            use std::os::unix::fs::MetadataExt;
            return Self::Inode([file.dev(), file.ino()]);
        }
        // On these systems, names seldom differ by letter case alone.
        if cfg!(any(windows, target_os = "macos")) {
            return Self::Path(path.to_string_lossy().to_lowercase().into());
        }
        Self::Path(path)
    }
}
