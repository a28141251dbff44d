//! Checking a plan or a certificate. Either brings its own count, so read the instance with
//! [`count_follows`](formats::ReadOptions::count_follows).

use std::io::Read;

use formats::plans::{self, StatedPlan};
use formats::{Loaded, report};
use model::Instance;

use crate::error::Result;
use crate::files::Place;
use crate::host::{Texts, Warn};

const TAKEN_AS_FREE: &str = "the instance has no opening costs, so opening is taken as free; --opening-cost gives one";

/// Whether the check was passed, and what to say of it.
pub type Verdict = (bool, Texts);

pub(crate) fn read_plan(place: &Place, instance: &Instance) -> Result<StatedPlan> {
    Ok(plans::read_plan(&place.read("the plan on standard input")?, instance)?)
}

pub fn verify_plan(loaded: &Loaded, plan: &Place, warn: Warn) -> Result<Verdict> {
    let instance = &loaded.instance;
    if loaded.awaits_count {
        warn(TAKEN_AS_FREE);
    }
    let verdict = read_plan(plan, instance)?.check(instance);
    let (json, summary) = (report::verdict_json(instance, &verdict), report::verdict_summary(instance, &verdict));
    Ok((verdict.is_ok_and(|checked| checked.misstated.is_none()), Texts { json, summary }))
}

pub fn verify_certificate(loaded: &Loaded, certificate: impl Read, warn: Warn) -> Result<Verdict> {
    let instance = &loaded.instance;
    let verdict = check::check(instance, certificate);
    match &verdict {
        Ok(proved) => loaded.confirm_count(&proved.restrictions)?,
        Err(_) if loaded.awaits_count => warn(TAKEN_AS_FREE),
        Err(_) => {}
    }
    let (json, summary) = (report::proof_json(instance, &verdict), report::proof_summary(instance, &verdict));
    Ok((verdict.is_ok(), Texts { json, summary }))
}
