//! glTF 2.0, as `.gltf` or `.glb`.
//!
//! The [`document`] and its buffers make the [`data`] that each [`accessor`] reads. Each [`mesh`]
//! is read once, and [`objects`] share it. The [`rig`] poses those, at rest or at any time.

mod accessor;
mod animation;
mod cameras;
mod data;
mod deform;
mod document;
#[cfg(feature = "draco")]
mod draco;
mod images;
mod maps;
mod materials;
mod mesh;
#[cfg(feature = "meshopt")]
mod meshopt;
mod nodes;
mod objects;
mod primitive;
mod rig;
mod specular_glossiness;
mod uri;

use std::collections::BTreeSet;
use std::sync::Arc;

use data::Data;
use document::Document;
use materials::Materials;
use mesh::Mesh;
use nodes::Tree;
use rig::Rig;
use uri::{Fetcher, Uri};

use super::input::{Input, read_all};
use super::loader::Loader;
use super::playback::Playback;
use super::warning::quoted;
use crate::base::memory::{self, OutOfMemory};
use crate::base::pool;
use crate::{Error, Model, Result};

/// Why a file is refused, without its name.
#[derive(Clone)]
enum Fault {
    Memory,
    Refused(String),
}

type Outcome<T> = Result<T, Fault>;

impl Fault {
    /// For what goes wrong after loading.
    fn into_error(self) -> Error {
        match self {
            Self::Memory => OutOfMemory.error(),
            Self::Refused(cause) => Error::Data(cause),
        }
    }
}

impl From<OutOfMemory> for Fault {
    fn from(_: OutOfMemory) -> Self {
        Self::Memory
    }
}

impl From<String> for Fault {
    fn from(cause: String) -> Self {
        Self::Refused(cause)
    }
}

impl From<&str> for Fault {
    fn from(cause: &str) -> Self {
        Self::Refused(cause.into())
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        match error {
            Error::Unavailable(_) => Self::Memory,
            error => Self::Refused(error.to_string()),
        }
    }
}

/// Refuses the file, with the formatted message, unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {{
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($message)+).into());
        }
    }};
}
use ensure;

pub(super) fn read(input: &mut Input, loader: &mut Loader) -> Result<Model> {
    let file = contents(input, loader)?;
    read_model(file, loader).map_err(|fault| match fault {
        Fault::Memory => loader.no_room()(OutOfMemory),
        Fault::Refused(cause) => loader.refusal_with_warnings(&cause),
    })
}

/// Counts the files that the model names among its own, without reading them.
pub(super) fn find_side_files(input: &mut Input, loader: &mut Loader) -> Result<()> {
    if let Ok((document, _)) = Document::parse(&contents(input, loader)?) {
        note_side_files(&document, loader);
    }
    Ok(())
}

fn note_side_files(document: &Document, loader: &mut Loader) {
    let buffers = document.buffers.iter().map(|buffer| (&buffer.uri, false));
    for (uri, is_image) in buffers.chain(document.images.iter().map(|image| (&image.uri, true))) {
        uri.as_deref()
            .map(|uri| Uri::new(uri).find(loader, is_image));
    }
}

fn contents(input: &mut Input, loader: &Loader) -> Result<Vec<u8>> {
    let size = input.size;
    let bytes = if input.head().starts_with(b"glTF") {
        read_all(input, size)
    } else {
        read_all(&mut input.text(), size)
    };
    bytes.map_err(loader.cannot_read())
}

fn read_model(file: Vec<u8>, loader: &mut Loader) -> Outcome<Model> {
    let mut fetcher = Fetcher::default();
    let mut data = Data::new(file, &mut fetcher, loader)?;
    if data.document.nodes.is_empty() {
        // A library of meshes: each is shown once.
        let meshes = 0..data.document.meshes.len();
        data.document.nodes = memory::collect(meshes.map(|mesh| document::Node {
            mesh: Some(mesh),
            ..Default::default()
        }))?;
        data.document.scenes.clear();
    }
    let document = &data.document;
    note_side_files(document, loader);
    let unread = document
        .extensions_used
        .iter()
        .filter(|name| !document::is_read(name));
    let unread = unread.map(|name| {
        format!(
            "the extension {} is not read, so the model may look different",
            quoted(name.as_bytes())
        )
    });
    warn_of_some(loader, unread.collect(), "extensions");

    let tree = Tree::of(document)?;
    let actors = objects::actors(&data, &tree)?;
    let shown: BTreeSet<usize> = actors.iter().map(|actor| actor.mesh).collect();
    let primitives = shown
        .iter()
        .flat_map(|&mesh| &document.meshes[mesh].primitives);
    let used = primitives
        .map(|primitive| primitive.material.map(|index| index.value()))
        .collect();
    let materials = Materials::read(used, &data, &mut fetcher, loader)?;
    let meshes = pool::map(
        document.meshes.iter().enumerate(),
        |(index, mesh)| match shown.contains(&index) {
            true => Mesh::read(&data, mesh, &materials),
            false => Ok(None),
        },
    );
    let meshes = meshes.into_iter().collect::<Outcome<Vec<_>>>()?;
    let (clips, animations) = animation::read(&data)?;
    data.take_warnings()
        .into_iter()
        .for_each(|cause| loader.warn(0, cause));
    ensure!(
        !actors.is_empty(),
        "there is nothing to draw: no node of the default scene has a mesh"
    );
    ensure!(
        meshes.iter().flatten().any(|mesh| mesh.can_be_seen),
        "there is nothing to draw: no mesh has a line, a point or a triangle with any area"
    );
    let (rig, scene) = Rig::new(&data, tree, actors, meshes, animations)?;
    let playback = Playback::new(clips, rig.camera_names(), Arc::new(rig));
    Ok(Model {
        playback,
        ..Model::of_scene(scene)
    })
}

/// Warns of the first few faults in one kind of `things`, and counts the rest.
fn warn_of_some(loader: &mut Loader, faults: Vec<String>, things: &str) {
    const LISTED: usize = 20;
    faults
        .iter()
        .take(LISTED)
        .for_each(|fault| loader.warn(0, fault));
    if faults.len() > LISTED {
        loader.warn(
            0,
            format!("the same goes for {} more {things}", faults.len() - LISTED),
        );
    }
}
