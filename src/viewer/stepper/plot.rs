//! The plot as it stands after the steps taken, and the points that can be dragged.

use egui::emath::GuiRounding;
use egui::{
    Color32, CursorIcon, Order, Pos2, Rect, Stroke, TextureHandle, TextureOptions, Ui, Vec2, pos2,
};

use super::Stepper;
use crate::viewer::input::pointer::{Gesture, Pointer};
use crate::viewer::theme;
use crate::viewer::work::image_of;

/// A ring's radius, and how near it a drag must begin, in points.
const RING: f32 = 10.0;
const GRIP: f32 = 18.0;

#[derive(Default)]
pub(super) struct Plot {
    /// Where the points that can be dragged are, in the window.
    pub handles: Vec<Pos2>,
    texture: Option<TextureHandle>,
    /// The algorithm, the step and the size that the texture was drawn for.
    drawn: Option<(usize, usize, [u32; 2])>,
    pointer: Pointer,
    /// During a drag, the handle that it began on, if any.
    held: Option<Option<usize>>,
}

impl Plot {
    fn handle_near(&self, at: Pos2) -> Option<usize> {
        let distances = self.handles.iter().map(|handle| handle.distance(at));
        let (index, distance) = distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
        (distance <= GRIP).then_some(index)
    }
}

impl Stepper {
    pub(super) fn plot(&mut self, ui: &Ui) {
        let density = ui.pixels_per_point();
        let area = ui.max_rect().round_to_pixels(density);
        let most = ui.input(|input| input.max_texture_side) as u32;
        let size = <[f32; 2]>::from((area.size() * density).round());
        let size = size.map(|side| (side as u32).clamp(1, most));
        let scale = Vec2::from(size.map(|side| side as f32)) / area.size();

        self.follow_pointer(ui, area, size, scale);
        let wanted = Some((self.run, self.shown, size));
        if std::mem::replace(&mut self.plot.drawn, wanted) != wanted {
            match self.lesson.picture(self.run, self.shown, size) {
                Ok(picture) => {
                    let image = image_of(picture.size, &picture.pixels, None);
                    let texture = (ui.ctx()).load_texture("plot", image, TextureOptions::NEAREST);
                    let place = |&at: &[f32; 2]| area.min + Vec2::from(at) / scale;
                    self.plot.handles = picture.handles.iter().map(place).collect();
                    self.plot.texture = Some(texture);
                }
                Err(error) => self.fault = Some(error.to_string()),
            }
            // The other panels have been laid out already.
            ui.ctx().request_repaint();
        }
        self.paint(ui, area);
    }

    fn paint(&self, ui: &Ui, area: Rect) {
        let (plot, painter) = (&self.plot, ui.painter_at(area));
        if let Some(texture) = &plot.texture {
            let whole = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
            painter.image(texture.id(), area, whole, Color32::WHITE);
        }
        let hovered = || plot.handle_near(ui.ctx().pointer_hover_pos()?);
        let active = plot.held.unwrap_or_else(hovered);
        if active.is_some() {
            ui.ctx().set_cursor_icon(CursorIcon::Grab);
        }
        for (index, &handle) in plot.handles.iter().enumerate() {
            let radius = RING + if active == Some(index) { 2.0 } else { 0.0 };
            painter.circle_stroke(handle, radius, Stroke::new(5.0, Color32::WHITE));
            painter.circle_stroke(handle, radius, Stroke::new(2.5, theme::ACCENT));
        }
    }

    fn follow_pointer(&mut self, ui: &Ui, area: Rect, size: [u32; 2], scale: Vec2) {
        let is_free = |at| {
            let layer = ui.ctx().layer_id_at(at);
            area.contains(at) && layer.is_none_or(|layer| layer.order == Order::Background)
        };
        let events = ui.input(|input| input.events.clone());
        for gesture in self
            .plot
            .pointer
            .gestures(&events, ui.ctx().time(), is_free)
        {
            match gesture {
                Gesture::Drag { from, to, .. } => {
                    let nearest = self.plot.handle_near(from);
                    if let Some(handle) = *self.plot.held.get_or_insert(nearest) {
                        self.drag(handle, (area.clamp(to) - area.min) * scale, size);
                        ui.ctx().request_repaint();
                    }
                }
                Gesture::Release if self.plot.held.take().flatten().is_some() => {
                    self.lesson.release();
                    (self.plot.drawn, self.fault) = (None, None);
                }
                _ => {}
            }
        }
    }

    /// The new problem is shown finished, so that the whole answer follows the hand, unless that
    /// is to be kept back.
    fn drag(&mut self, handle: usize, to: Vec2, size: [u32; 2]) {
        let outcome = self.lesson.drag(self.run, handle, to.into(), size);
        if matches!(outcome, Ok(true)) {
            self.go_to(if self.lesson.hides_ahead {
                0
            } else {
                usize::MAX
            });
            self.plot.drawn = None;
            self.table.forget();
        }
        self.fault = outcome.err().map(|error| error.to_string());
    }
}
