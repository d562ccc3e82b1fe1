//! Finds the files that OBJ and MTL files name, which were often named on another machine.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::load::encoding;

/// No system allows a longer path.
const LONGEST_PATH: usize = 4096;

/// How many of a path's last folders are tried, when the whole path leads nowhere.
const DEEPEST_TAIL: usize = 3;

#[derive(Default)]
pub(super) struct Finder {
    /// For each folder looked into, its entries by their names in lower case.
    listings: HashMap<PathBuf, HashMap<String, OsString>>,
    /// The files found, and the places where missing ones belong.
    files: Vec<PathBuf>,
}

impl Finder {
    /// The regular file that `name` means, looking from each of `folders` in turn.
    pub fn find(&mut self, name: &[u8], folders: &[&Path]) -> Option<PathBuf> {
        if name.len() > LONGEST_PATH {
            return None;
        }
        let readings: Vec<String> = (encoding::readings(name).iter())
            .map(|reading| reading.replace('\\', "/"))
            .collect();
        let found = folders.iter().find_map(|folder| {
            (readings.iter()).find_map(|reading| self.find_from(folder, reading))
        });
        if let (None, [folder, ..], [name, ..]) = (&found, folders, &readings[..]) {
            if !name.starts_with("//") {
                self.files.push(folder.join(name));
            }
            self.files
                .extend(name.rsplit('/').next().map(|bare| folder.join(bare)));
        }
        self.files.extend(found.clone());
        found
    }

    /// Tries the path as written, then its bare name, then the name under its last few folders.
    fn find_from(&mut self, folder: &Path, name: &str) -> Option<PathBuf> {
        // A leading `//` is Blender's "beside this file". On Windows it would reach the network.
        let name = if name.starts_with("//") {
            name.trim_start_matches('/')
        } else {
            name
        };
        let as_written = folder.join(name);
        if as_written.is_file() {
            return Some(as_written.components().collect());
        }
        let parts: Vec<&str> = name
            .split('/')
            .filter(|part| !matches!(*part, "" | "."))
            .collect();
        let root = if name.starts_with('/') {
            Path::new("/")
        } else {
            folder
        };
        self.follow(root, &parts).or_else(|| {
            let mut starts = (0..parts.len()).rev().take(1 + DEEPEST_TAIL);
            starts.find_map(|start| self.follow(folder, &parts[start..]))
        })
    }

    /// Follows a path without regard to letter case.
    fn follow(&mut self, folder: &Path, parts: &[&str]) -> Option<PathBuf> {
        let mut path = folder.to_owned();
        for part in parts {
            let exact = path.join(part);
            path = if exact.exists() {
                exact
            } else {
                let listing = self
                    .listings
                    .entry(path.clone())
                    .or_insert_with(|| list(&path));
                path.join(listing.get(&part.to_lowercase())?)
            };
        }
        path.is_file().then_some(path)
    }

    /// Every file found or looked for, once each.
    pub fn into_files(mut self) -> Vec<PathBuf> {
        let mut seen = HashSet::new();
        self.files.retain(|file| seen.insert(file.clone()));
        self.files
    }
}

fn list(folder: &Path) -> HashMap<String, OsString> {
    let entries = Path::new(".").join(folder).read_dir().into_iter().flatten();
    let mut names: Vec<OsString> = entries.flatten().map(|entry| entry.file_name()).collect();
    // Of names that differ only in case, the same one wins on every machine.
    names.sort();
    let key = |name: &OsString| encoding::to_text(name.as_encoded_bytes()).to_lowercase();
    names.into_iter().map(|name| (key(&name), name)).collect()
}

/// The folder that holds a file.
pub(super) fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// The same for every path that leads to one file.
pub(super) fn identity(file: &Path) -> PathBuf {
    file.canonicalize().unwrap_or_else(|_| file.to_owned())
}
