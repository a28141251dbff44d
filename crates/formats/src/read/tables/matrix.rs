//! One table of costs per unit of demand, with sites along one side and clients along the other.
//!
//! A *line* is a row or a column. Most lines are a site's or a client's. The others hold a field,
//! such as the opening costs, and their direction shows which side the sites are on.

use std::iter;

use super::places::{labels, statuses};
use super::reader::Tables;
use crate::read::draft::{Costs, Draft};
use crate::read::options::Rows;
use crate::table::{Cell, Field, Forbidden, Grid, HEADER_ROWS, Numbers, Row, check_not_total, is_word, uneven};
use crate::text::{ReadError, limits, quote};

/// The headings of all rows, or of all columns.
#[derive(Default)]
struct Side<'a> {
    places: Vec<Cell<'a>>,
    fields: Vec<(Field, Cell<'a>)>,
}

impl<'a> Side<'a> {
    fn new(headings: impl Iterator<Item = Cell<'a>>) -> Result<Self, ReadError> {
        let mut side = Self::default();
        for cell in headings {
            check_not_total(cell)?;
            match Field::in_matrix(cell.text) {
                Some(field) => match side.heading(field) {
                    Some(first) => return Err(cell.error(format!("the {} is also given at {first}", field.name()))),
                    None => side.fields.push((field, cell)),
                },
                None => side.places.push(cell),
            }
            limits::check(side.places.len(), limits::PLACES, "sites or clients").map_err(|cause| cell.error(cause))?;
        }
        Ok(side)
    }

    fn heading(&self, field: Field) -> Option<Cell<'a>> {
        self.fields.iter().find(|entry| entry.0 == field).map(|entry| entry.1)
    }
}

struct Matrix<'a> {
    /// The cell of the header above the labels of the rows.
    corner: Cell<'a>,
    rows: Side<'a>,
    columns: Side<'a>,
}

impl<'a> Matrix<'a> {
    fn find(grid: &'a Grid) -> Result<Self, ReadError> {
        let corner = corner(grid).ok_or_else(|| {
            grid.error(
                "the format is not recognised: expected a table with commas, semicolons or tabs between its \
                        cells, or a format that --format lists",
            )
        })?;
        let (header, body) = (corner.row, grid.rows_below(corner.row));
        for row in body.clone() {
            if grid.separator.is_some() && (row.width() < header.filled() || row.filled() > header.width()) {
                return Err(uneven(row, header.width()));
            }
        }
        // A column is part of the matrix unless it is empty from top to bottom.
        let mut used = vec![false; body.clone().map(Row::filled).fold(header.filled(), usize::max)];
        iter::once(header).chain(body.clone()).flat_map(Row::entries).for_each(|cell| used[cell.column] = true);
        let labels = label_column(corner);
        let columns = (corner.column..used.len()).filter(|&column| used[column] && column != labels);
        let columns = Side::new(columns.map(|column| header.cell(column)).filter(|&top| !holds_notes(top)))?;
        let rows = Side::new(body.map(|row| row.cell(labels)))?;
        let corner = header.cell(labels);
        limits::check_matrix(rows.places.len(), columns.places.len()).map_err(|cause| grid.error(cause))?;
        Ok(Self { corner, rows, columns })
    }

    /// The cells of a field, one for each place on the other side.
    fn field(&self, field: Field) -> Option<Vec<Cell<'a>>> {
        let down = |top: Cell<'a>| self.rows.places.iter().map(|left| left.row.cell(top.column)).collect();
        let along = |left: Cell<'a>| self.columns.places.iter().map(|top| left.row.cell(top.column)).collect();
        self.columns.heading(field).map(down).or_else(|| self.rows.heading(field).map(along))
    }

    /// The cells of the serving costs, row by row.
    fn costs(&self) -> impl Iterator<Item = Cell<'a>> {
        self.rows.places.iter().flat_map(|left| self.columns.places.iter().map(|top| left.row.cell(top.column)))
    }

    /// What the rows are. Every field, and the user, must agree on it.
    fn orientation(&self, asked: Option<Rows>) -> Result<Rows, ReadError> {
        let sign = |is_column: bool| {
            move |&(field, cell): &(Field, Cell<'a>)| {
                (if is_column == (field != Field::Demand) { Rows::Sites } else { Rows::Clients }, cell)
            }
        };
        let mut signs = self.columns.fields.iter().map(sign(true)).chain(self.rows.fields.iter().map(sign(false)));
        let Some((rows, first)) = signs.next() else {
            return asked.or(self.named_orientation()).ok_or_else(|| {
                self.corner.row.error(
                    "no row or column is named opening_cost, so it is unclear which side has the sites; add one, \
                     or give --rows sites or --rows clients, with --opening-cost or --max-sites",
                )
            });
        };
        let name = quote(first.text);
        if let Some((_, cell)) = signs.find(|sign| sign.0 != rows) {
            return Err(cell.error(format!(
                "{} does not fit {name} at {first}: in a matrix, opening costs and demands run different ways; \
                 a list of places needs coordinates (lat, lon or x, y), or links with --sites, --clients and --costs",
                quote(cell.text)
            )));
        }
        match asked {
            Some(asked) if asked != rows => Err(first.error(format!("the place of {name} contradicts --rows"))),
            _ => Ok(rows),
        }
    }

    fn named_orientation(&self) -> Option<Rows> {
        match Field::named(self.corner.text)? {
            Field::Site => Some(Rows::Sites),
            Field::Client => Some(Rows::Clients),
            _ => None,
        }
    }
}

/// Finds the header below any titles, and the column of labels beside any margin.
fn corner(grid: &Grid) -> Option<Cell<'_>> {
    let top = || grid.rows().take(HEADER_ROWS);
    let names_field =
        |row: &Row| row.entries().any(|cell| cell.column > margin(*row) && Field::in_matrix(cell.text).is_some());
    let is_wide = |row: &Row| row.filled() > margin(*row) + 1;
    // A title may have several cells, but then a longer row of nothing but words follows.
    let is_heading = |row: Row| row.entries().all(is_word);
    let longer = |row: Row| top().find(|below| below.number() > row.number() && below.filled() > row.filled());
    let is_title = |row: &Row| longer(*row).is_some_and(is_heading);
    let header = top().find(names_field).or_else(|| top().find(|row| is_wide(row) && !is_title(row)))?;
    let corner = header.cell(margin(header));
    // A data frame is saved with its row numbers in a first column without a name.
    let next = header.cell(corner.column + 1);
    let counts = |first| {
        grid.rows_below(header).zip(first..).all(|(row, k): (Row, usize)| row.cell(corner.column).text.parse() == Ok(k))
    };
    Some(if corner.text.is_empty() && names_labels(next) && (counts(0) || counts(1)) { next } else { corner })
}

fn names_labels(heading: Cell<'_>) -> bool {
    matches!(Field::named(heading.text), Some(Field::Id | Field::Site | Field::Client | Field::Name))
}

fn cells_below(heading: Cell<'_>) -> impl Iterator<Item = Cell<'_>> {
    heading.row.grid.rows_below(heading.row).map(move |row| row.cell(heading.column))
}

/// The first column, unless that holds no words and a later one with a name such as `site` does.
fn label_column(corner: Cell<'_>) -> usize {
    let has_words = |heading| cells_below(heading).any(is_word);
    let may_move = !corner.text.is_empty() && !names_labels(corner) && !has_words(corner);
    let later = || corner.row.entries().find(|&heading| names_labels(heading) && has_words(heading));
    may_move.then(later).flatten().unwrap_or(corner).column
}

/// Whether a column has a name such as `notes`, and nothing in it that could be a cost.
fn holds_notes(heading: Cell<'_>) -> bool {
    cells_below(heading).all(|cell| cell.text.is_empty() || is_word(cell))
        && match Field::named(heading.text) {
            Some(Field::Note | Field::Name | Field::Place) => cells_below(heading).any(is_word),
            _ => false,
        }
}

/// The empty columns to the left of a row and the one below it.
fn margin(row: Row<'_>) -> usize {
    let rows = iter::once(row).chain(row.grid.rows_below(row).take(1));
    rows.filter_map(|row| row.entries().next()).map(|cell| cell.column).min().unwrap_or(0)
}

/// Whether some row holds opening costs or demands, as only a matrix has them.
pub(super) fn has_field_rows(grid: &Grid) -> bool {
    let starts_field = |row: Row| row.entries().next().is_some_and(|cell| Field::in_matrix(cell.text).is_some());
    corner(grid).is_some_and(|corner| grid.rows_below(corner.row).any(starts_field))
}

impl Tables<'_> {
    pub(super) fn matrix(&mut self, grid: &Grid) -> Result<Draft, ReadError> {
        let matrix = Matrix::find(grid)?;
        let rows = matrix.orientation(self.options.rows)?;
        let (sites, clients) = match rows {
            Rows::Sites => (&matrix.rows.places, &matrix.columns.places),
            Rows::Clients => (&matrix.columns.places, &matrix.rows.places),
        };
        if sites.is_empty() || clients.is_empty() {
            let missing = if sites.is_empty() { "sites" } else { "clients" };
            return Err(matrix.corner.row.error(format!(
                "the matrix has no {missing}; a list of places needs coordinates (lat, lon or x, y), \
                 or links with --sites, --clients and --costs"
            )));
        }
        let (opening, demands) = (matrix.field(Field::OpeningCost), matrix.field(Field::Demand));
        let cells = opening.iter().chain(&demands).flatten().copied().chain(matrix.costs());
        let numbers = Numbers::settle(self.options.decimal_mark, iter::empty(), cells)?;
        if opening.is_none() && demands.is_none() && numbers.get(matrix.corner).is_some() {
            return Err(matrix.corner.error("expected a first row and a first column of labels, found a number"));
        }
        let site_labels = labels(sites.iter().copied(), "site")?;
        let client_labels = labels(clients.iter().copied(), "client")?;

        let (mut costs, mut forbidden) = (Vec::new(), Forbidden::default());
        limits::reserve(&mut costs, sites.len() * clients.len())?;
        for cell in matrix.costs() {
            let cost = numbers.cost(cell)?;
            if cost.is_none() {
                forbidden.add(cell);
            }
            costs.push(cost);
        }
        forbidden.warning().into_iter().for_each(|warning| self.warn(grid, warning));
        let costs = if rows == Rows::Sites { Costs::BySite(costs) } else { Costs::ByClient(costs) };
        let cells = |field| matrix.field(field).into_iter().flatten();
        Ok(Draft {
            per_unit: true,
            opening: opening.map(|cells| self.opening_costs(cells.into_iter(), &numbers)).transpose()?,
            demands: demands.map(|cells| cells.into_iter().map(|cell| numbers.demand(cell)).collect()).transpose()?,
            site_labels: Some(site_labels),
            client_labels: Some(client_labels),
            restrictions: statuses(cells(Field::Status))?,
            capacities: cells(Field::Capacity).map(|cell| numbers.capacity(cell)).collect(),
            ..Draft::new(sites.len(), clients.len(), costs)
        })
    }
}
