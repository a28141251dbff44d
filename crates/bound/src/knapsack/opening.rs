//! The sites' step: how much of each is open at the present duals.
//!
//! The bound sees a site as wholly open or closed, and steps that follow it zigzag. So the steps open each site in
//! part, near a slowly moving *centre*: y is the nearest point to ȳ − τρ that a mix of allowed choices reaches. The
//! centres converge to a solution of the relaxation, which guides branching and rounding.

use model::Load;

use super::evaluate::{Evaluation, Evaluator};
use super::parameters::Parameters;
use super::tables::RuleTables;
use crate::lanes::{clip, larger, smaller};

/// A site moves as if clients with at least this share of a usual site's scale paid towards it.
const LEAST_SCALE: f64 = 0.1;
/// A set's count is met if it is this near, or after so many tries.
const COUNT_TOLERANCE: f32 = 2e-3;
const MOST_TRIES: usize = 40;
/// A mix gives the newest choice at least this share, and forgets a site that has less than that.
const LEAST_SHARE: f32 = 0.05;
const NEGLIGIBLE: f32 = 0.003;

/// What a site's y would be if it were alone, and the range that is left to it.
#[derive(Clone, Copy, Debug, Default)]
struct Wish {
    wanted: f32,
    /// How much a rise of its cost by one takes off.
    rate: f32,
    low: f32,
    high: f32,
}

impl Wish {
    /// Its y under a multiplier.
    #[inline]
    fn at(&self, multiplier: f32) -> f32 {
        clip(self.wanted - self.rate * multiplier, self.low, self.high)
    }
}

/// The sites' side of a round.
#[derive(Debug, Default)]
pub(super) struct Opening {
    /// Per free site: how much of it is open.
    pub(super) y: Vec<f32>,
    /// Per free site: how far a slack of one moves it.
    rates: Vec<f32>,
    wishes: Vec<Wish>,
    /// Per set: the multipliers that last brought it to its least and to its most.
    multipliers: Vec<[f32; 2]>,
    /// The places and the wishes of one set's sites that do not rest.
    places: Vec<u32>,
    members: Vec<Wish>,
    /// The costs and the result of a choice by capacity.
    costs: Vec<i64>,
    choice: Vec<f32>,
    pub(super) work: u64,
}

impl Opening {
    /// Begins a round at these centres. A site's steps are shorter the more clients pay towards it at `first`.
    pub(super) fn begin(
        &mut self,
        evaluator: &Evaluator,
        first: &Evaluation,
        centres: &[f32],
        usual_scale: f64,
        step: f32,
    ) {
        let working = &evaluator.working;
        self.rates.clear();
        for (place, site) in working.sites[..working.free_count].iter().enumerate() {
            let (mut scale, mut load): (f64, Load) = (0.0, 0);
            for link in working.links[site.links.clone()].iter().filter(|_| !evaluator.is_resting(place)) {
                let bid = &first.bids[link.client as usize];
                let pays = bid.dual >= link.cost;
                scale += working.boxes[link.client as usize].scale * f64::from(pays);
                load += bid.load * Load::from(pays);
            }
            let fitting = if load > site.room { site.room as f64 / load as f64 } else { 1.0 };
            self.rates.push(step / (scale * fitting / usual_scale + LEAST_SCALE) as f32);
        }
        centres.clone_into(&mut self.y);
        self.multipliers.resize(evaluator.sets.sets.len(), [0.0; 2]);
    }

    /// Finds y from the slacks of this evaluation, and moves the centres towards it.
    pub(super) fn step(
        &mut self,
        evaluator: &mut Evaluator,
        tables: &RuleTables,
        present: &Evaluation,
        centres: &mut [f32],
        parameters: &Parameters,
    ) {
        // Slacks that are measured from the count's multiplier are small where they matter, as floats need.
        let base = present.multipliers[0];
        self.wishes.clear();
        for (place, (&centre, rate)) in centres.iter().zip(&self.rates).enumerate() {
            let rate = rate * (1.0 + parameters.open_boost * centre);
            let may_open = present.collections[place].is_some() && !evaluator.is_resting(place);
            let wanted = centre - rate * (present.slacks[place] + base) as f32;
            self.wishes.push(Wish { wanted, rate, low: 0.0, high: may_open.into() });
        }
        if tables.chooses_by_capacity {
            self.mix_in_choice(evaluator, tables);
        } else {
            self.meet_nested_sets(evaluator);
            self.y.clear();
            self.y.extend(self.wishes.iter().map(|wish| wish.at(-base as f32)));
        }
        for (centre, y) in centres.iter_mut().zip(&self.y) {
            *centre += parameters.centre_rate * (y - *centre);
        }
        self.work += 8 * centres.len() as u64;
    }

    /// From the inside out, each set narrows the ranges of its sites to what they have when it is at its least and at
    /// its most (after Vidal, Gribel and Jaillet, 2019).
    fn meet_nested_sets(&mut self, evaluator: &Evaluator) {
        for &index in evaluator.sets.nested.iter().rev() {
            let (set, [for_least, for_most]) = (&evaluator.sets.sets[index], &mut self.multipliers[index]);
            self.places.clear();
            self.places.extend(set.places.iter().filter(|&&place| self.wishes[place as usize].high > 0.0));
            self.members.clear();
            self.members.extend(self.places.iter().map(|&place| self.wishes[place as usize]));
            let (least, most) = (set.least as f32, set.most as f32);
            let needs_more = self.members.iter().map(|wish| wish.low).sum::<f32>() < least;
            let needs_fewer = self.members.iter().map(|wish| wish.high).sum::<f32>() > most;
            if needs_more {
                self.work += find_multiplier(&self.members, least, for_least);
            }
            if needs_fewer {
                self.work += find_multiplier(&self.members, most, for_most);
            }
            for (&place, member) in self.places.iter().zip(&self.members) {
                let wish = &mut self.wishes[place as usize];
                wish.low = if needs_more { member.at(*for_least) } else { member.low };
                wish.high = if needs_fewer { member.at(*for_most) } else { member.high };
            }
            self.work += (set.places.len() + 6 * self.members.len()) as u64;
        }
    }

    /// Takes one step of Frank and Wolfe's method towards the nearest mix of choices that hold all clients.
    fn mix_in_choice(&mut self, evaluator: &mut Evaluator, tables: &RuleTables) {
        let slope = |wish: &Wish, y: f32| (y - wish.wanted) / wish.rate;
        let largest = evaluator.working.largest;
        let cost = |(wish, &y): (&Wish, &f32)| {
            if wish.high > 0.0 { (slope(wish, y) as i64).clamp(-largest, largest) } else { largest }
        };
        self.costs.clear();
        self.costs.extend(self.wishes.iter().zip(&self.y).map(cost));
        self.choice.resize(self.costs.len(), 0.0);
        evaluator.choose_by_capacity(tables, &self.costs, &mut self.choice);

        let (mut descent, mut curvature) = (0.0, f32::MIN_POSITIVE);
        for ((wish, &y), chosen) in self.wishes.iter().zip(&self.y).zip(&self.choice) {
            descent -= (chosen - y) * slope(wish, y);
            curvature += (chosen - y) * (chosen - y) / wish.rate;
        }
        let share = clip(descent / curvature, LEAST_SHARE, 1.0);
        for (y, chosen) in self.y.iter_mut().zip(&self.choice) {
            let mixed = *y + share * (chosen - *y);
            *y = if mixed < NEGLIGIBLE { 0.0 } else { mixed };
        }
    }
}

/// Moves a multiplier to where so much of these sites is open, by Newton's method within a bracket. Returns the counted
/// work.
fn find_multiplier(wishes: &[Wish], count: f32, multiplier: &mut f32) -> u64 {
    let (mut low, mut high) = (f32::MAX, f32::MIN);
    for wish in wishes {
        low = smaller(low, (wish.wanted - wish.high) / wish.rate);
        high = larger(high, (wish.wanted - wish.low) / wish.rate);
    }
    *multiplier = clip(*multiplier, low, high);
    let mut passes = 1;
    while passes <= MOST_TRIES {
        passes += 1;
        let (mut excess, mut slope) = (-count, 0.0);
        for wish in wishes {
            let y = wish.at(*multiplier);
            excess += y;
            slope += if (y > wish.low) & (y < wish.high) { wish.rate } else { 0.0 };
        }
        if excess.abs() < COUNT_TOLERANCE {
            break;
        }
        (low, high) = if excess > 0.0 { (*multiplier, high) } else { (low, *multiplier) };
        let newton = *multiplier + excess / slope;
        *multiplier = if newton > low && newton < high { newton } else { low.midpoint(high) };
    }
    (2 * passes * wishes.len()) as u64
}
