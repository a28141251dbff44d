//! The reductions of Toregas and ReVelle (1973), in turns until none applies.
//!
//! A site is needless beside one that is in all its rows. A row is needless beside one that must be covered
//! and has no other sites. Rows with weights and the same sites are one row.

use model::Site;

use super::reduced::{Step, columns};
use super::rows::Covering;

/// Beyond so many rows × sites nothing is reduced, since the table of them would take too much memory.
const MOST_CELLS: usize = 1 << 32;

/// The rows or the sites, each with the members of the other kind that it meets.
struct Side {
    lists: Vec<Vec<u32>>,
    is_left: Vec<bool>,
}

impl Side {
    fn new(lists: Vec<Vec<u32>>) -> Self {
        Self { is_left: vec![true; lists.len()], lists }
    }

    /// Forgets the members that have gone. Returns those of its own that are left, short lists first.
    fn tidy(&mut self, other: &Self) -> Vec<usize> {
        let mut left: Vec<usize> = (0..self.lists.len()).filter(|&own| self.is_left[own]).collect();
        left.iter().for_each(|&own| self.lists[own].retain(|&member| other.is_left[member as usize]));
        left.sort_by_key(|&own| self.lists[own].len());
        left
    }

    /// The others that are left and may meet every member of `own`: those that meet its rarest.
    fn rivals<'a>(&'a self, own: usize, other: &'a Self) -> impl Iterator<Item = usize> + 'a {
        let members = &self.lists[own];
        let rarest = members.iter().map(|&member| &other.lists[member as usize]).min_by_key(|list| list.len());
        let rivals = rarest.into_iter().flatten().map(|&rival| rival as usize);
        rivals.filter(move |&rival| rival != own && self.is_left[rival] && self.lists[rival].len() >= members.len())
    }
}

/// Steps that keep the optimum. It returns those so far when asked to stop.
pub(crate) fn steps(covering: &Covering, site_count: usize, mut stop: impl FnMut() -> bool) -> Vec<Step> {
    let (mut steps, words) = (Vec::new(), site_count.div_ceil(64));
    if covering.rows.len().saturating_mul(site_count) > MOST_CELLS {
        return steps;
    }
    let mut table = vec![0u64; covering.rows.len() * words];
    for (place, row) in covering.rows.iter().enumerate() {
        row.sites.iter().for_each(|site| table[place * words + site.index() / 64] |= 1 << (site.index() % 64));
    }
    let holds = |row: usize, site: usize| table[row * words + site / 64] >> (site % 64) & 1 == 1;
    let is_must = |row: usize| covering.rows[row].weight.is_none();
    let lists = covering.rows.iter().map(|row| row.sites.iter().map(|site| site.index() as u32).collect());
    let (mut rows, mut sites) = (Side::new(lists.collect()), Side::new(columns(&covering.rows, site_count)));
    loop {
        let before = steps.len();
        for row in rows.tidy(&sites) {
            if stop() {
                return steps;
            }
            if !rows.is_left[row] {
                continue;
            }
            let may_go =
                |&rival: &usize| is_must(row) || (!is_must(rival) && rows.lists[rival].len() == rows.lists[row].len());
            let holds_all = |&rival: &usize| rows.lists[row].iter().all(|&site| holds(rival, site as usize));
            for rival in rows.rivals(row, &sites).filter(may_go).filter(holds_all).collect::<Vec<_>>() {
                rows.is_left[rival] = false;
                steps.push(if is_must(row) {
                    Step::Drop { row: rival }
                } else {
                    Step::Merge { row: rival, into: row }
                });
            }
        }
        for site in sites.tidy(&rows) {
            if stop() {
                return steps;
            }
            let is_in_all = |&rival: &usize| sites.lists[site].iter().all(|&row| holds(row as usize, rival));
            let better = sites.rivals(site, &rows).find(is_in_all);
            if let Some(better) = better {
                sites.is_left[site] = false;
                steps.push(Step::Replace { site: Site::new(site), by: Site::new(better) });
            }
        }
        if steps.len() == before {
            return steps;
        }
    }
}
