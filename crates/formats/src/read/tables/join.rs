//! Joining a table of costs to the tables of sites and clients, by label.

use std::collections::{HashMap, HashSet};

use model::{Client, Site};

use super::keys::{Key, Match};
use super::places::{Places, numbered};
use super::reader::Tables;
use super::traits::{Traits, Values, status};
use super::travel::{Body, Direction, End, Travel};
use crate::read::account::Topic;
use crate::read::costs::Costs;
use crate::read::draft::Draft;
use crate::table::{Cell, Field, Grid, Heading, Saved, Table, listed};
use crate::text::{ReadError, limits, quote};

/// The sites or the clients, with where each place at their end of the costs is among them.
struct Side {
    labels: Vec<String>,
    positions: Vec<Option<usize>>,
}

impl Tables<'_> {
    pub(super) fn join<'a>(
        &'a self,
        mut travel: Travel<'a>,
        sites: Option<&'a Grid>,
        clients: Option<&'a Grid>,
    ) -> Result<Draft, ReadError> {
        let read = |grid: Option<&'a Grid>, table| grid.map(|grid| self.places(grid, table)).transpose();
        let mut tables = [read(sites, Table::Sites)?, read(clients, Table::Clients)?];
        let site_end = self.site_end(&mut travel, &tables)?;
        let ends = [site_end, 1 - site_end];
        let [sites, clients] =
            [0, 1].map(|side| self.side(&travel, ends[side], Table::ALL[side], tables[side].as_mut()));
        let sides = match (sites, clients) {
            (Err(one), Err(other)) if one.to_string() != other.to_string() => return Err(one.advising(other)),
            (sites, clients) => [sites?, clients?],
        };

        let tables = tables.each_ref().map(Option::as_ref);
        let mut traits = self.traits(tables[0], tables[1])?;
        self.add_lines(&mut traits, &travel, ends, &sides)?;
        let (map, locations) = match tables {
            [Some(sites), Some(clients)] => {
                let map = self.map([&sites.header, &clients.header], false)?;
                let both = [(&sites.header, &sites.numbers), (&clients.header, &clients.numbers)];
                let locations = map.as_ref().map(|map| self.locations(map, both, self.options.max_distance.is_some()));
                (map, locations.transpose()?)
            }
            _ => (None, None),
        };
        self.review(tables, &traits, map.as_ref())?;
        self.warn_of_strays(&travel, ends, &traits, tables.map(|table| table.is_some()));

        let grid = travel.grid;
        let (site_count, client_count) = (sides[0].labels.len(), sides[1].labels.len());
        let mut draft = Draft::new(site_count, client_count, arrange(travel, site_end, &sides)?);
        self.warn_of_missing_diagonal(grid, &mut draft, &sides);
        let [sites, clients] = sides.map(|side| Some(side.labels));
        Ok(self.with_traits(Draft { site_labels: sites, client_labels: clients, locations, ..draft }, traits))
    }

    /// Which end holds the sites: the one that is said to, or else the one whose labels fit the tables better.
    fn site_end<'a>(&self, travel: &mut Travel<'a>, tables: &[Option<Places<'a>>; 2]) -> Result<usize, ReadError> {
        let misfit = |site_end: usize| {
            let mut misfit = 0;
            for (places, end) in tables.iter().zip([site_end, 1 - site_end]) {
                let Some(places) = places else { continue };
                let found = Match::find(&places.header, travel, end)?;
                let (strangers, idle) = found.unmatched();
                // A site that no link reaches is common enough to be no sign.
                let counts_idle = places.header.roles.table == Table::Clients || matches!(found.key, Key::Order);
                misfit += strangers + if counts_idle { idle } else { 0 };
            }
            Ok::<_, ReadError>(misfit)
        };
        let by_labels = match travel.direction {
            Direction::Stated(_) => None,
            _ => Some([misfit(0)?, misfit(1)?])
                .filter(|[one, other]| one != other)
                .map(|[one, other]| usize::from(other < one)),
        };
        let is_links = matches!(travel.costs, Body::Links(_));
        let (end, reason) = match (std::mem::replace(&mut travel.direction, Direction::Stated(0)), by_labels) {
            (Direction::Stated(end), _) => (end, ""),
            (_, Some(end)) => (end, ", as the tables of places show"),
            _ if travel.is_symmetric() => (0, "; the matrix is symmetric"),
            (Direction::Origin { sites: 1 }, None) if is_links => (1, ", as the demands show"),
            (Direction::Origin { sites }, None) => {
                let [own, other] = [sites, 1 - sites].map(|end| &travel.ends[end].name);
                let flag = match is_links {
                    true => format!("--column client={own} --column site={other}"),
                    false => format!("--rows {}", Table::ALL[1 - sites].name()),
                };
                self.note(
                    travel.grid,
                    format!(
                        "the sites are taken from {own}, where trips start; if they start at the clients, give {flag}"
                    ),
                );
                (sites, ", since nothing else shows where trips start")
            }
            (Direction::Unknown(error), None) => return Err(error),
        };
        let [sites, clients] = [end, 1 - end].map(|end| &travel.ends[end].name);
        self.tell(Topic::Direction, format!("sites in {sites} and clients in {clients}{reason}"));
        Ok(end)
    }

    /// The places at one end: those of their table, in its order, or without one those of the costs.
    fn side<'a>(
        &self,
        travel: &Travel<'a>,
        end: usize,
        table: Table,
        places: Option<&mut Places<'a>>,
    ) -> Result<Side, ReadError> {
        let (topic, at_end) = (if table == Table::Sites { Topic::Sites } else { Topic::Clients }, &travel.ends[end]);
        let of_costs = || {
            self.tell(topic, format!("{} in {}", at_end.name, travel.grid.name));
            at_end.places.iter().map(|place| place.label().to_owned()).collect()
        };
        let Some(places) = places else {
            return Ok(Side { labels: of_costs(), positions: (0..at_end.places.len()).map(Some).collect() });
        };
        let (found, grid) = (Match::find(&places.header, travel, end)?, places.header.grid());
        let is_links = matches!(travel.costs, Body::Links(_));
        let labels = match found.key {
            Key::Column(id) => self.labels(places, id, true)?,
            Key::Order if !matches!(travel.grid.saved, Saved::Osrm(_)) => of_costs(),
            Key::Order => self.own_labels(places, false)?,
            Key::Numbers => self.own_labels(places, true).map(|_| numbered(found.count))?,
        };
        let fault = || found.fault(&places.header, travel, end, &labels);
        let (strangers, idle) = found.unmatched();
        // Of a table between all towns, a list of sites picks the candidates.
        let is_choice = table == Table::Sites && !is_links && idle == 0 && travel.is_square();
        match found.key {
            Key::Order if strangers + idle > 0 => return Err(ReadError::new(fault())),
            Key::Order => {
                self.tell(topic, format!("matched to {} by order", grid.name));
                let message =
                    format!("the rows go by their order, as the {} come up in {}", table.name(), travel.grid.name);
                if is_links { self.warn(&grid.name, message) } else { self.note(grid, message) }
            }
            _ if strangers > 0 && is_choice => {
                let names = listed(found.strangers(&at_end.places).iter().map(|place| place.label()));
                self.warn(&travel.grid.name, format!("{} does not list {names}, so no site opens there", grid.name));
            }
            _ if strangers > 0 => return Err(found.strangers(&at_end.places)[0].error(fault())),
            _ if idle > 0 && !is_links => return Err(ReadError::new(fault())),
            _ if idle > 0 => {
                let names = listed(found.idle(&labels));
                self.warn(
                    &grid.name,
                    format!("{} has no link for the {} {names}", travel.grid.name, table.item().name()),
                );
            }
            _ => {}
        }
        Ok(Side { labels, positions: found.rows })
    }

    /// Adds the fields that the table of costs has. Those of the tables of places come first.
    fn add_lines<'a>(
        &self,
        traits: &mut Traits<'a>,
        travel: &Travel<'a>,
        ends: [usize; 2],
        sides: &[Side; 2],
    ) -> Result<(), ReadError> {
        let numbers = &travel.numbers;
        let (sites, clients) = ((&travel.ends[ends[0]], &sides[0]), (&travel.ends[ends[1]], &sides[1]));
        self.add_line(&mut traits.opening, Field::OpeningCost, sites, |_, cell| self.opening_cost(numbers, cell))?;
        self.add_line(&mut traits.statuses, Field::Status, sites, status)?;
        self.add_line(&mut traits.capacities, Field::Capacity, sites, |_, cell| Ok(numbers.capacity(cell)))?;
        self.add_line(&mut traits.demands, Field::Demand, clients, |_, cell| numbers.demand(cell))
    }

    fn add_line<'a, T: Clone + PartialEq>(
        &self,
        own: &mut Option<Values<'a, T>>,
        field: Field,
        (end, side): (&End<'a>, &Side),
        read: impl Fn(Heading<'a>, Cell<'a>) -> Result<T, ReadError>,
    ) -> Result<(), ReadError> {
        let mut lines = end.lines.iter().filter(|line| line.heading.field.principal() == field);
        let Some(line) = lines.next() else { return Ok(()) };
        let (heading, role) = (line.heading, field.name());
        let (name, off) = (heading.quoted(), format!("--column costs.{role}="));
        let values = || {
            if let Some(other) = lines.next() {
                let cause = format!(
                    "both {name} and {} could be the {role}; choose one with --column {role}=NAME",
                    other.heading.quoted()
                );
                return Err(other.heading.cell.error(cause));
            }
            let cells = line.cells.as_ref().map_err(|[first, second]| {
                let (one, other) = (quote(first.text), quote(second.text));
                second.error(format!(
                    "{name} is {other} here and {one} at {first}, for the same place in {}; {off} leaves the column out",
                    end.name
                ))
            })?;
            let mut placed = vec![None; side.labels.len()];
            side.positions
                .iter()
                .zip(cells)
                .for_each(|(position, &cell)| position.iter().for_each(|&at| placed[at] = Some(cell)));
            if let Some(at) = placed.iter().position(Option::is_none) {
                return Err(heading.cell.error(format!("no link gives the {role} of {}", quote(&side.labels[at]))));
            }
            Values::read(heading, placed.into_iter().flatten(), |cell| read(heading, cell))
        };
        match (&*own, { values }()) {
            (Some(own), Ok(values)) if own.each == values.each => {}
            (Some(own), _) if heading.role.is_none() || own.heading.role.is_some() => {
                let message = format!("{name} is ignored, since {} gives another {role}; {off} says so", own.source());
                self.warn(&heading.cell.row.grid.name, message);
            }
            (_, values) => *own = Some(values?),
        }
        Ok(())
    }

    /// Tools that measure between all places often leave out the way from each to itself.
    fn warn_of_missing_diagonal(&self, grid: &Grid, draft: &mut Draft, [sites, clients]: &[Side; 2]) {
        let positions: HashMap<&String, usize> = sites.labels.iter().zip(0..).collect();
        let twins: Vec<_> = clients.labels.iter().map(|label| positions.get(label).copied()).collect();
        let twin_count = twins.iter().flatten().count();
        if twin_count < 2 {
            return;
        }
        let (mut links, mut served) = (0, HashSet::new());
        draft.costs.retain(draft.sites, draft.clients, |site, client, _| {
            links += 1;
            served.extend((twins[client.index()] == Some(site.index())).then_some(client));
            true
        });
        if served.is_empty() && 2 * links >= draft.sites * draft.clients - twin_count {
            let message = "no place has a link to itself, so a site cannot serve its own place; to allow that, give each the cost 0";
            self.warn(&grid.name, message);
        }
    }
}

/// The costs in the order of the sites and the clients.
fn arrange(travel: Travel<'_>, site_end: usize, [sites, clients]: &[Side; 2]) -> Result<Costs, ReadError> {
    let place = |pair: [usize; 2]| sites.positions[pair[site_end]].zip(clients.positions[pair[1 - site_end]]);
    let is_in_order = |side: &Side| side.positions.iter().enumerate().all(|(at, &position)| position == Some(at));
    match travel.costs {
        Body::Links(links) => {
            let link = |(pair, cost): ([u32; 2], _)| {
                place(pair.map(|at| at as usize)).map(|(i, j)| (Site::new(i), Client::new(j), cost))
            };
            Ok(Costs::Links(links.into_iter().filter_map(link).collect()))
        }
        Body::Matrix(costs) if is_in_order(sites) && is_in_order(clients) => {
            Ok(if site_end == 0 { Costs::BySite(costs) } else { Costs::ByClient(costs) })
        }
        Body::Matrix(costs) => {
            let (width, count, mut arranged) = (travel.ends[1].places.len(), clients.labels.len(), Vec::new());
            limits::reserve(&mut arranged, sites.labels.len() * count)?;
            arranged.resize(sites.labels.len() * count, None);
            for (at, cost) in costs.into_iter().enumerate() {
                place([at / width, at % width]).into_iter().for_each(|(i, j)| arranged[i * count + j] = cost);
            }
            Ok(Costs::BySite(arranged))
        }
    }
}
