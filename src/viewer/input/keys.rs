//! The keys: one table, for what they do and for the list that H shows.

use egui::{Event, InputState, Key};
use glam::DVec3;

use crate::Projection;
use crate::viewer::state::{Action, Mode, Move, State, up_axis_name};

/// Shift multiplies the walking speed by this.
const RUNNING: f64 = 4.0;

/// A row of the list.
pub(crate) struct Binding {
    pub label: &'static str,
    pub help: &'static str,
    /// Whether the keys need Ctrl, or on macOS Command.
    needs_command: bool,
    /// Empty for a row that is handled elsewhere.
    keys: &'static [(Key, Action)],
    /// What it is set to now.
    pub status: fn(&State) -> &'static str,
}

const fn row(label: &'static str, help: &'static str, keys: &'static [(Key, Action)]) -> Binding {
    Binding {
        label,
        help,
        needs_command: false,
        keys,
        status: |_| "",
    }
}

impl Binding {
    const fn with_command(mut self) -> Self {
        self.needs_command = true;
        self
    }

    const fn showing(mut self, status: fn(&State) -> &'static str) -> Self {
        self.status = status;
        self
    }
}

const fn face(turn: f64, tilt: f64) -> Action {
    Action::Move(Move::Face([turn, tilt]))
}

fn on_off(is_on: bool) -> &'static str {
    if is_on { "on" } else { "off" }
}

fn mode_among(state: &State, modes: &[Mode]) -> &'static str {
    let mode = state.lab.mode;
    if modes.contains(&mode) {
        mode.name()
    } else {
        "off"
    }
}

#[rustfmt::skip]
pub(crate) static GROUPS: [(&str, &[Binding]); 4] = [
    ("Camera", &[
        row("Drag", "Orbit", &[]),
        row("Right drag", "Pan; also middle, Shift", &[]),
        row("Wheel", "Zoom toward the pointer", &[]),
        row("Double click", "Set the pivot", &[]),
        row("Enter", "Reset", &[(Key::Enter, Action::ResetCamera)]),
        row("Home", "Show the whole model", &[(Key::Home, Action::FrameAll)]),
        row("1  3  7", "Front, right, top",
            &[(Key::Num1, face(0.0, 0.0)), (Key::Num3, face(90.0, 0.0)), (Key::Num7, face(0.0, 90.0))]),
        row("Ctrl+1  3  7", "Back, left, bottom",
            &[(Key::Num1, face(180.0, 0.0)), (Key::Num3, face(-90.0, 0.0)), (Key::Num7, face(0.0, -90.0))])
            .with_command(),
        row("5", "Projection", &[(Key::Num5, Action::SwitchProjection)])
            .showing(|state| state.shot.camera.projection.name()),
        row("9", "Isometric", &[(Key::Num9, Action::Project(Projection::Isometric))]),
        row("U", "Up axis", &[(Key::U, Action::NextUp)])
            .showing(|state| up_axis_name(state.shot.camera.up)),
        row("W A S D", "Walk; Shift runs", &[]),
        row("Q  E", "Go down, up", &[]),
        row("F", "Drag looks around", &[(Key::F, Action::ToggleWalking)])
            .showing(|state| on_off(state.is_walking)),
        row("P", "Play", &[(Key::P, Action::TogglePlaying)])
            .showing(|state| on_off(state.playback.is_playing)),
    ]),
    ("Files", &[
        row("Ctrl+O", "Open", &[(Key::O, Action::Open)]).with_command(),
        row("Left  Right", "Previous, next model",
            &[(Key::ArrowLeft, Action::Step(-1)), (Key::ArrowRight, Action::Step(1))]),
        row("R", "Reload", &[(Key::R, Action::Reload)]),
        row("F12", "Save a screenshot", &[(Key::F12, Action::Screenshot)]),
        row("Ctrl+C", "Copy as command", &[]),
        row("Ctrl+S", "Save the view", &[(Key::S, Action::SaveView)]).with_command(),
    ]),
    ("Picture", &[
        row("Space", "Back end", &[(Key::Space, Action::NextBackend)])
            .showing(|state| state.shot.backend.name()),
        row("V", "Visibility", &[(Key::V, Action::NextVisibility)])
            .showing(|state| state.shot.settings.visibility.name()),
        row("M", "Shading", &[(Key::M, Action::NextShading)])
            .showing(|state| state.shot.settings.shading.name()),
        row("X", "Anti-aliasing", &[(Key::X, Action::NextAntialiasing)])
            .showing(|state| state.shot.settings.antialiasing.name()),
        row("C", "Culling", &[(Key::C, Action::NextCull)])
            .showing(|state| state.shot.settings.cull.name()),
        row("L", "Edges", &[(Key::L, Action::ToggleEdges)])
            .showing(|state| on_off(state.shot.settings.edges.is_some())),
        row("G", "Ground grid", &[(Key::G, Action::ToggleGrid)])
            .showing(|state| on_off(state.shows.grid)),
        row("O", "Axes", &[(Key::O, Action::ToggleAxes)])
            .showing(|state| on_off(state.shows.axes)),
    ]),
    ("Laboratory", &[
        row("Click", "Explain the pixel", &[]),
        row("B", "Compare A with B", &[(Key::B, Action::NextComparison)])
            .showing(|state| mode_among(state, &Mode::COMPARISONS)),
        row("T", "View a stage", &[(Key::T, Action::NextStage)])
            .showing(|state| mode_among(state, &Mode::STAGES)),
        row("N", "Side panel", &[(Key::N, Action::TogglePanel)])
            .showing(|state| on_off(state.shows.panel)),
        row("H", "These keys", &[(Key::H, Action::ToggleKeys), (Key::F1, Action::ToggleKeys)]),
        row("Esc", "Put away", &[(Key::Escape, Action::Dismiss)]),
        row("Ctrl+Q", "Quit", &[(Key::Q, Action::Quit)]).with_command(),
    ]),
];

/// What a key press asks for.
pub(crate) fn action_of(event: &Event) -> Option<Action> {
    let (key, modifiers, repeat) = match *event {
        // egui reports the system's own shortcut for copying as this, and not as a key.
        Event::Copy => return Some(Action::CopyCommand),
        Event::Key {
            key,
            pressed: true,
            modifiers,
            repeat,
            ..
        } if !modifiers.alt => (key, modifiers, repeat),
        _ => return None,
    };
    let bindings = GROUPS.iter().flat_map(|(_, bindings)| bindings.iter());
    let (_, action) = bindings
        .filter(|binding| binding.needs_command == modifiers.command)
        .flat_map(|binding| binding.keys)
        .find(|(bound, _)| *bound == key)?;
    Some(*action).filter(|action| !repeat || matches!(action, Action::Step(_)))
}

/// Right, up and forward, in walking speeds, by the keys that are held. `held` is kept from frame
/// to frame, so that the S of Ctrl+S takes no step when Ctrl is let go first.
pub(crate) fn walking(input: &InputState, held: &mut Vec<Key>) -> Option<DVec3> {
    held.retain(|&key| input.key_down(key));
    // A tap may begin and end between two frames, so a press counts even if the key is up again.
    held.extend(input.events.iter().filter_map(|event| match *event {
        Event::Key {
            key,
            pressed: true,
            repeat: false,
            modifiers,
            ..
        } => (!modifiers.command).then_some(key),
        _ => None,
    }));
    let held = |key| f64::from(held.contains(&key));
    let axes = [(Key::D, Key::A), (Key::E, Key::Q), (Key::W, Key::S)];
    let direction = DVec3::from(axes.map(|(more, less)| held(more) - held(less)));
    let pace = if input.modifiers.shift { RUNNING } else { 1.0 };
    Some(direction.try_normalize()? * pace)
}
