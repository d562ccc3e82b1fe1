//! The flags of the commands that can draw in stereo.

use serde::{Deserialize, Serialize};

use super::Shot;
use crate::Result;
use crate::animate::stereo::{Stereo, StereoMode};
use crate::base::choice::Choice;
use crate::base::error::require;
use crate::base::named::named_enum;
use crate::shot::values::number;

named_enum! {
    /// A [`StereoMode`], or none, to override a saved view's.
    enum Mode as "stereo mode" {
        None = "none",
        Anaglyph = "anaglyph",
        SideBySide = "side-by-side",
    }
}

#[derive(clap::Args, Clone, Debug, Default, Serialize, Deserialize)]
#[command(next_help_heading = "Stereo")]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct StereoFlags {
    /// Draw for both eyes
    #[arg(long, value_name = "MODE", value_parser = Choice(Mode::ALL, Mode::name))]
    stereo: Option<Mode>,
    /// Between the eyes; negative for cross-eyed viewing [default: 1/30 of the way to the target]
    #[arg(long, value_name = "DISTANCE", value_parser = number, allow_hyphen_values = true)]
    eye_distance: Option<f64>,
}

impl StereoFlags {
    pub(super) fn of(shot: &Shot) -> Self {
        Self {
            stereo: Some(match shot.stereo.map(|stereo| stereo.mode) {
                None => Mode::None,
                Some(StereoMode::Anaglyph) => Mode::Anaglyph,
                Some(StereoMode::SideBySide) => Mode::SideBySide,
            }),
            eye_distance: shot.stereo.and_then(|stereo| stereo.eye_distance),
        }
    }

    /// The shot, changed by whichever of these flags were given.
    pub fn over(&self, shot: Shot) -> Result<Shot> {
        let mode = match self.stereo {
            None => shot.stereo.map(|stereo| stereo.mode),
            Some(Mode::None) => None,
            Some(Mode::Anaglyph) => Some(StereoMode::Anaglyph),
            Some(Mode::SideBySide) => Some(StereoMode::SideBySide),
        };
        require!(
            mode.is_some() || self.eye_distance.is_none(),
            "--eye-distance needs --stereo anaglyph or --stereo side-by-side"
        );
        let eye_distance = self.eye_distance.or(Self::of(&shot).eye_distance);
        let stereo = mode.map(|mode| Stereo { mode, eye_distance });
        Ok(Shot { stereo, ..shot })
    }
}
