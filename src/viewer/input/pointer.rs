//! Tells drags, clicks and double clicks apart.
//!
//! It reads the events themselves, in order: when a frame is slow, a whole drag can fall between
//! two frames, and egui's summary of a frame would lose it.

use egui::{Event, MouseWheelUnit, PointerButton, Pos2, Vec2};

/// A press that strays less than this many points is a click.
const CLICK_TOLERANCE: f32 = 4.0;
/// A click waits this many seconds for a second one.
pub(crate) const DOUBLE_CLICK: f64 = 0.3;
/// A touchpad's scrolling, in points, that counts as one notch of a wheel.
const POINTS_IN_NOTCH: f32 = 40.0;
/// What one notch of the wheel multiplies the distance by.
const NOTCH: f32 = 0.87;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Gesture {
    /// A drag that began at `from` has moved `by` more, to `to`.
    Drag {
        from: Pos2,
        to: Pos2,
        by: Vec2,
        pans: bool,
    },
    Release,
    /// The distance should be multiplied by `factor`.
    Zoom {
        factor: f32,
        at: Pos2,
    },
    Click(Pos2),
    ShiftClick(Pos2),
    DoubleClick(Pos2),
}

#[derive(Default)]
pub(crate) struct Pointer {
    at: Pos2,
    press: Option<Press>,
    /// A click that may yet become a double one, and its time.
    click: Option<(Pos2, f64)>,
}

struct Press {
    button: PointerButton,
    from: Pos2,
    /// How far the drag has been reported; `None` while it may still be a click.
    reported: Option<Pos2>,
    pans: bool,
}

impl Pointer {
    /// The gestures in one frame's events. They begin only where `accepts` says so.
    pub fn gestures(
        &mut self,
        events: &[Event],
        now: f64,
        accepts: impl Fn(Pos2) -> bool,
    ) -> Vec<Gesture> {
        let mut gestures: Vec<Gesture> = (events.iter())
            .filter_map(|event| self.take(event, now, &accepts))
            .collect();
        let is_due = |&mut (_, since): &mut (Pos2, f64)| now - since >= DOUBLE_CLICK;
        if self.press.is_none() {
            gestures.extend(self.click.take_if(is_due).map(|(at, _)| Gesture::Click(at)));
        }
        gestures
    }

    /// Whether a click will be reported without any further event.
    pub fn is_waiting(&self) -> bool {
        self.click.is_some()
    }

    fn take(&mut self, event: &Event, now: f64, accepts: impl Fn(Pos2) -> bool) -> Option<Gesture> {
        let zoom = |factor, at| accepts(at).then_some(Gesture::Zoom { factor, at });
        match *event {
            Event::PointerMoved(to) => self.move_to(to),
            Event::PointerButton {
                pos,
                button,
                pressed: true,
                modifiers,
            } => {
                self.press = accepts(pos).then_some(Press {
                    button,
                    from: pos,
                    reported: None,
                    pans: button != PointerButton::Primary || modifiers.shift,
                });
                None
            }
            Event::PointerButton { button, .. } => self.release(button, now),
            // The release may go to another window.
            Event::WindowFocused(false) => self.press.take().map(|_| Gesture::Release),
            Event::MouseWheel { unit, delta, .. } => {
                let notches = match unit {
                    MouseWheelUnit::Point => delta.y / POINTS_IN_NOTCH,
                    MouseWheelUnit::Line | MouseWheelUnit::Page => delta.y,
                };
                zoom(NOTCH.powf(notches), self.at)
            }
            Event::Zoom(spread) => zoom(spread.recip(), self.at),
            _ => None,
        }
    }

    fn move_to(&mut self, to: Pos2) -> Option<Gesture> {
        self.at = to;
        let press = self.press.as_mut()?;
        let has_strayed = press.from.distance(to) > CLICK_TOLERANCE;
        let last = press.reported.or(has_strayed.then_some(press.from))?;
        (press.reported, self.click) = (Some(to), None);
        Some(Gesture::Drag {
            from: press.from,
            to,
            by: to - last,
            pans: press.pans,
        })
    }

    fn release(&mut self, button: PointerButton, now: f64) -> Option<Gesture> {
        let press = self.press.take_if(|press| press.button == button)?;
        if press.reported.is_some() || button != PointerButton::Primary {
            return Some(Gesture::Release);
        } else if press.pans {
            return Some(Gesture::ShiftClick(press.from));
        }
        match self.click.take() {
            Some((first, _)) if first.distance(press.from) <= 2.0 * CLICK_TOLERANCE => {
                Some(Gesture::DoubleClick(press.from))
            }
            _ => {
                self.click = Some((press.from, now));
                None
            }
        }
    }
}
