//! Any bytes as the rest of an STL file: a text one, and a binary one with each kind of colour.

#![no_main]

mod common;

libfuzzer_sys::fuzz_target!(|rest: &[u8]| {
    common::load_or_refuse(&[b"solid ", rest].concat());
    let mut header = [0; 80];
    let words: &[u8] = if rest.len() % 2 == 0 { b"stl" } else { b"stl COLOR=abcd" };
    header[..words.len()].copy_from_slice(words);
    common::load_or_refuse(&[&header, rest].concat());
});
