//! The jobs that the `tupik` command and the Python package run: read, solve, check, save.
//!
//! Every guard and every warning belongs here, so that both have it. The crate serves those two,
//! and is no public promise. To solve from Rust, use `tupik-bnb`.
#![doc(hidden)]

mod bound;
mod checking;
mod convert;
mod error;
mod files;
mod found;
mod gap;
mod host;
mod inspect;
pub mod names;
mod problem;
mod proving;
mod recipe;
mod solve;
mod solved;
mod verify;

pub use bound::bound;
pub use convert::Conversion;
pub use error::{Error, Result};
pub use files::{Files, Place};
pub use found::Found;
pub use gap::save_study;
pub use host::{Hooks, Progress, Texts, Warn};
pub use inspect::inspect;
pub use problem::{Problem, Source};
pub use recipe::{Family, Recipe};
pub use solve::{Ready, SolveJob, Start, Task, seconds};
pub use solved::Solved;
pub use verify::{Verdict, verify_certificate, verify_plan};
