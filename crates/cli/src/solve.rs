//! `tupik solve`.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use bnb::{Progress, Status};
use clap::Args;
use job::{Hooks, Place, SolveJob, Start};

use crate::exit::{self, Exit};
use crate::limits::Limits;
use crate::progress::Display;
use crate::signals::Signals;
use crate::source::Source;
use crate::values::{seconds, svg_path};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// Print one JSON object instead of a summary
    #[arg(long)]
    json: bool,
    /// Write the plan to a .json, .csv, .opt or .geojson file; may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Draw a map of the plan, if the instance has coordinates
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,
    /// Find the K cheapest sets of open sites
    #[arg(long, value_name = "K")]
    top: Option<usize>,
    /// Begin from this plan: a .json, .csv or .opt file of solve, or a list of open sites
    #[arg(long, value_name = "PLAN")]
    start: Option<Place>,
    /// Write a proof for `tupik verify`; with -, the result goes to standard error
    #[arg(long, value_name = "FILE")]
    certificate: Option<Place>,
    /// Save the search here as it runs and when it stops, and resume from here if the file exists
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// The time between saves
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds, requires = "checkpoint")]
    checkpoint_interval: Duration,
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    limits: Limits,
}

pub(crate) fn run(arguments: &Arguments, signals: &Signals) -> Result<Exit> {
    signals.conclude(solve(arguments, signals))
}

fn solve(arguments: &Arguments, signals: &Signals) -> Result<Exit> {
    let certificate = arguments.certificate.clone().map(Place::for_writing);
    let job = SolveJob {
        options: arguments.limits.options(),
        top: arguments.top,
        start: arguments.start.clone().map(Start::Plan),
        outputs: arguments.output.iter().chain(&arguments.plot).cloned().collect(),
        certificate: certificate.clone(),
        checkpoint: arguments.checkpoint.clone(),
        checkpoint_interval: arguments.checkpoint_interval,
    };
    let ready = job.check(arguments.source.places()?.files())?;
    let loaded = arguments.source.load()?;
    let mut display = Display::new(loaded.instance.unit());
    let watch = move |progress: &Progress| {
        display.show(progress);
        if signals.received() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let mut solved = ready.run(loaded, Hooks { begin: &|| signals.defer(), watch, courier: None })?;
    let (texts, failed) = solved.conclude(&mut exit::warn)?;
    let saved = exit::all_written(failed);

    let text = if arguments.json { texts.json } else { texts.summary };
    match certificate {
        Some(Place::Standard) => exit::tell(text.trim_end()),
        _ => exit::print(&text)?,
    }
    Ok(match solved.outcome.status {
        Status::Infeasible => Exit::Rejected,
        _ if saved => Exit::Done,
        _ => Exit::BadInput,
    })
}
