//! A sensitivity analysis as JSON and as CSV. Fields may be added, and are never changed or removed.

use questions::{Sensitivity, SiteChoice};
use serde::Serialize;

use crate::report::layout::{Cell, Exact, Table, json_line, labels};
use crate::report::restrictions::StatedRestrictions;
use crate::report::travel::{Asked, Travel};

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
