//! Maps: the textures of a material, each in a slot that says what it stands for.

use super::{Encoding, Texture};
use crate::base::named::named_enum;

named_enum! {
    /// What a texture does in a [`Material`](super::Material). All but `Normal` multiply one of its
    /// numbers. The first four hold sRGB colours, and the rest plain numbers.
    pub enum MapSlot as "map" {
        /// The diffuse or base colour; its alpha multiplies the opacity.
        Colour = "colour",
        /// The opacity, in its alpha.
        Opacity = "opacity",
        /// The emitted light.
        Emission = "emission",
        /// The colour of Phong's highlight.
        Specular = "specular",
        /// The normal in tangent space: red along u, green along v, and blue outward.
        Normal = "normal",
        /// How much ambient light reaches the surface, in its red.
        Occlusion = "occlusion",
        /// The roughness, in its green.
        Roughness = "roughness",
        /// How metallic the surface is, in its blue.
        Metallic = "metallic",
    }
}

impl MapSlot {
    pub(crate) const COUNT: usize = Self::ALL.len();

    pub(crate) fn encoding(self) -> Encoding {
        match self {
            Self::Colour | Self::Opacity | Self::Emission | Self::Specular => Encoding::Srgb,
            Self::Normal | Self::Occlusion | Self::Roughness | Self::Metallic => Encoding::Linear,
        }
    }

    /// Whether it matters only where a surface is lit.
    pub(crate) fn is_for_lighting(self) -> bool {
        !matches!(self, Self::Colour | Self::Opacity)
    }

    /// Whether it matters only where the lights are evaluated at each pixel.
    #[cfg(feature = "gpu")]
    pub(crate) fn is_for_phong_shading(self) -> bool {
        matches!(self, Self::Normal | Self::Roughness | Self::Metallic)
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
    /// How strongly a normal map tilts or an occlusion map darkens: the MTL option `-bm`.
    pub strength: f32,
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

    /// What multiplies a normal map's x and y. A negative scale turns the image over, and its
    /// slopes with it.
    pub(crate) fn tilt(&self) -> [f32; 2] {
        self.scale.map(|scale| self.strength * scale.signum())
    }

    pub(super) fn is_finite(&self) -> bool {
        let numbers = self.scale.into_iter().chain(self.offset);
        numbers.chain([self.strength]).all(f32::is_finite)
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
            strength: 1.0,
        }
    }
}
