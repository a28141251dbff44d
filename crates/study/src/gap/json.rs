//! The JSON object of `gap`. Fields may be added, and are never changed or removed.

use formats::report::layout::{Exact, json_line};
use serde::Serialize;

use super::measure::{Entry, Seconds};
use super::results::Results;
use super::score::{Gap, Score};
use super::statistics::Summary;

#[derive(Serialize)]
struct StudyJson<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    instances: Option<Vec<InstanceJson<'a>>>,
    summary: SummaryJson<'a>,
}

#[derive(Serialize)]
struct SummaryJson<'a> {
    threshold: f64,
    unfinished: usize,
    #[serde(flatten)]
    summary: Summary,
    folders: Vec<FolderJson<'a>>,
}

#[derive(Serialize)]
struct FolderJson<'a> {
    folder: &'a str,
    #[serde(flatten)]
    summary: Summary,
}

#[derive(Default, Serialize)]
struct InstanceJson<'a> {
    name: &'a str,
    folder: &'a str,
    status: String,
    sites: Option<usize>,
    clients: Option<usize>,
    q_bound: Option<f64>,
    lower_bound: Option<Exact>,
    root_bound: Option<Exact>,
    optimum: Option<Exact>,
    best_bound: Option<Exact>,
    best_cost: Option<Exact>,
    heuristic: Option<Exact>,
    priced: bool,
    delta: Option<f64>,
    true_gap: Option<f64>,
    true_gap_interval: Option<[f64; 2]>,
    problem: Option<&'a str>,
    seconds: Option<Seconds>,
    heuristics: Vec<ScoreJson<'a>>,
}

#[derive(Serialize)]
struct ScoreJson<'a> {
    name: &'a str,
    status: String,
    objective: Option<Exact>,
    true_gap: Option<f64>,
    true_gap_interval: Option<[f64; 2]>,
    problem: Option<&'a str>,
    warning: Option<&'a str>,
}

fn scored<'a>(name: &'a str, score: &'a Score) -> ScoreJson<'a> {
    ScoreJson {
        name,
        status: score.verdict.to_string(),
        objective: score.cost.map(Exact),
        true_gap: score.gap.and_then(Gap::exact),
        true_gap_interval: score.gap.filter(|gap| gap.exact().is_none()).map(Gap::ends),
        problem: score.problem.as_deref(),
        warning: score.warning.as_deref(),
    }
}

fn row<'a>(entry: &'a Entry, names: &'a [String]) -> InstanceJson<'a> {
    let (name, folder) = (entry.name.as_str(), entry.folder.as_str());
    let measured = match &entry.measurement {
        Ok(measured) => measured,
        Err(cause) => {
            return InstanceJson {
                name,
                folder,
                status: "error".to_owned(),
                problem: Some(cause),
                ..InstanceJson::default()
            };
        }
    };
    let paper = scored("", &measured.paper);
    InstanceJson {
        name,
        folder,
        status: measured.status.to_string(),
        sites: Some(measured.size.0),
        clients: Some(measured.size.1),
        q_bound: measured.q_bound,
        lower_bound: measured.lower_bound.map(Exact),
        root_bound: measured.root_bound.map(Exact),
        optimum: measured.optimum().map(Exact),
        best_bound: measured.best_bound.map(Exact),
        best_cost: measured.best_cost.map(Exact),
        heuristic: paper.objective,
        priced: measured.priced,
        delta: measured.delta,
        true_gap: paper.true_gap,
        true_gap_interval: paper.true_gap_interval,
        problem: paper.problem,
        seconds: Some(measured.seconds),
        heuristics: names.iter().zip(&measured.heuristics).map(|(name, score)| scored(name, score)).collect(),
    }
}

/// The study as one line of JSON.
pub(super) fn render(results: &Results, with_instances: bool) -> String {
    let rows = || results.entries.iter().map(|entry| row(entry, &results.heuristics)).collect();
    let folders =
        results.folder_summaries().into_iter().map(|(folder, summary)| FolderJson { folder, summary }).collect();
    let Results { threshold, unfinished, .. } = *results;
    json_line(&StudyJson {
        instances: with_instances.then(rows),
        summary: SummaryJson { threshold, unfinished, summary: results.summary(), folders },
    })
}
