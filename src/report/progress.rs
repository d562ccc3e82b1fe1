//! Progress bars on standard error. One shows only on a terminal, and only once its work has
//! taken a second.

use std::sync::LazyLock;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{MultiProgress, ProgressBar, ProgressStyle};

use crate::base::text::safe;

const PATIENCE: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(250);
const PERCENT: &str = "[{bar:30}] {percent} % {wide_msg}";

static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// Hides the bars while `write` runs.
pub(super) fn suspend<T>(write: impl FnOnce() -> T) -> T {
    BARS.suspend(write)
}

/// A progress bar that goes away when it is dropped.
pub(crate) struct Progress {
    bar: ProgressBar,
    /// Dropping the sender stops the thread that shows the bar.
    painter: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// A bar that counts up to `total` frames, files or other steps.
    pub fn steps(label: &str, total: u64) -> Self {
        let progress = Self::new(label, "[{bar:30}] {pos}/{len} {wide_msg}");
        progress.set(0, Some(total));
        progress
    }

    /// A bar that counts bytes.
    pub fn bytes(label: &str) -> Self {
        Self::new(label, "[{bar:30}] {bytes} {wide_msg}")
    }

    /// A bar that shows a percentage.
    pub fn share(label: &str) -> Self {
        Self::new(label, PERCENT)
    }

    /// A bar that asks, each time it is drawn, how much is done from 0 to 1.
    pub fn following(label: &str, share: impl Fn() -> f64 + Send + 'static) -> Self {
        Self::with_update(label, PERCENT, move |bar| {
            bar.set_length(1000);
            bar.set_position((share() * 1000.0) as u64);
        })
    }

    /// A spinner, for work that cannot be counted.
    pub fn waiting(label: &str) -> Self {
        Self::new(label, "{spinner} {wide_msg}")
    }

    fn new(label: &str, template: &str) -> Self {
        Self::with_update(label, template, ProgressBar::tick)
    }

    fn with_update(
        label: &str,
        template: &str,
        update: impl Fn(&ProgressBar) + Send + 'static,
    ) -> Self {
        let style = ProgressStyle::with_template(template)
            .unwrap_or_else(|_| ProgressStyle::default_bar())
            .progress_chars("=> ");
        let bar = ProgressBar::hidden()
            .with_style(style)
            .with_message(safe(label).into_owned());
        let (stop, stopped) = mpsc::channel();
        let shown = bar.clone();
        let show = move || {
            let outlasts = |wait| stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if outlasts(PATIENCE) {
                let shown = BARS.add(shown);
                update(&shown);
                while outlasts(REDRAW) {
                    update(&shown);
                }
                shown.finish_and_clear();
                BARS.remove(&shown);
            }
        };
        // With no thread to be had, the work goes on without a bar.
        let thread = thread::Builder::new().spawn(show).ok();
        Self {
            bar,
            painter: thread.map(|thread| (stop, thread)),
        }
    }

    /// Counts one more step.
    pub fn advance(&self) {
        self.bar.inc(1);
    }

    /// Sets how much is done, and of how much if that is known.
    pub fn set(&self, done: u64, total: Option<u64>) {
        if let Some(total) = total {
            self.bar.set_length(total);
        }
        self.bar.set_position(done);
    }

    /// Sets how much is done, from 0 to 1.
    pub fn set_share(&self, share: f64) {
        self.set((share * 1000.0) as u64, Some(1000));
    }

    /// Says what is being worked on.
    pub fn label(&self, label: &str) {
        self.bar.set_message(safe(label).into_owned());
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.painter.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}
