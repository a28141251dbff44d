//! Upper bounds on the profit of a knapsack, whose items may be cut or must stay whole.
//!
//! Both what a site collects from clients, and which sites a plan can do without, are knapsacks.

use std::cmp::Ordering;

use model::Load;

/// The search for the best whole items gives up after so many states, which is far more than the solver's does.
const MOST_STATES: usize = 1 << 21;

/// Its profit is below 2^84 in size and its load below 2^42, so that one's profit times another's load fits 128 bits.
#[derive(Clone, Copy, Debug)]
pub(super) struct KnapsackItem {
    pub(super) profit: i128,
    pub(super) load: Load,
    /// The client or the site that it stands for.
    pub(super) name: usize,
}

impl KnapsackItem {
    /// The order of falling profit per unit of load. An item without load must have a profit, and then comes first.
    #[inline]
    pub(super) fn by_density(&self, other: &Self) -> Ordering {
        let (own, others) = (self.profit * i128::from(other.load), other.profit * i128::from(self.load));
        others.cmp(&own).then(self.name.cmp(&other.name))
    }
}

/// The load and the profit of some whole items.
#[derive(Clone, Copy, Default)]
struct Packing {
    load: i128,
    profit: i128,
}

impl Packing {
    /// With an item put in, for the sign 1, or taken out, for −1.
    fn with(self, item: KnapsackItem, sign: i128) -> Self {
        Self { load: self.load + sign * i128::from(item.load), profit: self.profit + sign * item.profit }
    }

    /// Whether it could gain more than `best`, if its load were brought to `room` at this item's density.
    fn may_beat(self, best: i128, room: i128, item: KnapsackItem) -> bool {
        let lead = (self.profit - best - 1).checked_mul(item.load.into());
        let gain = (room - self.load).checked_mul(item.profit);
        lead.zip(gain).is_none_or(|(lead, gain)| lead.saturating_add(gain) >= 0)
    }
}

/// A profit that need not be whole, between the whole numbers next to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct CutProfit {
    pub(super) floor: i128,
    pub(super) ceil: i128,
}

/// Items in the order in which a knapsack is best filled.
#[derive(Default)]
pub(super) struct Knapsack {
    items: Vec<KnapsackItem>,
    /// Per place: the items up to it, and it too.
    sums: Vec<Packing>,
    /// So many of the first items have a profit above 0.
    gainful: usize,
}

impl Knapsack {
    pub(super) fn new(mut items: Vec<KnapsackItem>) -> Self {
        items.retain(|item| item.load > 0 || item.profit > 0);
        items.sort_unstable_by(KnapsackItem::by_density);
        let (mut sums, mut sum) = (Vec::with_capacity(items.len()), Packing::default());
        for &item in &items {
            sum = sum.with(item, 1);
            sums.push(sum);
        }
        Self { gainful: items.partition_point(|item| item.profit > 0), items, sums }
    }

    /// So many of the first items.
    fn first(&self, count: usize) -> Packing {
        count.checked_sub(1).map_or(Packing::default(), |last| self.sums[last])
    }

    fn place_of(&self, item: KnapsackItem) -> Option<usize> {
        let place = self.items.binary_search_by(|other| other.by_density(&item)).ok();
        place.filter(|_| item.load > 0 || item.profit > 0)
    }

    /// The profit of the best items with just this load in all, of which the last may be cut.
    fn filled_to(&self, load: i128) -> CutProfit {
        let count = self.sums.partition_point(|sum| sum.load <= load);
        let whole = self.first(count);
        let Some(cut) = self.items.get(count) else { return CutProfit { floor: whole.profit, ceil: whole.profit } };
        let (share, divisor) = (cut.profit * (load - whole.load), i128::from(cut.load));
        let quotient = share.div_euclid(divisor);
        let floor = whole.profit + quotient;
        CutProfit { floor, ceil: floor + i128::from(quotient * divisor != share) }
    }

    /// The most profit at a load from `least` to `most`, if items may be cut. `None` if no such load can be had.
    ///
    /// The item `without` is not used.
    pub(super) fn best_cut(&self, least: i128, most: i128, without: Option<KnapsackItem>) -> Option<CutProfit> {
        let left_out = without.and_then(|item| self.place_of(item));
        let load_of_first = |count: usize| {
            let left_out = left_out.filter(|&place| place < count);
            self.first(count).load - left_out.map_or(0, |place| self.items[place].load.into())
        };
        let (least, most) = (least.max(0), most.min(load_of_first(self.items.len())));
        if least > most {
            return None;
        }
        let load = load_of_first(self.gainful).clamp(least, most);
        Some(match left_out.filter(|&place| self.first(place).load <= load) {
            Some(place) => {
                let item = self.items[place];
                let CutProfit { floor, ceil } = self.filled_to(load + i128::from(item.load));
                CutProfit { floor: floor - item.profit, ceil: ceil - item.profit }
            }
            None => self.filled_to(load),
        })
    }

    /// A profit that no whole items within this room exceed: the best one, unless that is very hard to find.
    ///
    /// The item `without` is not used. `None` if the room is negative.
    pub(super) fn best_whole(&self, room: i128, without: Option<KnapsackItem>) -> Option<i128> {
        let if_cut = self.best_cut(0, room, without)?.floor;
        if self.first(self.gainful).load <= room {
            return Some(if_cut);
        }
        let left_out = without.and_then(|item| self.place_of(item));
        let places = (0..self.gainful).filter(|&place| Some(place) != left_out);
        let items: Vec<_> = places.map(|place| self.items[place]).filter(|item| room >= item.load.into()).collect();
        Some(expand_core(&items, room).unwrap_or(if_cut))
    }
}

/// The best profit of whole items, which are gainful and in order. `None` if that takes too many states.
///
/// This is Pisinger's expanding core. It starts from the first items that fit, and in turn tries each later one in and
/// each earlier one out. A state is dropped when another is lighter and no worse, or when it cannot beat the best.
fn expand_core(items: &[KnapsackItem], room: i128) -> Option<i128> {
    let (mut greedy, mut count) = (Packing::default(), 0);
    while count < items.len() && greedy.with(items[count], 1).load <= room {
        (greedy, count) = (greedy.with(items[count], 1), count + 1);
    }
    let Some(&critical) = items.get(count) else { return Some(greedy.profit) };
    let (mut inside, mut outside) = items.split_at(count);
    let (mut states, mut merged, mut best, mut effort) = (vec![greedy], Vec::new(), greedy.profit, 0);
    for turn in 0.. {
        states.retain(|state| {
            let next = if state.load <= room { outside.first() } else { inside.last() };
            next.is_some_and(|&item| state.may_beat(best, room, item))
        });
        let (item, sign) = match (inside.split_last(), outside.split_first()) {
            _ if states.is_empty() => break,
            (Some((&item, rest)), next) if turn % 2 == 1 || next.is_none() => {
                inside = rest;
                (item, -1)
            }
            (_, Some((&item, rest))) => {
                outside = rest;
                (item, 1)
            }
            _ => break,
        };
        // Every other change to the greedy packing loses, when load is priced at the critical item's density.
        if !greedy.with(item, sign).may_beat(best, room, critical) {
            continue;
        }
        effort += states.len();
        if effort > MOST_STATES {
            return None;
        }
        merge_with_change(&states, item, sign, &mut merged);
        std::mem::swap(&mut states, &mut merged);
        best = states.iter().filter(|state| state.load <= room).map(|state| state.profit).fold(best, i128::max);
    }
    Some(best)
}

/// Fills `merged` with the states as they are and with an item changed, by load, each with more profit than the last.
fn merge_with_change(states: &[Packing], item: KnapsackItem, sign: i128, merged: &mut Vec<Packing>) {
    merged.clear();
    let mut add = |state: Packing| {
        if merged.last().is_none_or(|last| state.profit > last.profit) {
            merged.push(state);
        }
    };
    let mut unchanged = states.iter().copied().peekable();
    for changed in states.iter().map(|state| state.with(item, sign)) {
        while let Some(state) = unchanged.next_if(|state| state.load <= changed.load) {
            add(state);
        }
        add(changed);
    }
    unchanged.for_each(add);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A best cut packing cuts at most one item, and then to one of the limits. Loads up to 6 divide 60.
    fn by_brute_force(items: &[KnapsackItem], least: i128, most: i128) -> (Option<CutProfit>, Option<i128>) {
        let (mut sixtieths, mut whole) = (None, None);
        for bits in 0..1u32 << items.len() {
            let (inside, outside): (Vec<_>, Vec<_>) = (0..items.len()).partition(|place| bits >> place & 1 == 1);
            let sum = inside.iter().fold(Packing::default(), |sum, &place| sum.with(items[place], 1));
            whole = whole.max((sum.load <= most).then_some(sum.profit));
            sixtieths = sixtieths.max((least..=most).contains(&sum.load).then_some(60 * sum.profit));
            for (cut, limit) in outside.iter().flat_map(|&place| [(items[place], least), (items[place], most)]) {
                if least <= most && (1..cut.load.into()).contains(&(limit - sum.load)) {
                    let share = 60 * cut.profit * (limit - sum.load) / i128::from(cut.load);
                    sixtieths = sixtieths.max(Some(60 * sum.profit + share));
                }
            }
        }
        (sixtieths.map(|sum| CutProfit { floor: sum.div_euclid(60), ceil: -(-sum).div_euclid(60) }), whole)
    }

    #[test]
    fn both_knapsacks_agree_with_brute_force() {
        for seed in testing::seeds(3000) {
            let mut random = fastrand::Rng::with_seed(seed);
            let (count, spread) = (random.usize(..9), [4, 40, 1 << 80][seed as usize % 3]);
            let item = |name| KnapsackItem { profit: random.i128(-spread / 3..spread), load: random.i64(0..=6), name };
            let mut items: Vec<_> = (0..count).map(item).collect();
            let knapsack = Knapsack::new(items.clone());
            let without = if random.bool() { items.pop() } else { None };
            let (least, most) = (random.i128(-8..12), random.i128(-1..20));
            let found = (knapsack.best_cut(least, most, without), knapsack.best_whole(most, without));
            assert_eq!(found, by_brute_force(&items, least, most), "seed {seed}");
        }
    }

    #[test]
    fn a_knapsack_that_is_too_hard_gets_the_bound_of_cut_items() {
        // Even loads never fill an odd room, and all items are equally dense, so no state is ever dropped.
        let mut random = fastrand::Rng::with_seed(1);
        let loads = (0..60).map(|_| 2 * random.i64(1 << 33..1 << 34));
        let items = loads.enumerate().map(|(name, load)| KnapsackItem { profit: load.into(), load, name });
        assert_eq!(Knapsack::new(items.collect()).best_whole((1 << 39) + 1, None), Some((1 << 39) + 1));
    }
}
