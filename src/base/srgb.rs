//! Between linear light and sRGB. `libm` gives the same answers on every platform.

use std::sync::LazyLock;

use glam::{Vec3, Vec4};

use crate::{Error, Result};

/// An sRGB value from 0 to 1 as linear light.
pub(crate) fn decode(value: f32) -> f32 {
    if value <= 0.04045 {
        value / 12.92
    } else {
        libm::powf((value + 0.055) / 1.055, 2.4)
    }
}

/// Linear light from 0 to 1 as an sRGB value.
pub(crate) fn encode(light: f32) -> f32 {
    if light <= 0.003_130_8 {
        light * 12.92
    } else {
        1.055 * libm::powf(light, 1.0 / 2.4) - 0.055
    }
}

/// An sRGB byte as linear light.
pub(crate) fn decode_byte(byte: u8) -> f32 {
    static TABLE: LazyLock<[f32; 256]> =
        LazyLock::new(|| std::array::from_fn(|byte| decode(byte as f32 / 255.0)));
    TABLE[usize::from(byte)]
}

/// Linear light as the nearest sRGB byte.
pub(crate) fn encode_byte(light: f32) -> u8 {
    // Mipmaps need millions of these. Steps this fine each hold at most one change of byte.
    const STEPS: usize = 4096;
    static TABLE: LazyLock<Vec<(u8, f32)>> = LazyLock::new(|| {
        let halfways: [f32; 255] = std::array::from_fn(|byte| decode((byte as f32 + 0.5) / 255.0));
        let entry = |step: usize| {
            let byte = halfways.partition_point(|&halfway| halfway <= step as f32 / STEPS as f32);
            (byte as u8, halfways.get(byte).copied().unwrap_or(f32::NAN))
        };
        (0..=STEPS).map(entry).collect()
    });
    let (byte, halfway) = TABLE[((light * STEPS as f32) as usize).min(STEPS)];
    byte + u8::from(halfway <= light)
}

/// A value from 0 to 1 as the nearest byte.
pub(crate) fn to_byte(value: f32) -> u8 {
    (value * 255.0 + 0.5) as u8
}

/// An sRGB colour as linear light.
pub(crate) fn decode_rgb(colour: [u8; 3]) -> Vec3 {
    Vec3::from(colour.map(decode_byte))
}

/// An sRGB pixel as linear light; alpha stays straight.
pub(crate) fn decode_rgba([r, g, b, a]: [u8; 4]) -> Vec4 {
    decode_rgb([r, g, b]).extend(f32::from(a) / 255.0)
}

/// An sRGB pixel as linear light with premultiplied alpha.
pub(crate) fn decode_premultiplied(pixel: [u8; 4]) -> Vec4 {
    let colour = decode_rgba(pixel);
    (colour.truncate() * colour.w).extend(colour.w)
}

/// Linear light with premultiplied alpha as an sRGB pixel with straight alpha.
pub(crate) fn encode_premultiplied(colour: Vec4) -> [u8; 4] {
    if colour.w <= 0.0 {
        return [0; 4];
    }
    let [r, g, b] = (colour.truncate() / colour.w).to_array().map(encode_byte);
    [r, g, b, to_byte(colour.w)]
}

/// Reads `#rrggbb`; the `#` may be left out, since shells take it for a comment.
pub(crate) fn parse_hex(text: &str) -> Result<[u8; 3]> {
    let digits = text.strip_prefix('#').unwrap_or(text);
    let is_hex = digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    match u32::from_str_radix(digits, 16).map(u32::to_be_bytes) {
        Ok([_, r, g, b]) if is_hex => Ok([r, g, b]),
        _ => Err(Error::Invalid(format!(
            "{text:?} is not a colour; write #rrggbb, such as #ff8800"
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_survives_a_round_trip() {
        for byte in 0..=255 {
            assert_eq!(encode_byte(decode_byte(byte)), byte);
        }
        assert_eq!(encode_byte(0.5), 188);
    }
}
