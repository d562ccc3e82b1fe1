//! Why a picture looks as it does, from the `reference` stages themselves: one pixel's history,
//! and maps of what a stage did everywhere.

mod history;
#[cfg(feature = "viewer")]
pub(crate) mod maps;
mod pixel;
#[cfg(test)]
mod tests;
mod text;

#[cfg(feature = "viewer")]
pub(crate) use history::Outcome;
pub(crate) use history::{Fragment, History};
pub(crate) use pixel::explain;
