//! The bound of regions.

use crate::writing::{Proof, neighbours, record};

type Region = (&'static [u128], &'static [u128], i128);

const APART: [Region; 2] = [(&[0], &[0], 6), (&[1], &[1], 6)];

/// The record of regions at duals of 6, up to their proofs. Each has its sites, and its clients with their border prices.
fn regions(price: i128, regions: &[Region]) -> Proof {
    let mut proof = record("R").node(&[], &[0, 1]).signed(price).signed(6).signed(6).number(regions.len() as u128);
    for &(sites, clients, outside) in regions {
        proof = clients.iter().fold(proof.list(sites).list(clients), |proof, _| proof.signed(outside));
    }
    proof
}

/// A search of a region with one site. The site for all that is outside is forced open.
fn search(proof: Proof, counts: [u128; 2], steps: impl Fn(Proof) -> Proof) -> Proof {
    proof.number(counts[0]).number(counts[1]).sized(steps(record("S").number(0).node(&[1], &[0])))
}

/// The other client pays 1 towards the region's site, so it costs 5 + 1 with the site, and 6 without.
fn searched(proof: Proof) -> Proof {
    search(proof.number(1), [0, 1], |steps| steps.branch(0).tags("PP").claim(&[1], 6, 6))
}

fn certificate(records: Proof) -> Proof {
    Proof::framed(&neighbours(), 1, &[records])
}

#[test]
fn the_bounds_of_regions_add_up() {
    let proof = searched(searched(regions(0, &APART)));
    certificate(proof.clone().claim(&[0], 12, 12)).assert_optimal(&neighbours());
    certificate(proof.claim(&[0, 1], 14, 14)).assert_rejected(&neighbours(), "the bound that its steps prove is 12");
}

#[test]
fn regions_must_hold_every_free_site_and_every_client_once() {
    let rejects = |split: &[Region], cause| certificate(regions(0, split)).assert_rejected(&neighbours(), cause);
    rejects(&[(&[0], &[0], 6), (&[0, 1], &[1], 6)], "regions overlap");
    rejects(&[(&[0], &[0, 1], 6), (&[1], &[1], 6)], "regions overlap");
    rejects(&[(&[0, 1], &[0], 6)], "a client is in no region");
    rejects(&[(&[0], &[0, 1], 6)], "not the free sites");
}

#[test]
fn a_border_costs_no_more_than_the_dual_or_the_link_across_it() {
    let proof = certificate(regions(0, &[APART[0], (&[1], &[1], 7)]));
    proof.assert_rejected(&neighbours(), "a border's price is too high: client 2 pays less for site 1");
}

#[test]
fn regions_answer_for_every_count_and_get_their_price_back() {
    let rejects = |records, cause| certificate(records).assert_rejected(&neighbours(), cause);
    let open = |proof, cost| search(proof, [1, 1], |steps| steps.tags("P").claim(&[0, 1], cost, cost));
    rejects(searched(open(regions(0, &APART).number(1), 6)), "no bound for a count of 0");
    rejects(regions(0, &APART).number(1).number(0).number(2), "counts that it cannot have");

    // At a price of 1 a region costs 7 with its site, and 6 without. Each count has its own proof.
    let by_count = |proof: Proof| open(search(proof.number(2), [0, 0], |steps| steps.tags("P").claim(&[1], 6, 6)), 7);
    let priced = by_count(by_count(regions(1, &APART)));
    certificate(priced.clone().claim(&[0], 12, 12)).assert_optimal(&neighbours());
    rejects(priced.claim(&[0], 12, 13), "the bound that its steps prove is 12");
}

#[test]
fn regions_of_less_than_the_root_need_a_lemma() {
    let start = record("R").node(&[1], &[0]).signed(0).signed(0).signed(0);
    let whole = start.number(1).list(&[0]).list(&[0, 1]).signed(5).signed(1);
    let proof = certificate(searched(whole).claim(&[1], 12, 12));
    proof.assert_rejected(&neighbours(), "site 2 fixed, which no lemma justifies");
}
