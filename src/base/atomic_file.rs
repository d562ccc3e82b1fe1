//! Output files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::{Error, Result};

/// Temporary files being written, so that an interrupt can remove them.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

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
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().unwrap_or(Path::new(""));
    let temporary = tempfile::Builder::new()
        .prefix(".rasterlab-")
        .make_in(folder, |name| File::create_new(name))
        .map_err(Error::io(path))?;
    if let Some(existing) = existing {
        // Some file systems have no permissions to copy; the contents matter more.
        let _ = temporary.as_file().set_permissions(existing.permissions());
    }

    let name = temporary.path().to_owned();
    unfinished().push(name.clone());
    let outcome = write_to(temporary.as_file()).and_then(|()| {
        let renamed = temporary.persist(&target);
        renamed
            .map(drop)
            .map_err(|failure| Error::io(path)(failure.error))
    });
    unfinished().retain(|other| *other != name);
    outcome
}

/// [`write`], for contents that are already in memory.
pub(crate) fn write_bytes(path: &Path, bytes: &[u8]) -> Result<()> {
    write(path, |file| file.write_all(bytes).map_err(Error::io(path)))
}

/// Removes the temporary files of writes under way. Call it just before exiting on an interrupt.
#[cfg(feature = "cli")]
pub(crate) fn remove_unfinished() {
    for path in unfinished().drain(..) {
        let _ = fs::remove_file(path);
    }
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
