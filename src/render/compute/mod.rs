//! The `compute` back end.

use super::{Device, Frame, Pipeline, View};
use crate::{Error, Result};

pub(crate) struct Compute;

impl Compute {
    pub fn new(_: &super::gpu::Gpu, _: &crate::Scene) -> Result<Self> {
        Ok(Self)
    }
}

impl Pipeline for Compute {
    fn device(&self) -> Device {
        Device {
            label: "none".into(),
            is_software_adapter: false,
        }
    }

    fn draw(&mut self, _: &View, _: &mut Frame) -> Result<()> {
        Err(Error::Unavailable(
            "the compute back end is not built yet".into(),
        ))
    }
}
