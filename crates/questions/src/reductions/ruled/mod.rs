//! Coverings with capacities or groups. Each search is of the plain problem, with every site and all restrictions.

pub(crate) mod cover;
pub(super) mod problem;
pub(super) mod sites;
