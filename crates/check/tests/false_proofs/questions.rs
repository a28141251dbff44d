//! The certificates of questions.

use std::cell::RefCell;

use check::{Checker, Verified};
use model::{Builder, Decimal, Distances, Instance, Locations, Metric};

use crate::writing::{Proof, from_text, record, restricted, section, trip_code};

const COST: i128 = 0;
const COVER: i128 = 1;
const SITES: i128 = 2;
const CENTER: i128 = 3;

/// Three towns on a line, at 0, 4 and 9, with demands of 1, 2 and 4. Only one may open.
fn towns() -> Instance {
    let builder = from_text("1 1 1", &["0 4 9", "4 0 5", "9 5 0"]).demands(vec![1.into(), 2.into(), 4.into()]);
    restricted(&builder.costs_per_unit().build().unwrap(), &[], &[], [None, Some(1)])
}

fn header(instance: &Instance, objective: i128, within: Option<i64>) -> Proof {
    Proof::question(instance, objective, [within.map(|within| (within, 0)), None, None])
}

/// The start of a proof.
fn attempt(before: Proof, tried: i128, needs: &[usize], reductions: &[[i128; 3]]) -> Proof {
    let start = before.signed(1).signed(tried).signed_list(needs).signed(reductions.len() as i128);
    reductions.iter().flatten().copied().fold(start, Proof::signed)
}

/// The header of a proof about a covering of so many sites and rows, beside the last of each.
fn covering(sites: u128, rows: u128, most_free: Option<u128>) -> Proof {
    let sizes = record("tupik-certificate\n\x02").number(sites + 1).number(rows + 1).signed(0);
    sizes.list(&[sites]).list(&[]).number(0).number(most_free.map_or(0, |most| most + 2))
}

/// The frame that tries every choice among so many sites, and claims a bound.
fn enumeration(sites: u128, bound: i128) -> Proof {
    fn below(proof: Proof, sites: u128) -> Proof {
        if sites == 0 { proof.tags("P") } else { below(below(proof.branch(sites - 1), sites - 1), sites - 1) }
    }
    record("").frame(below(section(0, &[sites], &Vec::from_iter(0..sites)), sites).claim(&[], 0, bound))
}

/// Ends a proof that counts.
fn counted(start: Proof, header: Proof, frames: Proof) -> Proof {
    start.piece(header).piece(frames).signed(0).signed(1)
}

/// Within 4, the last town leaves a demand of 3 beyond the limit, and the others 4. The first two rows are alike.
fn cover(reductions: &[[i128; 3]]) -> Proof {
    attempt(header(&towns(), COVER, Some(4)), 0, &[0, 2, 4], reductions)
}

fn proved_cover() -> Proof {
    counted(cover(&[[1, 0, 1], [2, 0, 1]]), covering(2, 2, Some(1)).number(1), enumeration(2, 3))
}

#[track_caller]
fn verified(instance: &Instance, proof: Proof) -> Verified {
    let verified = Checker::new(instance).threads(2).verify(&proof.0[..]).unwrap();
    assert_eq!(Checker::new(instance).plain(true).verify(&proof.0[..]).unwrap(), verified);
    verified
}

#[track_caller]
fn assert_rejected(instance: &Instance, proof: Proof, cause: &str) {
    for is_plain in [false, true] {
        let rejection = Checker::new(instance).plain(is_plain).verify(&proof.0[..]).unwrap_err().to_string();
        assert!(rejection.contains(cause), "{rejection}");
    }
}

fn objective(verified: &Verified) -> String {
    verified.objective.unwrap().to_string()
}

#[test]
fn a_cover_is_proved_up_to_its_bound() {
    let proved = verified(&towns(), proved_cover().answer(Some(&[2]), Some(3)));
    assert_eq!((proved.question.objective, proved.question.within), ("cover", Some(4.into())));
    assert_eq!((objective(&proved), proved.is_optimal, proved.leaves), ("3".into(), true, 4));
    assert!(!verified(&towns(), proved_cover().answer(Some(&[0]), Some(3))).is_optimal);
    assert_rejected(&towns(), proved_cover().answer(Some(&[0]), Some(4)), "do not reach the bound");
    assert_rejected(&towns(), proved_cover().answer(None, None), "do not reach the bound");
    assert_rejected(&towns(), proved_cover().answer(Some(&[2]), Some(3)).signed(0), "left over");
    assert_rejected(&towns(), proved_cover().answer(Some(&[2, 2]), Some(3)), "out of order");
    assert_rejected(&towns(), proved_cover().answer(Some(&[3]), Some(3)), "out of range");
    let whole = proved_cover().answer(Some(&[2]), Some(3)).0;
    (0..whole.len()).for_each(|end| {
        assert_rejected(&towns(), Proof(whole[..end].to_vec()), if end < 15 { "" } else { "cut short" })
    });
}

#[test]
fn a_reduction_must_hold() {
    let rejects = |reductions: &[[i128; 3]], cause| assert_rejected(&towns(), cover(reductions), cause);
    rejects(&[[0, 3, 0]], "a row that does not exist");
    rejects(&[[1, 0, 0]], "row 1 cannot be merged into row 1");
    rejects(&[[1, 0, 2]], "row 1 cannot be merged into row 3");
    rejects(&[[0, 1, 0], [1, 0, 1]], "row 1 cannot be merged into row 2");
    rejects(&[[2, 0, 3]], "site 1 cannot be replaced by site 4");
    rejects(&[[2, 3, 0]], "site 4 cannot be replaced by site 1");
    rejects(&[[2, 0, 0]], "site 1 cannot be replaced by site 1");
    rejects(&[[2, 0, 2]], "site 1 cannot be replaced by site 3");
    rejects(&[[2, 0, 1], [2, 1, 0]], "site 2 cannot be replaced by site 1");
    assert_rejected(&towns(), attempt(header(&towns(), COVER, Some(4)), 0, &[0, 0], &[]), "needs is out of order");
}

#[test]
fn a_need_that_a_forced_site_meets_has_no_row() {
    let instance = restricted(&towns(), &[0], &[], [None, Some(1)]);
    let start = attempt(header(&instance, COVER, Some(4)), 0, &[0, 2, 4], &[]);
    let proof = counted(start, covering(1, 1, Some(0)).number(1), enumeration(1, 4));
    assert!(verified(&instance, proof.answer(Some(&[0]), Some(4))).is_optimal);
}

#[test]
fn a_proof_must_be_a_plain_one_about_all_plans() {
    let rejects =
        |header, bound, cause| assert_rejected(&towns(), counted(cover(&[]), header, enumeration(3, bound)), cause);
    rejects(covering(3, 3, Some(0)).number(1), 7, "only some of the plans");
    rejects(covering(3, 3, Some(1)).number(2), 3, "ranks plans");
    rejects(covering(3, 3, Some(1)).number(1), 4, "prove is 3");
    let mut first_version = covering(3, 3, Some(1));
    first_version.0[18] = 1;
    rejects(first_version, 3, "has version 1");
}

#[test]
fn a_proof_that_is_withdrawn_shows_nothing_and_may_be_false() {
    let withdrawn =
        |bound| cover(&[]).piece(covering(3, 3, Some(1)).number(1)).piece(enumeration(3, bound)).signed(0).signed(0);
    assert_eq!(verified(&towns(), withdrawn(4).answer(None, Some(0))).leaves, 0);
    assert_rejected(&towns(), withdrawn(3).answer(None, Some(3)), "do not reach the bound");
    assert_rejected(&towns(), cover(&[]).signed(-1).signed(0).answer(None, Some(0)), "out of range");
}

#[test]
fn a_share_needs_more_sites_only_if_too_much_is_left_out() {
    // Of the demand of 7, a share of 0.5 may leave 3 beyond the limit, and one of 0.6 only 2.
    let instance = restricted(&towns(), &[], &[], [None; 2]);
    let asked = |tenths| Proof::question(&instance, SITES, [Some((4, 0)), Some((tenths, -1)), None]);
    let one_site = |tenths| {
        counted(attempt(asked(tenths), 1, &[0, 2, 4], &[]), covering(3, 3, Some(1)).number(1), enumeration(3, 3))
    };
    assert!(verified(&instance, one_site(6).answer(Some(&[0, 2]), Some(2))).is_optimal);
    assert_rejected(&instance, one_site(6).answer(Some(&[2]), Some(1)), "too much demand beyond the limit");
    assert_rejected(&instance, one_site(5), "does not rule out what it tries");
    assert_rejected(&instance, attempt(asked(6), -1, &[], &[]), "an impossible count");
    for tenths in [0, 11] {
        assert_rejected(&instance, asked(tenths), "share is not above 0 and at most 1");
    }
}

#[test]
fn a_center_is_bounded_by_a_trip_that_too_few_sites_can_beat() {
    let center = || header(&towns(), CENTER, None);
    let tried = |trip, sites| {
        counted(
            attempt(center(), trip_code(trip), &[0, 2, 4], &[]),
            covering(3, 3, None).number(1),
            enumeration(3, sites),
        )
    };
    let proved = verified(&towns(), tried(5, 2).answer(Some(&[1]), Some(trip_code(5))));
    assert_eq!((objective(&proved), proved.is_optimal), ("5".into(), true));
    assert_rejected(&towns(), tried(6, 1), "does not rule out what it tries");
    assert_rejected(&towns(), attempt(center(), 5, &[], &[]), "not a trip");
    assert_rejected(&towns(), tried(5, 2).answer(None, Some(5)), "the bound is not a trip");
}

#[test]
fn a_question_must_make_sense() {
    let rejects =
        |objective, numbers, cause| assert_rejected(&towns(), Proof::question(&towns(), objective, numbers), cause);
    let one = Some((1, 0));
    rejects(4, [None; 3], "out of range");
    for (objective, numbers) in
        [(COVER, [None; 3]), (SITES, [one, None, one]), (COST, [None, one, None]), (CENTER, [one, None, None])]
    {
        rejects(objective, numbers, "do not suit the objective");
    }
    for number in [(-1, 0), (1, 1001), (i64::MAX, 0)] {
        rejects(COVER, [Some(number), None, None], "a number of the question is out of range");
    }
}

#[test]
fn a_client_without_demand_makes_no_trip() {
    let with_demands =
        |second: i64| from_text("1", &["7 2"]).demands(vec![0.into(), second.into()]).costs_per_unit().build().unwrap();
    let center = || header(&with_demands(1), CENTER, None);
    assert_eq!(objective(&verified(&with_demands(1), center().answer(Some(&[0]), Some(0)))), "2");
    assert_rejected(&with_demands(1), attempt(center(), 0, &[0], &[]), "a client without demand");
    assert_rejected(&with_demands(0), center(), "no client has any demand");
}

#[test]
fn a_stand_in_for_infinity_is_within_no_limit_and_is_never_reported() {
    let instance = from_text("1 1", &["1 1e30", "1 1"]).build().unwrap();
    let far_limit = Proof::question(&instance, COVER, [Some((1, 40)), None, None]);
    assert_eq!(objective(&verified(&instance, far_limit.answer(Some(&[0]), Some(0)))), "1");
    for objective in [COST, CENTER] {
        assert_rejected(&instance, header(&instance, objective, None).answer(Some(&[0]), Some(0)), "pays a stand-in");
    }
}

#[test]
fn trips_are_as_they_were_stated_whatever_rounding_and_floats_did() {
    let longest = |instance: &Instance| {
        objective(&verified(instance, header(instance, CENTER, None).answer(Some(&[0]), Some(-trip_code(1)))))
    };
    let beyond = |instance: &Instance, within| {
        objective(&verified(
            instance,
            Proof::question(instance, COVER, [Some(within), None, None]).answer(Some(&[0]), Some(0)),
        ))
    };
    // In floats, the distance from 0.1 to 0.4 is 0.30000000000000004.
    let locations = Locations::new(Metric::Euclidean, vec![[0.1, 0.0]], vec![[0.4, 0.0]]);
    let map = Builder::from_locations(vec![1.into()], locations, Distances::new(2.into(), None)).build().unwrap();
    assert_eq!([longest(&map), beyond(&map, (6, -1)), beyond(&map, (59, -2))], ["0.6", "0", "1"]);
    // The cost 0.7 × 0.333333333333333333 is rounded, to be held beside an opening cost of 1000.
    let rounded = from_text("1000", &["0.7"]).demands(vec!["0.333333333333333333".parse().unwrap()]).costs_per_unit();
    let rounded = rounded.build().unwrap();
    assert!(rounded.tolerance() > 0);
    assert_eq!(
        [longest(&rounded), beyond(&rounded, (7, -1)), beyond(&rounded, (69, -2))],
        ["0.7", "0", "0.333333333333333"]
    );
}

#[test]
fn the_unserved_pay_their_penalty_in_a_unit_that_holds_it() {
    let asked = |cost| Proof::question(&towns(), COST, [None, None, Some(cost)]);
    let cost_of = |cost, open| verified(&towns(), asked(cost).answer(Some(open), Some(0)));
    assert_eq!([&[][..], &[0], &[1]].map(|open| objective(&cost_of((425, -2), open))), ["29.75", "26", "22"]);
    // A penalty that is a stand-in leaves the other costs exact, and one of 18 digits is rounded.
    assert_eq!((objective(&cost_of((1, 30), &[1])), cost_of((1, 30), &[1]).tolerance), ("25".into(), 0.0));
    assert_rejected(&towns(), asked((1, 30)).answer(Some(&[]), Some(0)), "pays a stand-in");
    let thirds = cost_of((333_333_333_333_333_333, -17), &[]);
    assert_eq!((objective(&thirds), thirds.tolerance), ("23.333333333333333".into(), 3e-15));
}

/// Neither lists the links of a large map, and each has its own code for the unit.
#[test]
fn the_checker_and_the_search_choose_the_same_unit_for_the_unserved_of_a_large_map() {
    let mut random = fastrand::Rng::with_seed(3);
    let points: Vec<[f64; 2]> = (0..260).map(|_| [4.0 * random.f64(), 4.0 * random.f64()]).collect();
    let locations = Locations::new(Metric::GreatCircle, points.clone(), points);
    let map = Builder::from_locations(vec![5000.into(); 260], locations, Distances::new(1.into(), None));
    let map = map.demands((0..260).map(|_| random.i64(1..200).into()).collect()).build().unwrap();
    for (mantissa, exponent) in [(1, 2), (123_456_789_123_456_789, -16), (1, 7), (1, 9), (1, 11), (1, 13), (1, 30)] {
        let searched = map.with_site_for_unserved(Decimal::new(mantissa.into(), exponent as i32)).unwrap();
        let proof = Proof::question(&map, COST, [None, None, Some((mantissa, exponent))]).answer(None, Some(0));
        assert_eq!(verified(&map, proof).lower_bound, Some(searched.amount(0)), "{mantissa}e{exponent}");
    }
}

#[test]
fn a_state_is_saved_at_each_checkpoint_and_remembers_a_failure() {
    let (instance, checkpoint) = (towns(), || record("").frame(record("")));
    let stopped = |frame| {
        cover(&[]).piece(covering(3, 3, Some(1)).number(1)).piece(frame).piece(checkpoint()).piece(checkpoint())
    };
    let resumed = |before: Proof, counts: bool, bound| {
        let states = RefCell::new(Vec::new());
        let save = |state| states.borrow_mut().push(state);
        assert!(Checker::new(&instance).with_state(&[], &save).verify(&before.0[..]).is_err());
        let [_, state] = states.take().try_into().unwrap();
        let rest = record("").piece(checkpoint()).piece(enumeration(3, 3)).signed(0).signed(counts.into());
        let verified =
            Checker::new(&instance).with_state(&state, &save).verify(&rest.answer(Some(&[2]), Some(bound)).0[..]);
        assert_eq!(states.take(), [state]);
        verified.map(|verified| verified.is_optimal).map_err(|rejection| rejection.to_string())
    };
    let (sound, faulty) = (record("").frame(record("AL")), record("").frame(record("?")));
    assert_eq!(resumed(stopped(sound), true, 3), Ok(true));
    assert_eq!(resumed(stopped(faulty.clone()), false, 0), Ok(false));
    assert!(resumed(stopped(faulty), true, 3).unwrap_err().contains("had failed before the checkpoint"));
}
