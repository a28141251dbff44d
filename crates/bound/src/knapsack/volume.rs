//! The steps that move the duals: the volume algorithm of Barahona and Anbil (2000).
//!
//! A subgradient says of each client only that it was served too often or not at all. Its running average is a steadier
//! direction, and the same average of the chosen sites and links estimates the relaxation's solution, which guides
//! branching and rounding. Each step begins at the best duals so far. A client's step is scaled to its own costs, since
//! a town's may be a thousand times a village's.

use super::evaluate::{Evaluation, Evaluator};
use super::knob;
use super::node::KnapsackNode;
use super::tables::RuleTables;

/// The state of the steps within one round.
#[derive(Debug, Default)]
pub(super) struct Volume {
    /// The evaluation of the node's duals, which are the best so far.
    pub(super) best: Evaluation,
    /// The evaluation of the last step.
    pub(super) last: Evaluation,
    trial: Vec<f64>,
    direction: Vec<f64>,
    /// The last step's own values of what the node averages.
    usage: Vec<f64>,
    /// With a single source, per working link: how much it was used, weighted towards the last steps.
    pub(super) link_use: Vec<f32>,
    /// The same for a link that was always used.
    pub(super) full_use: f32,
    /// The scale of a multiplier's steps.
    set_scale: f64,
    /// The steps in a row that have not raised the bound.
    failures: u32,
}

impl Volume {
    /// Evaluates the node's own duals, in a new working set.
    pub(super) fn begin(&mut self, evaluator: &mut Evaluator, tables: &RuleTables, node: &mut KnapsackNode) {
        node.duals.resize(tables.loads.len() + evaluator.sets.sets.len(), 0.0);
        evaluator.evaluate(tables, &node.duals, &node.openness, &mut self.last);
        self.set_scale = knob(7, 0.3) * tables.scales.iter().sum::<f64>() / tables.usual_count as f64;
        self.link_use.clear();
        self.link_use.resize(if tables.is_single { evaluator.working.links.len() } else { 0 }, 0.0);
        (self.full_use, self.failures) = (0.0, 0);
        self.measure(evaluator, tables, node);
        let weight = match node.rounds {
            0 if node.averages.is_empty() => knob(8, 0.3),
            0 => knob(9, 0.1),
            _ => knob(10, 0.05),
        };
        let known = node.averages.len().min(self.usage.len());
        node.averages.truncate(known);
        node.averages.extend(
            (known..self.usage.len()).map(|index| if index < tables.loads.len() { 1.0 } else { self.usage[index] }),
        );
        self.average(evaluator, node, weight);
        std::mem::swap(&mut self.best, &mut self.last);
    }

    /// Takes one step towards a bound of `target` on the grid. Returns whether the duals can move at all.
    pub(super) fn step(
        &mut self,
        evaluator: &mut Evaluator,
        tables: &RuleTables,
        node: &mut KnapsackNode,
        target: f64,
    ) -> bool {
        let norm = self.find_direction(evaluator, node);
        if norm <= 0.0 {
            return false;
        }
        let length = node.pace * (target - self.best.sum as f64) / evaluator.working.points / norm;
        self.move_duals(evaluator, node, length);
        evaluator.evaluate(tables, &self.trial, &node.openness, &mut self.last);
        self.measure(evaluator, tables, node);

        // The new subgradient gets the weight that makes the direction shortest, within limits.
        let (mut along, mut squared) = (0.0, 0.0);
        for ((dual_box, direction), usage) in evaluator.working.boxes.iter().zip(&self.direction).zip(&self.usage) {
            along += dual_box.scale * direction * (1.0 - usage);
            squared += dual_box.scale * (1.0 - usage) * (1.0 - usage);
        }
        let shortest = (norm - along) / (norm - 2.0 * along + squared).max(f64::MIN_POSITIVE);
        let most_weight = knob(11, 0.2);
        self.average(evaluator, node, shortest.min(most_weight).max(most_weight * knob(12, 0.25)));

        if self.last.sum > self.best.sum {
            std::mem::swap(&mut self.best, &mut self.last);
            std::mem::swap(&mut node.duals, &mut self.trial);
            node.pace = (node.pace * if along >= 0.0 { knob(13, 1.3) } else { knob(14, 1.0) }).min(knob(15, 2.0));
            self.failures = 0;
        } else {
            self.failures += 1;
            node.pace *= knob(16, 0.93);
        }
        true
    }

    /// Sets the direction from the node's averages, and returns its squared length by the scales.
    fn find_direction(&mut self, evaluator: &Evaluator, node: &KnapsackNode) -> f64 {
        let (boxes, mut norm) = (&evaluator.working.boxes, 0.0);
        self.direction.resize(node.duals.len(), 0.0);
        for (((direction, dual_box), &dual), average) in
            self.direction.iter_mut().zip(boxes).zip(&node.duals).zip(&node.averages)
        {
            let is_blocked = if *average < 1.0 { dual >= dual_box.high } else { dual <= dual_box.low };
            *direction = if is_blocked { 0.0 } else { 1.0 - average };
            norm += dual_box.scale * *direction * *direction;
        }
        for (index, set) in (boxes.len()..).zip(&evaluator.sets.sets) {
            let (multiplier, count, least, most) =
                (node.duals[index], node.averages[index], set.least as f64, set.most as f64);
            let wanted = if multiplier > 0.0 {
                most
            } else if multiplier < 0.0 {
                least
            } else {
                count.clamp(least, most)
            };
            self.direction[index] = if set.crosses { count - wanted } else { 0.0 };
            norm += self.set_scale * self.direction[index] * self.direction[index];
        }
        norm
    }

    fn move_duals(&mut self, evaluator: &Evaluator, node: &KnapsackNode, length: f64) {
        let boxes = &evaluator.working.boxes;
        self.trial.resize(node.duals.len(), 0.0);
        for (((trial, dual_box), dual), direction) in
            self.trial.iter_mut().zip(boxes).zip(&node.duals).zip(&self.direction)
        {
            let moved = dual + length * dual_box.scale * direction;
            let moved = if moved > dual_box.low { moved } else { dual_box.low };
            *trial = if moved < dual_box.high { moved } else { dual_box.high };
        }
        for (index, set) in (boxes.len()..).zip(&evaluator.sets.sets) {
            let moved = node.duals[index] + length * self.set_scale * self.direction[index];
            // A multiplier has a sign only for a limit that can bind, and stops at 0 on its way to the other.
            let is_allowed = if moved > 0.0 { set.most < set.places.len() } else { set.least > 0 };
            self.trial[index] =
                if is_allowed && moved.is_finite() && moved * node.duals[index] >= 0.0 { moved } else { 0.0 };
        }
    }

    /// Adds up how often the last evaluation serves each client, and how many sites it chooses in each set.
    fn measure(&mut self, evaluator: &Evaluator, tables: &RuleTables, node: &KnapsackNode) {
        let (working, last) = (&evaluator.working, &self.last);
        self.usage.clear();
        self.usage.resize(tables.loads.len(), 0.0);
        for (usage, server) in self.usage.iter_mut().zip(&node.servers) {
            *usage = f64::from(server.is_some());
        }
        last.for_each_used_link(working, |link, share| self.usage[working.links[link].client as usize] += share);
        for set in &evaluator.sets.sets {
            let places = set.places.iter().take(if set.crosses { usize::MAX } else { 0 });
            self.usage.push(places.map(|&place| f64::from(last.chosen[place as usize])).sum());
        }
    }

    /// Gives the last evaluation this weight in the averages.
    fn average(&mut self, evaluator: &Evaluator, node: &mut KnapsackNode, weight: f64) {
        for (average, usage) in node.averages.iter_mut().zip(&self.usage) {
            *average += weight * (usage - *average);
        }
        for (openness, chosen) in node.openness.iter_mut().zip(&self.last.chosen) {
            *openness += weight as f32 * (chosen - *openness);
        }
        if !self.link_use.is_empty() {
            // Later steps weigh more, so the earlier ones need not be scaled down.
            let gain = if self.full_use == 0.0 { 1.0 } else { self.full_use * (weight / (1.0 - weight)) as f32 };
            self.full_use += gain;
            self.last.for_each_used_link(&evaluator.working, |link, share| self.link_use[link] += gain * share as f32);
        }
    }
}
