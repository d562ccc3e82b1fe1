//! `rasterlab adapters --check`: does this adapter draw what `cpu` draws?

use std::path::Path;

use super::destination;
use crate::base::atomic_file;
use crate::base::text::{safe, thousands};
use crate::measure::bench::Machine;
use crate::measure::card_check::{self, ALLOWED_LEVELS, ALLOWED_PERCENT, Finding};
use crate::render::gpu::{AdapterSummary, Gpu};
use crate::report::progress::Progress;
use crate::report::table::Table;
use crate::report::terminal;
use crate::{Error, Result};

pub(super) fn run(adapter: Option<&str>, path: &Path) -> Result<()> {
    destination::require_extension("--check", path, &["txt"])?;
    destination::require_place_for(path)?;
    let gpu = Gpu::open(adapter)?;
    let (routes, cases) = (card_check::routes(&gpu), card_check::cases()?);

    let headings = [
        "scene",
        "back end",
        "differing",
        "largest",
        "timed",
        "result",
    ];
    let (mut table, mut errors, mut failures) = (Table::new(headings), String::new(), 0);
    let progress = Progress::steps("checking", cases.len() as u64);
    for case in &cases {
        for (route, finding) in routes.iter().zip(card_check::check(case, &routes)?) {
            let names = [case.name.clone(), route.name.into()];
            table.row(names.into_iter().chain(cells(&finding)));
            if let Err(error) = &finding {
                errors += &format!("{}, {}: {error}\n", case.name, route.name);
            }
            failures += usize::from(!finding.is_ok_and(|finding| finding.passes()));
        }
        progress.advance();
    }
    drop(progress);

    let pictures = cases.len() * routes.len();
    let report = format!(
        "{}\n{table}{errors}\nA pixel differs if it is over {ALLOWED_LEVELS} levels from cpu's, \
         which {ALLOWED_PERCENT} % of them may be.\n{} of {pictures} pictures match.\n",
        conditions(&gpu),
        pictures - failures,
    );
    atomic_file::write_bytes(path, report.as_bytes())?;
    terminal::print(report)?;
    match failures {
        0 => Ok(()),
        _ => Err(Error::Device(format!(
            "{failures} of {pictures} pictures do not match cpu's; please send us {}",
            path.display()
        ))),
    }
}

fn cells(finding: &Result<Finding>) -> [String; 4] {
    let Ok(finding) = finding else {
        return ["-", "-", "-", "ERROR"].map(String::from);
    };
    [
        thousands(finding.difference.differing),
        finding.difference.largest.to_string(),
        if finding.is_timed { "yes" } else { "no" }.into(),
        if finding.passes() { "ok" } else { "WRONG" }.into(),
    ]
}

fn conditions(gpu: &Gpu) -> String {
    let adapter = AdapterSummary::of(&gpu.adapter);
    let tuning = if gpu.tuning.is_for_a_card {
        "card"
    } else {
        "software"
    };
    let facts = [
        ("rasterlab", env!("CARGO_PKG_VERSION").into()),
        ("machine", Machine::this().to_string()),
        ("adapter", adapter.device().label),
        ("kind", adapter.kind.into()),
        ("driver", adapter.driver),
        ("tuning", tuning.into()),
    ];
    let line = |(name, fact): &(&str, String)| format!("{name:10} {}\n", safe(fact));
    facts.iter().map(line).collect()
}
