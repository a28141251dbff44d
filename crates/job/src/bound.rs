//! The paper's two stages alone.

use formats::report::{bound_json, bound_summary};
use model::{Infeasible, Instance};

use crate::host::{Texts, Warn};

pub fn bound(instance: &Instance, warn: Warn) -> Result<Texts, Infeasible> {
    if instance.open_counts() != (0..=usize::MAX) {
        warn("the paper's two stages ignore the limits on the number of sites; the bound still holds");
    }
    let (found, q_bound) = (::bound::dead_end(instance)?, ::bound::q_bound(instance, None));
    Ok(Texts { json: bound_json(instance, &found, q_bound), summary: bound_summary(instance, &found, q_bound) })
}
