//! The figures of a plan, each beside today's.

use model::{Amount, Decimal, Total, Unit};
use questions::{Answer, Objective, Service};

use super::coverage::share;
use super::firmness::percent_of;
use super::shift::Shift;
use super::wording::{Measure, Wording};
use crate::report::breakdown::Breakdown;
use crate::report::layout::{as_amount, difference, rounded, tidy};

/// One named number.
#[derive(Clone, Debug)]
pub struct Figure {
    /// What it is called in every form of report.
    pub name: String,
    /// What it measures.
    pub measure: Measure,
    /// Its value in the best plan.
    pub plan: Option<Amount>,
    /// Its value with today's sites.
    pub today: Option<Amount>,
    /// Whether today has such a figure at all. How many travel further, say, is a figure of the change.
    pub is_of_both: bool,
}

impl Figure {
    /// One of its values for the eye, with its unit.
    pub fn say(&self, value: Amount, wording: &Wording) -> String {
        if self.measure == Measure::Share { share(value.to_f64()) } else { wording.say(value, self.measure) }
    }

    /// How the plan differs from today, in words, since a sign does not say which way.
    pub fn change(&self, wording: &Wording) -> Option<String> {
        let (today, plan) = self.today.zip(self.plan)?;
        Some(more_or_less(today, plan, self.measure, wording).unwrap_or("the same".to_owned()))
    }
}

/// "12 km (4.1%) less", unless the two are equal.
pub fn more_or_less(before: Amount, after: Amount, measure: Measure, wording: &Wording) -> Option<String> {
    let rises = Some(difference(after, before).to_f64()).filter(|&rise| rise != 0.0)? > 0.0;
    let size = if rises { difference(after, before) } else { difference(before, after) };
    let size = match measure {
        Measure::Share => format!("{} points", rounded(as_amount(tidy(100.0 * size.to_f64())), 1)),
        _ if measure == Measure::Count || before.to_f64() <= 0.0 => wording.say(size, measure),
        _ => format!("{} ({})", wording.say(size, measure), percent_of(size.to_f64(), before.to_f64())),
    };
    Some(format!(
        "{size} {}",
        if rises {
            "more"
        } else if measure == Measure::Count {
            "fewer"
        } else {
            "less"
        }
    ))
}

/// What the share of the demand within a limit is called.
pub fn within_name(limit: Decimal, wording: &Wording) -> String {
    format!("Within {}", wording.limit(limit))
}

/// The figures of the best plan, the most telling first. There are none without a plan.
pub fn figures(answer: &Answer, wording: &Wording) -> Vec<Figure> {
    let Some(plan) = &answer.plan else { return Vec::new() };
    let (instance, question, comparison) = (answer.instance(), answer.question(), answer.comparison.as_ref());
    let today = comparison.map(|comparison| &comparison.today);
    let figure = |name: &str, measure, value: &dyn Fn(&Service) -> Option<Amount>| Figure {
        name: name.to_owned(),
        measure,
        plan: value(plan),
        today: today.and_then(value),
        is_of_both: true,
    };
    let count = |count: usize| Some(Unit::new(0).amount(count as Total));
    let within = question.within.map(|within| {
        let reached = |it: &Service| Some(as_amount(it.trips.and_then(|trips| trips.share_within).unwrap_or(0.0)));
        figure(&within_name(within, wording), Measure::Share, &reached)
    });
    let objective = Figure {
        name: wording.objective_name(question),
        measure: Measure::of_objective(question),
        plan: answer.objective,
        today: comparison.and_then(|comparison| comparison.today_objective),
        is_of_both: true,
    };
    let mut figures = Vec::new();
    match question.objective {
        Objective::Cover => figures.extend(within.into_iter().chain([objective])),
        Objective::Cost => {
            // The parts of a total that does not exist would pass for a cheap plan.
            let has_total = objective.today.is_some();
            let (parts, parts_today) = (Breakdown::new(answer, plan), today.map(|today| Breakdown::new(answer, today)));
            let part = |name: &str, value: &dyn Fn(&Breakdown) -> Amount| Figure {
                name: name.to_owned(),
                measure: Measure::Cost,
                plan: Some(value(&parts)),
                today: parts_today.as_ref().filter(|_| has_total).map(value),
                is_of_both: true,
            };
            figures.push(objective);
            if !wording.is_opening_free() {
                figures.push(part("Opening cost", &|it| instance.amount(it.opening)));
            }
            if !wording.is_opening_free() || question.unserved_cost.is_some() {
                figures.push(part(wording.serving_name(), &|it| instance.amount(it.serving)));
            }
            figures.extend(question.unserved_cost.map(|_| part("Penalty", &|it| it.penalty)));
            figures.extend(within);
        }
        Objective::Center => figures.extend([objective].into_iter().chain(within)),
        _ => figures.extend(within),
    }
    figures.push(figure("Open sites", Measure::Count, &|it| count(it.open.len())));
    figures.push(figure("Mean trip", Measure::Trip, &|it| Some(as_amount(tidy(it.trips?.mean)))));
    figures.push(figure("Half travel at most", Measure::Trip, &|it| Some(it.trips?.median.amount())));
    figures.push(figure("90% travel at most", Measure::Trip, &|it| Some(it.trips?.p90.amount())));
    if question.objective != Objective::Center {
        figures.push(figure("Longest trip", Measure::Trip, &|it| Some(it.trips?.longest.amount())));
    }
    if instance.capacities().is_some() {
        let full = |it: &Service| count(it.loads.iter().filter(|load| load.is_full).count());
        figures.push(figure("Full sites", Measure::Count, &full));
    }
    let leaves_out = [plan].into_iter().chain(today).any(|it| !it.unserved_shares.is_empty());
    if question.unserved_cost.is_some() || (leaves_out && question.objective != Objective::Cover) {
        figures.push(figure("Unserved demand", Measure::Demand, &|it| Some(it.unserved_demand)));
    }
    if let Some(comparison) = comparison {
        for shift in Shift::ALL {
            let (name, plan) =
                (format!("Demand that {}", shift.words()), Some(shift.demand(instance, comparison, plan)));
            if plan.is_some_and(|demand| demand.to_f64() > 0.0) {
                figures.push(Figure { name, measure: Measure::Demand, plan, today: None, is_of_both: false });
            }
        }
    }
    figures.retain(|figure| figure.plan.or(figure.today).is_some());
    figures
}
