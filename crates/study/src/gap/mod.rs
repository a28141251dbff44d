//! The gap study: bounds and heuristics against the optimum, over many instances.

mod files;
mod json;
mod measure;
mod plot;
mod results;
mod score;
mod statistics;
mod tables;

pub use files::{PlanFolder, find_instances};
pub use measure::{Measurement, Seconds};
pub use results::{Entry, Form, Results};
pub use score::{Attempt, Gap, Score, Verdict};
pub use statistics::{Gaps, Statistics, Summary};

use bnb::{Options, SolveError};

/// The accuracy that the paper reports for nine instances in ten.
const PAPER_THRESHOLD: f64 = 0.06;

/// Why a study cannot start, or an instance was not measured.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StudyError {
    /// A setting is out of range.
    #[error("{0}")]
    Settings(String),
    /// The solve failed.
    #[error(transparent)]
    Solve(#[from] SolveError),
    /// A plan failed the last check, or undercuts the proved bound: a fault of the solver.
    #[error("{0}")]
    Contradiction(String),
    /// The caller stopped it.
    #[error("interrupted")]
    Interrupted,
}

/// The settings of a gap study.
#[derive(Clone, Debug)]
#[must_use]
pub struct Study {
    options: Options,
    threshold: f64,
    heuristics: Vec<String>,
}

impl Default for Study {
    fn default() -> Self {
        Self { options: Options::new(), threshold: PAPER_THRESHOLD, heuristics: Vec::new() }
    }
}

impl Study {
    /// The paper's heuristic alone, with no limit on the proofs.
    pub fn new() -> Self {
        Self::default()
    }

    /// How each optimum is proved. Where a limit stops the proof, gaps are intervals.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Summaries give the share of gaps up to this fraction. It is 0.06 by default.
    pub fn threshold(self, threshold: f64) -> Self {
        Self { threshold, ..self }
    }

    /// Adds a heuristic of the caller's, whose plans [`measure`](Self::measure) will ask for by this name.
    pub fn heuristic(mut self, name: impl Into<String>) -> Self {
        self.heuristics.push(name.into());
        self
    }

    /// Checks the settings, and starts an empty collection of this study's measurements.
    pub fn results(&self) -> Result<Results, StudyError> {
        self.options.validate()?;
        if !(0.0..=1.0).contains(&self.threshold) {
            let problem = format!("the threshold must be a fraction from 0 to 1 (0.06 is 6%), not {}", self.threshold);
            return Err(StudyError::Settings(problem));
        }
        let names = &self.heuristics;
        match names.iter().enumerate().find(|(place, name)| names[..*place].contains(name)) {
            Some((_, name)) => Err(StudyError::Settings(format!("two heuristics have the name {name:?}"))),
            None => Ok(Results::new(self.threshold, names.clone())),
        }
    }
}
