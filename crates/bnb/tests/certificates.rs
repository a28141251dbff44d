//! The checker on the solver's own proofs, after they have been tampered with.

use bnb::{Bound, Options, Solve};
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
        for _ in 0..60 {
            let mut damaged = bytes.clone();
            damaged[random.usize(..bytes.len())] = random.u8(..);
            if let Ok(proved) = check::check(&case.instance(), &damaged[..]) {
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
                assert!(check::check(&changed.instance(), &bytes[..]).is_err(), "site {site} of {case:?}");
            }
        }
    }
    assert!(cheaper_plans > 100);
}

#[test]
fn a_certificate_is_refused_up_front_with_ranks_or_checkpoints() {
    let (instance, plain, ranked) = (Case::random(0, 4).instance(), Options::new(), Options::new().top(2));
    let refusal = |solve: Solve| solve.certificate(Vec::new()).run().unwrap_err().to_string();
    assert!(refusal(Solve::new(&instance, &ranked)).contains("ranked plans"));
    assert!(refusal(Solve::new(&instance, &plain).checkpoints(Default::default(), |_| ())).contains("checkpoints"));
}

#[test]
fn a_full_disk_is_reported() {
    let (instance, mut little) = (Case::random(11, 30).instance(), [0; 40]);
    let error = Solve::new(&instance, &Options::new()).certificate(&mut little[..]).run().unwrap_err();
    assert!(error.to_string().contains("cannot write the certificate"));
}
