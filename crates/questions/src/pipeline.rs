//! Taking a question to its answer: once, for each count of sites, or for each site's opposite choice.

use std::io::Write;
use std::ops::{ControlFlow, RangeInclusive};
use std::time::Duration;

use bnb::exchange::Driver;
use bnb::{Options, Progress};
use model::{Assignment, Instance};

use crate::error::{Error, Result};
use crate::question::answer::Answer;
use crate::question::asked::{Objective, Question};
use crate::question::evaluator::Evaluator;
use crate::reductions;
use crate::run::certificate::Certificate;
use crate::run::executor::{Executor, for_coverings};
use crate::run::searches::{Attachments, Run};
use crate::run::snapshot::{Saver, Snapshot, Store};
use crate::studies::sensitivity::{Sensitivity, sensitivity};
use crate::studies::sweep::{Sweep, sweep};

/// A question on an instance. The options' limits on time and nodes hold for all its searches together.
#[must_use]
pub struct Pipeline<'a> {
    instance: &'a Instance,
    question: Question,
    options: &'a Options,
    attachments: Attachments<'a>,
    resumed: Option<Snapshot>,
}

impl<'a> Pipeline<'a> {
    /// Sets a question up. Nothing is checked until it is answered.
    pub fn new(instance: &'a Instance, question: &Question, options: &'a Options) -> Self {
        Self { instance, question: *question, options, attachments: Attachments::default(), resumed: None }
    }

    /// Calls `watch` on this thread, about 20 times a second. `Break` ends the search, with what it has by then.
    pub fn watch(mut self, watch: impl FnMut(&Progress) -> ControlFlow<()> + 'a) -> Self {
        self.attachments.watch = Some(Box::new(watch));
        self
    }

    /// Streams a proof to `out`, for `tupik-check`.
    pub fn certificate(mut self, out: impl Write + Send + 'a) -> Self {
        self.attachments.certificate = Some(Certificate::new(Box::new(out), !self.question.is_plain()));
        self
    }

    /// Saves snapshots to `store` at this interval and at the end, and goes on from the `resumed` one, if any.
    /// A resumed run writes the rest of the same certificate, in place of all that came after that snapshot's mark.
    pub fn checkpoints(mut self, store: impl Store + 'a, interval: Duration, resumed: Option<Snapshot>) -> Self {
        self.attachments.saver = Some(Saver::new(Box::new(store), interval, resumed.as_ref()));
        Self { resumed, ..self }
    }

    /// With a single source: who is served where in the plan that the options start from. It is only a hint.
    pub fn start_assignment(mut self, assignment: Assignment) -> Self {
        self.attachments.start_assignment = Some(assignment);
        self
    }

    /// Has all tasks run elsewhere. The number of threads is then the number of tasks under way.
    pub fn executor(mut self, executor: Executor<'a>) -> Self {
        self.attachments.executor = Some(executor);
        self
    }

    /// Finds the best plan and proves it so, unless a limit strikes first.
    pub fn solve(mut self) -> Result<Answer> {
        self.question.validate()?;
        self.question.require_count(self.instance)?;
        let (is_proving, resumed) = (self.attachments.certificate.is_some(), self.resumed.take());
        let (evaluator, mut run) = self.prepare()?;
        if run.is_ranking() {
            evaluator.question.allow_ranking(is_proving)?;
        }
        let claim = reductions::solve(&evaluator, &mut run, resumed)?;
        run.answer(&evaluator, claim)
    }

    /// Solves for exactly each of these counts, in place of the instance's own limits on the count.
    /// Counts above the number of sites are left out, and so is 0 unless clients may go unserved.
    pub fn sweep(self, counts: RangeInclusive<usize>) -> Result<Sweep> {
        let (evaluator, mut run) = self.prepare_study("a sweep", &[Objective::Sites])?;
        sweep(&evaluator, &mut run, counts)
    }

    /// Solves for the least cost, and again for the opposite choice at each site.
    pub fn sensitivity(self) -> Result<Sensitivity> {
        let refused = [Objective::Cover, Objective::Sites, Objective::Center];
        let (evaluator, mut run) = self.prepare_study("a sensitivity analysis", &refused)?;
        sensitivity(&evaluator, &mut run)
    }

    /// Prepares a study of many solves, unless it is of a `refused` objective or has what serves only a single solve.
    fn prepare_study(self, study: &'static str, refused: &[Objective]) -> Result<(Evaluator, Run<'a>)> {
        if refused.contains(&self.question.objective) {
            return Err(Error::Misplaced { what: study, objective: self.question.objective.name() });
        }
        let Attachments { certificate, saver, executor, .. } = &self.attachments;
        let features = [
            ("a certificate", certificate.is_some()),
            ("a checkpoint", saver.is_some()),
            ("an executor", executor.is_some()),
        ];
        if let Some(&(feature, _)) = features.iter().find(|(_, is_attached)| *is_attached) {
            return Err(Error::SingleSolve { feature, study });
        }
        let (evaluator, run) = self.prepare()?;
        if run.is_ranking() {
            return Err(Error::SingleSolve { feature: "a ranking", study });
        }
        Ok((evaluator, run))
    }

    fn prepare(self) -> Result<(Evaluator, Run<'a>)> {
        let driver = match self.question.objective {
            Objective::Cost => Driver::new(self.options)?,
            Objective::Cover | Objective::Sites | Objective::Center => Driver::new(&for_coverings(self.options))?,
        };
        self.question.allow_instance(self.instance, driver.top())?;
        Ok((Evaluator::new(self.instance, &self.question)?, Run::new(driver, self.attachments)))
    }
}
