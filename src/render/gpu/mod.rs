//! What `compute` and `hardware` share.

use crate::{Error, Result};

/// An open device. Clones share it.
#[derive(Clone)]
pub(crate) struct Gpu {
    pub instance: wgpu::Instance,
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
}

impl Gpu {
    /// Opens the adapter with this index or this text in its name, or else the best one.
    pub fn open(_choice: Option<&str>) -> Result<Self> {
        Err(Error::Unavailable(
            "the GPU back ends are not built yet".into(),
        ))
    }
}
