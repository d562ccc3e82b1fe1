//! The window of `trace --show`: an algorithm's table beside its plot, a step at a time.

mod course;
mod plot;
mod table;

use egui::{
    Align, Button, CentralPanel, Event, Key, Label, Layout, Panel, RichText, Slider, Ui, vec2,
};

use super::shell::{Application, RegisterTexture};
use super::theme;
use crate::base::text::thousands;
use crate::course::lessons::{Lesson, Run};
pub(super) use course::Course;
use plot::Plot;
use table::Table;

/// Playing takes this many steps in a second, or more to end within `LONGEST_PLAY` seconds.
const LEAST_PACE: f64 = 2.0;
const LONGEST_PLAY: f64 = 20.0;

pub(super) struct Stepper {
    lesson: Lesson,
    /// Which of the lesson's algorithms is shown.
    run: usize,
    /// How many of its steps have been taken.
    shown: usize,
    /// While it plays: when that began, and at which step.
    playing: Option<(f64, usize)>,
    /// Why the last drag or plot failed.
    fault: Option<String>,
    plot: Plot,
    table: Table,
}

#[derive(Clone, Copy)]
enum Control {
    First,
    Back,
    Play,
    Forward,
    Last,
}

/// Each with its button's label, its key and its tooltip.
#[rustfmt::skip]
const CONTROLS: [(Control, &str, Key, &str); 5] = [
    (Control::First, "Start", Key::Home, "Before the first step (Home)"),
    (Control::Back, "Back", Key::ArrowLeft, "One step back (Left)"),
    (Control::Play, "Play", Key::Space, "Play or pause (Space)"),
    (Control::Forward, "Forward", Key::ArrowRight, "One step forward (Right)"),
    (Control::Last, "End", Key::End, "After the last step (End)"),
];

impl Stepper {
    pub fn new(lesson: Lesson) -> Self {
        Self {
            shown: lesson.runs()[0]
                .step_count()
                .min(usize::from(!lesson.hides_ahead)),
            lesson,
            run: 0,
            playing: None,
            fault: None,
            plot: Plot::default(),
            table: Table::default(),
        }
    }

    fn current(&self) -> &Run {
        &self.lesson.runs()[self.run]
    }

    fn count(&self) -> usize {
        self.current().step_count()
    }

    fn go_to(&mut self, step: usize) {
        (self.shown, self.playing) = (step.min(self.count()), None);
    }

    fn operate(&mut self, control: Control, now: f64) {
        match control {
            Control::First => self.go_to(0),
            Control::Back => self.go_to(self.shown.saturating_sub(1)),
            Control::Forward => self.go_to(self.shown + 1),
            Control::Last => self.go_to(usize::MAX),
            Control::Play if self.playing.is_some() => self.playing = None,
            Control::Play if self.shown == self.count() => self.playing = Some((now, 0)),
            Control::Play => self.playing = Some((now, self.shown)),
        }
    }

    fn take_keys(&mut self, ui: &Ui) {
        super::input::keep_focus_for_text(ui.ctx());
        for event in ui.input(|input| input.events.clone()) {
            let Event::Key {
                key,
                pressed: true,
                modifiers,
                ..
            } = event
            else {
                continue;
            };
            if let Some(&(control, ..)) = CONTROLS.iter().find(|control| control.2 == key) {
                self.operate(control, ui.ctx().time());
            } else if key == Key::H {
                self.lesson.hides_ahead ^= true;
            } else if key == Key::Q && modifiers.command {
                ui.ctx().send_viewport_cmd(egui::ViewportCommand::Close);
            }
        }
    }

    fn play(&mut self, ui: &Ui) {
        let Some((since, first)) = self.playing else {
            return;
        };
        let pace = (self.count() as f64 / LONGEST_PLAY).max(LEAST_PACE);
        let due = (ui.ctx().time() - since) * pace;
        self.shown = first + due as usize;
        if self.shown >= self.count() {
            self.go_to(usize::MAX);
        } else {
            (ui.ctx()).request_repaint_after_secs(((1.0 - due.fract()) / pace) as f32);
        }
    }

    fn heading(&mut self, ui: &mut Ui) {
        let before = self.run;
        for (index, run) in self.lesson.runs().iter().enumerate() {
            ui.selectable_value(&mut self.run, index, &run.algorithm);
        }
        if self.run != before {
            self.go_to(self.shown);
        }
        ui.separator();
        let text = match &self.fault {
            Some(fault) => RichText::new(fault).color(theme::ERROR),
            None => RichText::new(self.lesson.title()).strong(),
        };
        ui.add(Label::new(text).truncate());
    }

    fn controls(&mut self, ui: &mut Ui) {
        for (control, label, _, help) in CONTROLS {
            let is_pause = matches!(control, Control::Play) && self.playing.is_some();
            let button = Button::new(if is_pause { "Pause" } else { label });
            if (ui.add(button.min_size(vec2(56.0, 0.0))).on_hover_text(help)).clicked() {
                self.operate(control, ui.ctx().time());
            }
        }
        (ui.checkbox(&mut self.lesson.hides_ahead, "Hide ahead"))
            .on_hover_text("Keep back later rows and the answer (H)");
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if !self.plot.handles.is_empty() {
                ui.weak("Drag the ringed points");
                ui.separator();
            }
            // Padded, so that the slider keeps its length.
            let [done, all] = [self.shown, self.count()].map(|count| thousands(count as u64));
            ui.monospace(format!("step {done:>width$} of {all}", width = all.len()));
            let mut step = self.shown;
            ui.spacing_mut().slider_width = ui.available_width() - 8.0;
            if (ui.add(Slider::new(&mut step, 0..=self.count()).show_value(false))).changed() {
                self.go_to(step);
            }
        });
    }
}

impl Application for Stepper {
    fn release_device(&mut self) {
        self.plot = Plot::default();
    }

    fn show(&mut self, ui: &mut Ui, _: RegisterTexture) {
        self.take_keys(ui);
        self.play(ui);
        (Panel::top("heading").exact_size(36.0))
            .frame(theme::panel(8, 0))
            .show(ui, |ui| ui.horizontal_centered(|ui| self.heading(ui)));
        (Panel::bottom("controls").exact_size(40.0))
            .frame(theme::panel(8, 0))
            .show(ui, |ui| ui.horizontal_centered(|ui| self.controls(ui)));
        let width = ui.available_width();
        (Panel::right("table")
            .default_size(self.table_width(ui).clamp(0.42 * width, 0.52 * width)))
        .size_range(0.2 * width..=0.7 * width)
        .frame(theme::panel(10, 8))
        .show(ui, |ui| self.table(ui));
        CentralPanel::no_frame().show(ui, |ui| self.plot(ui));
    }

    fn title(&self) -> String {
        let (algorithm, count) = (&self.current().algorithm, self.count());
        format!("{algorithm} - step {} of {count} - rasterlab", self.shown)
    }
}
