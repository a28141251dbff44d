//! Making instances: from numbers, coordinates, files and the generators.

use std::path::PathBuf;

use formats::{Coordinates, DecimalMark, Format, Input, ReadOptions, Rows};
use model::{Builder, Client, Decimal, Distances, Locations, Metric, Site};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use study::{Class, Generator};

use crate::instance::Instance;
use crate::{bad_input, choice};

/// A flat array: whether it has floats with its 64-bit items as bytes, or else its items as text.
#[derive(FromPyObject)]
pub(crate) enum Numbers {
    Packed(bool, PyBackedBytes),
    Text(Vec<String>),
}

impl Numbers {
    /// NaN and +∞ become `None`.
    fn optional(&self, what: &str) -> PyResult<Vec<Option<Decimal>>> {
        let refuse = |found: &str| bad_input(format!("{what} must be numbers, not {found}"));
        match self {
            Self::Packed(false, bytes) => {
                Ok(bytes.as_chunks().0.iter().map(|&item| Some(i64::from_ne_bytes(item).into())).collect())
            }
            Self::Packed(true, bytes) => {
                let floats = bytes.as_chunks().0.iter().map(|&item| f64::from_ne_bytes(item));
                floats
                    .map(
                        |value| {
                            if value == f64::NEG_INFINITY { Err(refuse("-inf")) } else { Ok(Decimal::from_f64(value)) }
                        },
                    )
                    .collect()
            }
            Self::Text(texts) => {
                let parse = |text: &String| match text.to_lowercase().as_str() {
                    "none" | "nan" | "<na>" | "inf" | "infinity" => Ok(None),
                    _ => text.parse().map(Some).map_err(|_| refuse(&format!("{text:?}"))),
                };
                texts.iter().map(parse).collect()
            }
        }
    }

    fn finite(&self, what: &str) -> PyResult<Vec<Decimal>> {
        let missing = |position| bad_input(format!("{what} must be finite, but the one at position {position} is not"));
        self.optional(what)?
            .into_iter()
            .enumerate()
            .map(|(position, number)| number.ok_or_else(|| missing(position)))
            .collect()
    }
}

/// What instances of every kind have.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Places {
    opening_costs: Numbers,
    demand: Option<Numbers>,
    site_labels: Option<Vec<String>>,
    client_labels: Option<Vec<String>>,
}

impl Places {
    fn build(self, start: impl FnOnce(Vec<Decimal>) -> PyResult<Builder>) -> PyResult<Instance> {
        let mut builder = start(self.opening_costs.finite("opening costs")?)?.costs_per_unit();
        if let Some(demand) = self.demand {
            builder = builder.demands(demand.finite("demands")?);
        }
        builder = self.site_labels.into_iter().fold(builder, Builder::site_labels);
        builder = self.client_labels.into_iter().fold(builder, Builder::client_labels);
        builder.build().map(Instance).map_err(bad_input)
    }
}

/// `costs` are a full matrix by site, or with `links` one for each pair of a site and a client.
#[pyfunction]
pub(crate) fn from_numbers(
    py: Python,
    places: Places,
    clients: usize,
    costs: Numbers,
    links: Option<[Vec<usize>; 2]>,
) -> PyResult<Instance> {
    py.detach(|| {
        let costs = costs.optional("costs")?;
        places.build(|opening| {
            let Some([rows, columns]) = links else { return Ok(Builder::by_site(opening, clients, costs)) };
            let link = |((site, client), cost): (_, Option<_>)| Some((Site::new(site), Client::new(client), cost?));
            Ok(Builder::from_links(
                opening,
                clients,
                rows.into_iter().zip(columns).zip(costs).filter_map(link).collect(),
            ))
        })
    })
}

fn number(what: &str, text: &str) -> PyResult<Decimal> {
    text.parse().map_err(|_| bad_input(format!("{what} must be a finite number, not {text}")))
}

/// Points are `[x, y]`, or on the globe `[longitude, latitude]`.
#[pyfunction]
pub(crate) fn from_locations(
    py: Python,
    places: Places,
    points: [Vec<[f64; 2]>; 2],
    on_globe: bool,
    cost_per_distance: &str,
    max_distance: Option<f64>,
) -> PyResult<Instance> {
    let ([sites, clients], metric) = (points, if on_globe { Metric::GreatCircle } else { Metric::Euclidean });
    let distances = Distances::new(number("cost_per_distance", cost_per_distance)?, max_distance);
    py.detach(|| {
        places.build(|opening| Ok(Builder::from_locations(opening, Locations::new(metric, sites, clients), distances)))
    })
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Reading {
    format: Option<String>,
    encoding: Option<String>,
    decimal: Option<String>,
    sheet: Option<String>,
    rows: Option<String>,
    coordinates: Option<String>,
    opening_cost: Option<String>,
    cost_per_distance: Option<String>,
    max_distance: Option<f64>,
}

impl Reading {
    fn options(self) -> PyResult<ReadOptions> {
        let mut options = self.encoding.into_iter().fold(ReadOptions::new(), ReadOptions::encoding);
        options = self.sheet.into_iter().fold(options, ReadOptions::sheet);
        options = self.max_distance.into_iter().fold(options, ReadOptions::max_distance);
        if let Some(name) = self.format {
            let formats = [
                ("table", Format::Table),
                ("matrix", Format::Matrix),
                ("points", Format::Points),
                ("json", Format::Json),
                ("orlib", Format::OrLibrary),
                ("simple", Format::Simple),
                ("pmed", Format::PMedian),
                ("tsplib", Format::Tsplib),
            ];
            options = options.format(choice("format", &name, &formats)?);
        }
        if let Some(mark) = self.decimal {
            options = options.decimal_mark(choice(
                "decimal",
                &mark,
                &[(".", DecimalMark::Point), (",", DecimalMark::Comma)],
            )?);
        }
        if let Some(name) = self.rows {
            options = options.rows(choice("rows", &name, &[("sites", Rows::Sites), ("clients", Rows::Clients)])?);
        }
        if let Some(name) = self.coordinates {
            let kinds = [("xy", Coordinates::Planar), ("latlon", Coordinates::Geographic)];
            options = options.coordinates(choice("coordinates", &name, &kinds)?);
        }
        if let Some(cost) = self.opening_cost {
            options = options.opening_cost(number("opening_cost", &cost)?);
        }
        if let Some(cost) = self.cost_per_distance {
            options = options.cost_per_distance(number("cost_per_distance", &cost)?);
        }
        Ok(options)
    }
}

/// Reads one file, or the tables of sites, clients and perhaps links. Returns the warnings too.
#[pyfunction]
pub(crate) fn read(py: Python, paths: Vec<PathBuf>, reading: Reading) -> PyResult<(Instance, Vec<String>)> {
    let options = reading.options()?;
    let loaded = py.detach(|| {
        let mut inputs = paths.iter().map(Input::open).collect::<Result<Vec<_>, _>>().map_err(bad_input)?;
        match &inputs[..] {
            [sites, clients, links @ ..] => options.read_tables(sites, clients, links.first()),
            _ => options.read(inputs.pop().ok_or_else(|| bad_input("no file is given"))?),
        }
        .map_err(bad_input)
    })?;
    Ok((Instance(loaded.instance), loaded.warnings.iter().map(ToString::to_string).collect()))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Recipe {
    family: String,
    sites: usize,
    clients: usize,
    seed: u64,
    opening: Option<(i64, i64)>,
    serving: (i64, i64),
    symmetric: bool,
    side: u32,
    k: u32,
    links: usize,
}

#[pyfunction]
pub(crate) fn generate(py: Python, recipe: Recipe) -> PyResult<Instance> {
    type Family = fn(&Recipe) -> Generator;
    let families: [(&str, Family); 8] = [
        ("uniform", |recipe| Generator::uniform(1..=100, recipe.serving.0..=recipe.serving.1)),
        ("koerkel-ghosh-a", |_| Generator::koerkel_ghosh(Class::A)),
        ("koerkel-ghosh-b", |_| Generator::koerkel_ghosh(Class::B)),
        ("koerkel-ghosh-c", |_| Generator::koerkel_ghosh(Class::C)),
        ("planar", |recipe| Generator::planar(recipe.side, recipe.k)),
        ("gap-a", |recipe| Generator::gap(Class::A, recipe.links)),
        ("gap-b", |recipe| Generator::gap(Class::B, recipe.links)),
        ("gap-c", |recipe| Generator::gap(Class::C, recipe.links)),
    ];
    let generator = choice("family", &recipe.family, &families)?(&recipe);
    let generator = generator.size(recipe.sites, recipe.clients).symmetric(recipe.symmetric);
    let generator = recipe.opening.into_iter().fold(generator, |generator, (low, high)| generator.opening(low..=high));
    py.detach(|| generator.instance(recipe.seed)).map(Instance).map_err(bad_input)
}
