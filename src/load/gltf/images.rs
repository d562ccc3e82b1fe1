//! The images that materials use: each read once, and decoded once.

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
use crate::scene::Encoding;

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

    /// Decodes them on every core, each in the encodings that it is used with, and warns of those
    /// that give no texture.
    pub fn decode(
        &self,
        uses: &BTreeSet<(usize, Encoding)>,
        data: &Data,
        loader: &mut Loader,
    ) -> HashMap<(usize, Encoding), Texture> {
        // Several images may name one file.
        let address = |bytes: &Arc<Vec<u8>>| Arc::as_ptr(bytes).addr();
        let files = uses.iter().filter_map(|&(index, encoding)| {
            let bytes = self.0[&index].0.as_ref().ok()?;
            Some(((address(bytes), encoding), bytes))
        });
        let files = Vec::from_iter(HashMap::<_, _>::from_iter(files));
        let decoded = decode_all(&files, |((_, encoding), bytes)| {
            images::texture(&mut Cursor::new(&bytes[..]), *encoding)
        });
        let decoded: HashMap<_, _> = files.iter().map(|(key, _)| *key).zip(decoded).collect();
        let (mut textures, mut faults, mut previous) = (HashMap::new(), Vec::new(), None);
        for &(index, encoding) in uses {
            let ((bytes, path), image) = (&self.0[&index], &data.document.images[index]);
            let texture = bytes
                .clone()
                .and_then(|bytes| decoded[&(address(&bytes), encoding)].clone());
            let uri = Uri::new(image.uri.as_deref().unwrap_or("data:"));
            if let Some(name) = uri.name().filter(|_| previous != Some(index)) {
                loader.textures.references.push(Reference::new(
                    name.as_bytes(),
                    path.clone(),
                    texture.is_ok(),
                ));
            }
            previous = Some(index);
            match texture {
                Ok(texture) => _ = textures.insert((index, encoding), texture),
                Err(cause) => faults.push(format!(
                    "the image {} is left out: {cause}",
                    uri.label(index)
                )),
            }
        }
        faults.dedup();
        super::warn_of_some(loader, faults, "images");
        textures
    }
}
