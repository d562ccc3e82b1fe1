//! A lesson inside the viewer: an exercise of one of `trace`'s topics, in the stepper.

use std::sync::LazyLock;

use clap::{Command, FromArgMatches, Subcommand};
use egui::{ComboBox, Key, Label, Panel, RichText, Ui};

use super::Stepper;
use crate::course::lessons::{Lesson, Problem};
use crate::viewer::shell::{Application, RegisterTexture};
use crate::viewer::theme;
use crate::{Error, Result};

/// The name and summary of each topic that has exercises, as `trace --help` lists them.
static TOPICS: LazyLock<Vec<(String, String)>> = LazyLock::new(|| {
    let describe = |topic: &Command| {
        let summary = topic.get_about().map(ToString::to_string);
        (topic.get_name().to_owned(), summary.unwrap_or_default())
    };
    let all = command();
    all.get_subcommands()
        .map(describe)
        .filter(|(name, _)| exercise(name, 1).is_ok())
        .collect()
});

fn exercise(topic: &str, seed: u64) -> Result<Problem> {
    let words = ["trace", topic, "--exercise", &seed.to_string()];
    let mut problem = (command().try_get_matches_from(words))
        .and_then(|matches| Problem::from_arg_matches(&matches))
        .map_err(|cause| Error::Invalid(cause.to_string()))?;
    problem.set_exercise().map(|_| problem)
}

fn command() -> Command {
    Problem::augment_subcommands(Command::new("trace"))
}

pub(crate) struct Course {
    /// An index into [`TOPICS`].
    topic: usize,
    seed: u64,
    pub stepper: Stepper,
}

impl Course {
    pub fn first() -> Result<Self> {
        Self::open(0, 1)
    }

    fn open(topic: usize, seed: u64) -> Result<Self> {
        let problem = exercise(&TOPICS[topic].0, seed)?;
        Ok(Self {
            topic,
            seed,
            stepper: Stepper::new(Lesson::new(&problem)?),
        })
    }

    /// Returns whether the user stays in the lesson.
    pub fn show(&mut self, ui: &mut Ui, register: RegisterTexture) -> bool {
        let (mut topic, mut seed) = (self.topic, self.seed);
        let mut leaves =
            !ui.ctx().any_popup_open() && ui.input(|input| input.key_pressed(Key::Escape));
        let bar = Panel::top("course").exact_size(36.0);
        bar.frame(theme::panel(8, 0)).show(ui, |ui| {
            ui.horizontal_centered(|ui| {
                leaves |= ui
                    .button("Back to the model")
                    .on_hover_text("Esc")
                    .clicked();
                let list = ComboBox::from_id_salt("topic").height(600.0);
                list.selected_text(&TOPICS[topic].0).show_ui(ui, |ui| {
                    for (index, (name, summary)) in TOPICS.iter().enumerate() {
                        ui.selectable_value(&mut topic, index, name)
                            .on_hover_text(summary);
                    }
                });
                seed += u64::from(ui.button("Another problem").clicked());
                let line = format!("rasterlab trace {} --exercise {seed}", TOPICS[topic].0);
                let line = Label::new(RichText::new(line).monospace().weak());
                ui.add(line.selectable(true).truncate());
            });
        });
        if (topic, seed) != (self.topic, self.seed) {
            match Self::open(topic, seed) {
                Ok(course) => *self = course,
                Err(error) => self.stepper.fault = Some(error.to_string()),
            }
        }
        self.stepper.show(ui, register);
        !leaves
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_listed_topic_opens() {
        assert!(TOPICS.len() > 10);
        for (index, (name, _)) in TOPICS.iter().enumerate() {
            let course = Course::open(index, 2).unwrap_or_else(|error| panic!("{name}: {error}"));
            assert!(course.stepper.count() > 0, "{name}");
        }
    }
}
