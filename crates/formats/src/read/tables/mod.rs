//! Planners' tables: a table of costs, tables of sites and clients, or any of them together.
//!
//! [`links`] and a [`matrix`] are both read as a [`cost_table`] between two ends. [`join`] then finds which end holds
//! the sites, and matches each to its table of [`places`]. Without costs, they follow from the [`points`].

mod attributes;
mod axes;
mod corner;
mod cost_cells;
mod cost_table;
mod join;
mod keys;
mod layers;
mod layout;
mod links;
mod map;
mod matrix;
mod mend;
mod names;
mod places;
mod points;
pub(super) mod reader;
mod rules;
mod sheet_kinds;
mod sheets;
mod spare_sheets;
mod strays;

use self::layout::Layout;
use self::reader::TableReader;
use super::draft::Draft;
use crate::table::{Grid, Layers, Table, Workbook, is_workbook};
use crate::text::{Input, ReadError};

impl TableReader<'_> {
    /// An instance from the text of one file.
    pub(crate) fn read_text(&self, text: &str, input: &Input) -> Result<Draft, ReadError> {
        self.single(self.text_grid(text, input)?)
    }

    /// An instance from a workbook: its sheets of sites, clients and costs, or else its one table.
    pub(crate) fn read_workbook(&self, input: &Input) -> Result<Draft, ReadError> {
        self.one_or_several(self.sheets(&mut Workbook::open(input)?)?)
    }

    /// An instance from the file of a GIS: its layers of sites, clients and costs, or else its one table.
    pub(crate) fn read_layers(&self, layers: &mut Layers<'_>) -> Result<Draft, ReadError> {
        self.one_or_several(self.layers_alone(layers)?)
    }

    /// An instance from the files of the sites, the clients and the costs.
    pub(crate) fn read_separate(&self, inputs: [Option<&Input>; 3]) -> Result<Draft, ReadError> {
        self.several(self.grids(inputs)?)
    }

    /// The labels of a table of places that nothing refers to.
    pub(crate) fn read_labels(&self, input: &Input, table: Table) -> Result<Vec<String>, ReadError> {
        let inputs = Table::ALL.map(|each| (each == table).then_some(input));
        let Some(grid) = self.grids(inputs)?.into_iter().flatten().next() else { return Ok(Vec::new()) };
        let grid = self.with_header(self.prepared(grid, table)?, table)?;
        self.own_labels(&mut self.places(&grid, table, false)?, false)
    }

    /// The table in each of the files of the sites, the clients and the costs.
    fn grids(&self, inputs: [Option<&Input>; 3]) -> Result<[Option<Grid>; 3], ReadError> {
        let (mut grids, mut layered, mut books) = ([None, None, None], [None, None, None], [None; 3]);
        for (table, input) in Table::ALL.into_iter().zip(inputs) {
            let Some(input) = input else { continue };
            let in_file = |error: ReadError| error.in_file(&input.name);
            if let Some(mut layers) = Layers::open(input).map_err(in_file)? {
                let (grid, position) = self.layer_for(&mut layers, table)?;
                (grids[table as usize], layered[table as usize]) = (Some(grid), Some((layers, position)));
            } else if is_workbook(&input.bytes) {
                books[table as usize] = Some(input);
            } else {
                grids[table as usize] =
                    Some(self.decode(input).and_then(|text| self.text_grid(&text, input)).map_err(in_file)?);
            }
        }
        self.review_layers(&layered)?;
        self.add_sheets(books, &mut grids)?;
        Ok(grids)
    }

    fn one_or_several(&self, grids: [Option<Grid>; 3]) -> Result<Draft, ReadError> {
        match grids {
            [None, None, Some(only)] => self.single(only),
            grids => self.several(grids),
        }
    }

    /// An instance from one table, which holds the costs or else points that are both the sites and the clients.
    fn single(&self, grid: Grid) -> Result<Draft, ReadError> {
        let grid = &self.with_row_labels(self.prepared(grid, Table::Costs)?, &[])?;
        self.with_roles(&[grid], || match self.layout_alone(grid)? {
            Layout::Points => self.join_points(grid, grid),
            layout => self.join(self.cost_table(grid, layout)?, None, None),
        })
    }

    /// An instance from tables of sites, clients and costs, of which the first two are needed only without the third.
    fn several(&self, [sites, clients, costs]: [Option<Grid>; 3]) -> Result<Draft, ReadError> {
        let of_places = |grid: Option<Grid>, table| {
            grid.map(|grid| self.with_header(self.prepared(grid, table)?, table)).transpose()
        };
        let (clients, sites) = (of_places(clients, Table::Clients)?, of_places(sites, Table::Sites)?);
        let places: Vec<_> = sites.iter().chain(&clients).collect();
        let costs = costs.map(|grid| self.with_row_labels(self.prepared(grid, Table::Costs)?, &places)).transpose()?;
        let all: Vec<_> = [&sites, &clients, &costs].into_iter().flatten().collect();
        self.with_roles(&all, || match (&sites, &clients, &costs) {
            (.., Some(costs)) => {
                let cost_table = match self.layout_of_costs(costs)? {
                    Layout::Links => self.links(costs, &places)?,
                    layout => self.cost_table(costs, layout)?,
                };
                self.join(cost_table, sites.as_ref(), clients.as_ref())
            }
            (Some(sites), Some(clients), None) => self.join_points(sites, clients),
            _ => Err(ReadError::new("without costs, both sites and clients are needed")),
        })
    }

    fn cost_table<'a>(&'a self, grid: &'a Grid, layout: Layout) -> Result<cost_table::CostTable<'a>, ReadError> {
        if layout == Layout::Links { self.links(grid, &[]) } else { self.matrix(grid) }
    }
}
