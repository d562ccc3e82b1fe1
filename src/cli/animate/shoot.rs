//! Draws the frames of a film of models.

use super::film::{layout_of, record};
use crate::animate::Moment;
use crate::animate::film::Film;
use crate::base::memory;
use crate::measure::shortfalls::Shortfalls;
use crate::report::terminal;
use crate::shot::Shot;
use crate::{Renderer, Result, Scene, Settings};

/// The settings to frame a camera with: in stereo the model must fit the view of one eye.
pub(crate) fn framing_of(shot: &Shot) -> Result<Settings> {
    match shot.stereo {
        Some(stereo) => stereo.eye_settings(&shot.settings),
        None => Ok(shot.settings.clone()),
    }
}

/// Draws each frame's moment with the shot's back end, size and stereo, and writes the film.
pub(crate) fn shoot(film: &Film, shot: &Shot, at: impl Fn(u32) -> Result<Moment>) -> Result<()> {
    let prepare = renderer_maker(shot)?;
    let mut shortfalls = Shortfalls::default();
    let mut last: Option<(Scene, Renderer)> = None;
    record(film, layout_of(&shot.settings), |frame| {
        let Moment {
            scene,
            camera,
            mut settings,
        } = at(frame)?;
        settings.width = shot.settings.width;
        let shot = Shot {
            camera,
            settings,
            ..shot.clone()
        };
        let is_same = |(last, _): &(Scene, _)| last.is_same_as(&scene);
        let mut renderer = match last.take().filter(is_same) {
            Some((_, renderer)) => renderer,
            None => prepare(&scene)?,
        };
        let picture = shot.render(&mut renderer, &scene)?;
        shortfalls.add_frame(picture.stats());
        let pixels =
            memory::copy(picture.pixels()).map_err(|_| layout_of(&shot.settings).no_room())?;
        shortfalls.add_renderer(&renderer);
        last = Some((scene, renderer));
        Ok(pixels)
    })?;
    shortfalls.warnings().iter().for_each(terminal::warn);
    Ok(())
}

/// Geometry that moves needs a new renderer for each frame, but they can share one device.
fn renderer_maker(shot: &Shot) -> Result<impl Fn(&Scene) -> Result<Renderer>> {
    #[cfg(feature = "gpu")]
    let gpu = (shot.backend.needs_adapter())
        .then(|| crate::render::gpu::Gpu::open(shot.options.adapter.as_deref()))
        .transpose()?;
    Ok(move |scene: &Scene| {
        #[cfg(feature = "gpu")]
        if let Some(gpu) = &gpu {
            return Renderer::on_gpu(shot.backend, scene, &shot.options, gpu);
        }
        shot.renderer(scene)
    })
}
