//! The table of ranked plans.

use bnb::Status;
use model::{Amount, Instance};
use questions::RankedPlan;

use crate::report::layout::{Cell, Table, brief, counted, in_column};
use crate::report::phrases::name_sites;
use crate::report::solved::Report;
use crate::report::words::{Measure, percent_of};

/// What a ranked plan changes in the best one.
fn difference(instance: &Instance, rank: &RankedPlan) -> String {
    let lists = [("opens", &rank.opens), ("closes", &rank.closes), ("serving nobody:", &rank.idle)];
    let lists = lists.iter().filter(|(_, sites)| !sites.is_empty());
    lists.map(|(verb, sites)| format!("{verb} {}", name_sites(instance, sites))).collect::<Vec<_>>().join("; ")
}

/// A row for each ranked plan, and a line on what is proved of their order.
pub(super) fn rank_table(report: &Report, top: usize) -> String {
    let (answer, instance) = (&report.answer, report.instance());
    let (ranks, proved) = (&answer.ranking, answer.proved_ranks());
    let least_extra = ranks.iter().map(|rank| rank.extra).find(|extra| extra.to_f64() > 0.0);
    let value = |amount: Amount| match answer.question().is_plain() {
        true => in_column(amount, least_extra.unwrap_or(ranks[0].objective), instance.unit().decimals()),
        false => brief(amount),
    };
    let name = report.wording.objective_name(answer.question());
    let name = report.wording.heading(&name, Measure::of_objective(answer.question()));
    let mut table = Table::default();
    for rank in ranks {
        let whole = Some(ranks[0].objective.to_f64()).filter(|&whole| rank.rank > 1 && whole != 0.0);
        table.push([
            ("Rank", Cell::number(rank.rank)),
            (&name[..], Cell::number(value(rank.objective))),
            ("Extra", Cell::optional((rank.rank > 1).then(|| format!("+{}", value(rank.extra))))),
            ("In percent", Cell::optional(whole.map(|whole| percent_of(rank.extra.to_f64(), whole)))),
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
