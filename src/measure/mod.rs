//! Comparing, timing and explaining pictures.

pub(crate) mod difference;
pub(crate) mod explain;
pub(crate) mod sheet;
pub(crate) mod timing;
