//! The turns that the local search for covers takes with a tree.
//!
//! It gets a share of the search's counted work, so one thread repeats exactly. The share is small while the search may
//! still be an easy one, and large while there is no plan, or while its own plans keep beating the incumbent.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use model::{Instance, Plan, Site, Total};

use super::search::CoverSearch;
use super::within_cost::{rows_of_cheap_links, rows_of_links};
use crate::options::Options;
use crate::shared::search::{Search, Suggestion};

/// The share of the search's work, up to each amount of that work: better plans sooner, against a slower proof.
/// Annealing takes much longer than weighting to find what it can.
const ANNEALING_SHARES: &[(u64, f64)] =
    &[(20_000_000, 0.0), (500_000_000, 0.05), (2_000_000_000, 0.3), (8_000_000_000, 1.0), (u64::MAX, 0.1)];
const WEIGHTING_SHARES: &[(u64, f64)] = &[(20_000_000, 0.0), (1_000_000_000, 0.05), (u64::MAX, 0.2)];
/// In a search for the least cost that has a plan, there may well be nothing to find.
const LEAST_COST_SHARES: &[(u64, f64)] = &[(u64::MAX, 0.05)];
/// After a better plan it may do as much as the search, until its work has grown by this factor.
const GROWTH_AFTER_GAIN: u64 = 3;
/// Without any plan it does so many times the work of the search.
const SHARE_WITHOUT_PLAN: u64 = 2;
/// Turns lie at least so much of the search's work apart.
const PAUSE: u64 = 2_000_000;
/// A turn takes at most this, or as long as the pause before it, since its thread holds back a part of the tree.
const LONG_TURN: u64 = 100_000_000;
/// The work for each link that it takes to bring down the cost of a repaired plan.
const POLISH_PER_LINK: u64 = 10;

/// The local search that takes the turns.
enum Taker<'a> {
    /// The caller's, on the rows that the instance stands for.
    Given(&'a mut CoverSearch),
    /// For the least cost, before the first turn.
    Unmade,
    /// For the least cost, where few sets of so many sites cover everyone. It repairs those that the search suggests.
    Repairing(CoverSearch),
    /// For the least cost, where fewer sites are cheaper.
    Shrinking(CoverSearch),
    /// There is nothing left for it to find.
    Retired,
}

/// The taker, and the work that it has had.
struct Ledger<'a> {
    taker: Taker<'a>,
    /// The work of all turns so far.
    work: u64,
    /// That work when a turn last led to a better plan.
    last_gain: u64,
    /// If the last turn has found a plan: the incumbent's cost before it.
    cost_to_beat: Option<Total>,
    /// The search's work at the last turn.
    last_turn: u64,
}

/// The turns in one search. Whichever thread comes by when one is due takes it.
pub(crate) struct CoverTurns<'a> {
    ledger: Mutex<Ledger<'a>>,
    /// The search's work before which no turn is due.
    next_turn: AtomicU64,
}

impl<'a> CoverTurns<'a> {
    /// The turns of the `given` local search, or else of one that is made if a limit on the count calls for it.
    pub(crate) fn new(instance: &Instance, options: &Options, given: Option<&'a mut CoverSearch>) -> Option<Self> {
        let (least, most) = instance.open_counts().into_inner();
        let is_count_limited = least > 1 || most < instance.site_count();
        let taker = given.map(Taker::Given).or(is_count_limited.then_some(Taker::Unmade))?;
        let ledger = Mutex::new(Ledger { taker, work: 0, last_gain: 0, cost_to_beat: None, last_turn: 0 });
        options.tuning.uses_local_search.then_some(Self { ledger, next_turn: AtomicU64::new(0) })
    }

    /// Takes a turn if one is due after this much work of the search. Returns the open sites of a plan that it has
    /// found.
    pub(crate) fn take(&self, search: &Search, search_work: u64, suggestion: Suggestion) -> Option<Vec<Site>> {
        if search_work < self.next_turn.load(Relaxed) {
            return None;
        }
        let ledger = &mut *self.ledger.try_lock().ok()?;
        let incumbent = search.incumbent.best();
        let cost = incumbent.as_ref().map_or(Total::MAX, Plan::cost);
        if ledger.cost_to_beat.is_some_and(|before| cost < before) {
            ledger.last_gain = ledger.work;
        }
        let pause = search_work.saturating_sub(ledger.last_turn) / search.options.threads as u64;
        let owed = ledger.allowance(search_work, incumbent.is_some()).saturating_sub(ledger.work);
        ledger.suit_taker(search, incumbent.as_ref(), owed, suggestion);
        let found = ledger.run(search, incumbent.as_ref(), owed.min(pause.max(LONG_TURN)), suggestion);
        (ledger.last_turn, ledger.cost_to_beat) = (search_work, found.as_ref().map(|_| cost));
        self.next_turn
            .store(if matches!(ledger.taker, Taker::Retired) { u64::MAX } else { search_work + PAUSE }, Relaxed);
        found.map(|free| with_required_sites(search.instance, free))
    }
}

impl Ledger<'_> {
    /// The work that all turns together may have had by now.
    fn allowance(&self, search_work: u64, has_plan: bool) -> u64 {
        if !has_plan {
            return SHARE_WITHOUT_PLAN * search_work + PAUSE;
        }
        let shares = match &self.taker {
            Taker::Given(cover) if cover.has_costs() => ANNEALING_SHARES,
            Taker::Given(_) => WEIGHTING_SHARES,
            _ => LEAST_COST_SHARES,
        };
        let (mut steady, mut from) = (0.0, 0);
        for &(until, share) in shares {
            steady += share * search_work.min(until).saturating_sub(from) as f64;
            from = until;
        }
        (steady as u64).max(search_work.min(GROWTH_AFTER_GAIN * self.last_gain))
    }

    /// Makes the local search that a search for the least cost has use for, once the work that it is `owed` pays for
    /// that.
    fn suit_taker(&mut self, search: &Search, incumbent: Option<&Plan>, owed: u64, suggestion: Suggestion) {
        let (instance, stop) = (search.instance, || search.is_stopped());
        let started = |rows, open: &[Site], count: usize| {
            let mut cover = CoverSearch::new(rows, 0);
            cover.start(open, count.min(room(instance)));
            cover
        };
        match (&self.taker, incumbent) {
            (Taker::Unmade, None) => {
                let cover = rows_of_links(instance, stop).map(|rows| started(rows, &suggestion(), usize::MAX));
                self.taker = cover.map_or(Taker::Retired, Taker::Repairing);
            }
            (Taker::Unmade, Some(plan)) if owed >= (instance.site_count() * instance.client_count()) as u64 => {
                let free = free_sites(instance, plan);
                let cover = rows_of_cheap_links(instance, stop).map(|rows| started(rows, &free, free.len()));
                self.taker = cover.map_or(Taker::Retired, Taker::Shrinking);
            }
            _ => {}
        }
    }

    /// Searches for so much work. Returns the free sites of a plan that it has found.
    fn run(
        &mut self,
        search: &Search,
        incumbent: Option<&Plan>,
        work: u64,
        suggestion: Suggestion,
    ) -> Option<Vec<Site>> {
        let cover = match &mut self.taker {
            Taker::Given(cover) => &mut **cover,
            Taker::Shrinking(cover) => cover,
            Taker::Repairing(cover) if work > 0 => {
                let work_before = cover.work();
                let found = repair(search, cover, work, suggestion);
                self.work += cover.work() - work_before;
                self.work += if found.is_some() { POLISH_PER_LINK * cover.link_count() as u64 } else { 0 };
                return found;
            }
            Taker::Repairing(_) | Taker::Unmade | Taker::Retired => return None,
        };
        let work_before = cover.work();
        let (found, is_done) = match cover.has_costs() {
            true => (lower_cost(search, cover, incumbent, work), false),
            false => shrink(search, cover, incumbent, work),
        };
        self.work += cover.work() - work_before;
        if is_done {
            // No cover can have fewer sites, but another with as many may have cheaper links.
            self.taker = match std::mem::replace(&mut self.taker, Taker::Retired) {
                Taker::Shrinking(cover) => Taker::Repairing(cover),
                _ => Taker::Retired,
            };
        }
        found
    }
}

/// Sites that cover every row, if it finds any. The next turn then begins from the suggested sites.
fn repair(search: &Search, cover: &mut CoverSearch, work: u64, suggestion: Suggestion) -> Option<Vec<Site>> {
    if cover.cost().is_some() && search.incumbent.best_cost().is_some() {
        cover.start(&suggestion(), cover.count());
    }
    cover.run(0, work, || search.is_stopped());
    cover.cost().map(|_| cover.best().to_vec())
}

/// The best sites for rows with costs, if they come to beat the incumbent.
fn lower_cost(search: &Search, cover: &mut CoverSearch, incumbent: Option<&Plan>, work: u64) -> Option<Vec<Site>> {
    if let Some(plan) = incumbent {
        cover.adopt(&free_sites(search.instance, plan), plan.cost());
    }
    let enough = if search.goal.takes_any_plan() { search.incumbent.ceiling() - 1 } else { 0 };
    cover.run(enough, work, || search.is_stopped());
    (cover.cost()? < incumbent.map_or(Total::MAX, Plan::cost)).then(|| cover.best().to_vec())
}

/// The smallest cover that it finds, unless the incumbent is as small, and whether no other is sought after it.
fn shrink(search: &Search, cover: &mut CoverSearch, incumbent: Option<&Plan>, work: u64) -> (Option<Vec<Site>>, bool) {
    let instance = search.instance;
    let fewest = instance.open_counts().start().saturating_sub(instance.restrictions().open.len()).max(1);
    let known = incumbent.map(|plan| free_sites(instance, plan)).filter(|free| cover.is_covered_by(free));
    let known_count = known.as_ref().map_or(usize::MAX, Vec::len);
    if let Some(known) = known.filter(|known| known.len() <= cover.count()) {
        cover.start(&known, known.len());
    }
    let (end, mut found) = (cover.work() + work, None);
    loop {
        cover.run(0, end.saturating_sub(cover.work()), || search.is_stopped());
        if cover.cost().is_none() {
            return (found, false);
        }
        let best = cover.best().to_vec();
        if best.len() < known_count {
            found = Some(best.clone());
        }
        if best.len() <= fewest || (search.goal.takes_any_plan() && found.is_some()) {
            return (found, true);
        }
        cover.start(&best, best.len() - 1);
    }
}

/// How many sites may open beside the forced ones.
fn room(instance: &Instance) -> usize {
    instance.open_counts().end().saturating_sub(instance.restrictions().open.len())
}

fn free_sites(instance: &Instance, plan: &Plan) -> Vec<Site> {
    plan.open().iter().copied().filter(|site| !instance.restrictions().open.contains(site)).collect()
}

/// These free sites with the forced ones, and any others that the least count asks for.
fn with_required_sites(instance: &Instance, mut open: Vec<Site>) -> Vec<Site> {
    open.extend(&instance.restrictions().open);
    open.sort_unstable();
    let others = instance.available_sites().into_iter().filter(|site| open.binary_search(site).is_err());
    let missing: Vec<Site> = others.take(instance.open_counts().start().saturating_sub(open.len())).collect();
    open.extend(missing);
    open
}
