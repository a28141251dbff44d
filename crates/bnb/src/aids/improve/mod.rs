//! Plans for the incumbent: round a node's y, drop sites as stage 2 does, then add, drop and swap.
//!
//! Where gaps are large, a tabu search on single flips goes on from there (after Michel and Van
//! Hentenryck, 2004). All of it is rationed by counted work, so that one thread repeats exactly.

mod cross;
mod state;

use std::ops::RangeInclusive;

use bound::engine::{CostLists, Effort, Sites};
use model::{Site, Total};

pub(crate) use self::state::Neighbourhood;
use self::state::State;
use crate::node::visit::Heuristic;
use crate::shared::incumbent::CachedCutoff;
use crate::shared::search::Search;

/// The work of local search as a share of the tree's: at the root, in the tree, and once it has had
/// [`LONG_WORK`], by when it has found what it can. Better plans sooner, against fewer nodes a second.
const ROOT_SHARE: f64 = 0.3;
const EARLY_SHARE: f64 = 0.05;
const LATE_SHARE: f64 = 0.005;
const LONG_WORK: u64 = 2_000_000_000;
/// Local search jumps from client to client, so beyond this many links its work takes so many times as long.
const CACHED_LINKS: usize = 1 << 21;
const UNCACHED_SLOWNESS: u64 = 3;
/// Every other rounding opens the sites above this. The rest open each site with its y as the chance.
const ROUNDING: f32 = 0.35;
/// Plans with fewer open sites than this seldom differ in more than one patch.
const LEAST_TO_CROSS: usize = 16;
/// Tabu search ends after so many steps for each open site without a gain. Later searches are more
/// patient, by this factor at most.
const TABU_PATIENCE: f64 = 2.0;
const TABU_GROWTH: f64 = 10.0;
/// An opened site stays open for up to this many steps for each open site, a closed one for this many.
const OPEN_TENURE: f64 = 0.3;
const CLOSED_TENURE: u32 = 20;

/// One thread's local search.
pub(crate) struct Improver<'a> {
    search: &'a Search<'a>,
    lists: &'a CostLists,
    neighbourhood: &'a Neighbourhood,
    /// Made at the first use.
    state: Option<State<'a>>,
    /// What the restrictions force open, and what they leave free.
    sites: Sites,
    /// Per site: whether it is free.
    is_free: Vec<bool>,
    /// The opening costs of the forced sites.
    paid: Total,
    random: fastrand::Rng,
    tabu: bool,
    rounds: u64,
    cutoff: CachedCutoff,
}

impl<'a> Improver<'a> {
    pub(crate) fn new(
        search: &'a Search<'a>,
        lists: &'a CostLists,
        neighbourhood: &'a Neighbourhood,
        seed: u64,
    ) -> Self {
        let mut sites = Sites::root(search.instance);
        sites.free.retain(|&site| lists.sorted().sites().contains(site));
        let mut is_free = vec![false; search.instance.site_count()];
        sites.free.iter().for_each(|site| is_free[site.index()] = true);
        Self {
            search,
            lists,
            neighbourhood,
            state: None,
            paid: sites.paid(search.instance),
            sites,
            is_free,
            random: fastrand::Rng::with_seed(seed),
            tabu: !search.keeps_only_one(),
            rounds: 0,
            cutoff: CachedCutoff::default(),
        }
    }

    /// Whether tabu search follows each descent. It always does when plans are ranked.
    pub(crate) fn with_tabu(self, tabu: bool) -> Self {
        Self { tabu: tabu || self.tabu, ..self }
    }

    /// Goes on with other lists on the same grid.
    pub(crate) fn move_to_lists(&mut self, lists: &'a CostLists, neighbourhood: &'a Neighbourhood) {
        (self.lists, self.neighbourhood) = (lists, neighbourhood);
        if let Some(old) = self.state.take() {
            let open: Vec<Site> = self.sites.free.iter().copied().filter(|site| old.is_open[site.index()]).collect();
            let state = State::new(self.search.instance, lists, neighbourhood, &self.sites.open, &open);
            self.state.insert(state).work += old.work;
        }
    }

    pub(crate) fn work(&self) -> u64 {
        self.state.as_ref().map_or(0, |state| state.work)
    }

    pub(crate) fn round(&mut self, sites: &Sites, openness: &[f32]) {
        self.rounds += 1;
        let mut open = sites.open.clone();
        for (&site, &y) in sites.free.iter().zip(openness) {
            let threshold = if self.rounds % 2 == 1 { ROUNDING } else { self.random.f32() };
            open.extend((y > threshold).then_some(site));
        }
        self.polish(&open);
    }

    /// As [`round`](Self::round), with nothing left to chance.
    pub(crate) fn round_plainly(&mut self, sites: &Sites, openness: &[f32]) {
        self.rounds = self.rounds.next_multiple_of(2);
        self.round(sites, openness);
    }

    /// Improves the plan that opens these sites, and offers what it finds.
    pub(crate) fn polish(&mut self, open: &[Site]) {
        let open: Vec<Site> = open.iter().copied().filter(|site| self.is_free[site.index()]).collect();
        let mut state = match self.state.take() {
            None => State::new(self.search.instance, self.lists, self.neighbourhood, &self.sites.open, &open),
            Some(state) => self.moved_to(state, &open),
        };
        self.descend(&mut state);
        if state.open_count >= LEAST_TO_CROSS || self.search.options.miniature {
            self.cross(&mut state);
        }
        self.offer(&mut state);
        if self.tabu {
            self.wander(&mut state);
        }
        self.state = Some(state);
    }

    /// Takes over the incumbent's sites wherever they are better.
    fn cross(&mut self, state: &mut State) {
        let Some(best) = self.search.incumbent.best() else { return };
        let mut other: Vec<bool> =
            state.is_open.iter().zip(&self.is_free).map(|(&open, &free)| open && !free).collect();
        best.open().iter().for_each(|site| other[site.index()] |= self.is_free[site.index()]);
        let flips = cross::flips(state, &other, self.counts());
        // All of the incumbent is nothing new, and tabu search does better from elsewhere.
        if flips.len() < state.is_open.iter().zip(&other).filter(|(a, b)| a != b).count() {
            let (opening, closing): (Vec<Site>, Vec<Site>) = flips.iter().partition(|site| other[site.index()]);
            opening.into_iter().chain(closing).for_each(|site| state.flip(site));
            self.descend(state);
        }
    }

    fn moved_to(&self, mut state: State<'a>, open: &[Site]) -> State<'a> {
        let mut wanted = vec![false; self.is_free.len()];
        open.iter().for_each(|site| wanted[site.index()] = true);
        for opens in [true, false] {
            for &site in self.sites.free.iter().take_while(|_| !self.halted()) {
                if wanted[site.index()] == opens && state.is_open[site.index()] != opens {
                    state.flip(site);
                }
            }
        }
        state.work += 4 * wanted.len() as u64;
        state
    }

    fn halted(&self) -> bool {
        self.search.halt.is_requested()
    }

    fn counts(&self) -> RangeInclusive<usize> {
        self.search.instance.open_counts()
    }

    fn offer(&mut self, state: &mut State) {
        let (instance, incumbent) = (self.search.instance, &self.search.incumbent);
        incumbent.refresh(&mut self.cutoff);
        let limit = self.lists.grid().limit(self.cutoff.target(), self.paid);
        if state.cost <= limit && self.counts().contains(&state.open_count) {
            state.work += (instance.site_count() + instance.client_count() * state.open_count.min(100)) as u64;
            incumbent.offer(instance.sites().filter(|site| state.is_open[site.index()]).collect());
        }
    }

    /// The free site that is cheapest to flip, of those that `admits` lets through.
    #[inline]
    fn best_flip(&self, state: &mut State, admits: impl Fn(usize, bool, i64) -> bool) -> Option<(i64, Site)> {
        state.work += 3 * self.sites.free.len() as u64 / 2;
        let mut best = (i64::MAX, Site::default());
        for &site in &self.sites.free {
            let change = state.change[site.index()];
            if change < best.0 && admits(site.index(), state.is_open[site.index()], change) {
                best = (change, site);
            }
        }
        Some(best).filter(|best| best.0 < i64::MAX)
    }

    /// Brings the count within its limits, then drops, adds and swaps while that saves anything.
    fn descend(&mut self, state: &mut State) {
        let (least, most) = self.counts().into_inner();
        while !self.halted() {
            let count = state.open_count;
            let drop = (count > least).then(|| self.best_flip(state, |_, open, _| open)).flatten();
            if let Some((_, site)) = drop.filter(|&(change, _)| change < 0 || count > most) {
                state.flip(site);
                continue;
            }
            let add = self.best_flip(state, |_, open, _| !open);
            if let Some((_, site)) = add.filter(|&(change, _)| count < least || (change < 0 && count < most)) {
                state.flip(site);
                continue;
            }
            let drop = if count > least { drop } else { self.best_flip(state, |_, open, _| open) };
            let moved = drop.zip(add).filter(|(drop, add)| drop.0.saturating_add(add.0) < 0);
            if let Some(((_, site), (_, other))) = moved {
                // Where the two share clients, it saves even more.
                state.flip(other);
                state.flip(site);
            } else if !self.sweep_swaps(state) {
                return;
            }
        }
    }

    /// Swaps each open site for its best replacement nearby, where that saves. Returns whether any did.
    fn sweep_swaps(&mut self, state: &mut State) -> bool {
        let before = state.cost;
        for &site in self.sites.free.iter().take_while(|_| !self.halted()) {
            if state.is_open[site.index()]
                && std::mem::take(&mut state.is_stirred[site.index()])
                && let Some((..0, other)) = state.best_swap(site, &self.is_free)
            {
                state.flip(other);
                state.flip(site);
            }
        }
        state.cost < before
    }

    /// Takes the best flip even if it costs more, and forbids flipping that site back for a while.
    /// The count may leave its limits by one, so that two flips make a swap.
    fn wander(&mut self, state: &mut State) {
        let (least, most) = self.counts().into_inner();
        let mut tabu_until = vec![0u32; self.is_free.len()];
        let (mut best, mut step, mut last_gain) = (state.cost, 0, 0);
        let patience =
            (TABU_PATIENCE * state.open_count as f64 * (self.rounds as f64).sqrt().min(TABU_GROWTH)) as u32 + 5;
        while step - last_gain < patience && !self.halted() {
            step += 1;
            let (count, record) = (state.open_count, (best - state.cost).clamp(i64::MIN.into(), 0) as i64);
            let admits = |i: usize, open: bool, change: i64| {
                let (allowed, feasible) =
                    if open { (count >= least.max(2), count > least) } else { (count <= most, count < most) };
                allowed && (tabu_until[i] < step || (feasible && change < record))
            };
            let Some((_, site)) = self.best_flip(state, admits) else { return };
            state.flip(site);
            let tenure = if state.is_open[site.index()] {
                1 + (state.open_count as f64 * OPEN_TENURE) as u32
            } else {
                CLOSED_TENURE
            };
            tabu_until[site.index()] = step + self.random.u32(1..=tenure);
            self.offer(state);
            if state.cost < best && self.counts().contains(&state.open_count) {
                (best, last_gain) = (state.cost, step);
            }
        }
    }
}

impl Heuristic for Improver<'_> {
    /// Improves a rounding of the node's openness, if local search is behind on its share of the work.
    #[inline]
    fn suggest(&mut self, sites: &Sites, openness: &[f32], search_work: u64, effort: Effort) {
        let slowness = if self.neighbourhood.len() > CACHED_LINKS { UNCACHED_SLOWNESS } else { 1 };
        let done = self.state.as_ref().map_or(0, |state| state.work * slowness);
        let share = match effort {
            Effort::Thorough | Effort::Probe => ROOT_SHARE,
            Effort::Quick if done < LONG_WORK => EARLY_SHARE,
            Effort::Quick => LATE_SHARE,
        };
        if done as f64 <= share * search_work as f64 {
            self.round(sites, openness);
        }
    }
}
