//! The simplex path against relaxations whose value is known.

use bound::engine::{CostLists, CoveringProgram, Effort, Relaxation, SimplexRelaxation, Sites, SortedLinks};
use model::{Builder, Instance, Restrictions, Site, Total};

/// A ring of so many sites at this cost, where each client has `reach` sites in a row. With a penalty, a last site that
/// is forced open serves everybody at that.
fn ring(sites: usize, reach: usize, opening: i64, penalty: Option<i64>, most: Option<usize>) -> Instance {
    let link = |site: usize, client: usize| {
        if site == sites { penalty } else { ((site + sites - client) % sites < reach).then_some(0) }
    };
    let costs = (0..=sites).flat_map(|site| (0..sites).map(move |client| link(site, client).map(Into::into))).collect();
    let opening = (0..=sites).map(|site| if site == sites { 0 } else { opening }.into()).collect();
    let mut restrictions = Restrictions::default();
    restrictions.open.insert(Site::new(sites));
    restrictions.max_sites = most.map(|most| most + 1);
    Builder::by_site(opening, sites, costs).build().unwrap().restricted(restrictions).unwrap()
}

/// The bound at the root once it has stopped rising, or `None` if the instance is no covering.
fn root_bound(instance: &Instance) -> Option<Total> {
    let (cheapest, stop) = (instance.cheapest_available_links().unwrap(), &|| false);
    let sorted = SortedLinks::among(instance, instance.available_sites());
    let lists = CostLists::new(instance, &cheapest, sorted, &vec![1000; cheapest.len()], 1, stop).unwrap();
    let program = CoveringProgram::new(instance, lists.grid(), stop)?;
    let mut relaxation = SimplexRelaxation::new(instance, &lists, &program);
    let mut node = relaxation.node(&Sites::root(instance), None, stop).unwrap();
    loop {
        let tightened = relaxation.tighten(&mut node, 1 << 40, Effort::Thorough, stop);
        if !tightened.is_rising {
            return Some(tightened.bound);
        }
    }
}

#[test]
fn the_bound_of_a_ring_is_that_of_its_even_solution() {
    for (sites, reach) in [(5, 2), (31, 4), (100, 7), (211, 13)] {
        // Each site is open by 1 / reach. The bound is rounded up to a whole cost.
        let even = (1001 * sites as Total + reach as Total - 1) / reach as Total;
        assert_eq!(root_bound(&ring(sites, reach, 1001, Some(5000), None)), Some(even));
        // Two sites cover twice their reach, and the other clients pay.
        let uncovered = (sites - 2 * reach) as Total;
        assert_eq!(root_bound(&ring(sites, reach, 0, Some(9), Some(2))), Some(9 * uncovered));
    }
}

#[test]
fn an_instance_with_three_prices_for_a_client_is_no_covering() {
    assert_eq!(root_bound(&Instance::from_rows(&[1, 1, 1], &[[1], [2], [3]]).unwrap()), None);
}
