//! The arithmetic that decides what a sample shows, down to the order of operations.
//!
//! `reference` is built from these functions. `cpu` calls them for rare cases and repeats them,
//! operation for operation, in vectors; the shaders follow them as closely as a GPU allows.

pub(crate) mod clip;
pub(crate) mod coverage;
pub(crate) mod interpolate;
pub(crate) mod screen;
pub(crate) mod strokes;
