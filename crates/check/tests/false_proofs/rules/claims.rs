//! The flows of a claim, and rankings with split demand.

use check::Checker;
use model::Sourcing::{Single, Split};
use model::{Instance, Site};

use super::{costs, loaded, root, schools};
use crate::writing::{Proof, record, restricted};

type Shipments<'a> = &'a [&'a [(usize, i64)]];

const BEST_SPLIT: Shipments = &[&[(0, 1), (1, 1)], &[(0, 2)]];

impl Proof {
    fn plan(self, instance: &Instance, open: &[usize], flows: Shipments, cost: i128) -> Self {
        let flows = Vec::from_iter(flows.iter().map(|shipments| shipments.to_vec()));
        self.set(open).flows(instance.sourcing(), &flows).signed(cost)
    }
}

fn claim(instance: &Instance, open: &[usize], flows: Shipments, cost: i128) -> Proof {
    record("C").plan(instance, open, flows, cost).count(1).signed(cost)
}

#[test]
fn true_proofs_with_flows_are_accepted() {
    let (split, single) = (schools(Split), schools(Single));
    let search = root(&split).prices(false, 0, &[2, 0]);
    search.bytes(&claim(&split, &[0, 1], BEST_SPLIT, 15).0).about(&split, 1).assert_optimal(&split);

    let search = root(&single).multipliers("V", 0, true, &[0, 4, 6]).tags("X");
    let proof = search.bytes(&claim(&single, &[0, 1], &[&[(1, 2)], &[(0, 2)]], 17).0).about(&single, 1);
    proof.assert_optimal(&single);
    let plan = check::check(&single, &proof.0[..]).unwrap().plan.unwrap();
    assert_eq!(Vec::from_iter(plan.shipments().unwrap().iter().map(|it| it.site)), [1, 0].map(Site::new));
}

#[test]
fn a_plan_is_judged_by_its_own_flows_and_not_by_the_best_ones() {
    let instance = schools(Split);
    let dear = record("C").plan(&instance, &[0, 1], &[&[(1, 2)], &[(0, 2)]], 17).count(1).signed(15);
    let proof = root(&instance).prices(false, 0, &[2, 0]).bytes(&dear.0).about(&instance, 1);
    assert!(!check::check(&instance, &proof.0[..]).unwrap().is_optimal());
    assert_eq!(Checker::new(&instance).verify(&proof.0[..]).unwrap().objective, Some(instance.amount(17)));
}

#[test]
fn flows_must_ship_each_load_along_links_to_open_sites_within_their_limits() {
    let instance = schools(Split);
    let faults: [(Shipments, &str); 6] = [
        (&[&[(0, 2)], &[(0, 2)]], "site 1 serves more than its capacity"),
        (&[&[(0, 1)], &[(0, 2)]], "the shipments of client 1 are not its load"),
        (&[&[(0, 2), (1, 1)], &[(1, 2)]], "the shipments of client 1 are not its load"),
        (&[&[(1, 3)], &[(0, 2)]], "larger than its client's load"),
        (&[&[(0, 1), (1, 1), (1, 0)], &[(0, 2)]], "more shipments than there are sites"),
        (&[&[(7, 2)], &[(0, 2)]], "client 1 uses a site that is not open"),
    ];
    for (flows, cause) in faults {
        claim(&instance, &[0, 1], flows, 15).assert_fault(&instance, cause);
    }
    claim(&instance, &[0], BEST_SPLIT, 11).assert_fault(&instance, "client 1 uses a site that is not open");
    let fault = |other: Instance, cause| claim(&other, &[0, 1], BEST_SPLIT, 15).assert_fault(&other, cause);
    fault(loaded(&instance, Split, &[3, 3], &[2, 2], &[0, 2]), "site 2 serves too little");
    fault(restricted(&instance, &[], &[], [None, Some(1)]), "too many sites");
    let with_costs = |opening, rows| loaded(&costs(opening, rows), Split, &[3, 3], &[2, 2], &[0, 0]);
    fault(with_costs("3 4", &["2 4", "- 10"]), "that it has no link to");
    fault(with_costs("3 4", &["2 4", "1e30 10"]), "too large to hold");
    fault(with_costs("3 1e30", &["2 4", "6 10"]), "too large to hold");
}

#[test]
fn a_client_without_load_pays_for_one_whole_link() {
    let instance = loaded(&costs("0 0", &["2", "6"]), Split, &[3, 3], &[0], &[0, 0]);
    claim(&instance, &[1], &[&[(1, 0)]], 0).assert_fault(&instance, "the plan costs 6, not 0");
    for flows in [&[][..], &[(0, 0), (1, 0)]] {
        claim(&instance, &[0, 1], &[flows], 0).assert_fault(&instance, "are not its load");
    }
}

#[test]
fn the_cost_of_flows_is_stated_to_less_than_one_unit() {
    // The stand-in keeps the unit at 1. Each client costs 1/3 or 2/3 at the second site.
    let instance = loaded(&costs("0 0 1e30", &["0 0", "1 1", "0 0"]), Split, &[6; 3], &[3, 3], &[0; 3]);
    let (third, two_thirds): (&[_], &[_]) = (&[(0, 2), (1, 1)], &[(0, 1), (1, 2)]);
    for (flows, fair) in [([third, third], 0..=1), ([third, two_thirds], 1..=1), ([two_thirds, two_thirds], 1..=2)] {
        for cost in -1..=3 {
            let cause = if fair.contains(&cost) { "its steps prove is none" } else { "the plan costs" };
            claim(&instance, &[0, 1], &flows, cost).assert_fault(&instance, cause);
        }
    }
}

#[test]
fn a_ranking_lists_distinct_sites_each_with_its_best_flows() {
    // Each site can serve alone. The plans cost 3 + 6 = 9, 7 + 6 = 13 and 4 + 16 = 20.
    let instance = loaded(&schools(Split), Split, &[4, 4], &[2, 2], &[0, 0]);
    let search = root(&instance).branch(0).branch(1).prices(false, 0, &[0, 0]).prices(false, 0, &[0]);
    let search = search.branch(1).prices(false, 0, &[0]).tags("E");
    let (at_first, mixed): (Shipments, Shipments) = (&[&[(0, 2)], &[(0, 2)]], &[&[(1, 2)], &[(0, 2)]]);
    let ranking = |further: &[(&[usize], Shipments, i128)]| {
        let start = search.clone().bytes(&claim(&instance, &[0], at_first, 9).0).count(3).count(further.len());
        further.iter().fold(start, |proof, plan| proof.plan(&instance, plan.0, plan.1, plan.2)).about(&instance, 3)
    };
    let last = (&[1][..], &[&[(1, 2)][..], &[(1, 2)]][..], 20);
    let proof = ranking(&[(&[0, 1], at_first, 13), last]);
    assert_eq!(check::check(&instance, &proof.0[..]).unwrap().proved_ranks, 3);
    ranking(&[(&[0, 1], mixed, 17), last]).assert_rejected(&instance, "the bound on the other plans is 13");
    ranking(&[(&[0, 1], at_first, 13), (&[0, 1], mixed, 17)]).assert_rejected(&instance, "out of order or repeat");
    ranking(&[last, (&[0, 1], at_first, 13)]).assert_rejected(&instance, "out of order or repeat");
    ranking(&[(&[0, 1], at_first, 12), last]).assert_rejected(&instance, "the plan costs 13, not 12");
}
