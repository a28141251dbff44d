//! Both stages of the paper under a limit on the count.
//!
//! A limit acts as a *price* λ on every opening cost: dearer sites, fewer open. The number that stage 2
//! opens falls with about the two-thirds power of their cost, as on an even plane, so a few tries find a
//! price at which it is near the limit. That dead end gives duals to start from, and a first plan.

use model::{Cost, Instance, Site};

use crate::ascent::{Ascent, Halt, ascend};
use crate::drop::drop_sites;
use crate::relaxation::{Sites, Stop};
use crate::sorted::SortedLinks;

/// The most prices tried, and how near the count must come, as a share of it. Tightening corrects the
/// rest, in about the time of another try.
const MOST_TRIES: usize = 4;
const NEAR_ENOUGH: f64 = 0.12;
/// The cost of a site goes with this power of one over the count.
const POWER: f64 = 1.5;
/// A link that is so many times as dear as the one before is no guide to the price.
const LEAP: Cost = 100_000;
/// No sum of a price and two costs overflows.
const MOST_PRICE: f64 = 1e18;

/// The two stages at a price.
#[derive(Clone, Debug)]
pub struct Priced {
    /// Stage 1. Its slacks include the price.
    pub ascent: Ascent,
    /// The sites that stage 2 opens. Their number may break the limits.
    pub plan: Vec<Site>,
}

/// Runs both stages on these sites, which must be those of `sorted` that may open. It gives up once
/// one ascent has taken `most_work`.
pub fn priced_dead_end(
    instance: &Instance,
    sorted: &mut SortedLinks,
    sites: &Sites,
    most_work: u64,
    stop: Stop,
) -> Result<Priced, Halt> {
    let stages = |sorted: &mut SortedLinks, price: f64| {
        let ascent = ascend(instance, sorted, sites, price as Cost, most_work, stop)?;
        let plan = drop_sites(instance, sorted, &ascent, &sites.open, stop);
        Ok(Priced { ascent, plan })
    };
    let opened = |priced: &Priced| priced.plan.len() - sites.open.len();
    let (least, most) = sites.room(instance).into_inner();
    let mut costs: Vec<Cost> = sites.free.iter().map(|&site| instance.opening_cost(site)).collect();
    // Without opening costs, stage 2 opens nearly every site.
    let is_free = costs.iter().all(|&cost| cost <= 0) && 0 < most && 2 * most < costs.len();
    // Where sites are too dear for the least count, stage 1 at their own costs would go far deeper than it need.
    let rebate = if 1 < least && least < costs.len() && !is_free {
        guess(instance, sorted, sites, least, stop)?.min(0.0)
    } else {
        0.0
    };
    let mut last = if is_free || rebate < 0.0 { None } else { Some(stages(sorted, 0.0)?) };
    let count = last.as_ref().map_or(if is_free { costs.len() } else { 0 }, opened);
    let target = count.max(least).min(most);
    if let Some(priced) = last.take_if(|_| count == target || target == 0 || target == costs.len()) {
        return Ok(priced);
    }

    // At this price so many sites are free, and open. Prices scale by their distance from it.
    let origin = -*costs.select_nth_unstable(target - 1).1 as f64;
    let scaled = |price: f64, count: usize| {
        origin + (price - origin) * ((count as f64 + 0.5) / (target as f64 + 0.5)).powf(POWER)
    };
    let (mut low, mut high) = if count > target { (0.0, MOST_PRICE) } else { (origin.min(0.0) - 1.0, 0.0) };
    let mut price = match count > target {
        true => guess(instance, sorted, sites, target, stop)?.max(1.0),
        false if rebate < 0.0 => rebate.max(origin + 1.0),
        false => scaled(0.0, count),
    };
    let mut tries = 0;
    loop {
        price = price.clamp(low, high).round();
        let priced = stages(sorted, price)?;
        let count = opened(&priced);
        *(if count > target { &mut low } else { &mut high }) = price;
        tries += 1;
        if count.abs_diff(target) as f64 <= (NEAR_ENOUGH * target as f64).max(1.0)
            || tries == MOST_TRIES
            || high - low <= 1.0
        {
            return Ok(priced);
        }
        price = scaled(price, count);
        if price <= low || price >= high {
            price = if high < MOST_PRICE { (low + high) / 2.0 } else { 2.0 * low + 1.0 };
        }
    }
}

/// The price that the median site could bear if every client reached one in `target` of the sites.
fn guess(instance: &Instance, sorted: &mut SortedLinks, sites: &Sites, target: usize, stop: Stop) -> Result<f64, Halt> {
    let reach = (sites.free.len() + sites.open.len()).div_ceil(target + sites.open.len());
    let mut gains: Vec<f64> = instance.sites().map(|site| -instance.opening_cost(site) as f64).collect();
    for client in instance.clients() {
        if stop() {
            return Err(Halt::Stopped);
        }
        sorted.deepen(client, 2 * reach);
        let links = sorted.links(client);
        let links = &links[..links.len().min(reach + 1)];
        // A stand-in for a missing link would set a price at which no other cost counts.
        let is_leap =
            |k: &usize| (links[*k].cost - links[0].cost) / LEAP > (links[k - 1].cost - links[0].cost).max(LEAP);
        let links = &links[..(2..links.len()).find(is_leap).unwrap_or(links.len())];
        let dual = links.last().map_or(0, |link| link.cost);
        links.iter().for_each(|link| gains[link.site.index()] += (dual - link.cost) as f64);
    }
    let mut gains: Vec<f64> = sites.free.iter().map(|site| gains[site.index()]).collect();
    Ok(*gains.select_nth_unstable_by(sites.free.len() / 2, f64::total_cmp).1)
}
