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

#[track_caller]
fn assert_bricks(image: Vec<u8>) {
    let folder = hut(OBJ, MTL);
    folder.write("bricks.png", image);
    assert_hut(&folder);
}

fn brick(x: usize, y: usize) -> usize {
    y / 8 * 2 + x / 8
}

#[test]
fn every_layout_of_pixels_and_an_alpha_of_all_zeros() {
    let image = image::load_from_memory(&bricks(ImageFormat::Png)).unwrap();
    let mut clear = image.to_rgba8();
    clear.pixels_mut().for_each(|pixel| pixel[3] = 0);
    assert_bricks(encode(clear, ImageFormat::Png));
    assert_bricks(encode(image.to_rgb16(), ImageFormat::Png));
    assert_bricks(encode(image.to_rgba16(), ImageFormat::Png));
    assert_bricks(encode(image.to_rgb32f(), ImageFormat::Tiff));
    let folder = hut(OBJ, MTL);
    let grey = image::ImageBuffer::from_pixel(3, 3, image::LumaA([0x8080u16, u16::MAX]));
    folder.write("bricks.png", encode(grey, ImageFormat::Png));
    assert_eq!(open(&folder).quarters(), [[128; 3]; 4]);
}

#[test]
fn dds_with_and_without_compression() {
    let start = |flags: u32, code: &[u8; 4], layout: [u32; 5]| {
        let mut words = [0; 32];
        words[..5].copy_from_slice(&[u32::from_le_bytes(*b"DDS "), 124, 0x1007, 16, 16]);
        words[19..22].copy_from_slice(&[32, flags, u32::from_le_bytes(*code)]);
        words[22..27].copy_from_slice(&layout);
        words.map(u32::to_le_bytes).concat()
    };
    let bgr = (0..256).flat_map(|k| BRICKS[brick(k % 16, k / 16)].into_iter().rev());
    assert_bricks(
        [
            start(0x40, &[0; 4], [24, 0xff_0000, 0xff00, 0xff, 0]),
            bgr.collect(),
        ]
        .concat(),
    );
    let block =
        |k: usize| [0xf800u64, 0x07e0, 0xffe0, 0xffff][brick(k % 4 * 4, k / 4 * 4)].to_le_bytes();
    assert_bricks([start(4, b"DXT1", [0; 5]), (0..16).flat_map(block).collect()].concat());
}

#[test]
fn exr_is_linear_light() {
    let folder = hut(OBJ, MTL);
    let light = |_, y| {
        if y < 8 {
            (0.216_f32, 0.0_f32, 5.0_f32)
        } else {
            (0.0, 1.0, 0.0)
        }
    };
    exr::prelude::write_rgb_file(folder.path("bricks.png"), 16, 16, light).unwrap();
    assert_eq!(
        open(&folder).has_no_warnings().quarters(),
        [[128, 0, 255], [128, 0, 255], GREEN, GREEN]
    );
}

#[test]
fn tiff_with_a_palette() {
    for bits in [2u32, 8] {
        let indices = (0..256).map(|k| brick(k % 16, k / 16) as u8);
        // Four neighbours in a row are always alike.
        let strip: Vec<u8> = if bits == 8 {
            indices.collect()
        } else {
            indices.step_by(4).map(|k| k * 0x55).collect()
        };
        let channel = |c: usize| (0..1 << bits).flat_map(move |k: usize| [BRICKS[k % 4][c]; 2]);
        let palette: Vec<u8> = (0..3).flat_map(channel).collect();
        let (length, data) = (strip.len() as u32, 8 + 2 + 8 * 12 + 4);
        let entries = [
            (256u16, 1, 16),
            (257, 1, 16),
            (258, 1, bits),
            (262, 1, 3),
            (273, 1, data),
            (278, 1, 16),
            (279, 1, length),
            (320, 3 << bits, data + length),
        ];
        let mut file = b"II*\0\x08\0\0\0\x08\0".to_vec();
        for (tag, count, value) in entries {
            file.extend(
                [u32::from(tag) | 3 << 16, count, value]
                    .map(u32::to_le_bytes)
                    .concat(),
            );
        }
        assert_bricks([file, vec![0; 4], strip, palette].concat());
    }
}

#[test]
fn a_picture_to_morph_is_turned_as_its_exif_data_says_and_a_texture_is_not() {
    use image::ImageEncoder;
    let image = image::load_from_memory(&bricks(ImageFormat::Png)).unwrap();
    let mut file = Vec::new();
    let mut encoder = image::codecs::png::PngEncoder::new(&mut file);
    // Orientation 6: turn a quarter clockwise.
    let exif = b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0\0\0\0\0";
    encoder.set_exif_metadata(exif.to_vec()).unwrap();
    image.write_with_encoder(encoder).unwrap();
    let folder = hut(OBJ, MTL);
    folder.write("bricks.png", file);
    assert_hut(&folder);
    folder
        .run("morph bricks.png bricks.png --frames 2 -o {frame}.png")
        .succeeds();
    assert_eq!(
        folder.picture(&folder.files()[0]),
        image.rotate90().into_rgba8()
    );
}
