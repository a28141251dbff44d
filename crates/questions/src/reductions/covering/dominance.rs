//! The reductions of Toregas and ReVelle (1973), in turns until none applies. On a map they remove most of a problem.
//!
//! A site is needless beside one that is in all its rows. A row is needless beside one that must be covered
//! and has no other sites. Rows with weights and the same sites are one row.

use model::Site;

use super::reduced::{Keep, columns};
use super::rows::{Covering, Row};
use crate::run::formulation::Step;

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
        for &own in &left {
            self.lists[own].retain(|&member| other.is_left[member as usize]);
        }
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

/// Which row holds which site, a bit for each pair.
struct Incidence {
    words_per_row: usize,
    bits: Vec<u64>,
}

impl Incidence {
    fn new(rows: &[Row], site_count: usize) -> Self {
        let words_per_row = site_count.div_ceil(64);
        let mut bits = vec![0u64; rows.len() * words_per_row];
        for (place, row) in rows.iter().enumerate() {
            for site in &row.sites {
                bits[place * words_per_row + site.index() / 64] |= 1 << (site.index() % 64);
            }
        }
        Self { words_per_row, bits }
    }

    fn holds(&self, row: usize, site: usize) -> bool {
        self.bits[row * self.words_per_row + site / 64] >> (site % 64) & 1 == 1
    }
}

/// Steps that keep the optimum. It returns those so far when asked to stop.
pub(super) fn steps(covering: &Covering, site_count: usize, keep: Keep, mut stop: impl FnMut() -> bool) -> Vec<Step> {
    let mut steps = Vec::new();
    if covering.rows.len().saturating_mul(site_count) > MOST_CELLS {
        return steps;
    }
    let incidence = Incidence::new(&covering.rows, site_count);
    let is_required = |row: usize| covering.rows[row].weight.is_none();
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
            let own = &rows.lists[row];
            let may_go =
                |&rival: &usize| is_required(row) || (!is_required(rival) && rows.lists[rival].len() == own.len());
            let holds_all = |&rival: &usize| own.iter().all(|&site| incidence.holds(rival, site as usize));
            let needless: Vec<usize> = rows.rivals(row, &sites).filter(may_go).filter(holds_all).collect();
            for rival in needless {
                rows.is_left[rival] = false;
                steps.push(match is_required(row) {
                    true => Step::Drop { row: rival },
                    false => Step::Merge { row: rival, into: row },
                });
            }
        }
        if keep == Keep::All {
            return steps;
        }
        for site in sites.tidy(&rows) {
            if stop() {
                return steps;
            }
            let is_in_all = |&rival: &usize| sites.lists[site].iter().all(|&row| incidence.holds(row as usize, rival));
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
