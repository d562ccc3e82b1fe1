//! What every other folder uses, and what knows nothing of rendering.

pub(crate) mod atomic_file;
#[cfg(feature = "cli")]
pub(crate) mod choice;
pub(crate) mod error;
pub(crate) mod memory;
pub(crate) mod named;
pub(crate) mod picture_file;
pub(crate) mod pool;
pub(crate) mod size;
pub(crate) mod srgb;
pub(crate) mod text;
pub(crate) mod toml_file;
