//! The figures for those who ask: the bound, the tolerance, and the objective with every digit.

use formats::report::layout::{grouped, tidy};
use formats::report::percent;
use formats::report::words::{Measure, Wording, coverage};
use questions::Answer;

/// Each with its name.
pub(crate) fn proof(answer: &Answer, wording: &Wording) -> Vec<(String, String)> {
    let measure = Measure::of_objective(answer.question());
    let exact = |amount| wording.with_unit(grouped(amount), measure);
    let (coverage, comparison) = (coverage(answer, wording), answer.comparison.as_ref());
    let gap = answer.gap.filter(|&gap| gap > 0.0 && coverage.is_none());
    let tolerance = Some(tidy(answer.tolerance.to_f64())).filter(|&tolerance| tolerance > 0.0);
    let lines = [
        (format!("{}, with every digit", wording.objective_name(answer.question())), answer.objective.map(exact)),
        ("Lower bound, which no plan is below".to_owned(), answer.lower_bound.map(exact)),
        ("Gap".to_owned(), gap.map(percent)),
        ("Coverage".to_owned(), coverage),
        (
            "Tolerance from rounding".to_owned(),
            tolerance.map(|tolerance| wording.with_unit(grouped(tolerance), measure)),
        ),
        ("Why today's sites have no plan".to_owned(), comparison.and_then(|it| it.today_infeasible.clone())),
        ("Lower bound for today's sites".to_owned(), comparison.and_then(|it| it.today_lower_bound).map(exact)),
        ("Proof".to_owned(), answer.is_checked.then(|| "checked by an independent checker".to_owned())),
    ];
    lines.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
}
