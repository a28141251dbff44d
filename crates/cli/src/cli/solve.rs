//! `tupik solve`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use job::{Place, SolveJob, Start};

use super::exit::Exit;
use super::search::Search;
use super::signals::Signals;
use super::values::{seconds, svg_path};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// Write the plan to a .json, .csv, .opt or .geojson file, or a report to .html or .xlsx; may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Draw a map of the plan, if the instance has coordinates
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,
    /// Find the K best sets of open sites, by cost or by cover
    #[arg(long, value_name = "K")]
    top: Option<usize>,
    /// Begin from this plan: a .json, .csv or .opt file of solve, or a list of open sites
    #[arg(long, value_name = "PLAN")]
    start: Option<Place>,
    /// Write a proof for `tupik verify`; with -, the result goes to standard error
    #[arg(long, value_name = "FILE")]
    certificate: Option<Place>,
    /// Check the proof as the search goes, whether or not it is kept
    #[arg(long)]
    check: bool,
    /// Save the search here as it runs and when it stops, and resume from here if the file exists
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// The time between saves
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds, requires = "checkpoint")]
    checkpoint_interval: Duration,
    #[command(flatten)]
    search: Search,
}

pub(crate) fn run(arguments: &Arguments, signals: &Signals) -> Result<Exit> {
    let job = SolveJob {
        top: arguments.top,
        start: arguments.start.clone().map(Start::Plan),
        outputs: arguments.output.iter().chain(&arguments.plot).cloned().collect(),
        certificate: arguments.certificate.clone().map(Place::for_writing),
        check: arguments.check,
        checkpoint: arguments.checkpoint.clone(),
        checkpoint_interval: arguments.checkpoint_interval,
        ..SolveJob::default()
    };
    arguments.search.run(job, signals)
}
