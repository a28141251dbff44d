//! Making instances: from numbers, coordinates and the generators.

use formats::{Given, RuleLists};
use job::{Problem, names};
use model::{Builder, Client, Decimal, Distances, Locations, Metric, Rounding, Site};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::{bad_input, raised, warn_of};
use crate::instance::Instance;
use crate::keywords::Keywords;

/// The items of an array, in order.
#[derive(FromPyObject)]
pub(crate) enum FlatArray {
    /// Whether the items are floats and not integers, and their 64 bits each.
    Packed(bool, PyBackedBytes),
    /// Each item as it prints.
    Text(Vec<String>),
}

impl FlatArray {
    /// The numbers, with `None` for NaN and +∞. `what` names them in an error.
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

    /// The numbers, none of which may be missing.
    fn finite(&self, what: &str) -> PyResult<Vec<Decimal>> {
        let missing = |position| bad_input(format!("{what} must be finite, but the one at position {position} is not"));
        let numbers = self.optional(what)?.into_iter().enumerate();
        numbers.map(|(position, number)| number.ok_or_else(|| missing(position))).collect()
    }
}

/// The capacities, loads, min loads and groups of the places, each if it is given.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct RuleVectors {
    capacity: Option<FlatArray>,
    load: Option<FlatArray>,
    min_load: Option<FlatArray>,
    group: Option<Vec<Option<String>>>,
}

impl RuleVectors {
    /// The same as exact numbers. Only a capacity may be infinite, so the others are refused where one is missing.
    pub(crate) fn lists(self) -> PyResult<RuleLists> {
        let min_loads = self.min_load.map(|numbers| numbers.finite("min_load")).transpose()?;
        Ok(RuleLists {
            capacities: self.capacity.map(|numbers| numbers.optional("capacity")).transpose()?,
            loads: self.load.map(|numbers| numbers.optional("load")).transpose()?,
            min_loads: min_loads.map(|numbers| numbers.into_iter().map(Some).collect()),
            groups: self.group,
        })
    }
}

/// What is known of the sites and the clients, however the serving costs are given.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct PlaceNumbers {
    opening_costs: FlatArray,
    /// Whether the opening costs are zeros that stand in for none, which needs a limit on the count.
    awaits_count: bool,
    demand: Option<FlatArray>,
    site_labels: Option<Vec<String>>,
    client_labels: Option<Vec<String>>,
}

impl PlaceNumbers {
    /// Builds the instance without the GIL, and warns of what looks misread in it.
    ///
    /// `start` makes a builder from the opening costs. `turning_flag` would turn a direction that was guessed.
    fn build(
        self,
        py: Python,
        turning_flag: Option<&str>,
        start: impl FnOnce(Vec<Decimal>) -> PyResult<Builder> + Send,
    ) -> PyResult<Instance> {
        let (problem, suspicions) = py.detach(|| {
            let builder = start(self.opening_costs.finite("opening costs")?)?
                .costs_per_unit()
                .given(self.demand.map(|demand| demand.finite("demands")).transpose()?, Builder::demands)
                .given(self.site_labels, Builder::site_labels)
                .given(self.client_labels, Builder::client_labels);
            let instance = builder.build().map_err(bad_input)?;
            let suspicions = formats::suspicions(&instance, turning_flag);
            let mut problem = Problem::from(instance);
            problem.loaded.awaits_count = self.awaits_count;
            PyResult::Ok((problem, suspicions))
        })?;
        warn_of(py, &suspicions)?;
        Ok(Instance(problem))
    }
}

/// Makes an instance from a full matrix by site, or with `links` from one cost for each site and client that they list.
#[pyfunction]
pub(crate) fn from_numbers(
    py: Python,
    places: PlaceNumbers,
    clients: usize,
    costs: FlatArray,
    links: Option<[Vec<usize>; 2]>,
    is_direction_guessed: bool,
) -> PyResult<Instance> {
    places.build(py, is_direction_guessed.then_some("--rows clients"), |opening| {
        let costs = costs.optional("costs")?;
        let Some([rows, columns]) = links else { return Ok(Builder::by_site(opening, clients, costs)) };
        let mut links = Vec::new();
        for ((site, client), cost) in rows.into_iter().zip(columns).zip(costs) {
            if let Some(cost) = cost {
                links.push((Site::new(site), Client::new(client), cost));
            }
        }
        Ok(Builder::from_links(opening, clients, links))
    })
}

/// Makes an instance from the points of the sites and the clients: `[x, y]`, or on the globe `[longitude, latitude]`.
#[pyfunction]
pub(crate) fn from_locations(
    py: Python,
    places: PlaceNumbers,
    points: [Vec<[f64; 2]>; 2],
    on_globe: bool,
    keywords: Keywords,
) -> PyResult<Instance> {
    let [sites, clients] = points;
    let metric = if on_globe { Metric::GreatCircle } else { Metric::Euclidean };
    let rounding = keywords.named("rounding", names::ROUNDINGS)?.unwrap_or(Rounding::None);
    let locations = Locations::new(metric, sites, clients).rounded(rounding);
    let cost_per_distance = keywords.parsed("cost_per_distance")?.unwrap_or(Decimal::from(1));
    let distances = Distances::new(cost_per_distance, keywords.get("max_distance")?);
    places.build(py, None, |opening| Ok(Builder::from_locations(opening, locations, distances)))
}

/// Makes the instance of `tupik generate`.
#[pyfunction]
pub(crate) fn generate(py: Python, family: &str, keywords: Keywords, seed: u64) -> PyResult<Instance> {
    let generator = keywords.recipe(family)?.generator().map_err(raised)?;
    Ok(Instance(py.detach(|| generator.instance(seed)).map_err(bad_input)?.into()))
}
