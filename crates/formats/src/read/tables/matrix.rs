//! One table of costs per unit of demand, with sites along one side and clients along the other.
//!
//! A *line* is a row or a column. Most lines are a site's or a client's. The others hold a field,
//! such as the opening costs, and their direction shows which side the sites are on.

use std::collections::HashSet;
use std::iter;

use super::corner::{cells_below, corner, holds_notes, label_column, named_labels};
use super::cost_cells::CostReader;
use super::cost_table::{CostTable, CostValues, Direction, End, FieldCells};
use super::names::name_column;
use super::places::check_labels;
use super::reader::TableReader;
use crate::read::account::Topic;
use crate::read::options::Rows;
use crate::table::{
    Cell, Field, Grid, Heading, Numbers, Roles, Row, Saved, Table, check_not_total, is_number, is_word, listed,
    names_trip_end, uneven,
};
use crate::text::{ReadError, limits, quote};

const NOT_A_MATRIX: &str = "a list of places needs coordinates (lat, lon or x, y) or a table of costs (--costs), and \
                            --column names them, or the site, client and cost of links";

/// The headings of all rows, or of all columns.
#[derive(Default)]
struct Headings<'a> {
    places: Vec<Cell<'a>>,
    fields: Vec<Heading<'a>>,
    /// The headings that may be those of places, or may not.
    doubtful: Vec<Heading<'a>>,
}

impl<'a> Headings<'a> {
    fn new(cells: impl Iterator<Item = Cell<'a>> + Clone, roles: Roles<'a>) -> Result<Self, ReadError> {
        let mut side = Self::default();
        for heading in roles.headings(cells.clone()) {
            match (heading.field, side.heading(heading.field)) {
                (field, Some(first)) => {
                    return Err(heading.cell.error(format!("the {} is also given at {}", field.name(), first.cell)));
                }
                (field, None) if field.is_in_matrix() => side.fields.push(heading),
                _ => side.doubtful.push(heading),
            }
        }
        for cell in cells.filter(|&cell| !side.fields.iter().any(|field| field.cell.is_at(cell))) {
            check_not_total(cell)?;
            side.places.push(cell);
            limits::check(side.places.len(), limits::PLACES, "sites or clients").map_err(|cause| cell.error(cause))?;
        }
        Ok(side)
    }

    fn heading(&self, field: Field) -> Option<Heading<'a>> {
        self.fields.iter().copied().find(|heading| heading.field == field)
    }

    /// Takes out the lines that describe the places of the other side, such as their coordinates. One that has its
    /// own demand or opening cost `is_priced`, and is a place whatever its name.
    fn set_aside(&mut self, is_priced: impl Fn(Cell<'a>) -> bool) -> Vec<Heading<'a>> {
        self.doubtful.retain(|heading| heading.role.is_some() || !is_priced(heading.cell));
        let has = |fields: [Field; 2]| fields.iter().all(|&field| self.doubtful.iter().any(|each| each.field == field));
        let letters = self.places.iter().filter(|cell| cell.text.chars().count() == 1).count();
        let (on_globe, in_plane) = (has([Field::Latitude, Field::Longitude]), has([Field::X, Field::Y]));
        let is_aside = |heading: &Heading| match heading.field {
            Field::Latitude | Field::Longitude => on_globe,
            Field::X | Field::Y => in_plane && (heading.role.is_some() || (self.places.len() > 2 && letters <= 2)),
            Field::Ignored => {
                Field::named(heading.cell.text).or(Field::of_rule(heading.cell.text)).is_some_and(|field| {
                    field.principal().is_in_matrix()
                        || matches!(field, Field::Id | Field::Latitude | Field::Longitude | Field::X | Field::Y)
                })
            }
            field => matches!(field, Field::Population | Field::Existing | Field::Index | Field::Id),
        };
        let aside: Vec<_> = self.doubtful.iter().copied().filter(is_aside).map(Heading::taken).collect();
        let taken: HashSet<_> = aside.iter().map(|heading| (heading.cell.row.number(), heading.cell.column)).collect();
        self.places.retain(|cell| !taken.contains(&(cell.row.number(), cell.column)));
        aside
    }
}

/// The rows and the columns of a matrix, sorted by what they hold.
struct Matrix<'a> {
    /// The cell of the header above the labels of the rows.
    corner: Cell<'a>,
    rows: Headings<'a>,
    columns: Headings<'a>,
    /// The lines that are neither places nor fields.
    aside: Vec<Heading<'a>>,
    /// The headings of the columns of words beside the labels.
    notes: Vec<Cell<'a>>,
}

impl<'a> Matrix<'a> {
    /// Finds the lines of a matrix. One that `is_symmetric` may have just its lower half.
    fn find(grid: &'a Grid, roles: Roles<'a>, is_symmetric: bool) -> Result<Self, ReadError> {
        let corner = corner(grid, roles).ok_or_else(|| {
            grid.error(
                "the format is not recognised: expected a table with commas, semicolons or tabs between its \
                        cells, or a format that --format lists",
            )
        })?;
        let (header, body) = (corner.row, grid.rows_below(corner.row));
        // Each row of a lower triangle is one cell longer than the last.
        let is_triangle =
            body.len() > 2 && body.clone().zip(body.clone().skip(1)).all(|(row, next)| next.width() == row.width() + 1);
        for row in body.clone() {
            let is_short = row.width() < header.filled() && !(is_triangle && is_symmetric);
            if grid.separator().is_some() && (is_short || row.filled() > header.width()) {
                let error = uneven(row, header.width());
                return Err(if is_triangle && is_short {
                    error.advising("--symmetric reads half a table")
                } else {
                    error
                });
            }
        }
        // A column is part of the matrix unless it is empty from top to bottom.
        let mut used = vec![false; body.clone().map(Row::filled).fold(header.filled(), usize::max)];
        iter::once(header).chain(body.clone()).flat_map(Row::entries).for_each(|cell| used[cell.column] = true);
        let named = named_labels(header, roles).map(|named| named.taken().cell.column);
        let labels = grid.number_column.or(named).unwrap_or_else(|| label_column(corner));
        let columns = (corner.column..used.len()).filter(|&column| used[column] && column != labels);
        let is_named = |top: Cell<'a>| roles.headings(iter::once(top)).iter().any(|heading| heading.role.is_some());
        let is_counter = |top: Cell| top.text.is_empty() && top.column < labels;
        let columns = columns.map(|column| header.cell(column));
        let names = roles.of(Field::Name).and_then(|role| role.find(header.entries()));
        let is_idle_group = |top: Cell<'a>| {
            let mut filled = cells_below(top).filter(|cell| !cell.text.is_empty()).peekable();
            let is_idle = Field::of_rule(top.text) == Some(Field::Group) && !roles.wants(Field::Group);
            is_idle && filled.peek().is_some() && filled.all(is_word)
        };
        let is_note = |top: Cell<'a>| {
            ((holds_notes(top) || is_idle_group(top)) && !is_named(top)) || names.is_some_and(|names| names.is_at(top))
        };
        let (notes, columns): (Vec<_>, Vec<_>) = columns.filter(|&top| !is_counter(top)).partition(|&top| is_note(top));
        let columns = Headings::new(columns.into_iter(), roles)?;
        let rows = Headings::new(body.map(|row| row.cell(labels)), roles)?;
        let mut matrix = Self { corner: header.cell(labels), rows, columns, aside: Vec::new(), notes };
        matrix.set_aside()?;
        limits::check_matrix(matrix.rows.places.len(), matrix.columns.places.len())
            .map_err(|cause| grid.error(cause))?;
        Ok(matrix)
    }

    /// Sets the doubtful lines aside, except that a population is the demand where there is no other.
    fn set_aside(&mut self) -> Result<(), ReadError> {
        let priced = |side: &Headings<'a>| [Field::Demand, Field::OpeningCost].map(|field| side.heading(field));
        let (left, top) = (priced(&self.rows), priced(&self.columns));
        let is_filled = |row: Row, column| !row.cell(column).text.is_empty();
        let asides = [
            self.rows.set_aside(|cell| top.iter().flatten().any(|field| is_filled(cell.row, field.cell.column))),
            self.columns.set_aside(|cell| left.iter().flatten().any(|field| is_filled(field.cell.row, cell.column))),
        ];
        let mut population: Option<Heading> = None;
        for (side, aside) in [&mut self.rows, &mut self.columns].into_iter().zip(asides) {
            for heading in aside {
                if heading.field != Field::Population || left[0].or(top[0]).is_some() {
                    self.aside.push(heading);
                } else if let Some(first) = population.replace(heading) {
                    let (one, other) = (first.quoted(), heading.quoted());
                    let cause =
                        format!("both {one} and {other} could be the demand; choose one with --column demand=NAME");
                    return Err(heading.cell.error(cause));
                } else {
                    side.fields.push(heading);
                }
            }
        }
        Ok(())
    }

    /// The rows and the columns, each with the fields that run across them.
    fn ends(&self, roles: Roles<'a>) -> [End<'a>; 2] {
        let (rows, columns) = (&self.rows.places, &self.columns.places);
        let down = |&heading: &Heading<'a>| FieldCells {
            heading,
            cells: Ok(rows.iter().map(|left| left.row.cell(heading.cell.column)).collect()),
        };
        let along = |&heading: &Heading<'a>| FieldCells {
            heading,
            cells: Ok(columns.iter().map(|top| heading.cell.row.cell(top.column)).collect()),
        };
        let grid = self.corner.row.grid;
        let is_reply = matches!(grid.saved, Saved::Reply(_));
        let names = if is_reply { ["the sources", "the destinations"] } else { ["the rows", "the columns"] };
        let row_names = name_column(self.corner.row, roles, Some(self.corner));
        [
            End {
                name: names[0].to_owned(),
                places: rows.clone(),
                heading: Some(self.corner),
                is_numbered: is_reply || grid.number_column.is_some(),
                names: row_names.filter(|names| self.notes.iter().any(|note| note.is_at(*names))),
                lines: self.columns.fields.iter().map(down).collect(),
            },
            End {
                name: names[1].to_owned(),
                places: columns.clone(),
                heading: None,
                is_numbered: is_reply,
                names: None,
                lines: self.rows.fields.iter().map(along).collect(),
            },
        ]
    }

    /// The cells of the serving costs, row by row.
    fn costs(&self) -> impl Iterator<Item = Cell<'a>> {
        self.rows.places.iter().flat_map(|left| self.columns.places.iter().map(|top| left.row.cell(top.column)))
    }

    fn columns_found(&self) -> String {
        format!("the columns are {}", listed(self.corner.row.entries().map(|cell| cell.text)))
    }

    /// Whether the rows or the columns are the sites. Every field, and the user, must agree on it.
    fn direction(&self, asked: Option<Rows>, roles: Roles<'a>) -> Result<Direction, ReadError> {
        let asked = asked.map(|rows| usize::from(rows == Rows::Clients));
        let sign = |is_column: bool| {
            move |heading: &Heading<'a>| {
                (
                    usize::from(is_column == matches!(heading.field.principal(), Field::Demand | Field::Load)),
                    heading.cell,
                )
            }
        };
        let mut signs = self.columns.fields.iter().map(sign(true)).chain(self.rows.fields.iter().map(sign(false)));
        let Some((sites, first)) = signs.next() else {
            return Ok(asked.map_or_else(|| self.named_direction(roles), Direction::Stated));
        };
        let name = quote(first.text);
        if let Some((_, cell)) = signs.find(|sign| sign.0 != sites) {
            return Err(cell.error(format!(
                "{} does not fit {name} at {first}: in a matrix, opening costs and demands run different ways, and \
                 --column demand= leaves the demands out; {NOT_A_MATRIX}; {}",
                quote(cell.text),
                self.columns_found()
            )));
        }
        match asked {
            Some(asked) if asked != sites => Err(first.error(format!("the place of {name} contradicts --rows"))),
            _ => Ok(Direction::Stated(sites)),
        }
    }

    /// What the corner says of the rows or the columns, as in `site` or `client \ site`.
    fn named_direction(&self, roles: Roles<'a>) -> Direction {
        let mut parts = self.corner.text.split(['\\', '/']);
        let (of_rows, of_columns) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
        let named =
            named_labels(self.corner.row, roles).map(|heading| heading.field).filter(|&field| field != Field::Id);
        let is_trip = named.is_none() && names_trip_end(of_rows);
        match (named.or(Field::named(of_rows)), Field::named(of_columns).filter(|_| !names_trip_end(of_columns))) {
            (Some(Field::Site), _) if !is_trip => Direction::Stated(0),
            (Some(Field::Client), _) if !is_trip => Direction::Stated(1),
            (_, Some(Field::Client)) => Direction::Stated(0),
            (_, Some(Field::Site)) => Direction::Stated(1),
            (Some(Field::Site | Field::Origin), _) => Direction::Origin { sites: 0 },
            (Some(Field::Client | Field::Destination), _) => Direction::Origin { sites: 1 },
            _ => Direction::Unknown(self.corner.row.error(format!(
                "no row or column is named opening_cost or demand, and no labels show which side has the sites; give \
                 --rows sites or --rows clients, with --opening-cost or --max-sites. If this is no matrix: \
                 {NOT_A_MATRIX}; {}",
                self.columns_found()
            ))),
        }
    }
}

/// Whether a table has several columns of numbers that could be those of places.
pub(super) fn has_cells<'a>(grid: &'a Grid, roles: Roles<'a>) -> bool {
    let holds_costs = |top: &&Cell| !cells_below(**top).any(is_word);
    Matrix::find(grid, roles, false).is_ok_and(|matrix| matrix.columns.places.iter().filter(holds_costs).count() > 1)
}

impl TableReader<'_> {
    /// Numbers the rows of a matrix that has no labels for them, so that its first column holds costs like the others.
    ///
    /// The user may say so, or one of the tables of `places` may list the heading of that column as a place.
    pub(super) fn with_row_labels(&self, grid: Grid, places: &[&Grid]) -> Result<Grid, ReadError> {
        let roles = self.roles(Table::Costs);
        let is_asked = roles.of(Field::Id).is_some_and(|role| role.name.is_empty() && role.is_only_for(Table::Costs));
        let may_be_place = |corner: &Cell| {
            !corner.text.is_empty() && Field::named(corner.text).is_none() && !cells_below(*corner).any(is_word)
        };
        let is_plain = matches!(grid.saved, Saved::Text(_) | Saved::Sheet);
        let Some(corner) = corner(&grid, roles).filter(|_| is_plain).filter(may_be_place) else { return Ok(grid) };
        if named_labels(corner.row, roles).is_some() {
            return Ok(grid);
        }
        let is_listed = |heading: Cell| {
            places
                .iter()
                .flat_map(|grid| grid.rows().skip(1))
                .flat_map(Row::entries)
                .any(|cell| cell.text == heading.text)
        };
        if !is_asked {
            if is_number(corner) || !is_listed(corner) || !is_listed(corner.row.cell(corner.column + 1)) {
                return Ok(grid);
            }
            self.note(&grid, format!("{} is a place, so the rows have no labels", quote(corner.text)));
        }
        let header = corner.row.number();
        grid.with_row_numbers(header)
    }

    /// Reads a table as a matrix.
    pub(super) fn matrix<'a>(&'a self, grid: &'a Grid) -> Result<CostTable<'a>, ReadError> {
        let roles = self.roles(Table::Costs);
        let matrix = Matrix::find(grid, roles, self.options.symmetric)?;
        let direction = matrix.direction(self.options.rows, roles)?;
        let not_a_matrix = |error: ReadError| error.advising(format!("{NOT_A_MATRIX}; {}", matrix.columns_found()));
        if matrix.rows.places.is_empty() || matrix.columns.places.is_empty() {
            return Err(not_a_matrix(matrix.corner.row.error("the matrix has no costs")));
        }
        let (ends, mut cost_reader) = (matrix.ends(roles), CostReader::new(self, false));
        let lines = ends.iter().flat_map(|end| &end.lines).filter(|line| match line.heading.field {
            Field::Status | Field::Group => false,
            field => !field.is_for_rule() || roles.wants(field),
        });
        let cells = lines.clone().flat_map(|line| line.cells.iter().flatten()).copied();
        let cells = cells.chain(matrix.costs().filter(|&cell| !cost_reader.is_no_link(cell)));
        let numbers = Numbers::settle(self.options.decimal_mark, iter::empty(), cells)?;
        if lines.count() == 0 && numbers.get(matrix.corner).is_some() {
            return Err(matrix.corner.error("expected a first row and a first column of labels, found a number"));
        }
        let what = match direction {
            Direction::Stated(0) | Direction::Origin { sites: 0 } => ["site", "client"],
            Direction::Stated(_) | Direction::Origin { .. } => ["client", "site"],
            Direction::Unknown(_) => ["row", "column"],
        };
        let rows = check_labels(ends[0].places.iter().copied(), what[0]);
        let unlabelled = |error: ReadError| error.advising("if the rows have no labels, give --column costs.id=");
        let rows =
            rows.map_err(|error| if cells_below(matrix.corner).all(is_number) { unlabelled(error) } else { error });
        rows.map_err(|error| if ends[0].lines.is_empty() { not_a_matrix(error) } else { error })?;
        check_labels(ends[1].places.iter().copied(), what[1])?;

        let mut costs = Vec::new();
        limits::reserve(&mut costs, ends[0].places.len() * ends[1].places.len())?;
        let width = ends[1].places.len();
        for (at, cell) in matrix.costs().enumerate() {
            let pair = [(at / width) as u32, (at % width) as u32];
            let is_text =
                || cells_below(matrix.corner.row.cell(cell.column)).all(is_word) && cell.check_calculated().is_ok();
            costs.push(
                cost_reader
                    .read(&numbers, cell, pair)
                    .map_err(|error| if is_text() { not_a_matrix(error) } else { error })?,
            );
        }
        match grid.saved {
            Saved::Reply(part) => self.tell(Topic::Costs, format!("the {part} in {}, a router's reply", grid.name)),
            _ => self.tell(Topic::Costs, format!("the matrix in {}", grid.name)),
        }
        let heading = if let Saved::Reply(part) = grid.saved { part } else { matrix.corner.text };
        self.measures().cost_heading = Some(heading.to_owned());
        let gaps = cost_reader.finish(self, grid)?;
        let notes = matrix.notes.iter().filter(|&&note| !ends[0].names.is_some_and(|names| names.is_at(note)));
        self.tell_unused(grid, matrix.aside.iter().map(|heading| &heading.cell).chain(notes).map(|cell| cell.text));
        for heading in matrix.aside.iter().filter(|heading| heading.role.is_none()) {
            match heading.field {
                Field::Existing => self.warn_of_existing(heading.cell),
                Field::X => self
                    .warn(&grid.name, "x and y are taken as coordinates and left out; if they are places, rename them"),
                _ => {}
            }
        }
        Ok(CostTable {
            grid,
            ends,
            values: CostValues::Matrix(costs),
            direction,
            numbers,
            spare: Vec::new(),
            gaps,
            is_mirrored: false,
        })
    }
}
