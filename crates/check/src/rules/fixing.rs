//! The step that fixes sites and links whose other choice has no plan below a cutoff.

use std::cell::OnceCell;

use model::Total;

use super::decisions::LinkDecision;
use super::payments::Precision;
use super::relaxation::Relaxation;
use super::view::NodeView;
use crate::arithmetic::INFINITE;
use crate::encoding::Decoder;
use crate::network::Network;
use crate::node::ProofNode;
use crate::rejection::{Result, require};

/// What a step `G` says.
pub(super) struct StatedFixing {
    pub(super) cutoff: Total,
    closed: Vec<usize>,
    opened: Vec<usize>,
    links: Vec<LinkDecision>,
}

/// A choice that a fixing rules out.
#[derive(Clone, Copy)]
enum OtherChoice {
    Site { site: usize, is_open: bool },
    Link(LinkDecision),
}

impl StatedFixing {
    pub(super) fn read(network: &Network, input: &mut Decoder) -> Result<Self> {
        let cutoff = input.signed()?;
        let (closed, opened) = (input.positions(network.site_count())?, input.positions(network.site_count())?);
        Ok(Self { cutoff, closed, opened, links: LinkDecision::read_list(network, input)? })
    }

    /// Rejects the fixing unless every plan that it takes from the node costs at least the cutoff.
    ///
    /// `known` is the node's bound. The relaxation is that of the last multipliers, if there are any.
    pub(super) fn justify(&self, view: &NodeView, known: Total, mut relaxation: Option<&mut Relaxation>) -> Result<()> {
        // Plans cost a multiple of the step, so one below the cutoff costs at most this.
        let step = Total::from(view.network.step);
        let dearest = (self.cutoff - 1).div_euclid(step) * step;
        if view.is_contradictory || known > dearest {
            return Ok(());
        }
        let mut bound = |choice, precision| match (&mut relaxation, choice) {
            (None, _) => -INFINITE,
            (Some(priced), OtherChoice::Site { site, is_open }) => priced.bound_if_site(site, is_open, precision),
            (Some(priced), OtherChoice::Link(link)) => priced.bound_if_link(link, precision),
        };
        let only_sites = OnceCell::new();
        for choice in self.other_choices() {
            let is_ruled_out = bound(choice, Precision::Cut) > dearest
                || choice.is_plainly_impossible(view, &only_sites)
                || bound(choice, Precision::Whole) > dearest;
            require(is_ruled_out, || format!("{}, but the other choice is not ruled out", choice.fixing_in_words()))?;
        }
        Ok(())
    }

    fn other_choices(&self) -> impl Iterator<Item = OtherChoice> {
        let if_opened = self.closed.iter().map(|&site| OtherChoice::Site { site, is_open: true });
        let if_closed = self.opened.iter().map(|&site| OtherChoice::Site { site, is_open: false });
        let links =
            self.links.iter().map(|&link| OtherChoice::Link(LinkDecision { is_served: !link.is_served, ..link }));
        if_opened.chain(if_closed).chain(links)
    }

    /// Narrows the node. The sites of both lists must be free.
    pub(super) fn apply(&self, node: &mut ProofNode, input: &Decoder) -> Result<()> {
        node.close(&self.closed, input)?;
        node.open(&self.opened, input)?;
        self.links.iter().try_for_each(|&link| node.decide(link, input))
    }
}

impl OtherChoice {
    /// `only_sites` is filled when it is first needed, with the sites that are some client's last.
    fn is_plainly_impossible(self, view: &NodeView, only_sites: &OnceCell<Vec<bool>>) -> bool {
        match self {
            Self::Site { site, is_open: true } => view.must_close(site),
            Self::Site { site, is_open: false } => {
                view.is_needed(site) || only_sites.get_or_init(|| last_sites_of_clients(view))[site]
            }
            Self::Link(LinkDecision { client, site, is_served: true }) => {
                view.served_at[client] != Some(site) && (!view.can_join(site, client) || view.must_close(site))
            }
            Self::Link(LinkDecision { client, site, is_served: false }) => view.is_only_site_for(site, client),
        }
    }

    /// The fixing that rules this choice out.
    fn fixing_in_words(self) -> String {
        match self {
            Self::Site { site, is_open } => {
                format!("site {} is {}", site + 1, if is_open { "closed" } else { "opened" })
            }
            Self::Link(LinkDecision { client, site, is_served }) => {
                format!(
                    "client {} is {} site {}",
                    client + 1,
                    if is_served { "barred from" } else { "served at" },
                    site + 1
                )
            }
        }
    }
}

/// Per site: whether some client has no other.
fn last_sites_of_clients(view: &NodeView) -> Vec<bool> {
    let mut is_last = vec![false; view.network.site_count()];
    for client in 0..view.network.client_count() {
        let mut sites = view.sites_for(client);
        match (sites.next(), sites.next()) {
            (None, _) => return vec![true; is_last.len()],
            (Some(site), None) => is_last[site] = true,
            (Some(_), Some(_)) => {}
        }
    }
    is_last
}
