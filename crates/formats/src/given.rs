//! Settings that may be absent, for builders whose methods each take one.

/// Lets any builder take optional and repeated settings in one chain of calls.
pub trait Given: Sized {
    /// Calls `set` with each of the values: not at all for `None`.
    fn given<T>(self, values: impl IntoIterator<Item = T>, set: impl FnMut(Self, T) -> Self) -> Self {
        values.into_iter().fold(self, set)
    }
}

impl<Builder> Given for Builder {}
