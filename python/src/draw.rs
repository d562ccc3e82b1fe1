//! Draws into NumPy's arrays.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use bytemuck::Pod;
use numpy::{Element, PyReadonlyArrayDyn, PyReadwriteArrayDyn, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rasterlab::Buffers;
use rasterlab::bindings::{Batch, Job};

use crate::exception;
use crate::options::Options;
use crate::scene::Scene;

/// How long a batch goes on before it looks for a Ctrl-C.
const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(100);

/// How many threads are drawing. It rises only while the GIL is held.
static DRAWING: AtomicUsize = AtomicUsize::new(0);

struct Drawing;

impl Drawing {
    fn start(_: Python) -> Self {
        DRAWING.fetch_add(1, SeqCst);
        Self
    }
}

impl Drop for Drawing {
    fn drop(&mut self) {
        DRAWING.fetch_sub(1, SeqCst);
    }
}

/// Called before `fork`, so that the child inherits no lock from a thread that it will not have.
#[pyfunction]
pub fn wait_for_draws() {
    while DRAWING.load(SeqCst) > 0 {
        std::thread::sleep(Duration::from_micros(100));
    }
}

/// One output's array, if it is wanted.
struct Output<'py, T: Element>(Option<PyReadwriteArrayDyn<'py, T>>);

impl<'py, T: Element + Pod> Output<'py, T> {
    fn named(arrays: &Bound<'py, PyDict>, name: &str) -> PyResult<Self> {
        let borrow = |array: Bound<'py, PyAny>| {
            let array = array.cast_into::<numpy::PyArrayDyn<T>>()?;
            numpy::PyArrayMethods::try_into_readwrite(array).map_err(|cause| {
                PyValueError::new_err(format!("out.{name} cannot be written: {cause}"))
            })
        };
        arrays.get_item(name)?.map(borrow).transpose().map(Self)
    }

    /// Gives each job its share of the array.
    fn share<'a, Pixel: Pod>(
        &'a mut self,
        jobs: &mut [Job<'a>],
        buffer: impl for<'b> Fn(&'b mut Buffers<'a>) -> &'b mut &'a mut [Pixel],
    ) -> PyResult<()> {
        if let Some(array) = &mut self.0 {
            let pixels = bytemuck::cast_slice_mut(array.as_slice_mut()?);
            let frames = pixels.chunks_mut((pixels.len() / jobs.len().max(1)).max(1));
            for (job, frame) in jobs.iter_mut().zip(frames) {
                *buffer(&mut job.buffers) = frame;
            }
        }
        Ok(())
    }
}

/// Fills `arrays` with a frame for each camera, and returns the warnings. `photographs` has one
/// picture for all the frames, or one for each.
#[pyfunction]
pub fn draw(
    scene: &Scene,
    options: &Options,
    cameras: Vec<Bound<Options>>,
    arrays: &Bound<PyDict>,
    empty_depth: f32,
    photographs: Option<PyReadonlyArrayDyn<u8>>,
) -> PyResult<Vec<String>> {
    let mut color = Output::<u8>::named(arrays, "color")?;
    let mut depth = Output::<f32>::named(arrays, "depth")?;
    let mut object = Output::<i32>::named(arrays, "object")?;
    let mut triangle = Output::<i32>::named(arrays, "triangle")?;
    let mut normal = Output::<f32>::named(arrays, "normal")?;
    let mut position = Output::<f32>::named(arrays, "position")?;
    let mut barycentric = Output::<f32>::named(arrays, "barycentric")?;

    let mut photographs = match &photographs {
        Some(all) => all
            .as_slice()?
            .chunks(all.shape().iter().rev().take(3).product::<usize>().max(1)),
        None => [].chunks(1),
    }
    .cycle();
    let mut jobs = Vec::from_iter(cameras.iter().map(|camera| Job {
        camera: &camera.get().0,
        buffers: Buffers::default(),
        photograph: photographs.next().unwrap_or_default(),
    }));
    color.share(&mut jobs, |to| &mut to.pixels)?;
    depth.share(&mut jobs, |to| &mut to.depths)?;
    object.share(&mut jobs, |to| &mut to.objects)?;
    triangle.share(&mut jobs, |to| &mut to.triangle_numbers)?;
    normal.share(&mut jobs, |to| &mut to.normals)?;
    position.share(&mut jobs, |to| &mut to.positions)?;
    barycentric.share(&mut jobs, |to| &mut to.barycentrics)?;

    let py = arrays.py();
    let batch = Batch::new(&scene.0, &options.0, empty_depth, jobs).map_err(exception)?;
    loop {
        let drawing = Drawing::start(py);
        let is_done = crate::detached(py, || {
            let _until_done = drawing;
            batch.draw_for(BETWEEN_SIGNAL_CHECKS)
        })?;
        if is_done {
            return Ok(batch.into_warnings());
        }
        py.check_signals()?;
    }
}
