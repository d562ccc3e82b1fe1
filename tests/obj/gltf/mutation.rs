//! Valid files, mutated: each must be drawn or refused with a reason.

use rasterlab::{Backend, Camera, Renderer, Settings};
use serde_json::{Value, json};

use super::compression::{BALLS, bricks_as_ktx2};
use super::*;

/// Whether the model was drawn. Fails on a panic, even a decoder's that was caught.
fn is_drawn(bytes: &[u8]) -> bool {
    let model = match read(bytes) {
        Ok(model) => model,
        Err(message) => {
            let is_ours = message.starts_with("m.glb: the mesh ") || message.contains("gave up");
            assert!(message.starts_with("m.glb: ") && !is_ours, "{message}");
            return false;
        }
    };
    assert!(
        !model
            .warnings
            .iter()
            .any(|warning| warning.to_string().ends_with(": it is damaged"))
    );
    let scene = model.scene_at(0.5).unwrap_or(model.scene.clone());
    let camera = model.camera("0", Some(0.5)).unwrap_or(Camera::default());
    // A model at the very end of f64's range leaves the camera nowhere to stand.
    _ = Renderer::new(Backend::Reference, &scene)
        .unwrap()
        .render(&camera, &Settings::sized(8, 8));
    true
}

/// Some of everything.
fn full() -> Gltf {
    let mut file = Gltf::square()
        .skinned()
        .morphed()
        .with_attribute("COLOR_0", &[[1.0, 0.5, 0.0, 0.5]; 4]);
    let sparse = json!({"count": 1, "indices": {"bufferView": file.view(&[1]), "componentType": 5121}, "values": {"bufferView": 0}});
    (file.animated(0, "weights", "CUBICSPLINE", &[0.0, 1.0], &[[0.5]; 6]))
        .animated(2, "rotation", "LINEAR", &[0.0, 1.0], &[[0.5; 4]; 2])
        .with("accessors/0/sparse", sparse)
        .with("bufferViews/0/byteStride", 12)
        .with("meshes/0/primitives/1", json!({"attributes": {"POSITION": 0, "NORMAL": 0}, "mode": 5}))
        .with("meshes/0/weights", json!([1]))
        .with("materials/0/alphaMode", "MASK")
        .with("materials/0/alphaCutoff", 0.25)
        .with("materials/0/emissiveFactor", json!([0, 1, 0]))
        .with("materials/0/normalTexture", json!({"index": 0, "scale": 1}))
        .with(&format!("{PBR}/roughnessFactor"), 0.5)
        .with(&format!("{PBR}/baseColorTexture/extensions/KHR_texture_transform"), json!({"scale": [1, 2], "rotation": 1}))
        .with("cameras/0", json!({"type": "perspective", "perspective": {"yfov": 1, "znear": 1, "zfar": 9}}))
        .with("nodes/1/matrix", json!([2, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]))
        .with("nodes/3", json!({"mesh": 0, "camera": 0, "scale": [1, 1, 1], "extensions": {"EXT_mesh_gpu_instancing": {"attributes": {"SCALE": 0}}}}))
        .with("scenes/0/nodes", json!([0, 1, 3]))
}

fn numbers_in<'a>(value: &'a mut Value, found: &mut Vec<&'a mut Value>) {
    match value {
        Value::Array(list) => list.iter_mut().for_each(|one| numbers_in(one, found)),
        Value::Object(keys) => keys.values_mut().for_each(|one| numbers_in(one, found)),
        Value::Number(_) => found.push(value),
        _ => {}
    }
}

/// Asserts that some mutants of each kind come up, so that both paths are tried.
fn try_mutants(count: usize, mut mutant: impl FnMut(&mut fastrand::Rng) -> Vec<u8>) {
    let mut random = fastrand::Rng::with_seed(2017);
    let drawn = (0..count)
        .filter(|_| is_drawn(&mutant(&mut random)))
        .count();
    assert!(0 < drawn && drawn < count, "{drawn}");
}

#[test]
fn a_document_with_other_numbers_is_drawn_or_refused() {
    let hostile = json!([
        0,
        1,
        2,
        3,
        4,
        5,
        6,
        9,
        -1,
        5120,
        5123,
        5125,
        65_536,
        u32::MAX,
        u64::MAX,
        1e-320,
        3e38,
        -1e39,
        1e308,
        null
    ]);
    let (original, hostile) = (full(), hostile.as_array().unwrap());
    assert!(is_drawn(&original.glb()));
    try_mutants(2000, |random| {
        let (mut file, mut numbers) = (original.clone(), Vec::new());
        numbers_in(&mut file.json, &mut numbers);
        for _ in 0..random.usize(1..4) {
            *numbers.swap_remove(random.usize(..numbers.len())) =
                random.choice(hostile).unwrap().clone();
        }
        file.glb()
    });
}

#[test]
fn a_file_with_other_bytes_is_drawn_or_refused() {
    let basis = [false, true].map(|is_zstandard| {
        Gltf::square()
            .with_image(&bricks_as_ktx2(is_zstandard))
            .glb()
    });
    for original in BALLS
        .into_iter()
        .chain(basis.iter().map(Vec::as_slice))
        .chain([&full().glb()[..]])
    {
        let binary = 28 + u32::from_le_bytes(*original[12..].first_chunk().unwrap()) as usize;
        try_mutants(400, |random| {
            let mut bytes = original.to_vec();
            for _ in 0..random.usize(1..5) {
                // Nearly any change to the JSON is refused at once, so most go to the data.
                let first = if random.u8(..8) == 0 { 0 } else { binary };
                let at = random.usize(first..bytes.len());
                bytes[at] = [0, 0x7f, 0xff, random.u8(..)][random.usize(..4)];
            }
            bytes.truncate(random.usize(..8 * bytes.len()));
            bytes
        });
    }
}
