//! A study's settings, and how it measures one instance.

use std::ops::ControlFlow;
use std::time::Instant;

use bnb::{Options, Outcome, Status};
use formats::plans::StatedPlan;
use formats::report::Report;
use model::{Instance, Plan, Sourcing, Total, relative_gap};

use super::dead_end::run_stages;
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
    /// A study of the paper's heuristic alone, with no limit on the proofs.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets how each optimum is proved. Where a limit stops the proof, gaps are intervals.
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
        for (place, name) in self.heuristics.iter().enumerate() {
            if self.heuristics[..place].contains(name) {
                return Err(StudyError::Settings(format!("two heuristics have the name {name:?}")));
            }
        }
        Ok(Results::new(self.threshold, self.heuristics.clone()))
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
        let mut heuristics: Vec<Score> = self.heuristics.iter().map(|name| Score::new(instance, plans(name))).collect();

        let started = Instant::now();
        // The older bound and the two stages know of no rules. Their bounds still hold, and their plan is scored under
        // them.
        let relaxed = &instance.without_rules();
        let q_bound = bound::q_bound(relaxed, None);
        let mut seconds = Seconds { q_bound: started.elapsed().as_secs_f64(), ..Seconds::default() };

        let stages = run_stages(relaxed, stop);
        let mut paper = Score::new(instance, Attempt::Missing);
        if let Some(stages) = &stages {
            paper = Score::new(instance, Attempt::Plan(StatedPlan::new(stages.open.iter().copied())));
            seconds.lower_bound = stages.bound_seconds;
            seconds.heuristic = stages.plan_seconds;
        }

        let outcome = self.solve(instance, stop)?;
        seconds.root_bound = outcome.root_elapsed.as_secs_f64();
        seconds.optimum = outcome.elapsed.as_secs_f64();

        // The optimum lies from the best of all bounds to the cheapest of all plans.
        let feasible = outcome.status != Status::Infeasible;
        let stages = stages.filter(|_| feasible);
        let dead_end = stages.as_ref().map(|stages| stages.lower_bound);
        let least = outcome.lower_bound.max(dead_end);
        let costs = heuristics.iter().chain([&paper]).filter_map(|score| score.total);
        let most = costs.chain(outcome.best().map(Plan::cost)).min();
        // The cost of split flows is rounded to the nearest, and a bound is rounded up.
        let is_rounded = instance.sourcing() == Some(Sourcing::Split) && instance.tolerance() > 0;
        let least = if is_rounded && most.map(|most| most + 1) == least { most } else { least };
        if most.is_some() && (!feasible || most < least) {
            return Err(StudyError::Contradiction("a plan undercuts what the solve proved".to_owned()));
        }
        if let (Some(least), Some(most)) = (least, most) {
            for score in heuristics.iter_mut().chain([&mut paper]) {
                score.compare(instance, least, most);
            }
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
            priced: stages.is_some_and(|stages| stages.is_priced),
            heuristics,
            seconds,
        })
    }

    /// Searches for the optimum, and prices the plan that it finds once more from the instance.
    fn solve(&self, instance: &Instance, stop: &dyn Fn() -> bool) -> Result<Outcome, StudyError> {
        let watch = |_: &_| if stop() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let outcome = bnb::Solve::new(instance, &self.options).watch(watch).run()?;
        if outcome.status == Status::Interrupted || stop() {
            return Err(StudyError::Interrupted);
        }
        if let Err(error) = Report::new(instance, &outcome) {
            return Err(StudyError::Contradiction(error.to_string()));
        }
        Ok(outcome)
    }
}
