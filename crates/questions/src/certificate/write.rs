//! Writing a certificate while the search runs.

use std::io::Write;

use bnb::SolveError;
use model::Site;

use super::wire::{MAGIC, PieceWriter, put, put_list};
use crate::covering::reduced::Step;
use crate::covering::rows::Need;
use crate::error::Result;
use crate::setting::{Score, Setting};

/// What the verifier needs to build the instance of a proof.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Statement<'a> {
    /// The count of sites, or the trip, that is tried.
    pub(crate) tried: Score,
    pub(crate) needs: &'a [Need],
    pub(crate) steps: &'a [Step],
}

pub(crate) struct Certificate<'a>(pub(crate) Box<dyn Write + Send + 'a>);

impl Certificate<'_> {
    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        Ok(self.0.write_all(bytes).and_then(|()| self.0.flush()).map_err(SolveError::Certificate)?)
    }

    pub(crate) fn header(&mut self, setting: &Setting) -> Result<()> {
        let (instance, question, mut out) = (&setting.instance, setting.question.essence(), MAGIC.to_vec());
        for number in [instance.site_count(), instance.client_count(), question.objective as usize] {
            put(&mut out, number as i128);
        }
        for number in [question.within, question.share, question.unserved_cost] {
            put_list(&mut out, number.iter().map(|number| number.digits()).flat_map(|(a, b)| [a.into(), b.into()]));
        }
        let restrictions = instance.restrictions();
        for sites in [&restrictions.open, &restrictions.closed] {
            put_list(&mut out, sites.iter().map(position));
        }
        for count in [restrictions.min_sites, restrictions.max_sites] {
            put(&mut out, count.map_or(-1, |count| count as i128));
        }
        self.send(&out)
    }

    /// Begins a proof. The solver's certificate goes to the writer that it returns.
    pub(crate) fn begin(&mut self, statement: Statement) -> Result<impl Write + Send + '_> {
        let mut out = Vec::new();
        put(&mut out, 1);
        put(&mut out, statement.tried);
        let code = |need: &Need| match need {
            Need::Near(client) => 2 * client.index() as i128,
            Need::Link(client) => 2 * client.index() as i128 + 1,
        };
        put_list(&mut out, statement.needs.iter().map(code));
        put(&mut out, statement.steps.len() as i128);
        for step in statement.steps {
            let numbers = match *step {
                Step::Drop { row } => [0, row, 0],
                Step::Merge { row, into } => [1, row, into],
                Step::Replace { site, by } => [2, site.index(), by.index()],
            };
            numbers.into_iter().for_each(|number| put(&mut out, number as i128));
        }
        self.send(&out)?;
        Ok(PieceWriter(&mut self.0))
    }

    /// Ends a proof, which either counts or is withdrawn.
    pub(crate) fn end(&mut self, counts: bool) -> Result<()> {
        let mut out = Vec::new();
        put(&mut out, 0);
        put(&mut out, counts.into());
        self.send(&out)
    }

    pub(crate) fn claim(&mut self, plan: Option<&[Site]>, bound: Option<Score>) -> Result<()> {
        let mut out = Vec::new();
        put(&mut out, 0);
        put(&mut out, plan.is_some().into());
        plan.inspect(|open| put_list(&mut out, open.iter().map(position)));
        put_list(&mut out, bound);
        self.send(&out)
    }
}

fn position(site: &Site) -> i128 {
    site.index() as i128
}
