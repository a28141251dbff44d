//! The words by which users choose, on the command line and in Python alike.

use bnb::Bound;
use formats::{Coordinates, DecimalMark, ExportFormat, Format, Rows};
use model::{Rounding, Sourcing};
use questions::Objective;
use study::Class;

use crate::error::{Error, Result};
use crate::recipe::Family;

/// For each value: its name and then its other spellings, with spaces between them, and any help.
pub type Names<T> = &'static [(T, &'static str, &'static str)];

pub const FORMATS: Names<Format> = &[
    (Format::Table, "table csv tsv xlsx xls ods geojson shp gpkg osrm", ""),
    (Format::Matrix, "matrix", ""),
    (Format::Points, "points", ""),
    (Format::Json, "json", ""),
    (Format::OrLibrary, "orlib", ""),
    (Format::Simple, "simple", ""),
    (Format::PMedian, "pmed", ""),
    (Format::Tsplib, "tsplib", ""),
];
pub const DECIMAL_MARKS: Names<DecimalMark> =
    &[(DecimalMark::Point, "point .", ""), (DecimalMark::Comma, "comma ,", "")];
pub const ROWS: Names<Rows> = &[(Rows::Sites, "sites", ""), (Rows::Clients, "clients", "")];
pub const COORDINATES: Names<Coordinates> = &[(Coordinates::Planar, "xy", ""), (Coordinates::Geographic, "latlon", "")];
pub const ROUNDINGS: Names<Rounding> = &[
    (Rounding::None, "none", ""),
    (Rounding::Nearest, "nearest", ""),
    (Rounding::Floor, "floor", ""),
    (Rounding::Ceil, "ceil", ""),
];
pub const SOURCINGS: Names<Sourcing> = &[
    (Sourcing::Split, "split", "A client may use several sites"),
    (Sourcing::Single, "single", "Each client uses one site"),
];
pub const EXPORTS: Names<ExportFormat> = &[
    (ExportFormat::Json, "json", ""),
    (ExportFormat::Csv, "csv", ""),
    (ExportFormat::Simple, "simple", ""),
    (ExportFormat::OrLibrary, "orlib", ""),
    (ExportFormat::Lp, "lp", ""),
    (ExportFormat::Mps, "mps", ""),
];
pub const BOUNDS: Names<Bound> = &[
    (Bound::Tight, "tight", "The dead end, tightened"),
    (Bound::DeadEnd, "dead-end", "The paper's bound and heuristic alone"),
];
pub const OBJECTIVES: Names<Objective> = &[
    (Objective::Cost, "cost", "The least opening plus serving costs"),
    (Objective::Cover, "cover", "The least demand with a trip above --within, under --max-sites"),
    (Objective::Sites, "sites", "The fewest sites that bring the demand, or its --share, --within reach"),
    (Objective::Center, "center centre", "The shortest longest trip, under --max-sites"),
];
pub const FAMILIES: Names<Family> = &[
    (Family::Uniform, "uniform", "Opening and serving costs uniform in the ranges that you choose"),
    (Family::KoerkelGhosh(Class::A), "koerkel-ghosh-a kg-a", "Serving costs 1000-2000, opening costs 100-200"),
    (Family::KoerkelGhosh(Class::B), "koerkel-ghosh-b kg-b", "Serving costs 1000-2000, opening costs 1000-2000"),
    (Family::KoerkelGhosh(Class::C), "koerkel-ghosh-c kg-c", "Serving costs 1000-2000, opening costs 10000-20000"),
    (Family::Planar, "planar", "Rounded distances between random points in a square"),
    (Family::Gap(Class::A), "gap-a", "Opening costs 3000, and 10 links of cost 0-4 for each client"),
    (Family::Gap(Class::B), "gap-b", "The same, with 10 links for each site"),
    (Family::Gap(Class::C), "gap-c", "The same, with 10 links for each client and each site"),
];

/// The value that a word stands for. `what` is the name of the setting.
pub fn choose<T: Copy>(what: &str, word: &str, names: Names<T>) -> Result<T> {
    let found = names.iter().find(|entry| entry.1.split(' ').any(|name| name == word));
    found.map(|entry| entry.0).ok_or_else(|| {
        let known: Vec<_> = names.iter().filter_map(|entry| entry.1.split(' ').next()).collect();
        Error::Input(format!("invalid value '{word}' for {what}: it must be one of {}", known.join(", ")))
    })
}
