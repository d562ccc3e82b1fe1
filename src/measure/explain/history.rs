//! What `explain` finds. The fields are the keys of its JSON.

use serde::Serialize;

use crate::Visibility;

/// Everything that happened in one pixel.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct History {
    pub pixel: [u32; 2],
    /// sRGB with straight alpha, as in the picture.
    pub colour: [u8; 4],
    /// The method that was used; never `auto`.
    pub visibility: Visibility,
    /// How many samples go into the pixel.
    pub samples: u32,
    /// The part of the pixel, from 0 to 1, that shows the background.
    pub background_share: f32,
    /// With a floor: the part of its light, from 0 to 1, that the background loses here.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub floor_shadow: Option<f32>,
    /// Nearest first.
    pub fragments: Vec<Fragment>,
}

/// One triangle, line or point in the pixel.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Fragment {
    /// Its number, as in `--id-output`.
    pub triangle: u32,
    /// Its object's id, as in `--object-output`.
    pub object: u32,
    /// `triangle`, `line`, `point`, or `edge` for a side of the triangle.
    pub kind: &'static str,
    /// How far in front of the eye it is, in the model's units.
    pub depth: f32,
    pub outcome: Outcome,
    pub reason: String,
    /// How many of the pixel's samples it covers.
    pub samples: u32,
    /// The part of the pixel's colour, from 0 to 1, that is this fragment's.
    pub share: f32,
    /// The perspective-correct weights of its three corners.
    pub barycentrics: [f32; 3],
    /// In world space.
    pub position: [f64; 3],
    pub front_facing: bool,
    pub material: String,
    pub opacity: f32,
    /// Linear light, before its opacity is applied.
    pub light: [f32; 3],
    /// `None` where no light is evaluated: lines, points and the unlit shadings.
    pub lighting: Option<Lighting>,
    /// With shadows or occlusion. `lighting` has these factors in it already.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reached_by: Option<ReachedBy>,
}

/// How much of each light gets to a fragment, from 0 to 1.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct ReachedBy {
    pub ambient: f32,
    pub lights: Vec<f32>,
}

/// What became of a fragment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(into = "&str")]
pub(crate) enum Outcome {
    Visible,
    Blended,
    Hidden,
    /// A texture makes a hole in it here.
    CutOut,
    Culled,
    Clipped,
}

impl From<Outcome> for &str {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Visible => "visible",
            Outcome::Blended => "blended",
            Outcome::Hidden => "hidden",
            Outcome::CutOut => "cut-out",
            Outcome::Culled => "culled",
            Outcome::Clipped => "clipped",
        }
    }
}

/// A lit fragment's light is the sum of the last four, clamped to 1. All are linear light.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Lighting {
    /// `Kd` times the texture times the vertex colour.
    pub base: [f32; 3],
    /// In view space, after any normal map.
    pub normal: [f32; 3],
    /// After their maps; only a metallic-roughness material has these two.
    pub metallic: Option<f32>,
    pub roughness: Option<f32>,
    /// From an occlusion map. It has multiplied `ambient` and `reflection`.
    pub occlusion: Option<f32>,
    /// What it mirrors of the environment, if there is one.
    pub reflection: Option<[f32; 3]>,
    /// Whether the exposure or a tone map changes the sum.
    pub is_tone_mapped: bool,
    pub emissive: [f32; 3],
    pub ambient: [f32; 3],
    pub diffuse: [f32; 3],
    pub specular: [f32; 3],
}

impl Fragment {
    /// Such as `triangle 7` or `edge of triangle 7`.
    pub fn name(&self) -> String {
        match self.kind {
            "edge" => format!("edge of triangle {}", self.triangle),
            kind => format!("{kind} {}", self.triangle),
        }
    }

    /// Whether any of it is in the picture.
    pub fn shows(&self) -> bool {
        matches!(self.outcome, Outcome::Visible | Outcome::Blended)
    }

    /// The labelled rows of the sum that gives its light.
    pub fn light_rows(&self) -> Vec<(&'static str, [f32; 3])> {
        let Some(terms) = self.lighting else {
            return vec![("unlit", self.light)];
        };
        let mut rows = vec![
            ("base colour", terms.base),
            ("emissive", terms.emissive),
            ("+ ambient", terms.ambient),
        ];
        rows.extend(terms.reflection.map(|light| ("+ reflection", light)));
        let sum = if terms.is_tone_mapped {
            "tone-mapped"
        } else {
            "= light"
        };
        rows.extend([
            ("+ diffuse", terms.diffuse),
            ("+ specular", terms.specular),
            (sum, self.light),
        ]);
        rows
    }
}
