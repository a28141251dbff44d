//! The summaries of `solve` and `bound`, for people.

use bnb::{Outcome, Status};
use bound::DeadEnd;
use model::{Instance, Plan, Site, Total};

use super::audited::{Report, labels};
use super::breakdown::{Breakdown, Load, Rank};
use super::layout::{Cell, Table, counted, plain, tidy};

/// More open sites than this do not fit a screen: the dearest are shown, and the rest summed.
const MOST_ROWS: usize = 50;
/// A list of sites is cut short after so many, which fill a few lines.
const MOST_NAMES: usize = 20;

/// A fraction as a percentage, with enough digits that a small one does not look like 0.
pub fn percent(fraction: f64) -> String {
    match fraction * 100.0 {
        0.0 => "0%".to_owned(),
        percent if percent.abs() < 1e-4 => format!("{percent:.1e}%"),
        percent if percent.abs() < 0.1 => format!("{percent:.4}%"),
        percent => format!("{percent:.2}%"),
    }
}

pub(super) fn aligned(rows: &[(&str, String)]) -> String {
    let width = rows.iter().map(|row| row.0.chars().count()).max().unwrap_or(0);
    rows.iter().map(|(name, value)| format!("{name:width$}  {}\n", plain(value))).collect()
}

pub(super) fn name_sites(instance: &Instance, sites: &[Site]) -> String {
    let names = labels(instance, &sites[..sites.len().min(MOST_NAMES)]).join(", ");
    if sites.len() > MOST_NAMES { format!("{names} and {} more", sites.len() - MOST_NAMES) } else { names }
}

pub(super) fn open_sites(instance: &Instance, plan: &Plan) -> String {
    format!("{} of {}: {}", plan.open().len(), instance.site_count(), name_sites(instance, plan.open()))
}

pub(super) fn tolerance(instance: &Instance) -> Option<(&'static str, String)> {
    let text =
        || format!("{} (the costs had more digits than fit, and were rounded)", instance.amount(instance.tolerance()));
    (instance.tolerance() > 0).then(|| ("Tolerance", text()))
}

pub(super) fn status(outcome: &Outcome) -> String {
    match (outcome.status, &outcome.infeasible) {
        (_, Some(reason)) => format!("infeasible: {reason}"),
        (Status::Optimal, _) => "optimal".to_owned(),
        (limit, _) if outcome.proved_ranks > 0 => {
            format!(
                "stopped ({}); the best plan is proved optimal, but not every rank",
                limit.to_string().replace('_', " ")
            )
        }
        (Status::GapLimit, _) => "stopped within the gap limit; not proved optimal".to_owned(),
        (Status::Interrupted, _) => "interrupted; not proved optimal".to_owned(),
        (limit, _) => format!("stopped at the {}; not proved optimal", limit.to_string().replace('_', " ")),
    }
}

pub(super) fn solve_summary(report: &Report) -> String {
    let &Report { instance, outcome, .. } = report;
    let mut rows = vec![("Status", status(outcome))];
    rows.extend(outcome.best().map(|plan| ("Cost", instance.amount(plan.cost()).to_string())));
    if let Some(best) = &report.best {
        let share = |part: Total| match best.opening.min(best.serving) >= 0 && part > 0 {
            true => {
                format!("{} ({})", instance.amount(part), percent(part as f64 / (best.opening + best.serving) as f64))
            }
            false => instance.amount(part).to_string(),
        };
        rows.extend([("  opening", share(best.opening)), ("  serving", share(best.serving))]);
    }
    rows.extend(outcome.lower_bound.map(|bound| ("Lower bound", instance.amount(bound).to_string())));
    rows.extend(outcome.gap().filter(|&gap| gap > 0.0).map(|gap| ("Gap", percent(gap))));
    rows.extend(tolerance(instance));
    rows.extend(outcome.best().map(|plan| ("Open sites", open_sites(instance, plan))));
    let nodes = if outcome.nodes == 1 { "node" } else { "nodes" };
    rows.push(("Search", format!("{} {nodes} in {:.3} s", outcome.nodes, outcome.elapsed.as_secs_f64())));
    let mut parts = vec![aligned(&rows)];
    if let Some(best) = &report.best {
        parts.push(site_table(instance, best));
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

fn site_table(instance: &Instance, best: &Breakdown) -> String {
    let money = money(instance, (best.opening.abs() + best.serving.abs()) / best.loads.len() as Total);
    let mut table = Table::default();
    let mut push = |name: &str, loads: &[Load]| {
        let opening: Total = loads.iter().map(|load| load.opening).sum();
        let serving: Total = loads.iter().map(|load| load.serving).sum();
        let clients: usize = loads.iter().map(|load| load.clients).sum();
        table.push([
            ("Site", Cell::text(name)),
            ("Clients", Cell::number(clients)),
            ("Demand", Cell::number(tidy(loads.iter().map(|load| load.demand).sum()))),
            ("Opening", Cell::number(money(opening))),
            ("Serving", Cell::number(money(serving))),
            ("Cost", Cell::number(money(opening + serving))),
            ("", if clients == 0 { Cell::text("serves nobody") } else { Cell::Empty }),
        ]);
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
    let (instance, ranks, proved) = (report.instance, &report.ranks, report.outcome.proved_ranks);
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
        _ if report.outcome.status == Status::Optimal && ranks.len() < top => {
            format!("Every rank is proved. The instance has only {}.", counted(ranks.len(), "plan"))
        }
        _ if report.outcome.status == Status::Optimal => "Every rank is proved.".to_owned(),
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
        ("Open sites", open_sites(instance, &found.plan)),
    ];
    rows.extend(tolerance(instance));
    aligned(&rows)
}
