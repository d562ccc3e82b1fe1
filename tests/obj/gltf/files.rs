//! Containers, URIs, versions, extensions and limits.

use std::io::Write;

use image::ImageFormat;
use serde_json::{Value, json};

use super::*;
use crate::common::Folder;
use crate::support::{BRICKS, WHITE, alone, open};

#[test]
fn a_glb_is_known_by_its_contents_even_gzipped_or_piped() {
    let glb = Gltf::square().glb();
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packer.write_all(&glb).unwrap();
    for bytes in [glb, packer.finish().unwrap()] {
        assert_eq!(open(&alone(&bytes)).has_no_warnings().quarters(), BRICKS);
        assert_eq!(
            Folder::new().run_with_input("info - --json", &bytes).json()["triangles"],
            2
        );
    }
}

fn with_side_files() -> Folder {
    let file = Gltf::square().with("buffers/0/uri", "my%20data.bin");
    let file = file.with("images/0", json!({"uri": "maps/50%25%20T%C3%BCr.png"}));
    let folder = alone(format!("\u{feff}{}", file.text()));
    folder.write("my data.bin", &file.binary);
    folder.write("maps/50% Tür.png", bricks(ImageFormat::Png));
    folder
}

#[test]
fn side_files_are_found_by_their_escaped_names_and_never_written_over() {
    let folder = with_side_files();
    assert_eq!(open(&folder).has_no_warnings().quarters(), BRICKS);
    let outcome = folder
        .command(["render", "hut.obj", "-o", "maps/50% Tür.png"])
        .output()
        .unwrap();
    assert!(!outcome.status.success());
    assert_eq!(folder.read("maps/50% Tür.png"), bricks(ImageFormat::Png));
}

#[test]
fn a_data_uri_may_be_base64_or_escaped() {
    // Three floats: 1, 2 and -2.
    for payload in [
        ";base64,AACAPwAAAEAAAADA",
        ";base64,AACAPwAA%41EAA\nAADA",
        ",%00%00%80?%00%00%00@%00%00%00%C0",
    ] {
        let json = json!({
            "asset": {"version": "2.0"},
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": 0}]}],
            "accessors": [{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 1}],
            "bufferViews": [{"buffer": 0, "byteLength": 12}],
            "buffers": [{"byteLength": 12, "uri": format!("data:application/octet-stream{payload}")}],
        });
        assert_near(
            &read(json.to_string().as_bytes()).unwrap().scene.bounds(),
            &[[1.0, 2.0, -2.0]; 2],
        );
    }
}

#[test]
fn the_network_is_never_asked() {
    let file = Gltf::square().with(
        "images/0",
        json!({"uri": "https://example.invalid/bricks.png"}),
    );
    let model = Model::from_bytes(&file.glb(), "m.glb", &LoadOptions::default(), |path| {
        panic!("{path:?}")
    });
    assert_eq!(
        loaded(model.unwrap())
            .warns("m.glb", "nothing is fetched")
            .quarters(),
        [WHITE; 4]
    );
}

#[test]
fn a_missing_buffer_is_named() {
    Gltf::square()
        .with("buffers/0/uri", "gone.bin")
        .is_refused("'gone.bin' is left out");
}

#[test]
fn a_buffer_that_is_cut_off_gives_what_is_whole() {
    let mut file = Gltf::square();
    let indices = file.bytes(&[0, 1, 2, 0, 2, 3].map(|index| [index]));
    file.binary.truncate(file.binary.len() - 4);
    let loaded = file.with(&format!("{PRIMITIVE}/indices"), indices).load();
    assert_eq!(loaded.warns("m.glb", "cut off").counts(), [1, 0, 0]);
}

#[test]
fn an_extension_that_is_only_used_is_a_warning() {
    let file = Gltf::square().with("extensionsUsed", json!(["KHR_materials_unlit", "ACME_fur"]));
    assert_eq!(file.load().warns("m.glb", "ACME_fur").quarters(), BRICKS);
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause() {
    let unbacked = json!({"componentType": 5126, "type": "VEC3", "count": 2_000_000_000});
    let cases: [(&str, Value, &str); 14] = [
        ("asset/version", "1.0".into(), "glTF 1.0"),
        ("asset/minVersion", "2.1".into(), "minVersion is '2.1'"),
        ("asset", Value::Null, "JSON, but not glTF"),
        (
            "extensionsRequired",
            json!(["ACME_fur"]),
            "requires the glTF extension 'ACME_fur'",
        ),
        ("nodes/0/children", json!([0]), "cycle"),
        ("nodes/1/children", json!([1]), "cycle"),
        ("nodes/0/mesh", 7.into(), "cites mesh 7"),
        ("nodes/0/mesh", Value::Null, "nothing to draw"),
        ("nodes/0/mesh", "first".into(), "cannot be read"),
        ("scene", 1.into(), "cites scene 1"),
        (
            "accessors/0/count",
            5.into(),
            "accessor 0 ends at byte 60, past the 48",
        ),
        ("accessors/0/byteOffset", u64::MAX.into(), "accessor 0 ends"),
        (
            "bufferViews/0/byteLength",
            100_000.into(),
            "buffer view 0 ends",
        ),
        ("accessors/2", unbacked, "over the limit"),
    ];
    for (path, value, words) in cases {
        Gltf::square().with(path, value).is_refused(words);
    }
    let mut old = Gltf::square().glb();
    old[4] = 1;
    assert!(read(&old).unwrap_err().contains("glTF 1.0"));
    assert!(
        read(&Gltf::square().glb()[..40])
            .unwrap_err()
            .contains("cut off")
    );
}

#[test]
fn instances_past_the_limit_are_refused() {
    let mut doubling = Gltf::square()
        .with("nodes/60/mesh", 0)
        .with("nodes/0/mesh", Value::Null);
    for node in 0..60 {
        doubling = doubling.with(
            &format!("nodes/{node}/children"),
            json!([node + 1, node + 1]),
        );
    }
    doubling.is_refused("over the limit of 4,000,000 nodes");
    let many = Gltf::square().with(
        "accessors/3",
        json!({"componentType": 5126, "type": "VEC3", "count": 1_000_001}),
    );
    let many = many.with(
        "nodes/0/extensions/EXT_mesh_gpu_instancing/attributes/TRANSLATION",
        3,
    );
    many.is_refused("over the limit of 1,000,000 objects");
}

#[test]
fn a_chain_of_nodes_may_be_of_any_length() {
    let links = (1..=50_000).map(|child| json!({"children": [child], "translation": [1, 0, 0]}));
    let file = Gltf::square().with("nodes", Value::from_iter(links.chain([json!({"mesh": 0})])));
    assert_eq!(file.load().model.scene.bounds()[0], [49_999.0, -1.0, 0.0]);
}
