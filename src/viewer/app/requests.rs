//! Carries out the state's requests for I/O: files, dialogs, the clipboard and the terminal.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui::{Context, ViewportCommand};

use super::App;
use crate::report::terminal;
use crate::shot::Shot;
use crate::shot::model::{EXTENSIONS, ModelSource};
use crate::viewer::state::Request;
use crate::viewer::work::write_numbered;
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
            Request::Screenshot => {
                if let (Some(job), Some(stem)) = (self.state.job(), self.file_stem()) {
                    self.drawing.screenshot(job, self.state.lab.divider, stem);
                }
            }
            Request::Benchmark => {
                let benchmark = &mut self.results.benchmark;
                if let (Some(subject), true) = (self.state.subject(), benchmark.waiting.is_empty())
                {
                    benchmark.subject = Some(subject);
                    benchmark.waiting.extend(Backend::ALL);
                    benchmark.rows.clear();
                }
            }
            Request::FindPivot(pick) => self.picking.find_pivot(pick),
            Request::Print(text) => terminal::note(text),
            Request::Quit => context.send_viewport_cmd(ViewportCommand::Close),
        }
    }

    /// What screenshots and saved views are named after.
    fn file_stem(&self) -> Option<PathBuf> {
        Some(self.folder.join(self.state.open.as_ref()?.source.name()))
    }

    fn save_view(&mut self) {
        let (Some(stem), Some(camera)) = (self.file_stem(), self.state.framed_camera()) else {
            return;
        };
        let shot = Shot {
            camera,
            ..self.state.shot.clone()
        };
        match write_numbered(&stem, "toml", |path| shot.save(path)) {
            Ok(path) => {
                let path = path.display();
                (self.state).say(format!(
                    "Saved the view; pass it to any command as --view {path}"
                ));
            }
            Err(error) => self.state.fail(&error),
        }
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
