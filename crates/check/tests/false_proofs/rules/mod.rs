//! Proofs about capacities and groups, by hand.

mod bounds;
mod claims;
mod fixing;
mod headers;
mod leaves;
mod nodes;
mod questions;

use check::Checker;
use model::{Capacities, GroupLimit, Instance, Site, Sourcing};

use crate::writing::{Proof, from_text, record};

/// An instance with these capacities, loads and least loads.
fn loaded(instance: &Instance, sourcing: Sourcing, capacities: &[i64], loads: &[i64], min_loads: &[i64]) -> Instance {
    let decimals = |values: &[i64]| values.iter().map(|&value| value.into()).collect();
    let capacities = Capacities::new(sourcing, capacities.iter().map(|&capacity| Some(capacity.into())).collect());
    instance.with_capacities(capacities.loads(decimals(loads)).min_loads(decimals(min_loads))).unwrap()
}

fn costs(opening: &str, rows: &[&str]) -> Instance {
    from_text(opening, rows).build().unwrap()
}

/// Two sites that hold 3 each, and two clients of load 2. The first site alone would cost 9.
///
/// Split, it takes all of the second client and half of the first: 7 + 4 + (1 + 3) = 15. With a single source it takes
/// just the second, for 7 + 4 + 6 = 17, or else just the first, for 19.
fn schools(sourcing: Sourcing) -> Instance {
    loaded(&costs("3 4", &["2 4", "6 10"]), sourcing, &[3, 3], &[2, 2], &[0, 0])
}

/// The same instance with one more limit on a group.
fn grouped(instance: &Instance, name: &str, sites: &[usize], least: usize, most: Option<usize>) -> Instance {
    let (mut restrictions, group) =
        (instance.restrictions().clone(), GroupLimit::new(name, sites.iter().copied().map(Site::new)).at_least(least));
    restrictions.groups.push(most.into_iter().fold(group, GroupLimit::at_most));
    instance.restricted(restrictions).unwrap()
}

/// The start of a section of the root, where every site is free.
fn root(instance: &Instance) -> Proof {
    record("S").number(0).node(&[], &Vec::from_iter(0..instance.site_count() as u128)).decisions(&[], &[])
}

impl Proof {
    /// These records as a certificate that ranks so many plans.
    fn about(self, instance: &Instance, top: usize) -> Self {
        Self::suiting(instance, top).frame(self)
    }

    /// These records with a claim of no plan, and of this bound or else that there is none.
    fn claiming(self, instance: &Instance, bound: Option<i128>) -> Self {
        self.tags("C").set(&[]).signed(0).count(bound.iter().len()).signed(bound.unwrap_or(0)).about(instance, 1)
    }

    /// These records prove this bound and no higher one, or else that there is no plan.
    #[track_caller]
    fn assert_bound(self, instance: &Instance, bound: Option<i128>) {
        for is_plain in [false, true] {
            let proved = Checker::new(instance).plain(is_plain).check(&self.clone().claiming(instance, bound).0[..]);
            assert_eq!(proved.unwrap().lower_bound, bound);
        }
        if let Some(bound) = bound {
            self.claiming(instance, Some(bound + 1)).assert_rejected(instance, "the bound that its steps prove");
        }
    }

    /// These records are rejected for this cause, before any claim.
    #[track_caller]
    fn assert_fault(self, instance: &Instance, cause: &str) {
        self.about(instance, 1).assert_rejected(instance, cause);
    }
}
