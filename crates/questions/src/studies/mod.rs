//! Studies that answer many questions in a row, under one set of limits.

pub(crate) mod findings;
mod opposites;
pub(crate) mod sensitivity;
mod swaps;
pub(crate) mod sweep;
