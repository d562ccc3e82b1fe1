//! The viewer with no window: egui is given events, and what it would paint is read back.

mod camera;
mod files;
mod guidance;
mod laboratory;
mod objects;

use std::path::Path;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use egui::epaint::ClippedShape;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, RawInput, Rect, Shape, pos2, vec2};

use super::app::App;
use super::shell::Application;
use super::state::State;
use super::work::Waker;
use super::{Launch, theme};
use crate::shot::model::ModelSource;

/// Reached only by a test that is failing.
const TIMEOUT: Duration = Duration::from_secs(120);
/// The middle of the picture area.
const MIDDLE: Pos2 = pos2(200.0, 365.0);

/// Stands in for the shell.
struct Bench<T> {
    application: T,
    context: egui::Context,
    wakes: mpsc::Receiver<()>,
    time: f64,
    /// For the next frame.
    dropped: Vec<egui::DroppedFileHandle>,
    /// Each text of the last frame, where it is, and what it is clipped to.
    texts: Vec<(String, Rect, Rect)>,
    /// How many textures came straight from the GPU.
    registered: usize,
}

impl<T: Application> Bench<T> {
    fn around(application: impl FnOnce(Waker) -> T) -> Self {
        let (wake, wakes) = mpsc::channel();
        Self {
            application: application(Arc::new(move || wake.send(()).unwrap_or_default())),
            context: theme::context(),
            wakes,
            time: 0.0,
            dropped: Vec::new(),
            texts: Vec::new(),
            registered: 0,
        }
    }

    /// The clock moves by frames, so a slow machine changes nothing.
    fn frame(&mut self, events: Vec<Event>) {
        self.time += 0.05;
        let input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, vec2(720.0, 720.0))),
            time: Some(self.time),
            events,
            dropped_files: std::mem::take(&mut self.dropped),
            ..RawInput::default()
        };
        let mut register = |slot, _: &wgpu::Texture| {
            self.registered += 1;
            egui::TextureId::User(slot as u64)
        };
        let mut output =
            (self.context).run_ui(input, |ui| self.application.show(ui, &mut register));
        output.textures_delta.clear();
        let text_of = |ClippedShape {
                           clip_rect, shape, ..
                       }| match shape {
            Shape::Text(text) => {
                let rect = text.visual_bounding_rect();
                Some((text.galley.text().to_owned(), rect, clip_rect))
            }
            _ => None,
        };
        self.texts = output.shapes.into_iter().filter_map(text_of).collect();
    }

    #[track_caller]
    fn wait_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        self.frame(Vec::new());
        while !is_done(self) {
            let texts: Vec<_> = self.texts.iter().map(|(text, ..)| text).collect();
            assert!(start.elapsed() < TIMEOUT, "still showing {texts:#?}");
            let _ = self.wakes.recv_timeout(Duration::from_millis(20));
            self.frame(Vec::new());
        }
    }

    fn find(&self, words: &str) -> Option<Rect> {
        let found = self.texts.iter().find(|(text, ..)| text.contains(words));
        found.map(|&(_, rect, _)| rect)
    }

    #[track_caller]
    fn wait_for(&mut self, words: &str) {
        self.wait_until(|bench| bench.find(words).is_some());
    }

    fn press_with(&mut self, modifiers: Modifiers, key: Key) {
        let event = |pressed| Event::Key {
            key,
            physical_key: None,
            pressed,
            repeat: false,
            modifiers,
        };
        self.frame(vec![event(true), event(false)]);
    }

    fn press(&mut self, key: Key) {
        self.press_with(Modifiers::NONE, key);
    }

    fn drag_with(&mut self, button: PointerButton, modifiers: Modifiers, [from, to]: [Pos2; 2]) {
        let event = |pos, pressed| Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers,
        };
        self.frame(vec![Event::PointerMoved(from), event(from, true)]);
        self.frame(vec![Event::PointerMoved(to), event(to, false)]);
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.drag_with(PointerButton::Primary, Modifiers::NONE, [from, to]);
    }

    fn click(&mut self, at: Pos2) {
        self.drag(at, at);
    }

    #[track_caller]
    fn click_on(&mut self, words: &str) {
        self.wait_for(words);
        self.click(self.find(words).unwrap().center());
    }

    /// Lists scroll up and down, but nothing may run off a side.
    #[track_caller]
    fn assert_nothing_is_cut_off(&self) {
        for (text, rect, clip) in self.texts.iter().filter(|(_, rect, _)| rect.is_positive()) {
            let fits = clip.left() - 1.0 <= rect.left() && rect.right() <= clip.right() + 1.0;
            assert!(fits, "{text:?} at {rect} is cut off by {clip}");
        }
    }
}

impl Bench<App> {
    fn launch(launch: Launch) -> Self {
        let state = State::new(launch).unwrap();
        let mut bench = Self::around(|waker| App::new(state, waker).unwrap());
        bench.wait_for_picture();
        bench
    }

    fn showing(source: ModelSource) -> Self {
        Self::launch(Launch {
            models: vec![source],
            ..Launch::default()
        })
    }

    fn builtin(name: &str) -> Self {
        Self::showing(ModelSource::Builtin(name.into()))
    }

    fn file(path: &Path) -> Self {
        Self::showing(ModelSource::File(path.into()))
    }

    fn state(&self) -> &State {
        &self.application.state
    }

    fn shown(&self) -> &super::results::Shown {
        self.application.results.shown.as_ref().unwrap()
    }

    /// Until the picture is the one that the state asks for.
    #[track_caller]
    fn wait_for_picture(&mut self) {
        self.wait_until(|Self { application, .. }| {
            let job = application.results.shown.as_ref().map(|shown| &shown.job);
            job.is_some() && job == application.state.job().as_ref()
        });
    }

    /// Waits for the threads: a driver may crash if the process ends while one is inside it.
    fn close(self) {
        self.application.close();
    }
}
