//! Set covering with rules. All the demand takes one search, and a share of it one for each of some counts.
//!
//! With a least load or a group, one more site may leave no plan. But each search allows *at most* its count, so the
//! plans of one count are among those of the next, and a bisection holds.

use model::{Infeasible, Plan, Sourcing};

use super::problem::RuledCovering;
use crate::error::Result;
use crate::question::answer::Impossible;
use crate::question::evaluator::Evaluator;
use crate::question::scale::Score;
use crate::reductions::both_ends::{Decisions, close_in, descend_by_bisection, resumed_budget};
use crate::reductions::covering::rows::is_partial;
use crate::reductions::shorten::offer_shortened;
use crate::reductions::sites::out_of_reach;
use crate::run::searches::{Run, Subproblem, rules_out};

/// Searches for the fewest sites that serve enough of the demand within the limit.
pub(crate) fn search(evaluator: &Evaluator, run: &mut Run) -> Result<()> {
    if let Some(reason) = out_of_reach(evaluator) {
        run.standing.impossible = Some(reason);
        return Ok(());
    }
    if is_partial(evaluator) {
        let mut counts = Counts { evaluator, covering: RuledCovering::least_weight(evaluator)? };
        if let Some(count) = run.resumed_formulation().map(|formulation| formulation.tried) {
            let end = count.clamp(0, evaluator.most_sites() as Score) + 1;
            let budget = resumed_budget(&counts, run, end);
            counts.decide(run, end, budget)?;
        }
        close_in(&mut counts, run)?;
    } else {
        minimise(evaluator, run)?;
    }
    if evaluator.instance.capacities().is_none() {
        offer_shortened(evaluator, run, evaluator.limits());
    }
    Ok(())
}

/// Searches for the fewest sites that serve all the demand.
fn minimise(evaluator: &Evaluator, run: &mut Run) -> Result<()> {
    let covering = RuledCovering::fewest_sites(evaluator)?;
    run.standing.offset = Some(0);
    let outcome = run.search_outcome(evaluator, covering.subproblem(evaluator, run))?;
    run.standing.offset = None;
    if let Some(plan) = outcome.best() {
        offer(evaluator, run, plan);
    }
    match outcome.lower_bound {
        Some(bound) => run.standing.raise(evaluator, Some(bound)),
        None => run.standing.impossible = Some(impossible(evaluator, outcome.infeasible)),
    }
    Ok(())
}

/// Offers a plan of the instance without a last site, whose clients are those of the priced one.
fn offer(evaluator: &Evaluator, run: &mut Run, plan: &Plan) {
    let is_single = evaluator.instance.sourcing() == Some(Sourcing::Single);
    match plan.shipments().filter(|_| is_single) {
        Some(shipments) => {
            let sites = Vec::from_iter(shipments.iter().map(|shipment| shipment.site));
            if let Ok(solution) = evaluator.assigned(plan.open(), &sites) {
                run.standing.offer_solution(evaluator, solution);
            }
        }
        None => run.standing.offer(evaluator, plan.open().to_vec()),
    }
}

/// Why no count will do, with what a search of the question's own sites has found, if that names a cause.
fn impossible(evaluator: &Evaluator, found: Option<Infeasible>) -> Impossible {
    if let Err(contradiction) = evaluator.instance.check_groups() {
        return Impossible::Restrictions(contradiction);
    }
    let plain_cause = found.filter(|cause| !matches!(cause, Infeasible::NoCover { .. } | Infeasible::Rules(_)));
    Impossible::NotWithinRules {
        within: evaluator.question.within.unwrap_or_default(),
        cause: plain_cause.unwrap_or_else(|| evaluator.instance.unmet_rules(false)),
    }
}

/// The searches for a share of the demand.
struct Counts<'e> {
    evaluator: &'e Evaluator,
    covering: RuledCovering,
}

impl Decisions for Counts<'_> {
    fn end_of_better(&self, run: &Run) -> Score {
        run.standing.score().unwrap_or(self.evaluator.most_sites() as Score + 1)
    }

    fn between(&self, low: Score, high: Score, share: f64) -> Option<Score> {
        (high - low > 1).then(|| low + 1 + (share * (high - low - 1) as f64) as Score)
    }

    fn link_count(&self) -> u64 {
        self.covering.link_count()
    }

    fn descend(&mut self, run: &mut Run, _patience: u64, budget: u64) -> Result<bool> {
        descend_by_bisection(self, run, budget)
    }

    fn decide(&mut self, run: &mut Run, end: Score, budget: Option<u64>) -> Result<bool> {
        let (evaluator, count, spare) = (self.evaluator, end - 1, self.evaluator.spare_weight());
        let covering = self.covering.with_most_sites(count as usize)?;
        let found = run.search(evaluator, Subproblem { budget, ..covering.trial(evaluator, run, count, spare) })?;
        if rules_out(found.bound, spare) {
            run.standing.raise(evaluator, Some(end));
            if end > evaluator.most_sites() as Score {
                run.standing.impossible = Some(impossible(evaluator, None));
            }
            return Ok(true);
        }
        let Some(plan) = found.plan.filter(|plan| plan.cost() <= spare) else { return Ok(false) };
        run.standing.offer_solution(evaluator, evaluator.solution_of(&plan));
        Ok(true)
    }
}
