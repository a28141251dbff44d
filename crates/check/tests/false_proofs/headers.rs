//! What a certificate is about, and whether the plan that it claims is one.

use crate::writing::{Proof, from_text, record, restricted, two_sites};

#[test]
fn a_header_must_be_of_a_known_format_and_of_this_instance() {
    let instance = two_sites();
    record("tupik-checkpoint 2 and more").assert_rejected(&instance, "not a Tupik certificate");
    for version in [0, 4] {
        Proof::restricted(&instance, version).assert_rejected(&instance, "reads up to version 3");
    }
    for top in [0, 100_001] {
        Proof::framed(&instance, top, &[]).assert_rejected(&instance, "cannot rank");
    }
    let header_of = |opening, rows| Proof::restricted(&from_text(opening, rows).build().unwrap(), 2);
    header_of("1", &["1 1"]).assert_rejected(&instance, "with 1 sites and 2 clients");
    header_of("1 1", &["1", "1"]).assert_rejected(&instance, "with 2 sites and 1 clients");
    header_of("1 0.5", &["1 1", "1 1"]).assert_rejected(&instance, "costs have 1 decimals");
    let sizes = record("tupik-certificate\n\x02\x02\x02").signed(0);
    sizes.list(&[0]).list(&[0]).number(0).number(0).number(1).assert_rejected(&instance, "both open and closed");
}

#[test]
fn the_header_and_the_plan_must_respect_each_restriction() {
    let instance = two_sites();
    let cases = [
        (restricted(&instance, &[0], &[], [None; 2]), &[1][..], "leaves out a site that is forced open"),
        (restricted(&instance, &[], &[0], [None; 2]), &[0], "opens a site that is forced closed"),
        (restricted(&instance, &[], &[], [Some(2), None]), &[0], "too few sites"),
        (restricted(&instance, &[], &[], [None, Some(1)]), &[0, 1], "too many sites"),
    ];
    for (narrow, open, cause) in cases {
        Proof::framed(&instance, 1, &[]).assert_rejected(&narrow, "without some of the instance's restrictions");
        record("").claim(open, 0, 0).in_frame(&narrow).assert_rejected(&instance, cause);
    }
}

#[test]
fn a_plan_must_serve_every_client_at_a_cost_that_is_held() {
    let instance = from_text("1 1", &["1 -", "1e30 1"]).build().unwrap();
    let claim = |open| record("").claim(open, 0, 0).in_frame(&instance);
    claim(&[0]).assert_rejected(&instance, "no open site can serve client 2");
    claim(&[1]).assert_rejected(&instance, "too large to hold");
}
