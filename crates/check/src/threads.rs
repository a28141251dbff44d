//! Checking frames on many threads.
//!
//! Nearly all the work is in pricing duals, and a frame needs nothing from the others for that. So any thread may check
//! any frame. Their records then reach the ledger in the order of the certificate, and the first fault in that order is
//! the one that is reported.

use std::collections::VecDeque;
use std::io::Read;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, Scope};

use crate::claim::CheckedClaim;
use crate::encoding::{Decoder, LEFT_OVER};
use crate::frames::{FrameReader, NextFrame};
use crate::ledger::ProofLedger;
use crate::pricing::Pricer;
use crate::record::{ProofRecord, WaitingNodes};
use crate::rejection::{CUT_SHORT, Rejection, Result, require};
use crate::terms::{Terms, checking_thread};

/// So many frames, and so many bytes, may be under way for each thread: fewer idle threads, against memory.
const FRAMES_AHEAD: usize = 32;
const BYTES_AHEAD: usize = 4 << 20;
const MOST_THREADS: usize = 256;

/// Is told of each checkpoint, with the ledger of all before it, or with `None` if the proof has failed by then.
pub(crate) type OnCheckpoint<'a> = &'a dyn Fn(Option<&ProofLedger>);

/// The records of a frame, each with the offset of its end.
type FrameRecords = Result<Vec<(ProofRecord, u64)>>;

/// A frame for a helper thread to check.
struct FrameTask {
    bytes: Vec<u8>,
    offset: u64,
    reply: Sender<FrameRecords>,
}

/// Checks the frames up to the end of the certificate, or up to its first fault.
pub(crate) fn check_frames(
    pricer: Pricer,
    terms: Terms,
    ledger: ProofLedger,
    frames: &mut FrameReader,
    on_checkpoint: OnCheckpoint,
) -> Result<CheckedClaim> {
    let (tasks, shared_tasks) = mpsc::channel();
    let shared_tasks = &Mutex::new(shared_tasks);
    let mut queue = FrameQueue { pending: VecDeque::new(), bytes: 0, ledger, checked: None };
    let read = thread::scope(|scope| {
        let mut helpers = Helpers { scope, pricer, terms, tasks, shared_tasks, count: 0 };
        check_each_frame(&mut helpers, &mut queue, frames, on_checkpoint)
    });
    match (read, queue.checked) {
        (Ok(()), Some(checked)) => Ok(checked),
        (Ok(()), None) => Err(frames.input.reject(CUT_SHORT)),
        (Err(fault), Some(_)) => Err(Rejection::new(LEFT_OVER).at(fault.offset)),
        (Err(fault), None) => Err(fault),
    }
}

fn check_each_frame(
    helpers: &mut Helpers,
    queue: &mut FrameQueue,
    frames: &mut FrameReader,
    on_checkpoint: OnCheckpoint,
) -> Result<()> {
    loop {
        match frames.next() {
            Ok(NextFrame::Whole { bytes, offset }) => {
                let reply = queue.add(bytes.len());
                helpers.check(FrameTask { bytes, offset, reply });
                queue.enter_until(FRAMES_AHEAD * helpers.count, BYTES_AHEAD * helpers.count)?;
            }
            Ok(NextFrame::Long { bytes, offset }) => {
                let records = check_frame(&mut helpers.pricer, helpers.terms, bytes.chain(&mut *frames), offset);
                drop(queue.add(0).send(records));
                queue.enter_all()?;
            }
            Ok(NextFrame::Checkpoint) => {
                let entered = queue.enter_all();
                on_checkpoint(entered.is_ok().then_some(&queue.ledger));
                entered?;
            }
            Ok(NextFrame::End) => return queue.enter_all(),
            Err(fault) => return queue.enter_all().and(Err(fault)),
        }
    }
}

fn check_frame(pricer: &mut Pricer, terms: Terms, mut frame: impl Read, offset: u64) -> FrameRecords {
    let (input, mut records) = (&mut Decoder::new(&mut frame, offset), Vec::new());
    while !input.is_at_end()? {
        records.push((ProofRecord::read(pricer, terms, &WaitingNodes::default(), input)?, input.offset()));
    }
    Ok(records)
}

/// The threads that check frames beside the one that reads. They end when this is dropped.
struct Helpers<'scope, 'env> {
    scope: &'scope Scope<'scope, 'env>,
    /// The reading thread's own. Each helper begins with a clone.
    pricer: Pricer<'env>,
    terms: Terms,
    tasks: Sender<FrameTask>,
    shared_tasks: &'env Mutex<Receiver<FrameTask>>,
    count: usize,
}

impl Helpers<'_, '_> {
    /// Has a frame checked: by a helper, or on this thread if there is none.
    fn check(&mut self, task: FrameTask) {
        if self.terms.threads > 1 && self.count < self.terms.threads.min(MOST_THREADS) {
            self.start_another();
        }
        if self.count > 0 {
            drop(self.tasks.send(task));
        } else {
            task.run(&mut self.pricer, self.terms);
        }
    }

    fn start_another(&mut self) {
        let (mut pricer, terms, tasks) = (self.pricer.clone(), self.terms, self.shared_tasks);
        let next = move || tasks.lock().unwrap_or_else(PoisonError::into_inner).recv().ok();
        let started = checking_thread().spawn_scoped(self.scope, move || {
            while let Some(task) = next() {
                task.run(&mut pricer, terms);
            }
        });
        self.count += usize::from(started.is_ok());
    }
}

impl FrameTask {
    fn run(self, pricer: &mut Pricer, terms: Terms) {
        // After a fault in an earlier frame, nobody waits for the reply.
        drop(self.reply.send(check_frame(pricer, terms, &self.bytes[..], self.offset)));
    }
}

/// The frames that are under way, and the ledger that their records go to.
struct FrameQueue<'a> {
    /// Oldest first, each with its length.
    pending: VecDeque<(Receiver<FrameRecords>, usize)>,
    bytes: usize,
    ledger: ProofLedger<'a>,
    checked: Option<CheckedClaim>,
}

impl FrameQueue<'_> {
    /// Adds a frame of this length. Returns where its records go.
    fn add(&mut self, length: usize) -> Sender<FrameRecords> {
        let (reply, records) = mpsc::channel();
        self.bytes += length;
        self.pending.push_back((records, length));
        reply
    }

    fn enter_all(&mut self) -> Result<()> {
        self.enter_until(0, 0)
    }

    /// Waits for the oldest frames and enters their records, until at most so many frames and bytes are left.
    fn enter_until(&mut self, frames: usize, bytes: usize) -> Result<()> {
        while (self.pending.len() > frames || self.bytes > bytes)
            && let Some((records, length)) = self.pending.pop_front()
        {
            self.bytes -= length;
            let records = records.recv().map_err(|_| Rejection::new("a thread of the checker has failed"))?;
            for (record, offset) in records? {
                self.enter(record).map_err(|fault| fault.at(offset))?;
            }
        }
        Ok(())
    }

    fn enter(&mut self, record: ProofRecord) -> Result<()> {
        require(self.checked.is_none(), || LEFT_OVER.into())?;
        self.checked = self.ledger.enter(record)?;
        Ok(())
    }
}
