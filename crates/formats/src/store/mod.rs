//! Files that outlast a crash: any output, and the stored state of a solve. Also its messages to workers.

pub(crate) mod certificate;
pub(crate) mod checkpoint;
pub(crate) mod destination;
pub(crate) mod journal;
pub mod messages;
mod target;
