//! `tupik solve`.

use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::{Context, Result};
use bnb::Status;
use clap::Args;
use formats::Destination;
use formats::report::{Form, Report};
use model::Plan;

use crate::exit::{self, Exit};
use crate::limits::Limits;
use crate::progress::Display;
use crate::signals::Signals;
use crate::source::Source;
use crate::{output, verify};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// Print one JSON object instead of a summary
    #[arg(long)]
    json: bool,
    /// Write the plan to a .json, .csv, .opt or .geojson file; may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Draw a map of the plan, if the instance has coordinates
    #[arg(long, value_name = "FILE.svg", value_parser = output::svg_path)]
    plot: Option<PathBuf>,
    /// Find the K cheapest sets of open sites
    #[arg(long, value_name = "K")]
    top: Option<usize>,
    /// Begin from this plan: a .json, .csv or .opt file of solve, or a list of open sites
    #[arg(long, value_name = "PLAN")]
    start: Option<PathBuf>,
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    limits: Limits,
}

impl Arguments {
    fn files(&self) -> Result<Vec<(Form, Destination)>> {
        let mut inputs = self.source.paths();
        inputs.extend(self.start.as_deref());
        let file = |path: &PathBuf| {
            let unknown =
                || format!("cannot write {}: the name must end in .json, .csv, .opt or .geojson", path.display());
            Ok((Form::of_path(path).with_context(unknown)?, output::destination(path, &inputs)?))
        };
        self.output.iter().chain(&self.plot).map(file).collect()
    }
}

pub(crate) fn run(arguments: &Arguments, signals: &Signals) -> Result<Exit> {
    let mut options = arguments.limits.options()?.top(arguments.top.unwrap_or(1));
    options.validate()?;
    let files = arguments.files()?;
    let loaded = arguments.source.load()?;
    let instance = &loaded.instance;
    for (form, file) in &files {
        form.suits(instance).with_context(|| format!("cannot write {}", file.path().display()))?;
    }
    if let Some(path) = &arguments.start {
        let open = verify::read_plan(path, instance)?.open().to_vec();
        let start = Plan::new(instance, open).with_context(|| format!("cannot start from {}", path.display()))?;
        options = options.start(start.open().iter().copied());
    }

    signals.defer();
    let mut display = Display::new(instance);
    let outcome = bnb::solve_watched(instance, &options, move |progress| {
        display.show(progress);
        signals.received().map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
    })?;
    let report = arguments.top.into_iter().fold(Report::new(instance, &outcome)?, Report::top);
    let saved = save(&report, &files, outcome.best().is_some());
    signals.resume();

    if let Some(warning) = outcome.best().and_then(|plan| loaded.capacity_warning(plan)) {
        exit::tell(format_args!("warning: {warning}"));
    }
    exit::print(&if arguments.json { report.json() } else { report.summary() })?;
    Ok(signals.received().unwrap_or(match outcome.status {
        Status::Infeasible => Exit::Rejected,
        _ if saved => Exit::Done,
        _ => Exit::BadInput,
    }))
}

/// Writes the files, and says whether no write failed.
fn save(report: &Report, files: &[(Form, Destination)], has_plan: bool) -> bool {
    output::all_written(files.iter().map(|&(form, ref file)| {
        if !has_plan {
            exit::tell(format_args!("warning: there is no plan, so {} is not written", file.path().display()));
            return Ok(());
        }
        if let Some(warning) = report.warning(form) {
            exit::tell(format_args!("warning: {warning}"));
        }
        file.write(|out| report.write(form, out))
    }))
}
