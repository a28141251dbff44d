//! The steps that move the duals.
//!
//! Each step opens the sites in part, lets them collect at the present duals, and pushes each dual along its slope: one
//! less the share of its client that they serve. Momentum evens the slopes out. A client's push is scaled to its own
//! costs, since a town's may be a thousand times a village's.

use super::evaluate::{Evaluation, Evaluator};
use super::node::KnapsackNode;
use super::opening::Opening;
use super::parameters::Parameters;
use super::tables::RuleTables;

/// The multiplier of a crossing set moves as a client with this share of a usual site's scale does.
const SET_SCALE: f64 = 0.3;
/// A resting site that turns out to be chosen gets this much openness, so that it takes part in the next round.
const WAKING_OPENNESS: f32 = 0.02;
/// The use of links is averaged at this share of the centres' rate.
const LINK_RATE: f32 = 0.4;

/// The state of the steps within one round.
#[derive(Debug, Default)]
pub(super) struct Steps {
    /// The best evaluation of the round.
    pub(super) best: Evaluation,
    /// The evaluation of the node's duals, unless that is the best.
    last: Evaluation,
    is_at_best: bool,
    pub(super) opening: Opening,
    /// Per client: the share of it that the last step has served.
    served: Vec<f64>,
    /// With a single source, per working link: how much it was used, weighted towards the last steps.
    pub(super) link_use: Vec<f32>,
    /// The same for a link that was always used.
    pub(super) full_use: f32,
    /// How far a slope of 1 pushes a dual, as a share of its scale.
    length: f64,
    /// The scales of the clients of a usual site, added up.
    usual_scale: f64,
}

impl Steps {
    /// Evaluates the node's own duals, in a new working set.
    pub(super) fn begin(&mut self, evaluator: &mut Evaluator, tables: &RuleTables, node: &mut KnapsackNode) {
        node.duals.resize(tables.loads.len() + evaluator.sets.sets.len(), 0.0);
        node.speeds.resize(node.duals.len(), 0.0);
        evaluator.wake_all();
        evaluator.evaluate(tables, &node.duals, &node.openness, &mut self.best);
        self.is_at_best = true;
        self.link_use.clear();
        self.link_use.resize(if tables.is_single { evaluator.working.links.len() } else { 0 }, 0.0);
        self.full_use = 0.0;
    }

    /// Sets the lengths of the steps from the round's stride, which is on the grid.
    pub(super) fn set_stride(
        &mut self,
        evaluator: &Evaluator,
        tables: &RuleTables,
        node: &KnapsackNode,
        stride: f64,
        parameters: &Parameters,
    ) {
        let scale = evaluator.working.scale;
        self.length = parameters.dual_step * stride / evaluator.working.points / scale;
        self.usual_scale = scale / tables.usual_count as f64;
        self.opening.begin(
            evaluator,
            &self.best,
            &node.openness,
            self.usual_scale,
            parameters.site_step / stride as f32,
        );
    }

    /// Moves the sites and then the duals. Returns whether that seems to have raised the bound.
    pub(super) fn step(
        &mut self,
        evaluator: &mut Evaluator,
        tables: &RuleTables,
        node: &mut KnapsackNode,
        parameters: &Parameters,
    ) -> bool {
        let present = if self.is_at_best { &mut self.best } else { &mut self.last };
        self.opening.step(evaluator, tables, present, &mut node.openness, parameters);
        evaluator.take_care_of(tables, &self.opening.y, present);
        self.serve(evaluator, tables, node, parameters.centre_rate * LINK_RATE);
        self.move_duals(evaluator, node, parameters);
        self.move_multipliers(evaluator, node, parameters);
        evaluator.evaluate(tables, &node.duals, &self.opening.y, &mut self.last);
        self.is_at_best = self.last.sum > self.best.sum;
        if self.is_at_best {
            std::mem::swap(&mut self.best, &mut self.last);
        }
        self.is_at_best
    }

    /// Makes the best evaluation a bound.
    pub(super) fn end(&mut self, evaluator: &mut Evaluator, tables: &RuleTables, node: &mut KnapsackNode) {
        evaluator.complete(tables, &mut self.best);
        for (openness, chosen) in node.openness.iter_mut().zip(&self.best.chosen) {
            *openness = openness.max(WAKING_OPENNESS * chosen);
        }
    }

    /// Adds up the share of each client that the open sites serve. `weight` is that of this step in the use of links.
    fn serve(&mut self, evaluator: &Evaluator, tables: &RuleTables, node: &KnapsackNode, weight: f32) {
        let (working, present) = (&evaluator.working, if self.is_at_best { &self.best } else { &self.last });
        self.served.clear();
        self.served.resize(tables.loads.len(), 0.0);
        let y = &self.opening.y;
        present.for_each_used_link(working, y, |link, share| self.served[working.links[link].client as usize] += share);
        if !node.servers.is_empty() {
            // Later steps weigh more, so the earlier ones need not be scaled down.
            let gain = if self.full_use == 0.0 { 1.0 } else { self.full_use * weight / (1.0 - weight) };
            self.full_use += gain;
            present.for_each_used_link(working, y, |link, share| self.link_use[link] += gain * share as f32);
        }
    }

    /// Moves each dual along its slope. One that comes to the end of its box loses its speed.
    fn move_duals(&self, evaluator: &Evaluator, node: &mut KnapsackNode, parameters: &Parameters) {
        let clients = evaluator.working.boxes.iter().zip(&self.served);
        for ((dual, speed), (dual_box, served)) in node.duals.iter_mut().zip(&mut node.speeds).zip(clients) {
            let push = self.length * dual_box.scale * (1.0 - served);
            let next_speed = parameters.momentum * *speed + push;
            let aim = *dual + next_speed + parameters.look_ahead * push;
            let above_low = if aim > dual_box.low { aim } else { dual_box.low };
            *dual = if above_low < dual_box.high { above_low } else { dual_box.high };
            *speed = if *dual == aim { next_speed } else { 0.0 };
        }
    }

    /// Moves the multiplier of each crossing set by what its count lacks of the limit that binds.
    fn move_multipliers(&self, evaluator: &Evaluator, node: &mut KnapsackNode, parameters: &Parameters) {
        let first = evaluator.working.boxes.len();
        for (index, set) in (first..).zip(&evaluator.sets.sets).filter(|(_, set)| set.crosses) {
            let count: f64 = set.places.iter().map(|&place| f64::from(self.opening.y[place as usize])).sum();
            let (multiplier, least, most) = (node.duals[index], set.least as f64, set.most as f64);
            let wanted = if multiplier > 0.0 {
                most
            } else if multiplier < 0.0 {
                least
            } else {
                count.clamp(least, most)
            };
            let push = self.length * SET_SCALE * self.usual_scale * (count - wanted);
            let speed = parameters.momentum * node.speeds[index] + push;
            let aim = multiplier + speed + parameters.look_ahead * push;
            // A multiplier has a sign only for a limit that can bind, and stops at 0 on its way to the other.
            let can_bind = if aim > 0.0 { set.most < set.places.len() } else { set.least > 0 };
            let is_allowed = can_bind && aim.is_finite() && aim * multiplier >= 0.0;
            (node.duals[index], node.speeds[index]) = if is_allowed { (aim, speed) } else { (0.0, 0.0) };
        }
    }
}
