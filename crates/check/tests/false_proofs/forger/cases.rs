//! Instances so small that a few random steps can lose their best plan.

use fastrand::Rng;
use model::{Builder, Distances, Instance, Locations, Metric, Restrictions, Site};
use testing::Case;

/// Two to four sites and one to three clients, with forbidden links, negative costs and common divisors.
///
/// Restrictions that change nothing test nothing, so it tries for some that rule out a site of the best plan.
pub fn small_case(random: &mut Rng) -> (Case, Instance) {
    let best = |case: &Case| all_plans(case).into_iter().next().map_or(Vec::new(), |plan| plan.1);
    let mut case = any_case(random);
    for _ in 0..if random.u8(..3) == 0 { 0 } else { 20 } {
        let (own, unrestricted) = (best(&case), best(&Case { restrictions: Restrictions::default(), ..case.clone() }));
        if !own.is_empty() && unrestricted.iter().any(|site| !own.contains(site)) {
            break;
        }
        case = any_case(random);
    }
    let instance = case.instance();
    (case, instance)
}

fn any_case(random: &mut Rng) -> Case {
    let (sites, clients) = (random.usize(2..=4), random.usize(1..=3));
    let (factor, least) = ([1, 1, 1, 3, 100][random.usize(..5)], if random.u8(..6) == 0 { -3 } else { 0 });
    let opening = (0..sites).map(|_| factor * random.i64(least..8)).collect();
    let forbidden_in_eight = random.u8(..4);
    let mut link = || (random.u8(..8) >= forbidden_in_eight).then(|| factor * random.i64(least..14));
    let serving = (0..sites).map(|_| (0..clients).map(|_| link()).collect()).collect();
    Case { opening, serving, restrictions: restrictions(sites, random) }
}

/// The same from coordinates, whose links the checker finds through an index.
pub fn small_map(random: &mut Rng) -> (Case, Instance) {
    let (sites, clients) = (random.usize(2..=4), random.usize(1..=3));
    let mut points = |count| (0..count).map(|_| [random.u8(..12).into(), random.u8(..12).into()]).collect();
    let locations = Locations::new(Metric::RoundedEuclidean, points(sites), points(clients));
    let opening: Vec<i64> = (0..sites).map(|_| random.i64(0..8)).collect();
    let distances = Distances::new(1.into(), random.bool().then_some(9.0));
    let builder = Builder::from_locations(opening.iter().map(|&cost| cost.into()).collect(), locations, distances);
    let instance = builder.build().unwrap().restricted(restrictions(sites, random)).unwrap();
    let row = |site| instance.clients().map(|client| instance.cost(site, client)).collect();
    let case =
        Case { opening, serving: instance.sites().map(row).collect(), restrictions: instance.restrictions().clone() };
    (case, instance)
}

fn restrictions(sites: usize, random: &mut Rng) -> Restrictions {
    let mut restrictions = Restrictions::default();
    for site in (0..sites).map(Site::new) {
        match random.u8(..16) {
            0..3 => restrictions.open.insert(site),
            3 => restrictions.closed.insert(site),
            _ => false,
        };
    }
    restrictions.min_sites = (random.u8(..5) == 0).then(|| random.usize(..=sites));
    restrictions.max_sites = (random.u8(..5) == 0).then(|| random.usize(1..=sites));
    restrictions
}

/// Every set of so many sites, the empty one too.
pub fn all_sets(sites: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..1u32 << sites).map(move |bits| (0..sites).filter(|site| bits >> site & 1 == 1).collect())
}

/// Every plan with its cost, in the order of a ranking.
pub fn all_plans(case: &Case) -> Vec<(i128, Vec<usize>)> {
    let priced = |open: Vec<usize>| Some((case.cost(&Vec::from_iter(open.iter().copied().map(Site::new)))?, open));
    let mut plans: Vec<_> = all_sets(case.opening.len()).filter_map(priced).collect();
    plans.sort();
    plans
}

/// These sites with a last one that is forced open at no cost, and serves each client at the cost given.
pub fn with_last_site(mut opening: Vec<i64>, mut serving: Vec<Vec<Option<i64>>>, last: Vec<Option<i64>>) -> Case {
    let mut restrictions = Restrictions::default();
    restrictions.open.insert(Site::new(opening.len()));
    opening.push(0);
    serving.push(last);
    Case { opening, serving, restrictions }
}

/// Each of these with a chance of one in so many.
pub fn some_of(all: &[usize], one_in: u8, random: &mut Rng) -> Vec<usize> {
    all.iter().copied().filter(|_| random.u8(..one_in) == 0).collect()
}
