//! A basis of the covering's relaxation, with the openness and the duals that follow from it.
//!
//! Every site and every dual lies between two bounds. So any basis is dual feasible, once each site outside it is open
//! or closed by the sign of its slack. A node can therefore start from the basis of any other, with no first phase.

use super::inverse::{Inverse, add_multiple, dot};
use super::program::CoveringProgram;

/// A slack may have the wrong sign by this much, and a dual may pass its bound so far.
pub(super) const DUAL_TOLERANCE: f64 = 1e-10;
/// If a tight row misses its target by more, the inverse is worked out afresh.
const MOST_RESIDUAL: f64 = 1e-8;

/// One site's part of a basis.
#[derive(Clone, Copy, Debug)]
pub(super) struct BasisSite {
    /// How far it is open. Unless it is basic, that is one of its bounds.
    pub(super) x: f64,
    /// The least and the most that it may be open. They are equal if it is fixed.
    pub(super) bounds: [f64; 2],
    /// Its opening cost less the duals of its rows, which is 0 if it is basic.
    pub(super) slack: f64,
    /// If it is basic: the squared length of its row of the basis's inverse.
    pub(super) weight: f64,
}

/// One row's part of a basis.
#[derive(Clone, Copy, Debug)]
pub(super) struct BasisRow {
    /// The openness of its sites, added up, less its target. That is 0 if it is tight.
    pub(super) surplus: f64,
    pub(super) dual: f64,
    /// The least and the most that its dual may be.
    pub(super) bounds: [f64; 2],
    /// Unless it is tight: the squared length of its row of the basis's inverse.
    pub(super) weight: f64,
}

/// The state of the dual simplex method at one node.
#[derive(Debug, Default)]
pub(super) struct Basis {
    pub(super) inverse: Inverse,
    pub(super) sites: Vec<BasisSite>,
    pub(super) rows: Vec<BasisRow>,
    /// The value of the duals, which is a lower bound but for rounding.
    pub(super) value: f64,
}

/// Written out so that `clone_from` reuses memory: the search copies a basis at every branch.
impl Clone for Basis {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        self.inverse.copy_from(&source.inverse);
        self.sites.clone_from(&source.sites);
        self.rows.clone_from(&source.rows);
        self.value = source.value;
    }
}

impl Basis {
    /// The basis with an empty kernel and all duals at 0. It must be [refreshed](Self::refresh).
    pub(super) fn new(program: &CoveringProgram) -> Self {
        let site = BasisSite { x: 0.0, bounds: [0.0, 1.0], slack: 0.0, weight: 1.0 };
        let rows = program.rows.iter().map(|row| BasisRow { surplus: 0.0, dual: 0.0, bounds: row.duals, weight: 1.0 });
        Self {
            inverse: Inverse::new(program),
            sites: vec![site; program.columns.len()],
            rows: rows.collect(),
            value: 0.0,
        }
    }

    /// Fixes a site open or closed. The basis must then be refreshed.
    pub(super) fn fix(&mut self, site: usize, is_open: bool) {
        self.sites[site].bounds = [f64::from(u8::from(is_open)); 2];
    }

    /// Works out the duals, the slacks and the openness from the inverse. Returns the counted work.
    pub(super) fn refresh(&mut self, program: &CoveringProgram) -> u64 {
        let mut work = self.set_duals(program) + self.set_openness(program);
        let residual = |&row: &u32| self.rows[row as usize].surplus.abs();
        if !self.inverse.rows.list.iter().map(residual).all(|residual| residual <= MOST_RESIDUAL) {
            work += (self.inverse.size() as u64).pow(3) / 3;
            if !self.inverse.invert(program) {
                self.restart(program);
            }
            work += self.set_duals(program) + self.set_openness(program);
        }
        let rows = self.rows.iter().zip(&program.rows).map(|(state, row)| state.dual * row.target);
        self.value = rows.chain(self.sites.iter().map(|site| site.slack * site.x)).sum();
        work
    }

    /// Gives up a basis that rounding has spoilt, for the empty kernel. The bounds stay.
    pub(super) fn restart(&mut self, program: &CoveringProgram) {
        self.inverse = Inverse::new(program);
        for row in &mut self.rows {
            (row.dual, row.weight) = (0.0, 1.0);
        }
    }

    /// Moves the duals of the tight rows so that no basic site has slack, and sets every slack.
    fn set_duals(&mut self, program: &CoveringProgram) -> u64 {
        let mut work = self.set_slacks(program);
        let mut changes = vec![0.0; self.inverse.size()];
        for (line, &site) in self.inverse.matrix.iter().zip(&self.inverse.sites.list) {
            let slack = self.sites[site as usize].slack;
            if slack.abs() > DUAL_TOLERANCE / 100.0 {
                add_multiple(&mut changes, slack, line);
                work += line.len() as u64 / 3;
            }
        }
        if changes.iter().any(|&change| change != 0.0) {
            for (&row, change) in self.inverse.rows.list.iter().zip(changes) {
                self.rows[row as usize].dual += change;
            }
            work += self.set_slacks(program);
        }
        work
    }

    fn set_slacks(&mut self, program: &CoveringProgram) -> u64 {
        let mut work = self.sites.len() + self.rows.len();
        for (site, &cost) in self.sites.iter_mut().zip(&program.costs) {
            site.slack = cost;
        }
        for (state, row) in self.rows.iter().zip(&program.rows).filter(|(state, _)| state.dual != 0.0) {
            for &site in &row.sites {
                self.sites[site as usize].slack -= state.dual;
            }
            work += row.sites.len();
        }
        work as u64
    }

    /// Opens or closes each site outside the kernel by its slack, and opens the basic ones so far that the tight rows
    /// are met.
    fn set_openness(&mut self, program: &CoveringProgram) -> u64 {
        let mut work = self.inverse.size().pow(2) / 3;
        for (state, row) in self.rows.iter_mut().zip(&program.rows) {
            state.surplus = -row.target;
        }
        for site in 0..self.sites.len() {
            let BasisSite { x, bounds: [least, most], slack, .. } = self.sites[site];
            let is_open = if slack.abs() <= DUAL_TOLERANCE { x > 0.5 } else { slack < 0.0 };
            self.sites[site].x = 0.0;
            if self.inverse.sites.place(site).is_none() {
                work += self.open_by(program, site, if is_open { most } else { least });
            }
        }
        let missing = Vec::from_iter(self.inverse.rows.list.iter().map(|&row| -self.rows[row as usize].surplus));
        for place in 0..self.inverse.size() {
            let (site, x) = (self.inverse.sites.list[place] as usize, dot(&self.inverse.matrix[place], &missing));
            work += self.open_by(program, site, x);
        }
        work as u64
    }

    /// Opens a site further, and adds that to its rows. Returns the counted work.
    #[inline]
    pub(super) fn open_by(&mut self, program: &CoveringProgram, site: usize, change: f64) -> usize {
        if change == 0.0 {
            return 1;
        }
        self.sites[site].x += change;
        for &row in &program.columns[site] {
            self.rows[row as usize].surplus += change;
        }
        program.columns[site].len()
    }
}
