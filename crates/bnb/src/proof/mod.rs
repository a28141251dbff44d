//! Proof logging: the certificate that a search writes as it goes (`docs/formats.md`).
//!
//! The search only reports its steps, and never asks anything about them, so it takes the same course with a
//! certificate as without. The checker shares no code with this folder.

pub(crate) mod encoder;
pub(crate) mod logger;
pub(crate) mod output;
mod packing;
mod rules;
pub(crate) mod step;

use model::Instance;

use self::logger::ProofLogger;
use self::output::{NodeName, ProofSink, Section};
use self::step::ProofStep;
use crate::options::Options;
use crate::outcome::Status;
use crate::stop::StopSignal;

/// The certificate of one search. If none is being written, its methods write nothing.
pub(crate) struct Proof<'a> {
    pub(crate) sink: Option<&'a dyn ProofSink>,
    pub(crate) instance: &'a Instance,
    pub(crate) options: &'a Options,
    /// The signal that a failure to write sets.
    pub(crate) stop: &'a StopSignal,
}

impl<'a> Proof<'a> {
    /// Whether a certificate is being written.
    pub(crate) fn is_written(&self) -> bool {
        self.sink.is_some()
    }

    /// A logger for one thread's steps.
    pub(crate) fn logger(&self) -> ProofLogger<'a> {
        ProofLogger::new(self.sink, self.instance, self.options)
    }

    /// Begins the certificate with the instance's size and restrictions.
    pub(crate) fn write_header(&self) {
        if let Some(sink) = self.sink {
            self.write_section(&logger::header(sink, self.instance, self.options.top));
        }
    }

    /// Writes a step that is a section of its own.
    pub(crate) fn write_step(&self, step: ProofStep) {
        let mut logger = self.logger();
        logger.log(step);
        self.write_section(&logger.end_section(0));
    }

    /// Writes a section that names no new node.
    pub(crate) fn write_section(&self, section: &Section) {
        self.commit(section, 0, &mut |_| ());
    }

    /// Writes a section that leaves `deferred` nodes for later, and calls `then` with the name of the first before any
    /// other section or checkpoint. A failure to write stops the search.
    pub(crate) fn commit(&self, section: &Section, deferred: usize, then: &mut dyn FnMut(NodeName)) {
        match self.sink {
            Some(sink) if !section.is_empty() => {
                if !sink.commit(section, deferred, then) {
                    self.stop.request(Status::Interrupted);
                }
            }
            _ => then(0),
        }
    }

    /// Takes a snapshot between two sections, and marks that place. With it comes the name that the next node will get,
    /// if a certificate is being written. `None` if there is no snapshot, or if the certificate cannot be cut now.
    pub(crate) fn cut<T>(&self, snapshot: impl Fn() -> Option<T>) -> Option<(T, Option<NodeName>)> {
        let Some(sink) = self.sink else { return Some((snapshot()?, None)) };
        let mut taken = None;
        let is_marked = sink.mark(&mut |next_name| {
            taken = snapshot().map(|state| (state, Some(next_name)));
            taken.is_some()
        });
        taken.filter(|_| is_marked)
    }

    /// Lets the threads go that wait for the output, when another has failed.
    pub(crate) fn abandon(&self) {
        if let Some(sink) = self.sink {
            sink.abandon();
        }
    }
}
