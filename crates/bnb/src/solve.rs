//! One search of one instance, as users of this crate ask for it.

use std::io::Write;
use std::ops::ControlFlow;
use std::time::Duration;

use model::{Instance, Plan, PlanError};

use crate::drivers::dispatch::Dispatcher;
use crate::drivers::driver::{Driver, Request};
use crate::options::Options;
use crate::outcome::{Outcome, Progress, SolveError};
use crate::shared::checkpoint::Checkpoint;

type ProgressCallback<'a> = Box<dyn FnMut(&Progress) -> ControlFlow<()> + 'a>;
type CheckpointCallback<'a> = Box<dyn FnMut(&Checkpoint) + 'a>;

/// Finds the cheapest plan and proves it so, unless a limit in `options` strikes first.
pub fn solve(instance: &Instance, options: &Options) -> Result<Outcome, SolveError> {
    Solve::new(instance, options).run()
}

/// A solve that can be watched and cancelled, certified, or saved and resumed.
///
/// ```
/// use std::ops::ControlFlow;
///
/// let instance = model::Instance::from_rows(&[3, 4], &[[1, 9], [5, 2]])?;
/// let mut certificate = Vec::new();
/// let outcome = bnb::Solve::new(&instance, &bnb::Options::new())
///     .watch(|progress| if progress.nodes > 1000 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
///     .certificate(&mut certificate)
///     .run()?;
/// assert_eq!(outcome.lower_bound, Some(10));
/// assert!(certificate.starts_with(b"tupik-certificate"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Solve<'a> {
    instance: &'a Instance,
    options: &'a Options,
    watch: Option<ProgressCallback<'a>>,
    certificate: Option<Box<dyn Write + Send + 'a>>,
    resumed: Option<Checkpoint>,
    save: Option<(Duration, CheckpointCallback<'a>)>,
    dispatcher: Option<Dispatcher<'a>>,
}

impl<'a> Solve<'a> {
    /// A solve that does what [`solve`] does, until more is asked of it.
    pub fn new(instance: &'a Instance, options: &'a Options) -> Self {
        Self { instance, options, watch: None, certificate: None, resumed: None, save: None, dispatcher: None }
    }

    /// Calls `watch` on the thread that runs the solve, about 20 times a second. `Break` cancels the
    /// solve, which then returns its best plan and bound as [`Status::Interrupted`](crate::Status::Interrupted).
    pub fn watch(self, watch: impl FnMut(&Progress) -> ControlFlow<()> + 'a) -> Self {
        Self { watch: Some(Box::new(watch)), ..self }
    }

    /// Streams a proof of the lower bound and of the ranks to `out`, for `tupik-check`.
    ///
    /// `out` is flushed just before each checkpoint is saved. A solve that resumes from that checkpoint writes the rest
    /// of the same certificate, in place of all that came after the flush.
    pub fn certificate(self, out: impl Write + Send + 'a) -> Self {
        Self { certificate: Some(Box::new(out)), ..self }
    }

    /// Goes on from a checkpoint of the same instance and restrictions, on any number of threads.
    pub fn resume(self, checkpoint: Checkpoint) -> Self {
        Self { resumed: Some(checkpoint), ..self }
    }

    /// Calls `save` at this interval, and when the solve ends for any reason.
    pub fn checkpoints(self, interval: Duration, save: impl FnMut(&Checkpoint) + 'a) -> Self {
        Self { save: Some((interval, Box::new(save))), ..self }
    }

    /// Has all tasks run elsewhere. The number of threads is then the number of tasks under way.
    #[doc(hidden)]
    pub fn dispatcher(self, dispatcher: Dispatcher<'a>) -> Self {
        Self { dispatcher: Some(dispatcher), ..self }
    }

    /// Runs the solve until the optimum is proved, a limit strikes or the watcher cancels it.
    pub fn run(mut self) -> Result<Outcome, SolveError> {
        let driver = Driver::new(self.options)?;
        if let Some(start) = &self.options.start
            && let Err(error) = Plan::new(self.instance, start.iter().copied())
            && error != PlanError::NeedsAssignment
        {
            return Err(SolveError::Start(error));
        }
        let request = Request {
            is_decisive: true,
            start: self.options.start.clone(),
            certificate: self.certificate.as_mut().map(|out| out as &mut (dyn Write + Send)),
            resumed: self.resumed.as_ref(),
            checkpoints: self.save.as_mut().map(|(interval, save)| (*interval, save as &mut dyn FnMut(&Checkpoint))),
            dispatcher: self.dispatcher,
            ..Request::default()
        };
        let mut watch = self.watch.unwrap_or_else(|| Box::new(|_| ControlFlow::Continue(())));
        driver.search(self.instance, request, &mut watch)
    }
}
