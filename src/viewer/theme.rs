//! The window's fonts and colours.

use std::sync::Arc;

use egui::{
    Color32, Context, FontData, FontDefinitions, FontFamily, Frame, Margin, TextStyle, Theme, vec2,
};

pub(super) const PANEL: Color32 = Color32::from_rgb(0x1e, 0x20, 0x24);
pub(super) const WELL: Color32 = Color32::from_rgb(0x14, 0x15, 0x18);
pub(super) const TEXT: Color32 = Color32::from_rgb(0xd8, 0xdb, 0xe0);
pub(super) const FAINT: Color32 = Color32::from_rgb(0x98, 0x9e, 0xa8);
pub(super) const ACCENT: Color32 = Color32::from_rgb(0x2f, 0x62, 0xa8);
pub(super) const GOOD: Color32 = Color32::from_rgb(0x7d, 0xd8, 0x96);
pub(super) const WARNING: Color32 = Color32::from_rgb(0xf2, 0xc0, 0x5c);
pub(super) const ERROR: Color32 = Color32::from_rgb(0xff, 0x85, 0x7a);
pub(super) const SELECTION: Color32 = Color32::from_rgb(0xff, 0xa0, 0x28);
pub(super) const BLUE: Color32 = Color32::from_rgb(0x7a, 0xb8, 0xf5);

/// An egui context in the project's style.
pub(super) fn context() -> Context {
    let context = Context::default();
    context.set_fonts(fonts());
    context.set_theme(Theme::Dark);
    context.global_style_mut(|style| {
        style.animation_time = 0.0;
        style.interaction.selectable_labels = false;
        style.spacing.item_spacing = vec2(6.0, 5.0);
        style.spacing.button_padding = vec2(8.0, 3.0);
        style.spacing.interact_size.y = 21.0;
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        for (text, size) in [(TextStyle::Small, 11.5), (TextStyle::Monospace, 12.0)] {
            style.text_styles.entry(text).and_modify(|f| f.size = size);
        }
        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill) = (PANEL, PANEL);
        visuals.extreme_bg_color = WELL;
        visuals.weak_text_color = Some(FAINT);
        visuals.selection.bg_fill = ACCENT;
        visuals.selection.stroke.color = Color32::WHITE;
        visuals.slider_trailing_fill = true;
        visuals.text_cursor.blink = false;
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.fg_stroke.color = TEXT;
        widgets.noninteractive.bg_stroke.color = Color32::from_rgb(0x36, 0x39, 0x40);
        widgets.inactive.fg_stroke.color = TEXT;
        widgets.inactive.weak_bg_fill = Color32::from_rgb(0x32, 0x35, 0x3c);
        widgets.inactive.bg_fill = Color32::from_rgb(0x3c, 0x40, 0x48);
    });
    context
}

/// A panel's background, with margins of `x` and `y` points.
pub(super) fn panel(x: i8, y: i8) -> Frame {
    Frame::new()
        .fill(PANEL)
        .inner_margin(Margin::symmetric(x, y))
}

/// Each font stands in for the other's missing letters.
fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::empty();
    let faces = [
        ("text", epaint_default_fonts::UBUNTU_LIGHT),
        ("code", epaint_default_fonts::HACK_REGULAR),
    ];
    for (name, bytes) in faces {
        let face = Arc::new(FontData::from_static(bytes));
        fonts.font_data.insert(name.into(), face);
    }
    for (family, names) in [
        (FontFamily::Proportional, ["text", "code"]),
        (FontFamily::Monospace, ["code", "text"]),
    ] {
        fonts
            .families
            .insert(family, names.map(String::from).into());
    }
    fonts
}
