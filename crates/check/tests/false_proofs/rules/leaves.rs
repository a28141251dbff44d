//! The ways to end a node.

use model::Sourcing::{Single, Split};

use super::{costs, grouped, loaded, root, schools};
use crate::writing::{Proof, restricted, two_sites};

fn served(proof: Proof, client: usize, site: usize) -> Proof {
    proof.tags("J").count(client).count(site)
}

#[test]
fn prices_bound_the_flows_to_the_only_choice_of_sites() {
    let instance = schools(Split);
    // Both sites are needed. At the price 2 for the first, the clients pay 6 and 8, and 6 is given back.
    root(&instance).prices(false, 0, &[2, 0]).assert_bound(&instance, Some(15));
    root(&instance).prices(false, 2, &[7, 0]).assert_bound(&instance, Some(15));
    root(&instance).prices(false, 0, &[0, 0]).assert_bound(&instance, Some(13));
    // A negative price is given back for the least load.
    root(&instance).prices(false, 0, &[0, -2]).assert_bound(&instance, Some(13));
    let filled = loaded(&instance, Split, &[3, 3], &[2, 2], &[0, 2]);
    root(&filled).prices(false, 0, &[0, -2]).assert_bound(&filled, Some(17));
}

#[test]
fn prices_need_split_demand_one_choice_of_sites_and_numbers_that_fit() {
    let (split, single) = (schools(Split), schools(Single));
    root(&single).prices(false, 0, &[2, 0]).assert_fault(&single, "demand is not split");
    root(&split).tags("P").assert_fault(&split, "needs prices");
    root(&split).prices(false, 49, &[2, 0]).assert_fault(&split, "shift 49 could overflow");
    let roomy = loaded(&split, Split, &[4, 3], &[2, 2], &[0, 0]);
    root(&roomy).prices(false, 0, &[2, 0]).assert_fault(&roomy, "more than one choice of sites");
    let heavy = loaded(&split, Split, &[3_000_000; 2], &[2_000_000; 2], &[0, 0]);
    root(&heavy).prices(false, 0, &[1 << 110, 0]).assert_fault(&heavy, "they overflow");
}

#[test]
fn a_ray_shows_that_there_are_no_flows() {
    // Both clients reach only the first site, which holds 3 of their 4.
    let cut_off = loaded(&costs("3 4 0", &["2 4 0", "- - 0", "- - 0"]), Split, &[3, 9, 9], &[2, 2, 1], &[0; 3]);
    let all_open = restricted(&cut_off, &[], &[], [Some(3), None]);
    root(&all_open).prices(true, 0, &[1, 0, 0]).assert_bound(&all_open, None);
    root(&cut_off).multipliers("H", 0, false, &[0, 2, 2, 0]).assert_bound(&cut_off, None);
    root(&cut_off).tags("E").assert_fault(&cut_off, "called empty");

    let (tight, cause) = (loaded(&cut_off, Split, &[4, 9, 9], &[2, 2, 1], &[0; 3]), "a ray does not show");
    root(&tight).multipliers("H", 0, false, &[0, 2, 2, 0]).assert_fault(&tight, cause);
    let all_open = restricted(&tight, &[], &[], [Some(3), None]);
    root(&all_open).prices(true, 0, &[1, 0, 0]).assert_fault(&all_open, cause);
}

#[test]
fn a_plan_with_a_single_source_has_a_site_for_each_client() {
    let instance = schools(Single);
    let first_at = |proof, site| served(served(served(proof, 0, site), 1, 0).tags("P"), 1, 1).tags("PE");
    first_at(first_at(root(&instance), 0), 1).tags("E").assert_bound(&instance, Some(17));
    served(root(&instance), 0, 0).tags("P").assert_fault(&instance, "which site serves client 2");
    let roomy = loaded(&instance, Single, &[4, 4], &[2, 2], &[0, 0]);
    served(served(root(&roomy), 0, 0), 1, 0).tags("P").assert_fault(&roomy, "more than one choice of sites");
}

#[test]
fn a_leaf_that_breaks_a_group_has_no_plan() {
    // Both sites together would cost 10.
    let instance = grouped(&two_sites(), "all", &[0, 1], 0, Some(1));
    root(&instance).branch(0).branch(1).tags("PP").branch(1).tags("PP").assert_bound(&instance, Some(11));
    let both = restricted(&two_sites(), &[], &[], [Some(2), None]);
    let both = grouped(&both, "all", &[0, 1], 0, Some(1));
    root(&both).tags("P").assert_bound(&both, None);
    root(&instance).tags("P").assert_fault(&instance, "more than one choice of sites");
}

#[test]
fn a_node_is_empty_only_for_a_plain_reason() {
    let base = costs("3 4", &["2 4", "6 10"]);
    let at_most_one = restricted(&base, &[], &[], [None, Some(1)]);
    // Each pair is an instance that is plainly empty, and the nearest one that is not.
    let pairs = [
        [1, 2].map(|capacity| loaded(&base, Split, &[capacity, 2], &[2, 2], &[0, 0])),
        [3, 4].map(|capacity| loaded(&at_most_one, Split, &[capacity, 3], &[2, 2], &[0, 0])),
        [2, 3].map(|capacity| loaded(&base, Single, &[capacity, 2], &[3, 1], &[0, 0])),
        [5, 4].map(|least| loaded(&base, Split, &[9, 9], &[2, 2], &[least, least])),
        [3, 2].map(|least| loaded(&base, Split, &[2, 2], &[2, 2], &[least, 0])),
        [2, 1].map(|least| grouped(&base, "first", &[0], least, None)),
    ];
    for [empty, feasible] in pairs {
        root(&empty).tags("E").assert_bound(&empty, None);
        root(&feasible).tags("E").assert_fault(&feasible, "called empty");
    }
}
