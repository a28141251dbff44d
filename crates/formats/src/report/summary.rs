//! The summaries of `solve` and `bound`, for people.

use bnb::Status;
use bound::DeadEnd;
use model::{Amount, Instance, Total};
use questions::{Comparison, Objective, RankedPlan};

use super::breakdown::{Breakdown, Load};
use super::coverage::coverage;
use super::layout::{Cell, Table, brief, counted, tidy};
use super::phrases::{
    MOST_NAMES, Row, WITHIN, aligned, asked, name_clients, name_sites, open_sites, percent, search, status, tolerance,
    travel,
};
use super::solved::Report;

/// More open sites than this do not fit a screen: the dearest are shown, and the rest summed.
const MOST_ROWS: usize = 50;

/// The status, the objective, the bound, and what the best plan is like.
pub(super) fn plan_rows(report: &Report) -> Vec<Row> {
    let (answer, instance, question) = (&report.answer, report.instance(), report.answer.question());
    let mut rows = vec![("Status", status(answer))];
    rows.extend(asked(question));
    // A share of the little that is left out says nothing to a planner, so the coverage stands in for the gap.
    let coverage = coverage(answer);
    let has_coverage = coverage.is_some();
    rows.extend(coverage.map(|coverage| ("Coverage", coverage)));
    rows.extend(answer.objective.map(|objective| (question.objective.measure(), objective.to_string())));
    if let Some((plan, best)) = answer.plan.as_ref().zip(report.best.as_ref())
        && question.objective == Objective::Cost
    {
        let has_shares = best.opening.min(best.serving) >= 0 && question.is_plain();
        for (name, part) in [("  opening", best.opening), ("  serving", best.serving)] {
            let mut text = instance.amount(part).to_string();
            if has_shares && part > 0 {
                text += &format!(" ({})", percent(part as f64 / (best.opening + best.serving) as f64));
            }
            rows.push((name, text));
        }
        if let Some(cost) = question.unserved_cost {
            rows.push(("  unserved", format!("{} at {cost} each", plan.unserved_demand)));
        }
    }
    rows.extend(answer.lower_bound.map(|bound| ("Lower bound", bound.to_string())));
    rows.extend(answer.gap.filter(|&gap| gap > 0.0 && !has_coverage).map(|gap| ("Gap", percent(gap))));
    rows.extend(tolerance(answer.tolerance));
    if let Some(plan) = &answer.plan {
        rows.push(("Open sites", open_sites(instance, &plan.open)));
        rows.extend(travel(instance, question, plan).into_iter().filter(|row| !has_coverage || row.0 != WITHIN));
    }
    rows
}

/// Today's sites, and what the best plan changes.
fn comparison_rows(report: &Report, comparison: &Comparison) -> Vec<Row> {
    let (instance, question) = (report.instance(), report.answer.question());
    let today =
        comparison.today_objective.map_or("none, since these sites cannot serve every client".to_owned(), brief);
    let mut rows = vec![("Today", open_sites(instance, &comparison.today.open)), (question.objective.measure(), today)];
    rows.extend(travel(instance, question, &comparison.today));
    rows.extend(comparison.saved.map(|saved| ("Saved", brief(saved))));
    rows.extend([
        ("Opens", name_sites(instance, &comparison.opens)),
        ("Closes", name_sites(instance, &comparison.closes)),
        ("Travel further", name_clients(instance, &comparison.further)),
        ("Travel less", name_clients(instance, &comparison.nearer)),
    ]);
    rows
}

/// The result of a solve in a few lines and tables.
pub(super) fn solve_summary(report: &Report) -> String {
    let (answer, mut rows) = (&report.answer, plan_rows(report));
    rows.push(search(answer.nodes, answer.elapsed));
    rows.extend(answer.is_checked.then(|| ("Proof", "checked".to_owned())));
    let mut parts = vec![aligned(&rows)];
    parts.extend(answer.comparison.as_ref().map(|comparison| aligned(&comparison_rows(report, comparison))));
    if let Some(best) = &report.best {
        if !best.loads.is_empty() {
            parts.push(site_table(report.instance(), best, answer.question().objective == Objective::Cost));
        }
        parts.extend(report.top.map(|top| rank_table(report, top)));
    }
    parts.join("\n")
}

/// One of a column of costs of about the size of `typical`, all with equal decimals: cents, or four digits if that is
/// finer, but no more than the `held` ones.
fn money(amount: Amount, typical: Amount, held: i32) -> String {
    let wanted = (3.0 - typical.to_f64().abs().log10().floor()).clamp(2.0, 400.0) as i32;
    match held.clamp(0, wanted) as usize {
        0 => amount.to_string(),
        places => format!("{:.places$}", amount.to_f64()),
    }
}

/// A row for each open site, or for the dearest of many.
fn site_table(instance: &Instance, best: &Breakdown, with_costs: bool) -> String {
    let typical = instance.amount(((best.opening.abs() + best.serving.abs()) / best.loads.len() as Total).max(1));
    let money = |total: Total| money(instance.amount(total), typical, instance.unit().decimals());
    let mut table = Table::default();
    let mut push = |label: &str, name: &str, loads: &[Load]| {
        let opening: Total = loads.iter().map(|load| load.opening).sum();
        let serving: Total = loads.iter().map(|load| load.serving).sum();
        let clients: usize = loads.iter().map(|load| load.clients).sum();
        let costs = [("Opening", opening), ("Serving", serving), ("Cost", opening + serving)];
        let costs = costs.into_iter().filter(|_| with_costs).map(|(name, cost)| (name, Cell::number(money(cost))));
        let remark = ("", if clients == 0 { Cell::text("serves nobody") } else { Cell::Empty });
        let name = instance.has_names().then(|| ("Name", Cell::text(name)));
        let work = [
            ("Clients", Cell::number(clients)),
            ("Demand", Cell::number(tidy(loads.iter().map(|load| load.demand).sum()))),
        ];
        table.push([("Site", Cell::text(label))].into_iter().chain(name).chain(work).chain(costs).chain([remark]));
    };
    let mut loads = best.loads.clone();
    let shown = if loads.len() > MOST_ROWS { MOST_NAMES } else { loads.len() };
    if shown < loads.len() {
        loads.sort_by_key(|load| std::cmp::Reverse(load.opening + load.serving));
    }
    let (shown, rest) = loads.split_at(shown);
    for &load in shown {
        push(&instance.site_label(load.site), &instance.site_name(load.site), &[load]);
    }
    if !rest.is_empty() {
        push(&format!("({} more)", rest.len()), "", rest);
    }
    if loads.len() > 1 {
        push("(all)", "", &loads);
    }
    let note = format!("These are the {} dearest sites. The CSV and JSON outputs have them all.\n", shown.len());
    table.text() + if rest.is_empty() { "" } else { &note }
}

/// What a ranked plan changes in the best one.
fn difference(instance: &Instance, rank: &RankedPlan) -> String {
    let lists = [("opens", &rank.opens), ("closes", &rank.closes), ("serving nobody:", &rank.idle)];
    let lists = lists.iter().filter(|(_, sites)| !sites.is_empty());
    lists.map(|(verb, sites)| format!("{verb} {}", name_sites(instance, sites))).collect::<Vec<_>>().join("; ")
}

/// A row for each ranked plan, and a line on what is proved of their order.
fn rank_table(report: &Report, top: usize) -> String {
    let (answer, instance) = (&report.answer, report.instance());
    let (ranks, proved) = (&answer.ranking, answer.proved_ranks());
    let least_extra = ranks.iter().map(|rank| rank.extra).find(|extra| extra.to_f64() > 0.0);
    let value = |amount: Amount| match answer.question().is_plain() {
        true => money(amount, least_extra.unwrap_or(ranks[0].objective), instance.unit().decimals()),
        false => brief(amount),
    };
    let mut table = Table::default();
    for rank in ranks {
        table.push([
            ("Rank", Cell::number(rank.rank)),
            (answer.question().objective.measure(), Cell::number(value(rank.objective))),
            ("Extra", Cell::optional((rank.rank > 1).then(|| format!("+{}", value(rank.extra))))),
            ("Sites", Cell::number(rank.open.len())),
            ("Proved", Cell::text(if rank.proved { "yes" } else { "no" })),
            ("Beside the best plan", Cell::text(difference(instance, rank))),
        ]);
    }
    let note = match proved {
        _ if answer.status == Status::Optimal && ranks.len() < top => {
            format!("Every rank is proved. The instance has only {}.", counted(ranks.len(), "plan"))
        }
        _ if answer.status == Status::Optimal => "Every rank is proved.".to_owned(),
        0 => "No rank is proved: cheaper plans may exist.".to_owned(),
        1 => "Rank 1 is proved. Plans that were not found may belong after it.".to_owned(),
        _ => format!("Ranks 1 to {proved} are proved. Plans that were not found may belong after them."),
    };
    table.text() + &note + "\n"
}

/// The result of the paper's two stages in a few lines.
pub fn bound_summary(instance: &Instance, found: &DeadEnd, q_bound: f64) -> String {
    let mut rows = vec![
        ("Dead-end bound Φ", instance.amount(found.lower_bound).to_string()),
        ("Plan cost F", instance.amount(found.plan.cost()).to_string()),
        ("Guarantee δ", found.delta().map_or("none, since F is 0".to_owned(), percent)),
        ("Older bound Q", format!("{q_bound:.2}")),
        ("Saturated sites", found.saturated.len().to_string()),
        ("Open sites", open_sites(instance, found.plan.open())),
    ];
    rows.extend(tolerance(instance.amount(instance.tolerance())));
    aligned(&rows)
}
