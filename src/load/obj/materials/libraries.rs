//! `mtllib`: which files a list of names means, and what they define.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};

use super::mtl::{self, Definition};
use super::{Mention, Uses};
use crate::base::memory;
use crate::load::loader::Loader;
use crate::load::side_files::{folder_of, without_gz};
use crate::load::warning::quoted;
use crate::load::words::{is_space, split_word, trim_start, unquoted, words};
use crate::load::{LONGEST_NAME, Reference, encoding};

/// How many names of one statement are tried.
const MOST_NAMES: usize = 256;

/// All the materials that a model's libraries define.
#[derive(Default)]
pub(in crate::load::obj) struct Libraries {
    files: Vec<(PathBuf, Vec<Definition>)>,
    /// A place in `files`, and a place in that file.
    by_name: HashMap<String, (usize, usize)>,
    identities: HashSet<PathBuf>,
}

impl Libraries {
    /// Reads the libraries, and looks for every image that they name, whether or not it is drawn.
    pub fn read(uses: &Uses, loader: &mut Loader) -> Self {
        let libraries = Self::default();
        let mut search = Search { libraries, loader };
        for Mention { name, line } in &uses.libraries {
            search.add_libraries(name, *line);
        }
        let first_named = uses.names.used.iter().find(|used| !used.name.is_empty());
        if let (Some(used), []) = (first_named, &uses.libraries[..]) {
            search.add_library_named_as_model(used.line);
        }
        search.libraries
    }

    /// A material's definition, and the library that it is in.
    pub(super) fn find(&self, name: &[u8]) -> Option<(&Definition, &Path)> {
        let readings = encoding::readings(Some(name).filter(|name| !name.is_empty())?);
        let &(file, place) = readings.iter().find_map(|name| self.by_name.get(name))?;
        let (path, definitions) = &self.files[file];
        Some((&definitions[place], path))
    }

    pub(super) fn all(&self) -> impl Iterator<Item = (&Definition, &Path)> {
        (self.files.iter())
            .flat_map(|(path, definitions)| definitions.iter().map(|one| (one, path.as_path())))
    }

    /// Of two definitions of a name, the first stands.
    fn add(&mut self, path: PathBuf, definitions: Vec<Definition>) -> io::Result<()> {
        self.by_name.try_reserve(definitions.len())?;
        let names = definitions
            .iter()
            .map(|one| if one.name.is_ascii() { 1 } else { 48 } * (one.name.len() + 64));
        memory::check_room(names.sum())?;
        for (place, Definition { name, .. }) in definitions.iter().enumerate() {
            for reading in encoding::readings(&name[..name.len().min(LONGEST_NAME)]) {
                (self.by_name.entry(reading)).or_insert((self.files.len(), place));
            }
        }
        self.files.push((path, definitions));
        Ok(())
    }
}

struct Search<'a, 'b> {
    libraries: Libraries,
    loader: &'a mut Loader<'b>,
}

impl Search<'_, '_> {
    /// Acts on `mtllib`: tries the whole name, then its parts, then the model's own name.
    fn add_libraries(&mut self, names: &[u8], line: u64) {
        let whole = unquoted(names);
        if self.add_library(whole, line) {
            return;
        }
        let parts = library_names(names);
        let missing = self.add_each_library(&parts, line);
        let found_none = missing.len() == parts.len();
        if found_none {
            // A part runs on to its `.mtl`, so it may hide names that have no such ending.
            let words: Vec<&[u8]> = words(names).take(MOST_NAMES).collect();
            let missing = self.add_each_library(&words, line);
            if missing.len() < words.len() {
                return self.note_missing(&missing, line);
            } else if self.add_library_named_as_model(line) {
                return;
            }
        }
        // With no library among the parts, they are most likely the words of one name.
        if found_none && !parts.iter().all(|part| has_mtl_extension(part)) {
            self.note_missing(&[whole], line);
        } else {
            self.note_missing(&missing, line);
        }
    }

    /// Returns the names that lead to no file.
    fn add_each_library<'a>(&mut self, names: &[&'a [u8]], line: u64) -> Vec<&'a [u8]> {
        let is_missing = |name: &&[u8]| !self.add_library(name, line);
        names.iter().copied().filter(is_missing).collect()
    }

    fn note_missing(&mut self, names: &[&[u8]], line: u64) {
        for name in names {
            let cause = "was not found, so its materials are plain grey; put it beside the model";
            self.library_fault(name, None, line, cause);
        }
    }

    fn add_library_named_as_model(&mut self, line: u64) -> bool {
        let path = without_gz(self.loader.file).with_extension("mtl");
        (path.file_name()).is_some_and(|name| self.add_library(name.as_encoded_bytes(), line))
    }

    /// Reads a library, unless that has been done. Says whether there is such a file.
    fn add_library(&mut self, name: &[u8], line: u64) -> bool {
        let loader = &mut *self.loader;
        let Some(path) = loader.side_files.find(name, &[folder_of(loader.file)]) else {
            return false;
        };
        if !(self.libraries.identities).insert(loader.side_files.identity(&path)) {
            return true;
        }
        let outcome =
            mtl::read(&path, loader).and_then(|found| self.libraries.add(path.clone(), found));
        match outcome {
            Ok(()) => (loader.libraries).push(Reference::new(name, Some(path), true)),
            Err(cause) => {
                self.library_fault(name, Some(path), line, &format!("is left out: {cause}"))
            }
        }
        true
    }

    fn library_fault(&mut self, name: &[u8], path: Option<PathBuf>, line: u64, fault: &str) {
        (self.loader).warn(
            line,
            format!("the material library {} {fault}", quoted(name)),
        );
        self.loader
            .libraries
            .push(Reference::new(name, path, false));
    }
}

fn has_mtl_extension(name: &[u8]) -> bool {
    name.last_chunk::<4>()
        .is_some_and(|end| end.eq_ignore_ascii_case(b".mtl"))
}

/// The names in a list. One ends at its closing quote, or with `.mtl` if that is to come, or else
/// at a space.
fn library_names(mut list: &[u8]) -> Vec<&[u8]> {
    let mut names = Vec::new();
    while !list.is_empty() && names.len() < MOST_NAMES {
        let first_word = split_word(list).0.len();
        let length = if let [b'"', inside @ ..] = list {
            memchr::memchr(b'"', inside).map(|length| length + 2)
        } else {
            let ends_word = |end: usize| list.get(end).is_none_or(|&byte| is_space(byte));
            (4..=list.len().min(LONGEST_NAME))
                .find(|&end| has_mtl_extension(&list[..end]) && ends_word(end))
        };
        let (name, rest) = list.split_at(length.unwrap_or(first_word));
        names.push(unquoted(name));
        list = trim_start(rest);
    }
    names
}
