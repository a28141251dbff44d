//! Random records and steps of a proof with rules. Each is well formed, and many are not sound.

use fastrand::Rng;
use model::Sourcing;
use testing::CaseWithRules;

use super::cases::{all_sets, some_of};
use super::draft::{Draft, Node, tag_among};
use super::ruled::{PRICE_SHIFT, Ruled};
use crate::writing::{Proof, record};
use crate::writing_rules::{LinkDecision, SetLimit};

/// The kinds of move that a forgery may do without: tags of the format, and letters for ways to restate a node.
pub const OPTIONAL_RULED_MOVES: &str = "AYZ-VGBMJXPTEH=jJmM";

/// Makes one move on a draft.
pub struct RuledMover<'a> {
    pub ruled: &'a Ruled,
    /// The kinds of move that this forgery does without.
    pub left_out: &'a [char],
    /// Gives the records of a proof about the instance without its rules.
    pub without_rules: &'a dyn Fn(&mut Rng) -> Proof,
    pub random: &'a mut Rng,
    pub draft: Draft,
}

impl RuledMover<'_> {
    pub fn moved(mut self) -> Draft {
        let tags = match self.draft.stack.is_empty() {
            true => "SSSSSSSSAAAAYZ-",
            false if self.draft.is_in_lemma && self.random.u8(..12) > 0 => "VGGGLL",
            false => "VVGGGGGGBBMMJJJXXXPTEEHHLL",
        };
        let tag = tag_among(tags, self.left_out, self.random);
        self.draft.kinds.extend(tag.is_alphabetic().then_some(tag));
        match self.draft.stack.pop() {
            Some(node) => self.step(tag, node),
            None => self.begin_record(tag),
        }
        self.draft
    }

    fn begin_record(&mut self, tag: char) {
        let root = Node::root(&self.ruled.rules.case);
        self.draft.is_in_lemma = tag == 'A';
        match tag {
            'A' => {
                self.draft.records.push(record("A"));
                self.draft.stack.push(root);
            }
            'Y' => self.draft.records.push(record("Y").sized((self.without_rules)(self.random))),
            'Z' => {
                self.draft.records.push(record("Z"));
                self.draft.waiting = vec![(0, root)];
            }
            _ if self.draft.waiting.is_empty() => {
                self.draft.begin_section(self.random.usize(..self.draft.next_name), root)
            }
            _ => {
                let (name, node) = self.draft.waiting.swap_remove(self.random.usize(..self.draft.waiting.len()));
                if tag == 'S' {
                    let stated = self.restated(node);
                    self.draft.begin_section(name, stated);
                }
            }
        }
    }

    /// A node as it is, as the last lemma leaves it, or with a change: to a site, to its links or to its sets.
    fn restated(&mut self, mut node: Node) -> Node {
        if self.random.u8(..3) == 0 {
            node.follow(&self.draft.lemma);
        }
        match tag_among("====OOjJJmM", self.left_out, self.random) {
            'O' => node.set(self.site(), [Some(true), Some(false), None][self.random.usize(..3)]),
            'j' => node.links.retain(|_| self.random.bool()),
            'J' => node.links.push(self.random.choice(self.draft.lemma.links.clone()).unwrap_or_else(|| self.link())),
            'm' => drop(node.sets.pop()),
            'M' => {
                node.sets.pop();
                let sides = self.sides_of_a_set();
                node.sets.extend(self.random.choice(sides));
            }
            _ => {}
        }
        node
    }

    fn site(&mut self) -> usize {
        self.random.usize(..self.ruled.rules.capacities.len())
    }

    fn link(&mut self) -> LinkDecision {
        (self.random.usize(..self.ruled.rules.loads.len()), self.site(), self.random.bool())
    }

    /// At least so many of some sites, and fewer.
    fn sides_of_a_set(&mut self) -> [SetLimit; 2] {
        let mut sites = vec![self.site(), self.site(), self.site()];
        sites.sort_unstable();
        sites.dedup();
        let count = self.random.usize(1..=sites.len());
        [(sites.clone(), count, None), (sites, 0, Some(count - 1))]
    }

    fn step(&mut self, tag: char, mut node: Node) {
        if matches!(tag, 'G' | 'X') && self.random.u8(..4) > 0 {
            self.multipliers("V", &node);
        }
        let mut other_side = node.clone();
        match tag {
            'V' => self.multipliers("V", &node),
            'G' => self.fix(&mut node),
            'B' => {
                let site = self.site();
                node.set(site, Some(true));
                other_side.set(site, Some(false));
                self.draft.write(|proof| proof.tags("B").count(site));
            }
            'M' => {
                let [many, few] = self.sides_of_a_set();
                self.draft.write(|proof| proof.tags("M").set(&many.0).count(many.1));
                node.sets.push(many);
                other_side.sets.push(few);
            }
            'J' => {
                let (client, site, _) = self.link();
                node.decide((client, site, true));
                other_side.decide((client, site, false));
                self.draft.write(|proof| proof.tags("J").count(client).count(site));
            }
            'H' => return self.multipliers("H", &node),
            'T' => return self.prices(&node),
            _ => {
                self.draft.write(|proof| proof.tags(&tag.to_string()));
                match tag {
                    'L' if self.draft.is_in_lemma => self.draft.lemma = node,
                    'L' => self.draft.defer(node),
                    _ => {}
                }
                return;
            }
        }
        self.draft.stack.extend(matches!(tag, 'B' | 'M' | 'J').then_some(other_side));
        self.draft.stack.push(node);
    }

    /// A cutoff just above a plan's cost is the most telling, since the fixing must then keep that plan.
    fn fix(&mut self, node: &mut Node) {
        let plan =
            if self.random.u8(..4) > 0 { self.ruled.plans.first() } else { self.random.choice(&self.ruled.plans) };
        let cutoff = plan.map_or(0, |plan| plan.0) + [0, 1, 1, 1, 1, 1 << 100][self.random.usize(..6)];
        let is_single = self.ruled.rules.sourcing == Some(Sourcing::Single);
        let (mut closed, mut opened, mut links) = (Vec::new(), Vec::new(), Vec::new());
        match self.random.u8(..if is_single { 6 } else { 3 }) {
            0 => closed.extend(self.random.choice(&node.free)),
            1 => opened.extend(self.random.choice(&node.free)),
            2 => {
                (closed, opened) = (some_of(&node.free, 3, self.random), some_of(&node.free, 3, self.random));
                links.extend((0..2).filter(|_| is_single).map(|_| self.link()));
            }
            _ => links.push(self.link()),
        }
        self.draft.write(|proof| proof.fixing(cutoff, &closed, &opened, &links));
        closed.into_iter().for_each(|site| node.set(site, Some(false)));
        opened.into_iter().for_each(|site| node.set(site, Some(true)));
        links.into_iter().for_each(|link| node.decide(link));
    }

    /// The best prices for the sites that the checker might take for the only choice, or others.
    fn prices(&mut self, node: &Node) {
        let mut sites = [&node.open[..], if self.random.bool() { &node.free } else { &[] }].concat();
        sites.sort_unstable();
        let (is_ray, mut prices) = self.ruled.prices.get(&sites).cloned().unwrap_or_default();
        for price in prices.iter_mut() {
            *price += [0, 0, 0, -1, 1, -3, 3][self.random.usize(..7)] << self.random.usize(..=PRICE_SHIFT + 4);
        }
        let is_ray = is_ray != (self.random.u8(..4) == 0);
        self.draft.write(|proof| proof.prices(is_ray, PRICE_SHIFT, &prices));
    }

    /// Writes multipliers that a short climb has made fair for this node.
    fn multipliers(&mut self, tag: &str, node: &Node) {
        let case = &self.ruled.rules.case;
        let mut sets = vec![(
            Vec::from_iter(0..case.opening.len()),
            case.restrictions.min_sites.unwrap_or(1),
            case.restrictions.max_sites,
        )];
        let as_set = |group: &model::GroupLimit| {
            (group.sites.iter().map(|site| site.index()).collect(), group.min_sites, group.max_sites)
        };
        sets.extend(case.restrictions.groups.iter().map(as_set).chain(node.sets.clone()));
        let (root, weight) = (Node::root(case), f64::from(tag == "V"));
        let base = |client: usize| {
            let costs = root.open.iter().chain(&root.free).filter_map(|&site| case.serving[site][client]);
            weight * costs.min().unwrap_or(0) as f64
        };
        let start: Vec<f64> = sets.iter().map(|_| 0.0).chain((0..self.ruled.rules.loads.len()).map(base)).collect();

        let dearest = case.opening.iter().chain(case.serving.iter().flatten().flatten()).max();
        let stride = 3.0 + weight * dearest.map_or(0.0, |&cost| cost.abs() as f64);
        let (mut values, mut bound) = (start.clone(), f64::MIN);
        for _ in 0..self.random.usize(..50) {
            let mut others = values.clone();
            let change = stride * (2.0 * self.random.f64() - 0.8) * self.random.f64();
            others[self.random.usize(..values.len())] += change;
            let other_bound = rough_bound(self.ruled, node, &sets, &others, weight);
            if other_bound >= bound || self.random.u8(..32) == 0 {
                (values, bound) = (others, other_bound);
            }
        }
        let (shift, is_whole) = ([0, 0, 0, 1, 3, 16, -1][self.random.usize(..7)], self.random.bool());
        let steps = |(value, start): (&f64, &f64)| ((value - start) * 2f64.powi(shift)).round() as i128;
        let numbers: Vec<i128> = values.iter().zip(&start).map(steps).collect();
        self.draft.write(|proof| proof.multipliers(tag, shift.into(), is_whole, &numbers));
    }
}

/// Roughly the bound of the sets' multipliers and the duals at a node, to steer by. Each cost counts `weight` times.
fn rough_bound(ruled: &Ruled, node: &Node, sets: &[SetLimit], values: &[f64], weight: f64) -> f64 {
    let (multipliers, duals) = values.split_at(sets.len());
    let mut bound: f64 = duals.iter().sum();
    let mut slacks: Vec<f64> = ruled.rules.case.opening.iter().map(|&cost| weight * cost as f64).collect();
    for ((sites, least, most), &multiplier) in sets.iter().zip(multipliers) {
        bound -= multiplier * if multiplier > 0.0 { most.unwrap_or(sites.len()) } else { *least } as f64;
        sites.iter().for_each(|&site| slacks[site] += multiplier);
    }
    for &site in node.open.iter().chain(&node.free) {
        slacks[site] -= rough_payments(ruled, node, site, duals, weight);
    }
    let choice = |places: Vec<usize>| {
        let sites = node.open.iter().copied().chain(places.iter().map(|&place| node.free[place]));
        let holds_all = sites.clone().map(|site| ruled.capacity(site)).sum::<i64>() >= ruled.rules.loads.iter().sum();
        holds_all.then(|| sites.map(|site| slacks[site]).sum::<f64>())
    };
    bound + all_sets(node.free.len()).filter_map(choice).fold(f64::MAX, f64::min)
}

/// What a site collects when it takes its clients greedily, in parts if it must.
fn rough_payments(ruled: &Ruled, node: &Node, site: usize, duals: &[f64], weight: f64) -> f64 {
    let CaseWithRules { case, loads, min_loads, .. } = &ruled.rules;
    let mut items = Vec::new();
    for (client, &load) in loads.iter().enumerate() {
        let mut decided = node.links.iter().filter(|link| link.0 == client);
        if let Some(cost) = case.serving[site][client].filter(|_| decided.all(|link| (link.1 == site) == link.2)) {
            let is_served = node.links.contains(&(client, site, true));
            items.push((is_served, duals[client] - weight * cost as f64, (load as f64).max(1e-9)));
        }
    }
    items.sort_by(|a, b| b.0.cmp(&a.0).then((b.1 / b.2).total_cmp(&(a.1 / a.2))));
    let (mut paid, mut taken) = (0.0, 0.0);
    for (is_served, profit, load) in items {
        let limit = if is_served || profit > 0.0 { ruled.capacity(site) as f64 + 1e-6 } else { min_loads[site] as f64 };
        let part = (limit - taken).clamp(0.0, load);
        (paid, taken) = (paid + profit * part / load, taken + part);
    }
    paid
}
