//! Any bytes as a GLB file, which is then posed. A panic counts even if the loader would catch it.

#![no_main]

mod common;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match common::load(bytes, b"") {
        Ok(model) => drop((model.scene_at(0.5), model.camera("0", Some(0.5)))),
        Err(message) => assert!(!message.starts_with("m.obj: the mesh "), "{message}"),
    }
});
