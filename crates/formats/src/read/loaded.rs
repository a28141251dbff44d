//! What reading gives: an instance, and what its files said besides.

use std::fmt;

use model::{Instance, Plan, Restrictions, Site};

use super::account::Account;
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
    /// Per site, if the file gave any: a capacity, which the instance ignores.
    pub(crate) capacities: Vec<Option<f64>>,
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
            instance,
            warnings: Vec::new(),
            capacities: Vec::new(),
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

    /// A warning if the plan sends a site more demand than the capacity that the file gave it.
    pub fn capacity_warning(&self, plan: &Plan) -> Option<String> {
        self.capacities.iter().flatten().next()?;
        self.overload(&plan.assignment(&self.instance).iter().map(|link| Some(link.site)).collect())
    }

    /// As [`capacity_warning`](Self::capacity_warning), from who serves whom.
    #[doc(hidden)]
    pub fn overload(&self, assignment: &model::Assignment) -> Option<String> {
        self.capacities.iter().flatten().next()?;
        let (instance, mut loads) = (&self.instance, vec![0.0; self.capacities.len()]);
        for flow in assignment.flows() {
            loads[flow.site.index()] += flow.share * instance.demand(flow.client).to_f64();
        }
        let exceeds = |site: &Site| self.capacities[site.index()].is_some_and(|most| loads[site.index()] > most);
        let over: Vec<_> = instance.sites().filter(exceeds).map(|site| instance.site_label(site)).collect();
        let sites = if over.len() == 1 { "site" } else { "sites" };
        (!over.is_empty()).then(|| {
            format!("the file's capacities are ignored, and this plan exceeds them at {sites} {}", over.join(", "))
        })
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
        write!(f, "{}: {}", self.file, self.message)
    }
}
