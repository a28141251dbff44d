//! The jobs that the `tupik` command, its Rust library and the Python package run: read, solve, check, save.
//!
//! Every guard and every warning belongs here, so that all have it. The crate serves those three,
//! and is no public promise. To solve from Rust, use `tupik`.
#![doc(hidden)]

mod bound;
mod checking;
mod convert;
mod error;
mod files;
mod gap;
mod host;
mod inspect;
pub mod names;
mod presentation;
mod problem;
mod proving;
mod recipe;
mod saving;
mod solve;
mod solved;
mod verify;

pub use bound::bound;
pub use convert::Conversion;
pub use error::{Error, Result};
pub use files::{Files, Place};
pub use gap::save_study;
pub use host::{Hooks, Texts, Warn};
pub use inspect::{inspect, inspect_summary};
pub use presentation::Presentation;
pub use problem::{Problem, Source, keep};
pub use recipe::{Family, Recipe};
pub use solve::{Analysis, Ready, SolveJob, Start, seconds};
pub use solved::Solved;
pub use verify::{Checking, Verification, verify_certificate, verify_plan};
