//! A piece of an instance as an instance of its own.

use std::sync::Arc;

use crate::index::{Client, Site};
use crate::instance::{Data, Instance};
use crate::link::Link;
use crate::restrictions::Restrictions;
use crate::serving::{FORBIDDEN, Serving};
use crate::unit::{Cost, OVERSIZED, Total};

impl Instance {
    /// The choice among `sites` for `clients`, when the sites `open` are paid for already.
    ///
    /// The part numbers its sites and clients in the order given. One more site comes last: it is
    /// forced open at no cost, and serves each client as the cheapest of `open` does.
    /// There must be a client.
    #[doc(hidden)]
    pub fn part(&self, sites: &[Site], clients: &[Client], open: &[Site]) -> Self {
        let mut costs = Vec::with_capacity((sites.len() + 1) * clients.len());
        for &client in clients {
            costs.extend(sites.iter().map(|&site| self.cost(site, client).unwrap_or(FORBIDDEN)));
            costs.push(open.iter().filter_map(|&site| self.cost(site, client)).min().unwrap_or(FORBIDDEN));
        }
        let opening = sites.iter().map(|&site| self.opening_cost(site)).collect();
        self.piece(opening, clients.len(), Serving::Matrix { sites: sites.len() + 1, costs }, self.step())
    }

    /// An instance in the same unit, of these opening costs and of each client's links to those sites.
    ///
    /// One more site comes last: it is forced open at no cost, and serves each client at the cost that comes with
    /// its links. Of the others, `counts` has the least and the most to open. `None` if there is no client, or a cost
    /// is too large to hold.
    #[doc(hidden)]
    pub fn with_outside(
        &self,
        opening: &[Total],
        clients: &[(Vec<Link>, Cost)],
        counts: (usize, usize),
    ) -> Option<Self> {
        let (mut starts, mut links) = (vec![0], Vec::new());
        for (row, outside) in clients {
            let start = links.len();
            links.extend(row.iter().copied().chain([Link { cost: *outside, site: Site::new(opening.len()) }]));
            links[start..].sort_unstable_by_key(|link| link.site);
            starts.push(links.len());
        }
        let mut step = 0;
        for cost in opening.iter().copied().chain(links.iter().map(|link| link.cost.into())) {
            let mut rest = Cost::try_from(cost.abs()).ok().filter(|&size| size < OVERSIZED / 2)?;
            while step != 1 && rest != 0 {
                (step, rest) = (rest, step % rest);
            }
        }
        let (opening, clients) = (opening.iter().map(|&cost| cost as Cost).collect(), starts.len() - 1);
        let mut piece = self.piece(opening, clients, Serving::Listed { starts, links }, step.max(1));
        (piece.restrictions.min_sites, piece.restrictions.max_sites) =
            (counts.0.checked_add(1), counts.1.checked_add(1));
        (clients > 0).then_some(piece)
    }

    fn piece(&self, mut opening: Vec<Cost>, clients: usize, serving: Serving, step: Cost) -> Self {
        let restrictions = Restrictions { open: [Site::new(opening.len())].into(), ..Restrictions::default() };
        opening.push(0);
        let data = Data::bare(self.unit(), step, opening, clients, serving);
        Self { data: Arc::new(data), restrictions, capacitated: None }
    }
}
