//! The event loop and its one window. Nothing outside this folder knows of winit.

mod screen;

use std::cell::RefCell;
use std::sync::Arc;
use std::time::Instant;

use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::{StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Theme, Window, WindowId};

use super::work::{SharedGpu, Waker};
use crate::{Error, Result};
use screen::Screen;

/// In points.
const MIN_SIZE: egui::Vec2 = egui::vec2(720.0, 440.0);
const USUAL_SIZE: egui::Vec2 = egui::vec2(1280.0, 720.0);
/// Unless a size is asked for, the window takes no more of the screen's width or height than this.
const MAX_SHARE_OF_SCREEN: f32 = 0.8;

/// Registers a GPU texture with egui, in a numbered slot. The slot's previous texture is freed.
pub(super) type RegisterTexture<'a> = &'a mut dyn FnMut(usize, &wgpu::Texture) -> egui::TextureId;

/// What the window shows: the viewer, or the stepper.
pub(super) trait Application {
    /// The window's size in points, on a screen with this many pixels to a point, if one was
    /// asked for.
    fn asked_size(&self, _density: f32) -> Option<egui::Vec2> {
        None
    }

    /// Called with the window's first device, and with each that replaces a `lost` one.
    fn use_device(&mut self, _gpu: SharedGpu, _lost: Option<Error>) {}

    /// Drops all that was made on the device, textures included, and every handle to it.
    fn release_device(&mut self);

    fn show(&mut self, ui: &mut egui::Ui, register: RegisterTexture);

    fn title(&self) -> String;

    /// The window has closed.
    fn close(self)
    where
        Self: Sized,
    {
    }
}

thread_local! {
    /// winit lets a process try only once for an event loop, so the outcome is kept.
    static EVENT_LOOP: RefCell<Option<Result<EventLoop<()>>>> = const { RefCell::new(None) };
}

fn connect() -> Result<EventLoop<()>> {
    EVENT_LOOP.take().unwrap_or_else(|| {
        EventLoop::new().map_err(|cause| {
            // winit starts its messages with the place in its own source.
            let cause = cause.to_string();
            let cause = match cause.strip_prefix("os error at ") {
                Some(rest) => rest.split_once(": ").map_or(rest, |(_, cause)| cause),
                None => &cause,
            };
            Error::Unavailable(format!(
                "there is no display to open a window on ({}); `rasterlab render` and \
                 `rasterlab trace --plot` write pictures without one",
                cause.trim_end_matches('.')
            ))
        })
    })
}

/// Whether a window can be opened.
pub(crate) fn has_display() -> bool {
    let outcome = connect();
    let has_display = outcome.is_ok();
    EVENT_LOOP.set(Some(outcome));
    has_display
}

/// Opens a window for the application, and returns when it is closed.
pub(super) fn run<T: Application>(
    adapter: Option<String>,
    application: impl FnOnce(Waker) -> Result<T>,
) -> Result<()> {
    let event_loop = connect()?;
    let proxy = event_loop.create_proxy();
    // Sending fails only when the loop has ended, and then there is nobody to wake.
    let application = application(Arc::new(move || proxy.send_event(()).unwrap_or_default()))?;
    let mut shell = Shell {
        application: Some(application),
        adapter,
        screen: None,
        requested_size: None,
        outcome: Ok(()),
    };
    let outcome = event_loop.run_app(&mut shell).map_err(window_failure);
    shell.outcome.and(outcome)
}

fn window_failure(cause: impl std::fmt::Display) -> Error {
    Error::Unavailable(format!("the window failed: {cause}"))
}

/// The usual size, or as much of it as suits a screen of this many points.
fn size_within(screen: Option<egui::Vec2>) -> egui::Vec2 {
    // A display that does not know its size gives 0.
    let screen = screen.filter(|screen| screen.min_elem() > 0.0);
    screen.map_or(USUAL_SIZE, |screen| {
        USUAL_SIZE.min(screen * MAX_SHARE_OF_SCREEN)
    })
}

/// Wayland knows only whole points.
fn logical(size: egui::Vec2) -> LogicalSize<f32> {
    let size = size.max(MIN_SIZE).ceil();
    LogicalSize::new(size.x, size.y)
}

struct Shell<T> {
    /// `None` once the loop is ending.
    application: Option<T>,
    adapter: Option<String>,
    screen: Option<Screen>,
    /// The size that fits around `--size`, until the user gives the window another.
    requested_size: Option<LogicalSize<f32>>,
    outcome: Result<()>,
}

impl<T: Application> Shell<T> {
    fn open(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let Some(application) = &self.application else {
            return Ok(());
        };
        // Wayland has no primary monitor.
        let monitor =
            (event_loop.primary_monitor()).or_else(|| event_loop.available_monitors().next());
        let density = monitor
            .as_ref()
            .map_or(1.0, |monitor| monitor.scale_factor());
        let screen =
            monitor.map(|monitor| <[f32; 2]>::from(monitor.size().to_logical::<f32>(density)));
        self.requested_size = application.asked_size(density as f32).map(logical);
        let usual = || logical(size_within(screen.map(Into::into)));
        let attributes = Window::default_attributes()
            .with_title(application.title())
            .with_theme(Some(Theme::Dark))
            .with_inner_size(self.requested_size.unwrap_or_else(usual))
            .with_min_inner_size(logical(MIN_SIZE));
        // Wayland's task bars have no other way to name a window's program.
        #[cfg(target_os = "linux")]
        let attributes = winit::platform::wayland::WindowAttributesExtWayland::with_name(
            attributes,
            "rasterlab",
            "rasterlab",
        );
        let window = event_loop.create_window(attributes);
        self.attach(event_loop, Arc::new(window.map_err(window_failure)?), None)
    }

    fn attach(
        &mut self,
        event_loop: &ActiveEventLoop,
        window: Arc<Window>,
        lost: Option<Error>,
    ) -> Result<()> {
        let Some(application) = &mut self.application else {
            return Ok(());
        };
        // A window can have only one surface at a time, and DirectX hands a lost device out again
        // for as long as anything holds it.
        if self.screen.is_some() {
            application.release_device();
            self.screen = None;
        }
        let screen = Screen::new(event_loop, window, self.adapter.as_deref())?;
        application.use_device(screen.gpu(), lost);
        screen.window().request_redraw();
        self.screen = Some(screen);
        Ok(())
    }

    /// Keeps the pixels that `--size` asked for when the window's scale turns out to differ from
    /// the monitor's. Under Wayland a monitor has a whole scale, and a fractional one comes later.
    fn follow_scale(&mut self) {
        let (Some(screen), Some(application)) = (&self.screen, &self.application) else {
            return;
        };
        let (window, density) = (screen.window(), screen.window().scale_factor());
        let wanted = application.asked_size(density as f32).map(logical);
        let Some((requested, wanted)) = self.requested_size.zip(wanted).filter(|(a, b)| a != b)
        else {
            return;
        };
        let size = window.inner_size().to_logical::<f32>(density);
        let is_untouched =
            (size.width - requested.width).hypot(size.height - requested.height) < 1.5;
        self.requested_size = is_untouched.then_some(wanted);
        if is_untouched {
            // Any new size comes as an event, or is read with the next frame.
            let _ = window.request_inner_size(wanted);
        }
    }

    fn redraw(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        self.follow_scale();
        let (Some(screen), Some(application)) = (&mut self.screen, &mut self.application) else {
            return Ok(());
        };
        match screen.draw(application) {
            Ok(next) if next.closes => event_loop.exit(),
            Ok(next) => {
                let due = next.delay.and_then(|wait| Instant::now().checked_add(wait));
                event_loop.set_control_flow(due.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
            }
            // A device that fails before its first frame would only fail again.
            Err(lost) if !screen.has_presented() => return Err(lost),
            Err(lost) => {
                let (window, cause) = (screen.window().clone(), lost.to_string());
                self.attach(event_loop, window, Some(lost))
                    .map_err(|then| Error::Device(format!("{cause}; after that, {then}")))?;
            }
        }
        Ok(())
    }

    fn request_redraw(&self) {
        if let Some(screen) = &self.screen {
            screen.window().request_redraw();
        }
    }

    fn stop_on_failure(&mut self, event_loop: &ActiveEventLoop, outcome: Result<()>) {
        if outcome.is_err() {
            self.outcome = outcome;
            event_loop.exit();
        }
    }
}

impl<T: Application> ApplicationHandler for Shell<T> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.screen.is_none() {
            let outcome = self.open(event_loop);
            self.stop_on_failure(event_loop, outcome);
        }
    }

    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        if matches!(cause, StartCause::ResumeTimeReached { .. }) {
            // Wayland sends a hidden window no redraw; the past deadline must not spin the loop.
            event_loop.set_control_flow(ControlFlow::Wait);
            self.request_redraw();
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, (): ()) {
        self.request_redraw();
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            _ if event_loop.exiting() => {}
            WindowEvent::RedrawRequested => {
                let outcome = self.redraw(event_loop);
                self.stop_on_failure(event_loop, outcome);
            }
            event => {
                if let Some(screen) = &mut self.screen {
                    screen.take_event(&event);
                }
            }
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // After Cmd+Q, macOS ends the process without returning from the loop.
        if let Some(application) = self.application.take() {
            application.close();
        }
        // The surface and the clipboard must go before the connection to the display does.
        self.screen = None;
    }
}

#[cfg(test)]
mod tests {
    use egui::vec2;

    use super::*;

    #[test]
    fn the_first_window_leaves_room_around_it() {
        // 1080p at 150%.
        assert_eq!(size_within(Some(vec2(1280.0, 720.0))), vec2(1024.0, 576.0));
        for screen in [None, Some(vec2(0.0, 0.0)), Some(vec2(1920.0, 1080.0))] {
            assert_eq!(size_within(screen), USUAL_SIZE);
        }
    }
}
