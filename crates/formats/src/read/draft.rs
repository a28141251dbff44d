//! An instance as a file gives it. Every reader makes one, so that the options apply alike to all formats.

use model::{Builder, Client, Decimal, Distances, Locations, Restrictions, Site};

use super::loaded::{Loaded, NO_OPENING_COSTS, Warning};
use super::options::ReadOptions;
use super::restrict;
use crate::given::Given;
use crate::text::{ReadError, limits};

/// The serving costs. `None` in a matrix forbids a link.
pub(crate) enum Costs {
    BySite(Vec<Option<Decimal>>),
    ByClient(Vec<Option<Decimal>>),
    Links(Vec<(Site, Client, Decimal)>),
    Distances(Distances),
}

impl Costs {
    /// Costs that are the distances themselves, until the options say otherwise.
    pub(crate) fn plain_distances() -> Self {
        Self::Distances(Distances::new(1.into(), None))
    }
}

/// Each list has one entry for each site or client, and a matrix one for each pair.
pub(crate) struct Draft {
    pub(crate) sites: usize,
    pub(crate) clients: usize,
    pub(crate) costs: Costs,
    /// Whether costs that are given as numbers are still to be multiplied by the demands.
    pub(crate) per_unit: bool,
    /// Where they are not: the costs per unit of the clients without demand.
    pub(crate) idle_rates: Vec<(Site, Client, Decimal)>,
    pub(crate) opening: Option<Vec<Decimal>>,
    pub(crate) demands: Option<Vec<Decimal>>,
    pub(crate) site_labels: Option<Vec<String>>,
    pub(crate) client_labels: Option<Vec<String>>,
    pub(crate) locations: Option<Locations>,
    pub(crate) restrictions: Restrictions,
    /// Empty if the file gives none.
    pub(crate) capacities: Vec<Option<f64>>,
}

impl Draft {
    pub(crate) fn new(sites: usize, clients: usize, costs: Costs) -> Self {
        Self {
            sites,
            clients,
            costs,
            per_unit: false,
            idle_rates: Vec::new(),
            opening: None,
            demands: None,
            site_labels: None,
            client_labels: None,
            locations: None,
            restrictions: Restrictions::default(),
            capacities: Vec::new(),
        }
    }

    /// Asks for exactly so many open sites, unless that is 0.
    pub(crate) fn with_medians(mut self, count: usize) -> Self {
        self.restrictions.min_sites = Some(count).filter(|&count| count > 0);
        self.restrictions.max_sites = self.restrictions.min_sites;
        self
    }

    /// Applies the options and builds the instance. `name` is that of the file with the sites.
    pub(crate) fn finish(
        mut self,
        options: &ReadOptions,
        name: &str,
        mut warnings: Vec<Warning>,
    ) -> Result<Loaded, ReadError> {
        limits::check(self.sites.max(self.clients), limits::PLACES, "sites or clients").map_err(ReadError::new)?;
        self.apply_distances(options)?;
        let awaits_count = options.opening_cost.is_none() && self.opening.is_none() && options.max_sites.is_none();
        let opening = match (options.opening_cost, self.opening) {
            (Some(cost), given) => {
                if given.iter().flatten().any(|&given| given != cost && given != Decimal::default()) {
                    warnings.push(Warning::new(name, "--opening-cost replaces the file's opening costs"));
                }
                vec![cost; self.sites]
            }
            (None, Some(given)) => given,
            (None, None) if options.may_open_free() => vec![Decimal::default(); self.sites],
            (None, None) => return Err(ReadError::new(NO_OPENING_COSTS)),
        };
        let mut builder = match self.costs {
            Costs::BySite(costs) => Builder::by_site(opening, self.clients, costs),
            Costs::ByClient(costs) => Builder::by_client(opening, self.clients, costs),
            Costs::Links(links) => Builder::from_links(opening, self.clients, links),
            Costs::Distances(distances) => {
                let locations = self
                    .locations
                    .take()
                    .ok_or_else(|| ReadError::new("cost_per_distance needs a metric and coordinates"))?;
                Builder::from_locations(opening, locations, distances)
            }
        };
        builder = if self.per_unit { builder.costs_per_unit() } else { builder.idle_rates(self.idle_rates) };
        let builder = builder
            .given(self.demands, Builder::demands)
            .given(self.site_labels, Builder::site_labels)
            .given(self.client_labels, Builder::client_labels)
            .given(self.locations, Builder::locations);
        let instance = restrict::apply(&builder.build().map_err(ReadError::new)?, self.restrictions, options)?;
        Ok(Loaded { instance, warnings, capacities: self.capacities, awaits_count })
    }

    fn apply_distances(&mut self, options: &ReadOptions) -> Result<(), ReadError> {
        if options.max_distance.is_some_and(|most| most.is_nan() || most < 0.0) {
            return Err(ReadError::new("--max-distance must be 0 or more"));
        }
        if let Costs::Distances(distances) = &mut self.costs {
            distances.cost_per_distance = options.cost_per_distance.unwrap_or(distances.cost_per_distance);
            distances.max_distance =
                options.max_distance.or(distances.max_distance).filter(|&most| most != f64::INFINITY);
            if let Some(rounding) = options.rounding {
                self.locations = self.locations.take().map(|locations| locations.rounded(rounding));
            }
            return Ok(());
        }
        if let Some(flag) =
            options.cost_per_distance.map(|_| "--cost-per-distance").or(options.rounding.map(|_| "--rounding"))
        {
            return Err(ReadError::new(format!(
                "{flag} is for costs that follow from coordinates, but these are given as numbers"
            )));
        }
        let Some(most) = options.max_distance else { return Ok(()) };
        let Some(locations) = &self.locations else {
            return Err(ReadError::new("--max-distance needs coordinates for the sites and the clients"));
        };
        let near = |i, j| locations.distance(Site::new(i), Client::new(j)) <= most;
        let (sites, clients) = (self.sites, self.clients);
        let forbid = |costs: &mut [Option<Decimal>], allowed: &dyn Fn(usize) -> bool| {
            costs.iter_mut().enumerate().filter(|(at, _)| !allowed(*at)).for_each(|(_, cost)| *cost = None);
        };
        match &mut self.costs {
            Costs::BySite(costs) => forbid(costs, &|at| near(at / clients, at % clients)),
            Costs::ByClient(costs) => forbid(costs, &|at| near(at % sites, at / sites)),
            Costs::Links(links) => links.retain(|(site, client, _)| near(site.index(), client.index())),
            Costs::Distances(_) => {}
        }
        self.idle_rates.retain(|(site, client, _)| near(site.index(), client.index()));
        Ok(())
    }
}
