//! How a surface answers light.

use super::{MapSlot, MetallicRoughness, TextureFilter, TextureMap};
use crate::base::memory::OutOfMemory;

/// A surface's colours and maps, for Phong's model as in an MTL file, or for glTF's
/// metallic-roughness model. Colours are linear light.
///
/// ```
/// use rasterlab::{MapSlot, Material, MetallicRoughness, Texture};
///
/// let mut gold = Material::default();
/// gold.diffuse = [1.0, 0.77, 0.34];
/// gold.metallic_roughness = Some(MetallicRoughness::new(1.0, 0.3));
/// let tilted = Texture::from_rgba(1, 1, &[160, 128, 250, 255])?;
/// gold.set_map(MapSlot::Normal, Some(tilted.into()));
/// # Ok::<(), rasterlab::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// The name after `newmtl`.
    pub name: String,
    /// `Ka`; used only with [`Settings::use_ka`](crate::Settings::use_ka).
    pub ambient: [f32; 3],
    /// `Kd`, or the base colour of a metallic-roughness material.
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
    /// If set, the surface is lit by this model and not by Phong's. A mesh then sets `specular` and
    /// `shininess` to the nearest Phong material's, which Gouraud and flat shading use.
    pub metallic_roughness: Option<MetallicRoughness>,
    /// The maps that have no field of their own, in the order of their slots.
    pub(crate) other_maps: Vec<(MapSlot, TextureMap)>,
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
            other_maps: Vec::new(),
        }
    }
}

impl Material {
    /// The map in a slot.
    pub fn map(&self, slot: MapSlot) -> Option<&TextureMap> {
        let found = self.slots().find(|&(filled, _)| filled == slot);
        found.map(|(_, map)| map)
    }

    /// Fills or empties a slot. [`MapSlot::Colour`] is `colour_map`, and [`MapSlot::Opacity`] is
    /// `opacity_map`.
    pub fn set_map(&mut self, slot: MapSlot, map: Option<TextureMap>) {
        match slot {
            MapSlot::Colour => self.colour_map = map,
            MapSlot::Opacity => self.opacity_map = map,
            _ => {
                self.other_maps.retain(|&(filled, _)| filled != slot);
                self.other_maps.extend(map.map(|map| (slot, map)));
                self.other_maps.sort_by_key(|&(slot, _)| slot as usize);
            }
        }
    }

    /// Each slot that is filled, with its map.
    pub(crate) fn slots(&self) -> impl Iterator<Item = (MapSlot, &TextureMap)> {
        let colour = self.colour_map.iter().map(|map| (MapSlot::Colour, map));
        let opacity = self.opacity_map.iter().map(|map| (MapSlot::Opacity, map));
        let others = self.other_maps.iter().map(|(slot, map)| (*slot, map));
        colour.chain(opacity).chain(others)
    }

    fn slots_mut(&mut self) -> impl Iterator<Item = (MapSlot, &mut TextureMap)> {
        let colour = self.colour_map.iter_mut().map(|map| (MapSlot::Colour, map));
        let opacity = self
            .opacity_map
            .iter_mut()
            .map(|map| (MapSlot::Opacity, map));
        let others = self.other_maps.iter_mut().map(|(slot, map)| (*slot, map));
        colour.chain(opacity).chain(others)
    }

    pub(crate) fn maps(&self) -> impl Iterator<Item = &TextureMap> {
        self.slots().map(|(_, map)| map)
    }

    /// The maps whose alphas multiply the opacity.
    pub(crate) fn alpha_maps(&self) -> impl Iterator<Item = &TextureMap> {
        self.colour_map.iter().chain(&self.opacity_map)
    }

    /// A copy in which every map has this filter, if one is given.
    pub(crate) fn filtered(&self, filter: Option<TextureFilter>) -> Self {
        let mut material = self.clone();
        for (_, map) in material.slots_mut() {
            map.filter = filter.unwrap_or(map.filter);
        }
        material
    }

    /// Brings it to the form that back ends rely on: numbers in range, no map that its model does
    /// not read, and each texture encoded as its slot says.
    pub(super) fn normalise(&mut self) -> Result<(), OutOfMemory> {
        let unread: &[_] = match self.metallic_roughness {
            Some(_) => &[MapSlot::Specular],
            None => &[MapSlot::Roughness, MapSlot::Metallic],
        };
        self.other_maps.retain(|(slot, _)| !unread.contains(slot));
        for (slot, map) in self.slots_mut() {
            map.texture = map.texture.encoded_as(slot.encoding())?;
        }
        if let Some(model) = self.metallic_roughness {
            let model = model.clamped();
            self.metallic_roughness = Some(model);
            (self.specular, self.shininess) = model.nearest_highlight(self);
        }
        self.shininess = self.shininess.max(1.0);
        self.opacity = self.opacity.clamp(0.0, 1.0);
        Ok(())
    }

    /// Whether a texture's alpha can make holes in the surface.
    pub(crate) fn has_cutouts(&self) -> bool {
        let has_alpha = self.alpha_maps().any(|map| map.texture.has_alpha());
        self.alpha_cutoff.map_or(has_alpha, |cutoff| {
            cutoff > self.opacity || (has_alpha && cutoff > 0.0)
        })
    }

    /// Whether the surface is blended with what is behind it.
    pub(crate) fn is_transparent(&self) -> bool {
        self.alpha_cutoff.is_none() && (self.opacity < 1.0 || self.has_cutouts())
    }

    /// Whether most light gets through all of it.
    pub(crate) fn is_glass(&self) -> bool {
        self.is_transparent() && self.opacity < 0.5
    }

    pub(super) fn is_finite(&self) -> bool {
        let colours = [self.ambient, self.diffuse, self.specular, self.emissive];
        let model = (self.metallic_roughness).map(|model| [model.metallic, model.roughness]);
        (colours
            .into_iter()
            .flatten()
            .chain(model.into_iter().flatten()))
        .chain([self.shininess, self.opacity])
        .chain(self.alpha_cutoff)
        .all(f32::is_finite)
            && self.maps().all(TextureMap::is_finite)
    }
}
