//! The knapsack path: the bound for instances with *rules*, which are capacities, least loads and limits on groups.
//!
//! It is the same relaxation of "each client is served once", with another slack. Site i, with capacity s_i, collects only
//! the best payments that fit:
//!
//! ```text
//! ρ_i = f_i − max { Σ_j (v_j − g_ij) x_j : Σ_j d_j x_j ≤ s_i }        0 ≤ x_j ≤ 1, or x_j ∈ {0, 1} for a single source
//! ```
//!
//! L(v) is Σ v_j plus the cheapest choice of sites by their slacks that meets the limits on counts, or that has room for
//! all clients. This is the method of Görtz and Klose (2012). Every step computes L in integers.

mod binary;
mod branch;
mod clusters;
mod collect;
mod continuous;
mod evaluate;
mod fix;
mod leaf;
mod node;
mod relaxation;
mod sets;
mod tables;
mod volume;
mod working;

pub use continuous::{Filling, Item, fill as fill_knapsack};
pub use fix::Fixings;
pub use leaf::{Settlement, SitePrices};
pub use node::KnapsackNode;
pub use relaxation::{KnapsackDuals, KnapsackRelaxation};
pub use tables::RuleTables;

/// Scratch.
#[inline]
pub fn knob(index: usize, usual: f64) -> f64 {
    static KNOBS: std::sync::LazyLock<Vec<Option<f64>>> = std::sync::LazyLock::new(|| {
        (0..100).map(|k| std::env::var(format!("K{k}")).ok().map(|v| v.parse().unwrap())).collect()
    });
    KNOBS[index].unwrap_or(usual)
}
