//! A bound and a plan without branching: the paper's two stages, and with rules the root of the search.

use bnb::Options;
use formats::report::{RootBound, bound_json, bound_summary};
use model::{Infeasible, Instance};
use questions::Answer;

use crate::error::Result;
use crate::host::{Texts, Warn};

/// The texts of `bound`, or why there is no plan.
pub fn bound(instance: &Instance, warn: Warn) -> Result<std::result::Result<Texts, Infeasible>> {
    if !instance.has_rules() && instance.open_counts() != (0..=usize::MAX) {
        warn("the paper's two stages ignore the limits on the number of sites; the bound still holds");
    }
    let relaxed = instance.without_rules();
    let dead_end = &match ::bound::dead_end(&relaxed) {
        Ok(dead_end) => dead_end,
        Err(reason) => return Ok(Err(reason)),
    };
    let q_bound = ::bound::q_bound(&relaxed, None);
    if !instance.has_rules() {
        let (json, summary) = (bound_json(instance, dead_end, q_bound), bound_summary(instance, dead_end, q_bound));
        return Ok(Ok(Texts { json, summary }));
    }

    let root = &bnb::solve(instance, &Options::new().threads(1).node_limit(1))?;
    if let Some(reason) = &root.infeasible {
        return Ok(Err(reason.clone()));
    }
    // Its plan is audited like any other.
    Answer::of_outcome(instance, root)?;
    let found = RootBound { instance, dead_end, q_bound, root };
    Ok(Ok(Texts { json: found.json(), summary: found.summary() }))
}
