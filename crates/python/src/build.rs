//! Making instances: from numbers, coordinates, files and the generators.

use std::path::PathBuf;

use formats::Given;
use job::{Place, Source, names};
use model::{Builder, Client, Decimal, Distances, Locations, Metric, Site};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::{bad_input, raised, run};
use crate::instance::Instance;
use crate::keywords::Keywords;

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
                let read = |&item| match f64::from_ne_bytes(item) {
                    f64::NEG_INFINITY => Err(refuse("-inf")),
                    value => Ok(Decimal::from_f64(value)),
                };
                bytes.as_chunks().0.iter().map(read).collect()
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
        let numbers = self.optional(what)?.into_iter().enumerate();
        numbers.map(|(position, number)| number.ok_or_else(|| missing(position))).collect()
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
        let builder = start(self.opening_costs.finite("opening costs")?)?
            .costs_per_unit()
            .given(self.demand.map(|demand| demand.finite("demands")).transpose()?, Builder::demands)
            .given(self.site_labels, Builder::site_labels)
            .given(self.client_labels, Builder::client_labels);
        Ok(Instance(builder.build().map_err(bad_input)?.into()))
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
            let links = rows.into_iter().zip(columns).zip(costs).filter_map(link).collect();
            Ok(Builder::from_links(opening, clients, links))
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
    rounding: &str,
) -> PyResult<Instance> {
    let ([sites, clients], metric) = (points, if on_globe { Metric::GreatCircle } else { Metric::Euclidean });
    let distances = Distances::new(number("cost_per_distance", cost_per_distance)?, max_distance);
    let rounding = names::choose("rounding", rounding, names::ROUNDINGS).map_err(raised)?;
    let locations = Locations::new(metric, sites, clients).rounded(rounding);
    py.detach(|| places.build(|opening| Ok(Builder::from_locations(opening, locations, distances))))
}

/// Reads one file, or the tables of sites, clients and perhaps links.
#[pyfunction]
pub(crate) fn read(py: Python, paths: Vec<PathBuf>, keywords: Keywords) -> PyResult<Instance> {
    let (options, mut places) = (keywords.reading()?, paths.into_iter().map(Place::File));
    let source = match (places.next(), places.next()) {
        (Some(sites), Some(clients)) => Source::Tables { sites, clients, links: places.next() },
        (whole, _) => Source::Whole(whole.ok_or_else(|| bad_input("no file is given"))?),
    };
    run(py, |warn| source.read(&options, warn)).map(Instance)
}

#[pyfunction]
pub(crate) fn generate(py: Python, family: &str, keywords: Keywords, seed: u64) -> PyResult<Instance> {
    let generator = keywords.recipe(family)?.generator().map_err(raised)?;
    Ok(Instance(py.detach(|| generator.instance(seed)).map_err(bad_input)?.into()))
}
