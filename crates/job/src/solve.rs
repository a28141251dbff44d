//! A solve: its settings and outputs are checked before anything is read, and then it searches.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Duration;

use bnb::{Options, Progress, Solve};
use formats::report::Form;
use formats::{CheckpointFile, Destination, Given, Loaded};
use model::{Instance, Plan, Site};
use signals::Stream;

use crate::error::{Error, Result};
use crate::files::{Files, Place, cannot_write};
use crate::host::Hooks;
use crate::solved::Solved;
use crate::verify::read_plan;

/// A time as the user gave it, unless it is negative or no number.
pub fn seconds(seconds: f64) -> Option<Duration> {
    (seconds >= 0.0).then(|| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// The plan to begin from.
pub enum Start {
    Sites(Vec<Site>),
    Plan(Place),
}

/// What is asked of a solve.
pub struct SolveJob {
    pub options: Options,
    /// How many plans to rank.
    pub top: Option<usize>,
    pub start: Option<Start>,
    /// Files for the plan, each in the form that its ending names.
    pub outputs: Vec<PathBuf>,
    pub certificate: Option<Place>,
    pub checkpoint: Option<PathBuf>,
    pub checkpoint_interval: Duration,
}

/// A job that has passed every check that needs no instance.
pub struct Ready {
    job: SolveJob,
    files: Files,
    outputs: Vec<(Form, Destination)>,
    certificate: Option<Destination>,
    checkpoint: Option<Destination>,
}

impl SolveJob {
    /// `files` are those of the instance.
    pub fn check(mut self, mut files: Files) -> Result<Ready> {
        self.options = self.options.given(self.top, Options::top);
        self.options.validate()?;
        if let Some(cause) = self.conflict() {
            return Err(Error::input(cause));
        }
        if let Some(Start::Plan(place)) = &self.start {
            files = files.reading(place.path());
        }
        if self.certificate == Some(Place::Standard) {
            files.standard_output()?;
        }
        let certificate = self.certificate.as_ref().and_then(Place::path).map(|path| files.output(path)).transpose()?;
        let checkpoint = self.checkpoint.as_ref().map(|path| files.output(path)).transpose()?;
        if let Some(stream) = checkpoint.as_ref().filter(|file| file.is_stream()) {
            return Err(cannot_write(stream.path(), "a checkpoint is read again, so it must be a file"));
        }
        Ok(Ready { outputs: files.plans(&self.outputs)?, job: self, files, certificate, checkpoint })
    }

    /// Why these settings cannot go together.
    fn conflict(&self) -> Option<&'static str> {
        let certificate = self.certificate.as_ref()?;
        if self.top > Some(1) {
            Some("a certificate cannot cover ranked plans; ask for --certificate or --top, not both")
        } else if self.checkpoint.is_some() {
            Some("a run with checkpoints cannot be certified; ask for --certificate or --checkpoint, not both")
        } else if *certificate == Place::Standard && io::stdout().is_terminal() {
            Some("a certificate is not for a terminal; pipe it into `tupik verify INSTANCE --certificate -`")
        } else {
            None
        }
    }
}

impl Start {
    fn sites(self, instance: &Instance) -> Result<Vec<Site>> {
        let place = match self {
            Self::Sites(sites) => return Ok(sites),
            Self::Plan(place) => place,
        };
        let name = place.path().map_or("-".into(), |path| path.to_string_lossy());
        let plan = Plan::new(instance, read_plan(&place, instance)?.open().to_vec());
        Ok(plan.map_err(|cause| Error::Input(format!("cannot start from {name}: {cause}")))?.open().to_vec())
    }
}

impl Ready {
    /// Searches, and writes the certificate or the checkpoints.
    pub fn run(self, loaded: Loaded, hooks: Hooks<impl FnMut(&Progress) -> ControlFlow<()>>) -> Result<Solved> {
        let (Self { job, files, outputs, certificate, checkpoint }, instance) = (self, &loaded.instance);
        for (form, file) in &outputs {
            form.suits(instance).map_err(|cause| cannot_write(file.path(), cause))?;
        }
        let start = job.start.map(|start| start.sites(instance)).transpose()?;
        let (options, mut unsaved) = (job.options.given(start, Options::start), None);
        let checkpoint = checkpoint.map(|destination| CheckpointFile::new(destination, instance));
        let mut solve = Solve::new(instance, &options).watch(hooks.watch);
        if let Some(courier) = hooks.courier {
            solve = solve.courier(courier);
        }
        if let Some(file) = &checkpoint {
            solve = file.attach(solve, job.checkpoint_interval, &mut unsaved)?;
        }
        (hooks.begin)();
        let outcome = match (&certificate, job.certificate) {
            (Some(file), _) => formats::certify(solve, file)??,
            (None, Some(_)) => solve.certificate(raw_stdout().map_err(bnb::SolveError::Certificate)?).run()?,
            (None, None) => solve.run()?,
        };
        Ok(Solved { loaded, outcome, top: job.top, files, outputs, unsaved })
    }
}

/// Standard output without its search for line ends, which binary data has no use for.
fn raw_stdout() -> io::Result<impl Write + Send> {
    #[cfg(unix)]
    let owned = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let owned = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    owned.map(File::from).map(Stream)
}
