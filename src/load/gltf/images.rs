//! The images that materials use: each read once, and decoded only if it will be drawn.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::io::Cursor;
use std::path::PathBuf;
use std::sync::Arc;

use super::Outcome;
use super::data::Data;
use super::document::item;
use super::uri::{Fetched, Fetcher, Uri};
use crate::Texture;
use crate::base::memory;
use crate::load::loader::Loader;
use crate::load::textures::decode_all;
use crate::load::{Reference, images};
use crate::scene::ImageFile;

/// By the file's numbers: each image's bytes, and where its file was found.
pub(super) struct Images(BTreeMap<usize, (Fetched, Option<PathBuf>)>);

impl Images {
    pub fn fetch(
        wanted: BTreeSet<usize>,
        data: &Data,
        fetcher: &mut Fetcher,
        loader: &mut Loader,
    ) -> Outcome<Self> {
        let mut images = BTreeMap::new();
        let mut views = HashMap::<usize, Arc<Vec<u8>>>::new();
        for index in wanted {
            let image = item(&data.document.images, index, "image")?;
            let uri = image.uri.as_deref().map(Uri::new);
            let path = uri.and_then(|uri| uri.find(loader, true));
            let bytes = match (image.buffer_view.map(|view| view.value()), uri) {
                (Some(view), _) if views.contains_key(&view) => Ok(views[&view].clone()),
                (Some(view), _) => {
                    let bytes = data.view(view)?;
                    data.spend(bytes.len())?;
                    Ok(views
                        .entry(view)
                        .or_insert(memory::copy(bytes)?.into())
                        .clone())
                }
                (None, Some(uri)) => fetcher.fetch(uri, path.as_ref(), loader),
                (None, None) => Err("it has neither a URI nor a buffer view".into()),
            };
            images.insert(index, (bytes, path));
        }
        Ok(Self(images))
    }

    pub fn file(&self, index: usize) -> Option<ImageFile> {
        self.0.get(&index)?.0.clone().ok().map(ImageFile)
    }

    /// Decodes some of them on every core, and warns of those that give no texture.
    pub fn decode(
        &self,
        drawn: &BTreeSet<usize>,
        data: &Data,
        loader: &mut Loader,
    ) -> HashMap<usize, Texture> {
        // Several images may name one file.
        let address = |bytes: &Arc<Vec<u8>>| Arc::as_ptr(bytes).addr();
        let files = drawn
            .iter()
            .filter_map(|index| self.0[index].0.as_ref().ok());
        let files = Vec::from_iter(HashMap::<_, _>::from_iter(
            files.map(|bytes| (address(bytes), bytes)),
        ));
        let decoded = decode_all(&files, |(_, bytes)| {
            images::texture(&mut Cursor::new(&bytes[..]))
        });
        let decoded: HashMap<_, _> = files
            .iter()
            .map(|(address, _)| *address)
            .zip(decoded)
            .collect();
        let (mut textures, mut faults) = (HashMap::new(), Vec::new());
        for &index in drawn {
            let ((bytes, path), image) = (&self.0[&index], &data.document.images[index]);
            let texture = bytes
                .clone()
                .and_then(|bytes| decoded[&address(&bytes)].clone());
            let uri = Uri::new(image.uri.as_deref().unwrap_or("data:"));
            if let Some(name) = uri.name() {
                loader.textures.references.push(Reference::new(
                    name.as_bytes(),
                    path.clone(),
                    texture.is_ok(),
                ));
            }
            match texture {
                Ok(texture) => _ = textures.insert(index, texture),
                Err(cause) => faults.push(format!(
                    "the image {} is left out: {cause}",
                    uri.label(index)
                )),
            }
        }
        super::warn_of_some(loader, faults, "images");
        textures
    }
}
