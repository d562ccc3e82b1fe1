//! A benchmark's results. Their JSON is a stored format: keys may be added, never changed.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Sweep;
use super::baseline::Change;
use super::sweep::Crossover;
use crate::base::text::{self, figure, thousands};
use crate::measure::lineup::Missing;
use crate::measure::timing::Timing;
use crate::render::WorkCounts;
use crate::{Backend, Error, Result, Shading, Visibility};

/// The newest version of the format that is understood, and the one that is written.
const VERSION: u64 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Report {
    version: u64,
    /// The version of the program.
    pub rasterlab: String,
    pub machine: Machine,
    /// How much of the CPU time that we asked for went to other work.
    pub busy_percent: Option<f64>,
    /// The picture flags that were given, but for those that each result names.
    pub flags: Vec<String>,
    pub sweep: Option<Sweep>,
    pub results: Vec<Row>,
    pub crossovers: Vec<Crossover>,
    pub missing: Vec<Missing>,
}

/// One scene, drawn one way.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Row {
    pub scene: String,
    pub backend: Backend,
    pub device: String,
    pub software_adapter: bool,
    pub visibility: Visibility,
    pub shading: Shading,
    pub width: u32,
    pub height: u32,
    pub triangles: u64,
    pub sweep_value: Option<f64>,
    #[serde(flatten)]
    pub timing: Timing,
    /// Counted in frame 0.
    #[serde(default)]
    pub work: WorkCounts,
    pub triangles_per_second: f64,
    pub pixels_per_second: f64,
    pub load_ms: Option<f64>,
    /// Work on the model that no camera affects, such as uploading it.
    pub prepare_ms: f64,
    pub baseline: Option<Change>,
    /// Where the pictures were not all that was asked for.
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Machine {
    pub cpu: Option<String>,
    pub cores: usize,
    pub os: String,
    pub architecture: String,
}

/// JSON has one kind of number, so a tool that rewrites the file may turn `1` into `1.0`.
fn restore_integers(value: &mut serde_json::Value) {
    match value {
        serde_json::Value::Array(items) => items.iter_mut().for_each(restore_integers),
        serde_json::Value::Object(entries) => entries.values_mut().for_each(restore_integers),
        _ => {
            if let Some(number) = value
                .as_f64()
                .filter(|&number| number as u64 as f64 == number)
            {
                *value = (number as u64).into();
            }
        }
    }
}

impl Report {
    pub fn new(
        results: Vec<Row>,
        sweep: Option<Sweep>,
        flags: Vec<String>,
        missing: Vec<Missing>,
    ) -> Self {
        let mut report = Self {
            version: VERSION,
            rasterlab: env!("CARGO_PKG_VERSION").into(),
            machine: Machine::this(),
            busy_percent: None,
            flags,
            sweep,
            results,
            crossovers: Vec::new(),
            missing,
        };
        report.crossovers = report.find_crossovers();
        report
    }

    /// Reads what `bench --json` printed.
    pub fn load(path: &Path) -> Result<Self> {
        let name = path.display();
        let refuse = |cause: &dyn std::fmt::Display| {
            Error::Data(format!(
                "{name}: not what `rasterlab bench --json` prints: {cause}"
            ))
        };
        let file = std::fs::File::open(path).map_err(Error::io(path))?;
        let mut value: serde_json::Value = serde_json::from_str(&text::read(path, file, "JSON")?)
            .map_err(|cause| refuse(&cause))?;
        restore_integers(&mut value);
        match value["version"].as_u64() {
            Some(1..=VERSION) => serde_json::from_value(value).map_err(|cause| refuse(&cause)),
            Some(0) | None => Err(refuse(&"it has no version")),
            Some(version) => Err(Error::Data(format!(
                "{name}: these results are of version {version}, and this rasterlab reads up to \
                 version {VERSION}; update rasterlab"
            ))),
        }
    }

    /// For each result, a name for the way it was drawn: the back end, marked if it is on a
    /// software adapter, and whichever methods are not the same throughout.
    pub fn labels(&self) -> Vec<String> {
        let pairs = || self.results.array_windows();
        let visibility_varies = pairs().any(|[a, b]| a.visibility != b.visibility);
        let shading_varies = pairs().any(|[a, b]| a.shading != b.shading);
        let label = |row: &Row| {
            let mut label = row.backend.to_string();
            label.extend(row.software_adapter.then_some('*'));
            label.extend(visibility_varies.then(|| format!(" {}", row.visibility)));
            label.extend(shading_varies.then(|| format!(" {}", row.shading)));
            label
        };
        self.results.iter().map(label).collect()
    }

    /// The name of a result's scene or, in a sweep, its place.
    pub fn case_of(&self, row: &Row) -> String {
        (self.sweep).map_or_else(|| row.scene.clone(), |sweep| sweep.label(row))
    }

    /// The results of each case, with their labels.
    pub(super) fn cases(&self) -> Vec<Vec<(&Row, String)>> {
        let labelled: Vec<_> = self.results.iter().zip(self.labels()).collect();
        let is_one_case = |a: &Row, b: &Row| a.scene == b.scene && a.sweep_value == b.sweep_value;
        let cases = labelled.chunk_by(|a, b| is_one_case(a.0, b.0));
        cases.map(<[_]>::to_vec).collect()
    }

    /// Each back end, with what it last ran on.
    pub fn devices(&self) -> Vec<(Backend, &str)> {
        let device_of = |&backend: &Backend| {
            let row = self.results.iter().rfind(|row| row.backend == backend)?;
            Some((backend, row.device.as_str()))
        };
        Backend::ALL.iter().filter_map(device_of).collect()
    }

    pub fn has_software_adapter(&self) -> bool {
        self.results.iter().any(|row| row.software_adapter)
    }

    /// The size, the shading and the visibility where they are the same throughout, and the flags.
    pub fn conditions(&self) -> String {
        let aspects: [fn(&Row) -> String; 3] = [
            |row| format!("{}x{}", row.width, row.height),
            |row| format!("{} shading", row.shading),
            |row| format!("{} visibility", row.visibility),
        ];
        let constant = |aspect: fn(&Row) -> String| {
            let first = aspect(self.results.first()?);
            (self.results.iter().all(|row| aspect(row) == first)).then_some(first)
        };
        let flags = (!self.flags.is_empty()).then(|| self.flags.join(" "));
        let parts: Vec<_> = aspects
            .into_iter()
            .filter_map(constant)
            .chain(flags)
            .collect();
        parts.join(", ")
    }
}

impl Row {
    /// The headings of [`figure_cells`](Self::figure_cells).
    pub const FIGURES: [&str; 6] = [
        "triangles",
        "frames",
        "median ms",
        "p95 ms",
        "triangles/s",
        "pixels/s",
    ];
    /// The headings of [`change_cells`](Self::change_cells).
    pub const CHANGES: [&str; 3] = ["before ms", "change", "verdict"];

    /// The main figures, for a table.
    pub fn figure_cells(&self) -> [String; 6] {
        [
            thousands(self.triangles),
            self.timing.frames.to_string(),
            figure(self.timing.median_ms),
            figure(self.timing.p95_ms),
            rate(self.triangles_per_second),
            rate(self.pixels_per_second),
        ]
    }
}

fn rate(per_second: f64) -> String {
    let mut prefixes = [(1e9, 'G'), (1e6, 'M'), (1e3, 'k')].into_iter();
    match prefixes.find(|&(unit, _)| per_second >= unit) {
        Some((unit, prefix)) => format!("{} {prefix}", figure(per_second / unit)),
        None => format!("{per_second:.0}"),
    }
}

impl Machine {
    pub fn this() -> Self {
        Self {
            cpu: cpu_name(),
            cores: std::thread::available_parallelism().map_or(1, usize::from),
            os: std::env::consts::OS.into(),
            architecture: std::env::consts::ARCH.into(),
        }
    }
}

impl std::fmt::Display for Machine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self {
            cores,
            os,
            architecture,
            ..
        } = self;
        let cpu = self.cpu.as_deref().unwrap_or("unnamed CPU");
        let plural = if *cores == 1 { "" } else { "s" };
        write!(f, "{cpu}, {cores} core{plural}, {os} on {architecture}")
    }
}

/// The processor's name, on the systems that tell it.
fn cpu_name() -> Option<String> {
    let name = if cfg!(windows) {
        std::env::var("PROCESSOR_IDENTIFIER").ok()?
    } else if cfg!(target_os = "macos") {
        let mut sysctl = std::process::Command::new("/usr/sbin/sysctl");
        let answer = sysctl.args(["-n", "machdep.cpu.brand_string"]).output();
        String::from_utf8(answer.ok()?.stdout).ok()?
    } else {
        let facts = std::fs::read_to_string("/proc/cpuinfo").ok()?;
        let line = facts.lines().find(|line| line.starts_with("model name"))?;
        line.split_once(':')?.1.to_owned()
    };
    Some(name.trim().to_owned()).filter(|name| !name.is_empty())
}

#[cfg(test)]
impl Row {
    /// A result whose frames all took the same time.
    pub(super) fn steady(backend: Backend, time: f64) -> Self {
        Self {
            backend,
            timing: Timing {
                median_ms: time,
                p25_ms: time,
                p75_ms: time,
                p95_ms: time,
                ..Timing::default()
            },
            ..Self::default()
        }
    }
}
