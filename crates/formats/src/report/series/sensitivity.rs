//! A sensitivity analysis for people, as JSON and as CSV. Fields may be added, and are never changed or removed.

use bnb::Status;
use model::Amount;
use questions::{Sensitivity, SiteChoice};
use serde::Serialize;

use crate::report::layout::{Cell, Exact, Table, brief, json_line, labels};
use crate::report::phrases::{aligned, search};
use crate::report::restrictions::StatedRestrictions;
use crate::report::solved::Report;
use crate::report::summary::plan_rows;
use crate::report::travel::{Asked, Travel};

/// Of the open sites, and of the closed ones, a summary shows so many: those whose choice turns first.
const MOST_ROWS: usize = 30;

#[derive(Serialize)]
struct Analysed {
    format: &'static str,
    version: u32,
    status: String,
    question: Asked,
    #[serde(skip_serializing_if = "Option::is_none")]
    restrictions: Option<StatedRestrictions>,
    objective: Option<Exact>,
    lower_bound: Option<Exact>,
    tolerance: Exact,
    open: Option<Vec<String>>,
    #[serde(flatten)]
    travel: Travel,
    sites: Vec<Choice>,
    reason: Option<String>,
    nodes: u64,
    seconds: f64,
}

#[derive(Serialize)]
struct Choice {
    site: String,
    open: bool,
    opening_cost: Exact,
    extra_cost: Option<Exact>,
    least_extra_cost: Option<Exact>,
    break_even_opening_cost: Option<Exact>,
    nearest_break_even: Option<Exact>,
    proved: bool,
}

pub(super) fn json(found: &Sensitivity) -> String {
    let (instance, best) = (found.best.instance(), &found.best);
    let choice = |choice: &SiteChoice| Choice {
        site: instance.site_label(choice.site).into_owned(),
        open: choice.open,
        opening_cost: Exact(instance.stated_opening_cost(choice.site)),
        extra_cost: choice.extra_cost.map(Exact),
        least_extra_cost: choice.least_extra_cost.map(Exact),
        break_even_opening_cost: choice.break_even_opening_cost.map(Exact),
        nearest_break_even: choice.nearest_break_even.map(Exact),
        proved: choice.proved,
    };
    json_line(&Analysed {
        format: "tupik-sensitivity",
        version: 1,
        status: found.status.to_string(),
        question: Asked::new(best.question()),
        restrictions: StatedRestrictions::of_rules(instance),
        objective: best.objective.map(Exact),
        lower_bound: best.lower_bound.map(Exact),
        tolerance: Exact(best.tolerance),
        open: best.plan.as_ref().map(|plan| labels(instance, &plan.open)),
        travel: Travel::new(instance, best.plan.as_ref()),
        sites: found.sites.iter().map(choice).collect(),
        reason: best.infeasible.as_ref().map(ToString::to_string),
        nodes: found.nodes,
        seconds: found.elapsed.as_secs_f64(),
    })
}

pub(super) fn csv(found: &Sensitivity) -> String {
    let (instance, mut table) = (found.best.instance(), Table::default());
    for choice in &found.sites {
        let name = instance.has_names().then(|| ("site_name", Cell::text(instance.site_name(choice.site))));
        let cells = [
            ("site", Cell::text(instance.site_label(choice.site))),
            ("open", Cell::number(choice.open)),
            ("opening_cost", Cell::number(instance.stated_opening_cost(choice.site))),
            ("extra_cost", Cell::optional(choice.extra_cost)),
            ("least_extra_cost", Cell::optional(choice.least_extra_cost)),
            ("break_even_opening_cost", Cell::optional(choice.break_even_opening_cost)),
            ("nearest_break_even", Cell::optional(choice.nearest_break_even)),
            ("proved", Cell::number(choice.proved)),
        ];
        table.push(cells.into_iter().chain(name));
    }
    table.csv()
}

/// A value that lies between two ends, of which one may be unknown.
fn range(low: Option<Amount>, high: Option<Amount>) -> Cell {
    Cell::number(match (low, high) {
        (None, None) => "no such plan".to_owned(),
        (Some(low), None) => format!("{} or more", brief(low)),
        (None, Some(high)) => format!("{} or less", brief(high)),
        (Some(low), Some(high)) if low == high => brief(low),
        (Some(low), Some(high)) => format!("{} to {}", brief(low), brief(high)),
    })
}

pub(super) fn summary(best: &Report, found: &Sensitivity) -> String {
    let (instance, mut rows) = (best.instance(), plan_rows(best));
    let proved = found.sites.iter().filter(|choice| choice.proved).count();
    if found.status != Status::Optimal && found.best.status == Status::Optimal {
        let limit = found.status.to_string().replace('_', " ");
        rows[0].1 = format!("stopped ({limit}); the best plan is proved optimal, but not every extra cost");
    }
    rows.extend((!found.sites.is_empty()).then(|| ("Proved", format!("{proved} of {} sites", found.sites.len()))));
    rows.push(search(found.nodes, found.elapsed));
    if found.sites.is_empty() {
        return aligned(&rows);
    }

    let extra = |choice: &SiteChoice| choice.extra_cost.map_or(f64::INFINITY, Amount::to_f64);
    let mut choices: Vec<&SiteChoice> = found.sites.iter().collect();
    choices.sort_by(|a, b| extra(a).total_cmp(&extra(b)));
    let first = |open| choices.iter().filter(move |choice| choice.open == open).take(MOST_ROWS);
    let (mut table, mut left_out) = (Table::default(), choices.len());
    for choice in first(true).chain(first(false)) {
        let (nearest, farthest) = (choice.nearest_break_even, choice.break_even_opening_cost);
        let break_even = if choice.open { range(nearest, farthest) } else { range(farthest, nearest) };
        table.push([
            ("Site", Cell::text(instance.site_name(choice.site))),
            ("Choice", Cell::text(if choice.open { "open" } else { "closed" })),
            ("The opposite costs extra", range(choice.least_extra_cost, choice.extra_cost)),
            ("Opening cost", Cell::number(brief(instance.stated_opening_cost(choice.site)))),
            ("Break-even", if nearest.is_some() { break_even } else { Cell::Empty }),
        ]);
        left_out -= 1;
    }
    let note = format!("The choice is firmer at {left_out} more. --json and --output have them all.\n");
    format!("{}\n{}{}", aligned(&rows), table.text(), if left_out == 0 { "" } else { &note })
}
