//! The steps of a search, and how a certificate spells them (`docs/certificates.md`).
//!
//! The search tells a [`Listener`] what it does, and never asks it anything about that. The checker
//! shares no code with this file.

use bound::engine::{Branch, Counts, DualSolution, Part, Sites};
use model::{Client, Instance, Plan, Site, Total};

use super::packing::{self, Packer};
use super::proof::{NodeName, Section, Sink};
use super::regional::{Decomposition, RegionBound};
use super::script::Script;
use crate::options::Options;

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
    /// It narrows the root, by steps that hold whatever else is proved.
    Narrowing,
    /// It takes up a node that waited, as far as the root has left it.
    Began(NodeName, &'s Sites),
    /// It gives up all nodes, and the root waits again.
    Restarted,
    Bounded(Option<DualSolution<'s>>, &'s Sites),
    /// The sites before some are fixed by their slacks or closed as useless, and after.
    Fixing(&'s Sites),
    Fixed(&'s Sites),
    ClosedUseless(&'s Sites),
    /// It found independent parts under this cutoff. For each with clients, it then says whether its proof follows.
    Parted(Total, &'s [Part]),
    Proving(bool),
    Branched(Branch, &'s Sites),
    /// It branches on whether so many sites are open at least.
    Counted(usize),
    /// It has cut the root into regions, and these are their findings.
    Divided(&'s Decomposition),
    Ended(Leaf),
    Claimed(Claim<'s>),
}

/// What a search has shown.
#[derive(Clone, Copy)]
pub(crate) struct Claim<'s> {
    /// Cheapest first.
    pub(crate) plans: &'s [Plan],
    /// `None` if no plan can exist.
    pub(crate) bound: Option<Total>,
    /// No other plan costs less than one of the first so many. With fewer plans than this, there is no other.
    pub(crate) ranks: usize,
}

/// One thread's ear for steps. By default it is deaf.
#[derive(Default)]
pub(crate) struct Listener<'a>(Option<Box<Scribe<'a>>>);

struct Scribe<'a> {
    instance: &'a Instance,
    is_ranking: bool,
    script: Script<'a>,
    packer: Option<Packer>,
    /// The free sites and the number of open ones, as of the last [`Step::Fixing`].
    before: (Vec<Site>, usize),
    /// A bit for each of those free sites.
    marks: Vec<u8>,
}

impl<'a> Listener<'a> {
    pub(crate) fn new(sink: Option<&'a dyn Sink>, instance: &'a Instance, options: &Options) -> Self {
        Self(sink.map(|sink| {
            let (script, packer) = (Script::new(sink), options.packs_duals.then(Packer::default));
            let (is_ranking, before) = (options.top > 1, (Vec::new(), 0));
            Box::new(Scribe { instance, is_ranking, script, packer, before, marks: Vec::new() })
        }))
    }

    #[inline]
    pub(crate) fn hear(&mut self, step: Step) {
        if let Some(scribe) = &mut self.0 {
            scribe.write(step);
        }
    }

    /// Leaves so many nodes for later. Returns the steps, which the search must take next.
    #[must_use]
    pub(crate) fn end_section(&mut self, deferred: usize) -> Section {
        let Some(script) = self.script() else { return Section::default() };
        (0..deferred).for_each(|_| script.tag(b'L'));
        script.take()
    }

    /// Whether a task that has searched so many nodes should end its section.
    #[inline]
    pub(crate) fn is_long(&self, nodes: u64) -> bool {
        self.0.as_ref().is_some_and(|scribe| scribe.script.is_long(nodes))
    }

    /// Where the proof of a subproblem goes, if anywhere.
    pub(crate) fn script(&mut self) -> Option<&mut Script<'a>> {
        self.0.as_mut().map(|scribe| &mut scribe.script)
    }
}

impl Scribe<'_> {
    fn write(&mut self, step: Step) {
        let script = &mut self.script;
        match (&mut self.packer, step) {
            (Some(packer), Step::Narrowing | Step::Began(..)) => packer.begin(),
            (Some(packer), Step::Branched(..) | Step::Counted(_)) => packer.branch(),
            (Some(packer), Step::Ended(_)) => packer.end_node(),
            _ => {}
        }
        match step {
            Step::Narrowing => script.tag(b'A'),
            Step::Began(name, sites) => {
                script.tag(b'S');
                script.unsigned(name.into());
                node(script, sites);
            }
            Step::Restarted => script.tag(b'Z'),
            Step::Bounded(None, _) => {}
            Step::Bounded(Some(duals), sites) => match &mut self.packer {
                Some(packer) => packer.write(script, self.instance, duals, &sites.open),
                None => packing::write_plainly(script, duals),
            },
            Step::Fixing(sites) => {
                self.before.0.clone_from(&sites.free);
                self.before.1 = sites.open.len();
            }
            Step::Fixed(sites) | Step::ClosedUseless(sites) if sites.free.len() == self.before.0.len() => {}
            Step::Fixed(sites) => {
                let mut opened = sites.open[self.before.1..].to_vec();
                opened.sort_unstable();
                self.write_closed(*b"Ff", &sites.free, &opened);
                self.script.sites(&opened);
            }
            Step::ClosedUseless(sites) => self.write_closed(*b"Uu", &sites.free, &[]),
            Step::Parted(cutoff, parts) => {
                script.tag(b'I');
                script.signed(cutoff);
                script.count(parts.len());
                for part in parts {
                    script.sites(&part.sites);
                    script.positions(part.clients.iter().copied().map(Client::index));
                }
            }
            Step::Proving(follows) => script.unsigned(follows.into()),
            Step::Branched(Branch::Site(place), sites) => {
                script.tag(b'B');
                script.count(sites.free[place].index());
            }
            Step::Branched(Branch::Leash(client, cost), _) => {
                script.tag(b'N');
                script.count(client.index());
                script.signed(cost);
            }
            Step::Counted(count) => {
                script.tag(b'K');
                script.count(count);
            }
            Step::Divided(state) => regions(script, state),
            Step::Ended(leaf) => script.tag(leaf as u8),
            Step::Claimed(claimed) => claim(script, claimed, self.is_ranking),
        }
    }

    /// Writes the sites that were free and are neither `free` nor `opened`: under the first tag as a list, or under the
    /// second as marks if those are shorter.
    fn write_closed(&mut self, tags: [u8; 2], free: &[Site], opened: &[Site]) {
        let (before, marks, mut kept) = (&self.before.0, &mut self.marks, 0);
        marks.clear();
        marks.extend(before.chunks(8).map(|sites| {
            let mut byte = 0;
            for (bit, site) in sites.iter().enumerate() {
                let stays = free.get(kept) == Some(site);
                (kept, byte) = (kept + usize::from(stays), byte | u8::from(!stays) << bit);
            }
            byte
        }));
        for place in opened.iter().filter_map(|site| before.binary_search(site).ok()) {
            marks[place / 8] &= !(1 << (place % 8));
        }
        if marks.len() <= before.len() - free.len() - opened.len() {
            self.script.tag(tags[1]);
            self.script.bytes(marks);
        } else {
            let is_marked = |place: &usize| marks[place / 8] >> (place % 8) & 1 == 1;
            let closed: Vec<Site> = (0..before.len()).filter(is_marked).map(|place| before[place]).collect();
            self.script.tag(tags[0]);
            self.script.sites(&closed);
        }
    }
}

/// What the certificate of a search for so many plans begins with.
pub(super) fn header(sink: &dyn Sink, instance: &Instance, top: usize) -> Section {
    let mut script = Script::unframed(sink);
    script.bytes(&[MAGIC, &[VERSION]].concat());
    script.count(instance.site_count());
    script.count(instance.client_count());
    script.signed(instance.unit().decimals());
    let restrictions = instance.restrictions();
    script.sites(&restrictions.open);
    script.sites(&restrictions.closed);
    for limit in [restrictions.min_sites, restrictions.max_sites] {
        script.unsigned(limit.map_or(0, |limit| limit as u128 + 1));
    }
    script.count(top);
    script.take()
}

fn node(script: &mut Script, sites: &Sites) {
    let mut open = sites.open.clone();
    open.sort_unstable();
    script.sites(&open);
    script.sites(&sites.free);
    let has_counts = sites.counts != Counts::ANY;
    script.count(2 * sites.leashes.len() + usize::from(has_counts));
    for &(client, cost) in &sites.leashes {
        script.count(client.index());
        script.signed(cost);
    }
    if has_counts {
        script.count(sites.counts.least);
        script.count(sites.counts.most.map_or(0, |most| most + 1));
    }
}

fn claim(script: &mut Script, Claim { plans, bound, ranks }: Claim, is_ranking: bool) {
    script.tag(b'C');
    script.sites(plans.first().map_or(&[][..], Plan::open));
    script.signed(plans.first().map_or(0, Plan::cost));
    script.unsigned(bound.is_some().into());
    script.signed(bound.unwrap_or(0));
    if is_ranking {
        script.count(ranks);
        script.count(plans.len().saturating_sub(1));
        plans.iter().skip(1).for_each(|plan| script.sites(plan.open()));
    }
}

fn regions(script: &mut Script, state: &Decomposition) {
    script.tag(b'R');
    node(script, &state.sites);
    script.signed(state.multiplier);
    state.duals.iter().for_each(|&dual| script.signed(dual));
    script.count(state.regions.len());
    for region in &state.regions {
        script.sites(&region.sites);
        script.positions(region.clients.iter().copied().map(Client::index));
        region.outside.iter().for_each(|&outside| script.signed(outside));
    }
    for region in &state.regions {
        // A search that a later one has outdone at every count is left out.
        let is_needed = |&(k, finding): &(usize, &RegionBound)| {
            let outdoes = |later: &RegionBound| {
                later.bound >= finding.bound && later.covers(finding.counts.0) && later.covers(finding.counts.1)
            };
            !region.findings[k + 1..].iter().any(outdoes)
        };
        let needed = region.findings.iter().enumerate().filter(is_needed);
        script.count(needed.clone().count());
        for (_, finding) in needed {
            let proof = finding.proof.as_deref().map_or(&[][..], Vec::as_slice);
            [finding.counts.0, finding.counts.1, proof.len()].into_iter().for_each(|count| script.count(count));
            script.bytes(proof);
        }
    }
}
