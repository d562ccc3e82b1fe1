//! Skins, morph targets, animations and cameras.

use std::f32::consts::FRAC_1_SQRT_2;

use rasterlab::Projection;
use serde_json::json;

use super::*;
use crate::support::BRICKS;

impl Gltf {
    /// Adds an animation of one channel, named by its path.
    pub(super) fn animated<const N: usize>(
        mut self,
        node: usize,
        path: &str,
        interpolation: &str,
        times: &[f32],
        values: &[[f32; N]],
    ) -> Self {
        let (input, output) = (self.floats(times.as_chunks::<1>().0), self.floats(values));
        let animation = json!({
            "name": path,
            "channels": [{"sampler": 0, "target": {"node": node, "path": path}}],
            "samplers": [{"input": input, "output": output, "interpolation": interpolation}],
        });
        self.push("animations", animation);
        self
    }

    /// Node 1 holds the square's left edge, and node 2, which is 1 to the right, its right edge.
    pub(super) fn skinned(mut self) -> Self {
        let unbind = |x: f32| {
            [
                1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, -x, 0.0, 0.0, 1.0,
            ]
        };
        let skin = json!({"joints": [1, 2], "inverseBindMatrices": self.floats(&[unbind(0.0), unbind(1.0)])});
        let joints = self.bytes(&[[0, 1, 0, 0]; 4]);
        // The weights do not sum to 1.
        let [left, right] = [[0.5, 0.0, 0.0, 0.0], [0.0, 3.0, 0.0, 0.0]];
        (self.with_attribute("WEIGHTS_0", &[left, right, right, left]))
            .with(&format!("{PRIMITIVE}/attributes/JOINTS_0"), joints)
            .with("skins/0", skin)
            .with("nodes/0/skin", 0)
            .with("nodes/1/children", json!([2]))
            .with("nodes/2/translation", json!([1, 0, 0]))
    }

    /// One target lifts the square's right edge by 2 along z.
    pub(super) fn morphed(mut self) -> Self {
        let lift = self.floats(&[0.0, 2.0, 2.0, 0.0].map(|z| [0.0, 0.0, z]));
        self.with(&format!("{PRIMITIVE}/targets/0/POSITION"), lift)
    }
}

/// Where the square's lower right corner is.
fn corner(scene: &Scene) -> [[f64; 3]; 1] {
    [corners(scene)[1]]
}

fn corner_at(file: &Gltf, time: f64) -> [[f64; 3]; 1] {
    corner(&file.load().model.scene_at(time).unwrap())
}

#[test]
fn each_interpolation_gives_its_values_between_keys_and_holds_beyond_them() {
    let slide = |interpolation, xs: &[f32]| {
        let values: Vec<_> = xs.iter().map(|&x| [x, 0.0, 0.0]).collect();
        Gltf::square().animated(0, "translation", interpolation, &[0.1, 2.1], &values)
    };
    let cases = [
        (slide("LINEAR", &[2.0, 6.0]), [2.0, 3.0, 6.0]),
        (slide("STEP", &[2.0, 6.0]), [2.0, 2.0, 6.0]),
        // Between the keys this is x = 2 + s^3, s seconds after the first.
        (
            slide("CUBICSPLINE", &[99.0, 2.0, 0.0, 12.0, 10.0, 99.0]),
            [2.0, 2.125, 10.0],
        ),
    ];
    for (file, [first, between, last]) in cases {
        for (time, x) in [(-5.0, first), (0.6, between), (2.1, last), (50.0, last)] {
            assert_near(&corner_at(&file, time), &[[1.0 + x, -1.0, 0.0]]);
        }
    }
}

#[test]
fn a_rotation_takes_the_short_way_at_an_even_speed() {
    let quarter_turn = [0.0, 0.0, -FRAC_1_SQRT_2, -FRAC_1_SQRT_2];
    let file = Gltf::square().animated(
        0,
        "rotation",
        "LINEAR",
        &[0.0, 3.0],
        &[[0.0, 0.0, 0.0, 1.0], quarter_turn],
    );
    let (sin, cos) = 30f64.to_radians().sin_cos();
    assert_near(&corner_at(&file, 1.0), &[[cos + sin, sin - cos, 0.0]]);
}

#[test]
fn joints_alone_place_a_skinned_mesh() {
    let file = Gltf::square()
        .skinned()
        .with("nodes/0/translation", json!([9, 9, 9]));
    assert_eq!(file.load().quarters(), BRICKS);
    let file = file.animated(
        2,
        "translation",
        "LINEAR",
        &[0.0, 1.0],
        &[[1.0, 0.0, 0.0], [1.0, 0.0, 3.0]],
    );
    let scene = file.load().model.scene_at(0.5).unwrap();
    assert_near(
        &corners(&scene)[..2],
        &[[-1.0, -1.0, 0.0], [1.0, -1.0, 1.5]],
    );
    assert_near(&scene.mesh_data().unwrap().normals, &[[-0.6, 0.0, 0.8]; 6]);
}

#[test]
fn a_skin_turns_normals_and_may_be_mirrored() {
    let file = Gltf::square()
        .skinned()
        .with_attribute("NORMAL", &[[0.0, 0.0, 1.0]; 4]);
    let turned = file
        .clone()
        .with("nodes/1/rotation", json!([0, 1, 0, 1]))
        .load();
    assert_near(
        &turned.model.scene.mesh_data().unwrap().normals,
        &[[1.0, 0.0, 0.0]; 4],
    );
    let mirrored = file
        .with("nodes/3", json!({"children": [0, 1], "scale": [-1, 1, 1]}))
        .with("scenes/0/nodes", json!([3]));
    assert_eq!(mirrored.load().quarters(), [1, 0, 3, 2].map(|k| BRICKS[k]));
}

#[test]
fn weights_come_from_the_animation_or_the_node_or_the_mesh() {
    let file = Gltf::square().morphed();
    let has_lift =
        |file: &Gltf, z| assert_near(&corner(&file.load().model.scene), &[[1.0, -1.0, z]]);
    has_lift(&file, 0.0);
    let file = file.with("meshes/0/weights", json!([0.5]));
    has_lift(&file, 1.0);
    let file = file.with("nodes/0/weights", json!([0.25])).animated(
        0,
        "weights",
        "LINEAR",
        &[0.0, 1.0],
        &[[0.0], [2.0]],
    );
    has_lift(&file, 0.5);
    assert_near(&corner_at(&file, 0.0), &[[1.0, -1.0, 0.0]]);
    assert_near(&corner_at(&file, 0.75), &[[1.0, -1.0, 3.0]]);
}

pub(super) fn two_animations() -> Gltf {
    let file = Gltf::square().animated(
        0,
        "translation",
        "LINEAR",
        &[0.0, 2.0],
        &[[0.0; 3], [2.0, 0.0, 0.0]],
    );
    file.animated(0, "scale", "LINEAR", &[0.0, 1.0], &[[1.0; 3], [5.0; 3]])
}

#[test]
fn an_animation_is_chosen_by_its_name_or_its_index() {
    let at = |animation: Option<&str>, time| {
        let mut options = LoadOptions::default();
        (options.animation, options.time) = (animation.map(String::from), time);
        Model::from_bytes(&two_animations().glb(), "m.glb", &options, |_| None)
    };
    for (animation, time, x) in [
        (None, Some(0.5), 1.5),
        (Some("scale"), Some(0.5), 3.0),
        (Some("1"), Some(0.5), 3.0),
        (Some("1"), None, 1.0),
    ] {
        assert_eq!(at(animation, time).unwrap().scene.bounds()[1][0], x);
    }
    let message = at(Some("2"), None).unwrap_err().to_string();
    assert!(
        message.ends_with("no animation '2'; it has 0 'translation', 1 'scale'"),
        "{message}"
    );
    assert!(at(None, Some(f64::NAN)).is_err());
    let clips = at(None, None).unwrap().animations();
    assert_eq!(
        Vec::from_iter(clips.iter().map(|clip| (&*clip.name, clip.duration))),
        [("translation", 2.0), ("scale", 1.0)]
    );
}

pub(super) fn with_cameras(file: Gltf) -> Gltf {
    let cameras = json!([
        {"type": "perspective", "perspective": {"yfov": 1, "znear": 0.5}},
        {"type": "orthographic", "name": "flat", "orthographic": {"xmag": 2, "ymag": 2, "znear": 0, "zfar": 50}},
    ]);
    (file.with("cameras", cameras))
        .with("nodes/1", json!({"name": "side", "camera": 0, "translation": [6, 0, 0], "rotation": [0, 1, 0, 1]}))
        .with("nodes/2", json!({"camera": 1, "translation": [0, 0, 8]}))
}

#[test]
fn a_camera_is_where_its_node_is() {
    let file =
        with_cameras(Gltf::square()).animated(1, "translation", "STEP", &[0.0], &[[4.0, 1.0, 0.0]]);
    let model = file.load().model;
    assert_eq!(model.cameras(), ["side", "flat"]);
    let (side, flat) = (
        model.camera("side", None).unwrap(),
        model.camera("1", None).unwrap(),
    );
    assert_near(
        &[side.eye.unwrap(), side.target.unwrap(), side.up],
        &[[6.0, 0.0, 0.0], [0.0; 3], [0.0, 1.0, 0.0]],
    );
    assert_eq!(
        (side.fov, side.near, side.far),
        (1f64.to_degrees(), Some(0.5), None)
    );
    assert_eq!(
        model.camera("0", Some(0.0)).unwrap().eye,
        Some([4.0, 1.0, 0.0])
    );
    assert_eq!(
        (flat.projection, flat.near, flat.far),
        (Projection::Orthographic, None, Some(50.0))
    );
    assert!((8.0 * (flat.fov / 2.0).to_radians().tan() - 2.0).abs() < 1e-9);
    assert!(
        model
            .camera("top", None)
            .unwrap_err()
            .to_string()
            .contains("0 'side', 1 'flat'")
    );
}
