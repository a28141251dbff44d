//! The steps of a search, and how a certificate spells them (`docs/certificates.md`).
//!
//! The search tells a [`Listener`] what it does, and never asks it anything about that. The checker
//! shares no code with this file.

use bound::engine::{Branch, Duals, Part, Sites, Values};
use model::{Client, Instance, Plan, Site, Total};

use super::halt::Halt;
use super::proof::{NodeName, Script, Sink};
use super::regional::{Finding, Regional};
use crate::outcome::Status;

const MAGIC: &[u8] = b"tupik-certificate\n";
const VERSION: u8 = 2;

/// Why a node ends, as the byte that says so.
#[derive(Clone, Copy)]
pub(crate) enum Leaf {
    Pruned = b'X' as isize,
    Plan = b'P' as isize,
    Empty = b'E' as isize,
}

/// What a search does.
#[derive(Clone, Copy)]
pub(crate) enum Step<'s> {
    /// It is about this instance.
    Header(&'s Instance),
    /// It takes up a node that waited.
    Began(NodeName),
    Bounded(Option<Duals<'s>>),
    /// The sites before some are fixed by their slacks or closed as useless, and after.
    Fixing(&'s Sites),
    Fixed(&'s Sites),
    ClosedUseless(&'s Sites),
    /// It found independent parts under this cutoff. For each with clients, it then says whether its proof follows.
    Parted(Total, &'s [Part]),
    Proving(bool),
    Branched(Branch, &'s Sites),
    /// Regions may be cut from the root as it now is.
    Kept,
    /// They were, and these are their findings.
    Divided(&'s Regional),
    Ended(Leaf),
    /// Its plan, and its lower bound unless no plan can exist.
    Claimed(Option<&'s Plan>, Option<Total>),
}

/// One thread's ear for steps. By default it is deaf.
#[derive(Default)]
pub(crate) struct Listener<'a> {
    /// A failure to write halts the search.
    output: Option<(Script<'a>, &'a Halt)>,
    /// The free sites and the number of open ones, as of the last [`Step::Fixing`].
    before: (Vec<Site>, usize),
}

impl<'a> Listener<'a> {
    pub(crate) fn new(sink: Option<&'a dyn Sink>, halt: &'a Halt) -> Self {
        Self { output: sink.map(|sink| (Script::new(sink), halt)), ..Self::default() }
    }

    #[inline]
    pub(crate) fn hear(&mut self, step: Step) {
        if let Some((script, _)) = &mut self.output {
            write(script, &mut self.before, step);
        }
    }

    /// Sends the steps out, and leaves so many nodes for later. Returns the name of the first.
    pub(crate) fn end_section(&mut self, deferred: usize) -> NodeName {
        let Some((script, halt)) = &mut self.output else { return 0 };
        (0..deferred).for_each(|_| script.tag(b'L'));
        script.commit(deferred).unwrap_or_else(|| {
            halt.request(Status::Interrupted);
            0
        })
    }

    /// Whether a task that has searched so many nodes should end its section.
    #[inline]
    pub(crate) fn is_long(&self, nodes: u64) -> bool {
        self.output.as_ref().is_some_and(|(script, _)| script.is_long(nodes))
    }

    /// Where the proof of a subproblem goes, if anywhere.
    pub(crate) fn script(&mut self) -> Option<&mut Script<'a>> {
        self.output.as_mut().map(|(script, _)| script)
    }
}

fn write(script: &mut Script, before: &mut (Vec<Site>, usize), step: Step) {
    match step {
        Step::Header(instance) => header(script, instance),
        Step::Began(name) => {
            script.tag(b'S');
            script.unsigned(name.into());
        }
        Step::Bounded(found) => found.into_iter().for_each(|found| duals(script, found)),
        Step::Fixing(sites) => {
            before.0.clone_from(&sites.free);
            before.1 = sites.open.len();
        }
        Step::Fixed(sites) | Step::ClosedUseless(sites) if sites.free.len() == before.0.len() => {}
        Step::Fixed(sites) => {
            let mut opened = sites.open[before.1..].to_vec();
            opened.sort_unstable();
            script.tag(b'F');
            script.sites(closed(&mut before.0, &sites.free, &opened));
            script.sites(&opened);
        }
        Step::ClosedUseless(sites) => {
            script.tag(b'U');
            script.sites(closed(&mut before.0, &sites.free, &[]));
        }
        Step::Parted(cutoff, parts) => {
            script.tag(b'I');
            script.signed(cutoff);
            script.unsigned(parts.len() as u128);
            for part in parts {
                script.sites(&part.sites);
                script.positions(part.clients.iter().copied().map(Client::index));
            }
        }
        Step::Proving(follows) => script.unsigned(follows.into()),
        Step::Branched(Branch::Site(place), sites) => {
            script.tag(b'B');
            script.unsigned(sites.free[place].index() as u128);
        }
        Step::Branched(Branch::Leash(client, cost), _) => {
            script.tag(b'N');
            script.unsigned(client.index() as u128);
            script.signed(cost);
        }
        Step::Kept => script.tag(b'K'),
        Step::Divided(state) => regions(script, state),
        Step::Ended(leaf) => script.tag(leaf as u8),
        Step::Claimed(plan, bound) => {
            script.tag(b'C');
            script.sites(plan.map_or(&[][..], Plan::open));
            script.signed(plan.map_or(0, Plan::cost));
            script.unsigned(bound.is_some().into());
            script.signed(bound.unwrap_or(0));
        }
    }
}

fn header(script: &mut Script, instance: &Instance) {
    MAGIC.iter().chain(&[VERSION]).for_each(|&byte| script.tag(byte));
    script.unsigned(instance.site_count() as u128);
    script.unsigned(instance.client_count() as u128);
    script.signed(instance.unit().decimals());
    let restrictions = instance.restrictions();
    script.sites(&restrictions.open);
    script.sites(&restrictions.closed);
    for limit in [restrictions.min_sites, restrictions.max_sites] {
        script.unsigned(limit.map_or(0, |limit| limit as u128 + 1));
    }
}

fn duals(script: &mut Script, duals: Duals) {
    script.tag(if matches!(duals.values, Values::Short(_)) { b'd' } else { b'D' });
    script.signed(duals.shift);
    duals.prices.into_iter().for_each(|price| script.signed(price));
    match duals.values {
        Values::Short(values) => script.shorts(values),
        Values::Wide(values) => values.iter().for_each(|&value| script.unsigned(value as u128)),
    }
}

fn regions(script: &mut Script, state: &Regional) {
    script.tag(b'R');
    script.signed(state.price);
    state.duals.iter().for_each(|&dual| script.signed(dual));
    script.unsigned(state.regions.len() as u128);
    for region in &state.regions {
        script.sites(&region.sites);
        script.positions(region.clients.iter().copied().map(Client::index));
        region.outside.iter().for_each(|&outside| script.signed(outside));
    }
    for region in &state.regions {
        // A search that a later one has outdone at every count is left out.
        let is_needed = |&(k, finding): &(usize, &Finding)| {
            let outdoes = |later: &Finding| {
                later.bound >= finding.bound && later.covers(finding.counts.0) && later.covers(finding.counts.1)
            };
            !region.findings[k + 1..].iter().any(outdoes)
        };
        let needed = region.findings.iter().enumerate().filter(is_needed);
        script.unsigned(needed.clone().count() as u128);
        for (_, finding) in needed {
            script.unsigned(finding.counts.0 as u128);
            script.unsigned(finding.counts.1 as u128);
            finding.proof.iter().for_each(|proof| script.bytes(proof));
        }
    }
}

/// Keeps those of `sites` that are neither `free` nor `opened`. All three are in input order.
fn closed<'s>(sites: &'s mut Vec<Site>, free: &[Site], opened: &[Site]) -> &'s [Site] {
    let (mut kept, mut gone) = (0, 0);
    for place in 0..sites.len() {
        let stays = free.get(kept) == Some(&sites[place]);
        sites[gone] = sites[place];
        (kept, gone) = (kept + usize::from(stays), gone + usize::from(!stays));
    }
    sites.truncate(gone);
    sites.retain(|site| opened.binary_search(site).is_err());
    sites
}
