//! Making instances: from numbers, coordinates, files and the generators.

use std::path::PathBuf;

use formats::Input;
use model::{Builder, Client, Decimal, Distances, Locations, Metric, Rounding, Site};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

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
    rounding: &str,
) -> PyResult<Instance> {
    let ([sites, clients], metric) = (points, if on_globe { Metric::GreatCircle } else { Metric::Euclidean });
    let distances = Distances::new(number("cost_per_distance", cost_per_distance)?, max_distance);
    let roundings = [
        ("none", Rounding::None),
        ("nearest", Rounding::Nearest),
        ("floor", Rounding::Floor),
        ("ceil", Rounding::Ceil),
    ];
    let locations = Locations::new(metric, sites, clients).rounded(choice("rounding", rounding, &roundings)?);
    py.detach(|| places.build(|opening| Ok(Builder::from_locations(opening, locations, distances))))
}

/// Reads one file, or the tables of sites, clients and perhaps links. Returns the warnings too,
/// and whether opening is free only because a count follows.
#[pyfunction]
pub(crate) fn read(
    py: Python,
    paths: Vec<PathBuf>,
    flags: Vec<String>,
    count_follows: bool,
) -> PyResult<(Instance, Vec<String>, bool)> {
    let options = tupik::flags::read_options(&flags).map_err(bad_input)?.count_follows(count_follows);
    let loaded = py.detach(|| {
        let mut inputs = paths.iter().map(Input::open).collect::<Result<Vec<_>, _>>().map_err(bad_input)?;
        match &inputs[..] {
            [sites, clients, links @ ..] => options.read_tables(sites, clients, links.first()),
            _ => options.read(inputs.pop().ok_or_else(|| bad_input("no file is given"))?),
        }
        .map_err(bad_input)
    })?;
    Ok((Instance(loaded.instance), loaded.warnings.iter().map(ToString::to_string).collect(), loaded.awaits_count))
}

#[pyfunction]
pub(crate) fn generate(py: Python, flags: Vec<String>, seed: u64) -> PyResult<Instance> {
    let generator = tupik::flags::generator(&flags).map_err(bad_input)?;
    py.detach(|| generator.instance(seed)).map(Instance).map_err(bad_input)
}
