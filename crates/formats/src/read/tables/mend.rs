//! Completing a table of costs that gives each pair of places once, or leaves out the way from a place to itself.

use std::collections::{HashMap, HashSet};

use model::{Client, Decimal, Site};

use super::cost_table::{CostTable, CostValues, MissingCost};
use super::reader::TableReader;
use crate::read::account::Topic;
use crate::read::draft::Draft;
use crate::text::{ReadError, limits, quote};

/// The position at the other end of each place at one end, if it is there too.
fn counterparts(cost_table: &CostTable<'_>, end: usize) -> Vec<Option<u32>> {
    let others: HashMap<&str, u32> =
        cost_table.ends[1 - end].places.iter().map(|place| place.label()).zip(0..).collect();
    cost_table.ends[end].places.iter().map(|place| others.get(place.label()).copied()).collect()
}

/// Adds to each end the places that only the other has, unless this is a matrix from some places to many.
fn unite_ends(cost_table: &mut CostTable<'_>) -> Result<(), ReadError> {
    let lacking = [0, 1].map(|end| {
        let places = cost_table.ends[1 - end].places.iter().zip(counterparts(cost_table, 1 - end));
        places.filter(|(_, twin)| twin.is_none()).map(|(&place, _)| place).collect::<Vec<_>>()
    });
    if lacking[0].len() == cost_table.ends[1].places.len() {
        return Err(cost_table
            .grid
            .error("--symmetric needs places that are at both ends of the costs, but no label is"));
    }
    if let CostValues::Matrix(costs) = &mut cost_table.values {
        // A mileage chart has no row for its first place and no column for its last.
        if lacking.iter().any(|places| places.len() != 1) {
            return Ok(());
        }
        let (width, mut wider) = (cost_table.ends[1].places.len(), Vec::new());
        limits::reserve(&mut wider, (width + 1) * (width + 1))?;
        for row in costs.chunks(width) {
            wider.extend(row.iter().copied().chain([None]));
        }
        wider.resize(wider.len() + width + 1, None);
        *costs = wider;
    }
    for (end, places) in cost_table.ends.iter_mut().zip(lacking) {
        end.places.extend(places);
    }
    Ok(())
}

/// Gives each link its way back where that is open, and returns how many were added.
fn mirror(cost_table: &mut CostTable<'_>) -> Result<usize, ReadError> {
    unite_ends(cost_table)?;
    let twins = [0, 1].map(|end| counterparts(cost_table, end));
    let way_back = |[from, to]: [u32; 2]| Some([twins[1][to as usize]?, twins[0][from as usize]?]);
    let barred: HashSet<[u32; 2]> = cost_table.gaps.iter().filter(|gap| gap.is_stated).map(|gap| gap.pair).collect();
    let width = cost_table.ends[1].places.len();
    let mut added: Vec<([u32; 2], Decimal)> = Vec::new();
    let mut is_symmetric = twins.iter().flatten().all(Option::is_some);
    cost_table.values.for_each(width, |pair, cost| {
        let Some(back) = way_back(pair) else { return };
        match cost_table.values.get(width, back) {
            None if !barred.contains(&back) => added.push((back, cost)),
            other => is_symmetric &= other == Some(cost),
        }
    });
    let count = added.len();
    match &mut cost_table.values {
        CostValues::Matrix(costs) => {
            for ([row, column], cost) in added {
                costs[row as usize * width + column as usize] = Some(cost);
            }
        }
        CostValues::Links(links) => {
            limits::check(links.len() + count, limits::COSTS, "links").map_err(|cause| cost_table.grid.error(cause))?;
            links.extend(added);
            links.sort_unstable_by_key(|link| link.0);
        }
    }
    cost_table.is_mirrored = is_symmetric;
    Ok(count)
}

impl TableReader<'_> {
    /// Applies `--symmetric`, and warns of the empty cells that neither it nor `--self-cost` fills.
    pub(super) fn mend(&self, cost_table: &mut CostTable<'_>) -> Result<(), ReadError> {
        if self.options.symmetric {
            let count = mirror(cost_table)?;
            self.tell(Topic::Costs, format!("{count} more for the way back, from --symmetric"));
        }
        let labels = |gap: &MissingCost| [0, 1].map(|end| cost_table.ends[end].places[gap.pair[end] as usize].label());
        let is_home = |gap: &MissingCost| self.options.self_cost.is_some() && labels(gap)[0] == labels(gap)[1];
        let is_left = |gap: &&MissingCost| {
            gap.is_empty && !is_home(gap) && cost_table.values.get(cost_table.ends[1].places.len(), gap.pair).is_none()
        };
        let mut left = cost_table.gaps.iter().filter(is_left);
        if let Some([from, to]) = left.next().map(|gap| labels(gap).map(quote)) {
            let others = match left.count() {
                0 => String::new(),
                count => format!(", like {count} more"),
            };
            self.warn(
                &cost_table.grid.name,
                format!("the link from {from} to {to} has no cost and is forbidden{others}"),
            );
        }
        Ok(())
    }

    /// Applies `--self-cost` to the places whose label is that of a site and of a client.
    pub(super) fn add_self_costs(
        &self,
        draft: &mut Draft,
        sites: &[String],
        clients: &[String],
    ) -> Result<(), ReadError> {
        let Some(cost) = self.options.self_cost else { return Ok(()) };
        let positions: HashMap<&String, usize> = sites.iter().zip(0..).collect();
        let twin = |(label, client): (&String, usize)| Some((Site::new(*positions.get(label)?), Client::new(client)));
        let homes: HashSet<(Site, Client)> = clients.iter().zip(0..).filter_map(twin).collect();
        if homes.is_empty() {
            return Err(ReadError::new("--self-cost needs places that are a site and a client, but no label is both"));
        }
        let count = draft.costs.allow(draft.sites, draft.clients, homes, cost);
        self.tell(Topic::Costs, format!("{count} more from a place to itself at {cost}, from --self-cost"));
        Ok(())
    }
}
