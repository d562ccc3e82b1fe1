//! The settings that are compiled into shaders as constants.

use super::material::Slots;
use super::{abuffer::MAX_STEPS, region::MAX_TILES, region::TILE_BLOCKS};
use crate::render::View;
use crate::{MapSlot, Material, Shading, Specular, TextureFilter, ToneMap};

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
pub(crate) struct ShadingOptions {
    /// Whether there is nothing to resolve, so that shading writes the picture's own pixels.
    pub is_direct: bool,
    pub shading: Shading,
    pub lights: usize,
    pub has_point_lights: bool,
    pub is_blinn: bool,
    pub uses_ka: bool,
    pub has_vertex_colours: bool,
    pub maps: Slots,
    /// For the atlas: whether any map is nearest-filtered, and the filter that replaces their own.
    pub has_nearest_filter: bool,
    pub texture_filter: Option<TextureFilter>,
    pub has_metallic_roughness: bool,
    pub has_environment: bool,
    pub tone_map: ToneMap,
}

impl ShadingOptions {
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
                has_environment: false,
                tone_map: ToneMap::None,
                ..self
            },
        }
        .for_materials(self.maps, self.has_metallic_roughness)
    }

    /// For materials with these maps and this model, of which it keeps what its shading reads.
    pub fn for_materials(self, maps: Slots, has_metallic_roughness: bool) -> Self {
        let is_read = |slot: MapSlot| match self.shading {
            Shading::Phong => true,
            Shading::Gouraud | Shading::Flat => !slot.is_for_phong_shading(),
            _ => !slot.is_for_lighting(),
        };
        Self {
            maps: Slots::such_that(|slot| maps.has(slot) && is_read(slot)),
            has_metallic_roughness: has_metallic_roughness && self.shading == Shading::Phong,
            ..self
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Variant {
    pub pass: Pass,
    /// Whether there is more than one instance.
    pub is_instanced: bool,
    pub is_msaa: bool,
    pub paints: bool,
    /// Whether transparent fragments go to the A-buffer.
    pub has_abuffer: bool,
    /// Whether there are shadows, occlusion or a floor.
    pub has_mask: bool,
    /// Whether samples and pixels are counted, which slows the frame.
    pub counts_work: bool,
    pub options: ShadingOptions,
}

impl Variant {
    /// For the view's solid, untextured triangles.
    pub fn of(view: &View) -> Self {
        let is_msaa = view.samples.len() > 1;
        let options = ShadingOptions {
            is_direct: !is_msaa && view.supersampling == 1 && !view.blends() && !view.has_floor(),
            lights: view.lights.len(),
            has_point_lights: view.lights.iter().any(|light| light.is_point),
            is_blinn: view.settings.specular == Specular::Blinn,
            uses_ka: view.settings.use_ka,
            has_environment: view.environment.is_some(),
            tone_map: view.settings.tone_map,
            has_vertex_colours: view
                .scene
                .meshes
                .iter()
                .any(|mesh| !mesh.colours.is_empty()),
            ..ShadingOptions::default()
        };
        let shading = if view.outputs.colour {
            view.settings.shading
        } else {
            Shading::Unlit
        };
        Self {
            pass: Pass::Solid,
            is_instanced: view.instances.len() > 1,
            is_msaa,
            paints: view.paints(),
            has_abuffer: view.blends(),
            has_mask: view.has_mask() || view.has_floor(),
            counts_work: false,
            options: options.shaded(shading),
        }
    }

    pub fn in_pass(self, pass: Pass) -> Self {
        let options = if pass.is_stroke() {
            self.options.shaded(Shading::Unlit)
        } else {
            self.options
        };
        Self {
            pass,
            options,
            ..self
        }
    }

    /// For stages that work out no colours, so that other lights or shading do not compile them again.
    pub fn without_shading(self) -> Self {
        Self {
            options: ShadingOptions::default(),
            ..self
        }
    }

    /// For stages before raster, which count nothing either.
    pub fn for_geometry(self) -> Self {
        Self {
            counts_work: false,
            ..self.without_shading()
        }
    }

    /// For stages that only ask how to find an instance.
    pub fn only_instancing(self) -> Self {
        Self {
            is_instanced: self.is_instanced,
            ..Self::default()
        }
    }

    /// In a raster pixel.
    pub fn samples(self) -> u32 {
        if self.is_msaa { 4 } else { 1 }
    }

    /// The WGSL that goes ahead of the shader files.
    pub fn prelude(self) -> String {
        let options = self.options;
        let constants: [(&str, &dyn std::fmt::Display); _] = [
            ("PASS", &format!("{:?}", self.pass).to_uppercase()),
            ("SAMPLES", &format!("{}u", self.samples())),
            ("IS_INSTANCED", &self.is_instanced),
            ("PAINTS", &self.paints),
            ("HAS_ABUFFER", &self.has_abuffer),
            ("HAS_MASK", &self.has_mask),
            ("COUNTS_WORK", &self.counts_work),
            ("IS_DIRECT", &options.is_direct),
            ("SHADING", &options.shading.name().to_uppercase()),
            ("LIGHTS", &options.lights),
            ("HAS_POINT_LIGHTS", &options.has_point_lights),
            ("IS_BLINN", &options.is_blinn),
            ("USES_KA", &options.uses_ka),
            ("HAS_VERTEX_COLOURS", &options.has_vertex_colours),
            ("HAS_METALLIC_ROUGHNESS", &options.has_metallic_roughness),
            ("HAS_ENVIRONMENT", &options.has_environment),
            ("IS_TONE_MAPPED", &(options.tone_map == ToneMap::Neutral)),
            (
                "FORCED_FILTER",
                &options.texture_filter.map_or(-1, |filter| filter as i32),
            ),
            ("HAS_NEAREST_FILTER", &options.has_nearest_filter),
            ("GROUP_SIZE", &GROUP_SIZE),
            ("TILE_BLOCKS", &TILE_BLOCKS),
            ("MAX_TILES", &MAX_TILES),
            ("MAX_STEPS", &MAX_STEPS),
        ];
        constants
            .map(|(name, value)| format!("const {name} = {value};\n"))
            .concat()
            + &options.maps.constants()
    }
}
