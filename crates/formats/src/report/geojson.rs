//! A plan as a GeoJSON feature collection (RFC 7946), one feature on a line.

use std::borrow::Cow;
use std::io::{self, Write};

use model::{Client, Link, Locations};
use serde::Serialize;

use super::audited::Report;
use super::breakdown::Breakdown;
use super::json::Ranked;
use super::layout::{Exact, tidy};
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
        open: bool,
        clients: usize,
        demand: f64,
        opening_cost: Exact,
        serving_cost: Exact,
    },
    Client(Served<'a>),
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
    demand: Exact,
    distance: Option<f64>,
    serving_cost: Exact,
}

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<'a> {
    geometry: Geometry,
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

pub(super) fn write(report: &Report, best: &Breakdown, locations: &Locations, out: &mut dyn Write) -> io::Result<()> {
    let instance = report.instance;
    let exact = |total| Exact(instance.amount(total));
    let site_at = |site: model::Site| position(locations.sites[site.index()]);
    let client_at = |client: Client| position(locations.clients[client.index()]);
    let served = |client, link: Option<Link>| Served {
        client: instance.client_label(client),
        site: link.map(|link| instance.site_label(link.site)),
        demand: Exact(instance.demand(client).amount()),
        distance: link.map(|link| tidy(locations.distance(link.site, client))),
        serving_cost: Exact(report.charge(client, link)),
    };

    let (status, objective) = (report.ending.status, report.ending.objective.unwrap_or(instance.amount(0)));
    let question = serde_json::to_string(&Asked::new(&report.question))?;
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
        let load = best.place(site).map(|place| best.loads[place]);
        let properties = Properties::Site {
            site: instance.site_label(site),
            open: load.is_some(),
            clients: load.map_or(0, |load| load.clients),
            demand: load.map_or(0.0, |load| load.demand),
            opening_cost: Exact(instance.stated_opening_cost(site)),
            serving_cost: exact(load.map_or(0, |load| load.serving)),
        };
        feature(Geometry::Point(site_at(site)), properties)?;
    }
    for (client, &link) in instance.clients().zip(&best.assignment) {
        feature(Geometry::Point(client_at(client)), Properties::Client(served(client, link)))?;
    }
    for place in 0..report.ranks.len().max(1) {
        let mut links = best.assignment.clone();
        if let Some(rank) = report.top.and(report.ranks.get(place)) {
            let sites = rank.plan.open().iter().copied().map(site_at).collect();
            feature(Geometry::MultiPoint(sites), Properties::Plan(Ranked::new(instance, rank)))?;
            links = rank.plan.assignment(instance).into_iter().map(Some).collect();
        }
        for (client, link) in instance.clients().zip(links) {
            let Some(Link { site, .. }) = link else { continue };
            let (from, to) = (site_at(site), client_at(client));
            // A line needs two places, and a runner-up shows only what it changes.
            if from != to && (place == 0 || Some(site) != best.site_of(client)) {
                feature(line(from, to), Properties::Link { rank: place + 1, served: served(client, link) })?;
            }
        }
    }
    writeln!(out, "\n]}}")
}
