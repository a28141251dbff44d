//! The results of all kinds of solve in one shape, each plan checked against the instance before it is shown.

use std::io;

use bnb::{Outcome, Status};
use formats::report::Report;
use model::{Amount, Site};
use questions::{Answer, Service};

use crate::contents::{Contents, Found, Solved};

/// One solve's best plan, and what is proved about it.
pub(crate) struct Finding {
    /// In a sweep: the number of sites that was asked for.
    pub(crate) count: Option<usize>,
    pub(crate) status: Status,
    pub(crate) plan: Option<Service>,
    pub(crate) objective: Option<Amount>,
    pub(crate) lower_bound: Option<Amount>,
    pub(crate) gap: Option<f64>,
    pub(crate) tolerance: f64,
    /// Why there is no plan, if that is proved.
    pub(crate) reason: Option<String>,
}

/// One finding for each count of a sweep, and otherwise just one.
pub(crate) fn findings(contents: &Contents) -> io::Result<Vec<Finding>> {
    check_fit(contents)?;
    match contents.found {
        Found::Plan { solved: Solved::Outcome(outcome), .. } => Ok(vec![of_outcome(contents, outcome)?]),
        Found::Plan { solved: Solved::Answer(answer), .. } => Ok(vec![of_answer(contents, answer, None)?]),
        Found::Sensitivity(sensitivity) => Ok(vec![of_answer(contents, &sensitivity.best, None)?]),
        Found::Sweep(sweep) => {
            sweep.points.iter().map(|point| of_answer(contents, &point.answer, Some(point.sites))).collect()
        }
    }
}

/// A comparison or a sensitivity must speak of this instance's sites and clients.
fn check_fit(contents: &Contents) -> io::Result<()> {
    let (sites, clients) = (contents.instance.site_count(), contents.instance.client_count());
    let fits = match contents.found {
        Found::Plan { comparison: Some(comparison), .. } => {
            let mut named = comparison.today.open.iter().chain(&comparison.opens);
            comparison.today.assignment.len() == clients && named.all(|site| site.index() < sites)
        }
        Found::Sensitivity(sensitivity) => sensitivity.sites.is_empty() || sensitivity.sites.len() == sites,
        Found::Plan { .. } | Found::Sweep(_) => true,
    };
    if fits { Ok(()) } else { Err(withheld("it belongs to another instance")) }
}

fn of_outcome(contents: &Contents, outcome: &Outcome) -> io::Result<Finding> {
    let instance = contents.instance;
    let _audited = Report::new(instance, outcome).map_err(io::Error::other)?;
    let objective = outcome.best().map(|plan| instance.amount(plan.cost()));
    Ok(Finding {
        count: None,
        // A limit may strike after the best plan is proved, while its runners-up are sought.
        status: if outcome.proved_ranks > 0 { Status::Optimal } else { outcome.status },
        plan: outcome.best().map(|plan| audit(contents, plan.open(), objective)).transpose()?,
        objective,
        lower_bound: outcome.lower_bound.map(|bound| instance.amount(bound)),
        gap: outcome.gap(),
        tolerance: instance.amount(instance.tolerance()).to_f64(),
        reason: outcome.infeasible.as_ref().map(ToString::to_string),
    })
}

fn of_answer(contents: &Contents, answer: &Answer, count: Option<usize>) -> io::Result<Finding> {
    Ok(Finding {
        count,
        status: answer.status,
        plan: answer.plan.as_ref().map(|plan| audit(contents, &plan.open, answer.objective)).transpose()?,
        objective: answer.objective,
        lower_bound: answer.lower_bound,
        gap: answer.gap,
        tolerance: answer.tolerance,
        reason: answer.infeasible.as_ref().map(ToString::to_string),
    })
}

/// Works out from the instance how these sites serve the clients, and that they have the stated objective.
fn audit(contents: &Contents, open: &[Site], stated: Option<Amount>) -> io::Result<Service> {
    let (service, objective) = questions::evaluate(contents.instance, contents.question, open).map_err(withheld)?;
    let [objective, stated] = [objective, stated].map(|amount| amount.map_or("none".to_owned(), |it| it.to_string()));
    if objective == stated { Ok(service) } else { Err(withheld(format!("its objective is {objective}, not {stated}"))) }
}

fn withheld(reason: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("the plan failed its last check against the input, and is withheld: {reason}"))
}
