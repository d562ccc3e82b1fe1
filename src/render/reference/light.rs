//! The lighting model, for the shade stage. Everything is in view space.

use glam::Vec3;

use crate::Specular;
use crate::render::{View, ViewLight};

/// A point on a surface.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LitPoint {
    pub position: Vec3,
    /// A unit vector, on the side that is seen.
    pub normal: Vec3,
    /// The unit vector toward the viewer.
    pub to_viewer: Vec3,
    pub shininess: f32,
}

/// The diffuse and specular light at a point, before the material's colours multiply them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct LightTerms {
    pub diffuse: Vec3,
    pub specular: Vec3,
}

pub(crate) fn from_all(view: &View, point: &LitPoint) -> LightTerms {
    let each = view.lights.iter().map(|light| from_one(view, light, point));
    each.fold(LightTerms::default(), |total, one| LightTerms {
        diffuse: total.diffuse + one.diffuse,
        specular: total.specular + one.specular,
    })
}

pub(crate) fn from_one(view: &View, light: &ViewLight, point: &LitPoint) -> LightTerms {
    let (n, v) = (point.normal, point.to_viewer);
    let (l, intensity) = if light.is_point {
        let offset = light.vector - point.position;
        let d = offset.length();
        (
            offset / d,
            light.intensity / light.attenuation.dot(Vec3::new(1.0, d, d * d)),
        )
    } else {
        (light.vector, light.intensity)
    };

    let facing = n.dot(l);
    if facing > 0.0 {
        let alignment = match view.settings.specular {
            Specular::Phong => (2.0 * facing * n - l).dot(v),
            Specular::Blinn => n.dot((l + v).normalize_or_zero()),
        };
        let highlight = libm::powf(alignment.clamp(0.0, 1.0), point.shininess);
        LightTerms {
            diffuse: intensity * facing,
            specular: intensity * highlight,
        }
    } else {
        LightTerms::default()
    }
}
