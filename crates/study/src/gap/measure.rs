//! One instance: the bounds, the plans, and the optimum that they are held against.

use std::ops::ControlFlow;
use std::time::Instant;

use bnb::Status;
use bound::engine::{Sites, SortedLinks, ascend, drop_sites};
use formats::plans::StatedPlan;
use formats::report::Report;
use model::{Amount, Instance, Plan, Site, Total, relative_gap};
use serde::Serialize;

use super::score::{Attempt, Score};
use super::{Study, StudyError};

/// The time of each step of a [`Measurement`].
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Seconds {
    /// Q(α).
    pub q_bound: f64,
    /// Stage 1, which gives Φ.
    pub lower_bound: f64,
    /// Stage 2, which gives F.
    pub heuristic: f64,
    /// The solve, until it had its root bound.
    pub root_bound: f64,
    /// The whole solve.
    pub optimum: f64,
}

/// What a study finds on one instance. An infeasible instance has no bounds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measurement {
    /// `Optimal` if the optimum is proved, and otherwise why not.
    pub status: Status,
    /// The numbers of sites and clients.
    pub size: (usize, usize),
    /// The older bound Q(α), with α from the demands.
    pub q_bound: Option<f64>,
    /// The dead-end bound Φ.
    pub lower_bound: Option<Amount>,
    /// The tightened bound before any branching.
    pub root_bound: Option<Amount>,
    /// The optimum is at least this.
    pub best_bound: Option<Amount>,
    /// The optimum is at most this: the cheapest plan of the solve and of all the heuristics.
    pub best_cost: Option<Amount>,
    /// The guarantee δ = (F − Φ) / |F|.
    pub delta: Option<f64>,
    /// The plan of stage 2, whose cost is F. It is infeasible if it breaks a limit on the count.
    pub paper: Score,
    /// The caller's heuristics, in the order of their names.
    pub heuristics: Vec<Score>,
    /// The time of each step.
    pub seconds: Seconds,
}

impl Measurement {
    /// The optimum, if it is proved.
    pub fn optimum(&self) -> Option<Amount> {
        self.best_cost.filter(|_| self.status == Status::Optimal)
    }
}

fn timed<T>(seconds: &mut f64, work: impl FnOnce() -> T) -> T {
    let (started, result) = (Instant::now(), work());
    *seconds = started.elapsed().as_secs_f64();
    result
}

/// Φ and the sites of stage 2, as [`bound::dead_end`] finds them, but timed apart and ready to stop.
fn stages(instance: &Instance, seconds: &mut Seconds, stop: &dyn Fn() -> bool) -> Option<(Total, Vec<Site>)> {
    let instance = &instance.without_count_limits();
    let sites = Sites::root(instance);
    let (ascent, sorted) = timed(&mut seconds.lower_bound, || {
        let mut sorted = SortedLinks::new(instance);
        Some((ascend(instance, &mut sorted, &sites, &stop).ok()?, sorted))
    })?;
    let open = timed(&mut seconds.heuristic, || drop_sites(instance, &sorted, ascent.saturated(), &sites.open, &stop));
    Some((ascent.lower_bound(instance, &sites), open))
}

impl Study {
    /// Measures one instance.
    ///
    /// `plans` is called once with the name of each [heuristic](Self::heuristic). `stop` is asked
    /// often, on this thread, and once it says so the result is [`StudyError::Interrupted`].
    pub fn measure(
        &self,
        instance: &Instance,
        mut plans: impl FnMut(&str) -> Attempt,
        stop: &dyn Fn() -> bool,
    ) -> Result<Measurement, StudyError> {
        let mut seconds = Seconds::default();
        let mut heuristics: Vec<Score> = self.heuristics.iter().map(|name| Score::new(instance, plans(name))).collect();
        let q_bound = timed(&mut seconds.q_bound, || bound::q_bound(instance, None));
        let (dead_end, open) = stages(instance, &mut seconds, stop).unzip();
        let mut paper =
            Score::new(instance, open.map_or(Attempt::Missing, |open| Attempt::Plan(StatedPlan::new(open))));

        let watch = |_: &_| if stop() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let outcome = bnb::Solve::new(instance, &self.options).watch(watch).run()?;
        if outcome.status == Status::Interrupted || stop() {
            return Err(StudyError::Interrupted);
        }
        drop(Report::new(instance, &outcome).map_err(|error| StudyError::Contradiction(error.to_string()))?);
        (seconds.root_bound, seconds.optimum) = (outcome.root_elapsed.as_secs_f64(), outcome.elapsed.as_secs_f64());

        let feasible = outcome.status != Status::Infeasible;
        let dead_end = dead_end.filter(|_| feasible);
        let least = outcome.lower_bound.max(dead_end);
        let costs = heuristics.iter().chain([&paper]).filter_map(|score| score.total);
        let most = costs.chain(outcome.best().map(Plan::cost)).min();
        if most.is_some() && (!feasible || most < least) {
            return Err(StudyError::Contradiction("a plan undercuts what the solve proved".to_owned()));
        }
        if let Some((least, most)) = least.zip(most) {
            heuristics.iter_mut().chain([&mut paper]).for_each(|score| score.compare(least, most));
        }
        let amount = |total: Option<Total>| total.map(|total| instance.amount(total));
        Ok(Measurement {
            status: if most.is_some() && least == most { Status::Optimal } else { outcome.status },
            size: (instance.site_count(), instance.client_count()),
            q_bound: Some(q_bound).filter(|bound| feasible && bound.is_finite()),
            lower_bound: amount(dead_end),
            root_bound: amount(outcome.root_bound),
            best_bound: amount(least),
            best_cost: amount(most),
            delta: paper.total.zip(dead_end).and_then(|(cost, bound)| relative_gap(cost, bound)),
            paper,
            heuristics,
            seconds,
        })
    }
}
