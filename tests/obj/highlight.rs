//! `--highlight`.

use image::RgbaImage;

use crate::support::*;

/// Shows the plane z = 0 from (-2, -2) to (2, 2), 16 pixels to a unit.
fn picture(faces: &str, flags: &str) -> RgbaImage {
    let folder = hut(
        format!("mtllib hut.mtl\nusemtl roof\n{SQUARE}{faces}\n"),
        MTL,
    );
    let view = "--size 64x64 --eye 0,0,8 --target 0,0,0 --fov 28.0725 --shading unlit";
    folder
        .run(&format!("render hut.obj {view} {flags} -o out.png"))
        .succeeds();
    folder.picture("out.png")
}

/// Whether this colour is within two pixels of a place.
fn shows(picture: &RgbaImage, colour: [u8; 3], x: f32, y: f32) -> bool {
    let [column, row] = [30.0 + 16.0 * x, 30.0 - 16.0 * y].map(|pixels| pixels as u32);
    (0..25).any(|k| picture.get_pixel(column + k % 5, row + k / 5).0[..3] == colour)
}

const ORANGE: [u8; 3] = [255, 150, 40];

#[test]
fn back_faces_are_tinted_and_fronts_keep_their_colour() {
    let faces = "g right\nf 1 2 3\ng wrong\nf 4 3 1";
    let tinted = picture(faces, "--highlight back-faces");
    assert!(shows(&tinted, BLUE, 0.5, -0.5) && shows(&tinted, ORANGE, -0.5, 0.5));
    let hidden = picture(faces, "--highlight back-faces --hide wrong");
    assert!(shows(&hidden, BLUE, 0.5, -0.5) && !shows(&hidden, ORANGE, -0.5, 0.5));
    let doubled = "f 3 2 1\nf 1 2 3";
    assert!(picture(doubled, "--highlight back-faces") == picture(doubled, ""));
}

#[test]
fn each_kind_of_faulty_edge_has_its_colour() {
    let diagonal = |faces| {
        let picture = picture(faces, "--highlight problems");
        assert!(shows(&picture, RED, 0.0, -1.0) && !shows(&picture, BLUE, 0.5, -0.5));
        [RED, [0, 80, 255], [255, 0, 255]].map(|colour| shows(&picture, colour, 0.0, 0.0))
    };
    assert_eq!(diagonal("f 1 2 3\nf 1 3 4"), [false; 3]);
    assert_eq!(diagonal("f 1 2 3"), [true, false, false]);
    assert_eq!(diagonal("f 1 2 3\nf 4 3 1"), [false, true, false]);
    assert_eq!(
        diagonal("v 0 0 -1\nf 1 2 3\nf 1 3 4\nf 1 3 5"),
        [false, false, true]
    );
}
