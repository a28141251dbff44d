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

mod breakdown;
mod flows;
mod form;
mod geojson;
mod inspection;
mod json;
#[doc(hidden)]
pub mod layout;
#[doc(hidden)]
pub mod map;
mod phrases;
mod plan_check;
mod proof;
mod restrictions;
mod root_bound;
mod series;
mod sheet;
mod solved;
mod summary;
mod travel;
#[doc(hidden)]
pub mod words;

pub use form::{Form, Unsuited};
pub use solved::{AuditError, Report};
// What the command and the Python package print.
#[doc(hidden)]
pub use {
    breakdown::{Breakdown, Work},
    inspection::{Inspection, with_account},
    json::bound_json,
    phrases::percent,
    plan_check::PlanCheck,
    proof::{proof_json, proof_summary, question_of},
    root_bound::RootBound,
    series::Series,
    summary::bound_summary,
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
        let (instance, unsuited) = (self.instance(), |cause: Unsuited| io::Error::other(cause));
        form.suits(instance).map_err(unsuited)?;
        let (plan, best) =
            self.answer.plan.as_ref().zip(self.best.as_ref()).ok_or_else(|| io::Error::other("there is no plan"))?;
        match form {
            Form::Json => out.write_all(self.json().as_bytes()),
            Form::Csv => sheet::write(self, plan, out),
            Form::GeoJson => {
                let map = layout::positions_on_globe(instance).ok_or_else(|| unsuited(Unsuited::NotOnTheGlobe))?;
                geojson::write(self, plan, best, &map, out)
            }
            Form::Map => {
                let picture = map::draw(&self.answer, plan, &self.wording, self.background);
                out.write_all(picture.ok_or_else(|| unsuited(Unsuited::NoCoordinates))?.as_bytes())
            }
            Form::Opt if !self.answer.question().is_plain() => Err(unsuited(Unsuited::NotPlain)),
            Form::Opt => {
                for flow in plan.assignment.flows() {
                    write!(out, "{} ", flow.site.index())?;
                }
                writeln!(out, "{}", instance.amount(best.opening + best.serving))
            }
        }
    }

    /// What a reader of this form would miss of the best plan, if anything.
    pub fn warning(&self, form: Form) -> Option<String> {
        let mut idle = self.answer.ranking.first().filter(|_| form == Form::Opt)?.idle.clone();
        idle.retain(|site| !self.instance().restrictions().open.contains(site));
        let names = phrases::name_sites(self.instance(), &idle);
        (!idle.is_empty()).then(|| format!(".opt cannot name an open site that serves nobody ({names}); .json can"))
    }
}
