//! The sites that take part in a round, and their step.

use super::bands::{LANES, Lanes, RESTING, total};
use super::node::Node;
use crate::count::{Room, Selection, price_of_count};
use crate::lanes::{clip, each};

/// A closed site rests if its slack exceeds this multiple of what one full step of its clients would take.
const REST: f32 = 0.027;

/// The sites' side of a round. Vectors are per working site, and end in spare ones that never open.
#[derive(Debug, Default)]
pub(super) struct Working {
    /// Their places among the free sites, without the spare ones.
    places: Vec<u32>,
    first_slacks: Vec<f32>,
    /// How much the slacks have shrunk in this round, now and one step ago.
    pub(super) payments: Vec<f32>,
    last_payments: Vec<f32>,
    inertia: Vec<f32>,
    pub(super) y: Vec<f32>,
    /// The last step of y, and the y of all steps added up.
    moves: Vec<f32>,
    pub(super) sums: Vec<f32>,
    wanted: Vec<f32>,
    rates: Vec<f32>,
    /// For limits on the count.
    slacks: Vec<i64>,
    scratch: Vec<i64>,
}

pub(super) fn refill<T>(vector: &mut Vec<T>, values: impl IntoIterator<Item = T>) {
    vector.clear();
    vector.extend(values);
}

/// Σ f(a_i, b_i), in lanes that do not wait for each other.
#[inline]
fn sum_over(a: &[f32], b: &[f32], f: impl Fn(f32, f32) -> f32) -> f32 {
    let pairs = a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0);
    total(pairs.fold([0.0; LANES], |sums: Lanes<f32>, (a, b)| each(|k| sums[k] + f(a[k], b[k]))))
}

impl Working {
    /// Chooses the working sites, and maps each free site to its number among them.
    pub(super) fn gather(&mut self, node: &Node, slacks: &[i64], inertia: &[f32], may_rest: bool, map: &mut Vec<u32>) {
        self.places.clear();
        refill(
            map,
            (0..slacks.len()).map(|place| {
                let is_far = slacks[place] as f32 > REST * node.balance * inertia[place];
                if may_rest && is_far && node.iterate[place] == 0.0 {
                    return RESTING;
                }
                self.places.push(place as u32);
                self.places.len() as u32 - 1
            }),
        );
        let count = self.places.len().next_multiple_of(LANES) + LANES;
        let padded = |vector: &mut Vec<f32>, spare: f32, value: &dyn Fn(usize) -> f32| {
            refill(vector, self.places.iter().map(|&place| value(place as usize)));
            vector.resize(count, spare);
        };
        padded(&mut self.first_slacks, 1e30, &|place| slacks[place] as f32);
        padded(&mut self.inertia, 1e20, &|place| inertia[place]);
        padded(&mut self.y, 0.0, &|place| node.iterate[place]);
        let Self { payments, last_payments, moves, sums, wanted, rates, .. } = self;
        for vector in [payments, last_payments, moves, sums, wanted, rates] {
            refill(vector, std::iter::repeat_n(0.0, count));
        }
    }

    /// What the sites add to L.
    pub(super) fn value(&mut self, room: Room) -> f64 {
        let Some(room) = room else {
            // Less its value at first, so that large slacks do not drown small payments.
            let change =
                |first: f32, paid: f32| if first < 0.0 { (-paid).min(-first) } else { (first - paid).min(0.0) };
            return sum_over(&self.first_slacks, &self.payments, change).into();
        };
        let slacks = self.first_slacks.iter().zip(&self.payments).take(self.places.len());
        refill(&mut self.slacks, slacks.map(|(&first, &paid)| (first as i64).saturating_sub(paid as i64)));
        Selection::new(&self.slacks, room, &mut self.scratch).sum as f64
    }

    /// The sites' step. Returns its squared length, in the norm of their inertia.
    pub(super) fn step(&mut self, size: f32, room: Room, price: &mut f32) -> f32 {
        let count = self.y.len();
        let Self { first_slacks, payments, last_payments, inertia, y, moves, sums, wanted, rates, .. } = self;
        let (first_slacks, payments, last_payments) =
            (&first_slacks[..count], &payments[..count], &mut last_payments[..count]);
        let (inertia, moves, sums) = (&inertia[..count], &mut moves[..count], &mut sums[..count]);
        let (wanted, rates) = (&mut wanted[..count], &mut rates[..count]);
        for i in 0..count {
            rates[i] = size / inertia[i];
            wanted[i] = y[i] - rates[i] * (first_slacks[i] - 2.0 * payments[i] + last_payments[i]);
        }
        last_payments.copy_from_slice(payments);
        let real = self.places.len();
        *price = room.map_or(0.0, |room| price_of_count(&wanted[..real], &rates[..real], room, *price));
        let price = *price;
        for i in 0..real.min(count) {
            let next = clip(wanted[i] - price * rates[i], 0.0, 1.0);
            (moves[i], sums[i], y[i]) = (next - y[i], sums[i] + next, next);
        }
        sum_over(moves, inertia, |moved, inertia| moved * moved * inertia)
    }

    /// How much the last two steps pulled on each other.
    pub(super) fn coupling(&mut self) -> f32 {
        let changes = self.payments.iter().zip(&self.last_payments).map(|(now, last)| now - last);
        refill(&mut self.wanted, changes);
        2.0 * sum_over(&self.wanted, &self.moves, |change, moved| change * moved).abs()
    }

    /// The squared length of the way from the node's y, in the norm of the sites' inertia.
    pub(super) fn distance(&self, node: &Node) -> f64 {
        let sites = self.places.iter().zip(&self.y).zip(&self.inertia);
        sites.map(|((&place, y), inertia)| f64::from((y - node.iterate[place as usize]).powi(2) * inertia)).sum()
    }

    /// Spreads a value for each working site over the free sites.
    pub(super) fn spread(&self, values: impl Iterator<Item = f32>, free: &mut [f32]) {
        free.fill(0.0);
        self.places.iter().zip(values).for_each(|(&place, value)| free[place as usize] = value);
    }
}
