//! `rasterlab adapters`: what the back ends can run on.

use serde_json::json;

use crate::Result;
use crate::render::cpu::simd_levels;
use crate::report::terminal;

/// List the GPU adapters, and the CPU's SIMD levels and threads
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:
  rasterlab adapters
  rasterlab adapters --json
  rasterlab adapters --check report.txt")]
pub(super) struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Check that an adapter draws what cpu draws, and write a report
    #[cfg(feature = "gpu")]
    #[arg(long, value_name = "FILE.txt", conflicts_with = "json")]
    check: Option<std::path::PathBuf>,
    /// The adapter to check: its index, or part of its name [default: the first]
    #[cfg(feature = "gpu")]
    #[arg(long, value_name = "NAME", requires = "check")]
    adapter: Option<String>,
}

pub(super) fn run(args: Args) -> Result<()> {
    #[cfg(feature = "gpu")]
    if let Some(report) = &args.check {
        return super::card_check::run(args.adapter.as_deref(), report);
    }
    let levels = simd_levels();
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let adapters = gpu::adapters();
    if args.json {
        let cpu = json!({"simd": levels[0], "simd_levels": levels, "threads": threads});
        terminal::json(&json!({"cpu": cpu, "adapters": adapters}))?;
    } else {
        let (best, all) = (levels[0], levels.join(", "));
        let plural = if threads == 1 { "" } else { "s" };
        terminal::print(format_args!(
            "CPU: {threads} thread{plural}, SIMD level {best} (--simd takes {all})"
        ))?;
        #[cfg(feature = "gpu")]
        gpu::print(&adapters)?;
    }
    if adapters.is_empty() {
        terminal::note(gpu::NO_ADAPTER);
    }
    Ok(())
}

#[cfg(feature = "gpu")]
mod gpu {
    use crate::render::gpu::AdapterSummary;
    pub(super) use crate::render::gpu::{NO_ADAPTER, adapters};
    use crate::report::table::Table;
    use crate::report::terminal;

    pub(super) fn print(adapters: &[AdapterSummary]) -> crate::Result<()> {
        if adapters.is_empty() {
            return Ok(());
        }
        let headings = [
            "index",
            "name",
            "API",
            "kind",
            "usable",
            "timestamps",
            "driver",
        ];
        let mut table = Table::new(headings);
        let word = |holds| if holds { "yes" } else { "no" };
        for (index, adapter) in adapters.iter().enumerate() {
            table.row([
                &index.to_string(),
                &adapter.name,
                adapter.api,
                adapter.kind,
                word(adapter.is_usable),
                word(adapter.has_timestamps),
                &adapter.driver,
            ]);
        }
        terminal::print(format_args!("\n{table}"))?;
        if adapters.iter().any(|adapter| adapter.is_software) {
            terminal::print("\nA software adapter runs on the CPU: its times are not a GPU's.")?;
        }
        Ok(())
    }
}

#[cfg(not(feature = "gpu"))]
mod gpu {
    pub(super) const NO_ADAPTER: &str =
        "no GPU adapters are listed, as this build lacks rasterlab's `gpu` feature";

    pub(super) fn adapters() -> Vec<serde_json::Value> {
        Vec::new()
    }
}
