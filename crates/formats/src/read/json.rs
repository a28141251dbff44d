//! Our own format, which holds a whole instance. `docs/input.md` defines it, and `export` writes it.

use std::fmt;
use std::str::FromStr;

use model::{Client, Decimal, Distances, Locations, Map, Metric, Rounding, Site};
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, de::value::SeqAccessDeserializer};
use serde_json::value::RawValue;

use super::costs::Costs;
use super::draft::Draft;
use super::json_rules::{self, GroupEntry, KeepEntry};
use super::rule_columns::RuleColumns;
use super::suspicions::Origin;
use crate::gis::WGS84;
use crate::text::{Labels, ReadError, limits, quote};

pub(crate) const FORMAT: &str = "tupik-instance";
/// The latest version. Version 2 added `rounding`, and version 3 names, a map and rules.
pub(crate) const VERSION: u64 = 3;
/// The kinds of map, by whether they are in longitude and latitude.
pub(crate) const MAPS: [&str; 2] = ["plane", "lon_lat"];
pub(crate) const METRICS: [(Metric, &str); 3] = [
    (Metric::Euclidean, "euclidean"),
    (Metric::RoundedEuclidean, "rounded_euclidean"),
    (Metric::GreatCircle, "great_circle"),
];
pub(crate) const ROUNDINGS: [(Rounding, &str); 4] =
    [(Rounding::None, "none"), (Rounding::Nearest, "nearest"), (Rounding::Floor, "floor"), (Rounding::Ceil, "ceil")];

/// The name of a rounding that the metric does not imply.
pub(crate) fn stated_rounding(at: &Locations) -> Option<&'static str> {
    ROUNDINGS.iter().find(|entry| entry.0 == at.rounding() && entry.0 != at.metric.rounding()).map(|entry| entry.1)
}

/// What every version has, read first so that a later version is named as such.
#[derive(Deserialize)]
struct Preamble {
    format: Option<String>,
    version: Option<u64>,
}

/// Unknown fields are refused: a mistyped restriction must not be dropped.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    #[serde(rename = "format")]
    _format: de::IgnoredAny,
    version: u64,
    metric: Option<String>,
    rounding: Option<String>,
    map: Option<String>,
    cost_per_distance: Option<Number<Decimal>>,
    max_distance: Option<Number<f64>>,
    min_sites: Option<usize>,
    max_sites: Option<usize>,
    capacities: Option<String>,
    groups: Option<Vec<GroupEntry>>,
    keep: Option<KeepEntry>,
    sites: Vec<SiteEntry>,
    clients: Vec<ClientEntry>,
}

/// One entry of `sites`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SiteEntry {
    id: String,
    name: Option<String>,
    opening_cost: Number<Decimal>,
    status: Option<SiteStatus>,
    capacity: Option<Number<Decimal>>,
    min_load: Option<Number<Decimal>>,
    at: Option<JsonPoint>,
    drawn_at: Option<JsonPoint>,
}

/// The `status` of a site.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum SiteStatus {
    Open,
    Closed,
}

/// One entry of `clients`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ClientEntry {
    id: String,
    name: Option<String>,
    demand: Option<Number<Decimal>>,
    load: Option<Number<Decimal>>,
    at: Option<JsonPoint>,
    drawn_at: Option<JsonPoint>,
    costs: Option<ClientCosts>,
    unit_costs: Option<ClientCosts>,
}

type JsonPoint = [Number<f64>; 2];

/// A number read from its own digits, so that none is lost on the way through a float.
#[derive(Clone, Copy)]
struct Number<T>(T);

impl<'de, T: FromStr> Deserialize<'de> for Number<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = <&RawValue>::deserialize(deserializer)?.get();
        let fault = |_| de::Error::custom(format!("expected a number, found {}", quote(text)));
        text.parse().map(Self).map_err(fault)
    }
}

/// A client's costs, as a list in the order of the sites or by their ids.
enum ClientCosts {
    ForEachSite(Vec<Option<Number<Decimal>>>),
    ById(Vec<(String, Option<Number<Decimal>>)>),
}

impl<'de> Deserialize<'de> for ClientCosts {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(CostsVisitor)
    }
}

/// Reads either form of [`ClientCosts`] without losing digits.
struct CostsVisitor;

impl<'de> Visitor<'de> for CostsVisitor {
    type Value = ClientCosts;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list with a cost for each site, or an object from ids of sites to costs")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<ClientCosts, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(list)).map(ClientCosts::ForEachSite)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<ClientCosts, A::Error> {
        std::iter::from_fn(|| object.next_entry().transpose()).collect::<Result<_, _>>().map(ClientCosts::ById)
    }
}

/// Reads an instance in any version of the format up to [`VERSION`].
pub(crate) fn read(text: &str) -> Result<Draft, ReadError> {
    let values = text.bytes().filter(|&byte| byte == b',').count();
    limits::check(values, limits::COSTS + 8 * limits::PLACES, "values").map_err(ReadError::new)?;
    match parse(text)? {
        Preamble { format: Some(format), version: Some(1..=VERSION) } if format == FORMAT => {
            parse::<Document>(text)?.draft()
        }
        Preamble { format: Some(format), version: Some(version) } if format == FORMAT => Err(ReadError::new(format!(
            "the file has version {version} of the format; this Tupik reads up to version {VERSION}"
        ))),
        _ => Err(ReadError::new(format!(
            "a JSON instance needs \"format\": \"{FORMAT}\" and \"version\": 1 to {VERSION}; other JSON must be GeoJSON \
             or a router's table"
        ))),
    }
}

/// Parses JSON, with the line and the column of any fault.
pub(super) fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, ReadError> {
    serde_json::from_str(text).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&message[..], |(cause, _)| cause);
        ReadError::at(format_args!("line {}, column {}", error.line(), error.column()), cause)
    })
}

impl ClientEntry {
    fn demand(&self) -> Decimal {
        self.demand.map_or(1.into(), |demand| demand.0)
    }

    fn error(&self, cause: impl fmt::Display) -> ReadError {
        ReadError::at(format_args!("client {}", quote(&self.id)), cause)
    }

    /// Takes out the allowed links, by site, with their costs as written.
    fn take_links(&mut self, sites: &Labels<'_>, count: usize) -> Result<Vec<(usize, Decimal)>, ReadError> {
        let costs = match (self.costs.take(), self.unit_costs.take()) {
            (Some(costs), None) | (None, Some(costs)) => costs,
            (None, None) => return Err(self.error("expected costs or unit_costs, since there is no cost_per_distance")),
            _ => return Err(self.error("expected costs or unit_costs, found both")),
        };
        let mut links: Vec<_> = match costs {
            ClientCosts::ForEachSite(costs) if costs.len() == count => costs.into_iter().enumerate().collect(),
            ClientCosts::ForEachSite(costs) => {
                return Err(self.error(format!("expected a cost for each of {count} sites, found {}", costs.len())));
            }
            ClientCosts::ById(costs) => {
                let link = |(id, cost): (String, _)| Ok((sites.find(&id).map_err(|cause| self.error(cause))?, cost));
                costs.into_iter().map(link).collect::<Result<_, ReadError>>()?
            }
        };
        links.sort_unstable_by_key(|link| link.0);
        if links.windows(2).any(|two| two[0].0 == two[1].0) {
            return Err(self.error("a site is listed twice among the costs"));
        }
        Ok(links.into_iter().filter_map(|(site, cost)| Some((site, cost?.0))).collect())
    }
}

/// The names of the sites or of the clients, if any has one.
fn names<'a>(given: impl Iterator<Item = &'a Option<String>> + Clone) -> Option<Vec<String>> {
    given.clone().any(Option::is_some).then(|| given.map(|name| name.clone().unwrap_or_default()).collect())
}

impl Document {
    fn draft(mut self) -> Result<Draft, ReadError> {
        if let Some(client) = self.clients.iter().find(|client| client.demand().is_negative()) {
            return Err(client.error(format!("the demand is negative: {}", client.demand())));
        }
        let site_labels: Vec<_> = self.sites.iter().map(|site| site.id.clone()).collect();
        let mut idle_rates = Vec::new();
        let costs = match self.cost_per_distance {
            Some(rate) => self.distances(rate.0)?,
            None => self.numbers(&Labels::new("site", &site_labels), &mut idle_rates)?,
        };
        let groups = self.groups.as_deref().unwrap_or_default();
        let groups = json_rules::group_limits(groups, self.keep.as_ref(), &Labels::new("site", &site_labels))?;
        let mut draft = Draft {
            opening: Some(self.sites.iter().map(|site| site.opening_cost.0).collect()),
            demands: Some(self.clients.iter().map(ClientEntry::demand).collect()),
            site_labels: Some(site_labels),
            client_labels: Some(self.clients.iter().map(|client| client.id.clone()).collect()),
            locations: self.locations()?,
            site_names: names(self.sites.iter().map(|site| &site.name)),
            client_names: names(self.clients.iter().map(|client| &client.name)),
            map: self.map()?,
            origin: Origin::Json,
            idle_rates,
            rule_columns: self.rule_columns()?,
            ..Draft::new(self.sites.len(), self.clients.len(), costs)
        };
        if self.version < 3 && (draft.site_names.is_some() || draft.client_names.is_some() || draft.map.is_some()) {
            return Err(ReadError::new("name and map need \"version\": 3"));
        }
        if self.version < 3 && (!groups.is_empty() || !draft.rule_columns.is_empty()) {
            return Err(ReadError::new("capacities, loads, groups and keep need \"version\": 3"));
        }
        draft.restrictions.groups = groups;
        let is_on_globe = match (&draft.locations, &draft.map) {
            (Some(locations), _) => locations.metric == Metric::GreatCircle,
            (None, map) => map.as_ref().is_some_and(|map| map.is_lon_lat),
        };
        draft.crs = is_on_globe.then(|| WGS84.to_owned());
        (draft.restrictions.min_sites, draft.restrictions.max_sites) = (self.min_sites, self.max_sites);
        for (position, site) in self.sites.iter().enumerate() {
            match site.status {
                Some(SiteStatus::Open) => draft.restrictions.open.insert(Site::new(position)),
                Some(SiteStatus::Closed) => draft.restrictions.closed.insert(Site::new(position)),
                None => continue,
            };
        }
        Ok(draft)
    }

    fn rule_columns(&self) -> Result<RuleColumns, ReadError> {
        let value = |number: Option<Number<Decimal>>| number.map(|number| number.0);
        let capacities = self.sites.iter().map(|site| (&site.id[..], value(site.capacity), None));
        let min_loads = self.sites.iter().map(|site| (&site.id[..], value(site.min_load), None));
        let loads = self.clients.iter().map(|client| (&client.id[..], value(client.load), Some(client.demand())));
        Ok(RuleColumns {
            sourcing: self.capacities.as_deref().map(json_rules::sourcing).transpose()?,
            capacities: json_rules::column("capacity", "site", capacities),
            loads: json_rules::column("load", "client", loads),
            min_loads: json_rules::column("min_load", "site", min_loads),
            groups: None,
        })
    }

    fn distances(&self, rate: Decimal) -> Result<Costs, ReadError> {
        match self.clients.iter().find(|client| client.costs.is_some() || client.unit_costs.is_some()) {
            Some(client) => Err(client.error("costs are given, although cost_per_distance makes them from distances")),
            None => Ok(Costs::Distances(Distances::new(rate, self.max_distance.map(|most| most.0)))),
        }
    }

    /// A matrix if every client lists every site, and otherwise links.
    fn numbers(&mut self, sites: &Labels<'_>, idle: &mut Vec<(Site, Client, Decimal)>) -> Result<Costs, ReadError> {
        if self.max_distance.is_some() {
            return Err(ReadError::new("max_distance needs cost_per_distance"));
        }
        let count = self.sites.len();
        let is_list = |costs: &Option<_>| matches!(costs, Some(ClientCosts::ForEachSite(_)));
        let is_matrix = self.clients.iter().all(|client| is_list(&client.costs) || is_list(&client.unit_costs));
        let (mut matrix, mut links) = (Vec::new(), Vec::new());
        for (j, client) in self.clients.iter_mut().enumerate() {
            let demand = client.unit_costs.is_some().then(|| client.demand());
            let written = client.take_links(sites, count)?;
            if is_matrix {
                limits::reserve(&mut matrix, count)?;
                matrix.resize((j + 1) * count, None);
            }
            for (i, cost) in written {
                if demand == Some(Decimal::default()) {
                    idle.push((Site::new(i), Client::new(j), cost));
                }
                let cost = demand.map_or(cost, |demand| cost.times(demand));
                match is_matrix {
                    true => matrix[j * count + i] = Some(cost),
                    false => links.push((Site::new(i), Client::new(j), cost)),
                }
            }
        }
        Ok(if is_matrix { Costs::ByClient(matrix) } else { Costs::Links(links) })
    }

    fn locations(&self) -> Result<Option<Locations>, ReadError> {
        let sites = self.sites.iter().map(|site| ("site", &site.id, site.at));
        let clients = self.clients.iter().map(|client| ("client", &client.id, client.at));
        if self.metric.is_none()
            && self.rounding.is_none()
            && sites.clone().chain(clients.clone()).all(|place| place.2.is_none())
        {
            return Ok(None);
        }
        let Some(&(metric, _)) = METRICS.iter().find(|entry| Some(entry.1) == self.metric.as_deref()) else {
            return Err(ReadError::new(format!(
                "the metric must be one of {}",
                METRICS.map(|entry| entry.1).join(", ")
            )));
        };
        let point = |(what, id, at): (&str, &String, Option<JsonPoint>)| {
            let error = |cause| ReadError::at(format_args!("{what} {}", quote(id)), cause);
            match at.ok_or_else(|| error("\"at\" is missing, although there is a metric"))? {
                [_, y] if metric == Metric::GreatCircle && y.0.abs() > 90.0 => Err(error(
                    "the latitude is beyond 90 degrees; \"at\" is [longitude, latitude], which may be swapped",
                )),
                [x, y] => Ok([x.0, y.0]),
            }
        };
        let sites = sites.map(point).collect::<Result<_, _>>()?;
        let locations = Locations::new(metric, sites, clients.map(point).collect::<Result<_, _>>()?);
        Ok(Some(locations.rounded(self.rounding()?.unwrap_or(metric.rounding()))))
    }

    fn map(&self) -> Result<Option<Map>, ReadError> {
        let position = |point: Option<JsonPoint>| point.map(|[x, y]| [x.0, y.0]);
        let sites: Vec<_> = self.sites.iter().map(|site| position(site.drawn_at)).collect();
        let clients: Vec<_> = self.clients.iter().map(|client| position(client.drawn_at)).collect();
        let mut points = sites.iter().chain(&clients).flatten().peekable();
        if self.map.is_none() && points.peek().is_none() {
            return Ok(None);
        }
        let kind = MAPS.iter().position(|&kind| Some(kind) == self.map.as_deref());
        let is_lon_lat =
            kind.ok_or_else(|| ReadError::new(format!("the map must be one of {}", MAPS.join(", "))))? == 1;
        let most = if is_lon_lat { [360.0, 90.0] } else { [f64::MAX; 2] };
        if let Some([x, y]) = points.find(|[x, y]| x.abs() > most[0] || y.abs() > most[1]) {
            return Err(ReadError::new(format!("\"drawn_at\": [{x}, {y}] is not on this map")));
        }
        Ok(Some(Map { is_lon_lat, sites, clients }))
    }

    fn rounding(&self) -> Result<Option<Rounding>, ReadError> {
        let Some(name) = &self.rounding else { return Ok(None) };
        if self.version < 2 {
            return Err(ReadError::new("rounding needs \"version\": 2"));
        }
        let names = ROUNDINGS.map(|entry| entry.1).join(", ");
        let found = ROUNDINGS.iter().find(|entry| entry.1 == name).map(|entry| Some(entry.0));
        found.ok_or_else(|| ReadError::new(format!("the rounding must be one of {names}")))
    }
}
