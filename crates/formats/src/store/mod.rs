//! Files that are replaced whole: any output, and the stored state of a solve.

pub(crate) mod certificate;
pub(crate) mod checkpoint;
pub(crate) mod destination;
mod target;
