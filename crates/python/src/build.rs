//! Making instances: from numbers, coordinates and the generators.

use formats::Given;
use job::{Problem, names};
use model::{Builder, Client, Decimal, Distances, Locations, Metric, Rounding, Site};
use pyo3::prelude::*;

use crate::arrays::FlatArray;
use crate::errors::{bad_input, raised, warn_of};
use crate::instance::Instance;
use crate::keywords::Keywords;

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
