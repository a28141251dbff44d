//! Trips and demand, in numbers that compare exactly.

pub(crate) mod ruler;
pub(crate) mod summary;
pub(crate) mod trip;
pub(crate) mod weights;
