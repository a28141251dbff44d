//! What a maximal covering has reached and proved, as a planner says it.

use model::Total;
use questions::Answer;

use super::wording::Wording;

/// A share gets more decimals, up to so many, until it can be told from the bound and from none and all.
const MOST_DECIMALS: u32 = 6;

/// For `cover`: a clause such as "99.2% are within 80 km, and no plan reaches over 99.4%".
pub fn coverage(answer: &Answer, wording: &Wording) -> Option<String> {
    let (weights, within) = answer.covered_weights().zip(answer.question().within)?;
    let (reached, most) = shares(weights);
    let proved = most.map_or("more".to_owned(), |most| format!("over {most}"));
    Some(format!("{reached} are within {}, and no plan reaches {proved}", wording.limit(within)))
}

/// A share of the demand as a percentage. It is rounded down, and only none and all are 0% and 100%.
pub fn share(fraction: f64) -> String {
    const WHOLE: Total = 1_000_000_000_000;
    let part = (fraction.clamp(0.0, 1.0) * WHOLE as f64).round() as Total;
    shares([part, part, WHOLE]).0
}

/// The share that is covered, rounded down, and the bound on it, rounded up, unless they are equal.
fn shares([covered, most, total]: [Total; 3]) -> (String, Option<String>) {
    let whole = |decimals: u32| 100 * Total::pow(10, decimals);
    let is_told_apart = |decimals: &u32| {
        [covered, most - covered, total - covered].iter().all(|&part| part == 0 || part * whole(*decimals) >= total)
    };
    let decimals = (1..MOST_DECIMALS).find(is_told_apart).unwrap_or(MOST_DECIMALS);
    let percent = |steps: Total| match (steps / Total::pow(10, decimals), steps % Total::pow(10, decimals)) {
        (units, 0) => format!("{units}%"),
        (units, rest) => format!("{units}.{rest:0width$}%", width = decimals as usize),
    };
    let bound = (most > covered).then(|| percent((most * whole(decimals) + total - 1) / total));
    (percent(covered * whole(decimals) / total), bound)
}

#[cfg(test)]
mod tests {
    use super::shares;

    #[test]
    fn shares_are_rounded_apart_with_enough_decimals_to_differ() {
        let cases = [
            ([9_929, 9_939, 10_000], "99.2%", Some("99.4%")),
            ([99_231, 99_242, 100_000], "99.23%", Some("99.25%")),
            ([2, 2, 3], "66.6%", None),
            ([99_999, 100_000, 100_000], "99.999%", Some("100%")),
            ([1, 1, 100_000], "0.001%", None),
            ([7, 7, 7], "100%", None),
        ];
        for (weights, reached, most) in cases {
            assert_eq!(shares(weights), (reached.to_owned(), most.map(str::to_owned)));
        }
    }
}
