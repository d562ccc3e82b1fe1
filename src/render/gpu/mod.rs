//! What `compute` and `hardware` share: the device, the scene's buffers, the A-buffer, and the
//! loop that draws a picture a region at a time. The shaders are in `shaders/`.

pub(super) mod abuffer;
mod adapter;
pub(super) mod backend;
pub(super) mod batch;
mod clusters;
mod device;
mod environment;
pub(super) mod material;
mod memory;
pub(super) mod mesh;
mod picture;
pub(super) mod pool;
pub(super) mod programs;
mod readback;
pub(super) mod recorder;
pub(super) mod region;
mod reuse;
pub(super) mod samples;
pub(super) mod scene;
mod shadows;
mod submission;
pub(crate) mod table;
#[cfg(test)]
mod tests;
mod timer;
mod tuning;
mod uniforms;
pub(super) mod variant;

pub(crate) use adapter::adapters;
#[cfg(feature = "cli")]
pub(crate) use adapter::{AdapterSummary, NO_ADAPTER};
pub(crate) use device::Gpu;
pub(super) use memory::{Scratch, extent, texture_view};
pub(crate) use tuning::Tuning;
