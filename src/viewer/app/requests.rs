//! Carries out the state's requests for I/O: files, dialogs, the clipboard and the terminal.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui::{Context, ViewportCommand};

use super::App;
use crate::report::terminal;
use crate::shot::model::{EXTENSIONS, ModelSource};
use crate::viewer::results::Benchmark;
use crate::viewer::state::{Mode, Pick, Request, Tab};
use crate::viewer::stepper::Course;
use crate::viewer::work::{Screenshot, Turntable, write_numbered};
use crate::{Backend, Error};

/// rfd gives the same answer for "cancelled" and "there is no dialog", but nobody cancels this fast.
const MIN_DIALOG_TIME: Duration = Duration::from_millis(400);

impl App {
    pub(super) fn run_requests(&mut self, context: &Context) {
        while !self.state.requests.is_empty() {
            for request in std::mem::take(&mut self.state.requests) {
                self.run(request, context);
            }
        }
    }

    fn run(&mut self, request: Request, context: &Context) {
        match request {
            Request::Load(source) => self.loader.request(source),
            Request::AskForFiles => self.ask_for_files(),
            Request::Copy(text) => {
                // The terminal gets it too, for where there is no clipboard.
                if let Err(error) = terminal::print(&text) {
                    self.state.fail(&error);
                }
                context.copy_text(text);
            }
            Request::SaveView => self.save_view(),
            Request::Screenshot { has_labels } => {
                if let (Some(job), Some(stem)) = (self.state.job(), self.file_stem()) {
                    let divider = self.state.lab.divider;
                    self.drawing.screenshot(
                        Screenshot {
                            job,
                            divider,
                            has_labels,
                        },
                        stem,
                    );
                }
            }
            Request::ExportTurntable => self.export_turntable(),
            Request::CancelExport => self.exporter.cancel(),
            Request::Benchmark => {
                self.results.benchmark = self.state.subject().map(|subject| Benchmark {
                    subject,
                    waiting: Backend::ALL.iter().copied().collect(),
                    rows: Vec::new(),
                });
            }
            Request::Probe(pick, purpose) => self.picking.probe(&self.state, pick, purpose),
            Request::JumpToDifference(by) => self.jump_to_difference(by),
            Request::OpenLesson => match Course::first() {
                Ok(course) => self.course = Some(course),
                Err(error) => self.state.fail(&error),
            },
            Request::FocusSearch => self.panels.focus_search(),
            Request::Print(text) => terminal::note(text),
            Request::Quit => context.send_viewport_cmd(ViewportCommand::Close),
        }
    }

    /// What screenshots and saved views are named after.
    fn file_stem(&self) -> Option<PathBuf> {
        Some(self.folder.join(self.state.open.as_ref()?.source.name()))
    }

    fn save_view(&mut self) {
        let (Some(stem), Some(shot)) = (self.file_stem(), self.state.shot_to_save()) else {
            return;
        };
        let model = self.state.open.as_ref().map(|open| &open.source);
        match write_numbered(&stem, "toml", |path| {
            shot.save(path, model, &self.state.loading)
        }) {
            Ok(path) => (self.state).say(format!(
                "Saved the view; `rasterlab {}` opens it again",
                path.display()
            )),
            Err(error) => self.state.fail(&error),
        }
    }

    fn export_turntable(&mut self) {
        if let (Some(stem), Some(scene)) = (self.file_stem(), self.state.scene()) {
            let (scene, shot, clip) = (scene.scene, self.state.resting_shot(), self.state.clip());
            self.exporter.start(Turntable { scene, shot, clip }, stem);
        }
    }

    /// Picks a ringed pixel, which the Pixel tab then magnifies and explains.
    fn jump_to_difference(&mut self, by: isize) {
        let state = &mut self.state;
        let spots = self
            .results
            .findings()
            .map_or(&[][..], |findings| &findings.spots);
        if spots.is_empty() {
            return state.hint(match state.lab.mode {
                Mode::Difference => "No pixel differs",
                _ => "Press B for the difference view first",
            });
        }
        let (count, side) = (
            spots.len() as isize,
            state.picked.map_or(0, |pick| pick.side),
        );
        let current = spots
            .iter()
            .position(|spot| Some(spot.pixel) == state.picked.map(|pick| pick.pixel));
        let next = current
            .map_or(by.min(0), |index| index as isize + by)
            .rem_euclid(count);
        (state.picked, state.tab) = (
            Some(Pick {
                side,
                pixel: spots[next as usize].pixel,
            }),
            Tab::Pixel,
        );
    }

    fn ask_for_files(&mut self) {
        if !self.dialog.is_idle() {
            return;
        }
        let extensions = EXTENSIONS.iter().chain(&["gz", "toml"]);
        let extensions: Vec<_> = extensions
            .flat_map(|end| [end.to_string(), end.to_uppercase()])
            .collect();
        let mut dialog = rfd::AsyncFileDialog::new()
            .set_title("Open models or a saved view")
            .add_filter("Models and saved views", &extensions);
        if let ModelSource::File(path) = self.state.playlist.current()
            && let Ok(path) = std::path::absolute(path)
            && let Some(folder) = path.parent()
        {
            dialog = dialog.set_directory(folder);
        }
        // macOS wants the dialog made on this thread; any thread may wait for it.
        let (start, answer) = (Instant::now(), dialog.pick_files());
        self.dialog
            .start(move |()| match pollster::block_on(answer) {
                None if start.elapsed() < MIN_DIALOG_TIME => Err(Error::Unavailable(
                    "no file dialog opened; install zenity or an XDG desktop portal, or type the \
                 path in the Model tab"
                        .into(),
                )),
                files => Ok((files.iter().flatten())
                    .map(|file| file.path().to_owned())
                    .collect()),
            });
    }
}
