//! The command line: a file for each command, and the pieces that they share.

mod adapters;
mod animate;
mod bare;
mod bench;
mod compare;
mod completions;
mod draw;
mod explain;
mod generate;
mod info;
mod morph;
mod render;
#[cfg(feature = "viewer")]
mod view;

#[cfg(feature = "gpu")]
mod card_check;
mod channels;
mod destination;
#[cfg(target_os = "linux")]
mod environment;
mod lineup;
mod model;
mod picture;
mod signals;
mod stage_table;
mod trace;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::report::terminal;
use crate::{Error, Result};

/// Draws 3D models on the CPU, in compute shaders and on the GPU's rasterizer, and measures each
/// stage
#[derive(clap::Parser)]
#[command(
    name = "rasterlab",
    version,
    max_term_width = 100,
    args_override_self = true
)]
#[command(override_usage = "rasterlab [MODEL]...\n       rasterlab <COMMAND> [OPTIONS]")]
#[command(after_help = "\
A model is a file, - for standard input, or builtin:NAME. With no command, models open in the
window; with no display either, the back ends are compared in rasterlab-compare.png.

Examples:
  rasterlab
  rasterlab render builtin:knot -o knot.png
  rasterlab help render")]
enum Command {
    #[cfg(feature = "viewer")]
    View(view::Args),
    Render(render::Args),
    Compare(compare::Args),
    Bench(bench::Args),
    Explain(explain::Args),
    Info(info::Args),
    Adapters(adapters::Args),
    Trace(Box<trace::Args>),
    Draw(draw::Args),
    Generate(generate::Args),
    Animate(animate::Args),
    Morph(morph::Args),
    Completions(completions::Args),
}

impl Command {
    fn run(self) -> Result<()> {
        match self {
            #[cfg(feature = "viewer")]
            Self::View(args) => view::run(args),
            Self::Render(args) => render::run(args),
            Self::Compare(args) => compare::run(args),
            Self::Bench(args) => bench::run(args),
            Self::Explain(args) => explain::run(args),
            Self::Info(args) => info::run(args),
            Self::Adapters(args) => adapters::run(args),
            Self::Trace(args) => trace::run(*args),
            Self::Draw(args) => draw::run(args),
            Self::Generate(args) => generate::run(args),
            Self::Animate(args) => animate::run(args),
            Self::Morph(args) => morph::run(args),
            Self::Completions(args) => completions::run(args),
        }
    }
}

/// Parses and runs. For a wrong call, or for help, clap prints and exits.
fn run(arguments: Vec<OsString>) -> Result<()> {
    let is_bare = arguments.get(1).is_none_or(|first| {
        let is_command = |name| name == "help" || Command::has_subcommand(name);
        !first.to_str().is_some_and(is_command) && bare::can_start_with(first)
    });
    if !is_bare {
        return Command::parse_from(arguments).run();
    }
    #[cfg(feature = "viewer")]
    if crate::viewer::has_display() {
        let command = ["rasterlab", "view"].map(OsString::from);
        return Command::parse_from(command.into_iter().chain(arguments.into_iter().skip(1))).run();
    }
    bare::run_without_window(bare::Args::parse_from(arguments))
}

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    #[cfg(target_os = "linux")]
    environment::restart_if_incomplete();
    signals::clean_up_on_signals();
    match run(std::env::args_os().collect()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::error(&error);
            let is_wrong_call = matches!(error, Error::Invalid(_));
            ExitCode::from(if is_wrong_call { 2 } else { 1 })
        }
    }
}
