//! `rasterlab trace`: a classic algorithm, step by step.

use std::fs::File;
use std::path::{Path, PathBuf};

use crate::base::size::Size;
use crate::base::text;
use crate::course::lessons::report::{self, Format, Numerals};
use crate::course::lessons::{Lesson, Problem, check, plot};
use crate::report::terminal;
use crate::{Error, Result};

/// Work a classic algorithm step by step, with exact tables and plots
#[derive(clap::Args, Debug)]
#[command(
    subcommand_value_name = "TOPIC",
    after_help = "Write numbers as 12, -0.25 or 3/4, and points as 3,4 or \"A(3, 4)\".
y points up, and angles are degrees counter-clockwise.

Examples:
  rasterlab trace line --from 20,10 --to 30,18
  rasterlab trace circle --radius 10 -a midpoint,polar --plot circles.png
  rasterlab trace ellipse --exercise 7 --hide
  rasterlab trace ellipse --exercise 7 --check mine.csv"
)]
pub(super) struct Args {
    #[command(subcommand)]
    problem: Problem,
    #[command(flatten)]
    output: OutputArgs,
}

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Output")]
struct OutputArgs {
    /// How to print the steps
    #[arg(long, global = true, value_enum, default_value_t)]
    format: Format,
    /// Print the steps and the result as JSON
    #[arg(long, global = true, conflicts_with = "format")]
    json: bool,
    /// Print decimals instead of fractions and roots
    #[arg(long, global = true)]
    decimal: bool,
    /// Also draw a picture, as SVG or PNG
    #[arg(long, global = true, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// The size of the plot
    #[arg(long, global = true, value_name = "WxH", default_value = "1280x720")]
    plot_size: Size,
    /// Plot only the first N steps, with the last of them marked
    #[arg(long, global = true, value_name = "N", requires = "plot")]
    plot_step: Option<usize>,
    /// Step through it in a window
    #[arg(long, global = true)]
    show: bool,
    /// Keep back the working and the answer; in the window, until each step is taken
    #[arg(long, global = true, conflicts_with_all = ["json", "check"])]
    hide: bool,
    /// Find the first wrong cell of your own table, as CSV or pasted from a spreadsheet; - reads
    /// standard input
    #[arg(long, global = true, value_name = "FILE", conflicts_with_all = ["format", "show"])]
    check: Option<PathBuf>,
}

pub(super) fn run(
    Args {
        mut problem,
        output,
    }: Args,
) -> Result<()> {
    let plot_file = output.plot.as_deref().map(plot::File::named).transpose()?;
    let question = problem.set_exercise()?;
    let lesson = Lesson::new(&problem)?;
    lesson
        .runs()
        .iter()
        .flat_map(|run| &run.warnings)
        .for_each(terminal::warn);
    let table = output.check.as_deref().map(read_table).transpose()?;
    if let Some(file) = plot_file {
        let Size { width, height } = output.plot_size;
        let shown = output.plot_step.or(output.hide.then_some(0));
        file.write(&lesson.figure(shown), [width, height])?;
    }
    match table {
        Some(table) => return report_check(&check::check(&problem, &lesson, &table)?, output.json),
        None => print(&lesson, question, &output)?,
    }
    if output.show {
        show(lesson, output.hide)
    } else {
        Ok(())
    }
}

fn print(lesson: &Lesson, question: Option<String>, output: &OutputArgs) -> Result<()> {
    // JSON and CSV stay fit for a program to read.
    match question {
        Some(question) if output.json || matches!(output.format, Format::Csv) => {
            terminal::note(question)
        }
        Some(question) => terminal::print(question + "\n\n")?,
        None => {}
    }
    if output.json {
        return terminal::json(&report::json(lesson.runs()));
    }
    let numerals = Numerals::new(output.decimal);
    terminal::print(match output.hide {
        true => report::blank(lesson.runs(), output.format),
        false => report::text(lesson.runs(), output.format, numerals)?,
    })
}

fn read_table(path: &Path) -> Result<String> {
    if path == Path::new("-") {
        return text::read(Path::new("standard input"), std::io::stdin().lock(), "CSV");
    }
    text::read(path, File::open(path).map_err(Error::io(path))?, "CSV")
}

fn report_check(verdict: &check::Verdict, json: bool) -> Result<()> {
    if json {
        terminal::json(verdict)?
    } else {
        terminal::print(verdict)?
    }
    match verdict.correct {
        true => Ok(()),
        false => Err(Error::Data("the table differs from the working".into())),
    }
}

#[cfg(feature = "viewer")]
fn show(lesson: Lesson, hides_ahead: bool) -> Result<()> {
    crate::viewer::step_through(lesson.hiding(hides_ahead))
}

#[cfg(not(feature = "viewer"))]
fn show(_: Lesson, _: bool) -> Result<()> {
    Err(Error::Unavailable(
        "this build has no window; use --plot, or build with the `viewer` feature".into(),
    ))
}
