//! The knapsack path: the bound for instances with *rules*, which are capacities, least loads and limits on groups.
//!
//! It is the same relaxation of "each client is served once", with another slack. Site i, with capacity s_i, collects
//! only the best payments that fit:
//!
//! ```text
//! ρ_i = f_i − max { Σ_j (v_j − g_ij) x_j : Σ_j d_j x_j ≤ s_i }        0 ≤ x_j ≤ 1, or x_j ∈ {0, 1} for a single source
//! ```
//!
//! L(v) is Σ v_j plus the cheapest choice of sites by their slacks that meets the limits on counts, or that has room
//! for all clients. This is the method of Görtz and Klose (2012). Floats steer v, and each round of steps ends with L
//! in integers.

mod bellman;
mod binary;
mod branch;
mod clusters;
mod collect;
mod continuous;
mod evaluate;
mod fix;
mod leaf;
mod node;
mod opening;
mod parameters;
mod relaxation;
mod round;
mod sets;
mod steps;
mod tables;
mod working;

pub use continuous::{Filling, Item, fill as fill_knapsack};
pub use fix::Fixings;
pub use leaf::{Settlement, SitePrices};
pub use node::KnapsackNode;
pub use relaxation::{KnapsackDuals, KnapsackRelaxation};
pub use tables::RuleTables;
