//! A bound that adds up the small fractional patches of a map, where one tree would multiply them.
//!
//! The root's free sites and clients are split into regions. Links across a border are priced by the duals,
//! so each region is an instance of its own, and their optima add up to a lower bound. Where the regions'
//! plans disagree at a border they are merged. Where they agree, they join into a plan that costs the bound.
//! Savchynskyy and others use a like idea for graphical models (CombiLP, 2013).

mod agenda;
mod counts;
mod disputes;
mod duals;
mod ground;
mod runner;
mod split;
pub(crate) mod task;

use bound::engine::CostLists;
use model::{Site, Total};
use rayon::prelude::*;

use self::agenda::{Agenda, Errand};
use self::counts::{Offer, share_out};
use self::ground::Ground;
pub(crate) use self::runner::Abroad;
use self::runner::{Pauses, Runner};
use crate::aids::improve::{Improver, Neighbourhood};
use crate::aids::subproblem::Solver;
use crate::shared::prefix::Prefix;
use crate::shared::regional::{Decomposition, Region};
use crate::shared::search::Search;

/// The regions of one search.
pub(crate) struct Regions<'a> {
    search: &'a Search<'a>,
    solver: Solver,
    abroad: Option<Abroad<'a>>,
    improver: Option<Improver<'a>>,
    state: Decomposition,
    ground: Ground,
    pauses: Pauses,
    /// What the next pass does.
    errands: Vec<Errand>,
}

/// The root's duals, and the first regions. `None` if halted, or if the instance does not suit them.
pub(crate) fn split(search: &Search, lists: &CostLists, root: &Prefix, floor: Total) -> Option<Decomposition> {
    if root.sites.settled(search.instance).is_some() {
        return None;
    }
    let mut state = duals::converged(search, lists, root, floor)?;
    let ground = Ground::new(search.instance, lists, &state);
    state.regions = split::first_regions(search.instance, &ground, &state, search.options.miniature)?;
    Some(state)
}

impl<'a> Regions<'a> {
    /// Begins with the first regions, or goes on with those of a checkpoint.
    pub(crate) fn new(
        search: &'a Search<'a>,
        tables: (&'a CostLists, &'a Neighbourhood),
        state: Decomposition,
        solver: Solver,
        abroad: Option<Abroad<'a>>,
    ) -> Self {
        let ground = Ground::new(search.instance, tables.0, &state);
        let improver = search.options.heuristics.then(|| Improver::new(search, tables.0, tables.1, u64::MAX));
        let mut regions =
            Self { search, solver, abroad, improver, state, ground, pauses: Pauses::default(), errands: Vec::new() };
        regions.price_new_borders();
        search.note_regions(&regions.state, None);
        regions
    }

    /// The share of the root's fractional sites that the region with most of them holds.
    pub(crate) fn largest_share(&self) -> f64 {
        let fraction = |site: &Site| self.state.openness[site.index()].min(u8::MAX - self.state.openness[site.index()]);
        let sums =
            self.state.regions.iter().map(|region| region.sites.iter().map(fraction).map(u64::from).sum::<u64>());
        (sums.clone().max().unwrap_or(0) + 1) as f64 / (sums.sum::<u64>() + 1) as f64
    }

    /// Searches some regions, takes their bound and their plan, and decides what is next. Returns whether anything is.
    pub(crate) fn pass(&mut self) -> bool {
        let search = self.search;
        self.run_errands();
        let Some((bound, counts)) = self.bound() else {
            search.note_regions(&self.state, None);
            return false;
        };
        search.note_regions(&self.state, Some(bound));
        if search.is_proved() || search.halt.is_requested() {
            return false;
        }
        self.offer_joined_plan(&counts);
        let (Decomposition { regions, .. }, gap) = (&self.state, search.incumbent.cutoff() - bound);
        search.log(format_args!("bound {} from {} regions", search.instance.amount(bound), regions.len()));
        if search.is_proved() || gap <= 0 {
            return false;
        }
        let disputes = disputes::disputes(&mut self.ground, &self.state, &chosen(regions, &counts));
        self.follow(Agenda::new(regions, &counts, &disputes, gap));
        !self.errands.is_empty() && self.state.regions.len() > 1
    }

    /// No plan of the root costs less. With it comes the count that it has in each region.
    fn bound(&self) -> Option<(Total, Vec<usize>)> {
        let offer = |region: &Region, count| Some((region.bound_at(count)?, !region.is_attained(count)));
        let (sum, counts) = self.share_out(offer)?;
        Some((self.state.sites.paid(self.search.instance) + sum, counts))
    }

    fn share_out(&self, offer: impl Fn(&Region, usize) -> Offer) -> Option<(Total, Vec<usize>)> {
        let offers = |region: &Region| (0..=region.sites.len()).map(|count| offer(region, count)).collect();
        let offers: Vec<_> = self.state.regions.iter().map(offers).collect();
        share_out(&offers, self.state.multiplier, self.state.sites.room(self.search.instance))
    }

    /// Joins the best choices that are known, at counts that add up if there are such, and mends their borders.
    fn offer_joined_plan(&mut self, hoped: &[usize]) {
        let known = self.share_out(|region, count| region.best_at(count).map(|best| (best.0, false)));
        let mut open = chosen(&self.state.regions, known.as_ref().map_or(hoped, |known| &known.1));
        open.extend(&self.state.sites.open);
        self.search.incumbent.offer(open.clone());
        self.improver.iter_mut().filter(|_| !self.search.is_proved()).for_each(|improver| improver.polish(&open));
    }

    fn follow(&mut self, mut agenda: Agenda) {
        let mut merged = vec![Region::default(); self.state.regions.len()];
        for (number, region) in self.state.regions.drain(..).enumerate() {
            let group = &mut merged[agenda.groups.find(number)];
            if agenda.is_changed[number] {
                self.pauses.forget(&region);
                group.sites.extend(region.sites);
                group.clients.extend(region.clients);
            } else {
                *group = region;
            }
        }
        for (number, mut region) in merged.into_iter().enumerate().filter(|(_, region)| !region.clients.is_empty()) {
            let errands = agenda.errands.iter().filter(|errand| errand.region == number);
            self.errands.extend(errands.map(|errand| Errand { region: self.state.regions.len(), ..*errand }));
            region.sites.sort_unstable();
            region.clients.sort_unstable();
            self.state.regions.push(region);
        }
        self.price_new_borders();
    }

    /// Gives each region that has not been searched its outside costs and its first errand.
    fn price_new_borders(&mut self) {
        let Decomposition { regions, duals, .. } = &mut self.state;
        self.ground.settle(regions);
        for (home, region) in regions.iter_mut().enumerate().filter(|(_, region)| region.findings.is_empty()) {
            region.outside =
                region.clients.iter().map(|&client| self.ground.outside(client, home, duals[client.index()])).collect();
            self.errands.push(Errand::first(home, region));
        }
    }

    fn run_errands(&mut self) {
        let mut errands = std::mem::take(&mut self.errands);
        errands.sort_by_key(|errand| std::cmp::Reverse(errand.budget));
        let Self { search, solver, abroad, state, ground, pauses, .. } = self;
        let runner = Runner { search, solver: *solver, abroad: *abroad, state, ground, pauses };
        let findings: Vec<_> = match search.options.threads {
            threads if threads == 1 || errands.len() == 1 => {
                errands.iter().map(|errand| runner.run(errand, threads)).collect()
            }
            _ => errands.par_iter().with_max_len(1).map(|errand| runner.run(errand, 1)).collect(),
        };
        for (errand, finding) in errands.iter().zip(findings) {
            state.regions[errand.region].findings.extend(finding);
        }
    }
}

/// The sites of each region's best choice of so many. If none is known, its best choice stands in.
fn chosen(regions: &[Region], counts: &[usize]) -> Vec<Site> {
    let choices =
        regions.iter().zip(counts).filter_map(|(region, &count)| region.best_at(count).or_else(|| region.best()));
    choices.flat_map(|best| best.1.iter().copied()).collect()
}
