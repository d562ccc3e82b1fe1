//! What the commands, the window and Python share: a picture's options, saved views, and where
//! models come from. Nothing here prints.

#[cfg(feature = "viewer")]
mod command_line;
pub(crate) mod model;
pub(crate) mod options;
mod saved;
pub(crate) mod stereo;
mod table;
pub(crate) mod values;

use std::borrow::Cow;

use self::stereo::Stereo;
use crate::{Backend, Camera, Frame, Renderer, RendererOptions, Result, Scene, Settings};

/// Everything that decides a picture but the model. Users know it as a *view*.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Shot {
    pub camera: Camera,
    pub settings: Settings,
    pub backend: Backend,
    pub stereo: Option<Stereo>,
    /// These belong to one machine, so they are not saved.
    pub options: RendererOptions,
}

impl Shot {
    /// Prepares the scene for this shot's back end.
    pub fn renderer(&self, scene: &Scene) -> Result<Renderer> {
        Renderer::with_options(self.backend, scene, &self.options)
    }

    /// Draws the picture, for one eye or both, with a renderer that was given this scene.
    pub fn render<'a>(&self, renderer: &'a mut Renderer, scene: &Scene) -> Result<Cow<'a, Frame>> {
        let (camera, settings) = (&self.camera, &self.settings);
        Ok(match self.stereo {
            Some(stereo) => Cow::Owned(stereo.render(renderer, scene, camera, settings)?),
            None => Cow::Borrowed(renderer.render(camera, settings)?),
        })
    }
}
