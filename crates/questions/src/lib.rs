//! The questions that planners ask beside "which plan costs least?", each reduced to instances for `tupik-bnb`.
//!
//! The crate serves the command and the Python package, and is no public promise.
//!
//! ```
//! use questions::{Ask, Question};
//!
//! let mut restrictions = model::Restrictions::default();
//! restrictions.max_sites = Some(1);
//! let instance = model::Instance::from_rows(&[0, 0], &[[1, 1, 9], [5, 4, 6]])?.restricted(restrictions)?;
//! let answer = Ask::new(&instance, &Question::center(), &bnb::Options::new()).solve()?;
//! assert_eq!(answer.objective.unwrap().to_string(), "6");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! From the bottom up: `travel/` measures trips and demand exactly, `covering/` states and shrinks covering
//! problems, `setting.rs` scores a plan, `certificate/` writes and verifies proofs, and `objectives/` searches.
#![doc(hidden)]
#![forbid(unsafe_code)]

mod answer;
mod ask;
mod certificate;
mod compare;
mod covering;
mod error;
mod objectives;
mod opposites;
mod question;
mod run;
mod sensitivity;
mod setting;
mod swaps;
mod sweep;
mod travel;
mod unserved;

pub use answer::{Answer, Impossible, Service};
pub use ask::Ask;
pub use certificate::verify::{Verified, recognise, verify, verify_on};
pub use compare::{Comparison, check_plan, compare, evaluate};
pub use error::Error;
pub use question::{Objective, Question};
pub use run::Progress;
pub use sensitivity::{Sensitivity, SiteChoice};
pub use sweep::{Point, Sweep};
pub use travel::summary::Trips;
