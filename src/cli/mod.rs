//! The command line: a file for each command, and the pieces that they share.

mod adapters;
mod animate;
mod bench;
mod compare;
mod draw;
mod explain;
mod generate;
mod info;
mod morph;
mod render;
mod trace;
mod view;

pub(crate) mod model;
pub(crate) mod output;
pub(crate) mod picture;
pub(crate) mod progress;
pub(crate) mod table;
pub(crate) mod values;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

use crate::{Error, Result, atomic_file};

/// What a shell reports for a command that Ctrl-C ended.
const EXIT_INTERRUPTED: i32 = 130;

/// Draws OBJ models on the CPU, in compute shaders and on the GPU's rasterizer, and measures each
/// stage
#[derive(clap::Parser)]
#[command(
    name = "rasterlab",
    version,
    max_term_width = 100,
    args_override_self = true
)]
enum Command {
    View(view::Args),
    Render(render::Args),
    Compare(compare::Args),
    Bench(bench::Args),
    Explain(explain::Args),
    Info(info::Args),
    Adapters(adapters::Args),
    Trace(trace::Args),
    Draw(draw::Args),
    Generate(generate::Args),
    Animate(animate::Args),
    Morph(morph::Args),
}

impl Command {
    fn run(self) -> Result<()> {
        match self {
            Self::View(args) => view::run(args),
            Self::Render(args) => render::run(args),
            Self::Compare(args) => compare::run(args),
            Self::Bench(args) => bench::run(args),
            Self::Explain(args) => explain::run(args),
            Self::Info(args) => info::run(args),
            Self::Adapters(args) => adapters::run(args),
            Self::Trace(args) => trace::run(args),
            Self::Draw(args) => draw::run(args),
            Self::Generate(args) => generate::run(args),
            Self::Animate(args) => animate::run(args),
            Self::Morph(args) => morph::run(args),
        }
    }
}

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    // Without the handler Ctrl-C still ends the process; it only leaves a temporary file behind.
    let _ = ctrlc::set_handler(|| {
        atomic_file::remove_unfinished();
        std::process::exit(EXIT_INTERRUPTED);
    });
    let matches = Command::command().get_matches();
    let command = Command::from_arg_matches(&matches).unwrap_or_else(|misuse| misuse.exit());
    match command.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::error(&error);
            let is_wrong_call = matches!(error, Error::Invalid(_));
            ExitCode::from(if is_wrong_call { 2 } else { 1 })
        }
    }
}
