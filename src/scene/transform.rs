//! Moving a whole scene by scale, angles and offset.

use glam::{DAffine3, DQuat, DVec3, EulerRot};

use crate::Result;
use crate::base::error::require;

/// Moves the model in the world: scaled, then rotated, about its own origin; then translated.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Transform {
    /// A factor for each axis; a negative one mirrors.
    pub scale: [f64; 3],
    /// Degrees about x, then y, then z.
    pub rotate: [f64; 3],
    /// In the model's units.
    pub translate: [f64; 3],
}

impl Default for Transform {
    fn default() -> Self {
        Self {
            scale: [1.0; 3],
            rotate: [0.0; 3],
            translate: [0.0; 3],
        }
    }
}

impl Transform {
    /// From the scene's coordinates to the world's.
    pub(crate) fn matrix(self) -> DAffine3 {
        let [x, y, z] = self.rotate.map(f64::to_radians);
        let rotation = DQuat::from_euler(EulerRot::ZYX, z, y, x);
        DAffine3::from_scale_rotation_translation(
            self.scale.into(),
            rotation,
            self.translate.into(),
        )
    }

    pub(crate) fn validate(self) -> Result<()> {
        let Self {
            scale,
            rotate,
            translate,
        } = self;
        require!(
            scale.iter().all(|factor| factor.is_normal()),
            "the scale must be finite and not zero on any axis, unlike {scale:?}"
        );
        require!(
            DVec3::from(rotate).is_finite() && DVec3::from(translate).is_finite(),
            "the rotation {rotate:?} and the translation {translate:?} must be finite"
        );
        Ok(())
    }
}
