//! `tupik sweep` and `tupik sensitivity`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use job::{Analysis, SolveJob};

use super::exit::Exit;
use super::search::Search;
use super::signals::Signals;

#[derive(Debug, Args)]
pub(crate) struct Series {
    /// Write a report to a .html or .xlsx file, or the result to .json or .csv; may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    search: Search,
}

#[derive(Debug, Args)]
pub(crate) struct Sweep {
    /// The numbers of open sites, both ends included, as in 1..20
    #[arg(long, value_name = "FROM..TO", value_parser = counts, conflicts_with_all = ["min_sites", "max_sites"])]
    counts: RangeInclusive<usize>,
    #[command(flatten)]
    series: Series,
}

fn counts(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let ends = first.trim().parse().ok().zip(last.trim().parse().ok());
    let counts = ends.map(|(first, last)| first..=last).filter(|counts| !counts.is_empty());
    counts.ok_or("expected the fewest and the most sites, as in 1..20")
}

impl Series {
    pub(crate) fn run(&self, analysis: Analysis, signals: &Signals) -> Result<Exit> {
        self.search.run(SolveJob { analysis, outputs: self.output.clone(), ..SolveJob::default() }, signals)
    }
}

impl Sweep {
    pub(crate) fn run(&self, signals: &Signals) -> Result<Exit> {
        self.series.run(Analysis::Sweep(self.counts.clone()), signals)
    }
}
