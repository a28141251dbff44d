//! Independent parts: sites that are fixed at a choice which is proved best for their own clients.
//!
//! A plan that serves client j from free site i costs at least the bound for opening i, plus
//! max(0, g_ij − v_j). The link is *live* if that leaves room below the cutoff and no open site serves
//! j as cheaply. If live links join a part's clients to its sites alone, and its sites to its clients
//! alone, then a plan below the cutoff loses nothing by taking the part's best choice.

use model::{Client, Site, Total};

use crate::duals::Duals;
use crate::header::Terms;
use crate::node::{INFINITE, Node};
use crate::pricing::{Costs, Priced};
use crate::stream::Stream;
use crate::{Result, record};

/// Guards against certificates that would exhaust the memory.
const MOST_CELLS: usize = 1 << 25;
const MOST_CUTOFF: Total = 1 << 101;

/// Reads a record of parts and their proofs, and fixes them. Returns the cutoff that it relies on.
pub(crate) fn settle(
    costs: &mut Costs,
    (duals, priced): (&Duals, &Priced),
    node: &mut Node,
    stream: &mut Stream,
    terms: Terms,
) -> Result<Total> {
    let instance = costs.instance;
    let cutoff = stream.signed()?;
    stream.require(cutoff.abs() < MOST_CUTOFF, || "a cutoff is so large that it could overflow".into())?;
    let terms = terms.inner(stream)?;
    let (least, most) = node.open_counts(instance);
    let any_count = node.open.len() >= least && node.open.len() + node.free.len() <= most;
    stream.require(any_count, || "parts are not independent while the count is limited".into())?;

    let mut parts = Vec::new();
    let mut owners = [vec![None; instance.site_count()], vec![None; instance.client_count()]];
    for part in 0..stream.count()? {
        let members = [stream.positions(instance.site_count())?, stream.positions(instance.client_count())?];
        let [sites, clients] = &members;
        let sound = !sites.is_empty() && sites.iter().all(|site| node.free.binary_search(site).is_ok());
        stream.require(sound && sites.len() * clients.len() <= MOST_CELLS, || {
            "a part is empty, not free, or too large".into()
        })?;
        for (members, owners) in members.iter().zip(&mut owners) {
            stream.require(members.iter().all(|&member| owners[member].replace(part).is_none()), || {
                "parts overlap".into()
            })?;
        }
        parts.push(members);
    }

    let mut open: Vec<Site> = node.open.iter().copied().map(Site::new).collect();
    open.sort_unstable();
    // Plans cost a multiple of the step, so one below the cutoff costs at most this.
    let step = Total::from(instance.step());
    let most_points = ((cutoff - 1).div_euclid(step) * step) << priced.shift;
    let gap = node.free.iter().map(|&site| most_points - priced.points_if(site, true)).max().unwrap_or(0);
    for (client, served) in instance.cheapest_links(&open).into_iter().enumerate() {
        let dual = costs.dual(duals, client);
        let end = served.map_or(INFINITE, |link| link.cost.into()).min(priced.cost(dual + gap.max(0)) + 1);
        for link in costs.links.below(client, end) {
            let (site, excess) = (link.site.index(), ((Total::from(link.cost) << priced.shift) - dual).max(0));
            let is_live =
                || node.free.binary_search(&site).is_ok() && priced.points_if(site, true) + excess <= most_points;
            stream.require(owners[0][site] == owners[1][client] || !is_live(), || {
                format!("a part is not independent: client {} may yet use site {}", client + 1, site + 1)
            })?;
        }
    }

    for [sites, clients] in parts {
        let named: Vec<Site> = sites.iter().copied().map(Site::new).collect();
        let chosen: Vec<bool> = if clients.is_empty() {
            named.iter().map(|&site| instance.opening_cost(site) < 0).collect()
        } else if stream.count()? == 0 {
            continue;
        } else {
            let clients: Vec<Client> = clients.into_iter().map(Client::new).collect();
            let proved = record::check(&instance.part(&named, &clients, &open), terms, stream)?;
            let Some(best) = proved.plan.as_ref().filter(|_| proved.is_optimal()) else { continue };
            (0..sites.len()).map(|place| best.open().contains(&Site::new(place))).collect()
        };
        for side in [false, true] {
            let fixed: Vec<usize> =
                sites.iter().zip(&chosen).filter(|entry| *entry.1 == side).map(|entry| *entry.0).collect();
            node.fix(&fixed, side, stream)?;
        }
    }
    Ok(cutoff)
}
