//! The plain statement of a covering problem, straight from the instance.

use model::{Cost, Site};

use crate::error::{Error, Result};
use crate::question::asked::Objective;
use crate::question::evaluator::Evaluator;
use crate::run::formulation::Need;
use crate::travel::trip::Trip;

/// The most links that a covering problem lists: some gigabytes.
const MOST_LINKS: usize = 1 << 26;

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
        if self.links > MOST_LINKS {
            return Err(Error::TooLarge { most: MOST_LINKS, remedy: "use fewer candidate sites, or a shorter limit" });
        }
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
        let (ruler, clients) = (evaluator.ruler(), evaluator.instance.clients());
        let has_demand = |client| evaluator.weights().of(client) > 0;
        let mut needs: Vec<Need> = clients.clone().filter(|&client| has_demand(client)).map(Need::Near).collect();
        if !ruler.has_all_links() {
            // A client that need not have a near site must still have some site.
            needs.extend(clients.filter(|&client| is_partial(evaluator) || !has_demand(client)).map(Need::Link));
        }
        let mut covering = Self::default();
        for need in needs {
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
