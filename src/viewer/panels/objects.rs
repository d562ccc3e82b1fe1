//! The model's objects: a list to search, select and hide them in, the section and the explosion.

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::{Button, RichText, ScrollArea, TextEdit, Ui, vec2};
use wildmatch::WildMatch;

use super::widgets::{choice, note, numbers, row, slider};
use crate::base::text::thousands;
use crate::viewer::state::{Action, SECTION_SIDES, State, section_side_name};
use crate::viewer::work::ModelLabel;

/// Only the rows in sight are laid out, and the search runs only when its text changes.
#[derive(Default)]
pub(super) struct List {
    search: String,
    pub wants_focus: bool,
    /// The indices of the objects that match, and the model and the text that they were found for.
    matches: Vec<usize>,
    matched: Option<(ModelLabel, String)>,
    /// The selection as the list last saw it. One that was made elsewhere is scrolled into sight.
    seen: Arc<BTreeSet<usize>>,
}

impl List {
    pub fn show(&mut self, ui: &mut Ui, state: &mut State) {
        section(ui, state);
        slider(ui, "Explode", &mut state.shot.selection.explode, 0.0..=3.0);
        ui.separator();
        buttons(ui, state);
        let field =
            TextEdit::singleline(&mut self.search).hint_text("Search names; * and ? match any");
        let field = ui.add(field.desired_width(f32::INFINITY));
        if std::mem::take(&mut self.wants_focus) {
            field.request_focus();
        }
        self.find_matches(state);
        ui.horizontal(|ui| {
            let [found, all] =
                [self.matches.len(), state.objects().len()].map(|n| thousands(n as u64));
            let hidden = thousands(state.hidden_count() as u64);
            note(ui, format!("{found} of {all} listed, {hidden} hidden"));
            if !self.search.is_empty() && ui.small_button("Select these").clicked() {
                state.selected = Arc::new(self.matches.iter().copied().collect());
            }
        });
        self.rows(ui, state);
    }

    fn find_matches(&mut self, state: &State) {
        let wanted =
            (state.open.as_ref()).map(|open| (open.label.clone(), self.search.to_lowercase()));
        if self.matched == wanted {
            return;
        }
        let pattern = WildMatch::new(&format!("*{}*", self.search.trim().to_lowercase()));
        let is_match = |&index: &usize| {
            self.search.is_empty() || pattern.matches(&state.object_name(index).to_lowercase())
        };
        self.matches = (0..state.objects().len()).filter(is_match).collect();
        self.matched = wanted;
    }

    fn rows(&mut self, ui: &mut Ui, state: &mut State) {
        ui.spacing_mut().item_spacing.y = 0.0;
        let height = ui.spacing().interact_size.y;
        let mut scroll = ScrollArea::vertical().id_salt("objects").auto_shrink(false);
        if !Arc::ptr_eq(&self.seen, &state.selected)
            && let Some(new) = state.selected.difference(&self.seen).next()
            && let Ok(place) = self.matches.binary_search(new)
        {
            let offset = place as f32 * height - ui.available_height() / 2.0;
            scroll = scroll.vertical_scroll_offset(offset.max(0.0));
        }
        scroll.show_rows(ui, height, self.matches.len(), |ui, places| {
            for &index in &self.matches[places] {
                ui.push_id(index, |ui| ui.horizontal(|ui| object_row(ui, state, index)));
            }
        });
        self.seen = state.selected.clone();
    }
}

fn object_row(ui: &mut Ui, state: &mut State, index: usize) {
    let mut is_shown = state.is_shown(index);
    if ui
        .checkbox(&mut is_shown, "")
        .on_hover_text("Show it")
        .changed()
    {
        state.show_objects(|other, was_shown| if other == index { is_shown } else { was_shown });
    }
    let name = RichText::new(state.object_name(index));
    let name = if is_shown { name } else { name.weak() };
    // The empty text at its right keeps the name on the left.
    let button = Button::selectable(state.selected.contains(&index), name).right_text("");
    let response = ui.add(button.truncate().min_size(vec2(ui.available_width(), 0.0)));
    if response.double_clicked() {
        state.apply(Action::FrameSelected);
    } else if response.clicked() {
        let extends = ui.input(|input| input.modifiers.shift || input.modifiers.command);
        state.select(Some(index), extends);
    }
}

fn buttons(ui: &mut Ui, state: &mut State) {
    let has_selection = !state.selected.is_empty();
    ui.horizontal(|ui| {
        for (label, key, action, is_enabled) in [
            ("Hide", "H", Action::Hide, has_selection),
            ("Isolate", "Shift+H or /", Action::Isolate, has_selection),
            (
                "Frame",
                "The full stop",
                Action::FrameSelected,
                has_selection,
            ),
            (
                "Show all",
                "Alt+H",
                Action::ShowAll,
                state.hidden_count() > 0,
            ),
        ] {
            if ui
                .add_enabled(is_enabled, Button::new(label))
                .on_hover_text(key)
                .clicked()
            {
                state.apply(action);
            }
        }
    });
}

fn section(ui: &mut Ui, state: &mut State) {
    let mut side = state.section_side();
    if choice(ui, "Cut away", &mut side, &SECTION_SIDES, section_side_name) {
        state.set_section_side(side);
    }
    let (Some(section), Some(open)) = (&mut state.shot.selection.section, &state.open) else {
        return;
    };
    let [min, max] = open.bounds;
    let mut offset = (section.offset).unwrap_or_else(|| section.normal.dot(min.midpoint(max)));
    let has_changed = match section.axis() {
        Some(axis) => {
            let mut place = offset * section.normal[axis];
            let has_changed = slider(ui, "From", &mut place, min[axis]..=max[axis]).changed();
            offset = place * section.normal[axis];
            has_changed
        }
        None => {
            let step = section.normal.length() * min.distance(max) / 400.0;
            row(ui, "From", |ui| {
                numbers(ui, std::slice::from_mut(&mut offset), step)
            })
        }
    };
    if has_changed {
        section.offset = Some(offset);
    }
}
