//! The library's public API must be what `public-api.txt` lists. After adding to it, run
//!
//!     UPDATE_API=1 cargo test --test api
//!
//! A line that this takes out of the file is a break for someone.

mod layers;
mod listing;
mod macros;
mod source;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use source::Source;

#[test]
fn the_public_api_is_as_listed() {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let file = project.join("tests/api/public-api.txt");
    let found = listing::of(&Source::read(&project.join("src")));
    let text = |lines: Vec<&String>| -> String { lines.iter().flat_map(|l| [l, "\n"]).collect() };
    if std::env::var_os("UPDATE_API").is_some() {
        fs::write(&file, text(found.iter().collect())).unwrap();
    }
    let listed = fs::read_to_string(&file).unwrap();
    let listed: BTreeSet<String> = listed.lines().map(Into::into).collect();
    let gone = text(listed.difference(&found).collect());
    let new = text(found.difference(&listed).collect());
    assert!(
        gone.is_empty(),
        "these were removed or changed, which breaks users:\n{gone}\nand these are new:\n{new}"
    );
    assert!(
        new.is_empty(),
        "these are new; to promise them, run `UPDATE_API=1 cargo test --test api`:\n{new}"
    );
}

/// No declaration says so, yet a private field can take it away.
#[test]
fn the_main_types_can_cross_threads() {
    use rasterlab::{Camera, Error, Frame, Model, Renderer, Scene, Settings};
    fn can_be_shared<T: Send + Sync>() {}
    fn can_be_sent<T: Send>() {}
    can_be_shared::<(Camera, Error, Frame, Model, Scene, Settings)>();
    can_be_sent::<Renderer>();
}

const SAMPLE: &str = "
    mod inner {
        #[derive(Clone, Debug)]
        pub struct Point { pub x: f32 }
        #[non_exhaustive]
        pub struct Options { pub size: u32 }
        pub trait Shape { fn area(&self) -> f32; fn name(&self) {} }
        pub struct Unreachable(pub u8);
        impl Unreachable { pub fn get(&self) -> u8 { 1 } }
    }
    mod elsewhere {
        use super::inner::{self, Point};
        impl Point { pub fn new(x: f32) -> Self { Self { x } } fn helper() {} }
        impl Default for inner::Options { fn default() -> Self { todo!() } }
    }
    macro_rules! choice {
        ($name:ident: $($variant:ident),+) => { pub enum $name { $($variant,)+ } };
    }
    choice!(Side: Left, Right);
    pub use inner::{Options, Point, Shape};";

/// Whether the listing loses a line when the sample is edited so.
fn breaks(old: &str, new: &str) -> bool {
    assert!(SAMPLE.contains(old), "{old}");
    let [before, after] = [SAMPLE, &SAMPLE.replace(old, new)].map(|text| {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("lib.rs"), text).unwrap();
        listing::of(&Source::read(folder.path()))
    });
    !before.is_subset(&after)
}

#[test]
fn the_listing_notices_a_break() {
    let edits = [
        ("Point, Shape}", "Point}"),
        ("pub use", "#[cfg(feature = \"gpu\")] pub use"),
        ("Clone, Debug", "Debug"),
        ("pub x: f32", "pub x: f32, pub y: f32"),
        ("pub size: u32", "pub size: u64"),
        ("pub size", "size"),
        ("pub fn new", "pub(crate) fn new"),
        ("new(x: f32)", "new(x: f64)"),
        ("impl Default for", "impl Other for"),
        ("fn name(&self) {}", "fn name(&self);"),
        ("Left, Right", "Left"),
        ("Left, Right", "Left, Right, Middle"),
    ];
    for (old, new) in edits {
        assert!(breaks(old, new), "{old} to {new}");
    }
}

#[test]
fn the_listing_allows_what_breaks_nobody() {
    let edits = [
        ("pub size: u32", "pub size: u32, pub depth: u32"),
        ("new(x: f32)", "new(mut across: f32)"),
        ("fn helper", "pub fn helper"),
        ("pub fn get(&self) -> u8", "pub fn get() -> i8"),
        ("mod elsewhere", "mod moved"),
    ];
    for (old, new) in edits {
        assert!(!breaks(old, new), "{old} to {new}");
    }
}
