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

use std::collections::BTreeSet;

use fastrand::Rng;
use testing::seeds;

use self::cases::{small_case, small_map};
use self::least_cost::Forger;

/// Forges proofs of this version that rank so many plans. Every kind of move must have been accepted in some.
fn forge(version: u128, top: usize, count: u64, kinds: &str) {
    let mut accepted = BTreeSet::new();
    for seed in seeds(count) {
        let random = &mut Rng::with_seed(seed);
        let (case, instance) = if seed % 8 == 7 { small_map(random) } else { small_case(random) };
        let forger = Forger { seed, version, top, nesting: 0, is_plain: seed % 2 == 1, instance, case };
        let draft = forger.forge(5, random);
        forger.assert_all_ways_agree(&draft, random);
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
