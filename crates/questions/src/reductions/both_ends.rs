//! Closing in on the least score from both ends, where each search only answers whether some plan is below a value.
//!
//! A bisection sticks on one hard value in the middle, with a poor plan and no bound. Yet local search finds plans just
//! above the optimum far sooner than a tree does, and a root alone rules out values a little below it. So plans come
//! from above, bounds from below, and the tree that must be finished is only that for the last value. All of it goes in
//! rounds with a growing budget of counted work, so that both ends keep moving.

use crate::error::Result;
use crate::question::scale::Score;
use crate::run::searches::Run;

/// The budget of the first round, and the least for each link, since a search begins by reading them all.
const FIRST_BUDGET: u64 = 30_000_000;
const LEAST_BUDGET_PER_LINK: u64 = 200;
/// Each round's budget is so many times the last: less work thrown away, against longer waits for a better bound.
const GROWTH: u64 = 4;
/// A round in which plans keep coming ends after so many budgets, so that the bound has its turn.
const ROUND_LENGTH: u64 = 3;
/// In the first round local search gives up after so much work for each link.
pub(super) const FIRST_PATIENCE_PER_LINK: u64 = 40;
/// Within this gap the bound is left as it is, and the search for the last value runs to its end.
const NEAR_GAP: f64 = 0.015;
/// Likewise for a search that is resumed.
const RESUMED_GAP: f64 = 0.05;
/// A climb ends once so many values have not been ruled out, or twice as many if none has.
const MOST_SETBACKS: usize = 2;
/// Beyond this gap a value is tried most of the way up to the best plan, which is seldom so far off.
const WIDE_GAP: f64 = 0.25;
const MOST_OF_THE_WAY: f64 = 0.75;

/// A question that is answered by asking for plans below one value after another.
pub(super) trait Decisions {
    /// The value that a plan must be below to be better than the best, or to be a plan at all.
    fn end_of_better(&self, run: &Run) -> Score;

    /// A value between two others, about this share of the way up, if there is any.
    fn between(&self, low: Score, high: Score, share: f64) -> Option<Score>;

    /// The links of the covering problem.
    fn link_count(&self) -> u64;

    /// Seeks better plans by local search, until one takes more work than `patience`, or all take more than `budget`.
    /// Returns whether it has given up, rather than run out of budget.
    fn descend(&mut self, run: &mut Run, patience: u64, budget: u64) -> Result<bool>;

    /// Searches for a plan below `end`, and raises the bound if there is none. Returns whether it came to an answer.
    fn decide(&mut self, run: &mut Run, end: Score, budget: Option<u64>) -> Result<bool>;

    /// Is told that a budget did not suffice for the last value.
    fn prepare_for_long_search(&mut self, _run: &mut Run) {}
}

/// The budget of the first round.
fn first_budget(run: &Run) -> u64 {
    run.tuning().task_work.unwrap_or(FIRST_BUDGET)
}

/// The budget of a checkpoint's search for a plan below `end`. That for the last value has none, since its saved work
/// would be lost, unless the bound is still far away.
pub(super) fn resumed_budget(decisions: &impl Decisions, run: &Run, end: Score) -> Option<u64> {
    let is_kept = end >= decisions.end_of_better(run) && is_within(decisions, run, RESUMED_GAP);
    (!is_kept).then(|| first_budget(run))
}

/// Whether the bound is within this gap of the best plan, or no value lies between them.
fn is_within(decisions: &impl Decisions, run: &Run, most_gap: f64) -> bool {
    let (bound, end) = (run.standing.bound, decisions.end_of_better(run));
    gap(run, bound, end) <= most_gap || decisions.between(bound, end, 0.5).is_none()
}

/// Goes on until the question is answered or a limit strikes.
pub(super) fn close_in(decisions: &mut impl Decisions, run: &mut Run) -> Result<()> {
    let (mut budget, mut is_first_round, mut round_began) = (first_budget(run), true, run.work());
    while !run.is_over() {
        let mut has_settled = true;
        if run.tuning().uses_local_search {
            budget = budget.max(LEAST_BUDGET_PER_LINK * decisions.link_count());
            let patience = if is_first_round { FIRST_PATIENCE_PER_LINK * decisions.link_count() } else { budget / 2 };
            has_settled = decisions.descend(run, patience, budget)?;
        }
        let is_stuck = has_settled && !run.is_over() && !decide_last_value(decisions, run, budget)?;
        if is_stuck || run.work() - round_began > budget.saturating_mul(ROUND_LENGTH) {
            climb(decisions, run, budget.div_ceil(2))?;
            (budget, is_first_round, round_began) = (budget.saturating_mul(GROWTH), false, run.work());
        }
    }
    Ok(())
}

/// Seeks better plans by a bisection, for a question without a local search. Returns whether it has given up, since
/// a value took more than the budget or none is left, rather than run out of budget.
pub(super) fn descend_by_bisection(decisions: &mut impl Decisions, run: &mut Run, budget: u64) -> Result<bool> {
    let (began, mut too_hard, mut setbacks) = (run.work(), Score::MIN, 0);
    while !run.is_over() && setbacks < MOST_SETBACKS {
        if run.work() - began > budget.saturating_mul(ROUND_LENGTH) {
            return Ok(false);
        }
        let low = too_hard.max(run.standing.bound);
        let Some(end) = decisions.between(low, decisions.end_of_better(run), 0.5) else { break };
        if !decide(decisions, run, end, Some(budget))? {
            (too_hard, setbacks) = (end, setbacks + 1);
        }
    }
    Ok(true)
}

/// Searches for any better plan: on the budget, unless the bound is near already. Returns whether it came to an answer.
fn decide_last_value(decisions: &mut impl Decisions, run: &mut Run, budget: u64) -> Result<bool> {
    let (end, is_near) = (decisions.end_of_better(run), is_within(decisions, run, NEAR_GAP));
    let is_answered = decide(decisions, run, end, (!is_near).then_some(budget))?;
    if !is_answered && !run.is_over() {
        decisions.prepare_for_long_search(run);
    }
    Ok(is_answered)
}

/// Raises the bound by a bisection, in which a value that takes more than the budget counts as too high.
fn climb(decisions: &mut impl Decisions, run: &mut Run, budget: u64) -> Result<()> {
    let (mut too_high, first_bound, mut setbacks) = (Score::MAX, run.standing.bound, 0);
    while !run.is_over() {
        let (bound, best) = (run.standing.bound, decisions.end_of_better(run));
        let high = too_high.min(best);
        let most_setbacks = if bound > first_bound { MOST_SETBACKS } else { 2 * MOST_SETBACKS };
        if setbacks >= most_setbacks || gap(run, bound, best) <= NEAR_GAP || gap(run, bound, high) <= NEAR_GAP / 2.0 {
            break;
        }
        let share = if gap(run, bound, high) > WIDE_GAP { MOST_OF_THE_WAY } else { 0.5 };
        let Some(end) = decisions.between(bound, high, share) else { break };
        if !decide(decisions, run, end, Some(budget))? {
            too_high = end;
        }
        setbacks += usize::from(run.standing.bound < end);
    }
    Ok(())
}

/// [Decides](Decisions::decide) one value, and logs how that went.
fn decide(decisions: &mut impl Decisions, run: &mut Run, end: Score, budget: Option<u64>) -> Result<bool> {
    let is_answered = decisions.decide(run, end, budget)?;
    let result = match is_answered {
        true if run.standing.bound < end && run.standing.impossible.is_none() => "a cover",
        true => "no plan",
        false => "no answer",
    };
    log::debug!("below {}: {result}, at work {}", run.standing.scale.amount(end), run.work());
    Ok(is_answered)
}

/// The gap between two values, or 1 while there is no plan.
fn gap(run: &Run, low: Score, high: Score) -> f64 {
    run.standing.score().and_then(|_| run.standing.scale.gap(high, low)).unwrap_or(1.0)
}
