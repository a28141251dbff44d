//! Results as text: a summary for people, and files for programs, spreadsheets and maps.
//!
//! ```
//! use formats::report::{Form, Report};
//!
//! let instance = model::Instance::from_rows(&[8, 7], &[[6, 4, 7], [1, 3, 9]])?;
//! let outcome = bnb::solve(&instance, &bnb::Options::new())?;
//! let mut file = Vec::new();
//! Report::new(&instance, &outcome)?.write(Form::Opt, &mut file)?;
//! assert_eq!(file, b"1 1 1 20\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod audit;
mod breakdown;
mod form;
mod geojson;
mod json;
#[doc(hidden)]
pub mod layout;
mod map;
mod proof;
mod sheet;
mod summary;
mod verdict;

pub use audit::AuditError;
pub use form::{Form, Unsuited};
// What the command and the Python package print.
#[doc(hidden)]
pub use {
    json::bound_json,
    proof::{proof_json, proof_summary},
    summary::{bound_summary, percent},
    verdict::{verdict_json, verdict_summary},
};

use std::io::{self, Write};

use bnb::Outcome;
use model::{Instance, Site};

use breakdown::{Breakdown, Rank};

/// The outcome of a solve, with its plans checked again, ready to be shown in any form.
#[derive(Clone, Debug)]
#[must_use]
pub struct Report<'a> {
    instance: &'a Instance,
    outcome: &'a Outcome,
    /// Of the best plan.
    best: Option<Breakdown>,
    ranks: Vec<Rank<'a>>,
    /// How many plans were asked for, if they are to be shown as a ranking.
    top: Option<usize>,
}

impl<'a> Report<'a> {
    /// Checks the cost and the restrictions of every plan against the instance as it was stated.
    pub fn new(instance: &'a Instance, outcome: &'a Outcome) -> Result<Self, AuditError> {
        let (mut best, mut ranks) = (None, Vec::new());
        for (place, plan) in outcome.plans.iter().enumerate() {
            let breakdown = Breakdown::new(instance, plan, audit::audit(instance, plan, outcome.lower_bound)?);
            ranks.push(Rank::new(outcome, place, &breakdown));
            best.get_or_insert(breakdown);
        }
        Ok(Self { instance, outcome, best, top: Some(ranks.len()).filter(|&plans| plans > 1), ranks })
    }

    /// Says that so many plans were asked for, and shows them as a ranking even if there is one.
    pub fn top(self, plans: usize) -> Self {
        Self { top: Some(plans), ..self }
    }

    /// A few lines and tables for people.
    pub fn summary(&self) -> String {
        summary::solve_summary(self)
    }

    /// One JSON object on one line.
    pub fn json(&self) -> String {
        json::solve_json(self)
    }

    /// Writes a file. It fails with nothing written if there is no plan, or the form does not [suit](Form::suits).
    pub fn write(&self, form: Form, out: &mut dyn Write) -> io::Result<()> {
        form.suits(self.instance).map_err(io::Error::other)?;
        let best = self.best.as_ref().ok_or_else(|| io::Error::other("there is no plan"))?;
        match (form, self.instance.locations()) {
            (Form::Json, _) => out.write_all(self.json().as_bytes()),
            (Form::Csv, _) => sheet::write(self, best, out),
            (Form::GeoJson, Some(locations)) => geojson::write(self, best, locations, out),
            (Form::Map, Some(locations)) => out.write_all(map::draw(self, best, locations).as_bytes()),
            (Form::GeoJson | Form::Map, None) => Err(io::Error::other(Unsuited::NoCoordinates)),
            (Form::Opt, _) => {
                best.assignment.iter().try_for_each(|link| write!(out, "{} ", link.site.index()))?;
                writeln!(out, "{}", self.instance.amount(best.opening + best.serving))
            }
        }
    }

    /// What a reader of this form would miss of the best plan, if anything.
    pub fn warning(&self, form: Form) -> Option<String> {
        let mut idle = self.ranks.first().filter(|_| form == Form::Opt)?.idle.clone();
        idle.retain(|site| !self.instance.restrictions().open.contains(site));
        let names = summary::name_sites(self.instance, &idle);
        (!idle.is_empty()).then(|| format!(".opt cannot name an open site that serves nobody ({names}); .json can"))
    }
}

fn labels(instance: &Instance, sites: &[Site]) -> Vec<String> {
    sites.iter().map(|&site| instance.site_label(site).into_owned()).collect()
}
