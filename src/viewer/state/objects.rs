//! Selecting, hiding, framing and cutting the open model's objects.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::DVec3;

use super::{Move, State};
use crate::shot::section::Section;
use crate::{Object, Scene};

/// The sides that a section along an axis can cut away.
pub(crate) const SECTION_SIDES: [Option<DVec3>; 7] = [
    None,
    Some(DVec3::X),
    Some(DVec3::Y),
    Some(DVec3::Z),
    Some(DVec3::NEG_X),
    Some(DVec3::NEG_Y),
    Some(DVec3::NEG_Z),
];

pub(crate) fn section_side_name(side: Option<DVec3>) -> &'static str {
    side.map_or("none", |normal| super::up_axis_name(normal.into()))
}

impl State {
    /// The open model's, as its file has them.
    pub fn objects(&self) -> &[Object] {
        (self.open.as_ref()).map_or(&[], |open| open.model.scene.objects())
    }

    /// The index of the object that the picture's data know by this id.
    pub fn object_with_id(&self, id: u32) -> Option<usize> {
        self.objects().iter().position(|object| object.id == id)
    }

    /// What the window calls an object.
    pub fn object_name(&self, index: usize) -> String {
        match self.objects().get(index) {
            Some(object) if object.name.is_empty() => format!("#{}", object.id),
            Some(object) => crate::base::text::safe(&object.name).into_owned(),
            None => String::new(),
        }
    }

    /// Selects just this object, or none. With `extends` it joins the selection, or leaves it.
    pub fn select(&mut self, index: Option<usize>, extends: bool) {
        if !extends {
            self.selected = Arc::new(BTreeSet::from_iter(index));
        } else if let Some(index) = index {
            let selected = Arc::make_mut(&mut self.selected);
            if !selected.remove(&index) {
                selected.insert(index);
            }
        }
    }

    /// Whether `--hide` and `--only` leave it in. A section may still cut it away.
    pub fn is_shown(&self, index: usize) -> bool {
        (self.open.as_ref()).is_some_and(|open| open.is_shown.get(index) == Some(&true))
    }

    pub fn hidden_count(&self) -> usize {
        let is_shown = self.open.iter().flat_map(|open| &open.is_shown);
        is_shown.filter(|&&is_shown| !is_shown).count()
    }

    /// `wanted` is given each object's index, and whether it is shown now.
    pub fn show_objects(&mut self, wanted: impl Fn(usize, bool) -> bool) {
        // What is left stays where it is in the picture.
        self.pin_camera();
        let Some(open) = &self.open else { return };
        let is_shown = |index| wanted(index, open.is_shown[index]);
        (self.shot.selection).show_just(open.model.scene.objects(), is_shown);
        self.update_scene();
    }

    pub(super) fn hide_selected(&mut self) {
        let selected = std::mem::take(&mut self.selected);
        self.show_objects(|index, is_shown| is_shown && !selected.contains(&index));
        self.picked = None;
        self.note_hidden();
    }

    pub(super) fn isolate_selected(&mut self) {
        let selected = self.selected.clone();
        self.show_objects(|index, _| selected.contains(&index));
        self.note_hidden();
    }

    pub(super) fn show_all(&mut self) {
        self.show_objects(|_, _| true);
        self.note_hidden();
    }

    fn note_hidden(&mut self) {
        self.key_note = Some(super::Message::new(match self.hidden_count() {
            0 => "All objects are shown".into(),
            count => format!("{count} hidden; Alt+H shows all"),
        }));
    }

    /// Fills the picture with the selected objects, from the same side.
    pub(super) fn frame_selected(&mut self) {
        let Some(scene) = self.scene() else { return };
        let (alone, settings) = (scene.with_just(&self.selected), &self.shot.settings);
        let list = alone.draw_list();
        if list.instances.is_empty() {
            return self.hint("What is selected is hidden or cut away");
        }
        let [min, max] = list.bounds(settings.transform.matrix());
        let aspect = f64::from(settings.width) / f64::from(settings.height);
        let radius = min.distance(max) / 2.0 / aspect.min(1.0);
        self.picked = None;
        self.move_camera(Move::Frame {
            centre: min.midpoint(max),
            radius,
        });
    }

    pub fn section_side(&self) -> Option<DVec3> {
        self.shot.selection.section.map(|section| section.normal)
    }

    /// Cuts through the model's middle; or, turning a section round, where that was.
    pub fn set_section_side(&mut self, side: Option<DVec3>) {
        self.pin_camera();
        let Some(open) = &self.open else { return };
        let (middle, before) = (
            open.bounds[0].midpoint(open.bounds[1]),
            self.shot.selection.section,
        );
        self.shot.selection.section = side.map(|normal| Section {
            normal,
            offset: match before {
                Some(before) if before.normal == -normal => before.offset.map(|offset| -offset),
                _ => Some(normal.dot(middle)),
            },
        });
    }
}

impl Scene {
    /// The same with all objects hidden but those at these indices.
    pub(in crate::viewer) fn with_just(&self, indices: &BTreeSet<usize>) -> Self {
        let mut scene = self.clone();
        for (index, object) in scene.objects_mut().iter_mut().enumerate() {
            object.visible &= indices.contains(&index);
        }
        scene
    }
}
