//! Independent parts.

use model::{Builder, Distances, Instance, Locations, Metric};

use crate::writing::{Proof, record, restricted, section, two_sites};

#[test]
fn parts_must_be_independent_and_proved() {
    let instance = Instance::from_rows(&[3, 4], &[[1, 90], [50, 2]]).unwrap();
    let split = |cutoff| Proof::root(&instance).duals(&[0, 0]).tags("I").signed(cutoff).number(1).list(&[0]).list(&[0]);
    let part = |proof: Proof, bound| proof.number(1).tags("S").number(0).branch(0).tags("PP").claim(&[0, 1], 4, bound);
    let rest = |proof: Proof| proof.branch(1).tags("PP").claim(&[0, 1], 10, 10);
    rest(part(split(11), 4)).assert_optimal(&instance);
    rest(part(split(60), 4)).assert_rejected(&instance, "not independent");
    rest(part(split(9), 4)).assert_rejected(&instance, "prove is 9");
    rest(part(split(11), 3)).assert_rejected(&instance, "more than one plan");
}

/// The step at the root, up to its parts.
fn split(cutoff: i128) -> Proof {
    section(0, &[], &[0, 1]).duals(&[0, 0]).tags("I").signed(cutoff)
}

#[test]
fn parts_need_every_count_to_be_allowed() {
    for counts in [[Some(1), None], [None, Some(1)]] {
        let instance = restricted(&two_sites(), &[], &[], counts);
        split(99).in_frame(&instance).assert_rejected(&instance, "while the count is limited");
    }
}

#[test]
fn parts_have_free_sites_of_their_own() {
    let rejects = |records: Proof, cause| records.in_frame(&two_sites()).assert_rejected(&two_sites(), cause);
    rejects(split(1 << 101), "could overflow");
    rejects(split(99).number(1).list(&[]).list(&[0]), "has no site");
    rejects(split(99).number(2).list(&[0]).list(&[0]).list(&[0]).list(&[1]), "parts overlap");
    rejects(split(99).number(2).list(&[0]).list(&[0]).list(&[1]).list(&[0]), "parts overlap");
    let below_a_branch = section(0, &[], &[0, 1]).branch(0).duals(&[0, 0]).tags("I").signed(99);
    rejects(below_a_branch.number(1).list(&[0]).list(&[]), "a part has a site that is not free");
}

#[test]
fn parts_that_would_exhaust_the_memory_or_the_stack_are_rejected() {
    let points: Vec<[f64; 2]> = (0..6000).map(|x| [x.into(), 0.0]).collect();
    let locations = Locations::new(Metric::RoundedEuclidean, points.clone(), points);
    let map = Builder::from_locations(vec![1.into(); 6000], locations, Distances::new(1.into(), Some(0.0)));
    let (map, all) = (map.build().unwrap(), Vec::from_iter(0..6000));
    let whole = section(0, &[], &all).duals(&[0; 6000]).tags("I").signed(99).number(1).list(&all).list(&all);
    let rejection = check::check(&map, &whole.in_frame(&map).0[..]).unwrap_err();
    assert!(rejection.to_string().contains("a part is too large"), "{rejection}");

    let single = Instance::from_rows(&[1], &[[1]]).unwrap();
    let deeper = |proof: Proof, open: &[u128]| {
        let step = proof.tags("S").number(0).node(open, &[0]).duals(&[0]).tags("I").signed(99);
        step.number(1).list(&[0]).list(&[0]).number(1)
    };
    let nested = (0..200).fold(deeper(record(""), &[]), |proof, _| deeper(proof, &[1])).in_frame(&single);
    let checking = std::thread::Builder::new().stack_size(16 << 20);
    checking.spawn(move || nested.assert_rejected(&single, "nested too deeply")).unwrap().join().unwrap();
}
