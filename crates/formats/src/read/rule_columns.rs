//! What an input says of capacities, loads and groups, whether or not they are enforced.
//!
//! A file whose capacities are ignored must read whatever stands in that column. So a column keeps its first fault,
//! which becomes an error only when a rule needs the column.

use model::{Decimal, Instance, Sourcing};

use crate::text::ReadError;

/// A value for each site, or for each client.
#[derive(Clone, Debug)]
pub(crate) struct RuleColumn<T> {
    /// Where the values come from, for the account.
    pub(crate) source: String,
    /// `None` stands for a value that is empty or faulty.
    pub(crate) each: Vec<Option<T>>,
    pub(crate) fault: Option<ReadError>,
}

impl<T> RuleColumn<T> {
    /// Collects the values, and the first fault among them.
    pub(crate) fn new(source: impl ToString, values: impl IntoIterator<Item = Result<Option<T>, ReadError>>) -> Self {
        let mut column = Self { source: source.to_string(), each: Vec::new(), fault: None };
        for value in values {
            match value {
                Ok(value) => column.each.push(value),
                Err(fault) => {
                    column.each.push(None);
                    column.fault.get_or_insert(fault);
                }
            }
        }
        column
    }

    /// The values, unless one of them is faulty.
    pub(crate) fn checked(&self) -> Result<&[Option<T>], ReadError> {
        self.fault.clone().map_or(Ok(&self.each), Err)
    }
}

/// The columns that rules need, each if the input has it.
#[derive(Clone, Debug, Default)]
pub(crate) struct RuleColumns {
    /// How the input itself asks for its capacities to be enforced, as only a JSON instance can.
    pub(crate) sourcing: Option<Sourcing>,
    pub(crate) capacities: Option<RuleColumn<Decimal>>,
    pub(crate) loads: Option<RuleColumn<Decimal>>,
    pub(crate) min_loads: Option<RuleColumn<Decimal>>,
    pub(crate) groups: Option<RuleColumn<String>>,
}

impl RuleColumns {
    /// The columns that an instance's own capacities were made from.
    pub(crate) fn of(instance: &Instance) -> Self {
        const SOURCE: &str = "those of the instance";
        let Some(stated) = instance.capacities().map(|held| held.stated()) else { return Self::default() };
        let column = |each: &[Decimal]| RuleColumn::new(SOURCE, each.iter().map(|&value| Ok(Some(value))));
        Self {
            sourcing: Some(stated.sourcing()),
            capacities: Some(RuleColumn::new(SOURCE, stated.stated_capacities().iter().copied().map(Ok))),
            loads: stated.stated_loads().map(column),
            min_loads: stated.stated_min_loads().map(column),
            groups: None,
        }
    }

    /// Whether the input says nothing of rules.
    pub(crate) fn is_empty(&self) -> bool {
        matches!(self, Self { sourcing: None, capacities: None, loads: None, min_loads: None, groups: None })
    }

    /// Names the file in the faults that name none, since they may be raised long after it is read.
    pub(crate) fn name_file(&mut self, file: &str) {
        for column in [&mut self.capacities, &mut self.loads, &mut self.min_loads].into_iter().flatten() {
            column.fault = column.fault.take().map(|fault| fault.in_file(file));
        }
    }

    /// The capacity of each site, as far as a warning needs it. Files of uncapacitated instances put 0 for none.
    pub(crate) fn positive_capacities(&self) -> Vec<Option<f64>> {
        let each = self.capacities.iter().flat_map(|column| &column.each);
        each.map(|capacity| capacity.map(Decimal::to_f64).filter(|&capacity| capacity > 0.0)).collect()
    }
}

/// The number itself, or the cause for refusing a negative one. `what` names it, as in "the capacity".
pub(crate) fn not_negative(what: impl std::fmt::Display, number: Decimal) -> Result<Decimal, String> {
    if number.is_negative() { Err(format!("{what} is negative: {number}")) } else { Ok(number) }
}
