//! What `solve`, `sweep` and `sensitivity` share: their arguments, and running their job.

use std::ops::ControlFlow;

use anyhow::Result;
use bnb::{Progress, Status};
use clap::Args;
use job::{Analysis, Hooks, Place, SolveJob, Start};

use super::exit::{self, Exit};
use super::limits::Limits;
use super::presentation::ReportFlags;
use super::progress::Display;
use super::question::QuestionFlags;
use super::signals::Signals;
use super::source::Source;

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
    #[command(flatten)]
    report: ReportFlags,
}

impl Search {
    /// Runs the job with these arguments' question and limits.
    pub(crate) fn run(&self, job: SolveJob, signals: &Signals) -> Result<Exit> {
        // A series compares nothing, but may keep some of today's sites.
        let compares = job.analysis == Analysis::Solve || self.source.keep.is_none();
        let compare = self.source.compare.clone().filter(|_| compares).map(Start::Plan);
        let job = SolveJob { question: self.asked.question(), options: self.limits.options(), compare, ..job };
        signals.conclude(self.search(SolveJob { presentation: self.report.presentation(), ..job }, signals))
    }

    fn search(&self, job: SolveJob, signals: &Signals) -> Result<Exit> {
        let (may_open_free, stdout_is_taken) = (job.may_open_free(), job.certificate == Some(Place::Standard));
        let files = if job.compare.is_some() { self.source.places()?.files() } else { self.source.files()? };
        let mut ready = job.check(files)?;
        let (loaded, today) = self.source.load_with_kept(may_open_free)?;
        if let Some(today) = today {
            ready.know_today(today);
        }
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
