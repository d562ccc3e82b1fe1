//! Which environment lights a frame, and how it is turned.

use std::sync::Arc;

use glam::{DMat3, DQuat, DVec3, Mat3, Vec3};

use crate::base::memory::OutOfMemory;
use crate::scene::DrawList;
use crate::scene::environment::{EnvironmentLight, Irradiance};
use crate::{Environment, Light, Material, MetallicRoughness, Settings};

/// An environment as the camera sees it.
#[derive(Clone)]
pub(crate) struct ViewEnvironment<'a> {
    pub light: &'a Arc<EnvironmentLight>,
    /// Turns a direction in view space into one of the environment's own.
    pub from_view: Mat3,
    /// For normals in view space.
    pub irradiance: Irradiance,
}

impl<'a> ViewEnvironment<'a> {
    /// `axes` are those of view space, and `up` is the camera's.
    pub(super) fn of(
        settings: &'a Settings,
        scene: &DrawList,
        axes: DMat3,
        up: DVec3,
    ) -> Result<Option<Self>, OutOfMemory> {
        let is_needed = || {
            settings.shading == crate::Shading::Phong
                && settings.lights == [Light::default()]
                && scene.meshes.iter().any(|mesh| mesh.has_metallic_roughness)
        };
        let (light, from_view) = match &settings.environment {
            Environment::None => return Ok(None),
            Environment::Auto if !is_needed() => return Ok(None),
            Environment::Auto | Environment::Studio => {
                (EnvironmentLight::studio()?, Mat3::IDENTITY)
            }
            Environment::Map(map) => {
                let Ok(light) = map.light() else {
                    return Ok(None);
                };
                let upright = DQuat::from_rotation_arc(up.normalize_or(DVec3::Y), DVec3::Y);
                (light, (DMat3::from_quat(upright) * axes).as_mat3())
            }
        };
        Ok(Some(Self {
            light,
            from_view,
            irradiance: light.irradiance.seen_through(from_view),
        }))
    }

    /// Its mean over all directions and colours.
    pub fn brightness(&self) -> f32 {
        self.irradiance.at(Vec3::ZERO).element_sum() / 3.0
    }
}

/// How a Phong material mirrors an environment, which its own model does not say.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PhongGloss {
    pub roughness: f32,
    /// The share that it mirrors when seen head-on is this times its highlight's colour.
    pub head_on: f32,
    /// The share that it mirrors when seen edge-on.
    pub edge_on: f32,
}

impl PhongGloss {
    pub fn of(material: &Material) -> Self {
        // A highlight holds 2 / (Ns + 2) of Ks, next to nothing if it is sharp. But exporters write
        // Ks 0.5 for a varnish, which mirrors 4% however smooth it is.
        let head_on = (2.0 / (material.shininess + 2.0)).max(0.08);
        Self {
            roughness: MetallicRoughness::roughness_of(material.shininess),
            head_on,
            edge_on: (2.0 * Vec3::from(material.specular).max_element()).clamp(0.0, 1.0),
        }
    }
}
