//! What `solve`, `sweep` and `sensitivity` share: their arguments, and running their job.

use std::ops::ControlFlow;

use anyhow::Result;
use bnb::{Progress, Status};
use clap::Args;
use job::{Hooks, Place, SolveJob};

use super::exit::{self, Exit};
use super::limits::Limits;
use super::progress::Display;
use super::question::QuestionFlags;
use super::signals::Signals;
use super::source::{self, Source};

#[derive(Debug, Args)]
pub(crate) struct Search {
    /// Print one JSON object instead of a summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    asked: QuestionFlags,
    #[command(flatten)]
    limits: Limits,
}

impl Search {
    /// Runs the job with these arguments' question and limits.
    pub(crate) fn run(&self, job: SolveJob, signals: &Signals) -> Result<Exit> {
        let job = SolveJob { question: self.asked.question(), options: self.limits.options(), ..job };
        signals.conclude(self.search(job, signals))
    }

    fn search(&self, job: SolveJob, signals: &Signals) -> Result<Exit> {
        let (places, stdout_is_taken) = (self.source.places()?, job.certificate == Some(Place::Standard));
        let reading = self.source.reading.options().count_follows(job.may_open_free());
        let ready = job.check(places.files())?;
        let loaded = source::load(&places, &reading)?;
        let mut display = Display::new();
        let watch = move |progress: &Progress| {
            display.show(progress);
            if signals.received() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let mut solved = ready.run(loaded, Hooks { begin: &|| signals.defer(), watch, executor: None })?;
        let saved = exit::all_written(solved.write_outputs(&mut exit::warn));

        let texts = solved.texts();
        let text = if self.json { texts.json } else { texts.summary };
        if stdout_is_taken {
            exit::tell(text.trim_end());
        } else {
            exit::print(&text)?;
        }
        Ok(match solved.findings.status() {
            Status::Infeasible => Exit::Rejected,
            _ if saved => Exit::Done,
            _ => Exit::BadInput,
        })
    }
}
