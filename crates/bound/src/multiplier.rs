//! Both stages of the paper under a limit on the count.
//!
//! The paper knows no such limit. But a limit acts as a Lagrange multiplier λ on every opening cost: the dearer the
//! sites, the fewer open. The number that stage 2 opens falls with about the two-thirds power of their cost, as on an
//! even plane, so a few tries find a multiplier at which it is near the limit. That dead end gives duals to start from,
//! and a first plan.

use model::{Cost, Instance, Site};

use crate::ascent::{Ascent, AscentError, Haste, ascend};
use crate::drop::drop_sites;
use crate::relaxation::Stop;
use crate::sites::Sites;
use crate::sorted::SortedLinks;

/// The most multipliers that are tried. Tightening corrects the rest, in about the time of another try.
const MOST_TRIES: usize = 4;
/// The tries end once the count misses its target by no more than this share.
const NEAR_ENOUGH: f64 = 0.12;
/// The cost of a site goes with this power of one over the count.
const POWER: f64 = 1.5;
/// A link that is so many times as dear as the one before is no guide to the multiplier.
const LEAP: Cost = 100_000;
/// In haste, the tries take a sample of so many clients, and so many more for each site that may open.
const SAMPLE: usize = 5000;
const SAMPLE_PER_SITE: usize = 30;
/// No sum of a multiplier up to this and two costs overflows.
const MOST_MULTIPLIER: f64 = 1e18;

/// The results of both stages under one multiplier on the count.
#[derive(Clone, Debug)]
pub struct TwoStages {
    /// The dead end of stage 1. Its slacks include the multiplier.
    pub ascent: Ascent,
    /// The sites that stage 2 opens. Their number may break the limits.
    pub plan: Vec<Site>,
}

/// Runs both stages below a prefix, under a multiplier at which stage 2 comes near the limits on the count.
///
/// The prefix's sites must be those of `sorted` that may open. An ascent that may leap also finds its multiplier on a
/// sample of the clients, if they are many.
pub fn dead_end_under_count(
    instance: &Instance,
    sorted: &mut SortedLinks,
    sites: &Sites,
    haste: Haste,
    stop: Stop,
) -> Result<TwoStages, AscentError> {
    let (least, most) = sites.room(instance).into_inner();
    let count = if most < sites.free.len() { most } else { least };
    let sampling = instance.client_count() / (SAMPLE + SAMPLE_PER_SITE * (count + sites.open.len()));
    if !haste.leaps || sampling < 2 || !sites.is_count_limited(instance) {
        return try_multipliers(instance, sorted, sites, haste, stop);
    }
    let on_sample = Haste { sampling, most_work: haste.most_work / sampling as u64, ..haste };
    let multiplier = try_multipliers(instance, sorted, sites, on_sample, stop)?.ascent.multiplier;
    both_stages(instance, sorted, sites, multiplier, haste, stop)
}

fn both_stages(
    instance: &Instance,
    sorted: &mut SortedLinks,
    sites: &Sites,
    multiplier: Cost,
    haste: Haste,
    stop: Stop,
) -> Result<TwoStages, AscentError> {
    let ascent = ascend(instance, sorted, sites, multiplier, haste, stop)?;
    let plan = drop_sites(instance, sorted, &ascent, &sites.open, stop);
    Ok(TwoStages { ascent, plan })
}

/// Runs both stages under one multiplier after another, until stage 2 comes near the limits on the count.
fn try_multipliers(
    instance: &Instance,
    sorted: &mut SortedLinks,
    sites: &Sites,
    haste: Haste,
    stop: Stop,
) -> Result<TwoStages, AscentError> {
    let run_stages = |sorted: &mut SortedLinks, multiplier: f64| {
        both_stages(instance, sorted, sites, multiplier as Cost, haste, stop)
    };
    let free_sites_opened = |stages: &TwoStages| stages.plan.len() - sites.open.len();
    let (least, most) = sites.room(instance).into_inner();
    let mut costs: Vec<Cost> = sites.free.iter().map(|&site| instance.opening_cost(site)).collect();

    // Without opening costs, stage 2 opens nearly every site.
    let opens_all = costs.iter().all(|&cost| cost <= 0) && 0 < most && 2 * most < costs.len();
    // Where sites are too dear for the least count, stage 1 at their own costs would go far deeper than it need.
    let subsidy = if 1 < least && least < costs.len() && !opens_all {
        guess_multiplier(instance, sorted, sites, least, haste.sampling, stop)?.min(0.0)
    } else {
        0.0
    };

    // The count without a multiplier shows which limit binds, if any does. In the two cases above that is known.
    let count = if opens_all {
        costs.len()
    } else if subsidy < 0.0 {
        0
    } else {
        let stages = run_stages(sorted, 0.0)?;
        let count = free_sites_opened(&stages);
        let target = count.max(least).min(most);
        if count == target || target == 0 || target == costs.len() {
            return Ok(stages);
        }
        count
    };
    let target = count.max(least).min(most);

    // At this multiplier `target` sites cost nothing, and open. The power law counts from there.
    let origin = -*costs.select_nth_unstable(target - 1).1 as f64;
    let corrected = |multiplier: f64, count: usize| {
        origin + (multiplier - origin) * ((count as f64 + 0.5) / (target as f64 + 0.5)).powf(POWER)
    };
    let (mut low, mut high) = if count > target { (0.0, MOST_MULTIPLIER) } else { (origin.min(0.0) - 1.0, 0.0) };
    let mut multiplier = if count > target {
        guess_multiplier(instance, sorted, sites, target, haste.sampling, stop)?.max(1.0)
    } else if subsidy < 0.0 {
        subsidy.max(origin + 1.0)
    } else {
        corrected(0.0, count)
    };
    let mut tries = 0;
    loop {
        multiplier = multiplier.clamp(low, high).round();
        let stages = run_stages(sorted, multiplier)?;
        let count = free_sites_opened(&stages);
        if count > target {
            low = multiplier;
        } else {
            high = multiplier;
        }
        tries += 1;
        let is_near = count.abs_diff(target) as f64 <= (NEAR_ENOUGH * target as f64).max(1.0);
        if is_near || tries == MOST_TRIES || high - low <= 1.0 {
            return Ok(stages);
        }
        multiplier = corrected(multiplier, count);
        if multiplier <= low || multiplier >= high {
            multiplier = if high < MOST_MULTIPLIER { (low + high) / 2.0 } else { 2.0 * low + 1.0 };
        }
    }
}

/// A first guess at the multiplier under which `target` free sites open: what the median site would collect beyond its
/// opening cost, if every client's dual reached one in `target` of the sites.
fn guess_multiplier(
    instance: &Instance,
    sorted: &mut SortedLinks,
    sites: &Sites,
    target: usize,
    sampling: usize,
    stop: Stop,
) -> Result<f64, AscentError> {
    let reach = (sites.free.len() + sites.open.len()).div_ceil(target + sites.open.len());
    let mut profits: Vec<f64> = instance.sites().map(|site| -instance.opening_cost(site) as f64).collect();
    for client in instance.clients().step_by(sampling) {
        if stop() {
            return Err(AscentError::Stopped);
        }
        sorted.deepen(client, 2 * reach);
        let links = sorted.links(client);
        let links = &links[..links.len().min(reach + 1)];
        // A stand-in for a missing link would set a multiplier beside which no other cost counts.
        let is_leap =
            |k: &usize| (links[*k].cost - links[0].cost) / LEAP > (links[k - 1].cost - links[0].cost).max(LEAP);
        let links = &links[..(2..links.len()).find(is_leap).unwrap_or(links.len())];
        let dual = links.last().map_or(0, |link| link.cost);
        for link in links {
            profits[link.site.index()] += (dual - link.cost) as f64 * sampling as f64;
        }
    }
    let mut profits: Vec<f64> = sites.free.iter().map(|site| profits[site.index()]).collect();
    let (_, median, _) = profits.select_nth_unstable_by(sites.free.len() / 2, f64::total_cmp);
    Ok(*median)
}
