//! A bound that adds up the small fractional patches of a map, where one tree would multiply them.
//!
//! The root's free sites and clients are split into *regions*. Links across a border are priced by the duals, as in
//! Lagrangian decomposition, so each region is an instance of its own, and their optima add up to a lower bound. Where
//! the regions' plans conflict at a border they are merged, or if they are hard, the border is repriced. Where they
//! agree, they join into a plan that costs the bound. Savchynskyy and others use a like idea for graphical models
//! (CombiLP, 2013).

mod anchor;
mod conflicts;
mod counts;
mod duals;
mod links;
mod master;
mod pool;
mod repricing;
mod runner;
mod schedule;
mod split;
pub(crate) mod task;

use std::cmp::Reverse;
use std::collections::BTreeSet;

use bound::engine::CostLists;
use model::{Cost, Site, Total};
use rayon::prelude::*;

use self::anchor::Anchor;
use self::counts::{CountCost, share_out};
use self::links::RegionLinks;
use self::pool::ChoicePool;
use self::repricing::{Borders, Repricing};
pub(crate) use self::runner::RemoteRegionSolver;
use self::runner::{PausedSearches, RegionRunner};
use self::schedule::{NextPass, RegionSearch, are_cheap_to_merge, hard_above, hardness};
use super::subproblem::Solver;
use crate::decomposition::{Decomposition, Region};
use crate::local_search::LocalSearch;
use crate::shared::prefix::Prefix;
use crate::shared::search::Search;

/// Repricing aims to lift a bargain above the incumbent by this share of the reach, so that it need not be done again
/// for each choice like it. More makes the duals overshoot.
const MARGIN: f64 = 0.005;
/// Repricing has failed once a region has so many known choices.
const MOST_CHOICES: usize = 100;

/// The regions of one search, which are improved pass by pass.
pub(crate) struct Regions<'a> {
    search: &'a Search<'a>,
    solver: Solver,
    /// Searches the regions in place of `solver`, if tasks run on an executor.
    remote: Option<RemoteRegionSolver<'a>>,
    local_search: Option<LocalSearch<'a>>,
    state: Decomposition,
    links: RegionLinks,
    paused: PausedSearches,
    pool: ChoicePool,
    anchor: Anchor,
    /// The searches of the next pass.
    due: Vec<RegionSearch>,
}

/// Splits a root into its first regions. `floor` bounds the plans that the root has ruled out.
/// `None` if stopped, or if the instance does not suit regions.
pub(crate) fn split_root(search: &Search, lists: &CostLists, root: &Prefix, floor: Total) -> Option<Decomposition> {
    if root.sites.settled(search.instance).is_some() {
        return None;
    }
    let mut state = duals::converged(search, lists, root, floor)?;
    let links = RegionLinks::new(search.instance, lists, &state, &|| search.is_stopped())?;
    state.regions = split::first_regions(search, &links, &state)?;
    Some(state)
}

impl<'a> Regions<'a> {
    /// Begins with the first regions, or goes on with those of a checkpoint. `None` if stopped.
    pub(crate) fn new(
        search: &'a Search<'a>,
        lists: &CostLists,
        local_search: Option<LocalSearch<'a>>,
        state: Decomposition,
        solver: Solver,
        remote: Option<RemoteRegionSolver<'a>>,
    ) -> Option<Self> {
        let links = RegionLinks::new(search.instance, lists, &state, &|| search.is_stopped())?;
        let (paused, pool) = Default::default();
        let anchor = Anchor::at(&state);
        let mut regions =
            Self { search, solver, remote, local_search, state, links, paused, pool, anchor, due: Vec::new() };
        regions.prepare_new_regions();
        search.bounds.update_regions(&regions.state, None);
        Some(regions)
    }

    /// The number of regions.
    pub(crate) fn count(&self) -> usize {
        self.state.regions.len()
    }

    /// The share of the root's fractional sites that the region with most of them holds.
    pub(crate) fn largest_share(&self) -> f64 {
        let fraction = |site: &Site| {
            let openness = self.state.openness[site.index()];
            u64::from(openness.min(u8::MAX - openness))
        };
        let sums = self.state.regions.iter().map(|region| region.sites.iter().map(fraction).sum::<u64>());
        (sums.clone().max().unwrap_or(0) + 1) as f64 / (sums.sum::<u64>() + 1) as f64
    }

    /// Searches some regions, takes their bound and their plan, and schedules the next pass. Returns whether there is
    /// one.
    pub(crate) fn pass(&mut self) -> bool {
        let search = self.search;
        self.run_due_searches();
        let found = self.bound();
        search.bounds.update_regions(&self.state, found.as_ref().map(|&(bound, _)| bound));
        let Some((bound, counts)) = found else { return false };
        if search.is_finished() || search.is_stopped() || search.is_spent() {
            return false;
        }
        self.offer_joined_plan(&counts);
        let regions = &self.state.regions;
        search.log(format_args!("bound {} from {} regions", search.instance.amount(bound), regions.len()));
        let gap = search.incumbent.cutoff() - bound;
        if search.is_finished() || gap <= 0 {
            return false;
        }
        let open = joined_choices(regions, &counts);
        let Some(conflicts) = conflicts::find(&mut self.links, &self.state, &open, &|| search.is_stopped()) else {
            return false;
        };
        let next = self.keep_hard_regions_apart(&counts, &conflicts, gap);
        self.follow(next.unwrap_or_else(|| NextPass::new(&self.state.regions, &counts, &conflicts, gap)));
        !self.due.is_empty() && self.state.regions.len() > 1
    }

    /// A next pass that merges hard regions only where repricing is stuck. Cheap merges come first, then repricing, and
    /// then longer searches. `None` if no region is hard, or if that leaves nothing to do.
    fn keep_hard_regions_apart(
        &mut self,
        counts: &[usize],
        conflicts: &BTreeSet<(usize, usize)>,
        gap: Total,
    ) -> Option<NextPass> {
        let regions = &self.state.regions;
        let hard = hard_above(&self.state, self.search.instance.step(), self.search.options.tuning.hard_region);
        if regions.iter().all(|region| hardness(region) <= hard)
            || regions.iter().any(|region| self.pool.of(region).len() >= MOST_CHOICES)
        {
            return None;
        }
        let is_cheap = |&(a, b): &(usize, usize)| a == b || are_cheap_to_merge(&regions[a], &regions[b], hard);
        let mut next = NextPass::new(regions, counts, &conflicts.iter().copied().filter(is_cheap).collect(), gap);
        if !next.changes_regions() {
            match self.reprice()? {
                Borders::Repriced(moved) => self.move_duals(&self.anchor.with(&moved), &mut next),
                Borders::Stuck(Some((a, b))) => next.merge(a, b),
                Borders::Stuck(None) => return None,
                Borders::Sound => {}
            }
        }
        (!next.is_idle()).then_some(next)
    }

    /// Looks for duals at which the known choices have no bargain. `None` if stopped.
    fn reprice(&mut self) -> Option<Borders> {
        let search = self.search;
        let stop = &|| search.is_stopped();
        loop {
            let (best, cutoff) = (search.incumbent.best()?, search.incumbent.cutoff());
            for region in &self.state.regions {
                self.pool.add(region, best.open());
            }
            let mut master = self.anchor.master(search.instance, &self.links, &self.state, &self.pool, cutoff, stop)?;
            let margin = MARGIN * self.state.reach as f64;
            let Repricing { borders, plan } =
                repricing::reprice(&mut master, cutoff, margin, search.instance.step(), stop);
            search.add_work(master.work);
            for (region, costs) in self.state.regions.iter().zip(master.costs()) {
                self.pool.sort(region, costs.into_iter());
            }
            if let Some(open) = plan {
                self.offer(&open);
            }
            // The steps may have been stuck only because they aimed at too dear an incumbent.
            if !matches!(borders, Borders::Stuck(_)) || search.incumbent.cutoff() == cutoff {
                return Some(borders);
            }
        }
    }

    /// Takes new duals. Each region whose costs they change is to be made anew.
    fn move_duals(&mut self, duals: &[Cost], next: &mut NextPass) {
        let mut moved = 0;
        for (number, region) in self.state.regions.iter().enumerate() {
            for &client in &region.clients {
                let dual = duals[client.index()];
                let before = std::mem::replace(&mut self.state.duals[client.index()], dual);
                if dual == before {
                    continue;
                }
                moved += 1;
                self.links.move_dual(client, before, dual);
                next.is_changed[number] = true;
                for link in self.links.paid_along(client, before.max(dual)) {
                    next.is_changed[self.links.region_of[link.site.index()]] = true;
                }
            }
        }
        self.search.log(format_args!("{moved} duals on borders are repriced"));
    }

    /// The regions' lower bound on the plans of the root, and the count in each region at which it is reached.
    /// `None` until every region has been searched.
    fn bound(&self) -> Option<(Total, Vec<usize>)> {
        let bound_at = |region: &Region, count| {
            Some(CountCost { cost: region.bound_at(count)?, is_unattained: !region.is_attained(count) })
        };
        let (sum, counts) = self.share_out(bound_at)?;
        // An unfinished search has one bound for all counts. No count should be searched that only such a tie chose.
        let at_best = self.share_out(|region, count| bound_at(region, count).filter(|_| count == region.best_count()));
        let counts = at_best.filter(|&(tied, _)| tied == sum).map_or(counts, |(_, counts)| counts);
        Some((self.state.sites.paid(self.search.instance) + sum, counts))
    }

    /// Shares the count out among the regions, given what each costs at each count.
    fn share_out(&self, cost_at: impl Fn(&Region, usize) -> Option<CountCost>) -> Option<(Total, Vec<usize>)> {
        let costs = |region: &Region| (0..=region.sites.len()).map(|count| cost_at(region, count)).collect();
        let costs: Vec<_> = self.state.regions.iter().map(costs).collect();
        share_out(&costs, self.state.multiplier, self.state.sites.room(self.search.instance))
    }

    /// Joins the regions' best choices into a plan, and lets local search mend its borders. It takes counts at which
    /// choices are known and that add up, or else those of the bound.
    fn offer_joined_plan(&mut self, counts_of_bound: &[usize]) {
        let best_at =
            |region: &Region, count| region.best_at(count).map(|&(cost, _)| CountCost { cost, is_unattained: false });
        let known = self.share_out(best_at);
        let mut open =
            joined_choices(&self.state.regions, known.as_ref().map_or(counts_of_bound, |(_, counts)| counts));
        open.extend(&self.state.sites.open);
        self.offer(&open);
    }

    /// Offers a joined plan, and what local search makes of it.
    fn offer(&mut self, open: &[Site]) {
        self.search.incumbent.offer(open.to_vec());
        if let Some(local_search) = &mut self.local_search
            && !self.search.is_finished()
        {
            local_search.improve(open);
        }
    }

    /// Merges the regions as the next pass asks, and makes its searches due.
    fn follow(&mut self, mut next: NextPass) {
        let mut merged = vec![Region::default(); self.state.regions.len()];
        for (number, region) in self.state.regions.drain(..).enumerate() {
            let group = &mut merged[next.merged.find(number)];
            if next.is_changed[number] {
                self.paused.forget(&region);
                if !group.clients.is_empty() {
                    self.pool.forget(group);
                    self.pool.forget(&region);
                }
                group.sites.extend(region.sites);
                group.clients.extend(region.clients);
            } else {
                *group = region;
            }
        }
        for (old_number, mut region) in merged.into_iter().enumerate().filter(|(_, region)| !region.clients.is_empty())
        {
            let own_searches =
                next.searches.iter().filter(|due| due.region == old_number && !next.is_changed[old_number]);
            self.due.extend(own_searches.map(|due| RegionSearch { region: self.state.regions.len(), ..*due }));
            region.sites.sort_unstable();
            region.clients.sort_unstable();
            self.state.regions.push(region);
        }
        self.prepare_new_regions();
    }

    /// Gives each region that has not been searched its outside costs and its first search.
    fn prepare_new_regions(&mut self) {
        let Decomposition { regions, duals, .. } = &mut self.state;
        self.links.assign_sites(regions);
        for (number, region) in regions.iter_mut().enumerate().filter(|(_, region)| region.findings.is_empty()) {
            let outside =
                region.clients.iter().map(|&client| self.links.outside_cost(client, number, duals[client.index()]));
            region.outside = outside.collect();
            self.due.push(RegionSearch::first(number, region));
        }
    }

    /// Runs the searches that are due, the longest first, and notes what each has shown. One search gets all threads,
    /// and several get one each.
    fn run_due_searches(&mut self) {
        let mut due = std::mem::take(&mut self.due);
        due.sort_by_key(|due| Reverse(due.budget));
        let Self { search, solver, remote, state, links, paused, pool, .. } = self;
        let runner = RegionRunner { search, solver: *solver, remote: *remote, state, links, paused, pool };
        let threads = search.options.threads;
        let findings: Vec<_> = if threads == 1 || due.len() == 1 {
            due.iter().map(|due| runner.run(due, threads)).collect()
        } else {
            due.par_iter().with_max_len(1).map(|due| runner.run(due, 1)).collect()
        };
        for (done, finding) in due.iter().zip(findings) {
            state.regions[done.region].findings.extend(finding);
        }
    }
}

/// The sites of each region's best choice at its count. Where none is known, its best choice of all stands in.
fn joined_choices(regions: &[Region], counts: &[usize]) -> Vec<Site> {
    let choices =
        regions.iter().zip(counts).filter_map(|(region, &count)| region.best_at(count).or_else(|| region.best()));
    choices.flat_map(|(_, sites)| sites.iter().copied()).collect()
}
