//! `tupik solve`.

use std::ops::ControlFlow;

use anyhow::Result;
use bnb::Status;
use clap::Args;
use formats::report;

use crate::exit::{self, Exit};
use crate::limits::Limits;
use crate::progress::Display;
use crate::signals::Signals;
use crate::source::Source;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// Print one JSON object instead of a summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    limits: Limits,
}

pub(crate) fn run(arguments: &Arguments, signals: &Signals) -> Result<Exit> {
    let options = arguments.limits.options()?;
    let loaded = arguments.source.load()?;
    let instance = &loaded.instance;

    signals.defer();
    let mut display = Display::new(instance);
    let outcome = bnb::solve_watched(instance, &options, move |progress| {
        display.show(progress);
        signals.received().map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
    })?;
    signals.resume();

    if let Some(warning) = outcome.best().and_then(|plan| loaded.capacity_warning(plan)) {
        exit::tell(format_args!("warning: {warning}"));
    }
    let write = if arguments.json { report::solve_json } else { report::solve_summary };
    exit::print(&write(instance, &outcome))?;
    Ok(signals.received().unwrap_or(if outcome.status == Status::Infeasible { Exit::Rejected } else { Exit::Done }))
}
