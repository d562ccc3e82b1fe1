//! Items grouped by a small whole number: a counting sort.

use std::ops::Range;

use crate::base::memory::{self, OutOfMemory};

pub(super) struct Buckets<T> {
    /// Bucket after bucket. Within one, the items keep their order.
    pub items: Vec<T>,
    /// Where each bucket starts, and then the number of items.
    starts: Vec<u32>,
}

impl<T: Copy + Default> Buckets<T> {
    /// `keyed` gives each item with its bucket. It is called twice: to count, then to fill.
    pub fn new<I>(buckets: usize, keyed: impl Fn() -> I) -> Result<Self, OutOfMemory>
    where
        I: Iterator<Item = (u32, T)>,
    {
        let mut starts = memory::filled(0u32, buckets + 1)?;
        keyed().for_each(|(bucket, _)| starts[bucket as usize + 1] += 1);
        let mut total = 0;
        for count in &mut starts {
            total += std::mem::replace(count, total);
        }
        // Each bucket's start is now one place late. Filling moves it on to the next one's start.
        let mut items = memory::filled(T::default(), total as usize)?;
        keyed().for_each(|(bucket, item)| {
            let place = &mut starts[bucket as usize + 1];
            items[*place as usize] = item;
            *place += 1;
        });
        Ok(Self { items, starts })
    }

    /// Where a bucket is in `items`.
    pub fn range(&self, bucket: usize) -> Range<usize> {
        self.starts[bucket] as usize..self.starts[bucket + 1] as usize
    }
}
