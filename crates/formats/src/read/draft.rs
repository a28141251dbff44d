//! An instance as a file gives it. Every reader makes one, so that the options apply alike to all formats.

use std::collections::HashSet;

use model::{Builder, Client, Decimal, Locations, Map, Metric, Restrictions, Rounding, Site};

use super::account::{Account, Topic};
use super::costs::{Costs, exceeds};
use super::loaded::{Loaded, NO_OPENING_COSTS, Warning};
use super::options::ReadOptions;
use super::restrict;
use super::rule_columns::RuleColumns;
use super::suspicions::{Origin, examine};
use crate::given::Given;
use crate::text::{ReadError, limits};

/// Where the places are.
#[derive(Default)]
pub(crate) struct Geography {
    /// The points between which distances are taken.
    pub(crate) locations: Option<Locations>,
    /// Where to draw the places, if that is not at their locations.
    pub(crate) map: Option<Map>,
    /// The coordinate system of the locations, or without any of the map.
    pub(crate) crs: Option<String>,
}

/// The parts of an instance. Each list has one entry for each site or client, and a matrix one for each pair.
pub(crate) struct Draft {
    pub(crate) sites: usize,
    pub(crate) clients: usize,
    pub(crate) costs: Costs,
    /// Whether costs that are given as numbers are still to be multiplied by the demands.
    pub(crate) per_unit: bool,
    /// Whether they are distances, to which the reader has applied the options for those.
    pub(crate) is_measured: bool,
    /// Where they are not per unit: the costs per unit of the clients without demand.
    pub(crate) idle_rates: Vec<(Site, Client, Decimal)>,
    pub(crate) opening: Option<Vec<Decimal>>,
    pub(crate) demands: Option<Vec<Decimal>>,
    pub(crate) site_labels: Option<Vec<String>>,
    pub(crate) client_labels: Option<Vec<String>>,
    pub(crate) site_names: Option<Vec<String>>,
    pub(crate) client_names: Option<Vec<String>>,
    pub(crate) locations: Option<Locations>,
    pub(crate) map: Option<Map>,
    pub(crate) crs: Option<String>,
    pub(crate) restrictions: Restrictions,
    pub(crate) rule_columns: RuleColumns,
    pub(crate) account: Account,
    pub(crate) origin: Origin,
    /// The file with the costs, if that is not the one with the sites.
    pub(crate) costs_file: Option<String>,
}

impl Draft {
    /// A draft with these costs and nothing else.
    pub(crate) fn new(sites: usize, clients: usize, costs: Costs) -> Self {
        Self {
            sites,
            clients,
            costs,
            per_unit: false,
            is_measured: false,
            idle_rates: Vec::new(),
            opening: None,
            demands: None,
            site_labels: None,
            client_labels: None,
            site_names: None,
            client_names: None,
            locations: None,
            map: None,
            crs: None,
            restrictions: Restrictions::default(),
            rule_columns: RuleColumns::default(),
            account: Account::default(),
            origin: Origin::Benchmark,
            costs_file: None,
        }
    }

    /// The same draft with its places there.
    pub(crate) fn located(self, Geography { locations, map, crs }: Geography) -> Self {
        Self { locations, map, crs, ..self }
    }

    /// Asks for exactly so many open sites, unless that is 0.
    pub(crate) fn with_medians(mut self, count: usize) -> Self {
        self.restrictions.min_sites = Some(count).filter(|&count| count > 0);
        self.restrictions.max_sites = self.restrictions.min_sites;
        self
    }

    /// Applies the options, builds the instance and examines it. `name` is that of the file with the sites.
    pub(crate) fn finish(
        mut self,
        options: &ReadOptions,
        name: &str,
        mut warnings: Vec<Warning>,
    ) -> Result<Loaded, ReadError> {
        limits::check(self.sites.max(self.clients), limits::PLACES, "sites or clients").map_err(ReadError::new)?;
        self.apply_distances(options, |message| warnings.push(Warning::new(name, message)))?;
        options.max_cost.map_or(Ok(()), |most| self.cap_costs(most))?;
        self.describe_distance(options);
        (self.account.measures.max_cost, self.account.measures.max_distance) = (options.max_cost, options.max_distance);
        let awaits_count = options.opening_cost.is_none() && self.opening.is_none() && options.max_sites.is_none();
        let opening = match (options.opening_cost, self.opening) {
            (Some(cost), given) => {
                if given.iter().flatten().any(|&given| given != cost && given != Decimal::default()) {
                    warnings.push(Warning::new(name, "--opening-cost replaces the file's opening costs"));
                }
                self.account.correct(Topic::Opening, format!("{cost} each, from --opening-cost"));
                vec![cost; self.sites]
            }
            (None, Some(given)) => given,
            (None, None) if options.may_open_free() => {
                self.account.tell(Topic::Opening, "none, so opening is free");
                vec![Decimal::default(); self.sites]
            }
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
            .given(self.site_names, Builder::site_names)
            .given(self.client_names, Builder::client_names)
            .given(self.map, Builder::map)
            .given(self.locations, Builder::locations);
        let instance = restrict::apply(&builder.build().map_err(ReadError::new)?, self.restrictions, options)?;
        let costs_file = self.costs_file.as_deref().unwrap_or(name);
        warnings.extend(examine(&instance, self.origin).into_iter().map(|message| Warning::new(costs_file, message)));
        let mut loaded = Loaded {
            instance,
            warnings,
            name: name.to_owned(),
            rule_columns: self.rule_columns,
            account: self.account,
            crs: self.crs,
            awaits_count,
        };
        if !options.rules_follow {
            loaded.apply_rules(options)?;
        }
        Ok(loaded)
    }

    fn apply_distances(&mut self, options: &ReadOptions, mut warn: impl FnMut(&str)) -> Result<(), ReadError> {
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
        if self.is_measured {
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
            return Err(ReadError::new(
                "--max-distance needs coordinates for the sites and the clients; --max-cost caps the costs themselves",
            ));
        };
        warn(
            "--max-distance measures straight lines between the coordinates; to cap the costs of the table, give --max-cost",
        );
        let near = |site, client| locations.distance(site, client) <= most;
        self.costs.retain(self.sites, self.clients, |site, client, _| near(site, client));
        self.idle_rates.retain(|&(site, client, _)| near(site, client));
        Ok(())
    }

    /// Forbids the links that cost more per unit of demand.
    fn cap_costs(&mut self, most: Decimal) -> Result<(), ReadError> {
        self.account.tell(Topic::Forbidden, format!("costs above {most} per unit of demand"));
        if let Costs::Distances(distances) = &mut self.costs {
            if most.is_negative() {
                return Err(ReadError::new("--max-cost must be 0 or more where costs follow from coordinates"));
            }
            let rate = distances.cost_per_distance;
            if rate != Decimal::default() {
                let longest = most.divided_exactly(rate).map_or(most.to_f64() / rate.to_f64(), Decimal::to_f64);
                let longest = longest.min(distances.max_distance.unwrap_or(f64::INFINITY));
                distances.max_distance = Some(longest).filter(|longest| longest.is_finite());
            }
            return Ok(());
        }
        let dear = self.idle_rates.extract_if(.., |rate| exceeds(rate.2, most));
        let dear: HashSet<_> = dear.map(|(site, client, _)| (site, client)).collect();
        let demands = self.demands.as_ref().filter(|_| !self.per_unit);
        self.costs.retain(self.sites, self.clients, |site, client, cost| {
            match demands.map(|each| each[client.index()]) {
                None => !exceeds(cost, most),
                Some(demand) if demand == Decimal::default() => !dear.contains(&(site, client)),
                Some(demand) => !exceeds(cost, most.times(demand)),
            }
        });
        Ok(())
    }

    fn describe_distance(&mut self, options: &ReadOptions) {
        options
            .max_distance
            .iter()
            .for_each(|most| self.account.tell(Topic::Forbidden, format!("distances above {most}")));
        let rate = if let Costs::Distances(distances) = &self.costs { Some(distances.cost_per_distance) } else { None };
        let Some(at) = self.locations.as_ref().filter(|_| rate.is_some() || options.max_distance.is_some()) else {
            return;
        };
        let kind =
            if at.metric == Metric::GreatCircle { "great-circle kilometres" } else { "straight lines in the plane" };
        let rounding = match at.rounding() {
            Rounding::Nearest => ", rounded to the nearest whole number",
            Rounding::Floor => ", rounded down",
            Rounding::Ceil => ", rounded up",
            _ => "",
        };
        self.account.tell(Topic::Distance, format!("{kind}{rounding}"));
        rate.into_iter().for_each(|rate| self.account.tell(Topic::Costs, format!("demand × distance × {rate}")));
    }
}
