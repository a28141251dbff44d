//! The least cost, with or without clients that go unserved.

use super::ladder::Ladder;
use crate::certificate::write::Statement;
use crate::error::Result;
use crate::run::Run;
use crate::setting::Setting;

pub(crate) fn search(setting: &Setting, run: &mut Run, ladder: &mut Ladder) -> Result<()> {
    let start = run.open().map(|open| setting.priced_sites(open));
    run.offset = Some(0);
    let found = ladder.solve(run, &setting.priced, Statement::default(), start)?;
    found.plan.inspect(|plan| run.offer(setting, setting.real_sites(plan)));
    run.raise(setting, found.bound);
    Ok(())
}
