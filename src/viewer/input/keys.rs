//! The keys: one table, for what they do and for the list that F1 shows.

use egui::{Event, InputState, Key};
use glam::DVec3;

use crate::Projection;
use crate::base::text::safe;
use crate::viewer::state::{
    Action, Message, Mode, Move, Setting, State, antialiasing_name, section_side_name, up_axis_name,
};

/// Shift multiplies the walking speed by this.
const RUNNING: f64 = 4.0;

/// A row of the list.
pub(crate) struct Binding {
    pub label: &'static str,
    pub help: &'static str,
    /// Whether the keys need Ctrl (on macOS Command), and Alt. Shift is left to [`Action::shifted`].
    needs_command: bool,
    needs_alt: bool,
    /// Empty for a row that is handled elsewhere.
    keys: &'static [(Key, Action)],
    /// What it is set to now.
    pub status: fn(&State) -> String,
}

const fn row(label: &'static str, help: &'static str, keys: &'static [(Key, Action)]) -> Binding {
    Binding {
        label,
        help,
        needs_command: false,
        needs_alt: false,
        keys,
        status: |_| String::new(),
    }
}

impl Binding {
    const fn with_command(mut self) -> Self {
        self.needs_command = true;
        self
    }

    const fn with_alt(mut self) -> Self {
        self.needs_alt = true;
        self
    }

    const fn showing(mut self, status: fn(&State) -> String) -> Self {
        self.status = status;
        self
    }
}

const fn face(turn: f64, tilt: f64) -> Action {
    Action::Move(Move::Face([turn, tilt]))
}

const fn next(setting: Setting) -> Action {
    Action::Cycle(setting, 1)
}

fn on_off(is_on: bool) -> String {
    if is_on { "on" } else { "off" }.into()
}

fn mode_among(state: &State, modes: &[Mode]) -> String {
    let mode = Some(state.lab.mode).filter(|mode| modes.contains(mode));
    mode.map_or("off", Mode::name).into()
}

/// The list has two columns, and the second begins with this group.
pub(crate) const SECOND_COLUMN: usize = 2;

#[rustfmt::skip]
pub(crate) static GROUPS: [(&str, &[Binding]); 5] = [
    ("Camera", &[
        row("Drag", "Orbit", &[]),
        row("Right drag", "Pan; also middle, Shift", &[]),
        row("Wheel", "Zoom toward the pointer", &[]),
        row("Double click", "Set the pivot", &[]),
        row("Enter", "Reset", &[(Key::Enter, Action::ResetCamera)]),
        row("Home", "Frame the model", &[(Key::Home, Action::FrameAll)]),
        row("1  3  7", "Front, right, top",
            &[(Key::Num1, face(0.0, 0.0)), (Key::Num3, face(90.0, 0.0)), (Key::Num7, face(0.0, 90.0))]),
        row("Ctrl+1  3  7", "Back, left, bottom",
            &[(Key::Num1, face(180.0, 0.0)), (Key::Num3, face(-90.0, 0.0)), (Key::Num7, face(0.0, -90.0))])
            .with_command(),
        row("5", "Projection", &[(Key::Num5, Action::SwitchProjection)])
            .showing(|state| state.shot.camera.projection.to_string()),
        row("9", "Isometric", &[(Key::Num9, Action::Project(Projection::Isometric))]),
        row("0", "The model's camera", &[(Key::Num0, next(Setting::FileCamera))])
            .showing(|state| safe(state.file_camera_name().unwrap_or("none")).chars().take(24).collect()),
        row("U", "Up axis", &[(Key::U, next(Setting::Up))])
            .showing(|state| up_axis_name(state.shot.camera.up).into()),
        row("W A S D Q E", "Walk, go down and up", &[]),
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
        row("F12", "Save a screenshot", &[(Key::F12, Action::Screenshot { has_labels: false })]),
        row("Shift+F12", "The same with labels", &[]),
        row("Ctrl+E", "Export a turntable", &[(Key::E, Action::ExportTurntable)]).with_command(),
        row("Ctrl+C", "Copy as command", &[]),
        row("Ctrl+S", "Save the view", &[(Key::S, Action::SaveView)]).with_command(),
        row("Ctrl+Q", "Quit", &[(Key::Q, Action::Quit)]).with_command(),
    ]),
    ("Picture", &[
        row("Space", "Back end", &[(Key::Space, next(Setting::Backend))])
            .showing(|state| state.shot.backend.to_string()),
        row("V", "Visibility", &[(Key::V, next(Setting::Visibility))])
            .showing(|state| state.shot.settings.visibility.to_string()),
        row("M", "Shading", &[(Key::M, next(Setting::Shading))])
            .showing(|state| state.shot.settings.shading.to_string()),
        row("X", "Anti-aliasing", &[(Key::X, next(Setting::Antialiasing))])
            .showing(|state| antialiasing_name(state.antialiasing()).into()),
        row("C", "Culling", &[(Key::C, next(Setting::Cull))])
            .showing(|state| state.shot.settings.cull.to_string()),
        row("L", "Edges", &[(Key::L, Action::ToggleEdges)])
            .showing(|state| on_off(state.shot.settings.edges.is_some())),
        row("G", "Ground grid", &[(Key::G, Action::ToggleGrid)])
            .showing(|state| on_off(state.shows.grid)),
        row("O", "Axes", &[(Key::O, Action::ToggleAxes)])
            .showing(|state| on_off(state.shows.axes)),
    ]),
    ("Objects", &[
        row("Click", "Select; Shift adds", &[]),
        row("H", "Hide", &[(Key::H, Action::Hide)]),
        row("Shift+H  /", "Isolate", &[(Key::Slash, Action::Isolate)]),
        row("Alt+H", "Show all", &[(Key::H, Action::ShowAll)]).with_alt(),
        row(".", "Frame", &[(Key::Period, Action::FrameSelected)]),
        row("Ctrl+F", "Search", &[(Key::F, Action::Search)]).with_command(),
        row("K", "Section", &[(Key::K, next(Setting::Section))])
            .showing(|state| section_side_name(state.section_side()).into()),
        row("I", "Exploded view", &[(Key::I, Action::ToggleExploded)])
            .showing(|state| on_off(state.shot.selection.explode != 0.0)),
    ]),
    ("Laboratory", &[
        row("Click", "Explain the pixel", &[]),
        row("B", "Compare A with B", &[(Key::B, next(Setting::Comparison))])
            .showing(|state| mode_among(state, &Mode::COMPARISONS)),
        row("J", "Jump to a difference", &[(Key::J, Action::JumpToDifference(1))]),
        row("T", "View a stage", &[(Key::T, next(Setting::Stage))])
            .showing(|state| mode_among(state, &Mode::STAGES)),
        row("N", "Side panel", &[(Key::N, Action::TogglePanel)]),
        row("F1  ?", "These keys", &[(Key::F1, Action::ToggleKeys), (Key::Questionmark, Action::ToggleKeys)]),
        row("Esc", "Close, deselect", &[(Key::Escape, Action::Dismiss)]),
    ]),
];

pub(crate) fn for_this_system(label: &str) -> String {
    match cfg!(target_os = "macos") {
        true => label.replace("Ctrl", "Cmd").replace("Alt", "Option"),
        false => label.into(),
    }
}

/// Does what a key press asks for. If that changes a setting, the window says so.
pub(crate) fn press(event: &Event, state: &mut State) {
    let (key, modifiers, repeat) = match *event {
        // egui reports the system's own shortcut for copying as this, and not as a key.
        Event::Copy => return state.apply(Action::CopyCommand),
        Event::Key {
            key,
            pressed: true,
            modifiers,
            repeat,
            ..
        } => (key, modifiers, repeat),
        _ => return,
    };
    let bindings = GROUPS.iter().flat_map(|(_, bindings)| bindings.iter());
    let found = bindings
        .filter(|binding| {
            (binding.needs_command, binding.needs_alt) == (modifiers.command, modifiers.alt)
        })
        .find_map(|binding| {
            Some((
                binding,
                binding.keys.iter().find(|(bound, _)| *bound == key)?.1,
            ))
        });
    let Some((binding, action)) =
        found.filter(|(_, action)| !repeat || matches!(action, Action::Step(_)))
    else {
        return;
    };
    state.apply(if modifiers.shift {
        action.shifted()
    } else {
        action
    });
    let status = (binding.status)(state);
    if !status.is_empty() {
        state.key_note = Some(Message::new(format!("{}: {status}", binding.help)));
    }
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
