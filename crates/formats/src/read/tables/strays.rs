//! Lines of a matrix that are read as places, but may be opening costs or demands under a name of their own.

use model::Decimal;

use super::attributes::Attributes;
use super::cost_table::{CostTable, CostValues, End};
use super::reader::TableReader;
use crate::read::suspicions::are_decimals;
use crate::table::{Cell, Field, Saved, Table, key, listed};
use crate::text::quote;

/// Parts of the names of opening costs, and of demands.
const OPENING: &str = "cost rent price fixed setup capex opex invest lease opening build budget kost cout coût miete";
const DEMAND: &str = "popul demand weight calls visit household volume orders patients people einwohner habitant \
                      students pupils count total trips units";
/// A line stands out if its least number is so many times the greatest of all the others.
const FAR_ABOVE: f64 = 4.0;

/// Whether a line may be one coordinate in degrees: numbers with fractions that are large beside their range.
fn looks_like_degrees(line: impl Iterator<Item = Decimal>) -> bool {
    let sizes: Vec<_> = line.map(|value| value.to_f64().abs()).collect();
    let (least, most) = sizes.iter().fold((f64::MAX, 0.0), |(least, most), &size| (size.min(least), size.max(most)));
    let fractions = sizes.iter().filter(|size| size.fract() != 0.0).count();
    sizes.len() > 2 && 2 * fractions > sizes.len() && most <= 180.0 && most < 1.5 * least
}

/// The place that looks most like this field. `costs` gives those of a place by its position.
fn find<'a, Costs: Iterator<Item = Decimal>>(
    places: &[Cell<'a>],
    field: Field,
    costs: impl Fn(usize) -> Costs,
) -> Option<Cell<'a>> {
    let parts = if field == Field::Demand { DEMAND } else { OPENING };
    // "Trent" and "Costa Mesa" are places, so a short part counts only as a word of its own.
    let sounds_like = |cell: &&Cell| {
        let name = cell.text.to_lowercase();
        let mut words = name.split(|c: char| !c.is_alphabetic());
        let is_part = |word: &str, part: &str| {
            word.trim_end_matches('s') == part.trim_end_matches('s') || (part.len() > 5 && word.contains(part))
        };
        words.any(|word| {
            word.starts_with("popul") || word.ends_with("kosten") || parts.split(' ').any(|part| is_part(word, part))
        })
    };
    let mut named = places.iter().filter(sounds_like);
    if let Some(cell) = named.next().filter(|_| named.count() + 1 < places.len()) {
        return Some(*cell);
    }
    // People put such a line first or last.
    let stands_out = |&at: &usize| {
        let others = || (0..places.len()).filter(move |&other| other != at);
        let stem = |at: usize| key(places[at].text).replace(|c: char| c.is_ascii_digit(), "");
        let is_numbered = |other: usize| places[other].text.contains(|c: char| c.is_ascii_digit());
        let first = stem(usize::from(at == 0));
        let is_odd_name = !stem(at).is_empty()
            && stem(at) != first
            && others().all(|other| is_numbered(other) && stem(other) == first);
        let least = costs(at).map(Decimal::to_f64).reduce(f64::min).unwrap_or(0.0);
        is_odd_name || (least > 0.0 && others().flat_map(&costs).all(|cost| cost.to_f64() * FAR_ABOVE < least))
    };
    (places.len() > 2).then(|| [0, places.len() - 1].into_iter().find(stands_out)).flatten().map(|at| places[at])
}

impl TableReader<'_> {
    /// Warns where the labels of a matrix's rows or columns may be costs. No table of places has confirmed them.
    pub(super) fn warn_of_numbers_as_labels(&self, cost_table: &CostTable<'_>, end: usize) {
        let (CostValues::Matrix(costs), End { places, heading, is_numbered: false, .. }) =
            (&cost_table.values, &cost_table.ends[end])
        else {
            return;
        };
        if self.roles(Table::Costs).of(Field::Id).is_some_and(|role| !role.name.is_empty()) {
            return;
        }
        let labels = || places.iter().map(|place| place.text);
        let Some(heading) = heading else {
            if are_decimals(labels()) && !cost_table.is_square() {
                let first = quote(places[0].text);
                self.warn(
                    &cost_table.grid.name,
                    format!("{first} is read as a label; if it is a cost, add a row of labels above"),
                );
            }
            return;
        };
        let Some(numbers) = labels().map(|label| label.replace(',', ".").parse().ok()).collect::<Option<Vec<f64>>>()
        else {
            return;
        };
        // Ids are mostly in order, and of another size than the costs.
        let most = costs.iter().flatten().map(|cost| cost.to_f64()).fold(0.0, f64::max);
        let are_like_costs = !numbers.is_sorted() && numbers.iter().all(|&number| number <= FAR_ABOVE * most);
        if cost_table.may_lack_row_labels() && (are_decimals(labels()) || are_like_costs) {
            let name = quote(heading.text);
            let message = format!(
                "the numbers under {name} are read as the labels of the rows; if they are costs and the rows have no \
                 labels, give --column costs.id=, or else --column costs.id={name}"
            );
            self.warn(&cost_table.grid.name, message);
        }
    }

    /// Names what the table of costs has that may be a field which was not found. A place that `is_listed` in a
    /// table of its own is no such thing.
    pub(super) fn warn_of_strays(
        &self,
        cost_table: &CostTable<'_>,
        ends: [usize; 2],
        attributes: &Attributes<'_>,
        is_listed: [bool; 2],
    ) {
        let costs = match &cost_table.values {
            CostValues::Matrix(costs) => costs,
            CostValues::Links(_) if attributes.demands.is_none() => {
                return self.warn_of_spare(Field::Demand, Table::Costs, &cost_table.spare);
            }
            CostValues::Links(_) => return,
        };
        let [rows, columns] = cost_table.ends.each_ref().map(|end| end.places.len());
        let column = |at: usize| costs[at..].iter().step_by(columns).flatten().copied();
        if columns == 2
            && is_listed == [false; 2]
            && self.options.format.is_none()
            && (0..2).any(|at| looks_like_degrees(column(at)))
        {
            let names = listed(cost_table.ends[1].places.iter().map(|place| place.text));
            let message = format!(
                "{names} are read as costs; if they are coordinates, give --column lat=NAME --column lon=NAME, or else \
                 --format matrix"
            );
            self.warn(&cost_table.grid.name, message);
        }
        // Opening costs run across the sites, and so stand among the clients.
        for (field, is_found, side) in
            [(Field::OpeningCost, attributes.opening.is_some(), 1), (Field::Demand, attributes.demands.is_some(), 0)]
        {
            let end = ends[side];
            let line = |at: usize| {
                let (first, step, count) = if end == 0 { (at * columns, 1, columns) } else { (at, columns, rows) };
                costs[first..].iter().step_by(step).take(count).flatten().copied()
            };
            let is_settled =
                is_found || is_listed[side] || cost_table.is_square() || self.roles(Table::Costs).is_off(field);
            let is_settled = is_settled || matches!(cost_table.grid.saved, Saved::Reply(_));
            if let Some(stray) = (!is_settled).then(|| find(&cost_table.ends[end].places, field, line)).flatten() {
                let (name, role, what) = (quote(stray.text), field.name(), Table::ALL[side].item().name());
                let message = format!(
                    "{name} is read as a {what}; if it is the {role}, give --column {role}={name}, or else --column {role}="
                );
                self.warn(&cost_table.grid.name, message);
            }
        }
    }
}
