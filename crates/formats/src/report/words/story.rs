//! The paragraphs that every report begins with.

use questions::{Answer, Sensitivity, Sweep};
use serde::Serialize;

use super::firmness::{firmness, runners_up};
use super::outcome::{comparison, outcome};
use super::question::{question, rules};
use super::sweep::{best_count, counts};
use super::wording::Wording;

/// What was asked and what was found. Each part is a paragraph, and may be empty.
#[derive(Clone, Debug, Serialize)]
pub struct Story {
    /// The question, with every rule.
    pub question: String,
    /// For a sweep: which count is best.
    pub counts: String,
    /// What the best plan does.
    pub outcome: String,
    /// What it changes from today.
    pub comparison: String,
    /// Which of its choices are firm, and which are close.
    pub firmness: String,
}

impl Story {
    /// That of one solve.
    pub fn of_answer(answer: &Answer, wording: &Wording) -> Self {
        Self {
            question: asked(answer, None, wording),
            counts: String::new(),
            outcome: outcome(answer, wording).join(" "),
            comparison: comparison(answer, wording).join(" "),
            firmness: runners_up(answer, wording).join(" "),
        }
    }

    /// That of a sweep, with the plan of its best count.
    pub fn of_sweep(sweep: &Sweep, wording: &Wording) -> Self {
        let best = &sweep.points[best_count(sweep).unwrap_or(0)].answer;
        Self {
            question: asked(best, Some(sweep), wording),
            counts: counts(sweep, wording).join(" "),
            ..Self::of_answer(best, wording)
        }
    }

    /// That of a sensitivity analysis.
    pub fn of_sensitivity(found: &Sensitivity, wording: &Wording) -> Self {
        Self { firmness: firmness(found, wording).join(" "), ..Self::of_answer(&found.best, wording) }
    }

    /// The paragraphs that are not empty, each with a name.
    pub fn paragraphs(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let Self { question, counts, outcome, comparison, firmness } = self;
        let names = ["Question", "Best count", "Plan", "Compared with today", "Firm or close"];
        let texts = [question, counts, outcome, comparison, firmness].map(String::as_str);
        names.into_iter().zip(texts).filter(|(_, text)| !text.is_empty())
    }
}

fn asked(answer: &Answer, sweep: Option<&Sweep>, wording: &Wording) -> String {
    let swept = sweep.and_then(|sweep| Some(sweep.points.first()?.sites..=sweep.points.last()?.sites));
    let mut sentences = vec![question(answer.instance(), answer.question(), swept, wording)];
    sentences.extend(rules(answer.instance(), answer.question(), wording));
    sentences.join(" ")
}
