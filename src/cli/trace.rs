//! `rasterlab trace`: a classic algorithm, step by step.

use std::path::PathBuf;

use crate::Result;
use crate::base::size::Size;
use crate::course::lessons::report::{self, Format, Numerals};
use crate::course::lessons::{Lesson, TopicArgs, plot};
use crate::report::terminal;

/// Work a classic algorithm step by step, with exact tables and plots
#[derive(clap::Args, Debug)]
#[command(
    subcommand_value_name = "TOPIC",
    mut_subcommands = |topic| topic.mut_args(allow_leading_minus),
    after_help = "Write numbers as 12, -0.25 or 3/4, and points as 3,4 or \"(3, 4)\".
y points up, and angles are degrees counter-clockwise.

Examples:
  rasterlab trace line --from 20,10 --to 30,18
  rasterlab trace circle --radius 10 -a midpoint,polar --plot circles.png"
)]
pub(super) struct Args {
    #[command(subcommand)]
    topic: TopicArgs,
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
}

/// So that `--from -2,-2` is a point and not a flag.
fn allow_leading_minus(flag: clap::Arg) -> clap::Arg {
    let takes_a_value = flag.get_action().takes_values() && !flag.is_positional();
    flag.allow_hyphen_values(takes_a_value)
}

pub(super) fn run(Args { topic, output }: Args) -> Result<()> {
    let plot_file = output.plot.as_deref().map(plot::File::named).transpose()?;
    let lesson = Lesson::new(topic)?;
    if let Some(file) = plot_file {
        let Size { width, height } = output.plot_size;
        file.write(&lesson.figure(output.plot_step), [width, height])?;
    }
    if output.json {
        terminal::json(&report::json(lesson.runs()))?;
    } else {
        let numerals = Numerals::new(output.decimal);
        terminal::print(report::text(lesson.runs(), output.format, numerals)?)?;
    }
    if output.show { show(lesson) } else { Ok(()) }
}

#[cfg(feature = "viewer")]
fn show(lesson: Lesson) -> Result<()> {
    crate::viewer::step_through(lesson)
}

#[cfg(not(feature = "viewer"))]
fn show(_: Lesson) -> Result<()> {
    Err(crate::Error::Unavailable(
        "this build has no window; use --plot, or build with the `viewer` feature".into(),
    ))
}
