//! What passes between a search and its workers on other machines, as JSON that any executor can carry.
//!
//! Every message names its version, so that a worker with another release of Tupik is refused and not misread.

use bnb::exchange::{Counts, RegionTask, Sites, Subtree, Task, TaskResult};
use model::{Client, Cost, Decimal, Instance, Link, Site, Total};
use questions::Subject;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::checkpoint::{Binary, StoredDecisions, spelling_length};

const VERSION: u32 = 1;

/// A message that cannot be read.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}; the driver and its workers must have the same release of Tupik")]
pub struct MessageError(String);

#[derive(Serialize, Deserialize)]
struct Envelope<Body> {
    version: u32,
    body: Body,
}

fn encode(body: impl Serialize) -> Vec<u8> {
    serde_json::to_vec(&Envelope { version: VERSION, body }).expect("numbers and strings always serialise")
}

fn decode<Body: DeserializeOwned>(message: &[u8]) -> Result<Body, MessageError> {
    let damaged = |cause| MessageError(format!("a message cannot be read: {cause}"));
    let Envelope::<&RawValue> { version, body } = serde_json::from_slice(message).map_err(damaged)?;
    if version != VERSION {
        return Err(MessageError(format!("a message has version {version}, not {VERSION}")));
    }
    serde_json::from_str(body.get()).map_err(damaged)
}

/// A [`Subject`] without its instance, which travels beside it.
#[derive(Serialize, Deserialize)]
struct SubjectMessage {
    unserved_cost: Option<String>,
    is_covering: bool,
    total_weight: Option<Total>,
}

/// The fields of a [`Task`].
#[derive(Serialize, Deserialize)]
struct TaskMessage {
    subtrees: Vec<SubtreeMessage>,
    cutoff: Total,
    budget: u64,
    node_limit: Option<u64>,
    seed: u64,
    region: Option<RegionMessage>,
    proves: bool,
}

/// The fields of a [`TaskResult`].
#[derive(Serialize, Deserialize)]
struct ResultMessage {
    plans: Vec<Vec<usize>>,
    servers: Vec<usize>,
    subtrees: Vec<SubtreeMessage>,
    floor: Total,
    nodes: u64,
    lemma: Binary,
    proof: Option<Binary>,
}

/// The fields of a [`Subtree`], with its sites spelled as in a checkpoint.
#[derive(Serialize, Deserialize)]
struct SubtreeMessage {
    sites: String,
    leashes: Vec<(usize, Cost)>,
    fewest_sites: usize,
    most_sites: Option<usize>,
    decisions: Option<StoredDecisions>,
    bound: Total,
    depth: u32,
    name: u64,
}

/// The fields of a [`RegionTask`].
#[derive(Serialize, Deserialize)]
struct RegionMessage {
    opening: Vec<Total>,
    clients: Vec<RegionClient>,
    duals: Vec<Cost>,
    openness: Vec<u8>,
    counts: (usize, usize),
    start: Vec<usize>,
    ceiling: Option<Total>,
}

#[derive(Serialize, Deserialize)]
struct RegionClient {
    /// Each as its site and its cost.
    links: Vec<(usize, Cost)>,
    /// What the client pays outside the region.
    outside: Cost,
}

/// The message for a search, without its instance.
pub fn encode_subject(subject: &Subject) -> Vec<u8> {
    let unserved_cost = subject.unserved_cost.map(|cost| cost.to_string());
    encode(SubjectMessage { unserved_cost, is_covering: subject.is_covering, total_weight: subject.total_weight })
}

/// The search that a message describes, on the instance that has come with it.
pub fn decode_subject(message: &[u8], instance: Instance) -> Result<Subject, MessageError> {
    let SubjectMessage { unserved_cost, is_covering, total_weight } = decode(message)?;
    let unserved_cost = unserved_cost.map(|text| text.parse::<Decimal>()).transpose();
    let unserved_cost = unserved_cost.map_err(|_| MessageError("the cost of the unserved is no number".into()))?;
    Ok(Subject { number: 0, instance, unserved_cost, is_covering, total_weight })
}

/// The message for a task.
pub fn encode_task(task: &Task) -> Vec<u8> {
    let &Task { cutoff, budget, node_limit, seed, proves, .. } = task;
    let subtrees = task.subtrees.iter().map(Into::into).collect();
    encode(TaskMessage {
        subtrees,
        cutoff,
        budget,
        node_limit,
        seed,
        region: task.region.as_ref().map(Into::into),
        proves,
    })
}

/// The task in a message.
pub fn decode_task(message: &[u8]) -> Result<Task, MessageError> {
    let TaskMessage { subtrees, cutoff, budget, node_limit, seed, region, proves } = decode(message)?;
    let subtrees = subtrees.into_iter().map(Into::into).collect();
    Ok(Task { subtrees, cutoff, budget, node_limit, seed, region: region.map(Into::into), proves })
}

/// The message for the result of a task.
pub fn encode_result(result: TaskResult) -> Vec<u8> {
    encode(ResultMessage {
        plans: result.plans.iter().map(|open| positions(open)).collect(),
        servers: positions(&result.servers),
        subtrees: result.subtrees.iter().map(Into::into).collect(),
        floor: result.floor,
        nodes: result.nodes,
        lemma: Binary(result.lemma),
        proof: result.proof.map(Binary),
    })
}

/// The result of a task in a message.
pub fn decode_result(message: &[u8]) -> Result<TaskResult, MessageError> {
    let ResultMessage { plans, servers, subtrees, floor, nodes, lemma, proof } = decode(message)?;
    Ok(TaskResult {
        plans: plans.into_iter().map(sites).collect(),
        servers: sites(servers),
        subtrees: subtrees.into_iter().map(Into::into).collect(),
        floor,
        nodes,
        lemma: lemma.0,
        proof: proof.map(|proof| proof.0),
    })
}

fn positions(sites: &[Site]) -> Vec<usize> {
    sites.iter().map(|site| site.index()).collect()
}

fn sites(positions: Vec<usize>) -> Vec<Site> {
    positions.into_iter().map(Site::new).collect()
}

impl From<&Subtree> for SubtreeMessage {
    fn from(Subtree { sites, bound, depth, name }: &Subtree) -> Self {
        Self {
            sites: sites.spelling(spelling_length(sites)),
            leashes: sites.leashes.iter().map(|&(client, cost)| (client.index(), cost)).collect(),
            fewest_sites: sites.counts.least,
            most_sites: sites.counts.most,
            decisions: StoredDecisions::of(sites),
            bound: *bound,
            depth: *depth,
            name: *name,
        }
    }
}

impl From<SubtreeMessage> for Subtree {
    fn from(message: SubtreeMessage) -> Self {
        let mut sites = Sites::spelled(&message.sites);
        sites.leashes = message.leashes.into_iter().map(|(client, cost)| (Client::new(client), cost)).collect();
        sites.counts = Counts { least: message.fewest_sites, most: message.most_sites };
        if let Some(decisions) = &message.decisions {
            decisions.restore(&mut sites);
        }
        Self { sites, bound: message.bound, depth: message.depth, name: message.name }
    }
}

impl From<&RegionTask> for RegionMessage {
    fn from(region: &RegionTask) -> Self {
        let client = |(links, outside): &(Vec<Link>, Cost)| RegionClient {
            links: links.iter().map(|link| (link.site.index(), link.cost)).collect(),
            outside: *outside,
        };
        Self {
            opening: region.opening.clone(),
            clients: region.clients.iter().map(client).collect(),
            duals: region.duals.clone(),
            openness: region.openness.clone(),
            counts: region.counts,
            start: positions(&region.start),
            ceiling: region.ceiling,
        }
    }
}

impl From<RegionMessage> for RegionTask {
    fn from(RegionMessage { opening, clients, duals, openness, counts, start, ceiling }: RegionMessage) -> Self {
        let link = |(site, cost)| Link { cost, site: Site::new(site) };
        let client = |client: RegionClient| (client.links.into_iter().map(link).collect(), client.outside);
        let clients = clients.into_iter().map(client).collect();
        Self { opening, clients, duals, openness, counts, start: sites(start), ceiling }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_result_arrives_as_it_left_and_another_version_is_refused() {
        let mut sites = Sites::spelled("1-0-");
        (sites.leashes, sites.counts) = (vec![(Client::new(2), 7)], Counts { least: 1, most: Some(2) });
        sites.limits.push(bnb::exchange::SetLimit { sites: [Site::new(3)].into(), least: 0, most: Some(1) });
        sites.links.push(bnb::exchange::LinkDecision { client: Client::new(1), site: Site::new(0), serves: true });
        let subtrees = vec![Subtree { sites, bound: -(1 << 100), depth: 3, name: 9 }];
        let plans = vec![vec![Site::new(1)]];
        let result = TaskResult {
            plans,
            servers: vec![Site::new(1); 3],
            subtrees,
            floor: Total::MAX,
            nodes: 5,
            lemma: vec![0, 255],
            proof: Some(vec![1]),
        };
        let message = String::from_utf8(encode_result(result.clone())).unwrap();
        assert_eq!(decode_result(message.as_bytes()).unwrap(), result);
        let refusal = decode_result(message.replace(r#""version":1"#, r#""version":2"#).as_bytes()).unwrap_err();
        assert!(refusal.to_string().contains("version 2"));
    }
}
