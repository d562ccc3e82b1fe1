//! A list that keeps its items when cleared, so that large ones are neither allocated nor zeroed
//! in a frame.

use std::ops::{Deref, DerefMut};

#[derive(Default)]
pub(super) struct Arena<T> {
    items: Vec<T>,
    len: usize,
}

impl<T: Default> Arena<T> {
    pub fn clear(&mut self) {
        self.len = 0;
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
        self.items.push(T::default());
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
