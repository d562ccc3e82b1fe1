//! `rasterlab bench`: frame times on every back end.

mod tables;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::destination::{self, Destinations};
use crate::base::choice::Choice;
use crate::base::error::require;
use crate::base::{atomic_file, picture_file};
use crate::cli::model::LoadFlags;
use crate::cli::picture::PictureFlags;
use crate::measure::bench::{Bench, BusyProbe, Case, Length, Report, Row, Sweep, Workload};
use crate::measure::lineup::{Lineup, distinct};
use crate::report::progress::Progress;
use crate::report::terminal;
use crate::shot::Shot;
use crate::shot::model::ModelSource;
use crate::shot::selection::Selection;
use crate::{Backend, Camera, Result, Settings};

/// The time that is shared among the cases of a run, and the most that one of them gets.
const TIME_IN_ALL: Duration = Duration::from_secs(48);
const TIME_FOR_A_CASE: Duration = Duration::from_secs(8);
const MAX_FRAMES: u32 = 1_000_000;

/// Time frames on every back end: of models, or of a generated suite
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:
  rasterlab bench --report report.html
  rasterlab bench --sweep triangle-size
  rasterlab bench builtin:glass --backend cpu --visibility zbuffer,abuffer,painter")]
#[command(mut_arg("backend", |flag| flag.value_name("LIST").help(BACKEND_HELP)))]
#[command(mut_arg("visibility", |flag| flag.value_name("LIST")))]
#[command(mut_arg("shading", |flag| flag.value_name("LIST")))]
pub(super) struct Args {
    /// Model files, - for standard input, or builtin:NAME [default: the suite, in about a minute]
    #[arg(value_name = "MODEL")]
    models: Vec<ModelSource>,
    /// Time only these scenes of the suite
    #[arg(long, value_name = "LIST", value_delimiter = ',', conflicts_with_all = ["models", "sweep"])]
    #[arg(value_parser = Choice(Workload::ALL, Workload::name))]
    scene: Vec<Workload>,
    /// Frames to time; in frame k the eye has turned k/2 degrees [default: 5 to 48, as time allows]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_FRAMES)))]
    frames: Option<u32>,
    /// Vary one thing, and name the points where one back end overtakes another
    #[arg(long, value_name = "WHAT", value_parser = Choice(Sweep::ALL, Sweep::name))]
    sweep: Option<Sweep>,
    /// Show what has changed since an earlier run's --json
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Also write a web page with charts
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Save the last frame of the first result
    #[arg(long, value_name = "FILE")]
    last_frame: Option<PathBuf>,
    #[command(flatten)]
    picture: PictureFlags,
    #[command(flatten)]
    loading: LoadFlags,
}

const BACKEND_HELP: &str = "Who draws [default: all that are available but reference]";

/// A case that is made only when its turn comes, so that one scene is in memory at a time.
type Plan<'a> = Box<dyn FnOnce() -> Result<Case> + 'a>;

pub(super) fn run(mut args: Args) -> Result<()> {
    args.picture
        .apply_view(&mut args.models, &mut args.loading)?;
    let shot = args.picture.first_shot_over(Shot::default())?;
    args.check(&shot)?;
    let baseline = args.baseline.as_deref().map(Report::load).transpose()?;
    let mut bench = Bench {
        lineup: Lineup::new(&args.picture.list("backend"), &shot.options),
        visibilities: listed(&args.picture.list("visibility"), shot.settings.visibility),
        shadings: listed(&args.picture.list("shading"), shot.settings.shading),
        last_frame: None,
    };
    let busy = BusyProbe::new(shot.options.threads);
    let results = args.measure(&mut bench, &busy, args.plans(&shot)?, baseline.as_ref())?;

    super::lineup::missing_backends(&bench.lineup.missing);
    super::lineup::warn_of_each(results.iter().map(|row| (row.backend, &row.warnings)));
    let mut report = Report::new(
        results,
        args.sweep,
        other_flags(&shot),
        bench.lineup.missing,
    );
    report.busy_percent = Some(busy.percent());
    report.busy_warning().iter().for_each(terminal::warn);
    if let Some(baseline) = &baseline {
        report
            .compare_with(baseline)
            .iter()
            .for_each(terminal::warn);
    }
    if args.json {
        terminal::json(&report)?;
    } else if args.csv {
        terminal::print(report.csv()?)?;
    } else {
        terminal::print(tables::tables(&report))?;
    }
    if let Some(path) = &args.report {
        atomic_file::write_bytes(path, report.html(args.models.is_empty()).as_bytes())?;
    }
    match (&args.last_frame, bench.last_frame) {
        (Some(path), Some(frame)) => frame.save(path),
        _ => Ok(()),
    }
}

impl Args {
    /// Refuses at once what would otherwise fail, or be ignored, a minute later.
    fn check(&self, shot: &Shot) -> Result<()> {
        require!(
            !self.models.is_empty() || shot.camera == Camera::default(),
            "the generated scenes have cameras of their own; name a model, such as builtin:knot"
        );
        require!(
            !self.models.is_empty() || shot.selection == Selection::default(),
            "the generated scenes have no named objects; name a model"
        );
        if let Some(sweep) = self.sweep {
            require!(
                self.models.is_empty() || sweep.takes_a_model(),
                "--sweep {sweep} makes its own scenes; only resolution and threads take a model"
            );
            let backends = self.picture.list("backend");
            require!(
                sweep != Sweep::Threads || backends.is_empty() || backends.contains(&Backend::Cpu),
                "--sweep threads changes only cpu; add that to --backend"
            );
            require!(self.models.len() <= 1, "--sweep takes one model at a time");
        }
        if let Some(path) = &self.last_frame {
            picture_file::format_of(path)?;
        }
        if let Some(path) = &self.report {
            destination::require_extension("--report", path, &["html", "htm"])?;
        }
        (self.report.iter().chain(&self.last_frame))
            .try_for_each(|path| destination::require_place_for(path))?;
        let outputs = self.outputs()?;
        outputs.spare(&self.baseline)?;
        outputs.spare_models(&self.models)
    }

    fn outputs(&self) -> Result<Destinations> {
        Destinations::new(self.report.iter().chain(&self.last_frame))
    }

    fn plans<'a>(&'a self, shot: &'a Shot) -> Result<Vec<Plan<'a>>> {
        let settings = &shot.settings;
        let Some(sweep) = self.sweep else {
            let workload = |&one: &Workload| Box::new(move || one.case(settings)) as Plan;
            let model = |model| Box::new(move || self.load(model, shot)) as Plan;
            return Ok(match &self.models[..] {
                [] if !self.scene.is_empty() => self.scene.iter().map(workload).collect(),
                [] => Workload::ALL.iter().map(workload).collect(),
                models => models.iter().map(model).collect(),
            });
        };
        let model = self.models.first().map(|model| self.load(model, shot));
        let model = model.transpose()?;
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let steps = sweep.steps(settings, shot.options.threads.unwrap_or_else(cores) as u32);
        let point = |step| {
            let model = model.clone();
            Box::new(move || sweep.case(step, model.as_ref(), settings)) as Plan
        };
        Ok(steps.into_iter().map(point).collect())
    }

    fn load(&self, model: &ModelSource, shot: &Shot) -> Result<Case> {
        let start = Instant::now();
        let loaded = self.loading.load(model)?;
        let load_time = Some(start.elapsed());
        self.outputs()?.spare(&loaded.files)?;
        let mut shot = shot.clone();
        let scene = shot.adapt_to(&loaded)?;
        let namesakes = self.models.iter().filter(|one| one.name() == model.name());
        let name = match namesakes.count() {
            1 => model.name(),
            _ => model.to_string(),
        };
        Ok(Case {
            load_time,
            ..Case::new(
                crate::base::text::safe(&name).into(),
                scene,
                shot.camera,
                &shot.settings,
            )
        })
    }

    fn measure(
        &self,
        bench: &mut Bench,
        busy: &BusyProbe,
        plans: Vec<Plan>,
        baseline: Option<&Report>,
    ) -> Result<Vec<Row>> {
        let cases = plans.len();
        let allowed = (TIME_IN_ALL / cases.max(1) as u32).min(TIME_FOR_A_CASE);
        let progress = Progress::share("timing");
        let mut results = Vec::new();
        for (index, plan) in plans.into_iter().enumerate() {
            let case = plan()?;
            progress.label(&case.name);
            let as_before = baseline.and_then(|old| old.frames_of(&case));
            let as_before = as_before.map(|count| count.clamp(1, MAX_FRAMES as usize) as u32);
            let length = (self.frames.or(as_before)).map_or(Length::Time(allowed), Length::Frames);
            let show = |share| progress.set_share((index as f64 + share) / cases as f64);
            busy.probe();
            results.extend(bench.run(&case, length, &show)?);
        }
        busy.probe();
        Ok(results)
    }
}

fn listed<T: Copy + PartialEq>(list: &[T], otherwise: T) -> Vec<T> {
    match list {
        [] => vec![otherwise],
        _ => distinct(list),
    }
}

/// The flags that change the picture, but for those that each result names.
fn other_flags(shot: &Shot) -> Vec<String> {
    let defaults = Settings::default();
    let settings = Settings {
        width: defaults.width,
        height: defaults.height,
        visibility: defaults.visibility,
        shading: defaults.shading,
        ..shot.settings.clone()
    };
    let rest = Shot {
        camera: shot.camera,
        selection: shot.selection.clone(),
        settings,
        ..Shot::default()
    };
    rest.flags()
}
