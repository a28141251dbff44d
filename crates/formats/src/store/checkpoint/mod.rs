//! Checkpoint files, in the format of `docs/checkpoints.md`.

mod evidence;
mod regions;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use bnb::exchange::{Counts, Sites, Subtree};
use bnb::{Checkpoint, Solve};
use model::{Client, Cost, Instance, Total};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use self::evidence::StoredProof;
pub use self::evidence::{Binary, Evidence, Kinds};
use self::regions::StoredRoot;
use super::destination::{Destination, WriteError};
use crate::given::Given;
use crate::read::json::stated_rounding;
use crate::text::ReadError;

const NAME: &str = "tupik-checkpoint";
/// This version has leashes, counts, regions and proofs. What has none is written as version 1.
const NEWEST: u32 = 2;

/// What a checkpoint belongs to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Owner {
    costs: String,
    forced: String,
    min_sites: Option<usize>,
    max_sites: Option<usize>,
}

#[derive(Serialize, Deserialize)]
struct Body {
    instance: Owner,
    top: usize,
    nodes: u64,
    floor: Option<Total>,
    plans: Vec<String>,
    /// Each with its bound and its depth.
    prefixes: Vec<(String, Total, u32)>,
    /// Each with the position of its prefix, its client and its cost.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    leashes: Vec<(usize, usize, Cost)>,
    /// Each with the position of its prefix, and the fewest and the most sites that may be open there.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    counts: Vec<(usize, usize, Option<usize>)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    root: Option<StoredRoot>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    proof: Option<StoredProof>,
}

/// The place where the search of one instance is saved.
#[derive(Clone, Debug)]
pub struct CheckpointFile {
    destination: Destination,
    owner: Owner,
}

fn hex(digest: &[u8]) -> String {
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A digest of an instance's unit and costs, whatever its labels and restrictions.
#[doc(hidden)]
pub fn fingerprint(instance: &Instance) -> String {
    let mut digest = Sha256::new();
    let sizes = [instance.site_count() as i64, instance.client_count() as i64, instance.unit().decimals().into()];
    let opening = instance.sites().map(|site| instance.opening_cost(site));
    sizes.into_iter().chain(opening).for_each(|number| digest.update(number.to_le_bytes()));
    if let Some((distances, at)) = instance.distances().zip(instance.locations()) {
        let longest = distances.max_distance.unwrap_or(f64::INFINITY);
        at.sites
            .iter()
            .chain(&at.clients)
            .flatten()
            .chain([&longest])
            .for_each(|number| digest.update(number.to_le_bytes()));
        let rates = instance.clients().map(|client| instance.demand(client).times(distances.cost_per_distance));
        rates.for_each(|rate| digest.update(format!("{rate} ")));
        digest.update(format!("{:?}", at.metric));
        digest.update(stated_rounding(at).unwrap_or_default());
    } else {
        for client in instance.clients() {
            let mut row = Vec::new();
            instance
                .for_each_link(client, |link| row.extend([link.site.index() as i64, link.cost].map(i64::to_le_bytes)));
            digest.update((row.len() as u64 / 2).to_le_bytes());
            digest.update(row.as_flattened());
        }
    }
    hex(&digest.finalize())
}

impl CheckpointFile {
    /// Changes nothing yet.
    pub fn new(destination: Destination, instance: &Instance) -> Self {
        let rules = instance.restrictions();
        let forced = Sites::root(instance).spelling(instance.site_count());
        let owner =
            Owner { costs: fingerprint(instance), forced, min_sites: rules.min_sites, max_sites: rules.max_sites };
        Self { destination, owner }
    }

    /// Makes a solve resume from this file if it exists, and save to it at this interval and at its end.
    ///
    /// The solve goes on when a save fails. `unsaved` holds the failure of the last save, if it failed.
    pub fn attach<'a>(
        &'a self,
        solve: Solve<'a>,
        interval: Duration,
        unsaved: &'a mut Option<WriteError>,
    ) -> Result<Solve<'a>, ReadError> {
        let resumed = self.load(Kinds::default())?.map(|loaded| loaded.0);
        let save = move |checkpoint: &Checkpoint| self.save(checkpoint, Ok(Evidence::default()), unsaved);
        Ok(solve.given(resumed, Solve::resume).checkpoints(interval, save))
    }

    /// The saved state, or `None` if there is no file yet. A file that is damaged, or of another
    /// instance, other restrictions or other kinds of proof, is refused.
    #[doc(hidden)]
    pub fn load(&self, kinds: Kinds) -> Result<Option<(Checkpoint, Evidence)>, ReadError> {
        let path = self.destination.path();
        let loaded = match read_if_checkpoint(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            Err(error) => Err(error.to_string()),
            Ok(bytes) => self.parse(&bytes).and_then(|loaded| kinds.misfit(loaded.1.kinds()).map_or(Ok(loaded), Err)),
        };
        let refuse = |cause| ReadError::new(format!("{cause}; it is left as it is, so move it away to start afresh"));
        loaded.map(Some).map_err(|cause| refuse(cause).in_file(&path.display().to_string()))
    }

    fn parse(&self, bytes: &[u8]) -> Result<(Checkpoint, Evidence), String> {
        let (head, body) =
            bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').map_or(bytes.len(), |end| end + 1));
        let head = String::from_utf8_lossy(head);
        let mut words = head.split_whitespace();
        if words.next() != Some(NAME) {
            return Err("this is not a Tupik checkpoint, or it is damaged".into());
        }
        let version = words.next().and_then(|word| word.parse().ok()).unwrap_or(NEWEST);
        if !(1..=NEWEST).contains(&version) {
            return Err(format!("the checkpoint has version {version}, and this Tupik reads up to version {NEWEST}"));
        }
        if head != first_line(version, body) {
            return Err("the checkpoint is damaged: its checksum does not match".into());
        }
        let body: Body = serde_json::from_slice(body).map_err(|error| format!("the checkpoint is damaged: {error}"))?;
        if body.instance.costs != self.owner.costs {
            return Err("the checkpoint is of another instance: the costs or the allowed links differ".into());
        }
        if body.instance != self.owner {
            let what = if body.instance.forced == self.owner.forced { "limits on the count" } else { "forced sites" };
            return Err(format!("the checkpoint was made under other restrictions: the {what} differ"));
        }
        let subtree =
            |(text, bound, depth): (String, _, _)| Subtree { sites: Sites::spelled(&text), bound, depth, name: 0 };
        let mut subtrees: Vec<Subtree> = body.prefixes.into_iter().map(subtree).collect();
        for (prefix, client, cost) in body.leashes {
            let subtree = subtrees.get_mut(prefix).ok_or("the checkpoint is damaged: a leash has no prefix")?;
            subtree.sites.leashes.push((Client::new(client), cost));
        }
        for (prefix, least, most) in body.counts {
            let subtree = subtrees.get_mut(prefix).ok_or("the checkpoint is damaged: a count has no prefix")?;
            subtree.sites.counts = Counts { least, most };
        }
        if let Some(StoredProof { names, .. }) = &body.proof {
            if names.len() != subtrees.len() {
                return Err("the checkpoint is damaged: its proof does not name every prefix".into());
            }
            subtrees.iter_mut().zip(names).for_each(|(subtree, &name)| subtree.name = name);
        }
        let checkpoint = Checkpoint {
            top: body.top,
            plans: body.plans.iter().map(|text| Sites::spelled(text).open).collect(),
            subtrees,
            regional: body.root.map(|root| Arc::new(root.into())),
            floor: body.floor.unwrap_or(Total::MAX),
            nodes: body.nodes,
            next_name: body.proof.as_ref().map(|proof| proof.next_name),
        };
        Ok((checkpoint, body.proof.map(|proof| proof.evidence).unwrap_or_default()))
    }

    /// Replaces the file. If that fails, or the evidence has, the last one stays whole and `unsaved` holds the failure.
    #[doc(hidden)]
    pub fn save(
        &self,
        checkpoint: &Checkpoint,
        evidence: Result<Evidence, WriteError>,
        unsaved: &mut Option<WriteError>,
    ) {
        let failed_before = unsaved.is_some();
        *unsaved = evidence.and_then(|evidence| self.write(checkpoint, evidence)).err();
        if let Some(error) = unsaved.as_ref().filter(|_| !failed_before) {
            log::warn!("{error}; the last checkpoint is kept");
        }
    }

    fn write(&self, checkpoint: &Checkpoint, evidence: Evidence) -> Result<(), WriteError> {
        let next_name = checkpoint.next_name.filter(|_| evidence.kinds() != Kinds::default());
        let names = checkpoint.subtrees.iter().map(|tree| tree.name).collect();
        let spell = |sites: &Sites| sites.spelling(self.owner.forced.len());
        let leashes = checkpoint.subtrees.iter().enumerate().flat_map(|(prefix, tree)| {
            tree.sites.leashes.iter().map(move |&(client, cost)| (prefix, client.index(), cost))
        });
        let counts = checkpoint.subtrees.iter().map(|tree| tree.sites.counts).enumerate();
        let counts =
            counts.filter(|entry| entry.1 != Counts::ANY).map(|(prefix, counts)| (prefix, counts.least, counts.most));
        let body = Body {
            instance: self.owner.clone(),
            top: checkpoint.top,
            nodes: checkpoint.nodes,
            floor: Some(checkpoint.floor).filter(|&floor| floor != Total::MAX),
            plans: checkpoint.plans.iter().map(|open| spell(&Sites::new(open.clone(), Vec::new()))).collect(),
            prefixes: checkpoint.subtrees.iter().map(|tree| (spell(&tree.sites), tree.bound, tree.depth)).collect(),
            leashes: leashes.collect(),
            counts: counts.collect(),
            root: checkpoint.regional.as_deref().map(StoredRoot::from),
            proof: next_name.map(|next_name| StoredProof { evidence, names, next_name }),
        };
        let is_plain = body.leashes.is_empty() && body.counts.is_empty();
        let version = if is_plain && body.root.is_none() && body.proof.is_none() { 1 } else { NEWEST };
        self.destination.write(|out| {
            let body = serde_json::to_string(&body)? + "\n";
            write!(out, "{}{body}", first_line(version, body.as_bytes()))
        })
    }
}

fn first_line(version: u32, body: &[u8]) -> String {
    format!("{NAME} {version} {}\n", hex(&Sha256::digest(body)))
}

/// The whole file if it begins as a checkpoint does, and otherwise just its beginning.
fn read_if_checkpoint(path: &Path) -> io::Result<Vec<u8>> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    (&mut file).take(NAME.len() as u64).read_to_end(&mut bytes)?;
    if bytes == NAME.as_bytes() {
        file.read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}
