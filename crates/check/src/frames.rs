//! Checking the frames of a certificate on many threads. Their records reach the ledger in the order of the certificate.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};
use std::thread;

use model::Instance;

use crate::header::Terms;
use crate::ledger::Ledger;
use crate::pricing::Costs;
use crate::record::{self, Record};
use crate::stream::{LEFT_OVER, Stream};
use crate::{Proved, Rejection, Result};

/// A longer frame is checked as it is read, by the thread that reads.
const LONG_BYTES: usize = 8 << 20;
/// So many frames and bytes may be under way for each thread: fewer idle threads, against memory.
const AHEAD: (usize, usize) = (32, 4 << 20);
const MOST_THREADS: usize = 256;

/// The records of a frame, each with the offset of its end.
type Records = Result<Vec<(Record, u64)>>;
/// A frame, its offset, and where its records go.
type Errand = (Vec<u8>, u64, Sender<Records>);

/// The bytes of one frame, which come in pieces that each say their length. A length of 0 ends it.
struct Frame<'s, 'a> {
    stream: &'s mut Stream<'a>,
    left: usize,
}

impl Read for Frame<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // No more than is at hand, so that a fault names the very byte at which the certificate ends.
        let count = buffer.len().min(self.left).min(self.stream.at_hand().max(1));
        self.stream.bytes(&mut buffer[..count]).map_err(io::Error::other)?;
        self.left -= count;
        if count > 0 && self.left == 0 {
            self.left = self.stream.count().map_err(io::Error::other)?;
        }
        Ok(count)
    }
}

fn records(costs: &mut Costs, terms: Terms, mut frame: impl Read, offset: u64) -> Records {
    let (stream, mut records) = (&mut Stream::new(&mut frame, offset), Vec::new());
    while !stream.is_at_end()? {
        records.push((Record::read(costs, terms, None, stream)?, stream.offset()));
    }
    Ok(records)
}

/// The frames that are under way, each with its length, and the ledger that they go to.
struct Queue<'a> {
    frames: VecDeque<(Receiver<Records>, usize)>,
    bytes: usize,
    ledger: Ledger<'a>,
    proved: Option<Proved>,
}

impl Queue<'_> {
    /// Returns where the records of the next frame go.
    fn add(&mut self, length: usize) -> Sender<Records> {
        let (reply, records) = mpsc::channel();
        self.bytes += length;
        self.frames.push_back((records, length));
        reply
    }

    /// Enters the oldest frames, until at most so many frames and bytes are left.
    fn drain(&mut self, frames: usize, bytes: usize) -> Result<()> {
        while self.frames.len() > frames || self.bytes > bytes {
            let Some((records, length)) = self.frames.pop_front() else { break };
            self.bytes -= length;
            let lost = |_| Rejection { cause: "a thread of the checker has failed".into(), offset: 0 };
            for (record, offset) in records.recv().map_err(lost)?? {
                let entered = if self.proved.is_some() { Err(LEFT_OVER.into()) } else { self.ledger.enter(record) };
                self.proved = entered.map_err(|cause| Rejection { cause, offset })?;
            }
        }
        Ok(())
    }
}

/// Checks the frames up to the end of the stream. At an empty one, `mark` sees the ledger of all before it.
pub(crate) fn check(
    instance: &Instance,
    terms: Terms,
    ledger: Ledger,
    stream: &mut Stream,
    mark: &dyn Fn(&Ledger),
) -> Result<Proved> {
    let (mut costs, threads) = (Costs::new(instance, stream)?, terms.threads.min(MOST_THREADS));
    let (errands, shared) = mpsc::channel::<Errand>();
    let shared = &Mutex::new(shared);
    let mut queue = Queue { frames: VecDeque::new(), bytes: 0, ledger, proved: None };
    let read = thread::scope(|scope| {
        // The helpers end when this is dropped.
        let (errands, mut helpers) = (errands, 0);
        loop {
            // The fault that comes first in the certificate is the one to report.
            match next_frame(stream).or_else(|fault| queue.drain(0, 0).and(Err(fault)))? {
                None => return queue.drain(0, 0),
                Some((bytes, ..)) if bytes.is_empty() => queue.drain(0, 0).map(|()| mark(&queue.ledger))?,
                Some((bytes, offset, left)) => {
                    if threads > 1 && helpers < threads {
                        let costs = costs.clone();
                        let helper = record::thread().spawn_scoped(scope, move || help(costs, terms, shared));
                        helpers += usize::from(helper.is_ok());
                    }
                    let reply = queue.add(bytes.len());
                    if helpers > 0 && left == 0 {
                        drop(errands.send((bytes, offset, reply)));
                        queue.drain(AHEAD.0 * helpers, AHEAD.1 * helpers)?;
                    } else {
                        drop(reply.send(records(&mut costs, terms, bytes.chain(Frame { stream, left }), offset)));
                        queue.drain(0, 0)?;
                    }
                }
            }
        }
    });
    match (read, queue.proved) {
        (Ok(()), Some(proved)) => Ok(proved),
        (Ok(()), None) => Err(stream.reject("the certificate is cut short")),
        (Err(fault), Some(_)) => Err(Rejection { cause: LEFT_OVER.into(), ..fault }),
        (Err(fault), None) => Err(fault),
    }
}

/// A frame's bytes, its offset, and what is left of the piece under way if it is long. `None` at the end of the stream.
fn next_frame(stream: &mut Stream) -> Result<Option<(Vec<u8>, u64, usize)>> {
    if stream.is_at_end()? {
        return Ok(None);
    }
    let left = stream.count()?;
    let (offset, mut bytes) = (stream.offset(), Vec::with_capacity(left.min(LONG_BYTES)));
    let mut frame = Frame { stream, left };
    let read = (&mut frame).take(LONG_BYTES as u64).read_to_end(&mut bytes);
    read.map_err(|error| frame.stream.unreadable(error))?;
    Ok(Some((bytes, offset, frame.left)))
}

fn help(mut costs: Costs, terms: Terms, errands: &Mutex<Receiver<Errand>>) {
    let next = || errands.lock().unwrap_or_else(PoisonError::into_inner).recv().ok();
    for (bytes, offset, reply) in std::iter::from_fn(next) {
        drop(reply.send(records(&mut costs, terms, &bytes[..], offset)));
    }
}
