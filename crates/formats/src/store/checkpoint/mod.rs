//! Checkpoint files, in the format of `docs/formats.md`.

mod body;
mod evidence;
mod owner;
mod question;
mod regions;
mod rules;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::time::Duration;

use bnb::{Checkpoint, Solve};
use model::Instance;
use questions::{Formulation, Question, Snapshot};
use sha2::{Digest, Sha256};

pub(super) use self::body::spelling_length;
use self::body::{Body, NEWEST};
pub use self::evidence::{Binary, Evidence, Kinds};
pub use self::owner::fingerprint;
use self::owner::{Owner, hex};
use self::question::QuestionKey;
pub(super) use self::rules::StoredDecisions;
use super::destination::{Destination, WriteError};
use crate::given::Given;
use crate::text::ReadError;

const NAME: &str = "tupik-checkpoint";

/// The place where the search of one instance is saved.
#[derive(Clone, Debug)]
pub struct CheckpointFile {
    destination: Destination,
    owner: Owner,
    /// The question, unless it is the least cost.
    asked: Option<QuestionKey>,
}

impl CheckpointFile {
    /// Names the file for a solve for the least cost. Nothing is read or written yet.
    pub fn new(destination: Destination, instance: &Instance) -> Self {
        Self::for_question(destination, instance, &Question::default())
    }

    /// As [`new`](Self::new), for any question.
    #[doc(hidden)]
    pub fn for_question(destination: Destination, instance: &Instance, question: &Question) -> Self {
        Self { destination, owner: Owner::new(instance), asked: QuestionKey::new(instance, question) }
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
        let resumed = self.load(Kinds::default())?.and_then(|(snapshot, _)| snapshot.search);
        let save = move |checkpoint: &Checkpoint| {
            let search = Some((Formulation::default(), checkpoint.clone()));
            self.save(&Snapshot { best: None, bound: None, search }, Ok(Evidence::default()), unsaved);
        };
        Ok(solve.given(resumed.map(|(_, checkpoint)| checkpoint), Solve::resume).checkpoints(interval, save))
    }

    /// The saved state, or `None` if there is no file yet. A file that is damaged, or of another
    /// instance, other restrictions, another question or other kinds of proof, is refused.
    #[doc(hidden)]
    pub fn load(&self, kinds: Kinds) -> Result<Option<(Snapshot, Evidence)>, ReadError> {
        let path = self.destination.path();
        let loaded = match read_if_checkpoint(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            Err(error) => Err(error.to_string()),
            Ok(bytes) => self.parse(&bytes, kinds),
        };
        let refuse = |cause| ReadError::new(format!("{cause}; it is left as it is, so move it away to start afresh"));
        loaded.map(Some).map_err(|cause| refuse(cause).in_file(&path.display().to_string()))
    }

    fn parse(&self, bytes: &[u8], kinds: Kinds) -> Result<(Snapshot, Evidence), String> {
        let end_of_head = bytes.iter().position(|&byte| byte == b'\n').map_or(bytes.len(), |end| end + 1);
        let (head, body) = (String::from_utf8_lossy(&bytes[..end_of_head]), &bytes[end_of_head..]);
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
        body.expect(&self.owner, self.asked.as_ref())?;
        let (snapshot, evidence) = body.into_snapshot()?;
        kinds.misfit(evidence.kinds()).map_or(Ok((snapshot, evidence)), Err)
    }

    /// Replaces the file. If that fails, or the evidence has, the last one stays whole and `unsaved` holds the failure.
    #[doc(hidden)]
    pub fn save(&self, snapshot: &Snapshot, evidence: Result<Evidence, WriteError>, unsaved: &mut Option<WriteError>) {
        if self.asked.is_none() && snapshot.search.is_none() {
            // The least cost has no state but that of its search.
            return;
        }
        let failed_before = unsaved.is_some();
        *unsaved = evidence.and_then(|evidence| self.write(snapshot, evidence)).err();
        if let Some(error) = unsaved.as_ref().filter(|_| !failed_before) {
            log::warn!("{error}; the last checkpoint is kept");
        }
    }

    fn write(&self, snapshot: &Snapshot, evidence: Evidence) -> Result<(), WriteError> {
        let body = Body::new(&self.owner, self.asked.as_ref(), snapshot, evidence);
        self.destination.write(|out| {
            let text = serde_json::to_string(&body)? + "\n";
            write!(out, "{}{text}", first_line(body.version(), text.as_bytes()))
        })
    }
}

/// The name of the format, its version, and the checksum of the rest.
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
