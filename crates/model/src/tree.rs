//! Finding the sites near a point in space, by walking an R-tree. All distances here are squared chords.

use rstar::primitives::GeomWithData;
use rstar::{ParentNode, RStarInsertionStrategy, RTree, RTreeNode, RTreeParams};

use crate::index::Site;

/// The children of a node: fewer boxes to look at, against more sites looked at in vain.
const FAN: usize = 16;
/// Stretches a squared chord by more than any rounding error in a cost.
const SAFELY_FARTHER: f64 = 1.0 + 1e-12;

pub(crate) type Point = [f64; 3];
type Entry = GeomWithData<Point, Site>;

/// The sizes of the nodes of the tree.
#[derive(Clone, Debug)]
struct Wide;

impl RTreeParams for Wide {
    const MIN_SIZE: usize = FAN / 4;
    const MAX_SIZE: usize = FAN;
    const REINSERTION_COUNT: usize = 2;
    type DefaultInsertionStrategy = RStarInsertionStrategy;
}

/// The square of the distance between two points.
#[inline]
pub(crate) fn square(a: Point, b: Point) -> f64 {
    let [x, y, z] = [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
    x * x + y * y + z * z
}

/// No site in the node is nearer to the point.
#[inline]
fn square_to(node: &ParentNode<Entry>, point: Point) -> f64 {
    let (low, high) = (node.envelope().lower(), node.envelope().upper());
    square(std::array::from_fn(|axis| point[axis].max(low[axis]).min(high[axis])), point)
}

/// Some sites, arranged by place.
#[derive(Clone, Debug)]
pub(crate) struct SiteTree(RTree<Entry, Wide>);

impl SiteTree {
    pub(crate) fn new(sites: impl Iterator<Item = (Point, Site)>) -> Self {
        Self(RTree::bulk_load_with_params(sites.map(|(point, site)| Entry::new(point, site)).collect()))
    }

    /// Visits every site at a distance that is `wanted`, and some more. No distance beyond an unwanted one is wanted.
    #[inline]
    pub(crate) fn for_each_near(&self, point: Point, wanted: impl Fn(f64) -> bool, mut visit: impl FnMut(f64, Site)) {
        fn walk(
            node: &ParentNode<Entry>,
            point: Point,
            wanted: &impl Fn(f64) -> bool,
            visit: &mut impl FnMut(f64, Site),
        ) {
            for child in node.children() {
                match child {
                    RTreeNode::Leaf(entry) => visit(square(*entry.geom(), point), entry.data),
                    RTreeNode::Parent(child) if wanted(square_to(child, point)) => walk(child, point, wanted, visit),
                    RTreeNode::Parent(_) => {}
                }
            }
        }
        walk(self.0.root(), point, &wanted, &mut visit);
    }

    /// Fills `found` with the `count` nearest sites and those that are all but as near, in any order.
    pub(crate) fn nearest(&self, point: Point, count: usize, found: &mut Vec<(f64, Site)>) {
        found.clear();
        let mut search = Nearest { point, count, reach: f64::INFINITY, full: count, found };
        search.walk(self.0.root());
        search.trim();
    }
}

/// A search for the sites that are nearest to a point.
struct Nearest<'a> {
    point: Point,
    count: usize,
    /// No site that is sought is farther.
    reach: f64,
    /// The number of sites found at which the farthest are dropped.
    full: usize,
    found: &'a mut Vec<(f64, Site)>,
}

impl Nearest<'_> {
    fn walk(&mut self, node: &ParentNode<Entry>) {
        let (mut boxes, mut count) = ([(0.0, node); FAN], 0);
        for child in node.children() {
            match child {
                RTreeNode::Leaf(entry) => {
                    let square = square(*entry.geom(), self.point);
                    self.found.extend((square <= self.reach).then_some((square, entry.data)));
                }
                RTreeNode::Parent(child) if count == FAN => self.walk(child),
                RTreeNode::Parent(child) => {
                    boxes[count] = (square_to(child, self.point), child);
                    count += usize::from(boxes[count].0 <= self.reach);
                }
            }
        }
        if self.found.len() >= self.full {
            self.trim();
        }
        boxes[..count].sort_unstable_by_key(|entry| entry.0.to_bits());
        for &(square, child) in &boxes[..count] {
            if square <= self.reach {
                self.walk(child);
            }
        }
    }

    fn trim(&mut self) {
        if self.found.len() >= self.count {
            // Floats that are not negative order as their bits do.
            let last = self.found.select_nth_unstable_by_key(self.count - 1, |entry| entry.0.to_bits()).1;
            self.reach = last.0 * SAFELY_FARTHER;
            self.found.retain(|entry| entry.0 <= self.reach);
            self.full = self.found.len() * 3 / 2 + 1;
        }
    }
}
