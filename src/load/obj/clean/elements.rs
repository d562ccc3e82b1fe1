//! `f`, `l` and `p`: only indices that are in range reach tobj.

use super::Pass;
use super::corners::{Indices, last_is_cut_short};
use crate::base::memory::{self, OutOfMemory};
use crate::load::obj::feed::{Kind, Style};
use crate::load::obj::statements::Statement;
use crate::load::obj::words::words;
use crate::load::obj::{out_of_memory, refusal};
use crate::load::warning::Warning;
use crate::scene::MAX_TRIANGLES;
use crate::{Error, Result};

const MAX_FACE_CORNERS: usize = 100_000;

/// What waits for the end of the file: the first element to cite something not yet defined and,
/// to keep their order, all after it.
#[derive(Default)]
pub(super) struct Held {
    elements: Vec<HeldElement>,
    corners: Vec<Indices>,
}

struct HeldElement {
    line: u64,
    style: Style,
    corners: usize,
}

impl Held {
    fn push(&mut self, line: u64, style: Style, corners: &[Indices]) -> Result<(), OutOfMemory> {
        self.corners.try_reserve(corners.len())?;
        self.corners.extend_from_slice(corners);
        let element = HeldElement {
            line,
            style,
            corners: corners.len(),
        };
        memory::push(&mut self.elements, element)
    }
}

impl Pass<'_> {
    pub(super) fn element(&mut self, kind: Kind, statement: Statement) -> Result<()> {
        let is_readable = self.read_corners(kind, statement)?
            && !statement.is_too_long
            && !(statement.ends_file && last_is_cut_short(statement.arguments));
        let primitives = self.corners.len().saturating_sub(match kind {
            Kind::Face => 2,
            Kind::Polyline => 1,
            Kind::Points => 0,
        });
        if !is_readable || primitives == 0 {
            self.faults.unreadable(statement, "it is left out");
            return Ok(());
        }
        self.count(kind, primitives, statement.line)?;
        let style = self.style(kind);
        let looks_ahead = self
            .corners
            .iter()
            .any(|corner| corner.exceeds(self.defined));
        if self.held.elements.is_empty() && !looks_ahead {
            self.pass_on(style, statement.line);
        } else if self.feed.is_out_of_memory()
            || self
                .held
                .push(statement.line, style, &self.corners)
                .is_err()
        {
            self.held = Held::default();
            self.feed.give_up();
        }
        Ok(())
    }

    /// Fills `corners`, and says whether every word was one.
    fn read_corners(&mut self, kind: Kind, statement: Statement) -> Result<bool> {
        self.corners.clear();
        for word in words(statement.arguments) {
            let Some(corner) = Indices::read(word, self.defined) else {
                return Ok(false);
            };
            if kind == Kind::Face && self.corners.len() == MAX_FACE_CORNERS {
                let cause = "this face is over the limit of 100,000 corners; \
                             triangulate the model when you export it";
                return Err(self.refusal_at(statement.line, cause));
            }
            memory::push(&mut self.corners, corner).map_err(|_| out_of_memory(self.file))?;
        }
        Ok(true)
    }

    fn count(&mut self, kind: Kind, primitives: usize, line: u64) -> Result<()> {
        self.primitives[kind as usize] += primitives;
        if self.primitives[kind as usize] <= MAX_TRIANGLES {
            return Ok(());
        }
        let things = ["triangles", "line segments", "points"][kind as usize];
        let cause =
            format!("the model is over the limit of 100 million {things}; simplify or split it");
        Err(self.refusal_at(line, &cause))
    }

    fn refusal_at(&self, line: u64, cause: &str) -> Error {
        Error::Data(Warning::new(self.file, line, cause).to_string())
    }

    fn style(&mut self, kind: Kind) -> Style {
        Style {
            kind,
            material: self.materials.selected(),
            smoothing_group: self.smoothing_group.unwrap_or(0),
        }
    }

    /// Feeds the element in `corners` to tobj, less whatever cites a vertex that cannot be used.
    fn pass_on(&mut self, style: Style, line: u64) {
        let defined = self.defined;
        let is_defined = |corner: &Indices| (1..=defined.vertex).contains(&corner.vertex);
        if !self.corners.iter().all(is_defined) {
            self.faults.vertex_out_of_range(line, defined.vertex);
        } else if self.corners.iter().any(|corner| corner.exceeds(defined)) {
            self.faults.attribute_out_of_range(line);
        }
        let or_none = |index, length| if index > length { 0 } else { index };
        for corner in &mut self.corners {
            corner.uv = or_none(corner.uv, defined.uv);
            corner.normal = or_none(corner.normal, defined.normal);
        }
        let is_unusable = |corner: &Indices| {
            !is_defined(corner) || self.unusable_vertices.binary_search(&corner.vertex).is_ok()
        };
        let least = match style.kind {
            Kind::Face => self.corners.len(),
            Kind::Polyline => 2,
            Kind::Points => 1,
        };
        for piece in self.corners.split(is_unusable) {
            if piece.len() >= least {
                self.feed.element(style, piece);
            }
        }
    }

    pub(super) fn release_held(&mut self) {
        let Held { elements, corners } = std::mem::take(&mut self.held);
        let mut corners = corners.into_iter();
        for element in elements {
            self.corners.clear();
            self.corners.extend(corners.by_ref().take(element.corners));
            self.pass_on(element.style, element.line);
        }
    }

    /// Makes a point cloud of a file that has only vertices.
    pub(super) fn vertices_as_points(&mut self) -> Result<()> {
        const AT_ONCE: usize = 4096;
        let count = self.defined.vertex;
        if count as usize > MAX_TRIANGLES {
            let cause = "the model is over the limit of 100 million points; thin or split it";
            return Err(refusal(self.file, cause));
        }
        let style = self.style(Kind::Points);
        for first in (1..=count).step_by(AT_ONCE) {
            let corner = |vertex| Indices {
                vertex,
                ..Indices::default()
            };
            self.corners.clear();
            self.corners
                .extend((first..=count).take(AT_ONCE).map(corner));
            self.pass_on(style, 0);
        }
        Ok(())
    }
}
