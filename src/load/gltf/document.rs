//! A file's JSON, and the binary chunk that follows it in a GLB.
//!
//! The parts are `gltf_json`'s, except where that would narrow a transform to f32 or refuse a valid
//! file. No index in them has been checked: look each up with [`item`].

use std::collections::BTreeMap;
use std::ops::Range;

use gltf_json::validation::Checked;
use gltf_json::{self as json, Index};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::{Outcome, ensure};
use crate::base::memory;
use crate::load::warning::quoted;

pub(super) const DRACO: &str = "KHR_draco_mesh_compression";
pub(super) const MESHOPT: [&str; 2] = ["EXT_meshopt_compression", "KHR_meshopt_compression"];
pub(super) const BASIS: &str = "KHR_texture_basisu";
pub(super) const WEBP: &str = "EXT_texture_webp";
pub(super) const TEXTURE_TRANSFORM: &str = "KHR_texture_transform";

/// Whether this build reads an extension.
pub(super) fn is_read(extension: &str) -> bool {
    let optional = [
        (DRACO, cfg!(feature = "draco")),
        (MESHOPT[0], cfg!(feature = "meshopt")),
        (MESHOPT[1], cfg!(feature = "meshopt")),
        (BASIS, cfg!(feature = "basis")),
    ];
    let always = [
        "EXT_mesh_gpu_instancing",
        "KHR_materials_emissive_strength",
        "KHR_materials_pbrSpecularGlossiness",
        "KHR_materials_unlit",
        "KHR_mesh_quantization",
        TEXTURE_TRANSFORM,
        WEBP,
    ];
    always.contains(&extension) || optional.contains(&(extension, true))
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Document {
    pub accessors: Vec<json::Accessor>,
    pub animations: Vec<Animation>,
    pub buffers: Vec<json::Buffer>,
    pub buffer_views: Vec<json::buffer::View>,
    pub cameras: Vec<json::Camera>,
    pub extensions_used: Vec<String>,
    pub images: Vec<json::Image>,
    pub materials: Vec<json::Material>,
    pub meshes: Vec<json::Mesh>,
    pub nodes: Vec<Node>,
    pub samplers: Vec<json::texture::Sampler>,
    pub scene: Option<usize>,
    pub scenes: Vec<Scene>,
    pub skins: Vec<json::Skin>,
    pub textures: Vec<json::Texture>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Scene {
    pub nodes: Vec<usize>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Node {
    pub name: Option<String>,
    pub children: Vec<usize>,
    pub matrix: Option<Box<[f64; 16]>>,
    pub translation: Option<[f64; 3]>,
    pub rotation: Option<[f64; 4]>,
    pub scale: Option<[f64; 3]>,
    pub mesh: Option<usize>,
    pub skin: Option<usize>,
    pub weights: Option<Vec<f32>>,
    pub camera: Option<usize>,
    pub extensions: Option<NodeExtensions>,
}

#[derive(Deserialize)]
pub(super) struct NodeExtensions {
    #[serde(rename = "EXT_mesh_gpu_instancing")]
    pub instancing: Option<Instancing>,
}

#[derive(Deserialize)]
pub(super) struct Instancing {
    pub attributes: BTreeMap<String, Index<json::Accessor>>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Animation {
    pub name: Option<String>,
    pub channels: Vec<Channel>,
    pub samplers: Vec<json::animation::Sampler>,
}

#[derive(Deserialize)]
pub(super) struct Channel {
    pub sampler: usize,
    pub target: Target,
}

#[derive(Deserialize)]
pub(super) struct Target {
    /// Absent where an extension says what is animated.
    pub node: Option<usize>,
    pub path: Checked<json::animation::Property>,
}

/// What says whether the rest can be read, and has the same form in every version.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Preamble {
    asset: Option<Asset>,
    extensions_required: Vec<String>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Asset {
    version: Value,
    min_version: Value,
}

impl Document {
    /// Also returns where in the file the binary chunk is, if it has one.
    pub fn parse(file: &[u8]) -> Outcome<(Self, Option<Range<usize>>)> {
        let (text, binary) = if file.starts_with(b"glTF") {
            split_glb(file)?
        } else {
            (file, None)
        };
        // The parser cannot fail gently, so there must be room for the most that it might make.
        let count = |byte| memchr::memchr_iter(byte, text).count();
        memory::check_room(4 * text.len() + 1024 * count(b'{') + 128 * count(b','))?;
        let text = String::from_utf8_lossy(text);
        let text = text
            .trim_start_matches('\u{feff}')
            .trim_end_matches(['\0', ' ']);
        let damaged = |cause| format!("the glTF document cannot be read: {cause}");
        serde_json::from_str::<Preamble>(text)
            .map_err(damaged)?
            .check()?;
        Ok((serde_json::from_str(text).map_err(damaged)?, binary))
    }
}

impl Preamble {
    fn check(self) -> Outcome<()> {
        let asset = self
            .asset
            .ok_or("this is JSON, but not glTF: it has no `asset`")?;
        let text = |value: &Value| {
            value
                .as_str()
                .map_or_else(|| value.to_string(), str::to_owned)
        };
        let (version, least) = (text(&asset.version), text(&asset.min_version));
        let is_2 = version.split('.').next() == Some("2");
        ensure!(
            is_2 || asset.version.is_null(),
            "{}",
            other_version(&version)
        );
        ensure!(
            asset.min_version.is_null() || least.parse().is_ok_and(|least: f64| least <= 2.0),
            "the file's minVersion is {}, and only glTF 2.0 can be read",
            quoted(least.as_bytes())
        );
        match self.extensions_required.iter().find(|name| !is_read(name)) {
            Some(name) => Err(format!(
                "the file requires the glTF extension {}, which this build does not read; export the model without it",
                quoted(name.as_bytes())
            )
            .into()),
            None => Ok(()),
        }
    }
}

fn other_version(version: &str) -> String {
    format!(
        "this is glTF {version:.20}, and only glTF 2.0 can be read; export or convert it to that"
    )
}

/// A GLB's JSON chunk, and as much of its binary chunk as is there.
fn split_glb(file: &[u8]) -> Outcome<(&[u8], Option<Range<usize>>)> {
    const CUT_OFF: &str = "the GLB file is cut off before the end of its JSON";
    let word = |at: usize| Some(u32::from_le_bytes(*file.get(at..)?.first_chunk()?) as usize);
    let version = word(4).ok_or(CUT_OFF)?;
    ensure!(version == 2, "{}", other_version(&format!("{version}.0")));
    let mut at = 12;
    let mut chunks = std::iter::from_fn(|| {
        let (length, kind) = (word(at)?, file.get(at + 4..at + 8)?);
        let start = at + 8;
        at = start.saturating_add(length);
        Some((kind, start..at))
    });
    let (kind, text) = chunks.next().ok_or(CUT_OFF)?;
    ensure!(kind == b"JSON", "the GLB file's first chunk is not JSON");
    let binary = chunks.find(|(kind, _)| kind == b"BIN\0");
    Ok((
        file.get(text).ok_or(CUT_OFF)?,
        binary.map(|(_, range)| range.start..range.end.min(file.len())),
    ))
}

/// An entry of one of the document's lists. `what` is what messages call one.
pub(super) fn item<'a, T>(list: &'a [T], index: usize, what: &str) -> Outcome<&'a T> {
    let count = list.len();
    Ok(list
        .get(index)
        .ok_or_else(|| format!("the file cites {what} {index}, but has only {count}"))?)
}

/// The object of an extension that is there, if this build reads it.
pub(super) fn extension<T: DeserializeOwned>(
    all: Option<&Map<String, Value>>,
    name: &str,
) -> Outcome<Option<T>> {
    let value = all.and_then(|all| all.get(name)).filter(|_| is_read(name));
    let parsed = value.map(T::deserialize).transpose();
    Ok(parsed.map_err(|cause| format!("an object of {name} cannot be read: {cause}"))?)
}

/// The value, unless the file gave one that glTF does not define.
pub(super) fn valid<T: Copy>(value: &Checked<T>) -> Option<T> {
    match value {
        Checked::Valid(value) => Some(*value),
        Checked::Invalid => None,
    }
}
