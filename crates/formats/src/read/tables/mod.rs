//! Planners' tables: a table of costs, tables of sites and clients, or any of them together.
//!
//! A table of costs, be it [`links`] or a [`matrix`], is read as [`travel`] between two ends. [`join`] then finds
//! which end holds the sites, and matches each to its table of [`places`].

mod corner;
mod join;
mod keys;
mod links;
mod matrix;
mod places;
mod points;
pub(super) mod reader;
mod shape;
mod sheets;
mod strays;
mod traits;
mod travel;

use self::reader::Tables;
use self::shape::Shape;
use super::draft::Draft;
use crate::table::{Grid, Table, Workbook};
use crate::text::{Input, ReadError};

impl Tables<'_> {
    /// An instance from one text.
    pub(crate) fn read_text(&self, text: &str, name: &str) -> Result<Draft, ReadError> {
        self.single(&self.text_grid(text, name)?)
    }

    /// An instance from a workbook: its sheets of sites, clients and costs, or else its one table.
    pub(crate) fn read_workbook(&self, input: &Input) -> Result<Draft, ReadError> {
        match self.sheets(&mut Workbook::open(input)?)? {
            [None, None, Some(only)] => self.single(&only),
            grids => self.several(grids),
        }
    }

    /// An instance from the files of the sites, the clients and the costs.
    pub(crate) fn read_separate(&self, inputs: [Option<&Input>; 3]) -> Result<Draft, ReadError> {
        self.several(self.grids(inputs)?)
    }

    /// One table holds the costs, or points that are both the sites and the clients.
    fn single(&self, grid: &Grid) -> Result<Draft, ReadError> {
        self.with_roles(&[grid], || match self.shape_alone(grid)? {
            Shape::Points => self.join_points(grid, grid),
            shape => self.join(self.travel(grid, shape)?, None, None),
        })
    }

    fn several(&self, [sites, clients, costs]: [Option<Grid>; 3]) -> Result<Draft, ReadError> {
        let clients = clients.map(|grid| self.with_header(grid, Table::Clients)).transpose()?;
        let sites = sites.map(|grid| self.with_header(grid, Table::Sites)).transpose()?;
        let all: Vec<_> = [&sites, &clients, &costs].into_iter().flatten().collect();
        self.with_roles(&all, || match (&sites, &clients, &costs) {
            (.., Some(costs)) => {
                let places: Vec<_> = sites.iter().chain(&clients).collect();
                let travel = match self.shape_of_costs(costs)? {
                    Shape::Links => self.links(costs, &places)?,
                    shape => self.travel(costs, shape)?,
                };
                self.join(travel, sites.as_ref(), clients.as_ref())
            }
            (Some(sites), Some(clients), None) => self.join_points(sites, clients),
            _ => Err(ReadError::new("without costs, both sites and clients are needed")),
        })
    }

    fn travel<'a>(&'a self, grid: &'a Grid, shape: Shape) -> Result<travel::Travel<'a>, ReadError> {
        if shape == Shape::Links { self.links(grid, &[]) } else { self.matrix(grid) }
    }
}
