//! A forger of certificates.
//!
//! Steps that are each sound can add up to a false proof, and tests by hand try each alone. So the forger strings
//! together records and steps of every kind, fair and foul, on instances of two to four sites. It keeps what the
//! checker accepts, ends the tree honestly, and then makes the mildest claims that brute force knows to be false.

mod cases;
mod draft;
mod least_cost;
mod moves;
mod questions;
mod ruled;
mod ruled_moves;
mod ruled_questions;

use std::collections::BTreeSet;

use fastrand::Rng;
use model::Sourcing;
use testing::seeds;

use self::cases::{small_case, small_map};
use self::least_cost::Forger;
use self::ruled::{Ruled, in_coarse_unit, with_rules};

/// Forges proofs of this version that rank so many plans. Every kind of move must have been accepted in some.
fn forge(version: u128, top: usize, count: u64, kinds: &str) {
    let mut accepted = BTreeSet::new();
    for seed in seeds(count) {
        let random = &mut Rng::with_seed(seed);
        let (case, instance) = if seed % 8 == 7 { small_map(random) } else { small_case(random) };
        let forger = Forger { seed, version, top, nesting: 0, is_plain: seed % 2 == 1, instance, case, ruled: None };
        let draft = forger.forge(5, random);
        forger.assert_all_ways_agree(&draft, random);
        accepted.extend(draft.kinds);
    }
    assert_eq!(String::from_iter(accepted), kinds);
}

/// The same for version 3, on instances with capacities of this kind, or else with groups.
fn forge_with_rules(sourcing: Option<Sourcing>, top: usize, count: u64, kinds: &str) {
    let mut accepted = BTreeSet::new();
    for seed in seeds(count) {
        let random = &mut Rng::with_seed(seed);
        let mut case = small_case(random).0;
        while sourcing.is_some() && case.opening.len() > 3 {
            case = small_case(random).0;
        }
        let rules = with_rules(case, sourcing, random);
        let is_coarse = sourcing == Some(Sourcing::Split) && seed % 8 > 1;
        let instance = if is_coarse { in_coarse_unit(&rules) } else { rules.instance() };
        let ruled = Ruled::new(&instance);
        let (case, is_plain) = (ruled.rules.case.clone(), seed % 2 == 1);
        let forger = Forger { seed, version: 3, top, nesting: 0, is_plain, instance, case, ruled: Some(ruled) };
        let draft = forger.forge(5, random);
        forger.assert_all_ways_agree(&draft, random);
        if top == 1 && seed % 4 == 3 {
            forger.assert_flows_are_judged(random);
        }
        accepted.extend(draft.kinds);
    }
    assert_eq!(String::from_iter(accepted), kinds);
}

#[test]
fn no_forgery_of_version_1_is_accepted() {
    forge(1, 1, 300, "BDEFILPSUXd");
}

#[test]
fn no_forgery_of_version_2_is_accepted() {
    forge(2, 1, 2000, "ABDEFIKLNPRSUWXZdfuw");
}

#[test]
fn no_forged_ranking_is_accepted() {
    for top in [2, 5] {
        forge(2, top, 300, "ABDEFKLNPSWXZdfw");
    }
}

#[test]
fn no_forged_answer_to_a_question_is_accepted() {
    let proofs: usize = seeds(2000).map(questions::forge).sum();
    assert!(proofs > 2000, "only {proofs} proofs were accepted");
}

#[test]
fn no_forgery_with_split_demand_is_accepted() {
    forge_with_rules(Some(Sourcing::Split), 1, 600, "ABEGHLMSTVXYZ");
}

#[test]
fn no_forgery_with_a_single_source_is_accepted() {
    forge_with_rules(Some(Sourcing::Single), 1, 600, "ABEGHJLMPSVXYZ");
}

#[test]
fn no_forgery_with_groups_is_accepted() {
    forge_with_rules(None, 1, 400, "ABEGHLMPSVXYZ");
}

#[test]
fn no_forged_ranking_with_rules_is_accepted() {
    forge_with_rules(Some(Sourcing::Split), 3, 200, "ABEGHLMSTVXZ");
    forge_with_rules(None, 3, 200, "ABEGHLMPSVXZ");
}

#[test]
fn no_forged_answer_to_a_question_with_rules_is_accepted() {
    let forged: Vec<(usize, bool)> = seeds(600).map(ruled_questions::forge).collect();
    let (proofs, proved) = (forged.iter().map(|it| it.0).sum::<usize>(), forged.iter().filter(|it| it.1).count());
    assert!(proofs > 1200 && proved > 500, "only {proofs} proofs were accepted, and {proved} optima proved");
}
