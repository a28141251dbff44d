//! The columns of capacities, loads, min loads and groups, in the tables of places or in that of the costs.

use std::collections::HashSet;

use model::Decimal;

use super::names::near_twins;
use super::places::Places;
use super::reader::TableReader;
use crate::read::rule_columns::{RuleColumn, RuleColumns, not_negative};
use crate::table::{Cell, Field, Header, Heading, Numbers, Table, forbids};
use crate::text::{ReadError, quote};

/// The fields that rules need, each with the table whose places have it.
pub(super) const RULE_FIELDS: [(Field, Table); 4] = [
    (Field::Capacity, Table::Sites),
    (Field::Load, Table::Clients),
    (Field::MinLoad, Table::Sites),
    (Field::Group, Table::Sites),
];
/// What may stand for a capacity without limit, besides nothing.
const UNLIMITED: [&str; 4] = ["inf", "+inf", "infinity", "∞"];

/// A row or a column with one of these fields.
pub(super) struct RuleCells<'t, 'a> {
    pub(super) heading: Heading<'a>,
    /// A cell for each place, in their order.
    pub(super) cells: Result<Vec<Cell<'a>>, ReadError>,
    /// Another column that could have the same role. The first still serves to warn of ignored capacities.
    pub(super) rival: Option<Heading<'a>>,
    /// The decimal mark of its table.
    pub(super) numbers: &'t Numbers,
}

/// The columns of a field, also those with its usual name that mean nothing until a flag asks for them.
pub(super) fn rule_headings<'a>(header: &Header<'a>, field: Field) -> Vec<Heading<'a>> {
    let dormant = header.unknown().filter(|cell| Field::of_rule(cell.text) == Some(field));
    let dormant = dormant.filter(|_| header.roles.of(field).is_none()).map(|cell| Heading { field, cell, role: None });
    header.all(field).chain(dormant).collect()
}

/// The error for two rows or columns that could have one role.
pub(super) fn rivals(first: Heading<'_>, second: Heading<'_>) -> ReadError {
    let (one, other, role) = (first.quoted(), second.quoted(), first.field.principal().name());
    second.cell.error(format!("both {one} and {other} could be the {role}; choose one with --column {role}=NAME"))
}

/// The column of a field in a table of places.
fn of_places<'t, 'a>(places: &'t Places<'a>, field: Field) -> Option<RuleCells<'t, 'a>> {
    let headings = rule_headings(&places.header, field);
    let heading = *headings.first()?;
    let cells = Ok(places.header.cells(heading.cell.column).collect());
    Some(RuleCells { heading, cells, rival: headings.get(1).copied(), numbers: &places.numbers })
}

impl RuleCells<'_, '_> {
    fn source(&self) -> String {
        format!("{} in {}", self.heading.quoted(), self.heading.cell.row.grid.name)
    }

    fn read<T>(&self, read: impl Fn(Cell<'_>) -> Result<Option<T>, ReadError>) -> RuleColumn<T> {
        let column = match &self.cells {
            Ok(cells) => RuleColumn::new(
                self.source(),
                cells.iter().map(|&cell| cell.check_calculated().and_then(|()| read(cell))),
            ),
            Err(fault) => RuleColumn { source: self.source(), each: Vec::new(), fault: Some(fault.clone()) },
        };
        RuleColumn { fault: self.rival.map(|rival| rivals(self.heading, rival)).or(column.fault), ..column }
    }

    fn names(&self) -> RuleColumn<String> {
        self.read(|cell| Ok(Some(cell.label().to_owned()).filter(|name| !name.is_empty())))
    }

    fn numbers(&self) -> RuleColumn<Decimal> {
        let own = self.numbers.or_settle(self.cells.iter().flatten().copied());
        let column = self.read(|cell| number(self.heading.field, own.as_ref().unwrap_or(self.numbers), cell));
        RuleColumn { fault: own.err().or(column.fault), ..column }
    }

    /// Whether another column has the same values.
    fn agrees_with(&self, other: &Self) -> bool {
        match self.heading.field {
            Field::Group => self.names().each == other.names().each,
            _ => self.numbers().each == other.numbers().each,
        }
    }
}

/// The capacity, the load or the min load in a cell. Only a load must be given.
fn number(field: Field, numbers: &Numbers, cell: Cell<'_>) -> Result<Option<Decimal>, ReadError> {
    let is_unlimited = UNLIMITED.iter().any(|word| cell.text.eq_ignore_ascii_case(word));
    let (what, advice) = match field {
        Field::Load => ("the load", None),
        _ if cell.text.is_empty() || (field == Field::Capacity && is_unlimited) => return Ok(None),
        Field::Capacity => ("the capacity", Some("an empty cell is unlimited")),
        _ => ("the min load", Some("an empty cell is 0")),
    };
    let number =
        numbers.read(cell, what).and_then(|number| not_negative(what, number).map_err(|cause| cell.error(cause)));
    number.map(Some).map_err(|error| advice.into_iter().fold(error, ReadError::advising))
}

impl TableReader<'_> {
    /// Reads the columns of the rules, and returns them with the headings of those that are asked for.
    /// `of_costs` finds a field in the table of costs, which comes after the `tables` of the sites and the clients.
    pub(super) fn rule_columns<'t, 'a>(
        &self,
        tables: [Option<&'t Places<'a>>; 2],
        of_costs: impl Fn(Field, Table) -> Option<RuleCells<'t, 'a>>,
    ) -> (RuleColumns, Vec<Cell<'a>>) {
        let (mut columns, mut used) = (RuleColumns::default(), Vec::new());
        for (field, table) in RULE_FIELDS {
            let own = tables[table as usize].and_then(|places| of_places(places, field));
            let Some(found) = self.preferred(own, of_costs(field, table)) else { continue };
            let heading = found.heading.taken();
            if self.roles(table).wants(field) {
                used.push(heading.cell);
                self.review_rule(&found);
            }
            match field {
                Field::Capacity => columns.capacities = Some(found.numbers()),
                Field::Load => columns.loads = Some(found.numbers()),
                Field::MinLoad => columns.min_loads = Some(found.numbers()),
                _ => columns.groups = Some(found.names()),
            }
        }
        (columns, used)
    }

    /// Says where a column that is asked for may not mean what it is taken for.
    fn review_rule(&self, found: &RuleCells<'_, '_>) {
        let (heading, grid) = (found.heading, found.heading.cell.row.grid);
        if heading.field == Field::Load && heading.role.is_none() {
            self.note(grid, format!("{} fills the sites; with --column load= the demand does", heading.quoted()));
        }
        if heading.field != Field::Group {
            return;
        }
        let mut seen = HashSet::new();
        let groups: Vec<_> = found.cells.iter().flatten().copied().filter(|cell| seen.insert(cell.label())).collect();
        if let Some([one, other]) = near_twins(&groups) {
            let (first, second) = (quote(one.label()), quote(other.label()));
            self.warn(&grid.name, format!("{first} at {one} and {second} at {other} are read as two groups"));
        }
        if let Some(gap) = groups.iter().find(|&&cell| !cell.text.is_empty() && forbids(cell)) {
            let message =
                format!("{} at {gap} is read as a group; a site in no group has an empty cell", quote(gap.text));
            self.warn(&grid.name, message);
        }
    }

    /// The column in a table of places, unless only that in the table of costs is named by a flag.
    fn preferred<'t, 'a>(
        &self,
        own: Option<RuleCells<'t, 'a>>,
        of_costs: Option<RuleCells<'t, 'a>>,
    ) -> Option<RuleCells<'t, 'a>> {
        let (own, other) = match (own, of_costs) {
            (Some(own), Some(other)) => (own, other),
            (own, of_costs) => return own.or(of_costs),
        };
        if other.heading.role.is_some() && own.heading.role.is_none() {
            return Some(other);
        }
        let field = other.heading.taken().field;
        if (field == Field::Capacity || self.roles(Table::Costs).wants(field)) && !own.agrees_with(&other) {
            let (name, source, role) = (other.heading.quoted(), own.source(), field.name());
            let message =
                format!("{name} is ignored, since {source} gives another {role}; --column costs.{role}= says so");
            self.warn(&other.heading.cell.row.grid.name, message);
        }
        Some(own)
    }
}
