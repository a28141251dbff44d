//! TSPLIB: `KEY : value` lines, then sections of points or of distances. Every point is a site and a client.

use std::collections::HashMap;

use model::{Decimal, Locations, Metric, Rounding};

use super::account::Topic;
use super::costs::Costs;
use super::draft::Draft;
use super::options::ReadOptions;
use crate::text::{Labels, ReadError, limits, quote};

const POINTS: &str = "NODE_COORD_SECTION";
const WEIGHTS: &str = "EDGE_WEIGHT_SECTION";
const DEMANDS: &str = "DEMAND_SECTION";
const METRIC: &str = "EDGE_WEIGHT_TYPE";
const LAYOUT: &str = "EDGE_WEIGHT_FORMAT";

/// A line with its number.
type Line<'a> = (usize, &'a str);

/// The value of each key, and the lines of each section, by their names in capitals.
#[derive(Default)]
struct TsplibFile<'a> {
    values: HashMap<String, Line<'a>>,
    sections: HashMap<String, Vec<Line<'a>>>,
}

fn key_and_value(line: &str) -> (&str, &str) {
    let (key, value) = line.split_once(':').unwrap_or((line, ""));
    (key.trim(), value.trim())
}

/// Whether no other format has such a line.
pub(crate) fn is_telling_line(line: &str) -> bool {
    [POINTS, METRIC].iter().any(|key| key_and_value(line).0.eq_ignore_ascii_case(key))
}

/// Reads a TSPLIB file, whose points are both the sites and the clients.
pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Draft, ReadError> {
    let parts = TsplibFile::new(text)?;
    let &(line, kind) = parts
        .values
        .get(METRIC)
        .ok_or_else(|| ReadError::new(format!("expected a line such as \"{METRIC} : EUC_2D\" before the points")))?;
    let (labels, mut draft) = match &kind.to_ascii_uppercase()[..] {
        "EUC_2D" => parts.in_plane(Rounding::Nearest)?,
        "CEIL_2D" => parts.in_plane(Rounding::Ceil)?,
        "ATT" => parts.measured("ATT", options, pseudo_euclidean, |distance| distance.ceil())?,
        "GEO" => parts.measured("GEO", options, geographic, |distance| (distance + 1.0).floor())?,
        "EXPLICIT" => parts.explicit()?,
        _ => {
            let cause = format!("{METRIC} is {}, but must be EUC_2D, CEIL_2D, ATT, GEO or EXPLICIT", quote(kind));
            return Err(ReadError::on_line(line, cause));
        }
    };
    if let Some(lines) = parts.sections.get(DEMANDS).filter(|_| !options.is_without_demands()) {
        (draft.demands, draft.per_unit) = (Some(demands(lines, &labels)?), true);
        draft.account.tell(Topic::Demands, DEMANDS);
        draft.account.notes.push(format!("the {DEMANDS} gives the demands; with --column demand= each is 1"));
    }
    let is_read =
        |name: &str| name == DEMANDS || name == if kind.eq_ignore_ascii_case("EXPLICIT") { WEIGHTS } else { POINTS };
    let mut unused: Vec<_> = parts.sections.keys().filter(|name| !is_read(name)).collect();
    unused.sort();
    unused.into_iter().for_each(|name| draft.account.tell(Topic::Unused, quote(name)));
    Ok(Draft { site_labels: Some(labels.clone()), client_labels: Some(labels), ..draft })
}

impl<'a> TsplibFile<'a> {
    fn new(text: &'a str) -> Result<Self, ReadError> {
        let (mut parts, mut section) = (Self::default(), None);
        let lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
        for (number, line) in lines.take_while(|(_, line)| !line.eq_ignore_ascii_case("EOF")) {
            let (key, value) = key_and_value(line);
            let is_key = key.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'_');
            if is_key && key.to_ascii_uppercase().ends_with("_SECTION") {
                if parts.sections.contains_key(&key.to_ascii_uppercase()) {
                    return Err(ReadError::on_line(number, format!("there is a second {}", quote(key))));
                }
                section = Some(key.to_ascii_uppercase());
                let first = (!value.is_empty()).then_some((number, value));
                parts.sections.insert(key.to_ascii_uppercase(), first.into_iter().collect());
            } else if is_key && line.contains(':') {
                parts.values.insert(key.to_ascii_uppercase(), (number, value));
            } else if let Some(lines) = section.as_ref().and_then(|name| parts.sections.get_mut(name)) {
                limits::reserve(lines, 1)?;
                lines.push((number, line));
            }
        }
        Ok(parts)
    }

    fn section(&self, name: &str) -> Result<&[Line<'a>], ReadError> {
        self.sections.get(name).map(Vec::as_slice).ok_or_else(|| ReadError::new(format!("there is no {name}")))
    }

    fn dimension(&self) -> Result<Option<usize>, ReadError> {
        let Some(&(line, value)) = self.values.get("DIMENSION") else { return Ok(None) };
        let fault =
            |_| ReadError::on_line(line, format!("expected a whole number for DIMENSION, found {}", quote(value)));
        value.parse().map(Some).map_err(fault)
    }

    fn points(&self) -> Result<(Vec<String>, Vec<[f64; 2]>), ReadError> {
        let (mut labels, mut points, mut seen) = (Vec::new(), Vec::new(), HashMap::new());
        for &(number, line) in self.section(POINTS)? {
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
        match self.dimension()?.filter(|&stated| stated != points.len()) {
            Some(stated) => {
                Err(ReadError::new(format!("DIMENSION is {stated}, but the file has {} points", points.len())))
            }
            None => Ok((labels, points)),
        }
    }

    fn in_plane(&self, rounding: Rounding) -> Result<(Vec<String>, Draft), ReadError> {
        let (labels, points) = self.points()?;
        let draft = Draft::new(points.len(), points.len(), Costs::plain_distances());
        let locations = Locations::new(Metric::Euclidean, points.clone(), points).rounded(rounding);
        Ok((labels, Draft { locations: Some(locations), ..draft }))
    }

    /// A full matrix of a distance that only TSPLIB has. `whole` is its own rounding.
    fn measured(
        &self,
        kind: &str,
        options: &ReadOptions,
        distance: fn([f64; 2], [f64; 2]) -> f64,
        whole: fn(f64) -> f64,
    ) -> Result<(Vec<String>, Draft), ReadError> {
        let (labels, points) = self.points()?;
        let count = points.len();
        limits::check(count, limits::VERTICES, &format!("{kind} points")).map_err(ReadError::new)?;
        let mut costs = Vec::new();
        limits::reserve(&mut costs, count * count)?;
        for (i, j) in (0..count).flat_map(|i| (0..count).map(move |j| (i, j))) {
            let exact = distance(points[i], points[j]);
            let length = if i == j { 0.0 } else { options.rounding.map_or(whole(exact), |how| how.apply(exact)) };
            let too_far = || ReadError::new(format!("the point {} is too far from the others", quote(&labels[j])));
            let cost =
                Decimal::from_f64(length).ok_or_else(too_far)?.times(options.cost_per_distance.unwrap_or(1.into()));
            costs.push(options.max_distance.is_none_or(|most| length <= most).then_some(cost));
        }
        if options.cost_per_distance.is_some_and(Decimal::is_negative) {
            return Err(ReadError::new("--cost-per-distance must be 0 or more"));
        }
        let mut draft = Draft { is_measured: true, ..Draft::new(count, count, Costs::BySite(costs)) };
        draft.account.tell(Topic::Distance, format!("TSPLIB's {kind}"));
        Ok((labels, draft))
    }

    fn explicit(&self) -> Result<(Vec<String>, Draft), ReadError> {
        let lacks = |key| ReadError::new(format!("{METRIC} is EXPLICIT, so the file needs a line with its {key}"));
        let count = self.dimension()?.ok_or_else(|| lacks("DIMENSION"))?;
        let &(line, layout) = self.values.get(LAYOUT).ok_or_else(|| lacks(LAYOUT))?;
        limits::check_matrix(count, count).map_err(ReadError::new)?;
        // A triangle by columns is the other triangle by rows.
        let (lower, diagonal, upper) = match &layout.to_ascii_uppercase()[..] {
            "FULL_MATRIX" => (true, true, true),
            "UPPER_ROW" | "LOWER_COL" => (false, false, true),
            "LOWER_ROW" | "UPPER_COL" => (true, false, false),
            "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => (false, true, true),
            "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => (true, true, false),
            _ => return Err(ReadError::on_line(line, format!("TSPLIB has no {LAYOUT} {}", quote(layout)))),
        };
        let lines = self.section(WEIGHTS)?.iter();
        let words = lines.flat_map(|&(number, line)| line.split_whitespace().map(move |word| (number, word)));
        let triangle = count * count.saturating_sub(1) / 2;
        let wanted = triangle * (usize::from(lower) + usize::from(upper)) + count * usize::from(diagonal);
        let found = words.clone().count();
        if found != wanted {
            let cause = format!("a {layout} of {count} points has {wanted} numbers, but the {WEIGHTS} has {found}");
            return Err(ReadError::new(cause));
        }
        let mut costs = Vec::new();
        limits::reserve(&mut costs, count * count)?;
        costs.resize(count * count, Some(Decimal::default()));
        let cells = (0..count).flat_map(|i| (0..count).map(move |j| (i, j)));
        let listed = cells.filter(|&(i, j)| (lower && j < i) || (diagonal && j == i) || (upper && j > i));
        for ((i, j), (line, word)) in listed.zip(words) {
            let fault =
                |_| ReadError::on_line(line, format!("expected a number for a distance, found {}", quote(word)));
            let cost = Some(word.parse().map_err(fault)?);
            // On the diagonal, a large number only keeps a tour from standing still.
            if i != j {
                costs[i * count + j] = cost;
            }
            if i != j && lower != upper {
                costs[j * count + i] = cost;
            }
        }
        let mut draft = Draft::new(count, count, Costs::BySite(costs));
        draft.account.tell(Topic::Costs, format!("the {WEIGHTS}, a {layout} with a row for each site"));
        Ok(((1..=count).map(|number| number.to_string()).collect(), draft))
    }
}

fn read_point(line: &str) -> Option<(&str, [f64; 2])> {
    let mut words = line.split_whitespace();
    let id = words.next()?;
    let mut coordinate = || words.next()?.parse().ok().filter(|value: &f64| value.is_finite());
    let point = [coordinate()?, coordinate()?];
    words.next().is_none().then_some((id, point))
}

fn demands(lines: &[Line<'_>], labels: &[String]) -> Result<Vec<Decimal>, ReadError> {
    let (points, mut demands) = (Labels::new("point", labels), vec![None; labels.len()]);
    for &(number, line) in lines {
        let error = |cause| ReadError::on_line(number, cause);
        let entry =
            line.split_once(char::is_whitespace).and_then(|(id, demand)| Some((id, demand.trim().parse().ok()?)));
        let (id, demand) = entry.ok_or_else(|| error(format!("expected an id and a demand, found {}", quote(line))))?;
        if demands[points.find(id).map_err(error)?].replace(demand).is_some() {
            return Err(error(format!("the point {} has a second demand", quote(id))));
        }
    }
    let missing = |label: &str| ReadError::new(format!("the {DEMANDS} lacks the point {}", quote(label)));
    demands.into_iter().zip(labels).map(|(demand, label)| demand.ok_or_else(|| missing(label))).collect()
}

fn pseudo_euclidean([ax, ay]: [f64; 2], [bx, by]: [f64; 2]) -> f64 {
    (((ax - bx) * (ax - bx) + (ay - by) * (ay - by)) / 10.0).sqrt()
}

/// Kilometres between latitudes and longitudes in degrees and minutes, with TSPLIB's own constants.
fn geographic(a: [f64; 2], b: [f64; 2]) -> f64 {
    #[allow(clippy::approx_constant, reason = "the published distances depend on this very value")]
    const PI: f64 = 3.141592;
    const RADIUS: f64 = 6378.388;
    let radians = |value: f64| PI * (value.trunc() + 5.0 * value.fract() / 3.0) / 180.0;
    let ([lat_a, lon_a], [lat_b, lon_b]) = (a.map(radians), b.map(radians));
    let [across, apart, together] = [lon_a - lon_b, lat_a - lat_b, lat_a + lat_b].map(libm::cos);
    RADIUS * libm::acos((0.5 * ((1.0 + across) * apart - (1.0 - across) * together)).clamp(-1.0, 1.0))
}
