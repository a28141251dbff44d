//! The arguments that name an instance, for every command that reads one.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::{Args, ValueEnum};
use formats::{Format, Input, Loaded, ReadOptions};
use model::Decimal;

use crate::exit;

#[derive(Debug, Args)]
pub(crate) struct Source {
    /// The instance file, gzipped or not, or - for standard input
    instance: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

/// How to read instance files.
#[derive(Debug, Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct Reading {
    /// The format, if it is not to be recognised from the content
    #[arg(long)]
    format: Option<FormatName>,
    /// The encoding of text that is not Unicode, such as windows-1251
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// One opening cost for every site
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    opening_cost: Option<Decimal>,
    /// The cost of one unit of demand over one unit of distance (km for lat, lon) [default: 1]
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    cost_per_distance: Option<Decimal>,
    #[command(flatten)]
    restrictions: Restrictions,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Restrictions")]
struct Restrictions {
    /// Sites that must be open
    #[arg(long, value_name = "A,B")]
    open: Vec<String>,
    /// Sites that must stay closed
    #[arg(long, value_name = "A,B")]
    close: Vec<String>,
    /// Open at least so many sites
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    min_sites: Option<usize>,
    /// Open at most so many sites
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    max_sites: Option<usize>,
    /// Forbid longer links (km for lat, lon)
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    max_distance: Option<f64>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum FormatName {
    Orlib,
    Simple,
    Pmed,
    Tsplib,
}

impl Source {
    pub(crate) fn load(&self) -> Result<Loaded> {
        self.reading.load(&self.instance)
    }

    /// The files that are read, which no output may replace. Standard input is not among them.
    #[allow(dead_code, reason = "for the commands that write files")]
    pub(crate) fn paths(&self) -> Vec<&Path> {
        [self.instance.as_path()].into_iter().filter(|path| !is_standard_input(path)).collect()
    }
}

impl Reading {
    /// Reads the instance at a path, where `-` is standard input.
    pub(crate) fn load(&self, path: &Path) -> Result<Loaded> {
        Ok(announce(self.options().read(input(path)?)?))
    }

    fn options(&self) -> ReadOptions {
        let format = self.format.map(|name| match name {
            FormatName::Orlib => Format::OrLibrary,
            FormatName::Simple => Format::Simple,
            FormatName::Pmed => Format::PMedian,
            FormatName::Tsplib => Format::Tsplib,
        });
        let mut options = format.into_iter().fold(ReadOptions::new(), ReadOptions::format);
        options = self.encoding.iter().fold(options, ReadOptions::encoding);
        options = self.opening_cost.into_iter().fold(options, ReadOptions::opening_cost);
        options = self.cost_per_distance.into_iter().fold(options, ReadOptions::cost_per_distance);
        let restrictions = &self.restrictions;
        options = restrictions.open.iter().fold(options, ReadOptions::open);
        options = restrictions.close.iter().fold(options, ReadOptions::close);
        options = restrictions.min_sites.into_iter().fold(options, ReadOptions::min_sites);
        options = restrictions.max_sites.into_iter().fold(options, ReadOptions::max_sites);
        restrictions.max_distance.into_iter().fold(options, ReadOptions::max_distance)
    }
}

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn input(path: &Path) -> Result<Input> {
    Ok(if is_standard_input(path) { Input::new(io::stdin().lock(), "standard input") } else { Input::open(path) }?)
}

fn announce(loaded: Loaded) -> Loaded {
    loaded.warnings.iter().for_each(|warning| exit::tell(format_args!("warning: {warning}")));
    log::info!("read {} sites and {} clients", loaded.instance.site_count(), loaded.instance.client_count());
    loaded
}
