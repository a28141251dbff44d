//! Our own format, with one line for each site and each client.

use std::io::{self, Write};

use model::{Client, Decimal, GroupLimit, Instance, Site};
use serde_json::json;

use super::restrictions::status;
use super::rules;
use crate::read::json::{FORMAT, MAPS, METRICS, stated_rounding};

/// A client's costs are a list if it has a link to at least one site in so many, and else an object.
/// A list pays a `null` for each missing link, and an object an id for each present one.
const LIST_FROM: usize = 4;

/// Writes the instance in the oldest version that holds it.
pub(super) fn write(instance: &Instance, out: &mut dyn Write) -> io::Result<()> {
    let (locations, distances, restrictions) = (instance.locations(), instance.distances(), instance.restrictions());
    let rounding = locations.and_then(stated_rounding);
    let (plain, map) = (instance.without_capacities(), instance.map());
    let has_names = instance.sites().any(|site| instance.site_name(site) != instance.site_label(site))
        || instance.clients().any(|client| instance.client_name(client) != instance.client_label(client));
    // The oldest version that holds the instance, so that older releases open all that they can.
    let version = if has_names || map.is_some() || instance.has_rules() { 3 } else { 1 + u8::from(rounding.is_some()) };
    writeln!(out, "{{\n  \"format\": \"{FORMAT}\",\n  \"version\": {version},")?;
    let metric = METRICS.iter().find(|entry| Some(entry.0) == locations.map(|at| at.metric));
    let (groups, keep) = groups_and_keep(instance);
    let settings = [
        ("metric", metric.map(|entry| json!(entry.1).to_string())),
        ("rounding", rounding.map(|name| json!(name).to_string())),
        ("map", map.map(|map| json!(MAPS[usize::from(map.is_lon_lat)]).to_string())),
        ("cost_per_distance", distances.map(|distances| distances.cost_per_distance.to_string())),
        ("max_distance", distances.and_then(|distances| distances.max_distance).map(|most| json!(most).to_string())),
        ("min_sites", restrictions.min_sites.map(|count| count.to_string())),
        ("max_sites", restrictions.max_sites.map(|count| count.to_string())),
        ("capacities", instance.sourcing().map(|sourcing| json!(sourcing.name()).to_string())),
        ("groups", groups),
        ("keep", keep),
    ];
    for (key, value) in settings {
        value.into_iter().try_for_each(|value| writeln!(out, "  \"{key}\": {value},"))?;
    }
    let before = |position| if position == 0 { "\n    " } else { ",\n    " };

    write!(out, "  \"sites\": [")?;
    for site in instance.sites() {
        let (id, cost) =
            (identity(&instance.site_label(site), &instance.site_name(site)), plain.stated_opening_cost(site));
        let status = status(instance, site).map(|status| format!(", \"status\": \"{status}\"")).unwrap_or_default();
        let at = points(locations.map(|at| at.sites[site.index()]), map.and_then(|map| map.sites[site.index()]));
        let limits =
            field("capacity", rules::capacity(instance, site)) + &field("min_load", rules::min_load(instance, site));
        write!(out, "{}{{{id}, \"opening_cost\": {cost}{status}{limits}{at}}}", before(site.index()))?;
    }
    write!(out, "\n  ],\n  \"clients\": [")?;
    for client in instance.clients() {
        let (id, demand) =
            (identity(&instance.client_label(client), &instance.client_name(client)), instance.demand(client));
        let at =
            points(locations.map(|at| at.clients[client.index()]), map.and_then(|map| map.clients[client.index()]));
        let costs = if distances.is_none() { costs(&plain, client) } else { String::new() };
        let load = field("load", rules::load(instance, client));
        write!(out, "{}{{{id}, \"demand\": {demand}{load}{at}{costs}}}", before(client.index()))?;
    }
    writeln!(out, "\n  ]\n}}")
}

/// A further field of a place, if it has a value.
fn field(key: &str, value: Option<Decimal>) -> String {
    value.map(|value| format!(", \"{key}\": {value}")).unwrap_or_default()
}

/// The values of `groups` and of `keep`, each if there is one.
fn groups_and_keep(instance: &Instance) -> (Option<String>, Option<String>) {
    let limit = |group: &GroupLimit| {
        let labels: Vec<_> = group.sites.iter().map(|&site| json!(instance.site_label(site)).to_string()).collect();
        let most = group.max_sites.map(|most| format!(", \"max_sites\": {most}")).unwrap_or_default();
        format!("\"min_sites\": {}{most}, \"sites\": [{}]", group.min_sites, labels.join(", "))
    };
    // It is read as the last group, and a certificate or a checkpoint counts on their order.
    let (groups, keep) = match &instance.restrictions().groups[..] {
        [others @ .., last] if last.is_keep() && last.max_sites.is_none() => (others, Some(last)),
        all => (all, None),
    };
    let entry = |group: &GroupLimit| format!("\n    {{\"name\": {}, {}}}", json!(group.name), limit(group));
    let entries: Vec<_> = groups.iter().map(entry).collect();
    (
        (!entries.is_empty()).then(|| format!("[{}\n  ]", entries.join(","))),
        keep.map(|keep| format!("{{{}}}", limit(keep))),
    )
}

/// A place's `id`, and its `name` if that is another.
fn identity(label: &str, name: &str) -> String {
    let name = if name == label { String::new() } else { format!(", \"name\": {}", json!(name)) };
    format!("\"id\": {}{name}", json!(label))
}

/// A place's `at` and `drawn_at`, each if it has one.
fn points(location: Option<[f64; 2]>, drawn: Option<[f64; 2]>) -> String {
    let field =
        |key: &str, point: Option<[f64; 2]>| point.map(|[x, y]| format!(", \"{key}\": [{}, {}]", json!(x), json!(y)));
    [field("at", location), field("drawn_at", drawn)].into_iter().flatten().collect()
}

/// A client's `costs`, or its `unit_costs` if it has no demand and only those say where it is served.
fn costs(instance: &Instance, client: Client) -> String {
    let mut linked = Vec::new();
    instance.for_each_link(client, |link| linked.push(link.site));
    let is_idle = linked.first().is_some_and(|&site| instance.idle_rate(site, client).is_some());
    let cost = |site: Site| {
        let cost = instance.idle_rate(site, client).map(|rate| rate.amount()).or(instance.stated_cost(site, client));
        cost.map_or("null".to_owned(), |cost| cost.to_string())
    };
    let key = if is_idle { "unit_costs" } else { "costs" };
    if linked.len() * LIST_FROM >= instance.site_count() {
        format!(", \"{key}\": [{}]", instance.sites().map(cost).collect::<Vec<_>>().join(", "))
    } else {
        let entry = |site| format!("{}: {}", json!(instance.site_label(site)), cost(site));
        format!(", \"{key}\": {{{}}}", linked.into_iter().map(entry).collect::<Vec<_>>().join(", "))
    }
}
