//! The plain statement of a covering problem, straight from the instance.

use model::{Client, Cost, Site};

use crate::error::{Error, MOST_LINKS, Result};
use crate::question::Objective;
use crate::setting::Setting;
use crate::travel::trip::Trip;

/// What a client needs of a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Need {
    /// A site that is near enough. Only a client with demand needs one.
    Near(Client),
    /// A site that may serve it at all.
    Link(Client),
}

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
    links: usize,
}

impl Covering {
    /// Whether the question lets some demand stay beyond the limit.
    pub(crate) fn is_partial(setting: &Setting) -> bool {
        match setting.question.objective {
            Objective::Cover => true,
            Objective::Sites => setting.spare_weight() > 0,
            Objective::Cost | Objective::Center => false,
        }
    }

    /// Adds the row of a need, unless a forced site meets it.
    pub(crate) fn push(&mut self, setting: &Setting, need: Need, mut sites: Vec<Site>) -> Result<()> {
        let forced = &setting.instance.restrictions().open;
        if !forced.is_empty() && sites.iter().any(|site| forced.contains(site)) {
            return Ok(());
        }
        self.links += sites.len();
        if self.links > MOST_LINKS {
            return Err(Error::TooLarge { most: MOST_LINKS, remedy: "use fewer candidate sites, or a shorter limit" });
        }
        let weight = match need {
            Need::Near(client) if Self::is_partial(setting) => Some(setting.weights.of(client)),
            _ => None,
        };
        sites.sort_unstable();
        self.needs.push(need);
        self.rows.push(Row { sites, weight });
        Ok(())
    }

    /// The needs of `Cover` or `Sites`. `None` if stopped.
    pub(crate) fn within_limit(setting: &Setting, mut stop: impl FnMut() -> bool) -> Result<Option<Self>> {
        let has_demand = |client: &Client| setting.weights.of(*client) > 0;
        let may_be_stranded =
            |client: &Client| !setting.ruler.has_all_links() && (Self::is_partial(setting) || !has_demand(client));
        let clients = setting.instance.clients();
        let needs =
            clients.clone().filter(has_demand).map(Need::Near).chain(clients.filter(may_be_stranded).map(Need::Link));
        let mut covering = Self::default();
        for need in needs {
            if stop() {
                return Ok(None);
            }
            let sites = sites_for(setting, need, None);
            // Every plan opens a site.
            if matches!(need, Need::Near(_)) || sites.len() < setting.ruler.available().sites().len() {
                covering.push(setting, need, sites)?;
            }
        }
        Ok(Some(covering))
    }
}

/// The sites that may open and meet a need. A near one has a trip shorter than `end`, or else one within the limit.
pub(crate) fn sites_for(setting: &Setting, need: Need, end: Option<Trip>) -> Vec<Site> {
    let (client, limit) = match (need, end) {
        (Need::Near(client), Some(end)) => {
            return setting.ruler.shorter_than(client, end).into_iter().map(|link| link.1).collect();
        }
        (Need::Near(client), None) => (client, setting.limits[client.index()]),
        (Need::Link(client), _) => (client, Cost::MAX),
    };
    let mut sites = Vec::new();
    setting.ruler.for_each_up_to(client, limit, |site, _| sites.push(site));
    sites
}
