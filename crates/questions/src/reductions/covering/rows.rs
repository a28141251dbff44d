//! The plain statement of a covering problem, straight from the instance.

use model::{Cost, Site};

use crate::error::Result;
use crate::question::asked::Objective;
use crate::question::evaluator::Evaluator;
use crate::question::reach::check_link_count;
use crate::run::formulation::Need;
use crate::travel::trip::Trip;

/// The free sites that meet a need.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    /// In input order.
    pub(crate) sites: Vec<Site>,
    /// What it costs to open none of them. `None` if that is not allowed.
    pub(crate) weight: Option<i64>,
}

/// Needs that no forced site meets, in ascending order, each with its row.
#[derive(Clone, Debug, Default)]
pub(crate) struct Covering {
    pub(crate) needs: Vec<Need>,
    pub(crate) rows: Vec<Row>,
    /// The length of all rows together.
    pub(crate) links: usize,
}

/// Whether the question lets some demand stay beyond the limit.
pub(crate) fn is_partial(evaluator: &Evaluator) -> bool {
    match evaluator.question.objective {
        Objective::Cover => true,
        Objective::Sites => evaluator.spare_weight() > 0,
        Objective::Cost | Objective::Center => false,
    }
}

impl Covering {
    /// Adds the row of a need, unless a forced site meets it.
    pub(crate) fn push(&mut self, evaluator: &Evaluator, need: Need, mut sites: Vec<Site>) -> Result<()> {
        let forced = &evaluator.instance.restrictions().open;
        if !forced.is_empty() && sites.iter().any(|site| forced.contains(site)) {
            return Ok(());
        }
        self.links += sites.len();
        check_link_count(self.links)?;
        let weight = match need {
            Need::Near(client) if is_partial(evaluator) => Some(evaluator.weights().of(client)),
            _ => None,
        };
        sites.sort_unstable();
        self.needs.push(need);
        self.rows.push(Row { sites, weight });
        Ok(())
    }

    /// The problem of `Cover` or `Sites`. `None` if stopped.
    pub(crate) fn within_limit(evaluator: &Evaluator, mut stop: impl FnMut() -> bool) -> Result<Option<Self>> {
        let (ruler, mut covering) = (evaluator.ruler(), Self::default());
        for need in needs_within_limit(evaluator) {
            if stop() {
                return Ok(None);
            }
            let sites = sites_for(evaluator, need, None);
            // Every plan opens a site, so a link to all of them is never missing.
            if matches!(need, Need::Near(_)) || sites.len() < ruler.available().sites().len() {
                covering.push(evaluator, need, sites)?;
            }
        }
        Ok(Some(covering))
    }
}

/// The needs of `Cover` or `Sites`, in ascending order.
pub(crate) fn needs_within_limit(evaluator: &Evaluator) -> Vec<Need> {
    let (clients, has_demand) = (evaluator.instance.clients(), |client| evaluator.weights().of(client) > 0);
    let mut needs: Vec<Need> = clients.clone().filter(|&client| has_demand(client)).map(Need::Near).collect();
    // A client that need not have a near site must still have some site, unless capacities let it go unserved.
    if !evaluator.ruler().has_all_links() && evaluator.instance.capacities().is_none() {
        needs.extend(clients.filter(|&client| is_partial(evaluator) || !has_demand(client)).map(Need::Link));
    }
    needs
}

/// The sites that may open and meet a need. A near one has a trip shorter than `end`, or else one within the limit.
pub(crate) fn sites_for(evaluator: &Evaluator, need: Need, end: Option<Trip>) -> Vec<Site> {
    let (client, limit) = match (need, end) {
        (Need::Near(client), Some(end)) => {
            return evaluator.ruler().shorter_than(client, end).into_iter().map(|link| link.1).collect();
        }
        (Need::Near(client), None) => (client, evaluator.limits()[client.index()]),
        (Need::Link(client), _) => (client, Cost::MAX),
    };
    let mut sites = Vec::new();
    evaluator.ruler().for_each_up_to(client, limit, |site, _| sites.push(site));
    sites
}
