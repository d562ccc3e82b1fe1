//! The window: a model viewer, and a laboratory for the pipeline.
//!
//! Input changes the `state`. The `app` hands what the state asks for to the threads in `work`,
//! and keeps their `results`. The `panels` show both. Only the `shell` knows of winit.
//! The `stepper` shows the lessons, inside the viewer or in a window of its own.

mod app;
mod input;
mod panels;
mod results;
mod shell;
mod state;
mod stepper;
#[cfg(test)]
mod tests;
mod theme;
mod work;

use crate::animate::Motion;
use crate::course::lessons::Lesson;
use crate::shot::Shot;
use crate::shot::model::ModelSource;
use crate::shot::saved::SavedView;
use crate::{LoadOptions, Result};
pub(crate) use shell::has_display;

/// What the window starts with.
#[derive(Default)]
pub(crate) struct Launch {
    /// With none, the built-in ones.
    pub models: Vec<ModelSource>,
    /// Whether they are shown in one scene, and not one after another.
    pub together: bool,
    /// For the first model: the flags, over any saved view.
    pub shot: Shot,
    pub loading: LoadOptions,
    /// For the models after it: the flags alone.
    pub flags: (Shot, LoadOptions),
    /// The saved view, if it was given in place of a model.
    pub view: Option<SavedView>,
    pub motion: Option<Motion>,
    /// Whether the shot's size was asked for; the window is then made to fit around it.
    pub has_size: bool,
    /// Whether its anti-aliasing was asked for, even if that is none.
    pub has_antialiasing: bool,
    /// Whether to show the line of things to try.
    pub welcomes: bool,
}

/// Opens the window, and returns when it is closed.
pub(crate) fn open(launch: Launch) -> Result<()> {
    let adapter = launch.shot.options.adapter.clone();
    let state = state::State::new(launch)?;
    shell::run(adapter, |waker| app::App::new(state, waker))
}

/// Opens the window on a traced algorithm, and returns when it is closed.
pub(crate) fn step_through(lesson: Lesson) -> Result<()> {
    shell::run(None, |_| Ok(stepper::Stepper::new(lesson)))
}
