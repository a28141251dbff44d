//! A plan as a GeoJSON feature collection (RFC 7946), one feature on a line.

use std::borrow::Cow;
use std::io::{self, Write};

use model::{Client, Map, Site};
use questions::Service;
use serde::Serialize;

use super::breakdown::Breakdown;
use super::flows::{Filling, demand_of};
use super::json::Ranked;
use super::layout::{Exact, tidy};
use super::solved::Report;
use super::travel::Asked;

/// Longitude, then latitude.
type Position = [f64; 2];

#[derive(Serialize)]
#[serde(tag = "type", content = "coordinates")]
enum Geometry {
    Point(Position),
    MultiPoint(Vec<Position>),
    LineString([Position; 2]),
    MultiLineString([[Position; 2]; 2]),
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
enum Properties<'a> {
    Site {
        site: Cow<'a, str>,
        #[serde(skip_serializing_if = "Option::is_none")]
        site_name: Option<Cow<'a, str>>,
        open: bool,
        clients: usize,
        demand: f64,
        opening_cost: Exact,
        serving_cost: Exact,
        #[serde(flatten)]
        filling: Option<Filling>,
    },
    Client {
        #[serde(flatten)]
        served: Served<'a>,
        #[serde(skip_serializing_if = "Option::is_none")]
        unserved_share: Option<f64>,
    },
    Link {
        rank: usize,
        #[serde(flatten)]
        served: Served<'a>,
    },
    Plan(Ranked),
}

#[derive(Serialize)]
struct Served<'a> {
    client: Cow<'a, str>,
    site: Option<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    client_name: Option<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    site_name: Option<Cow<'a, str>>,
    demand: Exact,
    distance: Option<f64>,
    serving_cost: Exact,
    /// With capacities: the share of the client that this site serves.
    #[serde(skip_serializing_if = "Option::is_none")]
    share: Option<f64>,
}

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<'a> {
    /// `None` for a place whose position the input does not give.
    geometry: Option<Geometry>,
    properties: Properties<'a>,
}

/// With its longitude from −180 to 180.
fn position([longitude, latitude]: [f64; 2]) -> Position {
    [if longitude.abs() <= 180.0 { longitude } else { tidy((longitude + 180.0).rem_euclid(360.0) - 180.0) }, latitude]
}

/// The short way between two places, cut in two where it crosses the antimeridian.
fn line(from: Position, to: Position) -> Geometry {
    let edge = 180f64.copysign(from[0]);
    if (from[0] - to[0]).abs() <= 180.0 {
        Geometry::LineString([from, to])
    } else if from[0] == edge {
        Geometry::LineString([[-edge, from[1]], to])
    } else if to[0] == -edge {
        Geometry::LineString([from, [edge, to[1]]])
    } else {
        let latitude = tidy(from[1] + (to[1] - from[1]) * (edge - from[0]) / (to[0] + 2.0 * edge - from[0]));
        Geometry::MultiLineString([[from, [edge, latitude]], [[-edge, latitude], to]])
    }
}

/// Writes every site and client, and the links of each ranked plan.
pub(super) fn write(
    report: &Report,
    best: &Service,
    loads: &Breakdown,
    map: &Map,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (answer, instance) = (&report.answer, report.instance());
    let site_at = |site: Site| map.sites[site.index()].map(position);
    let client_at = |client: Client| map.clients[client.index()].map(position);
    let site_name = |site: Site| instance.has_names().then(|| instance.site_name(site));
    let with_capacities = |share: f64| instance.capacities().map(|_| share);
    let served = |client, site: Option<Site>, share| Served {
        client: instance.client_label(client),
        site: site.map(|site| instance.site_label(site)),
        client_name: instance.has_names().then(|| instance.client_name(client)),
        site_name: site.and_then(site_name),
        demand: Exact(demand_of(instance, client, share)),
        distance: site.zip(instance.locations()).map(|(site, locations)| tidy(locations.distance(site, client))),
        serving_cost: Exact(answer.charge_for(client, site, share)),
        share: with_capacities(share),
    };

    let (status, objective) = (answer.status, answer.objective.unwrap_or(instance.amount(0)));
    let question = serde_json::to_string(&Asked::new(answer.question()))?;
    write!(
        out,
        r#"{{"type":"FeatureCollection","status":"{status}","objective":{objective},"question":{question},"features":["#
    )?;
    let mut separator = "\n";
    let mut feature = |geometry, properties| {
        out.write_all(std::mem::replace(&mut separator, ",\n").as_bytes())?;
        serde_json::to_writer(&mut *out, &Feature { geometry, properties }).map_err(io::Error::from)
    };
    for site in instance.sites() {
        let load = loads.place(site).map(|place| loads.loads[place]);
        let properties = Properties::Site {
            site: instance.site_label(site),
            site_name: site_name(site),
            open: load.is_some(),
            clients: load.map_or(0, |load| load.clients),
            demand: load.map_or(0.0, |load| load.demand),
            opening_cost: Exact(instance.stated_opening_cost(site)),
            serving_cost: Exact(instance.amount(load.map_or(0, |load| load.serving))),
            filling: Filling::of_site(instance, best, site),
        };
        feature(site_at(site).map(Geometry::Point), properties)?;
    }
    for (client, site) in instance.clients().zip(best.assignment.sites()) {
        // The point stands for the whole client, at the site of its largest share.
        let share_at = |site| best.shares_of(client).find(|part| part.0 == site).map_or(0.0, |part| part.1);
        let served = Served {
            serving_cost: Exact(answer.total_charge(best, client)),
            share: with_capacities(site.map_or(0.0, |_| share_at(site))),
            ..served(client, site, 1.0)
        };
        let properties = Properties::Client { served, unserved_share: with_capacities(share_at(None)) };
        feature(client_at(client).map(Geometry::Point), properties)?;
    }
    for plan in &answer.ranking {
        if report.top.is_some() {
            let sites = plan.open.iter().copied().filter_map(site_at).collect();
            feature(Some(Geometry::MultiPoint(sites)), Properties::Plan(Ranked::new(instance, plan)))?;
        }
        let assignment = if plan.rank == 1 { best.assignment.clone() } else { answer.assignment(plan) };
        for flow in assignment.flows() {
            // A line needs two places, and a runner-up shows only what it changes.
            if let Some((from, to)) = site_at(flow.site).zip(client_at(flow.client))
                && from != to
                && (plan.rank == 1 || best.assignment.flows_of(flow.client).all(|old| old != flow))
            {
                let served = served(flow.client, Some(flow.site), flow.share);
                feature(Some(line(from, to)), Properties::Link { rank: plan.rank, served })?;
            }
        }
    }
    writeln!(out, "\n]}}")
}
