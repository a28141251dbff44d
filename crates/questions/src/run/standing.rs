//! Where a question stands: its best plan and its bound so far.

use bnb::Progress;
use model::{Infeasible, Site, Total, Unit};

use super::snapshot::SavedPlan;
use crate::question::answer::Impossible;
use crate::question::evaluator::Evaluator;
use crate::question::scale::{Scale, Score};
use crate::question::solution::Solution;

/// The bound of a question before anything is known. Only the least cost begins so, since its search brings one.
pub(crate) const NO_BOUND: Score = Score::MIN;

/// The best plan and the bound of the question under way. The reductions improve both.
#[derive(Debug)]
pub(crate) struct Standing {
    pub(crate) scale: Scale,
    /// The score and the solution of the best plan.
    pub(crate) best: Option<(Score, Solution)>,
    /// No plan scores less.
    pub(crate) bound: Score,
    /// Why there is no plan, once that is proved.
    pub(crate) impossible: Option<Impossible>,
    /// What turns a cost of the search under way into a score, if anything does.
    pub(crate) offset: Option<Total>,
}

impl Default for Standing {
    fn default() -> Self {
        Self { scale: Scale::Count(Unit::new(0)), best: None, bound: NO_BOUND, impossible: None, offset: None }
    }
}

impl Standing {
    /// The standing before any search.
    pub(crate) fn trivial(evaluator: &Evaluator) -> Self {
        let unknown = Self { scale: evaluator.scale(), ..Self::default() };
        match evaluator.trivial_bound() {
            Ok(bound) => Self { bound, ..unknown },
            Err(reason) => Self { impossible: Some(Impossible::Restrictions(reason)), ..unknown },
        }
    }

    /// The score of the best plan.
    pub(crate) fn score(&self) -> Option<Score> {
        self.best.as_ref().map(|best| best.0)
    }

    /// The sites of the best plan.
    pub(crate) fn open(&self) -> Option<&[Site]> {
        self.best.as_ref().map(|best| &best.1.open[..])
    }

    /// The best plan as a snapshot holds it.
    pub(crate) fn saved_plan(&self, evaluator: &Evaluator) -> Option<SavedPlan> {
        self.best.as_ref().map(|best| SavedPlan::new(evaluator, &best.1))
    }

    /// Keeps these sites, which are in input order, if they are a plan that is no worse than the best.
    pub(crate) fn offer(&mut self, evaluator: &Evaluator, open: Vec<Site>) {
        if let Ok(solution) = evaluator.solution(open) {
            self.offer_solution(evaluator, solution);
        }
    }

    /// Keeps a solution if it is a plan that is no worse than the best.
    pub(crate) fn offer_solution(&mut self, evaluator: &Evaluator, solution: Solution) {
        if let Ok(Some(score)) = evaluator.score(&solution)
            && self.score().is_none_or(|best| score <= best)
        {
            self.best = Some((score, solution));
        }
    }

    /// Takes a bound that a search has proved. `None` says that there is no plan.
    pub(crate) fn raise(&mut self, evaluator: &Evaluator, bound: Option<Score>) {
        match bound {
            Some(bound) => self.bound = self.bound.max(bound),
            None => self.impossible = Some(Impossible::Restrictions(why_no_plan(evaluator))),
        }
    }

    /// The progress of the question, from that of the search under way.
    pub(crate) fn progress(&self, search: &Progress) -> Progress {
        let as_score = |cost: Option<Total>| Some(cost? + self.offset?);
        let score = self.score().into_iter().chain(as_score(search.objective)).min();
        let bound = Some(self.bound).filter(|&bound| bound != NO_BOUND).max(as_score(search.lower_bound));
        let mut progress = search.clone();
        (progress.unit, [progress.objective, progress.lower_bound]) = self.scale.in_one_unit([score, bound]);
        progress.gap = score.zip(bound).and_then(|(score, bound)| self.scale.gap(score, bound));
        progress
    }
}

/// The reason to give when the search of a reduced instance has found no plan, and knows only its own terms.
pub(crate) fn why_no_plan(evaluator: &Evaluator) -> Infeasible {
    let instance = &evaluator.instance;
    if !instance.has_rules() {
        return Infeasible::NoCover { most: evaluator.most_sites() };
    }
    let may_leave_clients = evaluator.site_for_unserved().is_some();
    instance.check_groups().err().unwrap_or_else(|| instance.unmet_rules(!may_leave_clients))
}
