//! The arguments that name an instance, for every command that reads one.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use formats::{Coordinates, DecimalMark, Format, Input, Loaded, ReadOptions, Rows};
use model::{Decimal, Rounding};

use crate::exit;

#[derive(Debug, Args)]
pub(crate) struct Source {
    /// The instance: a table (CSV, TSV, .xlsx), JSON or a benchmark file, or - for standard input
    #[arg(required_unless_present_any = ["sites", "clients", "costs"], conflicts_with_all = ["sites", "clients", "costs"])]
    instance: Option<PathBuf>,
    /// A table of sites: id, opening_cost, and optionally status and coordinates
    #[arg(long, value_name = "FILE", requires = "clients", help_heading = "Input")]
    sites: Option<PathBuf>,
    /// A table of clients: id, and optionally demand and coordinates
    #[arg(long, value_name = "FILE", requires = "sites", help_heading = "Input")]
    clients: Option<PathBuf>,
    /// A table of the allowed links: site, client, cost [default: costs follow from coordinates]
    #[arg(long, value_name = "FILE", requires = "sites", help_heading = "Input")]
    costs: Option<PathBuf>,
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
    /// The decimal mark of tables, if their numbers do not show it
    #[arg(long, value_name = "MARK")]
    decimal: Option<MarkName>,
    /// The sheet of a workbook that has several tables
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// What the rows of a matrix are, if it has neither opening costs nor demands
    #[arg(long, value_name = "WHAT")]
    rows: Option<RowsName>,
    /// The coordinates to use, if the tables have both kinds
    #[arg(long, value_name = "KIND")]
    coordinates: Option<CoordinatesName>,
    /// One opening cost for every site
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    opening_cost: Option<Decimal>,
    /// The cost of one unit of demand over one unit of distance (km for lat, lon) [default: 1]
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    cost_per_distance: Option<Decimal>,
    /// How distances from coordinates become whole numbers [default: as the format says]
    #[arg(long, value_name = "HOW")]
    rounding: Option<RoundingName>,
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
    /// Open at most so many sites; with no opening costs anywhere, opening is then free
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    max_sites: Option<usize>,
    /// Forbid longer links (km for lat, lon)
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    max_distance: Option<f64>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum FormatName {
    #[value(aliases = ["csv", "tsv", "xlsx"])]
    Table,
    Matrix,
    Points,
    Json,
    Orlib,
    Simple,
    Pmed,
    Tsplib,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum MarkName {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum RowsName {
    Sites,
    Clients,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum CoordinatesName {
    Xy,
    Latlon,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum RoundingName {
    None,
    Nearest,
    Floor,
    Ceil,
}

impl Source {
    pub(crate) fn load(&self) -> Result<Loaded> {
        self.load_with(&self.reading.options())
    }

    /// For checking a plan or a certificate, which brings its own count.
    pub(crate) fn load_before_count(&self) -> Result<Loaded> {
        self.load_with(&self.reading.options().count_follows(true))
    }

    fn load_with(&self, options: &ReadOptions) -> Result<Loaded> {
        let (sites, clients) = match (&self.instance, &self.sites, &self.clients) {
            (Some(instance), ..) => return Ok(announce(options.read(input(instance)?)?)),
            (None, Some(sites), Some(clients)) => (sites, clients),
            _ => bail!("give an instance, or both --sites and --clients"),
        };
        // A file that serves twice is read once, since it may be a pipe.
        let mut inputs = HashMap::new();
        for path in [sites, clients].into_iter().chain(&self.costs) {
            if !inputs.contains_key(path) {
                inputs.insert(path, input(path)?);
            }
        }
        let links = self.costs.as_ref().map(|costs| &inputs[costs]);
        Ok(announce(options.read_tables(&inputs[sites], &inputs[clients], links)?))
    }

    /// The files that are read, which no output may replace. Standard input is not among them.
    pub(crate) fn paths(&self) -> Vec<&Path> {
        let paths = [&self.instance, &self.sites, &self.clients, &self.costs].into_iter().flatten();
        paths.map(PathBuf::as_path).filter(|path| !is_standard_input(path)).collect()
    }
}

impl Reading {
    /// Reads the instance at a path, where `-` is standard input.
    pub(crate) fn load(&self, path: &Path) -> Result<Loaded> {
        Ok(announce(self.options().read(input(path)?)?))
    }

    pub(crate) fn options(&self) -> ReadOptions {
        let format = self.format.map(|name| match name {
            FormatName::Table => Format::Table,
            FormatName::Matrix => Format::Matrix,
            FormatName::Points => Format::Points,
            FormatName::Json => Format::Json,
            FormatName::Orlib => Format::OrLibrary,
            FormatName::Simple => Format::Simple,
            FormatName::Pmed => Format::PMedian,
            FormatName::Tsplib => Format::Tsplib,
        });
        let mark = self.decimal.map(|name| match name {
            MarkName::Point => DecimalMark::Point,
            MarkName::Comma => DecimalMark::Comma,
        });
        let rows = self.rows.map(|name| match name {
            RowsName::Sites => Rows::Sites,
            RowsName::Clients => Rows::Clients,
        });
        let coordinates = self.coordinates.map(|name| match name {
            CoordinatesName::Xy => Coordinates::Planar,
            CoordinatesName::Latlon => Coordinates::Geographic,
        });
        let rounding = self.rounding.map(|name| match name {
            RoundingName::None => Rounding::None,
            RoundingName::Nearest => Rounding::Nearest,
            RoundingName::Floor => Rounding::Floor,
            RoundingName::Ceil => Rounding::Ceil,
        });
        let mut options = format.into_iter().fold(ReadOptions::new(), ReadOptions::format);
        options = self.encoding.iter().fold(options, ReadOptions::encoding);
        options = mark.into_iter().fold(options, ReadOptions::decimal_mark);
        options = self.sheet.iter().fold(options, ReadOptions::sheet);
        options = rows.into_iter().fold(options, ReadOptions::rows);
        options = coordinates.into_iter().fold(options, ReadOptions::coordinates);
        options = self.opening_cost.into_iter().fold(options, ReadOptions::opening_cost);
        options = self.cost_per_distance.into_iter().fold(options, ReadOptions::cost_per_distance);
        options = rounding.into_iter().fold(options, ReadOptions::rounding);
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
