//! Stage 1 of the paper, a dual ascent: raise the duals one link at a time until none can rise.
//!
//! Client j pays max(0, v_j − g_ij) towards each site, and no site may collect more than its opening cost. The sum of
//! such duals is a lower bound. A site that collects its whole cost is *saturated*, and blocks every client that
//! reaches it. When all clients are blocked, the ascent is at its *dead end*.
//!
//! The client that reaches the fewest sites (the smallest M_j) goes first, since its rise uses up the least slack. Each
//! step adds a site to an M_j or saturates one, in O(m). The method is that of Gimadi, Glebov and Dementyev (1974).
//! Western texts know dual ascent for this problem from Bilde and Krarup (1977) and Erlenkotter (1978).

use model::{Client, Cost, Instance, Link, Site, Total};

use crate::count::SiteSelection;
use crate::meter::count_links_visited;
use crate::relaxation::Stop;
use crate::sites::Sites;
use crate::sorted::SortedLinks;

/// A dead end: every client reaches a saturated site.
#[derive(Clone, Debug)]
pub struct Ascent {
    /// Per client: its dual, the paper's v_j.
    pub duals: Vec<Cost>,
    /// The multiplier on the count, which was added to the opening cost of every free site.
    pub multiplier: Cost,
    /// Per site: f_i and the multiplier, less what it collects. 0 for an open site, and `Cost::MAX` for a closed one.
    /// A negative opening cost stays as it is, and counts as saturated.
    pub slacks: Vec<Cost>,
    /// Per client: how many of its sorted links cost at most its dual.
    reach: Vec<usize>,
    /// One in so many clients took part.
    pub(crate) sampling: usize,
    /// The counted work that the ascent took.
    pub work: u64,
}

/// How far an ascent may depart from the paper's to save time, where its duals are only a start.
#[derive(Clone, Copy, Debug)]
pub struct Haste {
    /// It gives up after this much work, counted as if it did not leap.
    pub most_work: u64,
    /// The threads that sort links. With more than one, it must run in a rayon pool.
    pub threads: usize,
    /// Whether a dual that reaches many sites rises past several links at once.
    pub leaps: bool,
    /// Only one in so many clients takes part, and the sites cost that much less. The duals then prove nothing.
    pub sampling: usize,
}

impl Haste {
    /// The paper's ascent.
    pub const NONE: Self = Self { most_work: u64::MAX, threads: 1, leaps: false, sampling: 1 };
}

/// A leap passes one link for so many that the dual reaches.
const REACH_PER_LEAP: usize = 12;

/// Why an ascent did not reach a dead end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AscentError {
    /// A client has no link to a site that may open.
    Stranded,
    /// The caller asked to stop.
    Stopped,
    /// It would take more work than was allowed.
    TooDeep,
}

/// The slack of a closed site: it never limits a rise, and is never lowered.
const CLOSED: Cost = Cost::MAX;

/// A client whose dual may still rise.
#[derive(Clone, Copy)]
struct RisingClient {
    client: Client,
    /// The cost of its cheapest link that the dual does not reach yet, the paper's d.
    next_link: Option<Cost>,
}

/// The clients that may still rise, by the number |M_j| of sites that they reach. That number only grows.
#[derive(Default)]
struct BucketQueue(Vec<Vec<RisingClient>>);

impl BucketQueue {
    fn push(&mut self, sites_reached: usize, entry: RisingClient) {
        self.0.resize_with(self.0.len().max(sites_reached + 1), Vec::new);
        self.0[sites_reached].push(entry);
    }

    /// Takes out the clients that reach so many sites, in input order. `None` if no client has reached as many.
    fn take(&mut self, sites_reached: usize) -> Option<Vec<RisingClient>> {
        let mut bucket = std::mem::take(self.0.get_mut(sites_reached)?);
        bucket.sort_by_key(|entry| entry.client);
        Some(bucket)
    }
}

impl Ascent {
    /// The paper's Φ, with the opening costs of the open sites and all negative ones, and raised as far
    /// as the limits on the count allow. With it come the multipliers on the count that show it.
    pub fn lower_bound(&self, instance: &Instance, sites: &Sites) -> (Total, [i64; 2]) {
        let slacks: Vec<Cost> = sites.free.iter().map(|site| self.slacks[site.index()] - self.multiplier).collect();
        let selection = SiteSelection::new(&slacks, &sites.room(instance), &mut Vec::new());
        let duals: Total = self.duals.iter().copied().map(Total::from).sum();
        (sites.paid(instance) + duals + selection.sum, selection.multipliers())
    }

    /// The sites without slack, in input order.
    pub fn saturated(&self) -> Vec<Site> {
        (0..self.slacks.len()).filter(|&i| self.slacks[i] <= 0).map(Site::new).collect()
    }

    /// Adds to M_j every site whose link costs at most the dual. Returns how many of those may open, and the cost of
    /// the cheapest link to any other site that may.
    fn extend_reach(&mut self, sorted: &mut SortedLinks, client: Client) -> (usize, Option<Cost>) {
        let j = client.index();
        let mut added = 0;
        while let Some(link) = sorted.get(client, self.reach[j]) {
            let may_open = self.slacks[link.site.index()] != CLOSED;
            if may_open && link.cost > self.duals[j] {
                return (added, Some(link.cost));
            }
            added += usize::from(may_open);
            self.reach[j] += 1;
        }
        (added, None)
    }

    /// Raises a dual to its next link, if there is one, or until a slack runs out. Returns whether one has.
    #[inline]
    fn rise(&mut self, sorted: &SortedLinks, client: Client, next_link: Option<Cost>) -> bool {
        let (dual, reached) = (&mut self.duals[client.index()], &sorted.links(client)[..self.reach[client.index()]]);
        // Nearly every rise goes all the way to the next link, so try that and take back what was too much.
        let wanted = next_link.map_or(0, |next| next - *dual);
        let least_slack = lower_slacks(&mut self.slacks, reached, wanted);
        let rise = if next_link.is_some() { least_slack.clamp(0, wanted) } else { least_slack.max(0) };
        if rise != wanted {
            lower_slacks(&mut self.slacks, reached, rise - wanted);
        }
        *dual += rise;
        rise >= least_slack
    }

    /// Raises a dual to the last of these links, which are its client's first, or until a slack runs out. Returns
    /// whether one has.
    fn leap(&mut self, links: &[Link], client: Client) -> bool {
        let from = self.duals[client.index()];
        let highest = |link: &Link| link.cost.max(from).saturating_add(self.slacks[link.site.index()].max(0));
        let limit = links.iter().map(highest).min().unwrap_or(from);
        let to = links.last().map_or(from, |last| last.cost.min(limit));
        for link in links {
            let slack = &mut self.slacks[link.site.index()];
            *slack -= if *slack == CLOSED { 0 } else { (to - link.cost.max(from)).max(0) };
        }
        self.duals[client.index()] = to;
        to == limit
    }
}

/// Lowers the slack of each linked site that may open, and returns the least that one had before.
#[inline]
fn lower_slacks(slacks: &mut [Cost], links: &[Link], amount: Cost) -> Cost {
    let mut least = CLOSED;
    for link in links {
        let slack = slacks[link.site.index()];
        slacks[link.site.index()] -= if slack == CLOSED { 0 } else { amount };
        least = least.min(slack);
    }
    least
}

/// Runs stage 1 below a prefix, with `multiplier` added to the opening cost of every free site.
pub fn ascend(
    instance: &Instance,
    sorted: &mut SortedLinks,
    sites: &Sites,
    multiplier: Cost,
    haste: Haste,
    stop: Stop,
) -> Result<Ascent, AscentError> {
    let clients = instance.client_count();
    let mut slacks = vec![CLOSED; instance.site_count()];
    for &site in &sites.free {
        slacks[site.index()] = (instance.opening_cost(site) + multiplier) / haste.sampling as Cost;
    }
    for &site in &sites.open {
        slacks[site.index()] = 0;
    }
    let mut ascent = Ascent {
        duals: vec![Cost::MIN; clients],
        multiplier,
        slacks,
        reach: vec![0; clients],
        sampling: haste.sampling,
        work: 0,
    };

    // Each dual begins at its client's cheapest link.
    let mut waiting = BucketQueue::default();
    for client in instance.clients().step_by(haste.sampling) {
        if stop() {
            return Err(AscentError::Stopped);
        }
        let (_, cheapest) = ascent.extend_reach(sorted, client);
        ascent.duals[client.index()] = cheapest.ok_or(AscentError::Stranded)?;
        let (sites_reached, next_link) = ascent.extend_reach(sorted, client);
        waiting.push(sites_reached, RisingClient { client, next_link });
    }

    let mut sites_reached = 0;
    while let Some(bucket) = waiting.take(sites_reached) {
        if ascent.work > haste.most_work {
            return Err(AscentError::TooDeep);
        }
        let passed = if haste.leaps { sites_reached / REACH_PER_LEAP } else { 0 };
        if haste.threads > 1 {
            let ranks = bucket.iter().map(|entry| (entry.client, ascent.reach[entry.client.index()] + passed + 1));
            sorted.prepare(ranks, haste.threads, stop).ok_or(AscentError::Stopped)?;
        }
        for RisingClient { client, next_link } in bucket {
            if stop() {
                return Err(AscentError::Stopped);
            }
            let reach = ascent.reach[client.index()];
            ascent.work += (passed as u64 + 1) * (20 + 2 * reach as u64);
            count_links_visited(reach);
            let is_blocked = if passed > 0 && next_link.is_some() && sorted.get(client, reach + passed).is_some() {
                ascent.leap(&sorted.links(client)[..=reach + passed], client)
            } else {
                ascent.rise(sorted, client, next_link)
            };
            let (added, next_link) = ascent.extend_reach(sorted, client);
            if !is_blocked {
                waiting.push(sites_reached + added.max(1), RisingClient { client, next_link });
            }
        }
        sites_reached += 1;
    }
    Ok(ascent)
}
