//! Beasley's OR-Library format: `m n`, a capacity and an opening cost for each site, then each
//! client's demand and its m costs. The costs include the demand.

use model::Decimal;

use super::costs::Costs;
use super::draft::Draft;
use super::rule_columns::{RuleColumn, RuleColumns, not_negative};
use crate::text::{ReadError, Words, limits, quote};

/// Reads a text in OR-Library's format.
pub(crate) fn read(text: &str) -> Result<Draft, ReadError> {
    let mut words = Words::new(text);
    let (sites, clients) = words.size()?;
    let (mut capacities, mut opening) = (Vec::new(), Vec::new());
    for i in 1..=sites {
        let word = words.word(format_args!("the capacity of site {i}"))?;
        let capacity = word.parse::<Decimal>().ok();
        if capacity.is_none() && !word.eq_ignore_ascii_case("capacity") {
            return Err(words.error(format!("expected a number for the capacity of site {i}, found {}", quote(word))));
        }
        let capacity = match capacity {
            Some(capacity) => not_negative(format_args!("the capacity of site {i}"), capacity),
            None => {
                Err(format!("site {i} has the word {} for its capacity; give the number with --capacity", quote(word)))
            }
        };
        capacities.push(capacity.map(Some).map_err(|cause| words.error(cause)));
        opening.push(words.number(format_args!("the opening cost of site {i}"))?);
    }
    let (mut demands, mut costs) = (Vec::new(), Vec::new());
    limits::reserve(&mut costs, sites * clients)?;
    for j in 1..=clients {
        let demand = words.number(format_args!("the demand of client {j}"))?;
        if demand.is_negative() {
            return Err(words.error(format!("the demand of client {j} is negative: {demand}")));
        }
        demands.push(demand);
        for i in 1..=sites {
            costs.push(Some(words.number(format_args!("the cost of serving client {j} from site {i}"))?));
        }
    }
    words.finish(sites, clients)?;
    let mut capacities = RuleColumn::new("those of the file", capacities);
    if capacities.each.iter().all(|&capacity| capacity == Some(Decimal::default())) {
        let cause = "every capacity is 0, which this format writes for none; give one for all with --capacity";
        capacities.fault = Some(ReadError::new(cause));
    }
    let rule_columns = RuleColumns { capacities: Some(capacities), ..RuleColumns::default() };
    let draft = Draft::new(sites, clients, Costs::ByClient(costs));
    Ok(Draft { opening: Some(opening), demands: Some(demands), rule_columns, ..draft })
}
