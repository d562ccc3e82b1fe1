//! The picked pixel: a magnifier, and its history.

use egui::{
    Align2, CollapsingHeader, Color32, Rect, RichText, ScrollArea, Sense, Stroke, StrokeKind, Ui,
    Vec2, pos2, vec2,
};

use super::viewport::backdrop;
use super::widgets::{Card, dimmed, fact, note, rgb, row, swatch};
use crate::base::srgb;
use crate::base::text::safe;
use crate::measure::explain::{Fragment, History, Outcome};
use crate::viewer::results::{Results, Shown};
use crate::viewer::state::{Pick, State};
use crate::viewer::theme;
use crate::viewer::work::{Spot, are_alike};

/// The magnifier shows this many pixels across and down, each this many points wide.
const PIXELS: Vec2 = vec2(23.0, 11.0);
const ZOOM: f32 = 12.0;
/// A longer history is cut short; `rasterlab explain` has it all.
const MAX_FRAGMENTS: usize = 200;

pub(super) fn show(ui: &mut Ui, state: &mut State, results: &Results) {
    let (query, sides) = (
        state.picked.and_then(|pick| state.subject_of(pick)),
        state.lab.mode.sides(),
    );
    let (Some(pick), Some(shown), Some((subject, _))) = (&mut state.picked, &results.shown, query)
    else {
        ui.label("Click a pixel of the picture to see each triangle on it, what became of it, and how it was lit.");
        return;
    };
    let settings = &state.shot.settings;
    magnifier(
        ui,
        pick,
        shown,
        vec2(settings.width as f32, settings.height as f32),
    );
    if sides > 1 {
        side_choice(ui, pick, &shown.findings.spots);
    }
    let history = (results.history.as_ref()).filter(|(explained, history)| {
        history.pixel == pick.pixel && are_alike(explained, &subject)
    });
    match history {
        Some((explained, history)) => {
            dimmed(ui, *explained != subject, |ui| history_list(ui, history))
        }
        None => note(ui, "Running the reference stages…"),
    }
}

/// Whose history is told; and for a ringed pixel of a difference, the colour that each side drew.
fn side_choice(ui: &mut Ui, pick: &mut Pick, spots: &[Spot]) {
    let place = spots.iter().position(|spot| spot.pixel == pick.pixel);
    ui.horizontal(|ui| {
        for (side, name) in ["A", "B"].into_iter().enumerate() {
            ui.selectable_value(&mut pick.side, side, name);
            if let Some([r, g, b, _]) = place.map(|place| spots[place].colours[side]) {
                swatch(ui, rgb([r, g, b]));
                ui.monospace(format!("#{r:02x}{g:02x}{b:02x}"));
            }
        }
        if let Some(place) = place {
            ui.weak(format!("{} of {}", place + 1, spots.len()));
        }
    });
}

/// The same as a card over the picture, for when the side panel is hidden.
pub(super) fn card(ui: &Ui, area: Rect, state: &mut State, results: &Results) {
    if state.picked.is_none() {
        return;
    }
    let card = Card {
        name: "pixel",
        pivot: Align2::RIGHT_TOP,
        at: area.right_top() + vec2(-10.0, 10.0),
        max_width: 320.0,
        has_controls: true,
    };
    card.show(ui, |ui| {
        let height = area.height() - 40.0;
        let scroll = ScrollArea::vertical().min_scrolled_height(height);
        (scroll.max_height(height)).show(ui, |ui| show(ui, state, results));
    });
}

/// A click in it picks that pixel.
fn magnifier(ui: &mut Ui, pick: &mut Pick, shown: &Shown, size: Vec2) {
    let (slot, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), PIXELS.y * ZOOM), Sense::click());
    let frame = Rect::from_center_size(slot.center(), PIXELS * ZOOM);
    let pixel = vec2(pick.pixel[0] as f32, pick.pixel[1] as f32);
    let origin = frame.center() - (pixel + Vec2::splat(0.5)) * ZOOM;
    let visible = Rect::from_min_size(origin, size * ZOOM).intersect(frame);
    let uv = |at: egui::Pos2| ((at - origin) / ZOOM / size).to_pos2();

    let painter = ui.painter_at(frame);
    painter.rect_filled(frame, 0.0, theme::WELL);
    backdrop(&painter, visible, shown.job.settings().background);
    if let Some(&texture) = shown.textures.get(pick.side).or(shown.textures.first()) {
        let part = Rect::from_min_max(uv(visible.min), uv(visible.max));
        painter.image(texture, visible, part, Color32::WHITE);
    }
    let line = Stroke::new(1.0, Color32::from_black_alpha(45));
    for step in 1..PIXELS.max_elem() as usize {
        let at = frame.min + Vec2::splat(step as f32 * ZOOM);
        painter.vline(at.x, frame.y_range(), line);
        painter.hline(frame.x_range(), at.y, line);
    }
    outline(
        &painter,
        Rect::from_center_size(frame.center(), Vec2::splat(ZOOM)),
    );

    if let Some(at) = response
        .interact_pointer_pos()
        .filter(|_| response.clicked())
    {
        let pixel = ((at - origin) / ZOOM).to_pos2();
        let pixel = pixel.clamp(pos2(0.0, 0.0), (size - Vec2::splat(1.0)).to_pos2());
        pick.pixel = [pixel.x as u32, pixel.y as u32];
    }
}

/// White within black, to show on any colour.
pub(super) fn outline(painter: &egui::Painter, rect: Rect) {
    for (width, colour) in [(3.0, Color32::BLACK), (1.5, Color32::WHITE)] {
        painter.rect_stroke(rect, 0.0, Stroke::new(width, colour), StrokeKind::Outside);
    }
}

fn history_list(ui: &mut Ui, history: &History) {
    ui.spacing_mut().item_spacing.y = 2.0;
    let ([x, y], [r, g, b, a]) = (history.pixel, history.colour);
    ui.horizontal(|ui| {
        ui.strong(format!("Pixel {x},{y}"));
        swatch(ui, rgb([r, g, b]));
        ui.monospace(format!("#{r:02x}{g:02x}{b:02x}"));
        if a < u8::MAX {
            ui.weak(format!("alpha {a}"));
        }
    });
    let by = history.visibility;
    note(
        ui,
        format!("By the reference stages, with {by}; nearest first"),
    );
    let first_shown = history.fragments.iter().position(Fragment::shows);
    for (index, fragment) in history.fragments.iter().take(MAX_FRAGMENTS).enumerate() {
        let outcome: &str = fragment.outcome.into();
        let title = RichText::new(format!("{}: {outcome}", fragment.name()));
        CollapsingHeader::new(title.color(outcome_colour(fragment.outcome)))
            .id_salt((history.pixel, index))
            .default_open(Some(index) == first_shown)
            .show_unindented(ui, |ui| details(ui, fragment, history.samples));
        if index >= MAX_FRAGMENTS - 1 && history.fragments.len() > MAX_FRAGMENTS {
            note(ui, "and more, which `rasterlab explain` lists");
        }
    }
    if history.background_share > 0.0 {
        fact(ui, "background", share_text(history.background_share));
    }
}

fn outcome_colour(outcome: Outcome) -> Color32 {
    match outcome {
        Outcome::Visible => theme::GOOD,
        Outcome::Blended => theme::BLUE,
        Outcome::Hidden | Outcome::CutOut => theme::FAINT,
        Outcome::Culled | Outcome::Clipped => theme::ERROR,
    }
}

fn share_text(share: f32) -> String {
    format!("{:.1}% of the pixel", 100.0 * share)
}

fn details(ui: &mut Ui, fragment: &Fragment, samples: u32) {
    ui.spacing_mut().interact_size.y = 15.0;
    let three = |[a, b, c]: [f32; 3]| RichText::new(format!("{a:.3} {b:.3} {c:.3}")).monospace();
    ui.label(&fragment.reason);
    fact(ui, "depth", fragment.depth.to_string());
    fact(ui, "barycentrics", three(fragment.barycentrics));
    if samples > 1 {
        fact(ui, "samples", format!("{} of {samples}", fragment.samples));
    }
    fact(ui, "material", safe(&fragment.material));
    if fragment.shows() {
        for (label, light) in fragment.light_rows() {
            row(ui, label, |ui| {
                ui.label(three(light));
                swatch(ui, rgb(light.map(srgb::encode_byte)));
            });
        }
        if fragment.opacity < 1.0 {
            fact(ui, "opacity", format!("{:.3}", fragment.opacity));
        }
        fact(ui, "share", share_text(fragment.share));
    }
    ui.add_space(4.0);
}
