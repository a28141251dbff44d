//! What becomes of a solve's proof and of its state: a certificate, a check as it goes, and checkpoints of all three.

use std::fs::File;
use std::io::{self, Write};
use std::sync::mpsc;
use std::time::Duration;

use bnb::SolveError;
use check::{Checker, Verified};
use formats::report::question_of;
use formats::{Binary, CheckpointFile, Destination, Evidence, Extent, Given, Journal, Kinds, WriteError};
use model::{Amount, Instance};
use questions::{Answer, Pipeline, Question};
use signals::Stream;

use crate::checking::{Out, Searched, all_threads, checked};
use crate::error::{Error, Result};
use crate::saving::FileStore;

/// Where a certificate goes.
pub(crate) enum Certificate {
    File(Destination),
    Standard,
}

/// What is to become of a solve's proof and of its state.
pub(crate) struct Proving {
    pub(crate) certificate: Option<Certificate>,
    /// Whether the checker reads the proof as it is written.
    pub(crate) check: bool,
    /// The checkpoint's file, and the time between saves.
    pub(crate) checkpoint: Option<(Destination, Duration)>,
}

impl Proving {
    /// Answers a question. `begin` is called when all is read, and `unsaved` gets the failure of the last checkpoint.
    pub(crate) fn solve(
        &self,
        instance: &Instance,
        question: &Question,
        pipeline: Pipeline,
        begin: &dyn Fn(),
        unsaved: &mut Option<WriteError>,
    ) -> Result<Answer> {
        let Some((destination, interval)) = &self.checkpoint else {
            begin();
            return self.certified(|file| self.checked_solve(instance, pipeline, file, &[], |_| ()));
        };
        let file = CheckpointFile::for_question(destination.clone(), instance, question);
        let kinds = Kinds { certificate: self.certificate.is_some(), check: self.check };
        let (resumed, kept) = file.load(kinds)?.unzip();
        let extent = kept.as_ref().and_then(|kept| kept.certificate);
        let journal = self.file().map(|destination| Journal::open(destination, extent)).transpose()?;
        let evidence = kept.unwrap_or_else(|| Evidence {
            certificate: kinds.certificate.then(Extent::default),
            checker: kinds.check.then(|| Binary(Vec::new())),
        });
        let checker_state = evidence.checker.clone().map_or(Vec::new(), |state| state.0);

        let (tell, checker_states) = mpsc::channel();
        let checker_states = self.check.then_some(checker_states);
        let store = FileStore { file, journal: journal.as_ref(), checker_states, evidence: Some(evidence), unsaved };
        let pipeline = pipeline.checkpoints(store, *interval, resumed);
        begin();
        let mut out = journal.as_ref();
        let out = out.as_mut().map(|out| out as &mut (dyn Write + Send));
        let answer = self.checked_solve(instance, pipeline, out, &checker_state, move |state| drop(tell.send(state)));
        let answer = answer.map_err(|cause| match self.file() {
            Some(file) => Error::from(file.failure(cause)),
            None => SolveError::Certificate(cause).into(),
        })??;
        journal.as_ref().map(Journal::sync).transpose()?;
        Ok(answer)
    }

    /// The certificate's file, if it has one.
    fn file(&self) -> Option<&Destination> {
        if let Some(Certificate::File(file)) = &self.certificate { Some(file) } else { None }
    }

    /// Runs a search whose certificate is written whole or not at all.
    fn certified(&self, search: impl FnOnce(Out) -> Searched<Answer>) -> Result<Answer> {
        let searched = match &self.certificate {
            Some(Certificate::File(file)) => return formats::certify_with(file, |out| search(Some(out)))?,
            Some(Certificate::Standard) => raw_stdout().and_then(|mut out| search(Some(&mut out))),
            None => search(None),
        };
        searched.map_err(SolveError::Certificate)?
    }

    /// Solves, with the proof going to `file`. If there is a check, it goes on from `state`, and gives `save` its
    /// state at each checkpoint.
    fn checked_solve(
        &self,
        instance: &Instance,
        pipeline: Pipeline,
        file: Out,
        state: &[u8],
        save: impl Fn(Vec<u8>) + Send,
    ) -> Searched<Answer> {
        let search = |out: Out| match pipeline.given(out, Pipeline::certificate).solve() {
            Err(questions::Error::Solve(SolveError::Certificate(cause))) => Err(cause),
            other => Ok(other.map_err(Error::from)),
        };
        if !self.check {
            return search(file);
        }
        let check = move |proof| {
            let checker = Checker::new(instance).threads(all_threads()).with_state(state, &save);
            checker.verify(proof).map_err(|cause| cause.to_string())
        };
        let mut searched = checked(file, search, check, agree);
        if let Ok(Ok(answer)) = &mut searched {
            answer.is_checked = true;
        }
        searched
    }
}

/// Whether the checker has proved just what the answer says.
fn agree(answer: &Answer, proved: &Verified) -> bool {
    // Amounts in different units print alike.
    let text = |amount: Option<Amount>| amount.map(|amount| amount.to_string());
    let found = answer.ranking.iter().map(|plan| (&plan.open, plan.objective.to_string()));
    question_of(proved).essence() == answer.question().essence()
        && proved.restrictions == *answer.instance().restrictions()
        && text(proved.lower_bound) == text(answer.lower_bound)
        && found.eq(proved.ranked.iter().map(|plan| (&plan.open, plan.objective.to_string())))
        && (proved.top == 1 || proved.proved_ranks >= answer.proved_ranks())
}

/// Standard output without its search for line ends, which binary data has no use for.
fn raw_stdout() -> io::Result<impl Write + Send> {
    #[cfg(unix)]
    let owned = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let owned = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    owned.map(File::from).map(Stream)
}
