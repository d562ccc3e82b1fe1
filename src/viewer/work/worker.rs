//! A thread that does one task at a time.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};

use super::Waker;
use crate::{Error, Result};

type Task<Context, Output> = Box<dyn FnOnce(&mut Context) -> Result<Output> + Send>;

/// Tasks are started only when it is idle, so none queue up behind a slow one, and the next is
/// always the newest. A `Context` stays on the thread from one task to the next.
pub(crate) struct Worker<Context, Output> {
    tasks: Sender<Task<Context, Output>>,
    outputs: Receiver<Result<Output>>,
    is_idle: bool,
    thread: JoinHandle<()>,
}

impl<Context: 'static, Output: Send + 'static> Worker<Context, Output> {
    pub fn spawn(
        name: &'static str,
        waker: &Waker,
        make_context: impl Fn() -> Context + Send + 'static,
    ) -> Result<Self> {
        let (tasks, inbox) = mpsc::channel::<Task<Context, Output>>();
        let (outbox, outputs) = mpsc::channel();
        let wake = waker.clone();
        let thread = spawn(name, move || {
            let mut context = make_context();
            for task in inbox {
                // A bug in one back end should not take the user's session with it.
                let output = panic::catch_unwind(AssertUnwindSafe(|| task(&mut context)));
                let output = output.unwrap_or_else(|_| {
                    context = make_context();
                    let bug = format!("{name} met a bug in rasterlab; the terminal has details");
                    Err(Error::Unavailable(bug))
                });
                if outbox.send(output).is_ok() {
                    wake();
                }
            }
        })?;
        Ok(Self {
            tasks,
            outputs,
            is_idle: true,
            thread,
        })
    }

    pub fn is_idle(&self) -> bool {
        self.is_idle
    }

    pub fn start(&mut self, task: impl FnOnce(&mut Context) -> Result<Output> + Send + 'static) {
        self.is_idle = self.tasks.send(Box::new(task)).is_err();
    }

    /// The task's output, once it is done.
    pub fn poll(&mut self) -> Option<Result<Output>> {
        let output = self.outputs.try_recv().ok()?;
        self.is_idle = true;
        Some(output)
    }

    /// Waits for the task under way, and for the `Context` to be dropped.
    pub fn finish(self) {
        drop(self.tasks);
        // The thread catches its tasks' panics, so there is nothing to learn here.
        let _ = self.thread.join();
    }
}

pub(super) fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> Result<JoinHandle<()>> {
    (thread::Builder::new().name(name.into()).spawn(work))
        .map_err(|cause| Error::Unavailable(format!("no thread could be started: {cause}")))
}
