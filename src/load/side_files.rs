//! Finds and opens the files that a model names, which were often named on another machine.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Seek};
use std::path::{Component, Path, PathBuf};

use super::{encoding, images};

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
        let found = self.search(name, |files, name| {
            folders
                .iter()
                .find_map(|folder| files.find_from(folder, name))
        });
        self.note(name, folders, found)
    }

    /// [`find`](Self::find), and then where images are often kept, and then in other formats.
    pub fn find_image(&mut self, name: &[u8], folders: &[&Path]) -> Option<PathBuf> {
        let found = self.search(name, |files, name| {
            files.find_image_named(folders, name).or_else(|| {
                let last_dot = name.rfind('.').filter(|&at| !name[at..].contains('/'));
                let stem = &name[..last_dot.unwrap_or(name.len())];
                (images::EXTENSIONS.iter()).find_map(|extension| {
                    files.find_image_named(folders, &format!("{stem}.{extension}"))
                })
            })
        });
        self.note(name, folders, found)
    }

    /// The tiles that a name with `<UDIM>` in it stands for: those from 1001 to 1100 that exist.
    pub fn find_tiles(&mut self, name: &[u8], folders: &[&Path]) -> Vec<PathBuf> {
        let start = &name[..name.len().min(LONGEST_PATH)];
        let Some(at) = memchr::memmem::find(&start.to_ascii_uppercase(), b"<UDIM>") else {
            return Vec::new();
        };
        let tiles = (1001..=1100).filter_map(|tile: u32| {
            let name = [&start[..at], tile.to_string().as_bytes(), &start[at + 6..]].concat();
            self.search(&name, |files, name| files.find_image_named(folders, name))
        });
        let tiles: Vec<PathBuf> = tiles.collect();
        self.files.extend_from_slice(&tiles);
        tiles
    }

    /// Tries `look` with each reading of a name.
    fn search(
        &mut self,
        name: &[u8],
        look: impl Fn(&mut Self, &str) -> Option<PathBuf>,
    ) -> Option<PathBuf> {
        let readings = encoding::readings(Some(name).filter(|name| name.len() <= LONGEST_PATH)?);
        (readings.iter()).find_map(|reading| look(self, &reading.replace('\\', "/")))
    }

    /// Counts a file among the model's, or else the places where it belongs.
    fn note(&mut self, name: &[u8], folders: &[&Path], found: Option<PathBuf>) -> Option<PathBuf> {
        if let (None, [folder, ..], ..=LONGEST_PATH) = (&found, folders, name.len()) {
            let name = encoding::to_text(name).replace('\\', "/");
            if !name.starts_with("//") {
                self.files.push(folder.join(&name));
            }
            self.files.push(folder.join(bare_name(&name)));
        }
        self.files.extend(found.clone());
        found
    }

    fn find_image_named(&mut self, folders: &[&Path], name: &str) -> Option<PathBuf> {
        let bare = bare_name(name);
        let usual: [&[&str]; 3] = [
            &["textures", bare],
            &["..", "materials", "textures", bare],
            &["..", "textures", bare],
        ];
        let as_named = folders
            .iter()
            .find_map(|folder| self.find_from(folder, name));
        as_named.or_else(|| {
            folders
                .iter()
                .find_map(|folder| usual.iter().find_map(|parts| self.follow(folder, parts)))
        })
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
            if self.resolver.is_some() || *part == ".." {
                path = exact;
                continue;
            }
            // A missing image is sought by many names, and the listing answers faster than the disk.
            let listing = (self.listings.entry(path.clone())).or_insert_with(|| list(&path));
            let listed = listing.get(&part.to_lowercase())?;
            path = if exact.exists() {
                exact
            } else {
                path.join(listed)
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

fn bare_name(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}

/// The path that a gzipped file had before it was packed.
pub(super) fn without_gz(file: &Path) -> PathBuf {
    match file.extension() {
        Some(extension) if extension.eq_ignore_ascii_case("gz") => file.with_extension(""),
        _ => file.to_owned(),
    }
}

/// A model file's name, with no folder and no extension.
pub(crate) fn stem_of(file: &Path) -> String {
    let file = without_gz(file);
    let stem = file.file_stem().unwrap_or("model".as_ref());
    stem.to_string_lossy().into_owned()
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
