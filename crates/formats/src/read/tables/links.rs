//! A table with one row for each allowed link: its two ends and its cost.

use std::collections::{HashMap, HashSet};
use std::iter;

use super::attributes::DEMAND;
use super::cost_cells::CostReader;
use super::cost_table::{CostTable, CostValues, Direction, End, FieldCells};
use super::names::{names_beside, near_twins};
use super::reader::TableReader;
use super::rules::{RULE_FIELDS, rule_headings};
use crate::read::account::Topic;
use crate::table::{
    Cell, Field, Grid, Header, Heading, Numbers, Row, Table, is_word, key, listed, names_trip_end, uneven,
};
use crate::text::{ReadError, limits, quote};

/// A table of links under unknown headings has no more columns than this. A wider one is taken for a matrix.
const MOST_UNKNOWN_COLUMNS: usize = 8;

/// Whether a column is named for costs, distances or times.
pub(super) fn has_cost_name(header: &Header<'_>) -> bool {
    header.has(Field::Cost) || header.has(Field::Measure)
}

/// Whether an end is named for a trip, and not for a site or a client.
fn is_direction(end: Heading<'_>) -> bool {
    end.role.is_none() && (names_trip_end(end.cell.text) || matches!(&key(end.cell.text)[..], "name" | "id" | "index"))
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

/// Two columns whose labels pair up as the ends of links do: those of the first repeat, but no pair does.
///
/// One that is named for the sites comes first, and one that is named for the clients last.
pub(super) fn ends_by_content<'a>(header: &Header<'a>) -> Option<[Heading<'a>; 2]> {
    let rows = header.cells(0).len();
    if header.row.entries().count() > MOST_UNKNOWN_COLUMNS || rows < 2 {
        return None;
    }
    let heading = |cell: Cell<'a>| {
        let known = header.known.iter().copied().find(|heading| heading.cell.is_at(cell));
        known.unwrap_or(Heading { field: Field::Place, cell, role: None })
    };
    let mut labels = header.row.entries().map(heading).filter(|heading| heading.field.holds_labels());
    let (first, second) = (labels.next()?, labels.next()?);
    let cells = |heading: Heading<'a>| header.cells(heading.cell.column);
    let distinct = |heading| cells(heading).map(|cell| cell.text).collect::<HashSet<_>>().len();
    let repeats = |heading| 4 * distinct(heading) <= 3 * rows;
    let are_labels = match cells(second).all(is_word) {
        true => repeats(first) || (repeats(second) && has_cost_name(header) && !header.has(Field::Name)),
        false => repeats(first) && repeats(second),
    };
    let holds_costs = |cell: Cell| cell.column > second.cell.column && header.holds_numbers(cell.column);
    let mut pairs = HashSet::new();
    let is_link = |(from, to): (Cell<'a>, Cell<'a>)| pairs.insert((from.text, to.text));
    if !are_labels
        || !(has_cost_name(header) || header.unknown().any(holds_costs))
        || !cells(first).zip(cells(second)).all(is_link)
    {
        return None;
    }
    let is_turned = first.field.principal() == Field::Client || second.field.principal() == Field::Site;
    Some(if is_turned { [second, first] } else { [first, second] })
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
struct EndBuilder<'a> {
    column: usize,
    positions: HashMap<&'a str, u32>,
    end: End<'a>,
}

impl<'a> EndBuilder<'a> {
    fn new(header: &Header<'a>, heading: Heading<'a>, fields: &[Heading<'a>]) -> Self {
        let lines = fields.iter().map(|&heading| FieldCells { heading, cells: Ok(Vec::new()) }).collect();
        let (name, names) = (heading.taken().quoted(), names_beside(header, heading.cell));
        let end = End { name, places: Vec::new(), heading: Some(heading.cell), is_numbered: false, names, lines };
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
fn direction(headings: [Heading<'_>; 2], ends: &[End<'_>; 2], found_by_name: bool) -> Direction {
    let is_end = |end: Heading| matches!(end.field.principal(), Field::Site | Field::Client);
    if headings.into_iter().any(|end| (found_by_name || is_end(end)) && !is_direction(end)) {
        return Direction::Stated(0);
    }
    let has_demands =
        |end: &End| end.lines.iter().any(|line| DEMAND.contains(&line.heading.field) && line.cells.is_ok());
    match ends.each_ref().map(has_demands) {
        [true, false] => Direction::Origin { sites: 1 },
        _ if headings.into_iter().any(is_end) => Direction::Origin { sites: 0 },
        [false, true] => Direction::Stated(0),
        _ => {
            let [one, other] = headings.map(Heading::quoted);
            Direction::Unknown(headings[0].cell.row.error(format!(
                "these are links between {one} and {other}, but nothing shows which are the sites; give --column \
                 site={one} or --column site={other}"
            )))
        }
    }
}

impl TableReader<'_> {
    /// Reads a table of links. The tables of `places` help to choose between an end's number and its name.
    pub(super) fn links<'a>(&'a self, grid: &'a Grid, places: &[&Grid]) -> Result<CostTable<'a>, ReadError> {
        let header = Header::guess(grid, self.roles(Table::Costs))?;
        let by_name = end_columns(&header, places);
        let headings = by_name.or_else(|| ends_by_content(&header)).ok_or_else(|| {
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
        let of_rules = RULE_FIELDS.into_iter().flat_map(|(field, _)| rule_headings(&header, field));
        let of_rules = of_rules.filter(|heading| !heading.cell.is_at(cost));
        let lines: Vec<_> = demands.chain(header.all(Field::OpeningCost)).chain(named_status).chain(of_rules).collect();
        let is_wanted = |heading: &&Heading| !heading.field.is_for_rule() || header.roles.wants(heading.field);
        let fields: Vec<_> = lines.iter().filter(is_wanted).collect();

        let mut cost_reader = CostReader::new(self, true);
        let of_numbers = fields.iter().filter(|heading| heading.field != Field::Group);
        let columns = iter::once(cost.column).chain(of_numbers.map(|heading| heading.cell.column));
        let cells = columns.flat_map(|column| header.cells(column)).filter(|&cell| !cost_reader.is_no_link(cell));
        let numbers = Numbers::settle(self.options.decimal_mark, iter::empty(), cells)?;
        let [mut from, mut to] = headings.map(|heading| EndBuilder::new(&header, heading, &lines));
        let mut links = Vec::new();
        limits::reserve(&mut links, rows.len())?;
        for row in rows.clone() {
            if grid.separator().is_some() && row.width() <= cost.column {
                return Err(uneven(row, header.row.width()));
            }
            let pair = [from.add(row, &numbers)?, to.add(row, &numbers)?];
            links.push((pair, cost_reader.read(&numbers, row.cell(cost.column), pair)?));
        }
        links.sort_unstable_by_key(|link| link.0);
        let ends = [from.end, to.end];
        if let Some(two) = links.windows(2).find(|two| two[0].0 == two[1].0) {
            return Err(duplicate(rows, [0, 1].map(|end| ends[end].places[two[0].0[end] as usize])));
        }

        self.tell(Topic::Costs, format!("{} in {}, a row for each link", quote(cost.text), grid.name));
        self.measures().cost_heading = Some(cost.text.to_owned());
        let gaps = cost_reader.finish(self, grid)?;
        self.warn_of_failed_routes(&header, cost, &numbers);
        for [one, other] in ends.iter().filter_map(|end| near_twins(&end.places)) {
            let (first, second) = (quote(one.label()), quote(other.label()));
            self.warn(&grid.name, format!("{first} at {one} and {second} at {other} are read as two places"));
        }
        let is_read = |cell: &Cell| {
            is_end(cell)
                || cell.is_at(cost)
                || ends.iter().filter_map(|end| end.names).any(|names| names.is_at(*cell))
                || fields.iter().any(|each| each.cell.is_at(*cell))
        };
        self.tell_unused(grid, header.row.entries().filter(|cell| !is_read(cell)).map(|cell| cell.text));
        if header.field_at(cost.column).is_none() {
            self.note(grid, format!("{} is the only column of numbers, and is taken as the cost", quote(cost.text)));
        }
        let costs = CostValues::Links(links.into_iter().filter_map(|(pair, cost)| Some((pair, cost?))).collect());
        Ok(CostTable {
            grid,
            direction: direction(headings, &ends, by_name.is_some()),
            ends,
            values: costs,
            numbers,
            spare,
            gaps,
            is_mirrored: false,
        })
    }

    /// Warns of a link that has a cost although the router's status, which is `OK` for others, says that it failed.
    fn warn_of_failed_routes(&self, header: &Header<'_>, cost: Cell<'_>, numbers: &Numbers) {
        let is_ok = |cell: &Cell| cell.text.eq_ignore_ascii_case("ok");
        let statuses = header
            .row
            .entries()
            .filter(|heading| ["status", "code"].iter().any(|end| key(heading.text).ends_with(end)));
        for heading in statuses.filter(|heading| header.cells(heading.column).any(|cell| is_ok(&cell))) {
            let has_cost = |cell: &Cell| numbers.get(cell.row.cell(cost.column)).is_some();
            let is_forbidden =
                |cell: &Cell| self.options.no_link.iter().any(|text| text == cell.row.cell(cost.column).text);
            if let Some(cell) =
                header.cells(heading.column).find(|cell| !is_ok(cell) && has_cost(cell) && !is_forbidden(cell))
            {
                let (name, status, row) = (quote(heading.text), quote(cell.text), cell.row.number());
                let message =
                    format!("{name} is {status} in row {row}, but its cost counts; if it has no route, remove the row");
                self.warn(&header.grid().name, message);
            }
        }
    }
}

/// The error for the link between these two places, which several rows have.
fn duplicate<'a>(rows: impl Iterator<Item = Row<'a>>, places: [Cell<'a>; 2]) -> ReadError {
    let mut rows = rows.filter(|row| places.iter().all(|place| row.cell(place.column).label() == place.label()));
    let (first, second) = (rows.next().unwrap_or(places[0].row), rows.next().unwrap_or(places[0].row));
    let [from, to] = places.map(|place| quote(place.label()));
    second.error(format!("duplicate link from {from} to {to}: it is also in row {}", first.number()))
}
