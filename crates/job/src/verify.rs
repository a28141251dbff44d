//! Checking a plan or a certificate. Either brings its own count, so read the instance with
//! [`count_follows`](formats::ReadOptions::count_follows). Either says which question it answers, unless one is asked.

use std::io::Read;

use formats::Loaded;
use formats::plans::{self, StatedPlan};
use formats::report::{self, Proof};
use model::Instance;
use questions::{Objective, Question};

use crate::checking::all_threads;
use crate::error::Result;
use crate::files::Place;
use crate::host::{Texts, Warn};

const TAKEN_AS_FREE: &str = "the instance has no opening costs, so opening is taken as free; --opening-cost gives one";

/// Whether the check was passed, and what to say of it.
pub type Verdict = (bool, Texts);

pub(crate) fn read_plan(place: &Place, instance: &Instance) -> Result<StatedPlan> {
    Ok(plans::read_plan(&place.read("the plan on standard input")?, instance)?)
}

pub fn verify_plan(loaded: &Loaded, asked: Option<Question>, plan: &Place, warn: Warn) -> Result<Verdict> {
    asked.as_ref().map(Question::validate).transpose()?;
    let stated = read_plan(plan, &loaded.instance)?;
    let question = asked.unwrap_or(stated.question());
    if loaded.awaits_count && question.objective == Objective::Cost {
        warn(TAKEN_AS_FREE);
    }
    let verdict = report::Verdict::new(&loaded.instance, question, &stated);
    Ok((verdict.is_valid(), Texts { json: verdict.json(), summary: verdict.summary() }))
}

/// On all threads, unless their number is given.
pub fn verify_certificate(
    loaded: &Loaded,
    asked: Option<Question>,
    certificate: impl Read,
    threads: Option<usize>,
    warn: Warn,
) -> Result<Verdict> {
    asked.as_ref().map(Question::validate).transpose()?;
    let threads = threads.unwrap_or_else(all_threads);
    bnb::Options::new().threads(threads).validate()?;
    let (instance, (is_of_question, certificate)) = (&loaded.instance, questions::recognise(certificate));
    let verdict = if is_of_question || asked.is_some_and(|asked| !asked.is_plain()) {
        questions::verify_on(threads, instance, asked.as_ref(), certificate)
            .map(Proof::from)
            .map_err(|cause| cause.to_string())
    } else {
        check::Checker::new(instance)
            .threads(threads)
            .check(certificate)
            .map(|proved| Proof::plain(instance, proved))
            .map_err(|cause| cause.to_string())
    };
    match &verdict {
        Ok(proof) if proof.question.objective == Objective::Cost => loaded.confirm_count(&proof.restrictions)?,
        Err(_) if loaded.awaits_count && asked.is_none_or(|asked| asked.objective == Objective::Cost) => {
            warn(TAKEN_AS_FREE)
        }
        _ => {}
    }
    let (json, summary) = (report::proof_json(instance, &verdict), report::proof_summary(instance, &verdict));
    Ok((verdict.is_ok(), Texts { json, summary }))
}
