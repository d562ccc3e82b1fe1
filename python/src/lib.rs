//! `rasterlab._native`: arrays and text in, arrays out. The Python modules beside it check and
//! convert every argument, and `_native.pyi` gives the types.

mod draw;
mod options;
mod pictures;
mod scene;

use numpy::{Element, PyReadonlyArrayDyn};
use pyo3::exceptions::{PyMemoryError, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rasterlab::Error;

#[pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::draw::{draw, wait_for_draws};
    #[pymodule_export]
    use crate::options::{Options, keywords};
    #[pymodule_export]
    use crate::pictures::{encode_png, read_picture, save_picture};
    #[pymodule_export]
    use crate::scene::{
        Material, Scene, check_pose, compose, load, map_slots, mesh, split_at_creases,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}

/// The exception that Python users expect for an error.
fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Invalid(_) | Error::Data(_) => PyValueError::new_err(message),
        Error::Io { path, cause, .. } => match cause.raw_os_error() {
            // Given the number, OSError becomes FileNotFoundError or whichever fits.
            Some(number) if cfg!(unix) => {
                let reason = cause
                    .to_string()
                    .replace(&format!(" (os error {number})"), "");
                PyOSError::new_err((number, reason, path.into_os_string()))
            }
            _ => std::io::Error::new(cause.kind(), message).into(),
        },
        _ if message.contains("enough memory") => PyMemoryError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

/// Runs `work` while other Python threads go on.
fn detached<T: Send>(
    py: Python,
    work: impl FnOnce() -> rasterlab::Result<T> + Send,
) -> PyResult<T> {
    py.detach(work).map_err(exception)
}

/// A C-contiguous array as rows of `N`.
fn rows<'a, T: Element, const N: usize>(
    array: &'a PyReadonlyArrayDyn<T>,
) -> PyResult<&'a [[T; N]]> {
    Ok(array.as_slice()?.as_chunks().0)
}

/// [`rows`], with none for a missing array.
fn rows_if_any<'a, T: Element, const N: usize>(
    array: &'a Option<PyReadonlyArrayDyn<T>>,
) -> PyResult<&'a [[T; N]]> {
    array.as_ref().map_or(Ok(&[]), rows)
}
