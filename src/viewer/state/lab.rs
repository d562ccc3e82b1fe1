//! The laboratory's choices: what is compared, and which stage is shown.

use crate::shot::Shot;
use crate::{Antialiasing, Backend, Camera, Shading, Visibility};

/// What the picture area shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Single,
    SideBySide,
    Divider,
    Difference,
    CulledFaces,
    Depth,
    Overdraw,
    ListLength,
    TileLoad,
    PainterOrder,
}

impl Mode {
    pub const COMPARISONS: [Self; 3] = [Self::SideBySide, Self::Divider, Self::Difference];
    pub const STAGES: [Self; 6] = [
        Self::CulledFaces,
        Self::Depth,
        Self::Overdraw,
        Self::ListLength,
        Self::TileLoad,
        Self::PainterOrder,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Single => "one picture",
            Self::SideBySide => "side by side",
            Self::Divider => "divider",
            Self::Difference => "difference",
            Self::CulledFaces => "culled faces",
            Self::Depth => "depth buffer",
            Self::Overdraw => "overdraw",
            Self::ListLength => "A-buffer list length",
            Self::TileLoad => "tile load",
            Self::PainterOrder => "painter's order",
        }
    }

    /// How many configurations are drawn.
    pub fn sides(self) -> usize {
        1 + usize::from(Self::COMPARISONS.contains(&self))
    }

    pub fn is_false_colour(self) -> bool {
        !matches!(
            self,
            Self::Single | Self::SideBySide | Self::Divider | Self::PainterOrder
        )
    }
}

/// What may differ between the two sides of a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Variant {
    pub backend: Backend,
    pub visibility: Visibility,
    pub shading: Shading,
    pub antialiasing: Antialiasing,
}

impl Variant {
    pub fn of(shot: &Shot) -> Self {
        Self {
            backend: shot.backend,
            visibility: shot.settings.visibility,
            shading: shot.settings.shading,
            antialiasing: shot.settings.antialiasing,
        }
    }

    pub fn apply(self, shot: &mut Shot) {
        shot.backend = self.backend;
        shot.settings.visibility = self.visibility;
        shot.settings.shading = self.shading;
        shot.settings.antialiasing = self.antialiasing;
    }
}

impl std::fmt::Display for Variant {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}, {}", self.backend, self.shading)?;
        if self.visibility != Visibility::Auto {
            write!(f, ", {}", self.visibility)?;
        }
        if self.antialiasing != Antialiasing::None {
            write!(f, ", {}", self.antialiasing)?;
        }
        Ok(())
    }
}

pub(crate) struct Lab {
    pub mode: Mode,
    /// Side B; side A is the picture's own settings.
    pub other: Variant,
    /// How far across the picture the divider stands, from 0 to 1.
    pub divider: f32,
    /// Where culling is judged from, if not from where the model is seen.
    pub culling_camera: Option<Camera>,
    /// How many polygons the painter has painted; `None` for all.
    pub paint_limit: Option<usize>,
    /// Whether the back ends that are not shown are timed while the view moves, too.
    pub times_all_while_moving: bool,
}

impl Lab {
    /// Side B starts as the same shot on another back end.
    pub fn beside(shot: &Shot) -> Self {
        let backend = match shot.backend {
            Backend::Hardware => Backend::Cpu,
            _ => Backend::Hardware,
        };
        Self {
            mode: Mode::Single,
            other: Variant {
                backend,
                ..Variant::of(shot)
            },
            divider: 0.5,
            culling_camera: None,
            paint_limit: None,
            times_all_while_moving: false,
        }
    }

    /// What the mode draws, given the picture's own settings.
    pub(super) fn shots(&self, own: &Shot) -> Vec<Shot> {
        let mut shot = own.clone();
        shot.stereo = shot.stereo.filter(|_| self.mode == Mode::Single);
        let settings = &mut shot.settings;
        match self.mode {
            Mode::Single => {}
            Mode::SideBySide | Mode::Divider | Mode::Difference => {
                let mut other = shot.clone();
                self.other.apply(&mut other);
                return vec![shot, other];
            }
            Mode::PainterOrder => {
                settings.paint_limit = self.paint_limit;
                if settings.visibility != Visibility::DepthSort {
                    settings.visibility = Visibility::Painter;
                }
                // A wireframe has no polygons to paint.
                if settings.shading == Shading::Wireframe {
                    settings.shading = Shading::Phong;
                }
            }
            Mode::Depth => settings.antialiasing = Antialiasing::None,
            Mode::CulledFaces | Mode::Overdraw | Mode::ListLength | Mode::TileLoad => {
                (settings.antialiasing, settings.edges) = (Antialiasing::None, None);
                settings.shading = Shading::Phong;
                settings.visibility = match self.mode {
                    Mode::ListLength => Visibility::ABuffer,
                    _ => Visibility::ZBuffer,
                };
                shot.backend = Backend::Reference;
            }
        }
        vec![shot]
    }
}
