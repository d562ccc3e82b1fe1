//! What keys, buttons and clicks do.

use super::{Mode, Move, Names, Pick, Purpose, Request, SECTION_SIDES, State, Tab};
use crate::{Antialiasing, Backend, Camera, Cull, Projection, Shading, Visibility};

/// Once the eye is this near the target, in diagonals of the model, the wheel looks for a surface
/// beyond it.
const NEAR_PIVOT: f64 = 0.1;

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

/// `None` leaves it to the window.
pub(crate) fn antialiasing_choices() -> Vec<Option<Antialiasing>> {
    let chosen = Antialiasing::ALL.iter().copied().map(Some);
    [None].into_iter().chain(chosen).collect()
}

pub(crate) fn antialiasing_name(choice: Option<Antialiasing>) -> &'static str {
    choice.map_or("msaa4 at rest", Antialiasing::name)
}

/// What a key steps through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setting {
    Backend,
    Visibility,
    Shading,
    Antialiasing,
    Cull,
    Up,
    FileCamera,
    Section,
    Comparison,
    Stage,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Action {
    /// To the next value, or with -1 the one before.
    Cycle(Setting, isize),

    Move(Move),
    /// A move of the wheel, over this pixel.
    Zoom(Move, Option<Pick>),
    ResetCamera,
    FrameAll,
    Project(Projection),
    SwitchProjection,
    SetUp([f64; 3]),
    ToggleWalking,
    TogglePlaying,

    ToggleEdges,
    ToggleGrid,
    ToggleAxes,

    /// Adds the object in this pixel to the selection, or takes it out.
    ExtendSelection(Pick),
    Hide,
    Isolate,
    ShowAll,
    FrameSelected,
    ToggleExploded,
    Search,

    SetMode(Mode),
    /// Explains the pixel, and selects its object.
    Pick(Pick),
    Pivot(Pick),
    JumpToDifference(isize),
    Benchmark,
    OpenLesson,

    /// To the next model, or with -1 the one before.
    Step(isize),
    Open,
    Reload,
    Screenshot {
        has_labels: bool,
    },
    ExportTurntable,
    CopyCommand,
    SaveView,

    ShowTab(Tab),
    TogglePanel,
    ToggleKeys,
    /// Closes the key list, else the message, else the picked pixel and the selection, else stops
    /// walking.
    Dismiss,
    Quit,
}

impl Action {
    /// What its key does with Shift.
    pub fn shifted(self) -> Self {
        match self {
            Self::Cycle(setting, by) => Self::Cycle(setting, -by),
            Self::JumpToDifference(by) => Self::JumpToDifference(-by),
            Self::Hide => Self::Isolate,
            Self::Screenshot { .. } => Self::Screenshot { has_labels: true },
            other => other,
        }
    }
}

/// The value `by` places after `current`, wrapping round; the first, after one that is not listed.
fn cycled<T: Copy + PartialEq>(values: &[T], current: T, by: isize) -> T {
    let index = values.iter().position(|&value| value == current);
    let next = |index: usize| (index as isize + by).rem_euclid(values.len() as isize) as usize;
    values[index.map_or(0, next)]
}

impl State {
    pub fn apply(&mut self, action: Action) {
        let (camera, settings) = (&mut self.shot.camera, &mut self.shot.settings);
        match action {
            Action::Cycle(setting, by) => self.cycle(setting, by),

            Action::Move(step) => self.move_camera(step),
            Action::Zoom(step, pick) => self.zoom(step, pick),
            Action::ResetCamera => {
                // The up axis stays as the user chose it, unless it came with a file's camera.
                let up = self
                    .file_camera
                    .as_ref()
                    .map_or(camera.up, |_| self.home.up);
                *camera = Camera { up, ..self.home };
            }
            Action::FrameAll => self.frame_all(),
            Action::Project(projection) => self.project(projection),
            Action::SwitchProjection => match camera.projection {
                Projection::Perspective => self.project(Projection::Orthographic),
                _ => self.project(Projection::Perspective),
            },
            Action::SetUp(up) => {
                self.frame_all();
                (self.shot.camera.up, self.shot.has_up) = (up, true);
            }
            Action::ToggleWalking => self.toggle_walking(),
            Action::TogglePlaying => self.playback.is_playing ^= true,

            Action::ToggleEdges => settings.edges = settings.edges.xor(Some([0; 3])),
            Action::ToggleGrid => self.shows.grid ^= true,
            Action::ToggleAxes => self.shows.axes ^= true,

            Action::ExtendSelection(pick) => self.probe(pick, Purpose::Select { extends: true }),
            // With nothing to hide, H lists the keys.
            Action::Hide if self.selected.is_empty() => self.shows.keys ^= true,
            Action::Isolate | Action::FrameSelected if self.selected.is_empty() => {
                self.hint("Click an object first, in the picture or in the Objects tab");
            }
            Action::Hide => self.hide_selected(),
            Action::Isolate => self.isolate_selected(),
            Action::ShowAll => self.show_all(),
            Action::FrameSelected => self.frame_selected(),
            Action::ToggleExploded => {
                let amount = &mut self.shot.selection.explode;
                *amount = if *amount == 0.0 { 1.0 } else { 0.0 };
            }
            Action::Search => {
                self.apply(Action::ShowTab(Tab::Objects));
                self.requests.push(Request::FocusSearch);
            }

            Action::SetMode(mode) => self.set_mode(mode),
            Action::Pick(pick) => self.pick(pick),
            Action::Pivot(pick) => self.probe(pick, Purpose::Pivot),
            Action::JumpToDifference(by) => self.requests.push(Request::JumpToDifference(by)),
            Action::Benchmark => self.requests.push(Request::Benchmark),
            Action::OpenLesson => self.requests.push(Request::OpenLesson),

            Action::Step(by) => {
                let source = self.playlist.step(by).cloned();
                self.requests.extend(source.map(Request::Load));
            }
            Action::Open => self.requests.push(Request::AskForFiles),
            Action::Reload => (self.requests).push(Request::Load(self.playlist.current().clone())),
            Action::Screenshot { has_labels } => {
                self.requests.push(Request::Screenshot { has_labels })
            }
            Action::ExportTurntable => self.requests.push(Request::ExportTurntable),
            Action::CopyCommand => self.copy_command(),
            Action::SaveView => self.requests.push(Request::SaveView),

            Action::ShowTab(tab) => (self.tab, self.shows.panel) = (tab, true),
            Action::TogglePanel => self.shows.panel ^= true,
            Action::ToggleKeys => self.shows.keys ^= true,
            Action::Dismiss => self.dismiss(),
            Action::Quit => self.requests.push(Request::Quit),
        }
    }

    fn cycle(&mut self, setting: Setting, by: isize) {
        let settings = &mut self.shot.settings;
        match setting {
            Setting::Backend => self.shot.backend = cycled(&BACKENDS, self.shot.backend, by),
            Setting::Visibility => {
                settings.visibility = cycled(Visibility::ALL, settings.visibility, by)
            }
            Setting::Shading => settings.shading = cycled(Shading::ALL, settings.shading, by),
            Setting::Cull => settings.cull = cycled(Cull::ALL, settings.cull, by),
            Setting::Antialiasing => {
                self.set_antialiasing(cycled(&antialiasing_choices(), self.antialiasing(), by));
            }
            Setting::Up => {
                let up = cycled(&UP_AXES.map(|(_, axis)| axis), self.shot.camera.up, by);
                self.apply(Action::SetUp(up));
            }
            Setting::FileCamera => {
                let names = self.open.as_ref().map(|open| open.model.cameras());
                let names = Names(names.unwrap_or_default());
                if !names.0.is_empty() {
                    let index = cycled(&names.choices(), names.find(self.file_camera_name()), by);
                    self.look_through(index.map(|index| names.argument(index)));
                }
            }
            Setting::Section => {
                self.set_section_side(cycled(&SECTION_SIDES, self.section_side(), by))
            }
            Setting::Comparison => self.cycle_mode(&Mode::COMPARISONS, by),
            Setting::Stage => self.cycle_mode(&Mode::STAGES, by),
        }
    }

    fn frame_all(&mut self) {
        if self.file_camera.is_some() {
            self.look_through(None);
        }
        let camera = &mut self.shot.camera;
        (camera.eye, camera.target, camera.world_to_camera) = (None, None, None);
    }

    /// Each notch covers a share of the way to the target, so the wheel would stall there.
    fn zoom(&mut self, step: Move, pick: Option<Pick>) {
        self.move_camera(step);
        let is_inward = matches!(step, Move::Zoom { factor, .. } if factor < 1.0);
        if let (Some(pick), Some(distance), true) = (pick, self.perspective_distance(), is_inward)
            && distance < NEAR_PIVOT * self.model_size()
        {
            self.probe(pick, Purpose::Zoom);
        }
    }

    /// Moves the target out to the surface that the wheel points at, which is `depth` from the eye.
    pub fn zoom_on_to(&mut self, depth: Option<f64>) {
        let depth = depth.unwrap_or(NEAR_PIVOT * self.model_size());
        if self
            .perspective_distance()
            .is_some_and(|distance| depth > 2.0 * distance)
        {
            self.move_camera(Move::Refocus(depth));
        }
    }

    /// From the eye to the target. In a parallel projection that is a scale, and not a distance.
    fn perspective_distance(&self) -> Option<f64> {
        let camera = Some(self.shot.camera).filter(|c| c.projection == Projection::Perspective)?;
        Some(glam::DVec3::from(camera.eye?).distance(camera.target?.into()))
    }

    fn probe(&mut self, pick: Pick, purpose: Purpose) {
        self.requests.push(Request::Probe(pick, purpose));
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
            self.hint(hint);
        }
    }

    /// Steps through the modes, and after the last returns to the plain picture.
    fn cycle_mode(&mut self, modes: &[Mode], by: isize) {
        self.set_mode(cycled(
            &[modes, &[Mode::Single]].concat(),
            self.lab.mode,
            by,
        ));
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
            return self.hint("In stereo a pixel has two histories; turn stereo off to see one");
        }
        self.picked = Some(pick);
        self.probe(pick, Purpose::Select { extends: false });
        // The panel is not opened, which would resize the picture under the pixel; a card shows.
        if self.tab != Tab::Objects {
            self.tab = Tab::Pixel;
        }
    }

    fn dismiss(&mut self) {
        if self.shows.keys {
            self.shows.keys = false;
        } else if self.message.take().is_none() {
            let had_selection = !std::mem::take(&mut self.selected).is_empty();
            self.is_walking &= self.picked.take().is_some() || had_selection;
        }
    }
}
