//! What the readers of all tables share.

use std::borrow::Cow;
use std::cell::{RefCell, RefMut};
use std::fmt::Display;

use crate::read::account::{Account, Measures, Topic};
use crate::read::draft::Draft;
use crate::read::loaded::{Loaded, Warning};
use crate::read::options::ReadOptions;
use crate::read::recognise::{Foreign, foreign_json};
use crate::table::{
    Grid, HEADER_ROWS, Header, Remark, Role, Roles, Row, Table, delimited, geojson, listed, reply, tidy,
};
use crate::text::{Input, ReadError, decode_as, quote};

/// Reads tables under one set of options, and collects what is to be said about them.
pub(crate) struct TableReader<'a> {
    pub(crate) options: &'a ReadOptions,
    roles: Vec<Role>,
    warnings: RefCell<Vec<Warning>>,
    account: RefCell<Account>,
}

impl<'a> TableReader<'a> {
    pub(crate) fn new(options: &'a ReadOptions) -> Result<Self, ReadError> {
        let roles = options.columns.iter().map(|(role, name)| Role::new(role, name)).collect::<Result<_, _>>()?;
        Ok(Self { options, roles, warnings: RefCell::default(), account: RefCell::default() })
    }

    /// Builds the instance, with all that was said.
    pub(crate) fn finish(&self, mut draft: Draft, name: &str) -> Result<Loaded, ReadError> {
        let account = self.account.take();
        account.facts.into_iter().for_each(|(topic, fact)| draft.account.tell(topic, fact));
        draft.account.notes.extend(account.notes);
        draft.account.measures = account.measures;
        draft.finish(self.options, name, self.warnings.take())
    }

    /// The `--column` flags as one table sees them.
    pub(super) fn roles(&self, table: Table) -> Roles<'_> {
        let (has_capacities, has_groups) = (self.options.enforces_capacities(), !self.options.group_counts.is_empty());
        Roles { all: &self.roles, table, has_capacities, has_groups }
    }

    /// Says, once, that something in a file could change the answer.
    pub(super) fn warn(&self, file: &str, message: impl Display) {
        let (warning, mut warnings) = (Warning::new(file, message), self.warnings.borrow_mut());
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    /// Names, once, a choice that is right for most files.
    pub(super) fn note(&self, grid: &Grid, message: impl Display) {
        let (note, mut account) = (format!("{}: {message}", grid.name), self.account.borrow_mut());
        if !account.notes.contains(&note) {
            account.notes.push(note);
        }
    }

    /// Adds a fact to the account.
    pub(super) fn tell(&self, topic: Topic, fact: impl ToString) {
        self.account.borrow_mut().tell(topic, fact);
    }

    /// What is known of the units, to add to it.
    pub(super) fn measures(&self) -> RefMut<'_, Measures> {
        RefMut::map(self.account.borrow_mut(), |account| &mut account.measures)
    }

    /// Lists in the account the columns that are not read.
    pub(super) fn tell_unused<'c>(&self, grid: &Grid, names: impl IntoIterator<Item = &'c str>) {
        let names = listed(names);
        if !names.is_empty() {
            self.tell(Topic::Unused, format!("{names} in {}", grid.name));
        }
    }

    /// Warns that `--sheet` has no effect, for input without a workbook.
    pub(crate) fn warn_of_no_workbook(&self, file: &str) {
        if let Some(sheet) = &self.options.sheet {
            self.warn(file, format!("--sheet {} is ignored, since no workbook is given", quote(sheet)));
        }
    }

    /// The text of a file, with a warning if its encoding is a guess.
    pub(crate) fn decode<'i>(&self, input: &'i Input) -> Result<Cow<'i, str>, ReadError> {
        let decoded = decode_as(&input.bytes, self.options.encoding.as_deref())?;
        if decoded.text.trim().is_empty() {
            return Err(ReadError::new("the file is empty"));
        }
        if let Some((line, encoding)) = decoded.guess {
            let message = format!(
                "line {line} is not UTF-8, so the file is read as {encoding}; if names look wrong, give --encoding"
            );
            self.warn(&input.name, message);
        }
        Ok(decoded.text)
    }

    /// The table in the text of a file.
    pub(super) fn text_grid(&self, text: &str, input: &Input) -> Result<Grid, ReadError> {
        let mut grid = match foreign_json(text)? {
            Some(Foreign::GeoJson) => return geojson::read(text, &input.name),
            Some(Foreign::Reply) => return reply::read(text, &input.name, self.roles(Table::Costs)),
            None => delimited::read(text, &input.name)?,
        };
        if let Some(crs) = &input.crs {
            let geometry = grid.rows().next().and_then(|header| header.entries().find(|cell| cell.text == "geometry"));
            grid.shape_column = geometry.map(|cell| cell.column);
            grid.crs = Some(crs.clone()).filter(|crs| !crs.is_empty());
        }
        Ok(grid)
    }

    /// A table that is to be read, without what stands around its data. Its remarks are passed on.
    pub(super) fn prepared(&self, mut grid: Grid, table: Table) -> Result<Grid, ReadError> {
        tidy(&mut grid, self.roles(table))?;
        for remark in std::mem::take(&mut grid.remarks) {
            match remark {
                Remark::Warning(message) => self.warn(&grid.name, message),
                Remark::Note(message) => self.note(&grid, message),
                Remark::Unused(part) => self.tell(Topic::Unused, format!("{part} in {}", grid.name)),
            }
        }
        Ok(grid)
    }

    /// Reads these tables, unless a `--column` names nothing in them or has no effect.
    pub(super) fn with_roles(
        &self,
        grids: &[&Grid],
        read: impl FnOnce() -> Result<Draft, ReadError>,
    ) -> Result<Draft, ReadError> {
        let refuse = |role: &Role, cause: &str| {
            let columns = |grid: &&Grid| {
                let header = Header::guess(grid, self.roles(Table::Costs)).map(|header| header.row).ok();
                let names = header.or(grid.rows().next()).into_iter().flat_map(Row::entries).map(|cell| cell.text);
                format!("; {} has {}", grid.name, listed(names))
            };
            ReadError::new(format!("{role}: {cause}{}", grids.iter().map(columns).collect::<String>()))
        };
        let has = |grid: &Grid, role: &Role| {
            let is_in = |row: Row, cells| role.find(row.entries().take(cells)).is_some();
            grid.rows().take(HEADER_ROWS).any(|row| is_in(row, usize::MAX)) || grid.rows().any(|row| is_in(row, 2))
        };
        let unused = || self.roles.iter().filter(|role| !role.is_used());
        if let Some(role) = unused().find(|role| !grids.iter().any(|grid| has(grid, role))) {
            return Err(refuse(role, &format!("no one column is named {}", quote(&role.name))));
        }
        let draft = read()?;
        unused()
            .next()
            .map_or(Ok(draft), |role| Err(refuse(role, "the table with that column is not read for this role")))
    }
}
