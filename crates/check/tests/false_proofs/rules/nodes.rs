//! Branches on sets and links, and the nodes that sections state.

use model::Sourcing::{Single, Split};

use super::{grouped, root, schools};
use crate::writing::{Proof, record, two_sites};
use crate::writing_rules::{LinkDecision, SetLimit};

fn stated(proof: Proof, name: u128, sites: [&[u128]; 2], sets: &[SetLimit], links: &[LinkDecision]) -> Proof {
    proof.tags("S").number(name).node(sites[0], sites[1]).decisions(sets, links)
}

#[test]
fn a_limit_on_a_set_holds_on_its_own_side_alone() {
    let instance = grouped(&two_sites(), "all", &[0, 1], 0, None);
    let branch = || root(&instance).tags("M").set(&[0, 1]).count(2);
    // With both sites the cheapest links give 3 + 7. With at most one, the duals 5 and 9 give 11.
    let both = branch().multipliers("V", 0, false, &[0, 0, -4, 0, 0]).fixing(1 << 100, &[], &[0, 1], &[]).tags("P");
    both.clone().multipliers("V", 0, false, &[0, 0, 1, 4, 7]).tags("X").assert_bound(&instance, Some(10));
    both.fixing(0, &[], &[0], &[]).assert_fault(&instance, "not ruled out");
    branch()
        .multipliers("V", 0, false, &[0, 0, 1, 4, 7])
        .fixing(11, &[1], &[], &[])
        .assert_fault(&instance, "not ruled");
    root(&instance).tags("M").set(&[0]).count(0).assert_fault(&instance, "one side without any count");
}

#[test]
fn a_stated_node_has_just_the_sets_of_the_one_that_waits() {
    let instance = grouped(&two_sites(), "all", &[0, 1], 0, None);
    let again = |sets: &[SetLimit]| {
        stated(root(&instance).tags("M").set(&[0, 1]).count(2).tags("LL"), 2, [&[], &[0, 1]], sets, &[]).tags("L")
    };
    again(&[(vec![0, 1], 0, Some(1))]).assert_fault(&instance, "cut short");
    for sets in [vec![], vec![(vec![0, 1], 0, Some(0))], vec![(vec![0], 0, Some(1))], vec![(vec![0, 1], 2, None)]] {
        again(&sets).assert_fault(&instance, "limits on sets that are not its own");
    }
}

#[test]
fn a_stated_node_may_lack_decisions_on_links_but_add_none() {
    let instance = schools(Single);
    let waiting = || root(&instance).tags("J").count(0).count(0).tags("LL");
    let served = |links: &[LinkDecision]| stated(waiting(), 1, [&[0], &[1]], &[], links).tags("L");
    let barred = |links: &[LinkDecision]| stated(waiting(), 2, [&[], &[0, 1]], &[], links).tags("L");
    for fair in [served(&[]), served(&[(0, 0, true)]), barred(&[]), barred(&[(0, 0, false)])] {
        fair.assert_fault(&instance, "cut short");
    }
    for foul in [served(&[(1, 0, true)]), served(&[(0, 0, false)]), barred(&[(1, 0, false)]), barred(&[(0, 1, false)])]
    {
        foul.assert_fault(&instance, "a decision on a link that it lacks");
    }
    barred(&[(0, 0, true)]).assert_fault(&instance, "at a site that is free");
}

#[test]
fn links_are_decided_only_with_a_single_source() {
    let (split, single) = (schools(Split), schools(Single));
    root(&split).tags("J").count(0).count(0).assert_fault(&split, "may use several sites");
    root(&split).fixing(0, &[], &[], &[(0, 0, false)]).assert_fault(&split, "may use several sites");
    stated(record(""), 0, [&[], &[0, 1]], &[], &[(0, 0, false)]).assert_fault(&split, "may use several sites");
    for (client, site) in [(2, 0), (0, 2)] {
        root(&single).tags("J").count(client).count(site).assert_fault(&single, "does not exist");
    }
}

#[test]
fn what_holds_only_without_rules_is_refused() {
    let instance = schools(Split);
    for step in "DdWwFfUuINK".chars().map(String::from) {
        root(&instance).tags(&step).assert_fault(&instance, "a proof with rules has no step");
        record("A").tags(&step).assert_fault(&instance, "a lemma may only bound and fix");
    }
    record("AB").assert_fault(&instance, "a lemma may only bound and fix");
    record("R").assert_fault(&instance, "regions have no place in a proof with rules");
    record("S")
        .number(0)
        .list(&[])
        .list(&[0, 1])
        .number(1)
        .number(1)
        .number(2)
        .assert_fault(&instance, "has leashes or");
    root(&instance).branch(0).tags("LC").assert_fault(&instance, "a branch is missing");
    for step in ["V", "G", "H", "M", "J", "T"] {
        record("S").number(0).node(&[], &[0, 1]).tags(step).assert_fault(&two_sites(), "there is no step");
    }
}
