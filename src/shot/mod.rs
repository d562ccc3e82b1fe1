//! What the commands, the window and Python share: a picture's options, saved views, and where
//! models come from. Nothing here prints.

#[cfg(feature = "viewer")]
mod command_line;
pub(crate) mod empty;
pub(crate) mod model;
pub(crate) mod options;
mod saved;
pub(crate) mod selection;
pub(crate) mod stereo;
mod table;
pub(crate) mod values;

use std::borrow::Cow;

use self::selection::Selection;
use self::stereo::Stereo;
use crate::{Backend, Camera, Frame, Model, Renderer, RendererOptions, Result, Scene, Settings};

/// Everything that decides a picture but the model. Users know it as a *view*.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Shot {
    pub camera: Camera,
    pub settings: Settings,
    pub backend: Backend,
    pub stereo: Option<Stereo>,
    /// Whether `camera.up` was asked for, and so holds whatever a model's format says.
    pub has_up: bool,
    pub selection: Selection,
    /// These belong to one machine, so they are not saved.
    pub options: RendererOptions,
}

impl Shot {
    /// Takes the model's up axis unless one was asked for, and gives its selected objects.
    pub fn adapt_to(&mut self, model: &Model) -> Result<Scene> {
        if !self.has_up {
            self.camera.up = model.up.unwrap_or(Camera::default().up);
        }
        self.selection.apply(&model.scene)
    }

    /// Gives the picture another size, with the same view from top to bottom.
    pub fn resize(&mut self, size: [u32; 2]) {
        self.camera = self
            .camera
            .resized([self.settings.width, self.settings.height], size);
        [self.settings.width, self.settings.height] = size;
    }

    /// The settings to frame a camera with: in stereo the model must fit the view of one eye.
    pub fn framing(&self) -> Result<Settings> {
        match self.stereo {
            Some(stereo) => stereo.eye_settings(&self.settings),
            None => Ok(self.settings.clone()),
        }
    }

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
