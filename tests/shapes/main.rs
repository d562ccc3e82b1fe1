//! Generated models, animations, morphs and stereo pictures, through the binary.
#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
pub mod common;

mod animate;
mod frames;
mod generate;
mod morph;
mod stereo;
