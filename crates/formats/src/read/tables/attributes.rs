//! What sites and clients have besides labels and coordinates, from their own table or from that of the costs.

use model::{Decimal, Restrictions, Site};

use super::reader::TableReader;
use crate::read::account::Topic;
use crate::read::draft::Draft;
use crate::read::rule_columns::RuleColumns;
use crate::read::suspicions::Origin;
use crate::table::{Cell, Field, Heading, Numbers, key};
use crate::text::{ReadError, quote};

/// The fields that give demands, in order of preference.
pub(super) const DEMAND: [Field; 2] = [Field::Demand, Field::Population];

/// A value for each place, with the row or the column that gave it.
pub(super) struct Values<'a, T> {
    pub(super) heading: Heading<'a>,
    pub(super) each: Vec<T>,
}

/// The attributes of the sites and the clients, each if some table gives it.
#[derive(Default)]
pub(super) struct Attributes<'a> {
    pub(super) opening: Option<Values<'a, Decimal>>,
    /// Whether a site must be open or must be closed.
    pub(super) statuses: Option<Values<'a, Option<bool>>>,
    pub(super) demands: Option<Values<'a, Decimal>>,
    pub(super) rules: RuleColumns,
    /// The headings of those columns of the rules that a flag asks for.
    pub(super) rule_headings: Vec<Cell<'a>>,
}

impl<'a, T> Values<'a, T> {
    /// Reads a value from each cell, and records that the heading is used.
    pub(super) fn read(
        heading: Heading<'a>,
        cells: impl Iterator<Item = Cell<'a>>,
        read: impl Fn(Cell<'a>) -> Result<T, ReadError>,
    ) -> Result<Self, ReadError> {
        Ok(Self { heading: heading.taken(), each: cells.map(read).collect::<Result<_, _>>()? })
    }

    /// The heading and its file, for messages.
    pub(super) fn source(&self) -> String {
        format!("{} in {}", self.heading.quoted(), self.heading.cell.row.grid.name)
    }
}

/// What a cell says of its site. Yes and no are clear only in a column that the user has named.
pub(super) fn status(heading: Heading<'_>, cell: Cell<'_>) -> Result<Option<bool>, ReadError> {
    let is_named = heading.role.is_some();
    let closes = ["closed", "exclu", "forbid", "ban"]
        .iter()
        .any(|part| key(heading.cell.text).trim_start_matches("is").starts_with(part));
    match &cell.text.to_lowercase()[..] {
        "" | "free" | "candidate" => Ok(None),
        "open" | "opened" | "existing" | "required" => Ok(Some(true)),
        "closed" | "close" => Ok(Some(false)),
        "yes" | "y" | "true" | "t" | "1" | "1.0" | "1,0" | "x" | "ja" | "oui" if is_named => Ok(Some(!closes)),
        "no" | "n" | "false" | "f" | "0" | "0.0" | "0,0" | "nein" | "non" | "new" | "null" | "na" | "-" if is_named => {
            Ok(None)
        }
        _ => {
            let (found, name) = (quote(cell.text), heading.quoted());
            Err(cell.error(match is_named {
                true => format!("expected yes, no, open, closed or nothing for the status, found {found}"),
                false => format!(
                    "expected open, closed or nothing for the status, found {found}; with --column status={name}, yes \
                     or 1 keeps a site open, and --column status= leaves the column out"
                ),
            }))
        }
    }
}

impl TableReader<'_> {
    /// The opening cost in a cell. With one cost for all, it need not have any.
    pub(super) fn opening_cost(&self, numbers: &Numbers, cell: Cell<'_>) -> Result<Decimal, ReadError> {
        numbers.read(cell, "the opening cost").or_else(|error| self.options.opening_cost.ok_or(error))
    }

    /// Warns that a column which seems to mark today's sites has no effect.
    pub(super) fn warn_of_existing(&self, heading: Cell<'_>) {
        let name = quote(heading.text);
        let message = format!("{name} is ignored; to force the sites that it marks, give --column status={name}");
        self.warn(&heading.row.grid.name, message);
    }

    /// Puts the attributes into a draft, and their sources into the account.
    pub(super) fn with_attributes(&self, draft: Draft, attributes: Attributes<'_>) -> Draft {
        let Attributes { opening, statuses, demands, rules, .. } = attributes;
        self.tell(Topic::Demands, demands.as_ref().map_or("1 each".to_owned(), Values::source));
        self.measures().demand_heading = demands.as_ref().map(|demands| demands.heading.cell.text.to_owned());
        opening.iter().for_each(|opening| self.tell(Topic::Opening, opening.source()));
        statuses.iter().for_each(|statuses| self.tell(Topic::Status, statuses.source()));
        for heading in
            demands.iter().map(|demands| demands.heading).filter(|heading| heading.field == Field::Population)
        {
            let message = format!("{} is taken as the demand; with --column demand= each is 1", heading.quoted());
            self.note(heading.cell.row.grid, message);
        }
        let mut restrictions = Restrictions::default();
        for (position, status) in statuses.into_iter().flat_map(|statuses| statuses.each).enumerate() {
            match status {
                Some(true) => restrictions.open.insert(Site::new(position)),
                Some(false) => restrictions.closed.insert(Site::new(position)),
                None => continue,
            };
        }
        Draft {
            per_unit: true,
            origin: Origin::Tables,
            opening: opening.map(|opening| opening.each),
            demands: demands.map(|demands| demands.each),
            rule_columns: rules,
            restrictions,
            ..draft
        }
    }
}
