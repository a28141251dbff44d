//! A plan, its trips and what it changes, each in a few named values.

use formats::report::layout::tidy;
use model::Total;
use questions::{Answer, Objective, Service};
use serde::Serialize;

use crate::contents::Contents;
use crate::words::{list, objective_name};

/// How a value is to be shown.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    Number,
    /// A fraction, to be shown as a percentage.
    Share,
    Text,
}

/// One named value. A number is held as its digits.
#[derive(Serialize)]
pub(crate) struct Fact {
    pub(crate) name: String,
    pub(crate) kind: Kind,
    pub(crate) value: String,
}

#[derive(Default, Serialize)]
pub(crate) struct Facts(pub(crate) Vec<Fact>);

impl Facts {
    /// Adds a fact, unless it has no value.
    pub(crate) fn add(&mut self, name: &str, kind: Kind, value: Option<impl ToString>) {
        self.0.extend(value.map(|value| Fact { name: name.to_owned(), kind, value: value.to_string() }));
    }

    fn number(&mut self, name: &str, value: Option<impl ToString>) {
        self.add(name, Kind::Number, value);
    }
}

/// The objective, its bound and its parts.
pub(crate) fn answer(contents: &Contents, answer: &Answer) -> Facts {
    let (instance, question, mut facts) = (contents.instance(), contents.question(), Facts::default());
    facts.number(objective_name(question), answer.objective);
    facts.number("Lower bound", answer.lower_bound);
    facts.add("Gap", Kind::Share, answer.gap.filter(|&gap| gap > 0.0 && question.objective != Objective::Cover));
    facts.number("Tolerance from rounding", Some(tidy(answer.tolerance.to_f64())).filter(|&tolerance| tolerance > 0.0));
    let Some(plan) = &answer.plan else { return facts };
    facts.number("Open sites", Some(plan.open.len()));
    let opening: Total = plan.open.iter().map(|&site| Total::from(instance.opening_cost(site))).sum();
    if question.objective == Objective::Cost && opening != 0 {
        let links = plan.assignment.flows().filter_map(|flow| instance.cost(flow.site, flow.client));
        facts.number("Opening cost", Some(instance.amount(opening)));
        facts.number("Serving cost", Some(instance.amount(links.map(Total::from).sum::<Total>())));
    }
    if question.unserved_cost.is_some() || !plan.unserved.is_empty() {
        facts.number("Unserved clients", Some(plan.unserved.len()));
        facts.number("Unserved demand", Some(plan.unserved_demand));
    }
    facts
}

/// How far the demand travels.
pub(crate) fn trips(contents: &Contents, plan: &Service) -> Facts {
    let mut facts = Facts::default();
    facts.number("Mean trip", plan.trips.map(|trips| tidy(trips.mean)));
    facts.number("Median trip", plan.trips.map(|trips| trips.median.amount()));
    facts.number("90% travel at most", plan.trips.map(|trips| trips.p90.amount()));
    facts.number("Longest trip", plan.trips.map(|trips| trips.longest.amount()));
    if let Some(within) = contents.question().within {
        let share = plan.trips.and_then(|trips| trips.share_within);
        facts.add(&format!("Demand within {within}"), Kind::Share, share.map(tidy));
        facts.number(&format!("Clients beyond {within}"), Some(plan.beyond.len()));
    }
    facts
}

/// What changes from today's sites. Empty without a comparison.
pub(crate) fn changes(contents: &Contents) -> Facts {
    let mut facts = Facts::default();
    let Some(comparison) = contents.comparison() else { return facts };
    let (today, name) = (&comparison.today, format!("{} today", objective_name(contents.question())));
    match comparison.today_objective {
        Some(objective) => facts.number(&name, Some(objective)),
        None => facts.add(&name, Kind::Text, Some("none: today's sites cannot serve every client")),
    }
    facts.number("Saved", comparison.saved);
    let both = comparison.saved.zip(comparison.today_objective).filter(|(_, today)| today.to_f64() > 0.0);
    facts.add("Share saved", Kind::Share, both.map(|(saved, today)| tidy(saved.to_f64() / today.to_f64())));
    facts.number("Open sites today", Some(today.open.len()));
    facts.number("Mean trip today", today.trips.map(|trips| tidy(trips.mean)));
    facts.number("Longest trip today", today.trips.map(|trips| trips.longest.amount()));
    facts.add("Demand within the limit today", Kind::Share, today.trips.and_then(|trips| trips.share_within).map(tidy));
    facts.number("Clients who travel less", Some(comparison.nearer.len()));
    facts.number("Demand that travels less", Some(comparison.nearer_demand));
    facts.number("Clients who travel further", Some(comparison.further.len()));
    facts.number("Demand that travels further", Some(comparison.further_demand));
    facts.add("Opens", Kind::Text, list(contents.instance(), &comparison.opens));
    facts.add("Closes", Kind::Text, list(contents.instance(), &comparison.closes));
    facts
}
