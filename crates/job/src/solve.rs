//! A solve: its settings and outputs are checked before anything is read, and then it searches.

use std::io::{self, IsTerminal};
use std::ops::{ControlFlow, RangeInclusive};
use std::path::PathBuf;
use std::time::Duration;

use bnb::{Options, Solve};
use formats::{Destination, Given, Loaded, WriteError};
use model::{Instance, Plan, Site};
use questions::{Ask, Objective, Question};

use crate::error::{Error, Result};
use crate::files::{Files, Output, Place, cannot_write};
use crate::found::Found;
use crate::host::{Hooks, Progress};
use crate::proving::{Certificate, Proving};
use crate::solved::{Solved, check_forms};
use crate::verify::read_plan;

/// A time as the user gave it, unless it is negative or no number.
pub fn seconds(seconds: f64) -> Option<Duration> {
    (seconds >= 0.0).then(|| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// How often the question is answered.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Task {
    #[default]
    Solve,
    /// For exactly each of these counts of sites.
    Sweep(RangeInclusive<usize>),
    /// For the opposite choice at each site.
    Sensitivity,
}

/// A plan to begin from, or to compare with.
pub enum Start {
    Sites(Vec<Site>),
    Plan(Place),
}

/// What is asked of a solve.
#[derive(Default)]
pub struct SolveJob {
    pub task: Task,
    pub question: Question,
    pub options: Options,
    /// How many plans to rank.
    pub top: Option<usize>,
    pub start: Option<Start>,
    /// Today's sites.
    pub compare: Option<Start>,
    /// Files for the result, each in the form that its ending names.
    pub outputs: Vec<PathBuf>,
    pub certificate: Option<Place>,
    /// Whether to check the proof as the search goes.
    pub check: bool,
    pub checkpoint: Option<PathBuf>,
    pub checkpoint_interval: Duration,
}

/// A job that has passed every check that needs no instance.
pub struct Ready {
    job: SolveJob,
    title: String,
    files: Files,
    outputs: Vec<(Output, Destination)>,
    proving: Proving,
}

impl SolveJob {
    /// `files` are those of the instance.
    pub fn check(mut self, mut files: Files) -> Result<Ready> {
        self.options = self.options.given(self.top, Options::top);
        self.options.validate()?;
        self.question.validate()?;
        if let Some(cause) = self.conflict() {
            return Err(Error::input(cause));
        }
        let title = files.title();
        for plan in [&self.start, &self.compare] {
            if let Some(Start::Plan(place)) = plan {
                files = files.reading(place.path());
            }
        }
        if self.certificate == Some(Place::Standard) {
            files.standard_output()?;
        }
        let certificate = self.certificate.as_ref().and_then(Place::path).map(|path| files.output(path)).transpose()?;
        let checkpoint = self.checkpoint.as_ref().map(|path| files.output(path)).transpose()?;
        if let Some(stream) = checkpoint.as_ref().filter(|file| file.is_stream()) {
            return Err(cannot_write(stream.path(), "a checkpoint is read again, so it must be a file"));
        }
        if let Some(stream) = certificate.as_ref().filter(|file| file.is_stream() && checkpoint.is_some()) {
            return Err(cannot_write(stream.path(), "with --checkpoint the certificate must be a file"));
        }
        let outputs = files.results(&self.outputs, self.task == Task::Solve)?;
        check_forms(&outputs, &self.question, None)?;
        let proving = Proving {
            certificate: self
                .certificate
                .as_ref()
                .map(|_| certificate.map_or(Certificate::Standard, Certificate::File)),
            check: self.check,
            checkpoint: checkpoint.map(|file| (file, self.checkpoint_interval)),
        };
        if self.certificate.is_none() {
            self.options = self.options.unpacked();
        }
        Ok(Ready { job: self, title, files, outputs, proving })
    }

    /// Whether an input without opening costs will do, even without a limit on the count.
    pub fn may_open_free(&self) -> bool {
        self.question.objective != Objective::Cost || matches!(self.task, Task::Sweep(_))
    }

    /// Whether one solve of the instance as it stands is all.
    fn is_plain(&self) -> bool {
        self.task == Task::Solve && self.question.is_plain()
    }

    /// Why these settings cannot go together.
    fn conflict(&self) -> Option<&'static str> {
        if !self.is_plain() && self.top.is_some() {
            return Some("--top ranks plans by cost alone; it does not go with another --objective or --unserved-cost");
        } else if !self.is_plain() && self.checkpoint.is_some() {
            return Some("--checkpoint saves one search; it does not go with another --objective or --unserved-cost");
        }
        let is_standard = *self.certificate.as_ref()? == Place::Standard;
        if is_standard && self.checkpoint.is_some() {
            Some("with --checkpoint the certificate must be a file; --check checks a proof without keeping it")
        } else if is_standard && io::stdout().is_terminal() {
            Some("a certificate is not for a terminal; pipe it into `tupik verify INSTANCE --certificate -`")
        } else {
            None
        }
    }
}

impl Start {
    fn sites(&self, instance: &Instance) -> Result<Vec<Site>> {
        match self {
            Self::Sites(sites) => Ok(sites.clone()),
            Self::Plan(place) => Ok(read_plan(place, instance)?.open().to_vec()),
        }
    }

    /// As [`sites`](Self::sites), with the name of a file whose plan is not feasible.
    fn feasible(&self, instance: &Instance, question: &Question) -> Result<Vec<Site>> {
        let sites = self.sites(instance)?;
        let Self::Plan(place) = self else { return Ok(sites) };
        let name = place.path().map_or("-".into(), |path| path.to_string_lossy());
        let open = match question.is_plain() {
            true => Plan::new(instance, sites).map(|plan| plan.open().to_vec()).map_err(questions::Error::from),
            false => questions::check_plan(instance, question, &sites).map(|checked| checked.0.open),
        };
        open.map_err(|cause| Error::Input(format!("cannot start from {name}: {cause}")))
    }
}

impl Ready {
    /// Searches, and writes the certificate or the checkpoints.
    pub fn run(mut self, loaded: Loaded, hooks: Hooks<impl FnMut(&Progress) -> ControlFlow<()>>) -> Result<Solved> {
        let (instance, question) = (&loaded.instance, self.job.question);
        check_forms(&self.outputs, &question, Some(instance))?;
        let start = self.job.start.as_ref().map(|start| start.feasible(instance, &question)).transpose()?;
        let today = self.job.compare.as_ref().map(|today| today.sites(instance)).transpose()?;
        // What keeps today's sites from being judged is better known before the search.
        today.as_ref().map(|today| questions::evaluate(instance, &question, today)).transpose()?;
        self.job.options = self.job.options.given(start, Options::start);
        let mut unsaved = None;
        let found =
            if self.job.is_plain() { self.solve(instance, hooks, &mut unsaved)? } else { self.ask(instance, hooks)? };
        let compare = |(today, open): (Vec<Site>, &[Site])| questions::compare(instance, &question, &today, open);
        let comparison = today.zip(found.open()).map(compare).transpose()?;
        let Self { job, title, files, outputs, .. } = self;
        Ok(Solved {
            loaded,
            found,
            question,
            comparison,
            top: job.top,
            is_checked: job.check,
            title,
            files,
            outputs,
            unsaved,
        })
    }

    fn solve(
        &self,
        instance: &Instance,
        Hooks { begin, mut watch, courier }: Hooks<impl FnMut(&Progress) -> ControlFlow<()>>,
        unsaved: &mut Option<WriteError>,
    ) -> Result<Found> {
        let watch = move |progress: &bnb::Progress| watch(&Progress::of_solve(progress, instance.unit()));
        let solve = Solve::new(instance, &self.job.options).watch(watch).given(courier, Solve::dispatcher);
        self.proving.solve(instance, solve, begin, unsaved).map(Found::Outcome)
    }

    fn ask(
        &self,
        instance: &Instance,
        Hooks { begin, watch, courier }: Hooks<impl FnMut(&Progress) -> ControlFlow<()>>,
    ) -> Result<Found> {
        if courier.is_some() {
            return Err(Error::input(
                "an executor runs one search; it does not go with another objective or a cost for unserved clients",
            ));
        }
        let ask = Ask::new(instance, &self.job.question, &self.job.options).watch(watch);
        begin();
        Ok(match &self.job.task {
            Task::Sweep(counts) => Found::Sweep(ask.sweep(counts.clone())?),
            Task::Sensitivity => Found::Sensitivity(ask.sensitivity()?),
            Task::Solve => Found::Answer(self.proving.answer(instance, &self.job.question, ask)?),
        })
    }
}
