//! Joining a table of costs to the tables of sites and clients, by label.

use std::collections::HashSet;

use model::{Client, Site};

use super::attributes::{Attributes, Values, status};
use super::axes::PointColumns;
use super::cost_table::{CostTable, CostValues, Direction, End};
use super::keys::{JoinKey, Matching, counts_rows, has_chosen_labels};
use super::names::chosen_names;
use super::places::{Places, numbered};
use super::reader::TableReader;
use super::rules::{RuleCells, rivals};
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
struct JoinedSide {
    labels: Vec<String>,
    positions: Vec<Option<usize>>,
}

impl TableReader<'_> {
    /// Makes a draft from the costs, and from the tables of sites and of clients that are given.
    pub(super) fn join<'a>(
        &'a self,
        mut cost_table: CostTable<'a>,
        sites: Option<&'a Grid>,
        clients: Option<&'a Grid>,
    ) -> Result<Draft, ReadError> {
        self.mend(&mut cost_table)?;
        let is_measured = self.options.max_distance.is_some();
        let read = |grid: Option<&'a Grid>, table| grid.map(|grid| self.places(grid, table, is_measured)).transpose();
        let mut tables = [read(sites, Table::Sites)?, read(clients, Table::Clients)?];
        let site_end = self.site_end(&mut cost_table, &tables)?;
        let ends = [site_end, 1 - site_end];
        let [sites, clients] =
            [0, 1].map(|side| self.side(&cost_table, ends[side], Table::ALL[side], tables[side].as_mut()));
        let sides = match (sites, clients) {
            (Err(one), Err(other)) if one.to_string() != other.to_string() => Err(one.advising(other)),
            (sites, clients) => sites.and_then(|sites| Ok([sites, clients?])),
        };
        let sides = sides.map_err(|error| match cost_table.may_lack_row_labels() {
            true => error.advising("if the rows of the matrix have no labels, give --column costs.id="),
            false => error,
        })?;
        if self.options.symmetric {
            self.check_every_place_is_read(&cost_table, ends, &sides)?;
        }
        let [site_names, client_names] = [0, 1].map(|side| {
            let of_table = tables[side].as_mut().and_then(|places| self.names(places));
            of_table.or_else(|| self.names_in_costs(&cost_table.ends[ends[side]], &sides[side]))
        });

        let tables = tables.each_ref().map(Option::as_ref);
        let mut attributes = self.attributes(tables[0], tables[1])?;
        self.add_lines(&mut attributes, &cost_table, ends, &sides)?;
        (attributes.rules, attributes.rule_headings) = self.rule_columns(tables, |field, table| {
            let (heading, cells) = line_cells(field, &cost_table.ends[ends[table as usize]], &sides[table as usize])?;
            Some(RuleCells { heading, cells, rival: None, numbers: &cost_table.numbers })
        });
        let counts = sides.each_ref().map(|side| side.labels.len());
        let (geography, axes) = match tables.map(|table| table.map(|places| (&places.header, &places.numbers))) {
            [Some(sites), Some(clients)]
                if is_measured && PointColumns::any(sites.0) && PointColumns::any(clients.0) =>
            {
                self.place_for_distances([sites, clients])?
            }
            located => self.place_for_map(located, ends.map(|end| &cost_table.grid.waypoints[end][..]), counts),
        };
        self.review(tables, &attributes, &axes)?;
        self.warn_of_strays(&cost_table, ends, &attributes, tables.map(|table| table.is_some()));

        let costs_file = Some(cost_table.grid.name.clone());
        let mut draft = Draft::new(counts[0], counts[1], arrange(cost_table, site_end, &sides)?).located(geography);
        self.add_self_costs(&mut draft, &sides[0].labels, &sides[1].labels)?;
        let [site_labels, client_labels] = sides.map(|side| Some(side.labels));
        Ok(self.with_attributes(
            Draft { site_labels, client_labels, site_names, client_names, costs_file, ..draft },
            attributes,
        ))
    }

    /// The names that the table of costs has for the places at one end.
    fn names_in_costs(&self, end: &End<'_>, side: &JoinedSide) -> Option<Vec<String>> {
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
        cost_table: &CostTable<'_>,
        ends: [usize; 2],
        sides: &[JoinedSide; 2],
    ) -> Result<(), ReadError> {
        let left_out = |side: usize| {
            let places = cost_table.ends[ends[side]].places.iter().zip(&sides[side].positions);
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
                &cost_table.grid.name,
                format!("the table of clients does not list {no_clients}, so they are only sites"),
            );
        }
        Ok(())
    }

    /// Which end holds the sites: the one that is said to, or else the one whose labels fit the tables better.
    fn site_end<'a>(
        &self,
        cost_table: &mut CostTable<'a>,
        tables: &[Option<Places<'a>>; 2],
    ) -> Result<usize, ReadError> {
        let misfit = |site_end: usize| {
            let mut misfit = 0;
            for (places, end) in tables.iter().zip([site_end, 1 - site_end]) {
                let Some(places) = places else { continue };
                let found = Matching::find(&places.header, cost_table, end)?;
                let (strangers, idle) = found.unmatched();
                // A site that no link reaches is common enough to be no sign.
                let counts_idle = places.header.roles.table == Table::Clients || matches!(found.key, JoinKey::Order);
                misfit += strangers + if counts_idle { idle } else { 0 };
            }
            Ok::<_, ReadError>(misfit)
        };
        let by_labels = match cost_table.direction {
            Direction::Stated(_) => None,
            _ => Some([misfit(0)?, misfit(1)?])
                .filter(|[one, other]| one != other)
                .map(|[one, other]| usize::from(other < one)),
        };
        let is_links = matches!(cost_table.values, CostValues::Links(_));
        let (end, reason) = match (std::mem::replace(&mut cost_table.direction, Direction::Stated(0)), by_labels) {
            (Direction::Stated(end), _) => (end, ""),
            (_, Some(end)) => (end, ", as the tables of places show"),
            _ if cost_table.is_symmetric() => (0, "; the matrix is symmetric"),
            (Direction::Origin { sites: 1 }, None) if is_links => (1, ", as the demands show"),
            (Direction::Origin { sites }, None) => {
                let [own, other] = [sites, 1 - sites].map(|end| &cost_table.ends[end].name);
                let flag = match is_links {
                    true => format!("--column client={own} --column site={other}"),
                    false => format!("--rows {}", Table::ALL[1 - sites].name()),
                };
                let [site_count, client_count] = [sites, 1 - sites].map(|end| cost_table.ends[end].places.len());
                let guess = format!(
                    "the sites are taken from {own}, where trips start; if they start at the clients, give {flag}"
                );
                match too_many_sites(site_count, client_count, &flag) {
                    Some(message) => self.warn(&cost_table.grid.name, message),
                    None => self.note(cost_table.grid, guess),
                }
                (sites, ", since nothing else shows where trips start")
            }
            (Direction::Unknown(error), None) if cost_table.may_be_half() => {
                return Err(error.advising("if this is half a table whose links serve both ways, give --symmetric"));
            }
            (Direction::Unknown(error), None) => return Err(error),
        };
        let [sites, clients] = [end, 1 - end].map(|end| &cost_table.ends[end].name);
        self.tell(Topic::Direction, format!("sites in {sites} and clients in {clients}{reason}"));
        Ok(end)
    }

    /// The places at one end: those of their table, in its order, or without one those of the costs.
    fn side<'a>(
        &self,
        cost_table: &CostTable<'a>,
        end: usize,
        table: Table,
        places: Option<&mut Places<'a>>,
    ) -> Result<JoinedSide, ReadError> {
        let (topic, at_end) =
            (if table == Table::Sites { Topic::Sites } else { Topic::Clients }, &cost_table.ends[end]);
        let of_costs = || {
            self.tell(topic, format!("{} in {}", at_end.name, cost_table.grid.name));
            at_end.places.iter().map(|place| place.label().to_owned()).collect()
        };
        let Some(places) = places else {
            self.warn_of_numbers_as_labels(cost_table, end);
            return Ok(JoinedSide { labels: of_costs(), positions: (0..at_end.places.len()).map(Some).collect() });
        };
        let (found, grid) = (Matching::find(&places.header, cost_table, end)?, places.header.grid());
        let is_links = matches!(cost_table.values, CostValues::Links(_));
        if let JoinKey::Order = found.key {
            self.warn_of_numbers_as_labels(cost_table, end);
        }
        self.review_row_numbers(&places.header, found.key, at_end);
        let labels = match found.key {
            JoinKey::Column(id) => self.labels(places, id, true)?,
            JoinKey::Order if !at_end.is_numbered => of_costs(),
            JoinKey::Order => self.own_labels(places, false)?,
            JoinKey::Numbers => self.own_labels(places, true).map(|_| numbered(found.count))?,
        };
        let fault = || found.fault(&places.header, cost_table, end, &labels);
        let (strangers, idle) = found.unmatched();
        // Of a table between all towns, a list of sites picks the candidates.
        let is_choice = table == Table::Sites && !is_links && idle == 0 && cost_table.is_square();
        match found.key {
            JoinKey::Order if strangers + idle > 0 => return Err(ReadError::new(fault())),
            JoinKey::Order => {
                self.tell(topic, format!("matched to {} by order", grid.name));
                let message =
                    format!("the rows go by their order, as the {} come up in {}", table.name(), cost_table.grid.name);
                if is_links { self.warn(&grid.name, message) } else { self.note(grid, message) }
            }
            _ if strangers > 0 && idle == 0 && self.options.symmetric => {}
            _ if strangers > 0 && is_choice => {
                let names = listed(found.strangers(&at_end.places).iter().map(|place| place.label()));
                self.warn(
                    &cost_table.grid.name,
                    format!("{} does not list {names}, so no site opens there", grid.name),
                );
            }
            _ if strangers > 0 => return Err(found.strangers(&at_end.places)[0].error(fault())),
            _ if idle > 0 && !is_links => return Err(ReadError::new(fault())),
            _ if idle > 0 => {
                let names = listed(found.idle(&labels));
                self.warn(
                    &grid.name,
                    format!("{} has no link for the {} {names}", cost_table.grid.name, table.item().name()),
                );
            }
            _ => {}
        }
        Ok(JoinedSide { labels, positions: found.rows })
    }

    /// Says where the numbers at one end of the links are taken for those of a table's rows, which sorting or filtering
    /// that table would have changed.
    fn review_row_numbers(&self, header: &Header<'_>, by: JoinKey<'_>, end: &End<'_>) {
        let Some(heading) = end.heading.filter(|_| !has_chosen_labels(header) && !header.roles.is_off(Field::Id))
        else {
            return;
        };
        let source = match by {
            JoinKey::Column(id) if key(id.text) == key(heading.text) => return,
            JoinKey::Column(id) if counts_rows(header, id) || Field::named(id.text) == Some(Field::Index) => {
                quote(id.text)
            }
            JoinKey::Numbers => "the numbers of the rows".to_owned(),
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
        } else if matches!(by, JoinKey::Column(id) if !Field::named(id.text).is_some_and(Field::holds_labels)) {
            self.note(header.grid(), format!("{name} is joined to {source}, which numbers the rows"));
        }
    }

    /// Adds the fields that the table of costs has. Those of the tables of places come first.
    fn add_lines<'a>(
        &self,
        attributes: &mut Attributes<'a>,
        cost_table: &CostTable<'a>,
        ends: [usize; 2],
        sides: &[JoinedSide; 2],
    ) -> Result<(), ReadError> {
        let numbers = &cost_table.numbers;
        let (sites, clients) = ((&cost_table.ends[ends[0]], &sides[0]), (&cost_table.ends[ends[1]], &sides[1]));
        self.add_line(&mut attributes.opening, Field::OpeningCost, sites, |_, cell| self.opening_cost(numbers, cell))?;
        self.add_line(&mut attributes.statuses, Field::Status, sites, status)?;
        self.add_line(&mut attributes.demands, Field::Demand, clients, |_, cell| numbers.demand(cell))
    }

    fn add_line<'a, T: Clone + PartialEq>(
        &self,
        own: &mut Option<Values<'a, T>>,
        field: Field,
        (end, side): (&End<'a>, &JoinedSide),
        read: impl Fn(Heading<'a>, Cell<'a>) -> Result<T, ReadError>,
    ) -> Result<(), ReadError> {
        let Some((heading, cells)) = line_cells(field, end, side) else { return Ok(()) };
        let (name, role) = (heading.quoted(), field.name());
        let off = format!("--column costs.{role}=");
        let values = cells.and_then(|cells| Values::read(heading, cells.into_iter(), |cell| read(heading, cell)));
        match (&*own, values) {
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

/// The heading of a field that the table of costs has for one side, and its cells in the order of that side.
fn line_cells<'a>(
    field: Field,
    end: &End<'a>,
    side: &JoinedSide,
) -> Option<(Heading<'a>, Result<Vec<Cell<'a>>, ReadError>)> {
    let mut lines = end.lines.iter().filter(|line| line.heading.field.principal() == field);
    let (line, rival) = (lines.next()?, lines.next());
    let (heading, role) = (line.heading, field.name());
    let cells = match (&line.cells, rival) {
        (_, Some(rival)) => Err(rivals(heading, rival.heading)),
        (Err([first, second]), None) => {
            let (name, one, other) = (heading.quoted(), quote(first.text), quote(second.text));
            Err(second.error(format!(
                "{name} is {other} here and {one} at {first}, for the same place in {}; --column costs.{role}= leaves \
                 the column out",
                end.name
            )))
        }
        (Ok(cells), None) => {
            let mut placed = vec![None; side.labels.len()];
            for (position, &cell) in side.positions.iter().zip(cells) {
                position.iter().for_each(|&at| placed[at] = Some(cell));
            }
            let missing = |label: &str| heading.cell.error(format!("no link gives the {role} of {}", quote(label)));
            placed.into_iter().zip(&side.labels).map(|(cell, label)| cell.ok_or_else(|| missing(label))).collect()
        }
    };
    Some((heading, cells))
}

/// The costs in the order of the sites and the clients.
fn arrange(cost_table: CostTable<'_>, site_end: usize, [sites, clients]: &[JoinedSide; 2]) -> Result<Costs, ReadError> {
    let place = |pair: [usize; 2]| sites.positions[pair[site_end]].zip(clients.positions[pair[1 - site_end]]);
    let is_in_order = |side: &JoinedSide| side.positions.iter().enumerate().all(|(at, &position)| position == Some(at));
    match cost_table.values {
        CostValues::Links(links) => {
            let link = |(pair, cost): ([u32; 2], _)| {
                place(pair.map(|at| at as usize)).map(|(i, j)| (Site::new(i), Client::new(j), cost))
            };
            Ok(Costs::Links(links.into_iter().filter_map(link).collect()))
        }
        CostValues::Matrix(costs) if is_in_order(sites) && is_in_order(clients) => {
            Ok(if site_end == 0 { Costs::BySite(costs) } else { Costs::ByClient(costs) })
        }
        CostValues::Matrix(costs) => {
            let (width, count, mut arranged) = (cost_table.ends[1].places.len(), clients.labels.len(), Vec::new());
            limits::reserve(&mut arranged, sites.labels.len() * count)?;
            arranged.resize(sites.labels.len() * count, None);
            for (at, cost) in costs.into_iter().enumerate() {
                place([at / width, at % width]).into_iter().for_each(|(i, j)| arranged[i * count + j] = cost);
            }
            Ok(Costs::BySite(arranged))
        }
    }
}
