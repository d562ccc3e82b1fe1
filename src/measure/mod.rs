//! Comparing, timing and explaining pictures.

pub(crate) mod bench;
#[cfg(feature = "gpu")]
pub(crate) mod card_check;
pub(crate) mod compare;
pub(crate) mod difference;
pub(crate) mod explain;
pub(crate) mod lineup;
pub(crate) mod shortfalls;
pub(crate) mod stages;
pub(crate) mod timing;

/// The caveat that goes wherever a software adapter's times do; their labels end in `*`.
pub(crate) const SOFTWARE_CAVEAT: &str =
    "* On a software adapter, which runs on the CPU: these times are not a GPU's.";
