//! A window's surface, and the egui renderer that paints it.

use std::collections::HashMap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::time::Duration;

use egui::{TextureId, ViewportCommand, ViewportId};
use wgpu::CurrentSurfaceTexture;
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::Application;
use crate::render::gpu::Gpu;
use crate::viewer::theme;
use crate::viewer::work::SharedGpu;
use crate::{Error, Result};

/// How long to wait when the surface has no frame to give just now.
const RETRY: Duration = Duration::from_millis(50);

/// What the event loop should do after a frame.
#[derive(Default)]
pub(super) struct Next {
    /// When to draw again, if no event comes first.
    pub delay: Option<Duration>,
    pub closes: bool,
}

pub(super) struct Screen {
    input: egui_winit::State,
    painter: egui_wgpu::Renderer,
    /// The textures that are registered with egui, by slot.
    registered: HashMap<usize, TextureId>,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    is_configured: bool,
    /// Whether the surface still works but no longer suits the screen, as after a move to another.
    is_suboptimal: bool,
    is_occluded: bool,
    has_presented: bool,
    shared: SharedGpu,
    title: String,
    window: Arc<Window>,
}

impl Screen {
    pub fn new(
        event_loop: &ActiveEventLoop,
        window: Arc<Window>,
        adapter: Option<&str>,
    ) -> Result<Self> {
        let display = event_loop.owned_display_handle();
        let (gpu, surface) = Gpu::open_for_window(adapter, display, window.clone())?;
        let mut config = surface
            .get_default_config(&gpu.adapter, 1, 1)
            .ok_or_else(|| Error::Unavailable("the adapter cannot draw in this window".into()))?;
        // Pictures are sRGB bytes already; a plain 8-bit format shows them unchanged.
        let formats = surface.get_capabilities(&gpu.adapter).formats;
        config.format = egui_wgpu::preferred_framebuffer_format(&formats).unwrap_or(config.format);
        config.present_mode = wgpu::PresentMode::AutoVsync;

        let options = egui_wgpu::RendererOptions {
            dithering: false,
            ..Default::default()
        };
        let input = egui_winit::State::new(
            theme::context(),
            ViewportId::ROOT,
            &window,
            Some(window.scale_factor() as f32),
            None,
            Some(gpu.device.limits().max_texture_dimension_2d as usize),
        );
        Ok(Self {
            input,
            painter: egui_wgpu::Renderer::new(&gpu.device, config.format, options),
            registered: HashMap::new(),
            surface,
            config,
            is_configured: false,
            is_suboptimal: false,
            is_occluded: false,
            has_presented: false,
            shared: SharedGpu::new(gpu),
            title: String::new(),
            window,
        })
    }

    pub fn window(&self) -> &Arc<Window> {
        &self.window
    }

    pub fn gpu(&self) -> SharedGpu {
        self.shared.clone()
    }

    pub fn has_presented(&self) -> bool {
        self.has_presented
    }

    pub fn take_event(&mut self, event: &WindowEvent) {
        if let WindowEvent::Occluded(is_occluded) = event {
            self.is_occluded = *is_occluded;
        }
        if self.input.on_window_event(&self.window, event).repaint {
            self.window.request_redraw();
        }
    }

    /// Runs the application and shows the result. An error means that the device or the surface is
    /// lost, and this screen with it.
    pub fn draw(&mut self, application: &mut impl Application) -> Result<Next> {
        // egui-wgpu panics if the device is lost while it fills its buffers.
        self.check_device()?;
        let shared = self.gpu();
        let draw = AssertUnwindSafe(|| self.try_draw(application));
        match shared.while_painting(|| panic::catch_unwind(draw)) {
            Ok(next) => self.check_device().and(next),
            Err(cause) => (self.shared.gpu.check()).map(|()| panic::resume_unwind(cause)),
        }
    }

    /// Fails if the device is lost. Skipped while another thread draws, which checks for itself.
    fn check_device(&self) -> Result<()> {
        (self.shared.try_lock()).map_or(Ok(()), |_guard| self.shared.gpu.check())
    }

    fn try_draw(&mut self, application: &mut impl Application) -> Result<Next> {
        // Windows gives a minimised window no size; macOS and X11 call it occluded. Either way,
        // an event comes when it is back.
        let size = self.window.inner_size();
        if size.width == 0 || size.height == 0 || self.is_occluded {
            return Ok(Next::default());
        }
        let is_ready = self.configure(size.into());

        let mut output = self.run(application);
        let platform_output = std::mem::take(&mut output.platform_output);
        self.input
            .handle_platform_output(&self.window, platform_output);
        let root = output.viewport_output.get(&ViewportId::ROOT);
        let mut next = root.map_or_else(Next::default, |root| Next {
            delay: Some(root.repaint_delay),
            closes: root.commands.contains(&ViewportCommand::Close),
        });

        let Gpu { device, queue, .. } = &self.shared.gpu;
        for (id, changes) in output.textures_delta.set.drain() {
            for change in changes {
                self.painter.update_texture(device, queue, id, &change);
            }
        }
        let painted = self.paint(std::mem::take(&mut output.shapes), output.pixels_per_point);
        for id in output.textures_delta.free.drain() {
            self.painter.free_texture(&id);
        }
        if !(painted? && is_ready) {
            next.delay = Some(RETRY);
        }

        let title = application.title();
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }
        Ok(next)
    }

    /// Fits the surface to the window, and says whether it could: wgpu refuses while another
    /// thread submits work, and waiting for a slow frame would freeze the controls.
    fn configure(&mut self, size: [u32; 2]) -> bool {
        let device = &self.shared.gpu.device;
        let size = size.map(|side| side.min(device.limits().max_texture_dimension_2d));
        let fits = self.is_configured && size == [self.config.width, self.config.height];
        if fits && !self.is_suboptimal {
            return true;
        }
        let Some(_guard) = self.shared.try_lock() else {
            return fits;
        };
        [self.config.width, self.config.height] = size;
        self.surface.configure(device, &self.config);
        (self.is_configured, self.is_suboptimal) = (true, false);
        true
    }

    fn run(&mut self, application: &mut impl Application) -> egui::FullOutput {
        let input = self.input.take_egui_input(&self.window);
        let (device, painter) = (&self.shared.gpu.device, &mut self.painter);
        let mut register = |slot: usize, texture: &wgpu::Texture| {
            let view = texture.create_view(&Default::default());
            let id = painter.register_native_texture(device, &view, wgpu::FilterMode::Nearest);
            if let Some(earlier) = self.registered.insert(slot, id) {
                painter.free_texture(&earlier);
            }
            id
        };
        (self.input.egui_ctx()).run_ui(input, |ui| application.show(ui, &mut register))
    }

    /// Returns false if the frame must be tried again.
    fn paint(&mut self, shapes: Vec<egui::epaint::ClippedShape>, density: f32) -> Result<bool> {
        if !self.is_configured {
            return Ok(false);
        }
        let frame = match self.surface.get_current_texture() {
            CurrentSurfaceTexture::Success(frame) => frame,
            CurrentSurfaceTexture::Suboptimal(frame) => {
                self.is_suboptimal = true;
                frame
            }
            CurrentSurfaceTexture::Lost => {
                return Err(Error::Device("the window's surface was lost".into()));
            }
            CurrentSurfaceTexture::Validation => {
                return Err(Error::Device("the window's surface failed".into()));
            }
            skipped => {
                self.is_configured = !matches!(skipped, CurrentSurfaceTexture::Outdated);
                // Otherwise uploads would pile up until the next frame.
                self.shared.gpu.queue.submit([]);
                return Ok(false);
            }
        };

        let Gpu { device, queue, .. } = &self.shared.gpu;
        let meshes = self.input.egui_ctx().tessellate(shapes, density);
        let screen = egui_wgpu::ScreenDescriptor {
            size_in_pixels: [self.config.width, self.config.height],
            pixels_per_point: density,
        };
        let mut encoder = device.create_command_encoder(&Default::default());
        let uploads = (self.painter).update_buffers(device, queue, &mut encoder, &meshes, &screen);
        let target = frame.texture.create_view(&Default::default());
        let mut pass = crate::viewer::work::cleared_pass(&mut encoder, &target).forget_lifetime();
        self.painter.render(&mut pass, &meshes, &screen);
        drop(pass);
        queue.submit(uploads.into_iter().chain([encoder.finish()]));
        // On Wayland this paces redraws to the compositor.
        self.window.pre_present_notify();
        queue.present(frame);
        self.has_presented = true;
        Ok(true)
    }
}
