//! Picture files, from and to RGBA arrays.

use std::path::PathBuf;

use numpy::prelude::*;
use numpy::{PyArray3, PyReadonlyArray3};
use pyo3::prelude::*;
use rasterlab::bindings;

use crate::detached;

/// An RGBA array's width, height and pixels.
pub fn pixels<'a>(picture: &'a PyReadonlyArray3<u8>) -> PyResult<(u32, u32, &'a [[u8; 4]])> {
    let side = |axis: usize| u32::try_from(picture.shape()[axis]);
    Ok((side(1)?, side(0)?, picture.as_slice()?.as_chunks().0))
}

#[pyfunction]
pub fn read_picture(py: Python, path: PathBuf) -> PyResult<Bound<PyArray3<u8>>> {
    let (width, height, bytes) = detached(py, || bindings::read_picture(&path))?;
    (bytes.into_pyarray(py)).reshape([height as usize, width as usize, 4])
}

#[pyfunction]
pub fn save_picture(py: Python, path: PathBuf, picture: PyReadonlyArray3<u8>) -> PyResult<()> {
    let (width, height, pixels) = pixels(&picture)?;
    detached(py, || bindings::save_picture(&path, width, height, pixels))
}

#[pyfunction]
pub fn encode_png(py: Python, picture: PyReadonlyArray3<u8>) -> PyResult<Vec<u8>> {
    let (width, height, pixels) = pixels(&picture)?;
    detached(py, || bindings::encode_png(width, height, pixels))
}
