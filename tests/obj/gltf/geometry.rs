//! Accessors, primitives and nodes.

use serde_json::{Value, json};

use super::*;
use crate::support::{BACKGROUND, BRICKS};

fn square_corners(order: &[usize]) -> Vec<[f64; 3]> {
    order.iter().map(|&k| CORNERS[k].map(f64::from)).collect()
}

#[test]
fn every_mode_is_drawn() {
    let in_mode = |mode: u32| {
        let file = Gltf::square().with(&format!("{PRIMITIVE}/indices"), Value::Null);
        file.with(&format!("{PRIMITIVE}/mode"), mode).load()
    };
    let counts = [
        [0, 0, 4],
        [0, 2, 0],
        [0, 4, 0],
        [0, 3, 0],
        [1, 0, 0],
        [2, 0, 0],
        [2, 0, 0],
    ];
    for (mode, counts) in (0..).zip(counts) {
        assert_eq!(in_mode(mode).has_no_warnings().counts(), counts, "{mode}");
    }
    assert_near(
        &corners(&in_mode(5).model.scene),
        &square_corners(&[0, 1, 2, 1, 3, 2]),
    );
    assert_near(
        &corners(&in_mode(6).model.scene),
        &square_corners(&[1, 2, 0, 2, 3, 0]),
    );
}

#[test]
fn accessors_may_be_interleaved_and_normalised() {
    let rows: [[i8; 8]; 4] = [
        [0, -1, 9, 9, -128, -127, 0, 9],
        [-1, -1, 9, 9, 127, -127, 0, 9],
        [-1, 0, 9, 9, 127, 127, 0, 9],
        [0, 0, 9, 9, -127, 127, 0, 9],
    ];
    let mut file = Gltf::square();
    let view = file.view(bytemuck::cast_slice(&rows));
    let accessor = |offset: u32, component: u32, kind: &str| json!({"bufferView": view, "byteOffset": offset, "componentType": component, "type": kind, "count": 4, "normalized": true});
    let file = file.with(&format!("bufferViews/{view}/byteStride"), 8);
    let loaded = file
        .with("accessors/0", accessor(4, 5120, "VEC3"))
        .with("accessors/1", accessor(0, 5121, "VEC2"))
        .load();
    assert_near(
        &corners(&loaded.model.scene),
        &square_corners(&[0, 1, 2, 0, 2, 3]),
    );
    assert_eq!(loaded.quarters(), BRICKS);
}

#[test]
fn a_sparse_accessor_replaces_elements_or_zeros() {
    let mut file = Gltf::square();
    let (indices, values) = (
        file.view(&[2, 1]),
        file.floats(&[[5.0, 6.0, 7.0], [2.0, 0.0, 0.0]]),
    );
    let values = file.json["accessors"][values]["bufferView"].clone();
    let sparse = json!({"count": 2, "indices": {"bufferView": indices, "componentType": 5121}, "values": {"bufferView": values}});
    let file = file.with("accessors/0/sparse", sparse);
    let first_triangle = |file: Gltf| corners(&file.load().model.scene)[..3].to_vec();
    assert_near(
        &first_triangle(file.clone()),
        &[[-1.0, -1.0, 0.0], [2.0, 0.0, 0.0], [5.0, 6.0, 7.0]],
    );
    assert_near(
        &first_triangle(file.with("accessors/0/bufferView", Value::Null)),
        &[[0.0; 3], [2.0, 0.0, 0.0], [5.0, 6.0, 7.0]],
    );
}

#[test]
fn normals_are_the_file_s_or_else_flat() {
    let normals = |file: Gltf| file.load().model.scene.mesh_data().unwrap().normals;
    let bent = Gltf::square().with_attribute(
        "POSITION",
        &[[0.0; 3], [1.0, 0.0, 0.0], [0.0, 4.0, 0.0], [-4.0, 0.0, 3.0]],
    );
    assert_near(
        &normals(bent.clone()),
        &[[[0.0, 0.0, 1.0]; 3], [[0.6, 0.0, 0.8]; 3]].concat(),
    );
    assert_near(
        &normals(bent.with_attribute("NORMAL", &[[0.0, 3.0, -4.0]; 4])),
        &[[0.0, 0.6, -0.8]; 4],
    );
}

#[test]
fn a_triangle_with_a_bad_vertex_is_left_out() {
    let not_finite = Gltf::square().with_attribute(
        "POSITION",
        &[CORNERS[0], CORNERS[1], CORNERS[2], [f32::NAN; 3]],
    );
    let out_of_range = Gltf::square().with("accessors/0/count", 3);
    for file in [
        not_finite,
        out_of_range.clone(),
        out_of_range.with_attribute("NORMAL", &[[0.0, 0.0, 1.0]; 3]),
    ] {
        assert_eq!(file.load().warns("m.glb", "left out").counts(), [1, 0, 0]);
    }
}

#[test]
fn primitives_take_only_their_own_vertices_from_a_shared_list() {
    let mut file = Gltf::square().with_attribute("NORMAL", &[[0.0, 0.0, 1.0]; 4]);
    let halves = [[0, 1, 2], [0, 2, 3]].map(|triangle| {
        let mut primitive = file.json["meshes"][0]["primitives"][0].clone();
        primitive["indices"] = file.bytes(&triangle.map(|index| [index])).into();
        primitive
    });
    let loaded = file.with("meshes/0/primitives", halves.to_vec()).load();
    assert_eq!(loaded.quarters(), BRICKS);
    assert_eq!(loaded.model.scene.mesh_data().unwrap().positions.len(), 6);
}

#[test]
fn the_default_scene_s_nodes_are_objects_depth_first() {
    let nodes = json!([
        {"mesh": 0, "name": "unseen"},
        {"mesh": 0, "name": "last", "translation": [5432109.25, 0, 0]},
        {"mesh": 0, "name": "parent", "children": [3], "scale": [2, 2, 2], "rotation": [0, 0, 1, 1]},
        {"mesh": 0, "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 3, 0, 0, 1]},
    ]);
    let file = Gltf::square()
        .with("nodes", nodes)
        .with("meshes/0/name", "square");
    let scene = file
        .with("scenes/1/nodes", json!([2, 1]))
        .with("scene", 1)
        .load()
        .model
        .scene;
    let objects = scene.objects();
    assert_eq!(
        Vec::from_iter(objects.iter().map(|one| (one.id, &*one.name))),
        [(0, "parent"), (1, "square"), (2, "last")]
    );
    let origins = Vec::from_iter(
        objects
            .iter()
            .map(|one| [0, 1, 2].map(|row| one.pose()[row][3])),
    );
    assert_near(
        &origins,
        &[[0.0; 3], [0.0, 6.0, 0.0], [5_432_109.25, 0.0, 0.0]],
    );
    assert_eq!((scene.triangle_count(), scene.materials().len()), (6, 1));
}

#[test]
fn nodes_share_their_mesh() {
    // As copies, these would be 400 million triangles.
    let mut file = Gltf::square();
    let indices = file.bytes(&[[0], [1], [2]].repeat(20_000));
    let file = file
        .with(&format!("{PRIMITIVE}/indices"), indices)
        .with("scenes", Value::Null);
    let scene = file
        .with("nodes", vec![json!({"mesh": 0}); 20_000])
        .load()
        .model
        .scene;
    assert_eq!(scene.triangle_count(), 400_000_000);
}

#[test]
fn a_node_s_instances_are_one_object() {
    let mut file = Gltf::square().with("nodes/0/translation", json!([0, 0, 5]));
    let attributes = json!({"TRANSLATION": file.floats(&[[-3.0, 0.0, 0.0], [4.0, 0.0, 0.0]]), "SCALE": file.floats(&[[1.0; 3], [2.0; 3]])});
    let scene = file
        .with(
            "nodes/0/extensions/EXT_mesh_gpu_instancing/attributes",
            attributes,
        )
        .load()
        .model
        .scene;
    assert_eq!((scene.objects().len(), scene.triangle_count()), (1, 4));
    assert_near(&scene.bounds(), &[[-4.0, -2.0, 5.0], [6.0, 2.0, 5.0]]);
}

#[test]
fn only_the_front_shows_unless_the_material_is_double_sided() {
    let [a, b, c, d] = BRICKS;
    let turned = Gltf::square().with("nodes/0/rotation", json!([0, 1, 0, 0]));
    assert_eq!(turned.load().quarters(), [BACKGROUND; 4]);
    assert_eq!(
        turned
            .with("materials/0/doubleSided", true)
            .load()
            .quarters(),
        [b, a, d, c]
    );
    assert_eq!(
        Gltf::square()
            .with("nodes/0/scale", json!([-1, 1, 1]))
            .load()
            .quarters(),
        [b, a, d, c]
    );
}
