//! A covering problem made ready for the solver.

use model::{Instance, Site, Total};

use crate::certificate::write::Statement;
use crate::covering::dominance;
use crate::covering::reduced::{Aim, Reduced, Step};
use crate::covering::rows::{Covering, Need};
use crate::error::{Error, Result};
use crate::run::Run;
use crate::setting::{Score, Setting};

pub(crate) struct Shrunk {
    needs: Vec<Need>,
    steps: Vec<Step>,
    pub(super) reduced: Reduced,
    /// Without a limit on the count.
    pub(super) instance: Instance,
}

impl Shrunk {
    pub(super) fn new(setting: &Setting, run: &mut Run, covering: Covering, aim: Aim) -> Result<Self> {
        let steps = dominance::steps(&covering, setting.instance.site_count(), || run.is_stopped());
        let reduced = Reduced::new(setting, &covering, &steps);
        let reduced = reduced.map_err(|step| Error::Bug(format!("a reduction does not hold: {step:?}")))?;
        // On a map, a gap that is wide beside the demand left out is still slight beside all of it, and closes
        // in a few nodes whose bounds converge. One that is wide even so takes the dense path's many quick nodes.
        run.stake =
            reduced.rows.iter().filter_map(|row| row.weight).map(Total::from).reduce(|sum, weight| sum + weight);
        Ok(Self { instance: reduced.instance(aim)?, needs: covering.needs, steps, reduced })
    }

    /// That of `Cover` or `Sites`. `None` if stopped.
    pub(super) fn within_limit(setting: &Setting, run: &mut Run, aim: Aim) -> Result<Option<Self>> {
        let covering = Covering::within_limit(setting, || run.is_stopped())?;
        covering.map(|covering| Self::new(setting, run, covering, aim)).transpose()
    }

    pub(super) fn statement(&self, tried: Score) -> Statement<'_> {
        Statement { tried, needs: &self.needs, steps: &self.steps }
    }

    /// The sites of the instance that open with the first `count` of these places.
    pub(super) fn start(&self, places: &[Site], count: usize) -> Vec<Site> {
        places.iter().copied().take(count).chain([Site::new(self.reduced.sites.len())]).collect()
    }
}
