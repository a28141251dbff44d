//! Coverings in which the sites only just suffice, so that local search and budgets have work to do.

use bnb::exchange::{CoverRows, CoverSearch};
use bnb::{Options, Status};
use model::{Builder, Client, Decimal, Distances, Instance, Locations, Metric, Restrictions, Site};
use questions::{Answer, Pipeline, Question};

use crate::common::assert_certified;

const PLANTED: usize = 8;
const SITES: usize = 60;
const CLIENTS: usize = 64;

/// Each client has cheap links to some random sites, and to one of the first `PLANTED`, which thus cover everyone. No
/// site has more than its share of the clients, so fewer cannot. Other links cost `far`, or are forbidden.
fn planted(seed: u64, far: Option<i64>, restrict: impl Fn(&mut Restrictions)) -> Instance {
    let (mut random, mut links) = (fastrand::Rng::with_seed(seed), Vec::new());
    for site in 0..SITES {
        let share = CLIENTS / PLANTED;
        let near = match site {
            ..PLANTED => Vec::from_iter(site * share..(site + 1) * share),
            _ => random.choose_multiple(0..CLIENTS, share),
        };
        for client in 0..CLIENTS {
            // The planted sites are the dearest, so that nothing but covering leads to them.
            let cost = if near.contains(&client) { Some(if site < PLANTED { 2 } else { 1 }) } else { far };
            links.extend(cost.map(|cost| (Site::new(site), Client::new(client), Decimal::from(cost))));
        }
    }
    let mut restrictions = Restrictions::default();
    restrict(&mut restrictions);
    Builder::from_links(vec![0.into(); SITES], CLIENTS, links).build().unwrap().restricted(restrictions).unwrap()
}

fn solve(instance: &Instance, question: Question, options: Options, seed: u64) -> Answer {
    let mut certificate = Vec::new();
    let answer = Pipeline::new(instance, &question, &options).certificate(&mut certificate).solve().unwrap();
    assert_certified(&answer, &certificate, false, seed);
    answer
}

#[test]
fn every_objective_finds_a_planted_cover_with_forced_and_closed_sites() {
    for seed in 0..4 {
        let restrict = |restrictions: &mut Restrictions| {
            restrictions.max_sites = Some(PLANTED);
            restrictions.open.extend((seed % 2 == 1).then_some(Site::new(0)));
            restrictions.closed.insert(Site::new(PLANTED));
        };
        let (full, cut_off) = (planted(seed, Some(9), restrict), planted(seed, None, restrict));
        let nearly_all = Question::sites(2).share("0.99".parse::<Decimal>().unwrap());
        let cases = [
            (&full, Question::center(), "2"),
            (&full, Question::cover(2), "0"),
            (&full, Question::sites(2), "8"),
            (&cut_off, Question::cover(2), "0"),
            (&cut_off, nearly_all, "8"),
            (&cut_off, Question::default(), "128"),
        ];
        for (instance, question, optimum) in cases {
            let answer = solve(instance, question, Options::new().threads(1 + seed as usize / 2), seed);
            assert_eq!((answer.status, &answer.objective.unwrap().to_string()[..]), (Status::Optimal, optimum));
        }
    }
}

#[test]
fn the_least_cost_has_a_cover_before_any_node_where_few_sets_of_sites_serve_everyone() {
    for seed in 0..4 {
        let instance = planted(seed, None, |restrictions| restrictions.max_sites = Some(PLANTED));
        let answer = solve(&instance, Question::default(), Options::new().threads(1).node_limit(0), seed);
        assert_eq!(answer.objective.map(|cost| cost.to_string()).as_deref(), Some("128"), "seed {seed}");
    }
}

#[test]
fn local_search_finds_what_brute_force_does_on_rows_with_and_without_costs() {
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (sites, count) = (random.usize(1..12), random.usize(1..5));
        let (mut rows, mut masks) = (CoverRows::new(sites), Vec::new());
        for _ in 0..random.usize(..25) {
            let size = random.usize(1..5);
            let row = random.choose_multiple(0..sites, size);
            let cost = (random.u64(..4) < 2 * (seed % 3)).then(|| random.i64(1..50));
            rows.push(row.iter().copied().map(Site::new), cost);
            masks.push((row.iter().map(|site| 1 << site).sum::<u32>(), cost.map(i128::from)));
        }
        let cost = |open: u32| masks.iter().filter(|row| row.0 & open == 0).map(|row| row.1).sum::<Option<i128>>();
        let optimum = (0..1u32 << sites).filter(|open| open.count_ones() as usize <= count).filter_map(cost).min();

        let mut search = CoverSearch::new(rows, seed);
        search.start(&[Site::new(0)], count);
        search.run(optimum.unwrap_or(0), 500_000, || false);
        let found = cost(search.best().iter().map(|site| 1 << site.index()).sum());
        assert_eq!((search.cost(), found), (optimum, optimum), "seed {seed}");
        assert!(search.best().len() <= count, "seed {seed}");
    }
}

#[test]
fn no_gap_is_above_one_though_the_bound_is_negative() {
    let instance = Instance::from_rows(&[-1, 50, 50], &[[2, 2], [-40, 9], [9, -40]]).unwrap();
    let options = Options::new().threads(1).interrupt_when(|| true);
    let answer = Pipeline::new(&instance, &Question::default(), &options).solve().unwrap();
    assert!(answer.lower_bound.unwrap().to_f64() < 0.0 && answer.objective.unwrap().to_f64() > 0.0);
    assert_eq!(answer.gap, Some(1.0));
}

/// With many sites on a map, nodes fall into parts and roots into regions, and the first budgets end within them.
#[test]
fn a_center_whose_searches_end_on_tiny_budgets_has_the_same_certified_optimum() {
    for seed in 0..4 {
        let mut random = fastrand::Rng::with_seed(seed);
        let points = Vec::from_iter((0..120).map(|_| [random.f64() * 100.0, random.f64() * 100.0]));
        let locations = Locations::new(Metric::Euclidean, points.clone(), points);
        let builder = Builder::from_locations(vec![0.into(); 120], locations, Distances::new(1.into(), None));
        let mut restrictions = Restrictions::default();
        restrictions.max_sites = Some(12 + 4 * seed as usize);
        let instance = builder.build().unwrap().restricted(restrictions).unwrap();
        let plain = Options::new().threads(1 + seed as usize % 2);
        let [plain, strained] = [plain.clone(), plain.in_miniature().under_strain(1)]
            .map(|options| solve(&instance, Question::center(), options, seed));
        assert_eq!((plain.status, strained.status), (Status::Optimal, Status::Optimal), "seed {seed}");
        assert_eq!(plain.objective, strained.objective, "seed {seed}");
    }
}
