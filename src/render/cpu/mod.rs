//! The `cpu` back end.

use super::{Device, Frame, Pipeline, View};
use crate::{Error, Result};

pub(crate) struct Cpu;

impl Cpu {
    pub fn new(_: &crate::Scene, _: &crate::RendererOptions) -> Result<Self> {
        Ok(Self)
    }
}

impl Pipeline for Cpu {
    fn device(&self) -> Device {
        Device {
            label: "none".into(),
            is_software_adapter: false,
        }
    }

    fn draw(&mut self, _: &View, _: &mut Frame) -> Result<()> {
        Err(Error::Unavailable(
            "the cpu back end is not built yet".into(),
        ))
    }
}

/// The names of the SIMD levels that this CPU has, best first.
pub(crate) fn simd_levels() -> Vec<&'static str> {
    vec!["none"]
}
