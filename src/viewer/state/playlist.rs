//! The models that Left and Right step through.

use std::path::{Path, PathBuf};

use crate::shapes::BUILTIN_NAMES;
use crate::shot::model::{ModelSource, is_model_name};
use crate::{Error, Result, Scene};

/// Never empty.
#[derive(Debug)]
pub(crate) struct Playlist {
    sources: Vec<ModelSource>,
    index: usize,
    /// Whether it is one file's folder, which is read again at each step.
    follows_folder: bool,
}

impl Playlist {
    /// A folder is replaced by the models in it. A single model is joined by its
    /// neighbours: the rest of its folder, or the other built-in ones.
    pub fn new(given: Vec<ModelSource>, together: bool) -> Result<Self> {
        let mut sources = Vec::new();
        for source in given {
            match source {
                ModelSource::File(path) if path.metadata().map_err(Error::io(&path))?.is_dir() => {
                    let models = models_in(&path).map_err(Error::io(&path))?;
                    if models.is_empty() {
                        let folder = path.display();
                        return Err(Error::Data(format!("{folder}: no model file is in it")));
                    }
                    sources.extend(models.into_iter().map(ModelSource::File));
                }
                ModelSource::Builtin(name) if !BUILTIN_NAMES.contains(&name.as_str()) => {
                    Scene::builtin(&name)?;
                    sources.push(ModelSource::Builtin(name));
                }
                source => sources.push(source),
            }
        }
        if sources.is_empty() {
            sources.push(ModelSource::default());
        }
        if together {
            sources = vec![ModelSource::Together(sources)];
        }
        let mut playlist = Self {
            follows_folder: sources.len() == 1,
            sources,
            index: 0,
        };
        playlist.find_neighbours();
        Ok(playlist)
    }

    pub fn current(&self) -> &ModelSource {
        &self.sources[self.index]
    }

    /// Which one this is, from 1, and how many there are.
    pub fn position(&self) -> (usize, usize) {
        (self.index + 1, self.sources.len())
    }

    /// Moves on, wrapping at the ends; `None` if there is no other model.
    pub fn step(&mut self, by: isize) -> Option<&ModelSource> {
        self.find_neighbours();
        let count = self.sources.len() as isize;
        self.index = (self.index as isize + by).rem_euclid(count) as usize;
        (count > 1).then(|| self.current())
    }

    fn find_neighbours(&mut self) {
        let current = self.current().clone();
        let neighbours: Vec<ModelSource> = match &current {
            ModelSource::File(path) if self.follows_folder => {
                // A folder that cannot be listed has no neighbours to offer.
                let mut paths = path.parent().and_then(|folder| models_in(folder).ok());
                let paths = paths.get_or_insert_default();
                if !paths.contains(path) {
                    paths.push(path.clone());
                    sort(paths);
                }
                paths.drain(..).map(ModelSource::File).collect()
            }
            ModelSource::Builtin(_) if self.follows_folder => (BUILTIN_NAMES.iter())
                .map(|&name| ModelSource::Builtin(name.into()))
                .collect(),
            _ => return,
        };
        if let Some(index) = neighbours.iter().position(|source| *source == current) {
            (self.sources, self.index) = (neighbours, index);
        }
    }
}

fn models_in(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    // The folder of a bare file name is empty, which only `join` takes for the current one.
    let entries = Path::new(".").join(folder).read_dir()?.flatten();
    let mut paths: Vec<PathBuf> = entries
        .map(|entry| folder.join(entry.file_name()))
        .filter(|path| is_model_name(path) && path.is_file())
        .collect();
    sort(&mut paths);
    Ok(paths)
}

/// As file managers do: whatever the case, and with `part9` before `part10`.
fn sort(paths: &mut [PathBuf]) {
    paths.sort_by_cached_key(|path| {
        let name = path.to_string_lossy().to_lowercase().into_bytes();
        let runs = name.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
        let key = |run: &[u8]| match run {
            [b'0'..=b'9', ..] => (b'0', run.len(), run.to_vec()),
            _ => (run[0], 0, Vec::new()),
        };
        (runs.map(key).collect::<Vec<_>>(), path.clone())
    });
}
