//! glTF's reflection model (glTF 2.0, appendix B), for the shade stage.
//!
//! The surface is a field of tiny mirrors, *microfacets*, tilted the more the rougher it is. Metal
//! tints what they mirror. Any other material mirrors a little, and scatters the rest.

use glam::Vec3;

use super::light::{self, LightTerms, LitPoint};
use crate::MetallicRoughness;
use crate::render::View;
use crate::scene::DIELECTRIC;

/// The BRDF times pi times the light that arrives, summed over the lights.
pub(super) fn from_all(
    view: &View,
    point: &LitPoint,
    base: Vec3,
    MetallicRoughness {
        metallic,
        roughness,
    }: MetallicRoughness,
) -> LightTerms {
    let (n, v) = (point.normal, point.to_viewer);
    let alpha_squared = (roughness * roughness) * (roughness * roughness);
    let head_on = Vec3::splat(DIELECTRIC).lerp(base, metallic);
    let mut total = LightTerms::default();
    for (l, intensity) in light::arriving(view, point) {
        let (n_l, n_v) = (n.dot(l), n.dot(v).abs());
        if n_l > 0.0 {
            // Only the microfacets that face halfway between light and viewer mirror one to the other.
            let h = (l + v).normalize_or_zero();
            let facets = distribution(n, h, alpha_squared) * visibility(n_l, n_v, alpha_squared);
            let grazing = fifth_power(1.0 - v.dot(h));
            let entering = (1.0 - metallic) * (1.0 - DIELECTRIC) * (1.0 - grazing);
            total.diffuse += intensity * n_l * base * entering;
            total.specular += intensity * n_l * facets * head_on.lerp(Vec3::ONE, grazing);
        }
    }
    total
}

/// GGX, times pi: how many of the microfacets face along `h`.
fn distribution(n: Vec3, h: Vec3, alpha_squared: f32) -> f32 {
    // This is (N.H)^2 (alpha^2 - 1) + 1, in a form that stays precise at the highlight's peak.
    let sine_squared = n.cross(h).length_squared();
    let spread = alpha_squared + sine_squared * (1.0 - alpha_squared);
    alpha_squared / (spread * spread)
}

/// Smith's height-correlated term, over 4 N.L N.V: how many are neither shadowed nor hidden by others.
fn visibility(n_l: f32, n_v: f32, alpha_squared: f32) -> f32 {
    let reach = |cosine: f32| (alpha_squared + (1.0 - alpha_squared) * cosine * cosine).sqrt();
    0.5 / (n_l * reach(n_v) + n_v * reach(n_l)).max(1e-12)
}

/// For Schlick's approximation to Fresnel's law: every surface is a mirror when seen edge-on.
pub(super) fn fifth_power(x: f32) -> f32 {
    (x * x) * (x * x) * x
}
