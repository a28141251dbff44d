//! The 0/1 knapsack, by Pisinger's expanding core.
//!
//! The best filling differs from the continuous one only in items whose ratios are near the critical one. So dynamic
//! programming begins with that filling, and lets one item after another change sides, from the nearest outwards. A
//! state is dropped if a lighter one is worth as much, or if its own continuous bound cannot beat the best filling so
//! far. Where the candidates' capacity is small, a [`Table`] is quicker.

use super::bellman::Table;
use super::continuous::{Filling, Item, margin};
use crate::dense::kernel::Kernel;

/// With more states than this the knapsack gives up: a stronger bound, against its time.
const MOST_STATES: usize = 2000;

/// A table takes its place if that needs at most this much work for each candidate.
const TABLE_WORK: u64 = 60;

/// A choice among the items of the core.
#[derive(Clone, Copy, Debug)]
struct State {
    /// Its weight less the capacity.
    excess: i64,
    value: i64,
    /// A bit for each item of the core that has changed sides.
    changes: u64,
}

/// A solver of 0/1 knapsacks, which keeps its memory.
#[derive(Debug, Default)]
pub(super) struct BinaryKnapsack {
    /// The items that may change sides, as their ratios and places, from the best ratio to the worst.
    candidates: Vec<(f64, u32)>,
    /// The places of the items in the core.
    core: Vec<u32>,
    states: Vec<State>,
    merged: Vec<State>,
    table: Table,
    /// The instruction set for the table.
    pub(super) kernel: Kernel,
    /// Per item: whether it is in the last filling.
    pub(super) is_in: Vec<bool>,
    /// A gain in value that is worth about one unit of work. With 0, no gain is too small.
    pub(super) worth: f64,
    /// The states and the items that were looked at so far.
    pub(super) work: u64,
}

impl BinaryKnapsack {
    /// Goes on from the continuous filling of these items. Returns a value that no 0/1 filling exceeds, and that the
    /// one in [`is_in`](Self::is_in) all but reaches. `None` if that takes too long.
    pub(super) fn fill(&mut self, items: &[Item], filling: &Filling) -> Option<i64> {
        let (greedy_value, gap) = self.fill_greedily(items, filling);
        if filling.whole == items.len() {
            return Some(greedy_value);
        }
        let work_before = self.work;
        if gap < self.worth * 6.0 * items.len() as f64 {
            return None;
        }
        let mut inside = self.list_candidates(items, filling, gap);
        let room = filling.room + self.candidates[..inside].iter().map(|it| items[it.1 as usize].weight).sum::<i64>();
        if Table::work(self.candidates.len(), room) <= TABLE_WORK * self.candidates.len() as u64 {
            return Some(self.fill_by_table(items, filling, room, greedy_value));
        }
        self.sort_candidates(inside);
        let mut outside = inside;
        self.core.clear();
        self.states.clear();
        self.states.push(State { excess: -filling.room, value: filling.whole_value, changes: 0 });
        let (mut best_value, mut best_changes) = (greedy_value, None);
        while !self.states.is_empty() && (inside > 0 || outside < self.candidates.len()) {
            let adds = outside < self.candidates.len() && (inside == 0 || self.core.len().is_multiple_of(2));
            let place = self.candidates[if adds { outside } else { inside - 1 }].1;
            (inside, outside) = if adds { (inside, outside + 1) } else { (inside - 1, outside) };
            let item = &items[place as usize];
            if change_cost(item, filling) >= (filling.bound - best_value) as f64 {
                continue;
            }
            let is_futile = (self.work - work_before) as f64 * self.worth > (filling.bound - best_value) as f64;
            if is_futile || self.core.len() == u64::BITS as usize || self.states.len() > MOST_STATES {
                return None;
            }
            let sign = if adds { 1 } else { -1 };
            let change = State { excess: sign * item.weight, value: sign * item.value, changes: 1 << self.core.len() };
            self.core.push(place);
            let gain_per_room = self.candidates.get(outside).map_or(0.0, |next| next.0);
            let loss_per_excess = inside.checked_sub(1).map_or(f64::INFINITY, |next| self.candidates[next].0);
            self.expand(change, [gain_per_room, loss_per_excess], &mut best_value, &mut best_changes);
        }
        if let Some(changes) = best_changes {
            self.return_to_continuous(filling);
            for (bit, &place) in self.core.iter().enumerate() {
                self.is_in[place as usize] ^= changes >> bit & 1 == 1;
            }
        }
        Some((best_value + margin(best_value)).min(filling.bound))
    }

    /// Adds to the whole items the most valuable one that fits, or trades one for the critical item. Returns the value
    /// of that, and what it lacks of the continuous bound.
    fn fill_greedily(&mut self, items: &[Item], filling: &Filling) -> (i64, f64) {
        self.is_in.clear();
        self.is_in.extend((0..items.len()).map(|place| place < filling.whole));
        let Some(critical) = items.get(filling.whole) else { return (filling.whole_value, 0.0) };
        let (mut gain, mut best) = (0, None);
        for (place, item) in items.iter().enumerate() {
            let (fits, its_gain) = match place < filling.whole {
                true => (critical.weight - item.weight <= filling.room, critical.value - item.value),
                false => (item.weight <= filling.room, item.value),
            };
            if fits && its_gain > gain {
                (gain, best) = (its_gain, Some(place));
            }
        }
        if let Some(place) = best {
            self.is_in[place] ^= true;
            self.is_in[filling.whole] = place < filling.whole;
        }
        self.work += 2 * items.len() as u64;
        (filling.whole_value + gain, (filling.bound - filling.whole_value - gain) as f64)
    }

    /// Lists the items that can change sides for less than the gap. Returns how many of them are inside.
    fn list_candidates(&mut self, items: &[Item], filling: &Filling, gap: f64) -> usize {
        self.candidates.clear();
        let near = (0u32..).zip(items).filter(|(_, item)| item.weight > 0 && change_cost(item, filling) < gap);
        self.candidates.extend(near.map(|(place, item)| (item.ratio, place)));
        self.candidates.partition_point(|candidate| (candidate.1 as usize) < filling.whole)
    }

    /// Sorts the candidates, of which so many are inside.
    fn sort_candidates(&mut self, inside: usize) {
        let (inner, outer) = self.candidates.split_at_mut(inside);
        for side in [inner, outer] {
            // No ratio is negative, so its bits are in its order.
            side.sort_unstable_by_key(|candidate| std::cmp::Reverse(candidate.0.to_bits()));
        }
        self.work += 6 * self.candidates.len() as u64;
    }

    /// Fills this room with the candidates, beside the other items that are inside. Returns a bound as
    /// [`fill`](Self::fill) does.
    fn fill_by_table(&mut self, items: &[Item], filling: &Filling, room: i64, greedy_value: i64) -> i64 {
        let Self { table, candidates, core, .. } = self;
        let item = |candidate: &(f64, u32)| &items[candidate.1 as usize];
        core.clear();
        let take = |number: usize| core.push(candidates[number].1);
        let error = table.fill(self.kernel, candidates.iter().map(item), room as usize, filling.price, take);
        self.work += Table::work(candidates.len(), room);

        let inside = candidates.iter().take_while(|candidate| (candidate.1 as usize) < filling.whole);
        let given_up: i64 = inside.map(|candidate| item(candidate).value).sum();
        let value = filling.whole_value - given_up + core.iter().map(|&place| items[place as usize].value).sum::<i64>();
        if value > greedy_value {
            self.return_to_continuous(filling);
            self.candidates.iter().for_each(|candidate| self.is_in[candidate.1 as usize] = false);
            self.core.iter().for_each(|&place| self.is_in[place as usize] = true);
        }
        ((value + error as i64).max(greedy_value) + margin(value)).min(filling.bound)
    }

    /// Puts in just the items that the continuous filling has wholly.
    fn return_to_continuous(&mut self, filling: &Filling) {
        for (place, is_in) in self.is_in.iter_mut().enumerate() {
            *is_in = place < filling.whole;
        }
    }

    /// Merges the states with their copies in which one more item has changed sides. `rates` are the ratios of the next
    /// items on either side.
    fn expand(&mut self, change: State, rates: [f64; 2], best_value: &mut i64, best_changes: &mut Option<u64>) {
        let states = &self.states[..];
        self.merged.clear();
        let (mut kept, mut changed, mut last_value) = (0, 0, i64::MIN);
        while kept < states.len() || changed < states.len() {
            let takes_changed = kept == states.len()
                || (changed < states.len() && states[changed].excess + change.excess < states[kept].excess);
            let state = if takes_changed {
                let State { excess, value, changes } = states[changed];
                changed += 1;
                State { excess: excess + change.excess, value: value + change.value, changes: changes | change.changes }
            } else {
                kept += 1;
                states[kept - 1]
            };
            if state.value <= last_value {
                continue;
            }
            last_value = state.value;
            if state.excess <= 0 && state.value > *best_value {
                (*best_value, *best_changes) = (state.value, Some(state.changes));
            }
            if (state.value - *best_value) as f64 > state.excess as f64 * rates[usize::from(state.excess > 0)] + 0.5 {
                if self.merged.last().is_some_and(|last| last.excess == state.excess) {
                    self.merged.pop();
                }
                self.merged.push(state);
            }
        }
        self.work += 8 * states.len() as u64 + 8;
        std::mem::swap(&mut self.states, &mut self.merged);
    }
}

/// What the continuous bound loses at least if this item changes sides.
#[inline]
pub(super) fn change_cost(item: &Item, filling: &Filling) -> f64 {
    (item.value as f64 - filling.price * item.weight as f64).abs()
}

#[cfg(test)]
mod tests {
    use super::super::continuous::fill;
    use super::*;

    #[test]
    fn both_knapsacks_match_brute_force_from_any_guess() {
        let mut knapsack = BinaryKnapsack::default();
        for seed in testing::seeds(2000) {
            let mut random = fastrand::Rng::with_seed(seed);
            // Large weights take the expanding core, and small ones the table.
            let unit = [1, 1000][seed as usize % 2];
            let mut item = |id| {
                let weight = random.i64(0..20);
                Item::new(
                    [random.i64(0..900), 70 * weight, 70 * weight + random.i64(0..9)][seed as usize % 3],
                    weight * unit,
                    id,
                )
            };
            let mut items: Vec<Item> = (0..seed as u32 % 13).map(&mut item).collect();
            let capacity = random.i64(0..120 * unit);
            let filling = fill(&mut items, capacity, random.f64() * 140.0 / unit as f64);
            let (inner, outer) = items.split_at(filling.whole);
            assert!(inner.iter().all(|item| item.ratio >= filling.price), "seed {seed}");
            assert!(outer.iter().all(|item| item.ratio <= filling.price), "seed {seed}");
            assert_eq!(inner.iter().map(|item| item.weight).sum::<i64>() + filling.room, capacity);
            assert!(filling.room >= 0 && outer.first().is_none_or(|critical| critical.weight > filling.room));

            let value_of = |is_in: &dyn Fn(usize) -> bool| {
                let chosen = || items.iter().enumerate().filter(|(place, _)| is_in(*place)).map(|(_, item)| item);
                (chosen().map(|item| item.weight).sum::<i64>() <= capacity)
                    .then(|| chosen().map(|item| item.value).sum())
            };
            let best: Option<i64> =
                (0..1 << items.len()).filter_map(|set| value_of(&|place| set >> place & 1 == 1)).max();
            let bound = knapsack.fill(&items, &filling).unwrap();
            assert_eq!(value_of(&|place| knapsack.is_in[place]), best, "seed {seed}");
            assert!((0..=1).contains(&(bound - best.unwrap())), "seed {seed}");
        }
    }
}
