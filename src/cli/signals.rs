//! Removes unfinished files when the process is told to end.
//!
//! If no handler can be set, a signal still ends the process; it only leaves a file behind.

use crate::base::atomic_file;

pub(super) fn clean_up_on_signals() {
    let _ = ctrlc::set_handler(|| end_on(signal_hook::consts::SIGINT));
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM, SIGXCPU};

        let hang_up = (!ignores_hang_up()).then_some(SIGHUP);
        let wanted = [SIGTERM, SIGQUIT, SIGXCPU].into_iter().chain(hang_up);
        let (ready, is_ready) = std::sync::mpsc::channel::<()>();
        // The handlers are set on the thread, so that there are none if it cannot be started.
        let _ = std::thread::Builder::new().spawn(move || {
            let signals = signal_hook::iterator::Signals::new(wanted);
            drop(ready);
            signals.ok()?.forever().next().map(end_on)
        });
        let _ = is_ready.recv();
    }
}

fn end_on(signal: i32) {
    atomic_file::abandon_all();
    // A shell stops its loop or script only if the command dies of the signal, not if it exits.
    #[cfg(unix)]
    let _ = signal_hook::low_level::emulate_default_handler(signal);
    std::process::exit(128 + signal);
}

/// Whether the process is to outlive its terminal, as under `nohup`.
#[cfg(unix)]
fn ignores_hang_up() -> bool {
    use std::io::IsTerminal;

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match ignored.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
        Some(mask) => mask & 1 != 0,
        // Only Linux has that file, but `nohup` always takes standard error off the terminal.
        None => !std::io::stderr().is_terminal(),
    }
}
