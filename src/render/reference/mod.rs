//! The `reference` back end.

use super::{Device, Frame, Pipeline, View};
use crate::{Error, Result};

pub(crate) struct Reference;

impl Reference {
    pub fn new() -> Result<Self> {
        Ok(Self)
    }
}

impl Pipeline for Reference {
    fn device(&self) -> Device {
        Device {
            label: "none".into(),
            is_software_adapter: false,
        }
    }

    fn draw(&mut self, _: &View, _: &mut Frame) -> Result<()> {
        Err(Error::Unavailable(
            "the reference back end is not built yet".into(),
        ))
    }
}
