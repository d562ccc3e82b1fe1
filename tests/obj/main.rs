//! OBJ and MTL files as people have them, and the right result for each kind.

#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
pub mod common;

mod damage;
mod geometry;
mod info;
mod limits;
mod materials;
mod mutation;
mod normals;
mod paths;
mod sources;
mod support;
mod text;
mod textures;
