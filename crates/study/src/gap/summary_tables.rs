//! The summary of a study as tables, rounded for people and with every digit for CSV, and the notes below them.

use formats::report::layout::{Cell, Table, counted, tidy};
use formats::report::percent;

use super::results::Results;
use super::statistics::{Gaps, Statistics, Summary};
use super::tables::{Getter, interval};

/// Each statistic's name for people and in CSV. The last one is named for the threshold.
const STATISTICS: [(&str, &str, Getter<Statistics>); 6] = [
    ("Mean", "mean", |sample| sample.mean),
    ("Median", "median", |sample| sample.median),
    ("90th pct", "p90", |sample| sample.p90),
    ("Worst", "worst", |sample| sample.worst),
    ("Exact", "share_exact", |sample| sample.share_exact),
    ("", "share_within", |sample| sample.share_within),
];

/// One row of the summary: one measure in one folder.
struct SummaryRow {
    folder: String,
    measure: String,
    /// One sample, or two for the ends of intervals, or none.
    samples: Vec<Statistics>,
    /// The counts that [`FAULTS`] names.
    faults: [usize; 3],
}

/// The names, for people and in CSV, of the instances without a plan, with an undefined gap, and with a misstated cost.
const FAULTS: [(&str, &str); 3] = [("No plan", "no_plan"), ("Undefined", "undefined"), ("Misstated", "misstated")];

/// The rows of all folders. `label` gives what follows the name of a measure of the paper's heuristic.
fn rows(results: &Results, label: fn(&Summary) -> &'static str) -> Vec<SummaryRow> {
    let mut groups = results.folder_summaries();
    if groups.len() > 1 {
        groups.push(("(all)", results.summary()));
    }
    let mut rows = Vec::new();
    for (folder, summary) in groups {
        let label = label(&summary);
        rows.extend(true_gap_rows(folder, &format!("true gap{label}"), &summary.paper));
        rows.push(SummaryRow {
            folder: folder.to_owned(),
            measure: format!("guarantee δ{label}"),
            samples: Vec::from_iter(summary.delta),
            faults: [0; 3],
        });
        for gaps in &summary.heuristics {
            rows.extend(true_gap_rows(folder, &gaps.name, gaps));
        }
    }
    rows
}

/// A row for the proved instances, unless it would be empty beside a row for the unproved ones.
fn true_gap_rows(folder: &str, name: &str, gaps: &Gaps) -> Vec<SummaryRow> {
    let row = |measure, samples, faults| SummaryRow { folder: folder.to_owned(), measure, samples, faults };
    let faults = [gaps.no_plan, gaps.undefined, gaps.misstated];
    let mut rows = Vec::new();
    if gaps.proved.is_some() || gaps.unproved.is_none() || faults != [0; 3] {
        rows.push(row(name.to_owned(), Vec::from_iter(gaps.proved), faults));
    }
    if let Some(ends) = gaps.unproved {
        rows.push(row(format!("{name}, unproved"), ends.to_vec(), [0; 3]));
    }
    rows
}

/// What to add to a name of the paper's heuristic where it is the priced dead end.
pub(super) fn priced_label(summary: &Summary) -> &'static str {
    match summary.priced {
        0 => "",
        priced if priced == summary.proved + summary.unproved => " (priced)",
        _ => " (partly priced)",
    }
}

/// The summary for people.
pub(super) fn summary(results: &Results) -> Table {
    let (mut table, within) = (Table::default(), format!("≤ {}%", tidy(100.0 * results.threshold)));
    let shorten = results.shortener();
    for SummaryRow { folder, measure, samples, faults } in rows(results, priced_label) {
        let count = samples.first().map_or(0, |sample| sample.count);
        let mut row = vec![
            ("Folder", if folder.is_empty() { Cell::Empty } else { Cell::Text(shorten(&folder)) }),
            ("Measure", Cell::Text(measure)),
            ("Count", Cell::number(count)),
        ];
        row.extend(STATISTICS.map(|(name, _, field)| {
            let cell = match samples.iter().map(field).collect::<Vec<_>>()[..] {
                [value] => Cell::number(percent(value)),
                [one, other] => Cell::number(interval(percent(one.min(other)), percent(one.max(other)))),
                _ => Cell::Empty,
            };
            (if name.is_empty() { within.as_str() } else { name }, cell)
        }));
        row.extend(
            FAULTS.iter().zip(faults).map(|(name, count)| (name.0, Cell::optional((count > 0).then_some(count)))),
        );
        table.push(row);
    }
    table
}

/// The summary with every digit. Programs look for the names of its measures, so those carry no label.
pub(super) fn summary_data(results: &Results) -> Table {
    let mut table = Table::default();
    for SummaryRow { folder, measure, samples, faults } in rows(results, |_| "") {
        let ends: &[&str] = if samples.len() == 2 { &[", low", ", high"] } else { &[""] };
        for (place, end) in ends.iter().enumerate() {
            let sample = samples.get(place);
            let mut row = vec![
                ("folder", Cell::text(&folder)),
                ("measure", Cell::Text(format!("{measure}{end}"))),
                ("count", Cell::number(sample.map_or(0, |sample| sample.count))),
            ];
            row.extend(STATISTICS.map(|(_, name, field)| (name, Cell::optional(sample.map(field)))));
            row.push(("threshold", Cell::number(results.threshold)));
            row.extend(FAULTS.iter().zip(faults).map(|(name, count)| (name.1, Cell::number(count))));
            table.push(row);
        }
    }
    table
}

/// What a reader must know beside the tables. No name from the input appears here.
pub(super) fn notes(results: &Results) -> Vec<String> {
    let summary = results.summary();
    let others =
        [(summary.unproved, "stopped at a limit"), (summary.infeasible, "infeasible"), (summary.failed, "failed")];
    let others: String =
        others.iter().filter(|part| part.0 > 0).map(|(count, what)| format!(", {count} {what}")).collect();
    let mut notes = vec![format!("{}: {} proved{others}.", counted(summary.instances, "instance"), summary.proved)];
    if summary.unproved > 0 {
        notes.push("Where the optimum is not proved, a value lies in the interval [low, high].".to_owned());
    }
    if summary.priced > 0 {
        notes.push(format!(
            "On {} the paper's plan breaks the limit on the number of sites, so the priced dead end is measured.",
            counted(summary.priced, "instance")
        ));
    }
    if results.unfinished > 0 {
        notes.push(format!("Interrupted, with {} left out.", counted(results.unfinished, "instance")));
    }
    notes
}
