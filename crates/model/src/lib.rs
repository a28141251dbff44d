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
mod buckets;
mod builder;
mod capacitated;
mod capped;
mod decimal;
mod digits;
mod error;
mod geometry;
mod index;
mod instance;
mod link;
mod loads;
mod map;
mod merged;
mod no_plan;
mod overload;
mod pairs;
mod part;
mod plan;
mod plan_error;
mod restrictions;
mod rounder;
mod rounding;
mod serving;
mod shipping;
mod transport;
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
pub use loads::{Capacities, HeldCapacities, Load, Sourcing};
#[doc(hidden)]
pub use overload::Overload;
pub use plan::{Plan, relative_gap};
pub use plan_error::PlanError;
pub use restrictions::{GroupLimit, Infeasible, Restrictions, Shortage};
pub use rounding::Rounding;
pub use shipping::Shipment;
pub use unit::{Amount, Cost, Total, Unit};
#[doc(hidden)]
pub use {
    among::Among,
    map::Map,
    merged::Merged,
    pairs::Reach,
    shipping::Shipping,
    transport::{Blocked, Transport},
};
