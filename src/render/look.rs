//! Looks: sets of lighting settings that go well together.

use super::{Antialiasing, Settings, ToneMap};
use crate::base::named::named_enum;
use crate::{Environment, Light, LightSource};

named_enum! {
    /// A set of lights and effects.
    pub enum Look as "look" {
        /// One headlight and no effects: the defaults.
        Plain = "plain",
        /// For a picture to publish: a key light with soft shadows, ambient occlusion, a floor and
        /// anti-aliasing.
        Studio = "studio",
    }
}

impl Settings {
    /// Sets the lights, the effects and the anti-aliasing. Each can be changed afterwards.
    ///
    /// ```
    /// use rasterlab::{Look, Settings};
    ///
    /// let mut settings = Settings::sized(512, 512);
    /// settings.set_look(Look::Studio);
    /// settings.floor = false;
    /// ```
    pub fn set_look(&mut self, look: Look) {
        let chosen = match look {
            Look::Plain => Self::default(),
            Look::Studio => studio(),
        };
        (self.lights, self.ambient) = (chosen.lights, chosen.ambient);
        (self.shadows, self.occlusion, self.floor) =
            (chosen.shadows, chosen.occlusion, chosen.floor);
        (self.environment, self.tone_map) = (chosen.environment, chosen.tone_map);
        (self.exposure, self.texture_filter) = (chosen.exposure, chosen.texture_filter);
        self.antialiasing = chosen.antialiasing;
    }
}

fn studio() -> Settings {
    let key = Light {
        source: LightSource::Direction([-0.55, 0.62, 0.56]),
        intensity: 0.7,
        ..Light::default()
    };
    Settings {
        lights: vec![key],
        environment: Environment::Studio,
        tone_map: ToneMap::Neutral,
        shadows: true,
        occlusion: true,
        floor: true,
        antialiasing: Antialiasing::Msaa4,
        ..Settings::default()
    }
}
