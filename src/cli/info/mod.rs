//! `rasterlab info`: models' health reports.

mod report;
mod text;

use report::Report;
use serde_json::json;

use crate::base::error::require;
use crate::cli::model::LoadFlags;
use crate::report::terminal;
use crate::shot::model::ModelSource;
use crate::{Error, Result};

/// Report models' counts, size, volume, holes, objects, materials, textures and warnings
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:
  rasterlab info builtin:knot
  rasterlab info scan.ply --json --strict
  rasterlab info parts/*.stl")]
pub(super) struct Args {
    /// Model files, - for standard input, or builtin:NAME
    #[arg(required = true, value_name = "MODEL")]
    models: Vec<ModelSource>,
    /// Print the report as JSON; for several models, a list of reports
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    loading: LoadFlags,
}

pub(super) fn run(args: Args) -> Result<()> {
    let pipes = args
        .models
        .iter()
        .filter(|model| **model == ModelSource::Stdin);
    require!(
        pipes.count() < 2,
        "standard input can be read only once; name - once"
    );
    let report = |source| Report::new(source, &args.loading.load_without_warning(source)?);
    if let [only] = &args.models[..] {
        let report = report(only)?;
        return if args.json {
            terminal::json(&report)
        } else {
            terminal::print(report)
        };
    }
    // One bad file does not stop the others.
    let (mut reports, mut failures) = (Vec::new(), 0);
    for (place, source) in args.models.iter().enumerate() {
        match report(source) {
            Ok(report) if args.json => reports.push(Entry::Report(report.into())),
            Ok(report) if place == failures => terminal::print(report)?,
            Ok(report) => terminal::print(format_args!("\n{report}"))?,
            Err(error) => {
                terminal::error(&error);
                reports.push(Entry::Failure(
                    json!({"model": source.to_string(), "error": error.to_string()}),
                ));
                failures += 1;
            }
        }
    }
    if args.json {
        terminal::json(&reports)?;
    }
    match failures {
        0 => Ok(()),
        _ => Err(Error::Data(format!(
            "{failures} of {} models could not be read",
            args.models.len()
        ))),
    }
}

#[derive(serde::Serialize)]
#[serde(untagged)]
enum Entry {
    Report(Box<Report>),
    Failure(serde_json::Value),
}
