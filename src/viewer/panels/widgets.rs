//! The pieces that the panels are made of.

use std::ops::RangeInclusive;

use egui::emath::Numeric;
use egui::{
    Align, Align2, Area, CollapsingHeader, Color32, ComboBox, DragValue, Frame, Id, Label, Layout,
    Margin, Pos2, Response, RichText, Sense, Slider, SliderClamping, Ui, WidgetText, vec2,
};

use crate::viewer::theme;

const LABEL_WIDTH: f32 = 92.0;

pub(super) fn section(ui: &mut Ui, title: &str, is_open: bool, body: impl FnOnce(&mut Ui)) {
    let header = CollapsingHeader::new(RichText::new(title).strong()).default_open(is_open);
    header.show_unindented(ui, |ui| {
        body(ui);
        ui.add_space(6.0);
    });
}

pub(super) fn heading(ui: &mut Ui, title: &str) {
    ui.add_space(4.0);
    ui.label(RichText::new(title).strong().size(14.0));
}

pub(super) fn note(ui: &mut Ui, text: impl Into<String>) {
    ui.add(Label::new(RichText::new(text).weak().small()).wrap());
}

/// Dims what is out of date.
pub(super) fn dimmed<T>(ui: &mut Ui, is_stale: bool, body: impl FnOnce(&mut Ui) -> T) -> T {
    let scope = ui.scope(|ui| {
        ui.multiply_opacity(if is_stale { 0.45 } else { 1.0 });
        body(ui)
    });
    scope.inner
}

/// A label, with its controls in a column beside it.
pub(super) fn row<T>(ui: &mut Ui, label: &str, controls: impl FnOnce(&mut Ui) -> T) -> T {
    let line = ui.horizontal(|ui| {
        let size = vec2(LABEL_WIDTH, ui.spacing().interact_size.y);
        ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_width(LABEL_WIDTH);
            ui.add(Label::new(RichText::new(label).weak()).truncate());
        });
        controls(ui)
    });
    line.inner
}

/// A row that is only read; packed more tightly than controls are.
pub(super) fn fact(ui: &mut Ui, label: &str, value: impl Into<RichText>) {
    ui.scope(|ui| {
        ui.spacing_mut().interact_size.y = 15.0;
        row(ui, label, |ui| ui.add(Label::new(value.into()).truncate()));
    });
}

/// A drop-down list that takes the width that is left.
pub(super) fn list<T: Copy + PartialEq, N: Into<WidgetText>>(
    ui: &mut Ui,
    value: &mut T,
    values: &[T],
    name: impl Fn(T) -> N,
) -> bool {
    let before = *value;
    let list = ComboBox::from_id_salt(ui.next_auto_id()).width(ui.available_width());
    (list.height(400.0).truncate().selected_text(name(before))).show_ui(ui, |ui| {
        for &choice in values {
            ui.selectable_value(value, choice, name(choice));
        }
    });
    *value != before
}

pub(super) fn choice<T: Copy + PartialEq, N: Into<WidgetText>>(
    ui: &mut Ui,
    label: &str,
    value: &mut T,
    values: &[T],
    name: impl Fn(T) -> N,
) -> bool {
    row(ui, label, |ui| list(ui, value, values, name))
}

/// A value beyond the range, as a flag can give, stays until the slider is touched.
pub(super) fn slider<T: Numeric>(
    ui: &mut Ui,
    label: &str,
    value: &mut T,
    range: RangeInclusive<T>,
) -> Response {
    row(ui, label, |ui| {
        ui.spacing_mut().slider_width = ui.available_width() - 62.0;
        // A small model's coordinates need more decimals.
        let span = range.end().to_f64() - range.start().to_f64();
        let decimals = (2.0 - span.log10()).ceil().clamp(2.0, 15.0) as usize;
        let slider = Slider::new(value, range).clamping(SliderClamping::Edits);
        ui.add(if T::INTEGRAL {
            slider
        } else {
            slider.max_decimals(decimals)
        })
    })
}

/// Numbers side by side, each dragged by about `step` a point. Says whether one changed.
pub(super) fn numbers<T: Numeric>(ui: &mut Ui, values: &mut [T], step: f64) -> bool {
    ui.spacing_mut().item_spacing.x = 4.0;
    ui.spacing_mut().button_padding.x = 2.0;
    let width = (ui.available_width() + 4.0) / values.len() as f32 - 4.0;
    let mut has_changed = false;
    for value in values {
        let before = *value;
        let field = DragValue::new(value).speed(step).clip_text(true);
        let field = field.custom_formatter(|value, _| short(value));
        let field = field.update_while_editing(false);
        has_changed |= (ui.add_sized([width, ui.spacing().interact_size.y], field)).changed();
        if !value.to_f64().is_finite() {
            *value = before;
        }
    }
    has_changed
}

/// A number that is worked out unless the box is ticked.
pub(super) fn optional_number(
    ui: &mut Ui,
    label: &str,
    value: &mut Option<f64>,
    usual: f64,
    step: f64,
) {
    row(ui, label, |ui| {
        let mut is_automatic = value.is_none();
        if ui.checkbox(&mut is_automatic, "automatic").changed() {
            *value = (!is_automatic).then_some(usual);
        }
        if let Some(value) = value {
            numbers(ui, std::slice::from_mut(value), step);
        }
    });
}

/// Four significant digits.
pub(super) fn short(value: f64) -> String {
    let text = match value.abs() {
        0.0 => return "0".into(),
        size @ 1e-3..1e6 => {
            let decimals = (3.0 - size.log10().floor()).clamp(0.0, 4.0) as usize;
            format!("{value:.decimals$}")
        }
        _ => return format!("{value:.1e}"),
    };
    match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').into(),
        false => text,
    }
}

pub(super) fn colour_button(ui: &mut Ui, colour: &mut [u8; 3]) {
    // The picker works in another colour space; only a real edit should round the colour.
    let mut edited = *colour;
    if ui.color_edit_button_srgb(&mut edited).changed() {
        *colour = edited;
    }
}

pub(super) fn rgb([r, g, b]: [u8; 3]) -> Color32 {
    Color32::from_rgb(r, g, b)
}

pub(super) fn swatch(ui: &mut Ui, colour: Color32) {
    let (rect, _) = ui.allocate_exact_size(vec2(11.0, 11.0), Sense::hover());
    ui.painter().rect_filled(rect, 2.0, colour);
}

/// A colour and what it stands for, kept together when a line wraps.
pub(super) fn key(ui: &mut Ui, colour: Color32, text: &str) {
    let font = egui::TextStyle::Small.resolve(ui.style());
    let text = ui.painter().layout_no_wrap(text.into(), font, theme::TEXT);
    let (rect, _) = ui.allocate_exact_size(text.size() + vec2(18.0, 0.0), Sense::hover());
    let square =
        egui::Rect::from_center_size(rect.left_center() + vec2(5.0, 0.0), vec2(10.0, 10.0));
    ui.painter().rect_filled(square, 2.0, colour);
    (ui.painter()).galley(rect.min + vec2(14.0, 0.0), text, theme::TEXT);
}

/// A dark card over the picture, with its `pivot` at `at`. The pointer goes through it unless it
/// `has_controls`.
pub(super) struct Card {
    pub name: &'static str,
    pub pivot: Align2,
    pub at: Pos2,
    pub max_width: f32,
    pub has_controls: bool,
}

impl Card {
    pub fn show(self, ui: &Ui, body: impl FnOnce(&mut Ui)) {
        let area = Area::new(Id::unique(self.name)).interactable(self.has_controls);
        let area = area.pivot(self.pivot).fixed_pos(self.at).fade_in(false);
        let id = Id::unique(self.name).with("size");
        let shown = area.show(ui.ctx(), |ui| {
            ui.set_max_width(self.max_width);
            ui.spacing_mut().interact_size.y = 15.0;
            Frame::new()
                .fill(theme::WELL.gamma_multiply(0.92))
                .stroke(ui.visuals().window_stroke)
                .corner_radius(5.0)
                .inner_margin(Margin::symmetric(10, 6))
                .show(ui, body);
        });
        // It is placed by its last size, so a new size needs one more frame.
        let size = shown.response.rect.size();
        if ui.data(|data| data.get_temp(id)) != Some(size) {
            ui.data_mut(|data| data.insert_temp(id, size));
            ui.ctx().request_repaint();
        }
    }
}
