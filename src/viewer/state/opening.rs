//! Opening models and saved views, and deriving the scene to draw from the open model.

use std::path::Path;
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::{Playlist, Request, State};
use crate::base::text::safe;
use crate::geometry::Highlight;
use crate::shot::Shot;
use crate::shot::model::ModelSource;
use crate::shot::saved::SavedView;
use crate::shot::selection::Selection;
use crate::viewer::work::ModelLabel;
use crate::{Camera, LoadOptions, Model, Result, Scene};

pub(crate) struct OpenModel {
    pub source: ModelSource,
    pub label: ModelLabel,
    /// At rest, with every object.
    pub model: Model,
    pub bounds: [DVec3; 2],
    /// The model as it is drawn: posed, and with the shot's selection and highlight.
    pub scene: Scene,
    /// For each object, whether `--hide` and `--only` leave it in.
    pub is_shown: Vec<bool>,
    /// What `scene` was made from.
    inputs: SceneInputs,
}

#[derive(Default, PartialEq)]
struct SceneInputs {
    selection: Selection,
    highlight: Highlight,
    time: Option<f64>,
    animation: Option<String>,
}

pub(super) struct PendingView {
    model: ModelSource,
    shot: Shot,
    view: SavedView,
}

impl OpenModel {
    fn new(source: ModelSource, model: Model, serial: u64) -> Self {
        let (name, scene) = (safe(&source.name()).into(), model.scene.clone());
        Self {
            label: ModelLabel { serial, name },
            bounds: scene.draw_list().bounds(DAffine3::IDENTITY),
            is_shown: visibility_of(&scene),
            inputs: SceneInputs::default(),
            source,
            model,
            scene,
        }
    }

    fn update(&mut self, shot: &Shot, loading: &LoadOptions) -> Result<()> {
        let inputs = SceneInputs {
            selection: shot.selection.clone(),
            highlight: shot.highlight,
            time: loading.time,
            animation: loading.animation.clone(),
        };
        if inputs == self.inputs {
            return Ok(());
        }
        let model = &mut self.model;
        if inputs.animation.is_some() || !model.animations().is_empty() {
            model
                .playback
                .choose(inputs.animation.as_deref().unwrap_or("0"))?;
        }
        let posed = inputs.time.map(|time| model.scene_at(time)).transpose()?;
        self.scene = shot.shown(posed.as_ref().unwrap_or(&model.scene))?;
        if inputs.selection != self.inputs.selection {
            self.is_shown = visibility_of(&inputs.selection.without_hidden(&model.scene)?);
        }
        self.inputs = inputs;
        Ok(())
    }
}

fn visibility_of(scene: &Scene) -> Vec<bool> {
    scene
        .objects()
        .iter()
        .map(|object| object.visible)
        .collect()
}

impl State {
    /// Models are read at rest, and posed here.
    pub fn load_options(&self) -> LoadOptions {
        LoadOptions {
            time: None,
            animation: None,
            ..self.loading.clone()
        }
    }

    /// Brings the open model's scene up to date. Choices that it cannot follow are undone.
    pub(super) fn update_scene(&mut self) {
        let Some(open) = &mut self.open else { return };
        let before = open.scene.clone();
        let outcome = open.update(&self.shot, &self.loading);
        if !open.scene.is_same_as(&before) {
            self.playback.invalidate_film();
        }
        if let Err(error) = outcome {
            let last = &open.inputs;
            (self.shot.selection, self.shot.highlight) = (last.selection.clone(), last.highlight);
            (self.loading.time, self.loading.animation) = (last.time, last.animation.clone());
            self.playback.is_playing = false;
            self.fail(&error);
        }
    }

    /// Takes a model that has been read. The same one again keeps the camera.
    pub fn receive(&mut self, source: ModelSource, model: Model) {
        let pending = self.pending_view.take_if(|pending| pending.model == source);
        let is_reload = (self.open.as_ref()).is_some_and(|open| open.source == source);
        let serial = self.open.as_ref().map_or(0, |open| open.label.serial + 1);
        if is_reload {
            self.pin_camera();
            self.say(format!("Reloaded {}", source.name()));
        } else if self.open.is_some() {
            self.forget_model(&model);
        } else {
            self.message.take_if(|message| message.is_error);
        }
        // A changed file may have other objects at the same indices.
        let names = |scene: &Scene, index: usize| Some(scene.objects().get(index)?.name.clone());
        if let Some(open) = &self.open {
            Arc::make_mut(&mut self.selected)
                .retain(|&index| names(&open.model.scene, index) == names(&model.scene, index));
        }
        self.open = Some(OpenModel::new(source, model, serial));
        self.playback.invalidate();
        match pending {
            Some(PendingView { shot, view, .. }) => self.apply_view(shot, &view),
            None if is_reload => self.update_scene(),
            None => self.adapt_to_model(),
        }
    }

    /// Drops what was chosen for the last model. The flags hold for `next` too, where they fit it.
    fn forget_model(&mut self, next: &Model) {
        let (flags, loading) = &self.flags;
        self.shot.camera = Camera {
            eye: None,
            target: None,
            near: None,
            far: None,
            ..self.starting_camera()
        };
        let fits = flags.selection.without_hidden(&next.scene).is_ok();
        self.shot.selection = if fits {
            flags.selection.clone()
        } else {
            Selection::default()
        };
        self.shot.has_up = flags.has_up;
        self.shot.file_camera =
            (flags.file_camera.clone()).filter(|name| next.camera(name, None).is_ok());
        self.loading.time = loading.time;
        self.loading.animation =
            (loading.animation.clone()).filter(|name| next.playback.clone().choose(name).is_ok());
        self.playback.autoplays = loading.time.is_none();
        (self.picked, self.message, self.selected) = (None, None, Arc::default());
        (self.lab.culling_camera, self.lab.paint_limit) = (None, None);
    }

    /// The flags' camera, with any projection and field of view that the user has chosen since.
    pub(super) fn starting_camera(&self) -> Camera {
        let (mut flags, now) = (self.flags.0.clone(), self.shot.camera);
        flags.resize([self.shot.settings.width, self.shot.settings.height]);
        if self.file_camera.is_some() || flags.camera.intrinsics.is_some() {
            return flags.camera;
        }
        Camera {
            projection: now.projection,
            oblique: now.oblique,
            fov: now.fov,
            ..flags.camera
        }
    }

    /// Takes the open model's up axis, camera and animation, where the shot leaves them to it.
    fn adapt_to_model(&mut self) {
        let Some(open) = &self.open else { return };
        if !self.shot.has_up {
            self.shot.camera.up = open.model.up.unwrap_or(Camera::default().up);
        }
        self.start_animation();
        self.file_camera = None;
        if let Some(name) = self.shot.file_camera.take() {
            self.look_through(Some(name));
        }
        self.home = self.shot.camera;
    }

    /// Opens what was dropped, chosen or typed: models, folders of them, and a saved view.
    pub fn open_sources(&mut self, sources: Vec<ModelSource>) {
        let (views, models): (Vec<_>, Vec<_>) =
            (sources.into_iter()).partition(|source| source.as_saved_view().is_some());
        let outcome = match views.last().and_then(ModelSource::as_saved_view) {
            Some(path) => self.open_view(path, models),
            None if models.is_empty() => return,
            None => self.open_models(models),
        };
        if let Err(error) = outcome {
            self.fail(&error);
        }
    }

    fn open_models(&mut self, models: Vec<ModelSource>) -> Result<()> {
        (self.playlist, self.pending_view) = (Playlist::new(models, false)?, None);
        (self.requests).push(Request::Load(self.playlist.current().clone()));
        Ok(())
    }

    /// The view goes on `models`; with none, on the model that it names, or else on the open one.
    fn open_view(&mut self, path: &Path, mut models: Vec<ModelSource>) -> Result<()> {
        let view = SavedView::open(path)?;
        let options = self.shot.options.clone();
        let shot = view.shot_over(Shot {
            options,
            ..Shot::default()
        })?;
        if models.is_empty() {
            models.extend(view.model.clone());
        }
        let is_open = |open: &OpenModel| {
            models == [open.source.clone()] && view.loading.crease == self.loading.crease
        };
        if models.is_empty() || self.open.as_ref().is_some_and(is_open) {
            self.apply_view(shot, &view);
        } else {
            self.open_models(models)?;
            self.loading.crease = view.loading.crease;
            let model = self.playlist.current().clone();
            self.pending_view = Some(PendingView { model, shot, view });
        }
        Ok(())
    }

    fn apply_view(&mut self, shot: Shot, view: &SavedView) {
        self.say(format!("Opened the view {}", view.path.display()));
        (self.home_transform, self.shot) = (shot.settings.transform, shot);
        self.loading.time = view.loading.time;
        self.loading.animation.clone_from(&view.loading.animation);
        self.smooths_at_rest = view.options.iter().all(|(name, _)| *name != "aa");
        (self.playback.autoplays, self.playback.is_playing) = (false, false);
        self.adapt_to_model();
    }
}
