//! Repricing the borders, which settles a conflict between hard regions without merging them.
//!
//! The root's duals price the borders well for the relaxation, but the regions' whole choices may find a *bargain*
//! there: a mix that costs less than the incumbent, though its joined plan does not. While one exists, no search can
//! prove the incumbent. A merge ends the bargain, but multiplies two trees. Since any duals give a bound, those on the
//! border can move instead, until no known mix is a bargain. The regions on both sides are then searched again, and may
//! find new ones. This is column generation, with Polyak's subgradient steps on its master problem.

use std::collections::BTreeMap;

use bound::engine::Stop;
use model::{Client, Cost, Site, Total};

use super::master::{DualMove, MasterProblem};

/// A step first aims at so many times what a bargain saves, so that bargains much like it end too.
const FIRST_STEP_FACTOR: f64 = 1.5;
/// The factor is halved after so many steps without a gain, and the steps end when it is below the least.
const PATIENCE: usize = 30;
const LEAST_STEP_FACTOR: f64 = 0.02;
const MOST_STEPS: usize = 1000;
/// New duals are worth new searches if they take this share off what the best bargain saves.
const LEAST_GAIN: f64 = 0.3;
/// In finding the border that the steps could not settle, each step counts this much of the next.
const MEMORY: f64 = 0.98;

/// What the known choices say about the borders.
pub(super) enum Borders {
    /// They have no bargain, so longer searches may prove the incumbent.
    Sound,
    /// These duals of the clients on borders end the bargains, or much of what they save.
    Repriced(Vec<(Client, Cost)>),
    /// No duals do. The regions whose border was most in the way should be merged, if they are known.
    Stuck(Option<(usize, usize)>),
}

/// The result of the steps.
pub(super) struct Repricing {
    pub(super) borders: Borders,
    /// The best joined plan that they met, if it seems to beat the incumbent.
    pub(super) plan: Option<Vec<Site>>,
}

/// Moves duals, by multiples of `step`, until no mix costs less than `cutoff`. The first steps aim a `margin` higher.
pub(super) fn reprice(master: &mut MasterProblem, cutoff: Total, margin: f64, step: Cost, stop: Stop) -> Repricing {
    let Some(mut mix) = master.cheapest_mix().filter(|mix| mix.cost < cutoff) else {
        return Repricing { borders: Borders::Sound, plan: None };
    };
    let first_cost = mix.cost;
    let (mut best_cost, mut best_duals) = (first_cost, Vec::new());
    let (mut plan_cost, mut plan) = (cutoff, None);
    // Per pair of regions: how much of the late steps was on their border.
    let mut blame: BTreeMap<(usize, usize), f64> = BTreeMap::new();
    let (mut factor, mut idle_steps) = (FIRST_STEP_FACTOR, 0);
    for _ in 0..MOST_STEPS {
        let moves = master.moves(&mix);
        let joined_cost = mix.cost + moves.iter().map(|dual_move| Total::from(dual_move.length())).sum::<Total>();
        if joined_cost < plan_cost {
            (plan_cost, plan) = (joined_cost, Some(master.joined(&mix)));
        }
        let aim = factor * ((cutoff - mix.cost) as f64 + margin * (factor / FIRST_STEP_FACTOR).powi(2));
        blame.values_mut().for_each(|share| *share *= MEMORY);
        for (dual_move, length) in moves.iter().zip(lengths(&moves, aim, step)).filter(|&(_, length)| length > 0) {
            master.take(dual_move, length);
            if let Some(pair) = dual_move.between {
                *blame.entry(pair).or_default() += length as f64 / aim;
            }
        }

        let Some(next) = master.cheapest_mix() else { break };
        mix = next;
        idle_steps += 1;
        if mix.cost > best_cost {
            (best_cost, best_duals, idle_steps) = (mix.cost, master.duals(), 0);
        } else if idle_steps > PATIENCE {
            (factor, idle_steps) = (factor / 2.0, 0);
        }
        if mix.cost >= cutoff || moves.is_empty() || factor < LEAST_STEP_FACTOR || stop() {
            break;
        }
    }
    let borders = if (best_cost - first_cost) as f64 >= LEAST_GAIN * (cutoff - first_cost) as f64 {
        Borders::Repriced(best_duals)
    } else {
        Borders::Stuck(blame.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(pair, _)| pair))
    };
    Repricing { borders, plan }
}

/// How far each move is taken so that they gain `aim` together: all equally far, as far as they go, in multiples of
/// `step`.
fn lengths(moves: &[DualMove], aim: f64, step: Cost) -> Vec<Cost> {
    let mut whole: Vec<Cost> = moves.iter().map(DualMove::length).collect();
    whole.sort_unstable();
    let (mut left, mut level) = (aim, 0.0);
    for (shorter, &length) in whole.iter().enumerate() {
        level = left / (whole.len() - shorter) as f64;
        if level <= length as f64 {
            break;
        }
        left -= length as f64;
    }
    // Each move makes up for the rounding of those before it.
    let mut owed = 0.0;
    let rounded = |dual_move: &DualMove| {
        owed += level.min(dual_move.length() as f64) / step as f64;
        let steps = owed.ceil();
        owed -= steps;
        (steps as Cost).saturating_mul(step)
    };
    moves.iter().map(rounded).collect()
}
