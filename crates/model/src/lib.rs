//! What a facility location problem is: sites, clients, exact costs, restrictions and plans.
//!
//! ```
//! use model::{Instance, Plan, Site};
//!
//! let instance = Instance::from_rows(&[8, 7], &[[6, 4, 7], [1, 3, 9]])?;
//! let plan = Plan::new(&instance, [Site::new(1)])?;
//! assert_eq!(plan.cost(), 7 + 1 + 3 + 9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod among;
mod assignment;
mod builder;
mod capped;
mod decimal;
mod digits;
mod error;
mod geometry;
mod index;
mod instance;
mod link;
mod map;
mod pairs;
mod part;
mod plan;
mod restrictions;
mod rounder;
mod rounding;
mod serving;
mod tree;
mod unit;
mod unit_choice;
mod unserved;

pub use assignment::{Assignment, Flow};
pub use builder::Builder;
pub use decimal::{Decimal, NotANumber};
pub use error::ModelError;
pub use geometry::{Distances, Locations, Metric};
pub use index::{Client, Site};
pub use instance::Instance;
pub use link::Link;
pub use plan::{Plan, PlanError, relative_gap};
pub use restrictions::{Infeasible, Restrictions};
pub use rounding::Rounding;
pub use unit::{Amount, Cost, Total, Unit};
#[doc(hidden)]
pub use {among::Among, map::Map, pairs::Reach};
