//! The columns that the user names with `--column`, which come before the usual names.

use std::{cell, fmt};

use super::fields::{Field, key};
use super::grid::Cell;
use crate::text::{ReadError, quote};

const ROLES: [Field; 16] = [
    Field::Id,
    Field::Name,
    Field::Site,
    Field::Client,
    Field::Cost,
    Field::Demand,
    Field::OpeningCost,
    Field::Status,
    Field::Capacity,
    Field::Load,
    Field::MinLoad,
    Field::Group,
    Field::Latitude,
    Field::Longitude,
    Field::X,
    Field::Y,
];

/// What a table lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Table {
    Sites,
    Clients,
    Costs,
}

impl Table {
    pub(crate) const ALL: [Self; 3] = [Self::Sites, Self::Clients, Self::Costs];

    /// Its name, as in its flag.
    pub(crate) fn name(self) -> &'static str {
        ["sites", "clients", "costs"][self as usize]
    }

    /// What one of its rows is.
    pub(crate) fn item(self) -> Field {
        [Field::Site, Field::Client, Field::Cost][self as usize]
    }
}

/// One `--column`. It prints as the flag.
pub(crate) struct Role {
    table: Option<Table>,
    pub(crate) field: Field,
    /// Empty if the role is turned off.
    pub(crate) name: String,
    used: cell::Cell<bool>,
}

impl Role {
    /// Parses the two halves of `--column ROLE=NAME`.
    pub(crate) fn new(role: &str, name: &str) -> Result<Self, ReadError> {
        let unknown = || {
            let roles = ROLES.map(Field::name).join(", ");
            ReadError::new(format!(
                "--column has no role {}; the roles are {roles}, and sites., clients. or costs. before one speaks of \
                 that table alone",
                quote(role)
            ))
        };
        let (table, field) = match role.split_once('.') {
            Some((table, field)) => {
                let table = if key(table) == "links" { "costs".to_owned() } else { key(table) };
                (Some(Table::ALL.into_iter().find(|each| each.name() == table).ok_or_else(unknown)?), field)
            }
            None => (None, role),
        };
        let field = ROLES.into_iter().find(|each| key(each.name()) == key(field)).ok_or_else(unknown)?;
        Ok(Self { table, field, name: name.trim().to_owned(), used: name.trim().is_empty().into() })
    }

    /// Whether the flag speaks of this table alone.
    pub(crate) fn is_only_for(&self, table: Table) -> bool {
        self.table == Some(table)
    }

    /// Whether a reader has taken the column, so that the flag had its effect.
    pub(crate) fn is_used(&self) -> bool {
        self.used.get()
    }

    /// Records that a reader has taken the column.
    pub(crate) fn mark_used(&self) {
        self.used.set(true);
    }

    /// The heading with this very name, or else the only one that is spelt much like it.
    pub(crate) fn find<'a>(&self, mut cells: impl Iterator<Item = Cell<'a>> + Clone) -> Option<Cell<'a>> {
        let wanted = key(&self.name);
        let mut alike = cells.clone().filter(|cell| !wanted.is_empty() && key(cell.text) == wanted);
        let exact = cells.find(|cell| !cell.text.is_empty() && cell.text == self.name);
        exact.or_else(|| alike.next().filter(|_| alike.next().is_none()))
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let table = self.table.map(|table| format!("{}.", table.name())).unwrap_or_default();
        write!(f, "--column {table}{}={}", self.field.name(), self.name)
    }
}

/// The name of a row or a column, with its meaning.
#[derive(Clone, Copy)]
pub(crate) struct Heading<'a> {
    pub(crate) field: Field,
    pub(crate) cell: Cell<'a>,
    /// The flag that gave it the meaning, unless its name did.
    pub(crate) role: Option<&'a Role>,
}

impl Heading<'_> {
    /// Records that the column is read.
    pub(crate) fn taken(self) -> Self {
        self.role.into_iter().for_each(Role::mark_used);
        self
    }

    /// Its text in quotes, for messages.
    pub(crate) fn quoted(self) -> String {
        quote(self.cell.text)
    }
}

/// The roles as one table sees them.
#[derive(Clone, Copy)]
pub(crate) struct Roles<'a> {
    pub(crate) all: &'a [Role],
    pub(crate) table: Table,
    /// Whether a flag asks for capacities.
    pub(crate) has_capacities: bool,
    /// Whether a flag limits groups.
    pub(crate) has_groups: bool,
}

impl<'a> Roles<'a> {
    /// A flag for this table comes before one for all.
    pub(crate) fn of(self, field: Field) -> Option<&'a Role> {
        let find = |table| self.all.iter().rfind(|role| role.field == field && role.table == table);
        find(Some(self.table)).or_else(|| find(None))
    }

    /// Whether a flag with an empty name has turned the role off.
    pub(crate) fn is_off(self, field: Field) -> bool {
        self.of(field).is_some_and(|role| role.name.is_empty())
    }

    /// Whether a flag asks for the rule that needs this field, or names its column.
    pub(crate) fn wants(self, field: Field) -> bool {
        let is_asked = if field == Field::Group { self.has_groups } else { self.has_capacities };
        is_asked || self.of(field).is_some_and(|role| !role.name.is_empty())
    }

    /// The field that a heading is a usual name for, under the rules that are asked for.
    fn usual_field(self, heading: &str) -> Option<Field> {
        let is_meant = |&field: &Field| self.wants(field) || self.is_off(field);
        Field::named(heading).or_else(|| Field::of_rule(heading).filter(is_meant))
    }

    /// Those of the cells that mean something, the named ones first.
    pub(crate) fn headings(self, cells: impl Iterator<Item = Cell<'a>> + Clone) -> Vec<Heading<'a>> {
        // A column of names may serve as the labels too, so naming it claims nothing.
        let roles = ROLES.into_iter().filter(|&field| field != Field::Name).filter_map(|field| self.of(field));
        let find =
            |role: &'a Role| Some(Heading { field: role.field, cell: role.find(cells.clone())?, role: Some(role) });
        let named: Vec<_> = roles.filter_map(find).collect();
        let gives_way = |field: Field| {
            !matches!(field, Field::Zone | Field::Name)
                && (self.is_off(field.principal()) || named.iter().any(|each| each.field == field.principal()))
        };
        let claims = |heading: &Heading| {
            let usual = || Field::named(heading.cell.text).filter(|&field| !gives_way(field));
            match heading.field {
                // The ids of one table may well be called `site` in another.
                Field::Id => false,
                // A rule changes neither the costs nor the labels.
                Field::Load => usual().is_none_or(|field| field.principal() != Field::Demand),
                Field::Group => !usual().is_some_and(Field::holds_labels),
                _ => true,
            }
        };
        let is_claimed = |cell: &Cell| named.iter().any(|each| each.cell.is_at(*cell) && claims(each));
        let usual = |cell: Cell<'a>| {
            let field = self.usual_field(cell.text)?;
            Some(Heading { field: if gives_way(field) { Field::Ignored } else { field }, cell, role: None })
        };
        named.iter().copied().chain(cells.filter(|cell| !is_claimed(cell)).filter_map(usual)).collect()
    }
}
