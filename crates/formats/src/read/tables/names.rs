//! What to call the places in summaries and reports, beside the ids that join their tables.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use crate::table::{Cell, Field, Header, Roles, Row, is_word, key};

/// Headings of areas that hold what an area is called, and not a larger area that it lies in.
const NAMED_AREAS: [&str; 5] = ["village", "neighborhood", "neighbourhood", "area", "district"];

/// The column that `--column name=` names in this row of headings.
pub(super) fn chosen_names<'a>(header: Row<'a>, roles: Roles<'a>) -> Option<Cell<'a>> {
    let role = roles.of(Field::Name)?;
    let heading = role.find(header.entries())?;
    role.mark_used();
    Some(heading)
}

/// The column with the names of the places whose labels are below `id`, or that are numbered without one.
pub(super) fn name_column<'a>(header: Row<'a>, roles: Roles<'a>, id: Option<Cell<'a>>) -> Option<Cell<'a>> {
    let is_other = |heading: &Cell| id.is_none_or(|id| !id.is_at(*heading));
    if let Some(chosen) = chosen_names(header, roles) {
        return Some(chosen).filter(is_other);
    }
    let cells = |heading: Cell<'a>| header.grid.rows_below(header).map(move |row| row.cell(heading.column));
    let is_named_already = id.is_some_and(|id| matches!(Field::named(id.text), Some(Field::Name | Field::Place)));
    if roles.is_off(Field::Name) || is_named_already {
        return None;
    }
    // A label such as "North depot" says more than the town that the depot is in.
    let are_codes = id.is_none_or(|id| {
        let has_code_heading = ["id", "code"].iter().any(|ending| key(id.text).ends_with(ending));
        has_code_heading || cells(id).all(|cell| cell.text.contains(|c: char| c.is_ascii_digit()))
    });
    let tells_apart = |heading: Cell<'a>| {
        let distinct: HashSet<&str> = cells(heading).map(|cell| cell.text).collect();
        are_codes && 2 * distinct.len() > cells(heading).len()
    };
    let rank = |heading: Cell<'a>| {
        let name = key(heading.text);
        match Field::named(heading.text) {
            Some(Field::Name) if name == "name" || name.starts_with(roles.table.item().name()) => Some(0),
            Some(Field::Name) => Some(1),
            Some(Field::Place) if tells_apart(heading) => Some(2),
            Some(field) if field == roles.table.item() && !name.ends_with("id") && tells_apart(heading) => Some(3),
            _ if (name.ends_with("name") || NAMED_AREAS.contains(&&name[..])) && tells_apart(heading) => Some(4),
            _ => None,
        }
    };
    let ranked = header.entries().filter(is_other).filter_map(|heading| Some((rank(heading)?, heading)));
    ranked.filter(|&(_, heading)| cells(heading).any(is_word)).min_by_key(|entry| entry.0).map(|entry| entry.1)
}

/// The column of a table of links that names the places of one end, as `origin_name` does beside `origin_id`.
pub(super) fn names_beside<'a>(header: &Header<'a>, end: Cell<'a>) -> Option<Cell<'a>> {
    let own = key(end.text);
    let wanted = format!("{}name", own.strip_suffix("id").unwrap_or(&own));
    let is_wanted = |heading: &Cell| !heading.is_at(end) && wanted != "name" && key(heading.text) == wanted;
    header.row.entries().find(is_wanted).filter(|_| !header.roles.is_off(Field::Name))
}

/// Two labels of several letters that differ only by a slip of the hand, or in how their letters are encoded.
pub(super) fn near_twins<'a>(places: &[Cell<'a>]) -> Option<[Cell<'a>; 2]> {
    let mut seen = HashMap::new();
    let plain = |place: &Cell| {
        place.label().trim_end_matches(['.', ',']).nfkc().collect::<String>().to_lowercase().replace(' ', "")
    };
    let mut words = places.iter().filter(|place| place.text.chars().filter(|c| c.is_alphabetic()).count() > 2);
    words.find_map(|place| Some([seen.insert(plain(place), *place)?, *place]))
}
