//! The bound that duals give.
//!
//! For any v, with the slack ρ_i = f_i − Σ_j max(0, v_j − g_ij), a plan S costs at least
//! Σ_j v_j + Σ_{i∈S} ρ_i. For any price t, the plans of a node that open from `least` to `most` free
//! sites therefore cost at least
//!
//! ```text
//! L(t) = Σ_j v_j + Σ_open ρ_i + Σ_free min(0, ρ_i − t) + min(t·least, t·most)
//! ```
//!
//! Those that open a free site i cost max(0, ρ_i − t) more, and those that close it max(0, t − ρ_i).
//! All of it is computed in whole *points*, of which one unit of cost has a power of two.

use model::{Cost, Total};

use crate::arithmetic::INFINITE;
use crate::duals::{ProofDuals, Rises};
use crate::encoding::Decoder;
use crate::links::NearLinks;
use crate::network::{Method, Network};
use crate::node::ProofNode;
use crate::rejection::Result;
use crate::table::{CostTable, rise_in_steps};

/// Duals, prices and costs are below 2^81 points. With at most so many sites × clients, no sum here can overflow.
const MOST_PAIRS: usize = 1 << 44;

/// A price t on each free site that opens, with the bound L(t). Both are in points.
#[derive(Clone, Copy, Default)]
struct PricedBound {
    price: i128,
    bound: i128,
}

/// The slacks that some duals leave at one node, and the bounds that follow from them.
#[derive(Default)]
pub(crate) struct Slacks {
    /// One unit of cost has 2^shift points.
    pub(crate) shift: u32,
    /// Per site, in points. Only those of the node's open and free sites mean anything.
    of_sites: Vec<i128>,
    /// At the price that suits a proof that sites must close, and at the one for sites that must open.
    for_closing: PricedBound,
    for_opening: PricedBound,
}

impl Slacks {
    /// The least whole cost that is at least so many points.
    pub(crate) fn cost(&self, points: i128) -> Total {
        -(-points >> self.shift)
    }

    /// A cost that no plan of the node is below.
    pub(crate) fn bound(&self) -> Total {
        self.cost(self.for_closing.bound.max(self.for_opening.bound))
    }

    /// A bound in points on the node's plans that open this free site.
    #[inline]
    pub(crate) fn points_if_open(&self, site: usize) -> i128 {
        self.for_closing.bound + (self.of_sites[site] - self.for_closing.price).max(0)
    }

    /// A bound in points on the node's plans that close this free site.
    #[inline]
    pub(crate) fn points_if_closed(&self, site: usize) -> i128 {
        self.for_opening.bound + (self.for_opening.price - self.of_sites[site]).max(0)
    }
}

/// The costs of a network, arranged for one thread's pricing of duals and plans.
#[derive(Clone)]
pub(crate) struct Pricer<'a> {
    pub(crate) network: &'a Network,
    pub(crate) links: NearLinks<'a>,
    /// Per client: its cheapest link to a site that the restrictions do not close, or 0. Duals rise from there.
    pub(crate) bases: Vec<Cost>,
    sum_of_bases: Total,
    /// The fast method's tables, each made for the last shift that asked for it. The words never round a cost.
    bytes: Option<CostTable<u8>>,
    words: Option<CostTable<u16>>,
    caps: Option<CostTable<u16>>,
}

impl<'a> Pricer<'a> {
    pub(crate) fn new(network: &'a Network, input: &Decoder) -> Result<Self> {
        let pairs = network.site_count().saturating_mul(network.client_count());
        input.require(pairs <= MOST_PAIRS, || "the instance is so large that sums could overflow".into())?;
        let cheapest = network.cheapest_links(&network.available_sites());
        let bases: Vec<Cost> = cheapest.into_iter().map(|cost| cost.unwrap_or(0)).collect();
        let sum_of_bases = bases.iter().copied().map(Total::from).sum();
        Ok(Self { network, links: NearLinks::new(network), bases, sum_of_bases, bytes: None, words: None, caps: None })
    }

    /// A client's dual, in points.
    pub(crate) fn dual(&self, duals: &ProofDuals, client: usize) -> i128 {
        (i128::from(self.bases[client]) << duals.shift.max(0)) + duals.rise(client)
    }

    /// Lowers each client's rise to its links to these sites, as packed duals ask for.
    pub(crate) fn cap(&mut self, sites: &[usize], shift: i32, rises: &mut [u16]) {
        if self.network.method == Method::Fast
            && let Some(caps) = CostTable::kept(&mut self.caps, self.network, &self.bases, shift, u16::MAX)
        {
            return caps.lower(sites, rises);
        }
        for (client, rise) in rises.iter_mut().enumerate() {
            if let Some(cost) = self.network.cheapest_link(sites, client) {
                *rise = rise_in_steps(cost, self.bases[client], shift).min((*rise).into()) as u16;
            }
        }
    }

    /// Fills `slacks` with what these duals show of the node.
    pub(crate) fn price(&mut self, duals: &ProofDuals, node: &ProofNode, slacks: &mut Slacks) {
        slacks.shift = duals.shift.max(0) as u32;
        slacks.of_sites.resize(self.network.site_count(), 0);
        let is_done = match (&duals.rises, self.network.method) {
            (Rises::Short(rises), Method::Fast) => self.slacks_from_tables(rises, duals.shift, node, slacks).is_some(),
            _ => false,
        };
        if !is_done {
            self.slacks_from_links(duals, node, slacks);
        }

        let sum_of_duals = (self.sum_of_bases << slacks.shift) + duals.sum_of_rises();
        let of_open_sites: i128 = node.open.iter().map(|&site| slacks.of_sites[site]).sum();
        // Any bound holds for a node without plans.
        let (least, most) = node.room(self.network).unwrap_or((0, 0));
        let at = |price: i128| {
            let of_free_sites: i128 = node.free.iter().map(|&site| (slacks.of_sites[site] - price).min(0)).sum();
            let given_back = (price * least as i128).min(price * most as i128);
            PricedBound { price, bound: sum_of_duals + of_open_sites + of_free_sites + given_back }
        };
        let [closing_price, opening_price] = duals.prices;
        let for_closing = at(closing_price);
        let for_opening = if opening_price == closing_price { for_closing } else { at(opening_price) };
        (slacks.for_closing, slacks.for_opening) = (for_closing, for_opening);
    }

    /// Finds the slacks link by link. A client on a leash pays only towards the sites within it.
    fn slacks_from_links(&mut self, duals: &ProofDuals, node: &ProofNode, slacks: &mut Slacks) {
        let (network, shift) = (self.network, slacks.shift);
        for (site, slack) in slacks.of_sites.iter_mut().enumerate() {
            *slack = i128::from(network.opening_cost(site)) << shift;
        }
        let mut ends = vec![INFINITE; network.client_count()];
        for leash in &node.leashes {
            ends[leash.client] = ends[leash.client].min(leash.most + 1);
        }
        for (client, end) in ends.into_iter().enumerate() {
            let dual = self.dual(duals, client);
            for link in self.links.below(client, slacks.cost(dual).min(end)) {
                slacks.of_sites[link.site.index()] -= dual - (i128::from(link.cost) << shift);
            }
        }
    }

    /// Finds the slacks that short duals leave, or returns `None` if no table suits their scale and their size.
    ///
    /// The tables ignore leashes, and below shift 0 the bytes round costs down. Either can only lower the slacks, and
    /// with them every bound.
    fn slacks_from_tables(&mut self, rises: &[u16], shift: i32, node: &ProofNode, slacks: &mut Slacks) -> Option<()> {
        let Self { network, bases, bytes, words, .. } = self;
        let (finer, coarser) = (shift.max(0), (-shift).max(0));
        let all_bits = rises.iter().fold(0, |bits, &rise| bits | rise);
        if coarser >= 16 || coarser as u32 > all_bits.leading_zeros() {
            return None;
        }
        let (slacks, points_per_unit) = (&mut slacks.of_sites[..], 1i64 << finer);
        let slack =
            |site, paid: u64| i128::from(network.opening_cost(site)) * i128::from(points_per_unit) - i128::from(paid);
        // Duals that happen to be small do not displace the bytes of the shift that a search is on.
        let has_words = words.as_ref().is_some_and(|words| words.shift == shift);
        let has_other_bytes = bytes.as_ref().is_some_and(|bytes| bytes.shift != shift);
        if all_bits <= u8::MAX.into() && !(has_words && has_other_bytes) {
            // Plans are priced from the words.
            if words.is_none() {
                CostTable::kept(words, network, bases, finer, u16::MAX)?;
            }
            let table = CostTable::kept(bytes, network, bases, shift, u8::MAX)?;
            let rises = table.row_of(rises.iter().map(|&rise| rise as u8));
            for sites in [&node.open, &node.free] {
                table.for_each_paid(sites, &rises, |site, paid| slacks[site] = slack(site, paid << coarser));
            }
        } else {
            let table = CostTable::kept(words, network, bases, finer, u16::MAX)?;
            let rises = table.row_of(rises.iter().map(|&rise| rise << coarser));
            for sites in [&node.open, &node.free] {
                table.for_each_paid(sites, &rises, |site, paid| slacks[site] = slack(site, paid));
            }
        }
        Some(())
    }

    /// The cost of opening these sites, or [`INFINITE`] if they leave a client unserved.
    pub(crate) fn cost_of_plan(&self, open: &[usize]) -> Total {
        let network = self.network;
        let mut total = network.opening_costs(open);
        if let Some(table) = &self.words
            && let Some(serving) = table.cheapest(open, network.client_count())
        {
            let points: u64 = serving.as_flattened().iter().copied().map(u64::from).sum();
            return total + self.sum_of_bases + Total::from(points >> table.shift);
        }
        for client in 0..network.client_count() {
            let Some(cost) = network.cheapest_link(open, client) else { return INFINITE };
            total += Total::from(cost);
        }
        total
    }

    /// The first of these sites that saves more than it costs when it joins the open ones.
    pub(crate) fn first_useful(&self, open: &[usize], sites: &[usize]) -> Option<usize> {
        if sites.is_empty() {
            return None;
        }
        let network = self.network;
        let opening = |site: usize| Total::from(network.opening_cost(site));
        if let Some(table) = &self.words
            && let Some(serving) = table.cheapest(open, network.client_count())
        {
            let saved_points = |site: usize| i128::from(table.paid_towards(site, &serving));
            return sites.iter().copied().find(|&site| saved_points(site) > opening(site) << table.shift);
        }
        let serving: Vec<_> = (0..network.client_count()).map(|client| network.cheapest_link(open, client)).collect();
        let saving = |site: usize| {
            let mut saving = 0;
            for (client, &now) in serving.iter().enumerate() {
                match (now, network.cost(site, client)) {
                    (_, None) => {}
                    (None, Some(_)) => return INFINITE,
                    (Some(now), Some(then)) => saving += Total::from(now - then).max(0),
                }
            }
            saving
        };
        sites.iter().copied().find(|&site| saving(site) > opening(site))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::listed::ListedLinks;

    #[test]
    fn a_network_whose_sums_could_overflow_is_rejected() {
        let (side, parent) = (1 << 22, model::Instance::from_rows(&[1], &[[1]]).unwrap());
        let mut links = ListedLinks::new(side + 1);
        (0..side).for_each(|_| links.add_client([]));
        let network = Network::given(&parent, Method::Fast).subproblem(&vec![1; side], links);
        let rejection = Pricer::new(&network, &Decoder::new(&mut std::io::empty(), 0)).err().unwrap();
        assert!(rejection.to_string().contains("sums could overflow"));
    }
}
