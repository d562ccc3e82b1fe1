//! A 2D canvas drawn by the classic algorithms.

pub(crate) mod toml_file;
