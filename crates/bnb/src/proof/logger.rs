//! How a certificate spells each step of a search.

use bound::engine::{Branch, Counts, Sites};
use model::{Client, Instance, Plan, Site};

use super::encoder::SectionEncoder;
use super::output::{ProofSink, Section};
use super::packing::{self, DualPacker};
use super::rules;
use super::step::{FinalClaim, Leaf, ProofStep};
use crate::decomposition::{Decomposition, Region, RegionBound};
use crate::options::Options;

const MAGIC: &[u8] = b"tupik-certificate\n";
/// The oldest version that can hold a proof is written: this one, unless the instance has rules.
const VERSION: u8 = 2;
const VERSION_WITH_RULES: u8 = 3;

/// Turns one thread's steps into sections of a certificate. The default ignores them.
#[derive(Default)]
pub(crate) struct ProofLogger<'a>(Option<Box<StepWriter<'a>>>);

/// The state of a logger that writes.
struct StepWriter<'a> {
    instance: &'a Instance,
    /// Whether more than one plan is sought, so that the claim has ranks.
    is_ranking: bool,
    encoder: SectionEncoder<'a>,
    /// The packer of duals, unless they are written as they are.
    packer: Option<DualPacker>,
    /// The free sites at the last [`ProofStep::BeforeFixing`].
    free_before: Vec<Site>,
    /// The number of open sites then.
    open_before: usize,
    /// Room for a bit for each of those free sites.
    marks: Vec<u8>,
}

impl<'a> ProofLogger<'a> {
    /// A logger that writes to `sink`, if there is one.
    pub(super) fn new(sink: Option<&'a dyn ProofSink>, instance: &'a Instance, options: &Options) -> Self {
        let Some(sink) = sink else { return Self::default() };
        Self(Some(Box::new(StepWriter {
            instance,
            is_ranking: options.top > 1,
            encoder: SectionEncoder::new(sink),
            packer: (options.packs_duals && !instance.has_rules()).then(DualPacker::default),
            free_before: Vec::new(),
            open_before: 0,
            marks: Vec::new(),
        })))
    }

    /// Adds a step to the current section.
    #[inline]
    pub(crate) fn log(&mut self, step: ProofStep) {
        if let Some(writer) = &mut self.0 {
            writer.write(step);
        }
    }

    /// Leaves so many nodes for later, and returns the section. It must be committed before the next one.
    #[must_use]
    pub(crate) fn end_section(&mut self, deferred: usize) -> Section {
        let Some(encoder) = self.encoder() else { return Section::default() };
        for _ in 0..deferred {
            encoder.tag(b'L');
        }
        encoder.take()
    }

    /// Whether a task that has searched so many nodes should end its section.
    #[inline]
    pub(crate) fn is_long(&self, nodes: u64) -> bool {
        self.0.as_ref().is_some_and(|writer| writer.encoder.is_long(nodes))
    }

    /// Where the proof of a subproblem goes, if a certificate is being written.
    pub(crate) fn encoder(&mut self) -> Option<&mut SectionEncoder<'a>> {
        self.0.as_mut().map(|writer| &mut writer.encoder)
    }
}

impl StepWriter<'_> {
    fn write(&mut self, step: ProofStep) {
        if let Some(packer) = &mut self.packer {
            match step {
                ProofStep::BeginLemma | ProofStep::BeginNode(..) => packer.begin(),
                ProofStep::Branch(..) | ProofStep::BranchOnCount(_) => packer.branch(),
                ProofStep::EndNode(_) => packer.end_node(),
                _ => {}
            }
        }
        let out = &mut self.encoder;
        match step {
            ProofStep::BeginLemma => out.tag(b'A'),
            ProofStep::BeginNode(name, sites) => {
                out.tag(b'S');
                out.unsigned(name.into());
                write_prefix(out, sites);
                if self.instance.has_rules() {
                    rules::write_prefix(out, sites);
                }
            }
            ProofStep::Restart => out.tag(b'Z'),
            ProofStep::Bound(None, _) => {}
            ProofStep::Bound(Some(duals), sites) => match &mut self.packer {
                Some(packer) => packer.write(out, self.instance, duals, &sites.open),
                None => packing::write_unpacked(out, duals),
            },
            ProofStep::BeforeFixing(sites) => {
                self.free_before.clone_from(&sites.free);
                self.open_before = sites.open.len();
            }
            ProofStep::FixedBySlack(sites) | ProofStep::ClosedUseless(sites)
                if sites.free.len() == self.free_before.len() => {}
            ProofStep::FixedBySlack(sites) => {
                let mut opened = sites.open[self.open_before..].to_vec();
                opened.sort_unstable();
                self.write_closed(b'F', b'f', &sites.free, &opened);
                self.encoder.sites(&opened);
            }
            ProofStep::ClosedUseless(sites) => self.write_closed(b'U', b'u', &sites.free, &[]),
            ProofStep::Parts(cutoff, parts) => {
                out.tag(b'I');
                out.signed(cutoff);
                out.count(parts.len());
                for part in parts {
                    out.sites(&part.sites);
                    out.positions(part.clients.iter().copied().map(Client::index));
                }
            }
            ProofStep::PartProofFollows(follows) => out.unsigned(follows.into()),
            ProofStep::Branch(Branch::Site(place), sites) => {
                out.tag(b'B');
                out.count(sites.free[place].index());
            }
            ProofStep::Branch(Branch::Leash(client, cost), _) => {
                out.tag(b'N');
                out.count(client.index());
                out.signed(cost);
            }
            ProofStep::Branch(Branch::Link(client, site), _) => {
                out.tag(b'J');
                out.count(client.index());
                out.count(site.index());
            }
            ProofStep::BranchOnSet(Sites { limits, .. }) => {
                let limit = &limits[limits.len() - 1];
                out.tag(b'M');
                out.sites(&limit.sites[..]);
                out.count(limit.least);
            }
            ProofStep::Branch(Branch::Cluster(..), _) | ProofStep::EndNode(Leaf::Shown) => {}
            ProofStep::KnapsackBound(duals) => rules::write_duals(out, b'V', duals),
            ProofStep::Ray(duals) => rules::write_duals(out, b'H', duals),
            ProofStep::Prices(prices) => rules::write_prices(out, prices),
            ProofStep::FixedUnderRules(cutoff, fixings) => rules::write_fixings(out, cutoff, fixings),
            ProofStep::WithoutRules(proof) => {
                out.tag(b'Y');
                out.count(proof.len());
                out.bytes(proof);
            }
            ProofStep::BranchOnCount(count) => {
                out.tag(b'K');
                out.count(count);
            }
            ProofStep::Regions(decomposition) => write_regions(out, decomposition),
            ProofStep::EndNode(leaf) => out.tag(leaf as u8),
            ProofStep::Claim(claim) => write_claim(out, self.instance, claim, self.is_ranking),
        }
    }

    /// Writes the sites that were free and are now neither `free` nor `opened`: as a list, or as a bit for each site
    /// that was free if that is shorter.
    fn write_closed(&mut self, list_tag: u8, marks_tag: u8, free: &[Site], opened: &[Site]) {
        let Self { encoder, free_before, marks, .. } = self;
        let mut kept = 0;
        marks.clear();
        marks.extend(free_before.chunks(8).map(|sites| {
            let mut byte = 0;
            for (bit, site) in sites.iter().enumerate() {
                let stays = free.get(kept) == Some(site);
                kept += usize::from(stays);
                byte |= u8::from(!stays) << bit;
            }
            byte
        }));
        for place in opened.iter().filter_map(|site| free_before.binary_search(site).ok()) {
            marks[place / 8] &= !(1 << (place % 8));
        }
        let closed_count = free_before.len() - free.len() - opened.len();
        if marks.len() <= closed_count {
            encoder.tag(marks_tag);
            encoder.bytes(marks);
        } else {
            let is_marked = |place: &usize| marks[place / 8] >> (place % 8) & 1 == 1;
            let closed: Vec<Site> = (0..free_before.len()).filter(is_marked).map(|place| free_before[place]).collect();
            encoder.tag(list_tag);
            encoder.sites(&closed);
        }
    }
}

/// What the certificate of a search for `top` plans begins with.
pub(super) fn header(sink: &dyn ProofSink, instance: &Instance, top: usize) -> Section {
    let mut out = SectionEncoder::unframed(sink);
    out.bytes(&[MAGIC, &[if instance.has_rules() { VERSION_WITH_RULES } else { VERSION }]].concat());
    out.count(instance.site_count());
    out.count(instance.client_count());
    out.signed(instance.unit().decimals());
    let restrictions = instance.restrictions();
    out.sites(&restrictions.open);
    out.sites(&restrictions.closed);
    for limit in [restrictions.min_sites, restrictions.max_sites] {
        out.unsigned(limit.map_or(0, |limit| limit as u128 + 1));
    }
    out.count(top);
    if instance.has_rules() {
        rules::write_header(&mut out, instance);
    }
    out.take()
}

fn write_prefix(out: &mut SectionEncoder, sites: &Sites) {
    let mut open = sites.open.clone();
    open.sort_unstable();
    out.sites(&open);
    out.sites(&sites.free);
    let has_counts = sites.counts != Counts::ANY;
    out.count(2 * sites.leashes.len() + usize::from(has_counts));
    for &(client, cost) in &sites.leashes {
        out.count(client.index());
        out.signed(cost);
    }
    if has_counts {
        out.count(sites.counts.least);
        out.count(sites.counts.most.map_or(0, |most| most + 1));
    }
}

fn write_claim(
    out: &mut SectionEncoder,
    instance: &Instance,
    FinalClaim { plans, bound, ranks }: FinalClaim,
    is_ranking: bool,
) {
    out.tag(b'C');
    out.sites(plans.first().map_or(&[][..], Plan::open));
    if let Some(best) = plans.first() {
        rules::write_flows(out, instance, best);
    }
    out.signed(plans.first().map_or(0, Plan::cost));
    out.unsigned(bound.is_some().into());
    out.signed(bound.unwrap_or(0));
    if is_ranking {
        out.count(ranks);
        out.count(plans.len().saturating_sub(1));
        for plan in plans.iter().skip(1) {
            out.sites(plan.open());
            if instance.capacities().is_some() {
                rules::write_flows(out, instance, plan);
                out.signed(plan.cost());
            }
        }
    }
}

fn write_regions(out: &mut SectionEncoder, decomposition: &Decomposition) {
    let Decomposition { sites, multiplier, duals, regions, .. } = decomposition;
    out.tag(b'R');
    write_prefix(out, sites);
    out.signed(*multiplier);
    for &dual in duals {
        out.signed(dual);
    }
    out.count(regions.len());
    for region in regions {
        out.sites(&region.sites);
        out.positions(region.clients.iter().copied().map(Client::index));
        for &outside in &region.outside {
            out.signed(outside);
        }
    }
    for region in regions {
        let findings = needed_findings(region);
        out.count(findings.len());
        for finding in findings {
            let proof = finding.proof.as_deref().map_or(&[][..], Vec::as_slice);
            out.count(finding.counts.0);
            out.count(finding.counts.1);
            out.count(proof.len());
            out.bytes(proof);
        }
    }
}

/// A region's findings, without those that a later one matches or beats at every count.
fn needed_findings(region: &Region) -> Vec<&RegionBound> {
    let mut needed = Vec::new();
    for (position, finding) in region.findings.iter().enumerate() {
        let (least, most) = finding.counts;
        let replaces = |later: &RegionBound| later.bound >= finding.bound && later.covers(least) && later.covers(most);
        if !region.findings[position + 1..].iter().any(replaces) {
            needed.push(finding);
        }
    }
    needed
}
