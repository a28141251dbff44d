//! The tables of a study: rounded for people, and with every digit for CSV.

use formats::report::layout::{Cell, Table, brief, counted, tidy};
use formats::report::percent;
use model::{Amount, Decimal};

use super::measure::{Entry, Measurement, Seconds};
use super::results::Results;
use super::score::{Gap, Score, Verdict};
use super::statistics::{Gaps, Statistics};

/// Reads one number off a larger thing.
type Field<T> = fn(&T) -> f64;

/// Each step's name for people and in CSV.
const STEPS: [(&str, &str, Field<Seconds>); 5] = [
    ("Q ms", "q_bound_seconds", |seconds| seconds.q_bound),
    ("Φ ms", "lower_bound_seconds", |seconds| seconds.lower_bound),
    ("F ms", "heuristic_seconds", |seconds| seconds.heuristic),
    ("Root ms", "root_bound_seconds", |seconds| seconds.root_bound),
    ("Solve ms", "optimum_seconds", |seconds| seconds.optimum),
];

/// Each statistic's name for people and in CSV. The last one is named for the threshold.
const STATISTICS: [(&str, &str, Field<Statistics>); 6] = [
    ("Mean", "mean", |sample| sample.mean),
    ("Median", "median", |sample| sample.median),
    ("90th pct", "p90", |sample| sample.p90),
    ("Worst", "worst", |sample| sample.worst),
    ("Exact", "share_exact", |sample| sample.share_exact),
    ("", "share_within", |sample| sample.share_within),
];

fn status(entry: &Entry) -> Cell {
    entry.measurement.as_ref().map_or(Cell::text("error"), |measured| Cell::text(measured.status))
}

fn interval(low: String, high: String) -> String {
    format!("[{low}, {high}]")
}

fn gap_cell(score: &Score) -> Cell {
    let mark = if score.verdict == Verdict::Misstated { " (misstated)" } else { "" };
    Cell::number(match score.gap {
        Some(Gap::Exact(gap)) => percent(gap) + mark,
        Some(Gap::Between(low, high)) => interval(percent(low), percent(high)) + mark,
        None if score.cost.is_some() => format!("undefined{mark}"),
        None => score.verdict.to_string(),
    })
}

fn optimum(measured: &Measurement) -> Option<String> {
    let between = || Some(interval(brief(measured.best_bound?), measured.best_cost.map_or("?".to_owned(), brief)));
    measured.optimum().map(brief).or_else(between)
}

pub(super) fn instances(results: &Results) -> Table {
    let (mut table, shorten, several) = (Table::default(), results.shortener(), results.folders().len() > 1);
    for entry in &results.entries {
        let measured = entry.measurement.as_ref().ok();
        let amount = |field: fn(&Measurement) -> Option<Amount>| Cell::optional(measured.and_then(field).map(brief));
        let mut row = vec![
            ("Folder", if several { Cell::Text(shorten(&entry.folder)) } else { Cell::Empty }),
            ("Instance", Cell::text(&entry.name)),
            ("Status", status(entry)),
            ("Q", amount(|measured| Some(Decimal::from_f64(tidy(measured.q_bound?))?.amount()))),
            ("Φ", amount(|measured| measured.lower_bound)),
            ("Root", amount(|measured| measured.root_bound)),
            ("Optimum", Cell::optional(measured.and_then(optimum))),
            ("F", amount(|measured| measured.paper.cost)),
            ("δ", Cell::optional(measured.and_then(|measured| measured.delta).map(percent))),
            ("True gap", measured.map_or(Cell::Empty, |measured| gap_cell(&measured.paper))),
        ];
        for (place, name) in results.heuristics.iter().enumerate() {
            row.push((
                name,
                measured.and_then(|measured| measured.heuristics.get(place)).map_or(Cell::Empty, gap_cell),
            ));
        }
        row.extend(STEPS.map(|(name, _, step)| {
            (name, Cell::optional(measured.map(|measured| format!("{:.1}", 1e3 * step(&measured.seconds)))))
        }));
        table.push(row);
    }
    table
}

fn gap_data(score: Option<&Score>) -> [(&'static str, Cell); 3] {
    let gap = score.and_then(|score| score.gap);
    [
        ("true_gap", Cell::optional(gap.and_then(Gap::exact))),
        ("true_gap_low", Cell::optional(gap.map(|gap| gap.ends()[0]))),
        ("true_gap_high", Cell::optional(gap.map(|gap| gap.ends()[1]))),
    ]
}

pub(super) fn instance_data(results: &Results) -> Table {
    let mut table = Table::default();
    for entry in &results.entries {
        let measured = entry.measurement.as_ref().ok();
        let amount = |field: fn(&Measurement) -> Option<Amount>| Cell::optional(measured.and_then(field));
        let problem = entry.measurement.as_ref().map_or_else(Some, |measured| measured.paper.problem.as_ref());
        let mut row = vec![
            ("name", Cell::text(&entry.name)),
            ("folder", Cell::text(&entry.folder)),
            ("status", status(entry)),
            ("sites", Cell::optional(measured.map(|measured| measured.size.0))),
            ("clients", Cell::optional(measured.map(|measured| measured.size.1))),
            ("q_bound", Cell::optional(measured.and_then(|measured| measured.q_bound))),
            ("lower_bound", amount(|measured| measured.lower_bound)),
            ("root_bound", amount(|measured| measured.root_bound)),
            ("optimum", amount(Measurement::optimum)),
            ("best_bound", amount(|measured| measured.best_bound)),
            ("best_cost", amount(|measured| measured.best_cost)),
            ("heuristic", amount(|measured| measured.paper.cost)),
            ("delta", Cell::optional(measured.and_then(|measured| measured.delta))),
        ];
        row.extend(gap_data(measured.map(|measured| &measured.paper)));
        row.extend(
            STEPS.map(|(_, name, step)| (name, Cell::optional(measured.map(|measured| step(&measured.seconds))))),
        );
        row.push(("problem", problem.map_or(Cell::Empty, Cell::text)));
        let mut row: Vec<(String, Cell)> = row.into_iter().map(|(name, cell)| (name.to_owned(), cell)).collect();
        for (place, name) in results.heuristics.iter().enumerate() {
            let score = measured.and_then(|measured| measured.heuristics.get(place));
            let cells = [
                ("status", score.map_or(Cell::Empty, |score| Cell::text(score.verdict))),
                ("objective", Cell::optional(score.and_then(|score| score.cost))),
            ];
            row.extend(cells.into_iter().chain(gap_data(score)).map(|(field, cell)| (format!("{name}.{field}"), cell)));
        }
        table.push(row);
    }
    table
}

/// A line of the summary.
struct Line {
    folder: String,
    measure: String,
    /// One sample, or two for the ends of intervals, or none.
    samples: Vec<Statistics>,
    /// The instances without a plan, with an undefined gap, and with a misstated cost.
    faults: [usize; 3],
}

const FAULTS: [(&str, &str); 3] = [("No plan", "no_plan"), ("Undefined", "undefined"), ("Misstated", "misstated")];

fn lines(results: &Results) -> Vec<Line> {
    let mut groups = results.folder_summaries();
    if groups.len() > 1 {
        groups.push(("(all)", results.summary()));
    }
    let mut lines = Vec::new();
    for (folder, summary) in groups {
        let line = |measure, samples, faults| Line { folder: folder.to_owned(), measure, samples, faults };
        let true_gaps = |name: &str, gaps: &Gaps| {
            let faults = [gaps.no_plan, gaps.undefined, gaps.misstated];
            let is_telling = gaps.proved.is_some() || gaps.unproved.is_none() || faults != [0; 3];
            let proved = is_telling.then(|| line(name.to_owned(), Vec::from_iter(gaps.proved), faults));
            proved.into_iter().chain(gaps.unproved.map(|ends| line(format!("{name}, unproved"), ends.to_vec(), [0; 3])))
        };
        lines.extend(true_gaps("true gap", &summary.paper));
        lines.push(line("guarantee δ".to_owned(), Vec::from_iter(summary.delta), [0; 3]));
        summary.heuristics.iter().for_each(|gaps| lines.extend(true_gaps(&gaps.name, gaps)));
    }
    lines
}

pub(super) fn summary(results: &Results) -> Table {
    let (mut table, within) = (Table::default(), format!("≤ {}%", tidy(100.0 * results.threshold)));
    let shorten = results.shortener();
    for Line { folder, measure, samples, faults } in lines(results) {
        let count = samples.first().map_or(0, |sample| sample.count);
        let mut row = vec![
            ("Folder", Cell::Text(shorten(&folder))),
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

pub(super) fn summary_data(results: &Results) -> Table {
    let mut table = Table::default();
    for Line { folder, measure, samples, faults } in lines(results) {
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
    if results.unfinished > 0 {
        notes.push(format!("Interrupted, with {} left out.", counted(results.unfinished, "instance")));
    }
    notes
}
