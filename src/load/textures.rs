//! Image files to textures, each decoded once, on other threads while the model is still read.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufReader, Seek};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, RgbaImage};

use super::paths;
use crate::Texture;
use crate::base::memory;
use crate::load::{encoding, other_formats};
use crate::scene::MAX_TEXTURE_SIDE;

/// A texture, or why the file gave none.
type Decoded = Result<Texture, String>;

const NO_ROOM: &str = "there is not enough memory for it";

#[derive(Default)]
pub(super) struct Textures {
    decoding: HashMap<PathBuf, Receiver<Decoded>>,
    decoded: HashMap<PathBuf, Decoded>,
    /// By the identity of the texture that each was made from.
    masks: HashMap<usize, Decoded>,
}

impl Textures {
    /// Starts to decode a file, unless that has been done.
    pub fn request(&mut self, path: &Path) {
        let key = paths::identity(path);
        if self.decoded.contains_key(&key) {
            return;
        }
        self.decoding.entry(key).or_insert_with(|| {
            let (sender, receiver) = channel();
            let path = path.to_owned();
            rayon::spawn(move || {
                // A fault in a decoder must cost one texture, not the process.
                if let Ok(decoded) = std::panic::catch_unwind(|| decode(&path)) {
                    sender.send(decoded).ok();
                }
            });
            receiver
        });
    }

    /// Waits for a file's texture.
    pub fn get(&mut self, path: &Path) -> Decoded {
        self.request(path);
        let key = paths::identity(path);
        let decoding = self.decoding.remove(&key);
        let wait = || {
            decoding
                .and_then(wait)
                .unwrap_or(Err("it is damaged".into()))
        };
        self.decoded.entry(key).or_insert_with(wait).clone()
    }

    /// A texture whose alpha is the opacity that `texture` shows: its alpha, or else its brightness.
    pub fn as_mask(&mut self, texture: &Texture) -> Decoded {
        if texture.has_alpha() {
            return Ok(texture.clone());
        }
        let mask = self.masks.entry(texture.identity());
        mask.or_insert_with(|| brightness_as_alpha(texture)).clone()
    }
}

fn wait(receiver: Receiver<Decoded>) -> Option<Decoded> {
    // On one of rayon's own threads, the decoding may be queued behind this very call.
    loop {
        if let Ok(decoded) = receiver.try_recv() {
            return Some(decoded);
        } else if rayon::yield_now() != Some(rayon::Yield::Executed) {
            return receiver.recv().ok();
        }
    }
}

fn decode(path: &Path) -> Decoded {
    let rgba = read_picture(path)?;
    Texture::from_rgba(rgba.width(), rgba.height(), &rgba).map_err(|cause| cause.to_string())
}

/// Reads an image file, whatever its extension says. Its size is checked before it is decoded.
/// The error gives the cause alone, without the path.
pub(crate) fn read_picture(path: &Path) -> Result<RgbaImage, String> {
    let mut file = File::open(path).map_err(|cause| cause.to_string())?;
    let head = encoding::read_head(&mut file).map_err(|cause| cause.to_string())?;
    file.rewind().map_err(|cause| cause.to_string())?;
    // TGA has no signature, so it is what remains.
    let known_format = image::guess_format(&head).ok();
    let format = known_format.unwrap_or(ImageFormat::Tga);
    let mut reader = ImageReader::with_format(BufReader::new(file), format);
    let mut limits = image::Limits::default();
    limits.max_alloc = Some(16 * u64::from(MAX_TEXTURE_SIDE).pow(2));
    reader.limits(limits);
    let decoder = reader.into_decoder().map_err(|cause| match known_format {
        Some(format) if format.reading_enabled() => cause.to_string(),
        _ => not_an_image(&head),
    })?;

    let (width, height) = decoder.dimensions();
    if width.max(height) > MAX_TEXTURE_SIDE {
        return Err(format!(
            "at {width}x{height} it is over the limit of 16,384 texels a side"
        ));
    }
    check_room(width, height, decoder.color_type().bytes_per_pixel())?;
    let image = DynamicImage::from_decoder(decoder).map_err(|cause| cause.to_string())?;
    let mut rgba = image.into_rgba8();
    // In these two formats, many programs write the fourth byte as padding.
    if matches!(format, ImageFormat::Tga | ImageFormat::Bmp) && rgba.pixels().all(|p| p[3] == 0) {
        rgba.pixels_mut().for_each(|pixel| pixel[3] = u8::MAX);
    }
    Ok(rgba)
}

fn not_an_image(head: &[u8]) -> String {
    match other_formats::identify(head, None) {
        Some((format, _)) if !head.contains(&0) => format!("it is {format}, not an image"),
        _ => "it is not a PNG, JPEG, BMP, TIFF, GIF, WebP, PNM or TGA image".into(),
    }
}

/// Checks for room for the decoded image, its RGBA copy, and the texture with its mipmaps.
fn check_room(width: u32, height: u32, bytes_per_pixel: u8) -> Result<(), String> {
    let texels = width as usize * height as usize;
    let bytes = texels.saturating_mul(usize::from(bytes_per_pixel).max(6) + 4);
    memory::check_room(bytes).map_err(|_| NO_ROOM.into())
}

fn brightness_as_alpha(texture: &Texture) -> Decoded {
    let image = &texture.levels()[0];
    check_room(image.width, image.height, 4)?;
    let top_row_first = image.texels.chunks(image.width as usize).rev().flatten();
    let mut mask = Vec::with_capacity(image.texels.len());
    mask.extend(top_row_first.map(|&[r, g, b, _]| {
        let brightness = (54 * u32::from(r) + 183 * u32::from(g) + 19 * u32::from(b)) >> 8;
        [u8::MAX, u8::MAX, u8::MAX, brightness as u8]
    }));
    Texture::from_rgba(image.width, image.height, mask.as_flattened())
        .map_err(|cause| cause.to_string())
}
