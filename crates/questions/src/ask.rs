//! Asking a question: once, for each count of sites, or for each site's opposite choice.

use std::io::Write;
use std::ops::{ControlFlow, RangeInclusive};

use bnb::{Bound, Options};
use model::Instance;

use crate::answer::Answer;
use crate::certificate::write::Certificate;
use crate::error::{Error, Result};
use crate::objectives::cover::Cover;
use crate::objectives::ladder::Ladder;
use crate::objectives::{center, cost, sites};
use crate::question::{Objective, Question};
use crate::run::{Progress, Run, Watch};
use crate::sensitivity::{Sensitivity, sensitivity};
use crate::setting::Setting;
use crate::sweep::{Sweep, sweep};

/// A question on an instance. The options' limits on time and nodes hold for all its solves together.
#[must_use]
pub struct Ask<'a> {
    instance: &'a Instance,
    question: Question,
    options: &'a Options,
    watch: Option<Watch<'a>>,
    certificate: Option<Certificate<'a>>,
}

impl<'a> Ask<'a> {
    /// Nothing is checked yet.
    pub fn new(instance: &'a Instance, question: &Question, options: &'a Options) -> Self {
        Self { instance, question: *question, options, watch: None, certificate: None }
    }

    /// Calls `watch` on this thread, about 20 times a second. `Break` ends the search, with what it has by then.
    pub fn watch(self, watch: impl FnMut(&Progress) -> ControlFlow<()> + 'a) -> Self {
        Self { watch: Some(Box::new(watch)), ..self }
    }

    /// Streams a proof to `out`, for [`verify`](crate::verify). Only with [`solve`](Self::solve).
    pub fn certificate(self, out: impl Write + Send + 'a) -> Self {
        Self { certificate: Some(Certificate(Box::new(out))), ..self }
    }

    /// Finds the best plan and proves it so, unless a limit strikes first.
    pub fn solve(self) -> Result<Answer> {
        self.question.validate()?;
        self.question.require_count(self.instance)?;
        let (setting, mut run) = self.prepare()?;
        let (setting, run) = (&setting, &mut run);
        run.take_start(setting)?;
        let start = run.best.take();
        if run.begin(setting)? {
            run.best = start;
            match setting.question.objective {
                Objective::Cost => cost::search(setting, run, &mut Ladder::default())?,
                Objective::Cover => Cover::default().search(setting, run)?,
                Objective::Sites => sites::search(setting, run)?,
                Objective::Center => center::search(setting, run, None)?,
            }
        }
        run.answer(setting)
    }

    /// Solves for exactly each of these counts, in place of the instance's own limits on the count.
    /// Counts above the number of sites are left out, and so is 0 unless clients may go unserved.
    pub fn sweep(self, counts: RangeInclusive<usize>) -> Result<Sweep> {
        self.refuse_for("a sweep", &[Objective::Sites])?;
        let (setting, mut run) = self.prepare()?;
        sweep(setting, &mut run, counts)
    }

    /// Solves for the least cost, and again for the opposite choice at each site.
    pub fn sensitivity(self) -> Result<Sensitivity> {
        self.refuse_for("a sensitivity analysis", &[Objective::Cover, Objective::Sites, Objective::Center])?;
        let (setting, mut run) = self.prepare()?;
        sensitivity(&setting, &mut run)
    }

    fn refuse_for(&self, what: &'static str, objectives: &[Objective]) -> Result<()> {
        if objectives.contains(&self.question.objective) {
            return Err(Error::Misplaced { what, objective: self.question.objective.name() });
        }
        self.certificate.as_ref().map_or(Ok(()), |_| Err(Error::Uncertifiable(what)))
    }

    fn prepare(self) -> Result<(Setting, Run<'a>)> {
        // The relaxations of coverings on maps are all but tight, which only bounds that converge make use of.
        // A covering with weights has a stake, by which its solves choose for themselves.
        let options = match self.question.objective {
            Objective::Cost => self.options.clone(),
            Objective::Cover | Objective::Sites | Objective::Center => self.options.clone().bound(Bound::Sparse),
        };
        let run = Run::new(&options, self.watch, self.certificate)?;
        Ok((Setting::new(self.instance, &self.question)?, run))
    }
}
