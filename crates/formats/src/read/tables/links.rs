//! A table with one row for each allowed link: its two ends and its cost.

use std::collections::HashMap;
use std::iter;

use super::reader::Tables;
use super::traits::DEMAND;
use super::travel::{Body, Direction, End, Line, Prices, Travel};
use crate::read::account::Topic;
use crate::table::{Cell, Field, Grid, Header, Heading, Numbers, Row, Table, key, listed, uneven};
use crate::text::{ReadError, limits, quote};

/// The names of an end that say where a trip starts or ends, and not what stands there.
pub(super) const DIRECTIONS: [&str; 5] = ["from", "origin", "source", "to", "destination"];

pub(super) fn has_cost_name(header: &Header<'_>) -> bool {
    header.has(Field::Cost) || header.has(Field::Measure)
}

/// Whether an end is named for a trip, and not for a site or a client.
fn is_direction(end: Heading<'_>) -> bool {
    let name = key(end.cell.text);
    let is_of_trip = matches!(end.field, Field::Origin | Field::Destination) || DIRECTIONS.contains(&&name[..]);
    end.role.is_none() && (is_of_trip || matches!(&name[..], "name" | "id" | "index"))
}

/// The columns of the sites or origins, and of the clients or destinations. Of a number and a name for one end,
/// that is taken which the tables of `places` have.
pub(super) fn end_columns<'a>(header: &Header<'a>, places: &[&Grid]) -> Option<[Heading<'a>; 2]> {
    let is_known = |heading: &Heading| {
        let first = header.cells(heading.cell.column).next().map(|cell| cell.text);
        let mut cells = places.iter().flat_map(|grid| grid.rows()).flat_map(Row::entries);
        cells.any(|cell| Some(cell.text) == first)
    };
    let find = |field: Field, stand_in: Field, words: [&str; 2]| {
        let says_so = |heading: &Heading| words.iter().any(|word| key(heading.cell.text).starts_with(word));
        let mut own: Vec<_> = header.all(field).collect();
        own.sort_by_key(|&heading| (key(heading.cell.text) != field.name(), is_direction(heading)));
        let mut others: Vec<_> = header.all(stand_in).chain(header.all(Field::Name).filter(says_so)).collect();
        others.sort_by_key(|heading| !key(heading.cell.text).ends_with("name") || !is_known(heading));
        own.into_iter().chain(others).next()
    };
    let site = find(Field::Site, Field::Origin, ["site", "facility"]);
    let client = find(Field::Client, Field::Destination, ["client", "customer"]);
    // With one end clear, the other may have any name for a place, or the name that a flag has freed.
    let other = |end: Heading<'a>| {
        let is_end = |field| matches!(field, Field::Site | Field::Client | Field::Origin | Field::Destination);
        let may_be = |heading: &Heading| match heading.field {
            _ if heading.cell.is_at(end.cell) => false,
            Field::Ignored => end.role.is_some() && Field::named(heading.cell.text).is_some_and(is_end),
            Field::Zone | Field::Place | Field::Name => has_cost_name(header) && header.row.entries().count() <= 5,
            Field::Id | Field::Index => key(end.cell.text) == "variable",
            _ => false,
        };
        header.known.iter().copied().rfind(may_be)
    };
    match (site, client) {
        (Some(site), Some(client)) => Some([site, client]),
        (Some(site), None) => Some([site, other(site)?]),
        (None, Some(client)) => Some([other(client)?, client]),
        (None, None) => None,
    }
}

/// The column of the costs. `spare` are the columns of numbers that nothing else has taken.
fn cost_column<'a>(header: &Header<'a>, spare: &[Cell<'a>]) -> Result<Cell<'a>, ReadError> {
    if let Some(heading) = header.column(Field::Cost)? {
        return Ok(heading.cell);
    }
    let mut measures: Vec<_> = header.all(Field::Measure).map(|heading| heading.cell).collect();
    // QNEAT3 writes the parts of the cost beside their sum.
    if measures.iter().any(|cell| key(cell.text) == "totalcost") {
        measures.retain(|cell| key(cell.text) != "networkcost");
    }
    match if measures.is_empty() { spare } else { &measures } {
        [only] => Ok(*only),
        [] => Err(header.lacks("column of costs, distances or times", "; name it with --column cost=NAME")),
        several => Err(header.error(format!(
            "each of {} could be the cost; choose one with --column cost=NAME",
            listed(several.iter().map(|cell| cell.text))
        ))),
    }
}

/// The places at one end, in the order in which they come up.
struct Gathered<'a> {
    column: usize,
    positions: HashMap<&'a str, u32>,
    end: End<'a>,
}

impl<'a> Gathered<'a> {
    fn new(heading: Heading<'a>, fields: &[Heading<'a>]) -> Self {
        let lines = fields.iter().map(|&heading| Line { heading, cells: Ok(Vec::new()) }).collect();
        let end = End { name: heading.taken().quoted(), places: Vec::new(), lines };
        Self { column: heading.cell.column, positions: HashMap::new(), end }
    }

    /// The position of a row's place.
    fn add(&mut self, row: Row<'a>, numbers: &Numbers) -> Result<u32, ReadError> {
        let (cell, count) = (row.cell(self.column), self.end.places.len());
        let position = *self.positions.entry(cell.label()).or_insert(count as u32);
        if position as usize == count {
            cell.check_calculated()?;
            if cell.label().is_empty() {
                return Err(cell.error(format!("the label in the column {} is missing", self.end.name)));
            }
            limits::check(count + 1, limits::PLACES, "sites or clients").map_err(|cause| cell.error(cause))?;
            self.end.places.push(cell);
        }
        for line in &mut self.end.lines {
            let (Ok(cells), new) = (&mut line.cells, row.cell(line.heading.cell.column)) else { continue };
            match cells.get_mut(position as usize) {
                None => cells.push(new),
                Some(old) if old.text.is_empty() => *old = new,
                Some(old) if new.text.is_empty() || old.text == new.text => {}
                Some(old) if numbers.get(new).is_some_and(|value| numbers.get(*old) == Some(value)) => {}
                Some(old) => line.cells = Err([*old, new]),
            }
        }
        Ok(position)
    }
}

/// Which end holds the sites. Failing their names, the one for which the links agree on a demand holds the clients.
fn direction(headings: [Heading<'_>; 2], ends: &[End<'_>; 2]) -> Direction {
    let agrees = |end: &End, fields: &[Field]| {
        end.lines.iter().any(|line| fields.contains(&line.heading.field) && line.cells.is_ok())
    };
    match ends.each_ref().map(|end| agrees(end, &DEMAND)) {
        _ if !headings.into_iter().all(is_direction) => Direction::Stated(0),
        [true, false] => Direction::Origin { sites: 1 },
        _ => Direction::Origin { sites: 0 },
    }
}

impl Tables<'_> {
    pub(super) fn links<'a>(&'a self, grid: &'a Grid, places: &[&Grid]) -> Result<Travel<'a>, ReadError> {
        let header = Header::guess(grid, self.roles(Table::Costs))?;
        let headings = end_columns(&header, places).ok_or_else(|| {
            header.lacks("pair of columns site, client", "; name them with --column site=NAME --column client=NAME")
        })?;
        let rows = header.body()?;
        let is_end = |cell: &Cell| headings.iter().any(|end| end.cell.is_at(*cell));
        let mut spare: Vec<_> =
            header.unknown().filter(|cell| !is_end(cell) && header.holds_numbers(cell.column)).collect();
        let cost = cost_column(&header, &spare)?;
        spare.retain(|cell| !cell.is_at(cost));
        let named_status = header.all(Field::Status).filter(|heading| heading.role.is_some());
        let demands = header.all(if header.has(Field::Demand) { Field::Demand } else { Field::Population });
        let fields: Vec<_> = demands.chain(header.all(Field::OpeningCost)).chain(named_status).collect();

        let mut prices = Prices::new(self);
        let columns = iter::once(cost.column).chain(fields.iter().map(|heading| heading.cell.column));
        let cells = columns.flat_map(|column| header.cells(column)).filter(|&cell| !prices.is_no_link(cell));
        let numbers = Numbers::settle(self.options.decimal_mark, iter::empty(), cells)?;
        let [mut from, mut to] = headings.map(|heading| Gathered::new(heading, &fields));
        let mut links = Vec::new();
        limits::reserve(&mut links, rows.len())?;
        for row in rows.clone() {
            if grid.separator().is_some() && row.width() <= cost.column {
                return Err(uneven(row, header.row.width()));
            }
            let pair = [from.add(row, &numbers)?, to.add(row, &numbers)?];
            links.push((pair, prices.read(&numbers, row.cell(cost.column))?));
        }
        links.sort_unstable_by_key(|link| link.0);
        let ends = [from.end, to.end];
        if let Some(two) = links.windows(2).find(|two| two[0].0 == two[1].0) {
            return Err(duplicate(rows, [0, 1].map(|end| ends[end].places[two[0].0[end] as usize])));
        }

        self.tell(Topic::Costs, format!("{} in {}, a row for each link", quote(cost.text), grid.name));
        prices.finish(self, grid)?;
        for [one, other] in ends.iter().filter_map(|end| near_twins(&end.places)) {
            let (first, second) = (quote(one.label()), quote(other.label()));
            self.warn(&grid.name, format!("{first} at {one} and {second} at {other} are read as two places"));
        }
        let is_read =
            |cell: &Cell| is_end(cell) || cell.is_at(cost) || fields.iter().any(|each| each.cell.is_at(*cell));
        self.tell_unused(grid, header.row.entries().filter(|cell| !is_read(cell)).map(|cell| cell.text));
        if header.field_at(cost.column).is_none() {
            self.note(grid, format!("{} is the only column of numbers, and is taken as the cost", quote(cost.text)));
        }
        let costs = Body::Links(links.into_iter().filter_map(|(pair, cost)| Some((pair, cost?))).collect());
        Ok(Travel { grid, direction: direction(headings, &ends), ends, costs, numbers, spare })
    }
}

/// Two labels of several letters that differ only as a slip of the hand would make them.
fn near_twins<'a>(places: &[Cell<'a>]) -> Option<[Cell<'a>; 2]> {
    let mut seen = HashMap::new();
    let plain = |place: &Cell| place.label().trim_end_matches(['.', ',']).to_lowercase().replace(' ', "");
    let mut words = places.iter().filter(|place| place.text.chars().filter(|c| c.is_alphabetic()).count() > 2);
    words.find_map(|place| Some([seen.insert(plain(place), *place)?, *place]))
}

/// The error for the link between these two places, which several rows have.
fn duplicate<'a>(rows: impl Iterator<Item = Row<'a>>, places: [Cell<'a>; 2]) -> ReadError {
    let mut rows = rows.filter(|row| places.iter().all(|place| row.cell(place.column).label() == place.label()));
    let (first, second) = (rows.next().unwrap_or(places[0].row), rows.next().unwrap_or(places[0].row));
    let [from, to] = places.map(|place| quote(place.label()));
    second.error(format!("duplicate link from {from} to {to}: it is also in row {}", first.number()))
}
