//! What `compare` and `bench` say about the back ends that take part.

use crate::Backend;
use crate::measure::lineup::Missing;
use crate::report::terminal::warn;

/// Gives each back end's warnings, without repeats.
pub(super) fn warn_of_each<'a>(results: impl Iterator<Item = (Backend, &'a Vec<String>)>) {
    let mut said = Vec::new();
    for (backend, warnings) in results {
        for warning in warnings {
            if !said.contains(&(backend, warning)) {
                said.push((backend, warning));
                warn(format_args!("{backend}: {warning}"));
            }
        }
    }
}

/// Says which back ends were left out, and why.
pub(super) fn missing_backends(missing: &[Missing]) {
    for alike in missing.chunk_by(|a, b| a.reason == b.reason) {
        let names: Vec<_> = alike.iter().map(|one| one.backend.name()).collect();
        warn(format_args!(
            "left out {}: {}",
            names.join(" and "),
            alike[0].reason
        ));
    }
}
