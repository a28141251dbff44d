//! A covering problem: rows of sites, of which a plan opens one or else pays the row's weight.
//!
//! No reduction raises the least that is paid with a given number of sites. So a bound on the reduced covering holds
//! for the one that was stated.

use model::{Cost, Link, Site, Unit};

use super::subject::Reduction;
use crate::network::Network;
use crate::network::listed::ListedLinks;
use crate::rejection::{Result, require};

/// Guards against a covering that would exhaust the memory.
const MOST_LINKS: usize = 1 << 27;

/// What it costs to open none of a row's sites.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Miss {
    Forbidden,
    /// A weight above 0.
    Costs(Cost),
    /// The row has been dropped or merged.
    Ignored,
}

struct CoveringRow {
    /// Ascending.
    sites: Vec<Site>,
    miss: Miss,
}

pub(super) struct StatedCovering {
    rows: Vec<CoveringRow>,
    /// Per site: the places of its rows.
    rows_of_site: Vec<Vec<u32>>,
    /// Per site: whether another has taken its place.
    is_replaced: Vec<bool>,
    links: usize,
}

impl StatedCovering {
    /// No rows yet, for so many sites.
    pub(super) fn new(sites: usize) -> Self {
        Self { rows: Vec::new(), rows_of_site: vec![Vec::new(); sites], is_replaced: vec![false; sites], links: 0 }
    }

    /// Adds a row of distinct sites.
    pub(super) fn add_row(&mut self, mut sites: Vec<Site>, miss: Miss) -> Result<()> {
        self.links += sites.len() + 1;
        require(self.links <= MOST_LINKS, || "a covering is too large".into())?;
        for site in &sites {
            self.rows_of_site[site.index()].push(self.rows.len() as u32);
        }
        sites.sort_unstable();
        self.rows.push(CoveringRow { sites, miss });
        Ok(())
    }

    fn holds(&self, row: usize, site: Site) -> bool {
        self.rows[row].sites.binary_search(&site).is_ok()
    }

    /// The rows of a site that still count.
    fn live_rows(&self, site: usize) -> impl Iterator<Item = usize> {
        self.rows_of_site[site].iter().map(|&row| row as usize).filter(|&row| self.rows[row].miss != Miss::Ignored)
    }

    pub(super) fn reduce(&mut self, reduction: Reduction) -> Result<()> {
        match reduction {
            Reduction::Drop { row } => self.drop_row(row),
            Reduction::Merge { row, into } => self.merge(row, into),
            Reduction::Replace { site, by } => self.replace(site, by),
        }
    }

    /// No plan pays more for a row that is forgotten.
    fn drop_row(&mut self, row: usize) -> Result<()> {
        require(row < self.rows.len(), || "a reduction drops a row that does not exist".into())?;
        self.rows[row].miss = Miss::Ignored;
        Ok(())
    }

    /// If `into` has all the sites of `row`, then a plan that misses `into` has missed both, and paid for both.
    fn merge(&mut self, row: usize, into: usize) -> Result<()> {
        let cause = || format!("a reduction does not hold: row {} cannot be merged into row {}", row + 1, into + 1);
        let weight = |row: usize| match self.rows.get(row) {
            Some(&CoveringRow { miss: Miss::Costs(weight), .. }) => Some(weight),
            _ => None,
        };
        let (Some(moved), Some(own)) = (weight(row), weight(into)) else { return require(false, cause) };
        require(row != into, cause)?;
        let is_kept = |site: &Site| self.is_replaced[site.index()] || self.holds(into, *site);
        require(self.rows[row].sites.iter().all(is_kept), cause)?;
        self.rows[into].miss = Miss::Costs(moved + own);
        self.rows[row].miss = Miss::Ignored;
        Ok(())
    }

    /// If `by` is in every row of `site`, then a plan may open it instead, and misses no more rows.
    fn replace(&mut self, site: usize, by: usize) -> Result<()> {
        let cause = || format!("a reduction does not hold: site {} cannot be replaced by site {}", site + 1, by + 1);
        require(site.max(by) < self.is_replaced.len(), cause)?;
        require(site != by, cause)?;
        require(!self.is_replaced[by], cause)?;
        require(self.live_rows(site).all(|row| self.holds(row, Site::new(by))), cause)?;
        self.is_replaced[site] = true;
        Ok(())
    }

    /// The covering as a network, in which each site that is still of use opens at this cost.
    ///
    /// Each row is a client, which its sites serve at no cost, and the last site at its weight. That site has a client
    /// of its own, so that there is a client.
    pub(super) fn network(&self, parent: &Network, opening_cost: Cost) -> Network {
        let (mut places, mut count) = (vec![None; self.is_replaced.len()], 0);
        for (site, place) in places.iter_mut().enumerate() {
            if !self.is_replaced[site] && self.live_rows(site).next().is_some() {
                *place = Some(Site::new(count));
                count += 1;
            }
        }
        let (mut links, last_site) = (ListedLinks::new(count + 1), Site::new(count));
        for row in &self.rows {
            let missed = match row.miss {
                Miss::Ignored => continue,
                Miss::Forbidden => None,
                Miss::Costs(cost) => Some(Link { cost, site: last_site }),
            };
            let met = row.sites.iter().filter_map(|site| Some(Link { cost: 0, site: places[site.index()]? }));
            links.add_client(met.chain(missed));
        }
        links.add_client([Link { cost: 0, site: last_site }]);
        let mut network = parent.subproblem(&vec![opening_cost; count], links);
        network.unit = Unit::new(0);
        network
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_covering_that_would_exhaust_the_memory_is_rejected() {
        let mut covering = StatedCovering { links: MOST_LINKS - 2, ..StatedCovering::new(1) };
        assert!(covering.add_row(vec![Site::new(0)], Miss::Forbidden).is_ok());
        assert!(covering.add_row(Vec::new(), Miss::Forbidden).is_err());
    }
}
