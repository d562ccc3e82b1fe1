//! Asks `explain` about pixels: the picked one, and one that is to become the pivot.

use crate::Result;
use crate::measure::explain::{History, explain};
use crate::viewer::results::{Results, Subject};
use crate::viewer::state::{Move, Pick, State};
use crate::viewer::work::{Waker, Worker};

type Query = (Subject, [u32; 2]);

pub(super) struct Picking {
    worker: Worker<(), History>,
    /// The last query about the picked pixel.
    asked: Option<Query>,
    pivot: Option<Pick>,
    is_finding_pivot: bool,
}

impl Picking {
    pub fn spawn(waker: &Waker) -> Result<Self> {
        Ok(Self {
            worker: Worker::spawn("explaining", waker, || ())?,
            asked: None,
            pivot: None,
            is_finding_pivot: false,
        })
    }

    pub fn find_pivot(&mut self, pick: Pick) {
        self.pivot = Some(pick);
    }

    /// Makes the picked pixel be explained again, after the results were cleared.
    pub fn forget(&mut self) {
        self.asked = None;
    }

    pub fn collect(&mut self, state: &mut State, results: &mut Results) {
        // An error is dropped here: drawing fails for the same cause, and reports it.
        let Some(history) = self.worker.poll().map(Result::ok) else {
            return;
        };
        if !self.is_finding_pivot {
            results.history = history;
        } else if let Some(surface) = (history.iter())
            .flat_map(|history| &history.fragments)
            .find(|fragment| fragment.shows())
        {
            state.move_camera(Move::Pivot(surface.position.into()));
        }
    }

    pub fn dispatch(&mut self, state: &State) {
        if !self.worker.is_idle() {
            return;
        }
        let pivot = self.pivot.take();
        let Some(query) = pivot.or(state.picked).and_then(|pick| ask(state, pick)) else {
            return;
        };
        self.is_finding_pivot = pivot.is_some();
        if pivot.is_none() && self.asked.replace(query.clone()).as_ref() == Some(&query) {
            return;
        }
        let ((scene, shot), pixel) = query;
        (self.worker).start(move |()| explain(&scene, &shot.camera, &shot.settings, pixel));
    }
}

fn ask(state: &State, Pick { side, mut pixel }: Pick) -> Option<Query> {
    let mut shot = state.shots().into_iter().nth(side)?;
    if let Some(stereo) = shot.stereo.take() {
        shot.settings = stereo.eye_settings(&shot.settings).ok()?;
        pixel[0] %= shot.settings.width;
    }
    Some(((state.scene()?, shot), pixel))
}
