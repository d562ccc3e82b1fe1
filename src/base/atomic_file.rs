//! Output files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;

use super::pool::lock;
use crate::{Error, Result};

/// Temporary files being written, so that a signal handler can remove them.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Lets `fill` write a temporary file beside `path`, then renames it into place. If anything
/// fails, an existing file is left as it was.
pub(crate) fn write(
    path: &Path,
    fill: impl FnOnce(&mut BufWriter<&File>) -> Result<()>,
) -> Result<()> {
    let write_to = |file: &File| {
        let mut writer = BufWriter::new(file);
        fill(&mut writer)?;
        writer.flush().map_err(Error::io(path))
    };
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        // A device or a pipe must be written, never replaced.
        return write_to(&File::create(path).map_err(Error::io(path))?);
    }

    // Write through a symbolic link rather than over it.
    let target = resolve(path);
    let folder = target.parent().unwrap_or(Path::new(""));
    let mut unfinished = lock(&UNFINISHED);
    let temporary = tempfile::Builder::new()
        .prefix(".rasterlab-")
        .make_in(folder, |name| File::create_new(name))
        .map_err(Error::io(path))?;
    let name = temporary.path().to_owned();
    unfinished.push(name.clone());
    drop(unfinished);
    if let Some(existing) = existing {
        // Some file systems have no permissions to copy; the contents matter more.
        let _ = temporary.as_file().set_permissions(existing.permissions());
    }

    let outcome = write_to(temporary.as_file()).and_then(|()| {
        let renamed = temporary.persist(&target);
        renamed
            .map(drop)
            .map_err(|failure| Error::io(path)(failure.error))
    });
    lock(&UNFINISHED).retain(|other| *other != name);
    outcome
}

/// [`write`], for contents that are already in memory.
pub(crate) fn write_bytes(path: &Path, bytes: &[u8]) -> Result<()> {
    write(path, |file| file.write_all(bytes).map_err(Error::io(path)))
}

/// Creates the folder that a file is to go in, and any above it.
#[cfg(feature = "cli")]
pub(crate) fn create_folder_for(path: &Path) -> Result<()> {
    let folder = path.parent().unwrap_or(Path::new(""));
    fs::create_dir_all(folder).map_err(Error::io(folder))
}

/// The one spelling of a path, with no links, `.` or `..`. The file and its folders need not exist.
pub(crate) fn resolve(path: &Path) -> PathBuf {
    /// As in Linux. More than this is taken for a loop.
    const MAX_LINKS: usize = 40;
    let mut path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else {
            break;
        };
        path = path.with_file_name(target);
    }
    let existing = |folder| {
        Some((
            fs::canonicalize(folder).ok()?,
            path.strip_prefix(folder).ok()?,
        ))
    };
    let Some((mut resolved, rest)) = path.ancestors().find_map(existing) else {
        return path;
    };
    for part in rest.components() {
        match part {
            Component::ParentDir => drop(resolved.pop()),
            _ => resolved.push(part),
        }
    }
    resolved
}

/// Removes the temporary files of writes under way, and blocks all later writes for good. Call it
/// just before the process ends.
#[cfg(feature = "cli")]
pub(crate) fn abandon_all() {
    let unfinished = lock(&UNFINISHED);
    for path in unfinished.iter() {
        let _ = fs::remove_file(path);
    }
    std::mem::forget(unfinished);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_keeps_the_old_file_and_leaves_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.txt");
        write_bytes(&path, b"old").unwrap();
        let failed = write(&path, |file| {
            file.write_all(b"new").unwrap();
            Err(Error::Data("stopped".into()))
        });
        assert!(failed.is_err());
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
