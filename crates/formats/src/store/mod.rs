//! Files that outlast a crash: any output, and the stored state of a solve.

pub(crate) mod certificate;
pub(crate) mod checkpoint;
pub(crate) mod destination;
pub(crate) mod journal;
mod target;
