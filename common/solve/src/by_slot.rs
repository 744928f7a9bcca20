//! A value for each of the two slots.

use std::ops::{Index, IndexMut};

use aerocell_radio::Slot;

/// One value for slot 1 and one for slot 2, indexed by [`Slot`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct BySlot<T>(pub(crate) [T; 2]);

impl<T> BySlot<T> {
    #[inline(always)]
    pub(crate) fn from_fn(value: impl FnMut(Slot) -> T) -> Self {
        Self(Slot::BOTH.map(value))
    }
}

impl<T> Index<Slot> for BySlot<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, slot: Slot) -> &T {
        &self.0[slot as usize]
    }
}

impl<T> IndexMut<Slot> for BySlot<T> {
    #[inline(always)]
    fn index_mut(&mut self, slot: Slot) -> &mut T {
        &mut self.0[slot as usize]
    }
}
