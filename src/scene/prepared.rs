//! Work that a back end does once for a mesh, kept for as long as that lives.

use std::any::Any;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::OnceLock;

use crate::base::memory::OutOfMemory;

/// Holds one value, whose type only its maker knows.
#[derive(Default)]
pub(crate) struct Prepared(OnceLock<Box<dyn Any + Send + Sync + RefUnwindSafe + UnwindSafe>>);

impl Prepared {
    /// Threads that race both prepare the value, and one is kept. None waits for another, which
    /// after a `fork` might not be there.
    pub fn get_or_prepare<T: Any + Send + Sync + RefUnwindSafe + UnwindSafe>(
        &self,
        prepare: impl FnOnce() -> Result<T, OutOfMemory>,
    ) -> Result<&T, OutOfMemory> {
        if self.0.get().is_none() {
            let _ = self.0.set(Box::new(prepare()?));
        }
        let value = self
            .0
            .get()
            .and_then(|value| (&**value as &dyn Any).downcast_ref());
        Ok(value.expect("a slot is always asked for the same type"))
    }
}
