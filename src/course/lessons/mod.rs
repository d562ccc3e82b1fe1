//! What `trace` runs. A topic reads its flags and runs its algorithms; each run's steps, result
//! and plots are plain data, from which every kind of output is made.

mod algorithms;
pub(crate) mod check;
mod comparison;
mod exercise;
mod input;
mod lesson;
pub(crate) mod plot;
mod polynomial;
mod problem;
pub(crate) mod report;
mod run;
mod topics;

pub(crate) use lesson::Lesson;
pub(crate) use problem::Problem;
#[cfg(feature = "viewer")]
pub(crate) use {report::heading, run::Run};
