//! How a surface answers light.

use std::sync::Arc;

use super::Texture;
use super::metallic_roughness::MetallicRoughness;
use crate::base::named::named_enum;

/// A surface's colours, as in an MTL file. Colours are linear light.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// The name after `newmtl`.
    pub name: String,
    /// `Ka`; used only with [`Settings::use_ka`](crate::Settings::use_ka).
    pub ambient: [f32; 3],
    /// `Kd`.
    pub diffuse: [f32; 3],
    /// `Ks`.
    pub specular: [f32; 3],
    /// `Ke`.
    pub emissive: [f32; 3],
    /// `Ns`, the highlight's exponent. Below 1 counts as 1.
    pub shininess: f32,
    /// `d`, from 0 (clear) to 1 (opaque).
    pub opacity: f32,
    /// `map_Kd`: multiplies the diffuse colour, and its alpha multiplies the opacity.
    pub colour_map: Option<TextureMap>,
    /// `map_d`: its alpha multiplies the opacity.
    pub opacity_map: Option<TextureMap>,
    /// If set, the surface is never blended: it is a hole where its opacity is below this, and
    /// opaque elsewhere. At 0 it is opaque throughout.
    pub alpha_cutoff: Option<f32>,
    /// Whether its back faces are left out, whatever [`Settings::cull`](crate::Settings::cull) says.
    pub one_sided: bool,
    /// Whether it shows its base colour as it is, with no lighting.
    pub unlit: bool,
    /// The glTF material that this one stands in for.
    pub(crate) metallic_roughness: Option<Arc<MetallicRoughness>>,
}

/// Light grey with a soft highlight: what a face with no material gets.
impl Default for Material {
    fn default() -> Self {
        Self {
            name: "default".into(),
            ambient: [0.6; 3],
            diffuse: [0.6; 3],
            specular: [0.2; 3],
            emissive: [0.0; 3],
            shininess: 32.0,
            opacity: 1.0,
            colour_map: None,
            opacity_map: None,
            alpha_cutoff: None,
            one_sided: false,
            unlit: false,
            metallic_roughness: None,
        }
    }
}

impl Material {
    pub(crate) fn maps(&self) -> impl Iterator<Item = &TextureMap> {
        self.colour_map.iter().chain(&self.opacity_map)
    }

    /// Whether a texture's alpha can make holes in the surface.
    pub(crate) fn has_cutouts(&self) -> bool {
        let has_alpha = self.maps().any(|map| map.texture.has_alpha());
        self.alpha_cutoff.map_or(has_alpha, |cutoff| {
            cutoff > self.opacity || (has_alpha && cutoff > 0.0)
        })
    }

    /// Whether the surface is blended with what is behind it.
    pub(crate) fn is_transparent(&self) -> bool {
        self.alpha_cutoff.is_none() && (self.opacity < 1.0 || self.has_cutouts())
    }

    pub(super) fn is_finite(&self) -> bool {
        let colours = [self.ambient, self.diffuse, self.specular, self.emissive];
        let maps = self
            .maps()
            .flat_map(|map| [map.scale, map.offset])
            .flatten();
        (colours.into_iter().flatten().chain(maps))
            .chain([self.shininess, self.opacity])
            .chain(self.alpha_cutoff)
            .all(f32::is_finite)
    }
}

named_enum! {
    /// What lies beyond a texture's edge.
    pub enum Wrap as "wrapping" {
        /// The image again.
        Repeat = "repeat",
        /// The edge texels.
        Clamp = "clamp",
        /// The image again, turned over at each edge.
        Mirror = "mirror",
    }
}

named_enum! {
    /// How texels become a pixel's colour.
    pub enum TextureFilter as "texture filter" {
        /// The four nearest texels, on each of the two nearest mipmaps.
        Trilinear = "trilinear",
        /// The four nearest texels, with no mipmaps: for atlases.
        Bilinear = "bilinear",
        /// The nearest texel: for pixel art.
        Nearest = "nearest",
    }
}

/// A texture and how it lies on a surface: it is read at `uv * scale + offset`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TextureMap {
    /// The image.
    pub texture: Texture,
    /// The MTL option `-s`.
    pub scale: [f32; 2],
    /// The MTL option `-o`.
    pub offset: [f32; 2],
    /// The MTL option `-clamp on`: [`Wrap::Clamp`] along both axes, whatever `wrap` says.
    pub clamp: bool,
    /// Along u and along v.
    pub wrap: [Wrap; 2],
    /// How it is filtered.
    pub filter: TextureFilter,
}

impl TextureMap {
    /// `wrap`, or what `clamp` makes of it.
    pub(crate) fn wraps(&self) -> [Wrap; 2] {
        if self.clamp {
            [Wrap::Clamp; 2]
        } else {
            self.wrap
        }
    }
}

impl From<Texture> for TextureMap {
    fn from(texture: Texture) -> Self {
        Self {
            texture,
            scale: [1.0; 2],
            offset: [0.0; 2],
            clamp: false,
            wrap: [Wrap::Repeat; 2],
            filter: TextureFilter::Trilinear,
        }
    }
}
