//! Random records and steps. Each is well formed, and many are not sound.

use fastrand::Rng;
use testing::Case;

use super::cases::{some_of, with_last_site};
use super::draft::{Draft, Node, tag_among};
use crate::writing::{Proof, record};

/// Gives the records of a proof about a part or a region, and the sites of its plan if it is proved the best.
pub type Subproof<'a> = &'a dyn Fn(Case, &mut Rng) -> (Proof, Option<Vec<usize>>);

/// The kinds of move that a forgery may do without: tags of the format, and letters for ways to restate a node.
pub const OPTIONAL_MOVES: &str = "ARZ-DdWwFfUuIBNKXPE=HhC";

/// Makes one move on a draft.
pub struct Mover<'a> {
    pub case: &'a Case,
    /// The cost of the best plan, near which cutoffs are the most telling.
    pub optimum: i128,
    /// The kinds of move that this forgery does without.
    pub left_out: &'a [char],
    pub subproof: Subproof<'a>,
    pub random: &'a mut Rng,
    pub draft: Draft,
}

impl Mover<'_> {
    pub fn moved(mut self) -> Draft {
        let tags = match self.draft.stack.is_empty() {
            true => "SSSSSAAARRZ-",
            false if self.draft.is_in_lemma && self.random.u8(..12) > 0 => "DdWwFFffLLL",
            false => "DdWwFFffUUuuIIIIIBBNNKKXXPELL",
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
        let root = Node::root(self.case);
        self.draft.is_in_lemma = tag == 'A';
        match tag {
            'A' => {
                self.draft.records.push(record("A"));
                self.draft.stack.push(root);
            }
            'R' => self.regions(root),
            'Z' => {
                self.draft.records.push(record("Z"));
                self.draft.waiting = vec![(0, root)];
            }
            _ if self.draft.waiting.is_empty() => {
                self.draft.begin_section(self.random.usize(..self.draft.next_name), root)
            }
            _ => {
                // A node that is taken off the list without a section still waits at the claim.
                let (name, node) = self.draft.waiting.swap_remove(self.random.usize(..self.draft.waiting.len()));
                if tag == 'S' {
                    let stated = if self.draft.version == 1 { node } else { self.restated(node) };
                    self.draft.begin_section(name, stated);
                }
            }
        }
    }

    /// A node as it is, as the last lemma leaves it, or with a change: to a site, to its leashes or to its count.
    fn restated(&mut self, mut node: Node) -> Node {
        if self.random.u8(..3) == 0 {
            node.follow(&self.draft.lemma);
        }
        match tag_among("===OOOHhC", self.left_out, self.random) {
            'O' => {
                let fixed = Vec::from_iter((0..self.case.opening.len()).filter(|site| !node.free.contains(site)));
                let site = self.random.choice(fixed).filter(|_| self.random.bool()).unwrap_or_else(|| self.site());
                let own = (!node.free.contains(&site)).then(|| node.open.contains(&site));
                let others = [Some(true), Some(false), None].into_iter().filter(|&other| other != own);
                node.set(site, self.random.choice(Vec::from_iter(others)).unwrap());
            }
            'H' => node.leashes.push(self.leash()),
            'h' => node.leashes.clear(),
            'C' => node.counts[self.random.usize(..2)] = self.random.usize(..4),
            _ => {}
        }
        node
    }

    fn site(&mut self) -> usize {
        self.random.usize(..self.case.opening.len())
    }

    fn clients(&self) -> usize {
        self.case.serving[0].len()
    }

    /// A client, and about the cost of one of its links.
    fn leash(&mut self) -> (usize, i64) {
        let client = self.random.usize(..self.clients());
        (client, self.case.serving[self.site()][client].unwrap_or(0) - i64::from(self.random.u8(..4) == 0))
    }

    /// Some free sites, and now and then any other.
    fn sites_to_fix(&mut self, node: &Node, one_in: u8) -> Vec<usize> {
        if self.random.u8(..16) == 0 { vec![self.site()] } else { some_of(&node.free, one_in, self.random) }
    }

    fn step(&mut self, tag: char, mut node: Node) {
        // These steps need duals, which may also be those of an earlier move.
        if matches!(tag, 'F' | 'f' | 'I') && self.random.u8(..4) > 0 {
            self.draft.write(|proof| proof.tags("D"));
            self.duals('D', &node);
        }
        self.draft.write(|proof| proof.tags(&tag.to_string()));
        match tag {
            'D' | 'd' | 'W' | 'w' => self.duals(tag, &node),
            'F' | 'f' => {
                self.close(tag == 'f', &mut node);
                let opened = self.sites_to_fix(&node, 4);
                opened.iter().for_each(|&site| node.set(site, Some(true)));
                self.draft.write(|proof| proof.set(&opened));
            }
            'U' | 'u' => {
                self.close(tag == 'u', &mut node);
                self.take_off_leashes(&mut node);
            }
            'I' => {
                self.parts(&mut node);
                self.take_off_leashes(&mut node);
            }
            'B' | 'N' | 'K' => {
                let other_side = self.branch(tag, &mut node);
                self.draft.stack.push(other_side);
            }
            'L' if self.draft.is_in_lemma => return self.draft.lemma = node,
            'L' => return self.draft.defer(node),
            _ => return,
        }
        self.draft.stack.push(node);
    }

    /// A trade takes the leashes off. Sometimes the forger hopes that the checker forgets to.
    fn take_off_leashes(&mut self, node: &mut Node) {
        if self.random.u8(..4) > 0 {
            node.leashes.clear();
        }
    }

    fn close(&mut self, by_marks: bool, node: &mut Node) {
        let closed = self.sites_to_fix(node, 2);
        let marks = node.free.iter().rev().fold(0, |marks, site| 2 * marks + u8::from(closed.contains(site)));
        self.draft.write(|proof| match by_marks {
            true => proof.bytes(&[marks][..node.free.len().min(1)]),
            false => proof.set(&closed),
        });
        node.free.retain(|site| !closed.contains(site));
    }

    /// Narrows the node to one side of a branch, and returns the other.
    fn branch(&mut self, tag: char, node: &mut Node) -> Node {
        let mut other_side = node.clone();
        if tag == 'B' {
            let site = self.site();
            node.set(site, Some(true));
            other_side.set(site, Some(false));
            self.draft.write(|proof| proof.count(site));
        } else if tag == 'N' {
            let (client, most) = self.leash();
            node.leashes.push((client, most));
            other_side.free.retain(|&site| self.case.serving[site][client].is_none_or(|cost| cost > most));
            self.draft.write(|proof| proof.count(client).signed(most.into()));
        } else {
            let count = self.random.usize(..=self.case.opening.len());
            (node.counts[0], other_side.counts[1]) = (count, count);
            self.draft.write(|proof| proof.count(count));
        }
        other_side
    }

    /// Each client's cheapest link to these sites.
    fn cheapest(&self, sites: &[usize]) -> Vec<Option<i64>> {
        let cheapest = |client| sites.iter().filter_map(|&site| self.case.serving[site].get(client).copied()?).min();
        (0..self.clients()).map(cheapest).collect()
    }

    /// The clients' bases, and duals and a price that a short climb has made fair for this node.
    fn climbed(&mut self, node: &Node) -> (Vec<i64>, Vec<i64>, i64) {
        let root = Node::root(self.case);
        let bases = self.cheapest(&[root.open, root.free].concat()).into_iter().map(|cost| cost.unwrap_or(0));
        let bases: Vec<i64> = bases.collect();
        let stride = 1 + self.case.opening.iter().max().unwrap().abs();
        let (mut duals, mut price) = (bases.clone(), 0);
        for _ in 0..self.random.usize(..40) {
            let (mut other_duals, mut other_price) = (duals.clone(), price);
            let (client, change) = (self.random.usize(..=duals.len()), self.random.i64(-stride..=2 * stride));
            match other_duals.get_mut(client) {
                Some(dual) => *dual = (*dual + change).max(bases[client]),
                None => other_price += change / 2,
            }
            if self.random.u8(..16) == 0
                || self.bound(node, &other_duals, other_price) >= self.bound(node, &duals, price)
            {
                (duals, price) = (other_duals, other_price);
            }
        }
        (bases, duals, price)
    }

    /// Roughly the bound of duals at a node, to steer by.
    fn bound(&self, node: &Node, duals: &[i64], price: i64) -> i64 {
        let paid = |site: usize, client: usize| {
            let is_near = |cost: &i64| node.leashes.iter().all(|leash| leash.0 != client || *cost <= leash.1);
            self.case.serving[site][client].filter(is_near).map_or(0, |cost| (duals[client] - cost).max(0))
        };
        let slack =
            |&site: &usize| self.case.opening[site] - (0..duals.len()).map(|client| paid(site, client)).sum::<i64>();
        let rules = &self.case.restrictions;
        let most = node.counts[1].wrapping_sub(1).min(rules.max_sites.unwrap_or(9));
        let room = [node.counts[0].max(rules.min_sites.unwrap_or(1)), most];
        let [least, most] = room.map(|count| count.saturating_sub(node.open.len()).min(node.free.len()) as i64);
        let of_free_sites: i64 = node.free.iter().map(|site| (slack(site) - price).min(0)).sum();
        duals.iter().sum::<i64>()
            + node.open.iter().map(slack).sum::<i64>()
            + of_free_sites
            + (price * least).min(price * most)
    }

    /// Packed duals are written as differences from 0. After other duals, they thus mean larger ones.
    fn duals(&mut self, tag: char, node: &Node) {
        let ((bases, duals, price), shift) = (self.climbed(node), [0, 0, 0, 1, 3, -1, -2][self.random.usize(..7)]);
        let scaled = |value: i64| i128::from(value) << shift.max(0) >> (-shift).max(0);
        let prices = [scaled(price), scaled(price) + self.random.i128(-1..=1)];
        let rises: Vec<u128> = duals.iter().zip(bases).map(|(dual, base)| scaled(dual - base) as u128).collect();
        self.draft.write(|proof| {
            let proof = proof.signed(shift).signed(prices[0]).signed(prices[1]);
            match tag {
                'D' => rises.into_iter().fold(proof, Proof::number),
                'd' => rises.into_iter().fold(proof, |proof, rise| proof.bytes(&(rise as u16).to_le_bytes())),
                _ => {
                    let marks = rises.iter().rev().fold(0, |marks, &rise| 2 * marks + u8::from(rise > 0));
                    let codes = rises.iter().filter(|&&rise| rise > 0).map(|rise| (2 * rise - 1) as u16);
                    let lows: Vec<u8> = codes.flat_map(u16::to_le_bytes).collect();
                    proof.number(16).number(1).bytes(&[marks]).bytes(&lows).bytes(&[(1 << marks.count_ones()) - 1])
                }
            }
        });
    }

    /// Deals the node's free sites and the clients out to groups. Now and then one is left out, or dealt twice.
    fn groups(&mut self, node: &Node, count: usize) -> Vec<[Vec<usize>; 2]> {
        let mut groups = vec![[Vec::new(), Vec::new()]; count];
        for (kind, members) in [node.free.clone(), (0..self.clients()).collect()].into_iter().enumerate() {
            for member in members {
                let (own, is_fair) = (self.random.usize(..count), self.random.u8(..10) > 0);
                for (place, group) in groups.iter_mut().enumerate() {
                    if (place == own) == (is_fair || self.random.bool()) {
                        group[kind].push(member);
                    }
                }
            }
        }
        if self.random.u8(..16) == 0 {
            groups[0][0] = vec![self.site()];
        }
        groups
    }

    fn parts(&mut self, node: &mut Node) {
        let cutoff = self.optimum + [0, 1, 1, 2, 5, 1000][self.random.usize(..6)];
        let count = self.random.usize(1..=2);
        let mut parts = self.groups(node, count);
        parts.truncate(self.random.usize(1..=count));
        self.draft.write(|proof| {
            parts.iter().fold(proof.signed(cutoff).count(parts.len()), |proof, part| proof.set(&part[0]).set(&part[1]))
        });
        let from_open_sites = self.cheapest(&node.open);
        for [sites, clients] in parts {
            let opening: Vec<i64> = sites.iter().map(|&site| self.case.opening[site]).collect();
            let of_clients = |costs: &[Option<i64>]| clients.iter().map(|&client| costs[client]).collect();
            let best = if clients.is_empty() {
                Some((0..sites.len()).filter(|&place| opening[place] < 0).collect())
            } else if self.random.u8(..8) == 0 {
                self.draft.write(|proof| proof.number(0));
                None
            } else {
                let serving = sites.iter().map(|&site| of_clients(&self.case.serving[site])).collect();
                let (records, best) =
                    (self.subproof)(with_last_site(opening, serving, of_clients(&from_open_sites)), self.random);
                self.draft.write(|proof| proof.number(1).bytes(&records.0));
                best
            };
            if let Some(best) = best {
                sites.iter().enumerate().for_each(|(place, &site)| node.set(site, Some(best.contains(&place))));
            }
        }
    }

    fn regions(&mut self, root: Node) {
        let node = self.restated(root);
        let ((_, duals, price), count) = (self.climbed(&node), self.random.usize(1..=2));
        let regions = self.groups(&node, count);
        let start = node.written(record("R")).signed((-price).into());
        let mut proof = duals.iter().fold(start, |proof, &dual| proof.signed(dual.into())).count(regions.len());
        let mut subproblems = Vec::new();
        for [sites, clients] in &regions {
            let subproblem = self.region(&node, sites, clients, &duals, -price);
            let border_prices = subproblem.serving[sites.len()].iter().flatten();
            proof = border_prices.fold(proof.set(sites).set(clients), |proof, &price| proof.signed(price.into()));
            subproblems.push(subproblem);
        }
        for subproblem in subproblems.into_iter().filter(|subproblem| !subproblem.serving[0].is_empty()) {
            let (sites, cut) = (subproblem.opening.len() - 1, self.random.usize(..subproblem.opening.len()));
            let searches = match self.random.u8(..8) {
                0 => vec![(cut, sites)],
                1 | 2 => vec![(0, sites), (cut, cut)],
                _ => (0..=sites).map(|count| (count, count)).collect(),
            };
            proof = proof.count(searches.len());
            for (least, most) in searches {
                let mut counted = subproblem.clone();
                (counted.restrictions.min_sites, counted.restrictions.max_sites) = (Some(least + 1), Some(most + 1));
                proof = proof.count(least).count(most).sized((self.subproof)(counted, self.random).0);
            }
        }
        self.draft.records.push(proof);
    }

    /// A region as an instance, at about the highest border prices that are allowed.
    fn region(&mut self, node: &Node, sites: &[usize], clients: &[usize], duals: &[i64], price: i64) -> Case {
        let (serving, from_open_sites) = (&self.case.serving, self.cheapest(&node.open));
        let foreign: Vec<usize> = node.free.iter().copied().filter(|site| !sites.contains(site)).collect();
        let from_foreign_sites = self.cheapest(&foreign);
        let mut border_price = |client: usize| {
            let across = from_foreign_sites[client].map(|cost| cost.max(duals[client]));
            across.into_iter().chain(from_open_sites[client]).min().unwrap_or(5000)
                + [0, 0, 0, 0, -1, 1][self.random.usize(..6)]
        };
        let border_prices: Vec<Option<i64>> = clients.iter().map(|&client| Some(border_price(client))).collect();
        let opening = |&site: &usize| {
            let others = (0..duals.len()).filter(|client| !clients.contains(client));
            let paid: i64 = others.filter_map(|client| Some((duals[client] - serving[site][client]?).max(0))).sum();
            self.case.opening[site] + price - paid
        };
        let row = |&site: &usize| {
            let links = clients.iter().zip(&border_prices);
            links
                .map(|(&client, &border_price)| serving[site][client].filter(|&cost| Some(cost) < border_price))
                .collect()
        };
        with_last_site(sites.iter().map(opening).collect(), sites.iter().map(row).collect(), border_prices.clone())
    }
}
