//! `rasterlab compare`: one view on every back end.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::destination::{self, Destinations};
use super::stage_table::{Run, stage_table};
use crate::base::error::require;
use crate::base::picture_file;
use crate::base::text::{figure, thousands};
use crate::cli::model::LoadFlags;
use crate::cli::picture::PictureFlags;
use crate::measure::SOFTWARE_CAVEAT;
use crate::measure::compare::{Comparison, Entry, Guest, Picture};
use crate::measure::difference::{Difference, TOLERANCE};
use crate::measure::lineup::Lineup;
use crate::report::progress::Progress;
use crate::report::table::Table;
use crate::report::terminal;
use crate::shot::Shot;
use crate::shot::model::ModelSource;
use crate::{Antialiasing, Result, Scene, Settings, Visibility};

/// Draw a model on every back end, and compare the times and the pictures
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:
  rasterlab compare builtin:knot -o sheet.png
  rasterlab compare builtin:glass --backend reference,cpu --json
  rasterlab compare model.obj --eye 0,1,4 --target 0,0,0 --with mine.png -o sheet.png")]
#[command(mut_arg("backend", |flag| flag.value_name("LIST").help(BACKEND_HELP)))]
pub(super) struct Args {
    /// A model file, - for standard input, or builtin:NAME
    model: ModelSource,
    /// Write a sheet with the pictures, their stages and maps of their differences
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Also compare a picture of the same view from your own renderer
    #[arg(long, value_name = "PICTURE")]
    with: Option<PathBuf>,
    /// A pixel differs if a channel is off by more than this, of 255
    #[arg(long, value_name = "LEVELS", default_value_t = TOLERANCE)]
    tolerance: u8,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    picture: PictureFlags,
    #[command(flatten)]
    loading: LoadFlags,
    #[arg(skip)]
    default_size: Option<[u32; 2]>,
}

const BACKEND_HELP: &str =
    "Compared with the first of them [default: all that are available but reference]";

impl Args {
    /// What bare `rasterlab` runs when there is no display.
    pub fn writing(
        sheet: &Path,
        model: ModelSource,
        picture: PictureFlags,
        loading: LoadFlags,
        default_size: [u32; 2],
    ) -> Self {
        Self {
            model,
            output: Some(sheet.to_owned()),
            with: None,
            tolerance: TOLERANCE,
            json: false,
            picture,
            loading,
            default_size: Some(default_size),
        }
    }

    /// The size of the picture to compare with, if there is one, is the default.
    fn shot(&self, guest: Option<&Picture>) -> Result<Shot> {
        self.picture.require_one_method()?;
        let mut defaults = Shot::default();
        let size = guest.map(|guest| [guest.width, guest.height]);
        if let Some([width, height]) = size.or(self.default_size) {
            defaults.settings = Settings::sized(width, height);
        }
        let shot = self.picture.first_shot_over(defaults)?;
        let Some(guest) = guest else {
            return Ok(shot);
        };
        let Settings { width, height, .. } = shot.settings;
        require!(
            (width, height) == (guest.width, guest.height),
            "{0} is {1}x{2}, not {width}x{height}; use --size {1}x{2}",
            guest.name,
            guest.width,
            guest.height,
        );
        Ok(shot)
    }
}

pub(super) fn run(mut args: Args) -> Result<()> {
    (args.picture).apply_view(std::slice::from_mut(&mut args.model), &mut args.loading)?;
    if let Some(path) = &args.output {
        picture_file::format_of(path)?;
        destination::require_place_for(path)?;
    }
    let outputs = Destinations::new(&args.output)?;
    outputs.spare(&args.with)?;
    let guest = args.with.as_deref().map(Picture::load).transpose()?;
    let mut shot = args.shot(guest.as_ref())?;
    let model = args.loading.load(&args.model)?;
    outputs.spare(&model.files)?;
    let scene = shot.adapt_to(&model)?;
    let (camera, settings) = (&shot.camera, &shot.settings);

    let progress = Progress::waiting("drawing on each back end");
    let lineup = Lineup::new(&args.picture.list("backend"), &shot.options);
    let mut comparison = Comparison::draw(lineup, &scene, camera, settings, args.tolerance)?;
    if let Some(picture) = guest {
        comparison.add_guest(picture, settings.background);
    }
    drop(progress);

    (shot
        .emptiness_warning(&scene, &comparison.standard().frame)
        .iter())
    .for_each(terminal::warn);
    super::lineup::missing_backends(&comparison.missing);
    super::lineup::warn_of_each(
        (comparison.entries.iter()).map(|entry| (entry.backend, &entry.warnings)),
    );
    let (name, summary) = (args.model.name(), summary(&scene, settings));
    if args.json {
        terminal::json(&as_json(&name, &comparison))?;
    } else {
        let tables = as_tables(&comparison);
        terminal::print(format!(
            "{}: {summary}\n\n{tables}",
            crate::base::text::safe(&name)
        ))?;
    }
    args.output.map_or(Ok(()), |path| {
        comparison
            .sheet(&crate::base::text::safe(&name), &summary)?
            .save(&path)
    })
}

fn summary(scene: &Scene, settings: &Settings) -> String {
    let triangles = thousands(scene.triangle_count() as u64);
    let Settings {
        width,
        height,
        shading,
        ..
    } = settings;
    let mut text = format!("{triangles} triangles, {width}x{height}, {shading} shading");
    if settings.visibility != Visibility::Auto {
        text += &format!(", {}", settings.visibility);
    }
    if settings.antialiasing != Antialiasing::None {
        text += &format!(", {}", settings.antialiasing);
    }
    text
}

fn as_tables(comparison: &Comparison) -> String {
    let entries = &comparison.entries;
    let mut table = Table::new([
        "back end",
        "frame ms",
        "differing",
        "%",
        "largest",
        "device",
    ]);
    let mut row = |name: String, time: String, difference: Difference, device: &str| {
        let (count, percent) = (thousands(difference.differing), percent(difference));
        let largest = difference.largest.to_string();
        table.row([name, time, count, percent, largest, device.to_owned()]);
    };
    for entry in entries {
        let time = figure(entry.timing.median_ms);
        row(entry.label(), time, entry.difference, &entry.device);
    }
    if let Some(guest) = &comparison.guest {
        row(
            "yours".into(),
            "-".into(),
            guest.difference,
            &guest.picture.name,
        );
    }
    let runs: Vec<_> = (entries.iter())
        .map(|entry| Run {
            names: vec![entry.label()],
            timing: &entry.timing,
            prepare_ms: entry.prepare_ms,
        })
        .collect();
    let mut text = format!(
        "{table}A pixel differs if a channel is more than {} of 255 from {}'s.\n\n{}",
        comparison.tolerance,
        comparison.standard().backend,
        stage_table(&["back end"], &runs),
    );
    if entries.iter().any(|entry| entry.is_on_software_adapter) {
        let _ = write!(text, "\n{SOFTWARE_CAVEAT}\n");
    }
    text + &comparison.guest.as_ref().map(verdict).unwrap_or_default()
}

/// Some pixels are never rounded down to none.
fn percent(difference: Difference) -> String {
    match difference.percent() {
        _ if difference.differing == 0 => "0".into(),
        ..0.001 => "<0.001".into(),
        share => figure(share),
    }
}

fn verdict(guest: &Guest) -> String {
    let name = crate::base::text::safe(&guest.picture.name);
    let Some(diagnosis) = &guest.diagnosis else {
        return match guest.difference.differing {
            0 => format!("\n{name} matches ours.\n"),
            _ => format!("\n{name} differs, and no flip or colour encoding explains that.\n"),
        };
    };
    let mut text = format!("\n{name} differs mainly because:\n");
    for slip in &diagnosis.slips {
        let _ = writeln!(text, "  - {}", slip.description());
    }
    let remaining = percent(diagnosis.remaining);
    text + &format!("With that allowed for, {remaining} % of its pixels differ.\n")
}

fn as_json(name: &str, comparison: &Comparison) -> Value {
    let result = |entry: &Entry| {
        let (timing, stats) = (json!(entry.timing), entry.frame.stats());
        json!({
            "backend": entry.backend,
            "device": entry.device,
            "software_adapter": entry.is_on_software_adapter,
            "differing_percent": entry.difference.percent(),
            "differing_pixels": entry.difference.differing,
            "largest_difference": entry.difference.largest,
            "median_ms": entry.timing.median_ms,
            "stages": timing["stages"],
            "prepare_ms": entry.prepare_ms,
            "readback_ms": entry.timing.readback_ms,
            "triangles": {
                "in": stats.triangles_in,
                "culled": stats.triangles_culled,
                "clipped": stats.triangles_clipped,
                "drawn": stats.triangles_drawn,
            },
            "warnings": entry.warnings,
        })
    };
    let guest = |guest: &Guest| {
        let diagnosis = guest.diagnosis.as_ref();
        json!({
            "picture": guest.picture.name,
            "differing_percent": guest.difference.percent(),
            "differing_pixels": guest.difference.differing,
            "largest_difference": guest.difference.largest,
            "diagnosis": diagnosis.map_or(&[][..], |found| &found.slips),
            "remaining_percent": diagnosis.map_or(guest.difference, |found| found.remaining).percent(),
        })
    };
    json!({
        "scene": name,
        "compared_with": comparison.standard().backend,
        "tolerance": comparison.tolerance,
        "results": comparison.entries.iter().map(result).collect::<Vec<_>>(),
        "missing": comparison.missing,
        "with": comparison.guest.as_ref().map(guest),
    })
}
