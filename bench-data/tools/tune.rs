//! Fits the step parameters of the dense path, which `crates/bound/src/dense/steps.rs` holds.
//!
//!     cargo run --release -p tupik-bnb --example tune -- SET [TRIALS] [SIZE]
//!
//! It generates instances of the kind that one set of parameters is for, and minimises the counted work of proving
//! their optima. Counted work repeats exactly, so neither the machine nor its load matters. Each search is given its
//! optimum and runs without local search, so that luck in finding plans does not count either.
//!
//! The method is a (1+1) evolution strategy: each trial changes a few parameters at random, and is kept if it takes
//! less work. A tree's size jumps with the smallest change, so such a search also fits noise. The result is therefore
//! measured again on instances that took no part, and is worth keeping only if it gains there too.

use std::ops::{ControlFlow, Range};
use std::process::ExitCode;

use bnb::exchange::{Driver, Request, StepParameters, StepTuning, Tuning};
use bnb::{Options, Status};
use fastrand::Rng;
use model::{Instance, Site};
use rayon::prelude::*;

const USAGE: &str = "usage: tune many-open|few-open|covering|within-count [TRIALS] [SIZE]";
/// The seeds of the instances that the parameters are fitted to, and of those that they are then tested on.
const FITTING_SEEDS: Range<u64> = 0..12;
const TESTING_SEEDS: Range<u64> = 100..112;
/// A trial changes each parameter with this chance, and by a factor of up to e to this power.
const CHANGE_CHANCE: f32 = 0.25;
const LARGEST_CHANGE: f32 = 0.5;
/// A trial is given up once a search takes so many times the nodes that it took at first.
const MOST_GROWTH: u64 = 5;
/// The work of a task, for each site and client.
const TASK_WORK_PER_CELL: u64 = 300;

/// One of the four sets of parameters.
#[derive(Clone, Copy)]
enum Set {
    ManyOpen,
    FewOpen,
    Covering,
    WithinCount,
}

impl Set {
    fn named(name: &str) -> Option<Self> {
        match name {
            "many-open" => Some(Self::ManyOpen),
            "few-open" => Some(Self::FewOpen),
            "covering" => Some(Self::Covering),
            "within-count" => Some(Self::WithinCount),
            _ => None,
        }
    }

    fn parameters(self, tuning: &mut StepTuning) -> &mut StepParameters {
        match self {
            Self::ManyOpen => &mut tuning.many_open,
            Self::FewOpen => &mut tuning.few_open,
            Self::Covering => &mut tuning.covering,
            Self::WithinCount => &mut tuning.within_count,
        }
    }

    /// The number of sites and of clients unless another is asked for.
    fn usual_size(self) -> usize {
        match self {
            Self::ManyOpen => 220,
            Self::FewOpen => 400,
            Self::Covering | Self::WithinCount => 100,
        }
    }

    /// An instance whose search uses this set.
    fn instance(self, size: usize, seed: u64) -> Instance {
        let random = &mut Rng::with_seed(seed);
        match self {
            Self::ManyOpen => random_costs(size, if seed.is_multiple_of(2) { 100..201 } else { 1_000..2_001 }, random),
            Self::FewOpen => random_costs(size, 10_000..20_001, random),
            // With links that cost nothing there are no ties to break, and so no branch on the count.
            Self::Covering => covering(size, 0..1, random),
            Self::WithinCount => covering(size, 0..5, random),
        }
    }
}

/// Serving costs from 1,000 to 2,000, as in the Körkel-Ghosh instances, and opening costs in this range.
fn random_costs(size: usize, opening: Range<i64>, random: &mut Rng) -> Instance {
    let opening: Vec<i64> = (0..size).map(|_| random.i64(opening.clone())).collect();
    let rows: Vec<Vec<i64>> = (0..size).map(|_| (0..size).map(|_| random.i64(1_000..=2_000)).collect()).collect();
    Instance::from_rows(&opening, &rows).expect("the costs are in range")
}

/// Set covering as in the Gap instances: each client has ten links with costs in this range, and all others are very
/// dear.
fn covering(size: usize, link_costs: Range<i64>, random: &mut Rng) -> Instance {
    let mut rows = vec![vec![100_000; size]; size];
    let links: Vec<Vec<usize>> = (0..size).map(|_| random.choose_multiple(0..size, 10)).collect();
    for (client, sites) in links.into_iter().enumerate() {
        for site in sites {
            rows[site][client] = random.i64(link_costs.clone());
        }
    }
    Instance::from_rows(&vec![3_000; size], &rows).expect("the costs are in range")
}

/// An instance, and what its proof takes with the present parameters.
struct Sample {
    instance: Instance,
    optimum: Vec<Site>,
    first: ProofSize,
}

/// What one proof took.
struct ProofSize {
    work: u64,
    nodes: u64,
}

/// Proves an optimum with these steps. `None` if that takes more than `node_limit` nodes.
fn prove(instance: &Instance, optimum: &[Site], steps: StepTuning, node_limit: u64) -> Option<ProofSize> {
    // A branch on the count waits for the end of a task and for the first race. So tasks shrink with the instance, and
    // that race comes at once. No other follows.
    let task_work = Some(TASK_WORK_PER_CELL * (instance.site_count() * instance.client_count()) as u64);
    let tuning =
        Tuning { steps, task_work, uses_local_search: false, first_race: 0, race_growth: 1 << 20, ..Tuning::default() };
    let driver =
        Driver::new(&Options::new().threads(1).node_limit(node_limit).tuning(tuning)).expect("the options are valid");
    let request = Request { start: Some(optimum.to_vec()), ..Request::default() };
    let outcome = driver.search(instance, request, &mut |_| ControlFlow::Continue(())).expect("nothing is written");
    (outcome.status == Status::Optimal).then(|| ProofSize { work: driver.work().max(1), nodes: outcome.nodes })
}

/// Generates and solves the instances with these seeds.
fn samples(set: Set, size: usize, seeds: Range<u64>) -> Vec<Sample> {
    let sample = |seed| {
        let instance = set.instance(size, seed);
        let outcome = bnb::solve(&instance, &Options::new().threads(1)).expect("the options are valid");
        let optimum = outcome.best().expect("every site serves every client").open().to_vec();
        let first = prove(&instance, &optimum, StepTuning::default(), u64::MAX).expect("there is no limit");
        Sample { instance, optimum, first }
    };
    seeds.into_par_iter().map(sample).collect()
}

/// The geometric mean of the work with these steps, relative to that with the present ones. It is infinite if a search
/// was given up.
fn relative_work(samples: &[Sample], steps: StepTuning) -> f64 {
    let log_ratio = |sample: &Sample| {
        let effort = prove(&sample.instance, &sample.optimum, steps, MOST_GROWTH * sample.first.nodes + 100)?;
        Some((effort.work as f64 / sample.first.work as f64).ln())
    };
    let log_ratios: Option<Vec<f64>> = samples.par_iter().map(log_ratio).collect();
    log_ratios.map_or(f64::INFINITY, |logs| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
}

/// Changes some of the parameters at random, and keeps each within its range.
fn mutate(steps: &mut StepParameters, random: &mut Rng) {
    let mut factor =
        || if random.f32() < CHANGE_CHANCE { (LARGEST_CHANGE * (2.0 * random.f32() - 1.0)).exp() } else { 1.0 };
    let StepParameters {
        site_step,
        open_boost,
        centre_rate,
        openness_rate,
        dual_step,
        momentum,
        look_ahead,
        kept_speed,
        own_gap_weight,
        decay,
        patience,
        stretch,
        resting_slack,
    } = steps;
    for positive in [site_step, open_boost, dual_step, look_ahead, patience, resting_slack] {
        *positive *= factor();
    }
    // A share is changed by its odds, so that it stays between 0 and 1.
    for share in [centre_rate, openness_rate, momentum, kept_speed, own_gap_weight, decay] {
        let factor = factor();
        if factor != 1.0 {
            *share = *share * factor / (*share * factor + 1.0 - *share);
        }
    }
    *stretch = (*stretch as f32 * factor()).round().max(1.0) as usize;
}

/// Runs so many trials, and prints the best parameters as they stand in `steps.rs`.
fn tune(set: Set, trials: usize, size: usize) {
    let fitting = samples(set, size, FITTING_SEEDS);
    let nodes: u64 = fitting.iter().map(|sample| sample.first.nodes).sum();
    eprintln!("{} instances of {size} × {size} take {nodes} nodes", fitting.len());
    let mut random = Rng::with_seed(0);
    let mut best = StepTuning::default();
    let mut best_work = 1.0;
    for trial in 1..=trials {
        let mut steps = best;
        while steps == best {
            mutate(set.parameters(&mut steps), &mut random);
        }
        let work = relative_work(&fitting, steps);
        eprintln!("trial {trial}: {work:.3} of the work{}", if work < best_work { ", kept" } else { "" });
        if work < best_work {
            best = steps;
            best_work = work;
        }
    }
    let tested_work = relative_work(&samples(set, size, TESTING_SEEDS), best);
    println!("// {best_work:.3} of the work on the instances that it was fitted to, and {tested_work:.3} on others.");
    println!("{:#?}", set.parameters(&mut best));
}

/// The set, the number of trials and the size of the instances. `None` if the arguments are not as in [`USAGE`].
fn parse(arguments: &[String]) -> Option<(Set, usize, usize)> {
    let set = Set::named(arguments.first()?)?;
    let number =
        |position: usize, default: usize| arguments.get(position).map_or(Some(default), |text| text.parse().ok());
    let size = number(2, set.usual_size()).filter(|&size| size > 0)?;
    (arguments.len() <= 3).then_some((set, number(1, 200)?, size))
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let Some((set, trials, size)) = parse(&arguments) else {
        eprintln!("{USAGE}");
        return ExitCode::from(2);
    };
    tune(set, trials, size);
    ExitCode::SUCCESS
}
