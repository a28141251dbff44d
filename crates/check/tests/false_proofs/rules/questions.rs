//! The certificate of a question with rules.

use check::{Checker, Verified};
use model::Sourcing::{Single, Split};
use model::{Instance, Sourcing};

use super::{costs, grouped, loaded, schools};
use crate::writing::{Proof, restricted, section, two_sites};

const WITHIN_5: [Option<(i64, i128)>; 3] = [Some((5, 0)), None, None];
const COVER: i128 = 1;
const SITES: i128 = 2;

/// The start of a proof with these needs and no reductions.
fn subject(header: Proof, tried: i128, needs: &[usize]) -> Proof {
    header.signed(1).signed(tried).signed_list(needs).signed(0)
}

fn verified(instance: &Instance, certificate: &Proof) -> Result<Verified, String> {
    let verify =
        |is_plain| Checker::new(instance).plain(is_plain).verify(&certificate.0[..]).map_err(|it| it.to_string());
    assert_eq!(verify(false), verify(true));
    verify(false)
}

#[track_caller]
fn assert_fault(instance: &Instance, certificate: &Proof, cause: &str) {
    let rejection = verified(instance, certificate).unwrap_err();
    assert!(rejection.contains(cause), "{rejection}");
}

/// One client of weight 1 and load 3, and one site that holds 2 of it.
fn too_small(sourcing: Sourcing) -> Instance {
    loaded(&costs("0", &["1"]), sourcing, &[2], &[3], &[0])
}

/// The claim that this site is open, and that the last one takes the load of 1 that is left, at this cost.
fn third_unserved(header: Proof, cost: i128, bound: i128) -> Proof {
    let plan = header.signed(0).signed(1).signed_list(&[0]).flows(Some(Split), &[vec![(0, 2), (1, 1)]]);
    plan.signed(cost).signed(1).signed(bound)
}

#[test]
fn a_header_must_state_the_rules_of_the_instance() {
    let (split, first) = (schools(Split), grouped(&two_sites(), "first", &[0], 1, None));
    assert_fault(&split, &Proof::question(&split, COVER, WITHIN_5), "made for no capacities");
    assert_fault(
        &split,
        &Proof::question_with_rules(&schools(Single), COVER, WITHIN_5, 0),
        "made for capacities with a single source",
    );
    assert_fault(&first, &Proof::question(&first, COVER, WITHIN_5), "without the instance's limits on group first");
    assert_fault(&two_sites(), &Proof::question_with_rules(&two_sites(), COVER, WITHIN_5, 0), "but no rules");
    assert_fault(&split, &Proof::question_with_rules(&split, 3, [None; 3], 0), "a center cannot have capacities");
}

#[test]
fn further_decimals_are_for_split_demand_and_must_fit() {
    assert_fault(
        &schools(Single),
        &Proof::question_with_rules(&schools(Single), COVER, WITHIN_5, 1),
        "too many further decimals",
    );
    let split = schools(Split);
    assert_fault(&split, &Proof::question_with_rules(&split, COVER, WITHIN_5, 19), "too many further decimals");
    assert_fault(
        &split,
        &Proof::question_with_rules(&split, 0, [None, None, Some((9, 0))], 18),
        "too large for the decimals",
    );
    let many = loaded(&costs("0", &["1 1 1 1 1 1 1 1 1 1"]), Split, &[1], &[1; 10], &[0]);
    assert_fault(
        &many,
        &Proof::question_with_rules(&many, SITES, [Some((5, 0)), Some((5, -1)), None], 18),
        "weights are so large",
    );
}

#[test]
fn a_proof_with_rules_has_needs_and_no_reductions() {
    let instance = grouped(&two_sites(), "first", &[0], 1, None);
    let start = Proof::question_with_rules(&instance, COVER, WITHIN_5, 0);
    assert_fault(&instance, &subject(start.clone(), 0, &[]), "has no needs");
    let dropping = start.signed(1).signed(0).signed_list(&[0]).signed(1).signed(0).signed(0).signed(0);
    assert_fault(&instance, &dropping, "has reductions");
}

#[test]
fn a_proof_with_capacities_is_about_all_demand() {
    let instance = schools(Split);
    for needs in [&[0][..], &[0, 2, 1]] {
        let proof = subject(Proof::question_with_rules(&instance, COVER, WITHIN_5, 1), 0, needs);
        assert_fault(&instance, &proof, "not about just the clients with demand");
    }
}

#[test]
fn unserved_demand_is_counted_in_the_stated_unit_with_its_tolerance() {
    let instance = too_small(Split);
    let claim = |cost| third_unserved(Proof::question_with_rules(&instance, COVER, WITHIN_5, 2), cost, 0);
    let proved = verified(&instance, &claim(33)).unwrap();
    assert_eq!((proved.objective.unwrap().to_string(), proved.tolerance), ("0.33".to_owned(), 0.02));
    assert_fault(&instance, &claim(32), "do not have the cost that is stated");
    let priced = third_unserved(Proof::question_with_rules(&instance, 0, [None, None, Some((4, 0))], 0), 2, 0);
    assert_eq!(verified(&instance, &priced).unwrap().tolerance, 2.0);
}

#[test]
fn a_coarse_unit_cannot_hide_whether_a_share_is_met() {
    // A third of the demand goes unserved. In tenths that is stated as 3, and rounds up to 4.
    let instance = too_small(Split);
    let start = |hundredths, decimals| {
        Proof::question_with_rules(&instance, SITES, [Some((5, 0)), Some((hundredths, -2)), None], decimals)
    };
    assert!(verified(&instance, &third_unserved(start(60, 1), 3, 1)).unwrap().is_optimal);
    assert_fault(&instance, &third_unserved(start(70, 1), 3, 1), "leaves too much demand unserved");

    // In hundredths the bound is 34. That rules out a share of 0.67, but not one of 0.665, which leaves out 33.5.
    let covering = loaded(&costs("0 0", &["0", "1"]), Split, &[2, 3], &[3], &[0, 0]);
    let mut proof = Proof::restricted(&restricted(&covering, &[1], &[], [Some(2), Some(2)]), 3);
    // The version and the two sizes come before the decimals, of which there are to be 2.
    proof.0["tupik-certificate\n".len() + 3] = 4;
    let search = section(0, &[1], &[0]).decisions(&[], &[]).prices(false, 8, &[8533, 0]);
    let proof = proof.count(1).rules(&covering).frame(search.claim(&[], 0, 34));
    let ruling_out = |thousandths| {
        let start = Proof::question_with_rules(&instance, SITES, [Some((5, 0)), Some((thousandths, -3)), None], 2);
        subject(start, 1, &[0]).piece(proof.clone()).signed(0).signed(1).answer(None, None)
    };
    assert_eq!(verified(&instance, &ruling_out(670)).unwrap().lower_bound, None);
    assert_fault(&instance, &ruling_out(665), "does not rule out what it tries");
}
