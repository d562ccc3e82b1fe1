//! Variables that C libraries read from the environment. A running process cannot set them safely,
//! or not in time, so the command starts itself afresh with those that are missing.

use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

pub(super) fn restart_if_incomplete() {
    let mut missing = Vec::new();
    // glibc reserves 64 MiB of addresses for each thread's heap. Under a cap such as `ulimit -v`
    // sets, that uses up what the model needs, and small allocations then abort.
    if cfg!(target_env = "gnu") && env::var_os("MALLOC_ARENA_MAX").is_none() && is_capped() {
        missing.push(("MALLOC_ARENA_MAX", "1".into()));
    }
    // Without this, as in most containers, Mesa prints "error:" lines as it looks for Wayland.
    if cfg!(feature = "gpu")
        && !env::var_os("XDG_RUNTIME_DIR").is_some_and(|path| Path::new(&path).is_absolute())
        && let Ok(process) = fs::metadata("/proc/self")
    {
        missing.push(("XDG_RUNTIME_DIR", format!("/run/user/{}", process.uid())));
    }
    // Under an explicit loader, such as ld.so, the running program is not this one.
    let mut arguments = env::args_os();
    if !missing.is_empty()
        && let (Ok(program), Some(name)) = (env::current_exe(), arguments.next())
        && fs::read("/proc/self/cmdline")
            .is_ok_and(|line| line.starts_with(name.as_encoded_bytes()))
    {
        // This returns only if it fails, and then the command runs as it is.
        let _ = Command::new(program)
            .arg0(name)
            .args(arguments)
            .envs(missing)
            .exec();
    }
}

fn is_capped() -> bool {
    let limits = fs::read_to_string("/proc/self/limits").unwrap_or_default();
    (limits.lines())
        .filter_map(|line| line.strip_prefix("Max address space"))
        .any(|values| !values.trim_start().starts_with("unlimited"))
}
