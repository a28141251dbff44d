//! How sections, lemmas and ranks add up to a proof.

use std::cell::RefCell;

use check::Checker;
use model::Instance;

use crate::writing::{Proof, record, restricted, section, two_sites};

/// The root, which leaves node 1 with site 0 and node 2 without it, then those two, and the claim.
fn pieces() -> [Proof; 4] {
    [
        section(0, &[], &[0, 1]).branch(0).tags("LL"),
        section(1, &[0], &[1]).branch(1).tags("PP"),
        section(2, &[], &[1]).tags("P"),
        record("").claim(&[0, 1], 10, 10),
    ]
}

fn certificate(frames: &[Proof]) -> Proof {
    Proof::framed(&two_sites(), 1, frames)
}

#[track_caller]
fn assert_rejected(frames: &[Proof], cause: &str) {
    certificate(frames).assert_rejected(&two_sites(), cause);
}

#[test]
fn sections_may_come_in_any_order_after_their_parent() {
    let [root, with, without, claim] = pieces();
    certificate(&pieces()).assert_optimal(&two_sites());
    certificate(&[root.clone(), without.clone(), record(""), with.clone(), claim.clone()]).assert_optimal(&two_sites());
    assert_rejected(&[with, root, without, claim], "no node 1 waits");
}

#[test]
fn a_section_that_is_missing_repeated_or_of_another_node_is_rejected() {
    let [root, with, without, claim] = pieces();
    assert_rejected(&[root.clone(), without.clone(), claim], "prove is none");
    assert_rejected(&[root.clone(), without.clone(), without], "no node 2 waits");
    assert_rejected(&[root.clone(), with, root.clone()], "no node 0 waits");
    // The plans without site 0 are searched twice, and the cheapest one never.
    assert_rejected(&[root.clone(), section(1, &[], &[1]).tags("P")], "site 1 fixed, which no lemma justifies");
    assert_rejected(&[root.clone(), section(1, &[0], &[]).tags("P")], "site 2 fixed, which no lemma justifies");
    assert_rejected(&[root.clone(), section(1, &[0], &[0, 1])], "a site twice");
    let leashed = record("S").number(1).list(&[0]).list(&[1]).number(2).number(1).signed(0).tags("X");
    let counted = record("S").number(1).list(&[0]).list(&[1]).number(1).number(0).number(2).tags("P");
    assert_rejected(&[root.clone(), counted], "limits on the count that are not its own");
    assert_rejected(&[root, leashed], "a leash that it does not have");
}

#[test]
fn a_section_of_other_costs_or_of_a_lower_cutoff_proves_only_what_it_shows_here() {
    // These duals prove 11 where the second client's links cost 1 more.
    let [root, _, without, _] = pieces();
    let frames = [root, section(1, &[0], &[1]).duals(&[3, 4]).tags("X"), without, record("").claim(&[1], 11, 11)];
    assert_rejected(&frames, "prove is 10");
    let dearer = Instance::from_rows(&[3, 4], &[[1, 10], [5, 3]]).unwrap();
    let [root, with, without, _] = frames;
    certificate(&[root.clone(), with, without.clone(), record("").claim(&[0, 1], 11, 11)]).assert_optimal(&dearer);
    let early = section(1, &[0], &[1]).duals(&[3, 2]).tags("X");
    assert_rejected(&[root, early, without, record("").claim(&[0, 1], 10, 10)], "prove is 8");
}

#[test]
fn a_lemma_justifies_a_fixing_up_to_its_own_floor() {
    // The duals prove 10, and 1 more without site 1, which they overpay.
    let lemma = |rises| record("A").duals(rises).tags("F").list(&[]).list(&[1]).tags("L");
    let (rest, claim) = (section(0, &[1], &[0]).branch(0).tags("PP"), record("").claim(&[0, 1], 10, 10));
    certificate(&[lemma(&[3, 5]), rest.clone(), claim.clone()]).assert_optimal(&two_sites());
    assert_rejected(&[lemma(&[3, 1]), rest.clone(), claim], "prove is 7");
    assert_rejected(&[rest, lemma(&[3, 5])], "no lemma justifies");
    assert_rejected(&[lemma(&[3, 5]), section(0, &[], &[0]).tags("P")], "no lemma justifies");
    for step in ["B", "U", "I", "X"] {
        assert_rejected(&[record("A").tags(step)], "a lemma may only bound and fix");
    }
}

#[test]
fn a_restart_forgets_the_floor_and_the_work() {
    let [root, with, without, claim] = pieces();
    let hasty = section(0, &[], &[0, 1]).tags("X");
    let again = [hasty, record("Z"), root.clone(), with.clone(), without.clone(), claim.clone()];
    certificate(&again).assert_optimal(&two_sites());
    assert_rejected(&[root, with, without, record("Z"), claim], "prove is none");
}

#[test]
fn frames_that_are_cut_anywhere_or_go_on_are_rejected() {
    let whole = certificate(&pieces());
    for end in 0..whole.0.len() {
        Proof(whole.0[..end].to_vec()).assert_rejected(&two_sites(), &format!("cut short (at byte {end})"));
    }
    Proof(whole.0.repeat(2)).assert_rejected(&two_sites(), "left over");
    assert_rejected(&[&pieces()[..], &[record("Z")]].concat(), "left over");
    assert_rejected(&[section(0, &[], &[0, 1]).branch(0).tags("L"), record("L")], "cut short");
}

#[test]
fn packed_duals_and_marks_mean_what_plain_ones_do() {
    // The differences 3 and 4 have the codes 5 and 7. Their low two bits are 1 and 3, and both high parts are 1.
    let packed = |tag, bytes: &[u8]| {
        let head = section(0, &[], &[0, 1]).tags(tag).signed(0).signed(0).signed(0).number(2).number(1);
        Proof([&head.0, bytes].concat())
    };
    for tag in ["w", "W"] {
        let sound = packed(tag, &[0b11, 0b1101, 0b1010]);
        certificate(&[sound.clone().tags("X").claim(&[0, 1], 10, 10)]).assert_optimal(&two_sites());
        assert_rejected(&[sound.tags("f").number(1).list(&[]).tags("P").claim(&[1], 11, 11)], "prove is 10");
        assert_rejected(&[packed(tag, &[0b11, 0b1101, 0b0010])], "packed duals are damaged");
        assert_rejected(&[packed(tag, &[0b101, 0b1101, 0b1010])], "packed duals are damaged");
        assert_rejected(&[packed(tag, &[0b11, 0b1100, 0b1010])], "a dual is negative");
    }
    assert_rejected(&[section(0, &[], &[0, 1]).branch(1).tags("u").number(1)], "saves more than it costs");
}

#[test]
fn a_ranking_must_list_every_plan_below_its_last() {
    let ranking = |top, steps: &[Proof], ranks, others: &[&[u128]]| {
        let claim = record("").claim(&[0, 1], 10, 10).number(ranks).number(others.len() as u128);
        Proof::framed(
            &two_sites(),
            top,
            &[steps, &[others.iter().fold(claim, |claim, open| claim.list(open))]].concat(),
        )
    };
    let (instance, all) = (two_sites(), &pieces()[..3]);
    let proved = check::check(&instance, &ranking(4, all, 4, &[&[1], &[0]]).0[..]).unwrap();
    assert_eq!((proved.plans.iter().map(|plan| plan.cost()).collect(), proved.proved_ranks), (vec![10, 11, 13], 4));
    ranking(2, all, 2, &[&[1]]).assert_optimal(&instance);
    ranking(2, all, 2, &[&[0]]).assert_rejected(&instance, "the bound on the other plans is 11");
    ranking(3, all, 3, &[&[1]]).assert_rejected(&instance, "the bound on the other plans is 13");
    ranking(2, all, 2, &[&[0, 1]]).assert_rejected(&instance, "out of order or repeat");
    ranking(2, all, 3, &[&[1]]).assert_rejected(&instance, "more ranks than the header");

    let root = || section(0, &[], &[0, 1]);
    let pruned = [root().duals(&[3, 4]).tags("X")];
    ranking(2, &pruned, 2, &[&[1]]).assert_rejected(&instance, "the bound on the other plans is 10");
    for step in ["U", "u", "I"] {
        ranking(2, &[root().branch(0).tags(step)], 2, &[]).assert_rejected(&instance, "no place in a ranking");
    }
}

#[test]
fn a_checker_goes_on_from_its_state_and_forgets_nothing() {
    let ([root, with, without, claim], instance) = (pieces(), two_sites());
    let resumed = |before: &[Proof], after: &[Proof]| {
        let state = RefCell::new(Vec::new());
        let (save, stopped) = (|saved| *state.borrow_mut() = saved, certificate(&[before, &[record("")]].concat()));
        assert!(Checker::new(&instance).with_state(&[], &save).check(&stopped.0[..]).is_err());
        let rest = after.iter().cloned().fold(record(""), Proof::frame);
        Checker::new(&instance).with_state(&state.take(), &|_| ()).check(&rest.0[..]).map_err(|why| why.to_string())
    };
    let (done, wrong) = ([root.clone(), with.clone()], record("").claim(&[1], 11, 11));
    assert!(resumed(&done, &[without.clone(), claim.clone()]).unwrap().is_optimal());
    assert!(resumed(&done, &[without.clone(), wrong]).unwrap_err().contains("prove is 10"));
    assert!(resumed(&done, &[with]).unwrap_err().contains("no node 1 waits"));
    assert!(resumed(&[root], &[without, claim]).unwrap_err().contains("prove is none"));
}

#[test]
fn a_stated_node_may_only_fix_free_sites() {
    // The lemma opens site 1, and shows that no plan without it costs less than 11.
    let (lemma, root) = (record("A").duals(&[3, 5]).tags("F").list(&[]).list(&[1]).tags("L"), section(0, &[], &[0, 1]));
    let flipped = [lemma, root.clone().branch(1).tags("LL"), section(2, &[1], &[0]).tags("X")];
    assert_rejected(&flipped, "site 2 fixed, which no lemma justifies");
    let split = [root.clone().branch(0).tags("LL"), section(1, &[], &[0, 1]).tags("X")];
    assert_rejected(&split, "site 1 free again");

    let (forced, closed) =
        (restricted(&two_sites(), &[0], &[], [None; 2]), restricted(&two_sites(), &[], &[0], [None; 2]));
    root.clone().in_frame(&forced).assert_rejected(&forced, "does not open a site that is forced open");
    root.in_frame(&closed).assert_rejected(&closed, "a site that is forced closed");
}

/// The section of node 1 with one leash.
fn leashed(open: &[u128], free: &[u128], client: u128, most: i128) -> Proof {
    record("S").number(1).list(open).list(free).number(2).number(client).signed(most).tags("X")
}

#[test]
fn a_stated_leash_must_follow_from_the_nodes_own() {
    let split = || section(0, &[], &[0, 1]).tags("N").number(0).signed(5).tags("LL");
    assert_rejected(&[split(), leashed(&[], &[0, 1], 0, 6)], "cut short");
    assert_rejected(&[split(), leashed(&[], &[0, 1], 0, 4)], "a leash that it does not have");
    assert_rejected(&[split(), leashed(&[], &[0, 1], 1, 5)], "a leash that it does not have");
    assert_rejected(&[split(), leashed(&[], &[0, 1], 2, 5)], "a client that does not exist");
}

#[test]
fn a_trade_takes_off_the_leashes_and_the_duals_that_relied_on_them() {
    let priced = || section(0, &[], &[0, 1]).tags("N").number(0).signed(1).branch(1).duals(&[0, 0]);
    for traded in [priced().tags("U").list(&[]), priced().tags("I").signed(99).number(0)] {
        assert_rejected(&[traded.clone().tags("LLL"), leashed(&[1], &[0], 0, 1)], "a leash that it does not have");
        assert_rejected(&[traded.tags("F")], "no duals");
    }
}

#[test]
fn a_lemmas_own_bound_holds_only_up_to_its_floor() {
    // Closing site 0 is justified only up to 6. What is left costs 11.
    let lemma = record("A").duals(&[0, 0]).tags("F").list(&[0]).list(&[]).duals(&[8, 0]).tags("L");
    assert_rejected(&[lemma, record("").claim(&[1], 11, 11)], "prove is 6");
}

#[test]
fn a_node_that_still_waits_is_bounded_by_lemmas_on_the_sites_that_it_must_open() {
    // No plan with site 1 costs less than 52, and none with site 2 less than 62.
    let (instance, root) = (Instance::from_rows(&[1, 50, 60], &[[2], [2], [2]]).unwrap(), section(0, &[], &[0, 1, 2]));
    let lemma = |site| record("A").duals(&[0]).tags("F").list(&[site]).list(&[]).tags("L");
    let rest = root.branch(0).tags("U").list(&[1, 2]).tags("PL");
    Proof::framed(&instance, 1, &[lemma(1), lemma(2), rest.clone().claim(&[0], 3, 3)]).assert_optimal(&instance);
    Proof::framed(&instance, 1, &[lemma(2), rest.claim(&[0], 3, 3)]).assert_rejected(&instance, "prove is 2");
}

#[test]
fn unknown_records_and_steps_and_outsized_packing_are_rejected() {
    let root = || section(0, &[], &[0, 1]);
    assert_rejected(&[record("?")], "expected a section or the claim");
    assert_rejected(&[root().tags("?")], "there is no step 0x3f");
    assert_rejected(&[root().branch(u128::MAX >> 20)], "a site that does not exist");
    assert_rejected(&[section(0, &[], &[0, 0])], "repeats a position");
    let packed = |width, bytes| root().tags("w").signed(0).signed(0).signed(0).number(width).number(bytes);
    assert_rejected(&[packed(57, 0)], "packed duals are damaged");
    assert_rejected(&[packed(0, 129)], "packed duals are damaged");
}

#[test]
fn a_state_that_goes_on_is_rejected() {
    let (instance, state) = (two_sites(), RefCell::new(Vec::new()));
    let save = |saved| *state.borrow_mut() = saved;
    assert!(Checker::new(&instance).with_state(&[], &save).check(&certificate(&[record("")]).0[..]).is_err());
    let (longer, rest) = (Proof(state.take()).number(0), pieces().into_iter().fold(record(""), Proof::frame));
    let rejection = Checker::new(&instance).with_state(&longer.0, &|_| ()).check(&rest.0[..]).unwrap_err();
    assert!(rejection.to_string().contains("left over"));
}
