//! Everything about a picture but the scene and the camera.

use super::Outputs;
use crate::base::error::require;
use crate::base::named::named_enum;
use crate::base::size::MAX_PICTURE_SIDE;
use crate::scene::MAX_LIGHTS;
use crate::{Environment, Light, Result, TextureFilter, Transform};

named_enum! {
    /// How the surfaces that show in a pixel are found.
    pub enum Visibility as "visibility method" {
        /// The A-buffer if any material is transparent, else the Z-buffer.
        Auto = "auto",
        /// The nearest surface. Opacity is ignored, but a texel with alpha under 0.5 is a hole.
        ZBuffer = "zbuffer",
        /// Every fragment of each pixel, sorted and composited: exact transparency.
        ABuffer = "abuffer",
        /// Newell's depth sort: back to front with no depth test, splitting where it must.
        Painter = "painter",
        /// Back to front by farthest depth alone, with the errors that this brings.
        DepthSort = "depth-sort",
    }
}

named_enum! {
    /// What colour a surface gets.
    pub enum Shading as "shading" {
        /// Lit at each pixel.
        Phong = "phong",
        /// Lit at each vertex.
        Gouraud = "gouraud",
        /// Lit once for each triangle.
        Flat = "flat",
        /// The base colour with no light.
        Unlit = "unlit",
        /// The polygons' edges alone.
        Wireframe = "wireframe",
        /// The view-space normal: -1 to 1 as 0 to 255.
        Normals = "normals",
        /// Distance as grey, from white at the front of the model's bounds to black at the back.
        Depth = "depth",
    }
}

named_enum! {
    /// Which faces are left out.
    pub enum Cull as "culling" {
        /// Both sides are drawn.
        None = "none",
        /// Faces that are clockwise in the picture.
        Back = "back",
        /// Faces that are counter-clockwise in the picture.
        Front = "front",
    }
}

named_enum! {
    /// How edges are smoothed.
    pub enum Antialiasing as "anti-aliasing" {
        /// One sample, at the pixel's centre.
        None = "none",
        /// Four samples of coverage and depth; each triangle is shaded once in a pixel.
        Msaa4 = "msaa4",
        /// 2 x 2 shaded samples.
        Ssaa2 = "ssaa2",
        /// 3 x 3 shaded samples.
        Ssaa3 = "ssaa3",
        /// 4 x 4 shaded samples.
        Ssaa4 = "ssaa4",
    }
}

named_enum! {
    /// How supersamples are weighted.
    pub enum AaFilter as "filter" {
        /// The pixel's own samples, equally.
        Box = "box",
        /// Falling to nothing at the centres of the neighbouring pixels.
        Tent = "tent",
    }
}

named_enum! {
    /// The highlight's formula.
    pub enum Specular as "specular model" {
        /// The reflected light against the view: `R.V`.
        Phong = "phong",
        /// The normal against the halfway vector: `N.H`.
        Blinn = "blinn",
    }
}

named_enum! {
    /// How light above 1 is brought into the picture's range.
    pub enum ToneMap as "tone map" {
        /// It is clipped.
        None = "none",
        /// Khronos PBR Neutral: base colours keep their values, and highlights fade to white.
        Neutral = "neutral",
    }
}

/// How to draw. Start from [`Settings::default`] and change fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// In pixels, from 1 to 16,384.
    pub width: u32,
    /// In pixels, from 1 to 16,384.
    pub height: u32,
    /// How the surfaces that show are found.
    pub visibility: Visibility,
    /// What colour they get.
    pub shading: Shading,
    /// Which faces are left out.
    pub cull: Cull,
    /// How edges are smoothed.
    pub antialiasing: Antialiasing,
    /// How supersamples are weighted.
    pub aa_filter: AaFilter,
    /// The sRGB colour behind everything, or `None` for transparent.
    pub background: Option<[u8; 3]>,
    /// Up to eight lights.
    pub lights: Vec<Light>,
    /// The intensity of the light that comes from everywhere.
    pub ambient: f32,
    /// Light from all round, in place of `ambient`.
    pub environment: Environment,
    /// In stops, from -32 to 32: each doubles the light that lit surfaces send to the eye.
    pub exposure: f32,
    /// Applied to lit surfaces, after `exposure`.
    pub tone_map: ToneMap,
    /// If set, every map is filtered this way, whatever its own filter.
    pub texture_filter: Option<TextureFilter>,
    /// Whether ambient light is multiplied by `Ka`, as in textbooks, and not by the base colour.
    pub use_ka: bool,
    /// The highlight's formula.
    pub specular: Specular,
    /// Whether the lights cast soft shadows.
    pub shadows: bool,
    /// Whether creases and hollows get less ambient light.
    pub occlusion: bool,
    /// Whether an unseen floor under the scene takes its shadows. It is level by the camera's `up`.
    pub floor: bool,
    /// Draws the polygons' edges over the shaded model, in this sRGB colour.
    pub edges: Option<[u8; 3]>,
    /// Whether [`Shading::Wireframe`] also shows the edges that surfaces would hide.
    pub show_hidden_lines: bool,
    /// The side of a point's square, in pixels.
    pub point_size: f32,
    /// Moves the model.
    pub transform: Transform,
    /// What the frame gets: by default, colours alone.
    pub outputs: Outputs,
    /// The depth of a pixel that shows nothing: by default, infinity.
    pub empty_depth: f32,
    /// Whether, beside `outputs`, the frame gets its [`depths`](crate::Frame::depths) and
    /// [`triangle_numbers`](crate::Frame::triangle_numbers).
    pub depth_and_numbers: bool,
    /// Stops the painter after this many polygons, to replay its order.
    pub(crate) paint_limit: Option<usize>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            width: 1280,
            height: 720,
            visibility: Visibility::Auto,
            shading: Shading::Phong,
            cull: Cull::None,
            antialiasing: Antialiasing::None,
            aa_filter: AaFilter::Box,
            background: Some([0x2b, 0x2e, 0x33]),
            lights: vec![Light::default()],
            ambient: 0.15,
            environment: Environment::Auto,
            exposure: 0.0,
            tone_map: ToneMap::None,
            texture_filter: None,
            use_ka: false,
            specular: Specular::Phong,
            shadows: false,
            occlusion: false,
            floor: false,
            edges: None,
            show_hidden_lines: false,
            point_size: 3.0,
            transform: Transform::default(),
            outputs: Outputs::default(),
            empty_depth: f32::INFINITY,
            depth_and_numbers: false,
            paint_limit: None,
        }
    }
}

impl Settings {
    /// The defaults, at another size.
    pub fn sized(width: u32, height: u32) -> Self {
        Self {
            width,
            height,
            ..Self::default()
        }
    }

    /// `outputs`, with what `depth_and_numbers` adds.
    pub(crate) fn all_outputs(&self) -> Outputs {
        Outputs {
            depth: self.outputs.depth || self.depth_and_numbers,
            triangle: self.outputs.triangle || self.depth_and_numbers,
            ..self.outputs
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let Self {
            width,
            height,
            ambient,
            exposure,
            point_size,
            ..
        } = *self;
        let sides = 1..=MAX_PICTURE_SIDE;
        require!(
            sides.contains(&width) && sides.contains(&height),
            "a picture of {width}x{height} is outside the limit of 1 to 16,384 pixels a side"
        );
        let lights = self.lights.len();
        require!(
            lights <= MAX_LIGHTS,
            "{lights} lights are over the limit of {MAX_LIGHTS}"
        );
        self.lights.iter().try_for_each(Light::validate)?;
        require!(
            ambient.is_finite() && ambient >= 0.0,
            "ambient light must be 0 or more, not {ambient}"
        );
        require!(
            (-32.0..=32.0).contains(&exposure),
            "the exposure must be from -32 to 32 stops, not {exposure}"
        );
        require!(
            (1.0..=64.0).contains(&point_size),
            "the point size must be from 1 to 64 pixels, not {point_size}"
        );
        self.transform.validate()
    }
}
