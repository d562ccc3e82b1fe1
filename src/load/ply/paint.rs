//! A PLY table's colours and opacities, whether its rows are vertices or faces.

use glam::{DVec3, Vec3};

use super::header::{Table, Type};
use super::rows::Row;
use crate::base::memory::{self, OutOfMemory};
use crate::load::colours;

/// The zeroth spherical harmonic, by which a Gaussian splat's coefficients give its mean colour.
const HARMONIC_0: f64 = 0.282_094_8;

/// Which columns hold them.
#[derive(Clone, Copy)]
pub(super) struct PaintColumns {
    colour: Option<[usize; 3]>,
    harmonics: Option<[usize; 3]>,
    alpha: Option<usize>,
}

/// As written. Each list is empty, or has a value for each row.
#[derive(Default)]
pub(super) struct Paint {
    pub colours: Vec<Vec3>,
    alphas: Vec<f32>,
    /// Whole numbers are at least bytes, however dark they all are.
    are_whole_numbers: bool,
}

impl Paint {
    pub fn columns_of(&mut self, table: &Table) -> PaintColumns {
        let diffuse = ["diffuse_red", "diffuse_green", "diffuse_blue"];
        let colour = table.columns(&[["red", "green", "blue"], diffuse, ["r", "g", "b"]]);
        if let Some([red, ..]) = colour {
            self.are_whole_numbers = !matches!(table.columns[red].value, Type::F32 | Type::F64);
        }
        PaintColumns {
            colour,
            harmonics: table.columns(&[["f_dc_0", "f_dc_1", "f_dc_2"]]),
            alpha: table.column(&["alpha", "diffuse_alpha"]),
        }
    }

    /// Notes a row's values, if it has any, as those of number `place`.
    #[inline]
    pub fn set(
        &mut self,
        place: usize,
        row: &Row,
        columns: PaintColumns,
    ) -> Result<(), OutOfMemory> {
        let colour = match (columns.colour, columns.harmonics) {
            (Some(columns), _) => DVec3::from(row.get(columns)),
            (_, Some(columns)) => {
                (0.5 + HARMONIC_0 * DVec3::from(row.get(columns))).min(DVec3::ONE)
            }
            _ => return Ok(()),
        };
        memory::resize(&mut self.colours, place, Vec3::NAN)?;
        memory::push(&mut self.colours, colour.as_vec3())?;
        if let Some(alpha) = columns.alpha {
            memory::resize(&mut self.alphas, place, f32::NAN)?;
            memory::push(&mut self.alphas, row.get([alpha])[0] as f32)?;
        }
        Ok(())
    }

    pub fn take_linear_colours(&mut self) -> Vec<Vec3> {
        let least_white = if self.are_whole_numbers { 255.0 } else { 1.0 };
        colours::to_linear(std::mem::take(&mut self.colours), least_white)
    }

    /// From 0 to 1; or none if all are 1, or all are 0, which is padding.
    pub fn into_opacities(mut self) -> Vec<f32> {
        let greatest = self.alphas.iter().copied().fold(0.0, f32::max);
        let full = colours::full_scale(greatest);
        if greatest == 0.0 || !self.alphas.iter().any(|&alpha| alpha < full) {
            return Vec::new();
        }
        // `min` also turns not-a-number into 1.
        self.alphas
            .iter_mut()
            .for_each(|alpha| *alpha = (*alpha / full).min(1.0));
        self.alphas
    }
}
