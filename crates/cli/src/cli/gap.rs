//! `tupik gap`: measures heuristics against the optimum, on several instances at once.

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use bnb::Options;
use clap::Args;
use formats::Given;
use job::{Files, Source};
use study::{Attempt, Form, Measurement, PlanFolder, Study, StudyError};

use super::exit::{self, Exit};
use super::progress;
use super::signals::Signals;
use super::source::{self, Reading};
use super::values::{seconds, svg_path};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// Instance files, or folders of them; solution files are skipped
    #[arg(value_name = "INSTANCE", required = true)]
    paths: Vec<PathBuf>,
    /// Also measure your own heuristic, from a folder of plans named after the instances; may be repeated
    #[arg(long, value_name = "NAME=FOLDER", value_parser = heuristic)]
    heuristic: Vec<(String, PathBuf)>,
    /// Count the share of gaps up to this fraction
    #[arg(long, value_name = "FRACTION", default_value_t = 0.06, allow_negative_numbers = true)]
    threshold: f64,
    /// The number of threads, shared among the instances [default: all]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Stop each proof after this long, and give its gaps as intervals
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Stop each proof after so many nodes, likewise
    #[arg(long, value_name = "N")]
    node_limit: Option<u64>,
    #[command(flatten)]
    outputs: OutputFlags,
    #[command(flatten)]
    reading: Reading,
}

// What to print and to save.
#[derive(Debug, Args)]
#[command(next_help_heading = "Output")]
struct OutputFlags {
    /// Print one JSON object
    #[arg(long, group = "form")]
    json: bool,
    /// Print CSV
    #[arg(long, group = "form")]
    csv: bool,
    /// Print Markdown tables
    #[arg(long, group = "form")]
    markdown: bool,
    /// Print LaTeX tables
    #[arg(long, group = "form")]
    latex: bool,
    /// Print the summary alone; files still get every instance
    #[arg(long)]
    summary: bool,
    /// Also write a .json, .csv, .md, .tex or .txt file; may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Draw the distribution of true gaps beside that of the guarantee δ
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,
}

/// Reads `NAME=FOLDER`, or a folder that gives its own name.
fn heuristic(text: &str) -> Result<(String, PathBuf), &'static str> {
    let own_name = || Some((Path::new(text).file_name()?.to_str()?, text));
    let parts = text.split_once('=').or_else(own_name).filter(|(name, folder)| !name.is_empty() && !folder.is_empty());
    parts
        .map(|(name, folder)| (name.to_owned(), folder.into()))
        .ok_or("expected NAME=FOLDER, as in greedy=plans/greedy")
}

impl OutputFlags {
    fn form(&self) -> Form {
        let flags = [
            (self.json, Form::Json),
            (self.csv, Form::Csv),
            (self.markdown, Form::Markdown),
            (self.latex, Form::Latex),
        ];
        flags.into_iter().find(|&(is_given, _)| is_given).map_or(Form::Text, |(_, form)| form)
    }
}

impl Arguments {
    /// The study, and how many instances to work on at once.
    fn study(&self, instances: usize) -> Result<(Study, usize)> {
        let threads = self.threads.unwrap_or_else(|| thread::available_parallelism().map_or(1, NonZero::get));
        Options::new().threads(threads).validate()?;
        let workers = threads.min(instances);
        let options = Options::new()
            .threads(threads / workers)
            .given(self.time_limit, Options::time_limit)
            .given(self.node_limit, Options::node_limit);
        let names = self.heuristic.iter().map(|(name, _)| name);
        Ok((Study::new().options(options).threshold(self.threshold).given(names, Study::heuristic), workers))
    }
}

pub(crate) fn run(arguments: &Arguments, signals: &Signals) -> Result<Exit> {
    signals.conclude(measure_all(arguments, signals))
}

/// Measures every instance, and prints and saves the rows that are done.
fn measure_all(arguments: &Arguments, signals: &Signals) -> Result<Exit> {
    let plan_paths: Vec<PathBuf> = arguments.heuristic.iter().map(|(_, folder)| folder.clone()).collect();
    let paths = study::find_instances(&arguments.paths, &plan_paths);
    ensure!(!paths.is_empty(), "found no instance; solution files and hidden files are skipped");
    let (study, workers) = arguments.study(paths.len())?;
    let mut results = study.results()?;
    let folders = plan_paths.iter().map(|folder| PlanFolder::new(folder, &paths)).collect::<Result<Vec<_>, _>>()?;
    let inputs = paths.iter().map(PathBuf::as_path).chain(folders.iter().flat_map(PlanFolder::paths));
    let outputs: Vec<_> = arguments.outputs.output.iter().chain(&arguments.outputs.plot).cloned().collect();
    let files = Files::default().reading(inputs).studies(&outputs)?;

    let stop = || signals.received();
    let measure = |path: &Path| -> Result<Measurement> {
        let instance =
            source::load(&Source::Whole(path.as_os_str().to_owned().into()), &arguments.reading.options())?.instance;
        // Signals wait only from here on: before, there was nothing to keep, and standard input could block.
        signals.defer();
        let mut folders = folders.iter();
        let plans = |_: &str| folders.next().map_or(Attempt::Missing, |folder| folder.attempt(path, &instance));
        Ok(study.measure(&instance, plans, &stop)?)
    };
    for (path, measured) in paths.iter().zip(in_parallel(&paths, workers, stop, measure)?) {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let (folder, name) = (folder.to_string_lossy(), path.file_name().unwrap_or_default().to_string_lossy());
        match measured {
            Some(Ok(measured)) => results.push(&folder, &name, measured),
            Some(Err(error)) if !matches!(error.downcast_ref(), Some(StudyError::Interrupted)) => {
                results.push_failure(&folder, &name, format!("{error:#}"));
            }
            _ => results.push_unfinished(),
        }
    }
    let saved = exit::all_written(job::save_study(&results, &files));

    let form = arguments.outputs.form();
    exit::print(&if arguments.outputs.summary { results.render_summary(form) } else { results.render(form) })?;
    for problem in results.problems() {
        exit::warn(&problem);
    }
    Ok(if saved && results.summary().failed == 0 { Exit::Done } else { Exit::BadInput })
}

/// The result of `work` for each path, unless it was not begun when `stop` first said so.
fn in_parallel<T: Send + Sync>(
    paths: &[PathBuf],
    workers: usize,
    stop: impl Fn() -> bool + Sync,
    work: impl Fn(&Path) -> T + Sync,
) -> Result<Vec<Option<T>>> {
    let (next, bar) = (AtomicUsize::new(0), progress::bar(paths.len()));
    let results: Vec<OnceLock<T>> = paths.iter().map(|_| OnceLock::new()).collect();
    let worker = || {
        while !stop() {
            let place = next.fetch_add(1, Relaxed);
            let Some(path) = paths.get(place) else { break };
            results[place].get_or_init(|| work(path));
            bar.inc(1);
        }
    };
    let started = thread::scope(|scope| {
        (0..workers).try_for_each(|_| thread::Builder::new().spawn_scoped(scope, worker).map(drop))
    });
    bar.finish_and_clear();
    started.context("cannot start the threads")?;
    Ok(results.into_iter().map(OnceLock::into_inner).collect())
}
