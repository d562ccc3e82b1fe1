//! The `hardware` back end.

use super::{Device, Frame, Pipeline, View};
use crate::{Error, Result};

pub(crate) struct Hardware;

impl Hardware {
    pub fn new(_: &super::gpu::Gpu, _: &crate::Scene) -> Result<Self> {
        Ok(Self)
    }
}

impl Pipeline for Hardware {
    fn device(&self) -> Device {
        Device {
            label: "none".into(),
            is_software_adapter: false,
        }
    }

    fn draw(&mut self, _: &View, _: &mut Frame) -> Result<()> {
        Err(Error::Unavailable(
            "the hardware back end is not built yet".into(),
        ))
    }
}
