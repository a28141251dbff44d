//! Enforcing the capacities, loads and min loads of the input and of the options.

use model::{Capacities, Decimal, Sourcing};

use super::account::Topic;
use super::loaded::{Loaded, Warning};
use super::options::ReadOptions;
use super::rule_columns::{RuleColumn, not_negative};
use crate::given::Given;
use crate::text::ReadError;

const NEEDS_SOURCING: &str = "needs --capacities split or --capacities single";

/// Gives the instance its capacities, if the options or the input itself ask for them.
pub(super) fn enforce(loaded: &mut Loaded, options: &ReadOptions) -> Result<(), ReadError> {
    let implied = options.capacity.map(|_| Sourcing::Split);
    let Some(sourcing) = options.sourcing.or(loaded.rule_columns.sourcing).or(implied) else {
        return leave_ignored(loaded, options);
    };
    let (sites, name) = (loaded.instance.site_count(), &loaded.name);
    let columns = &mut loaded.rule_columns;
    for (flag, what, value, column) in [
        ("--capacity", "capacities", options.capacity, &mut columns.capacities),
        ("--min-load", "min loads", options.min_load, &mut columns.min_loads),
    ] {
        let Some(value) = value else { continue };
        not_negative(flag, value).map_err(ReadError::new)?;
        let mut given = column.iter().flat_map(|column| column.each.iter().flatten());
        if given.any(|&given| given != value && given != Decimal::default()) {
            loaded.warnings.push(Warning::new(name, format!("{flag} replaces the file's {what}")));
        }
        *column = Some(RuleColumn::new(format!("{value} each, from {flag}"), vec![Ok(Some(value)); sites]));
    }
    columns.sourcing = Some(sourcing);

    let per_site = columns.capacities.as_ref().map(RuleColumn::checked).transpose()?;
    let per_site = per_site.map_or_else(|| vec![None; sites], <[_]>::to_vec);
    let (loads, min_loads) = (zero_if_empty(&columns.loads)?, zero_if_empty(&columns.min_loads)?);
    let is_limited = per_site.iter().any(Option::is_some);
    let has_min_loads = min_loads.iter().flatten().any(|&least| least != Decimal::default());
    if !is_limited && options.sourcing.is_some() {
        if !has_min_loads {
            return Err(no_capacities(loaded));
        }
        let note = "no site has a capacity, so only the min loads bind; --column capacity=NAME names a column of them";
        loaded.account.notes.push(note.to_owned());
    }
    let capacities =
        Capacities::new(sourcing, per_site).given(loads, Capacities::loads).given(min_loads, Capacities::min_loads);
    loaded.instance = loaded.instance.without_capacities().with_capacities(capacities).map_err(ReadError::new)?;
    if loaded.instance.capacities().is_some_and(|held| held.is_rounded()) {
        let message = "the loads have too many digits to be added exactly, so they are rounded, and a plan may exceed a \
                       capacity or miss a min load by that rounding";
        loaded.warnings.push(Warning::new(&loaded.name, message));
    }
    describe(loaded, sourcing, is_limited);
    Ok(())
}

/// Refuses a min load that would be ignored, and notes the named columns that are.
fn leave_ignored(loaded: &mut Loaded, options: &ReadOptions) -> Result<(), ReadError> {
    if options.min_load.is_some() {
        return Err(ReadError::new(format!("--min-load {NEEDS_SOURCING}")));
    }
    if let Some(name) = options.column_of("min_load") {
        return Err(ReadError::new(format!("--column min_load={name} {NEEDS_SOURCING}")));
    }
    if options.column_of("capacity").or(options.column_of("load")).is_some() {
        loaded.account.notes.push("capacities and loads do not bind the plan without --capacities".to_owned());
    }
    Ok(())
}

fn zero_if_empty(column: &Option<RuleColumn<Decimal>>) -> Result<Option<Vec<Decimal>>, ReadError> {
    let Some(column) = column else { return Ok(None) };
    Ok(Some(column.checked()?.iter().map(|value| value.unwrap_or_default()).collect()))
}

/// The error for `--capacities` where there is nothing to enforce.
fn no_capacities(loaded: &Loaded) -> ReadError {
    let found = match (&loaded.rule_columns.capacities, loaded.account.said_of(Topic::Unused)) {
        (Some(column), _) => format!(" ({} has none)", column.source),
        (None, Some(unused)) => format!(" (unused: {unused})"),
        (None, None) => String::new(),
    };
    ReadError::new(format!(
        "--capacities is given, but no site has a capacity{found}; name a column of the sites with --column \
         capacity=NAME, or give one for all with --capacity"
    ))
}

/// Says in the account where the numbers come from.
fn describe(loaded: &mut Loaded, sourcing: Sourcing, is_limited: bool) {
    let (columns, account) = (&loaded.rule_columns, &mut loaded.account);
    let capacities = columns.capacities.as_ref().filter(|_| is_limited);
    account.correct(Topic::Capacities, capacities.map_or("none", |column| &column.source));
    let rule =
        if sourcing == Sourcing::Single { "each client uses one site" } else { "a client may use several sites" };
    account.tell(Topic::Capacities, rule);
    account.correct(Topic::Loads, columns.loads.as_ref().map_or("the demands", |column| &column.source));
    if let Some(column) = &columns.min_loads {
        account.correct(Topic::MinLoads, &column.source);
    }
    for column in [&columns.capacities, &columns.loads, &columns.min_loads].into_iter().flatten() {
        account.mark_used(&column.source);
    }
}
