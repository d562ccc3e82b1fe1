//! Draws OBJ models four ways that give one picture: a plain scalar pipeline, a vectorised and
//! threaded one, WGSL compute shaders, and the GPU's own rasterizer.

mod atomic_file;
mod error;
mod memory;
mod named;
mod obj;
mod picture_file;
mod render;
mod scene;
mod shapes;
mod srgb;

#[cfg(feature = "cli")]
mod animate;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod measure;
#[cfg(feature = "viewer")]
mod viewer;

pub mod draw;
pub mod textbook;

pub use error::{Error, Result};
pub use obj::{LoadOptions, Model, Warning};
pub use render::{
    AaFilter, Antialiasing, Backend, Cull, Frame, Renderer, RendererOptions, Settings, Shading,
    Specular, StageTime, Stats, Transform, Visibility,
};
pub use scene::{
    Camera, Light, LightSource, Material, Mesh, Projection, Scene, Texture, TextureMap,
};

/// The `rasterlab` binary's entry point; not part of the library's API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as cli_main;
