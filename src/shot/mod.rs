//! What the commands, the window and Python share: a picture's options, saved views, and where
//! models come from. Nothing here prints.

#[cfg(feature = "viewer")]
mod command_line;
pub(crate) mod empty;
mod looks;
pub(crate) mod model;
pub(crate) mod options;
#[cfg(feature = "cli")]
pub(crate) mod saved;
pub(crate) mod section;
pub(crate) mod selection;
pub(crate) mod stereo;
mod table;
pub(crate) mod values;

use std::borrow::Cow;
#[cfg(feature = "cli")]
use std::sync::Arc;

use self::selection::Selection;
use self::stereo::Stereo;
#[cfg(feature = "cli")]
use crate::animate::{At, ModelClip};
use crate::geometry::Highlight;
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
    /// One of the model's own cameras, by name or index, which is to stand in place of `camera`.
    pub file_camera: Option<String>,
    pub selection: Selection,
    pub highlight: Highlight,
    /// These belong to one machine, so they are not saved.
    pub options: RendererOptions,
}

impl Shot {
    /// Takes the model's camera if one was asked for, and else its up axis unless one was. Gives
    /// what is [`shown`](Self::shown) of it.
    pub fn adapt_to(&mut self, model: &Model) -> Result<Scene> {
        if !self.has_up {
            self.camera.up = model.up.unwrap_or(Camera::default().up);
        }
        if let Some(name) = self.file_camera.take() {
            self.camera = self.over_file_camera(model.camera(&name, None)?);
            self.has_up = true;
        }
        self.shown(&model.scene)
    }

    /// The model's own animation, as this shot shows it. Ask before [`adapt_to`](Self::adapt_to).
    #[cfg(feature = "cli")]
    pub fn clip_of(&self, model: &Model) -> Option<ModelClip> {
        let duration = model.playback.duration()?;
        let shared = Arc::new((self.clone(), model.playback.clone(), model.scene.clone()));
        let camera = self.file_camera.clone().map(|name| {
            let shared = shared.clone();
            Arc::new(move |time| {
                let (shot, playback, scene) = &*shared;
                Ok(shot.over_file_camera(playback.camera(&name, Some(time), scene)?))
            }) as At<Camera>
        });
        let scene = Arc::new(move |time| {
            let (shot, playback, scene) = &*shared;
            shot.shown(&playback.scene_at(scene, time)?)
        });
        Some(ModelClip {
            duration,
            scene,
            camera,
        })
    }

    /// A file's camera, with what this shot overrides or adds.
    pub fn over_file_camera(&self, camera: Camera) -> Camera {
        Camera {
            near: self.camera.near.or(camera.near),
            far: self.camera.far.or(camera.far),
            eye_offset: self.camera.eye_offset,
            axes: self.camera.axes,
            ..camera
        }
    }

    /// The selected objects of a scene, with their highlights.
    pub fn shown(&self, scene: &Scene) -> Result<Scene> {
        // Highlights come first, so that the rim of a section is not marked as a hole.
        self.selection.apply(&self.highlight.apply(scene)?)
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
