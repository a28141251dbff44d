//! The JSON object of a checkpoint file, and the snapshot that it stands for.

use std::sync::Arc;

use bnb::Checkpoint;
use bnb::exchange::{Counts, Sites, Subtree};
use model::{Client, Cost, Site, Total};
use questions::{Formulation, Snapshot};
use serde::{Deserialize, Serialize};

use super::evidence::{Evidence, Kinds, StoredProof};
use super::owner::Owner;
use super::question::{QuestionKey, StoredQuestion};
use super::regions::StoredRoot;
use super::rules::StoredDecisions;

/// Version 2 added leashes, counts, regions and proofs, and version 3 the questions other than the least cost,
/// and rules.
pub(super) const NEWEST: u32 = 3;

#[derive(Serialize, Deserialize)]
pub(super) struct Body {
    instance: Owner,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    question: Option<StoredQuestion>,
    top: usize,
    nodes: u64,
    floor: Option<Total>,
    plans: Vec<String>,
    /// With a single source: the site of each client in the best plan.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    servers: Vec<usize>,
    /// Each with its bound and its depth.
    prefixes: Vec<(String, Total, u32)>,
    /// Each with the position of its prefix, its client and its cost.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    leashes: Vec<(usize, usize, Cost)>,
    /// Each with the position of its prefix, and the fewest and the most sites that may be open there.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    counts: Vec<(usize, usize, Option<usize>)>,
    /// Each with the position of its prefix.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    decisions: Vec<(usize, StoredDecisions)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    root: Option<StoredRoot>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    proof: Option<StoredProof>,
}

impl Body {
    pub(super) fn new(owner: &Owner, asked: Option<&QuestionKey>, snapshot: &Snapshot, evidence: Evidence) -> Self {
        let has_proof = evidence.kinds() != Kinds::default();
        let mut body = Self {
            instance: owner.clone(),
            question: asked.map(|asked| StoredQuestion::new(asked.clone(), snapshot)),
            top: 1,
            nodes: 0,
            floor: None,
            plans: Vec::new(),
            prefixes: Vec::new(),
            leashes: Vec::new(),
            counts: Vec::new(),
            servers: Vec::new(),
            decisions: Vec::new(),
            root: None,
            proof: has_proof.then(|| StoredProof { evidence, names: Vec::new(), next_name: 1 }),
        };
        if let Some((_, checkpoint)) = &snapshot.search {
            body.add_search(checkpoint);
        }
        body
    }

    fn add_search(&mut self, checkpoint: &Checkpoint) {
        // A reduced instance has sites of its own, and those after the last that is not closed are left out.
        let length = if self.question.is_none() { self.instance.site_count() } else { 0 };
        let spell = |sites: &Sites| sites.spelling(spelling_length(sites).max(length));
        (self.top, self.nodes) = (checkpoint.top, checkpoint.nodes);
        self.floor = Some(checkpoint.floor).filter(|&floor| floor != Total::MAX);
        self.plans = checkpoint.plans.iter().map(|open| spell(&Sites::new(open.clone(), Vec::new()))).collect();
        self.servers = checkpoint.servers.iter().map(|site| site.index()).collect();
        self.root = checkpoint.regional.as_deref().map(StoredRoot::from);
        for (prefix, Subtree { sites, bound, depth, .. }) in checkpoint.subtrees.iter().enumerate() {
            self.prefixes.push((spell(sites), *bound, *depth));
            self.leashes.extend(sites.leashes.iter().map(|&(client, cost)| (prefix, client.index(), cost)));
            self.decisions.extend(StoredDecisions::of(sites).map(|decisions| (prefix, decisions)));
            if sites.counts != Counts::ANY {
                self.counts.push((prefix, sites.counts.least, sites.counts.most));
            }
        }
        if let Some((proof, next_name)) = self.proof.as_mut().zip(checkpoint.next_name) {
            (proof.names, proof.next_name) = (checkpoint.subtrees.iter().map(|tree| tree.name).collect(), next_name);
        }
    }

    /// The oldest version that can hold it, so that older readers take what they understand.
    pub(super) fn version(&self) -> u32 {
        if !self.servers.is_empty() || !self.decisions.is_empty() || self.question.is_some() {
            3
        } else if self.leashes.is_empty() && self.counts.is_empty() && self.root.is_none() && self.proof.is_none() {
            1
        } else {
            2
        }
    }

    /// Checks that it is of this instance and this question.
    pub(super) fn expect(&self, owner: &Owner, asked: Option<&QuestionKey>) -> Result<(), String> {
        owner.expect(&self.instance)?;
        let saved = self.question.as_ref().map(|question| &question.asked);
        let objective = |asked: Option<&QuestionKey>| asked.map_or("cost".to_owned(), |asked| asked.objective.clone());
        if objective(saved) != objective(asked) {
            return Err(format!("the checkpoint answers another question, with the objective {}", objective(saved)));
        }
        if saved != asked {
            return Err("the checkpoint is of another instance: the demands differ".into());
        }
        Ok(())
    }

    pub(super) fn into_snapshot(mut self) -> Result<(Snapshot, Evidence), String> {
        let checkpoint = Checkpoint {
            top: self.top,
            plans: self.plans.iter().map(|text| Sites::spelled(text).open).collect(),
            servers: self.servers.iter().copied().map(Site::new).collect(),
            subtrees: self.subtrees()?,
            regional: self.root.take().map(|root| Arc::new(root.into())),
            floor: self.floor.unwrap_or(Total::MAX),
            nodes: self.nodes,
            next_name: self.proof.as_ref().map(|proof| proof.next_name),
        };
        let snapshot = match &self.question {
            Some(question) => Snapshot {
                best: question.best(),
                bound: question.bound,
                search: question.formulation()?.map(|formulation| (formulation, checkpoint)),
            },
            None => Snapshot { best: None, bound: None, search: Some((Formulation::default(), checkpoint)) },
        };
        Ok((snapshot, self.proof.map(|proof| proof.evidence).unwrap_or_default()))
    }

    fn subtrees(&self) -> Result<Vec<Subtree>, String> {
        let mut subtrees = Vec::new();
        for (text, bound, depth) in &self.prefixes {
            subtrees.push(Subtree { sites: Sites::spelled(text), bound: *bound, depth: *depth, name: 0 });
        }
        for &(prefix, client, cost) in &self.leashes {
            let subtree = subtrees.get_mut(prefix).ok_or("the checkpoint is damaged: a leash has no prefix")?;
            subtree.sites.leashes.push((Client::new(client), cost));
        }
        for &(prefix, least, most) in &self.counts {
            let subtree = subtrees.get_mut(prefix).ok_or("the checkpoint is damaged: a count has no prefix")?;
            subtree.sites.counts = Counts { least, most };
        }
        for (prefix, decisions) in &self.decisions {
            let subtree = subtrees.get_mut(*prefix).ok_or("the checkpoint is damaged: a decision has no prefix")?;
            decisions.restore(&mut subtree.sites);
        }
        if let Some(StoredProof { names, .. }) = &self.proof {
            if names.len() != subtrees.len() {
                return Err("the checkpoint is damaged: its proof does not name every prefix".into());
            }
            for (subtree, &name) in subtrees.iter_mut().zip(names) {
                subtree.name = name;
            }
        }
        Ok(subtrees)
    }
}

/// The characters that it takes to spell every site that is open or free.
pub(crate) fn spelling_length(sites: &Sites) -> usize {
    sites.open.iter().chain(&sites.free).max().map_or(0, |last| last.index() + 1)
}
