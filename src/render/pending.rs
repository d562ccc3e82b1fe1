//! Frames that are still being drawn.
//!
//! A frame is an `async` function that pauses wherever it needs the GPU's answer. No runtime is
//! involved: whoever wants the frame polls it, and may wait for the GPU in between.

use std::pin::{Pin, pin};
use std::task::{Context, Poll, Waker};

use super::Frame;
use crate::Result;

/// Work that pauses wherever it would have to wait for the GPU.
pub(crate) type Work<'a, T = ()> = Pin<Box<dyn Future<Output = Result<T>> + 'a>>;

/// Waits for whatever a back end's [`Work`] has paused for. On the CPU it never pauses.
#[derive(Default)]
pub(crate) struct Waiter {
    #[cfg(feature = "gpu")]
    pub gpu: Option<super::gpu::Gpu>,
}

impl Waiter {
    pub fn finish<T>(&self, work: impl Future<Output = T>) -> T {
        let mut work = pin!(work);
        loop {
            if let Poll::Ready(outcome) = poll(work.as_mut()) {
                return outcome;
            }
            #[cfg(feature = "gpu")]
            if let Some(gpu) = &self.gpu {
                gpu.poll(wgpu::PollType::wait_indefinitely());
            }
        }
    }
}

fn poll<T>(work: Pin<&mut (impl Future<Output = T> + ?Sized)>) -> Poll<T> {
    work.poll(&mut Context::from_waker(Waker::noop()))
}

/// A frame that [`Renderer::submit`](super::Renderer::submit) has begun. Dropping it abandons the
/// frame, and leaves the renderer ready for another.
#[must_use = "the frame is abandoned unless it is polled or waited for"]
pub struct PendingFrame<'a> {
    work: Work<'a, &'a Frame>,
    outcome: Option<Result<&'a Frame>>,
    waiter: Waiter,
}

impl<'a> PendingFrame<'a> {
    pub(super) fn start(work: Work<'a, &'a Frame>, waiter: Waiter) -> Self {
        let mut frame = Self {
            work,
            outcome: None,
            waiter,
        };
        frame.poll();
        frame
    }

    /// Whether the frame has finished or failed. It never waits for the GPU, but gives it any
    /// work that has become due, such as copying the picture; so call it until it returns true.
    pub fn poll(&mut self) -> bool {
        if self.outcome.is_none()
            && let Poll::Ready(outcome) = poll(self.work.as_mut())
        {
            self.outcome = Some(outcome);
        }
        self.outcome.is_some()
    }

    /// The frame, once it has finished. Its total time includes any spent between polls.
    ///
    /// # Errors
    /// As [`Renderer::render`](super::Renderer::render).
    pub fn wait(self) -> Result<&'a Frame> {
        (self.outcome).unwrap_or_else(|| self.waiter.finish(self.work))
    }
}

impl std::fmt::Debug for PendingFrame<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "PendingFrame(finished: {})", self.outcome.is_some())
    }
}
