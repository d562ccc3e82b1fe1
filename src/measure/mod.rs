//! Comparing, timing and explaining pictures.

pub(crate) mod bench;
pub(crate) mod compare;
pub(crate) mod difference;
pub(crate) mod explain;
pub(crate) mod lineup;
pub(crate) mod sheet;
pub(crate) mod shortfalls;
pub(crate) mod stages;
pub(crate) mod timing;

/// The caveat that goes wherever a software adapter's times do; their labels end in `*`.
pub(crate) const SOFTWARE_CAVEAT: &str =
    "* On a software adapter, which runs on the CPU: these times are not a GPU's.";

/// A number to about three figures, with no exponent: `0.042`, `3.14`, `27.2`, `1618`.
pub(crate) fn figure(number: f64) -> String {
    let decimals = match number.abs() {
        100.0.. => 0,
        10.0.. => 1,
        1.0.. => 2,
        _ => 3,
    };
    format!("{number:.decimals$}")
}

/// A count with its thousands marked: `1,234,567`.
pub(crate) fn thousands(count: u64) -> String {
    indicatif::HumanCount(count).to_string()
}
