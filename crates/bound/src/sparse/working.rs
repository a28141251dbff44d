//! The sites that take part in a round, and their step.

use super::bands::{LANES, RESTING};
use super::node::Node;
use super::price::Bound;
use crate::count::{Room, price_of_count};
use crate::lanes::{clip, smaller, sum_over};

/// A closed site rests if its slack exceeds this multiple of what one full step of its clients would take.
const REST: f32 = 0.04;

/// The sites' side of a round. Vectors are per working site, and end in spare ones that never open.
#[derive(Debug, Default)]
pub(super) struct Working {
    /// Their places among the free sites, without the spare ones.
    places: Vec<u32>,
    /// Their slacks at the start of the round, with the price of the count then.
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
    /// The price of the count at the start of the round, how far it has moved, and those moves added up.
    first_price: i64,
    price_move: f32,
    price_sum: f32,
}

pub(super) fn refill<T>(vector: &mut Vec<T>, values: impl IntoIterator<Item = T>) {
    vector.clear();
    vector.extend(values);
}

impl Working {
    /// Chooses the working sites, and maps each free site to its number among them.
    pub(super) fn gather(&mut self, node: &Node, bound: &Bound, inertia: &[f32], room: Room, map: &mut Vec<u32>) {
        let Bound { slacks, selection, .. } = bound;
        self.first_price = room.map_or(0, |_| node.price.unwrap_or(-selection.refund));
        (self.price_move, self.price_sum) = (0.0, 0.0);
        // Sites open below about this slack. Enough of them stay at work to meet the count.
        let opens_below = selection.refund.max(selection.replacement).max(-self.first_price);
        self.places.clear();
        refill(
            map,
            (0..slacks.len()).map(|place| {
                let is_far = slacks[place].saturating_sub(opens_below) as f32 > REST * node.balance * inertia[place];
                if is_far && node.iterate[place] == 0.0 {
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
        padded(&mut self.first_slacks, 1e30, &|place| slacks[place].saturating_add(self.first_price) as f32);
        padded(&mut self.inertia, 1e20, &|place| inertia[place]);
        padded(&mut self.y, 0.0, &|place| node.iterate[place]);
        let Self { payments, last_payments, moves, sums, wanted, rates, .. } = self;
        for vector in [payments, last_payments, moves, sums, wanted, rates] {
            refill(vector, std::iter::repeat_n(0.0, count));
        }
    }

    /// How much more the sites add to L than at first, at the price of the last step. Counting only the
    /// change keeps large slacks from drowning small payments.
    pub(super) fn rise(&self, room: Room) -> f64 {
        let change = |first: f32, paid: f32| {
            let paid = paid - self.price_move;
            if first < 0.0 { smaller(-paid, -first) } else { smaller(first - paid, 0.0) }
        };
        let refund =
            |price: f64| room.map_or(0.0, |room| price * *if price > 0.0 { room.end() } else { room.start() } as f64);
        let (first, moved) = (self.first_price as f64, f64::from(self.price_move));
        f64::from(sum_over(&self.first_slacks, &self.payments, change)) - (refund(first + moved) - refund(first))
    }

    /// The price of the count after the last step.
    pub(super) fn price(&self) -> i64 {
        let is_zero = self.price_move == -self.first_price as f32;
        if is_zero { 0 } else { self.first_price.saturating_add(self.price_move as i64) }
    }

    /// Moves y and the price to their means over so many steps.
    pub(super) fn move_to_mean(&mut self, steps: usize) {
        self.y.iter_mut().zip(&self.sums).for_each(|(y, sum)| *y = sum / steps as f32);
        self.price_move = self.price_sum / steps as f32;
    }

    /// The sites' step. Returns its squared length, in the norm of their inertia.
    pub(super) fn step(&mut self, size: f32, room: Room) -> f32 {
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
        let zero = -self.first_price as f32;
        let price = room.map_or(0.0, |room| price_of_count(wanted, rates, room, zero, self.price_move));
        (self.price_move, self.price_sum) = (price, self.price_sum + price);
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
