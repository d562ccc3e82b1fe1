//! The lighting model, for the shade stage. Everything is in view space.

use glam::Vec3;

use crate::Specular;
use crate::render::View;
use crate::render::shadows::LightFactors;

/// A point on a surface.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LitPoint {
    pub position: Vec3,
    /// A unit vector, on the side that is seen.
    pub normal: Vec3,
    /// The unit vector toward the viewer.
    pub to_viewer: Vec3,
    pub shininess: f32,
    /// How much of each light gets here, past what casts shadows.
    pub factors: LightFactors,
}

/// The diffuse and specular light at a point. In Phong's model, the material's colours then multiply them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct LightTerms {
    pub diffuse: Vec3,
    pub specular: Vec3,
}

/// For each light, the unit vector toward it and its intensity at the point.
pub(super) fn arriving(view: &View, point: &LitPoint) -> impl Iterator<Item = (Vec3, Vec3)> {
    (view.lights.iter().zip(point.factors.lights)).map(|(light, factor)| {
        let intensity = light.intensity * factor;
        if light.is_point {
            let offset = light.vector - point.position;
            let d = offset.length();
            let attenuation = light.attenuation.dot(Vec3::new(1.0, d, d * d));
            (offset / d, intensity / attenuation)
        } else {
            (light.vector, intensity)
        }
    })
}

/// Phong's model, summed over the lights.
pub(crate) fn from_all(view: &View, point: &LitPoint) -> LightTerms {
    let each = arriving(view, point).map(|(l, intensity)| from_one(view, l, intensity, point));
    each.fold(LightTerms::default(), |total, one| LightTerms {
        diffuse: total.diffuse + one.diffuse,
        specular: total.specular + one.specular,
    })
}

fn from_one(view: &View, l: Vec3, intensity: Vec3, point: &LitPoint) -> LightTerms {
    let (n, v) = (point.normal, point.to_viewer);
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
