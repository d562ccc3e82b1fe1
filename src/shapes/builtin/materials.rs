//! A still life in metallic-roughness materials, with colour, normal, metallic and roughness maps.

use glam::{DAffine3, DVec2, DVec3};

use super::{CORAL, painted};
use crate::shapes::shape::Shape;
use crate::shapes::solid::{sphere, torus};
use crate::shapes::surface::{ProfilePoint, circle, direction, revolve};
use crate::{MapSlot, Material, MetallicRoughness, Result};

// What each metal mirrors head-on, in linear light.
const COPPER: [f32; 3] = [0.955, 0.56, 0.4];
const SILVER: [f32; 3] = [0.93, 0.93, 0.95];
const GOLD: [f32; 3] = [1.0, 0.72, 0.28];

pub(super) fn materials() -> Result<Shape> {
    let at = |x: f64, y: f64, z: f64| DAffine3::from_translation(DVec3::new(x, y, z));
    let ball = |radius: f64| sphere(radius, [48, 24]);
    let tilted = DAffine3::from_rotation_z(-0.45) * DAffine3::from_rotation_x(0.35);
    let ring = torus(0.33, 0.09, [48, 16]).moved(at(-0.3, 0.09, 1.05));
    Ok(Shape::joined([
        jar()?.moved(at(-0.6, 0.0, -0.3)),
        inlaid(ball(0.56))?.moved(at(0.65, 0.56, -0.25) * tilted),
        (ball(0.33).moved(at(0.6, 0.33, 0.8))).made_of(plain("silver", SILVER, 1.0, 0.08)),
        (ball(0.25).moved(at(1.45, 0.25, 0.25))).made_of(plain("lacquer", CORAL, 0.0, 0.15)),
        (ball(0.27).moved(at(-1.2, 0.27, 0.7))).made_of(plain(
            "chalk",
            [0.8, 0.78, 0.72],
            0.0,
            1.0,
        )),
        ring.made_of(plain("gold", GOLD, 1.0, 0.28)),
    ]))
}

fn plain(name: &str, colour: [f32; 3], metallic: f32, roughness: f32) -> Material {
    Material {
        name: name.into(),
        ambient: colour,
        diffuse: colour,
        metallic_roughness: Some(MetallicRoughness::new(metallic, roughness)),
        ..Material::default()
    }
}

/// Beaten copper. The dents are only in its normal map.
fn jar() -> Result<Shape> {
    let outline = |v: f64| {
        let swell = |centre: f64, width: f64| libm::exp(-libm::pow((v - centre) / width, 2.0));
        let radius = 0.2 + 0.42 * swell(0.42, 0.34) + 0.2 * swell(1.05, 0.12);
        DVec3::new(radius, 1.5 * v, 0.0)
    };
    let mut wall = revolve([48, 32], |v| ProfilePoint {
        position: outline(v).truncate(),
        tangent: direction(outline, v).truncate(),
    });
    for uv in wall.vertices.iter_mut().filter_map(|v| v.uv.as_mut()) {
        *uv *= DVec2::new(7.0, 4.0);
    }
    let rim = revolve([48, 8], |turn| ProfilePoint {
        position: outline(1.0).truncate() - circle(turn) * 0.035,
        tangent: -circle(turn).perp(),
    });
    let base = revolve([48, 1], |v| ProfilePoint {
        position: outline(0.0).truncate() * v,
        tangent: DVec2::X,
    });
    let mut beaten = plain("beaten-copper", COPPER, 1.0, 0.3);
    beaten.set_map(MapSlot::Normal, Some(painted([96, 96], dent)?.into()));
    let trim = Shape::joined([rim, base]).made_of(plain("copper", COPPER, 1.0, 0.3));
    Ok(Shape::joined([wall.made_of(beaten), trim]))
}

/// The normal, as a map holds it, in the nearest of some shallow bowls that lie in staggered rows.
fn dent(u: f64, v: f64) -> DVec3 {
    const ACROSS: i32 = 4;
    let point = DVec2::new(u, v) * f64::from(ACROSS);
    let from_centre = |k: i32| {
        let [column, row] = [point.x as i32 + k % 3 - 1, point.y as i32 + k / 3 - 1];
        // No two blows land alike, but the pattern must still tile.
        let blow = column.rem_euclid(ACROSS) + ACROSS * row.rem_euclid(ACROSS);
        let miss = circle(f64::from(blow * blow) * 0.382) * 0.15;
        let stagger = 0.25 + 0.5 * f64::from(row & 1);
        point - DVec2::new(f64::from(column) + stagger, f64::from(row) + 0.5) - miss
    };
    let nearer = |a: DVec2, b: DVec2| if a.length() < b.length() { a } else { b };
    let offset = (1..9).map(from_centre).fold(from_centre(0), nearer);
    ((-0.3 * offset).extend(1.0).normalize() + 1.0) * 127.5
}

/// Glossy teal enamel, with a lattice of duller gold: one material, whose maps say which is where.
fn inlaid(mut ball: Shape) -> Result<Shape> {
    for uv in ball.vertices.iter_mut().filter_map(|v| v.uv.as_mut()) {
        uv.x *= 10.0;
    }
    let map = |gold: DVec3, enamel: DVec3| {
        let paint = |u: f64, v: f64| {
            let (latitude, across) = ((v - 0.5).abs(), (u - 0.5).abs());
            let wave = 0.25 + 0.25 * circle(latitude * 2.8).x;
            let is_lattice = latitude < 0.36 && (across - wave).abs() < 0.06;
            let is_gold = is_lattice || (0.355..0.375).contains(&latitude) || latitude > 0.44;
            if is_gold { gold } else { enamel }
        };
        painted([96, 384], paint).map(|texture| Some(texture.into()))
    };
    let mut material = plain("inlay", [1.0; 3], 1.0, 1.0);
    material.colour_map = map(
        DVec3::new(255.0, 220.0, 145.0),
        DVec3::new(6.0, 104.0, 122.0),
    )?;
    material.set_map(MapSlot::Metallic, map(DVec3::splat(255.0), DVec3::ZERO)?);
    material.set_map(
        MapSlot::Roughness,
        map(DVec3::splat(100.0), DVec3::splat(36.0))?,
    );
    Ok(ball.made_of(material))
}
