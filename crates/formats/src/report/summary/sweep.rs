//! The summary of `sweep`.

use bnb::Status;
use model::{Amount, Instance, Site};
use questions::{Objective, Point, Sweep};

use crate::report::layout::{Cell, Table, as_amount, rounded, tidy};
use crate::report::phrases::{aligned, introduction, name_sites, search, tolerance};
use crate::report::words::{Measure, STEP, Story, Wording, best_count, more_or_less, share, within_name};

/// The best count, and a row for each count.
pub(crate) fn sweep_summary(sweep: &Sweep, wording: &Wording) -> String {
    let status = match sweep.status {
        Status::Optimal => "optimal: every count is proved".to_owned(),
        Status::Infeasible => "infeasible: no count has a plan".to_owned(),
        limit => format!("stopped ({}); not every count is proved", limit.to_string().replace('_', " ")),
    };
    let mut rows = vec![("Status", status)];
    rows.extend(tolerance(sweep.points[0].answer.tolerance));
    rows.push(search(sweep.nodes, sweep.elapsed));
    [introduction(&Story::of_sweep(sweep, wording), wording), aligned(&rows), count_table(sweep, wording)].join("\n")
}

fn count_table(sweep: &Sweep, wording: &Wording) -> String {
    let (instance, question) = (sweep.points[0].answer.instance(), sweep.points[0].answer.question());
    let (measure, best) = (Measure::of_objective(question), best_count(sweep));
    let cell =
        |amount: Option<Amount>, measure| Cell::optional(amount.map(|it| rounded(it, wording.decimals(measure))));
    let within = question.within.map(|within| within_name(within, wording)).unwrap_or_default();
    let (mut table, mut open_before, mut objective_before) = (Table::default(), &[][..], None);
    for (place, Point { sites, answer, .. }) in sweep.points.iter().enumerate() {
        let trips = answer.plan.as_ref().and_then(|plan| plan.trips);
        let longest = trips.filter(|_| question.objective != Objective::Center).map(|trips| trips.longest.amount());
        let step =
            objective_before.zip(answer.objective).map(|(before, after)| more_or_less(before, after, measure, wording));
        let changes = match (answer.open(), &answer.infeasible) {
            (Some(open), _) => changes(instance, std::mem::replace(&mut open_before, open), open),
            (None, reason) => reason.as_ref().map(ToString::to_string).unwrap_or_default(),
        };
        let mark = if best == Some(place) { ", best" } else { "" };
        table.push([
            ("Sites".to_owned(), Cell::number(sites)),
            ("Status".to_owned(), Cell::text(answer.status.to_string().replace('_', " ") + mark)),
            (wording.heading(&wording.objective_name(question), measure), cell(answer.objective, measure)),
            (STEP.to_owned(), Cell::optional(step.map(|step| step.unwrap_or("the same".to_owned())))),
            ("Lower bound".to_owned(), cell(answer.lower_bound.filter(|_| answer.status != Status::Optimal), measure)),
            (
                wording.heading("Mean trip", Measure::Trip),
                cell(trips.map(|it| as_amount(tidy(it.mean))), Measure::Trip),
            ),
            (wording.heading("Longest trip", Measure::Trip), cell(longest, Measure::Trip)),
            (within.clone(), Cell::optional(trips.and_then(|trips| trips.share_within).map(share))),
            ("Beside the plan above".to_owned(), Cell::text(changes)),
        ]);
        objective_before = answer.objective;
    }
    table.without_empty_columns().text()
}

fn changes(instance: &Instance, before: &[Site], after: &[Site]) -> String {
    let mut changes = Vec::new();
    for (verb, these, others) in [("opens", after, before), ("closes", before, after)] {
        let only: Vec<_> = these.iter().copied().filter(|site| others.binary_search(site).is_err()).collect();
        changes.extend((!only.is_empty()).then(|| format!("{verb} {}", name_sites(instance, &only))));
    }
    changes.join("; ")
}
