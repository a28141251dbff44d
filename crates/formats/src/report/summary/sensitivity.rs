//! The summary of `sensitivity`.

use bnb::Status;
use model::Amount;
use questions::{Sensitivity, SiteChoice};

use super::solve::{named, plan_rows};
use crate::report::layout::{Cell, Table, rounded};
use crate::report::phrases::{aligned, introduction, search};
use crate::report::solved::Report;
use crate::report::words::{Firmness, Measure, Story, Wording, percent_of, replacement};

/// Of the open sites, and of the closed ones, a summary shows so many: those whose choice turns first.
const MOST_ROWS: usize = 30;

/// The best plan, and a row for each of its closest choices.
pub(crate) fn sensitivity_summary(found: &Sensitivity, wording: &Wording) -> String {
    let mut rows = plan_rows(&Report::of_answer(&found.best).presented(wording, None));
    if found.status != Status::Optimal && found.best.status == Status::Optimal {
        let limit = found.status.to_string().replace('_', " ");
        rows[0].1 = format!("stopped ({limit}); the best plan is proved optimal, but not every extra cost");
    }
    let (proved, all) = (found.sites.iter().filter(|choice| choice.proved).count(), found.sites.len());
    rows.extend((all > 0).then(|| named(("Proved", format!("{proved} of {all} sites")))));
    rows.push(named(search(found.nodes, found.elapsed)));
    let mut parts = vec![introduction(&Story::of_sensitivity(found, wording), wording), aligned(&rows)];
    parts.extend((all > 0).then(|| choice_table(found, wording)));
    parts.join("\n")
}

/// A value that lies between two ends, of which one may be unknown.
fn range(low: Option<Amount>, high: Option<Amount>, show: impl Fn(Amount) -> String) -> Cell {
    Cell::optional(match (low, high) {
        (None, None) => None,
        (Some(low), None) => Some(format!("{} or more", show(low))),
        (None, Some(high)) => Some(format!("{} or less", show(high))),
        (Some(low), Some(high)) if low == high => Some(show(low)),
        (Some(low), Some(high)) => Some(format!("{} to {}", show(low), show(high))),
    })
}

fn choice_table(found: &Sensitivity, wording: &Wording) -> String {
    let (instance, whole) = (found.best.instance(), found.best.objective.map_or(0.0, Amount::to_f64));
    let cost = |amount: Amount| rounded(amount, wording.decimals(Measure::Cost));
    let extra = |choice: &SiteChoice| choice.extra_cost.map_or(f64::INFINITY, Amount::to_f64);
    let mut choices: Vec<&SiteChoice> = found.sites.iter().collect();
    choices.sort_by(|a, b| extra(a).total_cmp(&extra(b)));
    let first = |open| choices.iter().filter(move |choice| choice.open == open).take(MOST_ROWS);
    let (mut table, mut left_out) = (Table::default(), choices.len());
    let extra_name = wording.heading("The opposite adds", Measure::Cost);
    for choice in first(true).chain(first(false)) {
        let (nearest, farthest) = (choice.nearest_break_even, choice.break_even_opening_cost);
        let break_even = if choice.open { range(nearest, farthest, cost) } else { range(farthest, nearest, cost) };
        let percent = range(choice.least_extra_cost, choice.extra_cost, |extra| percent_of(extra.to_f64(), whole));
        let shown_if = |is_shown: bool, cell: Cell| if is_shown { cell } else { Cell::Empty };
        let opening = Cell::number(cost(instance.stated_opening_cost(choice.site)));
        table.push([
            ("Site", Cell::text(instance.site_name(choice.site))),
            ("Open", Cell::text(if choice.open { "yes" } else { "no" })),
            ("Choice", Cell::text(Firmness::of(choice, &found.best).word())),
            (&extra_name, range(choice.least_extra_cost, choice.extra_cost, cost)),
            ("In percent", shown_if(whole != 0.0, percent)),
            ("Opening cost", shown_if(!wording.is_travel(), opening)),
            ("Break-even", shown_if(!wording.is_travel(), break_even)),
            ("The opposite also", Cell::text(replacement(instance, choice))),
        ]);
        left_out -= 1;
    }
    let note = format!("The choice is firmer at {left_out} more. --json and --output have them all.\n");
    table.without_empty_columns().text() + if left_out == 0 { "" } else { &note }
}
