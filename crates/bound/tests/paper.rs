//! The two stages against the paper's own words, and against brute force.

use model::{Instance, Site, Total};
use testing::{Case, seeds};

fn sites(positions: &[usize]) -> Vec<Site> {
    positions.iter().copied().map(Site::new).collect()
}

#[test]
fn the_worked_example_comes_out_as_by_hand() {
    let serving = [[6, 4, 7, 8, 1], [1, 3, 9, 1, 8], [1, 5, 4, 7, 7], [9, 2, 7, 6, 6]];
    let instance = Instance::from_rows(&[8, 7, 6, 4], &serving).unwrap();
    let found = bound::dead_end(&instance).unwrap();
    assert_eq!(found.duals, [3, 3, 8, 6, 7]);
    assert_eq!((found.lower_bound, found.plan.cost()), (27, 29));
    assert_eq!((&found.saturated, found.plan.open()), (&sites(&[1, 2]), &sites(&[1])[..]));
    assert_eq!(found.delta(), Some(2.0 / 29.0));
    assert!((bound::q_bound(&instance, None) - 15.2).abs() < 1e-9);
}

/// The slack of each site that may open, from the definition. An open site has none to begin with.
fn slacks(case: &Case, duals: &[i64]) -> Vec<Option<Total>> {
    let slack = |i: usize| {
        let opening = if case.restrictions.open.contains(&Site::new(i)) { 0 } else { case.opening[i].max(0) };
        let paid =
            case.serving[i].iter().zip(duals).filter_map(|(cost, dual)| Some(Total::from(dual - (*cost)?).max(0)));
        Total::from(opening) - paid.sum::<Total>()
    };
    (0..case.opening.len()).map(|i| (!case.restrictions.closed.contains(&Site::new(i))).then(|| slack(i))).collect()
}

/// Both stages one rule at a time, with nothing kept between steps.
fn by_the_letter(case: &Case) -> (Vec<i64>, Vec<Site>) {
    let links = |j: usize| {
        let allowed = (0..case.opening.len()).filter(|&i| !case.restrictions.closed.contains(&Site::new(i)));
        allowed.filter_map(move |i| Some((i, case.serving[i][j]?)))
    };
    let mut duals: Vec<i64> = (0..case.serving[0].len()).map(|j| links(j).map(|link| link.1).min().unwrap()).collect();
    loop {
        let slacks = slacks(case, &duals);
        let reached = |j: usize| {
            links(j).filter(|link| link.1 <= duals[j]).map(|link| slacks[link.0].unwrap()).collect::<Vec<_>>()
        };
        let Some(j) = (0..duals.len()).filter(|&j| !reached(j).contains(&0)).min_by_key(|&j| reached(j).len()) else {
            break;
        };
        let to_next = links(j).map(|link| Total::from(link.1 - duals[j])).filter(|&rise| rise > 0);
        duals[j] += to_next.chain(reached(j)).min().unwrap() as i64;
    }
    let slacks = slacks(case, &duals);
    let mut open: Vec<Site> = (0..slacks.len()).filter(|&i| slacks[i] == Some(0)).map(Site::new).collect();
    loop {
        let without = |k: usize| [&open[..k], &open[k + 1..]].concat();
        match (0..open.len()).filter_map(|k| Some((case.cost(&without(k))?, k))).min() {
            Some((cost, k)) if Some(cost) <= case.cost(&open) => open.remove(k),
            _ => return (duals, open),
        };
    }
}

/// Feasible cases, half of them under a prefix, with what the two stages find.
fn solved_cases(count: u64, most_sites: usize) -> impl Iterator<Item = (Case, bound::DeadEnd)> {
    seeds(count).filter_map(move |seed| {
        let case = Case::random(seed / 2, most_sites);
        let case = if seed % 2 == 0 { case } else { case.with_forced_sites(seed) };
        bound::dead_end(&case.instance()).ok().map(|found| (case, found))
    })
}

#[test]
fn both_stages_follow_the_paper_to_the_letter() {
    for (case, found) in solved_cases(300, 8).chain(solved_cases(48, 40)) {
        assert_eq!((found.duals, found.plan.open().to_vec()), by_the_letter(&case), "{case:?}");
    }
}

#[test]
fn the_dead_end_is_feasible_and_no_dual_can_rise() {
    for (case, found) in solved_cases(300, 30) {
        let feasible = |duals: &[i64]| slacks(&case, duals).iter().flatten().all(|&slack| slack >= 0);
        assert!(feasible(&found.duals), "{case:?}");
        for j in 0..found.duals.len() {
            let mut raised = found.duals.clone();
            raised[j] += 1;
            assert!(!feasible(&raised), "client {j} of {case:?}");
        }
    }
}

#[test]
fn the_optimum_lies_between_the_bound_and_the_plan() {
    for (case, found) in solved_cases(600, 8) {
        assert_eq!(Some(found.plan.cost()), case.cost(found.plan.open()));
        assert!((found.lower_bound..=found.plan.cost()).contains(&case.all_costs()[0]), "{case:?}");
    }
}

#[test]
fn no_weights_lift_the_older_bound_above_the_dead_end() {
    let mut random = fastrand::Rng::with_seed(1974);
    for (case, found) in solved_cases(400, 10) {
        for _ in 0..5 {
            let weights: Vec<f64> = found.duals.iter().map(|_| random.f64().powi(4)).collect();
            let (q, phi) = (bound::q_bound(&case.instance(), Some(&weights)), found.lower_bound as f64);
            assert!(q <= phi + 1e-9 * (1.0 + phi.abs()), "{q} > {phi} in {case:?}");
        }
    }
}

#[test]
fn only_a_client_without_links_leaves_no_dead_end() {
    for case in seeds(300).map(|seed| Case::random(seed, 4).with_forced_sites(seed)) {
        assert_eq!(bound::dead_end(&case.instance()).is_err(), case.all_costs().is_empty(), "{case:?}");
    }
}
