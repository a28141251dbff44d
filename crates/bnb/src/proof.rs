//! Writing a certificate, in the format of `docs/certificates.md`.
//!
//! Each task notes its steps in a [`Script`] of its own, which goes out as one section when the task
//! ends and before its prefixes reach the frontier. The checker shares no code with this file.

use std::io::{self, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use bound::engine::{Duals, Part, Sites, Values};
use model::{Client, Instance, Plan, Site, Total};

const MAGIC: &[u8] = b"tupik-certificate\n";
const VERSION: u8 = 1;
/// A script that outgrows this takes the output for itself, and streams until its task ends.
const MOST_BYTES: usize = 8 << 20;
/// A task of many small nodes hands back once its script has this much, so that it holds up no other.
const LONG_BYTES: usize = 4 << 20;
const MANY_NODES: u64 = 500;

/// The first byte of each record.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(crate) enum Tag {
    Section = b'S',
    Claim = b'C',
    ShortDuals = b'd',
    WideDuals = b'D',
    Fix = b'F',
    Useless = b'U',
    Parts = b'I',
    Branch = b'B',
    Prune = b'X',
    Plan = b'P',
    Empty = b'E',
    Defer = b'L',
}

/// Nodes that are left for later are numbered in the order of the certificate. The root is 0.
pub(crate) type NodeName = u64;

struct Output<W> {
    writer: W,
    /// A script is in the middle of its section.
    taken: bool,
    next_name: NodeName,
    /// The first failure. Nothing is written after it.
    error: Option<io::Error>,
}

/// The output that the threads of one search share.
pub(crate) struct Proof<W> {
    output: Mutex<Output<W>>,
    released: Condvar,
}

/// A [`Proof`], whatever it writes to.
pub(crate) trait Sink: Sync {
    /// Writes the first bytes of a section, when no other is under way, or more of them.
    fn append(&self, bytes: &[u8], first: bool);

    /// Ends a section with so many deferred nodes. Returns the first one's name, unless writing has failed.
    fn release(&self, deferred: u64) -> Option<NodeName>;
}

impl<W: Write + Send> Proof<W> {
    pub(crate) fn new(writer: W) -> Self {
        Self {
            output: Mutex::new(Output { writer, taken: false, next_name: 1, error: None }),
            released: Condvar::new(),
        }
    }

    fn lock(&self) -> MutexGuard<'_, Output<W>> {
        self.output.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Flushes, and reports the first failure to write.
    pub(crate) fn finish(&self) -> io::Result<()> {
        let mut output = self.lock();
        output.error.take().map_or_else(|| output.writer.flush(), Err)
    }
}

impl<W: Write + Send> Sink for Proof<W> {
    fn append(&self, bytes: &[u8], first: bool) {
        let output = self.released.wait_while(self.lock(), |output| first && output.taken);
        let mut output = output.unwrap_or_else(PoisonError::into_inner);
        output.taken = true;
        if output.error.is_none() {
            output.error = output.writer.write_all(bytes).err();
        }
    }

    fn release(&self, deferred: u64) -> Option<NodeName> {
        let mut output = self.lock();
        output.taken = false;
        output.next_name += deferred;
        self.released.notify_one();
        output.error.is_none().then_some(output.next_name - deferred)
    }
}

/// One thread's records that have not gone out yet.
pub(crate) struct Script<'a> {
    sink: &'a dyn Sink,
    bytes: Vec<u8>,
    /// Some of the section has gone out.
    streaming: bool,
    /// The free sites and the number of open ones, as of the last [`mark`](Self::mark).
    marked: (Vec<Site>, usize),
    lists: [Vec<Site>; 2],
}

impl<'a> Script<'a> {
    pub(crate) fn new(sink: &'a dyn Sink) -> Self {
        Self { sink, bytes: Vec::new(), streaming: false, marked: (Vec::new(), 0), lists: Default::default() }
    }

    #[inline]
    fn unsigned(&mut self, mut value: u128) {
        while value >= 0x80 {
            self.bytes.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.bytes.push(value as u8);
    }

    fn signed(&mut self, value: impl Into<Total>) {
        let value = value.into();
        self.unsigned(((value << 1) ^ (value >> 127)) as u128);
    }

    /// Ascending positions: how many, then each less the one before.
    fn positions(&mut self, positions: impl ExactSizeIterator<Item = usize>) {
        self.unsigned(positions.len() as u128);
        positions.fold(0, |before, position| {
            self.unsigned((position - before) as u128);
            position
        });
    }

    fn sites<'s>(&mut self, sites: impl IntoIterator<Item = &'s Site, IntoIter: ExactSizeIterator>) {
        self.positions(sites.into_iter().map(|site| site.index()));
    }

    #[inline]
    pub(crate) fn tag(&mut self, tag: Tag) {
        self.spill(MOST_BYTES);
        self.bytes.push(tag as u8);
    }

    #[inline]
    fn spill(&mut self, least: usize) {
        if self.bytes.len() >= least {
            self.sink.append(&self.bytes, !self.streaming);
            self.streaming = true;
            self.bytes.clear();
        }
    }

    /// Whether a task that has searched so many nodes should end its section.
    #[inline]
    pub(crate) fn is_long(&self, nodes: u64) -> bool {
        nodes >= MANY_NODES && (self.streaming || self.bytes.len() >= LONG_BYTES)
    }

    /// Sends the records out, after one for each node that is left for later. Returns the name of
    /// the first such node, unless writing has failed.
    pub(crate) fn commit(&mut self, deferred: usize) -> Option<NodeName> {
        (0..deferred).for_each(|_| self.tag(Tag::Defer));
        self.spill(0);
        self.streaming = false;
        self.sink.release(deferred as u64)
    }

    pub(crate) fn header(&mut self, instance: &Instance) {
        self.bytes.extend(MAGIC);
        self.bytes.push(VERSION);
        self.unsigned(instance.site_count() as u128);
        self.unsigned(instance.client_count() as u128);
        self.signed(instance.unit().decimals());
        let restrictions = instance.restrictions();
        self.sites(&restrictions.open);
        self.sites(&restrictions.closed);
        for limit in [restrictions.min_sites, restrictions.max_sites] {
            self.unsigned(limit.map_or(0, |limit| limit as u128 + 1));
        }
    }

    /// The last record: the plan, and the lower bound unless no plan can exist.
    pub(crate) fn claim(&mut self, plan: Option<&Plan>, bound: Option<Total>) {
        self.tag(Tag::Claim);
        self.sites(plan.map_or(&[][..], Plan::open));
        self.signed(plan.map_or(0, Plan::cost));
        self.unsigned(bound.is_some().into());
        self.signed(bound.unwrap_or(0));
    }

    pub(crate) fn section(&mut self, name: NodeName) {
        self.tag(Tag::Section);
        self.unsigned(name.into());
    }

    pub(crate) fn duals(&mut self, duals: Duals) {
        self.tag(if matches!(duals.values, Values::Short(_)) { Tag::ShortDuals } else { Tag::WideDuals });
        self.signed(duals.shift);
        duals.prices.into_iter().for_each(|price| self.signed(price));
        match duals.values {
            Values::Short(values) => {
                let start = self.bytes.len();
                self.bytes.resize(start + 2 * values.len(), 0);
                let pairs = self.bytes[start..].as_chunks_mut().0;
                pairs.iter_mut().zip(values).for_each(|(pair, value)| *pair = value.to_le_bytes());
            }
            Values::Wide(values) => values.iter().for_each(|&value| self.unsigned(value as u128)),
        }
    }

    /// Remembers a prefix, so that [`fixed`](Self::fixed) can tell what has changed.
    pub(crate) fn mark(&mut self, sites: &Sites) {
        self.marked.0.clone_from(&sites.free);
        self.marked.1 = sites.open.len();
    }

    /// Notes the sites closed and opened since the mark, if any, as [`Tag::Fix`] or [`Tag::Useless`].
    pub(crate) fn fixed(&mut self, tag: Tag, sites: &Sites) {
        if sites.free.len() == self.marked.0.len() {
            return;
        }
        let [mut closed, mut opened] = std::mem::take(&mut self.lists);
        opened.clear();
        opened.extend(&sites.open[self.marked.1..]);
        opened.sort_unstable();
        closed.clone_from(&self.marked.0);
        let (mut kept, mut gone) = (0, 0);
        for &site in &self.marked.0 {
            let stays = sites.free.get(kept) == Some(&site);
            closed[gone] = site;
            (kept, gone) = (kept + usize::from(stays), gone + usize::from(!stays));
        }
        closed.truncate(gone);
        if !opened.is_empty() {
            closed.retain(|site| opened.binary_search(site).is_err());
        }
        self.tag(tag);
        self.sites(&closed);
        if matches!(tag, Tag::Fix) {
            self.sites(&opened);
        }
        self.lists = [closed, opened];
    }

    pub(crate) fn branch(&mut self, site: Site) {
        self.tag(Tag::Branch);
        self.unsigned(site.index() as u128);
    }

    /// Announces independent parts. Each with clients must be followed by [`part`](Self::part).
    pub(crate) fn parts(&mut self, cutoff: Total, parts: &[Part]) {
        self.tag(Tag::Parts);
        self.signed(cutoff);
        self.unsigned(parts.len() as u128);
        for part in parts {
            self.sites(&part.sites);
            self.positions(part.clients.iter().copied().map(Client::index));
        }
    }

    /// Says whether the part's own sections and claim follow.
    pub(crate) fn part(&mut self, proved: bool) {
        self.unsigned(proved.into());
    }
}

/// A part's search writes into the script of the task that found the part.
impl Write for Script<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes.extend(bytes);
        self.spill(MOST_BYTES);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A thread that fails in the middle of a section must not hold up the others.
impl Drop for Script<'_> {
    fn drop(&mut self) {
        if self.streaming {
            self.sink.release(0);
        }
    }
}
