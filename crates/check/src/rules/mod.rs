//! Checking a proof about plans with rules: capacities, least loads, and limits on groups of sites.
//!
//! Such a proof has version 3. It keeps the ledger's invariant in its simplest form, since no step trades one plan for
//! another. To audit it, read `walk.rs` (the steps cover every plan), `view.rs` (what is plain at a node),
//! `relaxation.rs` with `payments.rs` and `knapsack.rs` (each bound holds), and then `fixing.rs` and `leaves.rs`.

pub(crate) mod decisions;
mod fixing;
pub(crate) mod flows;
pub(crate) mod groups;
mod knapsack;
mod leaves;
mod multipliers;
mod payments;
mod relaxation;
mod view;
pub(crate) mod walk;
