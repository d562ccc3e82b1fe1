//! Map statements and the images that they name.

use image::{GrayImage, ImageFormat, Luma, Rgba, RgbaImage};

use crate::support::*;

fn with_map(arguments: &str) -> Loaded {
    let folder = hut(OBJ, edit(MTL, "bricks.png", arguments));
    for name in ["red -s bricks.png", "2 bricks.png", "bricks"] {
        folder.write(name, bricks(ImageFormat::Png));
    }
    open(&folder)
}

fn with_image(bytes: impl AsRef<[u8]>) -> Loaded {
    let folder = hut(OBJ, MTL);
    folder.write("bricks.png", bytes);
    open(&folder)
}

#[test]
fn options_before_or_after_the_name() {
    let cases = [
        "-s 2 3 1 -o 0.5 -0.25 0 -clamp on bricks.png",
        "bricks.png -s 2 3 -o 0,5 -0,25 -clamp on",
        "-S 2 3 -bm 0.2 red -s bricks.png -CLAMP ON -o .5 -.25",
        "-clamp on -o .5 -.25 -s 2 3 1 2 bricks.png",
        "bricks -s 2 3 -o 0.5 -0.25 -clamp on",
    ];
    for arguments in cases {
        let loaded = with_map(arguments);
        let map = loaded
            .has_no_warnings()
            .material(0)
            .colour_map
            .as_ref()
            .unwrap();
        assert_eq!(
            (map.scale, map.offset, map.clamp),
            ([2.0, 3.0], [0.5, -0.25], true),
            "{arguments}"
        );
    }
}

#[test]
fn an_offset_moves_the_picture() {
    assert_eq!(
        with_map("-o 0.5 bricks.png").quarters(),
        [GREEN, RED, WHITE, YELLOW]
    );
    assert_eq!(
        with_map("-o 0.5 -clamp on bricks.png").quarters(),
        [GREEN, GREEN, WHITE, WHITE]
    );
}

#[test]
fn other_options_are_passed_over() {
    let options =
        "-blendu off -mm 0 1 -imfchan r -t 1 1 1 -texres 512 -colorspace sRGB -new 4 -clamp off";
    with_map(&format!("{options} bricks.png"))
        .has_no_warnings()
        .is_the_hut();
}

#[test]
fn a_map_with_no_name_changes_nothing() {
    with_map("bricks.png\nmap_Kd\nmap_d -s 1 1 1")
        .has_no_warnings()
        .is_the_hut();
}

#[test]
fn an_image_is_known_by_its_contents() {
    use ImageFormat::*;
    for format in [Png, Jpeg, Bmp, Tiff, Gif, WebP, Tga, Pnm] {
        let quarters = with_image(bricks(format)).has_no_warnings().quarters();
        let tolerance = if format == Jpeg { 8 } else { 0 };
        let mut bytes = quarters.as_flattened().iter().zip(BRICKS.as_flattened());
        assert!(
            bytes.all(|(a, &b)| a.abs_diff(b) <= tolerance),
            "{format:?}: {quarters:?}"
        );
    }
}

#[test]
fn an_alpha_of_all_zeros_in_a_tga_is_padding() {
    let padded = RgbaImage::from_pixel(2, 2, Rgba([255, 0, 0, 0]));
    assert_eq!(
        with_image(encode(padded, ImageFormat::Tga)).quarters(),
        [RED; 4]
    );
}

#[test]
fn map_d_uses_alpha_or_else_brightness() {
    let left = |x| if x < 8 { 255 } else { 0 };
    let grey = GrayImage::from_fn(16, 16, |x, _| Luma([left(x)]));
    let black = RgbaImage::from_fn(16, 16, |x, _| Rgba([0, 0, 0, left(x)]));
    for mask in [
        encode(grey, ImageFormat::Png),
        encode(black, ImageFormat::Png),
    ] {
        let folder = hut(OBJ, edit(MTL, "map_Kd", "map_d mask.png\nmap_Kd"));
        folder.write("mask.png", mask);
        assert_eq!(
            open(&folder).quarters(),
            [RED, BACKGROUND, YELLOW, BACKGROUND]
        );
    }
    with_map("bricks.png\nmap_d bricks.png").is_the_hut();
}

#[test]
fn an_unusable_image_is_left_out_with_its_cause() {
    let png = bricks(ImageFormat::Png);
    let cases: [(&[u8], &str); 4] = [
        (&png[..png.len() / 2], "'bricks.png' is left out"),
        (
            b"version https://git-lfs.github.com/spec/v1\n",
            "Git LFS pointer",
        ),
        (b"8BPS\0\x01 a layered picture", "not a PNG"),
        (b"", "not a PNG"),
    ];
    for (bytes, cause) in cases {
        assert_eq!(
            with_image(bytes).warns("hut.mtl:3", cause).quarters(),
            [WHITE; 4]
        );
    }
}

#[test]
fn a_texture_over_the_limit_is_refused_by_its_header() {
    // There are no texels to decode, so only the header can have been judged.
    with_image("P6 16385 16385 255\n")
        .warns("hut.mtl:3", "16385x16385 it is over the limit of 16,384");
    let strip = |width| encode(GrayImage::new(width, 1), ImageFormat::Png);
    with_image(strip(16_385)).warns("hut.mtl:3", "limit of 16,384");
    assert_eq!(
        with_image(strip(16_384)).has_no_warnings().quarters(),
        [[0; 3]; 4]
    );
}
