//! Small random questions, and brute force over them in whole numbers.

use bnb::{Options, Status};
use fastrand::Rng;
use model::{Amount, Builder, Decimal, Distances, Instance, Locations, Metric, Rounding, Site};
use questions::{Answer, Objective, Question};
use testing::Case;

/// A case whose serving costs are per unit of demand, and a question on it, all in whole numbers and tenths.
#[derive(Clone)]
pub struct Study {
    pub case: Case,
    pub demands: Vec<i64>,
    pub question: Question,
    pub form: Form,
}

/// How the solver is given a study.
#[derive(Clone, Default)]
pub struct Form {
    /// Its trips and its demands are those of the study, with the decimal point moved left by so many places.
    pub places: [i32; 2],
    /// The points that its serving costs follow from, and the longest link.
    pub map: Option<(Locations, Option<f64>)>,
}

pub fn options() -> Options {
    Options::new().threads(1)
}

/// An amount in tenths, which hold every objective here.
pub fn tenths(amount: Option<Amount>) -> Option<i128> {
    amount.map(|amount| {
        let text = amount.to_string();
        if text.contains('.') { text.replace('.', "") } else { text + "0" }.parse().unwrap()
    })
}

fn number(decimal: Option<Decimal>) -> Option<i128> {
    tenths(decimal.map(Decimal::amount))
}

/// Puts the places a whole number of tenths apart, where floats make noise of every distance.
fn on_a_line(case: &mut Case, random: &mut Rng) -> Form {
    let origin = [0, 12_345, 10_000_001][random.usize(..3)];
    let mut places = |count| Vec::from_iter((0..count).map(|_| origin + random.i64(0..60)));
    let (sites, clients) = (places(case.opening.len()), places(case.serving[0].len()));
    case.serving =
        sites.iter().map(|site| clients.iter().map(|client| Some((site - client).abs())).collect()).collect();
    let points = |places: &[i64]| places.iter().map(|&place| [place as f64 / 10.0, 0.0]).collect();
    let locations = Locations::new(Metric::Euclidean, points(&sites), points(&clients));
    Form { places: [1, random.i32(0..3)], map: Some((locations, None)) }
}

/// Puts the places on a grid, and rounds their distances. Some links may be too long.
fn on_a_grid(case: &mut Case, random: &mut Rng) -> Form {
    let longest = (random.u8(..3) == 0).then(|| random.i64(15..40));
    let rounding = [Rounding::Nearest, Rounding::Floor, Rounding::Ceil][random.usize(..3)];
    let mut places = |count| Vec::from_iter((0..count).map(|_| [random.i64(0..40), random.i64(0..40)]));
    let (sites, clients) = (places(case.opening.len()), places(case.serving[0].len()));
    let distance = |one: &[i64; 2], other: &[i64; 2]| {
        let square = (one[0] - other[0]).pow(2) + (one[1] - other[1]).pow(2);
        let (floor, rest) = (square.isqrt(), square - square.isqrt().pow(2));
        let rounded = floor
            + i64::from((rounding == Rounding::Ceil && rest > 0) || (rounding == Rounding::Nearest && rest > floor));
        longest.is_none_or(|longest| rounded <= longest).then_some(rounded)
    };
    case.serving = sites.iter().map(|site| clients.iter().map(|client| distance(site, client)).collect()).collect();
    let points = |places: &[[i64; 2]]| places.iter().map(|place| place.map(|value| value as f64)).collect();
    let locations = Locations::new(Metric::Euclidean, points(&sites), points(&clients)).rounded(rounding);
    Form { places: [0, random.i32(0..3)], map: Some((locations, longest.map(|longest| longest as f64))) }
}

pub fn assert_proved(answer: &Answer, seed: u64) {
    assert!(matches!(answer.status, Status::Optimal | Status::Infeasible), "seed {seed}");
}

/// Asserts that a certificate proves just what an answer says, in the checker's quick mode or in its plain one.
pub fn assert_certified(answer: &Answer, certificate: &[u8], is_plain: bool, seed: u64) {
    let verified = check::Checker::new(answer.instance()).plain(is_plain).verify(certificate);
    let verified = verified.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    assert_eq!((verified.objective, verified.lower_bound), (answer.objective, answer.lower_bound), "seed {seed}");
    assert_eq!(verified.is_optimal, answer.status == Status::Optimal, "seed {seed}");
}

impl Study {
    /// The objective goes round with the seed. Of the instances, some have decimals and some have coordinates.
    pub fn random(seed: u64, most_sites: usize) -> Self {
        let mut random = Rng::with_seed(seed);
        let kind = [0, 1, 4, 5, 8, 8, 9, 10, 11][random.usize(..9)];
        let mut case = Case::random(12 * seed + kind, most_sites);
        let form = match random.u8(..6) {
            0 => Form { places: [random.i32(0..4), random.i32(0..4)], map: None },
            1 => on_a_line(&mut case, &mut random),
            2 => on_a_grid(&mut case, &mut random),
            _ => Form::default(),
        };
        if random.bool() {
            case = case.with_forced_sites(seed);
        }
        let objective = Objective::ALL[seed as usize % 4];
        if random.u8(..3) == 0 {
            case = case.with_counts(seed);
        }
        if matches!(objective, Objective::Cover | Objective::Center) {
            case.restrictions.max_sites.get_or_insert(random.usize(1..=4));
        }
        let mut demands: Vec<i64> = case.serving[0].iter().map(|_| random.i64(0..8)).collect();
        demands[0] += 1;
        let mut costs: Vec<i64> = case.serving.iter().flatten().flatten().copied().collect();
        costs.sort_unstable();
        let cost = costs.get(random.usize(..=costs.len() * 3 / 4)).map_or(0, |&cost| cost.max(0));
        let limit = Decimal::new((10 * cost + random.i64(0..2) * 5).into(), -1);
        let question = match objective {
            Objective::Cost if random.u8(..3) > 0 => Question::default().unserved_cost(limit),
            Objective::Cost => Question::default(),
            Objective::Cover => Question::cover(limit),
            Objective::Sites if random.bool() => Question::sites(limit).share(Decimal::new(random.i128(5..=10), -1)),
            Objective::Sites => Question::sites(limit),
            _ => Question::center(),
        };
        Self { case, demands, question, form }
    }

    pub fn instance(&self) -> Instance {
        let ([trips, demands], number) =
            (self.form.places, |count: i64, places: i32| Decimal::new(count.into(), -places));
        let opening = self.case.opening.iter().map(|&cost| number(cost, trips + demands)).collect();
        let costs = self.case.serving.iter().flatten().map(|cost| cost.map(|cost| number(cost, trips))).collect();
        let builder = match self.form.map.clone() {
            Some((locations, longest)) => {
                Builder::from_locations(opening, locations, Distances::new(1.into(), longest))
            }
            None => Builder::by_site(opening, self.demands.len(), costs).costs_per_unit(),
        };
        let instance = builder.demands(self.demands.iter().map(|&demand| number(demand, demands)).collect());
        instance.build().unwrap().restricted(self.case.restrictions.clone()).unwrap()
    }

    /// The question, in the numbers of the instance.
    pub fn asked(&self) -> Question {
        let (mut question, shift) = (self.question, Decimal::new(1, -self.form.places[0]));
        question.within = question.within.map(|limit| limit.times(shift));
        question.unserved_cost = question.unserved_cost.map(|cost| cost.times(shift));
        question
    }

    /// An objective of the instance, in tenths of the study's numbers.
    pub fn value(&self, amount: Option<Amount>) -> Option<i128> {
        let [trips, demands] = self.form.places;
        let places = match self.question.objective {
            Objective::Cost => trips + demands,
            Objective::Cover => demands,
            Objective::Sites => 0,
            _ => trips,
        };
        let is_in_tenths = |amount: Amount| amount.to_string().split_once('.').is_none_or(|(_, rest)| rest.len() == 1);
        if places == 0 && amount.is_none_or(is_in_tenths) {
            tenths(amount)
        } else {
            amount.map(|it| (it.to_f64() * 10f64.powi(places + 1)).round() as i128)
        }
    }

    /// Asserts that an answer's plan has its objective, and that its bound and its status are true to the optimum.
    pub fn assert_true(&self, answer: &Answer, optimum: Option<i128>, seed: u64) {
        let (objective, bound) = (self.value(answer.objective), self.value(answer.lower_bound));
        assert_eq!(objective, answer.open().map(|open| self.score(open).unwrap()), "seed {seed}");
        assert_eq!(answer.status == Status::Infeasible, bound.is_none(), "seed {seed}");
        assert!(optimum.is_none_or(|optimum| bound.is_some_and(|bound| bound <= optimum)), "seed {seed}");
        assert!(answer.status != Status::Optimal || (objective == optimum && bound == optimum), "seed {seed}");
        assert!(answer.status != Status::GapLimit || answer.gap.unwrap() <= 0.3, "seed {seed}");
    }

    /// The least score of any plan.
    pub fn optimum(&self) -> Option<i128> {
        self.plans().iter().map(|plan| plan.0).min()
    }

    /// The objective of these sites in tenths, if they answer the question.
    pub fn score(&self, open: &[Site]) -> Option<i128> {
        let (rules, question) = (&self.case.restrictions, &self.question);
        let is_allowed = rules.open.iter().all(|site| open.contains(site))
            && rules.closed.iter().all(|site| !open.contains(site))
            && (rules.min_sites.unwrap_or(0)..=rules.max_sites.unwrap_or(99)).contains(&open.len());
        let mut trips = Vec::new();
        for (j, &demand) in self.demands.iter().enumerate() {
            let links = open.iter().filter_map(|site| self.case.serving[site.index()][j]);
            let trip = links.map(|cost| 10 * i128::from(cost)).chain(number(question.unserved_cost)).min()?;
            trips.extend((demand > 0).then_some((trip, i128::from(demand))));
        }
        let beyond =
            || trips.iter().filter(|trip| Some(trip.0) > number(question.within)).map(|trip| trip.1).sum::<i128>();
        let total = i128::from(self.demands.iter().sum::<i64>());
        let opening: i64 = open.iter().map(|site| 10 * self.case.opening[site.index()]).sum();
        let score = match question.objective {
            Objective::Cost => i128::from(opening) + trips.iter().map(|trip| trip.0 * trip.1).sum::<i128>(),
            Objective::Cover => 10 * beyond(),
            Objective::Sites if 10 * (total - beyond()) < number(question.share).unwrap_or(10) * total => return None,
            Objective::Sites => 10 * open.len() as i128,
            _ => trips.iter().map(|trip| trip.0).max()?,
        };
        is_allowed.then_some(score)
    }

    /// Every plan, with its score.
    pub fn plans(&self) -> Vec<(i128, Vec<Site>)> {
        let sites = self.case.opening.len();
        let sets = (0..1u32 << sites).map(|bits| (0..sites).filter(|i| bits >> i & 1 == 1).map(Site::new).collect());
        sets.filter_map(|open: Vec<Site>| Some((self.score(&open)?, open))).collect()
    }
}
