//! Finding the sites near a point in space, by walking a k-d tree. All distances here are squared chords.
//!
//! A large map spends much of its time here, so each leaf keeps its sites' coordinates side by side, and all of their
//! distances are found at once.

use crate::buckets::bound_on_least;
use crate::index::Site;

/// The sites of a full leaf: fewer boxes to look at, against more sites looked at in vain.
pub(crate) const LEAF: usize = 16;
/// Stretches a squared chord by more than any rounding error in a cost.
const SAFELY_FARTHER: f64 = 1.0 + 1e-12;

pub(crate) type Point = [f64; 3];

/// The square of the distance between two points.
#[inline]
pub(crate) fn square(a: Point, b: Point) -> f64 {
    let [x, y, z] = [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
    x * x + y * y + z * z
}

/// Up to [`LEAF`] sites that lie close together. The first stands in for any that are missing.
#[derive(Clone, Debug)]
struct Leaf {
    axes: [[f64; LEAF]; 3],
    sites: [Site; LEAF],
    count: usize,
}

impl Leaf {
    fn sites(&self) -> &[Site] {
        &self.sites[..self.count]
    }

    #[inline(always)]
    fn squares(&self, point: Point) -> [f64; LEAF] {
        let mut squares = [0.0; LEAF];
        for (k, own) in squares.iter_mut().enumerate() {
            *own = square([self.axes[0][k], self.axes[1][k], self.axes[2][k]], point);
        }
        squares
    }
}

/// What a box holds: one leaf, or two boxes. Each is named by its position.
#[derive(Clone, Copy, Debug)]
enum Contents {
    Leaf(usize),
    Halves([usize; 2]),
}

/// The smallest box around some sites.
#[derive(Clone, Debug)]
struct SiteBox {
    low: Point,
    high: Point,
    contents: Contents,
}

impl SiteBox {
    /// No site in it is nearer to the point.
    #[inline(always)]
    fn square_to(&self, point: Point) -> f64 {
        let nearest = |axis: usize| {
            let above_low = if point[axis] > self.low[axis] { point[axis] } else { self.low[axis] };
            if above_low < self.high[axis] { above_low } else { self.high[axis] }
        };
        square([nearest(0), nearest(1), nearest(2)], point)
    }
}

/// Some sites, arranged by place.
#[derive(Clone, Debug, Default)]
pub(crate) struct SiteTree {
    /// Each comes after those within it, so the last holds all sites.
    boxes: Vec<SiteBox>,
    leaves: Vec<Leaf>,
}

impl SiteTree {
    pub(crate) fn new(sites: impl Iterator<Item = (Point, Site)>) -> Self {
        let (mut tree, mut sites) = (Self::default(), Vec::from_iter(sites));
        if !sites.is_empty() {
            tree.add_box(&mut sites);
        }
        tree
    }

    /// Adds the box of these sites, halved along its longest side until they fit into leaves. Returns its position.
    fn add_box(&mut self, sites: &mut [(Point, Site)]) -> usize {
        let along = |axis: usize| sites.iter().map(move |site| site.0[axis]);
        let low: Point = std::array::from_fn(|axis| along(axis).fold(f64::MAX, f64::min));
        let high: Point = std::array::from_fn(|axis| along(axis).fold(f64::MIN, f64::max));
        let contents = if sites.len() <= LEAF {
            let member = |k: usize| sites.get(k).unwrap_or(&sites[0]);
            let axes = std::array::from_fn(|axis| std::array::from_fn(|k| member(k).0[axis]));
            self.leaves.push(Leaf { axes, sites: std::array::from_fn(|k| member(k).1), count: sites.len() });
            Contents::Leaf(self.leaves.len() - 1)
        } else {
            let axis = (0..3).max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b]))).unwrap_or(0);
            let middle = sites.len().div_ceil(LEAF) / 2 * LEAF;
            sites.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
            let (first, second) = sites.split_at_mut(middle);
            Contents::Halves([self.add_box(first), self.add_box(second)])
        };
        self.boxes.push(SiteBox { low, high, contents });
        self.boxes.len() - 1
    }

    /// The sites of each leaf. Leaves that follow each other lie close together.
    pub(crate) fn leaves(&self) -> impl Iterator<Item = &[Site]> {
        self.leaves.iter().map(Leaf::sites)
    }

    /// Visits the leaves that may have a site within `reach`, the nearer half of each box first. `visit` gets the
    /// distances and the sites of one, and may shorten the reach.
    #[inline(always)]
    pub(crate) fn walk(&self, point: Point, mut reach: f64, mut visit: impl FnMut([f64; LEAF], &[Site], &mut f64)) {
        let Some(all) = self.boxes.len().checked_sub(1) else { return };
        // The farther halves that wait, with their distances. No tree is deeper than this.
        let (mut waiting, mut count) = ([(0.0, all); 32], 1);
        while count > 0 {
            count -= 1;
            let (mut square, mut position) = waiting[count];
            while square <= reach {
                match self.boxes[position].contents {
                    Contents::Leaf(leaf) => {
                        visit(self.leaves[leaf].squares(point), self.leaves[leaf].sites(), &mut reach);
                        break;
                    }
                    Contents::Halves(halves) => {
                        let halves = halves.map(|half| (self.boxes[half].square_to(point), half));
                        let nearer = usize::from(halves[1].0 < halves[0].0);
                        ((square, position), waiting[count]) = (halves[nearer], halves[1 - nearer]);
                        count += usize::from(waiting[count].0 <= reach);
                    }
                }
            }
        }
    }

    /// Fills `found` with the `count` nearest sites, those that are all but as near, and a few more, in any order.
    pub(crate) fn nearest(&self, point: Point, count: usize, found: &mut Vec<(f64, Site)>) {
        found.clear();
        // The number of sites found at which the farthest are dropped.
        let mut full = count;
        self.walk(point, f64::INFINITY, |squares, sites, reach| {
            keep_within(found, *reach, squares.into_iter().zip(sites.iter().copied()));
            if found.len() >= full {
                *reach = trim(found, count).min(*reach);
                full = 2 * found.len();
            }
        });
        if found.len() > count + count / 4 {
            trim(found, count);
        }
    }
}

/// Appends the sites that are within reach.
#[inline(always)]
fn keep_within(found: &mut Vec<(f64, Site)>, reach: f64, sites: impl Iterator<Item = (f64, Site)>) {
    let mut end = found.len();
    found.extend_from_slice(&[(0.0, Site::default()); LEAF]);
    // Every site is written and only those within reach are kept, since a branch on that would be mispredicted.
    for site in sites {
        found[end] = site;
        end += usize::from(site.0 <= reach);
    }
    found.truncate(end);
}

/// Drops most of the sites beyond the `count` nearest, of which there must be so many. Returns a reach that holds the
/// rest.
fn trim(found: &mut Vec<(f64, Site)>, count: usize) -> f64 {
    let farthest = match count {
        1 => found.iter().fold(f64::INFINITY, |least, site| if site.0 < least { site.0 } else { least }),
        _ => bound_on_least(found, count, |site| site.0),
    };
    let (reach, mut end) = (farthest * SAFELY_FARTHER, 0);
    for place in 0..found.len() {
        found[end] = found[place];
        end += usize::from(found[end].0 <= reach);
    }
    found.truncate(end);
    reach
}
