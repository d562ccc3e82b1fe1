//! A picture's options, which are also how a camera is held.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use rasterlab::bindings;

use crate::scene::Scene;
use crate::{detached, exception};

/// Each keyword, and whether it describes the camera.
#[pyfunction]
pub fn keywords() -> Vec<(&'static str, bool)> {
    bindings::keywords().collect()
}

#[pyclass(frozen, module = "rasterlab._native")]
pub struct Options(pub bindings::Options);

#[pymethods]
impl Options {
    #[new]
    fn new(given: Vec<(String, String)>) -> PyResult<Self> {
        let is_known = |name: &str| bindings::keywords().any(|(known, _)| known == name);
        bindings::Options::new(&given).map(Self).map_err(|error| {
            match given.iter().all(|(name, _)| is_known(name)) {
                true => exception(error),
                false => PyTypeError::new_err(error.to_string()),
            }
        })
    }

    #[getter]
    fn size(&self) -> (u32, u32) {
        self.0.size()
    }

    fn of_camera(&self) -> Vec<(&'static str, String)> {
        self.0.of_camera()
    }

    fn framed(&self, py: Python, scene: &Scene) -> PyResult<Self> {
        detached(py, || self.0.framed(&scene.0)).map(Self)
    }

    fn turned(&self, degrees: f64) -> PyResult<Self> {
        self.0.turned(degrees).map(Self).map_err(exception)
    }

    fn opencv_matrices(&self) -> PyResult<bindings::OpenCvMatrices> {
        self.0.opencv_matrices().map_err(exception)
    }
}
