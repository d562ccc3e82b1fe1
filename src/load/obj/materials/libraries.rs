//! `mtllib`: which files a list of names means.

use std::path::PathBuf;

use super::{LONGEST_NAME, Materials, mtl, reference};
use crate::load::obj::words::{is_space, split_word, trim_start, unquoted, words};
use crate::load::paths::{self, folder_of};
use crate::load::warning::{Warning, quoted};

/// How many names of one statement are tried.
const MOST_NAMES: usize = 256;

impl Materials {
    /// Acts on `mtllib`: tries the whole name, then its parts, then the model's own name.
    pub fn add_libraries(&mut self, names: &[u8], line: u64) {
        if names.is_empty() || !self.library_statements.insert(names.to_vec()) {
            return;
        }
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

    pub(super) fn add_library_named_as_model(&mut self, line: u64) -> bool {
        let path = self.model.with_extension("mtl");
        (path.file_name()).is_some_and(|name| self.add_library(name.as_encoded_bytes(), line))
    }

    /// Reads a library, unless that has been done. Says whether there is such a file.
    fn add_library(&mut self, name: &[u8], line: u64) -> bool {
        let Some(path) = self.finder.find(name, &[folder_of(&self.model)]) else {
            return false;
        };
        if !self.library_identities.insert(paths::identity(&path)) {
            return true;
        }
        match mtl::read(&path) {
            Ok((definitions, warnings)) => {
                for definition in definitions {
                    self.define(definition, &path);
                }
                self.outcome.warnings.extend(warnings);
                self.outcome
                    .libraries
                    .push(reference(name, Some(path), true));
            }
            Err(cause) => {
                self.library_fault(name, Some(path), line, &format!("is left out: {cause}"))
            }
        }
        true
    }

    fn library_fault(&mut self, name: &[u8], path: Option<PathBuf>, line: u64, fault: &str) {
        let cause = format!("the material library {} {fault}", quoted(name));
        self.outcome
            .warnings
            .push(Warning::new(&self.model, line, cause));
        self.outcome.libraries.push(reference(name, path, false));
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
