//! A study's settings, and how it measures one instance.

use std::ops::ControlFlow;
use std::time::Instant;

use bnb::{Options, Status};
use bound::engine::{Sites, SortedLinks, ascend, drop_sites};
use formats::plans::StatedPlan;
use formats::report::Report;
use model::{Instance, Plan, Site, Total, relative_gap};

use super::error::StudyError;
use super::measure::{Measurement, Seconds};
use super::results::Results;
use super::score::{Attempt, Score};

/// The accuracy that the paper reports for nine instances in ten.
const PAPER_THRESHOLD: f64 = 0.06;

/// The settings of a gap study.
#[derive(Clone, Debug)]
#[must_use]
pub struct Study {
    options: Options,
    threshold: f64,
    heuristics: Vec<String>,
}

impl Default for Study {
    fn default() -> Self {
        Self { options: Options::new(), threshold: PAPER_THRESHOLD, heuristics: Vec::new() }
    }
}

impl Study {
    /// The paper's heuristic alone, with no limit on the proofs.
    pub fn new() -> Self {
        Self::default()
    }

    /// How each optimum is proved. Where a limit stops the proof, gaps are intervals.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Summaries give the share of gaps up to this fraction. It is 0.06 by default.
    pub fn threshold(self, threshold: f64) -> Self {
        Self { threshold, ..self }
    }

    /// Adds a heuristic of the caller's, whose plans [`measure`](Self::measure) will ask for by this name.
    pub fn heuristic(mut self, name: impl Into<String>) -> Self {
        self.heuristics.push(name.into());
        self
    }

    /// Checks the settings, and starts an empty collection of this study's measurements.
    pub fn results(&self) -> Result<Results, StudyError> {
        self.options.validate()?;
        if !(0.0..=1.0).contains(&self.threshold) {
            let problem = format!("the threshold must be a fraction from 0 to 1 (0.06 is 6%), not {}", self.threshold);
            return Err(StudyError::Settings(problem));
        }
        let names = &self.heuristics;
        match names.iter().enumerate().find(|(place, name)| names[..*place].contains(name)) {
            Some((_, name)) => Err(StudyError::Settings(format!("two heuristics have the name {name:?}"))),
            None => Ok(Results::new(self.threshold, names.clone())),
        }
    }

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
        Some((ascend(instance, &mut sorted, &sites, 0, u64::MAX, &stop).ok()?, sorted))
    })?;
    let open = timed(&mut seconds.heuristic, || drop_sites(instance, &sorted, &ascent, &sites.open, &stop));
    Some((ascent.lower_bound(instance, &sites).0, open))
}
