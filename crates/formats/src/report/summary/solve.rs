//! The summary of `solve`.

use model::Instance;
use questions::{Comparison, Objective, Service};

use super::ranks::rank_table;
use super::sites::site_table;
use crate::report::layout::{Cell, Table};
use crate::report::phrases::{
    MOST_NAMES, Row, WITHIN, aligned, introduction, name_clients, name_sites, open_sites, percent, search, status,
    tolerance, travel,
};
use crate::report::solved::Report;
use crate::report::words::{Measure, Shift, Story, coverage, figures, shares};

/// A name that may hold a limit or a unit, and a value.
pub(super) type NamedRow = (String, String);

pub(super) fn named(row: Row) -> NamedRow {
    (row.0.to_owned(), row.1)
}

/// The status, the objective with every digit, the bound, and what the best plan is like.
pub(super) fn plan_rows(report: &Report) -> Vec<NamedRow> {
    let (answer, wording) = (&report.answer, &report.wording);
    let (instance, question, measure) =
        (answer.instance(), answer.question(), Measure::of_objective(answer.question()));
    let mut rows = vec![named(("Status", status(answer)))];
    // A share of the little that is left out says nothing to a planner, so the coverage stands in for the gap.
    let coverage = coverage(answer, wording);
    let has_coverage = coverage.is_some();
    rows.extend(coverage.map(|coverage| named(("Coverage", coverage))));
    rows.extend(answer.objective.map(|value| (wording.objective_name(question), wording.with_unit(value, measure))));

    let mut rest = if question.objective == Objective::Cost { cost_rows(report) } else { Vec::new() };
    rest.extend(answer.lower_bound.map(|bound| ("Lower bound", wording.with_unit(bound, measure))));
    rest.extend(answer.gap.filter(|&gap| gap > 0.0 && !has_coverage).map(|gap| ("Gap", percent(gap))));
    rest.extend(tolerance(answer.tolerance));
    if let Some(plan) = &answer.plan {
        rest.push(("Open sites", open_sites(instance, &plan.open)));
        let trips = travel(instance, question, plan, wording).into_iter();
        rest.extend(trips.filter(|row| !has_coverage || row.0 != WITHIN));
    }
    rows.into_iter().chain(rest.into_iter().map(named)).collect()
}

/// The parts of the cost, if it has more than one.
fn cost_rows(report: &Report) -> Vec<Row> {
    let (instance, wording, question) = (report.instance(), &report.wording, report.answer.question());
    let Some((best, total)) = report.best.as_ref().zip(report.answer.objective) else { return Vec::new() };
    let mut parts = Vec::from_iter((!wording.is_opening_free()).then(|| ("  opening", instance.amount(best.opening))));
    parts.push((if wording.is_travel() { "  travel" } else { "  serving" }, instance.amount(best.serving)));
    parts.extend(question.unserved_cost.map(|_| ("  penalty", best.penalty)));
    let has_shares = parts.iter().all(|part| part.1.to_f64() >= 0.0);
    let mut rows = Vec::new();
    for &(name, part) in parts.iter().filter(|_| parts.len() > 1) {
        let share = (has_shares && part.to_f64() > 0.0).then(|| percent(part.to_f64() / total.to_f64()));
        rows.push((name, share.map_or(part.to_string(), |share| format!("{part} ({share})"))));
    }
    rows
}

/// Today's figures and the plan's side by side, and who is affected.
fn comparison_table(report: &Report, comparison: &Comparison, plan: &Service) -> String {
    let (instance, wording, mut table) = (report.instance(), &report.wording, Table::default());
    for figure in figures(&report.answer, wording).iter().filter(|figure| figure.is_of_both) {
        let [today, plan] = [figure.today, figure.plan].map(|value| value.map(|value| figure.say(value, wording)));
        table.push([
            ("", Cell::text(&figure.name)),
            ("Today", Cell::optional(today)),
            ("Plan", Cell::optional(plan)),
            ("Change", figure.change(wording).map_or(Cell::Empty, Cell::text)),
        ]);
    }
    let mut rows = vec![
        named(("Today", open_sites(instance, &comparison.today.open))),
        named(("Opens", name_sites(instance, &comparison.opens))),
        named(("Closes", name_sites(instance, &comparison.closes))),
    ];
    rows.extend(comparison.today_infeasible.clone().map(|reason| named(("Infeasible today", reason))));
    for shift in Shift::ALL {
        let clients = shift.clients(comparison, plan);
        if !clients.is_empty() {
            let names = name_clients(instance, &clients, shift.demand(instance, comparison, plan), wording);
            rows.push((format!("Who {}", shift.words()), names));
        }
    }
    format!("{}\n{}", table.text(), aligned(&rows))
}

/// A line for each of the first clients that no one site serves whole.
fn split_clients(instance: &Instance, plan: &Service) -> String {
    let line = |client| Some((format!("  {}", instance.client_name(client)), shares(instance, plan, client)?));
    let lines: Vec<NamedRow> = instance.clients().filter_map(line).collect();
    let (shown, rest) = lines.split_at(lines.len().min(MOST_NAMES));
    let more = if rest.is_empty() { String::new() } else { format!("  and {} more\n", rest.len()) };
    format!("Split clients\n{}{more}", aligned(shown))
}

/// The result of a solve in a few sentences, lines and tables.
pub(crate) fn solve_summary(report: &Report) -> String {
    let (answer, mut rows) = (&report.answer, plan_rows(report));
    rows.push(named(search(answer.nodes, answer.elapsed)));
    rows.extend(answer.is_checked.then(|| named(("Proof", "checked".to_owned()))));
    let mut parts = vec![introduction(&Story::of_answer(answer, &report.wording), &report.wording), aligned(&rows)];
    if let Some((plan, best)) = answer.plan.as_ref().zip(report.best.as_ref()) {
        parts.extend(answer.comparison.as_ref().map(|comparison| comparison_table(report, comparison, plan)));
        parts.extend((!best.loads.is_empty()).then(|| site_table(report, plan, best)));
        parts.extend(plan.assignment.has_shares().then(|| split_clients(report.instance(), plan)));
        parts.extend(report.top.map(|top| rank_table(report, top)));
    }
    parts.join("\n")
}
