//! The search for a given number of sites that cover the rows: by weighting while a required row is uncovered, and
//! otherwise by annealing.

use model::{Site, Total};

use super::annealing::Annealing;
use super::rows::CoverRows;
use super::state::{CoverState, Shortfall};
use super::weighting::Weighting;

/// Where rows have costs, the dearest weighs so much, and a required one as much at first: fine steps between costs,
/// against room to grow.
const DEAREST_WEIGHT: u32 = 1 << 18;
/// The stop signal is polled after so much work.
const WORK_PER_POLL: u64 = 50_000;

/// A search for sites that cover every required row, and leave the least cost. It repeats exactly, and can go on at any
/// time.
#[derive(Debug)]
pub struct CoverSearch {
    state: CoverState,
    weighting: Weighting,
    /// There if any row has a cost.
    annealing: Option<Annealing>,
    /// How many sites may open.
    count: usize,
    /// What the best sites since the start leave, and those sites.
    best: (Shortfall, Vec<Site>),
    random: fastrand::Rng,
}

impl CoverSearch {
    /// A search that has no sites until it is [started](Self::start).
    pub fn new(rows: CoverRows, seed: u64) -> Self {
        let dearest = rows.costs.iter().flatten().copied().max();
        let required = if dearest.is_some() { DEAREST_WEIGHT } else { 1 };
        let scale = f64::from(DEAREST_WEIGHT) / dearest.unwrap_or(1) as f64;
        let weight = |cost: i64| (cost as f64 * scale).ceil() as u32;
        let weights = Vec::from_iter(rows.costs.iter().map(|cost| cost.map_or(required, weight)));
        let total_weight: u64 = rows.costs.iter().flatten().map(|&cost| u64::from(weight(cost))).sum();
        let annealing = dearest.map(|_| Annealing::new(rows.site_count, total_weight as f32));
        let weighting = Weighting::new(rows.site_count, required);
        let state = CoverState::new(rows, &weights);
        let best = (state.shortfall, Vec::new());
        Self { state, weighting, annealing, count: 0, best, random: fastrand::Rng::with_seed(seed) }
    }

    /// Begins again from these sites, and drops or adds some greedily to have `count`. The rows keep their weights.
    pub fn start(&mut self, open: &[Site], count: usize) {
        self.state.move_to(open, count);
        (self.count, self.best) = (count, (self.state.shortfall, self.state.plan()));
        if let Some(annealing) = &mut self.annealing {
            annealing.reset();
        }
    }

    /// Searches until the best sites leave at most the cost `enough`, or this much more `work` is done, or it is
    /// stopped.
    pub fn run(&mut self, enough: Total, work: u64, mut stop: impl FnMut() -> bool) {
        let (end, mut next_poll) = (self.work().saturating_add(work), 0);
        while self.work() < end && self.state.may_gain() && self.cost().is_none_or(|cost| cost > enough) {
            if self.work() >= next_poll {
                if stop() {
                    return;
                }
                next_poll = self.work() + WORK_PER_POLL;
            }
            let (state, random) = (&mut self.state, &mut self.random);
            match &mut self.annealing {
                Some(annealing) if annealing.is_cooling() => annealing.step(state, end.min(next_poll), random),
                Some(annealing) if state.missing.is_empty() => annealing.begin_run(state, self.count, random),
                _ => self.weighting.step(state, random),
            }
            if state.shortfall < self.best.0 {
                self.best = (state.shortfall, state.plan());
            }
        }
    }

    /// The best sites since the start, in no order.
    pub fn best(&self) -> &[Site] {
        &self.best.1
    }

    /// The cost that the best sites leave uncovered. `None` if they leave a required row.
    pub fn cost(&self) -> Option<Total> {
        (self.best.0.required == 0).then_some(self.best.0.cost)
    }

    /// How many sites may open.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The counted work so far, of about a nanosecond each.
    pub fn work(&self) -> u64 {
        self.state.work
    }

    /// The weight that a row has come to, for a search of similar rows to go on with.
    pub fn weight(&self, row: usize) -> u32 {
        self.state.weight(row)
    }

    /// Gives a required row the [weight](Self::weight) that it had in another search.
    pub fn set_weight(&mut self, row: usize, weight: u32) {
        self.state.set_weight(row, weight.max(1));
    }

    pub(super) fn link_count(&self) -> usize {
        self.state.rows.link_count()
    }

    /// Whether any row may stay uncovered at a cost.
    pub(super) fn has_costs(&self) -> bool {
        self.annealing.is_some()
    }

    /// Whether every row has one of these sites.
    pub(super) fn is_covered_by(&self, open: &[Site]) -> bool {
        let mut is_covered = vec![false; self.state.rows.costs.len()];
        for &row in open.iter().flat_map(|site| self.state.columns.of(site.index())) {
            is_covered[row as usize] = true;
        }
        !is_covered.contains(&false)
    }

    /// Takes sites from elsewhere that cover the required rows and leave this cost, if they are better than its own.
    pub(super) fn adopt(&mut self, open: &[Site], cost: Total) {
        let shortfall = Shortfall { required: 0, cost };
        if let Some(annealing) = self.annealing.as_mut().filter(|_| shortfall < self.best.0) {
            annealing.adopt(shortfall, open);
            self.best = (shortfall, open.to_vec());
        }
    }
}
