//! Joining a table of costs to the tables of sites and clients, by label.

use std::collections::HashSet;

use model::{Client, Site};

use super::axes::Axes;
use super::keys::{Key, Match, counts_rows, has_chosen_labels};
use super::names::chosen_names;
use super::places::{Places, numbered};
use super::reader::Tables;
use super::traits::{Traits, Values, status};
use super::travel::{Body, Direction, End, Travel};
use crate::read::account::Topic;
use crate::read::costs::Costs;
use crate::read::draft::Draft;
use crate::read::suspicions::too_many_sites;
use crate::table::{Cell, Field, Grid, Header, Heading, Table, key, listed};
use crate::text::{ReadError, limits, quote};

/// The columns in which ArcGIS gives the numbers that places had in its own analysis.
const ARCGIS_IDS: [&str; 8] = [
    "OriginID",
    "DestinationID",
    "OriginOID",
    "DestinationOID",
    "FacilityID",
    "FacilityOID",
    "IncidentID",
    "IncidentOID",
];

/// The sites or the clients, with where each place at their end of the costs is among them.
struct Side {
    labels: Vec<String>,
    positions: Vec<Option<usize>>,
}

impl Tables<'_> {
    /// Makes a draft from the costs, and from the tables of sites and of clients that are given.
    pub(super) fn join<'a>(
        &'a self,
        mut travel: Travel<'a>,
        sites: Option<&'a Grid>,
        clients: Option<&'a Grid>,
    ) -> Result<Draft, ReadError> {
        self.mend(&mut travel)?;
        let is_measured = self.options.max_distance.is_some();
        let read = |grid: Option<&'a Grid>, table| grid.map(|grid| self.places(grid, table, is_measured)).transpose();
        let mut tables = [read(sites, Table::Sites)?, read(clients, Table::Clients)?];
        let site_end = self.site_end(&mut travel, &tables)?;
        let ends = [site_end, 1 - site_end];
        let [sites, clients] =
            [0, 1].map(|side| self.side(&travel, ends[side], Table::ALL[side], tables[side].as_mut()));
        let sides = match (sites, clients) {
            (Err(one), Err(other)) if one.to_string() != other.to_string() => Err(one.advising(other)),
            (sites, clients) => sites.and_then(|sites| Ok([sites, clients?])),
        };
        let sides = sides.map_err(|error| match travel.may_lack_row_labels() {
            true => error.advising("if the rows of the matrix have no labels, give --column costs.id="),
            false => error,
        })?;
        if self.options.symmetric {
            self.check_every_place_is_read(&travel, ends, &sides)?;
        }
        let [site_names, client_names] = [0, 1].map(|side| {
            let of_table = tables[side].as_mut().and_then(|places| self.names(places));
            of_table.or_else(|| self.names_in_costs(&travel.ends[ends[side]], &sides[side]))
        });

        let tables = tables.each_ref().map(Option::as_ref);
        let mut traits = self.traits(tables[0], tables[1])?;
        self.add_lines(&mut traits, &travel, ends, &sides)?;
        let counts = sides.each_ref().map(|side| side.labels.len());
        let (geography, axes) = match tables.map(|table| table.map(|places| (&places.header, &places.numbers))) {
            [Some(sites), Some(clients)] if is_measured && Axes::any(sites.0) && Axes::any(clients.0) => {
                self.place_for_distances([sites, clients])?
            }
            located => self.place_for_map(located, ends.map(|end| &travel.grid.waypoints[end][..]), counts),
        };
        self.review(tables, &traits, &axes)?;
        self.warn_of_strays(&travel, ends, &traits, tables.map(|table| table.is_some()));

        let costs_file = Some(travel.grid.name.clone());
        let mut draft = Draft::new(counts[0], counts[1], arrange(travel, site_end, &sides)?).located(geography);
        self.add_self_costs(&mut draft, &sides[0].labels, &sides[1].labels)?;
        let [site_labels, client_labels] = sides.map(|side| Some(side.labels));
        Ok(self
            .with_traits(Draft { site_labels, client_labels, site_names, client_names, costs_file, ..draft }, traits))
    }

    /// The names that the table of costs has for the places at one end.
    fn names_in_costs(&self, end: &End<'_>, side: &Side) -> Option<Vec<String>> {
        let (heading, own_column) = (end.names?, end.heading?.column);
        let mut names = vec![String::new(); side.labels.len()];
        for (place, position) in end.places.iter().zip(&side.positions) {
            if let Some(position) = position.filter(|_| place.column == own_column) {
                names[position] = place.row.cell(heading.column).label().to_owned();
            }
        }
        chosen_names(heading.row, self.roles(Table::Costs));
        self.tell(Topic::Names, format!("{} in {}", quote(heading.text), heading.row.grid.name));
        Some(names)
    }

    /// With `--symmetric` every place is at both ends, and the tables choose among them. One that is in neither table
    /// is refused, and one that is left out as a client without a table of sites to explain that gets a warning.
    fn check_every_place_is_read(
        &self,
        travel: &Travel<'_>,
        ends: [usize; 2],
        sides: &[Side; 2],
    ) -> Result<(), ReadError> {
        let left_out = |side: usize| {
            let places = travel.ends[ends[side]].places.iter().zip(&sides[side].positions);
            places.filter(|(_, position)| position.is_none()).map(|(place, _)| *place)
        };
        let no_sites: HashSet<&str> = left_out(0).map(Cell::label).collect();
        if let Some(place) = left_out(1).find(|place| no_sites.contains(place.label())) {
            return Err(
                place.error(format!("{} is neither among the sites nor among the clients", quote(place.label())))
            );
        }
        let no_clients = listed(left_out(1).map(Cell::label));
        if no_sites.is_empty() && !no_clients.is_empty() {
            self.warn(
                &travel.grid.name,
                format!("the table of clients does not list {no_clients}, so they are only sites"),
            );
        }
        Ok(())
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
                let [site_count, client_count] = [sites, 1 - sites].map(|end| travel.ends[end].places.len());
                let guess = format!(
                    "the sites are taken from {own}, where trips start; if they start at the clients, give {flag}"
                );
                match too_many_sites(site_count, client_count, &flag) {
                    Some(message) => self.warn(&travel.grid.name, message),
                    None => self.note(travel.grid, guess),
                }
                (sites, ", since nothing else shows where trips start")
            }
            (Direction::Unknown(error), None) if travel.may_be_half() => {
                return Err(error.advising("if this is half a table whose links serve both ways, give --symmetric"));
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
            self.warn_of_numbers_as_labels(travel, end);
            return Ok(Side { labels: of_costs(), positions: (0..at_end.places.len()).map(Some).collect() });
        };
        let (found, grid) = (Match::find(&places.header, travel, end)?, places.header.grid());
        let is_links = matches!(travel.costs, Body::Links(_));
        if let Key::Order = found.key {
            self.warn_of_numbers_as_labels(travel, end);
        }
        self.review_row_numbers(&places.header, found.key, at_end);
        let labels = match found.key {
            Key::Column(id) => self.labels(places, id, true)?,
            Key::Order if !at_end.is_numbered => of_costs(),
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
            _ if strangers > 0 && idle == 0 && self.options.symmetric => {}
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

    /// Says where the numbers at one end of the links are taken for those of a table's rows, which sorting or filtering
    /// that table would have changed.
    fn review_row_numbers(&self, header: &Header<'_>, by: Key<'_>, end: &End<'_>) {
        let Some(heading) = end.heading.filter(|_| !has_chosen_labels(header) && !header.roles.is_off(Field::Id))
        else {
            return;
        };
        let source = match by {
            Key::Column(id) if key(id.text) == key(heading.text) => return,
            Key::Column(id) if counts_rows(header, id) || Field::named(id.text) == Some(Field::Index) => quote(id.text),
            Key::Numbers => "the numbers of the rows".to_owned(),
            _ => return,
        };
        let (table, name) = (header.roles.table.name(), &end.name);
        let has_rank =
            heading.row.entries().any(|other| key(other.text).ends_with("rank") || other.text.starts_with("Total_"));
        let is_of_arcgis =
            |id: &&str| id.eq_ignore_ascii_case(heading.text) && (has_rank || !id.starts_with("Facility"));
        if ARCGIS_IDS.iter().any(is_of_arcgis) {
            let message = format!(
                "{name} is joined to {source}, but ArcGIS numbers places in the order in which they were loaded; if that \
                 is this table's, say so with --column {table}.id=NAME, and otherwise export the places from the analysis"
            );
            self.warn(&header.grid().name, message);
        } else if matches!(by, Key::Column(id) if !Field::named(id.text).is_some_and(Field::holds_labels)) {
            self.note(header.grid(), format!("{name} is joined to {source}, which numbers the rows"));
        }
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
