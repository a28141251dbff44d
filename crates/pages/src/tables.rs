//! The tables that set plans side by side: the counts of a sweep, opposite choices, and ranked plans.

use bnb::Outcome;
use formats::report::layout::tidy;
use model::{Instance, Plan};
use questions::SiteChoice;

use crate::contents::{Contents, Found, Solved};
use crate::finding::Finding;
use crate::table::{Place, Table};
use crate::words::{list, objective_name, verdict};

/// The table of what was found beside a single plan, if anything was.
pub(crate) fn alternatives(contents: &Contents, findings: &[Finding]) -> Option<Table> {
    match contents.found {
        Found::Sweep(_) => Some(points(contents, findings)),
        Found::Sensitivity(found) if !found.sites.is_empty() => Some(choices(contents.instance, &found.sites)),
        Found::Plan { solved: Solved::Outcome(outcome), .. } if outcome.plans.len() > 1 => {
            Some(ranks(contents.instance, outcome))
        }
        Found::Sensitivity(_) | Found::Plan { .. } => None,
    }
}

fn points(contents: &Contents, findings: &[Finding]) -> Table {
    let points = || findings.iter();
    let trips = || points().map(|point| point.plan.as_ref()?.trips);
    let mut table = Table::new("Sweep", "The best plan for exactly each number of sites.", None);
    table.numbers("Sites", points().map(|point| point.count));
    table.text("Status", points().map(|point| Some(verdict(point).headline)));
    table.numbers(objective_name(contents.question), points().map(|point| point.objective));
    table.numbers("Lower bound", points().map(|point| point.lower_bound));
    table.numbers("Mean trip", trips().map(|trips| Some(tidy(trips?.mean))));
    if let Some(within) = contents.question.within {
        let percent = trips().map(|trips| Some(tidy(100.0 * trips?.share_within?)));
        table.numbers(&format!("% within {within}"), percent);
    }
    table.text("Open sites", points().map(|point| list(contents.instance, &point.plan.as_ref()?.open)));
    table
}

fn choices(instance: &Instance, choices: &[SiteChoice]) -> Table {
    let note = "The extra cost is that of the best plan with the opposite choice at a site. The choice turns at the \
                break-even opening cost, which is negative if it takes a subsidy. A proved row without an extra cost \
                has no such plan. An unproved row gives a range.";
    let sites = || choices.iter();
    let mut table = Table::new("Sensitivity", note, Some(Place::Site));
    table.text("Site", sites().map(|choice| Some(instance.site_label(choice.site))));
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

fn ranks(instance: &Instance, outcome: &Outcome) -> Table {
    let (plans, best) = (|| outcome.plans.iter(), &outcome.plans[0]);
    let only_in = |one: &Plan, other: &Plan| {
        list(instance, one.open().iter().filter(|site| other.open().binary_search(site).is_err()))
    };
    let note = "The cheapest plans, each beside the best. Plans that were not found may come before an unproved rank.";
    let mut table = Table::new("Ranked plans", note, None);
    table.numbers("Rank", (1..=outcome.plans.len()).map(Some));
    table.numbers("Total cost", plans().map(|plan| Some(instance.amount(plan.cost()))));
    table.numbers("Extra cost", plans().map(|plan| Some(instance.amount(plan.cost() - best.cost()))));
    table.numbers("Sites", plans().map(|plan| Some(plan.open().len())));
    table.flags("Proved", (0..outcome.plans.len()).map(|place| place < outcome.proved_ranks));
    table.text("Opens", plans().map(|plan| only_in(plan, best)));
    table.text("Closes", plans().map(|plan| only_in(best, plan)));
    table
}
