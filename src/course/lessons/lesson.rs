//! A topic with its runs: what the reports print and the window steps through.

use super::Problem;
use super::comparison::differences;
use super::plot::{self, Bounds, Figure, Ink, Panel, Shape};
use super::run::{Run, check_room};
use super::topics::{TopicArgs, flag_users};
use crate::Result;
use crate::base::error::require;

pub(crate) struct Lesson {
    runs: Vec<Run>,
    /// What each of a run's plots takes in, when finished and when stepping. All runs share them,
    /// so that they can be compared.
    bounds: Vec<[Bounds; 2]>,
    pub(super) topic: TopicArgs,
    /// Whether the window keeps back the steps that have not been taken, and the answer.
    #[cfg(feature = "viewer")]
    pub hides_ahead: bool,
}

impl Lesson {
    pub(crate) fn new(problem: &Problem) -> Result<Self> {
        let lesson = Self::of(problem.parse()?, &problem.names())?;
        let ran = Vec::from_iter(lesson.runs.iter().map(|run| run.algorithm.as_str()));
        for (flag, _) in &problem.flags {
            if let Some(users) = flag_users(&problem.topic, flag) {
                require!(
                    ran.iter().any(|algorithm| users.contains(algorithm)),
                    "--{flag} means nothing to {}; it is for {}",
                    ran.join(" or "),
                    users.join(", ")
                );
            }
        }
        Ok(lesson)
    }

    pub(super) fn of(mut topic: TopicArgs, names: &[(String, String)]) -> Result<Self> {
        let runs = topic.get().runs()?.into_iter().map(Run::checked);
        let mut runs = runs.collect::<Result<Vec<_>>>()?;
        let tables = runs.iter().flat_map(|run| run.steps.tables());
        let cells: usize = tables
            .map(|table| table.rows.len() * table.columns.len())
            .sum();
        let marks: usize = runs
            .iter()
            .flat_map(|run| &run.plots)
            .map(|plot| plot.marks.len())
            .sum();
        check_room(cells / 2 + marks)?;
        mark_differences(&mut runs);
        runs.iter_mut().for_each(|run| add_names(run, names));
        Ok(Self {
            bounds: shared_bounds(&runs),
            runs,
            topic,
            #[cfg(feature = "viewer")]
            hides_ahead: false,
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
            if self.runs.len() == 1 {
                panels.extend(self.panels(run, shown));
            } else {
                let own = self
                    .panels(run, shown)
                    .filter(|panel| !panel.plot.is_for_steps);
                panels.extend(own.map(|panel| Panel {
                    heading: &run.algorithm,
                    ..panel
                }));
            }
        }
        Figure {
            title: self.title(),
            panels,
        }
    }

    fn panels<'a>(&self, run: &'a Run, shown: Option<usize>) -> impl Iterator<Item = Panel<'a>> {
        let plots = run.plots.iter().zip(&self.bounds);
        plots
            .filter(move |(plot, _)| shown.is_some() || !plot.is_for_steps)
            .map(move |(plot, bounds)| Panel {
                plot,
                heading: plot.heading,
                bounds: bounds[usize::from(shown.is_some())],
                shown: shown.map(|shown| shown.min(run.step_count())),
            })
    }
}

fn shared_bounds(runs: &[Run]) -> Vec<[Bounds; 2]> {
    let around = |index: usize| {
        let plots = runs.iter().filter_map(move |run| run.plots.get(index));
        [false, true].map(|is_stepping| {
            Bounds::around(plots.clone().flat_map(|plot| plot.extent(is_stepping)))
        })
    };
    (0..runs.iter().map(|run| run.plots.len()).max().unwrap_or(0))
        .map(around)
        .collect()
}

/// Puts the typed names in the title, and beside the points that have no name in the plot yet.
fn add_names(run: &mut Run, names: &[(String, String)]) {
    run.names = names.to_vec();
    if run.algorithm != "transform" {
        run.title = run.with_names(&run.title);
    }
    let Some(plot) = run.plots.first_mut() else {
        return;
    };
    for (point, name) in names {
        let at = super::input::point(point).map(plot::at).ok();
        let Some(at) = at.filter(|at| plot.handles.contains(at)) else {
            continue;
        };
        let label = plot
            .marks
            .iter_mut()
            .find_map(|mark| match mark.is_visible(Some(0)) {
                true if let Shape::Label(place, text) = &mut mark.shape
                    && *place == at =>
                {
                    Some(text)
                }
                _ => None,
            });
        match label {
            Some(text) if text.starts_with('(') => text.insert_str(0, name),
            Some(_) => {}
            None => _ = plot.add(Ink::Reference, Shape::Label(at, name.clone())),
        }
    }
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
    pub fn hiding(self, hides_ahead: bool) -> Self {
        Self {
            hides_ahead,
            ..self
        }
    }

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
        let moved = Self::of(topic, &self.runs[0].names)?;
        require!(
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
