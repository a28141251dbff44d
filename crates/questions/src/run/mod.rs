//! Running the searches of one question, with their limits, certificate, checkpoints and executor.

pub(crate) mod certificate;
pub(crate) mod executor;
pub(crate) mod formulation;
pub(crate) mod searches;
pub(crate) mod snapshot;
pub(crate) mod standing;
