//! The instance that a search of a covering with rules is given.

use model::{Instance, Site, Total};

use crate::error::Result;
use crate::question::evaluator::Evaluator;
use crate::question::reach::ReachRows;
use crate::question::scale::Score;
use crate::reductions::covering::rows::{needs_within_limit, sites_for};
use crate::run::formulation::{Formulation, Need};
use crate::run::searches::{Run, Subproblem};

/// An instance with a client for each of some needs.
pub(crate) struct RuledCovering {
    needs: Vec<Need>,
    pub(crate) instance: Instance,
}

impl RuledCovering {
    /// The cost is the weight that is not served within the limit.
    pub(crate) fn least_weight(evaluator: &Evaluator) -> Result<Self> {
        let needs = needs_within_limit(evaluator);
        if evaluator.instance.capacities().is_some() {
            return Ok(Self { needs, instance: evaluator.priced.clone() });
        }
        let rows = rows(&needs, |need| sites_for(evaluator, need, None))?;
        let weight =
            |row: usize| matches!(needs[row], Need::Near(_)).then(|| evaluator.weights().of(needs[row].client()));
        Ok(Self { instance: rows.least_weight(&evaluator.instance, weight)?, needs })
    }

    /// The cost is the number of sites, which must serve all demand within the limit.
    pub(crate) fn fewest_sites(evaluator: &Evaluator) -> Result<Self> {
        let needs = needs_within_limit(evaluator);
        let rows = rows(&needs, |need| sites_for(evaluator, need, None))?;
        Ok(Self { instance: rows.fewest_sites(&evaluator.instance)?, needs })
    }

    /// The cost is the number of these needs for a near site that are not met. `sites` gives those that meet a need.
    pub(crate) fn fewest_missed(
        evaluator: &Evaluator,
        needs: Vec<Need>,
        sites: impl Fn(Need) -> Vec<Site>,
    ) -> Result<Self> {
        let weight = |row: usize| matches!(needs[row], Need::Near(_)).then_some(1);
        Ok(Self { instance: rows(&needs, sites)?.least_weight(&evaluator.instance, weight)?, needs })
    }

    /// The same problem with a last site, when at most so many others may open.
    pub(crate) fn with_most_sites(&self, count: usize) -> Result<Self> {
        let mut restrictions = self.instance.restrictions().clone();
        restrictions.max_sites = Some(count + 1);
        Ok(Self { needs: self.needs.clone(), instance: self.instance.restricted(restrictions)? })
    }

    /// The number of its links.
    pub(crate) fn link_count(&self) -> u64 {
        let mut links = 0;
        for client in self.instance.clients() {
            self.instance.for_each_link(client, |_| links += 1);
        }
        links
    }

    /// Asks for the best plan, from the question's best so far.
    pub(crate) fn subproblem(&self, evaluator: &Evaluator, run: &Run) -> Subproblem<'_> {
        let last = self.instance.sites().skip(evaluator.instance.site_count());
        let start = run.start().map(|open| open.iter().copied().chain(last).collect());
        let formulation = Formulation { needs: self.needs.clone(), ..Formulation::default() };
        Subproblem { formulation, ..Subproblem::least_cost(&self.instance, start) }
    }

    /// Asks only whether some plan costs at most `target`, which decides the count or the trip that is `tried`.
    pub(crate) fn trial(&self, evaluator: &Evaluator, run: &Run, tried: Score, target: Total) -> Subproblem<'_> {
        let mut subproblem = self.subproblem(evaluator, run);
        (subproblem.formulation.tried, subproblem.target) = (tried, Some(target));
        subproblem
    }
}

fn rows(needs: &[Need], sites: impl Fn(Need) -> Vec<Site>) -> Result<ReachRows> {
    let mut rows = ReachRows::default();
    for &need in needs {
        rows.push(need.client(), &sites(need))?;
    }
    Ok(rows)
}
