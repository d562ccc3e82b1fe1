//! The 2D coursework. The renderer uses none of it.

pub mod draw;
#[cfg(feature = "cli")]
pub(crate) mod lessons;
pub mod textbook;
