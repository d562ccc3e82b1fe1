//! From egui's events to actions.

pub(super) mod keys;
pub(super) mod pointer;
