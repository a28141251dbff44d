//! L(v) over sites whose links are not listed: one pass over the instance's own costs, which stores none.

use model::{Among, Client, Cost, Instance, Site, Total};

use super::lists::Lists;
use super::shards;
use crate::count::Selection;
use crate::relaxation::{Duals, Sites, Stop, Values};

/// Between two looks at the signal to stop, a thread takes so many clients.
const BATCH: usize = 512;

/// Per site: what its clients pay towards it, and how many they are.
type Ledger = Vec<(i64, u32)>;

/// What some duals prove about a prefix.
#[derive(Debug)]
pub struct Survey<'a> {
    lists: &'a Lists,
    /// On the grid.
    duals: Vec<i64>,
    /// Each free site with its slack, in input order.
    slacks: Vec<(Site, i64)>,
    selection: Selection,
    sum: Total,
    paid: Total,
    /// Per site of the instance: how many clients pay towards it.
    payers: Vec<u32>,
}

impl<'a> Survey<'a> {
    /// No dual may be above its client's link to an open site.
    pub(super) fn new(
        instance: &Instance,
        lists: &'a Lists,
        duals: Vec<i64>,
        among: &Among,
        sites: &Sites,
        threads: usize,
        stop: Stop,
    ) -> Option<Self> {
        let grid = &lists.grid;
        let mut shares: Vec<(usize, Ledger)> = (0..threads).map(|k| (k, vec![(0, 0); instance.site_count()])).collect();
        for first in (0..duals.len()).step_by(BATCH * threads) {
            if stop() {
                return None;
            }
            // Clients are dealt out one by one, since those that follow each other tend to take equally long.
            shards::for_each(&mut shares, |(turn, ledger)| {
                for j in (first + *turn..duals.len()).step_by(threads).take(BATCH) {
                    let (client, dual) = (Client::new(j), duals[j]);
                    among.for_each_floor_below(client, grid.cost(client, dual), |link| {
                        let (paid, payers) = &mut ledger[link.site.index()];
                        (*paid, *payers) = (*paid + dual - grid.link(client, link.cost), *payers + 1);
                    });
                }
            });
        }
        let ledgers: Vec<Ledger> = shares.into_iter().map(|share| share.1).collect();
        let paid = |site: Site| ledgers.iter().map(|ledger| ledger[site.index()].0).sum::<i64>();
        let slacks: Vec<i64> = sites.free.iter().map(|&site| lists.opening[site.index()] - paid(site)).collect();
        let selection = Selection::new(&slacks, &sites.room(instance), &mut Vec::new());
        Some(Self {
            lists,
            slacks: sites.free.iter().copied().zip(slacks).collect(),
            sum: duals.iter().copied().map(Total::from).sum::<Total>() + selection.sum,
            selection,
            duals,
            paid: sites.paid(instance),
            payers: (0..instance.site_count()).map(|i| ledgers.iter().map(|ledger| ledger[i].1).sum()).collect(),
        })
    }

    /// No plan of the prefix costs less.
    pub fn bound(&self) -> Total {
        self.lists.grid.bound(self.sum, self.paid)
    }

    /// What proves the bound.
    pub fn duals(&self) -> Duals<'_> {
        Duals { shift: self.lists.grid.shift(), values: Values::Wide(&self.duals), prices: self.selection.prices() }
    }

    /// The duals in the instance's unit.
    pub fn whole_duals(&self) -> Vec<Cost> {
        self.duals.iter().enumerate().map(|(j, &dual)| self.lists.grid.cost(Client::new(j), dual)).collect()
    }

    /// The free sites that a plan below the cutoff may open, each with its slack, in input order.
    pub fn survivors(&self, cutoff: Total) -> Vec<(Site, i64)> {
        let gap = (self.lists.grid.limit(cutoff, self.paid) - self.sum).max(0);
        self.slacks.iter().copied().filter(|&(_, slack)| self.selection.choice(slack, gap) != Some(false)).collect()
    }

    /// How many links to these sites the duals reach.
    pub fn reached_links(&self, sites: &[Site]) -> usize {
        sites.iter().map(|site| self.payers[site.index()] as usize).sum()
    }
}
