//! Fixing free sites without branching on them.

use model::Total;

use super::Dense;
use super::kernel::{Job, Loops};
use super::matrix::CEILING;
use super::node::Node;
use super::tighten::cost_of_rows;

/// Closes a site if L + ρ_i prunes, and opens it if L − ρ_i does.
pub(super) struct FixBySlack<'a, 'b>(pub(super) &'a mut Dense<'b>, pub(super) &'a mut Node, pub(super) Total);

impl Job for FixBySlack<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Loops) {
        let Self(Dense { instance, matrix, bound, .. }, node, cutoff) = self;
        let gap = (matrix.grid.limit(cutoff, node.paid) - Total::from(bound.sum)).clamp(0, 1 << 40) as i64;
        let narrow = |slack: i64| slack.clamp(i32::MIN.into(), i32::MAX.into()) as i32;
        let (least, most) = (narrow(bound.selection.replacement - gap), narrow(bound.selection.refund + gap));
        if node.slacks.iter().fold(false, |any, &slack| any | (slack < least)) {
            for place in 0..node.slacks.len() {
                if node.slacks[place] < least {
                    node.open(instance, matrix, node.sites.free[place]);
                }
            }
        }
        node.retain(|_, slack| (least <= slack) & (slack <= most));
    }
}

/// Closes each site whose saving Σ_j max(0, u_j − g_ij) is at most its opening cost. Savings only
/// shrink as more sites open, so such a site never pays for itself below this node.
pub(super) struct CloseUseless<'a, 'b>(pub(super) &'a mut Dense<'b>, pub(super) &'a mut Node);

impl Job for CloseUseless<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run(self, loops: impl Loops) {
        let Self(Dense { instance, matrix, savings, work, .. }, node) = self;
        // A cap at the ceiling hides the true saving.
        if node.caps.iter().any(|caps| caps.0.iter().fold(false, |any, &cap| any | (cap == CEILING))) {
            return;
        }
        savings.resize(node.sites.free.len(), 0);
        loops.gains(&matrix.rows, &node.sites.free, &node.caps, savings);
        *work += cost_of_rows(savings.len(), matrix.width);
        let rounding = if matrix.grid.is_exact() { 0 } else { instance.client_count() as i32 };
        for (saving, site) in savings.iter_mut().zip(&node.sites.free) {
            *saving += rounding - matrix.opening[site.index()];
        }
        node.retain(|place, _| savings[place] > 0);
    }
}
