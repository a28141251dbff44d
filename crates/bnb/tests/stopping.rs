//! A stop acts at once in every phase, as measured by the links that are visited and not by a clock.
//!
//! The count of links belongs to the whole process, so this file holds one test. Only a build with debug assertions
//! counts.
#![cfg(debug_assertions)]

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use bnb::exchange::Tuning;
use bnb::{Options, Solve, Status};
use bound::engine::links_visited;
use model::{Capacities, GroupLimit, Instance, Restrictions, Sourcing};

/// How far a solve had come when it was stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    /// It had no bound but the one that takes each client's cheapest link.
    Preparing,
    /// It had a better bound, and had searched no node. Local search runs here too.
    Root,
    /// It had searched nodes, and made no regions.
    Tree,
    /// It had made regions.
    Regions,
}

/// A solve that was stopped at some poll.
struct Run {
    status: Status,
    phase: Phase,
    /// The links that had been visited at each poll, up to the one that stopped it.
    polls: Vec<usize>,
    /// The links that were visited in all.
    total: usize,
}

/// Solves, and stops at the poll that has so many before it.
fn run(instance: &Instance, options: &Options, polls_before_stop: usize) -> Run {
    let start = links_visited();
    let polls = Arc::new(Mutex::new(Vec::new()));
    let seen = Arc::clone(&polls);
    let options = options.clone().interrupt_when(move || {
        let mut seen = seen.lock().unwrap();
        if seen.len() <= polls_before_stop {
            seen.push(links_visited() - start);
        }
        seen.len() > polls_before_stop
    });
    let mut has_regions = false;
    let solve =
        Solve::new(instance, &options).checkpoints(Duration::MAX, |state| has_regions = state.regional.is_some());
    let outcome = solve.run().unwrap();
    let total = links_visited() - start;
    let cheapest_links = instance.cheapest_available_links().unwrap().iter().map(|link| i128::from(link.cost)).sum();
    let phase = if has_regions {
        Phase::Regions
    } else if outcome.nodes > 0 {
        Phase::Tree
    } else if outcome.lower_bound > Some(cheapest_links) {
        Phase::Root
    } else {
        Phase::Preparing
    };
    Run { status: outcome.status, phase, polls: polls.lock().unwrap().clone(), total }
}

/// Checks that no more than `limit` links are visited between two polls of a solve, or after a stop at any of a spread
/// of polls. Returns the phases that those stops fell in.
fn assert_stops_within(instance: &Instance, options: &Options, limit: usize) -> BTreeSet<Phase> {
    let whole = run(instance, options, usize::MAX);
    let longest = whole.polls.windows(2).map(|pair| pair[1] - pair[0]).fold(whole.polls[0], usize::max);
    assert!(whole.total > 20 * limit, "the solve is too short to tell: {} links", whole.total);
    assert!(longest <= limit, "{longest} links between two polls");

    // The early phases are short, so the first stops come at doubling distances. The others divide the links evenly.
    let early = (0..10).map(|power| whole.total >> (4 + power));
    let later = (1..16).map(|sixteenths| whole.total * sixteenths / 16);
    let mut phases = BTreeSet::new();
    for links in early.chain(later).chain([0]) {
        let poll = whole.polls.partition_point(|&visited| visited < links);
        let stopped = run(instance, options, poll);
        let after_stop = stopped.total - stopped.polls[poll];
        assert_eq!(stopped.status, Status::Interrupted);
        assert!(after_stop <= limit, "{after_stop} links after a stop at poll {poll}, in {:?}", stopped.phase);
        phases.insert(stopped.phase);
    }
    phases
}

/// So many points in a square, each a site and a client, of which at most `count` open.
fn map(points: usize, count: usize) -> Instance {
    let mut random = fastrand::Rng::with_seed(1);
    let points: Vec<[f64; 2]> = (0..points).map(|_| [1e4 * random.f64(), 1e4 * random.f64()]).collect();
    let row = |a: &[f64; 2]| points.iter().map(|b| (a[0] - b[0]).hypot(a[1] - b[1]) as i64).collect::<Vec<_>>();
    let instance = Instance::from_rows(&vec![0; points.len()], &points.iter().map(row).collect::<Vec<_>>()).unwrap();
    let mut restrictions = Restrictions::default();
    restrictions.max_sites = Some(count);
    instance.restricted(restrictions).unwrap()
}

/// So many sites and clients with random costs, which leave a large gap.
fn random_costs(size: usize) -> Instance {
    let mut random = fastrand::Rng::with_seed(2);
    let rows: Vec<Vec<i64>> = (0..size).map(|_| (0..size).map(|_| random.i64(0..1000)).collect()).collect();
    Instance::from_rows(&vec![1000; size], &rows).unwrap()
}

/// The same instance, where each client has a load from 1 to 9 and each site holds this much.
fn with_capacity(instance: &Instance, sourcing: Sourcing, capacity: i64) -> Instance {
    let mut random = fastrand::Rng::with_seed(3);
    let loads = instance.clients().map(|_| random.i64(1..10).into()).collect();
    let capacities = Capacities::new(sourcing, vec![Some(capacity.into()); instance.site_count()]);
    instance.with_capacities(capacities.loads(loads)).unwrap()
}

/// The same instance, where at most two sites open among the first half.
fn with_group(instance: &Instance) -> Instance {
    let mut restrictions = instance.restrictions().clone();
    restrictions.groups.push(GroupLimit::new("half", instance.sites().take(instance.site_count() / 2)).at_most(2));
    instance.restricted(restrictions).unwrap()
}

#[test]
fn a_stop_acts_within_one_pass_over_the_costs_in_every_phase() {
    let one = Options::new().threads(1);

    // Few sites open, so the root is sifted.
    let phases = assert_stops_within(&map(400, 6), &one.clone().node_limit(3), 400 * 400 / 4);
    assert!(phases.is_superset(&[Phase::Preparing, Phase::Root].into()), "{phases:?}");

    // Many open, and regions begin before the tree has had a turn.
    let regions_first = Tuning { longest_first_turn: 0, most_open_in_patch: 3, ..Tuning::default() };
    let phases = assert_stops_within(&map(500, 50), &one.clone().tuning(regions_first).node_limit(30), 500 * 500 / 8);
    assert!(phases.is_superset(&[Phase::Preparing, Phase::Root, Phase::Tree, Phase::Regions].into()), "{phases:?}");

    // The dense path, with tabu search. One node is a pass over all costs.
    let phases = assert_stops_within(&random_costs(100), &one.clone().node_limit(300), 2 * 100 * 100);
    assert!(phases.is_superset(&[Phase::Preparing, Phase::Root, Phase::Tree].into()), "{phases:?}");

    // The knapsack path, after the search without the rules. One step of its bound is at most a pass over all costs.
    let plain = random_costs(70);
    let [split, single] = [Sourcing::Split, Sourcing::Single].map(|sourcing| with_capacity(&plain, sourcing, 40));
    for instance in [split, single, with_group(&plain)] {
        let phases = assert_stops_within(&instance, &one.clone().node_limit(100), 2 * 70 * 70);
        assert!(phases.is_superset(&[Phase::Preparing, Phase::Root, Phase::Tree].into()), "{phases:?}");
    }
}
