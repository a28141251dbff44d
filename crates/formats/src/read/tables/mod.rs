//! Planners' tables, from CSV, TSV or `.xlsx`: one cost matrix, or sites, clients and links.

mod links;
mod matrix;
mod places;
pub(super) mod reader;

use model::Locations;

use self::reader::Tables;
use super::draft::{Costs, Draft};
use super::options::Format;
use crate::table::{Field, Grid, Header, Workbook, delimited, is_workbook};
use crate::text::{Input, ReadError};

/// The names by which a workbook's sheets are found.
const SITES: &[&str] = &["sites", "facilities"];
const CLIENTS: &[&str] = &["clients", "customers"];
const LINKS: &[&str] = &["links", "costs"];

impl Tables<'_> {
    /// An instance from one text with separators.
    pub(crate) fn read_text(&mut self, text: &str, name: &str) -> Result<Draft, ReadError> {
        self.single(&delimited::read(text, name)?)
    }

    /// An instance from a workbook: its sheets of sites, clients and links, or else its one table.
    pub(crate) fn read_workbook(&mut self, input: &Input) -> Result<Draft, ReadError> {
        let mut book = Workbook::open(input)?;
        if let (None, Some(sites), Some(clients)) = (&self.options.sheet, book.find(SITES), book.find(CLIENTS)) {
            let links = book.find(LINKS).map(|links| book.read(&links)).transpose()?;
            return self.join(&book.read(&sites)?, &book.read(&clients)?, links.as_ref());
        }
        self.single(&book.choose(self.options.sheet.as_deref(), &[])?)
    }

    /// An instance from a file for each table.
    pub(crate) fn read_separate(
        &mut self,
        sites: &Input,
        clients: &Input,
        links: Option<&Input>,
    ) -> Result<Draft, ReadError> {
        let (sites, clients) = (self.grid(sites, SITES)?, self.grid(clients, CLIENTS)?);
        let links = links.map(|links| self.grid(links, LINKS)).transpose()?;
        self.join(&sites, &clients, links.as_ref())
    }

    fn grid(&mut self, input: &Input, sheets: &[&str]) -> Result<Grid, ReadError> {
        let grid = if is_workbook(&input.bytes) {
            Workbook::open(input).and_then(|mut book| book.choose(self.options.sheet.as_deref(), sheets))
        } else {
            self.decode(input).and_then(|text| delimited::read(&text, &input.name))
        };
        grid.map_err(|error| error.in_file(&input.name))
    }

    /// One table is a matrix, or points that are both the sites and the clients.
    fn single(&mut self, grid: &Grid) -> Result<Draft, ReadError> {
        let is_points = match self.options.format {
            Some(Format::Points) => true,
            Some(Format::Matrix) => false,
            _ => self.options.rows.is_none() && shows_points(grid)?,
        };
        if is_points { self.join(grid, grid, None) } else { self.matrix(grid) }
    }

    fn join(&mut self, site_grid: &Grid, client_grid: &Grid, link_grid: Option<&Grid>) -> Result<Draft, ReadError> {
        let (site_header, client_header) = (Header::find(site_grid)?, Header::find(client_grid)?);
        let metric = places::metric([&site_header, &client_header], self.options.coordinates, link_grid.is_none())?;
        let sites = self.sites(&site_header, metric)?;
        let clients = self.clients(&client_header, metric)?;
        let costs = match link_grid {
            Some(grid) => Costs::Links(self.links(grid, &sites.labels, &clients.labels)?),
            None => Costs::plain_distances(),
        };
        let draft = Draft::new(sites.labels.len(), clients.labels.len(), costs);
        Ok(Draft {
            per_unit: true,
            opening: sites.opening,
            demands: clients.demands,
            site_labels: Some(sites.labels),
            client_labels: Some(clients.labels),
            locations: metric.map(|metric| Locations::new(metric, sites.points, clients.points)),
            restrictions: sites.restrictions,
            capacities: sites.capacities,
            ..draft
        })
    }
}

/// Whether a table that stands alone lists points. Coordinates must never pass for two clients of a matrix.
fn shows_points(grid: &Grid) -> Result<bool, ReadError> {
    let Some(header) = Header::find(grid).ok().filter(|_| !matrix::has_field_rows(grid)) else { return Ok(false) };
    let has = |fields: &[Field]| fields.iter().all(|&field| header.has(field));
    let starts = |words: &[&str]| {
        let mut first_words = header.row.entries().filter_map(|cell| cell.text.split([' ', '_', '-', '.']).next());
        first_words.any(|first| words.iter().any(|word| first.eq_ignore_ascii_case(word)))
    };
    if has(&[Field::Site, Field::Client, Field::Cost]) {
        Err(header.error("this is a table of links; give it with --costs, beside --sites and --clients"))
    } else if has(&[Field::Latitude, Field::Longitude]) {
        Ok(true)
    } else if has(&[Field::X, Field::Y]) {
        match (header.first(Field::OpeningCost), header.first(Field::Demand)) {
            (Some(field), None) | (None, Some(field)) if Some(field) < header.first(Field::X) => Err(header.error(
                "x and y could be coordinates, or labels in a matrix; say which with --format points or --format matrix",
            )),
            _ => Ok(true),
        }
    } else if starts(&["lat", "latitude", "lon", "lng", "longitude"]) || (starts(&["x"]) && starts(&["y"])) {
        Err(header.lacks("pair of columns lat, lon or x, y", "; rename the coordinates, or give --format matrix"))
    } else {
        Ok(false)
    }
}
