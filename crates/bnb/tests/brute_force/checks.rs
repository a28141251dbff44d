//! The cases and settings that the tests share, and what must hold of every outcome.

use std::collections::BTreeSet;

use bnb::{Bound, Kernel, Options, Outcome, Solve, Status};
use model::Total;
use testing::{Case, seeds};

pub(crate) const BOUNDS: [Bound; 5] = [Bound::Tight, Bound::Bytes, Bound::Dense, Bound::Sparse, Bound::DeadEnd];

/// Every bound, on one thread and on several, as users run it and under strain.
pub(crate) fn settings() -> Vec<Options> {
    let one = Options::new().threads(1);
    let ways = [one.clone(), one.clone().under_strain(u64::MAX), one.clone().threads(3).under_strain(0)];
    let bounds = BOUNDS.into_iter().flat_map(|bound| ways.clone().map(|way| way.bound(bound)));
    let kernels = Kernel::available().into_iter().flat_map(|kernel| {
        [Bound::Bytes, Bound::Dense].map(|bound| ways[1].clone().bound(bound).kernel(kernel).unpacked())
    });
    bounds.chain(kernels).chain(ways.clone().map(Options::in_miniature)).collect()
}

/// Solves, and checks what must hold at every stop. `costs` are those of all plans, in order.
pub(crate) fn solve(case: &Case, costs: &[Total], options: &Options, top: usize) -> Outcome {
    let outcome = certified(case, options, top);
    assert_sound(case, costs, &outcome);
    outcome
}

/// Solves. The checker must find the outcome proved.
pub(crate) fn certified(case: &Case, options: &Options, top: usize) -> Outcome {
    let (instance, options, mut certificate) = (case.instance(), options.clone().top(top), Vec::new());
    let outcome = Solve::new(&instance, &options).certificate(&mut certificate).run().unwrap();
    assert_proved(case, &options, &outcome, &certificate);
    outcome
}

pub(crate) fn assert_proved(case: &Case, options: &Options, outcome: &Outcome, certificate: &[u8]) {
    let proved = check::check(&case.instance(), certificate);
    let proved = proved.unwrap_or_else(|why| panic!("{why}: {options:?} on {case:?}"));
    assert_eq!((&proved.plans, proved.lower_bound), (&outcome.plans, outcome.lower_bound));
    assert!(proved.top == 1 || proved.proved_ranks >= outcome.proved_ranks);
    let plainly = check::Checker::new(&case.instance()).plain(true).verify(certificate);
    assert_eq!(plainly.unwrap_or_else(|why| panic!("{why}: {options:?} on {case:?}")).leaves, proved.leaves);
}

pub(crate) fn assert_sound(case: &Case, costs: &[Total], outcome: &Outcome) {
    let context = format!("{outcome:?} of {case:?}");
    for (rank, plan) in outcome.plans.iter().enumerate() {
        assert_eq!(Some(plan.cost()), case.cost(plan.open()), "{context}");
        assert!(rank >= outcome.proved_ranks || plan.cost() == costs[rank], "rank {rank} in {context}");
    }
    assert_eq!(outcome.plans.iter().collect::<BTreeSet<_>>().len(), outcome.plans.len(), "{context}");
    match costs.first() {
        Some(&optimum) => assert!(outcome.lower_bound.is_some_and(|bound| bound <= optimum), "{context}"),
        None => assert!(outcome.plans.is_empty() && outcome.status != Status::Optimal, "{context}"),
    }
    if outcome.status == Status::Optimal {
        assert_eq!((outcome.lower_bound, outcome.proved_ranks), (Some(costs[0]), outcome.plans.len()), "{context}");
    }
}

/// Cases of every kind, each with the number of plans to rank.
pub(crate) fn mixed_cases(count: u64) -> impl Iterator<Item = (Case, usize)> {
    seeds(count).map(|seed| {
        let case = match seed % 13 {
            ..4 => Case::patches(seed, 11),
            4 => Case::tiers(seed, 11),
            _ => Case::random(seed, 11),
        };
        (
            if seed % 5 == 0 { case.with_counts(seed).with_forced_sites(seed) } else { case },
            if seed % 7 < 2 { 4 } else { 1 },
        )
    })
}

pub(crate) fn assert_complete(case: &Case, costs: &[Total], top: usize, outcome: &Outcome) {
    assert_sound(case, costs, outcome);
    assert_eq!(outcome.proved_ranks, top.min(costs.len()), "{outcome:?} of {case:?}");
    assert!(matches!(outcome.status, Status::Optimal | Status::Infeasible));
}
