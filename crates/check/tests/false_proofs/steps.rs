//! The steps below a node, in certificates of version 1, which have no frames.

use model::{Instance, Restrictions, Site};

use crate::writing::{Proof, from_text, neighbours, record, two_sites};

fn by_enumeration() -> Proof {
    Proof::root(&two_sites()).branch(0).branch(1).tags("PP").branch(1).tags("PE")
}

#[test]
fn true_proofs_are_accepted() {
    let instance = two_sites();
    by_enumeration().claim(&[0, 1], 10, 10).assert_optimal(&instance);
    Proof::root(&instance).duals(&[3, 4]).tags("X").claim(&[0, 1], 10, 10).assert_optimal(&instance);
    let deferred = Proof::root(&instance).branch(0).tags("LL").tags("S").number(2).tags("P");
    deferred.tags("S").number(1).branch(1).tags("PP").claim(&[0, 1], 10, 10).assert_optimal(&instance);
}

#[test]
fn a_stopped_search_proves_its_bound_and_no_more() {
    let (instance, stopped) = (two_sites(), Proof::root(&two_sites()).duals(&[2, 2]).tags("L"));
    let proved = check::check(&instance, &stopped.clone().claim(&[1], 11, 7).0[..]).unwrap();
    assert_eq!((proved.is_optimal(), proved.lower_bound), (false, Some(7)));
    stopped.claim(&[1], 11, 8).assert_rejected(&instance, "prove is 7");
}

#[test]
fn a_false_bound_is_rejected() {
    let instance = two_sites();
    by_enumeration().claim(&[1], 11, 11).assert_rejected(&instance, "prove is 10");
    // Duals that add up to 11 overpay a site, which counts against them.
    Proof::root(&instance).duals(&[4, 4]).tags("X").claim(&[1], 11, 11).assert_rejected(&instance, "prove is 10");
    Proof::root(&instance).tags("X").claim(&[1], 11, 11).assert_rejected(&instance, "prove is none");
    Proof::root(&instance).tags("E").claim(&[1], 11, 11).assert_rejected(&instance, "called empty");
    Proof::root(&instance).tags("P").claim(&[1], 11, 11).assert_rejected(&instance, "more than one plan");
    by_enumeration().tags("C").list(&[]).signed(0).number(0).signed(0).assert_rejected(&instance, "no plan exists");
}

#[test]
fn a_missing_branch_is_rejected() {
    let instance = two_sites();
    Proof::root(&instance)
        .branch(0)
        .branch(1)
        .tags("PP")
        .claim(&[0, 1], 10, 10)
        .assert_rejected(&instance, "branch is missing");
    Proof::root(&instance).branch(0).tags("LP").claim(&[1], 11, 11).assert_rejected(&instance, "prove is none");
    Proof::header(&instance, 0).claim(&[1], 11, 11).assert_rejected(&instance, "prove is none");
    by_enumeration().tags("S").number(0).assert_rejected(&instance, "no node 0");
}

#[test]
fn an_unjustified_fixing_is_rejected() {
    let instance = two_sites();
    let closing = |proof: Proof| proof.tags("F").list(&[0]).list(&[]).tags("P").claim(&[1], 11, 11);
    closing(Proof::root(&instance)).assert_rejected(&instance, "no duals");
    closing(Proof::root(&instance).duals(&[3, 4])).assert_rejected(&instance, "prove is 10");
    // Duals of the open side say nothing about the closed one.
    closing(Proof::root(&instance).branch(1).duals(&[3, 0]).tags("X")).assert_rejected(&instance, "no duals");
    closing(Proof::root(&instance).duals(&[0, 0]).branch(1).duals(&[3, 0]).tags("X"))
        .assert_rejected(&instance, "no duals");
    Proof::root(&instance).branch(1).tags("U").list(&[0]).assert_rejected(&instance, "saves more than it costs");
    Proof::root(&instance).branch(1).branch(1).assert_rejected(&instance, "not free");
}

#[test]
fn a_useless_site_may_be_closed_only_when_the_count_allows() {
    let instance = Instance::from_rows(&[3, 4], &[[1], [1]]).unwrap();
    let steps = |proof: Proof| proof.tags("S").number(0).branch(0).tags("U").list(&[1]).tags("PP").claim(&[0], 4, 4);
    steps(Proof::header(&instance, 0)).assert_optimal(&instance);
    steps(Proof::header(&instance, 2)).assert_rejected(&instance, "more must open");
}

#[test]
fn a_wrong_plan_is_rejected() {
    by_enumeration().claim(&[1], 10, 10).assert_rejected(&two_sites(), "costs 11, not 10");
    by_enumeration().claim(&[2], 10, 10).assert_rejected(&two_sites(), "out of range");
}

#[test]
fn numbers_that_could_overflow_are_rejected() {
    let instance = two_sites();
    for rise in [1 << 80, u128::MAX] {
        Proof::root(&instance).duals(&[rise, rise]).assert_rejected(&instance, "overflow");
    }
    for (shift, price) in [(100, 0), (-100, 0), (0, 1 << 100), (-62, 1 << 30)] {
        Proof::root(&instance).tags("D").signed(shift).signed(price).signed(0).assert_rejected(&instance, "overflow");
    }
}

#[test]
fn a_file_that_is_cut_anywhere_or_goes_on_is_rejected() {
    let whole = by_enumeration().claim(&[0, 1], 10, 10);
    (0..whole.0.len()).for_each(|end| Proof(whole.0[..end].to_vec()).assert_rejected(&two_sites(), "cut short"));
    whole.tags("X").assert_rejected(&two_sites(), "left over");
}

#[test]
fn the_proof_of_another_instance_is_rejected() {
    let proof = by_enumeration().claim(&[0, 1], 10, 10);
    proof.assert_rejected(&Instance::from_rows(&[3, 4], &[[1, 9, 1], [5, 2, 1]]).unwrap(), "another instance");
    proof.assert_rejected(&Instance::from_rows(&[3, 5], &[[1, 9], [5, 2]]).unwrap(), "another instance");
    proof.assert_rejected(&Instance::from_rows(&[3, 4], &[[1, 9], [2, 2]]).unwrap(), "prove is 8");
    let mut restrictions = Restrictions::default();
    restrictions.closed.insert(Site::new(0));
    proof.assert_rejected(&two_sites().restricted(restrictions).unwrap(), "restrictions");
}

#[test]
fn a_leash_holds_on_its_own_side_alone() {
    // On its leash, client 0 pays only towards site 0. Off it, that site is closed, and the same duals overpay site 1.
    let (instance, root) = (neighbours(), || record("S").number(0).node(&[], &[0, 1]));
    let leashed = root().tags("N").number(0).signed(1).duals(&[6, 4]).tags("X");
    leashed.clone().tags("P").claim(&[0], 12, 12).in_frame(&instance).assert_optimal(&instance);
    let overpaid = leashed.duals(&[20, 4]).tags("X").claim(&[0], 12, 13);
    overpaid.in_frame(&instance).assert_rejected(&instance, "prove is 12");
    let lopsided = Instance::from_rows(&[6, 1], &[[1, 5], [2, 1]]).unwrap();
    let one_sided = root().tags("N").number(0).signed(1).duals(&[6, 1]).tags("X");
    let both_sides = one_sided.duals(&[6, 1]).tags("X").claim(&[0, 1], 9, 9);
    both_sides.in_frame(&lopsided).assert_rejected(&lopsided, "prove is 4");
}

#[test]
fn a_count_holds_on_its_own_side_alone() {
    // The price 6 pays for the two sites that must open on one side. On the other it pays for one, and shows only 8.
    let (instance, split) = (neighbours(), || record("S").number(0).node(&[], &[0, 1]).tags("K").number(2));
    let priced = |proof: Proof| proof.tags("D").signed(0).signed(6).signed(6).number(0).number(0).tags("X");
    let two = priced(split());
    two.clone().branch(0).tags("PP").claim(&[0], 12, 12).in_frame(&instance).assert_optimal(&instance);
    priced(two).claim(&[0], 12, 12).in_frame(&instance).assert_rejected(&instance, "prove is 8");
    split().tags("K").number(2).in_frame(&instance).assert_rejected(&instance, "one side without any");
}

#[test]
fn version_1_has_none_of_the_later_records_and_steps() {
    let instance = two_sites();
    for tag in ["A", "R", "Z"] {
        Proof::header(&instance, 0).tags(tag).assert_rejected(&instance, "version 1 has no");
    }
    for tag in ["W", "w", "f", "u", "N", "K"] {
        Proof::root(&instance).tags(tag).assert_rejected(&instance, "version 1 has no");
    }
}

#[test]
fn the_only_site_for_a_client_is_not_useless() {
    let instance = from_text("1 99", &["1 -", "1 1"]).build().unwrap();
    Proof::root(&instance).branch(0).tags("U").list(&[1]).assert_rejected(&instance, "saves more than it costs");
}

#[test]
fn numbers_that_outgrow_the_tables_are_priced_exactly() {
    let short = |proof: Proof, shift, rise: u16| {
        proof.tags("d").signed(shift).signed(0).signed(0).bytes(&rise.to_le_bytes().repeat(2))
    };
    // Each dual is 2^17 above its base, and pays nearly all of that to both sites.
    let overpaid = short(Proof::root(&two_sites()), -9, 256).tags("X").claim(&[1], 11, 11);
    overpaid.assert_rejected(&two_sites(), "prove is -262123");
    let far = Instance::from_rows(&[1_000_000; 2], &[[0, 100_001], [100_001, 0]]).unwrap();
    let leaves = short(Proof::root(&far), 0, 0).branch(0).branch(1).tags("PPP");
    leaves.claim(&[0], 1_100_001, 1_100_001).assert_optimal(&far);
}
