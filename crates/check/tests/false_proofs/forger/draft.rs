//! A proof under way, with the nodes that it would leave if the checker accepted every step.

use model::Site;
use testing::Case;

use crate::writing::{Proof, record};
use crate::writing_rules::{LinkDecision, SetLimit};

#[derive(Clone)]
pub struct Node {
    pub open: Vec<usize>,
    /// Ascending.
    pub free: Vec<usize>,
    pub leashes: Vec<(usize, i64)>,
    /// The least count, and the most plus 1 or else 0.
    pub counts: [usize; 2],
    pub sets: Vec<SetLimit>,
    pub links: Vec<LinkDecision>,
}

impl Node {
    pub fn root(case: &Case) -> Self {
        let rules = &case.restrictions;
        let available = (0..case.opening.len()).filter(|&site| !rules.closed.contains(&Site::new(site)));
        let (open, free) = available.partition(|&site| rules.open.contains(&Site::new(site)));
        Self { open, free, leashes: Vec::new(), counts: [0, 0], sets: Vec::new(), links: Vec::new() }
    }

    /// Opens or closes a site, or else frees it, whatever it was.
    pub fn set(&mut self, site: usize, is_open: Option<bool>) {
        self.open.retain(|&other| other != site);
        self.free.retain(|&other| other != site);
        match is_open {
            Some(true) => self.open.push(site),
            Some(false) => {}
            None => self.free.insert(self.free.partition_point(|&other| other < site), site),
        }
    }

    /// A free site that is to serve a client opens.
    pub fn decide(&mut self, link @ (_, site, is_served): LinkDecision) {
        if is_served && self.free.contains(&site) {
            self.set(site, Some(true));
        }
        self.links.push(link);
    }

    /// Fixes each site as a lemma has, whatever it was.
    pub fn follow(&mut self, lemma: &Self) {
        let sites = [&self.open[..], &self.free, &lemma.open].concat();
        for site in sites.into_iter().filter(|site| !lemma.free.contains(site)) {
            self.set(site, Some(lemma.open.contains(&site)));
        }
    }

    pub fn written(&self, proof: Proof) -> Proof {
        let has_counts = self.counts != [0, 0];
        let mut proof = proof.set(&self.open).set(&self.free).count(2 * self.leashes.len() + usize::from(has_counts));
        for &(client, most) in &self.leashes {
            proof = proof.count(client).signed(most.into());
        }
        if has_counts { proof.count(self.counts[0]).count(self.counts[1]) } else { proof }
    }
}

#[derive(Clone)]
pub struct Draft {
    pub version: u128,
    /// The records so far. The last is under way while there is a node on the stack.
    pub records: Vec<Proof>,
    /// The present node is on top.
    pub stack: Vec<Node>,
    pub is_in_lemma: bool,
    /// The node of the last lemma.
    pub lemma: Node,
    pub waiting: Vec<(usize, Node)>,
    pub next_name: usize,
    /// The tags of all its moves.
    pub kinds: Vec<char>,
}

impl Draft {
    pub fn new(case: &Case, version: u128) -> Self {
        let (lemma, waiting) = (Node::root(case), vec![(0, Node::root(case))]);
        let (records, stack, kinds) = (Vec::new(), Vec::new(), Vec::new());
        Self { version, records, stack, is_in_lemma: false, lemma, waiting, next_name: 1, kinds }
    }

    /// Adds to the last record.
    pub fn write(&mut self, more: impl FnOnce(Proof) -> Proof) {
        let last = self.records.pop().unwrap();
        self.records.push(more(last));
    }

    pub fn begin_section(&mut self, name: usize, stated: Node) {
        let start = record("S").count(name);
        self.records.push(match self.version {
            1 => start,
            2 => stated.written(start),
            _ => stated.written(start).decisions(&stated.sets, &stated.links),
        });
        self.stack.push(stated);
    }

    /// Leaves the nodes of the section under way for later, and has all nodes that wait follow the last lemma.
    pub fn narrowed(mut self) -> Self {
        while !self.is_in_lemma
            && let Some(node) = self.stack.pop()
        {
            self.write(|proof| proof.tags("L"));
            self.defer(node);
        }
        self.waiting.iter_mut().for_each(|(_, node)| node.follow(&self.lemma));
        self
    }

    pub fn defer(&mut self, node: Node) {
        self.waiting.push((self.next_name, node));
        self.next_name += 1;
    }

    /// Ends the record under way, and searches every node that waits, down to its single plans.
    pub fn finished(self) -> Vec<Proof> {
        self.finished_by(|proof, node| enumerated(proof, &node.free))
    }

    /// The same, where `search` adds the steps below a node.
    pub fn finished_by(mut self, search: impl Fn(Proof, &Node) -> Proof) -> Vec<Proof> {
        if self.is_in_lemma && self.stack.pop().is_some() {
            self.write(|proof| proof.tags("L"));
        }
        loop {
            while let Some(node) = self.stack.pop() {
                self.write(|proof| search(proof, &node));
            }
            let Some((name, node)) = self.waiting.pop() else { return self.records };
            self.begin_section(name, node);
        }
    }
}

/// The steps that branch on all of these sites, and price each leaf.
pub fn enumerated(proof: Proof, free: &[usize]) -> Proof {
    match free.split_first() {
        Some((&site, rest)) => enumerated(enumerated(proof.tags("B").count(site), rest), rest),
        None => proof.tags("P"),
    }
}

/// Draws one of these tags that is not left out.
pub fn tag_among(tags: &str, left_out: &[char], random: &mut fastrand::Rng) -> char {
    let tags: Vec<char> = tags.chars().filter(|tag| !left_out.contains(tag)).collect();
    random.choice(tags).unwrap_or('=')
}
