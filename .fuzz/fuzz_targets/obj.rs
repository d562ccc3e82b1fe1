//! Any bytes as an OBJ file. Neither tobj nor the scene's own checks may be what refuses them.

#![no_main]

mod common;

libfuzzer_sys::fuzz_target!(|obj: &[u8]| {
    common::load_or_refuse(obj);
});
