//! What reading gives: an instance, and what its files said besides.

use std::fmt;

use model::{Instance, Plan, Restrictions, Site};

use super::account::Account;
use super::rule_columns::RuleColumns;
use crate::text::ReadError;

pub(crate) const NO_OPENING_COSTS: &str =
    "the file has no opening costs; give one for all with --opening-cost, or a number of sites with --max-sites";

/// An instance, and what its file said besides.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The instance, with the restrictions of the file and of the options.
    pub instance: Instance,
    /// What the user should be told about how the files were read.
    pub warnings: Vec<Warning>,
    /// The name of the file with the sites. Empty if there was none.
    pub(crate) name: String,
    pub(crate) rule_columns: RuleColumns,
    pub(crate) account: Account,
    /// The coordinate system of the instance's locations, or else of its map.
    #[doc(hidden)]
    pub crs: Option<String>,
    /// Whether opening was taken as free only because a count may follow.
    #[doc(hidden)]
    pub awaits_count: bool,
}

impl From<Instance> for Loaded {
    fn from(instance: Instance) -> Self {
        Self {
            rule_columns: RuleColumns::of(&instance),
            instance,
            warnings: Vec::new(),
            name: String::new(),
            account: Account::default(),
            crs: None,
            awaits_count: false,
        }
    }
}

impl Loaded {
    /// The choices that reading made which are right for most files, such as a population for the demand.
    #[doc(hidden)]
    pub fn notes(&self) -> &[String] {
        &self.account.notes
    }

    /// The coordinate system of the instance's locations, or without any of its map, if that is known.
    /// It is `EPSG:n`, well-known text or a PROJ string.
    #[doc(hidden)]
    pub fn crs(&self) -> Option<&str> {
        self.crs.as_deref()
    }

    /// Refuses restrictions without the count that was to make opening free.
    #[doc(hidden)]
    pub fn confirm_count(&self, restrictions: &Restrictions) -> Result<(), ReadError> {
        if self.awaits_count && restrictions.max_sites.is_none() {
            Err(ReadError::new(NO_OPENING_COSTS))
        } else {
            Ok(())
        }
    }

    /// A warning if the plan sends a site more demand than a capacity that the file gave it, and that is ignored.
    pub fn capacity_warning(&self, plan: &Plan) -> Option<String> {
        self.ignored_capacities()?;
        self.overload(&plan.assignment(&self.instance).iter().map(|link| Some(link.site)).collect())
    }

    /// As [`capacity_warning`](Self::capacity_warning), from who serves whom.
    #[doc(hidden)]
    pub fn overload(&self, assignment: &model::Assignment) -> Option<String> {
        let (instance, capacities) = (&self.instance, self.ignored_capacities()?);
        let own_loads = self.rule_columns.loads.as_ref().and_then(|column| column.checked().ok());
        let mut loads = vec![0.0; capacities.len()];
        for flow in assignment.flows() {
            let own = own_loads.and_then(|each| each[flow.client.index()]);
            loads[flow.site.index()] += flow.share * own.unwrap_or(instance.demand(flow.client)).to_f64();
        }
        let exceeds = |site: &Site| capacities[site.index()].is_some_and(|most| loads[site.index()] > most);
        let over: Vec<_> = instance.sites().filter(exceeds).map(|site| instance.site_label(site)).collect();
        let sites = if over.len() == 1 { "site" } else { "sites" };
        (!over.is_empty()).then(|| {
            format!(
                "the file's capacities are ignored, and this plan exceeds them at {sites} {}; --capacities split or \
                 --capacities single enforces them",
                over.join(", ")
            )
        })
    }

    /// The capacity of each site, if the file gives any and the instance ignores them.
    pub(crate) fn ignored_capacities(&self) -> Option<Vec<Option<f64>>> {
        let capacities = self.instance.capacities().is_none().then(|| self.rule_columns.positive_capacities())?;
        capacities.iter().any(Option::is_some).then_some(capacities)
    }
}

/// Something in a file that was read in a way that its author may not expect. It prints as `file: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    file: String,
    message: String,
}

impl Warning {
    pub(crate) fn new(file: &str, message: impl fmt::Display) -> Self {
        Self { file: file.to_owned(), message: message.to_string() }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.file.is_empty() { f.write_str(&self.message) } else { write!(f, "{}: {}", self.file, self.message) }
    }
}
