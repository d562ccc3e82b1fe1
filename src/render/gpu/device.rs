//! An open device, whose failures become errors instead of panics.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use wgpu::Features;

use super::adapter::{self, AdapterSummary};
use super::programs::Programs;
use super::tuning::{ATOMICS_64, Tuning};
use crate::render::{Device, Waiter};
use crate::{Error, Result};

/// On OpenGL even an endless wait times out, after 2.1 s. One that ends much sooner has failed.
const SHORTEST_TIMEOUT: Duration = Duration::from_secs(1);

/// An open device. Clones share it.
#[derive(Clone)]
pub(crate) struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub tuning: Tuning,
    pub(super) programs: Arc<Programs>,
    faults: Arc<Faults>,
}

/// What wgpu's callbacks have reported.
#[derive(Default)]
struct Faults {
    /// Why the device was lost. It stays lost.
    loss: OnceLock<String>,
    /// The first failure since the last check; later ones mostly follow from it.
    failure: Mutex<Option<String>>,
}

impl Faults {
    fn failure(&self) -> std::sync::MutexGuard<'_, Option<String>> {
        self.failure.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Gpu {
    /// Opens the adapter with this index or this text in its name, or else the best one.
    pub fn open(choice: Option<&str>) -> Result<Self> {
        let instance = adapter::instance(wgpu::InstanceDescriptor::new_without_display_handle());
        let adapter = adapter::choose(&instance, choice, None)?;
        Self::on(adapter, wgpu::Limits::defaults())
    }

    /// Like [`open`](Self::open), but only an adapter that can present to the window will do.
    /// OpenGL needs `display`, the connection that the window was made on.
    #[cfg(feature = "viewer")]
    pub fn open_for_window(
        choice: Option<&str>,
        display: impl wgpu::wgt::WgpuHasDisplayHandle,
        window: impl Into<wgpu::SurfaceTarget<'static>>,
    ) -> Result<(Self, wgpu::Surface<'static>)> {
        let descriptor = wgpu::InstanceDescriptor::new_with_display_handle(Box::new(display));
        let instance = adapter::instance(descriptor);
        let surface = instance
            .create_surface(window)
            .map_err(|cause| Error::Unavailable(format!("{} ({cause})", adapter::NO_ADAPTER)))?;
        let adapter = adapter::choose(&instance, choice, Some(&surface))?;
        Ok((Self::on(adapter, wgpu::Limits::defaults())?, surface))
    }

    pub(super) fn on(adapter: wgpu::Adapter, limits: wgpu::Limits) -> Result<Self> {
        let tuning = Tuning::of(&adapter)?;
        let mut wanted = Features::TIMESTAMP_QUERY | Features::PIPELINE_STATISTICS_QUERY;
        wanted.set(ATOMICS_64, tuning.has_64_bit_atomics);
        let request = adapter.request_device(&wgpu::DeviceDescriptor {
            label: Some("rasterlab"),
            required_features: adapter.features() & wanted,
            required_limits: limits.or_worse_values_from(&adapter.limits()),
            ..Default::default()
        });
        let (device, queue) = pollster::block_on(request).map_err(|cause| {
            let label = AdapterSummary::of(&adapter).device().label;
            Error::Unavailable(format!("{label} could not be opened: {cause}"))
        })?;

        let faults = Arc::new(Faults::default());
        let (on_loss, on_failure) = (faults.clone(), faults.clone());
        device.set_device_lost_callback(move |reason, message| {
            on_loss.loss.get_or_init(|| match reason {
                wgpu::DeviceLostReason::Destroyed => "it was closed".into(),
                wgpu::DeviceLostReason::Unknown => message,
            });
        });
        device.on_uncaptured_error(Arc::new(move |error| {
            on_failure.failure().get_or_insert_with(|| match error {
                wgpu::Error::OutOfMemory { .. } => {
                    "the GPU is out of memory; try a smaller picture or the cpu back end".into()
                }
                other => format!("the GPU failed: {other}"),
            });
        }));
        Ok(Self {
            tuning,
            adapter,
            device,
            queue,
            programs: Arc::default(),
            faults,
        })
    }

    /// The same device, with shaders tuned another way.
    #[cfg(any(feature = "cli", test))]
    pub fn with_tuning(&self, tuning: Tuning) -> Self {
        Self {
            tuning,
            programs: Arc::default(),
            ..self.clone()
        }
    }

    /// The adapter's label, which says so if it is software.
    pub fn describe(&self) -> Device {
        AdapterSummary::of(&self.adapter).device()
    }

    pub fn is_opengl(&self) -> bool {
        self.adapter.get_info().backend == wgpu::Backend::Gl
    }

    /// The error to report if the device is lost.
    pub fn loss(&self) -> Option<Error> {
        self.faults.loss.get().map(|cause| {
            Error::Device(format!(
                "the GPU device was lost ({cause}); try again, or use the cpu back end"
            ))
        })
    }

    /// Fails if the device is lost, or if any call to it has failed since the last check.
    pub fn check(&self) -> Result<()> {
        let failure = self.faults.failure().take().map(Error::Device);
        self.loss().or(failure).map_or(Ok(()), Err)
    }

    pub fn waiter(&self) -> Waiter {
        let gpu = Some(self.clone());
        Waiter { gpu }
    }

    /// Lets wgpu see what has finished, with or without waiting for it. A failure is kept for
    /// [`check`](Self::check).
    pub fn poll(&self, how: wgpu::PollType) {
        if self.faults.loss.get().is_some() {
            return;
        }
        let poll = || outlast_timeouts(|| self.device.poll(how.clone()), SHORTEST_TIMEOUT);
        // wgpu panics, and has no way to return an error, if the device is lost during a wait.
        match catch_unwind(AssertUnwindSafe(poll)) {
            Ok(Ok(_)) => {}
            Ok(Err(cause)) => {
                (self.faults.failure()).get_or_insert_with(|| format!("the GPU failed: {cause}"));
            }
            Err(_) => {
                (self.faults.loss).get_or_init(|| "it stopped answering".into());
            }
        }
    }
}

/// Waits again for as long as `wait` times out after at least `shortest`.
fn outlast_timeouts<T>(
    mut wait: impl FnMut() -> Result<T, wgpu::PollError>,
    shortest: Duration,
) -> Result<T, wgpu::PollError> {
    loop {
        let start = Instant::now();
        match wait() {
            Err(wgpu::PollError::Timeout) if start.elapsed() >= shortest => {}
            outcome => return outcome,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wait_goes_on_after_a_timeout_but_not_after_an_instant_failure() {
        let outcome = |shortest| {
            let mut answers = [None, None, Some(7)]
                .into_iter()
                .map(|answer| answer.ok_or(wgpu::PollError::Timeout));
            outlast_timeouts(|| answers.next().unwrap(), shortest).ok()
        };
        assert_eq!(outcome(Duration::ZERO), Some(7));
        assert_eq!(outcome(Duration::MAX), None);
    }
}
