//! STL files. Each facet has corners of its own, so equal ones are welded. Stored normals are
//! often wrong or zero, so they are passed over.

mod ascii;
mod binary;

pub(super) use binary::{has_binary_size, has_plausible_facets};
use glam::DVec3;

use super::Model;
use super::input::Input;
use super::loader::{Loader, plain_material};
use super::warning::Tally;
use crate::Result;
use crate::base::memory::{self, OutOfMemory};
use crate::geometry::{Elements, Welder};

#[derive(Default)]
struct Facets {
    elements: Elements,
    welder: Welder,
    not_finite: Tally,
}

impl Facets {
    fn add_corner(&mut self, position: DVec3, line: u64) -> Result<(), OutOfMemory> {
        if !position.is_finite() {
            let facet = self.elements.ends.len() + 1;
            self.not_finite.add(line, || {
                format!(
                    "a corner of facet {facet} is not a finite position, so the facet is left out"
                )
            });
        }
        memory::push(
            &mut self.elements.corner_vertices,
            self.welder.number(position)?,
        )
    }

    fn into_model(self, loader: &mut Loader) -> Result<Model> {
        (loader.warnings).extend(Tally::warnings(loader.file, [self.not_finite]));
        if self.elements.ends.is_empty() {
            return Err(loader.nothing_to_draw("this STL file has no facets"));
        }
        let positions = self.welder.into_positions();
        let material = plain_material(!self.elements.colours.values.is_empty());
        let model = loader.one_mesh(
            self.elements,
            positions.len(),
            move |k| positions[k],
            |_, _| Ok(vec![material]),
        )?;
        // A printer builds along z.
        let up = Some([0.0, 0.0, 1.0]);
        Ok(Model { up, ..model })
    }
}

pub(super) fn read_ascii(input: &mut Input, loader: &mut Loader) -> Result<Model> {
    ascii::read(input, loader)?.into_model(loader)
}

pub(super) fn read_binary(input: &mut Input, loader: &mut Loader) -> Result<Model> {
    binary::read(input, loader)?.into_model(loader)
}
