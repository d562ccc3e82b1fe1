//! The settings that are compiled into shaders as constants.

use super::{abuffer::MAX_STEPS, region::MAX_TILES, region::TILE_BLOCKS};
use crate::render::View;
use crate::{Material, Shading, Specular};

/// Invocations in a workgroup, for shaders that run along a list.
pub(crate) const GROUP_SIZE: u32 = 64;

/// What is being drawn. `shaders/view.wgsl` describes each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Pass {
    #[default]
    Solid,
    Cutout,
    Blended,
    Lines,
    Edges,
}

impl Pass {
    /// The pass that draws triangles of this material.
    pub fn of(material: &Material, view: &View) -> Self {
        if view.blends() && material.is_transparent() {
            Self::Blended
        } else if material.has_cutouts() {
            Self::Cutout
        } else {
            Self::Solid
        }
    }

    pub fn is_stroke(self) -> bool {
        matches!(self, Self::Lines | Self::Edges)
    }
}

/// The settings that matter only to shaders that work out colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Look {
    /// Whether shading writes the picture's own pixels, so that there is nothing to resolve.
    pub is_direct: bool,
    pub shading: Shading,
    pub lights: usize,
    pub has_point_lights: bool,
    pub is_blinn: bool,
    pub uses_ka: bool,
    pub has_tints: bool,
    pub has_colour_map: bool,
    pub has_opacity_map: bool,
}

impl Look {
    /// With this shading. One that uses no light forgets the lights, so that changing them does not
    /// compile it again.
    fn shaded(self, shading: Shading) -> Self {
        match shading {
            Shading::Phong | Shading::Gouraud | Shading::Flat => Self { shading, ..self },
            _ => Self {
                shading,
                lights: 0,
                has_point_lights: false,
                is_blinn: false,
                uses_ka: false,
                ..self
            },
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Variant {
    pub pass: Pass,
    pub is_msaa: bool,
    pub paints: bool,
    /// Whether transparent fragments go to the A-buffer.
    pub has_lists: bool,
    pub look: Look,
}

impl Variant {
    /// For the view's solid, untextured triangles.
    pub fn of(view: &View) -> Self {
        let is_msaa = view.samples.len() > 1;
        let look = Look {
            is_direct: !is_msaa && view.supersampling == 1 && !view.blends(),
            lights: view.lights.len(),
            has_point_lights: view.lights.iter().any(|light| light.is_point),
            is_blinn: view.settings.specular == Specular::Blinn,
            uses_ka: view.settings.use_ka,
            has_tints: !view.instances[0].mesh.colours.is_empty(),
            ..Look::default()
        };
        Self {
            pass: Pass::Solid,
            is_msaa,
            paints: view.paints(),
            has_lists: view.blends(),
            look: look.shaded(view.settings.shading),
        }
    }

    pub fn in_pass(self, pass: Pass) -> Self {
        let look = if pass.is_stroke() {
            self.look.shaded(Shading::Unlit)
        } else {
            self.look
        };
        Self { pass, look, ..self }
    }

    /// For stages that work out no colours, so that a new look does not compile them again.
    pub fn colourless(self) -> Self {
        Self {
            look: Look::default(),
            ..self
        }
    }

    /// In a raster pixel.
    pub fn samples(self) -> u32 {
        if self.is_msaa { 4 } else { 1 }
    }

    /// The WGSL that goes ahead of the shader files.
    pub fn prelude(self) -> String {
        let look = self.look;
        let constants: [(&str, &dyn std::fmt::Display); 17] = [
            ("PASS", &format!("{:?}", self.pass).to_uppercase()),
            ("SAMPLES", &format!("{}u", self.samples())),
            ("PAINTS", &self.paints),
            ("HAS_LISTS", &self.has_lists),
            ("IS_DIRECT", &look.is_direct),
            ("SHADING", &look.shading.name().to_uppercase()),
            ("LIGHTS", &look.lights),
            ("HAS_POINT_LIGHTS", &look.has_point_lights),
            ("IS_BLINN", &look.is_blinn),
            ("USES_KA", &look.uses_ka),
            ("HAS_TINTS", &look.has_tints),
            ("HAS_COLOUR_MAP", &look.has_colour_map),
            ("HAS_OPACITY_MAP", &look.has_opacity_map),
            ("GROUP_SIZE", &GROUP_SIZE),
            ("TILE_BLOCKS", &TILE_BLOCKS),
            ("MAX_TILES", &MAX_TILES),
            ("MAX_STEPS", &MAX_STEPS),
        ];
        constants
            .map(|(name, value)| format!("const {name} = {value};\n"))
            .concat()
    }
}
