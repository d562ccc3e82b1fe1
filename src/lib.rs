//! Draws OBJ models four ways that give one picture: a plain scalar pipeline, a vectorised and
//! threaded one, WGSL compute shaders, and the GPU's own rasterizer.
//!
//! ```
//! use rasterlab::{Backend, Camera, Model, Renderer, Settings};
//!
//! # let folder = tempfile::tempdir().unwrap();
//! # std::fs::copy("models/cube.obj", folder.path().join("cube.obj")).unwrap();
//! # std::env::set_current_dir(&folder).unwrap();
//! let model = Model::load("cube.obj")?;
//! let mut renderer = Renderer::new(Backend::Cpu, &model.scene)?;
//! let frame = renderer.render(&Camera::default(), &Settings::sized(640, 480))?;
//! frame.save("cube.png")?;
//! # Ok::<(), rasterlab::Error>(())
//! ```
//!
//! A [`Scene`] comes from a [`Model`] or a [`Mesh`]. A [`Renderer`] prepares it once for one
//! [`Backend`], and then turns each [`Camera`] and [`Settings`] into a [`Frame`]. Apart from all
//! that, [`textbook`] has the classic raster algorithms, and [`draw`] a 2D canvas built on them.
//!
//! | Feature | Adds |
//! |---|---|
//! | `gpu` | [`Backend::Compute`] and [`Backend::Hardware`], on wgpu |
//! | `cli` | The `rasterlab` command |
//! | `viewer` | Its window |
//!
//! All three are on by default. Without them this is a CPU renderer that needs no driver.

mod base;
mod course;
mod geometry;
mod load;
mod render;
mod scene;
mod shapes;
#[cfg_attr(
    not(feature = "cli"),
    allow(dead_code, reason = "only front ends use it")
)]
mod shot;

#[cfg(feature = "cli")]
mod animate;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod measure;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "viewer")]
mod viewer;

pub use base::error::{Error, Result};
pub use course::{draw, textbook};
pub use load::{Clip, LoadOptions, Model, Warning};
pub use render::{
    AaFilter, Antialiasing, Backend, Buffers, Cull, Frame, Look, Outputs, PendingFrame, Renderer,
    RendererOptions, Settings, Shading, Specular, StageTime, Stats, ToneMap, Visibility,
};
pub use scene::{
    Camera, CameraAxes, Environment, EnvironmentMap, Intrinsics, Light, LightSource, MapSlot,
    Material, Mesh, MeshData, MetallicRoughness, Object, Projection, Scene, Texture, TextureFilter,
    TextureMap, Transform, Wrap,
};

/// The `rasterlab` binary's entry point; not part of the library's API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as cli_main;

#[doc(hidden)]
pub mod bindings;

/// Runs the manual's code with the doc tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryManual;
