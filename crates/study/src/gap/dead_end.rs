//! The heuristic that every study measures: the paper's two stages, with a price where a count needs one.
//!
//! The paper knows no limit on the number of sites, and its plan seldom keeps one. A limit acts as a price on every
//! opening cost, so the stages are then run again at a price at which about the right number open: the *priced dead
//! end*. Its duals bound the plans that keep the limit, and its plan is [fitted](fit_to_count) to the limit.

use std::time::Instant;

use bound::engine::{Haste, Sites, SortedLinks, Stop, ascend, dead_end_under_count, drop_sites};
use model::{Instance, Site, Total};

use super::fit::fit_to_count;

/// What the two stages found, and how long each took.
pub(super) struct Stages {
    /// The bound Φ.
    pub(super) lower_bound: Total,
    /// The sites of the plan.
    pub(super) open: Vec<Site>,
    /// Whether this is the priced dead end.
    pub(super) is_priced: bool,
    pub(super) bound_seconds: f64,
    pub(super) plan_seconds: f64,
}

/// Runs the paper's stages, and the priced ones if that plan breaks a limit on the count.
/// Returns `None` if some client has no link, or if `stop` says so.
pub(super) fn run_stages(instance: &Instance, stop: Stop) -> Option<Stages> {
    let plain = plain_stages(instance, stop)?;
    let limits_can_be_kept = || instance.cheapest_available_links().is_ok();
    if instance.open_counts().contains(&plain.open.len()) || !limits_can_be_kept() {
        return Some(plain);
    }
    priced_stages(instance, plain, stop)
}

/// The stages as [`bound::dead_end`] runs them, but timed apart and ready to stop.
fn plain_stages(instance: &Instance, stop: Stop) -> Option<Stages> {
    let instance = &instance.without_count_limits();
    let sites = Sites::root(instance);

    let started = Instant::now();
    let mut sorted = SortedLinks::new(instance);
    let ascent = ascend(instance, &mut sorted, &sites, 0, Haste::NONE, stop).ok()?;
    let bound_seconds = started.elapsed().as_secs_f64();

    let started = Instant::now();
    let open = drop_sites(instance, &sorted, &ascent, &sites.open, stop);
    let plan_seconds = started.elapsed().as_secs_f64();

    let (lower_bound, _) = ascent.lower_bound(instance, &sites);
    Some(Stages { lower_bound, open, is_priced: false, bound_seconds, plan_seconds })
}

/// Goes on from the `plain` stages. The search for a price counts as time for the bound.
fn priced_stages(instance: &Instance, plain: Stages, stop: Stop) -> Option<Stages> {
    let mut stages = Stages { is_priced: true, ..plain };
    let sites = Sites::root(instance);

    let started = Instant::now();
    // Where the limits leave a single plan, there is no price to look for.
    if sites.settled(instance).is_none() {
        let priced = dead_end_under_count(instance, &mut SortedLinks::new(instance), &sites, Haste::NONE, stop).ok()?;
        let (lower_bound, _) = priced.ascent.lower_bound(instance, &sites);
        stages.lower_bound = stages.lower_bound.max(lower_bound);
        stages.open = priced.plan;
    }
    stages.bound_seconds += started.elapsed().as_secs_f64();

    let started = Instant::now();
    fit_to_count(instance, &mut stages.open, stop);
    stages.plan_seconds += started.elapsed().as_secs_f64();
    Some(stages)
}
