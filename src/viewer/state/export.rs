//! The picture as a command, and as a saved view.

use super::{Mode, Request, State};
use crate::shot::Shot;

impl State {
    /// The plain picture at rest, with its camera fixed, so that it can be drawn again.
    pub fn shot_to_save(&self) -> Option<Shot> {
        Some(Shot {
            camera: self.framed_camera()?,
            ..self.resting_shot()
        })
    }

    /// One `rasterlab render` line for each picture.
    pub(super) fn copy_command(&mut self) {
        let (Some(open), Some(camera)) = (&self.open, self.framed_camera()) else {
            return;
        };
        if Mode::STAGES.contains(&self.lab.mode) {
            return self
                .hint("Nothing was copied: no command draws a view of a stage. F12 saves it");
        }
        let shots = self.shots();
        let suffixes: &[&str] = if shots.len() > 1 {
            &["-a", "-b"]
        } else {
            &[""]
        };
        let line = |(mut shot, suffix): (Shot, &&str)| {
            shot.camera = camera;
            // The model's bare name could well be that of its texture.
            let output = format!("{}-render{suffix}.png", open.source.name());
            shot.command_line(&open.source, &self.loading, &output)
        };
        let lines: Vec<String> = shots.into_iter().zip(suffixes).map(line).collect();
        self.requests.push(Request::Copy(lines.join("\n")));
        let is_alone = self
            .playback
            .scene()
            .is_none_or(|scene| scene.is_same_as(&open.scene));
        self.hint(match self.lab.mode {
            _ if !is_alone => "Copied the command for the model alone; `animate` draws the rest",
            Mode::Single => "Copied the command that draws this picture",
            _ => "Copied the commands that draw A and B",
        });
    }
}
