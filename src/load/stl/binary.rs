//! Binary STL: 80 bytes of text, a count, and 50 bytes for each facet.

use std::io::Read;

use glam::{Vec3, Vec3Swizzles};

use super::Facets;
use crate::base::memory::{self, OutOfMemory};
use crate::base::srgb;
use crate::geometry::{Attribute, Style, tabulate};
use crate::load::input::Input;
use crate::load::loader::Loader;
use crate::{Material, Result};

const HEADER_BYTES: usize = 84;
/// A normal, three corners, and a 16-bit word that may hold a colour.
type Facet = [u8; 50];

fn stated_count(head: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*head.get(80..)?.first_chunk()?) as usize)
}

fn corners(facet: &Facet) -> [Vec3; 3] {
    let number = |k: usize| f32::from_le_bytes(facet.as_chunks().0[k]);
    [3, 6, 9].map(|k| Vec3::new(number(k), number(k + 1), number(k + 2)))
}

/// Binary STL has no signature, but its count should give its exact size.
pub(in crate::load) fn has_binary_size(head: &[u8], size: u64) -> bool {
    stated_count(head).is_some_and(|count| size == HEADER_BYTES as u64 + 50 * count as u64)
}

/// Whether what would be corners are numbers that a model might have, as in few other files.
pub(in crate::load) fn has_plausible_facets(head: &[u8]) -> bool {
    let facets = head.get(HEADER_BYTES..).unwrap_or_default().as_chunks().0;
    let numbers = || {
        facets
            .iter()
            .flat_map(corners)
            .flat_map(|corner| corner.to_array())
    };
    let usual = numbers()
        .filter(|number| (1e-20..1e10).contains(&number.abs()))
        .count();
    let odd = numbers().filter(|&number| number != 0.0).count() - usual;
    usual > 20 * odd && 4 * usual > numbers().count()
}

pub(super) fn read(input: &mut Input, loader: &mut Loader) -> Result<Facets> {
    let (no_room, cannot_read) = (loader.no_room(), loader.cannot_read());
    let mut header = [0; HEADER_BYTES];
    input.read_exact(&mut header).map_err(cannot_read)?;
    let stated = stated_count(&header).unwrap_or(0);
    let wanted = if stated == 0 { usize::MAX } else { stated };
    let (mut facets, mut words) = (Facets::default(), Vec::new());
    let (mut block, mut bytes_read) = (Vec::new(), 0);
    loop {
        block.clear();
        match input
            .take(50 << 12)
            .read_to_end(&mut block)
            .map_err(cannot_read)?
        {
            0 => break,
            bytes => bytes_read += bytes,
        }
        for facet in block.as_chunks().0.iter().take(wanted - words.len()) {
            add_facet(facet, &mut facets, &mut words).map_err(no_room)?;
        }
    }
    let (found, spare) = (words.len(), bytes_read - 50 * words.len());
    if found != stated {
        let cause = format!("the header counts {stated} facets, but the file holds {found}");
        loader.warn(0, format!("{cause}; it may be cut off"));
    } else if spare > 0 {
        loader.warn(
            0,
            format!("{spare} bytes after the last of the {found} facets are passed over"),
        );
    }
    facets.elements.end_run(Style::default()).map_err(no_room)?;
    facets.elements.colours = colours(&header, &words).map_err(no_room)?;
    Ok(facets)
}

fn add_facet(facet: &Facet, facets: &mut Facets, words: &mut Vec<u16>) -> Result<(), OutOfMemory> {
    for corner in corners(facet) {
        facets.add_corner(corner.as_dvec3(), 0)?;
    }
    memory::push(words, u16::from_le_bytes([facet[48], facet[49]]))?;
    memory::push(&mut facets.elements.ends, 3 * words.len() as u32)
}

/// A facet's word has five bits for each channel, and the top bit says whether they count.
/// Materialise, which writes a default after `COLOR=`, and VisCAM disagree on both.
fn colours(header: &[u8], words: &[u16]) -> Result<Attribute<Vec3>, OutOfMemory> {
    let top_bit = |word: u16| word >> 15 == 1;
    let levels: [f32; 32] = std::array::from_fn(|level| srgb::decode(level as f32 / 31.0));
    let low_to_high =
        |word: u16| Vec3::from([0, 5, 10].map(|shift| levels[usize::from(word >> shift & 31)]));
    let default = memchr::memmem::find(&header[..80], b"COLOR=")
        .and_then(|at| header[at + 6..].first_chunk());
    if default.is_none() && !words.iter().copied().any(top_bit) {
        return Ok(Attribute::default());
    }
    // Programs that copy the header but know nothing of colours leave every word 0.
    let are_blank = words.iter().all(|&word| word == 0);
    let colour = |word: u16| match default {
        Some(&default) if top_bit(word) || are_blank => srgb::decode_rgb(default),
        Some(_) => low_to_high(word),
        None if top_bit(word) => low_to_high(word).zyx(),
        None => Material::default().diffuse.into(),
    };
    Ok(Attribute {
        values: tabulate(1 << 16, |word| colour(word as u16))?,
        of_corners: tabulate(3 * words.len(), |corner| words[corner / 3].into())?,
    })
}
