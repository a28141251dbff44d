//! The inverse of a basis, held only for its kernel.
//!
//! Most rows of a covering are met with room to spare or not at all, and most sites are wholly open or closed. What is
//! left is a square *kernel*: the *tight* rows, which are met exactly, and the *basic* sites, whose openness they
//! determine. It has a few hundred rows where the whole has thousands. So its inverse is kept as a dense matrix, whose
//! updates are plain loops that the compiler turns into vector instructions.

use super::program::CoveringProgram;

/// A pivot below this size shows a kernel to be singular.
const SINGULAR: f64 = 1e-9;
/// A smaller multiple of a row is rounding noise, and is not added.
const NOISE: f64 = 1e-13;
/// The products of a scalar product are summed in so many lanes, so that vector instructions can do it.
const LANES: usize = 8;

/// The place of a site that is not basic, or of a row that is not tight.
const OUTSIDE: u32 = u32::MAX;

/// The sites or the rows of the kernel.
#[derive(Debug, Default)]
pub(super) struct Members {
    /// In the order of the matrix.
    pub(super) list: Vec<u32>,
    /// Per site or row of the program: its place in the list.
    places: Vec<u32>,
}

impl Members {
    fn none_of(count: usize) -> Self {
        Self { list: Vec::new(), places: vec![OUTSIDE; count] }
    }

    /// The place of a site or a row in the kernel, if it is there.
    #[inline]
    pub(super) fn place(&self, member: usize) -> Option<usize> {
        Some(self.places[member]).filter(|&place| place != OUTSIDE).map(|place| place as usize)
    }

    fn push(&mut self, member: usize) {
        self.places[member] = self.list.len() as u32;
        self.list.push(member as u32);
    }

    /// Removes the member at a place, and moves the last one there.
    fn swap_remove(&mut self, place: usize) {
        let gone = self.list.swap_remove(place);
        if let Some(&moved) = self.list.get(place) {
            self.places[moved as usize] = place as u32;
        }
        self.places[gone as usize] = OUTSIDE;
    }

    fn copy_from(&mut self, source: &Self) {
        self.list.clone_from(&source.list);
        self.places.clone_from(&source.places);
    }
}

/// A site or a row of the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Variable {
    Site(usize),
    Row(usize),
}

/// The kernel and its inverse.
#[derive(Debug, Default)]
pub(super) struct Inverse {
    pub(super) sites: Members,
    pub(super) rows: Members,
    /// Per basic site and tight row: how far the site opens when the row's target grows by 1.
    pub(super) matrix: Vec<Vec<f64>>,
}

impl Inverse {
    /// The empty kernel.
    pub(super) fn new(program: &CoveringProgram) -> Self {
        let (sites, rows) = (Members::none_of(program.columns.len()), Members::none_of(program.rows.len()));
        Self { sites, rows, matrix: Vec::new() }
    }

    /// Becomes a copy of another, in the memory that it has.
    pub(super) fn copy_from(&mut self, source: &Self) {
        self.sites.copy_from(&source.sites);
        self.rows.copy_from(&source.rows);
        self.matrix.clone_from(&source.matrix);
    }

    /// The number of basic sites, which is that of the tight rows.
    pub(super) fn size(&self) -> usize {
        self.matrix.len()
    }

    /// Sets `line` to how a basic site, or a row that is not tight, moves with the target of each tight row.
    pub(super) fn line_of(&self, program: &CoveringProgram, variable: Variable, line: &mut Vec<f64>) {
        line.clear();
        line.resize(self.size(), 0.0);
        let sites = match &variable {
            Variable::Site(site) => &[*site as u32][..],
            Variable::Row(row) => &program.rows[*row].sites,
        };
        for place in sites.iter().filter_map(|&site| self.sites.place(site as usize)) {
            add_multiple(line, 1.0, &self.matrix[place]);
        }
    }

    /// Exchanges a `leaving` variable, whose [line](Self::line_of) is given, for an `entering` one. `rates` says how
    /// fast each basic site moves with the entering variable, and `pivot` how fast the leaving one does.
    pub(super) fn exchange(&mut self, leaving: Variable, line: &[f64], entering: Variable, rates: &[f64], pivot: f64) {
        for (own, rate) in self.matrix.iter_mut().zip(rates) {
            if rate.abs() > NOISE {
                add_multiple(own, -rate / pivot, line);
            }
            if let Variable::Row(_) = leaving {
                own.push(rate / pivot);
            }
        }
        if let Variable::Site(site) = entering {
            let mut own: Vec<f64> = Vec::with_capacity(line.len() + LANES);
            own.extend(line.iter().map(|value| -value / pivot));
            own.extend(matches!(leaving, Variable::Row(_)).then_some(1.0 / pivot));
            self.matrix.push(own);
            self.sites.push(site);
        }
        match leaving {
            Variable::Row(row) => self.rows.push(row),
            Variable::Site(site) => {
                let place = self.sites.places[site] as usize;
                self.matrix.swap_remove(place);
                self.sites.swap_remove(place);
            }
        }
        if let Variable::Row(row) = entering {
            let place = self.rows.places[row] as usize;
            for own in &mut self.matrix {
                own.swap_remove(place);
            }
            self.rows.swap_remove(place);
        }
    }

    /// Works the inverse out afresh, by Gauss and Jordan's elimination, which clears the errors of many exchanges.
    /// Returns whether the kernel is regular.
    pub(super) fn invert(&mut self, program: &CoveringProgram) -> bool {
        let size = self.size();
        // Each line is a row of the kernel, and then the same row of the unit matrix.
        let mut lines = vec![vec![0.0; 2 * size]; size];
        for (place, (line, &row)) in lines.iter_mut().zip(&self.rows.list).enumerate() {
            for column in program.rows[row as usize].sites.iter().filter_map(|&site| self.sites.place(site as usize)) {
                line[column] = 1.0;
            }
            line[size + place] = 1.0;
        }
        for column in 0..size {
            let size_at = |line: usize| f64::abs(lines[line][column]);
            let largest = (column..size).max_by(|&a, &b| size_at(a).total_cmp(&size_at(b))).unwrap_or(column);
            if size_at(largest) < SINGULAR {
                return false;
            }
            lines.swap(column, largest);
            let mut pivot_line = std::mem::take(&mut lines[column]);
            let pivot = pivot_line[column];
            for value in &mut pivot_line {
                *value /= pivot;
            }
            for line in lines.iter_mut().filter(|line| !line.is_empty() && line[column].abs() > NOISE) {
                let factor = -line[column];
                add_multiple(&mut line[column..], factor, &pivot_line[column..]);
            }
            lines[column] = pivot_line;
        }
        for (own, line) in self.matrix.iter_mut().zip(&lines) {
            own.copy_from_slice(&line[size..]);
        }
        true
    }
}

/// Adds `factor` times `other` to `values`.
#[inline]
pub(super) fn add_multiple(values: &mut [f64], factor: f64, other: &[f64]) {
    for (value, other) in values.iter_mut().zip(other) {
        *value += factor * other;
    }
}

/// The scalar product of two vectors of one length.
#[inline]
pub(super) fn dot(one: &[f64], other: &[f64]) -> f64 {
    let ((one_lanes, one_rest), (other_lanes, other_rest)) = (one.as_chunks::<LANES>(), other.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (one, other) in one_lanes.iter().zip(other_lanes) {
        for lane in 0..LANES {
            sums[lane] += one[lane] * other[lane];
        }
    }
    sums.iter().sum::<f64>() + one_rest.iter().zip(other_rest).map(|(a, b)| a * b).sum::<f64>()
}
