//! The textures that a model names: each decoded once, side by side, and warned of once.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use glam::Vec3;

use super::images::{self, NO_ROOM};
use super::loader::Loader;
use super::side_files::folder_of;
use super::warning::quoted;
use super::{Reference, Warning};
use crate::Texture;
use crate::base::pool;
use crate::scene::Encoding;

/// A texture, or why the file gave none.
pub(super) type Decoded = Result<Texture, String>;

/// An image's name, as some file gives it.
#[derive(Clone, Copy)]
pub(super) struct ImageName<'a> {
    pub name: &'a [u8],
    pub file: &'a Path,
    pub line: u64,
    pub encoding: Encoding,
}

#[derive(Default)]
pub(super) struct Textures {
    /// Where each name leads, from each folder.
    found: HashMap<(PathBuf, Vec<u8>), Result<PathBuf, String>>,
    /// By the file's identity.
    decoded: HashMap<(PathBuf, Encoding), Decoded>,
    /// By the identity of the texture that each was made from.
    masks: HashMap<usize, Decoded>,
    normal_maps: HashMap<usize, Decoded>,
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
        self.locate(image).ok()
    }

    fn locate(&mut self, image: ImageName) -> Result<PathBuf, String> {
        let folders = [folder_of(image.file), folder_of(self.file)];
        let folders = &folders[usize::from(folders[0] == folders[1])..];
        let files = &mut self.side_files;
        let search = || match &files.find_tiles(image.name, folders)[..] {
            [] => (files.find_image(image.name, folders))
                .ok_or("it was not found; put it beside this file".into()),
            // A texture repeats, so one tile serves wherever it lies.
            [only] => Ok(only.clone()),
            tiles => Err(format!(
                "it is a set of {} UDIM tiles, and only one image can be drawn; bake them into one",
                tiles.len()
            )),
        };
        self.textures
            .found
            .entry(image.key())
            .or_insert_with(search)
            .clone()
    }

    /// Decodes images on every core, ahead of the calls to [`texture`](Self::texture).
    pub fn decode_images<'i>(&mut self, images: impl IntoIterator<Item = ImageName<'i>>) {
        let (mut seen, mut new) = (HashSet::new(), Vec::new());
        for image in images {
            if let Some(path) = self.find_image(image) {
                let key = (self.side_files.identity(&path), image.encoding);
                if !self.textures.decoded.contains_key(&key) && seen.insert(key.clone()) {
                    new.push(key);
                }
            }
        }
        let side_files = &self.side_files;
        let decoded = decode_all(&new, |(path, encoding)| {
            let (mut stream, _) = side_files.open(path).map_err(|cause| cause.to_string())?;
            images::texture(&mut stream, *encoding)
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
        let path = self.locate(image);
        let decoded = |path: PathBuf| {
            self.textures.decoded[&(self.side_files.identity(&path), image.encoding)].clone()
        };
        let texture = path.clone().and_then(decoded);
        let texture = texture.and_then(|texture| convert(&mut self.textures, texture));
        if self.textures.reported.insert(image.key()) {
            if let Err(cause) = &texture {
                let cause = format!("the texture {} is left out: {cause}", quoted(image.name));
                (self.warnings).push(Warning::new(image.file, image.line, cause));
            }
            (self.textures.references).push(Reference::new(image.name, path.ok(), texture.is_ok()));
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

    /// `bump` names a normal map or a height map, and only the picture tells which.
    pub fn as_normal_map(&mut self, texture: &Texture) -> Decoded {
        // Normals point outward on the whole, which makes their map a pale blue.
        let mean = texture.mean();
        if (mean.x - 0.5).abs().max((mean.y - 0.5).abs()) < 0.2
            && mean.z > mean.x.max(mean.y) + 0.15
        {
            return Ok(texture.clone());
        }
        let map = self.normal_maps.entry(texture.identity());
        map.or_insert_with(|| heights_as_normals(texture)).clone()
    }
}

/// From 0 to 255.
fn brightness([r, g, b, _]: [u8; 4]) -> u8 {
    ((54 * u32::from(r) + 183 * u32::from(g) + 19 * u32::from(b)) >> 8) as u8
}

fn brightness_as_alpha(texture: &Texture) -> Decoded {
    let mask = |texel, _| [u8::MAX, u8::MAX, u8::MAX, brightness(texel)];
    (texture.converted(Encoding::Srgb, mask)).map_err(images::no_room)
}

fn heights_as_normals(texture: &Texture) -> Decoded {
    /// MTL gives heights no unit. White stands this share of the image's width above black.
    const RELIEF: f32 = 0.01;
    let level = &texture.levels()[0];
    let (width, height) = (level.width, level.height);
    let height_at = |x: u32, y: u32| {
        let texel = level.texel(x % width, y % height);
        f32::from(brightness(texel)) * (RELIEF * width as f32 / 255.0)
    };
    let normal = |_, [x, y]: [u32; 2]| {
        let along_u = height_at(x + 1, y) - height_at(x + width - 1, y);
        let along_v = height_at(x, y + 1) - height_at(x, y + height - 1);
        let normal = Vec3::new(-along_u, -along_v, 2.0).normalize();
        Encoding::Linear.encode((normal * 0.5 + 0.5).extend(1.0))
    };
    (texture.converted(Encoding::Linear, normal)).map_err(images::no_room)
}
