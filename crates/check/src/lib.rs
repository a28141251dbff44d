//! Checks a Tupik certificate against an instance, in exact integers and in bounded memory.
//!
//! It shares no code with the solver, and trusts only `tupik-model` for the instance. The format, and why each step is
//! sound, are in `docs/formats.md`. To audit it, read `ledger.rs` and `tree.rs` (the records cover every plan),
//! `pricing.rs` (each bound holds), `parts.rs` and `regions.rs`, and then `rules/` for capacities and groups, and
//! `question/` for the other objectives.
//! [`Checker::plain`] does without `table.rs` and without the shortcuts of `network/` and `links.rs`.
//!
//! ```
//! let instance = model::Instance::from_rows(&[3, 4], &[[1, 9], [5, 2]])?;
//! let rejection = check::check(&instance, &b"no proof"[..]).unwrap_err();
//! assert!(rejection.to_string().contains("not a Tupik certificate"));
//! # Ok::<(), model::ModelError>(())
//! ```
#![forbid(unsafe_code)]

mod arithmetic;
mod checker;
mod claim;
mod duals;
mod encoding;
mod frames;
mod header;
mod ledger;
mod links;
mod network;
mod node;
mod parts;
mod pricing;
mod proof;
mod question;
mod record;
mod regions;
mod rejection;
mod results;
mod rules;
mod table;
mod terms;
mod threads;
mod tree;

pub use checker::{Checker, check};
pub use rejection::Rejection;
pub use results::{Proved, Statement, Verified, VerifiedPlan};
