//! A certificate proves nothing about an instance whose rules it ignores.

use check::Checker;
use model::Sourcing::{Single, Split};

use super::{grouped, schools};
use crate::writing::{Proof, record, two_sites};

#[test]
fn a_header_must_treat_capacities_as_the_instance_does() {
    let (split, single) = (schools(Split), schools(Single));
    for version in [1, 2] {
        Proof::restricted(&split, version).assert_rejected(&split, "made for no capacities, but the instance has capa");
    }
    Proof::suiting(&single, 1).assert_rejected(&split, "made for capacities with a single source, but");
    Proof::suiting(&split, 1).assert_rejected(&single, "made for capacities with split demand, but");
    Proof::suiting(&split, 1).assert_rejected(&split.without_capacities(), "but the instance has no capacities");
    Proof::suiting(&grouped(&split.without_capacities(), "a", &[0], 1, None), 1)
        .assert_rejected(&split, "no capacities");
    Proof::restricted(&split, 3).count(1).count(3).assert_rejected(&split, "of an unknown kind");
    Proof::suiting(&single, 2).assert_rejected(&single, "cannot be ranked");
    Proof::restricted(&two_sites(), 3).count(1).count(0).count(0).assert_rejected(&two_sites(), "but no rules");
}

#[test]
fn a_header_must_be_in_the_unit_of_the_instance() {
    let header = record("tupik-certificate\n\x03\x02\x02").signed(1).set(&[]).set(&[]).count(0).count(0).count(1);
    header.count(1).count(0).assert_rejected(&schools(Split), "costs have 1 decimals");
}

#[test]
fn a_header_must_keep_each_group_of_the_instance() {
    let north = |sites: &[usize], least, most| grouped(&two_sites(), "North", sites, least, most);
    let (instance, without) = (north(&[0, 1], 1, Some(1)), "without the instance's limits on group North");
    Proof::restricted(&instance, 1).assert_rejected(&instance, without);
    Proof::restricted(&instance, 2).count(1).assert_rejected(&instance, without);
    for looser in [north(&[0, 1], 0, Some(1)), north(&[0, 1], 1, Some(2)), north(&[0, 1], 1, None)] {
        Proof::suiting(&looser, 1).assert_rejected(&instance, without);
    }
    Proof::suiting(&north(&[0], 1, Some(1)), 1).assert_rejected(&instance, "has other sites for group North");
    let name = Proof::restricted(&instance, 3).count(1).count(0).count(1).count(1).bytes(&[0xff]);
    name.assert_rejected(&instance, "not UTF-8");
}

#[test]
fn the_groups_that_a_header_adds_are_reported_and_bind_its_plan() {
    let narrow = grouped(&two_sites(), "North", &[0], 0, Some(0));
    let search = super::root(&narrow).tags("B").count(0).tags("EB").count(1).tags("PE");
    let proof = search.clone().claim(&[1], 11, 11).about(&narrow, 1);
    proof.assert_optimal(&narrow);
    assert_eq!(Checker::new(&two_sites()).verify(&proof.0[..]).unwrap().restrictions, *narrow.restrictions());
    search.claim(&[0, 1], 10, 10).about(&narrow, 1).assert_rejected(&two_sites(), "breaks the limits on group North");
    let wide = grouped(&two_sites(), "North", &[0], 1, None);
    record("").claim(&[1], 11, 0).assert_fault(&wide, "breaks the limits on group North");
}
