//! The continuous knapsack: items go in by their value per weight, and the first that does not fit goes in in part.
//!
//! Nothing is sorted. The items are split around that *critical* one, beginning at the last knapsack's ratio, which is
//! seldom more than an item or two away.

/// So many items next to the guessed ratio are tried one by one, before the rest is halved.
const NEAR_TRIES: usize = 3;

/// Something that may go into a knapsack.
#[derive(Clone, Copy, Debug, Default)]
pub struct Item {
    /// Its value per weight. It is infinite if it has no weight.
    pub(super) ratio: f64,
    /// At least 0.
    pub(super) value: i64,
    pub(super) weight: i64,
    /// What the caller knows it by.
    pub(super) id: u32,
}

impl Item {
    /// An item with its ratio.
    #[inline]
    pub fn new(value: i64, weight: i64, id: u32) -> Self {
        Self { ratio: if weight == 0 { f64::INFINITY } else { value as f64 / weight as f64 }, value, weight, id }
    }
}

/// The best fractional filling, of items that have been put in order for it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Filling {
    /// The first so many items are in wholly. The next, if there is one, is critical.
    pub(super) whole: usize,
    /// Their value.
    pub(super) whole_value: i64,
    /// The room that they leave.
    pub(super) room: i64,
    /// The critical item's ratio, which is the price of room. It is 0 if all fit.
    pub price: f64,
    /// No filling is worth more.
    pub bound: i64,
}

/// Fills a knapsack of this capacity, which is at least 0. `guess` is a ratio near the critical one.
pub fn fill(items: &mut [Item], capacity: i64, guess: f64) -> Filling {
    // The items before `low` are in, those from `high` on are out, and those between do not all fit into the room.
    let (mut low, mut high, mut room) = (0, items.len(), capacity);
    let (above, weight) = split(items, guess);
    if weight > room {
        high = above;
        let mut excess = weight - room;
        for _ in 0..NEAR_TRIES {
            let worst = extreme(&items[..high], |a, b| a < b);
            items.swap(worst, high - 1);
            excess -= items[high - 1].weight;
            if excess <= 0 {
                return filling(items, high - 1, -excess);
            }
            high -= 1;
        }
    } else {
        (low, room) = (above, room - weight);
        for _ in 0..NEAR_TRIES.min(high - low) {
            let best = low + extreme(&items[low..], |a, b| a > b);
            items.swap(best, low);
            if items[low].weight > room {
                return filling(items, low, room);
            }
            (low, room) = (low + 1, room - items[low].weight);
        }
    }
    while low < high {
        items.swap((low + high) / 2, high - 1);
        let pivot = items[high - 1];
        let (mut above, mut weight) = split(&mut items[low..high - 1], pivot.ratio);
        if above == 0 {
            // Many items may tie with the pivot. Half of them go before it, so that the range still shrinks.
            let (ties, _) = split(&mut items[low..high - 1], pivot.ratio.next_down());
            above = ties / 2;
            weight = items[low..low + above].iter().map(|item| item.weight).sum();
        }
        items.swap(low + above, high - 1);
        if weight > room {
            high = low + above;
        } else if weight + pivot.weight > room {
            return filling(items, low + above, room - weight);
        } else {
            (low, room) = (low + above + 1, room - weight - pivot.weight);
        }
    }
    filling(items, low, room)
}

/// Moves the items above a ratio to the front. Returns their number and their weight.
#[inline]
fn split(items: &mut [Item], ratio: f64) -> (usize, i64) {
    let (mut above, mut weight) = (0, 0);
    // Every item is swapped, since a branch on its ratio would be mispredicted.
    for place in 0..items.len() {
        let is_above = items[place].ratio > ratio;
        weight += items[place].weight * i64::from(is_above);
        items.swap(place, above);
        above += usize::from(is_above);
    }
    (above, weight)
}

/// The place of the item whose ratio comes first in this order.
#[inline]
fn extreme(items: &[Item], precedes: impl Fn(f64, f64) -> bool) -> usize {
    let (mut best, mut best_ratio) = (0, items[0].ratio);
    for (place, item) in items.iter().enumerate().skip(1) {
        (best, best_ratio) =
            std::hint::select_unpredictable(precedes(item.ratio, best_ratio), (place, item.ratio), (best, best_ratio));
    }
    best
}

fn filling(items: &[Item], whole: usize, room: i64) -> Filling {
    let whole_value = items[..whole].iter().map(|item| item.value).sum();
    let Some(critical) = items.get(whole) else {
        return Filling { whole, whole_value, room, price: 0.0, bound: whole_value };
    };
    let part = (critical.ratio * room as f64) as i64 + 1;
    Filling { whole, whole_value, room, price: critical.ratio, bound: whole_value + part + margin(whole_value) }
}

/// What a bound of this size gets added for the floats in its ratios, which can misorder only items whose ratios agree
/// to 50 bits.
#[inline]
pub(super) fn margin(value: i64) -> i64 {
    1 + (value >> 49)
}
