//! Notices when files change.
//!
//! Systems disagree on what events a save makes, and on how they spell its path; and a watch on a
//! file is lost when an editor replaces it. So the folders are watched, an event only triggers a
//! check, and a file has changed if its time or its length has.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, SystemTime};

use notify::{RecommendedWatcher, RecursiveMode, Watcher as _};

use super::{Waker, worker};
use crate::Result;

/// A file must rest this long before it counts as written.
const SETTLE: Duration = Duration::from_millis(150);
/// How often to look where the system will not watch a folder.
const POLL: Duration = Duration::from_secs(1);

/// `None` for a file that is not there.
type Stamps = BTreeMap<PathBuf, Option<(Option<SystemTime>, u64)>>;

enum Trigger {
    /// The files to watch from now on, as they were when this was asked.
    Watch(Stamps),
    Look,
    Stop,
}

pub(super) struct Watcher {
    triggers: Sender<Trigger>,
    changes: Receiver<PathBuf>,
}

impl Watcher {
    pub fn spawn(waker: &Waker) -> Result<Self> {
        let (triggers, inbox) = mpsc::channel();
        let (outbox, changes) = mpsc::channel();
        let (to_self, wake) = (triggers.clone(), waker.clone());
        worker::spawn("watching", move || {
            watch_loop(&inbox, &to_self, |path| {
                if outbox.send(path).is_ok() {
                    wake();
                }
            });
        })?;
        Ok(Self { triggers, changes })
    }

    /// Watches these files, which need not exist, and no others.
    pub fn watch<'a>(&self, files: impl IntoIterator<Item = &'a PathBuf>) {
        let _ = self.triggers.send(Trigger::Watch(stamps_of(files)));
    }

    /// Looks at the files now, whether or not the system has reported anything.
    pub fn look(&self) {
        let _ = self.triggers.send(Trigger::Look);
    }

    /// The files that have changed since the last call.
    pub fn changed(&self) -> Vec<PathBuf> {
        self.changes.try_iter().collect()
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        let _ = self.triggers.send(Trigger::Stop);
    }
}

fn watch_loop(inbox: &Receiver<Trigger>, to_self: &Sender<Trigger>, report: impl Fn(PathBuf)) {
    let mut known = Stamps::new();
    let mut watcher = watch_folders(&known, to_self);
    loop {
        let first = match inbox.recv_timeout(watcher.as_ref().map_or(POLL, |_| Duration::MAX)) {
            Ok(prompt) => prompt,
            Err(RecvTimeoutError::Timeout) => Trigger::Look,
            Err(RecvTimeoutError::Disconnected) => return,
        };
        for prompt in std::iter::once(first).chain(inbox.try_iter()) {
            match prompt {
                // A file that was watched already keeps its stamp, so that no change slips by.
                Trigger::Watch(mut stamps) => {
                    for (path, stamp) in &mut stamps {
                        *stamp = known.get(path).copied().unwrap_or(*stamp);
                    }
                    known = stamps;
                }
                Trigger::Look => {}
                Trigger::Stop => return,
            }
        }
        // Folders come and go as well, and a watch ends with its folder.
        // The old watches go first, since macOS allows a process only a few.
        drop(watcher);
        watcher = watch_folders(&known, to_self);
        let now = settled(&known);
        for (path, stamp) in &now {
            if known.get(path) != Some(stamp) {
                report(path.clone());
            }
        }
        known = now;
    }
}

/// The files' stamps once they have stopped changing.
fn settled(known: &Stamps) -> Stamps {
    let mut last = stamps_of(known.keys());
    loop {
        std::thread::sleep(SETTLE);
        let now = stamps_of(known.keys());
        if now == last {
            return now;
        }
        last = now;
    }
}

fn stamps_of<'a>(files: impl IntoIterator<Item = &'a PathBuf>) -> Stamps {
    let stamp = |path: &PathBuf| {
        // A pipe's time changes as it is read, and it cannot be read again.
        let file = path.metadata().ok().filter(std::fs::Metadata::is_file);
        let stamp = file.map(|file| (file.modified().ok(), file.len()));
        (path.clone(), stamp)
    };
    files.into_iter().map(stamp).collect()
}

/// `None` if the system will not watch every folder.
fn watch_folders(files: &Stamps, triggers: &Sender<Trigger>) -> Option<RecommendedWatcher> {
    let triggers = triggers.clone();
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        // Linux reports reads too, and loading a model would prompt one for each file.
        if !event.is_ok_and(|event| event.kind.is_access()) {
            let _ = triggers.send(Trigger::Look);
        }
    })
    .ok()?;
    let folders: BTreeSet<PathBuf> = files.keys().flat_map(|file| folders_of(file)).collect();
    for folder in folders {
        watcher.watch(&folder, RecursiveMode::NonRecursive).ok()?;
    }
    Some(watcher)
}

/// The nearest folder above the file that exists, and for a link, the folder of what it names.
fn folders_of(file: &Path) -> impl Iterator<Item = PathBuf> {
    let spellings = [std::path::absolute(file), file.canonicalize()];
    (spellings.into_iter().flatten())
        .filter_map(|path| (path.ancestors().skip(1)).find_map(|above| above.canonicalize().ok()))
}
