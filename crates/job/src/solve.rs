//! A solve: its settings and outputs are checked before anything is read, and then it searches.

use std::io::{self, IsTerminal};
use std::ops::{ControlFlow, RangeInclusive};
use std::path::PathBuf;
use std::time::Duration;

use bnb::{Options, Progress};
use formats::{Destination, Given, Loaded};
use model::{Assignment, Instance, Plan, PlanError, Site};
use questions::{Findings, Objective, Pipeline, Question};

use crate::error::{Error, Result};
use crate::files::{Files, Output, Place, cannot_write};
use crate::host::Hooks;
use crate::presentation::{Presentation, Underlay};
use crate::proving::{Certificate, Proving};
use crate::solved::{Solved, check_forms};
use crate::verify::read_plan;

/// A time as the user gave it, unless it is negative or no number.
pub fn seconds(seconds: f64) -> Option<Duration> {
    (seconds >= 0.0).then(|| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// How often the question is answered.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Analysis {
    /// Once.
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
    /// Sites, and who is served where.
    Served(Vec<Site>, Assignment),
    Plan(Place),
}

/// What is asked of a solve.
#[derive(Default)]
pub struct SolveJob {
    pub analysis: Analysis,
    pub question: Question,
    pub options: Options,
    /// How many plans to rank.
    pub top: Option<usize>,
    pub start: Option<Start>,
    /// Today's sites.
    pub compare: Option<Start>,
    /// Files for the result, each in the form that its ending names.
    pub outputs: Vec<PathBuf>,
    pub presentation: Presentation,
    pub certificate: Option<Place>,
    /// Whether to check the proof as the search goes.
    pub check: bool,
    /// The file to save the search to, and to resume it from.
    pub checkpoint: Option<PathBuf>,
    pub checkpoint_interval: Duration,
}

/// A job that has passed every check that needs no instance.
pub struct Ready {
    job: SolveJob,
    title: String,
    underlay: Underlay,
    files: Files,
    outputs: Vec<(Output, Destination)>,
    proving: Proving,
}

impl SolveJob {
    /// Checks the settings and the outputs, before the instance is read. `files` are those of the instance.
    pub fn check(mut self, mut files: Files) -> Result<Ready> {
        self.options = self.options.given(self.top, Options::top);
        self.options.validate()?;
        self.question.validate()?;
        if self.top.is_some_and(|top| top > 1) {
            self.question.allow_ranking(self.check || self.certificate.is_some())?;
        }
        if let Some(cause) = self.conflict() {
            return Err(Error::input(cause));
        }
        let (title, underlay) = (files.title(), self.presentation.underlay()?);
        files = files.reading(self.presentation.background.as_deref());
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
        let outputs = files.results(&self.outputs, self.analysis == Analysis::Solve)?;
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
        Ok(Ready { job: self, title, underlay, files, outputs, proving })
    }

    /// Whether an input without opening costs will do, even without a limit on the count.
    pub fn may_open_free(&self) -> bool {
        self.question.objective != Objective::Cost || matches!(self.analysis, Analysis::Sweep(_))
    }

    /// Why these settings cannot go together.
    fn conflict(&self) -> Option<&'static str> {
        let has_proof_or_state = self.certificate.is_some() || self.check || self.checkpoint.is_some();
        if self.analysis != Analysis::Solve && (has_proof_or_state || self.compare.is_some()) {
            return Some("a certificate, a check, a checkpoint or a comparison is of one solve, and not of a series");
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
    /// The sites that it opens, and its assignment if it has one.
    fn read(&self, instance: &Instance) -> Result<(Vec<Site>, Option<Assignment>)> {
        match self {
            Self::Sites(sites) => Ok((sites.clone(), None)),
            Self::Served(sites, assignment) => Ok((sites.clone(), Some(assignment.clone()))),
            Self::Plan(place) => {
                let plan = read_plan(place, instance)?;
                Ok((plan.open().to_vec(), plan.stated_assignment().cloned()))
            }
        }
    }

    /// Its sites as they have been read, or the name of a file whose plan is not feasible.
    fn feasible(&self, instance: &Instance, question: &Question, sites: Vec<Site>) -> Result<Vec<Site>> {
        let Self::Plan(place) = self else { return Ok(sites) };
        let name = place.path().map_or("-".into(), |path| path.to_string_lossy());
        let open = match question.is_plain() {
            true => Plan::new(instance, sites.clone()).map(|plan| plan.open().to_vec()).map_err(questions::Error::from),
            false => questions::check_plan(instance, question, &sites).map(|checked| checked.0.open),
        };
        match open {
            // With a single source, the sites are a hint.
            Err(questions::Error::Plan(PlanError::NeedsAssignment)) => Ok(sites),
            open => open.map_err(|cause| Error::Input(format!("cannot start from {name}: {cause}"))),
        }
    }
}

impl Ready {
    /// Takes today's sites as they have been read already, if the job compares with them.
    pub fn know_today(&mut self, sites: Vec<Site>) {
        if let Some(today) = &mut self.job.compare {
            *today = Start::Sites(sites);
        }
    }

    /// Searches, and writes the certificate or the checkpoints.
    pub fn run(self, loaded: Loaded, hooks: Hooks<impl FnMut(&Progress) -> ControlFlow<()>>) -> Result<Solved> {
        let Self { job, title, underlay, files, outputs, proving } = self;
        let (instance, question) = (&loaded.instance, &job.question);
        question.allow_instance(instance, job.top.unwrap_or(1))?;
        check_forms(&outputs, question, Some(instance))?;
        underlay.check(instance)?;
        let (mut start, mut start_assignment) = (None, None);
        if let Some(given) = &job.start {
            let (sites, assignment) = given.read(instance)?;
            (start, start_assignment) = (Some(given.feasible(instance, question, sites)?), assignment);
        }
        let today = job.compare.as_ref().map(|today| today.read(instance)).transpose()?.map(|today| today.0);
        // What keeps today's sites from being judged is better known before the search.
        today.as_ref().map(|today| questions::evaluate(&instance.without_capacities(), question, today)).transpose()?;

        let options = job.options.given(start, Options::start);
        let pipeline =
            Pipeline::new(instance, question, &options).watch(hooks.watch).given(hooks.executor, Pipeline::executor);
        let pipeline = pipeline.given(start_assignment, Pipeline::start_assignment);
        let mut unsaved = None;
        let findings = match job.analysis {
            Analysis::Solve => {
                let mut answer = proving.solve(instance, question, pipeline, hooks.begin, &mut unsaved)?;
                answer.top = job.top.or(answer.top);
                if let Some(today) = &today {
                    answer.compare(today)?;
                }
                Findings::Answer(answer)
            }
            Analysis::Sweep(counts) => {
                (hooks.begin)();
                Findings::Sweep(pipeline.sweep(counts)?)
            }
            Analysis::Sensitivity => {
                (hooks.begin)();
                Findings::Sensitivity(pipeline.sensitivity()?)
            }
        };
        let mut solved = Solved::new(loaded, findings);
        (solved.presentation, solved.underlay) = (job.presentation, underlay);
        (solved.title, solved.files, solved.outputs, solved.unsaved) = (title, files, outputs, unsaved);
        Ok(solved)
    }
}
