//! `tupik solve`.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use bnb::{Solve, Status};
use clap::Args;
use formats::report::{Form, Report};
use formats::{CheckpointFile, Destination};
use model::Plan;

use crate::certificate::Certificate;
use crate::exit::{self, Exit};
use crate::limits::{self, Limits};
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
    /// Write a proof for `tupik verify`; with -, the result goes to standard error
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Save the search here as it runs and when it stops, and resume from here if the file exists
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// The time between saves
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = limits::seconds, requires = "checkpoint")]
    checkpoint_interval: Duration,
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    limits: Limits,
}

impl Arguments {
    /// The files that must not be written.
    fn inputs(&self) -> Vec<&Path> {
        self.source.paths().into_iter().chain(self.start.as_deref()).collect()
    }

    /// Refuses what cannot go together, before anything is read.
    fn check(&self) -> Result<()> {
        if self.certificate.is_some() && self.top > Some(1) {
            bail!("a certificate cannot cover ranked plans; ask for --certificate or --top, not both");
        }
        if self.certificate.is_some() && self.checkpoint.is_some() {
            bail!("a run with checkpoints cannot be certified; ask for --certificate or --checkpoint, not both");
        }
        let kept = self.certificate.as_ref().or(self.checkpoint.as_ref());
        if let Some(path) = self.output.iter().chain(&self.plot).find(|&path| Some(path) == kept) {
            bail!("{} is named for two outputs", path.display());
        }
        Ok(())
    }

    fn files(&self) -> Result<Vec<(Form, Destination)>> {
        let inputs = self.inputs();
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
    arguments.check()?;
    let (files, inputs) = (arguments.files()?, arguments.inputs());
    let certificate = arguments.certificate.as_ref().map(|path| Certificate::new(path, &inputs)).transpose()?;
    let checkpoint = arguments.checkpoint.as_ref().map(|path| output::destination(path, &inputs)).transpose()?;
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

    let (mut display, mut unsaved) = (Display::new(instance), None);
    let checkpoint = checkpoint.map(|destination| CheckpointFile::new(destination, instance));
    let mut solve = Solve::new(instance, &options).watch(move |progress| {
        display.show(progress);
        signals.received().map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
    });
    if let Some(file) = &checkpoint {
        solve = file.attach(solve, arguments.checkpoint_interval, &mut unsaved)?;
    }
    signals.defer();
    let outcome = match &certificate {
        Some(certificate) => certificate.prove(solve)?,
        None => solve.run()?,
    };
    let report = arguments.top.into_iter().fold(Report::new(instance, &outcome)?, Report::top);
    let saved = save(&report, &files, outcome.best().is_some()) & output::all_written(unsaved.into_iter().map(Err));
    signals.resume();

    if let Some(warning) = outcome.best().and_then(|plan| loaded.capacity_warning(plan)) {
        exit::tell(format_args!("warning: {warning}"));
    }
    let text = if arguments.json { report.json() } else { report.summary() };
    match certificate {
        Some(Certificate::Piped) => exit::tell(text.trim_end()),
        _ => exit::print(&text)?,
    }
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
