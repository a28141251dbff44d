//! Lists that are read and filtered a whole group at a time.

use super::kernel::{GROUP, Loops, Word};

pub(super) type Group<T> = [T; GROUP];

/// Values with room behind them for a whole group, so that no loop has a scalar tail.
#[derive(Debug, Default)]
pub(super) struct Padded<T> {
    values: Vec<T>,
    len: usize,
}

impl<T: Word> Padded<T> {
    /// Room for up to `capacity` values, and none yet.
    pub(super) fn with_room(capacity: usize) -> Self {
        Self { values: vec![T::default(); capacity.next_multiple_of(GROUP) + GROUP], len: 0 }
    }

    pub(super) fn from_slice(values: &[T]) -> Self {
        let mut padded = Self::with_room(values.len());
        padded.assign(values);
        padded
    }

    /// Takes these values, making room if need be.
    #[inline(always)]
    pub(super) fn assign(&mut self, values: &[T]) {
        if self.values.len() < values.len() + 2 * GROUP {
            *self = Self::with_room(values.len() + GROUP);
        }
        self.values[..values.len()].copy_from_slice(values);
        self.len = values.len();
    }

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

    /// The values in whole groups. The last ends in leftovers.
    #[inline(always)]
    pub(super) fn groups(&self) -> &[Group<T>] {
        &self.values.as_chunks().0[..self.len.div_ceil(GROUP)]
    }

    #[inline(always)]
    pub(super) fn groups_mut(&mut self) -> &mut [Group<T>] {
        &mut self.values.as_chunks_mut().0[..self.len.div_ceil(GROUP)]
    }

    /// Appends the values that the bits of `mask` select.
    #[inline(always)]
    pub(super) fn push_selected(&mut self, loops: impl Loops, mask: u16, values: Group<T>) {
        loops.compress(mask, values, &mut self.values[self.len..][..GROUP]);
        self.len += mask.count_ones() as usize;
    }

    /// Keeps the values that `masks` select, one mask for each group.
    #[inline(always)]
    pub(super) fn retain(&mut self, loops: impl Loops, masks: &[u16]) {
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

/// The bits of the places in a group that are below `len`.
#[inline(always)]
pub(super) fn within(len: usize, group: usize) -> u16 {
    ((1u32 << (len - group * GROUP).min(GROUP)) - 1) as u16
}
