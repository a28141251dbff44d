//! The tables that set plans side by side: the counts of a sweep, opposite choices, and ranked plans.

use formats::report::layout::tidy;
use model::Instance;
use questions::{Answer, Findings, Objective, SiteChoice, Sweep};

use crate::contents::Contents;
use crate::table::{Place, Table};
use crate::words::{conclusion, list, objective_name};

/// The table of what was found beside a single plan, if anything was.
pub(crate) fn alternatives(contents: &Contents) -> Option<Table> {
    match contents.findings {
        Findings::Sweep(sweep) => Some(points(contents, sweep)),
        Findings::Sensitivity(found) if !found.sites.is_empty() => Some(choices(contents.instance(), &found.sites)),
        Findings::Answer(answer) if answer.ranking.len() > 1 => Some(ranks(answer)),
        Findings::Sensitivity(_) | Findings::Answer(_) => None,
    }
}

fn points(contents: &Contents, sweep: &Sweep) -> Table {
    let points = || sweep.points.iter().map(|point| &point.answer);
    let trips = || points().map(|point| point.plan.as_ref()?.trips);
    let mut table = Table::new("Sweep", "The best plan for exactly each number of sites.", None);
    table.numbers("Sites", sweep.points.iter().map(|point| Some(point.sites)));
    table.text("Status", points().map(|point| Some(conclusion(point).headline)));
    table.numbers(objective_name(contents.question()), points().map(|point| point.objective));
    table.numbers("Lower bound", points().map(|point| point.lower_bound));
    table.numbers("Mean trip", trips().map(|trips| Some(tidy(trips?.mean))));
    if let Some(within) = contents.question().within {
        let percent = trips().map(|trips| Some(tidy(100.0 * trips?.share_within?)));
        table.numbers(&format!("% within {within}"), percent);
    }
    table.text("Open sites", points().map(|point| list(contents.instance(), &point.plan.as_ref()?.open)));
    table
}

fn choices(instance: &Instance, choices: &[SiteChoice]) -> Table {
    let note = "The extra cost is that of the best plan with the opposite choice at a site. The choice turns at the \
                break-even opening cost, which is negative if it takes a subsidy. A proved row without an extra cost \
                has no such plan. An unproved row gives a range.";
    let sites = || choices.iter();
    let mut table = Table::new("Sensitivity", note, Some(Place::Site));
    table.text("Site", sites().map(|choice| Some(instance.site_label(choice.site))));
    if instance.has_names() {
        table.text("Name", sites().map(|choice| Some(instance.site_name(choice.site))));
    }
    table.flags("Open", sites().map(|choice| choice.open));
    table.numbers("Extra cost", sites().map(|choice| choice.extra_cost));
    table.numbers("Opening cost", sites().map(|choice| Some(instance.stated_opening_cost(choice.site))));
    table.numbers("Break-even opening cost", sites().map(|choice| choice.break_even_opening_cost));
    table.flags("Proved", sites().map(|choice| choice.proved));
    if sites().any(|choice| !choice.proved) {
        table.numbers("Least extra cost", sites().map(|choice| choice.least_extra_cost));
        table.numbers("Nearest break-even", sites().map(|choice| choice.nearest_break_even));
    }
    table
}

fn ranks(answer: &Answer) -> Table {
    let (instance, question, plans) = (answer.instance(), answer.question(), || answer.ranking.iter());
    let note = "The best plans, each beside the first. Plans that were not found may come before an unproved rank.";
    let extra = if question.objective == Objective::Cost { "Extra cost" } else { "Extra demand beyond" };
    let mut table = Table::new("Ranked plans", note, None);
    table.numbers("Rank", plans().map(|plan| Some(plan.rank)));
    table.numbers(objective_name(question), plans().map(|plan| Some(plan.objective)));
    table.numbers(extra, plans().map(|plan| Some(plan.extra)));
    table.numbers("Sites", plans().map(|plan| Some(plan.open.len())));
    table.flags("Proved", plans().map(|plan| plan.proved));
    table.text("Opens", plans().map(|plan| list(instance, &plan.opens)));
    table.text("Closes", plans().map(|plan| list(instance, &plan.closes)));
    table
}
