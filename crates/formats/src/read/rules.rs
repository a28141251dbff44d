//! Adding capacities and limits on groups to an instance, however it was made.

use model::{Decimal, Site};

use super::loaded::Loaded;
use super::options::ReadOptions;
use super::rule_columns::{RuleColumn, not_negative};
use super::{capacities, groups};
use crate::text::{ReadError, quote};

/// Lists with a value for each site or client, which replace the input's columns. `None` is an empty cell.
#[derive(Clone, Debug, Default)]
pub struct RuleLists {
    /// The capacity of each site.
    pub capacities: Option<Vec<Option<Decimal>>>,
    /// The load of each client.
    pub loads: Option<Vec<Option<Decimal>>>,
    /// The min load of each site.
    pub min_loads: Option<Vec<Option<Decimal>>>,
    /// The group of each site.
    pub groups: Option<Vec<Option<String>>>,
}

const GIVEN: &str = "the list that is given";

impl Loaded {
    /// Enforces the rules that the options or the input ask for.
    pub(super) fn apply_rules(&mut self, options: &ReadOptions) -> Result<(), ReadError> {
        groups::limit(self, options)?;
        capacities::enforce(self, options)
    }

    /// Adds the rules of these options to an instance that is made already. A list of capacities alone means split
    /// demand, as one capacity for all does.
    #[doc(hidden)]
    pub fn add_rules(&mut self, options: &ReadOptions, lists: RuleLists) -> Result<(), ReadError> {
        let mut options = options.clone();
        if lists.capacities.is_some() {
            options.sourcing = options.sourcing.or(self.rule_columns.sourcing).or(Some(model::Sourcing::Split));
        }
        let is_enforced = options.enforces_capacities() || self.rule_columns.sourcing.is_some();
        if !is_enforced && (lists.loads.is_some() || lists.min_loads.is_some()) {
            return Err(ReadError::new("loads and min loads need --capacities split or --capacities single"));
        }
        let (instance, columns) = (&self.instance, &mut self.rule_columns);
        let site = |at| format!("site {}", quote(&instance.site_label(Site::new(at))));
        let client = |at| format!("client {}", quote(&instance.client_label(model::Client::new(at))));
        if let Some(list) = lists.capacities {
            columns.capacities = Some(numbers(list, "capacity", instance.site_count(), site)?);
        }
        if let Some(list) = lists.min_loads {
            columns.min_loads = Some(numbers(list, "min load", instance.site_count(), site)?);
        }
        if let Some(list) = lists.loads {
            let column = numbers(list, "load", instance.client_count(), client)?;
            if let Some(at) = column.each.iter().position(Option::is_none) {
                return Err(ReadError::new(format!("the load of {} is no finite number", client(at))));
            }
            columns.loads = Some(column);
        }
        if let Some(list) = lists.groups {
            check_length(list.len(), instance.site_count(), "group")?;
            columns.groups = Some(RuleColumn::new(GIVEN, list.into_iter().map(Ok)));
        }
        self.apply_rules(&options)
    }

    /// Lets at least `count` of today's sites stay open.
    #[doc(hidden)]
    pub fn keep(&mut self, today: &[Site], count: usize) -> Result<(), ReadError> {
        self.instance = groups::keeping(&self.instance, today, count).map_err(ReadError::new)?;
        Ok(())
    }
}

/// A list as a column. `place` names the site or the client at a position.
fn numbers(
    list: Vec<Option<Decimal>>,
    what: &str,
    count: usize,
    place: impl Fn(usize) -> String,
) -> Result<RuleColumn<Decimal>, ReadError> {
    check_length(list.len(), count, what)?;
    for (at, number) in list.iter().enumerate() {
        if let Some(number) = number.filter(|number| number.is_negative()) {
            not_negative(format_args!("the {what} of {}", place(at)), number).map_err(ReadError::new)?;
        }
    }
    Ok(RuleColumn::new(GIVEN, list.into_iter().map(Ok)))
}

fn check_length(found: usize, count: usize, what: &str) -> Result<(), ReadError> {
    if found == count {
        Ok(())
    } else {
        Err(ReadError::new(format!("expected {count} values of {what}, found {found}")))
    }
}
