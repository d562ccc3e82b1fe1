//! A plain image, and halving it for a mipmap.

use glam::Vec4;

use super::Encoding;
use crate::base::memory::{self, OutOfMemory};
use crate::base::pool;

pub(crate) struct Bitmap {
    pub width: u32,
    pub height: u32,
    /// With straight alpha. Row 0 is the bottom of the image, where v = 0.
    pub texels: Vec<[u8; 4]>,
}

impl Bitmap {
    /// The next level: each texel is the mean, once decoded, of the area that it covers.
    pub(super) fn halved(&self, encoding: Encoding) -> Result<Self, OutOfMemory> {
        let (width, height) = ((self.width / 2).max(1), (self.height / 2).max(1));
        let columns: Vec<_> = (0..width).map(|x| overlaps(x, width, self.width)).collect();
        let mut texels = memory::filled([0; 4], width as usize * height as usize)?;
        const ROWS_IN_A_TASK: usize = 16;
        let tasks = texels
            .chunks_mut(ROWS_IN_A_TASK * width as usize)
            .enumerate();
        pool::for_each(tasks, |(task, rows)| {
            for (y, row) in (task * ROWS_IN_A_TASK..).zip(rows.chunks_mut(width as usize)) {
                let source_rows = overlaps(y as u32, height, self.height);
                for (texel, source_columns) in row.iter_mut().zip(&columns) {
                    let mut mean = Vec4::ZERO;
                    for &(y, y_share) in &source_rows {
                        for &(x, x_share) in source_columns {
                            let source = self.texels[y * self.width as usize + x];
                            mean += encoding.decode(source) * (x_share * y_share);
                        }
                    }
                    *texel = encoding.encode(mean);
                }
            }
        });
        Ok(Self {
            width,
            height,
            texels,
        })
    }
}

/// Which of `old` texels lie under texel `index` of `new`, and the share of each.
fn overlaps(index: u32, new: u32, old: u32) -> Vec<(usize, f32)> {
    // In units of 1 / (old * new) of the side, every boundary is a whole number.
    let (start, end) = (index * old, (index + 1) * old);
    let share = |source: u32| end.min((source + 1) * new) - start.max(source * new);
    (start / new..end.div_ceil(new))
        .map(|source| (source as usize, share(source) as f32 / old as f32))
        .collect()
}
