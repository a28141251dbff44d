//! Having the tasks of every search run in other processes. How they travel is the caller's business.

use bnb::exchange::{RemoteWorker, Task, TaskResult};
use bnb::{Bound, Options};
use model::{Decimal, Instance, Total};

use crate::error::Result;
use crate::question::evaluator::with_unserved;

/// Has a task of a search run somewhere, and waits for its result. It gives up with `None` when the last argument
/// says to stop, or when the task cannot be run, which interrupts the solve.
pub type Executor<'a> = &'a (dyn Fn(&Subject, &Task, &dyn Fn() -> bool) -> Option<TaskResult> + Sync);

/// What a worker must be told of a search before it can run its tasks.
#[derive(Clone, Debug)]
pub struct Subject {
    /// The search's place among those of its question, so that an executor can tell when the subject changes.
    pub number: u64,
    /// The user's instance, or the one that a covering was reduced to.
    pub instance: Instance,
    /// The worker adds a site for the unserved at this price. Its links would be too many to send.
    pub unserved_cost: Option<Decimal>,
    /// Whether the instance stands for a covering problem.
    pub is_covering: bool,
    /// The weight of all rows, if that covering has weights.
    pub total_weight: Option<Total>,
}

impl Subject {
    /// Prepares a worker for the tasks of this search. Of the options, the bound and the top must be the driver's.
    pub fn worker(&self, options: &Options) -> Result<RemoteWorker> {
        let instance = match self.unserved_cost {
            Some(price) => with_unserved(&self.instance, price)?,
            None => self.instance.clone(),
        };
        let options = if self.is_covering { for_coverings(options) } else { options.clone() };
        Ok(RemoteWorker::new(instance, &options.gap_base(self.total_weight))?)
    }
}

/// The options for searches of covering problems. On maps their relaxations are all but tight, which only bounds that
/// converge make use of. A covering with weights chooses for itself, by its gap as a share of all the weight.
pub(crate) fn for_coverings(options: &Options) -> Options {
    options.clone().bound(Bound::Sparse)
}
