//! A table with one row for each allowed link: `site`, `client` and `cost`.

use std::iter;

use model::{Client, Decimal, Site};

use super::reader::Tables;
use crate::table::{Field, Forbidden, Grid, Header, Numbers, Row, uneven};
use crate::text::{Labels, ReadError, limits, quote};

impl Tables<'_> {
    pub(super) fn links(
        &mut self,
        grid: &Grid,
        sites: &[String],
        clients: &[String],
    ) -> Result<Vec<(Site, Client, Decimal)>, ReadError> {
        let header = Header::find(grid)?;
        let column = |field: Field| {
            let advice = "; a table of links has the columns site, client and cost";
            header.column(field)?.ok_or_else(|| header.lacks(format_args!("column {}", field.name()), advice))
        };
        let (site, client, cost) = (column(Field::Site)?, column(Field::Client)?, column(Field::Cost)?);
        let rows = header.body()?;
        let numbers =
            Numbers::settle(self.options.decimal_mark, iter::empty(), rows.clone().map(|row| row.cell(cost)))?;
        let (sites, clients) = (Labels::new("site", sites), Labels::new("client", clients));
        let find = |labels: &Labels, row: Row, column| {
            labels.find(row.cell(column).label()).map_err(|cause| row.cell(column).error(cause))
        };

        let mut links = Vec::new();
        limits::reserve(&mut links, rows.len())?;
        let mut forbidden = Forbidden::default();
        for (position, row) in rows.clone().enumerate() {
            if grid.separator.is_some() && row.width() <= cost {
                return Err(uneven(row, header.row.width()));
            }
            let pair = (Client::new(find(&clients, row, client)?), Site::new(find(&sites, row, site)?));
            let value = numbers.cost(row.cell(cost))?;
            if value.is_none() {
                forbidden.add(row.cell(cost));
            }
            links.push((pair, position, value));
        }
        links.sort_unstable_by_key(|&(pair, position, _)| (pair, position));
        let repeated = links.windows(2).find(|two| two[0].0 == two[1].0);
        if let Some([Some(first), Some(second)]) = repeated.map(|two| [0, 1].map(|k| rows.clone().nth(two[k].1))) {
            let [from, to] = [site, client].map(|column| quote(second.cell(column).label()));
            return Err(
                second.error(format!("duplicate link from {from} to {to}: it is also in row {}", first.number()))
            );
        }
        forbidden.warning().into_iter().for_each(|warning| self.warn(grid, warning));
        Ok(links.into_iter().filter_map(|((client, site), _, cost)| Some((site, client, cost?))).collect())
    }
}
