//! Directional and point lights.

use glam::DVec3;

use crate::Result;
use crate::base::error::require;

/// The most lights in one picture.
pub(crate) const MAX_LIGHTS: usize = 8;

/// Where light comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum LightSource {
    /// From infinitely far away; the vector points toward the light.
    Direction([f64; 3]),
    /// From a point.
    Position([f64; 3]),
}

/// One light.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// Where it is: in world space, or in view space if it follows the camera.
    pub source: LightSource,
    /// Its sRGB colour.
    pub colour: [u8; 3],
    /// Multiplies the colour.
    pub intensity: f32,
    /// A point light is divided by `a0 + a1 d + a2 d^2` at distance `d`.
    pub attenuation: [f32; 3],
    /// Whether it moves with the camera.
    pub follows_camera: bool,
}

impl Light {
    /// A white light fixed in the world, of intensity 0.85 and with no attenuation.
    pub fn new(source: LightSource) -> Self {
        Self {
            source,
            colour: [255; 3],
            intensity: 0.85,
            attenuation: [1.0, 0.0, 0.0],
            follows_camera: false,
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        match self.source {
            LightSource::Direction(toward) => require!(
                DVec3::from(toward).try_normalize().is_some(),
                "a light's direction must be finite and not zero, unlike {toward:?}"
            ),
            LightSource::Position(at) => require!(
                DVec3::from(at).is_finite(),
                "a light's position must be finite, unlike {at:?}"
            ),
        }
        let is_amount = |value: &f32| value.is_finite() && *value >= 0.0;
        require!(
            is_amount(&self.intensity),
            "a light's intensity must be 0 or more, not {}",
            self.intensity
        );
        require!(
            self.attenuation.iter().all(is_amount) && self.attenuation != [0.0; 3],
            "a light's attenuation must be three numbers of 0 or more, not all 0, unlike {:?}",
            self.attenuation
        );
        Ok(())
    }
}

/// The headlight: white, from above the viewer's left shoulder.
impl Default for Light {
    fn default() -> Self {
        Self {
            follows_camera: true,
            ..Self::new(LightSource::Direction([-0.3, 0.5, 1.0]))
        }
    }
}
