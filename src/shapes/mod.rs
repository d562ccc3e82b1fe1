//! Generated meshes.

use crate::{Error, Result, Scene};

/// The built-in models' names; the first is the default.
pub(crate) const BUILTIN_NAMES: &[&str] = &["knot"];

impl Scene {
    /// A built-in model by name.
    pub fn builtin(name: &str) -> Result<Self> {
        Err(Error::Unavailable(format!("{name} is not built yet")))
    }
}
