//! Shadow maps: where their cameras stand, and keeping them from frame to frame.
//!
//! A map is fitted to the scene and not to the view, so that it stays valid while the eye moves.
//! All its measures are shares of the scene's size, so it works alike at every scale.

use glam::{DAffine3, DMat3, DVec2, DVec3, IVec2, Mat3, Vec3};

use super::{Grid, MAX_MASK_SIDE, NOTHING, ShadowStages, grid};
use crate::render::View;
use crate::{Camera, LightSource, Projection, Result, Scene, Settings, Visibility};

/// A map's side is twice the picture's shorter one, in steps of this and within these limits.
const SIDE_STEP: i32 = 512;
const SIDES: [i32; 2] = [1024, 4096];
const CUBE_FACE_SIDE: i32 = 1024;
/// The widest filter's radius, as a share of a map's side.
const MAX_PENUMBRA: f64 = 0.05;
/// Texels that stay empty round a map's edge, which is where taps beyond it land.
const BORDER: f64 = 4.0;
/// As a share of the scene's radius, the height from which anything is a blocker, even if it is
/// under the tangent plane. Below it, a curved surface's own facets cast no shadows.
const MAX_BIAS: f64 = 0.15;
/// In radii of the scene. A nearer point light needs a cube of six maps. A farther one is as good
/// as directional, and its distances would be too long for `f32`.
const ONE_MAP_DISTANCES: [f64; 2] = [1.5, 200.0];

/// The scene of one frame, as it stands in the world.
pub(super) struct Subject<'a> {
    scene: &'a Scene,
    pub view: &'a View<'a>,
    to_world: DAffine3,
    /// Of a sphere around it.
    pub centre: DVec3,
    pub radius: f64,
}

/// Everything but the scene that decides what is in a map.
#[derive(Clone, PartialEq)]
pub(super) struct MapCamera {
    eye: DVec3,
    /// Right, up and backward.
    axes: DMat3,
    /// Half the map's width: at distance 1 in perspective, and otherwise in the world's units.
    half_width: f64,
    is_perspective: bool,
    is_cube_face: bool,
    skips_glass: bool,
    settings: Settings,
}

/// How to find a point of view space in a map.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ShadowMap {
    /// To the map's space, which has x right and y down, and looks along -z.
    pub rotation: Mat3,
    pub shift: Vec3,
    /// As in [`Grid`].
    pub perspective: f32,
    /// A texel's side, at distance 1.
    pub pitch: f32,
    /// Half the map's side, in texels.
    pub middle: f32,
    /// The map answers for points that are up to this many texels from its middle, either way.
    pub extent: f32,
    /// In texels.
    pub max_penumbra: f32,
    pub max_bias: f32,
}

impl ShadowMap {
    pub fn texel_width(&self, distance: f32) -> f32 {
        grid::spread(self.perspective, distance) * self.pitch
    }
}

impl<'a> Subject<'a> {
    pub fn of(scene: &'a Scene, view: &'a View) -> Self {
        let to_world = view.settings.transform.matrix();
        let [min, max] = view.scene.bounds(to_world);
        let radius = Some(min.distance(max) / 2.0).filter(|radius| radius.is_normal());
        Self {
            scene,
            view,
            to_world,
            centre: min.midpoint(max),
            radius: radius.unwrap_or(view.unit),
        }
    }

    /// The vertex that lies farthest in a direction.
    pub fn farthest_along(&self, direction: DVec3) -> DVec3 {
        let in_scene = self.to_world.matrix3.transpose() * direction;
        (self.to_world).transform_point3(self.view.scene.farthest_along(in_scene))
    }

    /// For drawing distances. A light sees the faces that an eye in its place would.
    pub fn settings(&self, size: IVec2) -> Settings {
        Settings {
            visibility: Visibility::ZBuffer,
            cull: self.view.settings.cull,
            transform: self.view.settings.transform,
            empty_depth: NOTHING,
            ..Settings::sized(size.x as u32, size.y as u32)
        }
    }

    pub fn cameras_for(&self, light: usize) -> Vec<MapCamera> {
        let shorter_side = Grid::of(self.view, MAX_MASK_SIDE).size.min_element();
        let side =
            ((2 * shorter_side + SIDE_STEP - 1) / SIDE_STEP * SIDE_STEP).clamp(SIDES[0], SIDES[1]);
        let eye = match self.source_of(light) {
            LightSource::Direction(toward) => return vec![self.parallel(toward.into(), side)],
            LightSource::Position(at) => DVec3::from(at),
        };
        let radii = eye.distance(self.centre) / self.radius;
        let perspective = |back: DVec3, half_width: f64, side: i32| MapCamera {
            half_width,
            is_perspective: true,
            ..self.camera(eye, axes_along(back), side)
        };
        if radii > ONE_MAP_DISTANCES[1] {
            vec![self.parallel(eye - self.centre, side)]
        } else if radii > ONE_MAP_DISTANCES[0] {
            let tangent = (radii * radii - 1.0).sqrt().recip();
            vec![perspective(
                eye - self.centre,
                with_border(tangent, side),
                side,
            )]
        } else {
            // The faces overlap, so that a filter never leaves the one that it starts in.
            let half_width = with_border(1.0 / (1.0 - 2.0 * MAX_PENUMBRA), CUBE_FACE_SIDE);
            let backs = DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]);
            let face = |back| MapCamera {
                is_cube_face: true,
                ..perspective(back, half_width, CUBE_FACE_SIDE)
            };
            backs.map(face).collect()
        }
    }

    /// Where a light is in the world.
    pub fn source_of(&self, index: usize) -> LightSource {
        let (light, seen) = (self.view.settings.lights[index], self.view.lights[index]);
        let (to_world, vector) = (self.view.world_to_view.inverse(), seen.vector.as_dvec3());
        match (light.follows_camera, seen.is_point) {
            (false, _) => light.source,
            (true, true) => LightSource::Position(to_world.transform_point3(vector).into()),
            (true, false) => {
                let toward = to_world.transform_vector3(vector) / self.view.unit;
                LightSource::Direction(toward.into())
            }
        }
    }

    /// An orthographic camera that looks along `-back`, and just sees the whole scene.
    pub fn parallel(&self, back: DVec3, side: i32) -> MapCamera {
        let axes = axes_along(back);
        let reach = |axis: DVec3| (self.farthest_along(axis) - self.centre).dot(axis);
        let [high, low] = [1.0, -1.0]
            .map(|sign| DVec2::new(reach(axes.x_axis * sign), reach(axes.y_axis * sign)));
        let half_width = ((high + low).max_element() / 2.0).max(1e-3 * self.radius);
        let eye = self.centre + axes * ((high - low) / 2.0).extend(0.0);
        MapCamera {
            half_width: with_border(half_width, side),
            ..self.camera(eye, axes, side)
        }
    }

    fn camera(&self, eye: DVec3, axes: DMat3, side: i32) -> MapCamera {
        MapCamera {
            eye,
            axes,
            half_width: 1.0,
            is_perspective: false,
            is_cube_face: false,
            skips_glass: self.view.blends(),
            settings: self.settings(IVec2::splat(side)),
        }
    }
}

fn axes_along(back: DVec3) -> DMat3 {
    let back = back.normalize();
    let (right, up) = back.any_orthonormal_pair();
    DMat3::from_cols(right, up, back)
}

fn with_border(half_width: f64, side: i32) -> f64 {
    half_width / (1.0 - 2.0 * BORDER / f64::from(side))
}

impl MapCamera {
    /// An orthographic camera turned to look the other way. Its map is mirrored left to right.
    pub fn turned_round(&self) -> Self {
        Self {
            axes: self.axes * DMat3::from_diagonal(DVec3::new(-1.0, 1.0, -1.0)),
            ..self.clone()
        }
    }

    pub fn width(&self) -> f64 {
        2.0 * self.half_width
    }

    async fn draw<S: ShadowStages>(
        &self,
        stages: &mut S,
        subject: &Subject<'_>,
    ) -> Result<S::Image> {
        // An orthographic view is as wide as a perspective one is at the target.
        let (projection, distance, tangent) = match self.is_perspective {
            true => (Projection::Perspective, subject.radius, self.half_width),
            false => (Projection::Orthographic, self.half_width, 1.0),
        };
        let target = self.eye - self.axes.z_axis * distance;
        let camera = Camera {
            up: self.axes.y_axis.into(),
            fov: 2.0 * libm::atan(tangent).to_degrees(),
            projection,
            ..Camera::looking_at(self.eye.into(), target.into())
        };
        let view = View::new(subject.scene, &camera, &self.settings)?;
        let view = view.for_distances(&self.settings, self.skips_glass);
        stages.distances(&view).await
    }

    fn seen_from(&self, subject: &Subject) -> ShadowMap {
        let (view, side) = (subject.view, f64::from(self.settings.width));
        let to_map = DAffine3::from_scale(DVec3::new(1.0, -1.0, 1.0) / view.unit)
            * DAffine3::from_mat3_translation(self.axes, self.eye).inverse()
            * view.world_to_view.inverse();
        let pitch = self.width() / side / if self.is_perspective { 1.0 } else { view.unit };
        let extent = match self.is_cube_face {
            // A little over a right angle, lest rounding leave a crack between two faces.
            true => 1.001 / pitch,
            false => (0.5 + MAX_PENUMBRA) * side,
        };
        ShadowMap {
            rotation: to_map.matrix3.as_mat3(),
            shift: to_map.translation.as_vec3(),
            perspective: f32::from(self.is_perspective),
            pitch: pitch as f32,
            middle: side as f32 / 2.0,
            extent: extent as f32,
            max_penumbra: (MAX_PENUMBRA * side) as f32,
            max_bias: (MAX_BIAS * subject.radius / view.unit) as f32,
        }
    }
}

/// The maps that have been drawn of a scene.
pub(crate) struct KeptMaps<I> {
    scene: Option<Scene>,
    maps: Vec<(MapCamera, I)>,
}

impl<I> Default for KeptMaps<I> {
    fn default() -> Self {
        Self {
            scene: None,
            maps: Vec::new(),
        }
    }
}

impl<I> KeptMaps<I> {
    /// Drops every map but those of this scene from these cameras.
    pub(super) fn keep_only<'a>(
        &mut self,
        scene: &Scene,
        cameras: impl Iterator<Item = &'a MapCamera> + Clone,
    ) {
        let is_same = (self.scene.replace(scene.clone())).is_some_and(|old| old.is_same_as(scene));
        (self.maps).retain(|(kept, _)| is_same && cameras.clone().any(|camera| camera == kept));
    }

    /// The cameras' maps, of which only the missing ones are drawn.
    pub(super) async fn maps<S: ShadowStages<Image = I>>(
        &mut self,
        stages: &mut S,
        subject: &Subject<'_>,
        cameras: &[MapCamera],
    ) -> Result<Vec<(ShadowMap, &I)>> {
        let mut places = Vec::new();
        for camera in cameras {
            let place = self.maps.iter().position(|(kept, _)| kept == camera);
            places.push(place.unwrap_or(self.maps.len()));
            if place.is_none() {
                (self.maps).push((camera.clone(), camera.draw(stages, subject).await?));
            }
        }
        let maps = places.into_iter().map(|place| &self.maps[place]);
        Ok((maps.map(|(camera, image)| (camera.seen_from(subject), image))).collect())
    }
}
