//! The table of a study's instances: rounded for people, and with every digit for CSV.

use formats::report::layout::{Cell, Table, brief, tidy};
use formats::report::percent;
use model::{Amount, Decimal};

use super::measure::{Entry, Measurement, Seconds};
use super::results::Results;
use super::score::{Gap, PlanStatus, Score};

/// Reads one number off a larger thing.
pub(super) type Getter<T> = fn(&T) -> f64;

/// Each step's name for people and in CSV.
const STEPS: [(&str, &str, Getter<Seconds>); 5] = [
    ("Q ms", "q_bound_seconds", |seconds| seconds.q_bound),
    ("Φ ms", "lower_bound_seconds", |seconds| seconds.lower_bound),
    ("F ms", "heuristic_seconds", |seconds| seconds.heuristic),
    ("Root ms", "root_bound_seconds", |seconds| seconds.root_bound),
    ("Solve ms", "optimum_seconds", |seconds| seconds.optimum),
];

fn status(entry: &Entry) -> Cell {
    entry.measurement.as_ref().map_or(Cell::text("error"), |measured| Cell::text(measured.status))
}

/// The two ends of a value that is not proved.
pub(super) fn interval(low: String, high: String) -> String {
    format!("[{low}, {high}]")
}

fn gap_cell(score: &Score) -> Cell {
    let mark = match score.verdict {
        _ if score.warning.is_some() => " (from 0?)",
        PlanStatus::Misstated => " (misstated)",
        _ => "",
    };
    Cell::number(match score.gap {
        Some(Gap::Exact(gap)) => percent(gap) + mark,
        Some(Gap::Between(low, high)) => interval(percent(low), percent(high)) + mark,
        None if score.cost.is_some() => format!("undefined{mark}"),
        None => score.verdict.to_string() + mark,
    })
}

fn optimum(measured: &Measurement) -> Option<String> {
    let between = || Some(interval(brief(measured.best_bound?), measured.best_cost.map_or("?".to_owned(), brief)));
    measured.optimum().map(brief).or_else(between)
}

/// Which heuristic gave Φ and F. The column is left out if it is the paper's own in every row.
fn method(measured: Option<&Measurement>, any_is_priced: bool) -> Cell {
    match measured {
        Some(measured) if measured.priced => Cell::text("priced"),
        Some(measured) if any_is_priced && measured.paper.cost.is_some() => Cell::text("paper"),
        _ => Cell::Empty,
    }
}

/// One row for each instance, for people.
pub(super) fn instances(results: &Results) -> Table {
    let mut table = Table::default();
    let shorten = results.shortener();
    let several = results.folders().len() > 1;
    let any_is_priced = results.summary().priced > 0;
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
            ("Method", method(measured, any_is_priced)),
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

/// One row for each instance, with every digit.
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
        row.push(("priced".to_owned(), Cell::optional(measured.map(|measured| measured.priced))));
        table.push(row);
    }
    table
}
