//! The built-in models. The binary makes them afresh; `models/` holds the same ones as files.

mod knot;
mod lessons;
mod materials;
mod shell;
mod vase;

use glam::DVec3;

use super::shape::Shape;
use crate::{Error, Material, Result, Scene, Texture};

/// The built-in models' names; the first is the default.
pub(crate) const BUILTIN_NAMES: &[&str] = &[
    "knot",
    "shell",
    "vase",
    "glass",
    "cycle",
    "ball",
    "cube",
    "materials",
];

pub(crate) fn builtin(name: &str) -> Result<Shape> {
    match name {
        "knot" => Ok(knot::knot()),
        "shell" => Ok(shell::shell()),
        "vase" => vase::vase(),
        "glass" => Ok(lessons::glass()),
        "cycle" => Ok(lessons::cycle()),
        "ball" => Ok(lessons::ball()),
        "cube" => Ok(lessons::cube()),
        "materials" => materials::materials(),
        _ => Err(Error::Invalid(format!(
            "there is no built-in model {name:?}; choose from {}",
            BUILTIN_NAMES.join(", ")
        ))),
    }
}

impl Scene {
    /// The names that [`builtin`](Self::builtin) takes.
    pub fn builtin_names() -> &'static [&'static str] {
        BUILTIN_NAMES
    }

    /// A built-in model. It needs no files.
    ///
    /// | Name | Model |
    /// |---|---|
    /// | `knot` | A trefoil knot in glossy rope of three strands |
    /// | `shell` | A sea shell with vertex colours |
    /// | `vase` | A textured vase |
    /// | `glass` | Transparent objects that pass through each other |
    /// | `cycle` | Three planks, each of which lies over the next |
    /// | `ball` | A coarse sphere, on which the shading modes differ most |
    /// | `cube` | A cube with a colour for each axis |
    /// | `materials` | A still life in metal, enamel, lacquer and chalk, with maps |
    ///
    /// ```
    /// assert_eq!(rasterlab::Scene::builtin("cube")?.triangle_count(), 12);
    /// # Ok::<(), rasterlab::Error>(())
    /// ```
    ///
    /// # Errors
    /// If no model has this name.
    pub fn builtin(name: &str) -> Result<Self> {
        builtin(name)?.to_scene()
    }
}

// The palette, in linear light.
pub(super) const CORAL: [f32; 3] = [0.95, 0.13, 0.08];
pub(super) const GOLD: [f32; 3] = [1.0, 0.56, 0.07];
pub(super) const TEAL: [f32; 3] = [0.02, 0.5, 0.56];
pub(super) const WHITE: [f32; 3] = [1.0; 3];

pub(super) fn glossy(name: &str, colour: [f32; 3]) -> Material {
    Material {
        name: name.into(),
        ambient: colour,
        diffuse: colour,
        specular: [0.6; 3],
        shininess: 36.0,
        ..Material::default()
    }
}

/// A texture whose bytes are those of `paint(u, v)`, averaged over each texel.
fn painted([width, height]: [u32; 2], paint: impl Fn(f64, f64) -> DVec3) -> Result<Texture> {
    let mut rgba = Vec::new();
    for row in (0..height).rev() {
        for column in 0..width {
            let samples = [
                [0.375, 0.125],
                [0.875, 0.375],
                [0.125, 0.625],
                [0.625, 0.875],
            ];
            let colours = samples.map(|[x, y]| {
                let u = (f64::from(column) + x) / f64::from(width);
                paint(u, (f64::from(row) + y) / f64::from(height))
            });
            let mean = colours.iter().sum::<DVec3>() / 4.0;
            rgba.extend(mean.to_array().map(|channel| channel.round() as u8));
            rgba.push(u8::MAX);
        }
    }
    Texture::from_rgba(width, height, &rgba)
}
