//! Selecting and sorting by spreading keys over buckets of equal width.
//!
//! Much of a large solve goes into finding each client's cheapest links. Comparisons of their costs are mispredicted half of
//! the time, but the costs are spread fairly evenly, so one pass of counting puts nearly all in their places.

/// The most buckets. Their counts stay on the stack.
const MOST_BUCKETS: usize = 512;
/// Fewer items than this are simply compared, and so are those of a bucket that has more.
const FEW: usize = 20;

/// The buckets of some keys, each with the number of keys in it.
struct Buckets {
    least: f64,
    per_key: f64,
    /// The number of the last bucket.
    last: usize,
    counts: [u32; MOST_BUCKETS],
}

impl Buckets {
    /// Counts the keys, which must be finite, in about a bucket for each.
    #[inline(always)]
    fn new(keys: impl ExactSizeIterator<Item = f64> + Clone) -> Self {
        let widen = |(least, most): (f64, f64), key: f64| {
            (if key < least { key } else { least }, if key > most { key } else { most })
        };
        let (least, most) = keys.clone().fold((f64::MAX, f64::MIN), widen);
        let last = keys.len().min(MOST_BUCKETS - 1);
        let per_key = if most > least { (last as f64 / (most - least)).min(f64::MAX) } else { 0.0 };
        let mut buckets = Self { least, per_key, last, counts: [0; MOST_BUCKETS] };
        for key in keys {
            buckets.counts[buckets.of(key)] += 1;
        }
        buckets
    }

    /// The bucket of a key. It never falls as the key grows.
    #[inline(always)]
    fn of(&self, key: f64) -> usize {
        (((key - self.least) * self.per_key) as u32 as usize).min(self.last) % MOST_BUCKETS
    }

    /// The first bucket with which there are `count` keys, or else the last.
    #[inline]
    fn reaching(&self, count: usize) -> usize {
        let mut sum = 0;
        let reaches = |&own: &u32| {
            sum += own as usize;
            sum >= count
        };
        self.counts[..self.last].iter().position(reaches).unwrap_or(self.last)
    }
}

/// A key that at least `count` of these are not above, and few more. There must be so many.
pub(crate) fn bound_on_least<T>(items: &mut [T], count: usize, key: impl Fn(&T) -> f64) -> f64 {
    let buckets = Buckets::new(items.iter().map(&key));
    let cut = buckets.reaching(count);
    if buckets.counts[cut] as usize > FEW {
        return key(items.select_nth_unstable_by(count - 1, |a, b| key(a).total_cmp(&key(b))).1);
    }
    let within = |key: f64| if buckets.of(key) <= cut { key } else { f64::MIN };
    items.iter().map(&key).map(within).fold(f64::MIN, |most, key| if key > most { key } else { most })
}

/// Keeps the `count` least items, or all, and sorts them.
pub(crate) fn keep_least<T: Copy>(items: &mut Vec<T>, count: usize, key: impl Fn(&T) -> i64) {
    if items.len() < FEW {
        items.sort_unstable_by_key(key);
        items.truncate(count);
        return;
    }
    let mut buckets = Buckets::new(items.iter().map(|item| key(item) as f64));
    let (cut, given) = (buckets.reaching(count), items.len());
    // Each count becomes the place where its bucket begins, and the scattering moves it to where that ends.
    let mut kept = 0;
    for place in &mut buckets.counts[..=cut] {
        (*place, kept) = (kept, kept + *place);
    }
    items.resize(given + kept as usize, items[0]);
    let (unsorted, sorted) = items.split_at_mut(given);
    for item in &*unsorted {
        let bucket = buckets.of(key(item) as f64);
        if bucket <= cut {
            sorted[buckets.counts[bucket] as usize] = *item;
            buckets.counts[bucket] += 1;
        }
    }

    let mut start = 0;
    for end in buckets.counts[..=cut].iter().map(|&end| end as usize) {
        if end - start > FEW {
            if count < end {
                sorted[start..end].select_nth_unstable_by_key(count.saturating_sub(start), &key);
            }
            sorted[start..end.min(count).max(start)].sort_unstable_by_key(&key);
        }
        start = end;
    }
    let is_last_sorted = cut.checked_sub(1).map_or(0, |before| buckets.counts[before]) as usize + FEW < start;
    sort_nearly_sorted(&mut sorted[..if is_last_sorted { count.min(start) } else { start }], key);
    items.drain(..given);
    items.truncate(count);
}

/// Insertion sort.
fn sort_nearly_sorted<T: Copy>(items: &mut [T], key: impl Fn(&T) -> i64) {
    for next in 1..items.len() {
        let (item, mut place) = (items[next], next);
        while place > 0 && key(&items[place - 1]) > key(&item) {
            items[place] = items[place - 1];
            place -= 1;
        }
        items[place] = item;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_keys_are_those_of_a_full_sort_however_they_are_spread() {
        for seed in 0..3000 {
            let mut random = fastrand::Rng::with_seed(seed);
            let (length, spread) = (random.usize(1..[30, 200, 1500][seed as usize % 3]), 1 << random.u32(..62));
            let outliers = random.u8(..3) * 10;
            let key = |_| if random.u8(..) < outliers { 1 << 62 } else { (1 << 60) - random.i64(0..spread) };
            let keys: Vec<i64> = (0..length).map(key).collect();
            let (mut sorted, mut kept, count) = (keys.clone(), keys.clone(), random.usize(1..length + 3));
            sorted.sort_unstable();
            keep_least(&mut kept, count, |&key| key);
            assert_eq!(kept, sorted[..count.min(length)], "seed {seed}");

            let count = count.min(length);
            let bound = bound_on_least(&mut keys.clone(), count, |&key| key as f64);
            assert!(sorted[count - 1] as f64 <= bound, "seed {seed}");
            assert!(bound <= sorted[(count + FEW).min(length - 1)] as f64, "seed {seed}");
        }
    }
}
