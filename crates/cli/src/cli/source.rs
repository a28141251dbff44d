//! The arguments that name an instance, for every command that reads one.

use anyhow::{Result, bail};
use clap::Args;
use formats::{Coordinates, DecimalMark, Format, Given, GroupCount, Loaded, ReadOptions, Rows};
use job::{Files, Place, names};
use model::{Decimal, Rounding, Site, Sourcing};

use super::exit;
use super::values::{named, role_and_name};

#[derive(Debug, Args)]
pub(crate) struct Source {
    /// The instance: a table (CSV, a workbook, GeoJSON, a shapefile, a GeoPackage), JSON or a benchmark file, or - for
    /// standard input
    #[arg(required_unless_present_any = ["sites", "clients", "costs"], conflicts_with = "costs")]
    instance: Option<Place>,
    /// A table of sites: id, and optionally opening_cost, status, capacity and coordinates
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    sites: Option<Place>,
    /// A table of clients: id, and optionally demand and coordinates
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    clients: Option<Place>,
    /// Links, a matrix or a router's reply [default: costs follow from coordinates]
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    costs: Option<Place>,
    #[command(flatten)]
    pub(crate) reading: Reading,
    /// Today's sites: a .json, .csv or .opt file of solve, or a list. Solve sets them beside the best plan
    #[arg(long, value_name = "PLAN", help_heading = "Capacities and rules")]
    pub(crate) compare: Option<Place>,
    /// At least so many of the sites of --compare stay open
    #[arg(
        long,
        value_name = "K",
        requires = "compare",
        allow_negative_numbers = true,
        help_heading = "Capacities and rules"
    )]
    pub(crate) keep: Option<usize>,
}

/// How to read instance files.
#[derive(Debug, Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct Reading {
    /// The column of id, name, site, client, cost, demand, opening_cost, status, capacity, load, min_load, group, lat,
    /// lon, x or y; may be repeated. sites.id=NAME speaks of one table, and an empty name turns the role off
    #[arg(long, value_name = "ROLE=NAME", value_parser = role_and_name)]
    column: Vec<(String, String)>,
    /// A value that forbids its link in a table of costs; may be repeated
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    no_link: Vec<String>,
    /// A link between two places also serves the other way, where that is not given
    #[arg(long)]
    symmetric: bool,
    /// A place that is a site and a client serves itself at this cost, where that is not given
    #[arg(long, value_name = "C", allow_negative_numbers = true)]
    self_cost: Option<Decimal>,
    /// The format, if it is not to be recognised from the content
    #[arg(long, value_parser = named(names::FORMATS))]
    format: Option<Format>,
    /// The encoding of text that is not Unicode, such as windows-1251
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The decimal mark of tables, if their numbers do not show it
    #[arg(long, value_name = "MARK", value_parser = named(names::DECIMAL_MARKS))]
    decimal: Option<DecimalMark>,
    /// The sheet of a workbook that has several tables
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The layer of a GeoPackage or of zipped shapefiles; sites=NAME, clients=NAME and costs=NAME speak of one table
    #[arg(long, value_name = "NAME")]
    layer: Vec<String>,
    /// What the rows of a matrix are, if it has neither opening costs nor demands
    #[arg(long, value_name = "WHAT", value_parser = named(names::ROWS))]
    rows: Option<Rows>,
    /// The coordinates to use, if the tables have both kinds; latlon converts a stated projection, and takes other x, y
    /// or points as degrees
    #[arg(long, value_name = "KIND", value_parser = named(names::COORDINATES))]
    coordinates: Option<Coordinates>,
    /// One opening cost for every site
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    opening_cost: Option<Decimal>,
    /// The cost of one unit of demand over one unit of distance (km for lat, lon) [default: 1]
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    cost_per_distance: Option<Decimal>,
    /// How distances from coordinates become whole numbers [default: as the format says]
    #[arg(long, value_name = "HOW", value_parser = named(names::ROUNDINGS))]
    rounding: Option<Rounding>,
    #[command(flatten)]
    restrictions: Restrictions,
    #[command(flatten)]
    rules: Rules,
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
    /// Forbid links that cost more per unit of demand, such as longer travel times
    #[arg(long, value_name = "C", allow_negative_numbers = true)]
    max_cost: Option<Decimal>,
    /// Forbid links whose straight line is longer (km for lat, lon)
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    max_distance: Option<f64>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Capacities and rules")]
struct Rules {
    /// Enforce the capacities of the sites [default: they are ignored]
    #[arg(long, value_name = "HOW", value_parser = named(names::SOURCINGS))]
    capacities: Option<Sourcing>,
    /// One capacity for every site; alone it means --capacities split
    #[arg(long, value_name = "C", allow_negative_numbers = true)]
    capacity: Option<Decimal>,
    /// The least that an open site must serve; it needs --capacities
    #[arg(long, value_name = "L", allow_negative_numbers = true)]
    min_load: Option<Decimal>,
    /// Open so many sites of a group; either end may be left out, * stands for each group, and it may be repeated
    #[arg(long, value_name = "GROUP=A..B")]
    group_limit: Vec<GroupCount>,
}

impl Source {
    pub(crate) fn places(&self) -> Result<job::Source> {
        Ok(job::Source::new(self.instance.clone(), self.sites.clone(), self.clients.clone(), self.costs.clone())?)
    }

    /// The files that will be read.
    pub(crate) fn files(&self) -> Result<Files> {
        Ok(self.places()?.files().reading(self.compare.as_ref().and_then(Place::path)))
    }

    /// The instance under all its rules, for a command that compares no plans.
    pub(crate) fn load(&self, count_follows: bool) -> Result<Loaded> {
        if self.compare.is_some() && self.keep.is_none() {
            bail!("only solve compares plans; here --compare names the sites for --keep, which is missing");
        }
        Ok(self.load_with_kept(count_follows)?.0)
    }

    /// The instance under all its rules, and today's sites if --keep has read them.
    pub(crate) fn load_with_kept(&self, count_follows: bool) -> Result<(Loaded, Option<Vec<Site>>)> {
        let mut loaded = load(&self.places()?, &self.reading.options().count_follows(count_follows))?;
        let kept = self.compare.as_ref().zip(self.keep);
        let today = kept.map(|(today, count)| job::keep(&mut loaded, today, count)).transpose()?;
        Ok((loaded, today))
    }
}

impl Reading {
    pub(crate) fn options(&self) -> ReadOptions {
        ReadOptions::new()
            .given(&self.column, |options, (role, name)| options.column(role, name))
            .given(&self.no_link, ReadOptions::no_link)
            .symmetric(self.symmetric)
            .given(self.self_cost, ReadOptions::self_cost)
            .given(self.restrictions.max_cost, ReadOptions::max_cost)
            .given(self.format, ReadOptions::format)
            .given(&self.encoding, ReadOptions::encoding)
            .given(self.decimal, ReadOptions::decimal_mark)
            .given(&self.sheet, ReadOptions::sheet)
            .given(&self.layer, ReadOptions::layer)
            .given(self.rows, ReadOptions::rows)
            .given(self.coordinates, ReadOptions::coordinates)
            .given(self.opening_cost, ReadOptions::opening_cost)
            .given(self.cost_per_distance, ReadOptions::cost_per_distance)
            .given(self.rounding, ReadOptions::rounding)
            .given(&self.restrictions.open, ReadOptions::open)
            .given(&self.restrictions.close, ReadOptions::close)
            .given(self.restrictions.min_sites, ReadOptions::min_sites)
            .given(self.restrictions.max_sites, ReadOptions::max_sites)
            .given(self.restrictions.max_distance, ReadOptions::max_distance)
            .given(self.rules.capacities, ReadOptions::capacities)
            .given(self.rules.capacity, ReadOptions::capacity)
            .given(self.rules.min_load, ReadOptions::min_load)
            .given(self.rules.group_limit.iter().cloned(), ReadOptions::group_count)
    }
}

pub(crate) fn load(source: &job::Source, options: &ReadOptions) -> Result<Loaded> {
    let loaded = source.read(options, &mut exit::warn)?.loaded;
    loaded.notes().iter().for_each(|note| exit::tell(format_args!("note: {note}")));
    log::info!("read {} sites and {} clients", loaded.instance.site_count(), loaded.instance.client_count());
    Ok(loaded)
}
