//! The floor: a level plane through the scene's lowest point, of which only the shadows show.
//!
//! Seen from above it is behind everything, so it is no more than a background that varies.

use glam::{DMat4, DVec3, DVec4, UVec2, Vec2, Vec3, Vec4Swizzles};

use super::Grid;
use super::maps::{MapCamera, Subject};
use crate::LightSource;

/// The floor's shadows are soft, so its grid's shorter side need be no longer than this.
const GRID_SIDE: u32 = 400;
/// The side of the maps from above and from below.
const MAP_SIDE: i32 = 384;
/// How far ambient occlusion reaches: the lesser of these shares of the scene's height and width.
const REACH: [f64; 2] = [2.0, 0.6];
/// What the deepest shadow takes of the light.
const DEEPEST: f32 = 0.9;
/// The widest band along the picture's edge in which shadows fade out, as a share of its side.
const MAX_FADE: f64 = 0.15;

pub(crate) struct Floor {
    pub grid: Grid,
    /// In view space: the plane's normal, and how high the eye is above it.
    pub up: Vec3,
    pub eye_height: f32,
    /// How far ambient occlusion reaches, in texels of the two maps.
    pub reach: f32,
    /// How much of the floor's light is ambient, and how much comes from each light.
    pub ambient_share: f32,
    pub shares: Vec<f32>,
    /// Shadows fade out between the scene and the picture's edges, so that none is cut off. These
    /// are the bands' widths in cells: at the left and top, and at the right and bottom.
    pub fades: [Vec2; 2],
    /// From above and from below.
    pub(super) cameras: [MapCamera; 2],
}

impl Floor {
    pub(super) fn under(subject: &Subject) -> Self {
        let (view, up) = (subject.view, subject.view.up);
        let [lowest, highest] = [-up, up].map(|direction| subject.farthest_along(direction));
        let above = subject.parallel(up, MAP_SIDE);
        let reach = (REACH[0] * (highest - lowest).dot(up) / above.width()).min(REACH[1]);

        let middle = subject.centre - up * (subject.centre - lowest).dot(up);
        let lights = (0..view.lights.len()).map(|light| brightness(subject, light, middle));
        let (lights, ambient): (Vec<_>, _) = (lights.collect(), view.ambient);
        let per_unit = DEEPEST / (ambient + lights.iter().sum::<f32>()).max(f32::MIN_POSITIVE);

        let picture = UVec2::new(view.settings.width, view.settings.height);
        let max_side = GRID_SIDE * picture.max_element() / picture.min_element();
        let grid = Grid::of(view, (max_side as i32).min(super::MAX_MASK_SIDE));
        let seen_up = view.world_to_view.transform_vector3(up) * view.unit;
        let fade = |x: f64, y: f64| {
            Vec2::new(margin(subject, 0, x), margin(subject, 1, y)) * grid.size.as_vec2()
        };
        Self {
            grid,
            up: seen_up.as_vec3(),
            eye_height: -view.world_to_view.transform_point3(lowest).dot(seen_up) as f32,
            reach: (reach * f64::from(MAP_SIDE)).max(2.0) as f32,
            ambient_share: ambient * per_unit,
            shares: lights.iter().map(|light| light * per_unit).collect(),
            fades: [fade(-1.0, 1.0), fade(1.0, -1.0)],
            cameras: [above.clone(), above.turned_round()],
        }
    }
}

/// How much a light gives to a point on the floor.
fn brightness(subject: &Subject, index: usize, point: DVec3) -> f32 {
    let view = subject.view;
    let (toward, falloff) = match subject.source_of(index) {
        LightSource::Direction(toward) => (DVec3::from(toward), 1.0),
        LightSource::Position(at) => {
            let d = (point.distance(at.into()) / view.unit).max(1e-3) as f32;
            let terms = view.lights[index].attenuation;
            (DVec3::from(at) - point, terms.dot(Vec3::new(1.0, d, d * d)))
        }
    };
    let facing = toward.normalize_or_zero().dot(view.up).max(0.0) as f32;
    view.lights[index].intensity.element_sum() / 3.0 * facing / falloff
}

/// The room between the scene and the picture's edge on one `side` of an axis of clip space, as a
/// share of the picture. It is never quite 0.
fn margin(subject: &Subject, axis: usize, side: f64) -> f32 {
    let to_clip = subject.view.projection * DMat4::from(subject.view.world_to_view);
    let outward: DVec4 = to_clip.row(axis) * side - to_clip.row(3);
    let vertex = subject.farthest_along(outward.xyz()).extend(1.0);
    let (beyond, w) = (outward.dot(vertex), to_clip.row(3).dot(vertex));
    let room = if w > 0.0 { -0.5 * beyond / w } else { 0.0 };
    room.clamp(1e-6, MAX_FADE) as f32
}
