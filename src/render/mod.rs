//! The four back ends, and what they have in common. No back end knows of another.

#[cfg(feature = "gpu")]
mod compute;
pub(crate) mod cpu;
mod frame;
#[cfg(feature = "gpu")]
pub(crate) mod gpu;
#[cfg(feature = "gpu")]
mod hardware;
pub(crate) mod painter;
pub(crate) mod reference;
mod renderer;
pub(crate) mod rules;
mod settings;
mod stats;
mod view;

pub use frame::Frame;
pub(crate) use frame::resize;
pub use renderer::{Backend, Renderer, RendererOptions};
pub(crate) use renderer::{Device, Pipeline};
pub use settings::{
    AaFilter, Antialiasing, Cull, Settings, Shading, Specular, Transform, Visibility,
};
pub(crate) use stats::STAGES;
pub use stats::{StageTime, Stats};
pub(crate) use view::{SUBPIXELS, View, ViewLight};
