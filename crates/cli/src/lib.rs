//! An exact solver for facility location, with or without capacities: which sites to open, so that opening plus serving
//! costs are least. It also answers covering and center questions, and proves what it says.
//!
//! ```
//! // Two sites with their opening costs, and what each would charge two clients.
//! let instance = tupik::Instance::from_rows(&[3, 4], &[[1, 9], [5, 2]])?;
//! let answer = tupik::solve(&instance, &tupik::Options::new())?;
//! assert_eq!(answer.status, tupik::Status::Optimal);
//! assert_eq!(answer.objective.unwrap().to_string(), "10");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | task | begin at |
//! | --- | --- |
//! | Read a file, or build an instance | [`read`], [`ReadOptions`], [`Instance::from_rows`], [`Builder`] |
//! | Give sites capacities, or limit groups of them | [`Instance::with_capacities`], [`GroupLimit`] |
//! | Find the cheapest plan | [`solve`] |
//! | Ask another question, sweep the number of sites, keep a proof or a checkpoint | [`Ask`] |
//! | Print or save a result | [`Report`] |
//! | Check a proof | [`verify`], [`Verify`] |
//!
//! The default feature `cli` builds the `tupik` command. A library can do without it.

mod ask;
#[cfg(feature = "cli")]
mod cli;
mod error;
mod read;
mod report;
mod verify;
mod warn;

pub use ask::{Ask, solve};
pub use bnb::{Bound, Options, Progress, Status};
pub use check::Verified;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run;
pub use error::Error;
pub use formats::{Coordinates, DecimalMark, Format, Input, Loaded, ReadError, ReadOptions, Rows, Warning};
pub use model::{
    Amount, Assignment, Builder, Capacities, Client, Decimal, Distances, Flow, GroupLimit, HeldCapacities, Infeasible,
    Instance, Locations, Metric, ModelError, Restrictions, Rounding, Shortage, Site, Sourcing, Unit,
};
pub use questions::{
    Answer, Comparison, Impossible, Objective, Point, Question, RankedPlan, Sensitivity, Service, SiteChoice, SiteLoad,
    Sweep, Trips,
};
pub use read::{read, read_with};
pub use report::Report;
pub use verify::{Verify, verify};
