//! Light from an environment, for the shade stage: one look-up for the light that the surface
//! scatters, and one for the light that it mirrors.

use glam::Vec3;

use super::light::{LightTerms, LitPoint};
use super::material::MaterialPoint;
use super::metallic_roughness::fifth_power;
use crate::Material;
use crate::render::{PhongGloss, ViewEnvironment};
use crate::scene::DIELECTRIC;

/// `ambient_colour` is what a Phong material scatters.
pub(super) fn light(
    environment: &ViewEnvironment,
    point: &LitPoint,
    (material, here): (&Material, &MaterialPoint),
    ambient_colour: Vec3,
) -> LightTerms {
    let (n, v, gloss) = (point.normal, point.to_viewer, PhongGloss::of(material));
    let roughness = (here.metallic_roughness).map_or(gloss.roughness, |model| model.roughness);
    let grazing = mean_grazing(n.dot(v).abs(), roughness);
    let (scattered, head_on, edge_on) = match here.metallic_roughness {
        Some(model) => (
            here.base * (1.0 - model.metallic) * (1.0 - DIELECTRIC) * (1.0 - grazing),
            Vec3::splat(DIELECTRIC).lerp(here.base, model.metallic),
            1.0,
        ),
        None => (ambient_colour, here.specular * gloss.head_on, gloss.edge_on),
    };
    // A rough surface's lobe leans from the mirror direction toward the normal.
    let direction = (2.0 * n.dot(v) * n - v).lerp(n, roughness * roughness);
    let reflections = &environment.light.reflections;
    LightTerms {
        diffuse: scattered * environment.irradiance.at(n),
        specular: head_on.lerp(Vec3::splat(edge_on), grazing)
            * reflections.at(environment.from_view * direction, roughness),
    }
}

/// The second half of the split sum: Schlick's (1 - V.H)^5, averaged over the GGX lobe. This is a
/// fit to that integral. Light that one microfacet loses to another counts as coming out again, so
/// a white surface sends back all that it gets.
fn mean_grazing(n_v: f32, roughness: f32) -> f32 {
    let t = 1.0 - n_v;
    (fifth_power(t) + 0.5 * roughness * t * t) / (1.0 + 13.5 * roughness * roughness)
}
