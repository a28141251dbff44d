//! The bound of multipliers, and that of a proof without the rules.

use model::Sourcing::{Single, Split};
use model::{Instance, Sourcing};

use super::{costs, grouped, loaded, root, schools};
use crate::writing::{Proof, record, section, two_sites};

fn lemma(has_whole_sites: bool, numbers: &[i128]) -> Proof {
    record("A").multipliers("V", 0, has_whole_sites, numbers).tags("L")
}

#[test]
fn a_site_collects_only_what_fits_and_the_sites_must_hold_all_loads() {
    // The duals 6 and 8 add up to 14. The first site collects 4 + 2, so the slacks are −3 and 4.
    lemma(false, &[0, 4, 4]).assert_bound(&schools(Split), Some(13));
    lemma(true, &[0, 4, 4]).assert_bound(&schools(Split), Some(15));
    // With a single source it collects 4, and with the duals 6 and 10 it collects 6.
    lemma(true, &[0, 4, 4]).assert_bound(&schools(Single), Some(17));
    lemma(true, &[0, 4, 6]).assert_bound(&schools(Single), Some(17));
}

#[test]
fn the_least_count_is_raised_to_the_sites_that_hold_all_loads() {
    // Each site is charged −4, which is given back for two: 14 + 8 − 7 + 0.
    lemma(false, &[-4, 4, 4]).assert_bound(&schools(Split), Some(15));
    // A charge of 4 is given back for all sites that may open: 14 − 8 + 1 + 8 / 3.
    lemma(false, &[4, 4, 4]).assert_bound(&schools(Split), Some(10));
}

#[test]
fn multipliers_are_scaled_by_their_shift() {
    for (shift, numbers) in [(3, [-32, 32, 32]), (-2, [-1, 1, 1])] {
        record("A").multipliers("V", shift, false, &numbers).tags("L").assert_bound(&schools(Split), Some(15));
    }
}

#[test]
fn a_share_of_a_payment_is_rounded_up() {
    // The first site collects half of 3, which counts as 2. The best plan costs 1 + 3, and 5 − 1.5 is no whole bound.
    let instance = loaded(&costs("0 0", &["2", "6"]), Split, &[1, 2], &[2], &[0, 0]);
    lemma(true, &[0, 3]).assert_bound(&instance, Some(3));
    record("A").multipliers("V", 1, true, &[0, 6]).tags("L").assert_bound(&instance, Some(4));
}

#[test]
fn a_site_takes_clients_at_a_loss_to_reach_its_least_load() {
    // Both sites must open, and the second must take a load of 2: the first client, at a loss of 4.
    let instance = |sourcing| loaded(&costs("3 4", &["2 4", "6 10"]), sourcing, &[3, 3], &[2, 2], &[0, 2]);
    for sourcing in [Split, Single] {
        lemma(true, &[0, 0, 0]).assert_bound(&instance(sourcing), Some(17));
    }
}

#[test]
fn a_group_gives_its_multiplier_back_for_its_own_limit() {
    // The duals 5 and 9 add up to 14 and leave the slacks −1 and −3, but only one site is allowed.
    let at_most_one = grouped(&two_sites(), "all", &[0, 1], 0, Some(1));
    lemma(false, &[0, 0, 4, 7]).assert_bound(&at_most_one, Some(10));
    lemma(false, &[0, 1, 4, 7]).assert_bound(&at_most_one, Some(11));
    // With the cheapest links as duals, a reward of 3 for the first site is taken back once.
    lemma(false, &[0, -3, 0, 0]).assert_bound(&grouped(&two_sites(), "first", &[0], 1, None), Some(6));
    lemma(false, &[0, -3, 0, 0]).assert_bound(&grouped(&two_sites(), "first", &[0], 0, Some(1)), Some(3));
}

/// Every cost is even, but the best split plan costs 8 + 4 + (1 + 4) = 17. With a single source it costs 20.
fn even_costs(sourcing: Sourcing) -> Instance {
    loaded(&costs("4 4", &["2 4", "8 10"]), sourcing, &[3, 3], &[2, 2], &[0, 0])
}

#[test]
fn a_bound_is_rounded_up_to_the_divisor_of_the_costs_unless_demand_is_split() {
    lemma(true, &[0, 6, 6]).assert_bound(&even_costs(Split), Some(17));
    // 7 + 9 − 5 + 8 is 19.
    lemma(true, &[0, 5, 5]).assert_bound(&even_costs(Single), Some(20));
}

#[test]
fn multipliers_that_could_overflow_are_rejected() {
    let instance = schools(Split);
    for (shift, number) in [(0, 1 << 79), (0, -(1 << 79)), (-62, 1 << 17)] {
        root(&instance).multipliers("V", shift, true, &[0, number, number]).assert_fault(&instance, "could overflow");
    }
    root(&instance).multipliers("V", 17, true, &[0; 3]).assert_fault(&instance, "shift 17 could overflow");
    root(&instance).tags("V").signed(0).count(2).assert_fault(&instance, "neither 0 nor 1");
}

#[test]
fn the_largest_multipliers_costs_and_loads_are_priced_without_overflow() {
    let (most, load) = ((1 << 78) + 1, 490_000_000_000);
    let huge = costs("999999999999999999 1", &["-999999999999999999 1", "999999999999999999 2"]);
    for sourcing in [Split, Single] {
        let instance = loaded(&huge, sourcing, &[load + 7, load + 9], &[load, load - 1], &[load, 5]);
        for (shift, signs) in [0, 16].into_iter().flat_map(|shift| (0..8).map(move |signs| (shift, signs))) {
            let numbers = [0, 1, 2].map(|place| if signs >> place & 1 == 0 { most } else { -most });
            let steps = root(&instance).multipliers("V", shift, true, &numbers);
            steps.clone().tags("X").claiming(&instance, None).assert_rejected(&instance, "that no plan exists");
            steps.fixing(1 << 110, &[], &[0, 1], &[]).tags("E").assert_fault(&instance, "called empty");
        }
    }
}

#[test]
fn a_proof_without_the_rules_bounds_all_plans() {
    let instance = schools(Split);
    let search = || section(0, &[], &[0, 1]).branch(0).branch(1).tags("PP").branch(1).tags("PE");
    let inner = |bound| record("Y").sized(search().claim(&[0], 9, bound));
    inner(9).assert_bound(&instance, Some(9));
    inner(10).assert_fault(&instance, "claims the bound 10");
    inner(9).about(&instance, 2).assert_rejected(&instance, "no place in a ranking");
    inner(9).assert_fault(&instance.without_capacities(), "expected a section or the claim");
    record("Y").sized(search().claim(&[0], 9, 9).tags("Z")).assert_fault(&instance, "left over");
    record("Y").sized(search()).claim(&[0], 9, 9).assert_fault(&instance, "cut short");
    record("Y").sized(record("Z")).assert_fault(&instance, "cannot restart");
}
