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
mod audited;
mod breakdown;
mod ending;
mod form;
mod geojson;
mod inspection;
mod json;
#[doc(hidden)]
pub mod layout;
mod map;
mod phrases;
mod proof;
mod series;
mod sheet;
mod summary;
mod travel;
mod verdict;

pub use audit::AuditError;
pub use audited::Report;
pub use form::{Form, Unsuited};
// What the command and the Python package print.
#[doc(hidden)]
pub use {
    inspection::{Inspection, with_account},
    json::bound_json,
    phrases::percent,
    proof::{Proof, proof_json, proof_summary},
    series::Series,
    summary::bound_summary,
    verdict::Verdict,
};

use std::io::{self, Write};

impl Report<'_> {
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
            (Form::Opt, _) if !self.question.is_plain() => Err(io::Error::other(Unsuited::NotPlain)),
            (Form::Opt, _) => {
                best.assignment.iter().flatten().try_for_each(|link| write!(out, "{} ", link.site.index()))?;
                writeln!(out, "{}", self.instance.amount(best.opening + best.serving))
            }
        }
    }

    /// What a reader of this form would miss of the best plan, if anything.
    pub fn warning(&self, form: Form) -> Option<String> {
        let mut idle = self.ranks.first().filter(|_| form == Form::Opt)?.idle.clone();
        idle.retain(|site| !self.instance.restrictions().open.contains(site));
        let names = phrases::name_sites(self.instance, &idle);
        (!idle.is_empty()).then(|| format!(".opt cannot name an open site that serves nobody ({names}); .json can"))
    }
}
