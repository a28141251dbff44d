//! A *round*: some steps within one working set, which end in a bound.

use model::{Instance, Total};

use super::evaluate::Evaluator;
use super::node::KnapsackNode;
use super::parameters::Parameters;
use super::sets::Conflict;
use super::steps::Steps;
use super::tables::RuleTables;
use crate::dense::kernel::Kernel;
use crate::meter::count_links_visited;
use crate::relaxation::{Effort, Stop, Tightened};

/// A gap beyond this share of the clients' scales is put down to a poor incumbent.
const LIKELY_GAP: f64 = 0.02;
/// No smaller gap shortens the steps any further.
const LEAST_GAP: f64 = 1e-6;
/// A node takes at most so many rounds.
const MOST_ROUNDS: u32 = 1000;
/// From a cold start: the least steps, the share of the gap that a round must close, and a factor for the stride.
const THOROUGH_STEPS: usize = 120;
const THOROUGH_GAIN: f64 = 0.017;
const THOROUGH_STRIDE: f64 = 2.0;
/// A cold start outlasts rounds that gain nothing, until its stride has shrunk to this share.
const THOROUGH_LEAST_SHARE: f64 = 0.05;

/// One thread's means of running rounds, with the state of the last.
#[derive(Debug)]
pub(super) struct Rounds {
    pub(super) evaluator: Evaluator,
    pub(super) steps: Steps,
    pub(super) parameters: Parameters,
    /// The choices of free sites that have raised the bound, each as its places.
    pub(super) choices: Vec<Vec<u32>>,
    work: u64,
}

impl Rounds {
    pub(super) fn new(tables: &RuleTables, kernel: Kernel) -> Self {
        let (evaluator, parameters) = (Evaluator::new(tables, kernel), Parameters::of(tables));
        Self { evaluator, steps: Steps::default(), parameters, choices: Vec::new(), work: 0 }
    }

    /// The counted work so far.
    pub(super) fn work(&self) -> u64 {
        self.work + self.evaluator.work() + self.steps.opening.work
    }

    /// Runs a round, unless the node has no plan.
    pub(super) fn run(
        &mut self,
        (instance, tables): (&Instance, &RuleTables),
        node: &mut KnapsackNode,
        cutoff: Total,
        effort: Effort,
        stop: Stop,
    ) -> Result<Tightened, Conflict> {
        self.work += self.evaluator.prepare(instance, tables, node)?;
        self.steps.begin(&mut self.evaluator, tables, node);
        if self.steps.best.collections[node.sites.free.len()..].iter().any(Option::is_none) {
            return Err(Conflict::Plain);
        }
        let working = &self.evaluator.working;
        let (limit, size) = (working.limit(cutoff - Total::from(instance.step())), working.scale * working.points);
        let gap_from = |sum: Total| ((limit - sum) as f64).min(LIKELY_GAP * size);
        let first_sum = self.steps.best.sum;
        self.prepare_steps(tables, node, gap_from(first_sum).max(LEAST_GAP * size), effort);

        self.choices.clear();
        self.keep_choice();
        for _ in 0..self.parameters.steps {
            count_links_visited(self.evaluator.working.links.len());
            if self.steps.best.sum > limit || stop() {
                break;
            }
            if self.steps.step(&mut self.evaluator, tables, node, &self.parameters) {
                self.keep_choice();
            }
        }
        let estimate = self.steps.best.sum;
        self.steps.end(&mut self.evaluator, tables, node);

        // The gain is that of the estimate, since a resting site that spoils the bound is at work in the next round.
        let (working, sum) = (&self.evaluator.working, self.steps.best.sum);
        let in_units = |sum: Total| (working.paid - tables.offset) as f64 + sum as f64 / working.points;
        let known = if node.rounds == 0 { in_units(first_sum) } else { node.bound.max(in_units(first_sum)) };
        let gain = (in_units(estimate) - known) * working.points;
        node.bound = in_units(sum.min(limit)).max(if node.rounds == 0 { f64::NEG_INFINITY } else { node.bound });
        node.rounds += 1;
        Ok(Tightened { bound: working.bound(sum), is_rising: self.is_rising(node, gain / gap_from(sum), effort) })
    }

    /// Scales the steps, the rest of sites and the care for 0/1 knapsacks to this gap on the grid.
    fn prepare_steps(&mut self, tables: &RuleTables, node: &KnapsackNode, gap: f64, effort: Effort) {
        let Self { evaluator, steps, parameters, .. } = self;
        evaluator.rest(tables, &steps.best, &node.openness, parameters.resting_slack * gap);
        evaluator.set_worth_of_work(parameters.gap_per_work * gap / tables.usual_count as f64);
        let usual = parameters.usual_stride * evaluator.working.scale * evaluator.working.points;
        let first_stride = (usual * (gap / usual).powf(parameters.own_gap_weight)).min(parameters.most_stride * gap);
        let stride = first_stride * self.remaining_share(node);
        let stride = stride * if effort == Effort::Thorough { THOROUGH_STRIDE } else { 1.0 };
        self.steps.set_stride(&self.evaluator, tables, node, stride, &self.parameters);
    }

    /// The share of its first stride that is left to a node.
    fn remaining_share(&self, node: &KnapsackNode) -> f64 {
        self.parameters.decay.powi(node.rounds.min(100) as i32)
    }

    /// Whether another round pays, after one that has closed this share of the gap that is left.
    fn is_rising(&self, node: &KnapsackNode, gain: f64, effort: Effort) -> bool {
        let is_rising = match effort {
            Effort::Thorough => {
                let is_unsettled = gain <= 0.0 && self.remaining_share(node) > THOROUGH_LEAST_SHARE;
                (node.rounds as usize) * self.parameters.steps < THOROUGH_STEPS || gain > THOROUGH_GAIN || is_unsettled
            }
            Effort::Quick | Effort::Probe => {
                node.rounds < self.parameters.least_rounds || gain > self.parameters.least_gain
            }
        };
        is_rising && node.rounds < MOST_ROUNDS
    }

    /// Keeps the sites that the best evaluation has chosen.
    fn keep_choice(&mut self) {
        let chosen = (0..).zip(&self.steps.best.chosen).filter(|(_, chosen)| **chosen > 0.0);
        let places: Vec<u32> = chosen.map(|(place, _)| place).collect();
        if self.choices.last() != Some(&places) {
            self.choices.push(places);
        }
    }
}
