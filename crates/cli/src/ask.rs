//! Asking a question of an instance.

use std::ops::{ControlFlow, RangeInclusive};
use std::path::PathBuf;
use std::time::Duration;

use bnb::{Options, Progress};
use job::{Analysis, Files, Hooks, Place, SolveJob, Start};
use model::{Instance, Site};
use questions::{Answer, Findings, Question, Sensitivity, Service, Sweep};

use crate::error::Error;
use crate::warn::warn;

type Watch<'a> = Box<dyn FnMut(&Progress) -> ControlFlow<()> + 'a>;

/// Finds the cheapest plan and proves it so, unless a limit in `options` strikes first.
pub fn solve(instance: &Instance, options: &Options) -> Result<Answer, Error> {
    Ask::new(instance).options(options.clone()).solve()
}

/// A question on an instance, with all that may accompany its solve.
///
/// ```
/// use tupik::{Ask, Instance, Question};
///
/// let instance = Instance::from_rows(&[3, 4], &[[1, 9], [5, 2]])?;
/// let answer = Ask::new(&instance).question(Question::sites(5)).check(true).solve()?;
/// assert_eq!((answer.open().unwrap().len(), answer.is_checked), (1, true));
/// # Ok::<(), tupik::Error>(())
/// ```
#[must_use]
pub struct Ask<'a> {
    instance: &'a Instance,
    job: SolveJob,
    keep: Option<usize>,
    watch: Watch<'a>,
}

impl<'a> Ask<'a> {
    /// Asks for the least cost, on all cores and without limits.
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, job: SolveJob::default(), keep: None, watch: Box::new(|_| ControlFlow::Continue(())) }
    }

    /// Asks this question. Forced sites and limits on the count are the instance's restrictions.
    pub fn question(mut self, question: Question) -> Self {
        self.job.question = question;
        self
    }

    /// Searches with these options. Their limits hold for all of a sweep or a sensitivity analysis together.
    pub fn options(mut self, options: Options) -> Self {
        self.job.options = options;
        self
    }

    /// Sets today's sites beside the best plan, in [`Answer::comparison`].
    pub fn compare(mut self, today: impl IntoIterator<Item = Site>) -> Self {
        self.job.compare = Some(Start::Sites(today.into_iter().collect()));
        self
    }

    /// Keeps at least so many of the sites open that [`compare`](Self::compare) names.
    pub fn keep(self, count: usize) -> Self {
        Self { keep: Some(count), ..self }
    }

    /// Begins from this plan, in place of any start in the options. With a single source that keeps its assignment too.
    pub fn start(mut self, plan: &Service) -> Self {
        self.job.start = Some(Start::Served(plan.open.clone(), plan.assignment.clone()));
        self
    }

    /// Writes a proof to this file, for [`verify`](crate::verify()).
    pub fn certificate(mut self, path: impl Into<PathBuf>) -> Self {
        self.job.certificate = Some(Place::File(path.into()));
        self
    }

    /// Checks the proof as the search goes, whether or not it is kept.
    pub fn check(mut self, check: bool) -> Self {
        self.job.check = check;
        self
    }

    /// Saves the search to this file at this interval and when it stops, and resumes from the file if it exists.
    /// A save that fails is a warning, and the answer is still returned.
    pub fn checkpoint(mut self, path: impl Into<PathBuf>, interval: Duration) -> Self {
        (self.job.checkpoint, self.job.checkpoint_interval) = (Some(path.into()), interval);
        self
    }

    /// Calls `watch` on this thread, about 20 times a second. `Break` ends the search, with what it has by then.
    pub fn watch(self, watch: impl FnMut(&Progress) -> ControlFlow<()> + 'a) -> Self {
        Self { watch: Box::new(watch), ..self }
    }

    /// Finds the best plan and proves it so, unless a limit strikes first.
    pub fn solve(self) -> Result<Answer, Error> {
        match self.run(Analysis::Solve)? {
            Findings::Answer(answer) => Ok(answer),
            _ => unreachable!("a solve finds an answer"),
        }
    }

    /// Finds the best plan for exactly each of these numbers of sites, in place of the instance's limits on the count.
    pub fn sweep(self, counts: RangeInclusive<usize>) -> Result<Sweep, Error> {
        match self.run(Analysis::Sweep(counts))? {
            Findings::Sweep(sweep) => Ok(sweep),
            _ => unreachable!("a sweep finds its points"),
        }
    }

    /// Finds the cheapest plan, and for each site what the opposite choice would cost extra.
    pub fn sensitivity(self) -> Result<Sensitivity, Error> {
        match self.run(Analysis::Sensitivity)? {
            Findings::Sensitivity(sensitivity) => Ok(sensitivity),
            _ => unreachable!("a sensitivity analysis finds its choices"),
        }
    }

    /// The instance, with the rule on today's sites if there is one.
    fn instance_to_solve(&self) -> Result<Instance, Error> {
        match (self.keep, &self.job.compare) {
            (None, _) => Ok(self.instance.clone()),
            (Some(count), Some(Start::Sites(today))) => Ok(formats::keeping(self.instance, today, count)?),
            (Some(_), _) => Err(Error::Input("`keep` needs today's sites, which `compare` takes".into())),
        }
    }

    fn run(mut self, analysis: Analysis) -> Result<Findings, Error> {
        let instance = self.instance_to_solve()?;
        if self.keep.is_some() && !matches!(analysis, Analysis::Solve) {
            // Only a solve compares plans. For the others, today's sites have served their purpose.
            self.job.compare = None;
        }
        let ready = SolveJob { analysis, ..self.job }.check(Files::default()).map_err(Error::of_job)?;
        let hooks = Hooks { begin: &|| (), watch: self.watch, executor: None };
        let mut solved = ready.run(instance.into(), hooks).map_err(Error::of_job)?;
        for unsaved in solved.write_outputs(&mut warn) {
            warn(&unsaved.to_string());
        }
        Ok(solved.findings)
    }
}
