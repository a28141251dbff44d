//! Matching the labels at one end of a table of costs to the rows of a table of places.

use std::collections::{HashMap, HashSet};

use super::cost_table::{CostTable, CostValues};
use crate::table::{Cell, Field, Header, Saved, is_word, key, listed, names_trip_end};
use crate::text::{Labels, ReadError, quote};

/// The columns that are tried for the labels. More would help with very wide tables, and take longer.
const TRIED: usize = 40;

/// How the places of a table are told apart.
#[derive(Clone, Copy)]
pub(super) enum JoinKey<'a> {
    /// By the labels below this heading.
    Column(Cell<'a>),
    /// By their numbers, from 1.
    Numbers,
    /// By their order, which is that of the table of costs.
    Order,
}

/// The column that holds a table's labels by its name.
pub(super) fn id_column<'a>(header: &Header<'a>) -> Result<Option<Cell<'a>>, ReadError> {
    let role = header.roles.table.item();
    let other = if role == Field::Site { Field::Client } else { Field::Site };
    let named =
        [role, Field::Id].into_iter().flat_map(|field| header.all(field)).find(|heading| heading.role.is_some());
    let heading = match named {
        Some(named) => Some(named.taken()),
        None if header.roles.is_off(Field::Id) => None,
        None => {
            let mut fields = vec![Field::Id, role, Field::Name, Field::Place, other];
            fields.retain(|&field| {
                ![role, other].contains(&field) || !header.all(field).all(|each| is_attribute(header, each.cell))
            });
            header.any_column(&fields)?
        }
    };
    Ok(heading.map(|heading| heading.cell))
}

/// Whether a column with a name for a site or a client says something about the places, and does not tell them apart.
/// Such are OpenStreetMap's `source`, and the `depot` that serves each customer today.
fn is_attribute(header: &Header<'_>, heading: Cell<'_>) -> bool {
    let (cells, has_names) = (header.cells(heading.column), header.has(Field::Name) || header.has(Field::Place));
    let distinct: HashSet<&str> = cells.clone().map(|cell| cell.text).filter(|text| !text.is_empty()).collect();
    let are_codes = distinct.iter().all(|text| text.contains(|c: char| c.is_ascii_digit()));
    match names_trip_end(heading.text) {
        true => distinct.len() < cells.len() || (has_names && !are_codes && key(heading.text) == "source"),
        false => has_names && 2 * distinct.len() <= cells.len() && cells.len() > 2,
    }
}

/// Whether a column numbers its rows, from 0 or from 1.
pub(super) fn counts_rows(header: &Header<'_>, heading: Cell<'_>) -> bool {
    let from =
        |first| header.cells(heading.column).zip(first..).all(|(cell, k): (Cell, usize)| cell.text.parse() == Ok(k));
    from(0) || from(1)
}

/// Whether `--column` says where the labels of a table are.
pub(super) fn has_chosen_labels(header: &Header<'_>) -> bool {
    [Field::Id, header.roles.table.item()].iter().any(|&field| header.all(field).any(|each| each.role.is_some()))
}

/// A label without what programs do to numbers: pandas adds `.0`, and a sheet shows zeros that it does not store.
fn plain(label: &str, in_sheet: bool) -> &str {
    let whole = label.strip_suffix(".0").unwrap_or(label);
    match whole.bytes().all(|byte| byte.is_ascii_digit()) {
        true if in_sheet => whole.trim_start_matches('0'),
        true => whole,
        false => label,
    }
}

/// How the places at one end of a table of costs match the rows of a table of places.
pub(super) struct Matching<'a> {
    pub(super) key: JoinKey<'a>,
    /// For each place at that end: its row in the table, if it has one.
    pub(super) rows: Vec<Option<usize>>,
    /// The number of rows in the table.
    pub(super) count: usize,
}

impl<'a> Matching<'a> {
    fn by_column(header: &Header<'a>, heading: Cell<'a>, places: &[Cell<'a>]) -> Self {
        let cells = header.cells(heading.column);
        let exact: HashMap<_, _> = cells.clone().map(Cell::label).zip(0..).collect();
        let mut rows: Vec<_> = places.iter().map(|place| exact.get(place.label()).copied()).collect();
        if rows.contains(&None) {
            let in_sheet = [heading, places[0]].iter().any(|cell| cell.row.grid.saved == Saved::Sheet);
            let alike: HashMap<_, _> = cells.clone().map(|cell| plain(cell.label(), in_sheet)).zip(0..).collect();
            let distinct: HashSet<_> = places.iter().map(|place| plain(place.label(), in_sheet)).collect();
            if alike.len() == exact.len() && distinct.len() == places.len() {
                rows = places.iter().map(|place| alike.get(plain(place.label(), in_sheet)).copied()).collect();
            }
        }
        Self { key: JoinKey::Column(heading), rows, count: cells.len() }
    }

    fn by_order(places: usize, count: usize) -> Self {
        Self { key: JoinKey::Order, rows: (0..places).map(|row| (row < count).then_some(row)).collect(), count }
    }

    /// Takes the column that is named for the labels. Failing that, another that has them; failing that, the order.
    pub(super) fn find(header: &Header<'a>, cost_table: &CostTable<'a>, end: usize) -> Result<Self, ReadError> {
        let (places, count) = (&cost_table.ends[end].places[..], header.body()?.len());
        if cost_table.ends[end].is_numbered {
            return Ok(Self::by_order(places.len(), count));
        }
        let named = id_column(header)?.map(|heading| Self::by_column(header, heading, places));
        let others =
            if has_chosen_labels(header) || header.roles.is_off(Field::Id) { Vec::new() } else { candidates(header) };
        let counts = |heading: &Cell| counts_rows(header, *heading);
        let has_words = |heading: &Cell| header.cells(heading.column).any(is_word);
        let mut best = named;
        for heading in &others {
            let found = best.as_ref().map_or(0, Self::found);
            if found == places.len() {
                break;
            }
            // Numbers may agree by chance, so they never replace labels that agree in part.
            let other = Self::by_column(header, *heading, places);
            let is_whole = other.found() == places.len();
            if other.found() > found && (has_words(heading) || (found == 0 && (is_whole || !counts(heading)))) {
                best = Some(other);
            }
        }
        let number = |place: &Cell| place.label().parse::<usize>().ok().filter(|number| (1..=count).contains(number));
        let rows: Vec<_> =
            places.iter().map(|place| number(place).filter(|number| number.to_string() == place.label())).collect();
        let is_numbered = matches!(cost_table.values, CostValues::Links(_)) && !rows.contains(&None);
        if is_numbered
            && best
                .as_ref()
                .is_none_or(|best| best.found() < places.len() && id_column(header).is_ok_and(|id| id.is_none()))
        {
            return Ok(Self {
                key: JoinKey::Numbers,
                rows: rows.into_iter().map(|number| Some(number? - 1)).collect(),
                count,
            });
        }
        // A column that may be labels is never passed over for the order.
        let is_alone = header.row.entries().count() == 1;
        let unmatched = others
            .iter()
            .find(|heading| has_words(heading))
            .or(others.iter().find(|heading| !is_alone && !counts(heading)));
        let unmatched = || unmatched.map(|&heading| Self::by_column(header, heading, places));
        Ok(best.or_else(unmatched).unwrap_or_else(|| Self::by_order(places.len(), count)))
    }

    fn found(&self) -> usize {
        self.rows.iter().flatten().count()
    }

    /// The places of the costs that the table lacks, and the rows of the table that the costs lack.
    pub(super) fn unmatched(&self) -> (usize, usize) {
        (self.rows.len() - self.found(), self.count - self.found())
    }

    /// The places that the table lacks.
    pub(super) fn strangers(&self, places: &[Cell<'a>]) -> Vec<Cell<'a>> {
        places.iter().zip(&self.rows).filter(|(_, row)| row.is_none()).map(|(&place, _)| place).collect()
    }

    /// Of the table's labels, those that the costs lack.
    pub(super) fn idle<'l>(&self, labels: &'l [String]) -> Vec<&'l str> {
        let mut is_idle = vec![true; self.count];
        self.rows.iter().flatten().for_each(|&row| is_idle[row] = false);
        labels.iter().zip(is_idle).filter(|(_, is_idle)| *is_idle).map(|(label, _)| &label[..]).collect()
    }

    /// Names every label that one table has and the other has not.
    pub(super) fn fault(
        &self,
        header: &Header<'a>,
        cost_table: &CostTable<'a>,
        end: usize,
        labels: &[String],
    ) -> String {
        let (table, what, end) = (header.roles.table.name(), header.roles.table.item().name(), &cost_table.ends[end]);
        let (file, costs) = (&header.grid().name, &cost_table.grid.name);
        let JoinKey::Column(heading) = self.key else {
            let (rows, places) = (self.count, end.places.len());
            return format!(
                "{file} has {rows} rows, which go by their order, but {costs} has {places} {table} in {}; the columns of \
                 {file} are {}, and --column {table}.id=NAME names its labels",
                end.name,
                header.names()
            );
        };
        let (strangers, idle) = (self.strangers(&end.places), self.idle(labels));
        let mut parts = Vec::new();
        if let Some(first) = strangers.first() {
            let nearest = Labels::new(what, labels).nearest(first.label()).map(quote).unwrap_or_default();
            let names = listed(strangers.iter().map(|place| place.label()));
            parts.push(format!(
                "there is no {what} {names} under {} in {file}; the nearest is {nearest}",
                quote(heading.text)
            ));
        }
        if !idle.is_empty() {
            parts.push(format!("{costs} has no costs for the {what} {} of {file}", listed(idle)));
        }
        if self.found() == 0 {
            parts.push(format!(
                "its columns are {}: name that of the labels with --column {table}.id=NAME, or go by the order of the \
                 rows with --column {table}.id=",
                header.names()
            ));
        }
        parts.join("; ")
    }
}

/// The columns that may hold labels, with or without a heading.
fn candidates<'a>(header: &Header<'a>) -> Vec<Cell<'a>> {
    let may_label = |heading: &Cell| {
        header.field_at(heading.column).is_none_or(|field| {
            matches!(
                field.principal(),
                Field::Id | Field::Site | Field::Client | Field::Name | Field::Place | Field::Index
            )
        })
    };
    let is_filled = |heading: &Cell| {
        let cells = header.cells(heading.column);
        2 * cells.clone().filter(|cell| !cell.text.is_empty()).count() >= cells.len()
    };
    (0..header.row.width().min(TRIED))
        .map(|column| header.row.cell(column))
        .filter(may_label)
        .filter(is_filled)
        .collect()
}
