//! A covering problem, shrunk and made ready for the search.

use std::cell::OnceCell;

use bnb::SolveError;
use bnb::exchange::{CoverRows, CoverSearch};
use model::{Instance, Site, Total};

use super::reduced::{Aim, Keep, Reduced, under_count};
use super::rows::{Covering, sites_for};
use super::{dominance, greedy};
use crate::error::{Error, Result};
use crate::question::evaluator::Evaluator;
use crate::question::scale::Score;
use crate::run::formulation::Formulation;
use crate::run::searches::{Run, Subproblem};
use crate::travel::trip::Trip;

/// The counted work for each link of shrinking a problem, and of making its instance ready for the search.
const WORK_PER_LINK: u64 = 100;
/// With fewer links a problem is shrunk too soon for anyone to wait for a plan.
const LEAST_LINKS_FOR_EARLY_PLAN: usize = 1 << 19;

/// A covering problem after the steps that shrink it.
pub(crate) struct Presolved {
    /// Its needs and those steps.
    formulation: Formulation,
    pub(crate) reduced: Reduced,
    /// The instance that stands for it, without a limit on the count. It is built only if there is time to search it.
    instance: OnceCell<Instance>,
}

impl Presolved {
    /// Shrinks a covering problem, as far as it gets before a stop.
    pub(crate) fn new(evaluator: &Evaluator, run: &mut Run, covering: Covering, keep: Keep) -> Result<Self> {
        let steps = dominance::steps(&covering, evaluator.instance.site_count(), keep, || run.is_stopped());
        run.add_work(WORK_PER_LINK * covering.links as u64);
        let reduced = Reduced::new(evaluator, &covering, &steps, keep);
        let reduced = reduced.map_err(|step| Error::Bug(format!("a reduction does not hold: {step:?}")))?;
        Ok(Self {
            formulation: Formulation { tried: 0, needs: covering.needs, steps },
            reduced,
            instance: OnceCell::new(),
        })
    }

    /// The problem of `Cover` or `Sites`: as a checkpoint states it, or else afresh. `None` if stopped.
    /// A problem that takes a while to shrink first gives its [greedy order](greedy::order) to `offer`.
    pub(crate) fn within_limit(
        evaluator: &Evaluator,
        run: &mut Run,
        keep: Keep,
        offer: impl FnOnce(&mut Run, Vec<Site>),
    ) -> Result<Option<Self>> {
        if let Some(formulation) = run.resumed_formulation() {
            return Self::restated(evaluator, &formulation, None, keep).map(Some);
        }
        let Some(covering) = Covering::within_limit(evaluator, || run.is_stopped())? else { return Ok(None) };
        if covering.links >= LEAST_LINKS_FOR_EARLY_PLAN {
            offer(run, greedy::order(&covering.rows, evaluator.instance.site_count(), evaluator.spare_weight()));
        }
        Self::new(evaluator, run, covering, keep).map(Some)
    }

    /// Builds the problem of a checkpoint's search again. A near site has a trip shorter than `end`, if that is given.
    pub(crate) fn restated(
        evaluator: &Evaluator,
        formulation: &Formulation,
        end: Option<Trip>,
        keep: Keep,
    ) -> Result<Self> {
        let misfit = || Error::from(SolveError::Checkpoint("its covering problem is not of this question".into()));
        let clients = evaluator.instance.client_count();
        if formulation.needs.iter().any(|need| need.client().index() >= clients)
            || !end.is_none_or(Trip::is_well_formed)
        {
            return Err(misfit());
        }
        let mut covering = Covering::default();
        for &need in &formulation.needs {
            covering.push(evaluator, need, sites_for(evaluator, need, end))?;
        }
        let reduced = Reduced::new(evaluator, &covering, &formulation.steps, keep).map_err(|_| misfit())?;
        Ok(Self { formulation: Formulation { tried: 0, ..formulation.clone() }, reduced, instance: OnceCell::new() })
    }

    /// The instance to search for this aim. One problem has one kind of aim, though its count may change.
    pub(crate) fn instance(&self, evaluator: &Evaluator, aim: Aim) -> Result<Instance> {
        if let Some(instance) = self.instance.get() {
            return under_count(evaluator, instance, aim);
        }
        let built = self.reduced.instance(aim)?;
        under_count(evaluator, self.instance.get_or_init(|| built), aim)
    }

    /// The places of the sites in their [greedy order](greedy::order).
    pub(crate) fn greedy_order(&self, spare: Total) -> Vec<Site> {
        greedy::order(&self.reduced.rows, self.reduced.sites.len(), spare)
    }

    /// The length of all rows that are left.
    pub(crate) fn link_count(&self) -> u64 {
        self.reduced.rows.iter().map(|row| row.sites.len() as u64).sum()
    }

    /// A local search for so many places, from these.
    pub(crate) fn cover_search(&self, start: &[Site], count: usize) -> CoverSearch {
        let mut rows = CoverRows::new(self.reduced.sites.len());
        for row in &self.reduced.rows {
            rows.push(row.sites.iter().copied(), row.weight);
        }
        let mut cover_search = CoverSearch::new(rows, 0);
        cover_search.start(start, count);
        cover_search
    }

    /// Asks for the best plan of the [instance](Self::instance), from the sites at these places.
    pub(crate) fn subproblem<'s>(&self, instance: &'s Instance, start: &[Site]) -> Subproblem<'s> {
        let always_open = Site::new(self.reduced.sites.len());
        // On a map, a gap that is wide beside the demand left out is still slight beside all of it, and closes
        // in a few nodes whose bounds converge. One that is wide even so takes the dense path's many quick nodes.
        let weights = self.reduced.rows.iter().filter_map(|row| row.weight).map(Total::from);
        Subproblem {
            instance,
            formulation: self.formulation.clone(),
            start: Some(start.iter().copied().chain([always_open]).collect()),
            target: None,
            budget: None,
            cover_search: None,
            total_weight: weights.reduce(|sum, weight| sum + weight),
        }
    }

    /// Asks only whether some plan costs at most `target`, which decides the count or the trip that is `tried`.
    pub(crate) fn trial<'s>(
        &self,
        instance: &'s Instance,
        start: &[Site],
        tried: Score,
        target: Total,
    ) -> Subproblem<'s> {
        let mut subproblem = self.subproblem(instance, start);
        (subproblem.formulation.tried, subproblem.target) = (tried, Some(target));
        subproblem
    }
}
