//! What keys, buttons and clicks do.

use super::{Mode, Move, Pick, Request, State, Tab};
use crate::shot::Shot;
use crate::viewer::work::SameScene;
use crate::{Backend, Camera, Projection};

/// The three rasterizers that Space steps through, and that are timed side by side.
pub(crate) const BACKENDS: [Backend; 3] = [Backend::Cpu, Backend::Compute, Backend::Hardware];

pub(crate) const UP_AXES: [(&str, [f64; 3]); 6] = [
    ("+y", [0.0, 1.0, 0.0]),
    ("+z", [0.0, 0.0, 1.0]),
    ("+x", [1.0, 0.0, 0.0]),
    ("-y", [0.0, -1.0, 0.0]),
    ("-z", [0.0, 0.0, -1.0]),
    ("-x", [-1.0, 0.0, 0.0]),
];

pub(crate) fn up_axis_name(up: [f64; 3]) -> &'static str {
    let axis = UP_AXES.iter().find(|(_, axis)| *axis == up);
    axis.map_or("other", |(name, _)| name)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Action {
    Move(Move),
    ResetCamera,
    FrameAll,
    Project(Projection),
    SwitchProjection,
    SetUp([f64; 3]),
    NextUp,
    ToggleWalking,
    TogglePlaying,

    NextBackend,
    NextVisibility,
    NextShading,
    NextAntialiasing,
    NextCull,
    ToggleEdges,
    ToggleGrid,
    ToggleAxes,

    SetMode(Mode),
    NextComparison,
    NextStage,
    Pick(Pick),
    Pivot(Pick),
    Benchmark,

    /// To the next model, or with -1 the one before.
    Step(isize),
    Open,
    Reload,
    Screenshot,
    CopyCommand,
    SaveView,

    ShowTab(Tab),
    TogglePanel,
    ToggleKeys,
    /// Closes the key list, else the message, else the picked pixel, else stops walking.
    Dismiss,
    Quit,
}

/// The value after `current`; the first, after the last or one that is not listed.
fn next<T: Copy + PartialEq>(values: &[T], current: T) -> T {
    let index = values.iter().position(|&value| value == current);
    values[index.map_or(0, |index| (index + 1) % values.len())]
}

impl State {
    pub fn apply(&mut self, action: Action) {
        use crate::{Antialiasing, Cull, Shading, Visibility};
        let (camera, settings) = (&mut self.shot.camera, &mut self.shot.settings);
        match action {
            Action::Move(step) => self.move_camera(step),
            Action::ResetCamera => {
                *camera = Camera {
                    up: camera.up,
                    ..self.home
                }
            }
            Action::FrameAll => {
                (camera.eye, camera.target, camera.world_to_camera) = (None, None, None)
            }
            Action::Project(projection) => self.project(projection),
            Action::SwitchProjection => match camera.projection {
                Projection::Perspective => self.project(Projection::Orthographic),
                _ => self.project(Projection::Perspective),
            },
            Action::SetUp(up) => {
                (camera.up, self.shot.has_up) = (up, true);
                self.apply(Action::FrameAll);
            }
            Action::NextUp => {
                let up = next(&UP_AXES.map(|(_, axis)| axis), camera.up);
                self.apply(Action::SetUp(up));
            }
            Action::ToggleWalking => self.toggle_walking(),
            Action::TogglePlaying => self.playback.is_playing ^= true,

            Action::NextBackend => self.shot.backend = next(&BACKENDS, self.shot.backend),
            Action::NextVisibility => {
                settings.visibility = next(Visibility::ALL, settings.visibility);
            }
            Action::NextShading => settings.shading = next(Shading::ALL, settings.shading),
            Action::NextAntialiasing => {
                settings.antialiasing = next(Antialiasing::ALL, settings.antialiasing);
            }
            Action::NextCull => settings.cull = next(Cull::ALL, settings.cull),
            Action::ToggleEdges => settings.edges = settings.edges.xor(Some([0; 3])),
            Action::ToggleGrid => self.shows.grid ^= true,
            Action::ToggleAxes => self.shows.axes ^= true,

            Action::SetMode(mode) => self.set_mode(mode),
            Action::NextComparison => self.next_mode(&Mode::COMPARISONS),
            Action::NextStage => self.next_mode(&Mode::STAGES),
            Action::Pick(pick) => self.pick(pick),
            Action::Pivot(pick) => self.requests.push(Request::FindPivot(pick)),
            Action::Benchmark => self.requests.push(Request::Benchmark),

            Action::Step(by) => {
                let source = self.playlist.step(by).cloned();
                self.requests.extend(source.map(Request::Load));
            }
            Action::Open => self.requests.push(Request::AskForFiles),
            Action::Reload => (self.requests).push(Request::Load(self.playlist.current().clone())),
            Action::Screenshot => self.requests.push(Request::Screenshot),
            Action::CopyCommand => self.copy_command(),
            Action::SaveView => self.requests.push(Request::SaveView),

            Action::ShowTab(tab) => (self.tab, self.shows.panel) = (tab, true),
            Action::TogglePanel => self.shows.panel ^= true,
            Action::ToggleKeys => self.shows.keys ^= true,
            Action::Dismiss => self.dismiss(),
            Action::Quit => self.requests.push(Request::Quit),
        }
    }

    fn project(&mut self, projection: Projection) {
        let is_oblique = |camera: &Camera| camera.shear() != glam::DVec2::ZERO;
        let before = self.shot.camera;
        // Leaving isometric or the like keeps its direction of view.
        if before.set_direction().is_some() || before.world_to_camera.is_some() {
            self.pin_camera();
        }
        if projection != Projection::Perspective {
            self.drop_intrinsics();
        }
        let camera = &mut self.shot.camera;
        camera.projection = projection;
        if projection == Projection::Perspective {
            camera.near = camera.near.filter(|&near| near > 0.0);
        }
        // An oblique projection is meant to show the front undistorted.
        if is_oblique(camera) && !is_oblique(&before) && camera.eye.is_some() {
            self.move_camera(Move::Face([0.0, 0.0]));
        }
    }

    /// Replaces any intrinsics by the field of view that shows as much.
    pub fn drop_intrinsics(&mut self) {
        if let Some(lens) = self.shot.camera.intrinsics.take() {
            let half_height = f64::from(self.shot.settings.height) / 2.0 / lens.focal[1];
            self.shot.camera.fov = 2.0 * half_height.atan().to_degrees();
        }
    }

    fn toggle_walking(&mut self) {
        self.is_walking ^= true;
        if self.is_walking {
            // In a parallel projection, a step forward would change nothing.
            self.project(Projection::Perspective);
            let hint = "Walking: W A S D move, Q and E go down and up, a drag looks around";
            self.post(hint.into(), false);
        }
    }

    /// Steps through the modes, and after the last returns to the plain picture.
    fn next_mode(&mut self, modes: &[Mode]) {
        self.set_mode(next(&[modes, &[Mode::Single]].concat(), self.lab.mode));
        if self.shows.panel {
            self.tab = Tab::Lab;
        }
    }

    fn set_mode(&mut self, mode: Mode) {
        // In the painter's order, Play replays the polygons and not the animation.
        if (mode == Mode::PainterOrder) != (self.lab.mode == Mode::PainterOrder) {
            self.playback.is_playing = false;
        }
        self.lab.mode = mode;
    }

    fn pick(&mut self, pick: Pick) {
        if self.is_stereo() {
            let hint = "In stereo a pixel has two histories; turn stereo off to see one";
            self.post(hint.into(), false);
        } else {
            self.picked = Some(pick);
            // Opening the panel would resize the picture under the pixel; a card shows instead.
            self.tab = Tab::Pixel;
        }
    }

    /// One `rasterlab render` line for each picture.
    fn copy_command(&mut self) {
        let (Some(open), Some(camera)) = (&self.open, self.framed_camera()) else {
            return;
        };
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
        let is_alone = self.scene() == Some(SameScene(open.scene.clone()));
        let text = match self.lab.mode {
            _ if !is_alone => "Copied the command for the model alone; `animate` draws the rest",
            Mode::Single => "Copied the command that draws this picture",
            mode if mode.sides() > 1 => "Copied the commands that draw the two pictures",
            _ => "Copied the command for the plain picture; F12 saves this view of a stage",
        };
        self.post(text.into(), false);
    }

    fn dismiss(&mut self) {
        if self.shows.keys {
            self.shows.keys = false;
        } else if self.message.take().is_none() && self.picked.take().is_none() {
            self.is_walking = false;
        }
    }
}
