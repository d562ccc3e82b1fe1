//! The picture area: the pictures themselves, and what the pointer does on them.

use egui::emath::GuiRounding;
use egui::{Align2, Color32, CursorIcon, Order, Painter, Pos2, Rect, Stroke, Ui, Vec2, pos2, vec2};
use glam::{DVec2, DVec3};

use super::widgets::{Card, rgb};
use super::{Panels, ground, pixel};
use crate::viewer::input::pointer::{DOUBLE_CLICK, Gesture};
use crate::viewer::results::{Results, Shown};
use crate::viewer::state::{Action, Mode, Move, Pick, State};
use crate::viewer::theme;
use crate::viewer::work::{Job, RING_RADIUS};

/// The divider can be grabbed from this many points away.
const GRAB_DISTANCE: f32 = 10.0;
/// The side of the squares behind a transparent picture, in points.
const CHECKER_SIDE: f32 = 12.0;

/// Where the pictures are.
struct Layout {
    area: Rect,
    /// Sides A and B; they are the same unless they stand side by side.
    panes: [Rect; 2],
    /// Where A ends and B begins, if both show.
    split: Option<f32>,
    /// Pixels in a point.
    density: f32,
}

impl Layout {
    /// Also sizes the state's pictures, pixel for pixel.
    fn new(ui: &Ui, state: &mut State) -> Self {
        let density = ui.pixels_per_point();
        let area = ui.max_rect().round_to_pixels(density);
        let most = ui.input(|input| input.max_texture_side) as u32;
        let pixels = (area.size() * density).round();
        state.fit([pixels.x, pixels.y].map(|side| (side as u32).min(most)));

        let settings = &state.shot.settings;
        let size = vec2(settings.width as f32, settings.height as f32) / density;
        let left = Rect::from_min_size(area.min, size);
        let (right, split) = match state.lab.mode {
            Mode::SideBySide => (left.translate(Vec2::X * (area.width() - size.x)), Some(0.5)),
            Mode::Divider => (left, Some(state.lab.divider)),
            _ => (left, None),
        };
        Self {
            area,
            panes: [left, right],
            split: split.map(|s| (area.left() + s * area.width()).round_to_pixels(density)),
            density,
        }
    }

    fn side_at(&self, at: Pos2) -> usize {
        usize::from(self.split.is_some_and(|split| at.x >= split))
    }

    /// The part of the area in which a side shows.
    fn area_of(&self, side: usize) -> Rect {
        match (self.split, side) {
            (Some(split), 0) => self.panes[0].with_max_x(split.min(self.panes[0].right())),
            (Some(split), _) => self.panes[1].with_min_x(split.max(self.panes[1].left())),
            (None, _) => self.panes[0],
        }
    }

    fn pick(&self, at: Pos2) -> Option<Pick> {
        let side = self.side_at(at);
        let pane = self.panes[side];
        // The pointer is on a pixel's corner, where rounding could tip it into the one before.
        let pixel = (at - pane.min) * self.density + Vec2::splat(0.01);
        let pixel = [pixel.x as u32, pixel.y as u32];
        pane.contains(at).then_some(Pick { side, pixel })
    }

    /// In halves of the picture's height, with y up.
    fn offset(&self, points: Vec2) -> DVec2 {
        DVec2::new(points.x.into(), (-points.y).into()) / f64::from(self.area.height() / 2.0)
    }
}

impl Panels {
    pub(super) fn viewport(&mut self, ui: &mut Ui, state: &mut State, results: &Results) {
        let layout = Layout::new(ui, state);
        self.follow_pointer(ui, state, &layout);
        // The pointer may have moved the divider.
        let layout = Layout::new(ui, state);

        let painter = ui.painter_at(layout.area);
        let is_outdated = |shown: &Shown| {
            let is_unlike = state.job().is_some_and(|job| !job.is_like(&shown.job));
            results.fault.is_some() || results.loading.is_some() || (results.is_busy && is_unlike)
        };
        match &results.shown {
            Some(shown) => {
                paint(&painter, &layout, shown);
                if is_outdated(shown) {
                    painter.rect_filled(layout.area, 0.0, Color32::from_black_alpha(130));
                }
                captions(ui, layout.area, &shown.job);
            }
            None => backdrop(&painter, layout.area, state.shot.settings.background),
        }
        if let Some(split) = layout.split {
            divider(&painter, layout.area, split, state.lab.mode);
        }
        if let Some(Pick { side, pixel }) = state.picked {
            let offset = vec2(pixel[0] as f32 + 0.5, pixel[1] as f32 + 0.5) / layout.density;
            let around = Rect::from_center_size(layout.panes[side].min + offset, Vec2::splat(9.0));
            pixel::outline(&painter, around);
        }
    }

    fn follow_pointer(&mut self, ui: &Ui, state: &mut State, layout: &Layout) {
        let context = ui.ctx();
        let is_free = |at: Pos2| {
            let layer = context.layer_id_at(at);
            layout.area.contains(at)
                && layer.is_none_or(|layer| layer.order == Order::Background)
                && !context.any_popup_open()
        };
        let divider = layout.split.filter(|_| state.lab.mode == Mode::Divider);
        let is_on_divider = |at: Pos2| divider.is_some_and(|x| (at.x - x).abs() <= GRAB_DISTANCE);
        let events = ui.input(|input| input.events.clone());
        for gesture in self.pointer.gestures(&events, context.time(), is_free) {
            match gesture {
                Gesture::Drag { from, to, pans, .. }
                    if *(self.is_moving_divider).get_or_insert(!pans && is_on_divider(from)) =>
                {
                    let along = (to.x - layout.area.left()) / layout.area.width();
                    state.lab.divider = along.clamp(0.01, 0.99);
                }
                Gesture::Release => self.is_moving_divider = None,
                gesture => {
                    if let Some(action) = action_of(gesture, layout, state) {
                        state.apply(action);
                    }
                }
            }
        }
        if self.pointer.is_waiting() {
            context.request_repaint_after_secs(DOUBLE_CLICK as f32 / 2.0);
        }
        let hovers_divider =
            (context.pointer_hover_pos()).is_some_and(|at| is_free(at) && is_on_divider(at));
        if self.is_moving_divider.unwrap_or(hovers_divider) {
            context.set_cursor_icon(CursorIcon::ResizeHorizontal);
        }
    }
}

fn action_of(gesture: Gesture, layout: &Layout, state: &State) -> Option<Action> {
    let step = match gesture {
        Gesture::Drag { by, pans: true, .. } => Move::Pan(layout.offset(by)),
        Gesture::Drag { by, .. } if state.is_walking => Move::Look(layout.offset(by)),
        Gesture::Drag { by, .. } => Move::Orbit(layout.offset(by)),
        Gesture::Zoom { factor, .. } if state.is_walking => {
            Move::Walk(DVec3::Z * -f64::from(factor.ln()) * state.walking_speed)
        }
        // Each eye has a centre of its own.
        Gesture::Zoom { factor, .. } if state.is_stereo() => Move::Zoom {
            factor: factor.into(),
            at: DVec2::ZERO,
        },
        Gesture::Zoom { factor, at } => {
            let step = Move::Zoom {
                factor: factor.into(),
                at: layout.offset(at - layout.panes[layout.side_at(at)].center()),
            };
            return Some(Action::Zoom(step, layout.pick(at)));
        }
        Gesture::ShiftClick(at) => return layout.pick(at).map(Action::ExtendSelection),
        Gesture::Click(at) => return layout.pick(at).map(Action::Pick),
        Gesture::DoubleClick(at) => return layout.pick(at).map(Action::Pivot),
        Gesture::Release => return None,
    };
    Some(Action::Move(step))
}

fn paint(painter: &Painter, layout: &Layout, shown: &Shown) {
    let ([width, height], settings) = (shown.job.size(), shown.job.settings());
    for side in 0..=usize::from(layout.split.is_some()) {
        let (pane, window) = (layout.panes[side], layout.area_of(side));
        let painter = painter.with_clip_rect(window);
        // A picture from before a resize, or a draft, keeps its shape and the field of view.
        let size = vec2(width as f32, height as f32) * (pane.height() / height as f32);
        let rect = Rect::from_center_size(pane.center(), size).round_to_pixels(layout.density);
        let is_see_through = shown.job.clears_background || settings.background.is_none();
        if is_see_through || !rect.contains_rect(window) {
            backdrop(&painter, window, settings.background);
        }
        if shown.job.clears_background {
            ground::paint(&painter, rect, shown);
        }
        let picture = shown.textures.get(side).or(shown.textures.first()).copied();
        for texture in picture
            .into_iter()
            .chain(shown.outline.as_ref().map(|outline| outline.id()))
        {
            let whole = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
            painter.image(texture, rect, whole, Color32::WHITE);
        }
        let scale = rect.height() / height as f32;
        for spot in &shown.findings.spots {
            let centre = rect.min + Vec2::from(spot.pixel.map(|at| at as f32 + 0.5)) * scale;
            painter.circle_stroke(
                centre,
                RING_RADIUS * scale,
                Stroke::new(1.5, Color32::WHITE),
            );
        }
    }
}

/// The background's colour, or squares where there is none.
pub(super) fn backdrop(painter: &Painter, rect: Rect, background: Option<[u8; 3]>) {
    let mut mesh = egui::Mesh::default();
    mesh.add_colored_rect(rect, background.map_or(Color32::from_gray(70), rgb));
    if background.is_none() {
        let count = (rect.size() / CHECKER_SIDE).ceil();
        for row in 0..count.y as u32 {
            for column in (row % 2..count.x as u32).step_by(2) {
                let corner = rect.min + vec2(column as f32, row as f32) * CHECKER_SIDE;
                let square = Rect::from_min_size(corner, Vec2::splat(CHECKER_SIDE));
                mesh.add_colored_rect(square.intersect(rect), Color32::from_gray(88));
            }
        }
    }
    painter.add(mesh);
}

fn divider(painter: &Painter, area: Rect, x: f32, mode: Mode) {
    if mode == Mode::Divider {
        painter.vline(x, area.y_range(), Stroke::new(1.5, Color32::WHITE));
        let handle = pos2(x, area.center().y);
        painter.circle(handle, 12.0, theme::WELL, Stroke::new(1.5, Color32::WHITE));
        let font = egui::FontId::monospace(11.0);
        painter.text(handle, Align2::CENTER_CENTER, "<>", font, Color32::WHITE);
    }
}

/// Says what each side of a comparison shows, or which stage is shown.
fn captions(ui: &Ui, area: Rect, job: &Job) {
    if job.mode == Mode::Single {
        return;
    }
    let corners = [("side A", Align2::LEFT_TOP), ("side B", Align2::RIGHT_TOP)];
    for (text, (name, pivot)) in job.captions().into_iter().zip(corners) {
        let card = Card {
            name,
            pivot,
            at: pivot.pos_in_rect(&area.shrink(10.0)),
            max_width: area.width() / 2.0 - 20.0,
            has_controls: false,
        };
        card.show(ui, |ui| drop(ui.strong(text)));
    }
}
