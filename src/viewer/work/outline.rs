//! The outline of the selected objects. They are drawn alone, so it shows through what hides them.

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::{Color32, ColorImage};

use super::{Job, SameScene};
use crate::viewer::theme;
use crate::{Backend, Frame, Outputs, Renderer, Result, Settings};

/// In pixels.
const WIDTH: usize = 2;

/// Uses `cpu` whatever draws the picture, so that no GPU has to swap one scene for another.
#[derive(Default)]
pub(super) struct Outliner(Option<Prepared>);

struct Prepared {
    made_for: (SameScene, Arc<BTreeSet<usize>>),
    renderer: Renderer,
}

impl Outliner {
    /// A picture to lay over the job's, whose camera must be framed.
    pub fn draw(&mut self, job: &Job) -> Result<Option<ColorImage>> {
        let (shot, earlier) = (&job.shots[0], self.0.take());
        if job.outlined.is_empty() || shot.stereo.is_some() || job.mode.is_false_colour() {
            return Ok(None);
        }
        let made_for = (job.scene.clone(), job.outlined.clone());
        let alone = || job.scene.with_just(&job.outlined);
        let renderer = match earlier {
            Some(earlier) if earlier.made_for == made_for => earlier.renderer,
            Some(Prepared { mut renderer, .. }) => {
                renderer.set_scene(&alone()).map(|()| renderer)?
            }
            None => Renderer::with_options(Backend::Cpu, &alone(), &shot.options)?,
        };
        let settings = Settings {
            outputs: Outputs {
                object: true,
                ..Outputs::NONE
            },
            transform: shot.settings.transform,
            point_size: shot.settings.point_size,
            ..Settings::sized(shot.settings.width, shot.settings.height)
        };
        let renderer = &mut self.0.insert(Prepared { made_for, renderer }).renderer;
        Ok(Some(outline(renderer.render(&shot.camera, &settings)?)))
    }
}

/// Colours the pixels just outside each object's silhouette. Where two selected objects meet, the
/// line lies on the one with the higher id.
fn outline(frame: &Frame) -> ColorImage {
    let (width, height) = (frame.width() as usize, frame.height() as usize);
    let ids = frame.objects().unwrap_or_default();
    let mut pixels = vec![Color32::TRANSPARENT; width * height];
    for (index, &id) in ids
        .iter()
        .enumerate()
        .filter(|(_, id)| **id != Frame::NO_OBJECT)
    {
        let (x, y) = (index % width, index / width);
        for step in 1..=WIDTH {
            let neighbours = [
                (x >= step).then(|| index - step),
                (x + step < width).then(|| index + step),
                (y >= step).then(|| index - step * width),
                (y + step < height).then(|| index + step * width),
            ];
            // `NO_OBJECT` is the largest id.
            for neighbour in neighbours.into_iter().flatten().filter(|&k| ids[k] > id) {
                pixels[neighbour] = theme::SELECTION;
            }
        }
    }
    ColorImage::new([width, height], pixels)
}
