//! Checking a plan or a certificate. Either brings its own count, so read the instance with
//! [`count_follows`](formats::ReadOptions::count_follows). Either says which question it answers, unless one is asked.

use std::io::Read;

use check::{Checker, Verified};
use formats::Loaded;
use formats::plans::{self, StatedPlan};
use formats::report::{PlanCheck, proof_json, proof_summary, question_of};
use model::Instance;
use questions::{Objective, Question};

use crate::checking::all_threads;
use crate::error::Result;
use crate::files::Place;
use crate::host::{Texts, Warn};

const TAKEN_AS_FREE: &str = "the instance has no opening costs, so opening is taken as free; --opening-cost gives one";

/// The result of checking a plan or a certificate.
pub struct Verification {
    /// Whether it has passed.
    pub is_valid: bool,
    /// What holds, or what is wrong.
    pub texts: Texts,
}

/// How a certificate is to be checked.
#[derive(Clone, Copy, Debug, Default)]
pub struct Checking {
    /// The question that it must answer, if any.
    pub asked: Option<Question>,
    /// The number of threads. By default all.
    pub threads: Option<usize>,
    /// Whether to check slowly, from single costs alone.
    pub is_plain: bool,
}

impl Checking {
    /// Reads a certificate to its end. The outer error is that of the settings, and the inner one the rejection.
    pub fn check(&self, instance: &Instance, certificate: impl Read) -> Result<std::result::Result<Verified, String>> {
        self.asked.as_ref().map(Question::validate).transpose()?;
        let threads = self.threads.unwrap_or_else(all_threads);
        bnb::Options::new().threads(threads).validate()?;
        Ok(match Checker::new(instance).threads(threads).plain(self.is_plain).verify(certificate) {
            Ok(proved) if self.asked.is_none_or(|asked| asked.essence() == question_of(&proved).essence()) => {
                Ok(proved)
            }
            Ok(proved) => {
                Err(format!("the certificate answers another question, with the objective {}", question_of(&proved)))
            }
            Err(rejection) => Err(rejection.to_string()),
        })
    }
}

/// Reads a plan that a user has stored.
pub(crate) fn read_plan(place: &Place, instance: &Instance) -> Result<StatedPlan> {
    Ok(plans::read_plan(&place.read("the plan on standard input")?, instance)?)
}

/// Checks that a plan keeps every restriction, and has the objective that it states.
pub fn verify_plan(loaded: &Loaded, asked: Option<Question>, plan: &Place, warn: Warn) -> Result<Verification> {
    asked.as_ref().map(Question::validate).transpose()?;
    let stated = read_plan(plan, &loaded.instance)?;
    let question = asked.unwrap_or(stated.question());
    if loaded.awaits_count && question.objective == Objective::Cost {
        warn(TAKEN_AS_FREE);
    }
    if stated.states_capacities() && loaded.instance.capacities().is_none() {
        warn("the plan was made under capacities, but its loads are not checked without --capacities");
    }
    let check = PlanCheck::new(&loaded.instance, question, &stated);
    Ok(Verification { is_valid: check.is_valid(), texts: Texts { json: check.json(), summary: check.summary() } })
}

/// Checks a certificate, and says what it proves.
pub fn verify_certificate(
    loaded: &Loaded,
    certificate: impl Read,
    checking: Checking,
    warn: Warn,
) -> Result<Verification> {
    let instance = &loaded.instance;
    let checked = checking.check(instance, certificate)?;
    match &checked {
        Ok(proved) if question_of(proved).objective == Objective::Cost => loaded.confirm_count(&proved.restrictions)?,
        Err(_) if loaded.awaits_count && checking.asked.is_none_or(|asked| asked.objective == Objective::Cost) => {
            warn(TAKEN_AS_FREE)
        }
        _ => {}
    }
    let texts = Texts { json: proof_json(instance, &checked), summary: proof_summary(instance, &checked) };
    Ok(Verification { is_valid: checked.is_ok(), texts })
}
