//! Every question with stops, checkpoints and executors. A stop is given by counted work, never by the clock.

use std::io::{self, Write};
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use bnb::exchange::Task;
use bnb::{Options, Status};
use model::{Builder, Distances, Instance, Locations, Metric, Restrictions};
use questions::{Answer, Pipeline, Question, Snapshot, Store, Subject};
use testing::{Case, seeds};

use crate::common::{Form, Study, assert_certified, assert_proved, options};

/// A study whose searches take many nodes when they are under strain.
fn hard(seed: u64) -> Study {
    let mut case = Case::tiers(seed / 5, 11);
    let question = match seed % 5 {
        0 => Question::default().unserved_cost(900),
        1 => Question::cover(8),
        2 => Question::sites(8),
        3 => Question::sites(8).share("0.9".parse::<model::Decimal>().unwrap()),
        _ => Question::center(),
    };
    case.restrictions.max_sites = Some([9, 3, 9, 9, 5][seed as usize % 5]);
    let demands = (0..case.serving[0].len() as i64).map(|client| 1 + (client + seed as i64) % 3).collect();
    Study { case, demands, question, form: Form::default() }
}

fn studies(count: u64) -> impl Iterator<Item = (u64, Study)> {
    seeds(count).flat_map(|seed| [(seed, Study::random(seed, 8)), (seed, hard(seed))])
}

/// Options that stop at the n-th look at the signal, and the count of the looks that are left.
pub fn stopping_at(options: Options, looks: i64) -> (Options, Arc<AtomicI64>) {
    let left = Arc::new(AtomicI64::new(looks));
    (options.countdown(Arc::clone(&left)), left)
}

/// A certificate in memory, and how much of it is flushed.
#[derive(Default)]
pub struct Tape(Mutex<(Vec<u8>, usize)>);

impl Write for &Tape {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        let tape = &mut *self.0.lock().unwrap();
        tape.1 = tape.0.len();
        Ok(())
    }
}

/// The last snapshot that was saved, with the length of its certificate.
pub struct Memory<'a> {
    tape: &'a Tape,
    marked: usize,
    saved: Option<(Snapshot, usize)>,
}

impl<'a> Memory<'a> {
    pub fn new(tape: &'a Tape) -> Self {
        Self { tape, marked: 0, saved: None }
    }

    pub fn has_unfinished_search(&self) -> bool {
        let search = self.saved.as_ref().and_then(|saved| saved.0.search.as_ref());
        search.is_some_and(|(_, checkpoint)| !checkpoint.subtrees.is_empty())
    }
}

impl Store for &mut Memory<'_> {
    fn mark(&mut self) {
        self.marked = self.tape.0.lock().unwrap().1;
    }

    fn save(&mut self, snapshot: &Snapshot) {
        self.saved = Some((snapshot.clone(), self.marked));
    }
}

/// Runs from the last snapshot, with the certificate cut back to it.
pub fn resume(instance: &Instance, question: &Question, options: &Options, memory: &mut Memory) -> (Answer, Vec<u8>) {
    let (tape, (snapshot, length)) = (memory.tape, memory.saved.clone().unzip());
    memory.marked = length.unwrap_or(0);
    tape.0.lock().unwrap().0.truncate(memory.marked);
    let pipeline = Pipeline::new(instance, question, options).certificate(tape);
    let answer = pipeline.checkpoints(memory, Duration::MAX, snapshot).solve().unwrap();
    (answer, tape.0.lock().unwrap().0.clone())
}

#[test]
fn every_objective_resumes_from_its_checkpoints_and_ends_with_one_certificate() {
    let mut resumed_searches = [0; 4];
    for (seed, study) in studies(90) {
        let (tape, optimum) = (Tape::default(), study.optimum());
        let mut memory = Memory::new(&tape);
        let mut best = None;
        for round in 0..8 {
            let limited = match round {
                7 => options(),
                _ if seed % 2 == 0 => options().node_limit(round % 3),
                _ => stopping_at(options(), 3i64.pow(round as u32)).0,
            };
            let (answer, certificate) =
                resume(&study.instance(), &study.asked(), &limited.under_strain(1), &mut memory);
            study.assert_true(&answer, optimum, seed);
            assert_certified(&answer, &certificate, false, seed);
            let score = study.value(answer.objective);
            assert!(best.is_none_or(|best| score.is_some_and(|score| score <= best)), "seed {seed}");
            best = score;
            if round == 7 {
                assert_proved(&answer, seed);
            }
            resumed_searches[study.question.objective as usize] += usize::from(memory.has_unfinished_search());
        }
    }
    assert!(resumed_searches.iter().all(|&count| count >= 5), "{resumed_searches:?}");
}

#[test]
fn every_objective_is_answered_and_certified_by_an_executor() {
    let tasks = [(); 4].map(|()| AtomicI64::new(0));
    for (seed, study) in studies(60) {
        let options = options().under_strain(1).threads(1 + seed as usize % 2);
        let workers = Mutex::new(None);
        let executor = |subject: &Subject, task: &Task, _: &dyn Fn() -> bool| {
            tasks[study.question.objective as usize].fetch_add(1, Relaxed);
            let mut worker = workers.lock().unwrap();
            worker.take_if(|(number, _)| *number != subject.number);
            Some(worker.get_or_insert_with(|| (subject.number, subject.worker(&options).unwrap())).1.run(task).unwrap())
        };
        let (instance, mut certificate) = (study.instance(), Vec::new());
        let pipeline = Pipeline::new(&instance, &study.asked(), &options).executor(&executor);
        let answer = pipeline.certificate(&mut certificate).solve().unwrap();
        study.assert_true(&answer, study.optimum(), seed);
        assert_proved(&answer, seed);
        assert_certified(&answer, &certificate, false, seed);
    }
    assert!(tasks.iter().all(|count| count.load(Relaxed) >= 5), "{tasks:?}");
}

/// So many towns, whose costs follow from coordinates. There are too many pairs for their links to be listed.
fn map(towns: usize, most_sites: usize) -> Instance {
    let mut random = fastrand::Rng::with_seed(1);
    let points: Vec<[f64; 2]> = (0..towns).map(|_| [random.f64() * 100.0, random.f64() * 100.0]).collect();
    let locations = Locations::new(Metric::Euclidean, points.clone(), points);
    let mut restrictions = Restrictions::default();
    restrictions.max_sites = Some(most_sites);
    let builder = Builder::from_locations(vec![0.into(); towns], locations, Distances::new(1.into(), None));
    builder.build().unwrap().restricted(restrictions).unwrap()
}

#[test]
fn a_stop_acts_at_once_in_every_phase_of_every_question_and_study() {
    type Work = fn(Pipeline) -> Status;
    let solve: Work = |pipeline| pipeline.solve().unwrap().status;
    let sweep: Work = |pipeline| pipeline.sweep(5..=9).unwrap().status;
    let sensitivity: Work = |pipeline| pipeline.sensitivity().unwrap().status;
    let (instance, unserved) = (map(260, 8), Question::default().unserved_cost(15));
    let share = Question::sites(19).share("0.8".parse::<model::Decimal>().unwrap());
    let cases = [
        (unserved, solve),
        (Question::cover(12), solve),
        (Question::sites(30), solve),
        (share, solve),
        (Question::center(), solve),
        (Question::default(), sweep),
        (Question::cover(12), sweep),
        (Question::center(), sweep),
        (Question::default(), sensitivity),
    ];
    for (question, work) in cases {
        let (unlimited, left) = stopping_at(options().node_limit(60), i64::MAX);
        work(Pipeline::new(&instance, &question, &unlimited));
        let all_looks = i64::MAX - left.load(Relaxed);
        // Early phases are short beside the search, so the stops lie closer together there.
        for looks in (0..).map(|power| 3i64.pow(power) - 1).take_while(|&looks| looks < all_looks / 2) {
            let (stopping, left) = stopping_at(options().node_limit(60), looks);
            let status = work(Pipeline::new(&instance, &question, &stopping));
            assert_eq!(status, Status::Interrupted, "{question}, after {looks} looks");
            // Every loop looks at the signal, so few looks after the stop mean that each has ended at its first.
            assert!(left.load(Relaxed) > -60, "{question}: {} looks after the first {looks}", -left.load(Relaxed));
        }
    }
}

#[test]
fn a_site_for_the_unserved_on_a_map_gives_what_listed_links_do() {
    let (instance, price) = (map(260, 6), 14);
    let stated = |site, client| instance.stated_cost(site, client).map(|cost| cost.to_string().parse().unwrap());
    let costs = instance.sites().flat_map(|site| instance.clients().map(move |client| stated(site, client)));
    let listed = Builder::by_site(vec![0.into(); 260], 260, costs.collect()).build().unwrap();
    let listed = listed.restricted(instance.restrictions().clone()).unwrap();
    let [on_map, on_list] = [&instance, &listed].map(|instance| {
        let mut certificate = Vec::new();
        let (question, options) = (Question::default().unserved_cost(price), options());
        let answer = Pipeline::new(instance, &question, &options).certificate(&mut certificate).solve().unwrap();
        assert_certified(&answer, &certificate, false, 0);
        (answer.status, answer.objective.unwrap().to_string(), answer.plan.unwrap().unserved)
    });
    assert!(on_map == on_list && on_map.0 == Status::Optimal && !on_map.2.is_empty());
}
