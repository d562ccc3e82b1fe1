//! The command line: a file for each command.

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

use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(name = "rasterlab", version)]
enum Command {
    Adapters(adapters::Args),
    Animate(animate::Args),
    Bench(bench::Args),
    Compare(compare::Args),
    Draw(draw::Args),
    Explain(explain::Args),
    Generate(generate::Args),
    Info(info::Args),
    Morph(morph::Args),
    Render(render::Args),
    Trace(trace::Args),
    View(view::Args),
}

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Adapters(args) => adapters::run(args),
        Command::Animate(args) => animate::run(args),
        Command::Bench(args) => bench::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Draw(args) => draw::run(args),
        Command::Explain(args) => explain::run(args),
        Command::Generate(args) => generate::run(args),
        Command::Info(args) => info::run(args),
        Command::Morph(args) => morph::run(args),
        Command::Render(args) => render::run(args),
        Command::Trace(args) => trace::run(args),
        Command::View(args) => view::run(args),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(if matches!(error, crate::Error::Invalid(_)) {
                2
            } else {
                1
            })
        }
    }
}
