//! The checker on the solver's own proofs, after they have been tampered with.

use bnb::{Bound, Options, Solve};
use check::Checker;
use testing::{Case, seeds};

fn certificate(case: &Case, bound: Bound) -> Vec<u8> {
    let (mut bytes, options) = (Vec::new(), Options::new().threads(1).bound(bound).under_strain(2000));
    let options = if case.serving[0].len() == 2 * case.opening.len() { options.in_miniature() } else { options };
    Solve::new(&case.instance(), &options).certificate(&mut bytes).run().unwrap();
    bytes
}

#[test]
fn no_damage_makes_the_checker_panic_or_accept_a_false_bound() {
    let mut random = fastrand::Rng::with_seed(7);
    for seed in seeds(72) {
        let mut case = if seed % 13 < 4 { Case::patches(seed, 9) } else { Case::random(seed, 8) };
        let bytes = certificate(&case, [Bound::Dense, Bound::Sparse, Bound::DeadEnd][seed as usize / 12 % 3]);
        for attempt in 0..60 {
            let mut damaged = bytes.clone();
            damaged[random.usize(..bytes.len())] = random.u8(..);
            if let Ok(proved) = Checker::new(&case.instance()).plain(attempt % 2 == 1).check(&damaged[..]) {
                let restrictions = std::mem::replace(&mut case.restrictions, proved.restrictions);
                assert!(case.all_costs().first().is_none_or(|&optimum| proved.lower_bound.unwrap() <= optimum));
                case.restrictions = restrictions;
            }
        }
    }
}

#[test]
fn a_proof_fails_on_costs_that_hide_a_better_plan() {
    let mut cheaper_plans = 0;
    for seed in seeds(144) {
        let case = Case::random(seed, 8);
        let Some(&optimum) = case.all_costs().first() else { continue };
        let bytes = certificate(&case, [Bound::Dense, Bound::Sparse][seed as usize / 12 % 2]);
        for site in 0..case.opening.len() {
            let mut changed = case.clone();
            changed.opening[site] -= changed.opening[site].abs() / 2 + 1;
            if changed.all_costs()[0] < optimum {
                cheaper_plans += 1;
                for is_plain in [false, true] {
                    let checked = Checker::new(&changed.instance()).plain(is_plain).check(&bytes[..]);
                    assert!(checked.is_err(), "site {site} of {case:?}");
                }
            }
        }
    }
    assert!(cheaper_plans > 100);
}

#[test]
fn no_damage_makes_the_checker_accept_a_false_rank() {
    let mut random = fastrand::Rng::with_seed(8);
    for seed in seeds(36) {
        let (case, mut bytes) = (Case::random(seed, 7), Vec::new());
        let (instance, costs, options) = (case.instance(), case.all_costs(), Options::new().threads(1).top(4));
        Solve::new(&instance, &options.under_strain(2000)).certificate(&mut bytes).run().unwrap();
        for attempt in 0..60 {
            let mut damaged = bytes.clone();
            damaged[random.usize(..bytes.len())] ^= 1 << random.u8(..8);
            let proved = Checker::new(&instance).plain(attempt % 2 == 1).check(&damaged[..]).ok();
            if let Some(proved) = proved.filter(|proved| proved.restrictions == case.restrictions) {
                let ranked = proved.plans.iter().take(proved.proved_ranks).map(|plan| plan.cost());
                assert!(ranked.eq(costs.iter().copied().take(proved.proved_ranks)), "{case:?}");
            }
        }
    }
}

#[test]
fn work_without_a_proof_is_not_certified_later() {
    let (instance, options, mut saved) = (Case::random(0, 4).instance(), Options::new().node_limit(0), None);
    Solve::new(&instance, &options).checkpoints(Default::default(), |state| saved = Some(state.clone())).run().unwrap();
    let refusal = Solve::new(&instance, &options).resume(saved.unwrap()).certificate(Vec::new()).run().unwrap_err();
    assert!(refusal.to_string().contains("made without a certificate"));
}

#[test]
fn packing_leaves_less_than_a_third_of_a_dense_proof() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut costs = |count| std::iter::repeat_with(|| random.i64(1000..2000)).take(count).collect::<Vec<_>>();
    let rows: Vec<_> = (0..200).map(|_| costs(200)).collect();
    let instance = model::Instance::from_rows(&costs(200), &rows).unwrap();
    let size = |options: Options| {
        let mut bytes = Vec::new();
        Solve::new(&instance, &options.threads(1).node_limit(2000)).certificate(&mut bytes).run().unwrap();
        Checker::new(&instance).threads(2).check(&bytes[..]).map(|_| bytes.len()).unwrap()
    };
    assert!(3 * size(Options::new()) < size(Options::new().unpacked()));
}

#[test]
fn a_full_disk_is_reported() {
    let (instance, mut little) = (Case::random(11, 30).instance(), [0; 40]);
    let error = Solve::new(&instance, &Options::new()).certificate(&mut little[..]).run().unwrap_err();
    assert!(error.to_string().contains("cannot write the certificate"));
}
