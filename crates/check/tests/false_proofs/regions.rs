//! The bound of regions.

use crate::writing::{Proof, neighbours, record, two_sites};

type Region = (&'static [u128], &'static [u128], i128);

const APART: [Region; 2] = [(&[0], &[0], 6), (&[1], &[1], 6)];

/// The record of regions at duals of 6, up to their proofs. Each has its sites, and its clients with their border
/// prices.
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

#[test]
fn regions_of_less_than_the_root_hold_only_up_to_the_lemmas_floor() {
    // Closing site 0 is justified only up to 6. What is left costs 11.
    let lemma = record("A").duals(&[0, 0]).tags("F").list(&[0]).list(&[]).tags("L");
    let start = lemma.tags("R").node(&[], &[1]).signed(0).signed(0).signed(0);
    let whole = start.number(1).list(&[1]).list(&[0, 1]).signed(100).signed(100).number(1);
    let proof = search(whole, [0, 1], |steps| steps.branch(0).tags("PP").claim(&[0, 1], 11, 11));
    proof.claim(&[1], 11, 11).in_frame(&two_sites()).assert_rejected(&two_sites(), "prove is 6");
}

#[test]
fn regions_are_held_to_what_a_solver_needs() {
    let rejects = |records, cause| certificate(records).assert_rejected(&neighbours(), cause);
    let first = |steps: fn(Proof) -> Proof| search(regions(0, &APART).number(1), [0, 1], steps).number(0);
    rejects(regions(0, &[(&[0, 1], &[], 6)]), "a region has no client");
    rejects(first(|steps| steps.tags("LZ")), "cannot restart");
    rejects(first(|steps| steps.branch(0).tags("PP").claim(&[1], 6, 6).tags("Z")), "left over");
    Proof::framed(&neighbours(), 2, &[record("R")]).assert_rejected(&neighbours(), "no place in a ranking");
}

#[test]
fn regions_whose_numbers_could_overflow_are_rejected() {
    let rejects = |records, cause| certificate(records).assert_rejected(&neighbours(), cause);
    rejects(regions(1 << 61, &APART), "a dual or a price is so large");
    rejects(regions((1 << 61) - 1, &APART), "opening cost is so large");
    let low = |steps: Proof| steps.branch(0).tags("PP").claim(&[1], 6, -(1 << 93));
    rejects(search(regions(0, &APART).number(1), [0, 1], low).number(0), "bound could overflow");
}
