//! Where a model's bytes come from: memory, an archive, or many slices of a long file.

use std::collections::HashMap;
use std::fmt::Write as _;
use std::io::Write;
use std::path::PathBuf;

use image::ImageFormat;
use rasterlab::{LoadOptions, Model, Texture};

use crate::support::*;

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes.as_ref()).unwrap();
    packer.finish().unwrap()
}

#[test]
fn a_resolver_stands_in_for_the_disk() {
    let files: HashMap<PathBuf, Vec<u8>> = HashMap::from([
        (
            "set/hut.mtl".into(),
            edit(MTL, "bricks", "..\\maps\\bricks").into(),
        ),
        ("maps/bricks.png".into(), bricks(ImageFormat::Png)),
    ]);
    let options = LoadOptions::default();
    let resolver = |path: &std::path::Path| files.get(path).cloned();
    let model = Model::from_bytes(OBJ.as_bytes(), "./set/hut.obj", &options, resolver).unwrap();
    assert_eq!(model.warnings, []);
    let warnings = Vec::new();
    Loaded { model, warnings }.is_the_hut();

    let on_disk = hut(OBJ, MTL);
    let model = Model::from_bytes(OBJ.as_bytes(), on_disk.path("hut.obj"), &options, |_| None);
    assert!(
        model.unwrap().warnings[0]
            .to_string()
            .contains("'hut.mtl' was not found")
    );
}

#[test]
fn a_texture_from_a_file_or_from_bytes() {
    let folder = hut(OBJ, MTL);
    let from_bytes = Texture::from_bytes(&bricks(ImageFormat::Bmp));
    for texture in [Texture::load(folder.path("bricks.png")), from_bytes] {
        assert_eq!(format!("{:?}", texture.unwrap()), "Texture(16x16)");
    }
    let message = Texture::load(folder.path("hut.mtl"))
        .unwrap_err()
        .to_string();
    assert!(message.contains("hut.mtl: it is not a PNG"), "{message}");
}

#[test]
fn a_gzipped_model_is_unpacked_as_far_as_it_is_whole() {
    assert_hut(&hut(gzip(OBJ), MTL));
    let (first, second) = OBJ.split_at(50);
    assert_hut(&hut([gzip(first), gzip(second)].concat(), MTL));
    let packed = gzip(OBJ);
    let cut = open(&hut(&packed[..packed.len() - 4], MTL));
    cut.warns("hut.obj", "gzip archive is cut off").is_the_hut();
    assert!(refusal(&packed[..12]).contains("gzip archive is cut off"));
}

#[test]
fn statements_and_line_numbers_survive_the_cuts_between_slices() {
    const SQUARES: usize = 12_000;
    for ending in ["\n", "\r\n", "\r"] {
        let mut obj = String::new();
        for x in 0..SQUARES {
            let next = x + 1;
            writeln!(
                obj,
                "v {x} 0 0\nv {next} \\\n0 0\nv {next} 1 0\nv {x} 1 0\nvn 0 0 1"
            )
            .unwrap();
            writeln!(obj, "usemtl m{}\nf -4//-1 -3//-1 \\\n-2//-1 -1//-1", x % 2).unwrap();
        }
        let folder = hut(
            (obj + "f 1 2 0\n").replace('\n', ending),
            "newmtl m0\nnewmtl m1\n",
        );
        open(&folder).warns(&format!("hut.obj:{}", 9 * SQUARES + 1), "out of range");
        let report = folder.run("info hut.obj --json").json();
        assert_eq!(report["area"], SQUARES as f64);
        assert_eq!(report["materials"][1]["triangles"], SQUARES);
    }
}
