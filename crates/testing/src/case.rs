//! Small random instances without capacities, and brute force over their sites.

use fastrand::Rng;
use model::{Builder, Instance, Restrictions, Site, Total};

/// The numbers of an instance, kept apart from it so that brute force shares no code with the solver.
#[derive(Clone, Debug)]
pub struct Case {
    /// Per site.
    pub opening: Vec<i64>,
    /// Per site and client. `None` is forbidden.
    pub serving: Vec<Vec<Option<i64>>>,
    /// None at first.
    pub restrictions: Restrictions,
}

/// The kinds of costs that [`Case::random`] goes through.
const KINDS: u64 = 12;

impl Case {
    /// The case with this seed, of at most `most_sites` sites.
    pub fn random(seed: u64, most_sites: usize) -> Self {
        let mut random = Rng::with_seed(seed);
        let sites = if random.u8(..4) == 0 { random.usize(1..=most_sites) } else { most_sites };
        let clients = [random.usize(1..4), random.usize(4..25), random.usize(25..70)][random.usize(..5).div_ceil(2)];
        let place = |random: &mut Rng| (random.f64() * 100.0, random.f64() * 100.0);
        let points: Vec<_> = (0..sites + clients).map(|_| place(&mut random)).collect();
        let (kind, tera, n) = (seed % KINDS, 1_000_000_000_000, clients as i64);
        let opening = |random: &mut Rng| match kind {
            0 => random.i64(0..3),
            1 => random.i64(-30..90),
            2 => tera + random.i64(0..3),
            3 | 4 => 3000,
            5 => 7 * random.i64(0..40),
            6 => random.i64(1_000_000 * n..2_000_000 * n),
            7 => random.i64(0..tera),
            8 => random.i64(20..200),
            _ => random.i64(3 * n..10 * n),
        };
        let serving = |random: &mut Rng, i: usize, j: usize| match kind {
            0 => Some(random.i64(0..3)),
            1 => Some(random.i64(-50..50)),
            2 => Some(random.i64(0..3) + tera * random.i64(0..3)),
            3 => Some(if random.u8(..4) == 0 { random.i64(0..5) } else { 900_000_000_000_000_000 }),
            4 => (random.u8(..4) == 0 || i == j % sites).then(|| random.i64(0..5)),
            5 => Some(7 * random.i64(0..30)),
            6 => Some(random.i64(0..30_000_000)),
            7 => Some(random.i64(0..tera)),
            8 => Some((points[i].0 - points[sites + j].0).hypot(points[i].1 - points[sites + j].1) as i64),
            9 => (i % 3 == j % 3.min(sites)).then(|| random.i64(0..100)),
            10 => (random.u8(..3) > 0).then(|| random.i64(0..100)),
            _ => Some(random.i64(100..200)),
        };
        let opening = (0..sites).map(|_| opening(&mut random)).collect();
        let serving = (0..sites).map(|i| (0..clients).map(|j| serving(&mut random, i, j)).collect()).collect();
        Self { opening, serving, restrictions: Restrictions::default() }
    }

    /// So many towns in a few clusters, each a site and a client, with demands from 1 to a million.
    /// Opening is free in two cases of three.
    pub fn towns(seed: u64, count: usize) -> Self {
        let mut random = Rng::with_seed(seed);
        let centres: Vec<[f64; 2]> =
            (0..random.usize(1..=count.isqrt() + 1)).map(|_| [0, 1].map(|_| random.f64() * 1000.0)).collect();
        let place =
            |_| centres[random.usize(..centres.len())].map(|centre| centre + (random.f64() - 0.5).powi(3) * 900.0);
        let points: Vec<[f64; 2]> = (0..count).map(place).collect();
        let demands: Vec<i64> = (0..count).map(|_| 1e6f64.powf(random.f64().powi(3)) as i64).collect();
        let cost = |i: usize, j: usize| {
            Some(demands[j] * (points[i][0] - points[j][0]).hypot(points[i][1] - points[j][1]) as i64)
        };
        let opening = (0..count).map(|_| if seed % 3 == 1 { random.i64(0..20_000) } else { 0 }).collect();
        let serving = (0..count).map(|i| (0..count).map(|j| cost(i, j)).collect()).collect();
        Self { opening, serving, restrictions: Restrictions::default() }
    }

    /// [`patches`](Self::patches), most with limits on the count and some with forced sites.
    pub fn restricted_patches(seed: u64, sites: usize) -> Self {
        let case = Self::patches(seed, sites);
        let case = if seed % 5 < 3 { case.with_counts(seed) } else { case };
        if seed.is_multiple_of(7) { case.with_forced_sites(seed) } else { case }
    }

    /// A ring of so many sites, where each client is near two or three that lie close together. Its relaxation
    /// is fractional in many small patches, which touch.
    pub fn patches(seed: u64, sites: usize) -> Self {
        let mut random = Rng::with_seed(seed);
        let scale = [1, 1, 6, 1000][seed as usize % 4];
        let opening = (0..sites).map(|_| scale * random.i64(16..24)).collect();
        let far = (!seed.is_multiple_of(3)).then_some(scale * 40);
        let mut serving = vec![vec![far; 2 * sites]; sites];
        for j in 0..2 * sites {
            for step in [0, 1 + j % 2, random.usize(..4) * random.usize(..2)] {
                serving[(j / 2 + step) % sites][j] = Some(scale * random.i64(0..5));
            }
        }
        Self { opening, serving, restrictions: Restrictions::default() }
    }

    /// Set covering in which the number of open sites decides, and trips break ties.
    pub fn tiers(seed: u64, sites: usize) -> Self {
        let mut random = Rng::with_seed(seed);
        let opening = (0..sites).map(|_| 3000 + random.i64(0..=2 * (seed % 2) as i64)).collect();
        let far = [None, Some(13_000), Some(1_000_000)][seed as usize % 3];
        let mut serving = vec![vec![far; 2 * sites]; sites];
        for j in (0..2 * sites).flat_map(|j| [j; 4]) {
            serving[random.usize(..sites)][j] = Some(random.i64(0..9));
        }
        Self { opening, serving, restrictions: Restrictions::default() }
    }

    /// A covering: each client has a few sites at one price, and most have a last site, which is forced open, at a
    /// higher one. The sites cost the same, differ, or are free but few.
    pub fn covering(seed: u64, sites: usize) -> Self {
        let mut random = Rng::with_seed(seed);
        let scale = [1, 1, 7, 1_000_000_007][seed as usize / 3 % 4];
        let opening = |random: &mut Rng| scale * [1, random.i64(-1..9), 0][seed as usize % 3];
        let opening = (1..sites).map(|_| opening(&mut random)).chain([0]).collect();
        let mut serving = vec![Vec::new(); sites];
        for _ in 0..3 * sites {
            let (price, mut links) = (scale * random.i64(0..2), vec![None; sites]);
            for _ in 0..random.usize(2..5) {
                links[random.usize(..sites - 1)] = Some(price);
            }
            let has_penalty = [false, random.bool(), random.u8(..12) > 0][seed as usize % 3];
            links[sites - 1] = has_penalty.then(|| price + scale * random.i64(0..6));
            for (row, link) in serving.iter_mut().zip(links) {
                row.push(link);
            }
        }
        let mut restrictions = Restrictions::default();
        restrictions.open.insert(Site::new(sites - 1));
        restrictions.max_sites = (seed % 3 == 2).then_some(1 + sites / 4);
        Self { opening, serving, restrictions }
    }

    /// Forces some sites open and some closed.
    #[must_use]
    pub fn with_forced_sites(mut self, seed: u64) -> Self {
        let mut random = Rng::with_seed(!seed);
        for site in (0..self.opening.len()).map(Site::new) {
            match random.u8(..10) {
                0 => self.restrictions.open.insert(site),
                1 => self.restrictions.closed.insert(site),
                _ => false,
            };
        }
        self
    }

    /// Limits the count from below, from above, or both, now and then impossibly.
    #[must_use]
    pub fn with_counts(mut self, seed: u64) -> Self {
        let mut random = Rng::with_seed(seed.rotate_left(17) ^ 0x5bd1);
        let count = random.usize(0..=self.opening.len() * 3 / 4 + 1);
        let choices =
            [(Some(count), None), (None, Some(count)), (Some(count), Some(count)), (Some(count), Some(count + 2))];
        (self.restrictions.min_sites, self.restrictions.max_sites) = choices[random.usize(..4)];
        self
    }

    /// The instance, as a matrix or as a list of links.
    pub fn instance(&self) -> Instance {
        let (opening, clients) = (self.opening.iter().map(|&cost| cost.into()).collect(), self.serving[0].len());
        let costs = self.serving.iter().flatten().map(|cost| cost.map(Into::into));
        let builder = if clients % 2 == 0 {
            Builder::by_site(opening, clients, costs.collect())
        } else {
            let link =
                |(k, cost): (usize, Option<_>)| Some((Site::new(k / clients), model::Client::new(k % clients), cost?));
            Builder::from_links(opening, clients, costs.enumerate().filter_map(link).collect())
        };
        let instance = builder.build().expect("a valid case");
        assert_eq!((instance.unit().decimals(), instance.tolerance()), (0, 0));
        instance.restricted(self.restrictions.clone()).expect("valid restrictions")
    }

    /// The cost of opening these sites, if that is feasible.
    pub fn cost(&self, open: &[Site]) -> Option<Total> {
        let rules = &self.restrictions;
        let allowed = rules.open.iter().all(|site| open.contains(site))
            && !rules.closed.iter().any(|site| open.contains(site))
            && rules.groups.iter().all(|group| {
                let count = open.iter().filter(|site| group.sites.contains(site)).count();
                (group.min_sites..=group.max_sites.unwrap_or(usize::MAX)).contains(&count)
            })
            && (rules.min_sites.unwrap_or(0)..=rules.max_sites.unwrap_or(usize::MAX)).contains(&open.len());
        let serve = |j: usize| open.iter().filter_map(|site| self.serving[site.index()][j]).min().map(Total::from);
        let serving: Total = allowed.then(|| (0..self.serving[0].len()).map(serve).sum::<Option<_>>())??;
        Some(serving + open.iter().map(|site| Total::from(self.opening[site.index()])).sum::<Total>())
    }

    /// The costs of all feasible sets of open sites, from cheap to dear.
    pub fn all_costs(&self) -> Vec<Total> {
        let sites = self.opening.len();
        let set = |bits: u32| (0..sites).filter(|i| bits >> i & 1 == 1).map(Site::new).collect::<Vec<_>>();
        let mut costs: Vec<Total> = (1..1 << sites).filter_map(|bits| self.cost(&set(bits))).collect();
        costs.sort_unstable();
        costs
    }
}
