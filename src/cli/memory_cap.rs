//! Makes the most of a cap on address space, such as `ulimit -v` sets.
//!
//! glibc's allocator reserves 64 MiB of addresses for each thread. Under a cap, those reserves use
//! up what the model needs, and small allocations then abort. A variable turns them off, but it is
//! read only when a process starts.

use std::os::unix::process::CommandExt;
use std::process::Command;

const ARENAS: &str = "MALLOC_ARENA_MAX";

/// Under a cap, starts this process afresh with one heap for all its threads.
pub(super) fn share_one_heap() {
    if std::env::var_os(ARENAS).is_none()
        && is_capped()
        && let Ok(program) = std::env::current_exe()
    {
        let arguments = std::env::args_os().skip(1);
        // This returns only if it fails, and then the command runs as it is.
        let _ = Command::new(program)
            .args(arguments)
            .env(ARENAS, "1")
            .exec();
    }
}

fn is_capped() -> bool {
    let limits = std::fs::read_to_string("/proc/self/limits").unwrap_or_default();
    (limits.lines())
        .filter_map(|line| line.strip_prefix("Max address space"))
        .any(|values| !values.trim_start().starts_with("unlimited"))
}
