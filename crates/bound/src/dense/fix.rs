//! Fixing free sites on the dense path: by their slack, as useless, or by a branch.
//!
//! Each site that is fixed is one row less in every pass below the node. The first rule is reduced-cost fixing. The
//! second is one of the simplification rules of Khumawala (1972).

use model::Total;

use super::kernel::{GROUP, VectorJob, VectorLoops};
use super::node::DenseNode;
use super::padded::within;
use super::state::DenseState;

/// Closes each free site for which L + ρ_i prunes, and opens each for which L − ρ_i does.
pub(super) struct FixBySlack<'a, 'b> {
    pub(super) dense: &'a mut DenseState<'b>,
    pub(super) node: &'a mut DenseNode,
    pub(super) cutoff: Total,
}

impl VectorJob for FixBySlack<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run(self, loops: impl VectorLoops) {
        let Self { dense, node, cutoff } = self;
        let DenseState { instance, matrix, bound, masks, working_set, .. } = dense;
        let gap = (matrix.grid.limit(cutoff, node.paid) - Total::from(bound.sum)).clamp(0, 1 << 40) as i64;
        let narrow = |slack: i64| slack.clamp(i32::MIN.into(), i32::MAX.into()) as i32;
        let opens_up_to = narrow(bound.selection.replacement - gap - 1);
        let closes_above = narrow(bound.selection.refund + gap);
        masks.clear();
        for group in 0..node.slacks.groups().len() {
            let slacks = node.slacks.groups()[group];
            let all = within(node.slacks.len(), group);
            let mut opened = all & !loops.above(slacks, opens_up_to);
            masks.push(all & !opened & !loops.above(slacks, closes_above));
            while opened != 0 {
                node.open(instance, matrix, node.sites.free[group * GROUP + opened.trailing_zeros() as usize]);
                opened &= opened - 1;
            }
        }
        node.retain(loops, masks, &mut working_set.free);
    }
}

/// Closes each site whose saving Σ_j max(0, u_j − g_ij) is at most its opening cost. Savings only
/// shrink as more sites open, so such a site never pays for itself below this node.
pub(super) struct CloseUseless<'a, 'b> {
    pub(super) dense: &'a mut DenseState<'b>,
    pub(super) node: &'a mut DenseNode,
}

impl VectorJob for CloseUseless<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run(self, loops: impl VectorLoops) {
        let Self { dense, node } = self;
        let DenseState { instance, matrix, scratch, masks, working_set, work, .. } = dense;
        // Until more sites are open than at the root, fixing by slack finds all that this would.
        if (node.sites.open.len() as f32) < matrix.profile.total_openness {
            return;
        }
        // A cap at the maximum hides the true saving.
        if bytemuck::cast_slice::<_, i16>(&node.caps).iter().copied().fold(0, i16::max) == matrix.maximum() {
            return;
        }
        let savings = &mut scratch.gains;
        savings.set_len(node.sites.free.len());
        matrix.gains(loops, &node.sites.free, &node.caps, &mut scratch.spare, savings);
        *work += matrix.work_of(savings.len()) * 3 / 2 + savings.len() as u64;
        for (saving, site) in savings.iter_mut().zip(&node.sites.free) {
            *saving -= matrix.opening[site.index()];
        }
        // On a grid that rounds, each client's saving may be up to one point too small.
        let rounding = if matrix.grid.is_exact() { 0 } else { instance.client_count() as i32 };
        masks.clear();
        for (group, &profits) in savings.groups().iter().enumerate() {
            masks.push(loops.above(profits, -rounding) & within(savings.len(), group));
        }
        node.retain(loops, masks, &mut working_set.free);
    }
}

/// Opens the free site at a place.
pub(super) struct OpenSite<'a, 'b> {
    pub(super) dense: &'a DenseState<'b>,
    pub(super) node: &'a mut DenseNode,
    pub(super) place: usize,
}

impl VectorJob for OpenSite<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl VectorLoops) {
        let Self { dense, node, place } = self;
        let site = node.remove(place);
        node.open(dense.instance, dense.matrix, site);
    }
}
