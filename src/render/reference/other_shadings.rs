//! The colours that need no light.

use glam::{Vec3, Vec4};

use super::surface::Surface;
use crate::Shading;
use crate::base::srgb;
use crate::render::rules::strokes::Kind;

/// `None` for a surface that is lit.
pub(super) fn unlit(surface: &Surface, base: Vec3) -> Option<Vec4> {
    let view = surface.view;
    let colour = match (surface.primitive.kind, view.settings.shading) {
        (Kind::Line | Kind::Point, _) => base,
        (Kind::Edge { .. }, _) => view.settings.edges.map_or(base, srgb::decode_rgb),
        // The surfaces are there only to hide the lines behind them.
        (_, Shading::Wireframe) => return Some(view.background),
        (_, Shading::Normals) => (surface.normal() * 0.5 + 0.5).map(srgb::decode),
        (_, Shading::Depth) => {
            let [white, black] = view.depth_ramp;
            Vec3::splat(srgb::decode((black - surface.distance()) / (black - white)))
        }
        (_, Shading::Unlit) => base,
        (_, Shading::Phong | Shading::Gouraud | Shading::Flat) => {
            surface.material.unlit.then_some(base)?
        }
    };
    Some(colour.extend(1.0))
}
