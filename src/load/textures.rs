//! The textures that a model names: each decoded once, side by side, and warned of once.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::images::{self, NO_ROOM};
use super::loader::Loader;
use super::side_files::folder_of;
use super::warning::quoted;
use super::{Reference, Warning};
use crate::Texture;
use crate::base::pool;

/// A texture, or why the file gave none.
pub(super) type Decoded = Result<Texture, String>;

/// An image's name, as some file gives it.
#[derive(Clone, Copy)]
pub(super) struct ImageName<'a> {
    pub name: &'a [u8],
    pub file: &'a Path,
    pub line: u64,
}

#[derive(Default)]
pub(super) struct Textures {
    /// Where each name leads, from each folder.
    found: HashMap<(PathBuf, Vec<u8>), Option<PathBuf>>,
    /// By the file's identity.
    decoded: HashMap<PathBuf, Decoded>,
    /// By the identity of the texture that each was made from.
    masks: HashMap<usize, Decoded>,
    reported: HashSet<(PathBuf, Vec<u8>)>,
    /// Those that were asked for.
    pub references: Vec<Reference>,
}

impl ImageName<'_> {
    fn key(&self) -> (PathBuf, Vec<u8>) {
        (folder_of(self.file).to_owned(), self.name.to_vec())
    }
}

impl Loader<'_> {
    /// Looks for an image from the file that names it, and then from the model. Either way, it
    /// now counts among the model's files.
    pub fn find_image(&mut self, image: ImageName) -> Option<PathBuf> {
        let folders = [folder_of(image.file), folder_of(self.file)];
        let found = self.textures.found.entry(image.key());
        (found.or_insert_with(|| self.side_files.find(image.name, &folders))).clone()
    }

    /// Decodes images on every core, ahead of the calls to [`texture`](Self::texture).
    pub fn decode_images<'i>(&mut self, images: impl IntoIterator<Item = ImageName<'i>>) {
        let paths = images
            .into_iter()
            .filter_map(|image| self.find_image(image));
        let paths: Vec<PathBuf> = paths.collect();
        let mut seen = HashSet::new();
        let identities = paths.iter().map(|path| self.side_files.identity(path));
        let new: Vec<PathBuf> = identities
            .filter(|path| !self.textures.decoded.contains_key(path) && seen.insert(path.clone()))
            .collect();
        let side_files = &self.side_files;
        let decoded = decode_all(&new, |path| {
            let (mut stream, _) = side_files.open(path).map_err(|cause| cause.to_string())?;
            images::texture(&mut stream)
        });
        self.textures.decoded.extend(new.into_iter().zip(decoded));
    }

    /// An image's texture, after `convert`. The first time that it is named, the outcome is noted.
    pub fn texture(
        &mut self,
        image: ImageName,
        convert: impl FnOnce(&mut Textures, Texture) -> Decoded,
    ) -> Option<Texture> {
        self.decode_images([image]);
        let path = self.find_image(image);
        let texture = match &path {
            Some(path) => self.textures.decoded[&self.side_files.identity(path)].clone(),
            None => Err("it was not found; put it beside this file".into()),
        };
        let texture = texture.and_then(|texture| convert(&mut self.textures, texture));
        if self.textures.reported.insert(image.key()) {
            if let Err(cause) = &texture {
                let cause = format!("the texture {} is left out: {cause}", quoted(image.name));
                (self.warnings).push(Warning::new(image.file, image.line, cause));
            }
            (self.textures.references).push(Reference::new(image.name, path, texture.is_ok()));
        }
        texture.ok()
    }
}

/// Decodes on every core. What found no room beside the others is tried again by itself.
pub(super) fn decode_all<T: Sync>(
    sources: &[T],
    decode: impl Fn(&T) -> Decoded + Sync,
) -> Vec<Decoded> {
    let mut decoded = pool::map(sources.iter(), &decode);
    for (outcome, source) in decoded.iter_mut().zip(sources) {
        if sources.len() > 1 && outcome.as_ref().is_err_and(|cause| cause == NO_ROOM) {
            *outcome = decode(source);
        }
    }
    decoded
}

impl Textures {
    /// A texture whose alpha is the opacity that `texture` shows: its alpha, or else its brightness.
    pub fn as_mask(&mut self, texture: &Texture) -> Decoded {
        if texture.has_alpha() {
            return Ok(texture.clone());
        }
        let mask = self.masks.entry(texture.identity());
        mask.or_insert_with(|| brightness_as_alpha(texture)).clone()
    }
}

fn brightness_as_alpha(texture: &Texture) -> Decoded {
    let image = &texture.levels()[0];
    let _room = images::room_for(image.width, image.height, 4)?;
    let top_row_first = image.texels.chunks(image.width as usize).rev().flatten();
    let mut mask = Vec::with_capacity(image.texels.len());
    mask.extend(top_row_first.map(|&[r, g, b, _]| {
        let brightness = (54 * u32::from(r) + 183 * u32::from(g) + 19 * u32::from(b)) >> 8;
        [u8::MAX, u8::MAX, u8::MAX, brightness as u8]
    }));
    Texture::from_rgba(image.width, image.height, mask.as_flattened())
        .map_err(|cause| cause.to_string())
}
