//! A topic with its runs: what the reports print and the window steps through.

use super::comparison::differences;
use super::plot::{Bounds, Figure, Ink, Panel, Shape};
use super::run::Run;
use super::topics::TopicArgs;
use crate::Result;

pub(crate) struct Lesson {
    runs: Vec<Run>,
    /// What each of a run's plots takes in. All runs share them, so that they can be compared.
    bounds: Vec<Bounds>,
    #[cfg(feature = "viewer")]
    topic: TopicArgs,
}

impl Lesson {
    pub(crate) fn new(mut topic: TopicArgs) -> Result<Self> {
        let runs = topic.get().runs()?.into_iter().map(Run::checked);
        let mut runs = runs.collect::<Result<Vec<_>>>()?;
        mark_differences(&mut runs);
        Ok(Self {
            bounds: shared_bounds(&runs),
            runs,
            #[cfg(feature = "viewer")]
            topic,
        })
    }

    /// One for each algorithm that was named; never none.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// The algorithm and its input, or the input alone if there are several algorithms.
    pub fn title(&self) -> &str {
        let title = &self.runs[0].title;
        match title.split_once(": ") {
            Some((input, _)) if self.runs.len() > 1 => input,
            _ => title,
        }
    }

    /// The plots of all runs, after `shown` steps or finished.
    pub(crate) fn figure(&self, shown: Option<usize>) -> Figure<'_> {
        let mut panels = Vec::new();
        for run in &self.runs {
            panels.extend(self.panels(run, shown).map(|mut panel| {
                if self.runs.len() > 1 {
                    panel.heading = &run.algorithm;
                }
                panel
            }));
        }
        Figure {
            title: self.title(),
            panels,
        }
    }

    fn panels<'a>(&self, run: &'a Run, shown: Option<usize>) -> impl Iterator<Item = Panel<'a>> {
        (run.plots.iter().zip(&self.bounds)).map(move |(plot, &bounds)| Panel {
            plot,
            heading: plot.heading,
            bounds,
            shown: shown.map(|shown| shown.min(run.step_count())),
        })
    }
}

fn shared_bounds(runs: &[Run]) -> Vec<Bounds> {
    let around = |index| {
        let plots = runs.iter().filter_map(|run| run.plots.get(index));
        Bounds::around(plots.flat_map(super::plot::Plot::extent))
    };
    (0..runs[0].plots.len()).map(around).collect()
}

fn mark_differences(runs: &mut [Run]) {
    let disputed: std::collections::HashSet<_> =
        (differences(runs).iter().filter_map(|part| part.pixel)).collect();
    if disputed.is_empty() {
        return;
    }
    for plot in runs.iter_mut().flat_map(|run| &mut run.plots) {
        for mark in &mut plot.marks {
            if matches!(mark.shape, Shape::Cell(pixel) if disputed.contains(&pixel)) {
                mark.ink = Ink::Alert;
            }
        }
        plot.key(Ink::Alert, "not in every algorithm");
    }
}

/// A plot as pixels.
#[cfg(feature = "viewer")]
pub(crate) struct Picture {
    pub size: [u32; 2],
    /// Opaque sRGB, the top row first.
    pub pixels: Vec<[u8; 4]>,
    /// Where the points that can be dragged are, in pixels.
    pub handles: Vec<[f32; 2]>,
}

#[cfg(feature = "viewer")]
impl Lesson {
    /// A run's plot after `shown` steps, with the last of them marked.
    pub fn picture(&self, run: usize, shown: usize, size: [u32; 2]) -> Result<Picture> {
        let figure = self.figure_of(run, shown);
        let place = |&handle| Some(figure.frames(size).first()?.to_screen(handle));
        let handles = figure
            .panels
            .iter()
            .take(1)
            .flat_map(|panel| &panel.plot.handles);
        Ok(Picture {
            size,
            pixels: figure.to_sheet(size)?.pixels().to_vec(),
            handles: handles.filter_map(place).collect(),
        })
    }

    /// Moves a handle to the round number nearest to a pixel of the picture, and runs again.
    /// Returns whether that is a new place. The axes stay still until [`release`](Self::release).
    pub fn drag(
        &mut self,
        run: usize,
        handle: usize,
        to: [f32; 2],
        size: [u32; 2],
    ) -> Result<bool> {
        use crate::course::textbook::Scalar;

        let figure = self.figure_of(run, 0);
        let (Some(frame), Some(panel)) = (
            figure.frames(size).into_iter().next(),
            figure.panels.first(),
        ) else {
            return Ok(false);
        };
        let target = frame.snap(to);
        let place = panel.plot.handles.get(handle);
        if place.is_none_or(|&place| place == target.map(Scalar::to_f64)) {
            return Ok(false);
        }
        let mut topic = self.topic.clone();
        topic.get().drag(handle, target)?;
        let moved = Self::new(topic)?;
        crate::base::error::require!(
            moved.runs.len() == self.runs.len(),
            "not every algorithm can take that input"
        );
        (self.topic, self.runs) = (moved.topic, moved.runs);
        Ok(true)
    }

    /// Ends a drag: fits the axes to the plots again.
    pub fn release(&mut self) {
        self.bounds = shared_bounds(&self.runs);
    }

    fn figure_of(&self, run: usize, shown: usize) -> Figure<'_> {
        let run = &self.runs[run.min(self.runs.len() - 1)];
        Figure {
            title: &run.title,
            panels: self.panels(run, Some(shown)).collect(),
        }
    }
}
