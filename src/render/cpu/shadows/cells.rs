//! Sixteen cells of an image: reading them, sampling round them, and running a kernel over all.

use fearless_simd::prelude::*;
use glam::{IVec2, Mat3, Vec2};

use crate::Result;
use crate::base::pool;
use crate::render::cpu::Cpu;
use crate::render::cpu::lanes::{
    Floats, Ints, LANE_INDEX, LANES, Lanes, Vectors, at_least, each, floats,
};
use crate::render::cpu::level::dispatch;
use crate::render::shadows::sampling::Pattern;
use crate::render::shadows::{Grid, Image};

/// Sixteen 2D vectors.
pub(super) type Pairs<S> = [Floats<S>; 2];

/// Works out `N` numbers for each of the sixteen cells that start at `first`.
pub(super) trait Kernel<const N: usize = 1>: Sync {
    fn run<S: Simd>(&self, simd: S, first: IVec2) -> [Floats<S>; N];
}

impl Cpu {
    /// The kernel's numbers for every cell. A row of cells makes `N` rows of the image.
    pub(super) fn image_of<const N: usize>(
        &self,
        size: IVec2,
        kernel: &impl Kernel<N>,
    ) -> Result<Image> {
        const ROWS_IN_A_TASK: usize = 4;
        let mut image = Image::filled(size.with_y(size.y * N as i32), 0.0)?;
        let (level, width) = (self.level, size.x as usize);
        let tasks = image.values.chunks_mut(ROWS_IN_A_TASK * N * width);
        pool::with_threads(self.threads, || {
            pool::for_each(
                tasks.zip((0..size.y).step_by(ROWS_IN_A_TASK)),
                |(rows, top)| {
                    for (row, y) in rows.chunks_mut(N * width).zip(top..) {
                        dispatch!(level, simd => fill_row(simd, kernel, row, y));
                    }
                },
            );
        });
        Ok(image)
    }
}

#[inline(always)]
fn fill_row<S: Simd, const N: usize>(simd: S, kernel: &impl Kernel<N>, row: &mut [f32], y: i32) {
    let width = row.len() / N;
    for x in (0..width).step_by(LANES) {
        let vectors = kernel.run(simd, IVec2::new(x as i32, y));
        for (k, vector) in vectors.into_iter().enumerate() {
            let (line, values) = (&mut row[k * width + x..(k + 1) * width], vector.to_array());
            match line.first_chunk_mut() {
                Some(sixteen) => *sixteen = values,
                None => line.copy_from_slice(&values[..line.len()]),
            }
        }
    }
}

/// The sixteen values from `first` on, with `outside` for those that the image lacks.
#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, image: &Image, first: IVec2, outside: f32) -> Floats<S> {
    let is_inside = (0..image.size.y).contains(&first.y)
        && (0..=image.size.x - LANES as i32).contains(&first.x);
    if is_inside
        && let Some(values) =
            image.values[(first.y * image.size.x + first.x) as usize..].first_chunk()
    {
        return Floats::load_array_ref(simd, values);
    }
    load_at_edge(image, first, outside).get(simd)
}

#[cold]
fn load_at_edge(image: &Image, first: IVec2, outside: f32) -> Lanes<f32> {
    let value = |lane: usize| image.get(first + IVec2::X * lane as i32);
    Lanes(std::array::from_fn(|lane| value(lane).unwrap_or(outside)))
}

/// As `Image::cell_at`.
#[inline(always)]
pub(super) fn cells_at<S: Simd>(image: &Image, positions: Pairs<S>) -> [Ints<S>; 2] {
    each!(k < 2 => at_least(positions[k], 0.0).min((image.size[k] - 1) as f32).to_int())
}

/// The values of cells that are all inside the image.
#[inline(always)]
pub(super) fn gather<S: Simd>(image: &Image, [x, y]: [Ints<S>; 2]) -> Floats<S> {
    let (indices, mut values) = (Lanes::from(y * image.size.x + x), Lanes([0.0; LANES]));
    // From memory, an index is one load; from a register, up to three operations.
    for (value, &index) in values.0.iter_mut().zip(&std::hint::black_box(&indices).0) {
        *value = image.values[index as u32 as usize];
    }
    values.get(x.simd)
}

/// The columns and rows of the sixteen cells from `first` on.
#[inline(always)]
pub(super) fn coordinates<S: Simd>(simd: S, first: IVec2) -> Pairs<S> {
    [
        floats(LANE_INDEX.get(simd) + first.x),
        Floats::splat(simd, first.y as f32),
    ]
}

/// As `Grid::point`.
#[inline(always)]
pub(super) fn points<S: Simd>(grid: &Grid, [x, y]: Pairs<S>, distance: Floats<S>) -> Vectors<S> {
    let spread = spread(grid.perspective, distance);
    let [x, y] = each!(k < 2 => {
        (x * grid.right[k] + grid.first[k] + y * grid.down[k]) * spread + distance * grid.slant[k]
    });
    Vectors([x, y, -distance])
}

#[inline(always)]
pub(super) fn cell_widths<S: Simd>(grid: &Grid, distance: Floats<S>) -> Floats<S> {
    spread(grid.perspective, distance) * grid.down.y.abs()
}

#[inline(always)]
pub(super) fn spread<S: Simd>(perspective: f32, distance: Floats<S>) -> Floats<S> {
    distance * perspective + (1.0 - perspective)
}

/// With the roundings of glam's `dot`.
#[inline(always)]
pub(super) fn dot<S: Simd>(Vectors(a): Vectors<S>, Vectors(b): Vectors<S>) -> Floats<S> {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// With the roundings of glam's `matrix * vector`.
#[inline(always)]
pub(super) fn rotated<S: Simd>(matrix: &Mat3, Vectors([x, y, z]): Vectors<S>) -> Vectors<S> {
    Vectors(each!(k < 3 => x * matrix.x_axis[k] + y * matrix.y_axis[k] + z * matrix.z_axis[k]))
}

/// `1 - x`, but no less than 0.
#[inline(always)]
pub(super) fn rest_of_one<S: Simd>(x: Floats<S>) -> Floats<S> {
    at_least(-x + 1.0, 0.0)
}

/// The [`Pattern`]s of sixteen cells.
#[derive(Clone, Copy)]
pub(super) struct Patterns<S: Simd> {
    pub direction: Pairs<S>,
    jitter: Floats<S>,
}

impl<S: Simd> Patterns<S> {
    #[inline(always)]
    pub fn of(simd: S, first: IVec2) -> Self {
        let tile = each!(k < 4 => Pattern::of(first + IVec2::X * k as i32));
        let mut lanes = [Lanes([0.0; LANES]); 3];
        for lane in 0..LANES {
            let Pattern { direction, jitter } = tile[lane % 4];
            (lanes[0].0[lane], lanes[1].0[lane]) = direction.into();
            lanes[2].0[lane] = jitter;
        }
        Self {
            direction: each!(k < 2 => lanes[k].get(simd)),
            jitter: lanes[2].get(simd),
        }
    }

    #[inline(always)]
    pub fn turn(&mut self, by: Vec2) {
        let [x, y] = self.direction;
        self.direction = [x * by.x - y * by.y, x * by.y + y * by.x];
    }

    #[inline(always)]
    pub fn along(&self, step: i32, count: i32) -> Floats<S> {
        (self.jitter + step as f32) * (1.0 / count as f32)
    }

    /// The cells that are `radius` from `centre`, in the present direction.
    #[inline(always)]
    pub fn taps(&self, image: &Image, centre: Pairs<S>, radius: Floats<S>) -> [Ints<S>; 2] {
        cells_at(
            image,
            each!(k < 2 => centre[k] + self.direction[k] * radius),
        )
    }
}
