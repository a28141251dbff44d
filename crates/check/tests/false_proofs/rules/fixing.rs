//! Fixing sites and links, by a bound or for a plain reason.

use model::Instance;
use model::Sourcing::{Single, Split};

use super::{costs, grouped, loaded, root, schools};
use crate::writing::{Proof, restricted, two_sites};
use crate::writing_rules::LinkDecision;

const NO_PLAN: i128 = 1 << 100;

/// The fixing after these steps holds at this cutoff, and not at a higher one.
#[track_caller]
fn assert_cutoff(instance: &Instance, steps: &Proof, cutoff: i128, sites: [&[usize]; 2], links: &[LinkDecision]) {
    let fixed = |cutoff| steps.clone().fixing(cutoff, sites[0], sites[1], links);
    fixed(cutoff).assert_fault(instance, "cut short");
    if cutoff < NO_PLAN {
        fixed(cutoff + 1).assert_fault(instance, "the other choice is not ruled out");
    }
}

/// One client of load 2, and sites that hold 1, 1 and 2. Only their opening costs count: 2, 3 and 10.
fn small_and_large() -> Instance {
    loaded(&costs("2 3 10", &["0", "0", "0"]), Split, &[1, 1, 2], &[2], &[0; 3])
}

#[test]
fn a_site_is_fixed_by_the_bound_of_its_other_choice() {
    let instance = small_and_large();
    let priced = |has_whole_sites| root(&instance).multipliers("V", 0, has_whole_sites, &[0, 0]);
    assert_cutoff(&instance, &priced(false), 10, [&[2], &[]], &[]);
    // Without the first site, the second and half of the third hold the load. Whole, the third is best alone.
    assert_cutoff(&instance, &priced(false), 8, [&[], &[0]], &[]);
    assert_cutoff(&instance, &priced(true), 10, [&[], &[0]], &[]);
    root(&instance).fixing(0, &[2], &[], &[]).assert_fault(&instance, "site 3 is closed, but the other choice");
    priced(true).fixing(0, &[2], &[2], &[]).assert_fault(&instance, "site 3 is fixed, but is not free");
}

#[test]
fn the_last_multipliers_are_priced_anew_at_each_node() {
    let instance = small_and_large();
    let open_side = root(&instance).multipliers("V", 0, true, &[0, 0]).branch(0);
    assert_cutoff(&instance, &open_side, 12, [&[2], &[]], &[]);
    assert_cutoff(&instance, &open_side.tags("L"), 13, [&[1], &[]], &[]);
}

#[test]
fn a_fixing_lowers_the_floor_to_its_cutoff() {
    let instance = small_and_large();
    let fixed = root(&instance).multipliers("V", 0, true, &[0, 0]).fixing(4, &[2], &[], &[]);
    fixed.tags("X").assert_bound(&instance, Some(4));
}

#[test]
fn a_cutoff_may_be_the_next_multiple_of_the_divisor() {
    let instance = grouped(&costs("5 10", &["0", "0"]), "all", &[0, 1], 0, None);
    // The dual 1 pays 1 towards each site, so the plans that open the second cost at least 1 + 9. The dual −1 gives 9.
    assert_cutoff(&instance, &root(&instance).multipliers("V", 0, false, &[0, 0, 1]), 10, [&[1], &[]], &[]);
    assert_cutoff(&instance, &root(&instance).multipliers("V", 0, false, &[0, 0, -1]), 10, [&[1], &[]], &[]);
}

#[test]
fn a_link_is_fixed_by_the_bound_of_its_other_choice() {
    // The duals 6 and 10 give 17. The first site collects 6 from the second client, or else 4 from the first.
    let instance = schools(Single);
    let priced = root(&instance).multipliers("V", 0, true, &[0, 4, 6]);
    assert_cutoff(&instance, &priced, 19, [&[], &[]], &[(0, 0, false)]);
    assert_cutoff(&instance, &priced, 19, [&[], &[]], &[(1, 0, true)]);
    assert_cutoff(&instance, &priced, 17, [&[], &[]], &[(0, 0, true)]);
    assert_cutoff(&instance, &priced, 17, [&[], &[]], &[(1, 0, false)]);
    priced.fixing(18, &[], &[], &[(1, 0, false)]).assert_fault(&instance, "client 2 is barred from site 1, but");
}

#[test]
fn a_client_may_also_leave_a_site_because_it_closes() {
    // With the dual 9, the first site loses 9 if it opens for nothing, but the second alone gives 9 + (1 − 7) = 3.
    let instance = loaded(&costs("9 1", &["0", "2"]), Single, &[1, 1], &[1], &[0, 0]);
    assert_cutoff(&instance, &root(&instance).multipliers("V", 0, true, &[0, 9]), 3, [&[], &[]], &[(0, 0, true)]);
}

#[test]
fn a_site_is_fixed_without_a_bound_if_its_other_choice_plainly_has_no_plan() {
    let plain = |instance: &Instance, closed: &[usize], opened: &[usize]| {
        assert_cutoff(instance, &root(instance), NO_PLAN, [closed, opened], &[]);
        root(instance).fixing(0, opened, closed, &[]).assert_fault(instance, "not ruled out");
    };
    plain(&grouped(&two_sites(), "first", &[0], 0, Some(0)), &[0], &[]);
    plain(&grouped(&two_sites(), "first", &[0], 1, None), &[], &[0]);
    plain(&grouped(&costs("1 1", &["1 1", "1 -"]), "all", &[0, 1], 0, None), &[], &[0]);
    let three = costs("1 1 1", &["2", "2", "2"]);
    plain(&loaded(&three, Split, &[1, 1, 2], &[2], &[0, 2, 0]), &[1], &[]);
    plain(&loaded(&three, Split, &[1, 0, 2], &[2], &[0; 3]), &[], &[2]);

    let full = restricted(&small_and_large(), &[], &[], [None, Some(1)]);
    assert_cutoff(&full, &root(&full).branch(2), NO_PLAN, [&[0, 1], &[]], &[]);
    root(&full).fixing(0, &[2], &[], &[]).assert_fault(&full, "not ruled out");
}

#[test]
fn a_link_is_fixed_without_a_bound_if_its_other_choice_plainly_has_no_plan() {
    let instance = schools(Single);
    let served = root(&instance).tags("J").count(0).count(0);
    // The second client no longer fits the first site, and the first client has no other link.
    assert_cutoff(&instance, &served, NO_PLAN, [&[], &[]], &[(1, 0, false), (1, 1, true), (0, 1, false), (0, 0, true)]);
    for link in [(1, 0, true), (1, 1, false), (0, 1, true), (0, 0, false)] {
        served.clone().fixing(0, &[], &[], &[link]).assert_fault(&instance, "not ruled out");
    }
    root(&instance).fixing(0, &[], &[], &[(0, 0, true)]).assert_fault(&instance, "client 1 is served at site 1, but");
}
