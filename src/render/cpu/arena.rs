//! A list that keeps its items when cleared, so that large ones are neither allocated nor zeroed
//! in a frame.

use std::ops::{Deref, DerefMut};

use crate::base::memory::OutOfMemory;

#[derive(Default)]
pub(super) struct Arena<T> {
    items: Vec<T>,
    len: usize,
    /// Whether memory ran out since it was cleared. Its items are then not all there.
    pub has_overflowed: bool,
}

impl<T: Default> Arena<T> {
    pub fn clear(&mut self) {
        (self.len, self.has_overflowed) = (0, false);
    }

    /// Makes sure that so many more items fit.
    pub fn reserve(&mut self, more: usize) -> Result<(), OutOfMemory> {
        Ok(self
            .items
            .try_reserve((self.len + more).saturating_sub(self.items.len()))?)
    }

    /// Adds an item that holds whatever was last left in it.
    #[inline(always)]
    pub fn grow(&mut self) -> &mut T {
        if self.len == self.items.len() {
            self.allocate();
        }
        self.len += 1;
        &mut self.items[self.len - 1]
    }

    #[cold]
    fn allocate(&mut self) {
        if self.items.is_empty() || self.items.try_reserve(1).is_ok() {
            self.items.push(T::default());
        } else {
            // The last item is handed out again, so that inner loops need no way to fail.
            (self.len, self.has_overflowed) = (self.len - 1, true);
        }
    }

    /// Keeps or adds items, which hold whatever was last left in them, until it has so many.
    pub fn set_len(&mut self, len: usize) {
        self.items
            .resize_with(len.max(self.items.len()), T::default);
        self.len = len;
    }

    /// Takes back the last [`grow`](Self::grow).
    #[inline(always)]
    pub fn shrink(&mut self) {
        self.len -= 1;
    }
}

impl<T> Deref for Arena<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.items[..self.len]
    }
}

impl<T> DerefMut for Arena<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[..self.len]
    }
}
