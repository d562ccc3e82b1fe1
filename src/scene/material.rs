//! How a surface answers light.

use super::Texture;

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
        }
    }
}

impl Material {
    pub(crate) fn maps(&self) -> impl Iterator<Item = &TextureMap> {
        self.colour_map.iter().chain(&self.opacity_map)
    }

    /// Whether a texture's alpha can make holes in the surface.
    pub(crate) fn has_cutouts(&self) -> bool {
        self.maps().any(|map| map.texture.has_alpha())
    }

    /// Whether anything can show through the surface.
    pub(crate) fn is_transparent(&self) -> bool {
        self.opacity < 1.0 || self.has_cutouts()
    }

    pub(super) fn is_finite(&self) -> bool {
        let colours = [self.ambient, self.diffuse, self.specular, self.emissive];
        let maps = self
            .maps()
            .flat_map(|map| [map.scale, map.offset])
            .flatten();
        (colours.into_iter().flatten().chain(maps))
            .chain([self.shininess, self.opacity])
            .all(f32::is_finite)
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
    /// Whether the edge texels continue outward (`-clamp on`) instead of the image repeating.
    pub clamp: bool,
}

impl From<Texture> for TextureMap {
    fn from(texture: Texture) -> Self {
        Self {
            texture,
            scale: [1.0; 2],
            offset: [0.0; 2],
            clamp: false,
        }
    }
}
