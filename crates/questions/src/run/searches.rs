//! What all searches of one question share: the limits, the watcher, the certificate, the checkpoints and the executor.

use std::io::Write;
use std::ops::ControlFlow;
use std::time::Duration;

use bnb::exchange::{Bounds, CoverSearch, Dispatcher, Driver, Request, Task, Tuning, Watcher};
use bnb::{Checkpoint, Outcome, Progress, SolveError, Status};
use model::{Assignment, Instance, Plan, PlanError, Site, Total};

use super::certificate::Certificate;
use super::executor::{Executor, Subject};
use super::formulation::Formulation;
use super::snapshot::{Saver, Snapshot};
use super::standing::{NO_BOUND, Standing};
use crate::error::{Error, Result};
use crate::question::answer::{Answer, Claim};
use crate::question::asked::Objective;
use crate::question::evaluator::Evaluator;
use crate::question::scale::Score;
use crate::question::solution::Solution;

/// Is shown the progress of a question. `Break` ends its searches.
pub(crate) type Watch<'a> = Box<dyn FnMut(&Progress) -> ControlFlow<()> + 'a>;

/// What accompanies the searches. Each part is optional.
#[derive(Default)]
pub(crate) struct Attachments<'a> {
    pub(crate) watch: Option<Watch<'a>>,
    pub(crate) certificate: Option<Certificate<'a>>,
    pub(crate) saver: Option<Saver<'a>>,
    pub(crate) executor: Option<Executor<'a>>,
    /// Who is served where in the plan that the options start from.
    pub(crate) start_assignment: Option<Assignment>,
}

/// An instance that a reduction wants searched.
pub(crate) struct Subproblem<'s> {
    pub(crate) instance: &'s Instance,
    /// How the instance follows from the question.
    pub(crate) formulation: Formulation,
    /// Sites to begin with, if they are a plan of the instance.
    pub(crate) start: Option<Vec<Site>>,
    /// Asks only whether some plan costs at most this.
    pub(crate) target: Option<Total>,
    /// The weight of all rows, if the instance stands for a covering with weights.
    pub(crate) total_weight: Option<Total>,
    /// Gives up after about this much counted work.
    pub(crate) budget: Option<u64>,
    /// A started local search on the rows of a covering, to take turns with the tree.
    pub(crate) cover_search: Option<&'s mut CoverSearch>,
}

impl<'s> Subproblem<'s> {
    /// Asks for the cheapest plan of an instance that is no covering.
    pub(crate) fn least_cost(instance: &'s Instance, start: Option<Vec<Site>>) -> Self {
        Self {
            instance,
            formulation: Formulation::default(),
            start,
            target: None,
            total_weight: None,
            budget: None,
            cover_search: None,
        }
    }
}

/// The searches of one question, or of one study of many.
pub(crate) struct Run<'a> {
    driver: Driver,
    attachments: Attachments<'a>,
    /// The search of a checkpoint, until it is taken up. It must be the first.
    resumed: Option<(Formulation, Checkpoint)>,
    /// The sites to start from, if they are no plan without an assignment.
    hint: Option<Vec<Site>>,
    searches: u64,
    /// The counted work that was done between searches.
    work_between: u64,
    pub(crate) standing: Standing,
    /// The counts of a sweep, or the sites of a sensitivity, that are done, and how many there are.
    pub(crate) steps: Option<(usize, usize)>,
}

impl<'a> Run<'a> {
    pub(crate) fn new(driver: Driver, attachments: Attachments<'a>) -> Self {
        Self {
            driver,
            attachments,
            resumed: None,
            hint: None,
            searches: 0,
            work_between: 0,
            standing: Standing::default(),
            steps: None,
        }
    }

    /// Takes the plan that the options start from, if any.
    pub(crate) fn take_start(&mut self, evaluator: &Evaluator) -> Result<()> {
        let Some(mut open) = self.driver.start().map(<[Site]>::to_vec) else { return Ok(()) };
        open.sort_unstable();
        open.dedup();
        let assigned = self.attachments.start_assignment.as_ref().and_then(|given| evaluator.as_assigned(&open, given));
        let solution = match assigned.map_or_else(|| evaluator.solution(open.clone()), Ok) {
            Err(PlanError::NeedsAssignment) => {
                self.hint = Some(open);
                return Ok(());
            }
            solution => solution.map_err(SolveError::Start)?,
        };
        let score = evaluator.score(&solution).map_err(SolveError::Start)?;
        let reason = "cannot start from this plan: it leaves too much demand beyond the limit";
        self.standing.best = Some((score.ok_or_else(|| SolveError::Options(reason.into()))?, solution));
        Ok(())
    }

    /// The sites for a search to begin with: those of the best plan, or else those that the options gave.
    pub(crate) fn start(&self) -> Option<&[Site]> {
        self.standing.open().or(self.hint.as_deref())
    }

    /// Goes on from a snapshot, if there is one. Unless that has a search, the certificate begins here.
    pub(crate) fn begin(&mut self, evaluator: &Evaluator, snapshot: Option<Snapshot>) -> Result<()> {
        if let Some(Snapshot { best, bound, search }) = snapshot {
            if let Some(solution) = best.and_then(|saved| saved.solution(evaluator)) {
                self.standing.offer_solution(evaluator, solution);
            }
            self.standing.bound = self.standing.bound.max(bound.unwrap_or(NO_BOUND));
            self.resumed = search;
        }
        match &mut self.attachments.certificate {
            Some(certificate) if self.resumed.is_none() => certificate.header(evaluator),
            _ => Ok(()),
        }
    }

    /// What the search of a checkpoint is about, if one is waiting. The reduction must ask for that search first.
    pub(crate) fn resumed_formulation(&self) -> Option<Formulation> {
        self.resumed.as_ref().map(|(formulation, _)| formulation.clone())
    }

    /// Whether more than one plan is sought.
    pub(crate) fn is_ranking(&self) -> bool {
        self.driver.top() > 1
    }

    /// Whether a plan of this score is as near to the bound as was asked for.
    pub(crate) fn is_near(&self, score: Score, bound: Score) -> bool {
        let allowed = self.driver.gap();
        score <= bound || (allowed > 0.0 && self.standing.scale.gap(score, bound).is_some_and(|gap| gap <= allowed))
    }

    /// Whether there is nothing left to search for, or no time to.
    pub(crate) fn is_over(&mut self) -> bool {
        let Standing { impossible, bound, .. } = &self.standing;
        impossible.is_some()
            || self.standing.score().is_some_and(|score| self.is_near(score, *bound))
            || self.is_stopped()
    }

    /// Looks at the clock and the watcher, and says whether a limit has struck.
    pub(crate) fn is_stopped(&mut self) -> bool {
        self.limit().is_some()
    }

    /// The limit that has struck, if any.
    pub(crate) fn limit(&mut self) -> Option<Status> {
        self.with_driver(Driver::poll)
    }

    pub(crate) fn nodes_and_time(&self) -> (u64, Duration) {
        (self.driver.nodes(), self.driver.elapsed())
    }

    /// The counted work so far, of about a nanosecond each. On one thread it repeats exactly.
    pub(crate) fn work(&self) -> u64 {
        self.driver.work() + self.work_between
    }

    /// Counts work that was done between searches.
    pub(crate) fn add_work(&mut self, work: u64) {
        self.work_between += work;
    }

    pub(crate) fn tuning(&self) -> &Tuning {
        self.driver.tuning()
    }

    /// Calls the driver, with a watcher that speaks of the question.
    pub(crate) fn with_driver<T>(&mut self, call: impl FnOnce(&Driver, Watcher) -> T) -> T {
        let Self { driver, attachments, standing, steps, .. } = self;
        call(driver, &mut |search| {
            let share_done = steps.map(|(done, all)| done as f64 / all as f64);
            show(&mut attachments.watch, standing, search, share_done)
        })
    }

    /// Runs one of the searches that a question takes.
    pub(crate) fn search(&mut self, evaluator: &Evaluator, subproblem: Subproblem) -> Result<Bounds> {
        let outcome = self.search_outcome(evaluator, subproblem)?;
        Ok(Bounds { plan: outcome.best().cloned(), bound: outcome.lower_bound })
    }

    /// As [`search`](Self::search), with all that the search says.
    pub(crate) fn search_outcome(&mut self, evaluator: &Evaluator, subproblem: Subproblem) -> Result<Outcome> {
        self.run_search(evaluator, subproblem, false)
    }

    /// Answers a question by one search, whose costs are its scores. `solution` gives the question's for a plan.
    pub(crate) fn decide(
        &mut self,
        evaluator: &Evaluator,
        subproblem: Subproblem,
        solution: impl Fn(&Plan) -> Solution,
    ) -> Result<Claim> {
        self.standing.offset = Some(0);
        match self.run_search(evaluator, subproblem, true) {
            // The search has given its reason in terms of a reduced instance.
            Ok(outcome) if outcome.infeasible.is_some() && !evaluator.question.is_plain() => {
                self.standing.raise(evaluator, None);
                self.claim(evaluator)
            }
            Ok(outcome) => Ok(Claim::of_outcome(&outcome, solution)),
            // The search has described the cost by the sites and clients of a reduced instance.
            Err(Error::Solve(SolveError::Oversized(_))) if !evaluator.question.is_plain() => {
                Err(SolveError::Oversized("a stand-in for infinity".into()).into())
            }
            Err(error) => Err(error),
        }
    }

    fn run_search(&mut self, evaluator: &Evaluator, subproblem: Subproblem, is_decisive: bool) -> Result<Outcome> {
        self.searches += 1;
        if !is_decisive {
            let instance = subproblem.instance;
            log::debug!("a solve of {} sites and {} clients", instance.site_count(), instance.client_count());
        }
        let subject = &subject(evaluator, &subproblem, self.searches);
        let Subproblem { instance, formulation, start, target, total_weight, budget, cover_search } = subproblem;
        let Self { driver, attachments, standing, steps, .. } = self;
        let Attachments { watch, certificate, saver, executor, .. } = attachments;

        let resumed = self.resumed.take();
        match (&resumed, certificate.as_mut()) {
            (Some((saved, _)), _) if *saved != formulation => {
                return Err(SolveError::Checkpoint("its search is not one of this question".into()).into());
            }
            (None, Some(certificate)) => certificate.begin_proof(&formulation)?,
            _ => {}
        }

        // With a single source the sites alone are no plan. The search ignores an assignment that does not fit them.
        let start_assignment = standing.saved_plan(evaluator).and_then(|plan| plan.assignment);
        let interval = saver.as_ref().map(|saver| saver.interval);
        let mut save = |checkpoint: &Checkpoint| {
            let Some(saver) = saver else { return };
            let (best, bound) = (standing.saved_plan(evaluator), Some(standing.bound).filter(|&it| it != NO_BOUND));
            saver.take(Snapshot { best, bound, search: Some((formulation.clone(), checkpoint.clone())) }, is_decisive);
        };
        let dispatch =
            executor.map(|executor| move |task: &Task, stop: &dyn Fn() -> bool| executor(subject, task, stop));
        let request = Request {
            is_decisive,
            start,
            start_assignment,
            target,
            gap_base: total_weight,
            budget,
            cover_search,
            certificate: certificate.as_mut().map(|certificate| certificate as &mut (dyn Write + Send)),
            resumed: resumed.as_ref().map(|(_, checkpoint)| checkpoint),
            checkpoints: interval.map(|interval| (interval, &mut save as &mut dyn FnMut(&Checkpoint))),
            dispatcher: dispatch.as_ref().map(|dispatch| dispatch as Dispatcher),
        };
        let outcome = driver.search(instance, request, &mut |search| {
            let of_study = steps.map(|(done, all)| done as f64 / all as f64);
            show(watch, standing, search, if is_decisive { search.share_done } else { of_study })
        })?;

        if let Some(certificate) = certificate {
            certificate.end_proof(target.is_none_or(|target| rules_out(outcome.lower_bound, target)))?;
        }
        Ok(outcome)
    }

    /// What the standing comes to, once the reduction has done.
    pub(crate) fn claim(&mut self, evaluator: &Evaluator) -> Result<Claim> {
        let score = self.standing.score();
        // The cost of split flows is rounded to the nearest, and a bound is rounded up.
        let is_rounded_apart = |score: &Score| self.standing.bound == score + evaluator.score_rounding();
        let bound = score.filter(is_rounded_apart).unwrap_or(self.standing.bound);
        let status = match score {
            _ if self.standing.impossible.is_some() => Status::Infeasible,
            Some(score) if score == bound => Status::Optimal,
            Some(score) if self.is_near(score, bound) => Status::GapLimit,
            _ => self.limit().ok_or_else(|| Error::Bug("the search ended without a proof".into()))?,
        };
        let (nodes, elapsed) = self.nodes_and_time();
        Ok(Claim {
            status,
            plans: self.standing.best.iter().cloned().collect(),
            proved_ranks: usize::from(status == Status::Optimal),
            bound: (status != Status::Infeasible).then_some(bound),
            infeasible: self.standing.impossible.clone(),
            nodes,
            elapsed,
        })
    }

    /// Ends a question: saves its last snapshot, checks its plans, and ends its certificate.
    pub(crate) fn answer(&mut self, evaluator: &Evaluator, claim: Claim) -> Result<Answer> {
        if let Some(saver) = &mut self.attachments.saver {
            saver.finish(self.standing.saved_plan(evaluator));
        }
        if self.resumed.is_some() {
            return Err(SolveError::Checkpoint("its search is not one of this question".into()).into());
        }
        let bound = claim.bound;
        let answer = Answer::new(evaluator, claim)?;
        if let Some(certificate) = &mut self.attachments.certificate {
            certificate.claim(evaluator, answer.solution(), bound)?;
        }
        Ok(answer)
    }
}

/// Shows the watcher, if there is one, how the question stands.
fn show(watch: &mut Option<Watch>, standing: &Standing, search: &Progress, share_done: Option<f64>) -> ControlFlow<()> {
    let Some(watch) = watch else { return ControlFlow::Continue(()) };
    let mut progress = standing.progress(search);
    progress.share_done = share_done;
    watch(&progress)
}

/// What an executor's workers must know of a search.
fn subject(evaluator: &Evaluator, subproblem: &Subproblem, number: u64) -> Subject {
    let is_covering = evaluator.question.objective != Objective::Cost;
    Subject {
        number,
        instance: if is_covering { subproblem.instance } else { &evaluator.instance }.clone(),
        unserved_cost: evaluator.question.unserved_cost,
        is_covering,
        total_weight: subproblem.total_weight,
    }
}

/// Whether the bound of a search shows that no plan costs at most `target`. Without a bound there is no plan at all.
pub(crate) fn rules_out(bound: Option<Total>, target: Total) -> bool {
    bound.is_none_or(|bound| bound > target)
}
