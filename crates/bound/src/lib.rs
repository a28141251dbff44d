//! Lower bounds for uncapacitated facility location.
//!
//! [`dead_end`] is the method of Gimadi, Glebov and Dementyev (1974): a dual solution that cannot
//! rise, and a plan read from it. This is the example that `docs/method.md` works through:
//!
//! ```
//! use model::Instance;
//!
//! let serving = [[6, 4, 7, 8, 1], [1, 3, 9, 1, 8], [1, 5, 4, 7, 7], [9, 2, 7, 6, 6]];
//! let instance = Instance::from_rows(&[8, 7, 6, 4], &serving)?;
//! let found = bound::dead_end(&instance)?;
//! assert_eq!(found.duals, [3, 3, 8, 6, 7]);
//! assert_eq!((found.lower_bound, found.plan.cost()), (27, 29));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To bound the plans below a prefix of fixed sites, [restrict](model::Instance::restricted) the
//! instance.

mod ascent;
mod count;
mod dense;
mod drop;
mod grid;
mod knapsack;
mod lanes;
mod meter;
mod multiplier;
mod paper;
mod plain;
mod relaxation;
mod simplex;
mod sites;
mod sorted;
mod sparse;
mod union_find;

pub use dense::kernel::Kernel;
pub use paper::{DeadEnd, dead_end, q_bound};

/// What the search in `tupik-bnb` builds on. It changes with the search, and is no public promise.
#[doc(hidden)]
pub mod engine {
    pub use crate::ascent::{Ascent, AscentError, Haste, ascend};
    pub use crate::dense::{CostMatrix, DenseRelaxation, LexicographicCosts, StepParameters, StepTuning};
    pub use crate::drop::drop_sites;
    pub use crate::grid::CostGrid;
    pub use crate::knapsack::{
        Filling, Fixings, Item, KnapsackDuals, KnapsackNode, KnapsackRelaxation, RuleTables, Settlement, SitePrices,
        fill_knapsack,
    };
    pub use crate::meter::{count_links_visited, links_visited};
    pub use crate::multiplier::{TwoStages, dead_end_under_count};
    pub use crate::plain::DeadEndRelaxation;
    pub use crate::relaxation::{
        Branch, DualSolution, DualValues, Effort, Part, Relaxation, Stop, Tightened, WarmStart,
    };
    pub use crate::simplex::{CoveringProgram, SimplexRelaxation};
    pub use crate::sites::{Counts, Decision, LinkDecision, SetLimit, Sites};
    pub use crate::sorted::SortedLinks;
    pub use crate::sparse::{CostColumns, CostLists, Pricing, SparseNode, SparseRelaxation};
    pub use crate::union_find::UnionFind;
}
