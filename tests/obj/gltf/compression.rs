//! Draco, meshopt, Basis Universal and WebP.
//!
//! The samples are `models/ball.obj`, after `gltfpack -cc`, after `gltfpack -cz -ce khr`, and after
//! `gltfpack -noq` and `gltf-transform draco`.

use rasterlab::Shading;
use serde_json::json;

use super::*;
use crate::support::BRICKS;

pub const BALLS: [&[u8]; 3] = [
    include_bytes!("ball-meshopt.glb"),
    include_bytes!("ball-meshopt-khr.glb"),
    include_bytes!("ball-draco.glb"),
];

#[test]
fn a_compressed_ball_looks_like_the_original() {
    let original =
        loaded(Model::load(concat!(env!("CARGO_MANIFEST_DIR"), "/models/ball.obj")).unwrap());
    for (number, bytes) in BALLS.into_iter().enumerate() {
        let ball = loaded(read(bytes).unwrap());
        assert_eq!(ball.has_no_warnings().counts(), original.counts());
        let [ours, theirs] = [&ball, &original].map(|one| one.picture(Shading::Normals));
        let differ =
            |(a, b): &(&[u8; 4], [u8; 4])| a.iter().zip(b).any(|(a, b)| a.abs_diff(*b) > 4);
        // Positions are quantized, which may move the outline across a pixel's centre.
        assert!(
            ours.iter().zip(theirs).filter(differ).count() <= 2,
            "{number}"
        );
    }
}

/// The bricks as 4 x 4 UASTC blocks of one colour each.
pub fn bricks_as_ktx2(is_zstandard: bool) -> Vec<u8> {
    let block = |k: usize| {
        let [r, g, b] = BRICKS[k / 8 * 2 + k % 4 / 2];
        const ONE_COLOUR: u128 = 0x17;
        (u128::from(u32::from_le_bytes([r, g, b, 255])) << 5 | ONE_COLOUR).to_le_bytes()
    };
    let mut level: Vec<u8> = (0..16).flat_map(block).collect();
    if is_zstandard {
        // A frame of 256 bytes, in one block that is stored as it is.
        level.splice(..0, *b"\x28\xb5\x2f\xfd\x60\0\0\x01\x08\0");
    }
    let image = [0, 1, 16, 16, 0, 0, 1, 1, 2 * u32::from(is_zstandard)];
    let places = [
        104,
        44,
        0,
        0,
        0,
        0,
        0,
        0,
        148,
        0,
        level.len() as u32,
        0,
        256,
        0,
    ];
    let uastc_format = [
        44,
        0,
        0x28_0002,
        0x2_01a6,
        0x303,
        16,
        0,
        0x7f_0000,
        0,
        0,
        u32::MAX,
    ];
    let words = [&image[..], &places, &uastc_format]
        .concat()
        .into_iter()
        .flat_map(u32::to_le_bytes);
    b"\xabKTX 20\xbb\r\n\x1a\n"
        .iter()
        .copied()
        .chain(words)
        .chain(level)
        .collect()
}

#[test]
fn a_texture_may_be_basis_or_webp() {
    for (extension, image) in [
        ("KHR_texture_basisu", bricks_as_ktx2(false)),
        ("KHR_texture_basisu", bricks_as_ktx2(true)),
        ("EXT_texture_webp", bricks(ImageFormat::WebP)),
    ] {
        let file = Gltf::square()
            .with_image(&image)
            .with("extensionsRequired", json!([extension]));
        let loaded = file
            .with(
                "textures/0",
                json!({"extensions": {extension: {"source": 0}}}),
            )
            .load();
        assert_eq!(loaded.has_no_warnings().quarters(), BRICKS);
    }
}

#[test]
fn a_basis_image_that_claims_terabytes_is_left_out() {
    let mut image = bricks_as_ktx2(true);
    image[101] = 0x7f;
    Gltf::square()
        .with_image(&image)
        .load()
        .warns("m.glb", "damaged");
}
