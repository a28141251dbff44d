//! L(v) over sites whose links are not listed, in one pass over the instance's own costs that stores none.
//!
//! This is the pricing step of sifting. Duals that were tightened on a few sites give a bound for all of them, once
//! every site's slack is known, and the slacks tell which sites can be closed before their links are ever listed.

use model::{Among, Client, Cost, Instance, Site, Total};

use super::lists::CostLists;
use super::parallel;
use crate::count::SiteSelection;
use crate::meter::count_links_visited;
use crate::relaxation::{DualSolution, DualValues, Stop};
use crate::sites::{Decision, Sites};

/// Between two polls of the stop signal, a thread takes so many clients.
const BATCH: usize = 128;

/// What some clients pay towards one site.
#[derive(Clone, Copy, Default)]
struct SiteIncome {
    paid: i64,
    payers: u32,
}

/// What some duals prove about a prefix.
#[derive(Debug)]
pub struct Pricing<'a> {
    lists: &'a CostLists,
    /// Per client: its dual on the grid.
    duals: Vec<i64>,
    /// Each free site with its slack, in input order.
    slacks: Vec<(Site, i64)>,
    selection: SiteSelection,
    /// L(v) on the grid, without the opening costs of the open sites.
    sum: Total,
    /// The opening costs of the open sites, in the instance's unit.
    paid: Total,
    /// Per site of the instance: how many clients pay towards it.
    payers: Vec<u32>,
}

impl<'a> Pricing<'a> {
    /// Prices the free sites. No dual may be above its client's link to an open site. `None` if stopped.
    pub(super) fn new(
        instance: &Instance,
        lists: &'a CostLists,
        duals: Vec<i64>,
        among: &Among,
        sites: &Sites,
        threads: usize,
        stop: Stop,
    ) -> Option<Self> {
        let grid = &lists.grid;
        let no_income = vec![SiteIncome::default(); instance.site_count()];
        let mut by_thread: Vec<(usize, Vec<SiteIncome>)> = (0..threads).map(|k| (k, no_income.clone())).collect();
        for first in (0..duals.len()).step_by(BATCH * threads) {
            if stop() {
                return None;
            }
            // Clients are dealt out one by one, since those that follow each other tend to take equally long.
            parallel::for_each(&mut by_thread, |(thread, incomes)| {
                for j in (first + *thread..duals.len()).step_by(threads).take(BATCH) {
                    let (client, dual) = (Client::new(j), duals[j]);
                    let mut reached = 0;
                    among.for_each_floor_below(client, grid.cost(client, dual), |link| {
                        let income = &mut incomes[link.site.index()];
                        income.paid += dual - grid.link(client, link.cost);
                        income.payers += 1;
                        reached += 1;
                    });
                    count_links_visited(reached);
                }
            });
        }
        let mut incomes = no_income;
        for (_, share) in &by_thread {
            for (income, part) in incomes.iter_mut().zip(share) {
                income.paid += part.paid;
                income.payers += part.payers;
            }
        }
        let slack = |site: &Site| lists.opening[site.index()] - incomes[site.index()].paid;
        let slacks: Vec<i64> = sites.free.iter().map(slack).collect();
        let selection = SiteSelection::new(&slacks, &sites.room(instance), &mut Vec::new());
        Some(Self {
            lists,
            slacks: sites.free.iter().copied().zip(slacks).collect(),
            sum: duals.iter().copied().map(Total::from).sum::<Total>() + selection.sum,
            selection,
            duals,
            paid: sites.paid(instance),
            payers: incomes.iter().map(|income| income.payers).collect(),
        })
    }

    /// The lower bound on the plans of the prefix.
    pub fn bound(&self) -> Total {
        self.lists.grid.bound(self.sum, self.paid)
    }

    /// The duals that prove the bound.
    pub fn duals(&self) -> DualSolution<'_> {
        let values = DualValues::Wide(&self.duals);
        DualSolution { shift: self.lists.grid.shift(), values, multipliers: self.selection.multipliers() }
    }

    /// The duals in the instance's unit, rounded up.
    pub fn whole_duals(&self) -> Vec<Cost> {
        self.duals.iter().enumerate().map(|(j, &dual)| self.lists.grid.cost(Client::new(j), dual)).collect()
    }

    /// The free sites that a plan below the cutoff may open, each with its slack, in input order.
    pub fn survivors(&self, cutoff: Total) -> Vec<(Site, i64)> {
        let gap = (self.lists.grid.limit(cutoff, self.paid) - self.sum).max(0);
        self.slacks
            .iter()
            .copied()
            .filter(|&(_, slack)| self.selection.decision(slack, gap) != Decision::Closed)
            .collect()
    }

    /// How many links to these sites the duals reach.
    pub fn reached_links(&self, sites: &[Site]) -> usize {
        sites.iter().map(|site| self.payers[site.index()] as usize).sum()
    }
}
