//! A porcelain vase, with a texture painted by formula.

use glam::{DVec2, DVec3};

use super::{WHITE, glossy, painted};
use crate::shapes::shape::Shape;
use crate::shapes::surface::{ProfilePoint, circle, direction, revolve};
use crate::{Material, Result};

/// The texture holds one panel of the pattern, which goes round the vase this often.
const PANELS: f64 = 6.0;
const TEXTURE_SIZE: [u32; 2] = [256, 512];

const PORCELAIN: DVec3 = DVec3::new(250.0, 248.0, 240.0);
const COBALT: DVec3 = DVec3::new(24.0, 62.0, 160.0);
const SKY: DVec3 = DVec3::new(110.0, 160.0, 220.0);
const GILT: DVec3 = DVec3::new(235.0, 180.0, 60.0);

pub(super) fn vase() -> Result<Shape> {
    let mut wall = revolve([48, 44], |v| ProfilePoint {
        position: outline(v).truncate(),
        tangent: direction(outline, v).truncate(),
    });
    for uv in wall.vertices.iter_mut().filter_map(|v| v.uv.as_mut()) {
        uv.x *= PANELS;
    }
    let base = revolve([48, 1], |v| ProfilePoint {
        position: outline(0.0).truncate() * DVec2::new(v, 1.0),
        tangent: DVec2::X,
    });
    let rim = |v: f64| {
        revolve([48, 8], |turn| ProfilePoint {
            position: outline(v).truncate() - circle(turn) * 0.03,
            tangent: -circle(turn).perp(),
        })
    };
    let porcelain = Material {
        colour_map: Some(painted(TEXTURE_SIZE, paint)?.into()),
        shininess: 60.0,
        ..glossy("porcelain", WHITE)
    };
    let gilt = Shape::joined([base, rim(0.0), rim(1.0)]).made_of(glossy("gilt", super::GOLD));
    Ok(Shape::joined([wall.made_of(porcelain), gilt]))
}

/// The wall's profile from foot to lip, in the plane z = 0.
fn outline(v: f64) -> DVec3 {
    let swell = |centre: f64, width: f64| libm::exp(-(v - centre) * (v - centre) / (width * width));
    let radius = 0.2 + 0.56 * swell(0.4, 0.27) + 0.1 * swell(-0.02, 0.06) + 0.34 * swell(1.1, 0.15);
    DVec3::new(radius, 2.0 * v - 1.0, 0.0)
}

/// The sRGB colour at a point of one panel.
fn paint(u: f64, v: f64) -> DVec3 {
    let is_near = |level: f64, reach: f64| (v - level).abs() < reach;
    // From 0 between two leaves to 1 at the tip of one.
    let leaves = |count: f64| circle(u * count / 2.0).y.abs();
    match v {
        _ if is_near(0.2, 0.005) || is_near(0.6, 0.005) => GILT,
        _ if is_near(0.2, 0.016) || is_near(0.6, 0.016) => COBALT,
        0.2..0.6 => flowers(u, v),
        _ if v < 0.05 + 0.1 * leaves(2.0) || v > 0.93 - 0.1 * leaves(2.0) => COBALT,
        _ if v < 0.07 + 0.1 * leaves(2.0) || v > 0.91 - 0.1 * leaves(2.0) => SKY,
        0.6.. if v < 0.625 + 0.05 * leaves(3.0) => SKY,
        _ => PORCELAIN,
    }
}

/// A large flower in the middle of the panel, and small ones at its corners.
fn flowers(u: f64, v: f64) -> DVec3 {
    // In these units the belly's panel is as wide and as high as it is on the vase.
    let point = DVec2::new((u - 0.5) * 0.76, (v - 0.4) * 2.1);
    let flower = |centre: DVec2, size: f64, petals: f64| {
        let offset = (point.abs() - centre) / size;
        let angle = libm::atan2(offset.x, offset.y) * petals / 2.0;
        let edge = |petal: f64| 0.55 + 0.45 * petal.abs();
        let distance = offset.length();
        match distance / edge(libm::cos(angle)) {
            _ if distance < 0.17 => Some(GILT),
            _ if distance < 0.22 => Some(PORCELAIN),
            _ if distance < 0.55 * edge(libm::sin(angle)) => Some(COBALT),
            _ if distance < 0.62 * edge(libm::sin(angle)) => Some(PORCELAIN),
            ..0.86 => Some(SKY),
            ..1.0 => Some(COBALT),
            _ => None,
        }
    };
    flower(DVec2::ZERO, 0.32, 8.0)
        .or_else(|| flower(DVec2::new(0.38, 0.26), 0.11, 6.0))
        .unwrap_or(PORCELAIN)
}
