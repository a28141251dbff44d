//! What becomes of a search's proof and of its state: a certificate, a check as it goes, and checkpoints of all three.

use std::fs::File;
use std::io::{self, Write};
use std::sync::mpsc;
use std::time::Duration;

use bnb::{Checkpoint, Outcome, Solve, SolveError};
use check::{Checker, Proved};
use formats::{Binary, CheckpointFile, Destination, Evidence, Given, Journal, Kinds, WriteError};
use model::Instance;
use questions::{Answer, Ask, Question, Verified};
use signals::Stream;

use crate::checking::{Out, Searched, all_threads, checked};
use crate::error::{Error, Result};

/// Where a certificate goes.
pub(crate) enum Certificate {
    File(Destination),
    Standard,
}

pub(crate) struct Proving {
    pub(crate) certificate: Option<Certificate>,
    pub(crate) check: bool,
    /// With the time between saves.
    pub(crate) checkpoint: Option<(Destination, Duration)>,
}

impl Proving {
    /// Runs a plain solve. `begin` is called when all is read, and `unsaved` gets the failure of the last checkpoint.
    pub(crate) fn solve(
        &self,
        instance: &Instance,
        solve: Solve,
        begin: &dyn Fn(),
        unsaved: &mut Option<WriteError>,
    ) -> Result<Outcome> {
        let Some((destination, interval)) = &self.checkpoint else {
            begin();
            return self.certified(|file| self.checked_solve(instance, file, &[], |_| (), |out| run(solve, out)));
        };
        let file = CheckpointFile::new(destination.clone(), instance);
        let (resumed, kept) = file.load(Kinds { certificate: self.certificate.is_some(), check: self.check })?.unzip();
        let Evidence { certificate: extent, checker: state } = kept.unwrap_or_default();
        let journal = self.file().map(|destination| Journal::open(destination, extent)).transpose()?;

        // The checker comes to each checkpoint a little after the search, and then tells its state.
        let (tell, states) = mpsc::channel();
        let save = |checkpoint: &Checkpoint| {
            let Ok(checker) = self.check.then(|| states.recv().map(Binary)).transpose() else { return };
            let certificate = journal.as_ref().map(Journal::sync).transpose();
            file.save(checkpoint, certificate.map(|certificate| Evidence { certificate, checker }), unsaved);
        };
        let solve = solve.given(resumed, Solve::resume).checkpoints(*interval, save);
        begin();
        let (state, mut out) = (state.map_or(Vec::new(), |state| state.0), journal.as_ref());
        let out = out.as_mut().map(|out| out as &mut (dyn Write + Send));
        let outcome =
            self.checked_solve(instance, out, &state, move |state| drop(tell.send(state)), |out| run(solve, out));
        let outcome = outcome.map_err(|cause| match self.file() {
            Some(file) => Error::from(file.failure(cause)),
            None => SolveError::Certificate(cause).into(),
        })??;
        journal.as_ref().map(Journal::sync).transpose()?;
        Ok(outcome)
    }

    /// Answers any other question.
    pub(crate) fn answer(&self, instance: &Instance, question: &Question, ask: Ask) -> Result<Answer> {
        let search = |out: Out| match ask.given(out, Ask::certificate).solve() {
            Err(questions::Error::Solve(SolveError::Certificate(cause))) => Err(cause),
            other => Ok(other.map_err(Error::from)),
        };
        let check = |proof| {
            questions::verify_on(all_threads(), instance, Some(question), proof).map_err(|cause| cause.to_string())
        };
        let agree = |found: &Answer, proved: &Verified| {
            (found.objective, found.lower_bound) == (proved.objective, proved.lower_bound)
                && found.plan.as_ref().map(|plan| &plan.open) == proved.open.as_ref()
        };
        self.certified(|file| if self.check { checked(file, search, check, agree) } else { search(file) })
    }

    fn file(&self) -> Option<&Destination> {
        if let Some(Certificate::File(file)) = &self.certificate { Some(file) } else { None }
    }

    /// Runs a search whose certificate is written whole or not at all.
    fn certified<T>(&self, search: impl FnOnce(Out) -> Searched<T>) -> Result<T> {
        let searched = match &self.certificate {
            Some(Certificate::File(file)) => return formats::certify_with(file, |out| search(Some(out)))?,
            Some(Certificate::Standard) => raw_stdout().and_then(|mut out| search(Some(&mut out))),
            None => search(None),
        };
        searched.map_err(SolveError::Certificate)?
    }

    /// If there is a check, it goes on from `state`, and gives `save` its state at each checkpoint.
    fn checked_solve(
        &self,
        instance: &Instance,
        file: Out,
        state: &[u8],
        save: impl Fn(Vec<u8>) + Send,
        search: impl FnOnce(Out) -> Searched<Outcome>,
    ) -> Searched<Outcome> {
        let check = move |proof| {
            let checker = Checker::new(instance).threads(all_threads()).with_state(state, &save);
            checker.check(proof).map_err(|cause| cause.to_string())
        };
        let agree = |found: &Outcome, proved: &Proved| {
            (&found.plans, found.lower_bound) == (&proved.plans, proved.lower_bound)
                && (proved.top == 1 || proved.proved_ranks >= found.proved_ranks)
                && proved.restrictions == *instance.restrictions()
        };
        if self.check { checked(file, search, check, agree) } else { search(file) }
    }
}

fn run(solve: Solve, out: Out) -> Searched<Outcome> {
    match solve.given(out, Solve::certificate).run() {
        Err(SolveError::Certificate(cause)) => Err(cause),
        other => Ok(other.map_err(Error::from)),
    }
}

/// Standard output without its search for line ends, which binary data has no use for.
fn raw_stdout() -> io::Result<impl Write + Send> {
    #[cfg(unix)]
    let owned = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let owned = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    owned.map(File::from).map(Stream)
}
