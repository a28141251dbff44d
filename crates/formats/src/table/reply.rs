//! The JSON with which a router answers a request for a table, as a matrix with a row for each source.
//!
//! OSRM, Mapbox, openrouteservice and GraphHopper give a matrix of numbers for each measure. Valhalla and Google
//! give one matrix of objects, each with all measures.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;
use serde_json::value::RawValue;

use super::fields::{Field, key};
use super::grid::{Grid, Remark, Saved};
use super::roles::Roles;
use crate::text::{ReadError, limits, quote};

/// The fields that can hold costs.
const MEASURES: [&str; 7] = ["durations", "distances", "times", "weights", "duration", "distance", "time"];
/// The fields that list the places of the request.
const WAYPOINTS: [&[&str]; 2] = [&["sources"], &["destinations", "targets"]];
/// The fields in which a router says that something was wrong.
const CAVEATS: [&str; 4] = ["hints", "warnings", "error_message", "errors"];
/// A place that the router has moved by more metres than this, to reach a road, gets a warning.
const FARTHEST_SNAP: f64 = 1000.0;

type Object<'a> = BTreeMap<String, &'a RawValue>;

fn invalid(cause: serde_json::Error) -> ReadError {
    ReadError::new(format!("the router's reply is not valid: {cause}"))
}

fn parse<'a, T: serde::Deserialize<'a>>(raw: &'a RawValue) -> Result<T, ReadError> {
    serde_json::from_str(raw.get()).map_err(invalid)
}

/// The value of a field, or null.
fn value(object: &Object<'_>, name: &str) -> Value {
    object.get(name).and_then(|raw| parse(raw).ok()).unwrap_or_default()
}

/// The cells of a row, which Google puts into a field of their own.
fn cells(row: &RawValue) -> Result<Vec<&RawValue>, ReadError> {
    match row.get().starts_with('{') {
        true => parse::<Object>(row)?.get("elements").map_or(Ok(Vec::new()), |elements| parse(elements)),
        false => parse(row),
    }
}

/// The number in a cell, or the one for this measure if the cell has several.
fn number<'a>(cell: &'a RawValue, measure: &str) -> Result<&'a str, ReadError> {
    if !cell.get().starts_with('{') {
        return Ok(cell.get());
    }
    let object: Object = parse(cell)?;
    object.get(measure).or(object.get("value")).map_or(Ok("null"), |inner| number(inner, "value"))
}

/// The measures of a reply, each with the matrix that holds it.
fn measures<'a>(reply: &Object<'a>) -> Result<Vec<(&'static str, &'a RawValue)>, ReadError> {
    let in_fields = |object: &Object<'a>| {
        let found = MEASURES.into_iter().filter_map(|name| Some((name, *object.get(name)?)));
        found.filter(|(_, matrix)| matrix.get().starts_with('[')).collect()
    };
    let Some(&matrix) = reply.get("sources_to_targets").or(reply.get("rows")) else { return Ok(in_fields(reply)) };
    if matrix.get().starts_with('{') {
        return Ok(in_fields(&parse(matrix)?));
    }
    // A cell without a route may lack the measures, so the whole first row is asked.
    let mut names = BTreeSet::new();
    for row in parse::<Vec<&RawValue>>(matrix)?.into_iter().take(1) {
        for cell in cells(row)? {
            names.extend(parse::<Object>(cell)?.into_keys());
        }
    }
    Ok(MEASURES.into_iter().filter(|&name| names.contains(name)).map(|name| (name, matrix)).collect())
}

/// Refuses a reply that reports a failure.
fn check_status(reply: &Object<'_>) -> Result<(), ReadError> {
    for status in ["code", "status"].map(|name| value(reply, name)) {
        if let Some(status) = status.as_str().filter(|status| !status.eq_ignore_ascii_case("ok")) {
            let message =
                ["message", "error_message"].into_iter().find_map(|name| value(reply, name).as_str().map(quote));
            let message = message.map(|message| format!(": {message}")).unwrap_or_default();
            return Err(ReadError::new(format!("the router answered {}{message}", quote(status))));
        }
    }
    Ok(())
}

/// Reads a reply, of whose measures `--column cost=` may choose one.
pub(crate) fn read(text: &str, name: &str, roles: Roles<'_>) -> Result<Grid, ReadError> {
    let values = text.bytes().filter(|&byte| byte == b',').count();
    limits::check(values, 2 * limits::COSTS, "values").map_err(ReadError::new)?;
    let reply: Object = serde_json::from_str(text).map_err(invalid)?;
    check_status(&reply)?;
    let all = measures(&reply)?;
    let found = all.iter().map(|measure| quote(measure.0)).collect::<Vec<_>>().join(" and ");
    let (mut chosen, role) = (all.clone(), roles.of(Field::Cost));
    if let Some(role) = role {
        chosen.retain(|measure| measure.0.trim_end_matches('s') == key(&role.name).trim_end_matches('s'));
        role.mark_used();
    } else if reply.contains_key("distances") && !reply.contains_key("durations") {
        // Beside GraphHopper's times the distances count, with a warning.
        chosen.retain(|measure| measure.0 == "distances");
    }
    let [(measure, matrix)] = chosen[..] else {
        return Err(ReadError::new(match all.is_empty() {
            true => {
                "the router's reply has neither durations nor distances; it must come from its table service".to_owned()
            }
            false => format!("the router's reply has {found}; choose the cost with --column cost=NAME"),
        }));
    };
    let mut grid = read_matrix(name, measure, matrix)?;
    if role.is_none() && all.len() > 1 {
        let message = format!("the reply has {found}, and the {measure} are taken; choose with --column cost=NAME");
        grid.remarks.push(Remark::Warning(message));
    }
    let is_used = |field: &str| {
        [measure, "code", "status", "sources_to_targets", "rows", "fallback_speed_cells"].contains(&field)
            || WAYPOINTS.iter().any(|names| names.contains(&field))
    };
    let others = all.iter().map(|other| other.0).chain(reply.keys().map(String::as_str));
    let unused: BTreeSet<&str> = others.filter(|field| !is_used(field)).collect();
    grid.remarks.extend(unused.into_iter().map(|field| Remark::Unused(format!("the field {}", quote(field)))));
    add_caveats(&reply, &mut grid);
    add_waypoints(&reply, &mut grid);
    Ok(grid)
}

fn read_matrix(name: &str, measure: &'static str, matrix: &RawValue) -> Result<Grid, ReadError> {
    let rows: Vec<&RawValue> = parse(matrix)?;
    let mut grid = Grid::new(name.to_owned(), Saved::Reply(measure));
    let mut width = 0;
    for (source, row) in (1..).zip(&rows) {
        let cells = cells(row)?;
        if source == 1 {
            width = cells.len();
            limits::check_matrix(rows.len(), width).map_err(ReadError::new)?;
            grid.push(0, 0, "source", false)?;
            (1..=width).try_for_each(|column| grid.push(0, column, &column.to_string(), false))?;
        } else if cells.len() != width {
            let cause = format!("expected {width} {measure} as in the first row, found {}", cells.len());
            return Err(ReadError::at(format_args!("row {source}"), cause));
        }
        grid.push(source, 0, &source.to_string(), false)?;
        for (column, cell) in (1..).zip(cells) {
            grid.push(source, column, number(cell, measure)?, true)?;
        }
    }
    if width == 0 { Err(ReadError::new(format!("the router's reply has no {measure}"))) } else { Ok(grid) }
}

/// Passes on what the router itself says against its numbers.
fn add_caveats(reply: &Object<'_>, grid: &mut Grid) {
    if let Some(guessed @ [first, ..]) = value(reply, "fallback_speed_cells").as_array().map(Vec::as_slice) {
        let [source, destination] = [0, 1].map(|end| first[end].as_u64().unwrap_or(0).saturating_add(1));
        grid.remarks.push(Remark::Warning(format!(
            "fallback_speed_cells says that the router found no route for {} of the cells, and guessed from a straight \
             line, first from source {source} to destination {destination}; ask again without fallback_speed to forbid them",
            guessed.len()
        )));
    }
    for field in CAVEATS {
        let said = value(reply, field);
        let first = said.as_array().map_or(Some(&said), |all| all.first()).filter(|first| !first.is_null());
        if let Some(first) = first {
            let text = [&first["message"], &first["text"], first].into_iter().find_map(Value::as_str);
            let text: String = text.map_or_else(|| first.to_string(), str::to_owned).chars().take(200).collect();
            grid.remarks.push(Remark::Warning(format!("under {field:?} the router says {text:?}")));
        }
    }
}

/// Keeps the positions of the sources and the destinations for a map, and warns of one that is far from any road.
fn add_waypoints(reply: &Object<'_>, grid: &mut Grid) {
    for (end, what) in ["source", "destination"].into_iter().enumerate() {
        let places =
            WAYPOINTS[end].iter().find_map(|field| value(reply, field).as_array().cloned()).unwrap_or_default();
        let position = |place: &Value| {
            let [x, y] =
                [(0, "lon"), (1, "lat")].map(|(axis, name)| place["location"][axis].as_f64().or(place[name].as_f64()));
            Some([x?, y?]).filter(|[x, y]| x.abs() <= 360.0 && y.abs() <= 90.0)
        };
        grid.waypoints[end] = places.iter().map(position).collect::<Option<_>>().unwrap_or_default();
        let snap = |place: &Value| place["distance"].as_f64().or(place["snapped_distance"].as_f64()).unwrap_or(0.0);
        let farthest = places.iter().map(snap).zip(1..).max_by(|one, other| one.0.total_cmp(&other.0));
        if let Some((metres, number)) = farthest.filter(|farthest| farthest.0 > FARTHEST_SNAP) {
            grid.remarks.push(Remark::Warning(format!(
                "the router moved {what} {number} by {metres:.0} m to reach a road, and its costs leave that way out; check \
                 its coordinates"
            )));
        }
    }
}
