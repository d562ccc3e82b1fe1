//! Checks on output files, made before work is spent on them or anything is overwritten.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::base::error::require;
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

/// Fails if writing the file would destroy one that was read, such as the model's own texture.
pub(crate) fn require_apart_from(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    let Ok(existing) = path.canonicalize() else {
        return Ok(());
    };
    require!(
        !(inputs.iter()).any(|input| input.canonicalize().is_ok_and(|input| input == existing)),
        "{} is one of the files that were read, and would be overwritten; choose another name",
        path.display()
    );
    Ok(())
}
