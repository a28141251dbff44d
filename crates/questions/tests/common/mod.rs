//! Small random questions, and brute force over them in whole numbers.

use bnb::Options;
use fastrand::Rng;
use model::{Amount, Builder, Decimal, Instance, Site};
use questions::{Objective, Question};
use testing::Case;

/// A case whose serving costs are per unit of demand, and a question on it.
pub struct Study {
    pub case: Case,
    pub demands: Vec<i64>,
    pub question: Question,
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

impl Study {
    /// The objective goes round with the seed.
    pub fn random(seed: u64, most_sites: usize) -> Self {
        let mut random = Rng::with_seed(seed);
        let kind = [0, 1, 4, 5, 8, 8, 9, 10, 11][random.usize(..9)];
        let mut case = Case::random(12 * seed + kind, most_sites);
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
            Objective::Cost => Question { unserved_cost: (random.u8(..3) > 0).then_some(limit), ..Question::default() },
            Objective::Cover => Question::cover(limit),
            Objective::Sites => Question::sites(limit, random.bool().then(|| Decimal::new(random.i128(5..=10), -1))),
            Objective::Center => Question::center(),
        };
        Self { case, demands, question }
    }

    pub fn instance(&self) -> Instance {
        let opening = self.case.opening.iter().map(|&cost| cost.into()).collect();
        let costs = self.case.serving.iter().flatten().map(|cost| cost.map(Into::into)).collect();
        let builder = Builder::by_site(opening, self.demands.len(), costs).costs_per_unit();
        let instance = builder.demands(self.demands.iter().map(|&demand| demand.into()).collect()).build().unwrap();
        instance.restricted(self.case.restrictions.clone()).unwrap()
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
            Objective::Center => trips.iter().map(|trip| trip.0).max()?,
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
