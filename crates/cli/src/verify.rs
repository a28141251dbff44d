//! Checking a certificate, with code that shares no logic with the search.

use std::io::Read;

use check::Verified;
use job::Checking;
use model::Instance;
use questions::Question;

use crate::error::Error;

/// Reads a certificate to its end, and says which question it answers and what it proves about the instance.
///
/// A certificate may add restrictions to the instance's: look at [`Verified::restrictions`].
pub fn verify(instance: &Instance, certificate: impl Read) -> Result<Verified, Error> {
    Verify::new(instance).certificate(certificate)
}

/// As [`verify`], with settings.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Verify<'a> {
    instance: &'a Instance,
    checking: Checking,
}

impl<'a> Verify<'a> {
    /// Checks on all cores, whichever question a certificate answers.
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, checking: Checking::default() }
    }

    /// Rejects a certificate that answers another question.
    pub fn question(mut self, question: Question) -> Self {
        self.checking.asked = Some(question);
        self
    }

    /// Checks on so many threads. The result is the same.
    pub fn threads(mut self, threads: usize) -> Self {
        self.checking.threads = Some(threads);
        self
    }

    /// Checks slowly and with less to trust: on one thread, with no vectors, tables or index, from single costs alone.
    pub fn plain(mut self, is_plain: bool) -> Self {
        self.checking.is_plain = is_plain;
        self
    }

    /// Reads a certificate to its end, and says what it proves.
    pub fn certificate(self, certificate: impl Read) -> Result<Verified, Error> {
        self.checking.check(self.instance, certificate).map_err(Error::of_job)?.map_err(Error::Rejected)
    }
}
