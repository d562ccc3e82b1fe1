//! Asks `explain` about pixels: the picked one, and those whose surface is wanted.

use std::collections::VecDeque;

use glam::DVec3;

use crate::Result;
use crate::measure::explain::{Fragment, History, explain};
use crate::viewer::results::Results;
use crate::viewer::state::{Move, Pick, Purpose, State};
use crate::viewer::work::{Subject, Waker, Worker};

type Query = (Subject, [u32; 2]);

pub(super) struct Picking {
    worker: Worker<(), History>,
    /// What the thread is working on; with no purpose, the picked pixel's history.
    task: Option<(Query, Option<Purpose>)>,
    probes: VecDeque<(Query, Purpose)>,
    /// The last query about the picked pixel that was answered, or failed.
    answered: Option<Query>,
}

impl Picking {
    pub fn spawn(waker: &Waker) -> Result<Self> {
        Ok(Self {
            worker: Worker::spawn("explaining", waker, || ())?,
            task: None,
            probes: VecDeque::new(),
            answered: None,
        })
    }

    pub fn probe(&mut self, state: &State, pick: Pick, purpose: Purpose) {
        // Of the wheel's many notches, only the last matters.
        self.probes.retain(|(_, waiting)| *waiting != Purpose::Zoom);
        self.probes
            .extend(state.subject_of(pick).map(|query| (query, purpose)));
    }

    pub fn collect(&mut self, state: &mut State, results: &mut Results) {
        let done = self
            .worker
            .poll()
            .and_then(|history| Some((history, self.task.take()?)));
        let Some((history, (query, purpose))) = done else {
            return;
        };
        // An error is dropped here: drawing fails for the same cause, and reports it.
        let (history, (scene, shot)) = (history.ok(), &query.0);
        let is_same_model = (state.open.as_ref()).is_some_and(|open| open.label == scene.model);
        if let (Some(history), Some(purpose), true) = (&history, purpose, is_same_model) {
            let surface = history.fragments.iter().find(|fragment| fragment.shows());
            use_surface(state, surface, purpose, shot.camera.eye);
        }
        // A click both selects and picks, and one answer serves for both.
        if purpose.is_none() || picked_query(state).as_ref() == Some(&query) {
            results.history = history.map(|history| (query.0.clone(), history));
            self.answered = Some(query);
        }
    }

    pub fn dispatch(&mut self, state: &State) {
        if self.task.is_some() {
            return;
        }
        self.task = match self.probes.pop_front() {
            Some((query, purpose)) => Some((query, Some(purpose))),
            None => (picked_query(state).filter(|query| self.answered.as_ref() != Some(query)))
                .map(|query| (query, None)),
        };
        if let Some((((scene, shot), pixel), _)) = self.task.clone() {
            (self.worker).start(move |()| explain(&scene, &shot.camera, &shot.settings, pixel));
        }
    }
}

fn picked_query(state: &State) -> Option<Query> {
    state.subject_of(state.picked?)
}

/// `eye` is where the surface was seen from.
fn use_surface(
    state: &mut State,
    surface: Option<&Fragment>,
    purpose: Purpose,
    eye: Option<[f64; 3]>,
) {
    match (purpose, surface) {
        (Purpose::Pivot, Some(surface)) => state.move_camera(Move::Pivot(surface.position.into())),
        (Purpose::Pivot, None) => {}
        (Purpose::Zoom, _) => {
            // The wheel may have gone on since.
            let moved = (eye.zip(state.shot.camera.eye))
                .map_or(0.0, |(then, now)| DVec3::from(then).distance(now.into()));
            state.zoom_on_to(surface.map(|surface| f64::from(surface.depth) - moved));
        }
        (Purpose::Select { extends }, _) => {
            let index = surface.and_then(|surface| state.object_with_id(surface.object));
            state.select(index, extends);
        }
    }
}
