//! Local search, which finds the plans for the incumbent: round a node's y, then drop, add and swap sites.
//!
//! A bound prunes only against a good plan, and the tree alone would find one late. The relaxation's y is near such a
//! plan, so a short descent from its rounding is usually enough. Where gaps are large, a tabu search on single flips
//! goes on from there (after Michel and Van Hentenryck, 2004). All of it is rationed by counted work, so that one
//! thread repeats exactly.

mod columns;
pub(crate) mod covering;
mod crossover;
pub(crate) mod rules;
mod state;

use std::ops::RangeInclusive;

use bound::engine::{CostLists, Effort, Relaxation, Sites};
use model::{Site, Total};

pub(crate) use self::columns::ClientsBySite;
use self::state::PlanState;
use crate::node::process::Heuristic;
use crate::shared::incumbent::IncumbentView;
use crate::shared::search::Search;

/// The work of local search as a share of the bounds': at the root, in the tree, and once it has had
/// [`LONG_WORK`], by when it has found what it can. Better plans sooner, against fewer nodes a second.
const ROOT_SHARE: f64 = 0.3;
const EARLY_SHARE: f64 = 0.05;
const LATE_SHARE: f64 = 0.005;
const LONG_WORK: u64 = 2_000_000_000;
/// Local search jumps from client to client, so beyond this many links its work takes so many times as long.
const CACHED_LINKS: usize = 1 << 21;
const UNCACHED_SLOWNESS: u64 = 3;
/// Every other rounding opens the sites whose y is above this. The rest open each site with its y as the chance.
const ROUNDING_THRESHOLD: f32 = 0.35;
/// Tabu search ends after so many steps for each open site without a gain. Later searches are more
/// patient, by this factor at most.
const TABU_PATIENCE: f64 = 2.0;
const TABU_GROWTH: f64 = 10.0;
/// An opened site stays open for up to this many steps for each open site, and a closed one stays closed for up to this
/// many.
const OPEN_TENURE: f64 = 0.3;
const CLOSED_TENURE: u32 = 20;

/// The flip of one site, and how it changes the cost.
#[derive(Clone, Copy)]
struct Flip {
    change: i64,
    site: Site,
}

/// One thread's local search.
pub(crate) struct LocalSearch<'a> {
    search: &'a Search<'a>,
    lists: &'a CostLists,
    clients_by_site: &'a ClientsBySite,
    /// The plan at which the last run ended. The next one begins by flipping the sites that differ.
    state: Option<PlanState<'a>>,
    /// The sites that the restrictions force open, and the listed sites that they leave free.
    sites: Sites,
    /// Per site: whether it is free.
    is_free: Vec<bool>,
    /// The opening costs of the forced sites.
    paid: Total,
    random: fastrand::Rng,
    /// Whether tabu search follows each descent.
    uses_tabu: bool,
    /// The number of roundings so far.
    roundings: u64,
    incumbent: IncumbentView,
}

impl<'a> LocalSearch<'a> {
    /// A local search along these lists.
    pub(crate) fn new(
        search: &'a Search<'a>,
        lists: &'a CostLists,
        clients_by_site: &'a ClientsBySite,
        seed: u64,
    ) -> Self {
        let mut sites = Sites::root(search.instance);
        sites.free.retain(|&site| lists.sorted().sites().contains(site));
        Self {
            search,
            lists,
            clients_by_site,
            state: None,
            paid: sites.paid(search.instance),
            is_free: flags(search.instance.site_count(), &sites.free),
            sites,
            random: fastrand::Rng::with_seed(seed),
            uses_tabu: search.is_ranking(),
            roundings: 0,
            incumbent: IncumbentView::default(),
        }
    }

    /// A local search along these lists, unless the tuning has turned local search off.
    pub(crate) fn if_enabled(
        search: &'a Search<'a>,
        lists: &'a CostLists,
        clients_by_site: &'a ClientsBySite,
        seed: u64,
    ) -> Option<Self> {
        search.options.tuning.uses_local_search.then(|| Self::new(search, lists, clients_by_site, seed))
    }

    /// Lets tabu search follow each descent, as it always does when plans are ranked.
    pub(crate) fn enable_tabu(&mut self) {
        self.uses_tabu = true;
    }

    /// Goes on with other lists on the same grid.
    pub(crate) fn move_to_lists(&mut self, lists: &'a CostLists, clients_by_site: &'a ClientsBySite) {
        self.lists = lists;
        self.clients_by_site = clients_by_site;
        if let Some(old) = self.state.take() {
            let open: Vec<Site> = self.sites.free.iter().copied().filter(|site| old.is_open[site.index()]).collect();
            self.state = self.new_state(&open);
            if let Some(state) = &mut self.state {
                state.work += old.work;
            }
        }
    }

    /// The counted work so far.
    pub(crate) fn work(&self) -> u64 {
        self.state.as_ref().map_or(0, |state| state.work)
    }

    /// Rounds the openness of the free sites to a plan, by a threshold and by chance in turn, and improves that.
    pub(crate) fn round(&mut self, sites: &Sites, openness: &[f32]) {
        self.roundings += 1;
        let mut open = sites.open.clone();
        for (&site, &y) in sites.free.iter().zip(openness) {
            let threshold = if self.roundings % 2 == 1 { ROUNDING_THRESHOLD } else { self.random.f32() };
            if y > threshold {
                open.push(site);
            }
        }
        self.improve(&open);
    }

    /// Rounds the openness of the free sites by the threshold, and improves that plan.
    pub(crate) fn round_by_threshold(&mut self, sites: &Sites, openness: &[f32]) {
        self.roundings = self.roundings.next_multiple_of(2);
        self.round(sites, openness);
    }

    /// Improves the plan that opens these sites, and offers what it finds to the incumbent.
    pub(crate) fn improve(&mut self, open: &[Site]) {
        let open: Vec<Site> = open.iter().copied().filter(|site| self.is_free[site.index()]).collect();
        let state = match self.state.take() {
            Some(state) => Some(self.moved_to(state, &open)),
            None => self.new_state(&open),
        };
        let Some(mut state) = state else { return };
        self.descend(&mut state);
        if state.open_count >= self.search.options.tuning.least_open_to_cross && !self.search.is_stopped() {
            self.cross_with_incumbent(&mut state);
        }
        self.offer(&mut state);
        if self.uses_tabu {
            self.tabu_search(&mut state);
        }
        self.state = Some(state);
    }

    /// Lets the search for covers take a turn if it is due one, and improves the plan that it finds.
    #[inline]
    pub(crate) fn give_turn(&mut self, search_work: u64) {
        let is_open = |site: &Site| self.state.as_ref().is_some_and(|state| state.is_open[site.index()]);
        let last_plan = || self.sites.free.iter().copied().filter(is_open).collect();
        if let Some(open) = self.search.give_turn(search_work, &last_plan) {
            self.improve(&open);
            self.search.incumbent.offer(open);
        }
    }

    /// The state in which these free sites are open. `None` if stopped.
    fn new_state(&self, open: &[Site]) -> Option<PlanState<'a>> {
        let stop = &|| self.search.is_stopped();
        PlanState::new(self.search.instance, self.lists, self.clients_by_site, &self.sites.open, open, stop)
    }

    /// Flips the sites of a state until just these free sites are open.
    fn moved_to(&self, mut state: PlanState<'a>, open: &[Site]) -> PlanState<'a> {
        let is_wanted = flags(self.is_free.len(), open);
        let differs = |site: &Site| is_wanted[site.index()] != state.is_open[site.index()];
        let flips: Vec<Site> = self.sites.free.iter().copied().filter(differs).collect();
        self.flip_all(&mut state, &flips);
        state.work += 4 * is_wanted.len() as u64;
        state
    }

    /// Flips these sites, unless stopped. Those that open go first, so that no client has to look far for a site.
    fn flip_all(&self, state: &mut PlanState, sites: &[Site]) {
        let (closing, opening): (Vec<Site>, Vec<Site>) = sites.iter().partition(|site| state.is_open[site.index()]);
        for site in opening.into_iter().chain(closing).take_while(|_| !self.search.is_stopped()) {
            state.flip(site);
        }
    }

    /// Takes over the incumbent's sites in each patch where they are better.
    fn cross_with_incumbent(&mut self, state: &mut PlanState) {
        let Some(best) = self.search.incumbent.best() else { return };
        let is_in_best = flags(self.is_free.len(), best.open());
        let other: Vec<bool> =
            (0..is_in_best.len()).map(|i| if self.is_free[i] { is_in_best[i] } else { state.is_open[i] }).collect();
        let flips = crossover::best_mix(state, &other, self.counts());
        // All of the incumbent is nothing new, and tabu search does better from elsewhere.
        let differences = state.is_open.iter().zip(&other).filter(|(own, other)| own != other).count();
        if flips.len() < differences {
            self.flip_all(state, &flips);
            self.descend(state);
        }
    }

    /// How many sites a plan may open.
    fn counts(&self) -> RangeInclusive<usize> {
        self.search.instance.open_counts()
    }

    /// Offers the current plan to the incumbent, if it looks like an improvement.
    fn offer(&mut self, state: &mut PlanState) {
        let Search { instance, incumbent, .. } = self.search;
        incumbent.refresh(&mut self.incumbent);
        let limit = self.lists.grid().limit(self.incumbent.upper_bound, self.paid);
        if state.cost <= limit && self.counts().contains(&state.open_count) {
            state.work += (instance.site_count() + instance.client_count() * state.open_count.min(100)) as u64;
            incumbent.offer(instance.sites().filter(|site| state.is_open[site.index()]).collect());
        }
    }

    /// The cheapest flip of a free site that `admits` lets through. That is also told whether the site is open.
    #[inline]
    fn best_flip(&self, state: &mut PlanState, admits: impl Fn(Flip, bool) -> bool) -> Option<Flip> {
        state.work += 3 * self.sites.free.len() as u64 / 2;
        let mut best = Flip { change: i64::MAX, site: Site::default() };
        for &site in &self.sites.free {
            let flip = Flip { change: state.change[site.index()], site };
            if flip.change < best.change && admits(flip, state.is_open[site.index()]) {
                best = flip;
            }
        }
        (best.change < i64::MAX).then_some(best)
    }

    /// Brings the count within its limits, and then drops, adds and swaps while that saves anything.
    fn descend(&mut self, state: &mut PlanState) {
        let (least, most) = self.counts().into_inner();
        while !self.search.is_stopped() {
            let count = state.open_count;
            let may_drop = count > least;
            let drop = if may_drop { self.best_flip(state, |_, is_open| is_open) } else { None };
            if let Some(drop) = drop
                && (drop.change < 0 || count > most)
            {
                state.flip(drop.site);
                continue;
            }
            let add = self.best_flip(state, |_, is_open| !is_open);
            if let Some(add) = add
                && (count < least || (add.change < 0 && count < most))
            {
                state.flip(add.site);
                continue;
            }
            // The best drop and the best add together are a swap. Where the two share clients, it saves even more.
            let drop = if may_drop { drop } else { self.best_flip(state, |_, is_open| is_open) };
            if let Some((drop, add)) = drop.zip(add)
                && drop.change.saturating_add(add.change) < 0
            {
                state.flip(add.site);
                state.flip(drop.site);
            } else if !self.swap_nearby(state) {
                return;
            }
        }
    }

    /// Swaps each open site for its best replacement nearby, where that saves. Returns whether any did.
    fn swap_nearby(&mut self, state: &mut PlanState) -> bool {
        let cost_before = state.cost;
        for &site in &self.sites.free {
            if !state.is_open[site.index()] || !state.may_swap[site.index()] {
                continue;
            }
            if self.search.is_stopped() {
                break;
            }
            state.may_swap[site.index()] = false;
            if let Some((change, replacement)) = state.best_swap(site, &self.is_free)
                && change < 0
            {
                state.flip(replacement);
                state.flip(site);
            }
        }
        state.cost < cost_before
    }

    /// Takes the best flip even if it costs more, and forbids flipping that site back for a while.
    /// The count may leave its limits by one, so that two flips make a swap.
    fn tabu_search(&mut self, state: &mut PlanState) {
        let (least, most) = self.counts().into_inner();
        let growth = (self.roundings as f64).sqrt().min(TABU_GROWTH);
        let patience = (TABU_PATIENCE * state.open_count as f64 * growth) as u32 + 5;
        let mut tabu_until = vec![0u32; self.is_free.len()];
        let mut best_cost = state.cost;
        let mut step = 0;
        let mut last_gain = 0;
        while step - last_gain < patience && !self.search.is_stopped() {
            step += 1;
            let count = state.open_count;
            // Aspiration: a tabu flip is allowed if it leads to the best feasible plan so far.
            let change_to_best = (best_cost - state.cost).clamp(i64::MIN.into(), 0) as i64;
            let admits = |flip: Flip, is_open: bool| {
                let is_near_limits = if is_open { count >= least.max(2) } else { count <= most };
                let is_feasible = if is_open { count > least } else { count < most };
                is_near_limits
                    && (tabu_until[flip.site.index()] < step || (is_feasible && flip.change < change_to_best))
            };
            let Some(Flip { site, .. }) = self.best_flip(state, admits) else { return };
            state.flip(site);
            let has_opened = state.is_open[site.index()];
            let tenure = if has_opened { 1 + (state.open_count as f64 * OPEN_TENURE) as u32 } else { CLOSED_TENURE };
            tabu_until[site.index()] = step + self.random.u32(1..=tenure);
            self.offer(state);
            if state.cost < best_cost && self.counts().contains(&state.open_count) {
                best_cost = state.cost;
                last_gain = step;
            }
        }
    }
}

impl<R: Relaxation> Heuristic<R> for LocalSearch<'_> {
    /// Improves a rounding of the node's openness, if local search is behind on its share of the work.
    #[inline]
    fn run_if_due(&mut self, relaxation: &R, node: &R::Node, effort: Effort) {
        let search_work = relaxation.work();
        let slowness = if self.clients_by_site.link_count() > CACHED_LINKS { UNCACHED_SLOWNESS } else { 1 };
        let own_work = self.work() * slowness;
        let share = match effort {
            Effort::Thorough | Effort::Probe => ROOT_SHARE,
            Effort::Quick if own_work < LONG_WORK => EARLY_SHARE,
            Effort::Quick => LATE_SHARE,
        };
        if own_work as f64 <= share * search_work as f64 {
            self.round(R::sites(node), R::openness(node));
        }
        self.give_turn(search_work);
        if effort != Effort::Quick {
            self.search.check_root_work(search_work);
        }
    }
}

/// For each of `count` sites: whether it is among these.
fn flags(count: usize, sites: &[Site]) -> Vec<bool> {
    let mut flags = vec![false; count];
    for site in sites {
        flags[site.index()] = true;
    }
    flags
}
