//! Limits on how many sites of a set open: the count, the planner's groups, and the clusters that were branched on.
//!
//! Sets that nest or are apart leave the choice of sites greedy, from the innermost set outwards, and that yields their
//! best multipliers at once. A set that *crosses* an earlier one, as today's sites cross districts, gets its multiplier
//! from the same steps as the clients' duals.

use model::{Instance, Site, Total};

use super::node::KnapsackNode;
use super::tables::RuleTables;
use crate::sites::Decision;

/// One set, as far as it concerns the free sites.
#[derive(Clone, Debug, Default)]
pub(super) struct FreeSet {
    /// The places of its free sites.
    pub(super) places: Vec<u32>,
    /// How many of those must open.
    pub(super) least: usize,
    /// How many of those may open.
    pub(super) most: usize,
    /// Whether the steps find its multiplier.
    pub(super) crosses: bool,
    /// The smallest nested set around it.
    parent: usize,
    /// Its free sites that are in no nested set within it.
    own: Vec<u32>,
    /// The sites that it may still choose or leave, each with its cost.
    candidates: Vec<(i64, u32)>,
    /// The sites that it, or a set within it, had to choose.
    forced: usize,
    /// The range of the cost below which its sites are chosen.
    thresholds: (i64, i64),
}

/// Why no choice of the free sites meets the limits.
#[derive(Clone, Debug)]
pub(super) enum Conflict {
    /// One set shows it.
    Plain,
    /// Sets within a set need more sites than it has room for, or the other way round. These multipliers show it.
    Nested(Vec<i64>),
}

/// The sets of one node. The first is that of all sites.
#[derive(Debug, Default)]
pub(super) struct Sets {
    pub(super) sets: Vec<FreeSet>,
    /// The sets that nest and can bind, from large to small.
    pub(super) nested: Vec<usize>,
}

impl Sets {
    /// Lists a node's sets, unless one of them plainly cannot be met.
    pub(super) fn list(
        &mut self,
        instance: &Instance,
        tables: &RuleTables,
        node: &KnapsackNode,
    ) -> Result<(), Conflict> {
        let (sites, groups) = (&node.sites, &instance.restrictions().groups);
        self.sets.resize_with(1 + groups.len() + sites.limits.len(), FreeSet::default);
        let (least, most) = instance.open_counts().into_inner();
        let least = least.max(1).max(sites.open.len() + tables.fewest_to_hold(sites).ok_or(Conflict::Plain)?);
        let all = &mut self.sets[0];
        all.places.clear();
        all.places.extend(0..sites.free.len() as u32);
        all.limit(sites.open.len(), least, Some(most))?;

        let (of_groups, of_limits) = self.sets[1..].split_at_mut(groups.len());
        for (set, group) in of_groups.iter_mut().zip(groups) {
            let open = set.gather(node, group.sites.iter());
            set.limit(open, group.min_sites, group.max_sites)?;
        }
        for (set, limit) in of_limits.iter_mut().zip(&sites.limits) {
            let open = set.gather(node, limit.sites.iter());
            set.limit(open, limit.least, limit.most)?;
        }
        Ok(())
    }

    /// Finds out which of the listed sets nest, and checks that those can be met together.
    pub(super) fn nest(&mut self, tables: &RuleTables) -> Result<(), Conflict> {
        let sets = &mut self.sets;
        let mut by_size: Vec<usize> = (1..sets.len()).collect();
        by_size.sort_by_key(|&set| std::cmp::Reverse(sets[set].places.len()));
        let mut owners = vec![0; sets[0].places.len()];
        self.nested.clear();
        self.nested.push(0);
        for index in by_size {
            let set = &mut sets[index];
            let can_bind = set.least > 0 || set.most < set.places.len();
            set.parent = set.places.first().map_or(0, |&place| owners[place as usize]);
            let nests =
                !tables.chooses_by_capacity && set.places.iter().all(|&place| owners[place as usize] == set.parent);
            set.crosses = can_bind && !nests;
            if can_bind && nests {
                set.places.iter().for_each(|&place| owners[place as usize] = index);
                self.nested.push(index);
            }
        }
        sets.iter_mut().for_each(|set| set.own.clear());
        for (place, owner) in (0..).zip(owners) {
            sets[owner].own.push(place);
        }
        self.check_nested()
    }

    /// Adds up, from the inside, how many sites each set needs and has room for.
    fn check_nested(&self) -> Result<(), Conflict> {
        // Per set: what the sets within it need together, and what they and its own sites have room for.
        let mut inner: Vec<(usize, usize)> = self.sets.iter().map(|set| (0, set.own.len())).collect();
        for &index in self.nested.iter().rev() {
            let set = &self.sets[index];
            let (need, room) = (set.least.max(inner[index].0), set.most.min(inner[index].1));
            if need > room {
                return Err(Conflict::Nested(self.ray(index, need > set.most, &inner)));
            }
            if index > 0 {
                inner[set.parent] = (inner[set.parent].0 + need, inner[set.parent].1 + room);
            }
        }
        Ok(())
    }

    /// Multipliers that add the limits of the sets within this one up to a contradiction of its own.
    fn ray(&self, outer: usize, needs_too_many: bool, inner: &[(usize, usize)]) -> Vec<i64> {
        let sign = if needs_too_many { 1 } else { -1 };
        let (mut multipliers, mut passes_on) = (vec![0; self.sets.len()], vec![false; self.sets.len()]);
        (multipliers[outer], passes_on[outer]) = (sign, true);
        for &index in &self.nested[1..] {
            let set = &self.sets[index];
            if index != outer && passes_on[set.parent] {
                let binds = if needs_too_many { set.least >= inner[index].0 } else { set.most <= inner[index].1 };
                (multipliers[index], passes_on[index]) = if binds { (-sign, false) } else { (0, true) };
            }
        }
        multipliers
    }

    /// Chooses the cheapest free sites that meet the nested sets, and sets those sets' multipliers.
    pub(super) fn choose(&mut self, costs: &[i64], chosen: &mut [f32], multipliers: &mut [i64]) {
        chosen.fill(0.0);
        for &index in &self.nested {
            let set = &mut self.sets[index];
            set.candidates.clear();
            set.candidates.extend(set.own.iter().map(|&place| (costs[place as usize], place)));
            set.forced = 0;
        }
        for &index in self.nested.iter().rev() {
            let mut set = std::mem::take(&mut self.sets[index]);
            set.narrow(chosen);
            if index > 0 {
                self.sets[set.parent].forced += set.forced;
                self.sets[set.parent].candidates.extend_from_slice(&set.candidates);
            }
            self.sets[index] = set;
        }
        for &(_, place) in self.sets[0].candidates.iter().filter(|candidate| candidate.0 < 0) {
            chosen[place as usize] = 1.0;
        }
        // From the outside in, each set takes its parent's threshold, unless a limit of its own then breaks.
        for &index in &self.nested {
            let outer = if index == 0 { 0 } else { self.sets[self.sets[index].parent].thresholds.0 };
            let (low, high) = self.sets[index].thresholds;
            let threshold = outer.max(low).min(high);
            (self.sets[index].thresholds.0, multipliers[index]) = (threshold, outer - threshold);
        }
    }

    /// Adds each multiplier to the costs of its set's sites. Returns what the limits give back for that.
    pub(super) fn apply(&self, multipliers: &[i64], crossing: bool, costs: &mut [i64]) -> Total {
        let mut refund = 0;
        for (set, &multiplier) in self.sets.iter().zip(multipliers) {
            if multiplier != 0 && set.crosses == crossing {
                set.places.iter().for_each(|&place| costs[place as usize] += multiplier);
                refund += Total::from(multiplier) * if multiplier > 0 { set.most } else { set.least } as Total;
            }
        }
        refund
    }
}

impl FreeSet {
    /// Finds the places of the free ones among these sites. Returns how many are open.
    fn gather<'s>(&mut self, node: &KnapsackNode, sites: impl Iterator<Item = &'s Site>) -> usize {
        self.places.clear();
        let mut open = 0;
        for site in sites {
            match node.states[site.index()] {
                Decision::Open => open += 1,
                Decision::Free => self.places.push(node.sites.free.partition_point(|free| free < site) as u32),
                Decision::Closed => {}
            }
        }
        open
    }

    /// Takes the limits on all its sites, of which so many are open. A set without a most has no multiplier above 0.
    fn limit(&mut self, open: usize, least: usize, most: Option<usize>) -> Result<(), Conflict> {
        self.least = least.saturating_sub(open);
        self.most = most.unwrap_or(usize::MAX).checked_sub(open).ok_or(Conflict::Plain)?.min(self.places.len());
        if self.least <= self.most { Ok(()) } else { Err(Conflict::Plain) }
    }

    /// Drops the dearest candidates that are too many, and chooses the cheapest that are needed.
    fn narrow(&mut self, chosen: &mut [f32]) {
        let (need, keep) = (self.least.saturating_sub(self.forced), self.most - self.forced);
        let dearest = |candidates: &[(i64, u32)]| candidates.iter().map(|candidate| candidate.0).max();
        let (mut low, mut high, mut first_dropped) = (i64::MIN, i64::MAX, None);
        if keep < self.candidates.len() {
            let next = self.candidates.select_nth_unstable_by_key(keep, |candidate| candidate.0).1.0;
            self.candidates.truncate(keep);
            // Any threshold between the two gives the same bound. The middle serves to fix sites both ways.
            (high, first_dropped) = (dearest(&self.candidates).map_or(next, |last| last.midpoint(next)), Some(next));
        }
        if need > 0 {
            let last = self.candidates.select_nth_unstable_by_key(need - 1, |candidate| candidate.0).1.0;
            let next = self.candidates[need..].iter().map(|candidate| candidate.0).min().or(first_dropped);
            low = next.map_or(last, |next| last.midpoint(next));
            self.candidates.drain(..need).for_each(|(_, place)| chosen[place as usize] = 1.0);
            self.forced += need;
        }
        self.thresholds = (low, high);
    }
}
