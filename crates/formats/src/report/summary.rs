//! The summaries of `solve` and `bound`, for people.

use bnb::Status;
use bound::DeadEnd;
use model::{Instance, Total};
use questions::{Comparison, Objective};

use super::audited::Report;
use super::breakdown::{Breakdown, Load, Rank};
use super::layout::{Cell, Table, brief, counted, tidy};
use super::phrases::{
    MOST_NAMES, Row, aligned, asked, measure, name_clients, name_sites, open_sites, percent, search, tolerance, travel,
};

/// More open sites than this do not fit a screen: the dearest are shown, and the rest summed.
const MOST_ROWS: usize = 50;

/// The status, the objective, the bound, and what the best plan is like.
pub(super) fn plan_rows(report: &Report) -> Vec<Row> {
    let (instance, question, ending) = (report.instance, &report.question, &report.ending);
    let mut rows = vec![("Status", ending.words())];
    rows.extend(asked(question));
    rows.extend(ending.objective.map(|objective| (measure(question), objective.to_string())));
    if let Some(best) = report.best.as_ref().filter(|_| question.objective == Objective::Cost) {
        let share = |part: Total| match best.opening.min(best.serving) >= 0 && part > 0 && question.is_plain() {
            true => {
                format!("{} ({})", instance.amount(part), percent(part as f64 / (best.opening + best.serving) as f64))
            }
            false => instance.amount(part).to_string(),
        };
        rows.extend([("  opening", share(best.opening)), ("  serving", share(best.serving))]);
        let unserved = question.unserved_cost.zip(report.service());
        rows.extend(
            unserved.map(|(cost, service)| ("  unserved", format!("{} at {cost} each", service.unserved_demand))),
        );
    }
    rows.extend(ending.lower_bound.map(|bound| ("Lower bound", bound.to_string())));
    rows.extend(ending.gap.filter(|&gap| gap > 0.0).map(|gap| ("Gap", percent(gap))));
    rows.extend(tolerance(ending.tolerance));
    rows.extend(report.best.as_ref().map(|best| ("Open sites", open_sites(instance, &best.open()))));
    rows.extend(report.service().into_iter().flat_map(|service| travel(instance, question, service)));
    rows
}

fn comparison_rows(report: &Report, comparison: &Comparison) -> Vec<Row> {
    let (instance, question) = (report.instance, &report.question);
    let today =
        comparison.today_objective.map_or("none, since these sites cannot serve every client".to_owned(), brief);
    let mut rows = vec![("Today", open_sites(instance, &comparison.today.open)), (measure(question), today)];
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

pub(super) fn solve_summary(report: &Report) -> String {
    let mut rows = plan_rows(report);
    rows.push(search(report.ending.nodes, report.ending.elapsed));
    rows.extend(report.is_checked.then(|| ("Proof", "checked".to_owned())));
    let mut parts = vec![aligned(&rows)];
    parts.extend(report.comparison.map(|comparison| aligned(&comparison_rows(report, comparison))));
    if let Some(best) = report.best.as_ref().filter(|best| !best.loads.is_empty()) {
        parts.push(site_table(report.instance, best, report.question.objective == Objective::Cost));
        parts.extend(report.top.map(|top| rank_table(report, top)));
    }
    parts.join("\n")
}

/// Prints costs of about the size of `typical` with equal decimals: cents, or four digits if that is finer.
fn money(instance: &Instance, typical: Total) -> impl Fn(Total) -> String {
    let wanted = (3.0 - instance.amount(typical.abs().max(1)).to_f64().log10().floor()).max(2.0) as i32;
    let places = instance.unit().decimals().clamp(0, wanted) as usize;
    move |total| match instance.amount(total) {
        amount if places == 0 => amount.to_string(),
        amount => format!("{:.places$}", amount.to_f64()),
    }
}

fn site_table(instance: &Instance, best: &Breakdown, with_costs: bool) -> String {
    let money = money(instance, (best.opening.abs() + best.serving.abs()) / best.loads.len() as Total);
    let mut table = Table::default();
    let mut push = |name: &str, loads: &[Load]| {
        let opening: Total = loads.iter().map(|load| load.opening).sum();
        let serving: Total = loads.iter().map(|load| load.serving).sum();
        let clients: usize = loads.iter().map(|load| load.clients).sum();
        let costs = [("Opening", opening), ("Serving", serving), ("Cost", opening + serving)];
        let costs = costs.into_iter().filter(|_| with_costs).map(|(name, cost)| (name, Cell::number(money(cost))));
        let remark = ("", if clients == 0 { Cell::text("serves nobody") } else { Cell::Empty });
        let work = [
            ("Site", Cell::text(name)),
            ("Clients", Cell::number(clients)),
            ("Demand", Cell::number(tidy(loads.iter().map(|load| load.demand).sum()))),
        ];
        table.push(work.into_iter().chain(costs).chain([remark]));
    };
    let mut loads = best.loads.clone();
    let shown = if loads.len() > MOST_ROWS { MOST_NAMES } else { loads.len() };
    if shown < loads.len() {
        loads.sort_by_key(|load| std::cmp::Reverse(load.opening + load.serving));
    }
    let (shown, rest) = loads.split_at(shown);
    shown.iter().for_each(|&load| push(&instance.site_label(load.site), &[load]));
    if !rest.is_empty() {
        push(&format!("({} more)", rest.len()), rest);
    }
    if loads.len() > 1 {
        push("(all)", &loads);
    }
    let note = format!("These are the {} dearest sites. The CSV and JSON outputs have them all.\n", shown.len());
    table.text() + if rest.is_empty() { "" } else { &note }
}

fn difference(instance: &Instance, rank: &Rank) -> String {
    let lists = [("opens", &rank.opens), ("closes", &rank.closes), ("serving nobody:", &rank.idle)];
    let lists = lists.iter().filter(|(_, sites)| !sites.is_empty());
    lists.map(|(verb, sites)| format!("{verb} {}", name_sites(instance, sites))).collect::<Vec<_>>().join("; ")
}

fn rank_table(report: &Report, top: usize) -> String {
    let (instance, ranks, proved) = (report.instance, &report.ranks, report.ending.proved_ranks);
    let least_extra = ranks.iter().map(|rank| rank.extra_cost).find(|&extra| extra > 0);
    let money = money(instance, least_extra.unwrap_or(ranks[0].plan.cost()));
    let mut table = Table::default();
    for rank in ranks {
        table.push([
            ("Rank", Cell::number(rank.number)),
            ("Cost", Cell::number(money(rank.plan.cost()))),
            ("Extra", Cell::optional((rank.number > 1).then(|| format!("+{}", money(rank.extra_cost))))),
            ("Sites", Cell::number(rank.plan.open().len())),
            ("Proved", Cell::text(if rank.proved { "yes" } else { "no" })),
            ("Beside the best plan", Cell::text(difference(instance, rank))),
        ]);
    }
    let note = match proved {
        _ if report.ending.status == Status::Optimal && ranks.len() < top => {
            format!("Every rank is proved. The instance has only {}.", counted(ranks.len(), "plan"))
        }
        _ if report.ending.status == Status::Optimal => "Every rank is proved.".to_owned(),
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
