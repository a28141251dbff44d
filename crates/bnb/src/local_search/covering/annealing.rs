//! Annealing and splicing, which lower the cost of the rows that stay uncovered.
//!
//! Where many rows must stay uncovered, added weights lead away from their costs. *Annealing* (Kirkpatrick and others,
//! 1983) keeps to the costs, and takes a losing swap by a chance that falls to nothing. On a large map each run gets
//! some districts right and others wrong. So a *pool* keeps several plans, and each later run begins from two of them,
//! *spliced*: one's sites in a patch of the map, and the other's around it (after Deaven and Ho, 1995).

use model::Site;

use super::state::{CoverState, Shortfall};

/// The plans in the pool: better ones in the end, against sooner.
const POOL_SIZE: usize = 8;
/// The runs that fill the pool, and those from a splice, which only mend its seam.
const FRESH: Schedule = Schedule { heat: 0.02, work_per_link: 50 };
const MENDING: Schedule = Schedule { heat: 0.007, work_per_link: 20 };
/// A site counts as so many links beside its own.
const LINKS_PER_SITE: usize = 30;
/// The last tenth of a run takes only swaps that gain.
const FROZEN_SHARE: f32 = 0.1;
/// After so many runs in a row without a gain, the pool is filled anew but for its best plan, by longer runs.
const MOST_IDLE_RUNS: usize = 100;
/// A site whose swap was lately too dear, by so many first temperatures, is tried only once in so many times.
const HOPELESS_BY: f32 = 1.0;
const RARELY: u32 = 16;

/// How hot a run begins, and how long it takes.
#[derive(Clone, Copy, Debug)]
struct Schedule {
    /// The first temperature, as a share of the weight for each open site.
    heat: f32,
    work_per_link: u64,
}

/// One run, which cools as its work is done.
#[derive(Clone, Copy, Debug)]
struct Cooling {
    /// The first temperature, as a weight.
    hottest: f32,
    /// The work at which the run began, and at which it ends.
    span: (u64, u64),
    /// The plan of the pool that it replaces if it ends better.
    rival: Option<usize>,
}

/// The pool, and the run under way.
#[derive(Debug)]
pub(super) struct Annealing {
    /// The weight of all rows with costs.
    total_weight: f32,
    pool: Vec<(Shortfall, Vec<Site>)>,
    cooling: Option<Cooling>,
    /// The runs in a row that have left the pool as it was.
    idle_runs: usize,
    /// How often the pool has been begun again.
    renewals: u64,
    /// Per site: the gain of its best swap when that was last worked out.
    old_gains: Vec<f32>,
}

impl Annealing {
    pub(super) fn new(site_count: usize, total_weight: f32) -> Self {
        Self {
            total_weight,
            pool: Vec::new(),
            cooling: None,
            idle_runs: 0,
            renewals: 0,
            old_gains: vec![0.0; site_count],
        }
    }

    /// Forgets all plans.
    pub(super) fn reset(&mut self) {
        self.pool.clear();
        (self.cooling, self.idle_runs, self.renewals) = (None, 0, 0);
    }

    /// Whether a run is under way.
    pub(super) fn is_cooling(&self) -> bool {
        self.cooling.is_some()
    }

    /// Puts a good plan from elsewhere into the pool, in place of the worst.
    pub(super) fn adopt(&mut self, shortfall: Shortfall, open: &[Site]) {
        if let Some(worst) = self.pool.iter_mut().max_by_key(|plan| plan.0) {
            *worst = (shortfall, open.to_vec());
        }
    }

    /// Begins a run for so many sites: the first from the present ones, the next from random ones until the pool is
    /// full, and then from a splice.
    pub(super) fn begin_run(&mut self, state: &mut CoverState, count: usize, random: &mut fastrand::Rng) {
        if self.idle_runs >= MOST_IDLE_RUNS {
            self.pool.sort_unstable();
            self.pool.truncate(1);
            (self.idle_runs, self.renewals) = (0, self.renewals + 1);
        }
        let mut schedule = Schedule { work_per_link: FRESH.work_per_link * (1 + self.renewals), ..FRESH };
        let mut rival = None;
        if self.pool.is_empty() {
            schedule = MENDING;
        } else if self.pool.len() < POOL_SIZE {
            let site_count = state.rows.site_count;
            state.move_to(&Vec::from_iter((0..count).map(|_| Site::new(random.usize(..site_count)))), count);
        } else {
            let outer = random.usize(..self.pool.len());
            let inner = (outer + random.usize(1..self.pool.len())) % self.pool.len();
            let in_patch = random_patch(state, random);
            let outside = self.pool[outer].1.iter().filter(|site| !in_patch[site.index()]);
            let inside = self.pool[inner].1.iter().filter(|site| in_patch[site.index()]);
            state.move_to(&Vec::from_iter(outside.chain(inside).copied()), count);
            (schedule, rival) = (MENDING, Some(outer));
        }
        self.old_gains.fill(0.0);
        let work = schedule.work_per_link * (state.rows.link_count() + LINKS_PER_SITE * self.old_gains.len()) as u64;
        let hottest = schedule.heat * self.total_weight / count as f32;
        self.cooling = Some(Cooling { hottest, span: (state.work, state.work + work), rival });
    }

    /// Tries random sites, until a swap is taken or the work has reached `end`. Some site must be open.
    pub(super) fn step(&mut self, state: &mut CoverState, end: u64, random: &mut fastrand::Rng) {
        let Some(Cooling { hottest, span, rival }) = self.cooling else { return };
        if state.work >= span.1 {
            return self.end_run(state, rival);
        }
        let left = (span.1 - state.work) as f32 / (span.1 - span.0) as f32;
        let temperature = hottest * (left - FROZEN_SHARE).max(0.0);
        let least_needed = state.least_needed();
        while state.work < end.min(span.1) {
            state.work += 6;
            let (site, dice) = (random.u32(..self.old_gains.len() as u32) as usize, random.u32(..));
            // Each further zero at the head of a random number is half as likely.
            let luck = dice.leading_zeros() as f32;
            let is_hopeless = self.old_gains[site] + HOPELESS_BY * hottest + luck * temperature < 0.0;
            if (is_hopeless && !dice.is_multiple_of(RARELY)) || state.is_open(site) {
                continue;
            }
            let swap = state.best_swap(site, least_needed);
            self.old_gains[site] = swap.gain as f32;
            if swap.gain as f32 + (luck + random.f32()) * temperature > 0.0 {
                self.old_gains[swap.closes] = -swap.gain as f32;
                return state.swap(swap);
            }
        }
    }

    fn end_run(&mut self, state: &CoverState, rival: Option<usize>) {
        (self.cooling, self.idle_runs) = (None, self.idle_runs + 1);
        let is_new = self.pool.iter().all(|plan| plan.0 != state.shortfall);
        match rival {
            None => self.pool.push((state.shortfall, state.plan())),
            Some(rival) if is_new && state.shortfall < self.pool[rival].0 => {
                (self.pool[rival], self.idle_runs) = ((state.shortfall, state.plan()), 0);
            }
            Some(_) => {}
        }
    }
}

/// Per site: whether it is in a patch that grows from a random site, through shared rows, to at most half of them all.
fn random_patch(state: &mut CoverState, random: &mut fastrand::Rng) -> Vec<bool> {
    let site_count = state.rows.site_count;
    let size = random.usize(site_count / 8..=site_count / 2);
    let (mut in_patch, mut is_row_seen) = (vec![false; site_count], vec![false; state.rows.costs.len()]);
    let (mut patch, mut next) = (Vec::new(), 0);
    while patch.len() < size {
        // Where the patch has no neighbours left, it goes on elsewhere.
        let site = patch.get(next).copied().unwrap_or_else(|| random.usize(..site_count));
        next = patch.len().min(next + 1);
        if !std::mem::replace(&mut in_patch[site], true) {
            patch.push(site);
        }
        for &row in state.columns.of(site) {
            if !std::mem::replace(&mut is_row_seen[row as usize], true) {
                let sites = state.rows.sites.of(row as usize).iter().map(|&site| site as usize);
                patch.extend(sites.filter(|&site| !std::mem::replace(&mut in_patch[site], true)));
            }
        }
    }
    state.work += state.rows.link_count() as u64;
    in_patch
}
