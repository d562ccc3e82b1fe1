//! Files that the window names for itself.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// Lets `write` fill `STEM-001.EXTENSION`, or the first such name that is free. The name is
/// claimed before it is written, so not even another window's file is overwritten.
pub(crate) fn write_numbered(
    stem: &Path,
    extension: &str,
    write: impl FnOnce(&Path) -> Result<()>,
) -> Result<PathBuf> {
    let mut number = 0u64;
    let path = loop {
        number += 1;
        let mut path = stem.to_owned();
        (path.as_mut_os_string()).push(format!("-{number:03}.{extension}"));
        match File::create_new(&path) {
            Ok(_) => break path,
            Err(cause) if cause.kind() == ErrorKind::AlreadyExists => {}
            Err(cause) => return Err(Error::io(&path)(cause)),
        }
    };
    write(&path).inspect_err(|_| drop(fs::remove_file(&path)))?;
    Ok(path)
}
