//! The 2D coursework. The renderer uses none of it.

pub mod draw;
#[cfg(feature = "cli")]
pub(crate) mod lessons;
#[cfg_attr(
    not(feature = "cli"),
    allow(
        dead_code,
        unused_imports,
        reason = "some forms serve only the lessons"
    )
)]
pub mod textbook;
