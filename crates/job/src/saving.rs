//! A checkpoint file, kept in step with the certificate and with the checker.

use std::sync::mpsc::Receiver;

use formats::{Binary, CheckpointFile, Evidence, Journal, WriteError};
use questions::{Snapshot, Store};

/// Saves each snapshot with the evidence for its work, so that a resumed run ends with one whole proof.
pub(crate) struct FileStore<'a> {
    pub(crate) file: CheckpointFile,
    /// The certificate, if one is kept.
    pub(crate) journal: Option<&'a Journal<'a>>,
    /// The checker, if there is one, comes to each mark a little after the search, and then sends its state.
    pub(crate) checker_states: Option<Receiver<Vec<u8>>>,
    /// The evidence at the last mark. `None` once the checker has rejected the proof, whose work is not to be saved.
    pub(crate) evidence: Option<Evidence>,
    /// The failure of the last save, if it failed.
    pub(crate) unsaved: &'a mut Option<WriteError>,
}

impl Store for FileStore<'_> {
    fn mark(&mut self) {
        let certificate = self.journal.map(Journal::flushed);
        let checker = self.checker_states.as_ref().map(|states| states.recv().map(Binary)).transpose();
        self.evidence = checker.ok().map(|checker| Evidence { certificate, checker });
    }

    fn save(&mut self, snapshot: &Snapshot) {
        let Some(evidence) = self.evidence.clone() else { return };
        let synced = self.journal.map_or(Ok(()), Journal::sync);
        self.file.save(snapshot, synced.map(|()| evidence), self.unsaved);
    }
}
