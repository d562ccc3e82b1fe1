//! Finds and opens the files that a model names, which were often named on another machine.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Seek};
use std::path::{Component, Path, PathBuf};

use crate::load::encoding;

/// No system allows a longer path.
const LONGEST_PATH: usize = 4096;

/// How many of a path's last folders are tried, when the whole path leads nowhere.
const DEEPEST_TAIL: usize = 3;

/// A caller's stand-in for the file system: the bytes at a path, if there are any.
pub(super) type Resolver<'a> = &'a (dyn Fn(&Path) -> Option<Vec<u8>> + Sync);

/// An open file, or bytes in its place.
pub(super) trait Stream: BufRead + Seek + Send {}

impl<T: BufRead + Seek + Send> Stream for T {}

/// By default, the files are those on the disk.
#[derive(Default)]
pub(super) struct SideFiles<'a> {
    resolver: Option<Resolver<'a>>,
    /// The resolver's answers, so that it is asked for each path once.
    resolved: HashMap<PathBuf, Option<Vec<u8>>>,
    /// For each folder looked into, its entries by their names in lower case.
    listings: HashMap<PathBuf, HashMap<String, OsString>>,
    /// The files found, and the places where missing ones belong.
    files: Vec<PathBuf>,
}

impl<'a> SideFiles<'a> {
    /// With these, the disk is never touched.
    pub fn from_resolver(resolver: Resolver<'a>) -> Self {
        Self {
            resolver: Some(resolver),
            ..Self::default()
        }
    }

    /// Opens a file that [`find`](Self::find) gave, and says how long it is.
    pub fn open(&self, path: &Path) -> io::Result<(Box<dyn Stream + '_>, u64)> {
        if self.resolver.is_none() {
            let file = File::open(path)?;
            let size = file.metadata()?.len();
            return Ok((Box::new(BufReader::new(file)), size));
        }
        let bytes = self.resolved.get(path).and_then(Option::as_ref);
        let bytes = bytes.ok_or(io::ErrorKind::NotFound)?;
        Ok((Box::new(Cursor::new(bytes)), bytes.len() as u64))
    }

    /// The same for every path that leads to one file.
    pub fn identity(&self, file: &Path) -> PathBuf {
        let on_disk = self.resolver.is_none().then(|| file.canonicalize().ok());
        on_disk.flatten().unwrap_or_else(|| file.to_owned())
    }

    /// The path, tidied, if a regular file is there.
    fn existing(&mut self, path: &Path) -> Option<PathBuf> {
        let Some(resolver) = self.resolver else {
            return path.is_file().then(|| path.components().collect());
        };
        let path = without_dots(path);
        let bytes = (self.resolved.entry(path.clone())).or_insert_with(|| resolver(&path));
        bytes.is_some().then_some(path)
    }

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
        if let Some(as_written) = self.existing(&folder.join(name)) {
            return Some(as_written);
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

    /// Follows a path, on the disk without regard to letter case.
    fn follow(&mut self, folder: &Path, parts: &[&str]) -> Option<PathBuf> {
        let mut path = folder.to_owned();
        for part in parts {
            let exact = path.join(part);
            path = if self.resolver.is_some() || exact.exists() {
                exact
            } else {
                let listing = self
                    .listings
                    .entry(path.clone())
                    .or_insert_with(|| list(&path));
                path.join(listing.get(&part.to_lowercase())?)
            };
        }
        self.existing(&path)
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

/// A path with no `.`, and with `..` only at its start.
fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => _ = plain.pop(),
            part => plain.push(part),
        }
    }
    plain
}
