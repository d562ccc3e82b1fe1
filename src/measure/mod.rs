//! Comparing, timing and explaining pictures.

pub(crate) mod explain;
