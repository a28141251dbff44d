//! The table of open sites.

use model::{Amount, Total};
use questions::{Objective, Service};

use crate::report::breakdown::{Breakdown, Work};
use crate::report::layout::{Cell, Table, as_amount, in_column, rounded, tidy};
use crate::report::phrases::MOST_NAMES;
use crate::report::solved::Report;
use crate::report::words::{FULLNESS, Measure, SAVING, fullness, share};

/// More open sites than this do not fit a screen: the largest are shown, and the rest summed.
const MOST_ROWS: usize = 50;

/// What one row says: of a site, of several together, or of the unserved.
struct Line<'a> {
    label: String,
    name: String,
    sites: &'a [Work],
    /// Whether it counts the unserved demand and its penalty.
    has_unserved: bool,
}

/// A row for each open site, or for the largest of many, and rows that make the costs add up.
pub(super) fn site_table(report: &Report, plan: &Service, best: &Breakdown) -> String {
    let (instance, with_costs) = (report.instance(), report.answer.question().objective == Objective::Cost);
    let mut sites = best.loads.clone();
    let shown = if sites.len() > MOST_ROWS { MOST_NAMES } else { sites.len() };
    if shown < sites.len() && with_costs {
        sites.sort_by_key(|work| std::cmp::Reverse(work.opening + work.serving));
    } else if shown < sites.len() {
        sites.sort_by(|a, b| b.demand.total_cmp(&a.demand));
    }
    let (shown, rest) = sites.split_at(shown);
    let of_site =
        |work: &Work| (instance.site_label(work.site).into_owned(), instance.site_name(work.site).into_owned());
    let summed = |label: &str, sites, has_unserved| Line {
        label: format!("({label})"),
        name: String::new(),
        sites,
        has_unserved,
    };
    let mut lines = Vec::new();
    for (work, (label, name)) in shown.iter().zip(shown.iter().map(of_site)) {
        lines.push(Line { label, name, sites: std::slice::from_ref(work), has_unserved: false });
    }
    lines.extend((!rest.is_empty()).then(|| summed(&format!("{} more", rest.len()), rest, false)));
    lines.extend((plan.unserved_demand.to_f64() > 0.0).then(|| summed("unserved", &[], true)));
    lines.extend((lines.len() > 1).then(|| summed("all", &sites, true)));

    let mut table = Table::default();
    for line in &lines {
        let mut cells = vec![("Site".to_owned(), Cell::text(&line.label))];
        cells.extend(instance.has_names().then(|| ("Name".to_owned(), Cell::text(&line.name))));
        cells.extend(work_cells(report, plan, line));
        cells.extend(load_cells(report, plan, line));
        cells.extend(if with_costs { cost_cells(report, best, line) } else { Vec::new() });
        let is_idle = matches!(line.sites, [Work { clients: 0, .. }]) && !line.has_unserved;
        cells.push((String::new(), if is_idle { Cell::text("serves nobody") } else { Cell::Empty }));
        table.push(cells);
    }
    let largest = if with_costs { "dearest" } else { "busiest" };
    let note = format!("These are the {} {largest} sites. The files of --output have them all.\n", shown.len());
    table.without_empty_columns().text() + if rest.is_empty() { "" } else { &note }
}

fn work_cells(report: &Report, plan: &Service, line: &Line) -> Vec<(String, Cell)> {
    let mut clients: usize = line.sites.iter().map(|work| work.clients).sum();
    let mut demand: f64 = line.sites.iter().map(|work| work.demand).sum();
    if line.has_unserved {
        // A shared client counts at each of its sites, and once in the total.
        clients = if line.sites.is_empty() { plan.unserved.len() } else { plan.assignment.client_count() };
        demand += plan.unserved_demand.to_f64();
    }
    vec![
        ("Clients".to_owned(), Cell::number(clients)),
        (report.wording.heading("Demand", Measure::Demand), Cell::number(tidy(demand + 0.0))),
    ]
}

/// How full a site is. The cells are empty without capacities, and in a row of several sites.
fn load_cells(report: &Report, plan: &Service, line: &Line) -> Vec<(String, Cell)> {
    let load = if let ([work], false) = (line.sites, line.has_unserved) { plan.load_of(work.site) } else { None };
    let has_own_loads = report.instance().capacities().is_some_and(|held| held.stated().stated_loads().is_some());
    let saving = load.and_then(|load| load.saving_per_unit).filter(|&saving| saving > 0.0);
    let cells = [
        ("Load", Cell::optional(load.filter(|_| has_own_loads).map(|load| load.load))),
        ("Capacity", Cell::optional(load.and_then(|load| load.capacity))),
        (FULLNESS, Cell::optional(load.and_then(fullness).map(share))),
        (SAVING, Cell::optional(saving.map(|saving| rounded(as_amount(tidy(saving)), 2)))),
    ];
    cells.into_iter().map(|(name, cell)| (name.to_owned(), cell)).collect()
}

fn cost_cells(report: &Report, best: &Breakdown, line: &Line) -> Vec<(String, Cell)> {
    let (instance, wording, question) = (report.instance(), &report.wording, report.answer.question());
    let typical =
        instance.amount(((best.opening.abs() + best.serving.abs()) / best.loads.len().max(1) as Total).max(1));
    // Travel is no money, and has no cents.
    let held = if wording.is_travel() && typical.to_f64() >= 1000.0 { 0 } else { instance.unit().decimals() };
    let cell = |amount: Amount| Cell::number(in_column(amount, typical, held));
    let opening: Total = line.sites.iter().map(|work| work.opening).sum();
    let serving: Total = line.sites.iter().map(|work| work.serving).sum();
    let total = match (line.has_unserved, line.sites) {
        (true, []) => best.penalty,
        (true, _) => report.answer.objective.unwrap_or(best.penalty),
        (false, _) => instance.amount(opening + serving),
    };
    let part = |part: Total| if line.sites.is_empty() { Cell::Empty } else { cell(instance.amount(part)) };
    let (has_opening, has_penalty) = (!wording.is_opening_free(), best.penalty.to_f64() != 0.0);
    let mut cells = Vec::new();
    cells.extend(has_opening.then(|| ("Opening cost".to_owned(), part(opening))));
    cells.extend((has_opening || has_penalty).then(|| (wording.serving_name().to_owned(), part(serving))));
    let penalty = if line.has_unserved && has_penalty { cell(best.penalty) } else { Cell::Empty };
    cells.push(("Penalty".to_owned(), penalty));
    cells.push((wording.heading(&wording.objective_name(question), Measure::Cost), cell(total)));
    cells
}
