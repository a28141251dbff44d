//! Selecting and sorting by spreading keys over buckets of equal width.
//!
//! Much of a large solve goes into finding each client's cheapest links. Comparisons of their costs are mispredicted
//! half of the time, but the costs are spread fairly evenly, so one pass of counting puts nearly all in their places.

/// The most buckets. Their counts stay on the stack.
const MOST_BUCKETS: usize = 512;
/// Fewer items than this are simply compared, and so are those of a bucket that has more.
const FEW: usize = 20;

/// How many keys each bucket has.
struct Counts {
    /// The number of the last bucket.
    last: usize,
    counts: [u32; MOST_BUCKETS],
}

impl Counts {
    /// The number of the last bucket for so many keys.
    fn last_for(keys: usize) -> usize {
        keys.min(MOST_BUCKETS - 1)
    }

    #[inline(always)]
    fn new(last: usize, buckets: impl Iterator<Item = usize>) -> Self {
        let mut counts = [0; MOST_BUCKETS];
        for bucket in buckets {
            counts[bucket % MOST_BUCKETS] += 1;
        }
        Self { last, counts }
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
    let widen = |(least, most): (f64, f64), key: f64| {
        (if key < least { key } else { least }, if key > most { key } else { most })
    };
    let ((least, most), last) =
        (items.iter().map(&key).fold((f64::MAX, f64::MIN), widen), Counts::last_for(items.len()));
    let per_key = if most > least { (last as f64 / (most - least)).min(f64::MAX) } else { 0.0 };
    let bucket_of = |key: f64| (((key - least) * per_key) as u32 as usize).min(last);
    let buckets = Counts::new(last, items.iter().map(&key).map(bucket_of));
    let cut = buckets.reaching(count);
    if buckets.counts[cut] as usize > FEW {
        return key(items.select_nth_unstable_by(count - 1, |a, b| key(a).total_cmp(&key(b))).1);
    }
    let within = |key: f64| if bucket_of(key) <= cut { key } else { f64::MIN };
    items.iter().map(&key).map(within).fold(f64::MIN, |most, key| if key > most { key } else { most })
}

/// Keeps the `count` least items, or all, and sorts them.
pub(crate) fn keep_least<T: Copy>(items: &mut Vec<T>, count: usize, key: impl Fn(&T) -> i64) {
    if items.len() < FEW {
        items.sort_unstable_by_key(key);
        items.truncate(count);
        return;
    }
    if is_mostly_largest(items, &key) {
        if count < items.len() {
            items.select_nth_unstable_by_key(count, &key);
            items.truncate(count);
        }
        items.sort_unstable_by_key(key);
        return;
    }
    let (least, most) =
        items.iter().map(&key).fold((i64::MAX, i64::MIN), |range, key| (range.0.min(key), range.1.max(key)));
    let shift =
        (most.abs_diff(least) / Counts::last_for(2 * items.len()) as u64).checked_ilog2().map_or(0, |log| log + 1);
    let bucket_of = |item: &T| (key(item).wrapping_sub(least) as u64 >> shift) as usize % MOST_BUCKETS;
    let mut buckets = Counts::new((most.abs_diff(least) >> shift) as usize, items.iter().map(bucket_of));
    let (cut, given) = (buckets.reaching(count), items.len());
    // Each count becomes the place where its bucket begins, and the scattering moves it to where that ends.
    let mut kept = 0;
    for place in &mut buckets.counts[..=cut] {
        (*place, kept) = (kept, kept + *place);
    }
    items.resize(given + kept as usize, items[0]);
    let (unsorted, sorted) = items.split_at_mut(given);
    for item in &*unsorted {
        let bucket = bucket_of(item);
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

/// Whether a sample suggests that most keys are the largest, as when one large cost stands for every missing link.
/// Buckets would then only copy them. There must be at least [`FEW`] items.
fn is_mostly_largest<T>(items: &[T], key: impl Fn(&T) -> i64) -> bool {
    let sample: [i64; 7] = std::array::from_fn(|place| key(&items[place * (items.len() / 7)]));
    let most = sample.into_iter().max();
    2 * sample.into_iter().filter(|&own| Some(own) == most).count() > sample.len()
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
            let outliers = [0, 10, 20, 200][random.usize(..4)];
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
