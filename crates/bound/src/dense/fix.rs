//! Fixing free sites: by their slack, as useless, or by a branch.

use model::Total;

use super::Dense;
use super::kernel::{GROUP, Job, Loops};
use super::node::Node;
use super::padded::within;

/// Closes a site if L + ρ_i prunes, and opens it if L − ρ_i does.
pub(super) struct FixBySlack<'a, 'b>(pub(super) &'a mut Dense<'b>, pub(super) &'a mut Node, pub(super) Total);

impl Job for FixBySlack<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run(self, loops: impl Loops) {
        let Self(Dense { instance, matrix, bound, masks, split, .. }, node, cutoff) = self;
        let gap = (matrix.grid.limit(cutoff, node.paid) - Total::from(bound.sum)).clamp(0, 1 << 40) as i64;
        let narrow = |slack: i64| slack.clamp(i32::MIN.into(), i32::MAX.into()) as i32;
        let (too_low, most) = (narrow(bound.selection.replacement - gap - 1), narrow(bound.selection.refund + gap));
        masks.clear();
        for group in 0..node.slacks.groups().len() {
            let (slacks, all) = (node.slacks.groups()[group], within(node.slacks.len(), group));
            let mut opened = all & !loops.above(slacks, too_low);
            masks.push(all & !opened & !loops.above(slacks, most));
            while opened != 0 {
                node.open(instance, matrix, node.sites.free[group * GROUP + opened.trailing_zeros() as usize]);
                opened &= opened - 1;
            }
        }
        node.retain(loops, masks, &mut split.free);
    }
}

/// Closes each site whose saving Σ_j max(0, u_j − g_ij) is at most its opening cost. Savings only
/// shrink as more sites open, so such a site never pays for itself below this node.
pub(super) struct CloseUseless<'a, 'b>(pub(super) &'a mut Dense<'b>, pub(super) &'a mut Node);

impl Job for CloseUseless<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run(self, loops: impl Loops) {
        let Self(Dense { instance, matrix, scratch, masks, split, work, .. }, node) = self;
        // Until more sites are open than at the root, fixing by slack finds all that this would.
        if (node.sites.open.len() as f32) < matrix.regime.open {
            return;
        }
        // A cap at the ceiling hides the true saving.
        if bytemuck::cast_slice::<_, i16>(&node.caps).iter().copied().fold(0, i16::max) == matrix.ceiling() {
            return;
        }
        let savings = &mut scratch.gains;
        savings.set_len(node.sites.free.len());
        matrix.gains(loops, &node.sites.free, &node.caps, &mut scratch.spare, savings);
        *work += matrix.work_of(savings.len()) * 3 / 2 + savings.len() as u64;
        savings.iter_mut().zip(&node.sites.free).for_each(|(saving, site)| *saving -= matrix.opening[site.index()]);
        let rounding = if matrix.grid.is_exact() { 0 } else { instance.client_count() as i32 };
        masks.clear();
        for (group, &profits) in savings.groups().iter().enumerate() {
            masks.push(loops.above(profits, -rounding) & within(savings.len(), group));
        }
        node.retain(loops, masks, &mut split.free);
    }
}

/// Opens the free site at a place.
pub(super) struct Open<'a, 'b>(pub(super) &'a Dense<'b>, pub(super) &'a mut Node, pub(super) usize);

impl Job for Open<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Loops) {
        let Self(dense, node, place) = self;
        let site = node.remove(place);
        node.open(dense.instance, dense.matrix, site);
    }
}
