//! glTF files, built here a piece at a time.

#![cfg(all(feature = "draco", feature = "meshopt", feature = "basis"))]

mod commands;
mod compression;
mod files;
mod geometry;
mod materials;
mod motion;
mod mutation;

use image::ImageFormat;
use rasterlab::{LoadOptions, MeshData, Model, Scene};
use serde_json::{Value, json};

use crate::support::{Loaded, bricks};

const CORNERS: [[f32; 3]; 4] = [
    [-1.0, -1.0, 0.0],
    [1.0, -1.0, 0.0],
    [1.0, 1.0, 0.0],
    [-1.0, 1.0, 0.0],
];
const PRIMITIVE: &str = "meshes/0/primitives/0";
const PBR: &str = "materials/0/pbrMetallicRoughness";

#[derive(Clone)]
struct Gltf {
    json: Value,
    binary: Vec<u8>,
}

impl Gltf {
    /// The hut's textured square. Accessors 0, 1 and 2 are its positions, UVs and indices.
    fn square() -> Self {
        let mut file = Self {
            binary: Vec::new(),
            json: json!({
                "asset": {"version": "2.0"},
                "scenes": [{"nodes": [0]}],
                "nodes": [{"mesh": 0}],
                "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "indices": 2, "material": 0}]}],
                "materials": [{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}],
                "textures": [{"source": 0}],
            }),
        };
        file.floats(&CORNERS);
        file.floats(&[[0.0, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]]);
        file.bytes(&[0, 1, 2, 0, 2, 3].map(|index| [index]));
        file.with_image(&bricks(ImageFormat::Png))
    }

    /// Sets the value at a path such as `nodes/0/mesh`. Null removes a key.
    fn with(mut self, path: &str, value: impl Into<Value>) -> Self {
        let mut place = &mut self.json;
        for key in path.split('/') {
            let Ok(index) = key.parse::<usize>() else {
                place = &mut place[key];
                continue;
            };
            let mut list = place.as_array().cloned().unwrap_or_default();
            list.resize(list.len().max(index + 1), json!({}));
            *place = list.into();
            place = &mut place[index];
        }
        *place = value.into();
        self
    }

    /// Gives the first primitive an attribute.
    fn with_attribute<const N: usize>(mut self, name: &str, rows: &[[f32; N]]) -> Self {
        let accessor = self.floats(rows);
        self.with(&format!("{PRIMITIVE}/attributes/{name}"), accessor)
    }

    fn with_image(mut self, bytes: &[u8]) -> Self {
        let view = self.view(bytes);
        self.with("images/0", json!({"bufferView": view}))
    }

    fn push(&mut self, list: &str, entry: Value) -> usize {
        let mut entries = self.json[list].as_array().cloned().unwrap_or_default();
        entries.push(entry);
        let index = entries.len() - 1;
        self.json[list] = entries.into();
        index
    }

    fn view(&mut self, bytes: &[u8]) -> usize {
        let entry =
            json!({"buffer": 0, "byteOffset": self.binary.len(), "byteLength": bytes.len()});
        self.binary.extend(bytes);
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        self.json["buffers"] = json!([{"byteLength": self.binary.len()}]);
        self.push("bufferViews", entry)
    }

    fn accessor(&mut self, bytes: &[u8], component: u32, width: usize, count: usize) -> usize {
        let kind = match width {
            1 => "SCALAR".into(),
            16 => "MAT4".into(),
            _ => format!("VEC{width}"),
        };
        let view = self.view(bytes);
        self.push(
            "accessors",
            json!({"bufferView": view, "componentType": component, "type": kind, "count": count}),
        )
    }

    fn floats<const N: usize>(&mut self, rows: &[[f32; N]]) -> usize {
        let bytes: Vec<u8> = rows
            .iter()
            .flatten()
            .flat_map(|value| value.to_le_bytes())
            .collect();
        self.accessor(&bytes, 5126, N, rows.len())
    }

    fn bytes<const N: usize>(&mut self, rows: &[[u8; N]]) -> usize {
        self.accessor(rows.as_flattened(), 5121, N, rows.len())
    }

    fn text(&self) -> String {
        fn without_nulls(value: &mut Value) {
            match value {
                Value::Array(list) => list.iter_mut().for_each(without_nulls),
                Value::Object(keys) => {
                    keys.retain(|_, value| !value.is_null());
                    keys.values_mut().for_each(without_nulls);
                }
                _ => {}
            }
        }
        let mut json = self.json.clone();
        without_nulls(&mut json);
        json.to_string()
    }

    fn glb(&self) -> Vec<u8> {
        let mut text = self.text().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let word = |number: usize| (number as u32).to_le_bytes();
        let header = [
            *b"glTF",
            word(2),
            word(28 + text.len() + self.binary.len()),
            word(text.len()),
            *b"JSON",
        ];
        [
            header.as_flattened(),
            &text,
            &word(self.binary.len()),
            b"BIN\0",
            &self.binary,
        ]
        .concat()
    }

    #[track_caller]
    fn load(&self) -> Loaded {
        loaded(read(&self.glb()).unwrap())
    }

    #[track_caller]
    fn is_refused(&self, words: &str) {
        let message = read(&self.glb()).unwrap_err();
        assert!(
            message.starts_with("m.glb: ") && message.contains(words),
            "{words:?} in {message}"
        );
    }
}

fn read(bytes: &[u8]) -> Result<Model, String> {
    Model::from_bytes(bytes, "m.glb", &LoadOptions::default(), |_| None)
        .map_err(|error| error.to_string())
}

fn loaded(model: Model) -> Loaded {
    let warnings = model.warnings.iter().map(ToString::to_string).collect();
    Loaded { model, warnings }
}

/// Each triangle's corners in turn.
fn corners(scene: &Scene) -> Vec<[f64; 3]> {
    let MeshData {
        positions,
        triangles,
        ..
    } = scene.mesh_data().unwrap();
    triangles
        .iter()
        .flatten()
        .map(|&vertex| positions[vertex as usize])
        .collect()
}

#[track_caller]
fn assert_near<T: Copy + Into<f64>>(found: &[[T; 3]], expected: &[[f64; 3]]) {
    let found: Vec<[f64; 3]> = found.iter().map(|point| point.map(T::into)).collect();
    let mut pairs = found.iter().flatten().zip(expected.iter().flatten());
    assert!(
        found.len() == expected.len() && pairs.all(|(a, b)| (a - b).abs() < 1e-5),
        "{found:?} is not {expected:?}"
    );
}
