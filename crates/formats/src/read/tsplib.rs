//! TSPLIB's points in the plane: `KEY : value` lines, `NODE_COORD_SECTION`, then `id x y`.
//! Every point is a site and a client, and distances are rounded to the nearest integer.

use std::collections::HashMap;

use model::{Locations, Metric};

use super::draft::{Costs, Draft};
use crate::text::{ReadError, limits, quote};

const POINTS: &str = "NODE_COORD_SECTION";
const METRIC: &str = "EDGE_WEIGHT_TYPE";

fn key_and_value(line: &str) -> (&str, &str) {
    let (key, value) = line.split_once(':').unwrap_or((line, ""));
    (key.trim(), value.trim())
}

/// Whether no other format has such a line.
pub(crate) fn is_telling_line(line: &str) -> bool {
    [POINTS, METRIC].iter().any(|key| key_and_value(line).0.eq_ignore_ascii_case(key))
}

pub(crate) fn read(text: &str) -> Result<Draft, ReadError> {
    let mut lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
    let dimension = read_header(&mut lines)?;
    let (mut labels, mut points, mut seen) = (Vec::new(), Vec::new(), HashMap::new());
    for (number, line) in lines.take_while(|(_, line)| !line.eq_ignore_ascii_case("EOF")) {
        let error = |cause| ReadError::on_line(number, cause);
        let (id, point) =
            read_point(line).ok_or_else(|| error(format!("expected id, x and y, found {}", quote(line))))?;
        if let Some(first) = seen.insert(id, number) {
            return Err(error(format!("the id {} is on line {first} too", quote(id))));
        }
        labels.push(id.to_owned());
        points.push(point);
        limits::check(points.len(), limits::PLACES, "points").map_err(error)?;
    }
    let count = points.len();
    if let Some(stated) = dimension.filter(|&stated| stated != count) {
        return Err(ReadError::new(format!("DIMENSION is {stated}, but the file has {count} points")));
    }
    Ok(Draft {
        site_labels: Some(labels.clone()),
        client_labels: Some(labels),
        locations: Some(Locations::new(Metric::RoundedEuclidean, points.clone(), points)),
        ..Draft::new(count, count, Costs::plain_distances())
    })
}

/// Reads up to the first point. Returns the number of points, if it is stated.
fn read_header<'a>(lines: impl Iterator<Item = (usize, &'a str)>) -> Result<Option<usize>, ReadError> {
    let (mut dimension, mut has_metric) = (None, false);
    for (number, line) in lines {
        let error = |cause| ReadError::on_line(number, cause);
        let (key, value) = key_and_value(line);
        match key.to_ascii_uppercase().as_str() {
            "DIMENSION" => {
                let fault = |_| error(format!("expected a whole number for DIMENSION, found {}", quote(value)));
                dimension = Some(value.parse().map_err(fault)?);
            }
            METRIC if value.eq_ignore_ascii_case("EUC_2D") => has_metric = true,
            METRIC => return Err(error(format!("{METRIC} is {}, but only EUC_2D can be read", quote(value)))),
            POINTS if has_metric => return Ok(dimension),
            POINTS => return Err(error(format!("expected \"{METRIC} : EUC_2D\" before the points"))),
            _ => {}
        }
    }
    Err(ReadError::new(format!("there is no {POINTS}")))
}

fn read_point(line: &str) -> Option<(&str, [f64; 2])> {
    let mut words = line.split_whitespace();
    let id = words.next()?;
    let mut coordinate = || words.next()?.parse().ok().filter(|value: &f64| value.is_finite());
    let point = [coordinate()?, coordinate()?];
    words.next().is_none().then_some((id, point))
}
