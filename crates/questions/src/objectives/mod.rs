//! The search for each objective. Each leaves its best plan and its bound in the run.

pub(crate) mod center;
pub(crate) mod cost;
pub(crate) mod cover;
pub(crate) mod ladder;
mod shorten;
mod shrunk;
pub(crate) mod sites;
