//! Any bytes after the signature of a PLY file.

#![no_main]

mod common;

libfuzzer_sys::fuzz_target!(|rest: &[u8]| {
    common::load_or_refuse(&[b"ply\n", rest].concat());
});
