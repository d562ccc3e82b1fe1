//! Model files as people have them, and the right result for each kind.

#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
pub mod common;

mod damage;
mod doubled;
mod geometry;
mod gltf;
mod highlight;
mod info;
mod limits;
mod maps;
mod materials;
mod mutation;
mod normals;
mod objects;
mod paths;
mod ply;
mod sources;
mod stl;
mod support;
mod text;
mod textures;
