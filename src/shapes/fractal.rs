//! The Sierpinski tetrahedron and midpoint-displacement terrain.

use glam::{DVec3, IVec2};

use super::builtin::{CORAL, GOLD, TEAL, WHITE, glossy};
use super::shape::{Shape, Vertex};
use super::surface::{circle, grid};
use crate::base::error::require;
use crate::{Material, Result};

/// About a million triangles.
const MAX_SIERPINSKI_DEPTH: u32 = 9;
/// About two million triangles.
const MAX_TERRAIN_DEPTH: u32 = 10;
/// The height of the terrain's border, which is never displaced.
const SEA_BED: f64 = -0.15;

/// `4^depth` tetrahedra. The whole has edges of length 2, and stands on the plane y = 0.
pub(crate) fn sierpinski(depth: u32) -> Result<Shape> {
    require!(
        depth <= MAX_SIERPINSKI_DEPTH,
        "a depth of {depth} is over the Sierpinski tetrahedron's limit of {MAX_SIERPINSKI_DEPTH}"
    );
    super::check_room(4 << (2 * depth))?;
    let foot = |thirds: f64| {
        let around = circle(thirds / 3.0) * (4.0f64 / 3.0).sqrt();
        DVec3::new(around.y, 0.0, around.x)
    };
    let apex = DVec3::Y * (8.0f64 / 3.0).sqrt();
    let mut tetrahedra = vec![[foot(0.0), foot(1.0), foot(2.0), apex]];
    for _ in 0..depth {
        let halves = |whole: &[DVec3; 4]| whole.map(|kept| whole.map(|other| kept.midpoint(other)));
        tetrahedra = tetrahedra.iter().flat_map(halves).collect();
    }
    // Parallel faces are lit alike, so only a colour for each direction shows the depth.
    let sides = [
        ([0, 2, 1], "white", WHITE),
        ([0, 1, 3], "gold", GOLD),
        ([1, 2, 3], "teal", TEAL),
        ([2, 0, 3], "coral", CORAL),
    ];
    Ok(Shape::joined(sides.map(|(corners, name, colour)| {
        let faces = tetrahedra.iter().map(|whole| corners.map(|k| whole[k]));
        Shape::faceted(faces).made_of(glossy(name, colour))
    })))
}

/// An island in a sea that covers the square from -1 to 1 in x and z, `2^depth` faces a side.
/// Each halving of the grid multiplies the displacements by `roughness`. A greater depth adds
/// detail to the same landscape.
pub(crate) fn terrain(seed: u64, depth: u32, roughness: f64) -> Result<Shape> {
    require!(
        depth <= MAX_TERRAIN_DEPTH,
        "a depth of {depth} is over the terrain's limit of {MAX_TERRAIN_DEPTH}"
    );
    require!(
        (0.0..=1.0).contains(&roughness),
        "the roughness must be from 0 to 1, not {roughness}"
    );
    super::check_room(1 << (2 * depth))?;
    let heights = Heights::displaced(seed, depth, roughness);
    let side = f64::from(heights.side);
    let surface = |at: IVec2| {
        let at = at.clamp(IVec2::ZERO, IVec2::splat(heights.side));
        let ground = at.as_dvec2() / side * 2.0 - 1.0;
        DVec3::new(ground.x, heights.get(at).max(0.0), -ground.y)
    };
    let shape = grid([heights.side as u32; 2], |u, v| {
        let at = IVec2::new((u * side) as i32, (v * side) as i32);
        let across = |step: IVec2| surface(at + step) - surface(at - step);
        Vertex {
            colour: Some(colour_at(heights.get(at))),
            ..Vertex::new(surface(at), across(IVec2::X).cross(across(IVec2::Y)))
        }
    });
    Ok(shape.made_of(Material {
        name: "terrain".into(),
        diffuse: [1.0; 3],
        specular: [0.0; 3],
        ..Material::default()
    }))
}

/// A square grid of heights above the sea.
struct Heights {
    /// In cells; there is one more height each way.
    side: i32,
    values: Vec<f64>,
}

impl Heights {
    /// The diamond-square form of midpoint displacement.
    fn displaced(seed: u64, depth: u32, roughness: f64) -> Self {
        const DIAGONALS: [[i32; 2]; 4] = [[-1, -1], [1, -1], [-1, 1], [1, 1]];
        const NEIGHBOURS: [[i32; 2]; 4] = [[-1, 0], [1, 0], [0, -1], [0, 1]];
        let side = 1 << depth;
        let values = vec![SEA_BED; ((side + 1) * (side + 1)) as usize];
        let mut heights = Self { side, values };
        let mut random = SplitMix64(seed);
        let mut reach = 0.45;
        for level in (0..depth).rev() {
            let half = 1 << level;
            // First the centre of each square, then the middle of each edge.
            for (odd_coordinates, sources) in [(2, DIAGONALS), (1, NEIGHBOURS)] {
                let steps = 1..side / half;
                let points = (steps.clone()).flat_map(|y| steps.clone().map(move |x| [x, y]));
                for point in points.filter(|[x, y]| x % 2 + y % 2 == odd_coordinates) {
                    let at = IVec2::from(point) * half;
                    let source = |step| heights.get(at + IVec2::from(step) * half);
                    let mean = sources.map(source).iter().sum::<f64>() / 4.0;
                    let shift = random.signed() * reach;
                    // The very first shift is upward, so that every seed has some land.
                    let is_first = half * 2 == side && odd_coordinates == 2;
                    let index = heights.index(at);
                    heights.values[index] =
                        mean + if is_first { 0.65 + shift / 5.0 } else { shift };
                }
            }
            reach *= roughness;
        }
        heights
    }

    fn index(&self, at: IVec2) -> usize {
        (at.y * (self.side + 1) + at.x) as usize
    }

    fn get(&self, at: IVec2) -> f64 {
        self.values[self.index(at)]
    }
}

/// Written out here because a seed must give the same terrain in every version.
struct SplitMix64(u64);

impl SplitMix64 {
    /// From -1 to 1.
    fn signed(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ mixed >> 31) as i64 as f64 / i64::MAX as f64
    }
}

/// The sRGB colour of the ground at a height.
fn colour_at(height: f64) -> DVec3 {
    const BANDS: [(f64, DVec3); 8] = [
        (-0.2, DVec3::new(0.08, 0.3, 0.58)),
        (-0.005, DVec3::new(0.25, 0.68, 0.8)),
        (0.008, DVec3::new(0.93, 0.86, 0.62)),
        (0.04, DVec3::new(0.5, 0.72, 0.3)),
        (0.18, DVec3::new(0.22, 0.48, 0.22)),
        (0.3, DVec3::new(0.56, 0.48, 0.38)),
        (0.4, DVec3::new(0.62, 0.6, 0.58)),
        (0.45, DVec3::ONE),
    ];
    BANDS.windows(2).fold(BANDS[0].1, |colour, pair| {
        let share = (height - pair[0].0) / (pair[1].0 - pair[0].0);
        colour.lerp(pair[1].1, share.clamp(0.0, 1.0))
    })
}
