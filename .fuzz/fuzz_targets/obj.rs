//! Any bytes as an OBJ file. Neither tobj nor the scene's own checks may be what refuses them.

#![no_main]

mod common;

libfuzzer_sys::fuzz_target!(|obj: &[u8]| {
    if let Err(message) = common::load(obj, b"newmtl a\nKd 1 0 0\n") {
        let reasons = ["nothing to draw", "not an OBJ model", "over the limit"];
        assert!(
            reasons.iter().any(|reason| message.contains(reason)),
            "{message}"
        );
    }
});
