//! Lists that are read and filtered a whole group at a time.
//!
//! A node has a few dozen working sites, so the scalar tail of a vector loop would take as long as the loop. These
//! lists keep spare room behind their values, which loops may read and overwrite.

use super::kernel::{GROUP, VectorLoops, Word};

/// One value for each site of a group.
pub(super) type Group<T> = [T; GROUP];

/// Values with room behind them for a whole group, so that no loop has a scalar tail.
#[derive(Debug, Default)]
pub(super) struct Padded<T> {
    values: Vec<T>,
    len: usize,
}

impl<T: Word> Padded<T> {
    /// An empty list with room for `capacity` values.
    pub(super) fn with_room(capacity: usize) -> Self {
        Self { values: vec![T::default(); capacity.next_multiple_of(GROUP) + GROUP], len: 0 }
    }

    pub(super) fn from_slice(values: &[T]) -> Self {
        let mut padded = Self::with_room(values.len());
        padded.assign(values);
        padded
    }

    /// Replaces the list by these values, making room if need be.
    #[inline(always)]
    pub(super) fn assign(&mut self, values: &[T]) {
        if self.values.len() < values.len() + 2 * GROUP {
            *self = Self::with_room(values.len() + GROUP);
        }
        self.values[..values.len()].copy_from_slice(values);
        self.len = values.len();
    }

    /// Sets the length, within the room that there is. Values that this uncovers are stale, and must be overwritten.
    #[inline(always)]
    pub(super) fn set_len(&mut self, len: usize) {
        self.len = len;
    }

    /// The values in whole groups. The last is filled up with `padding`.
    #[inline(always)]
    pub(super) fn pad(&mut self, padding: T) -> &mut [Group<T>] {
        self.values[self.len..][..GROUP].fill(padding);
        self.groups_mut()
    }

    /// The values in whole groups. The last group ends in stale values.
    #[inline(always)]
    pub(super) fn groups(&self) -> &[Group<T>] {
        &self.values.as_chunks().0[..self.len.div_ceil(GROUP)]
    }

    /// The values in whole groups, to be changed. The last group ends in stale values.
    #[inline(always)]
    pub(super) fn groups_mut(&mut self) -> &mut [Group<T>] {
        &mut self.values.as_chunks_mut().0[..self.len.div_ceil(GROUP)]
    }

    /// Appends the values that the bits of `mask` select.
    #[inline(always)]
    pub(super) fn push_selected(&mut self, loops: impl VectorLoops, mask: u16, values: Group<T>) {
        loops.compress(mask, values, &mut self.values[self.len..][..GROUP]);
        self.len += mask.count_ones() as usize;
    }

    /// Keeps the values that `masks` select, one mask for each group.
    #[inline(always)]
    pub(super) fn retain(&mut self, loops: impl VectorLoops, masks: &[u16]) {
        self.len = 0;
        for (group, &mask) in masks.iter().enumerate() {
            self.push_selected(loops, mask, self.values.as_chunks().0[group]);
        }
    }

    pub(super) fn remove(&mut self, place: usize) {
        self.values.copy_within(place + 1..self.len, place);
        self.len -= 1;
    }
}

impl<T> std::ops::Deref for Padded<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.values[..self.len]
    }
}

impl<T> std::ops::DerefMut for Padded<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.values[..self.len]
    }
}

/// The mask of the lanes of group number `group` that hold values, in a list of `len` values.
#[inline(always)]
pub(super) fn within(len: usize, group: usize) -> u16 {
    ((1u32 << (len - group * GROUP).min(GROUP)) - 1) as u16
}
