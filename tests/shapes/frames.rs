//! Runs commands, and reads the frames that they write.

use std::io::Cursor;

use image::codecs::{gif::GifDecoder, png::PngDecoder};
use image::{AnimationDecoder, RgbaImage};

use crate::common::Folder;

pub const BACKGROUND: [u8; 4] = [0x2b, 0x2e, 0x33, 0xff];

/// A file of the project's, quoted as an argument.
pub fn in_project(name: &str) -> String {
    let path = format!("{}/{name}", env!("CARGO_MANIFEST_DIR"));
    shlex::try_quote(&path).unwrap().into_owned()
}

pub fn render(folder: &Folder, arguments: &str) -> RgbaImage {
    (folder.run(&format!("render {arguments} -o still.png"))).succeeds();
    folder.picture("still.png")
}

/// The frames of a GIF or an APNG.
pub fn decode(folder: &Folder, name: &str) -> Vec<image::Frame> {
    let file = Cursor::new(folder.read(name));
    let frames = match name.ends_with(".gif") {
        true => GifDecoder::new(file).unwrap().into_frames(),
        false => PngDecoder::new(file).unwrap().apng().unwrap().into_frames(),
    };
    frames.collect_frames().unwrap()
}

pub fn animate(folder: &Folder, arguments: &str) -> Vec<RgbaImage> {
    film(folder, &format!("animate {arguments}"))
}

/// The frames that a command writes.
pub fn film(folder: &Folder, command: &str) -> Vec<RgbaImage> {
    (folder.run(&format!("{command} -o film.png"))).succeeds();
    let frames = decode(folder, "film.png").into_iter();
    frames.map(image::Frame::into_buffer).collect()
}

/// How many pixels plainly differ.
pub fn differences(a: &RgbaImage, b: &RgbaImage) -> usize {
    assert_eq!(a.dimensions(), b.dimensions());
    let differs = |a: [u8; 4], b: [u8; 4]| (0..4).any(|k| a[k].abs_diff(b[k]) > 2);
    let pairs = a.pixels().zip(b.pixels());
    pairs.filter(|(a, b)| differs(a.0, b.0)).count()
}
