//! Valid files, mutated and cut: each must be drawn or refused with a reason, and promptly.

use std::sync::mpsc::channel;
use std::time::Duration;

use image::ImageFormat;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use rasterlab::{Backend, Camera, Model, Renderer, Settings};

use crate::common::Folder;
use crate::support::*;
use crate::text::utf16;
use crate::{ply, stl};

/// Follows [`OBJ`], with the statements that it lacks.
const MORE_OBJ: &str =
    "v 0 0.5 0 1 0 0 # red\ns 1\nf 1 2 3 -1 \\\n 4\ns off\nl 1/1 2/2 5/3\np 1 -2\n";
const MORE_MTL: &str = "Ks 0.5\nNs 10\nTr 0.5\nillum 2\nmap_d -s 2 2 -clamp on bricks.png\n";

const PIECES: &[&str] = &[
    "\n",
    "\r",
    "\\\n",
    " ",
    "/",
    "-",
    "#",
    "\"",
    ",",
    "\0",
    "\u{feff}",
    "0",
    "9",
    "e308",
    "e-320",
    "e38",
    " nan",
    "1.#IND",
    "4294967295",
    "\nf ",
    "\nv ",
    "\nusemtl ",
    "\nnewmtl ",
    "\nmtllib ",
    " -o ",
];

#[derive(Clone, Debug)]
enum Change {
    Set(u8),
    Insert(&'static str),
    Remove(usize),
    /// Inserts this many bytes from another place.
    Copy(Index, usize),
    Cut,
}

fn changes() -> impl Strategy<Value = Vec<(Index, Change)>> {
    let change = prop_oneof![
        3 => any::<u8>().prop_map(Change::Set),
        8 => select(PIECES).prop_map(Change::Insert),
        3 => (1..12usize).prop_map(Change::Remove),
        3 => (any::<Index>(), 1..40usize).prop_map(|(from, length)| Change::Copy(from, length)),
        1 => Just(Change::Cut),
    ];
    prop::collection::vec((any::<Index>(), change), 0..8)
}

fn mutated(mut bytes: Vec<u8>, changes: Vec<(Index, Change)>) -> Vec<u8> {
    for (place, change) in changes {
        let end = bytes.len();
        let at = place.index(end + 1);
        let (removed, inserted) = match change {
            Change::Set(byte) => (1, vec![byte]),
            Change::Insert(piece) => (0, piece.into()),
            Change::Remove(length) => (length, Vec::new()),
            Change::Copy(from, length) => {
                let from = from.index(end + 1);
                (0, bytes[from..end.min(from + length)].to_vec())
            }
            Change::Cut => (end, Vec::new()),
        };
        bytes.splice(at..end.min(at + removed), inserted);
    }
    bytes
}

/// Whether the model was drawn. Fails on a panic, a hang, or a fault that got past the cleaning.
fn is_drawn(folder: &Folder) -> bool {
    let (path, (sender, receiver)) = (folder.path("hut.obj"), channel());
    std::thread::spawn(move || {
        let drawn = Model::load(path).map(|model| {
            let mut renderer = Renderer::new(Backend::Reference, &model.scene).unwrap();
            // A model at the very end of f64's range leaves the camera nowhere to stand.
            renderer
                .render(&Camera::default(), &Settings::sized(8, 8))
                .ok();
        });
        sender.send(drawn.map_err(|error| error.to_string()))
    });
    let outcome = receiver.recv_timeout(Duration::from_secs(30));
    let Err(message) = outcome.expect("no panic and no hang") else {
        return true;
    };
    let reasons = [
        "hut.obj: there is nothing to draw",
        ": this is ",
        "cannot be read",
        "PLY has",
        "end_header",
        "before any element",
    ];
    assert!(
        reasons.iter().any(|reason| message.contains(reason)),
        "{message}"
    );
    false
}

#[test]
fn a_file_cut_anywhere_is_drawn_once_it_has_a_vertex() {
    let (folder, obj) = (hut(OBJ, MTL), format!("{OBJ}{MORE_OBJ}"));
    let first_vertex_end = "mtllib hut.mtl\nv -1.0 -1.0 0".len();
    for length in 0..=obj.len() {
        folder.write("hut.obj", &obj[..length]);
        assert_eq!(is_drawn(&folder), length >= first_vertex_end, "{length}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(1992),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_mutated_model_is_drawn_or_refused(changes in changes(), is_utf16 in prop::bool::weighted(0.1)) {
        let obj = format!("{OBJ}{MORE_OBJ}");
        let bytes = if is_utf16 { utf16(&obj, u16::to_le_bytes) } else { obj.into() };
        is_drawn(&hut(mutated(bytes, changes), MTL));
    }

    #[test]
    fn a_mutated_ply_or_stl_file_is_drawn_or_refused(changes in changes(), form in 0..5usize) {
        let bytes = match form {
            0..3 => ply::every_table(ply::ENCODINGS[form]),
            3 => stl::binary(b"COLOR=abcd", 2, [0x1f, 0x8000]),
            _ => stl::solid("a", 0).into(),
        };
        is_drawn(&hut(mutated(bytes, changes), MTL));
    }

    #[test]
    fn a_mutated_library_never_stops_the_model(changes in changes()) {
        let mtl = mutated(format!("{MTL}{MORE_MTL}").into(), changes);
        prop_assert!(is_drawn(&hut(OBJ, mtl)));
    }

    #[test]
    fn a_mutated_texture_never_stops_the_model(
        changes in changes(),
        format in select(&[ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Tiff, ImageFormat::WebP][..]),
    ) {
        let folder = hut(OBJ, MTL);
        folder.write("bricks.png", mutated(bricks(format), changes));
        prop_assert!(is_drawn(&folder));
    }
}
