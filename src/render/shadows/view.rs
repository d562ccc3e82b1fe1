//! What a view says about these stages.

use crate::render::View;
use crate::{Material, Outputs, Settings, Shading};

impl<'a> View<'a> {
    /// Whether shading reads a mask.
    pub fn has_mask(&self) -> bool {
        self.has_shadows() || (self.is_lit() && self.settings.occlusion)
    }

    pub fn has_shadows(&self) -> bool {
        self.is_lit() && self.settings.shadows && !self.lights.is_empty()
    }

    pub fn has_floor(&self) -> bool {
        self.outputs.colour && self.settings.shows_floor() && !self.scene.instances.is_empty()
    }

    fn is_lit(&self) -> bool {
        self.outputs.colour && self.settings.has_lighting() && !self.instances.is_empty()
    }

    /// Whether surfaces of this material are left out.
    pub fn skips(&self, material: &Material) -> bool {
        self.skips_glass && material.is_glass()
    }

    /// The same view, for drawing nothing but distances in view space, at the size of `settings`.
    pub(super) fn for_distances(&self, settings: &'a Settings, skips_glass: bool) -> Self {
        let mut view = self.clone();
        (view.settings, view.skips_glass) = (settings, skips_glass);
        (view.unit, view.progress) = (1.0, None);
        view.select(Outputs {
            depth: true,
            ..Outputs::NONE
        });
        view
    }
}

impl Settings {
    fn has_lighting(&self) -> bool {
        matches!(
            self.shading,
            Shading::Phong | Shading::Gouraud | Shading::Flat
        )
    }

    /// Wireframes, normals and depths are diagrams, and have no floor.
    pub(crate) fn shows_floor(&self) -> bool {
        self.floor && (self.has_lighting() || self.shading == Shading::Unlit)
    }
}
