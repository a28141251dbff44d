//! From numbers as they were written to an instance with exact integer costs.

use std::collections::HashSet;
use std::sync::Arc;

use crate::decimal::Decimal;
use crate::error::ModelError;
use crate::geometry::{Distances, Geometry, Locations, Metric};
use crate::index::{Client, Site};
use crate::instance::{Data, Instance};
use crate::link::Link;
use crate::map::{Appearance, Map};
use crate::restrictions::Restrictions;
use crate::rounder::Rounder;
use crate::rounding::Rounding;
use crate::serving::{FORBIDDEN, Serving};
use crate::unit::{Total, Unit};

/// The largest magnitude of a coordinate, a demand or a cost per distance. Products of three stay finite.
const LARGEST_FACTOR: f64 = 1e60;
/// The digits of a computed distance that can be trusted.
const DISTANCE_DIGITS: i32 = 15;

/// The serving costs as they were given, before a unit is chosen.
#[derive(Clone, Debug)]
enum StatedCosts {
    /// The cost of site i and client j is at `i * strides.0 + j * strides.1`.
    Matrix {
        costs: Vec<Option<Decimal>>,
        strides: (usize, usize),
    },
    Links(Vec<(Site, Client, Decimal)>),
    Distances(Distances),
}

/// Collects the parts of an [`Instance`], and chooses the unit of its costs.
///
/// ```
/// use model::{Builder, Client, Site};
///
/// let costs = vec![Some("0.25".parse()?), None];
/// let instance = Builder::by_site(vec![100.into()], 2, costs)
///     .demands(vec![10.into(), 5.into()])
///     .costs_per_unit()
///     .build()?;
/// let cost = instance.stated_cost(Site::new(0), Client::new(0)).unwrap();
/// assert_eq!(cost.to_string(), "2.5");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    opening: Vec<Decimal>,
    clients: usize,
    costs: StatedCosts,
    per_unit: bool,
    idle_rates: Vec<(Site, Client, Decimal)>,
    demands: Option<Vec<Decimal>>,
    site_labels: Option<Vec<String>>,
    client_labels: Option<Vec<String>>,
    locations: Option<Locations>,
    appearance: Appearance,
}

impl Builder {
    fn new(opening: Vec<Decimal>, clients: usize, costs: StatedCosts) -> Self {
        Self {
            opening,
            clients,
            costs,
            per_unit: false,
            idle_rates: Vec::new(),
            demands: None,
            site_labels: None,
            client_labels: None,
            locations: None,
            appearance: Appearance::default(),
        }
    }

    /// A full matrix, one site's serving costs after another's. `None` forbids a link.
    pub fn by_site(opening: Vec<Decimal>, clients: usize, costs: Vec<Option<Decimal>>) -> Self {
        Self::new(opening, clients, StatedCosts::Matrix { costs, strides: (clients, 1) })
    }

    /// A full matrix, one client's serving costs after another's. `None` forbids a link.
    pub fn by_client(opening: Vec<Decimal>, clients: usize, costs: Vec<Option<Decimal>>) -> Self {
        let strides = (1, opening.len());
        Self::new(opening, clients, StatedCosts::Matrix { costs, strides })
    }

    /// A list of links in any order. A pair that is not listed is forbidden.
    pub fn from_links(opening: Vec<Decimal>, clients: usize, links: Vec<(Site, Client, Decimal)>) -> Self {
        Self::new(opening, clients, StatedCosts::Links(links))
    }

    /// Serving costs that follow from coordinates, per unit of demand. No matrix is ever stored.
    pub fn from_locations(opening: Vec<Decimal>, locations: Locations, distances: Distances) -> Self {
        Self::new(opening, locations.clients.len(), StatedCosts::Distances(distances)).locations(locations)
    }

    /// Each client's demand. The serving costs include it already, unless they are
    /// [per unit](Self::costs_per_unit) or follow from coordinates.
    pub fn demands(self, demands: Vec<Decimal>) -> Self {
        Self { demands: Some(demands), ..self }
    }

    /// The serving costs are per unit of demand: the paper's c_ij, not its g_ij.
    pub fn costs_per_unit(self) -> Self {
        Self { per_unit: true, ..self }
    }

    /// The costs per unit of clients without demand, which decide who serves them, for when the
    /// serving costs are not [per unit](Self::costs_per_unit). Each must be for an allowed link that costs 0.
    #[doc(hidden)]
    pub fn idle_rates(self, idle_rates: Vec<(Site, Client, Decimal)>) -> Self {
        Self { idle_rates, ..self }
    }

    /// Distinct labels for the sites.
    pub fn site_labels(self, labels: Vec<String>) -> Self {
        Self { site_labels: Some(labels), ..self }
    }

    /// Distinct labels for the clients.
    pub fn client_labels(self, labels: Vec<String>) -> Self {
        Self { client_labels: Some(labels), ..self }
    }

    /// What to call the sites in texts for people. Names may repeat, and an empty one leaves the label.
    pub fn site_names(mut self, names: Vec<String>) -> Self {
        self.appearance.site_names = Some(names);
        self
    }

    /// What to call the clients in texts for people. Names may repeat, and an empty one leaves the label.
    pub fn client_names(mut self, names: Vec<String>) -> Self {
        self.appearance.client_names = Some(names);
        self
    }

    /// Where to draw the places, in place of their locations.
    #[doc(hidden)]
    pub fn map(mut self, map: Map) -> Self {
        self.appearance.map = Some(map);
        self
    }

    /// Coordinates for maps. They change no cost that is given as a number.
    pub fn locations(self, locations: Locations) -> Self {
        Self { locations: Some(locations), ..self }
    }

    /// Checks the parts and makes the instance, without restrictions.
    pub fn build(mut self) -> Result<Instance, ModelError> {
        if let StatedCosts::Links(links) = &mut self.costs {
            links.sort_unstable_by_key(|&(site, client, _)| (client, site));
        }
        self.check_shape()?;
        self.check_values()?;
        self.check_idle_rates()?;
        let idle_rates = self.include_demands();
        let (mut rounder, serving) = match (&self.costs, &self.locations) {
            (StatedCosts::Distances(distances), Some(locations)) => self.hold_distances(*distances, locations),
            _ => self.hold_numbers(),
        };
        let opening = self.opening.iter().enumerate();
        let opening = opening.map(|(i, &cost)| rounder.hold(cost, Site::new(i), None)).collect();
        rounder.oversized.sort_unstable_by_key(|entry| entry.0);
        let data = Data {
            unit: rounder.unit,
            tolerance: rounder.rounded_terms,
            step: rounder.divisor.max(1),
            clients: self.clients,
            opening,
            serving,
            oversized: rounder.oversized,
            idle_rates,
            demands: self.demands,
            site_labels: self.site_labels,
            client_labels: self.client_labels,
            locations: self.locations,
            appearance: self.appearance,
        };
        Ok(Instance { data: Arc::new(data), restrictions: Restrictions::default(), capacitated: None })
    }

    fn check_shape(&self) -> Result<(), ModelError> {
        let (sites, clients) = (self.opening.len(), self.clients);
        if sites == 0 || clients == 0 {
            return Err(ModelError::Empty);
        }
        let count = |what, expected, found: Option<usize>| match found {
            Some(found) if found != expected => Err(ModelError::Count { what, expected, found }),
            _ => Ok(()),
        };
        count("demands", clients, self.demands.as_ref().map(Vec::len))?;
        count("site labels", sites, self.site_labels.as_ref().map(Vec::len))?;
        count("client labels", clients, self.client_labels.as_ref().map(Vec::len))?;
        count("site locations", sites, self.locations.as_ref().map(|at| at.sites.len()))?;
        count("client locations", clients, self.locations.as_ref().map(|at| at.clients.len()))?;
        let Appearance { site_names, client_names, map } = &self.appearance;
        count("site names", sites, site_names.as_ref().map(Vec::len))?;
        count("client names", clients, client_names.as_ref().map(Vec::len))?;
        count("sites on the map", sites, map.as_ref().map(|map| map.sites.len()))?;
        count("clients on the map", clients, map.as_ref().map(|map| map.clients.len()))?;
        match &self.costs {
            StatedCosts::Matrix { costs, .. } => {
                count("serving costs", sites.saturating_mul(clients), Some(costs.len()))
            }
            StatedCosts::Links(links) => check_links(links, sites, clients),
            StatedCosts::Distances(_) => Ok(()),
        }
    }

    fn check_values(&self) -> Result<(), ModelError> {
        for (what, labels) in [("site", &self.site_labels), ("client", &self.client_labels)] {
            let mut seen = HashSet::new();
            if let Some(label) = labels.iter().flatten().find(|&label| !seen.insert(label)) {
                return Err(ModelError::RepeatedLabel { what, label: label.clone() });
            }
        }
        let within = |what, rule, value: f64, least, most| match (least..=most).contains(&value) {
            true => Ok(()),
            false => Err(ModelError::Value { what, rule, found: format!("{value:?}") }),
        };
        let factor = |what, value| within(what, "from 0 to 1e60", value, 0.0, LARGEST_FACTOR);
        self.demands.iter().flatten().try_for_each(|demand| factor("a demand", demand.to_f64()))?;
        if let StatedCosts::Distances(distances) = &self.costs {
            factor("the cost per distance", distances.cost_per_distance.to_f64())?;
            within("the maximum distance", "0 or more", distances.max_distance.unwrap_or(0.0), 0.0, f64::INFINITY)?;
        }
        let Some(locations) = &self.locations else { return Ok(()) };
        for &[x, y] in locations.sites.iter().chain(&locations.clients) {
            for value in [x, y] {
                within("a coordinate", "from -1e60 to 1e60", value, -LARGEST_FACTOR, LARGEST_FACTOR)?;
            }
            if locations.metric == Metric::GreatCircle {
                within("a latitude", "from -90 to 90", y, -90.0, 90.0)?;
            }
        }
        Ok(())
    }

    /// Sorts the idle rates, and checks that following them changes no plan's cost.
    fn check_idle_rates(&mut self) -> Result<(), ModelError> {
        if self.idle_rates.is_empty() {
            return Ok(());
        }
        self.idle_rates.sort_unstable_by_key(|&(site, client, _)| (client, site));
        let rated: HashSet<Client> = self.idle_rates.iter().map(|rate| rate.1).collect();
        let free = self.idle_rates.iter().map(|&(site, client, _)| (site, client, Decimal::default()));
        if self.links().filter(|link| rated.contains(&link.1)).eq(free) {
            return Ok(());
        }
        let rule = "given for exactly the links of clients whose links all cost 0";
        Err(ModelError::Value { what: "idle rates", rule, found: "others".to_owned() })
    }

    /// The costs that are given as numbers, by client and then by site.
    fn links(&self) -> impl Iterator<Item = (Site, Client, Decimal)> + Clone {
        let (matrix, strides, clients, listed): (&[Option<Decimal>], _, _, &[_]) = match &self.costs {
            StatedCosts::Matrix { costs, strides } => (costs, *strides, self.clients, &[]),
            StatedCosts::Links(links) => (&[], (0, 0), 0, links),
            StatedCosts::Distances(_) => (&[], (0, 0), 0, &[]),
        };
        let cell =
            move |i: usize, j: usize| Some((Site::new(i), Client::new(j), matrix[i * strides.0 + j * strides.1]?));
        let sites = self.opening.len();
        (0..clients).flat_map(move |j| (0..sites).filter_map(move |i| cell(i, j))).chain(listed.iter().copied())
    }

    /// Turns costs per unit into whole costs. Returns those per unit of the clients without demand.
    fn include_demands(&mut self) -> Vec<((Client, Site), Decimal)> {
        let Some(demands) = self.demands.as_ref().filter(|_| self.per_unit) else {
            return self.idle_rates.iter().map(|&(site, client, rate)| ((client, site), rate)).collect();
        };
        let idle = self.links().filter(|(_, client, _)| demands[client.index()] == Decimal::default());
        let idle = idle.map(|(site, client, rate)| ((client, site), rate)).collect();
        match &mut self.costs {
            StatedCosts::Matrix { costs, strides } => {
                for (place, cost) in costs.iter_mut().enumerate() {
                    *cost = cost.map(|cost| cost.times(demands[place / strides.1 % self.clients]));
                }
            }
            StatedCosts::Links(links) => {
                links.iter_mut().for_each(|link| link.2 = link.2.times(demands[link.1.index()]))
            }
            StatedCosts::Distances(_) => {}
        }
        idle
    }

    /// A decade that covers every negative cost, and the plan that gives each client the site that
    /// would be cheapest for it alone. No cost beyond that plan's can be part of a better one.
    fn needed_decade(&self) -> Option<i32> {
        let size = |cost: Decimal| if cost.is_negative() { None } else { cost.decade() };
        let mut alone = vec![Some(i32::MAX); self.clients];
        for (site, client, cost) in self.links() {
            alone[client.index()] = alone[client.index()].min(size(cost).max(size(self.opening[site.index()])));
        }
        let costs = self.links().map(|link| link.2).chain(self.opening.iter().copied());
        let negative = costs.filter(|cost| cost.is_negative()).filter_map(Decimal::decade).max();
        let alone = alone.into_iter().flatten().filter(|&decade| decade != i32::MAX).max();
        Some(alone.max(negative)? + (2 * self.clients).ilog10() as i32 + 1)
    }

    fn hold_numbers(&self) -> (Rounder, Serving) {
        let (sites, clients) = (self.opening.len(), self.clients);
        let costs = self.links().map(|link| link.2).chain(self.opening.iter().copied());
        let mut rounder = Rounder::new(Unit::choose(costs, clients, || self.needed_decade()));
        let serving = if matches!(self.costs, StatedCosts::Matrix { .. }) {
            let mut costs = vec![FORBIDDEN; sites * clients];
            self.links().for_each(|(site, client, cost)| {
                costs[client.index() * sites + site.index()] = rounder.hold(cost, site, Some(client));
            });
            Serving::Matrix { sites, costs }
        } else {
            let (mut starts, mut links) = (vec![0; clients + 1], Vec::new());
            self.links().for_each(|(site, client, cost)| {
                links.push(Link { cost: rounder.hold(cost, site, Some(client)), site });
                starts[client.index() + 1] += 1;
            });
            (0..clients).for_each(|j| starts[j + 1] += starts[j]);
            Serving::Listed { starts, links }
        };
        (rounder, serving)
    }

    fn hold_distances(&self, distances: Distances, locations: &Locations) -> (Rounder, Serving) {
        let demand = |j: usize| self.demands.as_ref().map_or(1.into(), |demands| demands[j]);
        let rates: Vec<Decimal> = (0..self.clients).map(|j| demand(j).times(distances.cost_per_distance)).collect();
        let diameter = locations.diameter().min(distances.max_distance.unwrap_or(f64::INFINITY));
        let dearest = rates.iter().map(|rate| rate.to_f64() * diameter).fold(0.0, f64::max);
        let dearest = Decimal::from_f64(dearest).and_then(Decimal::decade).unwrap_or(0) + 1;

        // Whole distances give exact costs, as long as a float holds their products.
        let opening = || self.opening.iter().copied();
        let decimals = opening().chain(rates.iter().copied()).filter_map(Decimal::decimals).fold(0, i32::max);
        let exact = locations.rounding() != Rounding::None && dearest + decimals <= DISTANCE_DIGITS;
        let wanted = match exact {
            true => decimals,
            false => Unit::finest(dearest, self.clients).decimals().min(DISTANCE_DIGITS - dearest),
        };
        // One cost with all the wanted digits stands for the serving costs when the unit is chosen.
        let serving = [Decimal::new(1, -wanted), Decimal::new(1, dearest - 1)];
        let negative = opening().filter(|cost| cost.is_negative()).filter_map(Decimal::decade).max();
        let cheapest = opening().map(Decimal::decade).min().flatten();
        let needed = || Some(dearest + self.clients.ilog10() as i32 + 1).max(negative).max(cheapest);
        let unit = Unit::choose(opening().chain(serving), 1, needed);

        let mut rounder = Rounder::new(Unit::new(unit.decimals().min(wanted)));
        rounder.divisor = 1;
        if !exact || rounder.unit.decimals() < wanted {
            rounder.rounded_terms = self.clients as Total;
        }
        let geometry = Geometry::new(locations, distances, &rates, rounder.unit);
        (rounder, Serving::Geometric(geometry))
    }
}

impl Instance {
    /// An instance of whole costs, with one row of serving costs for each site.
    pub fn from_rows<Row: AsRef<[i64]>>(opening: &[i64], rows: &[Row]) -> Result<Self, ModelError> {
        let clients = rows.first().map_or(0, |row| row.as_ref().len());
        if let Some(row) = rows.iter().find(|row| row.as_ref().len() != clients) {
            return Err(ModelError::Count { what: "costs in a row", expected: clients, found: row.as_ref().len() });
        }
        let costs = rows.iter().flat_map(|row| row.as_ref()).map(|&cost| Some(cost.into())).collect();
        Builder::by_site(opening.iter().map(|&cost| cost.into()).collect(), clients, costs).build()
    }
}

/// Checks links that are sorted by client and site.
fn check_links(links: &[(Site, Client, Decimal)], sites: usize, clients: usize) -> Result<(), ModelError> {
    for (site, client, _) in links {
        for (what, index, count) in [("site", site.index(), sites), ("client", client.index(), clients)] {
            if index >= count {
                return Err(ModelError::OutOfRange { what, index, count });
            }
        }
    }
    match links.windows(2).find(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1)) {
        Some(pair) => Err(ModelError::RepeatedLink { site: pair[0].0.index(), client: pair[0].1.index() }),
        None => Ok(()),
    }
}
