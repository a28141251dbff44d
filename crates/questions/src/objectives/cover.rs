//! Maximal covering (Church and ReVelle, 1974): one solve, in which a client pays its demand if no site is near.

use model::Site;

use super::ladder::Ladder;
use super::shorten::{fill, offer_shortened};
use super::shrunk::Shrunk;
use crate::covering::greedy;
use crate::covering::reduced::{Aim, counted};
use crate::error::Result;
use crate::run::Run;
use crate::setting::Setting;

/// What holds for every count.
#[derive(Default)]
pub(crate) struct Cover {
    /// With the greedy order of its sites.
    shrunk: Option<(Shrunk, Vec<Site>)>,
    ladder: Ladder,
}

impl Cover {
    pub(crate) fn search(&mut self, setting: &Setting, run: &mut Run) -> Result<()> {
        let aim = Aim::LeastWeight(setting.most());
        if self.shrunk.is_none() {
            self.shrunk = Shrunk::within_limit(setting, run, aim)?.map(|shrunk| {
                let order = greedy::order(&shrunk.reduced, 0);
                (shrunk, order)
            });
        }
        let mut open: Vec<Site> = setting.instance.restrictions().open.iter().copied().collect();
        if let Some((shrunk, order)) = &self.shrunk {
            let start = shrunk.start(order, setting.most() - setting.forced());
            run.offset = Some(0);
            let instance = counted(setting, &shrunk.instance, aim)?;
            let found = self.ladder.solve(run, &instance, shrunk.statement(0), Some(start))?;
            run.raise(setting, found.bound);
            open = found.plan.map_or(open, |plan| shrunk.reduced.open(setting, &plan));
        }
        run.offer(setting, fill(setting, open, setting.most()));
        offer_shortened(setting, run, &setting.limits);
        Ok(())
    }
}
