//! Which count of a sweep is best, and what each further site saves.

use bnb::Status;
use model::Amount;
use questions::Sweep;

use super::figures::more_or_less;
use super::wording::{Measure, Wording};
use crate::report::layout::{counted, difference};

/// The heading of what each further site changes.
pub const STEP: &str = "Beside one site fewer";

/// The place among the points of the one with the least objective, and the fewest sites among equals.
pub fn best_count(sweep: &Sweep) -> Option<usize> {
    let solved = sweep.points.iter().enumerate().filter_map(|(place, point)| Some((place, point.answer.objective?)));
    let best = solved.reduce(|best, next| if difference(next.1, best.1).to_f64() < 0.0 { next } else { best });
    best.map(|(place, _)| place)
}

/// For each point, by how much its objective is less than with one site fewer. It is negative where it is more.
pub fn savings(sweep: &Sweep) -> Vec<Option<Amount>> {
    let steps =
        sweep.points.windows(2).map(|pair| Some(difference(pair[0].answer.objective?, pair[1].answer.objective?)));
    [None].into_iter().chain(steps).collect()
}

/// The best count, and how its neighbours compare.
pub(super) fn counts(sweep: &Sweep, wording: &Wording) -> Vec<String> {
    let Some(place) = best_count(sweep).filter(|_| sweep.points.len() > 1) else { return Vec::new() };
    let (best, so_far) = (&sweep.points[place], if sweep.status == Status::Optimal { "" } else { " so far" });
    let is_last = place + 1 == sweep.points.len() && best.sites < best.answer.instance().site_count();
    let caveat = if is_last { ", the most that were tried" } else { "" };
    let mut sentences = vec![format!("The best plan{so_far} has {}{caveat}.", counted(best.sites, "site"))];
    let (name, measure) =
        (wording.objective_name(best.answer.question()), Measure::of_objective(best.answer.question()));
    let name = name[..1].to_lowercase() + &name[1..];
    for other in [place.checked_sub(1), Some(place + 1)].into_iter().filter_map(|place| sweep.points.get(place?)) {
        let Some((least, objective)) = best.answer.objective.zip(other.answer.objective) else { continue };
        let change = more_or_less(least, objective, measure, wording).unwrap_or("the same".to_owned());
        sentences.push(format!("With {}, the {name} is {change}.", other.sites));
    }
    sentences
}
