//! The dual simplex method: one step after another, each of which raises the value of the duals.
//!
//! A step picks a variable that is out of its bounds, by the steepest edge (Forrest and Goldfarb, 1992), and moves the
//! duals in the direction that this makes profitable. Sites whose slack changes sign on the way are flipped, for as
//! long as the value still rises (the long-step rule). Of the variables that end the step at about the same point, the
//! one with the largest rate enters, which keeps rounding errors small (Harris, 1973).

use super::basis::{Basis, DUAL_TOLERANCE};
use super::inverse::{Variable, dot};
use super::program::CoveringProgram;

/// A variable may pass its bound by this much.
const PRIMAL_TOLERANCE: f64 = 1e-7;
/// A variable that moves more slowly than this along a step is taken to stand still.
const LEAST_RATE: f64 = 1e-8;
/// A smaller number is rounding noise.
const NOISE: f64 = 1e-13;
/// The weights are updated and never worked out afresh, so they are kept from falling below this.
const LEAST_WEIGHT: f64 = 1e-4;

/// What a step came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StepResult {
    /// The duals have moved, or the basis has changed.
    Taken,
    /// No variable is out of its bounds, so the basis is optimal.
    Optimal,
    /// Rounding errors have left no way on.
    Stuck,
}

/// A point along a step at which a slack reaches 0, or a dual its bound.
#[derive(Clone, Copy, Debug)]
struct Breakpoint {
    variable: Variable,
    /// How far the slack or the dual is from there.
    distance: f64,
    /// How fast it moves there.
    rate: f64,
}

/// The memory of a step, which is kept from one to the next.
#[derive(Debug, Default)]
pub(super) struct Pivoting {
    /// Per tight row: how the leaving variable moves with its target.
    line: Vec<f64>,
    /// Per site: how its slack moves along the step.
    slack_rates: Vec<f64>,
    breakpoints: Vec<Breakpoint>,
    /// The sites whose slack the step takes through 0.
    flips: Vec<usize>,
    /// Per basic site: how fast it moves with the entering variable.
    site_rates: Vec<f64>,
    /// Per row: how fast it moves with the entering variable, and the product of its line with the leaving one.
    row_rates: Vec<[f64; 2]>,
    /// The counted work of all steps so far.
    pub(super) work: u64,
}

impl Pivoting {
    /// Takes one step of the dual simplex method from a refreshed basis.
    pub(super) fn step(&mut self, program: &CoveringProgram, basis: &mut Basis) -> StepResult {
        self.work += 3 * (basis.rows.len() + basis.sites.len()) as u64 + 100;
        let Some((leaving, shortfall)) = choose_leaving(basis) else { return StepResult::Optimal };
        let sign = shortfall.signum();
        basis.inverse.line_of(program, leaving, &mut self.line);
        self.find_slack_rates(program, basis, leaving, sign);
        self.find_breakpoints(basis, leaving, sign);
        let Some((entering, length, gain)) = self.ratio_test(shortfall.abs()) else { return StepResult::Stuck };

        basis.value += gain;
        self.move_duals(basis, leaving, sign, length);
        self.flip_sites(program, basis);
        if entering == leaving {
            // The row's dual has gone from one of its bounds to the other.
            if let Variable::Row(row) = leaving {
                basis.rows[row].dual = basis.rows[row].bounds[usize::from(sign > 0.0)];
            }
            return StepResult::Taken;
        }
        self.exchange(program, basis, leaving, sign, entering)
    }

    /// Works out how each slack moves when the leaving variable's slack or dual grows at the rate `sign`.
    fn find_slack_rates(&mut self, program: &CoveringProgram, basis: &Basis, leaving: Variable, sign: f64) {
        self.slack_rates.clear();
        self.slack_rates.resize(basis.sites.len(), 0.0);
        let tight = basis.inverse.rows.list.iter().zip(&self.line).map(|(&row, value)| (row as usize, sign * value));
        let own = if let Variable::Row(row) = leaving { Some((row, -sign)) } else { None };
        for (row, rate) in tight.chain(own).filter(|(_, rate)| rate.abs() > NOISE) {
            for &site in &program.rows[row].sites {
                self.slack_rates[site as usize] += rate;
            }
            self.work += program.rows[row].sites.len() as u64;
        }
    }

    fn find_breakpoints(&mut self, basis: &Basis, leaving: Variable, sign: f64) {
        self.breakpoints.clear();
        let mut add_row = |row: usize, rate: f64| {
            let state = &basis.rows[row];
            let distance = if rate > 0.0 { state.bounds[1] - state.dual } else { state.dual - state.bounds[0] };
            self.breakpoints.push(Breakpoint { variable: Variable::Row(row), distance, rate: rate.abs() });
        };
        for (&row, value) in
            basis.inverse.rows.list.iter().zip(&self.line).filter(|(_, value)| value.abs() > LEAST_RATE)
        {
            add_row(row as usize, -sign * value);
        }
        if let Variable::Row(row) = leaving {
            add_row(row, sign);
        }
        for (site, (state, &rate)) in basis.sites.iter().zip(&self.slack_rates).enumerate() {
            // A closed site's slack must fall to reach 0, and an open one's must rise.
            let side = 1.0 - 2.0 * state.x;
            if -side * rate > LEAST_RATE
                && state.bounds[0] < state.bounds[1]
                && basis.inverse.sites.place(site).is_none()
            {
                let (variable, distance) = (Variable::Site(site), side * state.slack);
                self.breakpoints.push(Breakpoint { variable, distance, rate: rate.abs() });
            }
        }
    }

    /// Goes along the breakpoints while the value rises, at first by `slope`, and notes the sites that it passes.
    /// Returns the variable that ends the step, the step's length, and the value gained.
    fn ratio_test(&mut self, mut slope: f64) -> Option<(Variable, f64, f64)> {
        self.flips.clear();
        let mut gain_of_flips = 0.0;
        loop {
            self.work += 4 * self.breakpoints.len() as u64;
            let reach = |point: &Breakpoint| (point.distance.max(0.0) + DUAL_TOLERANCE) / point.rate;
            let end = self.breakpoints.iter().map(reach).fold(f64::INFINITY, f64::min);
            let is_reached = |point: &Breakpoint| point.distance <= end * point.rate;
            let (mut lost_slope, mut best) = (0.0, None::<Breakpoint>);
            for point in self.breakpoints.iter().filter(|point| is_reached(point)) {
                lost_slope += if matches!(point.variable, Variable::Site(_)) { point.rate } else { f64::INFINITY };
                best = best.filter(|best| best.rate >= point.rate).or(Some(*point));
            }
            let best = best?;
            if lost_slope >= slope - PRIMAL_TOLERANCE {
                let length = best.distance.max(0.0) / best.rate;
                return Some((best.variable, length, gain_of_flips + slope * length));
            }
            slope -= lost_slope;
            self.breakpoints.retain(|point| match point.variable {
                Variable::Site(site) if is_reached(point) => {
                    self.flips.push(site);
                    gain_of_flips += point.distance;
                    false
                }
                _ => true,
            });
        }
    }

    fn move_duals(&self, basis: &mut Basis, leaving: Variable, sign: f64, length: f64) {
        for (&row, value) in basis.inverse.rows.list.iter().zip(&self.line) {
            basis.rows[row as usize].dual -= length * sign * value;
        }
        if let Variable::Row(row) = leaving {
            basis.rows[row].dual += length * sign;
        }
        for (state, rate) in basis.sites.iter_mut().zip(&self.slack_rates) {
            state.slack += length * rate;
        }
    }

    /// Turns the sites that the step has passed, and moves the basic ones so that the tight rows stay met.
    fn flip_sites(&mut self, program: &CoveringProgram, basis: &mut Basis) {
        if self.flips.is_empty() {
            return;
        }
        let mut missing = vec![0.0; basis.inverse.size()];
        for &site in &self.flips {
            let change = 1.0 - 2.0 * basis.sites[site].x;
            self.work += basis.open_by(program, site, change) as u64;
            for place in program.columns[site].iter().filter_map(|&row| basis.inverse.rows.place(row as usize)) {
                missing[place] -= change;
            }
        }
        let missing: Vec<(usize, f64)> = missing.into_iter().enumerate().filter(|entry| entry.1 != 0.0).collect();
        for place in 0..basis.inverse.size() {
            let line = &basis.inverse.matrix[place];
            let change: f64 = missing.iter().map(|&(row, value)| line[row] * value).sum();
            let site = basis.inverse.sites.list[place] as usize;
            self.work +=
                (missing.len() + basis.open_by(program, site, if change.abs() > NOISE { change } else { 0.0 })) as u64;
        }
    }

    /// Moves the entering variable until the leaving one is at its bound, and exchanges them in the basis.
    fn exchange(
        &mut self,
        program: &CoveringProgram,
        basis: &mut Basis,
        leaving: Variable,
        sign: f64,
        entering: Variable,
    ) -> StepResult {
        let products = self.find_primal_rates(program, basis, entering);
        let (pivot, shortfall, own_length) = match leaving {
            Variable::Site(site) => {
                let state = basis.sites[site];
                let place = basis.inverse.sites.place(site).unwrap_or_default();
                (self.site_rates[place], state.bounds[usize::from(sign < 0.0)] - state.x, 0.0)
            }
            Variable::Row(row) => (self.row_rates[row][0], -basis.rows[row].surplus, 1.0),
        };
        if pivot.abs() < LEAST_RATE / 2.0 {
            return StepResult::Stuck;
        }
        let (distance, weight) = (shortfall / pivot, dot(&self.line, &self.line) + own_length);
        let updated = |old: f64, rate: f64, product: f64| {
            let ratio = rate / pivot;
            old - 2.0 * ratio * product + ratio * ratio * weight
        };
        for ((&site, &rate), product) in basis.inverse.sites.list.iter().zip(&self.site_rates).zip(products) {
            let state = &mut basis.sites[site as usize];
            state.x += distance * rate;
            state.weight = updated(state.weight, rate, product).max(LEAST_WEIGHT);
        }
        for (state, &[rate, product]) in basis.rows.iter_mut().zip(&self.row_rates) {
            state.surplus += distance * rate;
            state.weight = updated(state.weight, rate, product).max(1.0);
        }
        let new_weight = weight / (pivot * pivot);
        match entering {
            Variable::Site(site) => {
                let state = &mut basis.sites[site];
                (state.x, state.slack, state.weight) = (state.x + distance, 0.0, new_weight.max(LEAST_WEIGHT));
            }
            Variable::Row(row) => {
                let state = &mut basis.rows[row];
                let nearer = usize::from(state.bounds[1] - state.dual < state.dual - state.bounds[0]);
                (state.dual, state.weight) = (state.bounds[nearer], new_weight.max(1.0));
            }
        }
        if let Variable::Site(site) = leaving {
            basis.sites[site].x = basis.sites[site].bounds[usize::from(sign < 0.0)];
        }
        let moving = self.site_rates.iter().filter(|rate| rate.abs() > NOISE).count();
        self.work += (basis.inverse.size() * moving / 3) as u64;
        basis.inverse.exchange(leaving, &self.line, entering, &self.site_rates, pivot);
        StepResult::Taken
    }

    /// Works out how fast each basic site and each row moves with the entering variable. Returns, per basic site, the
    /// product of its line with the leaving one, which the weights need.
    fn find_primal_rates(&mut self, program: &CoveringProgram, basis: &Basis, entering: Variable) -> Vec<f64> {
        let inverse = &basis.inverse;
        self.row_rates.clear();
        self.row_rates.resize(basis.rows.len(), [0.0; 2]);
        let (places, sign): (Vec<usize>, f64) = match entering {
            Variable::Site(site) => {
                for &row in &program.columns[site] {
                    self.row_rates[row as usize][0] = 1.0;
                }
                (program.columns[site].iter().filter_map(|&row| inverse.rows.place(row as usize)).collect(), -1.0)
            }
            Variable::Row(row) => (inverse.rows.place(row).into_iter().collect(), 1.0),
        };
        let mut products = Vec::with_capacity(inverse.size());
        self.site_rates.clear();
        for (line, &site) in inverse.matrix.iter().zip(&inverse.sites.list) {
            let (rate, product) = (sign * places.iter().map(|&place| line[place]).sum::<f64>(), dot(line, &self.line));
            self.site_rates.push(rate);
            products.push(product);
            if rate.abs() > NOISE || product.abs() > NOISE {
                for &row in &program.columns[site as usize] {
                    let sums = &mut self.row_rates[row as usize];
                    *sums = [sums[0] + rate, sums[1] + product];
                }
                self.work += program.columns[site as usize].len() as u64;
            }
        }
        self.work += (inverse.size() * (places.len() + inverse.size() / 3)) as u64;
        products
    }
}

/// The variable that is furthest out of its bounds for the length of its edge, and by how much it should grow.
fn choose_leaving(basis: &Basis) -> Option<(Variable, f64)> {
    let (mut best, mut best_score) = (None, 0.0);
    let mut consider = |variable, shortfall: f64, weight: f64| {
        if shortfall.abs() > PRIMAL_TOLERANCE && shortfall * shortfall > best_score * weight {
            (best, best_score) = (Some((variable, shortfall)), shortfall * shortfall / weight);
        }
    };
    for &site in &basis.inverse.sites.list {
        let state = &basis.sites[site as usize];
        consider(
            Variable::Site(site as usize),
            state.x.clamp(state.bounds[0], state.bounds[1]) - state.x,
            state.weight,
        );
    }
    for (row, state) in basis.rows.iter().enumerate() {
        // A row that falls short wants a higher dual, and one with a surplus a lower one.
        let can_move = if state.surplus < 0.0 { state.dual < state.bounds[1] } else { state.dual > state.bounds[0] };
        if can_move && basis.inverse.rows.place(row).is_none() {
            consider(Variable::Row(row), -state.surplus, state.weight);
        }
    }
    best
}
