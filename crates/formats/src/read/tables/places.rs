//! Tables with one row for each site, or for each client.

use std::collections::{HashMap, HashSet};
use std::iter;

use super::attributes::{Attributes, DEMAND, Values, status};
use super::axes::PointColumns;
use super::keys::id_column;
use super::names::name_column;
use super::reader::TableReader;
use crate::read::account::Topic;
use crate::read::costs::Costs;
use crate::read::draft::Draft;
use crate::read::options::{Coordinates, Format};
use crate::table::{Cell, Field, Grid, Header, Heading, Numbers, Table, check_not_total, is_number, key, listed};
use crate::text::{ReadError, limits, quote};

/// A table of sites or of clients.
pub(super) struct Places<'a> {
    pub(super) header: Header<'a>,
    pub(super) numbers: Numbers,
    /// The heading of the labels, once they are read.
    pub(super) id: Option<Cell<'a>>,
    /// The heading of the names, once they are read.
    pub(super) names: Option<Cell<'a>>,
}

impl<'a> Places<'a> {
    fn values<T>(
        &self,
        heading: Option<Heading<'a>>,
        read: impl Fn(Heading<'a>, Cell<'a>) -> Result<T, ReadError>,
    ) -> Result<Option<Values<'a, T>>, ReadError> {
        let values = |heading: Heading<'a>| {
            Values::read(heading, self.header.cells(heading.cell.column), |cell| read(heading, cell))
        };
        heading.map(values).transpose()
    }

    /// The columns of numbers that mean nothing in a table of places.
    pub(super) fn spare(&self) -> Vec<Cell<'a>> {
        let header = &self.header;
        let costs = header.all(Field::Cost).chain(header.all(Field::Measure)).map(|heading| heading.cell);
        let is_named = |cell: &Cell| header.roles.all.iter().any(|role| role.find(iter::once(*cell)).is_some());
        let is_taken = |cell: &Cell| self.id.is_some_and(|id| id.is_at(*cell)) || is_named(cell);
        header.unknown().chain(costs).filter(|cell| !is_taken(cell) && header.holds_numbers(cell.column)).collect()
    }

    /// The columns that seem to mark today's sites.
    fn marks(&self) -> Vec<Cell<'a>> {
        let is_mark =
            |cell: Cell| matches!(&cell.text.to_lowercase()[..], "" | "yes" | "no" | "y" | "n" | "true" | "false");
        let marks = |heading: &Cell| {
            let mut cells = self.header.cells(heading.column);
            key(heading.text).contains("exist")
                || (cells.clone().all(is_mark) && cells.any(|cell| !cell.text.is_empty()))
        };
        self.header
            .all(Field::Existing)
            .map(|heading| heading.cell)
            .chain(self.header.unknown().filter(marks))
            .collect()
    }
}

/// Refuses labels that are missing or repeated. `what` is "site" or "client".
pub(super) fn check_labels<'a>(cells: impl Iterator<Item = Cell<'a>> + Clone, what: &str) -> Result<(), ReadError> {
    let mut seen = HashMap::new();
    for (position, cell) in cells.clone().enumerate() {
        cell.check_calculated()?;
        if cell.label().is_empty() {
            return Err(cell.error(format!("the {what} has no id")));
        }
        if let Some(first) = seen.insert(cell.label(), position).and_then(|first| cells.clone().nth(first)) {
            return Err(cell.error(format!("duplicate {what} id {}: it is also at {first}", quote(cell.label()))));
        }
    }
    Ok(())
}

/// The labels 1, 2, 3 and so on.
pub(super) fn numbered(count: usize) -> Vec<String> {
    (1..=count).map(|number| number.to_string()).collect()
}

impl TableReader<'_> {
    /// Gives a header to a table that is one bare column of numbers, perhaps after one of labels.
    pub(super) fn with_header(&self, grid: Grid, table: Table) -> Result<Grid, ReadError> {
        let width = grid.rows().next().map_or(0, |row| row.filled());
        let is_bare = matches!(width, 1 | 2)
            && grid.rows().all(|row| row.filled() == width && is_number(row.cell(width - 1)))
            && grid.rows().next().is_some_and(|row| self.roles(table).headings(row.entries()).is_empty());
        if !is_bare {
            return Ok(grid);
        }
        let field = if table == Table::Sites { Field::OpeningCost } else { Field::Demand };
        self.note(&grid, format!("there is no header, so the numbers are taken as the column {}", field.name()));
        let mut headed = Grid::new(grid.name.clone(), grid.saved);
        headed.push(0, width - 1, field.name(), false)?;
        // Above a series without a name, pandas writes `,0`.
        let rows = grid.rows().enumerate().filter(|(at, row)| *at > 0 || !row.cell(0).text.is_empty());
        for cell in rows.flat_map(|(_, row)| row.entries()) {
            headed.push(cell.row.number(), cell.column, cell.text, cell.typed)?;
        }
        Ok(headed)
    }

    /// Finds the header, and the decimal mark from every column of numbers: a file that serves twice is read alike.
    /// Coordinates from which nothing `is_measured` cannot make that fail.
    pub(super) fn places<'a>(
        &'a self,
        grid: &'a Grid,
        table: Table,
        is_measured: bool,
    ) -> Result<Places<'a>, ReadError> {
        let header = Header::guess(grid, self.roles(table))?;
        limits::check(header.body()?.len(), limits::PLACES, "rows").map_err(|cause| grid.error(cause))?;
        let cells = |fields: Vec<Field>| {
            let headings = fields.into_iter().filter_map(|field| header.sole(field).ok().flatten());
            headings.flat_map(|heading| header.cells(heading.cell.column))
        };
        let (mut degrees, mut others) = (vec![Field::Latitude, Field::Longitude], vec![Field::OpeningCost]);
        others.push(if header.has(Field::Demand) { Field::Demand } else { Field::Population });
        others
            .extend([Field::Capacity, Field::Load, Field::MinLoad].iter().filter(|&&field| header.roles.wants(field)));
        let needed = others.clone();
        let is_geographic = self.options.coordinates == Some(Coordinates::Geographic);
        if is_geographic && !header.has(Field::Latitude) { &mut degrees } else { &mut others }
            .extend([Field::X, Field::Y]);
        let numbers = Numbers::settle(self.options.decimal_mark, cells(degrees), cells(others));
        let numbers = match numbers {
            Err(_) if !is_measured => Numbers::settle(self.options.decimal_mark, iter::empty(), cells(needed))?,
            numbers => numbers?,
        };
        Ok(Places { header, numbers, id: None, names: None })
    }

    /// What the places of a table are called beside their labels, if it says so.
    pub(super) fn names(&self, places: &mut Places<'_>) -> Option<Vec<String>> {
        let header = &places.header;
        let heading = name_column(header.row, header.roles, places.id)?;
        places.names = Some(heading);
        self.tell(Topic::Names, format!("{} in {}", quote(heading.text), header.grid().name));
        Some(header.cells(heading.column).map(|cell| cell.label().to_owned()).collect())
    }

    /// The labels below a heading. Names may repeat unless another table `refers` to them.
    pub(super) fn labels<'a>(
        &self,
        places: &mut Places<'a>,
        id: Cell<'a>,
        refers: bool,
    ) -> Result<Vec<String>, ReadError> {
        places.id = Some(id);
        let (header, table) = (&places.header, places.header.roles.table);
        let cells = header.cells(id.column);
        cells.clone().last().map_or(Ok(()), check_not_total)?;
        let topic = if table == Table::Sites { Topic::Sites } else { Topic::Clients };
        let name = if id.text.is_empty() { format!("column {}", id.column + 1) } else { quote(id.text) };
        self.tell(topic, format!("{name} in {}", header.grid().name));
        let Err(fault) = check_labels(cells.clone(), table.item().name()) else {
            return Ok(cells.map(|cell| cell.label().to_owned()).collect());
        };
        let is_id = matches!(Field::named(id.text), Some(Field::Id | Field::Site | Field::Client));
        if refers || is_id || cells.clone().any(|cell| cell.label().is_empty() || cell.check_calculated().is_err()) {
            let others =
                format!("the columns are {}, and --column {}.id=NAME takes another", header.names(), table.name());
            return Err(fault.advising(others));
        }
        let (mut seen, mut repeated) = (HashSet::new(), HashSet::new());
        let names = cells.clone().map(Cell::label).filter(|&name| !seen.insert(name) && repeated.insert(name));
        let names = listed(names);
        self.warn(
            &header.grid().name,
            format!("several rows are named {names}, so each has its row added to its name"),
        );
        let label = |cell: Cell| match repeated.contains(cell.label()) {
            true => format!("{} (row {})", cell.label(), cell.row.number()),
            false => cell.label().to_owned(),
        };
        Ok(cells.map(label).collect())
    }

    /// The labels of a table that nothing refers to, which are the rows' numbers if no column holds any.
    pub(super) fn own_labels(&self, places: &mut Places<'_>, warns: bool) -> Result<Vec<String>, ReadError> {
        if let Some(id) = id_column(&places.header)? {
            return self.labels(places, id, false);
        }
        let (header, grid) = (&places.header, places.header.grid());
        if warns
            && !header.roles.is_off(Field::Id)
            && header.roles.of(Field::Name).is_none_or(|role| role.name.is_empty())
        {
            let message =
                "no column is named id, so the rows are labelled 1, 2, 3 and so on; --column id=NAME takes one";
            self.warn(&grid.name, message);
        }
        let topic = if header.roles.table == Table::Sites { Topic::Sites } else { Topic::Clients };
        self.tell(topic, format!("the rows of {}, numbered from 1", grid.name));
        Ok(numbered(header.body()?.len()))
    }

    /// What the tables say of their places.
    pub(super) fn attributes<'a>(
        &self,
        sites: Option<&Places<'a>>,
        clients: Option<&Places<'a>>,
    ) -> Result<Attributes<'a>, ReadError> {
        let mut attributes = Attributes::default();
        if let Some(sites @ Places { header, numbers, .. }) = sites {
            attributes.opening =
                sites.values(header.column(Field::OpeningCost)?, |_, cell| self.opening_cost(numbers, cell))?;
            attributes.statuses = sites.values(header.column(Field::Status)?, status)?;
            if header.roles.of(Field::Status).is_none() {
                sites.marks().into_iter().for_each(|heading| self.warn_of_existing(heading));
            }
        }
        if let Some(clients @ Places { header, numbers, .. }) = clients {
            attributes.demands = clients.values(header.any_column(&DEMAND)?, |_, cell| numbers.demand(cell))?;
        }
        Ok(attributes)
    }

    /// Warns that a field has its default, although these columns of one table may hold it.
    pub(super) fn warn_of_spare(&self, field: Field, table: Table, spare: &[Cell<'_>]) {
        let Some(first) = spare.first().filter(|_| !self.roles(table).is_off(field)) else { return };
        let (role, default) =
            (field.name(), if field == Field::Demand { "every demand is 1" } else { "opening is free" });
        let (verb, name) = if spare.len() == 1 { ("is", quote(first.text)) } else { ("are", "NAME".to_owned()) };
        let names = listed(spare.iter().map(|cell| cell.text));
        let message = format!(
            "no column is named {role}, so {default}; {names} {verb} ignored, and --column {role}={name} uses it"
        );
        self.warn(&first.row.grid.name, message);
    }

    /// Says what the tables have that is not read, and refuses sites without opening costs unless opening may be free.
    /// `axes` are the headings of the coordinates that are read.
    pub(super) fn review(
        &self,
        tables: [Option<&Places<'_>>; 2],
        attributes: &Attributes<'_>,
        axes: &[Cell<'_>],
    ) -> Result<(), ReadError> {
        if let Some(sites) = tables[0].filter(|_| attributes.opening.is_none() && self.options.opening_cost.is_none()) {
            if !self.options.may_open_free() {
                let advice = "; name it with --column opening_cost=NAME, or give --opening-cost or --max-sites";
                return Err(sites.header.lacks("column opening_cost", advice));
            }
            self.warn_of_spare(Field::OpeningCost, Table::Sites, &sites.spare());
        }
        if let Some(clients) = tables[1].filter(|_| attributes.demands.is_none()) {
            self.warn_of_spare(Field::Demand, Table::Clients, &clients.spare());
        }
        let Attributes { opening, statuses, demands, rules, rule_headings } = attributes;
        let lacks = |field, is_found: bool| (field, !is_found && self.roles(Table::Costs).wants(field));
        // A list of towns may be given for one role, and have the columns of the other too.
        let lacking: &[(Field, bool)] = match tables {
            [None, Some(_)] => &[
                (Field::OpeningCost, opening.is_none() && self.options.opening_cost.is_none()),
                (Field::Status, statuses.is_none()),
                lacks(Field::Capacity, rules.capacities.is_some() || self.options.capacity.is_some()),
                lacks(Field::MinLoad, rules.min_loads.is_some() || self.options.min_load.is_some()),
            ],
            [Some(_), None] => &[
                (Field::Demand, demands.is_none()),
                (Field::Population, demands.is_none()),
                lacks(Field::Load, rules.loads.is_some()),
            ],
            _ => &[],
        };
        for places in tables.iter().flatten() {
            let other = if tables[0].is_none() { "--sites" } else { "--clients" };
            for heading in lacking.iter().filter(|entry| entry.1).filter_map(|entry| places.header.first(entry.0)) {
                let message = format!("{} is ignored; to use it, give this file with {other} too", heading.quoted());
                self.warn(&places.header.grid().name, message);
            }
        }
        let values = opening
            .iter()
            .chain(demands)
            .map(|values| values.heading)
            .chain(statuses.iter().map(|values| values.heading));
        let ids = tables.iter().flatten().flat_map(|places| [places.id, places.names]).flatten();
        let others = axes.iter().chain(rule_headings).copied();
        let read: Vec<Cell> = values.map(|heading| heading.cell).chain(others).chain(ids).collect();
        let mut headers: Vec<_> = tables.iter().flatten().map(|places| places.header.row).collect();
        headers.dedup_by(|one, other| one.grid.name == other.grid.name);
        for header in headers {
            let is_read =
                |cell: &Cell| read.iter().any(|other| other.row.grid.name == header.grid.name && other.is_at(*cell));
            self.tell_unused(header.grid, header.entries().filter(|cell| !is_read(cell)).map(|cell| cell.text));
        }
        Ok(())
    }

    /// An instance whose costs follow from the coordinates of these tables.
    pub(super) fn join_points(&self, site_grid: &Grid, client_grid: &Grid) -> Result<Draft, ReadError> {
        let flags = [self.options.rows.map(|_| "--rows"), self.options.flag_for_costs()];
        let as_matrix = (self.options.format == Some(Format::Matrix)).then_some("--format matrix");
        if let Some(flag) = flags.into_iter().flatten().chain(as_matrix).next() {
            return Err(ReadError::new(format!("{flag} is for a table of costs, but these follow from coordinates")));
        }
        let (mut sites, mut clients) =
            (self.places(site_grid, Table::Sites, true)?, self.places(client_grid, Table::Clients, true)?);
        let labels = [&mut sites, &mut clients].map(|places| self.own_labels(places, true));
        let placement = self.place_for_distances([&sites, &clients].map(|each| (&each.header, &each.numbers)));
        // A row of totals has wrong coordinates too, but its label says more. A table without any is the greater fault.
        let (site_labels, client_labels, (geography, axes)) = match (labels, placement) {
            (_, Err(lack)) if !PointColumns::any(&sites.header) || !PointColumns::any(&clients.header) => {
                return Err(lack);
            }
            ([of_sites, of_clients], placement) => (of_sites?, of_clients?, placement?),
        };
        let (site_names, client_names) = (self.names(&mut sites), self.names(&mut clients));
        let mut attributes = self.attributes(Some(&sites), Some(&clients))?;
        (attributes.rules, attributes.rule_headings) = self.rule_columns([Some(&sites), Some(&clients)], |_, _| None);
        self.review([Some(&sites), Some(&clients)], &attributes, &axes)?;
        for (places, others) in [(&clients, &site_labels), (&sites, &client_labels)] {
            let spare = places.spare();
            let names_place = spare.iter().any(|cell| others.iter().any(|label| label == cell.text));
            let is_alone = std::ptr::eq(site_grid, client_grid);
            if self.options.format.is_none_or(|format| format != Format::Points)
                && (names_place || (is_alone && spare.len() > 1))
            {
                let flag = if is_alone { "--format matrix" } else { "this file with --costs too" };
                let names = listed(spare.iter().map(|cell| cell.text));
                let message = format!(
                    "costs follow from the coordinates, and the numbers under {names} are ignored; if they are costs, \
                     give {flag}, or else --format points"
                );
                self.warn(&places.header.grid().name, message);
            }
        }
        let draft = Draft::new(site_labels.len(), client_labels.len(), Costs::plain_distances()).located(geography);
        let draft = Draft {
            site_labels: Some(site_labels),
            client_labels: Some(client_labels),
            site_names,
            client_names,
            ..draft
        };
        Ok(self.with_attributes(draft, attributes))
    }
}
