//! Any bytes as a material library. The model must load whole, and tobj must refuse nothing.

#![no_main]

mod common;

const OBJ: &[u8] = b"mtllib m.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\n\
    usemtl a\nf 1 2 3\nusemtl b #2\nf 1 2 3\nusemtl \xe9\nf 1 2 3\n";

libfuzzer_sys::fuzz_target!(|mtl: &[u8]| {
    let model = common::load(OBJ, mtl).unwrap();
    assert_eq!(model.scene.triangle_count(), 3);
    for warning in model.warnings.iter().map(ToString::to_string) {
        if let Some((_, cause)) =
            warning.split_once("m.obj:1: the material library 'm.mtl' is left out: ")
        {
            assert!(cause.starts_with("it is "), "{warning}");
        }
    }
});
