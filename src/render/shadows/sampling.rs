//! Where the filters take their taps, and the other numbers that all back ends must agree on.
//!
//! Sampling is *interleaved*: each cell of a 4 x 4 tile turns its few taps another way. The blur
//! that follows weighs the sixteen ways equally, so it leaves no noise.

use std::sync::LazyLock;

use glam::{IVec2, Vec2};

/// Defines constants for Rust, and the same for the shaders.
macro_rules! shared_constants {
    ($($(#[$doc:meta])* $name:ident: $kind:ty = $value:expr;)+) => {
        $($(#[$doc])* pub(crate) const $name: $kind = $value;)+

        #[cfg(feature = "gpu")]
        pub(crate) fn wgsl() -> String {
            [$(format!("const {} = {:?};\n", stringify!($name), $name)),+].concat()
        }
    };
}

shared_constants! {
    /// A neighbour that misses its predicted distance by this many cells is on another surface.
    GAP: f32 = 16.0;
    /// The blur ignores a neighbour that is this many cells off the tangent plane.
    BLUR_TOLERANCE: f32 = 2.0;
    /// A surface that is this many cells from all that the mask has there, as glass is, gets
    /// half of their shadow; and farther off, none.
    MASK_TOLERANCE: f32 = 24.0;

    /// The radius of a light, in radians as a surface sees it.
    LIGHT_RADIUS: f32 = 0.08;
    /// Taps that look for blockers, and taps that measure how much of the light they hide.
    SEARCH_TAPS: i32 = 10;
    FILTER_TAPS: i32 = 16;
    /// The narrowest filter's radius, in texels. It hides their corners.
    MIN_PENUMBRA: f32 = 1.5;
    /// A blocker must be this many texels above the tangent plane, and this much more for each
    /// texel that its tap is off to the side.
    SHADOW_BIAS: f32 = 0.6;
    SHADOW_BIAS_SLOPE: f32 = 0.15;

    /// Horizons are found in this many directions. Being odd, no two cells of a tile share one.
    DIRECTIONS: i32 = 5;
    /// Taps along each direction: on a model, and on the floor.
    OCCLUSION_STEPS: i32 = 6;
    FLOOR_STEPS: i32 = 7;
    /// The sine of the lowest horizon that counts. It hides the facets of a curved surface.
    OCCLUSION_BIAS: f32 = 0.12;
    /// Makes up for the bias.
    OCCLUSION_STRENGTH: f32 = 1.15;
    /// The farthest tap, as a share of the grid's shorter side.
    MAX_OCCLUSION_REACH: f32 = 0.2;
}

/// Turning by the golden angle, as a cosine and a sine. It spreads taps evenly over a disc.
pub(crate) const GOLDEN_TURN: Vec2 = Vec2::new(-0.737_368_9, 0.675_490_3);
/// Turning by a whole turn over [`DIRECTIONS`].
pub(crate) const DIRECTION_TURN: Vec2 = Vec2::new(0.309_017, 0.951_056_54);
/// The blur's weights. Its two ends are the same cell of neighbouring tiles, so each counts half.
pub(crate) const BLUR_TAPS: [(i32, f32); 4] = [(-2, 0.5), (-1, 1.0), (1, 1.0), (2, 0.5)];

/// What one cell of a tile does differently.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pattern {
    /// The direction of its first tap.
    pub direction: Vec2,
    /// How far its taps move outward, from 0 to 1 of a step.
    pub jitter: f32,
}

impl Pattern {
    pub fn of(cell: IVec2) -> Self {
        const BAYER: [u8; 16] = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];
        static TILE: LazyLock<[Pattern; 16]> = LazyLock::new(|| {
            BAYER.map(|rank| {
                let angle = f32::from(rank * 7 % 16) * (std::f32::consts::TAU / 16.0);
                Pattern {
                    direction: Vec2::new(libm::cosf(angle), libm::sinf(angle)),
                    jitter: (f32::from(rank) + 0.5) / 16.0,
                }
            })
        });
        TILE[(4 * (cell.y & 3) + (cell.x & 3)) as usize]
    }

    /// Its first direction, and then each turned from the last.
    pub fn directions(self, turn: Vec2) -> impl Iterator<Item = Vec2> {
        std::iter::successors(Some(self.direction), move |&last| Some(turn.rotate(last)))
    }

    /// How far along `count` steps this one is, from 0 to 1.
    pub fn along(self, step: i32, count: i32) -> f32 {
        (self.jitter + step as f32) * (1.0 / count as f32)
    }
}
