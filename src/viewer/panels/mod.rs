//! What the window shows: a file for each panel.

mod camera;
mod gizmo;
mod ground;
mod key_list;
mod lab;
mod lighting;
mod model;
mod motion;
mod notices;
mod objects;
mod picture;
mod pixel;
mod status_bar;
mod timings;
mod toolbar;
mod viewport;
mod welcome;
mod widgets;

use egui::{CentralPanel, Panel, ScrollArea, Ui, Vec2, vec2};

use super::input::pointer::Pointer;
use super::results::Results;
use super::state::{State, Tab};
use super::theme;

const TOOLBAR_HEIGHT: f32 = 36.0;
const WELCOME_HEIGHT: f32 = 30.0;
const STATUS_HEIGHT: f32 = 26.0;
const SIDE_WIDTH: f32 = 320.0;
/// The points that the panels take from the window.
pub(super) const AROUND_PICTURE: Vec2 = vec2(SIDE_WIDTH, TOOLBAR_HEIGHT + STATUS_HEIGHT);

const TABS: [(Tab, &str); 6] = [
    (Tab::Picture, "Picture"),
    (Tab::Objects, "Objects"),
    (Tab::Model, "Model"),
    (Tab::Lab, "Lab"),
    (Tab::Timings, "Timings"),
    (Tab::Pixel, "Pixel"),
];

/// What the panels remember from frame to frame.
#[derive(Default)]
pub(super) struct Panels {
    pointer: Pointer,
    is_moving_divider: Option<bool>,
    typed_path: String,
    objects: objects::List,
}

impl Panels {
    pub fn focus_search(&mut self) {
        self.objects.wants_focus = true;
    }

    pub fn show(&mut self, ui: &mut Ui, state: &mut State, results: &Results) {
        (Panel::top("toolbar").exact_size(TOOLBAR_HEIGHT))
            .frame(theme::panel(8, 0))
            .show(ui, |ui| toolbar::show(ui, state, results));
        (Panel::bottom("status").exact_size(STATUS_HEIGHT))
            .frame(theme::panel(10, 0))
            .show(ui, |ui| status_bar::show(ui, state, results));
        if state.shows.welcome {
            (Panel::top("welcome").exact_size(WELCOME_HEIGHT))
                .frame(theme::panel(10, 0).fill(theme::WELL))
                .show(ui, |ui| welcome::show(ui, state));
        }
        if state.shows.panel {
            (Panel::right("side").exact_size(SIDE_WIDTH).resizable(false))
                .frame(theme::panel(10, 8))
                .show(ui, |ui| self.side(ui, state, results));
        }
        CentralPanel::no_frame().show(ui, |ui| {
            let area = ui.max_rect();
            self.viewport(ui, state, results);
            if state.shows.axes {
                gizmo::show(ui, area, state, results);
            }
            if !state.shows.panel {
                pixel::card(ui, area, state, results);
            }
            notices::show(ui, area, state, results);
        });
        if state.shows.keys {
            key_list::show(ui, state);
        }
    }

    fn side(&mut self, ui: &mut Ui, state: &mut State, results: &Results) {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 1.0;
            ui.spacing_mut().button_padding.x = 5.5;
            for (tab, name) in TABS {
                ui.selectable_value(&mut state.tab, tab, name);
            }
        });
        ui.separator();
        if state.tab == Tab::Objects {
            // Its list scrolls by itself.
            return self.objects.show(ui, state);
        }
        let scroll = ScrollArea::vertical().id_salt(state.tab as u8);
        scroll.auto_shrink(false).show(ui, |ui| match state.tab {
            Tab::Picture => {
                motion::show(ui, state);
                picture::show(ui, state);
                lighting::show(ui, &mut state.shot.settings);
                camera::show(ui, state, results);
                picture::transform(ui, state);
            }
            Tab::Objects => {}
            Tab::Model => model::show(ui, state, results, &mut self.typed_path),
            Tab::Lab => lab::show(ui, state, results),
            Tab::Timings => timings::show(ui, state, results),
            Tab::Pixel => pixel::show(ui, state, results),
        });
    }
}
