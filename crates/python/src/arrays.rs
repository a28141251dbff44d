//! Arrays from Python, as exact numbers.

use formats::RuleLists;
use model::Decimal;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::bad_input;

/// The items of an array, in order.
#[derive(FromPyObject)]
pub(crate) enum FlatArray {
    /// Whether the items are floats and not integers, and their 64 bits each.
    Packed(bool, PyBackedBytes),
    /// Each item as it prints.
    Text(Vec<String>),
}

impl FlatArray {
    /// The numbers, with `None` for NaN and +∞. `what` names them in an error.
    pub(crate) fn optional(&self, what: &str) -> PyResult<Vec<Option<Decimal>>> {
        let refuse = |found: &str| bad_input(format!("{what} must be numbers, not {found}"));
        match self {
            Self::Packed(false, bytes) => {
                Ok(bytes.as_chunks().0.iter().map(|&item| Some(i64::from_ne_bytes(item).into())).collect())
            }
            Self::Packed(true, bytes) => {
                let read = |&item| match f64::from_ne_bytes(item) {
                    f64::NEG_INFINITY => Err(refuse("-inf")),
                    value => Ok(Decimal::from_f64(value)),
                };
                bytes.as_chunks().0.iter().map(read).collect()
            }
            Self::Text(texts) => {
                let parse = |text: &String| match text.to_lowercase().as_str() {
                    "none" | "nan" | "<na>" | "inf" | "infinity" => Ok(None),
                    _ => text.parse().map(Some).map_err(|_| refuse(&format!("{text:?}"))),
                };
                texts.iter().map(parse).collect()
            }
        }
    }

    /// The numbers, none of which may be missing.
    pub(crate) fn finite(&self, what: &str) -> PyResult<Vec<Decimal>> {
        let missing = |position| bad_input(format!("{what} must be finite, but the one at position {position} is not"));
        let numbers = self.optional(what)?.into_iter().enumerate();
        numbers.map(|(position, number)| number.ok_or_else(|| missing(position))).collect()
    }
}

/// The capacities, loads, min loads and groups of the places, each if it is given.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct RuleVectors {
    capacity: Option<FlatArray>,
    load: Option<FlatArray>,
    min_load: Option<FlatArray>,
    group: Option<Vec<Option<String>>>,
}

impl RuleVectors {
    /// The same as exact numbers. Only a capacity may be infinite, so the others are refused where one is missing.
    pub(crate) fn lists(self) -> PyResult<RuleLists> {
        let min_loads = self.min_load.map(|numbers| numbers.finite("min_load")).transpose()?;
        Ok(RuleLists {
            capacities: self.capacity.map(|numbers| numbers.optional("capacity")).transpose()?,
            loads: self.load.map(|numbers| numbers.optional("load")).transpose()?,
            min_loads: min_loads.map(|numbers| numbers.into_iter().map(Some).collect()),
            groups: self.group,
        })
    }
}
